//! Review comments beside their rows, and the reports of a review and of a comparison.

use super::*;
use crate::convert::look::aside;
use crate::convert::{Error, Steps};
use crate::exchange::comments::{Comment, Finder, Line, Thread, Whereabouts};
use crate::exchange::{self, Diff, Fold, WordChange};
use crate::model::{Model, ObjectId};
use crate::richtext::Border;
use crate::view::{self, Reading, Scope, Sheet};

const NOTE: Colour = [0xff, 0xf8, 0xdc];
const NOTE_EDGE: Colour = [0xe0, 0xa8, 0x2e];

/// A thread in a report of the review.
pub(in crate::convert) struct Entry<'a> {
    pub thread: &'a Thread,
    pub whereabouts: Whereabouts,
    pub id: String,
    pub chapter: String,
    /// The start of the row's text.
    pub about: String,
}

/// Who said it, and when.
fn byline(thread: &Thread, comment: &Comment) -> String {
    let is_first = comment.object == thread.comment.object;
    let kind = if is_first { comment.kind_label() } else { "Reply" };
    let state = match &comment.suggestion {
        _ if !is_first || !thread.resolved => String::new(),
        Some(_) => format!(" ({})", thread.state()),
        None => " (resolved)".to_owned(),
    };
    format!("{kind} by {}, {}{state}", comment.author, view::readable_date(&comment.time))
}

/// Each comment of a thread, with its byline.
fn said<'a>(thread: &'a Thread, whereabouts: &'a Whereabouts) -> impl Iterator<Item = (String, Vec<Line>)> {
    thread.comments().enumerate().map(move |(index, comment)| {
        (byline(thread, comment), comment.lines(if index == 0 { whereabouts } else { &Whereabouts::Row }))
    })
}

/// A thread for a cell of a spreadsheet.
pub(in crate::convert) fn thread_text(thread: &Thread, whereabouts: &Whereabouts) -> String {
    let mut all = Vec::new();
    for (byline, lines) in said(thread, whereabouts) {
        all.push(byline + ":");
        all.extend(lines.iter().map(Line::plain));
    }
    all.join("\n")
}

fn conversation(thread: &Thread, whereabouts: &Whereabouts) -> Vec<Block> {
    let mut all = Vec::new();
    for (byline, lines) in said(thread, whereabouts) {
        let mut blocks = text(&byline, aside());
        blocks.extend(lines.iter().map(Line::block));
        all.push(with_margin([if all.is_empty() { 0.0 } else { 5.0 }, 0.0, 0.0, 0.0], blocks));
    }
    all
}

/// A thread, set off from the text that it is about.
pub(super) fn thread_note(thread: &Thread, whereabouts: &Whereabouts) -> Block {
    let margin = [0.0, 0.0, 5.0, 6.0];
    let padding = [3.0, 6.0, 3.0, 6.0];
    let mut frame = Frame { margin, padding, background: Some(NOTE), ..Frame::default() };
    frame.border[3] = Border { width: 2.0, colour: Some(NOTE_EDGE) };
    framed(frame, conversation(thread, whereabouts))
}

fn table(columns: &[(&str, f32)], entries: Vec<ReportRow>) -> Vec<Part<'static>> {
    let columns = shares(columns.iter().map(|&(title, width)| (title.to_owned(), width)).collect());
    vec![Part { title: None, columns, main: 1, entries: entries.into() }]
}

/// In the order of the rows that they are about.
pub(in crate::convert) fn entries<'a>(
    model: &Model,
    reading: &Reading,
    threads: &'a [Thread],
    steps: &mut Steps,
) -> Result<Vec<Entry<'a>>, Error> {
    let sheets: Vec<_> = Scope::all(model).into_iter().map(|scope| Sheet::new(model, reading, scope)).collect();
    let place = |object: ObjectId| {
        let key = model.placements(object).next().unwrap_or(object.into());
        sheets.iter().enumerate().find_map(|(number, sheet)| Some((number, sheet.find(model, key)?)))
    };
    let mut placed: Vec<_> = threads.iter().map(|thread| (thread.subject.and_then(place), thread)).collect();
    placed.sort_by_key(|(place, _)| (place.is_none(), *place));
    let mut entries = Vec::new();
    for (place, thread) in placed {
        steps.step()?;
        let row = thread.subject.map(|object| model.at(object));
        entries.push(Entry {
            thread,
            whereabouts: row.map_or(Whereabouts::Row, |row| Finder::new(reading, row).find(&thread.comment)),
            id: row.map(|row| reading.visible_id(row)).unwrap_or_default(),
            chapter: place.and_then(|(sheet, row)| sheets[sheet].chapter(model, reading, row)).unwrap_or_default(),
            about: row.map_or("This row was removed.".into(), |row| {
                view::shorten(&view::Column::Main.text(reading, row), 1500)
            }),
        });
    }
    Ok(entries)
}

pub(in crate::convert) fn review(model: &Model, reading: &Reading, entries: &[Entry]) -> Report<'static> {
    let mut rows = Vec::new();
    for Entry { thread, whereabouts, id, chapter, about } in entries {
        let cells = vec![
            [text(id, Style::default()), text(chapter, aside())].concat(),
            text(about, Style::default()),
            conversation(thread, whereabouts),
            text(&thread.state(), if thread.resolved { Style::default() } else { bold() }),
        ];
        rows.push(ReportRow { cells, ..ReportRow::default() });
    }
    let open = entries.iter().filter(|entry| !entry.thread.resolved).count();
    let facts = vec![
        ("Document", reading.title(model.at(model.header(0)))),
        ("Exported", today()),
        ("Comments", format!("{open} open, {} resolved", entries.len() - open)),
    ];
    let parts = table(&[("Row", 2.0), ("Requirement", 5.0), ("Comment", 5.0), ("State", 1.3)], rows);
    Report { title: "Review comments".into(), facts, parts, ..Report::default() }
}

/// The old text with what was removed, and the new one with what was added.
fn marked(old: &str, new: &str) -> [Vec<Block>; 2] {
    let runs = exchange::words(old, new);
    [WordChange::Removed, WordChange::Added].map(|own| {
        let shown = runs.iter().filter(|(change, _)| *change == own || *change == WordChange::Same);
        vec![paragraph(shown.map(|(change, text)| Inline::Text(text.clone(), change.style())).collect())]
    })
}

/// The changes to rows in reading order, then all others.
pub(in crate::convert) fn comparison(diff: &Diff, steps: &mut Steps) -> Result<Report<'static>, Error> {
    let mut entries = Vec::new();
    let mut seen = hashbrown::HashSet::new();
    let tree = diff.tree();
    let folded = Fold::ALL.map(|fold| (fold, diff.folded(fold)));
    let places = tree.iter().flat_map(|row| &row.changes).chain(folded.iter().flat_map(|(_, places)| places));
    for &place in places.filter(|&&place| seen.insert(place)) {
        steps.step()?;
        let line = diff.line(&diff.changes[place]);
        let [old, new] = marked(&line.old.unwrap_or_default(), &line.new.unwrap_or_default());
        let cells = vec![text(&line.subject, Style::default()), text(&line.aspect, Style::default()), old, new];
        entries.push(ReportRow { cells, ..ReportRow::default() });
    }
    let count = if entries.is_empty() { "None".into() } else { entries.len().to_string() };
    let mut facts =
        vec![("Old", diff.old.name.clone()), ("New", diff.new.name.clone()), ("Exported", today()), ("Changes", count)];
    facts.push(("Changed rows", diff.changed_rows(&tree).to_string()));
    for (fold, places) in folded.iter().filter(|(_, places)| !places.is_empty()) {
        facts.push(("Also", diff.folded_line(*fold, places)));
    }
    facts.extend(diff.notes().into_iter().map(|note| ("Note", note)));
    let parts = table(&[("Where", 2.0), ("What", 2.0), ("Old", 5.0), ("New", 5.0)], entries);
    Ok(Report { title: "Comparison".into(), facts, parts, ..Report::default() })
}
