//! The IDs of new rows.

use super::{Reading, text_of};
use crate::edit::Transaction;
use crate::model::{Id, Object};

/// An ID that ends in a number, such as `REQ-007`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Numbered {
    number: u64,
    prefix: String,
    digits: usize,
}

impl Reading {
    /// Gives new rows, and those below them, the next free IDs. That is the owner's to do: a recipient's would clash
    /// with the sender's.
    pub fn give_ids(&self, edit: &mut Transaction, tops: &[Id]) {
        let model = edit.model().clone();
        let Some(specification) = tops.first().and_then(|&top| model.specification_of(top)) else { return };
        if !edit.is_owner() {
            return;
        }
        let objects_below = |top: Id| model.subtree(top).filter_map(|node| model.at(node).object());
        let highest = objects_below(specification).filter_map(|object| self.numbered(object)).max();
        let Numbered { prefix, digits, .. } =
            highest.unwrap_or(Numbered { number: 0, prefix: "REQ-".into(), digits: 1 });
        // Another specification may use the same prefix.
        let all = model.objects().filter_map(|object| self.numbered(object));
        let mut last = all.filter(|id| id.prefix == prefix).map(|id| id.number).max().unwrap_or(0);
        for object in tops.iter().flat_map(|&top| objects_below(top)) {
            last = last.saturating_add(1);
            if let Some(definition) = self.id_definition(object) {
                // An ID that does not fit its datatype is left for the user to give.
                let _ = edit.set_texts(object.into(), definition, &[&format!("{prefix}{last:0digits$}")]);
            }
        }
    }

    fn numbered(&self, object: Object) -> Option<Numbered> {
        let text = text_of(object, self.id_definition(object)?);
        let prefix = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let figures = &text[prefix.len()..];
        Some(Numbered { number: figures.parse().ok()?, prefix: prefix.to_owned(), digits: figures.len() })
    }
}
