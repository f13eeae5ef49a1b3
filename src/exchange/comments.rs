//! Review comments. Each is an object of its own, so any document takes them and those of two reviewers never collide.

use hashbrown::HashMap;

use super::own::{self, Attribute, Notes};
use crate::edit::structure::Deletion;
use crate::edit::{Edited, Rejected, Transaction, instant, now};
use crate::model::{Identifiable, Kind, Model, Object, ObjectId};

const KINDS: [&str; 3] = ["Comment", "Question", "Change request"];
const STATES: [&str; 2] = ["Open", "Resolved"];

const FORMAT: Notes = Notes {
    stem: "reqdesk-review-v1-",
    specification: "Review comments",
    row_type: "Review comment",
    attributes: &[
        Attribute { key: "text", name: "ReqIF.Text", kind: Kind::Xhtml, choices: &[], editable: true },
        Attribute { key: "author", name: "Author", kind: Kind::String, choices: &[], editable: false },
        Attribute { key: "time", name: "Time", kind: Kind::Date, choices: &[], editable: false },
        Attribute { key: "kind", name: "Kind", kind: Kind::Enumeration, choices: &KINDS, editable: false },
        Attribute { key: "state", name: "State", kind: Kind::Enumeration, choices: &STATES, editable: true },
        Attribute { key: "quote", name: "Quoted passage", kind: Kind::Xhtml, choices: &[], editable: false },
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
    /// As the file spells it.
    pub time: String,
    pub kind: CommentKind,
    pub text: String,
    /// Empty where the comment is on the whole row.
    pub quote: String,
}

/// A comment on a row, and the replies to it, oldest first.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Thread {
    /// The object that it is on; `None` if that has been removed.
    pub subject: Option<ObjectId>,
    pub resolved: bool,
    pub comment: Comment,
    pub replies: Vec<Comment>,
}

/// All review comments of a model.
#[derive(Debug, Clone, Default)]
pub(crate) struct Comments {
    /// Oldest first.
    pub threads: Vec<Thread>,
    by_subject: HashMap<ObjectId, Vec<usize>>,
}

impl Comments {
    pub fn read(model: &Model) -> Self {
        let mut all: Vec<_> = FORMAT.all(model).map(|(object, about)| (read(object), about.map(Object::id))).collect();
        all.sort_by_cached_key(|(comment, _)| instant(&comment.time));
        let abouts: HashMap<ObjectId, Option<ObjectId>> =
            all.iter().map(|(comment, about)| (comment.object, *about)).collect();
        let answered = |id: &ObjectId| abouts.get(id).copied().flatten().filter(|about| abouts.contains_key(about));
        // Comments that answer each other in a circle have no first one, and each stands alone.
        let first = |id: ObjectId| {
            let last = std::iter::successors(Some(id), answered).take(abouts.len()).last();
            last.filter(|last| answered(last).is_none()).unwrap_or(id)
        };
        let (firsts, replies): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|(comment, _)| first(comment.object) == comment.object);
        let mut comments = Self::default();
        let mut places = HashMap::new();
        for (place, (comment, subject)) in firsts.into_iter().enumerate() {
            places.insert(comment.object, place);
            if let Some(subject) = subject {
                comments.by_subject.entry(subject).or_default().push(place);
            }
            let resolved = is_resolved(model.at(comment.object));
            comments.threads.push(Thread { subject, resolved, comment, replies: Vec::new() });
        }
        for (reply, _) in replies {
            if let Some(&place) = places.get(&first(reply.object)) {
                comments.threads[place].replies.push(reply);
            }
        }
        comments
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

fn read(object: Object) -> Comment {
    let [text, author, time, kind, quote] =
        ["text", "author", "time", "kind", "quote"].map(|key| FORMAT.text(object, key));
    let kind = CommentKind::ALL.into_iter().find(|known| known.label() == kind).unwrap_or_default();
    Comment { object: object.id(), author, time, kind, text, quote }
}

/// A comment for a list of changes: its heading, and its text below what it quotes.
pub(super) fn in_words(object: Object) -> (String, String) {
    let Comment { author, kind, text, quote, .. } = read(object);
    let is_reply = own::about(*object).is_some_and(is_review);
    let state = if is_resolved(object) { " (resolved)" } else { "" };
    let heading = format!("{} by {author}{state}", if is_reply { "Reply" } else { kind.label() });
    (heading, if quote.is_empty() { text } else { format!("“{quote}”\n{text}") })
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
    pub quote: &'a str,
}

/// Comments on an object, or replies to a comment, and returns the new comment's object.
pub(crate) fn add(edit: &mut Transaction, about: ObjectId, comment: NewComment) -> Edited<ObjectId> {
    let NewComment { author, kind, text, quote } = comment;
    if text.trim().is_empty() || author.trim().is_empty() {
        return Err(Rejected::Invalid("A comment needs a text and its author’s name.".into()));
    }
    FORMAT.add(edit, about, &[text.trim_end(), author.trim(), &now(), kind.label(), STATES[0], quote.trim()])
}

pub(crate) fn set_resolved(edit: &mut Transaction, comment: ObjectId, resolved: bool) -> Edited {
    set(edit, comment, "state", STATES[usize::from(resolved)])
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
