//! Joins two versions of one element, field by field and value by value.

use super::{Disputed, Side};
use crate::edit::instant;
use crate::edit::internal::{self, Deed};
use crate::exchange::reply::{self, AnswerColumns};
use crate::exchange::same::{self, Attachments};
use crate::model::{Element, Field, Id, Identifiable, Ref, Role, Value};
use crate::view;

pub(super) struct Versions<'a> {
    /// `None` where both have added it, as happens with the fixed identifiers of our own columns and lists.
    pub base: Option<&'a Element>,
    pub mine: Identifiable<'a>,
    pub theirs: Identifiable<'a>,
    pub attachments: &'a [Attachments<'a>; 2],
    pub columns: Option<&'a AnswerColumns>,
}

/// Whose version of one aspect counts. `None` for a conflict.
fn winner<T: PartialEq>(base: T, mine: T, theirs: T) -> Option<Side> {
    if theirs == base || theirs == mine { Some(Side::Mine) } else { (mine == base).then_some(Side::Theirs) }
}

/// Whether it differs in more than its time of change and what lies below it.
pub(super) fn is_edited(base: &Element, element: &Element) -> bool {
    let bare = |element: &Element| {
        let mut bare = Element { children: Vec::new(), ..element.clone() };
        bare.set_field(Field::LastChange, None);
        bare
    };
    bare(base) != bare(element)
}

/// Whether the members that both lists have are in another order.
pub(super) fn is_reordered(old: &[Id], new: &[Id]) -> bool {
    let [in_old, in_new] = [old, new].map(|list| list.iter().collect::<hashbrown::HashSet<_>>());
    !old.iter().filter(|id| in_new.contains(id)).eq(new.iter().filter(|id| in_old.contains(id)))
}

/// A careless file has several values for one attribute, so each goes with its count.
type Slot<'a> = (&'a Ref, usize);

fn slots(element: &Element) -> impl Iterator<Item = Slot<'_>> {
    element.values.iter().enumerate().map(|(at, value)| {
        (&value.definition, element.values[..at].iter().filter(|other| other.definition == value.definition).count())
    })
}

fn value_in<'a>(element: &'a Element, (definition, count): Slot) -> Option<&'a Value> {
    element.values.iter().filter(|value| value.definition == *definition).nth(count)
}

impl<'a> Versions<'a> {
    fn of(&self, side: Side) -> Identifiable<'a> {
        if side == Side::Mine { self.mine } else { self.theirs }
    }

    fn fields(&self) -> Vec<Field> {
        let all = self.mine.fields.iter().chain(&self.theirs.fields).map(|(field, _)| *field);
        let mut fields: Vec<_> = all.filter(|field| *field != Field::LastChange).collect();
        fields.sort();
        fields.dedup();
        fields
    }

    fn slots(&self) -> Vec<Slot<'a>> {
        let mut all: Vec<_> = slots(self.mine.element()).collect();
        all.extend(slots(self.theirs.element()).filter(|&slot| value_in(&self.mine, slot).is_none()));
        all
    }

    fn of_field(&self, field: Field) -> Option<Side> {
        winner(self.base.and_then(|base| base.field(field)), self.mine.field(field), self.theirs.field(field))
    }

    fn of_references(&self, role: Role) -> Option<Side> {
        let list = |element: &Element| element.refs(role).cloned().collect::<Vec<_>>();
        winner(self.base.map(list).unwrap_or_default(), list(&self.mine), list(&self.theirs))
    }

    fn of_place(&self) -> Option<Side> {
        winner(self.base.and_then(|base| base.parent), self.mine.element().parent, self.theirs.element().parent)
    }

    fn of_value(&self, slot: Slot) -> Option<Side> {
        let mine = value_in(&self.mine, slot);
        let theirs = value_in(&self.theirs, slot);
        let look_alike = || match mine.zip(theirs) {
            Some((mine, theirs)) => {
                let [own, other] = self.attachments;
                let document = self.mine.document;
                same::difference(own.holds(document, mine), other.holds(document, theirs), |a, b| a == b).is_none()
            }
            None => mine.or(theirs).is_none_or(view::is_blank),
        };
        winner(self.base.and_then(|base| value_in(base, slot)), mine, theirs)
            .or_else(|| look_alike().then_some(Side::Mine))
    }

    /// One of them gave the row another type, and the other changed its values, so no mixture would fit.
    fn is_retyped_under_edit(&self) -> bool {
        let Some(base) = self.base else { return false };
        let has_new_values = |element: &Element| element.values != base.values;
        self.mine.target(Role::Type) != self.theirs.target(Role::Type)
            && has_new_values(&self.mine)
            && has_new_values(&self.theirs)
    }

    fn name(&self, slot: Slot<'a>) -> &'a str {
        let side = if value_in(&self.mine, slot).is_some() { self.mine } else { self.theirs };
        side.model().name_of(slot.0)
    }

    fn is_signature(&self, slot: Slot<'a>) -> bool {
        Deed::ALL
            .iter()
            .flat_map(|deed| deed.columns())
            .any(|column| internal::attribute_name(column) == self.name(slot))
    }

    /// The values that follow the user's choice: those in conflict, and the rest of the answers that they are part of.
    fn contested(&self) -> Vec<Slot<'a>> {
        let mut slots = self.slots();
        slots.retain(|&slot| !self.is_signature(slot));
        if self.is_retyped_under_edit() {
            return slots;
        }
        let stem = |slot| reply::answer_stem(self.name(slot), self.columns);
        let stems: Vec<_> =
            slots.iter().filter(|&&slot| self.of_value(slot).is_none()).filter_map(|&slot| stem(slot)).collect();
        slots.retain(|&slot| self.of_value(slot).is_none() || stem(slot).is_some_and(|stem| stems.contains(&stem)));
        slots
    }

    pub fn disputed(&self) -> Vec<Disputed> {
        let mut parts = Vec::new();
        let mut add = |name: &str, text: &dyn Fn(Identifiable) -> String| {
            parts.push(Disputed {
                name: view::attribute_title(name),
                mine: text(self.mine),
                theirs: text(self.theirs),
            });
        };
        for slot in self.contested() {
            add(self.name(slot), &|side| {
                value_in(&side, slot)
                    .map(|value| view::display_text(side.model(), value).into_owned())
                    .unwrap_or_default()
            });
        }
        for field in self.fields().into_iter().filter(|&field| self.of_field(field).is_none()) {
            add(field.label(), &|side| side.field(field).unwrap_or_default().to_owned());
        }
        for role in Role::ALL.into_iter().filter(|&role| role != Role::Member) {
            if self.of_references(role).is_none() || (role == Role::Type && self.is_retyped_under_edit()) {
                let name = if role == Role::Type { "Type" } else { "Refers to" };
                add(name, &|side| side.refs(role).map(|to| side.model().name_of(to)).collect::<Vec<_>>().join(", "));
            }
        }
        if self.of_place().is_none() {
            add("Place", &|side| format!("Below {}", side.parent().map_or("", |parent| parent.content().name())));
        }
        if let Some(base) = self.base
            && self.mine.children != base.children
            && [self.mine, self.theirs].iter().all(|side| is_reordered(&base.children, &side.children))
            && is_reordered(&self.mine.children, &self.theirs.children)
        {
            add("Rows below it", &|_| "Put in another order".to_owned());
        }
        parts
    }

    pub fn colleague(&self) -> Option<String> {
        let object = self.theirs.as_object()?;
        Deed::ALL.iter().find_map(|deed| internal::text(object, deed.columns()[0])).map(String::from)
    }

    /// Its children are left to [`super::tree`].
    pub fn joined(&self, chosen: Side) -> Element {
        let mut element = self.mine.element().clone();
        element.parent = self.of(self.of_place().unwrap_or(chosen)).element().parent;
        if element.identifier.is_empty() {
            element.identifier = self.theirs.identifier.clone();
        }
        for field in self.fields() {
            element.set_field(field, self.of(self.of_field(field).unwrap_or(chosen)).field(field));
        }
        let times = [self.theirs, self.mine].map(|side| side.field(Field::LastChange));
        element.set_field(Field::LastChange, times.into_iter().flatten().max_by_key(|time| instant(time)));
        for role in Role::ALL {
            let side = if role == Role::Type && self.is_retyped_under_edit() { None } else { self.of_references(role) };
            let references = match side {
                None if role == Role::Member => self.all_members(),
                side => self.of(side.unwrap_or(chosen)).refs(role).cloned().collect(),
            };
            element.set_refs(role, references);
        }

        let contested = self.contested();
        element.values.clear();
        for slot in self.slots() {
            let side = if contested.contains(&slot) { chosen } else { self.of_value(slot).unwrap_or(chosen) };
            element.values.extend(value_in(self.of(side).element(), slot).cloned());
        }
        // The writer expects the values from the file in the file's order.
        element.values.sort_by_key(|value| value.span.map_or(usize::MAX, |span| span.range().start));
        element
    }

    /// The links of a group that either has added, without those that either has removed.
    fn all_members(&self) -> Vec<Ref> {
        let has = |element: &Element, member: &Ref| element.refs(Role::Member).any(|own| own == member);
        let mut members = Vec::new();
        for member in self.mine.refs(Role::Member).chain(self.theirs.refs(Role::Member)) {
            let is_new = !self.base.is_some_and(|base| has(base, member));
            if (is_new || (has(&self.mine, member) && has(&self.theirs, member))) && !members.contains(member) {
                members.push(member.clone());
            }
        }
        members
    }
}
