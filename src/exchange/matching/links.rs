//! Links and their groups under new identifiers.

use super::{Matcher, Side, Ties};
use crate::model::{Id, Ref, Role, Section};

/// What a link refers to, in terms that both files share.
#[derive(PartialEq, Eq, Hash)]
enum End<'a> {
    /// An identifier of the old file, or one that neither file has.
    Named(&'a str),
    /// Whatever it is, it has no partner in the other file.
    Unknown,
}

impl<'a> Matcher<'a> {
    /// Where the link's type is known, or is unknown in both files. Such links then tell which type is which.
    pub(super) fn links_by_ends(&mut self) {
        for section in [Section::Relations, Section::Groups] {
            self.pair_by(&self.free_in(section), Ties::InOrder, |matcher, side, id| {
                let link_type = matcher.model(side)[id].target(Role::Type).and_then(|it| matcher.in_old(side, it));
                Some((link_type, matcher.end(side, id, Role::Source)?, matcher.end(side, id, Role::Target)?))
            });
        }
    }

    /// A tool that renames everything renames the end that lies outside the file, too.
    pub(super) fn remaining_links(&mut self) {
        if self.matching.counts.identifiers_are_kept() {
            return;
        }
        self.pair_by(&self.free_in(Section::Relations), Ties::IfAsMany, |matcher, side, id| {
            let link = &matcher.model(side)[id];
            let inside =
                |role| if link.target(role).is_some() { matcher.end(side, id, role) } else { Some(End::Unknown) };
            let link_type = link.target(Role::Type).and_then(|it| matcher.in_old(side, it));
            Some((link_type, inside(Role::Source)?, inside(Role::Target)?))
        });
    }

    /// `None` for an end in the new file that the old one lacks.
    fn end(&self, side: Side, link: Id, role: Role) -> Option<End<'a>> {
        let old = self.old.model();
        Some(match self.model(side)[link].refs(role).next() {
            // A reply that leaves a row out may keep the link to it, which then leads outside.
            Some(Ref::To(id)) if side == Side::Old => End::Named(&old[*id].identifier),
            Some(Ref::To(id)) => End::Named(&old[self.matching.old_of(*id)?].identifier),
            Some(Ref::Dangling(identifier)) => End::Named(identifier),
            None => End::Unknown,
        })
    }
}
