//! A row's links: showing, following, adding and removing them.

use egui::Ui;

use crate::edit::{links, types};
use crate::model::{COMMENT_LINK, Id, Model, Role, TypeKind};
use crate::ui::commands::structure;
use crate::ui::dialogs::{pick, pick_row};
use crate::ui::editors::{Look, value_field};
use crate::ui::shell::Shell;
use crate::ui::tab::Tab;
use crate::ui::widgets;
use crate::view;

/// An object's links, each with the role of its other end.
pub(in crate::ui) fn of(model: &Model, object: Id) -> impl Iterator<Item = (Id, Role)> {
    let ends = [(Role::Source, Role::Target), (Role::Target, Role::Source)].into_iter();
    ends.flat_map(move |(own, other)| model.relations(object, own).map(move |link| (link, other)))
        .filter(|(link, _)| view::is_link(model, *link))
}

pub(super) fn section(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, object: Id) {
    const MOST: usize = 100;
    let model = tab.model().clone();
    widgets::caption(ui, "Links");
    for (link, other) in of(&model, object).take(MOST) {
        ui.push_id((link, other), |ui| widgets::card(ui, |ui| card(ui, tab, shell, link, other)));
    }
    if let more @ 1.. = of(&model, object).skip(MOST).count() {
        ui.weak(format!("{more} more are listed under View → Traceability."));
    }
    if ui.link(structure::ADD_LINK.label).clicked() {
        shell.run(&structure::ADD_LINK);
    }
}

fn card(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, link: Id, other: Role) {
    let (model, element) = (tab.model().clone(), tab.model()[link].clone());
    let end = element.target(other);
    let may_remove = tab.editor.owner || crate::access::check(&model, crate::access::Request::Remove(link)).is_ok();
    let name = end.map(|end| tab.title(end));
    let left = |ui: &mut Ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.weak(direction(tab, link, other));
            name.as_ref().is_some_and(|name| ui.link(name).clicked())
        })
    };
    let right = |ui: &mut Ui| {
        may_remove
            && widgets::icon(
                ui,
                "✕",
                &format!("Remove the link with {}", name.as_deref().unwrap_or("another file")),
                false,
            )
            .clicked()
    };
    let (followed, removed) = egui::Sides::new().shrink_left().wrap().height(18.0).show(ui, left, right);
    match end {
        Some(end) if tab.title(end).starts_with('“') => {}
        Some(end) => _ = ui.add(egui::Label::new(tab.conventions().summary(&model, end, 110)).wrap()),
        None => {
            _ = ui.weak(format!(
                "Not in this file: {}",
                element.refs(other).next().map_or("", |end| model.identifier_of(end))
            ))
        }
    }
    for &definition in model.definitions(link) {
        if model.value_or_default(link, definition).is_some_and(|value| !view::is_blank(value))
            || tab.may_edit(link.into(), definition).is_ok()
        {
            value_field(ui, tab, shell, (link.into(), definition), Look::Named);
        }
    }
    if let Some(end) = end.filter(|_| followed.inner) {
        shell.with_tab(move |tab, shell| tab.jump(shell, end, None));
    }
    if removed {
        shell.with_tab(move |tab, shell| _ = tab.edit(shell, "Remove link", |edit| links::remove(edit, &[link])));
    }
}

/// Asks which, if the row at the cursor has several.
pub(in crate::ui) fn follow(tab: &mut Tab, shell: &mut Shell) {
    let choice = |(link, other): (Id, Role)| {
        let end = tab.model()[link].target(other)?;
        Some((end, format!("{} {}", direction(tab, link, other), tab.conventions().line(tab.model(), end))))
    };
    let links = tab.place().into_iter().flat_map(|place| of(tab.model(), place.owner));
    let choices: Vec<_> = links.filter_map(choice).collect();
    match choices[..] {
        [] => shell.notify("This row has no link to a row in this file."),
        [(end, _)] => tab.jump(shell, end, None),
        _ => pick(shell, "Follow a link", choices, |tab, shell, end| tab.jump(shell, end, None)),
    }
}

/// A link's type, with an arrow towards its target.
fn direction(tab: &Tab, link: Id, other: Role) -> String {
    let link_type = tab.model()[link].target(Role::Type).map_or("link".into(), |id| tab.title(id));
    if other == Role::Target { format!("{link_type} →") } else { format!("← {link_type}") }
}

/// Asks for the target unless it is given, and for the type where there is a choice.
pub(in crate::ui) fn add(tab: &mut Tab, shell: &mut Shell, source: Id, target: Option<Id>) {
    let Some(target) = target else {
        return pick_row(shell, &format!("Link {} to", tab.title(source)), move |tab, shell, target| {
            add(tab, shell, source, Some(target))
        });
    };
    let (model, document) = (tab.model(), tab.model()[source].document);
    let link_types = model.types(document, TypeKind::Relation).filter(|&id| &*model[id].identifier != COMMENT_LINK);
    let link_types: Vec<_> = link_types.map(|id| (Some(id), tab.title(id))).collect();
    let create = move |tab: &mut Tab, shell: &mut Shell, link_type: Option<Id>| {
        let added = tab.edit(shell, "Add link", |edit| {
            let link_type =
                link_type.map_or_else(|| types::add_type(edit, document, TypeKind::Relation, "refers to"), Ok)?;
            links::add(edit, source, target, link_type)
        });
        added.into_iter().for_each(|link| shell.notify(format!("Linked {}.", tab.title(link))));
    };
    match link_types[..] {
        [] | [_] => {
            let only = link_types.first().and_then(|(id, _)| *id);
            shell.with_tab(move |tab, shell| create(tab, shell, only));
        }
        _ => pick(
            shell,
            &format!("Type of the link from {} to {}", tab.title(source), tab.title(target)),
            link_types,
            create,
        ),
    }
}
