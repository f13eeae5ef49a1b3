//! The customer's side of “an answer belongs to the wording that it was given to”: rewording a row flags the answers
//! that partners have given to it.

use std::sync::Arc;

use super::changed::{self, Flag};
use super::{is_content, rounds};
use crate::edit::{Edited, FollowUp, Transaction};
use crate::model::{DefinitionId, Model, Object, ObjectId};
use crate::view::{self, Nesting, Reading};

/// What is to follow each edit. `None` where no partner has columns of their own.
pub(crate) fn flagging_of_answers(model: &Model, reading: &Arc<Reading>) -> Option<FollowUp> {
    if rounds::partners(model).is_empty() {
        return None;
    }
    let parties = rounds::parties(model, reading);
    let reading = Arc::clone(reading);
    Some(FollowUp::new(move |edit| {
        let before = edit.before();
        let changed =
            edit.model().changed_since(before).filter(|&id| before.get(id).and(edit.model().get(id)).is_some());
        let rows: Vec<Object> =
            changed.filter_map(|id| before.at(id).as_object()).filter(|&row| is_content(row)).collect();
        for row in rows {
            let reworded = reworded_parts(&reading, row, edit.model().at(row.id()));
            for party in parties.iter().filter(|_| !reworded.is_empty()) {
                // An answer that comes with the new wording is an answer to that.
                let stands = party.answer.texts(row) == party.answer.texts(edit.model().at(row.id()));
                if let Some(partner) = &party.name
                    && stands
                    && rounds::has_answer(row, &party.answer)
                {
                    flag(edit, row, &reworded, partner)?;
                }
            }
        }
        Ok(())
    }))
}

fn wording(row: Object, part: DefinitionId) -> String {
    row.value(part).map(|value| changed::wording(row.model(), value)).unwrap_or_default()
}

/// Not a title that only repeats the text, before or now.
fn reworded_parts(reading: &Reading, before: Object, now: Object) -> Vec<DefinitionId> {
    let is_folded = |row: Object, part: DefinitionId| {
        row.value(part).is_some_and(|value| !view::is_blank(value))
            && !reading.main(row, Nesting::Leaf).parts().any(|shown| shown == part)
    };
    let mut parts = Vec::new();
    for part in reading.possible(before).parts().filter(|&part| before.value(part) != now.value(part)) {
        let is_copy =
            is_folded(now, part) && (is_folded(before, part) || reading.main(before, Nesting::Leaf).text != Some(part));
        if !is_copy && wording(before, part) != wording(now, part) {
            parts.push(part);
        }
    }
    parts
}

fn flag(edit: &mut Transaction, before: Object, reworded: &[DefinitionId], partner: &str) -> Edited {
    let row: ObjectId = before.id();
    let known = changed::on_row(before);
    for &part in reworded {
        let attribute = before.model()[part].name();
        let is_this = |flag: &Flag| flag.attribute == attribute && flag.partner.as_deref() == Some(partner);
        match known.iter().find(|flag| is_this(flag)) {
            None => changed::add(edit, row, &Flag::new(attribute.into(), wording(before, part), Some(partner.into())))?,
            // It reads again as it did when it was answered.
            Some(flag) if flag.earlier == wording(edit.model().at(row), part) => {
                edit.restoring(|edit| changed::clear_some(edit, [row], |_, flag| is_this(flag)))?
            }
            // An earlier flag stays, since it holds the wording that was answered.
            Some(_) => {}
        }
    }
    Ok(())
}
