//! The last look at a reply: what was changed beside the answers, and the file that goes out.

use hashbrown::HashSet;

use super::merge::{Judge, Partner, Purpose};
use super::reply::AnswerColumns;
use super::{Aspect, Change, Diff, Error, Line, Version, changed, is_content, own};
use crate::access;
use crate::base::Progress;
use crate::edit::structure::Deletion;
use crate::edit::{Editor, Rejected, repair, types};
use crate::format::Draft;
use crate::model::{Class, Id, ObjectId, Ref, Role, Section};

/// A change to what the sender wrote.
pub(crate) struct Alteration {
    pub change: Change,
    pub line: Line,
    /// The marks of the file as it was received do not allow it.
    pub is_forbidden: bool,
}

pub(crate) struct Alterations {
    /// From the file as it was received to the user's.
    pub diff: Diff,
    pub all: Vec<Alteration>,
}

/// All that differs from the file as it was received, apart from answers and things of the recipient's own.
pub(crate) fn alterations(received: Version, mine: Version, progress: &Progress) -> Result<Alterations, Error> {
    let columns = AnswerColumns::of(mine.model(), &mine.reading).unwrap_or_default();
    let partner = Partner::new(Diff::new(received, mine, progress)?, None, Purpose::Merge)?;
    let judge = Judge::by_base(&partner);
    let diff = &partner.diff;
    let is_senders = |version: &Version, id: Id| {
        let element = version.model().at(id);
        is_content(element) && !access::is_recipients(element) && !own::is_ours(&element)
    };
    let mut alterations = Vec::new();
    for change in &diff.changes {
        let is_forbidden = judge.objection(change).is_some();
        let is_alteration = match *change {
            Change::Modified { old, aspect: Aspect::Value { .. }, .. } => {
                let was_filled = diff.values(change).0.is_some_and(|value| !crate::view::is_blank(value));
                let definition = diff.old_definition(change).map(|id| diff.old.model().at(id));
                let is_answer = definition.is_none_or(|it| columns.holds(it.name()) || access::is_added_attribute(it));
                let is_wording = definition.is_some_and(|it| diff.old.reading.part_of(it).is_some());
                is_senders(&diff.old, old) && (is_forbidden || (!is_answer && (was_filled || is_wording)))
            }
            // A link that is gone has left its group too.
            Change::Modified { old, new, aspect: Aspect::Refs(Role::Member) } => {
                let members = |version: &Version, group: Id| -> Vec<Id> {
                    version.model()[group].refs(Role::Member).filter_map(Ref::id).collect()
                };
                let remaining = members(&diff.old, old).into_iter().filter_map(|link| diff.matching.new_of(link));
                is_senders(&diff.old, old) && !remaining.eq(members(&diff.new, new))
            }
            Change::Modified { old, .. } | Change::Moved { old, .. } => is_senders(&diff.old, old),
            Change::Removed(old) => is_senders(&diff.old, old) && !goes_with_a_row(diff, old),
            Change::Added(new) => diff.new.model()[new].class == Class::Node && is_senders(&diff.new, new),
            Change::Attachment { .. } => false,
        };
        if is_alteration {
            alterations.push(Alteration { change: change.clone(), line: diff.line(change), is_forbidden });
        }
    }
    Ok(Alterations { diff: partner.diff, all: alterations })
}

/// Whether an element is gone only because its row is: an object with its node, a link with one of its ends.
fn goes_with_a_row(diff: &Diff, removed: Id) -> bool {
    let model = diff.old.model();
    let is_gone = |role| model[removed].target(role).is_some_and(|end| diff.matching.new_of(end).is_none());
    match model[removed].class {
        Class::Object => model.placements(removed).next().is_some(),
        Class::Relation => is_gone(Role::Source) || is_gone(Role::Target),
        _ => false,
    }
}

/// The rows of `mine` that differ from the file as it was received.
pub(crate) fn edited_rows(received: Version, mine: Version, progress: &Progress) -> Result<HashSet<ObjectId>, Error> {
    let diff = Diff::new(received, mine, progress)?;
    let mut rows = HashSet::new();
    for change in &diff.changes {
        if let Change::Added(id) | Change::Modified { new: id, .. } = *change {
            rows.extend(diff.new.model().at(id).as_object().filter(|&it| is_content(it)).map(|it| it.id()));
        }
    }
    Ok(rows)
}

/// A copy with the `repairs` made, and without what is only for its author: internal columns, and their own
/// flags *changed since your answer*.
pub(crate) fn for_sending(draft: &Draft, repairs: &[(Id, repair::Repair)]) -> Result<Draft, Rejected> {
    let mut editor = Editor::new(draft.outward());
    editor.owner = true;
    repair::apply(&mut editor, repairs)?;
    editor.edit("", |edit| {
        let model = edit.before();
        let flagged = changed::read(model);
        if flagged.values().flatten().any(|flag| flag.is_senders) {
            return changed::clear_some(edit, flagged.into_keys(), |_, flag| !flag.is_senders);
        }
        let flags = |section| {
            model.all(section).filter(|&id| changed::is_flag(model.at(id)) || changed::is_its_datatype(&model[id]))
        };
        Deletion::of(model, &flags(Section::Specifications).collect::<Vec<_>>()).apply(edit)?;
        for id in flags(Section::Objects).chain(flags(Section::Types)).chain(flags(Section::Datatypes)) {
            if edit.model().get(id).is_some() {
                types::remove(edit, id)?;
            }
        }
        Ok(())
    })?;
    Ok(editor.draft().clone())
}
