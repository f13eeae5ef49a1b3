//! Checks one document as it would be saved, and ties what was found in its text to the model's elements.

use std::cell::LazyCell;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::constraints::Breach;
use super::scan::{self, Finding, Scanned};
use super::{Problem, Rule, quoted, syntax};
use crate::base::Progress;
use crate::edit::repair::Repair;
use crate::format::{Draft, Error, Unavailable};
use crate::model::{Class, Id, Span};
use crate::tags::class_name;

/// What one check learns that serves all documents.
pub(super) struct Shared<'a> {
    /// The objects and specifications of all documents, if there are several.
    pub ends: HashSet<(Class, &'a str)>,
    /// The attachments that are known to be there, by document and address.
    pub attachments: &'a mut HashSet<(u32, String)>,
}

/// The problems in the order of the text.
pub(super) fn check(
    draft: &Draft,
    document: u32,
    breaches: Vec<Breach>,
    shared: &mut Shared,
    progress: &Progress,
) -> Result<Vec<Problem>, Error> {
    let mut text = draft.saved_text(document)?;
    let mut kept = std::mem::take(&mut text.kept);
    kept.retain(|(range, _)| !range.is_empty());
    kept.sort_by_key(|(range, _)| range.start);
    let mut scanned = scan::scan(&text, progress)?;
    for (rule, message) in syntax::encoding(&text.parts[0].1, draft.is_utf8(document)) {
        scanned.report(scan::top(), rule, message);
    }
    for reference in std::mem::take(&mut scanned.loose) {
        if !(reference.global && shared.ends.contains(&(reference.to, &*reference.identifier))) {
            let (rule, message) = scanned.identifiers.fault(&reference.identifier, reference.to, reference.global);
            scanned.report(reference.site, rule, message);
        }
    }
    attachments(draft, document, &mut scanned, shared.attachments, progress)?;
    let findings = std::mem::take(&mut scanned.findings);
    let places = Places { draft, document, kept, scanned };
    let owners = LazyCell::new(|| places.owners());
    let found = findings.into_iter().map(|finding| {
        let owner = finding.site.owner.and_then(|start| owners.get(&start).copied());
        places.of_finding(finding, owner)
    });
    let mut placed: Vec<_> = found.chain(breaches.into_iter().map(|breach| places.of_breach(breach))).collect();
    placed.sort_by_key(|problem| problem.offset);
    let mut line = 1;
    let mut done = 0;
    for problem in &mut placed {
        line += text.line_ends(done..problem.offset);
        problem.line = line;
        done = problem.offset;
    }
    Ok(placed)
}

fn attachments(
    draft: &Draft,
    document: u32,
    scanned: &mut Scanned,
    present: &mut HashSet<(u32, String)>,
    progress: &Progress,
) -> Result<(), Error> {
    for (site, address) in std::mem::take(&mut scanned.attachments) {
        let key = (document, address.into_owned());
        if progress.is_cancelled() {
            return Err(Error::Cancelled);
        }
        if present.contains(&key) {
            continue;
        }
        match draft.attachment(document, &key.1) {
            // The standard allows an absolute address, and we fetch nothing to try it.
            Ok(_) | Err(Unavailable::Remote) => drop(present.insert(key)),
            Err(reason) => scanned.report(site, Rule::MissingAttachment, format!("{}: {reason}.", quoted(&key.1))),
        }
    }
    Ok(())
}

/// Where the model's elements stand in the text as it would be saved.
struct Places<'a> {
    draft: &'a Draft,
    document: u32,
    /// The stretches of the opened text that are kept, in its order, and where each starts now.
    kept: Vec<(Range<usize>, usize)>,
    scanned: Scanned<'a>,
}

impl Places<'_> {
    fn of_span(&self, span: Option<Span>) -> Option<usize> {
        let start = span?.range().start;
        let (range, now) = self.kept.get(self.kept.partition_point(|(range, _)| range.end <= start))?;
        Some(now + start.checked_sub(range.start)?)
    }

    fn of_element(&self, id: Id) -> Option<usize> {
        let element = &self.draft.model[id];
        self.of_span(element.span).or_else(|| self.scanned.identifiers.offset(&element.identifier))
    }

    /// The elements by where they start.
    fn owners(&self) -> HashMap<usize, Id> {
        let own = self.draft.model.iter().filter(|(_, element)| element.document == self.document);
        own.filter_map(|(id, _)| Some((self.of_element(id)?, id))).collect()
    }

    fn of_finding(&self, Finding { site, rule, message, repair }: Finding, owner: Option<Id>) -> Problem {
        let repair = repair.and_then(|repair| match repair {
            Repair::Order | Repair::Simplified | Repair::Declaration => {
                Some((self.draft.model.header(self.document), repair))
            }
            _ => Some((owner?, repair)),
        });
        let problem = self.problem(rule, message, site.clause, owner, site.value);
        Problem { offset: site.offset, tag: site.tag.to_owned(), repair, ..problem }
    }

    fn of_breach(&self, Breach { element: id, value, rule, clause, message }: Breach) -> Problem {
        let element = &self.draft.model[id];
        let problem = self.problem(rule, message, clause, Some(id), value);
        let value = value.map(|index| &element.values[index]);
        let offset = value.and_then(|value| self.of_span(value.span)).or_else(|| self.of_element(id));
        let tag = value.map_or_else(|| class_name(element.class), |value| crate::tags::value_name(value.kind));
        Problem { offset: offset.unwrap_or_default(), tag, ..problem }
    }

    fn problem(
        &self,
        rule: Rule,
        message: String,
        clause: &'static str,
        element: Option<Id>,
        value: Option<usize>,
    ) -> Problem {
        let definition =
            element.zip(value).and_then(|(id, index)| self.draft.model[id].values.get(index)?.definition_id());
        let document = self.document;
        let tag = String::new();
        Problem {
            rule,
            message,
            clause,
            document,
            line: 0,
            offset: 0,
            tag,
            element,
            definition: definition.map(Id::from),
            is_new: false,
            repair: None,
        }
    }
}
