//! Setting many cells at once.

use super::Tab;
use crate::access::Place;
use crate::edit::Edited;
use crate::edit::bulk::{self, Outcome};
use crate::model::{Content, DefinitionId};
use crate::ui::document::dialogs::Question;
use crate::ui::document::shell::Shell;
use crate::view::counted;

type Assignment = (Place, DefinitionId, Edited<Option<Content>>);

impl Tab {
    /// Whether a value is the ID, heading or text of a row that the sender wrote. No stray key may change those.
    pub fn is_senders_wording(&self, place: Place, definition: DefinitionId) -> bool {
        let model = self.model();
        let part = self.reading().part_of(model.at(definition));
        let is_filled = model[place.owner].value(definition).is_some_and(|value| !crate::view::is_blank(value));
        part.is_some_and(|part| crate::view::Part::WORDING.contains(&part))
            && self.opened.get(place.owner).is_some()
            && !crate::access::is_recipients(model.at(place.owner))
            && (is_filled || !self.editor.owner)
    }

    /// Whether a value came with the file, and is no answer.
    pub fn is_senders_value(&self, place: Place, definition: DefinitionId) -> bool {
        let definition = self.model().at(definition);
        let as_opened = self.opened.get(place.owner).and_then(|owner| owner.value(definition.id()));
        let is_answer = crate::exchange::reply::is_answer_name(definition.name());
        !self.editor.owner
            && !is_answer
            && !definition.is_internal()
            && !crate::access::is_added_attribute(definition)
            && !crate::access::is_recipients(self.model().at(place.owner))
            && as_opened.is_some_and(|value| !crate::view::is_blank(value))
    }

    /// Like [`Self::assign`], for what one key does: it asks before it changes the sender's wording, or erases any
    /// other value of theirs.
    pub fn assign_by_key(&mut self, shell: &mut Shell, label: &'static str, cells: Vec<Assignment>) {
        let mut at_risk = Vec::new();
        for &(place, definition, ref content) in &cells {
            let is_erased = matches!(content, Ok(None)) && self.is_senders_value(place, definition);
            if (is_erased || self.is_senders_wording(place, definition)) && self.may_edit(place, definition).is_ok() {
                at_risk.push((place, definition));
            }
        }
        let Some(&(place, definition)) = at_risk.first() else { return self.assign(shell, label, cells) };
        let id = self.id;
        let mut text = format!("{label} would change “{}” of {}", self.title(definition), self.title(place.owner));
        if at_risk.len() > 1 {
            text += &format!(", and {}", counted(at_risk.len() - 1, "more cell"));
        }
        text.push('.');
        let question = Question::new("Change what the sender wrote?", text).cautious();
        shell
            .open(question.answer("Change it", move |workspace| {
                workspace.with(id, |tab, shell| tab.assign(shell, label, cells))
            }));
    }

    /// Sets many cells as one undo step, and says how it went.
    pub fn assign(&mut self, shell: &mut Shell, label: &str, cells: Vec<Assignment>) {
        let first_lock = cells.iter().find_map(|(place, definition, _)| self.may_edit(*place, *definition).err());
        let warns =
            cells.iter().any(|(place, id, _)| self.reading().has_second_copy(self.model().at(place.owner), *id));
        let single = cells.len() == 1;
        let Some(Outcome { changed, locked, unfit }) = self.edit(shell, label, |edit| Ok(bulk::set_all(edit, cells)))
        else {
            return;
        };
        let mut report = format!("{} changed.", counted(changed, "cell"));
        if locked > 0 {
            report.push_str(&format!(" {} skipped.", counted(locked, "locked cell")));
        }
        report.extend(
            unfit.first().map(|first| format!(" {} refused: {}", counted(unfit.len(), "value"), self.explain(first))),
        );
        if warns && changed > 0 {
            report.push_str(&format!(" {}", crate::view::SECOND_COPY));
        }
        match unfit.first().or(first_lock.as_ref()) {
            Some(rejected) if single => self.refuse(rejected),
            Some(_) => shell.warn(report),
            None => shell.notify(report),
        }
    }
}
