//! The search field, and the bar with its options.

use egui::{Key, Ui};

use crate::model::DefinitionId;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{Hits, Tab};
use crate::ui::grid::commands::viewing;
use crate::ui::kit::widgets;
use crate::view::counted;

pub(in crate::ui) fn field(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let id = tab.search_id();
    let hint = format!("Search ({})", viewing::FIND.shortcut(ui.ctx()));
    let edit = egui::TextEdit::singleline(&mut tab.search.query.text)
        .id(id)
        .hint_text(hint)
        .return_key(None)
        .margin(egui::vec2(8.0, 5.0));
    let response =
        ui.add(edit.desired_width((ui.available_width() * 0.3).clamp(90.0, 230.0))).accessible_name("Search");
    if std::mem::take(&mut tab.search.wants_focus) {
        widgets::select_all(&response, &tab.search.query.text);
    }
    let (enter, shift) = ui.input(|input| (input.key_pressed(Key::Enter), input.modifiers.shift));
    if response.has_focus() && enter {
        shell.run(if shift { &viewing::PREVIOUS_HIT } else { &viewing::NEXT_HIT });
    }
    tab.search.tabs_on = response.lost_focus() && !shift && ui.input(|input| input.key_pressed(Key::Tab));
    if response.changed() {
        tab.commit(shell);
        ui.request_repaint();
    }
    // The first Esc leaves the field with the hits still marked, and the second clears them.
    if response.lost_focus() {
        ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Escape));
    }
}

/// The count and the options, while there is a search.
pub(in crate::ui) fn bar(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    if tab.search.query.text.is_empty() && tab.search.replacement.is_none() {
        return;
    }
    egui::Panel::top("search options")
        .frame(egui::Frame::new().fill(shell.theme.header).inner_margin(egui::vec2(10.0, 3.0)))
        .show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                let search = &mut tab.search;
                let place = search.current.and_then(|current| search.hits.iter().position(|hit| *hit == current));
                let more = if search.job.is_some() { "…" } else { "" };
                match (&search.pattern, place) {
                    (Some(Err(error)), _) => ui.colored_label(shell.theme.bad.text, error),
                    (_, Some(index)) => {
                        ui.label(widgets::strong(format!("Hit {} of {}{more}", index + 1, search.hits.len())))
                    }
                    (_, None) => ui.label(widgets::strong(format!("{}{more}", counted(search.hits.len(), "hit")))),
                };
                for (sign, command) in [("↑", &viewing::PREVIOUS_HIT), ("↓", &viewing::NEXT_HIT)] {
                    if widgets::icon(ui, sign, command.label).clicked() {
                        shell.run(command);
                    }
                }
                ui.checkbox(&mut search.query.match_case, "Match case");
                ui.checkbox(&mut search.query.whole_word, "Whole word");
                ui.checkbox(&mut search.query.regex, "Regular expression");
                match &mut search.replacement {
                    Some(replacement) => {
                        let field = widgets::field(ui, replacement, "Replace with", 180.0);
                        if search.tabs_on {
                            field.request_focus();
                        }
                        for (label, which) in [("Replace", Hits::Current), ("Replace all", Hits::All)] {
                            if ui
                                .add_enabled(search.job.is_none() && !search.hits.is_empty(), egui::Button::new(label))
                                .clicked()
                            {
                                shell.with_tab(move |tab, shell| tab.replace(shell, which));
                            }
                        }
                    }
                    None => search.replacement = ui.add(widgets::flat("Replace…")).clicked().then(String::new),
                }
                if widgets::icon(ui, "✕", "Close the search").clicked() {
                    search.close();
                }
                if let Some(id) = hidden_hit(tab) {
                    ui.weak(format!("in {}, under the row’s details", tab.title(id)));
                }
            });
        });
}

/// The attribute of the hit in the cursor's row, if no column shows it.
fn hidden_hit(tab: &Tab) -> Option<DefinitionId> {
    let hit = tab.search.current.filter(|hit| Some(hit.key) == tab.view.cursor.key)?;
    let definition = hit.definition?;
    tab.model().get(hit.object)?;
    let object = tab.model().at(hit.object);
    let mut columns = tab.view.arrangement.columns.iter();
    let is_shown = tab.reading().possible(object).parts().any(|part| part == definition)
        || columns.any(|(column, _)| column.definition(tab.reading(), object) == Some(definition));
    (!is_shown).then_some(definition)
}
