//! Earlier answers to the same or a similar text, from files that the user names.

mod index;
mod library;
mod taking;
mod text;

use hashbrown::HashMap;

use super::reply::Answering;
use super::same::Attachments;
use crate::access::RowPlace;
use crate::base::Progress;
use crate::format::Draft;
use crate::model::ObjectId;
use crate::view::Tone;

pub(crate) use library::{Earlier, Library, Shelves};
pub(crate) use taking::{status_here, take, take_identical};
use text::RowText;

/// One earlier answer to a row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Suggestion {
    /// For [`Library::earlier`].
    pub earlier: u32,
    /// The texts are equal after case and white space are folded. Only then is the score 1.
    pub is_identical: bool,
    pub score: f32,
    /// How many more rows have the same text and the same answer.
    pub repeats: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Suggestions {
    /// In reading order, each with its best first.
    pub rows: Vec<(RowPlace, Vec<Suggestion>)>,
    by_object: HashMap<ObjectId, usize>,
}

/// Which rows get suggestions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum For {
    Unanswered,
    /// Undo and a second thought then need no new search.
    All,
}

impl Suggestions {
    /// `None` if cancelled.
    pub fn find(
        library: &Library,
        draft: &Draft,
        answering: &Answering,
        rows: For,
        progress: &Progress,
    ) -> Option<Self> {
        let mut answers = answering.all(&draft.model);
        answers.retain(|answer| rows == For::All || answer.tone == Tone::Pending);
        let search = |run: &[super::reply::Answer]| {
            let attachments = Attachments::new(draft);
            let mut scratch = index::Scratch::default();
            let mut found = Vec::new();
            for answer in run {
                let text = RowText::of(&attachments, &answering.reading, answer.place, &[]);
                found.push((answer.place, library.suggest(&text, &mut scratch)));
            }
            found
        };
        let mut suggestions = Self::default();
        let mut done = 0;
        crate::base::in_runs(&answers, search, |found| {
            done += found.len();
            suggestions.rows.extend(found.into_iter().filter(|(_, list)| !list.is_empty()));
            progress.report(done, answers.len())
        });
        suggestions.by_object = suggestions.rows.iter().zip(0..).map(|((place, _), at)| (place.owner, at)).collect();
        (done == answers.len()).then_some(suggestions)
    }

    pub fn of(&self, object: ObjectId) -> &[Suggestion] {
        self.by_object.get(&object).map_or(&[], |&at| &self.rows[at].1)
    }
}

/// A row's text as it is compared with [`Earlier::text`].
pub(crate) fn text_of(draft: &Draft, answering: &Answering, place: RowPlace) -> String {
    RowText::of(&Attachments::new(draft), &answering.reading, place, &[]).words
}

/// Whether the answers to the identical text are not all the same.
pub(crate) fn disagree(suggestions: &[Suggestion]) -> bool {
    suggestions.iter().filter(|suggestion| suggestion.is_identical).count() > 1
}
