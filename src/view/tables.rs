//! Tables whose rows and cells are objects, as DOORS writes them.

use super::{Conventions, Nesting, display_text, text_of};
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
pub(super) fn is_table(node: Identifiable) -> bool {
    let is_cell = |cell: Node| is_internal(cell) && cell.children.is_empty();
    !node.children.is_empty() && node.nodes().all(|row| is_internal(row) && row.nodes().all(is_cell))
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
pub(crate) fn table_text(conventions: &Conventions, node: Identifiable) -> RichText {
    let table = table_with(node, |object| {
        let mut blocks = Vec::new();
        for value in conventions.main(object, Nesting::Leaf).parts().filter_map(|part| object.value(part)) {
            let text = match value.kind {
                Kind::Xhtml => richtext::parse(value.text()),
                _ => RichText::unformatted(&display_text(node.model(), value), Style::default()),
            };
            blocks.extend(text.blocks);
        }
        blocks
    });
    RichText { blocks: vec![Block::Table(table)], flaws: Vec::new() }
}
