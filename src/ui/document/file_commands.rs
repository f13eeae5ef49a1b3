//! Commands for whole files.

use egui::Key;

use super::command::{Command, Reach};
use super::files;
use super::saving::{self, SaveTo};
use crate::ui::kit::input::{CTRL, CTRL_SHIFT};

pub(in crate::ui) static NEW: Command = Command::workspace("New document…", files::new_document).key(CTRL, Key::N);
pub(in crate::ui) static OPEN: Command = Command::workspace("Open…", files::choose).key(CTRL, Key::O);
pub(in crate::ui) static SAMPLE: Command = Command::workspace("Open the example", files::open_sample);
pub(in crate::ui) static SAVE: Command =
    Command::tab("Save", |tab, shell| saving::save(tab, shell, SaveTo::OwnFile, Box::new(|_| {})))
        .key(CTRL, Key::S)
        .reach(Reach::Storing);
pub(in crate::ui) static SAVE_AS: Command =
    Command::tab("Save as…", |tab, shell| saving::save(tab, shell, SaveTo::ChosenFile, Box::new(|_| {})))
        .key(CTRL_SHIFT, Key::S)
        .reach(Reach::Storing);
pub(in crate::ui) static CLOSE: Command =
    Command::tab("Close", |tab, shell| saving::close(shell, tab.id)).key(CTRL, Key::W);
pub(in crate::ui) static QUIT: Command = Command::workspace("Quit", saving::quit).key(CTRL, Key::Q);
