//! An answer belongs to the wording that it was given to. This finds the rows that read otherwise in the result.

use hashbrown::HashMap;

use super::{Partner, order};
use crate::exchange::changed::{self, Flag};
use crate::exchange::diff::attribute_of;
use crate::exchange::same::{self, Attachments};

use crate::exchange::{Change, Difference};
use crate::format::Draft;
use crate::model::{DefinitionId, Id, Ref};
use crate::view;

/// One part of a row that a partner read otherwise than it is now.
pub(super) struct Rewording {
    pub flag: Flag,
    pub current: String,
    /// It was the partner who changed the text, and that change is left out.
    pub is_partners_own: bool,
}

impl Rewording {
    pub fn sentence(&self) -> String {
        let attribute = view::attribute_title(&self.flag.attribute);
        let [earlier, current] = [&self.flag.earlier, &self.current].map(|text| view::shorten(text, 300));
        if self.is_partners_own {
            format!(
                "It answers the partner’s own wording, which is not taken: {attribute} “{earlier}”, and not “{current}”."
            )
        } else if earlier == current {
            format!("{attribute} has changed since it was sent, in a picture or far into the text.")
        } else {
            format!("{attribute} has changed since it was sent: it read “{earlier}”, and now reads “{current}”.")
        }
    }
}

/// What one partner read.
pub(super) struct Reader<'a> {
    partner: &'a Partner,
    base: Attachments<'a>,
    theirs: Attachments<'a>,
    /// The partner's changes of wording, by the base's row and attribute.
    rewritten: HashMap<(Id, DefinitionId), &'a Change>,
}

impl<'a> Reader<'a> {
    /// `changes` are those of the partner's that are of interest.
    pub fn new(partner: &'a Partner, changes: impl IntoIterator<Item = &'a Change>) -> Self {
        let mut rewritten = HashMap::new();
        for change in changes {
            if let (&Change::Modified { old, .. }, (was, Some(is))) = (change, partner.diff.values(change))
                && !partner.is_side_value(change)
                && !was.is_some_and(|was| same::is_flat_copy(was, is))
                && let Some(definition) = partner.diff.old_definition(change)
            {
                rewritten.insert((old, definition), change);
            }
        }
        Self {
            partner,
            base: Attachments::new(&partner.diff.old.draft),
            theirs: Attachments::new(&partner.diff.new.draft),
            rewritten,
        }
    }

    /// How the partner's `row` differs in `result`, which is the target or has been made from it.
    pub fn rewordings(&self, row: Id, result: &Draft) -> Vec<Rewording> {
        let partner = self.partner;
        let base = partner.diff.old.model();
        let model = &result.model;
        let mut found = Vec::new();
        let Some((old, there)) = partner.diff.matching.old_of(row).zip(partner.counterpart(row)) else { return found };
        if model.get(there).is_none() {
            return found;
        }
        let result = Attachments::new(result);
        for definition in partner.target().reading.possible(model.at(there)).parts() {
            // What was not sent was not answered.
            let Some(sent) = attribute_of(base.at(old), partner.backward(definition), model, &Ref::to(definition))
            else {
                continue;
            };
            let rewritten = self.rewritten.get(&(old, sent)).and_then(|change| partner.diff.values(change).1);
            let read = match rewritten {
                Some(value) => Some(self.theirs.holds(partner.model()[row].document, value)),
                None => base[old].value(sent).map(|value| self.base.holds(base[old].document, value)),
            };
            let current = model[there].value(definition).map(|value| result.holds(model[there].document, value));
            let differs = match (read, current) {
                (Some(read), Some(current)) => {
                    same::difference(read, current, |_, _| false).is_some_and(|it| it != Difference::Formatting)
                }
                (one, other) => one.or(other).is_some_and(|only| !view::is_blank(only.value)),
            };
            if differs {
                let text = |held: Option<same::Held>| {
                    held.map(|held| changed::wording(&held.side.draft.model, held.value)).unwrap_or_default()
                };
                let attribute = model[definition].name().to_owned();
                // Where the document itself stands in for the file that was sent, the reply has the older wording.
                let is_older = partner.onward.is_none() && order::may_be_overtaken(&partner.diff, old);
                found.push(Rewording {
                    flag: Flag::new(attribute, text(read), Some(partner.name().to_owned())),
                    current: text(current),
                    is_partners_own: rewritten.is_some() && !is_older,
                });
            }
        }
        found
    }
}
