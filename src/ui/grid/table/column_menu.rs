//! What a column's menu offers: a filter, sorting, moving and hiding.

use std::collections::BTreeSet;

use egui::Ui;

use crate::model::Kind;
use crate::ui::document::tab::{SheetView, Tab};
use crate::ui::kit::widgets;
use crate::view::{Column, Filter, Sort};

pub(super) fn move_column(view: &mut SheetView, from: usize, to: usize) {
    let column = view.arrangement.columns.remove(from);
    view.arrangement.columns.insert(to, column);
    view.cursor.column = to;
}

pub(super) type Change = Box<dyn FnOnce(&mut SheetView)>;

pub(super) fn column_actions(ui: &mut Ui, view: &SheetView, index: usize) -> Option<Change> {
    let column = view.arrangement.columns[index].0.clone();
    let count = view.arrangement.columns.len();
    let mut chosen = None;
    let mut offer = |label: &str, enabled: bool, change: Change| {
        if ui.add_enabled(enabled, egui::Button::new(label)).clicked() {
            chosen = Some(change);
        }
    };
    for (label, descending) in [("Sort ascending", false), ("Sort descending", true)] {
        let sort = Some(Sort { column: column.clone(), descending });
        offer(label, view.sort != sort, Box::new(move |view| view.sort = sort));
    }
    offer("Move left", index > 0, Box::new(move |view| move_column(view, index, index - 1)));
    offer("Move right", index + 1 < count, Box::new(move |view| move_column(view, index, index + 1)));
    if index < view.arrangement.frozen {
        offer("Unfreeze", true, Box::new(move |view| view.arrangement.frozen = index));
    } else {
        offer("Freeze up to here", true, Box::new(move |view| view.arrangement.frozen = index + 1));
    }
    offer("Hide column", column != Column::Main, Box::new(move |view| view.show_column(&column, false)));
    chosen
}

/// Suits the column's datatype.
pub(super) fn filter_editor(ui: &mut Ui, tab: &mut Tab, column: &Column) {
    let model = tab.editor.model();
    let filters = &tab.view.filters;
    let definitions = tab.view.choice(column).map_or(&[][..], |choice| &choice.definitions);
    let kind = if matches!(column, Column::Attribute(_)) {
        definitions.first().and_then(|&id| model[id].kind())
    } else {
        None
    };
    let old = filters.iter().find(|(filtered, _)| filtered == column).map(|(_, filter)| filter.clone());
    ui.weak("Show only rows with");
    let mut new = match (kind, old.clone()) {
        (Some(Kind::Enumeration | Kind::Boolean), old) => {
            let literals = definitions.iter().flat_map(|&id| model.at(id).literals()).map(|literal| literal.name());
            let names = literals.chain(["Yes", "No"].into_iter().filter(|_| kind == Some(Kind::Boolean))).chain([""]);
            choices(ui, names, if let Some(Filter::AnyOf(names)) = old { names } else { BTreeSet::new() })
        }
        (Some(kind @ (Kind::Integer | Kind::Real | Kind::Date)), old) => {
            let (mut from, mut to) =
                if let Some(Filter::Between(from, to)) = old { (from, to) } else { Default::default() };
            widgets::focus_first(widgets::field(ui, &mut from, "From", f32::INFINITY));
            widgets::field(ui, &mut to, "To", f32::INFINITY);
            if [&from, &to].iter().any(|text| !text.is_empty() && Filter::bound(kind, text).is_none()) {
                ui.colored_label(
                    ui.visuals().warn_fg_color,
                    if kind == Kind::Date { "Write dates like 2026-03-31." } else { "This is not a number." },
                );
            }
            (!from.is_empty() || !to.is_empty()).then_some(Filter::Between(from, to))
        }
        (_, old) => {
            let mut text = if let Some(Filter::Contains(text)) = old { text } else { String::new() };
            if widgets::entered(&widgets::focus_first(widgets::field(ui, &mut text, "Text to look for", f32::INFINITY)))
            {
                ui.close();
            }
            (!text.is_empty()).then_some(Filter::Contains(text))
        }
    };
    if !matches!(kind, Some(Kind::Enumeration | Kind::Boolean)) {
        for (filter, label) in [(Filter::Filled, "Any value"), (Filter::Empty, "No value")] {
            let mut is_on = old.as_ref() == Some(&filter) && new.is_none();
            if ui.checkbox(&mut is_on, label).changed() || is_on {
                new = is_on.then_some(filter);
            }
        }
    }
    if new != old {
        tab.view.filters.retain(|(filtered, _)| filtered != column);
        tab.view.filters.extend(new.map(|filter| (column.clone(), filter)));
        ui.request_repaint();
    }
}

fn choices<'a>(ui: &mut Ui, names: impl Iterator<Item = &'a str>, mut chosen: BTreeSet<String>) -> Option<Filter> {
    let mut seen = hashbrown::HashSet::new();
    egui::ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
        for name in names.filter(|name| seen.insert(*name)) {
            let response = ui.checkbox(&mut chosen.contains(name), if name.is_empty() { "No value" } else { name });
            if widgets::focus_first(response).changed() && !chosen.remove(name) {
                chosen.insert(name.to_owned());
            }
        }
    });
    (!chosen.is_empty()).then_some(Filter::AnyOf(chosen))
}
