//! Review comments, which any document takes whatever its rights.

use super::{Document, Edit, EditError, ObjectId};
use crate::exchange::comments::{self, Comments, NewComment};

/// A review comment with the replies to it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Thread {
    /// What it is about; `None` if that has been removed.
    pub subject: Option<ObjectId>,
    /// The comment, then its replies, oldest first.
    pub comments: Vec<Comment>,
    /// Whether someone has closed it.
    pub is_resolved: bool,
}

/// What one person wrote.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comment {
    /// The object that holds it. A comment on that object is a reply.
    pub id: ObjectId,
    /// The name that its author gave.
    pub author: String,
    /// As the file spells it.
    pub time: String,
    /// What its author wants.
    pub kind: CommentKind,
    /// As plain text.
    pub text: String,
    /// The words that it is about; empty if it is about the whole object.
    pub quote: String,
}

/// What a comment's author wants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CommentKind {
    /// To be heard.
    Comment,
    /// An answer.
    Question,
    /// Another wording.
    ChangeRequest,
}

impl Document {
    /// All review comments, oldest first.
    pub fn threads(&self) -> Vec<Thread> {
        let mut threads = Vec::new();
        for thread in Comments::read(self.model()).threads {
            let comments = thread.comments().cloned().map(Comment::of).collect();
            threads.push(Thread { subject: thread.subject.map(ObjectId), comments, is_resolved: thread.resolved });
        }
        threads
    }
}

impl Edit<'_, '_> {
    /// Comments on an object, or replies to a comment. Returns the new comment's [id](Comment::id).
    pub fn comment(
        &mut self,
        about: ObjectId,
        author: &str,
        kind: CommentKind,
        text: &str,
    ) -> Result<ObjectId, EditError> {
        let kind = match kind {
            CommentKind::Comment => comments::CommentKind::Comment,
            CommentKind::Question => comments::CommentKind::Question,
            CommentKind::ChangeRequest => comments::CommentKind::ChangeRequest,
        };
        let comment = NewComment { author, kind, text, ..NewComment::default() };
        self.step(&[about.0.into()], |edit| comments::add(edit, about.0, comment).map(ObjectId))
    }

    /// Closes the thread that starts with this comment. A suggestion in it is rejected.
    pub fn resolve(&mut self, comment: ObjectId) -> Result<(), EditError> {
        self.step(&[comment.0.into()], |edit| comments::resolve(edit, comment.0, ""))
    }
}

impl Comment {
    fn of(comment: comments::Comment) -> Self {
        let comments::Comment { object, author, time, kind, text, quote, .. } = comment;
        let kind = match kind {
            comments::CommentKind::Comment => CommentKind::Comment,
            comments::CommentKind::Question => CommentKind::Question,
            comments::CommentKind::ChangeRequest => CommentKind::ChangeRequest,
        };
        Self { id: ObjectId(object), author, time, kind, text, quote }
    }
}
