//! An answer belongs to the wording that it was given to. A further round says where that has changed.

use hashbrown::{HashMap, HashSet};

use super::Prepared;
use crate::access::{self, Request};
use crate::base::Progress;
use crate::edit::{Edited, Editor, now, types};
use crate::exchange::changed::{self, Flag};
use crate::exchange::reply::AnswerColumns;
use crate::exchange::{Aspect, Change, Diff, Difference, Error, Version, is_content, rounds};
use crate::model::{Field, ObjectId};
use crate::view;

/// What has changed in the answered rows of a prepared file.
pub(crate) struct Reworded {
    flags: Vec<(ObjectId, Flag)>,
    /// The rows' titles, for a sentence.
    rows: String,
}

impl Prepared {
    /// `answered` is the file that the partner's answers were given to. What changed before that, and has not been
    /// confirmed, is flagged in the `source`.
    pub fn reworded(
        &self,
        source: &Version,
        partner: Option<&str>,
        answered: Option<Version>,
        progress: &Progress,
    ) -> Result<Option<Reworded>, Error> {
        let open = changed::read(source.model());
        if answered.is_none() && open.is_empty() {
            return Ok(None);
        }
        let now = Version::corrected("the new file", self.draft.clone(), source.reading.corrections());
        let Some(columns) = AnswerColumns::of(now.model(), &now.reading) else { return Ok(None) };
        let answered_rows: Vec<_> = now.model().objects().filter(|&row| rounds::has_answer(row, &columns)).collect();
        let mut flags = Vec::new();
        if let Some(answered) = answered.filter(|_| !answered_rows.is_empty()) {
            let diff = Diff::new(answered, now.clone(), progress)?;
            flags.extend(diff.changes.iter().filter_map(|change| flag(&diff, &columns, change)));
        }
        let flagged: HashSet<_> = flags.iter().map(|(row, flag)| (*row, flag.attribute.clone())).collect();
        let open: HashMap<_, _> =
            open.iter().map(|(&row, flags)| (source.model().at(row).identifier(), flags)).collect();
        for row in answered_rows {
            for flag in open.get(row.identifier()).copied().into_iter().flatten() {
                let is_theirs = flag.partner.is_some() && flag.partner.as_deref() == partner;
                let is_sent = row.definitions().any(|definition| definition.name() == flag.attribute);
                if is_theirs && is_sent && !flagged.contains(&(row.id(), flag.attribute.clone())) {
                    flags.push((row.id(), Flag::from_sender(flag.attribute.clone(), flag.earlier.clone())));
                }
            }
        }
        flags.sort_by_key(|&(row, _)| row);
        changed::drop_those_on_copies(&mut flags, &now);
        let mut rows: Vec<_> = flags.iter().map(|&(row, _)| now.title(row)).collect();
        rows.dedup();
        Ok((!flags.is_empty()).then(|| Reworded { flags, rows: view::first_of(rows) }))
    }

    /// The partner sees these rows as *Changed since your answer*. Returns a sentence that says so.
    pub fn flag(&mut self, reworded: &Reworded) -> Edited<String> {
        let mut editor = Editor::new(self.draft.clone());
        editor.owner = true;
        editor.edit("", |edit| {
            for (row, flag) in &reworded.flags {
                changed::add(edit, *row, flag)?;
            }
            // What is later than the file would look like the partner's work.
            types::set_header(edit, 0, Field::CreationTime, Some(&now()))
        })?;
        self.draft = editor.draft().clone();
        Ok(format!("Flagged as changed since the partner’s answer: {}.", reworded.rows))
    }

    /// For a file that is to go without flags.
    pub fn remark_on(&mut self, reworded: &Reworded) {
        self.remarks.push(format!(
            "The wording of {} has changed since the last round, and the partner’s answer stands beside the new one. The file does not flag that, so tell them.",
            reworded.rows
        ));
    }
}

fn flag(diff: &Diff, columns: &AnswerColumns, change: &Change) -> Option<(ObjectId, Flag)> {
    let Change::Modified { old, new, aspect: Aspect::Value { difference, .. } } = *change else { return None };
    let earlier = diff.old.model();
    let row = diff.new.model().at(new).as_object()?;
    if difference == Difference::Formatting || !is_content(row) || !rounds::has_answer(row, columns) {
        return None;
    }
    // An attribute that only one of the files has was not answered, or is left out now.
    let definition = earlier.at(diff.old_definition(change)?);
    let name = diff.new.model()[diff.matching.new_of(definition.id())?].name();
    // What the partner could edit may differ by their own doing.
    let was_theirs = access::check(earlier, Request::Value(old.into(), definition.id())).is_ok();
    if !changed::is_answered_to(name, Some(columns)) || (was_theirs && !diff.old.reading.is_main(definition)) {
        return None;
    }
    let wording = diff.values(change).0.map(|value| changed::wording(earlier, value)).unwrap_or_default();
    Some((row.id(), Flag::from_sender(name.to_owned(), wording)))
}
