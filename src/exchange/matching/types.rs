//! Types, attributes, datatypes and choices under new identifiers.

use super::{Matcher, Side, Ties};
use crate::model::{Class, Element, Field, Id, Role, Section};
use crate::view::is_role_name;

/// A name as people would compare it.
fn name_of(element: &Element) -> Option<String> {
    element.long_name().map(|name| name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase())
}

/// What a type or a datatype is known by without its identifier.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    home: Id,
    class: Class,
    name: Option<String>,
    /// The names of its attributes or choices, sorted.
    attributes: Vec<Option<String>>,
}

impl Matcher<'_> {
    /// Those that their names leave no doubt about. The rows that use the others can tell more.
    pub(super) fn types_by_name(&mut self) {
        self.types_by_members();
        let free = self.free_in(Section::Types);
        self.pair_by(&free, Ties::LeaveOver, |matcher, side, id| {
            let element = &matcher.model(side)[id];
            Some((matcher.home(side, id)?, element.class, name_of(element)?))
        });
        self.pair_by(&free, Ties::LeaveOver, Self::name_and_attributes);
        self.attributes();
    }

    /// After rows and links.
    pub(super) fn remaining_types(&mut self) {
        if self.free_in(Section::Types).iter().all(|free| !free.is_empty()) {
            let sections = [Section::Objects, Section::Relations, Section::Specifications, Section::Groups];
            let users: Vec<Id> = sections.into_iter().flat_map(|section| self.old.model().all(section)).collect();
            self.types_by_users(&users);
            self.pair_by(&self.free_in(Section::Types), Ties::IfAsMany, Self::name_and_attributes);
            self.attributes();
        }
        self.datatypes();
    }

    fn name_and_attributes(&self, side: Side, id: Id) -> Option<Outline> {
        let model = self.model(side);
        let mut attributes: Vec<_> = model[id].children.iter().map(|&child| name_of(&model[child])).collect();
        attributes.sort();
        Some(Outline { home: self.home(side, id)?, class: model[id].class, name: name_of(&model[id]), attributes })
    }

    /// A type or a datatype that was made anew around members that kept their identifiers.
    fn types_by_members(&mut self) {
        let old = self.old.model();
        let mut votes = Vec::new();
        for holder in old.all(Section::Types).chain(old.all(Section::Datatypes)) {
            for &member in &old[holder].children {
                let other = self.matching.new_of(member).and_then(|member| self.new.model()[member].parent);
                votes.extend(other.map(|other| (holder, other)));
            }
        }
        self.pair_by_votes(votes);
    }

    /// What matched `users` of the old file have as their type is likely what their partners have.
    fn types_by_users(&mut self, users: &[Id]) {
        let mut votes = Vec::new();
        for &user in users {
            if let Some(partner) = self.matching.new_of(user)
                && let Some(old_type) = self.old.model()[user].target(Role::Type)
                && let Some(new_type) = self.new.model()[partner].target(Role::Type)
            {
                votes.push((old_type, new_type));
            }
        }
        self.pair_by_votes(votes);
    }

    fn attributes(&mut self) {
        for old_type in self.old.model().all(Section::Types) {
            let Some(new_type) = self.matching.new_of(old_type) else { continue };
            let free = self.free_children(old_type, new_type);
            self.pair_by(&free, Ties::InOrder, |matcher, side, id| {
                let element = &matcher.model(side)[id];
                Some((element.long_name()?, element.class))
            });
            self.pair_by(&free, Ties::LeaveOver, |matcher, side, id| name_of(&matcher.model(side)[id]));
            self.pair_by(&free, Ties::IfAsMany, |matcher, side, id| {
                let element = &matcher.model(side)[id];
                element.long_name().is_none().then_some(element.class)
            });
            // Each tool has its own name for the text: what was “Object Text” comes back as “ReqIF.Text”.
            self.pair_by(&free, Ties::LeaveOver, |matcher, side, id| {
                let definition = matcher.model(side).at(id).as_definition()?;
                let roles = matcher.version(side).reading.roles(definition.owner_type()?);
                is_role_name(definition.name()).then_some(roles.iter().position(|&role| role == Some(definition.id()))?)
            });
        }
    }

    fn datatypes(&mut self) {
        self.types_by_users(&self.old.model().all_definitions().map(Id::from).collect::<Vec<_>>());
        self.pair_by(&self.free_in(Section::Datatypes), Ties::IfAsMany, Self::name_and_attributes);
        for old_datatype in self.old.model().all(Section::Datatypes) {
            let Some(new_datatype) = self.matching.new_of(old_datatype) else { continue };
            let free = self.free_children(old_datatype, new_datatype);
            self.pair_by(&free, Ties::InOrder, |matcher, side, id| matcher.model(side)[id].long_name());
            self.pair_by(&free, Ties::LeaveOver, |matcher, side, id| name_of(&matcher.model(side)[id]));
            self.pair_by(&free, Ties::IfAsMany, |matcher, side, id| {
                let element = &matcher.model(side)[id];
                element.long_name().is_none().then(|| element.field(Field::Key).map(str::trim))
            });
        }
    }
}
