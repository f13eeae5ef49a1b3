//! Comparing two versions, merging replies, and carrying answers into a new revision.

use super::{Document, MergeError};
use crate::base::Progress;
use crate::exchange::merge::{self, Columns, Merge};
use crate::exchange::{self, Diff, Line, Update, Version};

pub use crate::exchange::merge::Verdict;
pub use crate::exchange::{ChangeKind, ElementKind};

/// What changed from one version to another.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// Empty if they say the same, however differently their tools wrote them.
    pub changes: Vec<Change>,
    /// What the user should know about the comparison as a whole, in sentences.
    pub notes: Vec<String>,
}

/// One difference between two versions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// What happened.
    pub kind: ChangeKind,
    /// What it happened to.
    pub element: ElementKind,
    /// That element's IDENTIFIER, or an attachment's address.
    pub identifier: String,
    /// For a value, the IDENTIFIER of its attribute.
    pub attribute: Option<String>,
    /// What people call the element, such as a row's ID.
    pub subject: String,
    /// What changed, in words: an attribute's title, or “Row added”.
    pub aspect: String,
    /// Plain text; `None` where the old version has nothing.
    pub old: Option<String>,
    /// Plain text; `None` where the new version has nothing.
    pub new: Option<String>,
}

/// Choices for [`Document::merge`] and [`Document::carry_over`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MergeOptions {
    /// Also take the changes that the sender's access rules forbid.
    pub accept_forbidden: bool,
    /// In a merge, put each partner's values into columns of their own, beside the shared ones.
    pub column_for_each: bool,
}

/// What a merge took and what it left out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MergeReport {
    /// One for each change of each partner.
    pub outcomes: Vec<Outcome>,
    /// What the user should know about the files as a whole, in sentences.
    pub notes: Vec<String>,
}

/// What came of one partner's change.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether it is in the result.
    pub verdict: Verdict,
    /// Why it is not simply taken, in a sentence.
    pub reason: Option<String>,
    /// Who made it.
    pub partner: String,
    /// Its `old` is what this document had.
    pub change: Change,
}

impl Document {
    /// What differs in `new`. Rows are found again even if another tool has given them new identifiers.
    ///
    /// ```
    /// let sent = reqdesk::Document::sample()?;
    /// let mut reply = reqdesk::Document::sample()?;
    /// reply.set("DCU-29", "Supplier Status", &["Agreed"])?;
    ///
    /// let changes = sent.compare(&reply)?.changes;
    /// assert_eq!(changes.len(), 1);
    /// assert_eq!((&*changes[0].subject, changes[0].new.as_deref()), ("DCU-29", Some("Agreed")));
    /// # Ok::<(), reqdesk::Error>(())
    /// ```
    pub fn compare(&self, new: &Document) -> Result<Comparison, MergeError> {
        let diff = Diff::new(self.version(), new.version(), &Progress::default()).map_err(MergeError::of)?;
        let changes = diff.changes.iter().map(|change| Change::of(diff.line(change))).collect();
        Ok(Comparison { changes, notes: diff.notes() })
    }

    /// Takes replies, each with its partner's name, into this document, which is the one that was sent.
    ///
    /// What is allowed and undisputed is taken, as one undo step. The report lists the rest.
    ///
    /// ```
    /// use reqdesk::{Document, MergeOptions, Verdict};
    ///
    /// let mut reply = Document::sample()?;
    /// reply.set("DCU-29", "Supplier Status", &["Agreed"])?;
    /// reply.edit_as_owner(true);
    /// reply.set("DCU-30", "ReqIF.Text", &["Something easier"])?;
    ///
    /// let mut sent = Document::sample()?;
    /// let report = sent.merge(&[("Supplier", &reply)], MergeOptions::default())?;
    /// let verdicts: Vec<_> = report.outcomes.iter().map(|outcome| outcome.verdict).collect();
    /// assert_eq!(verdicts, [Verdict::Taken, Verdict::Forbidden]);
    /// # Ok::<(), reqdesk::Error>(())
    /// ```
    pub fn merge(&mut self, replies: &[(&str, &Document)], options: MergeOptions) -> Result<MergeReport, MergeError> {
        let replies =
            replies.iter().map(|&(name, reply)| Version { name: name.to_owned(), ..reply.version() }).collect();
        let mut merge =
            Merge::of_replies(self.version(), None, replies, &Progress::default()).map_err(MergeError::of)?;
        if options.column_for_each {
            merge.set_columns(Columns::ForEachPartner);
        }
        if options.accept_forbidden {
            merge.accept_forbidden();
        }
        let report = self.apply(|edit| merge.apply(edit))?;
        Ok(MergeReport::of(&merge, &report))
    }

    /// Carries the answers, comments and additions in `mine` into this document, the sender's new revision.
    ///
    /// `base` is the revision that was received, before any edit. Without it, what the rights allow counts as mine.
    /// Each text that has changed since it was answered is listed as [`Verdict::Flagged`].
    pub fn carry_over(
        &mut self,
        mine: &Document,
        base: Option<&Document>,
        options: MergeOptions,
    ) -> Result<MergeReport, MergeError> {
        let update = Update::new(mine.version(), self.version(), base.map(Self::version), &Progress::default());
        let mut update = update.map_err(MergeError::of)?;
        if options.accept_forbidden {
            update.merge.accept_forbidden();
        }
        let applied = self.apply(|edit| update.apply(edit))?;
        let mut report = MergeReport::of(&update.merge, &applied);
        for line in update.flag_lines() {
            let reason = Some("This has changed since your answer.".to_owned());
            let partner = update.merge.target.name.clone();
            report.outcomes.push(Outcome { verdict: Verdict::Flagged, reason, partner, change: Change::of(line) });
        }
        Ok(report)
    }

    fn version(&self) -> exchange::Version {
        let draft = self.editor.draft().clone();
        Version { name: draft.package.document_name(0).to_owned(), draft, reading: self.reading.clone() }
    }
}

impl Change {
    fn of(line: Line) -> Self {
        let Line { change, element, identifier, subject, aspect, definition, old, new } = line;
        Self { kind: change, element, identifier, attribute: definition, subject, aspect, old, new }
    }
}

impl MergeReport {
    fn of(merge: &Merge, report: &merge::Report) -> Self {
        let mut outcomes = Vec::new();
        for ruling in &report.rulings {
            let item = &merge.items[ruling.item];
            for offer in &item.offers {
                let partner = merge.partners[offer.partner].name().to_owned();
                let change = Change::of(merge.line(item, offer));
                outcomes.push(Outcome { verdict: ruling.verdict, reason: ruling.reason.clone(), partner, change });
            }
        }
        Self { outcomes, notes: merge.notes.clone() }
    }
}
