//! What the sender allows, editing as owner, and setting a recipient's rights.

mod banner;
mod dialogs;

use egui::Ui;

use crate::access;
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::dialogs::Question;
use crate::ui::document::feature::{Area, Feature, Slot};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;

static OWNER: Command = Command::tab("Edit as owner", toggle_owner)
    .checked(|workspace| workspace.tab().is_some_and(|tab| tab.editor.owner));
static RIGHTS: Command = Command::tab("Set the recipient’s rights…", dialogs::open)
    .when(|tab| tab.editor.owner && tab.place().is_some_and(|place| place.node.is_some()));
static PREVIEW: Command = Command::tab("Preview as recipient", |tab, _| {
    tab.editor.owner = tab.previewing;
    tab.previewing = !tab.previewing;
})
.when(|tab| tab.editor.owner || tab.previewing)
.checked(|workspace| workspace.tab().is_some_and(|tab| tab.previewing));
static MENU: &[MenuItem] = &[MenuItem::Command(&OWNER), MenuItem::Command(&RIGHTS), MenuItem::Command(&PREVIEW)];

pub(super) struct Rights;

impl Feature for Rights {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::Edit => MENU,
            _ => &[],
        }
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        if area == Area::Banner {
            banner::show(ui, tab, shell);
        }
    }
}

fn toggle_owner(tab: &mut Tab, shell: &mut Shell) {
    let is_marked =
        tab.model().documents().any(|document| access::restricts(&tab.editor.draft().package.model, document));
    if tab.editor.owner || tab.previewing || !is_marked {
        return (tab.editor.owner, tab.previewing) = (!tab.editor.owner, false);
    }
    let text = "The sender has said what may be edited. As owner you can change everything, but the sender’s tool may discard \
                such edits.\n\nDo this only if the document is yours.";
    shell.open(
        Question::new("Edit as owner?", text)
            .answer("Edit as owner", |workspace| workspace.with_tab(|tab, _| tab.editor.owner = true)),
    );
}
