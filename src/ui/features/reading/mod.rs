//! Shows how the file is read, and lets the user correct it.

mod dialog;
#[cfg(test)]
mod tests;

use egui::Ui;

use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::feature::{Area, Feature, Slot};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::widgets;
use crate::view::{self, Corrections, Part};

static CORRECT: Command = Command::tab("How this file is read…", dialog::open);
static MENU: &[MenuItem] = &[MenuItem::Command(&CORRECT)];

pub(super) struct Correcting;

impl Feature for Correcting {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::View => MENU,
            _ => &[],
        }
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        match area {
            Area::Status if ui.available_width() > 700.0 => {
                let button = widgets::flat(status(tab)).small();
                if ui.add(button).on_hover_text("See how this file is read, and correct it").clicked() {
                    shell.run(&CORRECT);
                }
            }
            Area::ColumnMenu if ui.button("Choose the ID and text columns…").clicked() => {
                shell.run(&CORRECT);
                ui.close();
            }
            _ => {}
        }
    }
}

/// Such as “Guessed: ID from ‘Key’, text from ‘Description’”. Where the standard's names say it, nothing was guessed.
fn status(tab: &Tab) -> String {
    let source = |part: Part| {
        let choices = tab.view.choices.iter().take(2).flat_map(|choice| &choice.definitions);
        let found = choices.map(|&id| tab.model().at(id)).find(|&it| tab.reading().part_of(it) == Some(part));
        found.map(|definition| definition.name())
    };
    let id = source(Part::Id).filter(|_| tab.view.choices[0].is_filled);
    let text = source(Part::Text).or(source(Part::Title));
    let is_corrected = *tab.reading().corrections() != Corrections::default();
    if !is_corrected && id == Some("ReqIF.ForeignID") && text == Some("ReqIF.Text") {
        return "How this file is read".into();
    }
    let title = |name: &str| view::shorten(&view::attribute_title(name), 24);
    let id = id.map_or("no ID".to_owned(), |name| format!("ID from “{}”", title(name)));
    let text = text.map_or("the rows’ own names".to_owned(), |name| format!("“{}”", title(name)));
    format!("{}: {id}, text from {text}", if is_corrected { "Corrected" } else { "Guessed" })
}
