//! What there is to say about a reply as a whole, above all the differences that a merge passes over.

use std::collections::BTreeSet;

use super::gather::stands_alone;
use super::{Claim, Merge, Partner, claim_of_reply};
use crate::access::listed;
use crate::exchange::transfer::Route;
use crate::exchange::{Aspect, Change, Diff, is_content};
use crate::model::{Class, Id, Ref, Role};
use crate::view::{self, counted};

pub(super) fn on_replies(merge: &Merge) -> Vec<String> {
    let mut notes = Vec::new();
    for (index, partner) in merge.partners.iter().enumerate() {
        let offers = || merge.items.iter().flat_map(|item| &item.offers).filter(|offer| offer.partner == index);
        let name = partner.name();
        let sent = &partner.diff.old.name;
        if offers().next().is_none() && !merge.confirmed.iter().any(|(_, confirming)| confirming == name) {
            notes.push(format!("{name} holds nothing new."));
        } else if offers().any(|offer| offer.change.is_to_rights()) {
            notes.push(format!(
                "{name} has other rights than {sent}. If the partner got a prepared file, merge with that as the file that was sent."
            ));
        }
        notes.extend(passed_over(partner));
    }
    notes
}

pub(super) fn passed_over(partner: &Partner) -> Vec<String> {
    let diff = &partner.diff;
    let name = partner.name();
    let base = diff.old.model();
    let mut notes = Vec::new();
    let mut lacking = [("row", 0), ("link", 0), ("attribute", 0), ("choice", 0), ("value", 0)];
    let mut others = 0;
    for change in &diff.changes {
        match *change {
            Change::Removed(old) if is_content(base.at(old)) => match base[old].class {
                Class::Object => lacking[0].1 += 1,
                Class::Relation => lacking[1].1 += 1,
                Class::Definition(_) => lacking[2].1 += 1,
                Class::Literal => lacking[3].1 += 1,
                _ => {}
            },
            Change::Modified { aspect: Aspect::Value { new: None, .. }, .. } => lacking[4].1 += 1,
            Change::Modified { aspect: Aspect::Kind, .. } => {
                let line = diff.line(change);
                let [was, is] = [line.old, line.new].map(|kind| kind.unwrap_or_default().to_lowercase());
                let note =
                    format!("{name} has {} as {is}. It stays {was}, and the values are converted.", line.subject);
                if !notes.contains(&note) {
                    notes.push(note);
                }
            }
            Change::Modified { old, new, aspect: Aspect::Refs(Role::Member) } => {
                others += usize::from(regroups_links(diff, old, new));
            }
            Change::Modified { .. }
                if !stands_alone(partner, change) || claim_of_reply(partner, change) == Claim::None =>
            {
                others += 1;
            }
            Change::Added(id) => notes.extend(on_added_attribute(partner, id).filter(|note| !notes.contains(note))),
            _ => {}
        }
    }
    let lacking: Vec<_> =
        lacking.iter().filter(|(_, count)| *count > 0).map(|(noun, count)| counted(*count, noun)).collect();
    if !lacking.is_empty() {
        notes.push(format!("{name} lacks {}. What a file leaves out is not removed unasked.", listed(&lacking)));
    }
    if others > 0 {
        let differences = counted(others, "difference");
        notes.push(format!(
            "{name} has {differences} that its tool made, such as in the header or the types. Compare shows them."
        ));
    }
    if diff.new.draft.package.declares_entities() {
        notes.push(format!(
            "{name} uses abbreviations of its own, such as “&name;”. They are taken as they are spelled."
        ));
    }
    notes
}

/// Whether a group gained or lost a link that both files have. Other members come and go with their links.
fn regroups_links(diff: &Diff, old: Id, new: Id) -> bool {
    let before = diff.old.model()[old].refs(Role::Member).filter_map(|link| diff.matching.new_of(link.id()?));
    let now = diff.new.model()[new].refs(Role::Member).filter_map(Ref::id);
    let now: BTreeSet<_> = now.filter(|&link| diff.matching.old_of(link).is_some()).collect();
    now != before.collect()
}

fn on_added_attribute(partner: &Partner, id: Id) -> Option<String> {
    let theirs = &partner.model()[id];
    if !matches!(theirs.class, Class::Definition(_)) || !view::is_role_name(theirs.name()) {
        return None;
    }
    let presented = partner.presented(id, partner.target().model(), partner.counterpart(theirs.parent?)?)?;
    Some(format!(
        "{} adds the attribute {}. It becomes the column {}, and does not stand in for the sender’s ID or text.",
        partner.name(),
        theirs.name(),
        view::attribute_title(presented.name())
    ))
}
