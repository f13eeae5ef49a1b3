//! Tables whose rows and cells are objects, as DOORS writes them.

use super::{Nesting, Reading, display_text, is_blank, is_bookkeeping, text_of, value_text};
use crate::model::{Field, Id, Identifiable, Kind, Node, Object};
use crate::richtext::{self, Area, Block, Cell, RichText, Style, Table};

fn is_internal(node: Node) -> bool {
    if node.flag(Field::IsTableInternal) == Some(true) {
        return true;
    }
    let Some(object) = node.object() else { return false };
    let role = object.definitions().find(|definition| definition.name() == "TableType");
    role.is_some_and(|role| matches!(&*text_of(object, role), "TableRow" | "TableCell"))
}

/// Tools disagree on whether a table's own node is marked, so the shape decides: rows below it, and cells below those.
/// Where a grid would have no place for some text, such as a row's own, the nodes stay ordinary rows.
pub(super) fn is_table(reading: &Reading, node: Identifiable) -> bool {
    let is_cell = |cell: Node| is_internal(cell) && cell.children.is_empty();
    let has_words = |row: Node| {
        row.object().is_some_and(|object| {
            reading
                .main(object, Nesting::Leaf)
                .parts()
                .any(|part| object.value(part).is_some_and(|value| !is_blank(value)))
        })
    };
    let is_row =
        |row: Node| is_internal(row) && row.nodes().all(is_cell) && (row.children.is_empty() || !has_words(row));
    let is_within_one = || {
        node.parent().and_then(Identifiable::as_node).is_some_and(is_internal)
            && node.as_node().is_some_and(is_internal)
    };
    !node.children.is_empty() && node.nodes().all(is_row) && !is_within_one()
}

/// Whether a table's own text is only the copy of its cells that clause 10.8.37 asks for.
pub(crate) fn has_table_copy(reading: &Reading, node: Identifiable) -> bool {
    let model = node.model();
    let letters = |object: Object| -> String {
        let parts = reading.main(object, Nesting::Leaf).parts().filter_map(|part| object.value(part));
        parts.map(|value| value_text(model, value)).collect::<String>().split_whitespace().collect()
    };
    let Some(object) = node.object() else { return false };
    let own = reading.main(object, Nesting::Leaf).text.and_then(|text| object.value(text));
    if !own.is_some_and(|value| value.kind == Kind::Xhtml && value.text().contains("table")) {
        return false;
    }
    let cells: String = table_rows(node).flatten().filter_map(|&cell| model.at(cell).object()).map(letters).collect();
    own.is_some_and(|value| value_text(model, value).split_whitespace().collect::<String>() == cells)
}

/// Whether a part of a table has a value that the grid cannot show and the table's own row does not: an answer, say.
pub(super) fn has_telling_parts(reading: &Reading, node: Identifiable) -> bool {
    let model = node.model();
    let table = node.object();
    for part in node.subtree().skip(1).filter_map(Identifiable::object) {
        for definition in
            part.valued_definitions().filter(|&it| reading.part_of(it).is_none() && !is_bookkeeping(it.name()))
        {
            let own = text_of(part, definition);
            let usual = definition.default_value().map(|value| display_text(model, value));
            if !own.trim().is_empty()
                && usual.as_ref() != Some(&own)
                && table.is_none_or(|table| text_of(table, definition) != own)
            {
                return true;
            }
        }
    }
    false
}

/// The cells of a table's node, row by row. A row without cells is one itself.
pub(crate) fn table_rows(node: Identifiable<'_>) -> impl Iterator<Item = &[Id]> {
    node.element().children.iter().map(move |row| {
        let cells = &node.model()[*row].children;
        if cells.is_empty() { std::slice::from_ref(row) } else { cells }
    })
}

/// The table below a node, with what `content` gives for the object of each cell.
pub(crate) fn table_with<'m>(node: Identifiable<'m>, mut content: impl FnMut(Object<'m>) -> Vec<Block>) -> Table {
    let mut table = Table::default();
    for (row, cells) in table_rows(node).enumerate() {
        table.rows += 1;
        table.columns.resize(table.columns.len().max(cells.len()), None);
        for (column, &cell) in cells.iter().enumerate() {
            let place = Area { rows: row..row + 1, columns: column..column + 1 };
            let blocks = node.model().at(cell).object().map(&mut content).unwrap_or_default();
            table.cells.push(Cell { place, blocks, ..Cell::default() });
        }
    }
    table
}

/// The table below a node, with the heading and the text of each cell.
pub(crate) fn table_text(reading: &Reading, node: Identifiable) -> RichText {
    let mut flaws = Vec::new();
    let table = table_with(node, |object| {
        let mut blocks = Vec::new();
        for value in reading.main(object, Nesting::Leaf).parts().filter_map(|part| object.value(part)) {
            let text = match value.kind {
                Kind::Xhtml => richtext::parse(value.text()),
                _ => RichText::unformatted(&display_text(node.model(), value), Style::default()),
            };
            blocks.extend(text.blocks);
            flaws.extend(text.flaws);
        }
        blocks
    });
    RichText { blocks: vec![Block::Table(table)], flaws }
}
