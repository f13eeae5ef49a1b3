//! Sets one value in all selected rows.

use crate::edit::content_from_text;
use crate::model::{Field, Kind, ObjectId};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets;
use crate::view::{Column, counted};

pub(in crate::ui) fn open(tab: &mut Tab, shell: &mut Shell) {
    let places: Vec<_> = tab.view.selected_keys().into_iter().filter_map(|key| tab.place_of(key)).collect();
    let mut column = tab.view.arrangement.columns[tab.view.cursor.column].0.clone();
    let mut text = String::new();
    let mut names = Vec::<String>::new();
    tab_form(shell, format!("Set a value in {}", counted(places.len(), "row")), 420.0, move |ui, tab, shell| {
        let columns = tab
            .view
            .choices
            .iter()
            .filter(|choice| !choice.definitions.is_empty())
            .map(|choice| (choice.column.clone(), choice.column.title()));
        if widgets::choose(ui, "Attribute", &mut column, columns) {
            names.clear();
        }
        let model = tab.model();
        let definition_of = |column: &Column, owner: ObjectId| column.definition(tab.reading(), model.at(owner));
        let first = places.iter().find_map(|place| definition_of(&column, place.owner));
        let mut entered = false;
        match first.map(|id| (id, model[id].kind())) {
            Some((id, Some(kind @ (Kind::Enumeration | Kind::Boolean)))) => {
                let several = model[id].flag(Field::MultiValued) == Some(true);
                let flags = ["Yes", "No"].into_iter().filter(|_| kind == Kind::Boolean);
                egui::ScrollArea::vertical().max_height(widgets::room(ui, 300.0)).show(ui, |ui| {
                    for name in model.at(id).literals().map(|literal| literal.name()).chain(flags) {
                        let was_chosen = names.iter().any(|chosen| chosen == name);
                        if if several { ui.checkbox(&mut { was_chosen }, name) } else { ui.radio(was_chosen, name) }
                            .clicked()
                        {
                            names.retain(|chosen| several && chosen != name);
                            if !was_chosen {
                                names.push(name.to_owned());
                            }
                        }
                    }
                });
                text = names.join("\n");
            }
            _ => {
                entered =
                    widgets::entered(&widgets::focus_first(widgets::field(ui, &mut text, "Value", f32::INFINITY)));
            }
        }
        let answer = confirm_buttons(ui, if text.is_empty() { "Clear" } else { "Set" }, first.is_some())
            .or(entered.then_some(true));
        if answer == Some(true) {
            let cells = places.iter().filter_map(|&place| {
                definition_of(&column, place.owner).map(|id| (place.into(), id, content_from_text(model.at(id), &text)))
            });
            let cells = cells.collect();
            tab.assign(shell, &format!("Set {}", column.title()), cells);
        }
        answer.is_none()
    });
}
