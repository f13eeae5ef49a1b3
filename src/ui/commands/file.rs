//! Commands for whole files, and for the rights on them.

use egui::Key;

use super::{CTRL, CTRL_SHIFT, Command, Reach};
use crate::access;
use crate::ui::dialogs::{Question, properties, rights, types};
use crate::ui::shell::Shell;
use crate::ui::tab::Tab;
use crate::ui::{files, saving};

pub(in crate::ui) static NEW: Command = Command::app("New document…", files::new_document).key(CTRL, Key::N);
pub(in crate::ui) static OPEN: Command = Command::app("Open…", files::choose).key(CTRL, Key::O);
pub(in crate::ui) static SAMPLE: Command = Command::app("Open the example", files::open_sample);
pub(in crate::ui) static SAVE: Command =
    Command::tab("Save", |tab, shell| saving::save(tab, shell, false, Box::new(|_| {})))
        .key(CTRL, Key::S)
        .reach(Reach::Storing);
pub(in crate::ui) static SAVE_AS: Command =
    Command::tab("Save as…", |tab, shell| saving::save(tab, shell, true, Box::new(|_| {})))
        .key(CTRL_SHIFT, Key::S)
        .reach(Reach::Storing);
pub(in crate::ui) static PROPERTIES: Command = Command::tab("Properties…", |_, shell| properties::open(shell));
pub(in crate::ui) static TYPES: Command = Command::tab("Types and attributes…", types::open);
pub(in crate::ui) static CLOSE: Command =
    Command::tab("Close", |tab, shell| saving::close(shell, tab.id)).key(CTRL, Key::W);
pub(in crate::ui) static QUIT: Command = Command::app("Quit", saving::quit).key(CTRL, Key::Q);

pub(in crate::ui) static OWNER: Command =
    Command::tab("Edit as owner", toggle_owner).checked(|app| app.tab().is_some_and(|tab| tab.editor.owner));
pub(in crate::ui) static RIGHTS: Command = Command::tab("Set the recipient’s rights…", rights::open)
    .when(|tab| tab.editor.owner && tab.place().is_some_and(|place| place.node.is_some()));
pub(in crate::ui) static PREVIEW: Command = Command::tab("Preview as recipient", |tab, _| {
    (tab.editor.owner, tab.previewing) = (tab.previewing, !tab.previewing)
})
.when(|tab| tab.editor.owner || tab.previewing)
.checked(|app| app.tab().is_some_and(|tab| tab.previewing));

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
            .answer("Edit as owner", |app| app.with_tab(|tab, _| tab.editor.owner = true)),
    );
}
