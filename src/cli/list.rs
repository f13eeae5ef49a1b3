//! `reqdesk list`.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;

use super::{Outcome, printable};
use crate::access::{self, Place, Request, RowPlace};
use crate::model::{Id, Kind, Model, Object, Role, Section};
use crate::view::{self, Column, Conventions, Scope, Sheet};

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Print one JSON object per row, with its values and rights
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Line<'a> {
    specification: Option<&'a str>,
    node: Option<&'a str>,
    object: Option<&'a str>,
    depth: usize,
    number: Option<&'a str>,
    structure_editable: bool,
    values: Vec<Cell<'a>>,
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
    if arguments.json { json(&draft.model, out) } else { text(&draft.model, out) }?;
    Ok(ExitCode::SUCCESS)
}

fn text(model: &Model, out: &mut impl Write) -> io::Result<()> {
    let conventions = Conventions::new(model);
    for scope in Scope::all(model) {
        writeln!(out, "# {}", printable(&scope.title(model, &conventions)))?;
        let sheet = Sheet::new(model, &conventions, scope);
        for (index, row) in sheet.rows.iter().enumerate() {
            let cells =
                row.cells(model).map(|cell| (model.at(cell).object().map(Object::id), row.depth + 1, String::new()));
            for (object, depth, number) in [(row.object, row.depth, sheet.number(index))].into_iter().chain(cells) {
                let [id, text] = [Column::Id, Column::Main]
                    .map(|column| object.map(|object| column.text(&conventions, model.at(object))));
                let text = view::shorten(&format!("{number} {}", text.unwrap_or_default()), usize::MAX);
                writeln!(out, "{}", printable(&format!("{:12} {}{text}", id.unwrap_or_default(), "  ".repeat(depth))))?;
            }
        }
    }
    Ok(())
}

fn json(model: &Model, out: &mut impl Write) -> io::Result<()> {
    let mut write =
        |line: Line| serde_json::to_writer(&mut *out, &line).map_err(io::Error::from).and_then(|()| writeln!(out));
    for specification in model.all(Section::Specifications) {
        let below = |parent: Id, number: &str, depth| {
            let children = model[parent].children.iter().enumerate().rev();
            children.map(|(at, &node)| (node, format!("{number}{}", at + 1), depth)).collect::<Vec<_>>()
        };
        let mut stack = below(specification, "", 0);
        while let Some((node, number, depth)) = stack.pop() {
            write(Line {
                specification: Some(&model[specification].identifier),
                node: Some(&model[node].identifier),
                object: model[node].refs(Role::Object).next().map(|object| model.identifier_of(object)),
                depth,
                number: Some(&number),
                structure_editable: access::structure_editable(model.at(node)),
                values: RowPlace::of(model.at(node)).map(|place| cells(model, place.into())).unwrap_or_default(),
            })?;
            stack.extend(below(node, &format!("{number}."), depth + 1));
        }
    }
    Scope::unplaced(model).try_for_each(|id| {
        let object = Some(&*id.identifier);
        let values = cells(model, id.into());
        write(Line {
            specification: None,
            node: None,
            object,
            depth: 0,
            number: None,
            structure_editable: false,
            values,
        })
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
