//! Review comments in an export of rows. Word gets them in its margin, with tracked changes; HTML and PDF beside the row.

use std::ops::Range;

use super::review::thread_note;
use super::{ReportRow, paragraph};
use crate::convert::{Layout, Source};
use crate::exchange::comments::{self, Finder, Line, Spot, Thread, Whereabouts};
use crate::model::{DefinitionId, ObjectId};
use crate::richtext::{self, Area, Block, Cell, Colour, Inline, Length, Paragraph, ReviewMark, Style, Table};

const QUOTED: Colour = [0xff, 0xee, 0xa8];
/// Of a row's width.
const SHARE_OF_NOTES: f32 = 0.36;

/// A thread for Word's margin. [`ReviewMark`]s count these.
pub(in crate::convert) struct MarginThread {
    pub is_resolved: bool,
    pub comments: Vec<MarginComment>,
}

pub(in crate::convert) struct MarginComment {
    pub author: String,
    pub time: String,
    pub lines: Vec<String>,
}

pub(super) struct Margin<'a> {
    source: Source<'a>,
    is_for_word: bool,
    pub threads: Vec<MarginThread>,
    /// Those of the row that is being written.
    pending: Vec<Pending<'a>>,
}

struct Pending<'a> {
    thread: &'a Thread,
    whereabouts: Whereabouts,
    number: usize,
    /// Its words were marked in a value.
    is_placed: bool,
}

/// What happens to some of a value's [bare characters](richtext::Shown).
enum Change {
    Restyle(Range<usize>, Option<usize>),
    /// Before the character with this number.
    Insert(usize, ReviewMark, String),
}

impl<'a> Margin<'a> {
    pub fn new(source: Source<'a>, is_for_word: bool) -> Self {
        Self { source, is_for_word, threads: Vec::new(), pending: Vec::new() }
    }

    /// Whether a table of rows needs a column for the comments.
    pub fn has_column(&self) -> bool {
        !self.is_for_word && !self.source.comments.threads.is_empty()
    }

    pub fn start_row(&mut self, objects: impl Iterator<Item = ObjectId>) {
        let Source { draft, reading, comments, .. } = self.source;
        self.pending.clear();
        for object in objects {
            let mut finder = Finder::new(reading, draft.model.at(object));
            for thread in comments.on(object) {
                let number = self.threads.len() + self.pending.len();
                self.pending.push(Pending {
                    thread,
                    whereabouts: finder.find(&thread.comment),
                    number,
                    is_placed: false,
                });
            }
        }
    }

    pub fn has_marks(&self, object: ObjectId, definition: DefinitionId) -> bool {
        self.pending.iter().any(|pending| pending.spot_in(object, definition).is_some())
    }

    /// `blocks` are those of one value, as it is shown.
    pub fn mark(&mut self, object: ObjectId, definition: DefinitionId, blocks: &mut [Block]) {
        if !self.has_marks(object, definition) {
            return;
        }
        let text = comments::shown(self.source.draft.model.at(object), definition);
        let mut changes = Vec::new();
        let mut tracked: Vec<Spot> = Vec::new();
        for pending in &mut self.pending {
            let Some(spot) = pending.spot_in(object, definition).cloned() else { continue };
            let Pending { thread, number, .. } = *pending;
            let quoted = text.bare(&spot.characters);
            pending.is_placed = true;
            if !self.is_for_word {
                changes.extend((!thread.resolved).then_some(Change::Restyle(quoted, None)));
                continue;
            }
            changes.push(Change::Insert(quoted.start, ReviewMark::Start(number), String::new()));
            // Word tracks one change of a word. A second is only in its comment.
            let is_open = !thread.resolved && matches!(pending.whereabouts, Whereabouts::At(_));
            if let Some(suggestion) = &thread.comment.suggestion
                && is_open
                && !tracked.iter().any(|other| other.overlaps(&spot))
            {
                for (range, added) in comments::replacements(&text, &spot, &thread.comment.quote, &suggestion.wording) {
                    let range = text.bare(&range);
                    changes.extend((!added.is_empty()).then_some(Change::Insert(
                        range.end,
                        ReviewMark::Added(number),
                        added,
                    )));
                    changes.push(Change::Restyle(range, Some(number)));
                }
                tracked.push(spot);
            }
            changes.push(Change::Insert(quoted.end, ReviewMark::End(number), String::new()));
        }
        let mut start = 0;
        richtext::each_paragraph(blocks, &mut |paragraph| start = change(paragraph, start, &changes) + 1);
    }

    /// Adds the comments to a row that is otherwise complete, and has its text in the cell `main`.
    pub fn finish_row(&mut self, main: usize, entry: &mut ReportRow) {
        let pending = std::mem::take(&mut self.pending);
        if self.is_for_word {
            for pending in pending {
                if !pending.is_placed {
                    put_on_row(main, entry, pending.number);
                }
                self.threads.push(pending.for_word());
            }
            return;
        }
        let notes: Vec<Block> = pending.iter().map(|it| thread_note(it.thread, &it.whereabouts)).collect();
        if self.source.options.layout == Layout::Table {
            entry.cells.extend(self.has_column().then_some(notes));
        } else if !notes.is_empty() {
            let body = std::mem::take(&mut entry.cells[main]);
            entry.cells[main] = vec![side_by_side(body, notes)];
        }
    }
}

impl Pending<'_> {
    fn spot_in(&self, object: ObjectId, definition: DefinitionId) -> Option<&Spot> {
        let is_here = !self.is_placed && self.thread.subject == Some(object);
        self.whereabouts.spot().filter(|spot| is_here && spot.definition == definition)
    }

    fn for_word(&self) -> MarginThread {
        let mut comments = Vec::new();
        for comment in self.thread.comments() {
            let is_first = comments.is_empty();
            let mut lines = comment.lines(if is_first { &self.whereabouts } else { &Whereabouts::Row });
            lines.retain(|line| !(is_first && self.is_placed && matches!(line, Line::Quote(_))));
            let mut lines: Vec<String> = lines.iter().map(Line::plain).collect();
            if is_first && (self.thread.resolved || comment.kind_label() != "Comment") {
                lines.push(format!("({}: {})", comment.kind_label(), self.thread.state()));
            }
            comments.push(MarginComment { author: comment.author.clone(), time: comment.time.clone(), lines });
        }
        MarginThread { is_resolved: self.thread.resolved, comments }
    }
}

fn marked(text: &str, mark: ReviewMark, like: &Style) -> Inline {
    let Style { bold, italic, monospace, scale, .. } = *like;
    Inline::Text(text.to_owned(), Style { bold, italic, monospace, scale, review: Some(mark), ..Style::default() })
}

/// `start` is the number of the paragraph's first character. Returns that of the line end after it.
fn change(paragraph: &mut Paragraph, start: usize, changes: &[Change]) -> usize {
    let mut inlines = Vec::new();
    let mut at = start;
    let mut last_style = Style::default();
    let insert = |inlines: &mut Vec<Inline>, at: usize, like: &Style| {
        for change in changes {
            if let Change::Insert(place, mark, text) = change
                && *place == at
            {
                inlines.push(marked(text, *mark, like));
            }
        }
    };
    for inline in std::mem::take(&mut paragraph.inlines) {
        let Inline::Text(text, own) = &inline else {
            insert(&mut inlines, at, &last_style);
            inlines.push(inline);
            at += 1;
            continue;
        };
        for character in text.chars() {
            insert(&mut inlines, at, if at == start { own } else { &last_style });
            let mut style = own.clone();
            for change in changes {
                match change {
                    Change::Restyle(range, Some(number)) if range.contains(&at) => {
                        style.review = Some(ReviewMark::Removed(*number));
                    }
                    Change::Restyle(range, None) if range.contains(&at) => style.background = Some(QUOTED),
                    _ => {}
                }
            }
            match inlines.last_mut() {
                Some(Inline::Text(run, same)) if *same == style => run.push(character),
                _ => inlines.push(Inline::Text(character.into(), style)),
            }
            last_style.clone_from(own);
            at += 1;
        }
    }
    insert(&mut inlines, at, &last_style);
    paragraph.inlines = inlines;
    at
}

/// Around the row's heading, or else its label.
fn put_on_row(main: usize, entry: &mut ReportRow, number: usize) {
    let [start, end] =
        [ReviewMark::Start(number), ReviewMark::End(number)].map(|mark| marked("", mark, &Style::default()));
    let inlines = match (&mut entry.heading, entry.cells[0].first_mut()) {
        (Some(heading), _) => {
            if heading.reviewed.is_empty() {
                heading.reviewed.push(Inline::Text(heading.text.clone(), Style::default()));
            }
            &mut heading.reviewed
        }
        (None, Some(Block::Paragraph(label))) => &mut label.inlines,
        _ => return entry.cells[main].insert(0, paragraph(vec![start, end])),
    };
    inlines.insert(0, start);
    inlines.push(end);
}

fn side_by_side(body: Vec<Block>, notes: Vec<Block>) -> Block {
    let mut table = Table { rows: 1, for_layout: true, ..Table::default() };
    table.frame.width = Some(Length::Part(1.0));
    for (column, (blocks, share)) in [(body, 1.0 - SHARE_OF_NOTES), (notes, SHARE_OF_NOTES)].into_iter().enumerate() {
        table.columns.push(Some(Length::Part(share)));
        table.cells.push(Cell { place: Area { rows: 0..1, columns: column..column + 1 }, blocks, ..Cell::default() });
    }
    Block::Table(table)
}
