//! Which rows are headings, and how deep each row lies.

use hashbrown::HashSet;

use super::titles::is_label;
use super::{Mapping, Use, text};
use crate::convert::spreadsheet::Table;
use crate::convert::spreadsheet::read::{Row, SheetCell};

pub(super) struct Placed<'a> {
    /// From 0.
    pub number: u32,
    pub row: &'a Row,
    /// The column whose cell is the row's heading by its look.
    pub heading: Option<u32>,
    /// The index of the row that it lies below.
    pub parent: Option<usize>,
    /// The column that should tell its depth, and has a cell that does not.
    pub unfit: Option<u32>,
}

/// The only cell of a row, if it is a few words that are bold or merged across the table.
pub(super) fn lone_heading(row: &Row) -> Option<u32> {
    let (&column, entry) = row.first_key_value().filter(|_| row.len() == 1)?;
    (is_label(entry) && (entry.is_bold() || entry.spans_columns)).then_some(column)
}

/// Whether a column such as Type says so.
fn is_called_heading(row: &Row) -> bool {
    row.values().any(|entry| ["heading", "Überschrift"].iter().any(|word| text(entry).eq_ignore_ascii_case(word)))
}

/// The parts of `2.1.4`. The zero of `2.0` is none.
fn parts(number: &str) -> Option<Vec<usize>> {
    let mut parts: Vec<_> =
        number.trim_end_matches('.').split(['.', '-']).map(|part| part.parse().ok()).collect::<Option<_>>()?;
    while parts.len() > 1 && parts.last() == Some(&0) {
        parts.pop();
    }
    Some(parts)
}

pub(super) fn depth(used_as: Use, entry: &SheetCell) -> Option<usize> {
    if used_as == Use::Level { text(entry).parse().ok() } else { parts(text(entry)).map(|parts| parts.len()) }
}

/// Whether a column's cells make a tree, in which no row lacks its parent.
pub(super) fn is_told_by(mapping: &Mapping, table: &Table, column: u32, used_as: Use) -> bool {
    let mut cells = Vec::new();
    for (_, row) in mapping.body(table).filter(|(_, row)| lone_heading(row).is_none()) {
        let Some(entry) = row.get(&column) else { continue };
        let Some(depth) = depth(used_as, entry) else { return false };
        cells.push((row, entry, depth));
    }
    let Some(top) = cells.iter().map(|(.., depth)| *depth).min() else { return false };
    let Some(first_parent) = cells.windows(2).find(|pair| pair[0].2 < pair[1].2).map(|pair| pair[0].0) else {
        return false;
    };
    if used_as == Use::Level {
        let is_heading = mapping.cell(first_parent, Use::Text).is_none_or(is_label);
        return is_heading
            && top <= 1
            && cells[0].2 == top
            && cells.windows(2).all(|pair| pair[1].2 <= pair[0].2.saturating_add(1));
    }
    let mut open: Vec<Vec<usize>> = Vec::new();
    let mut seen = HashSet::new();
    for (_, entry, depth) in cells {
        let own = parts(text(entry)).unwrap_or_default();
        open.retain(|above| above.len() < depth);
        // DOORS numbers the rows of chapter 2 as 2.0-1.
        let lies_below =
            |parent: &Vec<usize>| own.starts_with(parent) && own[parent.len()..depth - 1].iter().all(|&part| part == 0);
        if (depth > top && !open.last().is_some_and(lies_below)) || !seen.insert(own.clone()) {
            return false;
        }
        open.push(own);
    }
    true
}

/// A row whose depth nothing tells lies below the last that has one.
pub(super) fn placed<'a>(mapping: &Mapping, table: &'a Table) -> Vec<Placed<'a>> {
    let rows: Vec<_> = mapping.body(table).collect();
    let texts = rows.iter().filter_map(|(_, row)| mapping.cell(row, Use::Text));
    let is_bold_telling = texts.clone().any(|entry| !entry.is_bold());
    let level = |number: u32| table.levels.get(&number).copied().unwrap_or(0);
    let has_outline = rows.iter().any(|&(number, _)| level(number) > 0);
    let told_by = [Use::Level, Use::Number].into_iter().find_map(|used_as| Some((used_as, mapping.column(used_as)?)));

    let mut placed = Vec::new();
    // The rows that a following one may lie below, each with its depth.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (index, &(number, row)) in rows.iter().enumerate() {
        let own_text = mapping.cell(row, Use::Text);
        let own_heading = mapping.cell(row, Use::Heading);
        let opens_a_group = rows.get(index + 1).is_some_and(|&(next, _)| level(next) > level(number));
        let stands_out = |entry: &SheetCell| {
            is_label(entry) && ((entry.is_bold() && is_bold_telling) || opens_a_group || is_called_heading(row))
        };
        let heading = match lone_heading(row) {
            _ if !mapping.finds_headings || own_heading.is_some() => None,
            Some(column) if own_text.is_none() || is_bold_telling => Some(column),
            _ => mapping.column(Use::Text).filter(|_| own_text.is_some_and(stands_out)),
        };
        let heading_cell = heading.and_then(|column| row.get(&column)).or(own_heading.filter(|_| own_text.is_none()));

        let mut unfit = None;
        let depth = match told_by {
            Some((used_as, column)) => match row.get(&column).filter(|_| heading != Some(column)) {
                Some(entry) => depth(used_as, entry).or_else(|| {
                    unfit = Some(column);
                    None
                }),
                None => None,
            },
            // At one level of the outline, the other rows lie below the headings.
            None if has_outline => Some(2 * level(number) + usize::from(heading_cell.is_none())),
            None => {
                heading_cell.map(|entry| text(entry).split(' ').next().and_then(parts).map_or(1, |parts| parts.len()))
            }
        };
        open.retain(|&(above, _)| depth.is_none_or(|depth| above < depth));
        placed.push(Placed { number, row, heading, parent: open.last().map(|&(_, parent)| parent), unfit });
        open.extend(depth.map(|depth| (depth, index)));
    }
    placed
}
