//! Puts what the sender wrote back, one edit at a time, from the file as it was received.

use hashbrown::HashMap;

use super::transfer::{Identifiers, Route, Transfer};
use super::{Aspect, Change, Diff};
use crate::edit::structure::Deletion;
use crate::edit::{Edited, Transaction};
use crate::model::{Class, Element, Id, Identifiable, Model, Ref, Role, Section};
use crate::view;

/// From the file as it was received into the user's.
struct WayBack<'a>(&'a Diff);

impl Route for WayBack<'_> {
    fn counterpart(&self, id: Id) -> Option<Id> {
        self.0.matching.new_of(id)
    }

    fn may_bring(&self, _: Id) -> bool {
        true
    }

    fn is_verbatim(&self) -> bool {
        true
    }
}

/// `diff` leads from the file as it was received to the one that is edited, and `changes` are some of its own.
/// May return a remark.
pub(crate) fn take_back<'a>(
    edit: &mut Transaction,
    diff: &Diff,
    changes: impl IntoIterator<Item = &'a Change>,
) -> Edited<Option<String>> {
    let received = diff.old.model();
    let route = WayBack(diff);
    let identifiers = Identifiers::default();
    let mut restorer = Restorer::new(edit.before(), diff, Transfer::new(&diff.old, &route, &identifiers));
    let mut added = Vec::new();
    edit.restoring(|edit| {
        for change in changes {
            match *change {
                Change::Added(new) => added.push(new),
                Change::Removed(old) => restorer.with_all_below(edit, received.at(old))?,
                Change::Moved { old, .. } => {
                    if let Some(parent) = received.at(old).parent() {
                        restorer.restore(edit, parent)?;
                    }
                    restorer.transfer.relocate(edit, old)?;
                }
                Change::Modified { old, aspect, .. } => {
                    if let Aspect::Refs(role) = aspect {
                        for target in received[old].refs(role).filter_map(Ref::id) {
                            restorer.restore(edit, received.at(target))?;
                        }
                    }
                    let filled_in = diff.values(change).1.and_then(|value| value.definition_id());
                    restorer.transfer.modify(edit, old, reversed(aspect), filled_in)?;
                }
                Change::Attachment { .. } => {}
            }
        }
        if added.is_empty() { Ok(()) } else { Deletion::of(&edit.model().clone(), &added).apply(edit) }
    })?;
    Ok(restorer.remark())
}

fn reversed(aspect: Aspect) -> Aspect {
    match aspect {
        Aspect::Value { old, new, difference } => Aspect::Value { old: new, new: old, difference },
        other => other,
    }
}

/// Brings back what was deleted.
struct Restorer<'a> {
    diff: &'a Diff,
    transfer: Transfer<'a>,
    /// What was deleted since the file was opened is still at hand, with the user's answers.
    deleted: HashMap<&'a str, Id>,
    /// The objects that had to come from the file as it was received.
    copied: Vec<Id>,
}

impl<'a> Restorer<'a> {
    fn new(mine: &'a Model, diff: &'a Diff, transfer: Transfer<'a>) -> Self {
        let mut deleted = HashMap::new();
        for id in (0..mine.len()).map(|index| mine.id_at(index)).filter(|&id| mine.get(id).is_none()) {
            deleted.entry(&*mine[id].identifier).or_insert(id);
        }
        Self { diff, transfer, deleted, copied: Vec::new() }
    }

    /// And with the links that went when those rows did.
    fn with_all_below(&mut self, edit: &mut Transaction, top: Identifiable) -> Edited {
        let mut rows = Vec::new();
        for part in top.subtree() {
            rows.extend(part.object().filter(|object| self.transfer.find(edit, object.id()).is_none()));
            self.restore(edit, part)?;
        }
        for row in rows {
            for link in row.relations(Role::Source).chain(row.relations(Role::Target)) {
                let is_there = |role| link.target(role).is_none_or(|end| self.transfer.find(edit, end).is_some());
                if is_there(Role::Source) && is_there(Role::Target) {
                    self.restore(edit, *link)?;
                }
            }
        }
        Ok(())
    }

    /// With what it stands in and what it refers to.
    fn restore(&mut self, edit: &mut Transaction, element: Identifiable) -> Edited {
        if self.transfer.find(edit, element.id()).is_some() {
            return Ok(());
        }
        let model = element.model();
        // The ends of a link come back as rows, and not as objects in no specification.
        let ends = [Role::Source, Role::Target].into_iter().filter_map(|role| element.target(role));
        let needed: Vec<Id> = ends
            .filter(|&end| self.transfer.find(edit, end).is_none())
            .flat_map(|end| model.placements(end).chain([end]))
            .chain(element.target(Role::Object))
            .chain(element.parent.filter(|&parent| !matches!(model[parent].class, Class::Section(_))))
            .collect();
        for id in needed {
            self.restore(edit, model.at(id))?;
        }
        let is_whole = |mine: &Element| {
            mine.class == element.class && mine.targets().all(|target| edit.model().get(target).is_some())
        };
        match self.deleted.remove(element.identifier()).filter(|&id| is_whole(&edit.model()[id])).zip(element.parent) {
            Some((id, parent)) => {
                let parent = match model[parent].class {
                    Class::Section(section) => edit.model().section(edit.model()[id].document, section),
                    _ => self.transfer.bring(edit, parent)?,
                };
                edit.revive(id, parent)?;
                self.transfer.equate(element.id(), id);
                if element.class == Class::Node {
                    self.transfer.relocate(edit, element.id())?;
                }
            }
            None => {
                self.transfer.bring(edit, element.id())?;
                self.copied.extend(element.as_object().map(Id::from));
            }
        }
        if element.class == Class::Relation { self.regroup(edit, element) } else { Ok(()) }
    }

    /// A link that went has left its groups.
    fn regroup(&mut self, edit: &mut Transaction, link: Identifiable) -> Edited {
        let received = link.model();
        for group in received.all(Section::Groups) {
            let Some(place) = received[group].refs(Role::Member).position(|it| it.id() == Some(link.id())) else {
                continue;
            };
            let Some((group, link)) = self.transfer.find(edit, group).zip(self.transfer.find(edit, link.id())) else {
                continue;
            };
            let mut members: Vec<_> = edit.model()[group].refs(Role::Member).cloned().collect();
            if !members.contains(&Ref::To(link)) {
                members.insert(place.min(members.len()), Ref::To(link));
                edit.set_refs(group, Role::Member, members)?;
            }
        }
        Ok(())
    }

    /// What went when a deletion was saved is in neither file.
    fn remark(&self) -> Option<String> {
        if self.copied.is_empty() {
            return None;
        }
        let Diff { old: received, new: mine, .. } = self.diff;
        let titles = |rows: &[Id]| view::first_of(rows.iter().map(|&id| received.title(id)).collect());
        let mut remark = format!(
            "Back as it was received: {}. An answer or a comment of yours went with the deletion, so give it again.",
            titles(&self.copied)
        );
        let mut without_extension = self.copied.clone();
        without_extension.retain(|&id| {
            let identifier = &received.model()[id].identifier;
            received.draft.package.has_extension_on(identifier) && !mine.draft.package.has_extension_on(identifier)
        });
        if !without_extension.is_empty() {
            remark += &format!(
                "\n\nThe sender’s tool had data of its own about {}, which cannot be put back. That tool may take such a row for a new one, so tell the sender.",
                titles(&without_extension)
            );
        }
        Some(remark)
    }
}
