//! What has become of a partner's choice in the target.

use super::Partner;
use crate::exchange::{own, same};
use crate::model::{DefinitionId, Id};

/// What has become, in the target, of a choice that the partner made.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Offered,
    /// It is this choice of the target's, which is called otherwise.
    Relabelled(Id),
    Removed,
    /// The partner has added it.
    New,
}

/// `definition` is the target's attribute that the choice is for.
pub(super) fn fate(partner: &Partner, literal: Id, definition: DefinitionId) -> Fate {
    let target = partner.target().model();
    let theirs = &partner.model()[literal];
    // An attribute of another kind takes the choice as its name.
    if target[definition].kind() != Some(crate::model::Kind::Enumeration) {
        return Fate::Offered;
    }
    let offered: Vec<Id> = target.at(definition).literals().map(Id::from).collect();
    if let Some(there) = partner.counterpart(literal).filter(|there| offered.contains(there)) {
        let is_named = theirs.long_name().is_some() && target[there].long_name().is_some();
        let is_same = same::same_words(&theirs.name().to_lowercase(), &target[there].name().to_lowercase());
        return if is_named && !is_same { Fate::Relabelled(there) } else { Fate::Offered };
    }
    if offered.iter().any(|&there| same::has_same_label(&target[there], theirs)) {
        return Fate::Offered;
    }
    let was_received = if partner.has_true_base() {
        partner.diff.matching.old_of(literal).is_some()
    } else {
        let mine = &partner.diff.new;
        let is_touched = mine.changed_at(literal).zip(mine.created()).is_some_and(|(changed, sent)| changed > sent);
        !own::is_ours(theirs) && !is_touched
    };
    if was_received { Fate::Removed } else { Fate::New }
}
