//! The rows and columns of a table.

use std::ops::Range;
use std::sync::Arc;

use super::{Buffer, Line, Position, Wrapper, wrapper};
use crate::base::Selecting;
use crate::richtext::Area;
use crate::richtext::blocks::Grid;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TableEdit {
    RowAbove,
    RowBelow,
    ColumnLeft,
    ColumnRight,
    RemoveRow,
    RemoveColumn,
    Remove,
}

/// A table taken apart.
struct Table {
    lines: Range<usize>,
    /// How many elements lie around it.
    level: usize,
    /// The caption and column widths.
    head: Vec<Arc<Line>>,
    /// The path to each row, the row included.
    rows: Vec<Vec<Wrapper>>,
    cells: Vec<Cell>,
}

struct Cell {
    element: Wrapper,
    place: Area,
    /// With paths that start inside the cell.
    lines: Vec<Line>,
}

impl Buffer {
    pub fn insert_table(&mut self, rows: usize, columns: usize) -> bool {
        let row = format!("<tr>{}</tr>", "<td/>".repeat(columns));
        let done = self.insert_markup(&format!("<div><table border=\"1\">{}</table></div>", row.repeat(rows)));
        if done {
            self.select(Position { line: self.caret.line - rows * columns, offset: 0 }, Selecting::Anew);
        }
        done
    }

    pub fn is_in_table(&self) -> bool {
        self.cell_level().is_some()
    }

    /// Tab and Shift+Tab. Tab in the last cell adds a row.
    pub fn next_cell(&mut self, forward: bool) {
        let Some(level) = self.cell_level() else { return };
        let path = self.lines[self.caret.line].path.clone();
        let cell = self.extent(self.caret.line, &path[level]);
        let table = path.iter().rfind(|element| element.local() == "table");
        let target = if forward {
            self.editable(cell.end..self.lines.len()).next()
        } else {
            self.editable(0..cell.start).next_back()
        };
        match target.filter(|&line| table.is_some_and(|table| self.lines[line].is_in(table))) {
            Some(line) => self.select(self.end_of(line), Selecting::Anew),
            None if forward => {
                self.edit_table(TableEdit::RowBelow);
                self.select(Position { line: cell.end, offset: 0 }, Selecting::Anew);
            }
            None => {}
        }
    }

    pub fn edit_table(&mut self, edit: TableEdit) {
        let Some((mut table, here)) = self.table() else { return };
        let Area { rows, columns } = table.cells[here].place.clone();
        let mut target = (rows.start, columns.start);
        match edit {
            TableEdit::RowAbove => table.insert_row(rows.start, rows.start),
            TableEdit::RowBelow => {
                table.insert_row(rows.end, rows.end - 1);
                target.0 = rows.end;
            }
            TableEdit::ColumnLeft => table.insert_column(columns.start),
            TableEdit::ColumnRight => {
                table.insert_column(columns.end);
                target.1 = columns.end;
            }
            TableEdit::RemoveRow => table.remove_row(rows.start),
            TableEdit::RemoveColumn => table.remove_column(columns.start),
            TableEdit::Remove => table.cells.clear(),
        }
        let outside = self.lines[table.lines.start].path.iter().take(table.level).cloned();
        let placeholder = Line::empty(outside.chain([wrapper("p", &[])]).collect());
        let range = table.lines.clone();
        let (mut lines, caret) = table.assemble(target);
        if lines.is_empty() {
            lines.push(Arc::new(placeholder));
        }
        self.lines.splice(range.clone(), lines);
        self.select(Position { line: range.start + caret, offset: 0 }, Selecting::Anew);
    }

    fn cell_level(&self) -> Option<usize> {
        let line = &self.lines[self.caret.line];
        line.innermost(|element| element.is_cell()).filter(|&level| line.path[level - 1].local() == "tr")
    }

    /// The table at the caret, and which of its cells holds that. `None` too if it has content outside its cells.
    fn table(&self) -> Option<(Table, usize)> {
        let path = &self.lines[self.caret.line].path;
        let level = path[..self.cell_level()?].iter().rposition(|element| element.local() == "table")?;
        let lines = self.extent(self.caret.line, &path[level]);
        let mut table = Table { lines: lines.clone(), level, head: Vec::new(), rows: Vec::new(), cells: Vec::new() };
        let mut here = 0;
        let mut row_of = Vec::new();
        for at in lines {
            let line = &self.lines[at];
            let row = (level..line.path.len()).find(|&depth| line.path[depth].local() == "tr");
            let Some((row, cell)) = row.and_then(|row| Some((row, line.path.get(row + 1)?))) else {
                // Between rows only comments can stand, and they move to the top.
                (line.opaque.is_some() || table.rows.is_empty()).then_some(())?;
                let path = if table.rows.is_empty() && row.is_none() { &line.path[..] } else { &line.path[..=level] };
                table.head.push(Arc::new(Line { path: path.to_vec(), ..Line::clone(line) }));
                continue;
            };
            if table.rows.last().is_none_or(|last| !last.last().is_some_and(|last| Arc::ptr_eq(last, &line.path[row])))
            {
                table.rows.push(line.path[..=row].to_vec());
            }
            if table.cells.last().is_none_or(|last| !Arc::ptr_eq(&last.element, cell)) {
                table.cells.push(Cell { element: Arc::clone(cell), place: Area::default(), lines: Vec::new() });
                row_of.push(table.rows.len() - 1);
            }
            table.cells.last_mut()?.lines.push(Line { path: line.path[row + 2..].to_vec(), ..Line::clone(line) });
            here = if at == self.caret.line { table.cells.len() - 1 } else { here };
        }
        let mut grid = Grid::default();
        for (cell, row) in table.cells.iter_mut().zip(row_of) {
            cell.place =
                grid.place(row, table.rows.len(), cell.element.attribute("rowspan"), cell.element.attribute("colspan"));
        }
        Some((table, here))
    }
}

/// Makes room at `at`: what spans it grows, and what follows moves on.
fn open_gap(range: &mut Range<usize>, at: usize) {
    *range = range.start + usize::from(range.start >= at)..range.end + usize::from(range.end > at);
}

fn close_gap(range: &mut Range<usize>, at: usize) {
    *range = range.start - usize::from(range.start > at)..range.end - usize::from(range.end > at);
}

impl Table {
    fn at(&self, row: usize, column: usize) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.place.rows.contains(&row) && cell.place.columns.contains(&column))
    }

    /// Adds an empty cell that looks `like` another, unless the place is taken.
    fn fill(&mut self, row: usize, column: usize, like: Option<Wrapper>) {
        if self.at(row, column).is_none() {
            let place = Area { rows: row..row + 1, columns: column..column + 1 };
            self.cells.push(Cell {
                element: like.unwrap_or_else(|| wrapper("td", &[])),
                place,
                lines: vec![Line::default()],
            });
        }
    }

    /// The new row is in the same section as the one that is now `beside`.
    fn insert_row(&mut self, at: usize, beside: usize) {
        let columns = self.cells.iter().map(|cell| cell.place.columns.end).max().unwrap_or(1);
        let like = |column| {
            self.at(beside, column)
                .map(|cell| &cell.element)
                .filter(|element| element.local() == "td")
                .map(|td| td.twin())
        };
        let models: Vec<_> = (0..columns).map(like).collect();
        let mut path = self.rows[beside].clone();
        if let Some(row) = path.last_mut() {
            *row = row.twin();
        }
        self.rows.insert(at, path);
        for cell in &mut self.cells {
            open_gap(&mut cell.place.rows, at);
        }
        for (column, like) in models.into_iter().enumerate() {
            self.fill(at, column, like);
        }
    }

    fn insert_column(&mut self, at: usize) {
        let like = |row| self.at(row, at.saturating_sub(1)).map(|cell| cell.element.twin());
        let models: Vec<_> = (0..self.rows.len()).map(like).collect();
        for cell in &mut self.cells {
            open_gap(&mut cell.place.columns, at);
        }
        for (row, like) in models.into_iter().enumerate() {
            self.fill(row, at, like);
        }
    }

    fn remove_row(&mut self, at: usize) {
        for cell in &mut self.cells {
            close_gap(&mut cell.place.rows, at);
        }
        self.cells.retain(|cell| !cell.place.rows.is_empty());
        if self.rows.len() > 1 {
            self.rows.remove(at);
        }
    }

    fn remove_column(&mut self, at: usize) {
        for cell in &mut self.cells {
            close_gap(&mut cell.place.columns, at);
        }
        self.cells.retain(|cell| !cell.place.columns.is_empty());
    }

    /// The table's lines, and which of them starts the cell nearest to `target`.
    fn assemble(mut self, target: (usize, usize)) -> (Vec<Arc<Line>>, usize) {
        // A row without a cell of its own is not valid.
        for row in (0..self.rows.len()).rev() {
            if self.cells.iter().all(|cell| cell.place.rows.start != row) {
                self.remove_row(row);
            }
        }
        // Nor is a table with a head or a foot alone.
        let level = self.level;
        let in_body = |row: &Vec<Wrapper>| !matches!(row[level + 1].local(), "thead" | "tfoot");
        if !self.rows.iter().any(in_body) {
            for row in &mut self.rows {
                row.remove(level + 1);
            }
        }
        self.cells.sort_by_key(|cell| (cell.place.rows.start, cell.place.columns.start));
        let mut lines = if self.cells.is_empty() { Vec::new() } else { self.head };
        let mut caret = lines.len();
        for Cell { element, place, lines: content } in self.cells {
            if (place.rows.start, place.columns.start) <= target {
                caret = lines.len();
            }
            let span = |range: &Range<usize>| (range.len() > 1).then(|| range.len().to_string());
            let element =
                element.with("rowspan", span(&place.rows).as_deref()).with("colspan", span(&place.columns).as_deref());
            let outer = [&self.rows[place.rows.start][..], &[element]].concat();
            lines.extend(
                content.into_iter().map(|line| Arc::new(Line { path: [&outer[..], &line.path].concat(), ..line })),
            );
        }
        (lines, caret)
    }
}
