//! Will this file import? The schema, the constraints of clause 10, and what other tools are known to refuse.
//!
//! What is checked is the text that a save would write, so a fault that the model does not hold is found too.
//! `docs/checking.md` lists the rules.

mod constraints;
mod document;
mod grammar;
mod identifiers;
mod portable;
mod report;
mod rule;
mod scan;
mod syntax;
#[cfg(test)]
mod tests;

pub(crate) use report::{Problem, Report};
pub(crate) use rule::{Rule, Severity};

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use crate::base::Progress;
use crate::format::{Draft, Error};
use crate::model::{Id, Section};
use crate::xml::strict::quoted;

/// Checks the drafts of one opened file, and remembers what need not be found twice.
#[derive(Debug, Default)]
pub(crate) struct Checker {
    /// How many problems of each kind the file came with.
    opened: Option<HashMap<Likeness, usize>>,
    attachments: HashSet<(u32, String)>,
}

/// What a problem keeps through edits. Its line moves, and its sentence holds names that may change.
type Likeness = (Rule, u32, Option<Id>, Option<Id>);

fn likeness(problem: &Problem) -> Likeness {
    (problem.rule, problem.document, problem.element, problem.definition)
}

fn counted(problems: &[Problem]) -> HashMap<Likeness, usize> {
    let mut counts = HashMap::new();
    for problem in problems {
        *counts.entry(likeness(problem)).or_default() += 1;
    }
    counts
}

impl Checker {
    pub fn check(&mut self, draft: &Draft, progress: &Progress) -> Result<Report, Error> {
        let draft = &draft.outward();
        let mut problems = self.problems(draft, progress)?;
        let opened = &draft.package.model;
        if draft.model.changed_since(opened).next().is_none() {
            self.opened = Some(counted(&problems));
        } else if !problems.is_empty() {
            if self.opened.is_none() {
                let unedited = Draft { model: opened.clone(), package: Arc::clone(&draft.package), ..draft.clone() };
                self.opened = Some(counted(&self.problems(&unedited, progress)?));
            }
            let mut left = self.opened.clone().unwrap_or_default();
            for problem in &mut problems {
                let old = left.get_mut(&likeness(problem)).filter(|left| **left > 0);
                problem.is_new = old.map(|left| *left -= 1).is_none();
            }
        }
        Ok(Report::new(problems))
    }

    fn problems(&mut self, draft: &Draft, progress: &Progress) -> Result<Vec<Problem>, Error> {
        let model = &draft.model;
        let mut shared = document::Shared { ends: HashSet::new(), attachments: &mut self.attachments };
        if model.documents().len() > 1 {
            let ends = model.all(Section::Objects).chain(model.all(Section::Specifications));
            shared.ends.extend(ends.map(|id| (model[id].class, &*model[id].identifier)));
        }
        let mut problems = Vec::new();
        for (number, breaches) in model.documents().zip(constraints::breaches(model)) {
            problems.extend(document::check(draft, number, breaches, &mut shared, progress)?);
        }
        Ok(problems)
    }
}
