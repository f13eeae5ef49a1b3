//! The answered rows of earlier files. It keeps their words, so that each file can be closed once it is read.

use std::sync::Arc;

use hashbrown::HashMap;

use super::Suggestion;
use super::index::{self, Builder, Index, Scratch};
use super::text::{RowText, folded};
use crate::base::Progress;
use crate::exchange::reply::{Answer, Answering};
use crate::exchange::same::{self, Attachments};
use crate::exchange::{Version, changed};
use crate::model::Kind;
use crate::view::{self, Tone};

/// How many similar texts are shown for a row.
const MOST_SIMILAR: usize = 3;
/// Only an identical text has the score 1.
const BEST_SIMILAR: f32 = 0.99;

/// One answered row.
#[derive(Debug)]
pub(crate) struct Earlier {
    /// The name of its file.
    pub file: Arc<str>,
    pub identifier: Box<str>,
    /// The ID that people see.
    pub id: Box<str>,
    pub text: Arc<str>,
    /// Empty where the comment is all of the answer.
    pub status: Box<str>,
    pub tone: Tone,
    pub comment: Box<str>,
    pub(super) rich_comment: Option<Box<RichComment>>,
}

#[derive(Debug)]
pub(super) struct RichComment {
    pub markup: String,
    /// By the address that the markup has for them.
    pub files: HashMap<String, Arc<[u8]>>,
}

/// A library that is being filled.
#[derive(Default)]
pub(crate) struct Shelves {
    earlier: Vec<Earlier>,
    /// For each text, its different answers, each with how often it is repeated.
    answers: Vec<Vec<(u32, u32)>>,
    texts: HashMap<u128, u32>,
    /// By a hash of text and answer, the place among that text's answers.
    known: HashMap<u128, u32>,
    index: Builder,
}

pub(crate) struct Library {
    earlier: Vec<Earlier>,
    answers: Vec<Vec<(u32, u32)>>,
    texts: HashMap<u128, u32>,
    index: Index,
}

impl Shelves {
    /// Returns how many answers the file has.
    pub fn add(&mut self, version: &Version, progress: &Progress) -> usize {
        let model = version.model();
        let answering = Answering::of_supplier(model, Arc::new(version.reading.clone()), false);
        let mut answers = answering.all(model);
        answers.retain(|answer| answer.tone != Tone::Pending);
        let flags = changed::read(model);
        let file: Arc<str> = version.name.as_str().into();
        let read = |run: &[Answer]| {
            let attachments = Attachments::new(&version.draft);
            let mut rows = Vec::new();
            for answer in run {
                let flags = flags.get(&answer.place.owner).map_or(&[][..], Vec::as_slice);
                let text = RowText::of(&attachments, &version.reading, answer.place, flags);
                if !text.words.is_empty() {
                    let earlier = Earlier::new(version, &answering, answer, Arc::clone(&file), &text.words);
                    rows.push((earlier, text.key, index::terms(&text.words)));
                }
            }
            rows
        };
        crate::base::in_runs(&answers, read, |rows| {
            for (earlier, key, terms) in rows {
                self.shelve(earlier, key, &terms);
            }
            !progress.is_cancelled()
        });
        answers.len()
    }

    fn shelve(&mut self, earlier: Earlier, key: u128, terms: &[u32]) {
        let text = *self.texts.entry(key).or_insert(self.answers.len() as u32) as usize;
        if text == self.answers.len() {
            self.answers.push(Vec::with_capacity(1));
            self.index.add(terms);
        }
        let answers = &mut self.answers[text];
        let place = *self.known.entry(key ^ earlier.answer_key()).or_insert(answers.len() as u32);
        match answers.get_mut(place as usize) {
            Some((_, repeats)) => *repeats += 1,
            None => {
                answers.push((self.earlier.len() as u32, 0));
                self.earlier.push(earlier);
            }
        }
    }

    pub fn finish(self) -> Library {
        Library { earlier: self.earlier, answers: self.answers, texts: self.texts, index: self.index.finish() }
    }
}

impl Earlier {
    fn new(version: &Version, answering: &Answering, answer: &Answer, file: Arc<str>, text: &str) -> Self {
        let object = version.model().at(answer.place.owner);
        let comment = answering.columns.comment_definition(object).and_then(|definition| object.value(definition));
        let comment = comment.filter(|value| !view::is_blank(value));
        let words = comment.map(|value| view::value_text(version.model(), value)).unwrap_or_default();
        let rich = comment
            .filter(|value| value.kind == Kind::Xhtml && !crate::richtext::Appearance::of(value.text()).is_flat());
        let rich_comment = rich.map(|value| {
            let mut files = HashMap::new();
            for (_, address) in same::addresses(value.text()) {
                if let Ok(bytes) = version.draft.attachment(object.document, &address) {
                    files.insert(address, bytes);
                }
            }
            Box::new(RichComment { markup: value.text().to_owned(), files })
        });
        Self {
            file,
            identifier: object.identifier().into(),
            id: version.reading.visible_id(object).into(),
            text: text.into(),
            status: answer.status.as_str().into(),
            tone: answer.tone,
            comment: words.into(),
            rich_comment,
        }
    }

    /// Such as “REQ-7 in door.reqifz”.
    pub fn source(&self) -> String {
        if self.id.is_empty() { self.file.to_string() } else { format!("{} in {}", self.id, self.file) }
    }

    /// Equal for answers that say the same.
    fn answer_key(&self) -> u128 {
        let comment = match &self.rich_comment {
            Some(rich) => crate::richtext::wording(&rich.markup),
            None => self.comment.to_string(),
        };
        let answer = format!("{}\n{}", view::words(&self.status), folded(&comment));
        xxhash_rust::xxh3::xxh3_128(answer.as_bytes())
    }
}

impl Library {
    pub fn earlier(&self, suggestion: &Suggestion) -> &Earlier {
        &self.earlier[suggestion.earlier as usize]
    }

    /// Every answer to the identical text, and then those to the most similar ones.
    pub(super) fn suggest(&self, text: &RowText, scratch: &mut Scratch) -> Vec<Suggestion> {
        let identical = self.texts.get(&text.key).copied();
        let mut texts = self.index.search(&index::terms(&text.words), scratch);
        texts.retain(|(found, _)| Some(*found) != identical);
        texts.truncate(MOST_SIMILAR - usize::from(identical.is_some()));
        let mut suggestions = Vec::new();
        for (found, score) in identical.map(|found| (found, 1.0)).into_iter().chain(texts) {
            let is_identical = Some(found) == identical;
            let score = if is_identical { score } else { score.min(BEST_SIMILAR) };
            for &(earlier, repeats) in &self.answers[found as usize] {
                suggestions.push(Suggestion { earlier, is_identical, score, repeats });
            }
        }
        suggestions
    }
}
