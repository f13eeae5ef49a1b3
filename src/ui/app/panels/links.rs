//! A row's links, in its details.

use egui::Ui;

use crate::edit::links;
use crate::model::{Definition, Id, ObjectId, RelationId, Role};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::commands::structure;
use crate::ui::grid::editors::{Look, value_field};
use crate::ui::grid::links::direction;
use crate::ui::kit::widgets;
use crate::view;

pub(in crate::ui) fn section(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, object: ObjectId) {
    const MOST: usize = 100;
    let model = tab.model().clone();
    widgets::caption(ui, "Links");
    for (link, other) in view::links_of(model.at(object)).take(MOST) {
        ui.push_id((link, other), |ui| widgets::card(ui, |ui| card(ui, tab, shell, link.into(), other)));
    }
    if let more @ 1.. = view::links_of(model.at(object)).skip(MOST).count() {
        ui.weak(format!("{more} more are listed under View → Traceability."));
    }
    if ui.link(structure::ADD_LINK.label).clicked() {
        shell.run(&structure::ADD_LINK);
    }
}

fn card(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, link: RelationId, other: Role) {
    let model = tab.model().clone();
    let element = model.at(link);
    let end = element.end(other);
    let may_remove =
        tab.editor.owner || crate::access::check(&model, crate::access::Request::Remove(link.into())).is_ok();
    let name = end.map(|end| tab.title(end));
    let left = |ui: &mut Ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.weak(direction(tab, link.into(), other));
            name.as_ref().is_some_and(|name| ui.link(name).clicked())
        })
    };
    let right = |ui: &mut Ui| {
        may_remove
            && widgets::icon(ui, "✕", &format!("Remove the link with {}", name.as_deref().unwrap_or("another file")))
                .clicked()
    };
    let (followed, removed) = egui::Sides::new().shrink_left().wrap().height(18.0).show(ui, left, right);
    match end {
        Some(end) if tab.title(end).starts_with('“') => {}
        Some(end) => {
            ui.add(egui::Label::new(tab.reading().summary(end, 110)).wrap());
        }
        None => {
            _ = ui.weak(format!(
                "Not in this file: {}",
                element.refs(other).next().map_or("", |end| model.identifier_of(end))
            ));
        }
    }
    for definition in model.at(link).definitions().map(Definition::id) {
        if model.at(link).value_or_default(definition).is_some_and(|value| !view::is_blank(value))
            || tab.may_edit(link, definition).is_ok()
        {
            value_field(ui, tab, shell, (link.into(), definition), Look::Named);
        }
    }
    if let Some(end) = end.map(Id::from)
        && followed.inner
    {
        shell.with_tab(move |tab, shell| tab.jump(shell, end, None));
    }
    if removed {
        shell
            .with_tab(move |tab, shell| _ = tab.edit(shell, "Remove link", |edit| links::remove(edit, &[link.into()])));
    }
}
