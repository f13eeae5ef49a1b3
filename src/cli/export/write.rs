//! `reqdesk export`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::{is_named, unknown};
use crate::cli::{self, Failure, Outcome};
use crate::exchange::comments::Comments;
use crate::exchange::{Diff, Version};
use crate::export::{self, Exported, Format, Layout, Options, Selection};
use crate::format::{self, Draft};
use crate::model::{Kind, Model};
use crate::view::{Column, ColumnChoice, Conventions, Filter, Scope, Sheet};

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
    /// Write a report of the review comments instead
    #[arg(long, group = "report", conflicts_with_all = OF_ROWS)]
    review: bool,
    /// Write a report of what changed from OLD to FILE instead
    #[arg(long, value_name = "OLD", group = "report", conflicts_with_all = OF_ROWS)]
    compare: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let endings = || Format::ALL.into_iter().map(|format| format!(".{}", format.extension()));
    let format = Format::of(&arguments.output)
        .ok_or_else(|| unknown("format for", &arguments.output.display().to_string(), endings()))?;
    let draft = cli::open(&arguments.file)?;
    let exported = match &arguments.compare {
        Some(old) => {
            comparison(Version::new(name(old), cli::open(old)?), Version::new(name(&arguments.file), draft), format)?
        }
        None if arguments.review => {
            let threads = Comments::read(&draft.model).threads;
            cli::with_progress("Exporting", |progress| export::review(&draft.model, &threads, format, progress))?
        }
        None => rows(arguments, &draft, format)?,
    };
    format::write_file(&arguments.output, &exported.bytes)?;
    exported.notes.iter().for_each(|note| cli::say(note));
    Ok(ExitCode::SUCCESS)
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn comparison(old: Version, new: Version, format: Format) -> Result<Exported, Failure> {
    let diff = cli::with_progress("Comparing", |progress| Diff::new(old, new, progress))?;
    Ok(cli::with_progress("Exporting", |progress| export::comparison(&diff, format, progress))?)
}

fn rows(arguments: &Arguments, draft: &Draft, format: Format) -> Result<Exported, Failure> {
    let options = Options {
        selections: selections(arguments, &draft.model)?,
        layout: if arguments.layout == "table" { Layout::Table } else { Layout::Document },
        comments: arguments.comments,
        owner: arguments.owner,
        semicolons: arguments.semicolons,
    };
    Ok(cli::with_progress("Exporting", |progress| export::export(draft, &options, format, progress))?)
}

fn selections(arguments: &Arguments, model: &Model) -> Result<Vec<Selection>, Failure> {
    let conventions = &Conventions::new(model);
    let (all, mut scopes) = (Scope::all(model), Vec::new());
    for wanted in &arguments.specifications {
        let is_it = |scope: &Scope| {
            matches!(scope, Scope::Specification(id) if *model[*id].identifier == **wanted)
                || is_named(&scope.title(model, conventions), wanted)
        };
        if !all.iter().any(is_it) {
            return Err(unknown("specification", wanted, all.iter().map(|scope| scope.title(model, conventions))));
        }
        scopes.extend(all.iter().copied().filter(|scope| is_it(scope) && !scopes.contains(scope)).collect::<Vec<_>>());
    }
    if scopes.is_empty() {
        scopes = export::usual_scopes(model);
    }
    let is_plain = arguments.columns.is_empty() && arguments.filters.is_empty() && !arguments.all_columns;
    let offered = |&scope: &Scope| {
        if is_plain {
            Vec::new()
        } else {
            ColumnChoice::all(model, conventions, &Sheet::new(model, conventions, scope))
        }
    };
    let offered: Vec<_> = scopes.iter().map(offered).collect();
    let known = offered.concat();
    let columns: Vec<_> = arguments.columns.iter().map(|name| column(&known, name)).collect::<Result<_, _>>()?;
    let filters: Vec<_> = arguments.filters.iter().map(|text| filter(model, &known, text)).collect::<Result<_, _>>()?;
    let selection = |(scope, offered): (Scope, &Vec<ColumnChoice>)| {
        let chosen = if arguments.all_columns { offered.iter().collect() } else { columns.clone() };
        let columns = Some(chosen.iter().map(|choice| (choice.column.clone(), choice.width)).collect());
        Selection { scope, columns, filters: filters.clone(), only: None, sort: None }
    };
    Ok(scopes.into_iter().zip(&offered).map(selection).collect())
}

fn column<'a>(known: &'a [ColumnChoice], wanted: &str) -> Result<&'a ColumnChoice, Failure> {
    let by_name = |choice: &&ColumnChoice| matches!(&choice.column, Column::Attribute(name) if name == wanted);
    let found =
        known.iter().find(by_name).or_else(|| known.iter().find(|choice| is_named(&choice.column.title(), wanted)));
    let titles = || known.iter().map(|choice| choice.column.title()).collect::<std::collections::BTreeSet<_>>();
    found.ok_or_else(|| unknown("column", wanted, titles().into_iter()))
}

fn filter(model: &Model, known: &[ColumnChoice], text: &str) -> Result<(Column, Filter), Failure> {
    let Some((name, wanted)) = text.split_once(['=', '~']) else {
        return Err(Failure::Usage(format!("“{text}” is no filter. Write COLUMN=VALUE or COLUMN~TEXT.")));
    };
    let column = &column(known, name)?.column;
    let definitions =
        || known.iter().filter(|choice| choice.column == *column).flat_map(|choice| choice.definitions.iter().copied());
    let kind = definitions().find_map(|id| model[id].kind()).unwrap_or(Kind::String);
    let filter = match (wanted, kind) {
        _ if text[name.len()..].starts_with('~') => Filter::Contains(wanted.to_owned()),
        ("", _) => Filter::Empty,
        ("*", _) => Filter::Filled,
        _ if !matches!(column, Column::Attribute(_)) => {
            return Err(Failure::Usage(format!("Filter {name} by a part of its text: {name}~{wanted}.")));
        }
        (_, Kind::Integer | Kind::Real | Kind::Date) => {
            let (from, to) = wanted.split_once("..").unwrap_or((wanted, wanted));
            if let Some(end) = [from, to].iter().find(|end| !end.is_empty() && Filter::bound(kind, end).is_none()) {
                return Err(Failure::Usage(format!(
                    "“{end}” in the filter “{text}” is no {}.",
                    kind.label().to_lowercase()
                )));
            }
            Filter::Between(from.to_owned(), to.to_owned())
        }
        (_, Kind::Enumeration | Kind::Boolean) => {
            let literals = definitions().flat_map(|id| model.literals(id)).map(|&id| model[id].name().to_owned());
            let choices: Vec<_> =
                if kind == Kind::Boolean { vec!["Yes".into(), "No".into()] } else { literals.collect() };
            let choice = |name: &str| {
                let found =
                    choices.iter().find(|choice| is_named(choice, name)).cloned().or(name.is_empty().then(String::new));
                found.ok_or_else(|| unknown("choice", name, choices.iter().cloned()))
            };
            Filter::AnyOf(wanted.split('|').map(choice).collect::<Result<_, _>>()?)
        }
        _ => Filter::AnyOf(wanted.split('|').map(String::from).collect()),
    };
    Ok((column.clone(), filter))
}
