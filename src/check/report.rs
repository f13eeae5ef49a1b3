//! Problems, in groups and in sum.

use std::fmt;
use std::ops::Range;

use super::{Rule, Severity};
use crate::edit::repair::Repair;
use crate::model::Id;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Problem {
    pub rule: Rule,
    /// A sentence for the user.
    pub message: String,
    /// Of ReqIF 1.2.
    pub clause: &'static str,
    pub document: u32,
    /// In the document as it would be saved.
    pub line: usize,
    /// In the same text, in bytes.
    pub offset: usize,
    /// The name of the XML element there.
    pub tag: String,
    /// The nearest identifiable element.
    pub element: Option<Id>,
    /// The attribute, if the problem lies in a value.
    pub definition: Option<Id>,
    /// Whether the file was free of it when it was opened.
    pub is_new: bool,
    pub repair: Option<(Id, Repair)>,
}

#[derive(Debug, Default)]
pub(crate) struct Report {
    /// By group, and within one in the order of the file.
    pub problems: Vec<Problem>,
    /// Stretches of `problems` with one rule and one origin: the new ones first, and errors before warnings.
    pub groups: Vec<Range<usize>>,
    pub summary: Summary,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Summary {
    pub errors: usize,
    pub warnings: usize,
    /// How many of the errors and warnings came with the edits.
    pub new: usize,
    pub repairable: usize,
}

impl Report {
    pub(super) fn new(mut problems: Vec<Problem>) -> Self {
        let group = |problem: &Problem| (!problem.is_new, problem.rule);
        problems.sort_by_key(group);
        let mut groups: Vec<Range<usize>> = Vec::new();
        for members in problems.chunk_by(|a, b| group(a) == group(b)) {
            let start = groups.last().map_or(0, |last| last.end);
            groups.push(start..start + members.len());
        }
        let count = |counts: fn(&Problem) -> bool| problems.iter().filter(|problem| counts(problem)).count();
        let errors = count(|problem| problem.rule.severity() == Severity::Error);
        let summary = Summary {
            errors,
            warnings: problems.len() - errors,
            new: count(|problem| problem.is_new),
            repairable: count(|problem| problem.repair.is_some()),
        };
        Self { problems, groups, summary }
    }

    /// For [`crate::edit::repair::apply`].
    pub fn repairs(&self) -> Vec<(Id, Repair)> {
        self.problems.iter().filter_map(|problem| problem.repair).collect()
    }
}

/// Such as “No errors, 1 warning”, or “3 errors (1 new)”.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        match (self.errors, self.warnings) {
            (0, 0) => f.write_str("No problems"),
            (0, warnings) => write!(f, "No errors, {}", counted(warnings, "warning")),
            (errors, 0) => f.write_str(&counted(errors, "error")),
            (errors, warnings) => write!(f, "{}, {}", counted(errors, "error"), counted(warnings, "warning")),
        }?;
        if self.new > 0 { write!(f, " ({} new)", self.new) } else { Ok(()) }
    }
}
