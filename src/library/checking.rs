//! Whether other tools will import a document.

use super::{Document, EditError, Error, FileError};
use crate::base::Progress;
use crate::check::{self, Checker, Report};
use crate::edit::repair;

/// One fault, in the document as it would be saved.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// Whether it breaks the standard.
    pub severity: Severity,
    /// A name that never changes, such as `duplicate-identifier`. The manual's page on checking lists them.
    pub rule: &'static str,
    /// A sentence for the user.
    pub message: String,
    /// The file's name, or the path of the archive's entry.
    pub document: String,
    /// Counted from 1.
    pub line: usize,
    /// The clause of ReqIF 1.2.
    pub clause: &'static str,
    /// Of the nearest element that has one.
    pub identifier: Option<String>,
    /// Whether [`Document::repair`] mends it.
    pub is_repairable: bool,
}

/// How bad a [`Problem`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// It breaks the schema or the standard.
    Error,
    /// It is allowed, but some tool is known to stumble over it.
    Warning,
}

impl Document {
    /// Checks against the schema, the constraints of the standard, and what other tools are known to refuse.
    ///
    /// ```
    /// let problems = reqdesk::Document::sample()?.check()?;
    /// assert!(problems.iter().all(|problem| problem.severity != reqdesk::Severity::Error));
    /// # Ok::<(), reqdesk::Error>(())
    /// ```
    pub fn check(&self) -> Result<Vec<Problem>, FileError> {
        let mut problems = Vec::new();
        for problem in self.report()?.problems {
            let identifier = problem.element.map(|id| self.model().at(id).identifier()).filter(|name| !name.is_empty());
            problems.push(Problem {
                severity: match problem.rule.severity() {
                    check::Severity::Error => Severity::Error,
                    check::Severity::Warning => Severity::Warning,
                },
                rule: problem.rule.name(),
                message: problem.message,
                document: self.editor.draft().package.document_name(problem.document).to_owned(),
                line: problem.line,
                clause: problem.clause,
                identifier: identifier.map(String::from),
                is_repairable: problem.repair.is_some(),
            });
        }
        Ok(problems)
    }

    /// Makes the repairs that change neither wording nor identifiers nor rights, and says in sentences what was done.
    pub fn repair(&mut self) -> Result<Vec<String>, Error> {
        let repairs = self.report()?.repairs();
        let done = self.refreshed(|editor| repair::apply(editor, &repairs));
        Ok(done.map_err(|rejected| EditError::of(self.model(), &self.reading, rejected))?)
    }

    fn report(&self) -> Result<Report, FileError> {
        Checker::default().check(self.editor.draft(), &Progress::default()).map_err(FileError::of)
    }
}
