//! Many values at once. A cell that refuses is passed over and counted.

use super::{Edited, Rejected, Transaction};
use crate::access::Place;
use crate::model::{Content, DefinitionId, Kind, Value};
use crate::richtext;

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Outcome {
    pub changed: usize,
    pub locked: usize,
    /// Why each of the values that did not fit was refused.
    pub unfit: Vec<Rejected>,
}

/// Gives each cell what `content` says. `Ok(None)` clears it.
pub(crate) fn set_all(
    edit: &mut Transaction,
    cells: impl IntoIterator<Item = (Place, DefinitionId, Edited<Option<Content>>)>,
) -> Outcome {
    let mut outcome = Outcome::default();
    for (place, definition, content) in cells {
        let old = edit.model()[place.owner].value(definition).cloned();
        // A cell that is locked counts as locked, whether or not the value would have fitted.
        let content = content.or_else(|unfit| edit.put_value(place, definition, old.clone()).and(Err(unfit)));
        match content.and_then(|content| edit.set_value(place, definition, content)) {
            Ok(()) => outcome.changed += usize::from(edit.model()[place.owner].value(definition) != old.as_ref()),
            Err(Rejected::Access(_)) => outcome.locked += 1,
            Err(unfit) => outcome.unfit.push(unfit),
        }
    }
    outcome
}

/// A text with every match replaced and its formatting kept; `None` if it is no text or has no match.
/// `expand` lets `$1` in the replacement stand for a group.
pub(crate) fn replaced(value: &Value, pattern: &regex::Regex, replacement: &str, expand: bool) -> Option<Content> {
    let matches = |text: &str| -> Vec<_> {
        let found = pattern.captures_iter(text).filter(|groups| !groups[0].is_empty());
        let replaced = |groups: regex::Captures| {
            let mut new = String::new();
            if expand {
                groups.expand(replacement, &mut new);
            } else {
                new.push_str(replacement);
            }
            Some((groups.get(0)?.range(), crate::xml::allowed_text(&new)))
        };
        found.filter_map(replaced).collect()
    };
    let text = match value.kind {
        Kind::String => Some(matches(value.text()))
            .filter(|found| !found.is_empty())
            .map(|found| crate::xml::splice(value.text(), found)),
        Kind::Xhtml => richtext::Buffer::load(value.text())
            .and_then(|mut buffer| buffer.replace_all(matches).then(|| buffer.markup())),
        _ => None,
    };
    text.map(|text| Content::Text(text.into()))
}
