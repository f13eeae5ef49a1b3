//! Where a table lies in its sheet: which row has the titles, and which rows below it are only notes.

use super::titles::{is_code, is_label, is_sentence, use_of};
use super::{Mapping, Use, text};
use crate::convert::spreadsheet::Table;
use crate::convert::spreadsheet::key;
use crate::convert::spreadsheet::read::Row;

/// A row that could be that of the titles.
#[derive(Clone, Copy)]
struct Candidate {
    number: u32,
    width: usize,
    /// How many different uses its titles suggest.
    known: usize,
}

/// From 0.
pub(super) fn header(table: &Table) -> Option<u32> {
    best_candidate(table).map(|candidate| candidate.number)
}

pub(super) fn has_known_titles(table: &Table) -> bool {
    best_candidate(table).is_some_and(|candidate| candidate.known >= 2)
}

/// The first row that looks like titles, unless a later one does so more and no requirement stands between them.
fn best_candidate(table: &Table) -> Option<Candidate> {
    const SEARCHED_ROWS: usize = 60;
    let mut best: Option<Candidate> = None;
    // The most cells that a row with a sentence has had so far.
    let mut widest_record = 0;
    for (&number, row) in table.rows.iter().take(SEARCHED_ROWS) {
        if row.values().any(|entry| key::is_header(&entry.text)) {
            return Some(Candidate { number, width: row.len(), known: usize::MAX });
        }
        if let Some(next) = candidate(table, number, row) {
            let is_among_records = widest_record >= next.width;
            let is_after_a_gap = number > 0 && !table.rows.contains_key(&(number - 1));
            let stands_out = |best: Candidate| next.width > best.width || (next.width == best.width && is_after_a_gap);
            let is_better = match best {
                Some(best) if next.known > best.known && (next.known >= 2 || next.width == 1) => {
                    next.known >= 2 || !is_among_records
                }
                _ if is_among_records => next.known >= 2 && best.is_none(),
                Some(best) => stands_out(best) && (best.known < 2 || next.known == best.known),
                None => true,
            };
            if is_better {
                best = Some(next);
            }
        }
        if row.values().any(is_sentence) {
            widest_record = widest_record.max(row.len());
        }
    }
    best.map(|best| Candidate { number: second_line(table, best.number).unwrap_or(best.number), ..best })
}

fn candidate(table: &Table, number: u32, row: &Row) -> Option<Candidate> {
    const COMPARED_ROWS: usize = 20;
    let widest_below = table.rows.range(number..).take(COMPARED_ROWS).map(|(_, row)| row.len()).max()?;
    let mut uses = Vec::new();
    for suggested in row.values().filter_map(|entry| use_of(text(entry))) {
        if !uses.contains(&suggested) {
            uses.push(suggested);
        }
    }
    let labels = row.values().filter(|entry| is_label(entry) || use_of(text(entry)).is_some()).count();
    let starts_with_a_title = row.values().next().is_some_and(|entry| is_label(entry) || use_of(text(entry)).is_some());
    let has_sentence = row.values().any(|entry| is_sentence(entry) && !text(entry).ends_with(['?', ')']));
    let looks_like_titles =
        starts_with_a_title && !has_sentence && labels * 3 >= row.len() * 2 && row.len() * 2 > widest_below;
    let names_the_table = uses.len() >= 2 && starts_with_a_title;
    (looks_like_titles || names_the_table).then_some(Candidate { number, width: row.len(), known: uses.len() })
}

/// The row below `number`, if it only gives titles to the columns of a group.
fn second_line(table: &Table, number: u32) -> Option<u32> {
    let first = &table.rows[&number];
    let below = number.checked_add(1)?;
    let second = table.rows.get(&below)?;
    let fills_a_gap = second.keys().any(|column| !first.contains_key(column));
    let leaves_a_gap = first.keys().any(|column| !second.contains_key(column));
    (second.len() > 1 && fills_a_gap && leaves_a_gap && second.values().all(is_label)).then_some(below)
}

/// The table's last row, from 1. A total ends it. Below an empty row, lone cells are notes, unless they could be
/// requirements.
pub(super) fn last_row(table: &Table, mapping: &Mapping) -> u32 {
    const MOST_NOTES: usize = 20;
    let mut last = mapping.last;
    let rows: Vec<_> = mapping.body(table).collect();
    for index in (1..rows.len()).rev().take(MOST_NOTES) {
        let (number, row) = rows[index];
        if !is_note(mapping, row) && !is_total(row) {
            break;
        }
        let (above, _) = rows[index - 1];
        if above + 1 < number || is_total(row) {
            last = above + 1;
        }
    }
    last
}

fn is_total(row: &Row) -> bool {
    let first = row.values().next().map(|entry| text(entry).trim_end_matches(':').to_lowercase());
    first.is_some_and(|word| matches!(&*word, "total" | "totals" | "sum" | "summe" | "gesamt"))
        && !row.values().any(is_sentence)
}

fn is_note(mapping: &Mapping, row: &Row) -> bool {
    const OPENINGS: [&str; 7] = ["note:", "notes:", "*", "hinweis:", "anmerkung:", "legend", "remarque"];
    let Some((&column, entry)) = row.first_key_value().filter(|_| row.len() == 1) else { return false };
    if [Use::Text, Use::Heading].iter().any(|&used_as| mapping.column(used_as) == Some(column)) {
        let words = text(entry).to_lowercase();
        return mapping.column(Use::Id).is_some() && OPENINGS.iter().any(|opening| words.starts_with(opening));
    }
    !(mapping.column(Use::Id) == Some(column) && is_code(entry))
}
