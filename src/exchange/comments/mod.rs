//! Review comments. Each is an object of its own, so any document takes them and those of two reviewers never collide.

mod anchor;
mod lines;
pub(crate) mod progress;
mod quote;
mod suggestion;
#[cfg(test)]
mod tests;

use hashbrown::HashMap;

use super::own::{self, Attribute, Notes};
use crate::edit::structure::Deletion;
use crate::edit::{Acting, Edited, Rejected, Transaction, instant, now};
use crate::model::{Identifiable, Kind, Model, Object, ObjectId};
use crate::{access, xml};
use anchor::Anchor;

pub(crate) use lines::Line;
pub(crate) use quote::{Finder, Spot, Whereabouts, search, shown};
pub(crate) use suggestion::{accept, accepted_over, narrowed, replacements};

const KINDS: [&str; 3] = ["Comment", "Question", "Change request"];
const STATES: [&str; 2] = ["Open", "Resolved"];

const DECISIONS: [&str; 3] = ["Proposed", "Accepted", "Rejected"];

/// The first release wrote only the first six attributes, and passes over the others.
const FORMAT: Notes = Notes {
    stem: access::REVIEW_STEM,
    specification: "Review comments",
    row_type: "Review comment",
    attributes: &[
        Attribute { key: "text", name: "ReqIF.Text", kind: Kind::Xhtml, choices: &[], editable: true },
        Attribute { key: "author", name: "Author", kind: Kind::String, choices: &[], editable: false },
        Attribute { key: "time", name: "Time", kind: Kind::Date, choices: &[], editable: false },
        Attribute { key: "kind", name: "Kind", kind: Kind::Enumeration, choices: &KINDS, editable: false },
        Attribute { key: "state", name: "State", kind: Kind::Enumeration, choices: &STATES, editable: true },
        Attribute { key: "quote", name: "Quoted passage", kind: Kind::Xhtml, choices: &[], editable: false },
        Attribute { key: "attribute", name: "Quoted attribute", kind: Kind::String, choices: &[], editable: false },
        Attribute { key: "context", name: "Around the quote", kind: Kind::String, choices: &[], editable: false },
        Attribute { key: "occurrence", name: "Occurrence", kind: Kind::String, choices: &[], editable: false },
        Attribute { key: "suggestion", name: "Suggested wording", kind: Kind::Xhtml, choices: &[], editable: false },
        Attribute { key: "decision", name: "Decision", kind: Kind::Enumeration, choices: &DECISIONS, editable: true },
        Attribute { key: "decided-by", name: "Closed by", kind: Kind::String, choices: &[], editable: true },
    ],
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum CommentKind {
    #[default]
    Comment,
    Question,
    ChangeRequest,
}

impl CommentKind {
    pub const ALL: [Self; 3] = [Self::Comment, Self::Question, Self::ChangeRequest];

    pub fn label(self) -> &'static str {
        KINDS[self as usize]
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Comment {
    pub object: ObjectId,
    pub author: String,
    /// Whose reply it came with, if it was merged.
    pub partner: Option<String>,
    /// As the file spells it.
    pub time: String,
    pub kind: CommentKind,
    pub text: String,
    /// Empty where the comment is on the whole row.
    pub quote: String,
    /// `None` where the quote names no one place.
    pub anchor: Option<Anchor>,
    pub suggestion: Option<Suggestion>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Suggestion {
    /// For the place of the quote. Empty if that is to be deleted.
    pub wording: String,
    pub decision: Decision,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decision {
    Proposed,
    Accepted,
    Rejected,
}

impl Decision {
    pub fn label(self) -> &'static str {
        DECISIONS[self as usize]
    }
}

impl Comment {
    /// The author, with the partner whose reply it came with.
    pub fn signature(&self) -> String {
        match &self.partner {
            Some(partner) if *partner != self.author => format!("{} ({partner})", self.author),
            _ => self.author.clone(),
        }
    }

    pub fn is_accepted(&self) -> bool {
        self.suggestion.as_ref().is_some_and(|suggestion| suggestion.decision == Decision::Accepted)
    }
}

/// A comment on a row, and the replies to it, oldest first.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Thread {
    /// The object that it is on; `None` if that has been removed.
    pub subject: Option<ObjectId>,
    pub resolved: bool,
    /// Empty if that is not known.
    pub closed_by: String,
    pub comment: Comment,
    pub replies: Vec<Comment>,
}

/// All review comments of a model.
#[derive(Debug, Clone, Default)]
pub(crate) struct Comments {
    /// Oldest first.
    pub threads: Vec<Thread>,
    by_subject: HashMap<ObjectId, Vec<usize>>,
    by_comment: HashMap<ObjectId, usize>,
}

impl Comments {
    pub fn read(model: &Model) -> Self {
        let mut all: Vec<_> = FORMAT.all(model).map(|(object, about)| (read(object), about.map(Object::id))).collect();
        all.sort_by_cached_key(|(comment, _)| instant(&comment.time));
        let firsts = firsts(&all);
        let mut comments = Self::default();
        let mut replies = Vec::new();
        for (index, (comment, subject)) in all.into_iter().enumerate() {
            if firsts[index] != index {
                replies.push((firsts[index], comment));
                continue;
            }
            let place = comments.threads.len();
            comments.by_comment.insert(comment.object, place);
            if let Some(subject) = subject {
                comments.by_subject.entry(subject).or_default().push(place);
            }
            let object = model.at(comment.object);
            let closed_by = FORMAT.text(object, "decided-by");
            comments.threads.push(Thread {
                subject,
                resolved: is_resolved(object),
                closed_by,
                comment,
                replies: Vec::new(),
            });
        }
        let starts: Vec<usize> = (0..firsts.len()).filter(|&index| firsts[index] == index).collect();
        for (first, reply) in replies {
            let place = starts.partition_point(|&start| start < first);
            comments.by_comment.insert(reply.object, place);
            comments.threads[place].replies.push(reply);
        }
        comments
    }

    /// The thread that a comment or a reply is in.
    pub fn thread_of(&self, comment: ObjectId) -> Option<&Thread> {
        self.by_comment.get(&comment).map(|&place| &self.threads[place])
    }

    /// The threads on one object.
    pub fn on(&self, object: ObjectId) -> impl Iterator<Item = &Thread> {
        self.by_subject.get(&object).into_iter().flatten().map(|&place| &self.threads[place])
    }

    /// Everyone who wrote something, in alphabetical order.
    pub fn authors(&self) -> Vec<&str> {
        let all = self.threads.iter().flat_map(Thread::comments).map(|comment| &*comment.author);
        all.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

impl Thread {
    /// The comment, then its replies.
    pub fn comments(&self) -> impl Iterator<Item = &Comment> {
        std::iter::once(&self.comment).chain(&self.replies)
    }
}

/// Which threads to list. `None` lets all pass.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct ThreadFilter {
    pub author: Option<String>,
    pub kind: Option<CommentKind>,
    pub resolved: Option<bool>,
}

impl ThreadFilter {
    pub fn passes(&self, thread: &Thread) -> bool {
        self.author.as_ref().is_none_or(|author| thread.comments().any(|comment| comment.author == *author))
            && self.kind.is_none_or(|kind| thread.comment.kind == kind)
            && self.resolved.is_none_or(|resolved| thread.resolved == resolved)
    }
}

/// For each comment, the one that its thread starts with. Comments that answer each other in a circle start at one of them.
fn firsts(all: &[(Comment, Option<ObjectId>)]) -> Vec<usize> {
    let places: HashMap<ObjectId, usize> = all.iter().zip(0..).map(|((comment, _), at)| (comment.object, at)).collect();
    let mut firsts: Vec<Option<usize>> = vec![None; all.len()];
    for start in 0..all.len() {
        let mut path = Vec::new();
        let mut at = start;
        while firsts[at].is_none() {
            firsts[at] = Some(at);
            path.push(at);
            at = all[at].1.and_then(|about| places.get(&about).copied()).unwrap_or(at);
        }
        for step in path {
            firsts[step] = firsts[at];
        }
    }
    firsts.into_iter().flatten().collect()
}

fn read(object: Object) -> Comment {
    let [text, author, time, kind, quote, decision] =
        ["text", "author", "time", "kind", "quote", "decision"].map(|key| FORMAT.text(object, key));
    let kind = CommentKind::ALL.into_iter().find(|known| known.label() == kind).unwrap_or_default();
    let anchor = Anchor::read(["attribute", "context", "occurrence"].map(|key| FORMAT.text(object, key)));
    let suggestion = (!decision.is_empty()).then(|| {
        let decision = if decision == Decision::Accepted.label() {
            Decision::Accepted
        } else if is_resolved(object) {
            Decision::Rejected
        } else {
            Decision::Proposed
        };
        Suggestion { wording: FORMAT.text(object, "suggestion"), decision }
    });
    let partner = object.placements().find_map(|node| super::rounds::credited(&node).map(String::from));
    Comment { object: object.id(), partner, author, time, kind, text, quote, anchor, suggestion }
}

/// A comment for a list of changes: its heading, and its text below what it quotes.
pub(super) fn in_words(object: Object) -> (String, String) {
    let comment = read(object);
    let is_reply = own::about(*object).is_some_and(is_review);
    let state = if is_resolved(object) { " (resolved)" } else { "" };
    let state = if comment.suggestion.is_some() && state.is_empty() { ", to decide on under Review" } else { state };
    let heading = format!("{} by {}{state}", if is_reply { "Reply" } else { comment.kind_label() }, comment.author);
    let lines: Vec<_> = comment.lines(&Whereabouts::Row).iter().map(Line::plain).collect();
    (heading, lines.join("\n"))
}

fn is_resolved(comment: Object) -> bool {
    FORMAT.text(comment, "state") == STATES[1]
}

/// Whether an element is a review comment, or a node, relation, specification or type that only serves comments.
pub(crate) fn is_review<'m>(element: impl Into<Identifiable<'m>>) -> bool {
    FORMAT.holds(element.into())
}

/// What a reviewer writes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct NewComment<'a> {
    pub author: &'a str,
    pub kind: CommentKind,
    pub text: &'a str,
    /// Where it is empty, the words at `spot` are quoted. Its white space may differ from theirs.
    pub quote: &'a str,
    pub spot: Option<&'a Spot>,
    /// What is to stand in the place of the quote.
    pub wording: Option<&'a str>,
}

fn invalid<T>(sentence: impl Into<String>) -> Edited<T> {
    Err(Rejected::Invalid(sentence.into()))
}

/// Comments on an object, or replies to a comment, and returns the new comment's object.
pub(crate) fn add(edit: &mut Transaction, about: ObjectId, comment: NewComment) -> Edited<ObjectId> {
    let NewComment { author, mut kind, text, quote, spot, wording } = comment;
    if (text.trim().is_empty() && wording.is_none()) || author.trim().is_empty() {
        return invalid("A comment needs a text and its author’s name.");
    }
    let row = edit.model().at(about);
    let wording = wording.map(|wording| xml::allowed_text(wording).trim_end_matches('\n').to_owned());
    let mut quote = quote.trim().to_owned();
    let mut anchor = [const { String::new() }; 3];
    if let Some(spot) = spot {
        let shown = quote::shown(row, spot.definition);
        let mut characters = spot.characters.clone();
        if wording.as_deref() == Some("") {
            characters = suggestion::with_spare_space(&shown, characters);
        }
        let spot = Spot::new(spot.definition, &shown, characters);
        let is_as_typed = !quote.is_empty() && wording.as_deref() != Some("");
        quote = if is_as_typed { comment.quote.to_owned() } else { spot.words(row) };
        if let Some(wording) = &wording {
            if *wording == quote {
                return invalid("The suggested wording is the one that is there.");
            }
            // The owner must be able to accept it.
            suggestion::applied(row, &spot, &quote, wording)?;
            kind = CommentKind::ChangeRequest;
        }
        anchor = Anchor::new(edit.model()[spot.definition].name(), &shown, &spot.characters).stored();
    }
    if wording.is_some() && (spot.is_none() || is_review(row)) {
        return invalid("A suggestion needs the words of a row that it replaces.");
    }
    let decision = if wording.is_some() { Decision::Proposed.label() } else { "" };
    let wording = wording.unwrap_or_default();
    let [attribute, context, occurrence] = &anchor;
    let time = now();
    let texts = [text.trim_end(), author.trim(), &time, kind.label(), STATES[0], &quote];
    FORMAT.add(edit, about, &[&texts[..], &[attribute, context, occurrence, &wording, decision]].concat())
}

/// Closes a thread. A suggestion in it is rejected, unless it has been accepted.
pub(crate) fn resolve(edit: &mut Transaction, comment: ObjectId, by: &str) -> Edited {
    if is_resolved(edit.model().at(comment)) { Ok(()) } else { close(edit, comment, Decision::Rejected, by) }
}

pub(crate) fn reopen(edit: &mut Transaction, comment: ObjectId) -> Edited {
    if read(edit.model().at(comment)).is_accepted() {
        return invalid("This suggestion is in the text now. To take it back, suggest the earlier wording.");
    }
    record(edit, comment, STATES[0], Decision::Proposed, "")
}

fn close(edit: &mut Transaction, comment: ObjectId, decision: Decision, by: &str) -> Edited {
    record(edit, comment, STATES[1], decision, by.trim())
}

fn record(edit: &mut Transaction, comment: ObjectId, state: &str, decision: Decision, by: &str) -> Edited {
    set(edit, comment, "state", state)?;
    let suggestion = read(edit.model().at(comment)).suggestion;
    edit.acting(Acting::AsOwner, |edit| {
        if suggestion.is_some_and(|suggestion| suggestion.decision != Decision::Accepted) {
            set(edit, comment, "decision", decision.label())?;
        }
        // The comments of the first release have no attribute for it.
        let has_column = FORMAT.definition(edit.model().at(comment), "decided-by").is_some();
        if has_column { set(edit, comment, "decided-by", by) } else { Ok(()) }
    })
}

pub(crate) fn reword(edit: &mut Transaction, comment: ObjectId, text: &str) -> Edited {
    set(edit, comment, "text", text.trim_end())
}

fn set(edit: &mut Transaction, comment: ObjectId, key: &str, text: &str) -> Edited {
    let definition = FORMAT.definition(edit.model().at(comment), key);
    let definition = definition.ok_or_else(|| Rejected::Invalid(format!("This comment has no {key}.")))?;
    edit.set_texts(comment.into(), definition, &[text])
}

/// Deletes a comment with the replies to it.
pub(crate) fn remove(edit: &mut Transaction, comment: ObjectId) -> Edited {
    let model = edit.before();
    let mut doomed: Vec<_> = model.placements(comment).collect();
    if doomed.is_empty() {
        doomed.push(comment.into());
    }
    Deletion::of(model, &doomed).apply(edit)
}
