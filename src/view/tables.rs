//! Tables whose rows and cells are objects, as DOORS writes them.

use super::{Conventions, Nesting, display_text, text_of};
use crate::model::{Field, Id, Kind, Model, Role};
use crate::richtext::{self, Area, Block, Cell, RichText, Style, Table};

fn table_role(model: &Model, node: Id) -> Option<String> {
    let object = model[node].target(Role::Object)?;
    let definition = model.definitions(object).iter().find(|&&id| model[id].name() == "TableType")?;
    Some(text_of(model, object, *definition).into_owned())
}

fn is_internal(model: &Model, node: Id) -> bool {
    model[node].flag(Field::IsTableInternal) == Some(true)
        || table_role(model, node).is_some_and(|role| role == "TableRow" || role == "TableCell")
}

/// Tools disagree on whether a table's own node is marked, so the shape decides: rows below it, and cells below those.
pub(super) fn is_table(model: &Model, node: Id) -> bool {
    let rows = &model[node].children;
    let has_cells_only = |row: &Id| model[*row].children.iter().all(|&cell| model[cell].children.is_empty());
    let is_marked =
        |row: &Id| is_internal(model, *row) && model[*row].children.iter().all(|&cell| is_internal(model, cell));
    !rows.is_empty() && rows.iter().all(|row| is_marked(row) && has_cells_only(row))
}

/// The cells of a table's node, row by row. A row without cells is one itself.
pub(crate) fn table_rows(model: &Model, node: Id) -> impl Iterator<Item = &[Id]> {
    model[node]
        .children
        .iter()
        .map(|row| if model[*row].children.is_empty() { std::slice::from_ref(row) } else { &model[*row].children })
}

/// The table below a node, with what `content` gives for the object of each cell.
pub(crate) fn table_with(model: &Model, node: Id, mut content: impl FnMut(Id) -> Vec<Block>) -> Table {
    let mut table = Table::default();
    for (row, cells) in table_rows(model, node).enumerate() {
        table.rows += 1;
        table.columns.resize(table.columns.len().max(cells.len()), None);
        for (column, &cell) in cells.iter().enumerate() {
            let place = Area { rows: row..row + 1, columns: column..column + 1 };
            let blocks = model[cell].target(Role::Object).map(&mut content).unwrap_or_default();
            table.cells.push(Cell { place, blocks, ..Cell::default() });
        }
    }
    table
}

/// The table below a node, with the heading and the text of each cell.
pub(crate) fn table_text(model: &Model, conventions: &Conventions, node: Id) -> RichText {
    let table = table_with(model, node, |object| {
        let mut blocks = Vec::new();
        for value in conventions.main(model, object, Nesting::Leaf).parts().filter_map(|part| model[object].value(part))
        {
            let text = match value.kind {
                Kind::Xhtml => richtext::parse(value.text()),
                _ => RichText::unformatted(&display_text(model, value), Style::default()),
            };
            blocks.extend(text.blocks);
        }
        blocks
    });
    RichText { blocks: vec![Block::Table(table)], flaws: Vec::new() }
}
