//! How far a reviewer has read. A mark is kept in an internal column, with a hash of what the row said at the time.

use std::sync::Arc;

use hashbrown::HashMap;
use xxhash_rust::xxh3::Xxh3;

use crate::base::Progress;
use crate::edit::{Transaction, internal};
use crate::exchange::same::{self, Attachments};
use crate::exchange::{changed, is_content, reply};
use crate::format::Draft;
use crate::model::{Id, Kind, Model, Object, ObjectId};
use crate::view::{self, Nesting, Reading, Row, Sheet};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Standing {
    Unread,
    Reviewed,
    /// It was reviewed, and has changed since.
    Changed,
}

/// One reviewer's marks in one sheet.
pub(crate) struct Reviewed {
    /// Of the rows that are marked.
    standings: HashMap<ObjectId, Standing>,
    pub sheet: Arc<Sheet>,
    /// How many rows are reviewed, and how many there are, before each of the sheet's rows and after the last.
    running: Vec<(usize, usize)>,
}

/// The object that holds a row's mark. A table is marked as a whole, and a row without a type can hold nothing.
fn markable<'m>(model: &'m Model, row: &Row) -> Option<Object<'m>> {
    let object = model.at(row.object.filter(|&object| row.in_table.is_none() && model.get(object).is_some())?);
    takes_mark(object).then_some(object)
}

pub(crate) fn takes_mark(object: Object) -> bool {
    object.spec_type().is_some() && is_content(object)
}

fn column(reviewer: &str) -> String {
    format!("{}{reviewer}", internal::REVIEWED_BY)
}

/// Returns how many of the rows can be marked.
pub(crate) fn mark(
    edit: &mut Transaction,
    reading: &Reading,
    reviewer: &str,
    rows: &[&Row],
    is_reviewed: bool,
) -> usize {
    let today = jiff::ZonedDateTime::now().strftime("%Y-%m-%d").to_string();
    let draft = edit.draft().clone();
    let attachments = Attachments::new(&draft);
    let mut cells = Vec::new();
    for row in rows {
        let Some(object) = markable(&draft.model, row) else { continue };
        let text =
            if is_reviewed { format!("{today} {}", fingerprint(&attachments, reading, row)) } else { String::new() };
        cells.push((object.id(), text));
    }
    if !cells.is_empty() {
        internal::fill(edit, &column(reviewer), &cells);
    }
    cells.len()
}

pub(crate) fn standing(attachments: &Attachments, reading: &Reading, reviewer: &str, row: &Row) -> Option<Standing> {
    let object = markable(&attachments.draft.model, row)?;
    Some(match internal::text(object, &column(reviewer)) {
        None => Standing::Unread,
        Some(mark) if mark.ends_with(&fingerprint(attachments, reading, row)) => Standing::Reviewed,
        Some(_) => Standing::Changed,
    })
}

/// Of all that the sender says in a row: not of answers, nor of what tools fill in, nor of how the words are wrapped.
fn fingerprint(attachments: &Attachments, reading: &Reading, row: &Row) -> String {
    let model = &attachments.draft.model;
    let cells = row.cells(model).filter_map(|cell| model.at(cell).object());
    let mut hash = Xxh3::new();
    for object in row.object.map(|object| model.at(object)).into_iter().chain(cells) {
        let mut lines = Vec::new();
        if reading.main(object, Nesting::Leaf).parts().next().is_none() {
            lines.push(reading.wording(object, Nesting::Leaf).joined());
        }
        for value in object.values().iter().filter(|it| !view::is_blank(it) && !model.is_to_internal(&it.definition)) {
            let name = model.name_of(&value.definition);
            if view::is_bookkeeping(name) || reply::is_answer_name(name) || reply::is_verdict_name(name) {
                continue;
            }
            let wording = changed::wording(model, value);
            lines.push(format!("{name}: {}", wording.split_whitespace().collect::<Vec<_>>().join(" ")));
            if value.kind == Kind::Xhtml {
                for (_, address) in same::addresses(value.text()) {
                    lines.extend(attachments.hash(object.document, &address).map(|hash| hash.to_string()));
                }
            }
        }
        lines.sort();
        hash.update(lines.join("\n").as_bytes());
        hash.update(b"\0");
    }
    format!("#{:012x}", hash.digest() >> 16)
}

impl Reviewed {
    /// `None` if cancelled.
    pub fn count(
        draft: &Draft,
        reading: &Reading,
        reviewer: &str,
        sheet: Arc<Sheet>,
        progress: &Progress,
    ) -> Option<Self> {
        let attachments = Attachments::new(draft);
        let mut standings = HashMap::new();
        let mut share = (0, 0);
        let mut running = vec![share];
        for row in &sheet.rows {
            if progress.is_cancelled() {
                return None;
            }
            if let Some((object, standing)) = row.object.zip(standing(&attachments, reading, reviewer, row)) {
                share = (share.0 + usize::from(standing == Standing::Reviewed), share.1 + 1);
                if standing != Standing::Unread {
                    standings.insert(object, standing);
                }
            }
            running.push(share);
        }
        Some(Self { standings, sheet, running })
    }

    pub fn of(&self, object: ObjectId) -> Standing {
        self.standings.get(&object).copied().unwrap_or(Standing::Unread)
    }

    /// How many rows are reviewed, of how many.
    pub fn overall(&self) -> (usize, usize) {
        self.running.last().copied().unwrap_or_default()
    }

    /// The same for a row with all below it.
    pub fn in_chapter(&self, key: Id) -> Option<(usize, usize)> {
        let row = self.sheet.row_of(key)?;
        let before = self.running.get(row)?;
        let after = self.running.get(self.sheet.rows[row].end)?;
        Some((after.0 - before.0, after.1 - before.1))
    }
}
