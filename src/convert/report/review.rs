//! Review comments beside their rows, and the reports of a review and of a comparison.

use super::*;
use crate::convert::look::{MUTED, aside};
use crate::convert::{Error, Steps};
use crate::exchange::comments::{Comment, Thread};
use crate::exchange::{self, Diff, Fold, WordChange};
use crate::model::{Model, ObjectId};
use crate::richtext::Border;
use crate::view::{self, Reading, Scope, Sheet};

const NOTE: Colour = [0xff, 0xf8, 0xdc];
const NOTE_EDGE: Colour = [0xe0, 0xa8, 0x2e];
const REMOVED: [Colour; 2] = [[0xa5, 0x1d, 0x2d], [0xfd, 0xe7, 0xe9]];
const ADDED: [Colour; 2] = [[0x1a, 0x6b, 0x35], [0xe2, 0xf5, 0xe6]];

/// Who said it, and when.
fn byline(thread: &Thread, comment: &Comment) -> String {
    let is_first = comment.object == thread.comment.object;
    let kind = if is_first { comment.kind.label() } else { "Reply" };
    let state = if is_first && thread.resolved { " (resolved)" } else { "" };
    format!("{kind} by {}, {}{state}", comment.author, view::readable_date(&comment.time))
}

fn quote(comment: &Comment) -> String {
    if comment.quote.is_empty() { String::new() } else { format!("“{}”", comment.quote) }
}

/// A thread for a cell of a spreadsheet.
pub(in crate::convert) fn thread_text(thread: &Thread) -> String {
    let lines =
        thread.comments().flat_map(|comment| [byline(thread, comment) + ":", quote(comment), comment.text.clone()]);
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

fn conversation(thread: &Thread) -> Vec<Block> {
    let said = |(index, comment): (usize, &Comment)| {
        let quoted = text(&quote(comment), Style { italic: true, colour: Some(MUTED), ..Style::default() });
        let blocks = [text(&byline(thread, comment), aside()), quoted, text(&comment.text, Style::default())].concat();
        with_margin([if index == 0 { 0.0 } else { 5.0 }, 0.0, 0.0, 0.0], blocks)
    };
    thread.comments().enumerate().map(said).collect()
}

/// A thread, set off from the text that it is about.
pub(super) fn thread_note(thread: &Thread) -> Block {
    let margin = [6.0, 0.0, 2.0, 0.0];
    let padding = [3.0, 6.0, 3.0, 6.0];
    let mut frame = Frame { margin, padding, background: Some(NOTE), ..Frame::default() };
    frame.border[3] = Border { width: 2.0, colour: Some(NOTE_EDGE) };
    framed(frame, conversation(thread))
}

fn table(columns: &[(&str, f32)], entries: Vec<ReportRow>) -> Vec<Part> {
    let columns = shares(columns.iter().map(|&(title, width)| (title.to_owned(), width)).collect());
    vec![Part { title: None, columns, main: 1, entries }]
}

/// In the order of the rows that they are about.
pub(in crate::convert) fn review(
    model: &Model,
    reading: &Reading,
    threads: &[Thread],
    steps: &mut Steps,
) -> Result<Report, Error> {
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
        let chapter = place.and_then(|(sheet, row)| sheets[sheet].chapter(model, reading, row));
        let id = thread.subject.map(|object| reading.visible_id(model.at(object))).unwrap_or_default();
        let about =
            thread.subject.map_or("This row was removed.".into(), |object| reading.summary(model.at(object), 600));
        let cells = vec![
            [text(&id, Style::default()), text(&chapter.unwrap_or_default(), aside())].concat(),
            text(&about, Style::default()),
            conversation(thread),
            if thread.resolved { text("Resolved", Style::default()) } else { text("Open", bold()) },
        ];
        entries.push(ReportRow { cells, ..ReportRow::default() });
    }
    let open = threads.iter().filter(|thread| !thread.resolved).count();
    let facts = vec![
        ("Document", reading.title(model.at(model.header(0)))),
        ("Exported", today()),
        ("Comments", format!("{open} open, {} resolved", threads.len() - open)),
    ];
    let parts = table(&[("Row", 2.0), ("Requirement", 5.0), ("Comment", 5.0), ("State", 1.0)], entries);
    Ok(Report { title: "Review comments".into(), facts, parts, images: Images::default(), remarks: Vec::new() })
}

/// What was removed is struck out and what was added is underlined, so that colour is not the only sign.
fn marked(old: &str, new: &str) -> [Vec<Block>; 2] {
    let runs = exchange::words(old, new);
    [(WordChange::Removed, REMOVED), (WordChange::Added, ADDED)].map(|(own, [colour, background])| {
        let strike = own == WordChange::Removed;
        let underline = own == WordChange::Added;
        let style = Style { strike, underline, colour: Some(colour), background: Some(background), ..Style::default() };
        let shown = runs.iter().filter(|(change, _)| *change == own || *change == WordChange::Same);
        let inline = |(change, text): &(WordChange, String)| {
            Inline::Text(text.clone(), if *change == own { style.clone() } else { Style::default() })
        };
        vec![paragraph(shown.map(inline).collect())]
    })
}

/// The changes to rows in reading order, then all others.
pub(in crate::convert) fn comparison(diff: &Diff, steps: &mut Steps) -> Result<Report, Error> {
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
    Ok(Report { title: "Comparison".into(), facts, parts, images: Images::default(), remarks: Vec::new() })
}
