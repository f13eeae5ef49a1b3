//! A table whose cells are objects has a copy of itself as rich text (clause 10.8.37). An edit of a cell reaches both.

use std::ops::Range;

use super::Transaction;
use crate::model::{Content, DefinitionId, Field, Id, Kind, Node, Value};
use crate::{richtext, xml};

/// Gives the copy's cell the text that `owner` has now, if it said what `owner` said before.
pub(super) fn follow(edit: &mut Transaction, owner: Id, definition: DefinitionId) {
    let before = edit.before();
    let Some(object) = before.get(owner).and_then(|_| before.at(owner).as_object()) else { return };
    if before.get(definition).is_none() {
        return;
    }
    let old = words(object.value(definition));
    for cell in object.placements().filter(|node| node.flag(Field::IsTableInternal) == Some(true)) {
        let Some(table) = cell.ancestry().nth(2).and_then(|node| node.object()) else { continue };
        for copy in table.valued_definitions().filter(|it| it.name() == before[definition].name()).map(|it| it.id()) {
            let Some(markup) = edit
                .model()
                .get(table)
                .and_then(|table| table.value(copy))
                .filter(|value| value.kind == Kind::Xhtml)
                .map(Value::text)
            else {
                continue;
            };
            let Some(place) = place_in(markup, cell).filter(|place| {
                richtext::letters(&markup[place.clone()]).split_whitespace().eq(old.split_whitespace())
            }) else {
                continue;
            };
            let changed = xml::splice(markup, vec![(place, as_markup(edit.model()[owner].value(definition)))]);
            if let Ok(changed) = richtext::rewritten(&changed) {
                // A copy that is locked stays as it is. The two then differ, and both are shown.
                let _ = edit.set_one_value(table.into(), copy, Some(Content::Text(changed.into())));
            }
        }
    }
}

fn words(value: Option<&Value>) -> String {
    richtext::letters(&as_markup(value))
}

fn as_markup(value: Option<&Value>) -> String {
    match value {
        Some(value) if value.kind == Kind::Xhtml => value.text().to_owned(),
        Some(value) => richtext::from_plain(value.text()),
        None => String::new(),
    }
}

/// Where the content of that cell of the first table stands which has the place of `cell`.
fn place_in(markup: &str, cell: Node) -> Option<Range<usize>> {
    let model = cell.model();
    let (row_node, column) = model.position(cell)?;
    let (_, row) = model.position(row_node)?;
    let nodes = xml::parse(markup).ok()?;
    let mut rows = Vec::new();
    let mut waiting: Vec<&xml::Element> = nodes
        .iter()
        .rev()
        .filter_map(|node| if let xml::Node::Element(element) = node { Some(element) } else { None })
        .collect();
    while let Some(element) = waiting.pop() {
        if element.local() == "tr" {
            rows.push(element);
        } else {
            waiting.extend(element.elements().collect::<Vec<_>>().into_iter().rev());
        }
    }
    let found = rows.get(row)?.elements().nth(column)?;
    // `<td/>` has no place for content.
    (!found.tag.raw.ends_with("/>")).then(|| found.content())
}
