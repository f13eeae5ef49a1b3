//! `reqdesk export`.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::base::{Progress, name_of};
use crate::cli::{self, Failure, Outcome};
use crate::convert::{self, Columns, Format, Layout, LinkRole, Notes, Options, Selection};
use crate::exchange::comments::Comments;
use crate::exchange::{Diff, Version};
use crate::format::Draft;
use crate::model::Model;
use crate::view::{self, ColumnChoice, Filter, Reading, Scope, Sheet};

/// The flags that a report has no use for.
const OF_ROWS: [&str; 6] = ["specifications", "columns", "all_columns", "filters", "layout", "comments"];

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    file: PathBuf,
    /// Where to write; its extension chooses the format
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// A specification's name or IDENTIFIER; repeat it for several. Without it, all are exported
    #[arg(long = "specification", value_name = "NAME")]
    specifications: Vec<String>,
    /// ID, Requirement or an attribute; repeat it, in the order wanted. Without it, those that the window first shows
    #[arg(long = "column", value_name = "NAME")]
    columns: Vec<String>,
    /// Every attribute
    #[arg(long, conflicts_with = "columns")]
    all_columns: bool,
    /// COLUMN=A|B, COLUMN~TEXT, COLUMN=FROM..TO, COLUMN= for empty or COLUMN=* for filled; a row must pass all
    #[arg(long = "filter", value_name = "FILTER")]
    filters: Vec<String>,
    /// For HTML, Word and PDF
    #[arg(long, default_value = "document", value_parser = ["document", "table"])]
    layout: String,
    /// Show review comments with their rows
    #[arg(long)]
    comments: bool,
    /// For Excel: unlock all cells, whatever the sender allows
    #[arg(long)]
    owner: bool,
    /// For CSV: semicolons and decimal commas
    #[arg(long)]
    semicolons: bool,
    /// For .xmi: spell a requirement's tags Id and Text, as Cameo does, and not id and text
    #[arg(long)]
    cameo: bool,
    /// For SysML: what the links of a type mean, in place of the guess. MEANING is derive, satisfy, verify or refine,
    /// each also with -reversed, or trace
    #[arg(long = "link", value_name = "TYPE=MEANING")]
    links: Vec<String>,
    /// Write a report of the review comments instead
    #[arg(long, group = "report", conflicts_with_all = OF_ROWS)]
    review: bool,
    /// Write a report of what changed from OLD to FILE instead
    #[arg(long, value_name = "OLD", group = "report", conflicts_with_all = OF_ROWS)]
    compare: Option<PathBuf>,
    #[command(flatten)]
    uses: crate::cli::reading::Uses,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let format = Format::of(&arguments.output).ok_or_else(|| Format::unknown(&arguments.output))?;
    for input in std::iter::once(&arguments.file).chain(&arguments.compare) {
        cli::spare(input, &arguments.output, "the document")?;
    }
    let mut draft = cli::open(&arguments.file)?;
    let companion = cli::companion(&arguments.file);
    // An internal column is exported only if it is asked for by name.
    if !arguments.all_columns && (!arguments.columns.is_empty() || !arguments.filters.is_empty()) {
        companion.internal.lay_over(&mut draft.model);
    }
    let reading = Reading::corrected(&draft.model, arguments.uses.corrections(&[&draft.model], &companion)?);
    let notes = match &arguments.compare {
        Some(old) => {
            let old = Version::new(name_of(old), cli::open(old)?);
            let new = Version { name: name_of(&arguments.file), draft, reading };
            let diff = cli::with_progress("Comparing", |progress| Diff::new(old, new, progress))?;
            write(arguments, |out, progress| convert::comparison(&diff, format, out, progress))?
        }
        None if arguments.review => {
            let threads = Comments::read(&draft.model).threads;
            write(arguments, |out, progress| convert::review(&draft.model, &reading, &threads, format, out, progress))?
        }
        None => {
            let options = options(arguments, &draft, &reading)?;
            write(arguments, |out, progress| convert::export(&draft, &options, format, out, progress))?
        }
    };
    for note in &notes {
        cli::say(note);
    }
    Ok(ExitCode::SUCCESS)
}

fn write(
    arguments: &Arguments,
    make: impl FnOnce(&mut dyn Write, &Progress) -> Result<Notes, convert::Error>,
) -> Result<Notes, convert::Error> {
    cli::with_progress("Exporting", |progress| convert::to_file(&arguments.output, |out| make(out, progress)))
}

fn options(arguments: &Arguments, draft: &Draft, reading: &Reading) -> Result<Options, Failure> {
    Ok(Options {
        selections: selections(arguments, &draft.model, reading)?,
        corrections: reading.corrections().clone(),
        layout: if arguments.layout == "table" { Layout::Table } else { Layout::Document },
        comments: arguments.comments,
        owner: arguments.owner,
        semicolons: arguments.semicolons,
        cameo: arguments.cameo,
        links: link_roles(&arguments.links, &draft.model)?,
    })
}

fn link_roles(given: &[String], model: &Model) -> Result<BTreeMap<String, LinkRole>, Failure> {
    let mut roles = BTreeMap::new();
    for text in given {
        let (name, word) = text.rsplit_once('=').ok_or_else(|| format!("--link takes TYPE=MEANING, not “{text}”."))?;
        let types = convert::link_types(model);
        let exact = types.iter().find(|known| *known == name);
        let found = exact.or_else(|| types.iter().find(|known| known.to_lowercase() == name.trim().to_lowercase()));
        let name = found.ok_or_else(|| view::unknown("type of link", name, types.iter().cloned()))?;
        let role = LinkRole::all().find(|role| role.word() == word.trim().to_lowercase());
        roles.insert(
            name.clone(),
            role.ok_or_else(|| view::unknown("meaning", word, LinkRole::all().map(LinkRole::word)))?,
        );
    }
    Ok(roles)
}

fn selections(arguments: &Arguments, model: &Model, reading: &Reading) -> Result<Vec<Selection>, Failure> {
    let mut scopes = view::find_scopes(model, reading, &arguments.specifications)?;
    if scopes.is_empty() {
        scopes = convert::usual_scopes(model);
    }
    let is_plain = arguments.columns.is_empty() && arguments.filters.is_empty();
    let offered = |&scope: &Scope| {
        if is_plain { Vec::new() } else { ColumnChoice::all(model, reading, &Sheet::new(model, reading, scope)) }
    };
    let offered: Vec<_> = scopes.iter().map(offered).collect();
    let known = offered.concat();
    let columns: Vec<_> =
        arguments.columns.iter().map(|name| view::find_column(&known, name)).collect::<Result<_, _>>()?;
    let filters: Vec<_> =
        arguments.filters.iter().map(|text| Filter::parse(model, &known, text)).collect::<Result<_, _>>()?;
    let columns = if arguments.all_columns {
        Columns::All
    } else if columns.is_empty() {
        Columns::Usual
    } else {
        Columns::These(columns.iter().map(|choice| (choice.column.clone(), choice.width)).collect())
    };
    Ok(scopes
        .into_iter()
        .map(|scope| Selection { columns: columns.clone(), filters: filters.clone(), ..scope.into() })
        .collect())
}

pub(super) fn about() -> String {
    let endings: Vec<_> = Format::ALL.iter().map(|format| format!(".{}", format.extension())).collect();
    format!("Write a document, a spreadsheet, a SysML model or test objectives: {}", endings.join(", "))
}
