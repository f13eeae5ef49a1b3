//! Setting many cells at once.

use super::Tab;
use crate::access::Place;
use crate::edit::Edited;
use crate::edit::bulk::{self, Outcome};
use crate::model::{Content, DefinitionId};
use crate::ui::document::shell::Shell;
use crate::view::counted;

type Assignment = (Place, DefinitionId, Edited<Option<Content>>);

impl Tab {
    /// Sets many cells as one undo step, and says how it went.
    pub fn assign(&mut self, shell: &mut Shell, label: &str, cells: Vec<Assignment>) {
        let first_lock = cells.iter().find_map(|(place, definition, _)| self.may_edit(*place, *definition).err());
        let warns =
            cells.iter().any(|(place, id, _)| self.conventions().has_second_copy(self.model().at(place.owner), *id));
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
