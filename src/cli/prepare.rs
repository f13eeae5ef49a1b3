//! `reqdesk prepare`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use hashbrown::HashSet;

use super::{Failure, Outcome, say};
use crate::access::listed;
use crate::base::{Progress, name_of};
use crate::exchange::comments::Comments;
use crate::exchange::prepare::{Parcel, Starter, prepare, shared_answers, thread_starters};
use crate::exchange::{Version, rounds};
use crate::model::Id;
use crate::view::{self, Scope};

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Whose answers and verdicts go along, under the plain names. No other partner’s do
    #[arg(long, value_name = "NAME")]
    partner: Option<String>,
    /// The answers in the shared columns are this partner’s, and go along
    #[arg(long)]
    shared_answers: bool,
    /// The title of the new file
    #[arg(long)]
    title: Option<String>,
    /// A specification's name or IDENTIFIER; repeat it for several. Without this or --chapter, all rows are sent
    #[arg(long = "specification", value_name = "NAME")]
    specifications: Vec<String>,
    /// A row to send with all below it, by its IDENTIFIER or the ID that people see; repeat it for several
    #[arg(long = "chapter", value_name = "ID")]
    chapters: Vec<String>,
    /// The only chapters in which the partner may edit; repeat it for several
    #[arg(long = "open", value_name = "ID")]
    open: Vec<String>,
    /// An attribute to leave out; repeat it for several
    #[arg(long = "hide", value_name = "ATTRIBUTE")]
    hidden: Vec<String>,
    /// An attribute that the partner may edit, beside status and comment; repeat it for several
    #[arg(long = "editable", value_name = "ATTRIBUTE")]
    editable: Vec<String>,
    /// The partner may add, move and delete rows
    #[arg(long)]
    structure: bool,
    /// The partner may only read and comment
    #[arg(long, conflicts_with_all = ["editable", "structure", "open"])]
    read_only: bool,
    /// Send the descriptions (DESC) of rows, attributes and types
    #[arg(long)]
    descriptions: bool,
    /// Do not send this partner’s review comments back, nor your replies to them
    #[arg(long)]
    without_comments: bool,
    /// Also send the review comments that this author of your own side started; repeat it for several
    #[arg(long = "comments-of", value_name = "AUTHOR")]
    threads_of: Vec<String>,
    /// The file that the partner last answered. Answered rows that have changed since are flagged. Without this, it is
    /// the one that the window prepared for them
    #[arg(long, value_name = "SENT")]
    last_round: Option<PathBuf>,
    /// Has no effect: the document itself is not changed
    #[arg(long)]
    owner: bool,
    /// Where to write the new file
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    uses: super::reading::Uses,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    super::spare(&arguments.file, &arguments.output, "the document")?;
    let draft = super::open(&arguments.file)?;
    let reading = arguments.uses.reading(&draft.model, &arguments.file)?;
    let name = arguments.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let source = Version { name, draft, reading };
    let parcel = parcel(arguments, &source)?;
    let explain = |why| view::explain(source.model(), &source.reading, &why);
    let mut prepared = prepare(&source, &parcel).map_err(explain)?;
    let answered = last_round(arguments, &source)?;
    if let Some(reworded) = prepared.reworded(&source, parcel.partner.as_deref(), answered, &Progress::default())? {
        let sentence = prepared.flag(&reworded).map_err(explain)?;
        prepared.remarks.push(sentence);
    }
    super::write(&prepared.draft, &arguments.output)?;

    let partners: Vec<String> = rounds::partners(source.model()).into_iter().map(String::from).collect();
    if !partners.is_empty() && !parcel.partner.as_ref().is_some_and(|partner| partners.contains(partner)) {
        say(&format!("The file holds no partner’s answers. The document has those of {}.", listed(&partners)));
    }
    for remark in &prepared.remarks {
        say(remark);
    }
    if !arguments.shared_answers
        && let count @ 1.. = shared_answers(&source)
    {
        say(&format!(
            "Left out: {} in the shared columns, which do not say whose they are. If they are this partner’s, add --shared-answers.",
            view::counted(count, "answer")
        ));
    }
    Ok(ExitCode::SUCCESS)
}

fn last_round(arguments: &Arguments, source: &Version) -> Result<Option<Version>, Failure> {
    let corrections = source.reading.corrections();
    if let Some(path) = &arguments.last_round {
        super::spare(path, &arguments.output, "the file of the last round")?;
        return Ok(Some(Version::corrected(name_of(path), super::open(path)?, corrections)));
    }
    let companion = super::companion(&arguments.file);
    let Some(sent) = companion.last_answered(arguments.partner.as_deref().unwrap_or_default()) else { return Ok(None) };
    Ok(Some(Version::corrected(&*sent.file, companion.open_sent(sent, &Progress::default())?, corrections)))
}

fn parcel(arguments: &Arguments, source: &Version) -> Result<Parcel, Failure> {
    let model = source.model();
    let mut parcel = Parcel::usual(source);
    parcel.partner.clone_from(&arguments.partner);
    parcel.shared_answers = arguments.shared_answers;
    parcel.title = arguments.title.clone().unwrap_or(parcel.title);
    parcel.structure = arguments.structure;
    parcel.descriptions |= arguments.descriptions;
    parcel.hidden = attributes(source, &arguments.hidden)?;
    parcel.editable.extend(attributes(source, &arguments.editable)?);
    parcel.open = rows(source, &arguments.open)?;
    parcel.partners_threads = !arguments.without_comments;
    let mut authors = Vec::new();
    for starter in thread_starters(&Comments::read(model)).into_keys() {
        if let Starter::Author(author) = starter {
            authors.push(author);
        }
    }
    for author in &arguments.threads_of {
        if !authors.contains(author) {
            let others = if authors.is_empty() { "nobody".into() } else { listed(&authors) };
            let sentence =
                format!("“{author}” has started no review comment here. The document has those of {others}.");
            return Err(format!("{sentence} A partner’s go along with --partner.").into());
        }
        parcel.threads_of.insert(author.clone());
    }
    if arguments.read_only {
        parcel.editable.clear();
        parcel.answer_columns = false;
    }

    let mut tops = rows(source, &arguments.chapters)?;
    let mut scopes = view::find_scopes(model, &source.reading, &arguments.specifications)?;
    if scopes.is_empty() && tops.is_empty() {
        scopes = Scope::all(model);
    }
    for scope in scopes {
        match scope {
            Scope::Specification(id) => tops.extend([id]),
            Scope::Unplaced => tops.extend(Scope::unplaced(model).map(Id::from)),
        }
    }
    parcel.rows = tops.into_iter().flat_map(|top| model.subtree(top)).collect();
    Ok(parcel)
}

/// The nodes of each, or the object if none shows it.
fn rows(source: &Version, names: &[String]) -> Result<HashSet<Id>, Failure> {
    let mut rows = HashSet::new();
    for name in names {
        let object = source.reading.find_object(source.model(), name)?;
        rows.extend(object.placements().map(Id::from));
        if object.placements().next().is_none() {
            rows.insert(object.into());
        }
    }
    Ok(rows)
}

fn attributes(source: &Version, wanted: &[String]) -> Result<BTreeSet<String>, Failure> {
    let mut names = BTreeSet::new();
    for wanted in wanted {
        names.insert(view::find_attribute_name(&[source.model()], wanted)?);
    }
    Ok(names)
}
