//! Export and import.

mod fresh;
mod import;
mod options;
mod reports;
#[cfg(test)]
mod tests;

use egui::Ui;

use crate::base::{Progress, name_of};
use crate::convert::Error;
use crate::convert::Format;
use crate::convert::spreadsheet::Book;
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::dialogs::picker;
use crate::ui::document::feature::{Area, Feature, Slot};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::input::CTRL;

use options::Target;

static EXPORT: Command =
    Command::tab("Export…", |tab, shell| options::open(tab, shell, Target::File, None)).key(CTRL, egui::Key::E);
static PRINT: Command =
    Command::tab("Print…", |tab, shell| options::open(tab, shell, Target::Printer, None)).key(CTRL, egui::Key::P);
static REVIEW: Command =
    Command::tab("Export the review comments…", |tab, shell| reports::review(tab, shell, Format::Pdf));
static REVIEW_SHEET: Command =
    Command::tab("Export the review comments as a sheet…", |tab, shell| reports::review(tab, shell, Format::Xlsx));

static IMPORT: Command = Command::tab("Import a filled-in sheet…", import::open);
static FRESH: Command = Command::workspace("New from a spreadsheet…", fresh::open);

static MENU: &[MenuItem] = &[
    MenuItem::Command(&PRINT),
    MenuItem::Command(&EXPORT),
    MenuItem::Command(&REVIEW),
    MenuItem::Command(&REVIEW_SHEET),
    MenuItem::Command(&IMPORT),
    MenuItem::Command(&FRESH),
];

pub(super) struct Exporting;

impl Feature for Exporting {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::OtherFormats => MENU,
            _ => &[],
        }
    }

    fn show(&self, area: Area, ui: &mut Ui, _: &mut Tab, shell: &mut Shell) {
        let Area::ChapterMenu(chapter) = area else { return };
        for (label, target) in [("Export this chapter…", Target::File), ("Print this chapter…", Target::Printer)] {
            if ui.button(label).clicked() {
                shell.with_tab(move |tab, shell| {
                    tab.jump(shell, chapter, None);
                    options::open(tab, shell, target, Some(chapter));
                });
            }
        }
    }
}

/// Asks for a spreadsheet, and hands what `prepare` makes of it to `then`.
fn read_sheet<T: Send + 'static>(
    shell: &mut Shell,
    prepare: impl FnOnce(Book, &Progress) -> Result<T, Error> + Send + 'static,
    then: impl FnOnce(&mut Workspace, T) + 'static,
) {
    picker::open(
        shell,
        "Choose a spreadsheet",
        &["xlsx", "csv", "ods", "xls", "xlsm", "xlsb", "tsv", "txt"],
        |workspace, path| {
            let name = name_of(&path);
            let read = move |progress: &Progress| prepare(Book::open(&path, None)?, progress);
            workspace.shell.work(format!("Reading {name}"), read, move |workspace, prepared| match prepared {
                Ok(prepared) => then(workspace, prepared),
                Err(error) => workspace.shell.error(&format!("{name} cannot be used"), error.to_string()),
            });
        },
    );
}
