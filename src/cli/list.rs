//! `reqdesk list`.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;

use super::{Outcome, printable};
use crate::access::{self, Place, Request, RowPlace};
use crate::model::{Id, Kind, Model, Object, Role, Section};
use crate::view::{self, Column, Nesting, Reading, RowKind, Scope, Sheet};

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Print one JSON object per row, with its values and rights
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    uses: crate::cli::reading::Uses,
}

#[derive(Serialize)]
struct Line<'a> {
    specification: Option<&'a str>,
    node: Option<&'a str>,
    object: Option<&'a str>,
    depth: usize,
    number: Option<&'a str>,
    structure_editable: bool,
    #[serde(flatten)]
    read: Read,
    values: Vec<Cell<'a>>,
}

/// A row as it is read.
#[derive(Serialize)]
struct Read {
    id: Option<String>,
    heading: Option<String>,
    text: Option<String>,
    row_kind: RowKind,
    deleted: bool,
}

impl Read {
    fn of(reading: &Reading, object: Object, nesting: Nesting) -> Self {
        let wording = reading.wording(object, nesting);
        Self {
            id: Some(reading.visible_id(object)).filter(|id| !id.is_empty()),
            heading: wording.heading,
            text: wording.text,
            row_kind: reading.kind(object, nesting),
            deleted: reading.is_deleted(object),
        }
    }
}

/// For a node whose object is missing.
impl Default for Read {
    fn default() -> Self {
        Self { id: None, heading: None, text: None, row_kind: RowKind::Information, deleted: false }
    }
}

#[derive(Serialize)]
struct Cell<'a> {
    definition: &'a str,
    name: &'a str,
    kind: &'static str,
    text: Option<Cow<'a, str>>,
    editable: bool,
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let draft = super::open(&arguments.file)?;
    let reading = &arguments.uses.reading(&draft.model, &arguments.file)?;
    if arguments.json { json(&draft.model, reading, out) } else { text(&draft.model, reading, out) }?;
    Ok(ExitCode::SUCCESS)
}

fn text(model: &Model, reading: &Reading, out: &mut impl Write) -> io::Result<()> {
    for scope in Scope::all(model) {
        writeln!(out, "# {}", printable(&scope.title(model, reading)))?;
        let sheet = Sheet::new(model, reading, scope);
        for (index, row) in sheet.rows.iter().enumerate().filter(|(_, row)| row.in_table.is_none()) {
            let Some(object) = row.object.map(|id| model.at(id)) else {
                writeln!(out, "{:12} {}[The content of this row is not in the file.]", "", "  ".repeat(row.depth))?;
                continue;
            };
            let is_copy = row.is_table && view::has_table_copy(reading, model.at(row.key));
            let text = if is_copy { String::new() } else { Column::Main.text(reading, object) };
            print_row(reading, object, row.depth, &format!("{} {text}", sheet.shown_number(index, &text)), out)?;
            for cell in row.cells(model).filter_map(|cell| model.at(cell).object()) {
                print_row(reading, cell, row.depth + 1, &Column::Main.text(reading, cell), out)?;
            }
        }
    }
    Ok(())
}

/// On one line. Tabs stay, since they set columns apart.
fn print_row(reading: &Reading, object: Object, depth: usize, text: &str, out: &mut impl Write) -> io::Result<()> {
    let columns: Vec<_> = text.split('\t').map(|column| printable(&view::shorten(column, usize::MAX))).collect();
    let deleted = if reading.is_deleted(object) { "[deleted] " } else { "" };
    writeln!(out, "{:12} {}{deleted}{}", printable(&reading.visible_id(object)), "  ".repeat(depth), columns.join("\t"))
}

/// A node, and where it stands.
struct Placed {
    specification: Id,
    node: Id,
    number: String,
    depth: usize,
}

fn in_reading_order(model: &Model) -> Vec<Placed> {
    let mut all = Vec::new();
    for specification in model.all(Section::Specifications) {
        let below = |parent: Id, number: &str, depth| {
            let children = model[parent].children.iter().enumerate().rev();
            let placed = |(at, &node): (usize, &Id)| Placed {
                specification,
                node,
                number: format!("{number}{}", at + 1),
                depth,
            };
            children.map(placed).collect::<Vec<_>>()
        };
        let mut stack = below(specification, "", 0);
        while let Some(placed) = stack.pop() {
            stack.extend(below(placed.node, &format!("{}.", placed.number), placed.depth + 1));
            all.push(placed);
        }
    }
    all
}

fn write_line(out: &mut impl Write, line: &Line) -> io::Result<()> {
    serde_json::to_writer(&mut *out, line)?;
    writeln!(out)
}

fn json(model: &Model, reading: &Reading, out: &mut impl Write) -> io::Result<()> {
    let lines = |run: &[Placed]| {
        let mut text = Vec::new();
        for Placed { specification, node, number, depth } in run {
            let node = model.at(*node);
            let nesting = Nesting::of(!node.children.is_empty());
            let line = Line {
                specification: Some(&model[*specification].identifier),
                node: Some(node.identifier()),
                object: node.element().refs(Role::Object).next().map(|object| model.identifier_of(object)),
                depth: *depth,
                number: Some(number),
                structure_editable: access::structure_editable(node),
                read: node.object().map(|object| Read::of(reading, object, nesting)).unwrap_or_default(),
                values: RowPlace::of(node).map(|place| cells(model, place.into())).unwrap_or_default(),
            };
            write_line(&mut text, &line)?;
        }
        Ok(text)
    };
    let mut written = Ok(());
    crate::base::in_runs(&in_reading_order(model), lines, |text: io::Result<Vec<u8>>| {
        written = text.and_then(|text| out.write_all(&text));
        written.is_ok()
    });
    written?;
    Scope::unplaced(model).try_for_each(|id| {
        let object = Some(&*id.identifier);
        let values = cells(model, id.into());
        write_line(
            out,
            &Line {
                specification: None,
                node: None,
                object,
                depth: 0,
                number: None,
                structure_editable: false,
                read: Read::of(reading, id, Nesting::Leaf),
                values,
            },
        )
    })
}

fn cells(model: &Model, place: Place) -> Vec<Cell<'_>> {
    let object = model.at(place.owner);
    let editable = |definition| access::check(model, Request::Value(place, definition)).is_ok();
    let defined = object.definitions().map(|definition| Cell {
        definition: definition.identifier(),
        name: definition.name(),
        kind: definition.kind().map_or("", kind_name),
        text: object.value_or_default(definition).map(|value| view::value_text(model, value)),
        editable: editable(definition.id()),
    });
    let further = object.values().iter().filter_map(|value| {
        let first =
            value.definition_id().filter(|&id| object.value(id).is_some_and(|first| std::ptr::eq(first, value)));
        first.is_none_or(|id| !object.is_typed_for(id)).then(|| Cell {
            definition: model.identifier_of(&value.definition),
            name: model.name_of(&value.definition),
            kind: kind_name(value.kind),
            text: Some(view::value_text(model, value)),
            editable: first.is_some_and(editable),
        })
    });
    defined.chain(further).collect()
}

fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Boolean => "boolean",
        Kind::Date => "date",
        Kind::Enumeration => "enumeration",
        Kind::Integer => "integer",
        Kind::Real => "real",
        Kind::String => "string",
        Kind::Xhtml => "xhtml",
    }
}
