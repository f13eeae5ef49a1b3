//! What the sender allows, in full; and for the owner, setting it.

use crate::access::{self, Dialect, Request, listed};
use crate::edit::types;
use crate::model::{Definition, DefinitionId, ElementId, Id, NodeId, Role, SpecType};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::{close_button, confirm_buttons};
use crate::ui::kit::widgets;
use crate::view::counted;

/// The banner's Details.
pub(in crate::ui) fn explain(shell: &mut Shell) {
    tab_form(shell, "What you may change", 520.0, |ui, tab, shell| {
        let model = tab.model();
        ui.label(match access::dialect(model, tab.document()) {
            Dialect::Standard => {
                "The sender has listed, chapter by chapter, which attributes you may fill in. Their cells are tinted."
            }
            Dialect::Flags => "Of the sender’s attributes, you may change only those that they have marked, if any. Columns that were added for answers are yours. Cells that you may edit are tinted.",
            Dialect::Unmarked => "The sender has marked nothing, so the document opened read-only.",
        });
        if let Some(place) = tab.place() {
            widgets::caption(ui, &format!("In {}", tab.title(place.owner)));
            let editable = model
                .at(place.owner)
                .definitions()
                .filter(|it| access::check(model, Request::Value(place.into(), it.id())).is_ok());
            let names: Vec<_> = editable.map(|it| tab.title(it)).collect();
            widgets::fact(ui, "Editable", &if names.is_empty() { "Nothing".into() } else { listed(&names) });
            let structure = place.node.is_some_and(|node| access::structure_editable(*model.at(node)));
            widgets::fact(
                ui,
                "Rows below it",
                if structure { "Can be added, moved and deleted" } else { "Cannot be added, moved or deleted" },
            );
        }
        widgets::caption(ui, "Always");
        ui.label("You can add things of your own, which change nothing of the sender’s: review comments, links, and a specification with your answers.");
        let lifts =
            ui.add_enabled(!tab.editor.owner, egui::Link::new("This document is mine: edit as owner")).clicked();
        if lifts {
            shell.run(&super::OWNER);
        }
        close_button(ui) && !lifts
    });
}

/// For the selected rows with all below them, or for the whole specification.
pub(in crate::ui) fn open(tab: &mut Tab, shell: &mut Shell) {
    let model = tab.model();
    let selected = crate::edit::structure::outermost(tab.model(), &tab.selected_nodes());
    let Some((&first, specification)) =
        selected.first().and_then(|first| Some((first, model.specification_of(*first)?)))
    else {
        return;
    };
    let row_types = model.types(model[first].document, crate::model::TypeKind::Object);
    let definitions: Vec<DefinitionId> = row_types.flat_map(SpecType::definitions).map(Definition::id).collect();
    let mut names: Vec<(String, bool)> = Vec::new();
    for &id in &definitions {
        let place = access::Place { owner: model.at(first).content().id(), node: NodeId::of(model.at(first)) };
        let mut alike = definitions.iter().filter(|&&other| model[other].name() == model[id].name());
        let is_granted = alike.any(|&other| access::check(model, Request::Value(place, other)).is_ok());
        if names.iter().all(|(name, _)| *name != tab.title(id)) {
            names.push((tab.title(id), is_granted));
        }
    }
    let mut structure = access::structure_editable(model.at(first));
    let mut whole = false;
    tab_form(shell, "The recipient’s rights", 460.0, move |ui, tab, shell| {
        let what = if let [only] = selected[..] { tab.title(only) } else { counted(selected.len(), "selected row") };
        ui.radio_value(&mut whole, false, format!("In {what}, and all below"));
        ui.radio_value(&mut whole, true, "In the whole specification");
        widgets::caption(ui, "The recipient may edit");
        egui::ScrollArea::vertical().max_height(widgets::room(ui, 380.0)).show(ui, |ui| {
            for (name, on) in &mut names {
                ui.checkbox(on, &*name);
            }
        });
        ui.separator();
        ui.checkbox(&mut structure, "Add, move and delete rows");
        let granted: Vec<_> =
            definitions.iter().copied().filter(|&id| names.contains(&(tab.title(id), true))).collect();
        let model = tab.model();
        let nodes = if whole { tab.model()[specification].children.clone() } else { selected.clone() };
        let inherits =
            |node: &Id| model.ancestry(*node).skip(1).any(|above| model[above].refs(Role::Editable).next().is_some());
        let warning = match (granted.is_empty(), access::dialect(model, model[first].document)) {
            (true, _) if nodes.iter().any(inherits) => {
                "⚠ With nothing ticked, these rows get the attributes of the chapter above them. ReqIF cannot say “none” there."
            }
            (true, Dialect::Flags) if structure => {
                "⚠ The attributes that are marked as editable stay so. To lock them here, also untick “Add, move and delete rows”."
            }
            (false, Dialect::Flags) => {
                "⚠ These ticks replace the marks on the attributes. Rows elsewhere are then locked, until you set their rights too."
            }
            _ => "",
        };
        // It keeps its room, so that the boxes stay under the pointer.
        ui.allocate_ui(egui::vec2(ui.available_width(), 34.0), |ui| {
            ui.set_min_height(34.0);
            ui.colored_label(shell.theme.warning.text, warning);
        });
        match confirm_buttons(ui, "Set rights", true) {
            Some(true) => {
                tab.edit(shell, "Set rights", |edit| types::set_rights(edit, &nodes, structure, &granted)).is_none()
            }
            answer => answer.is_none(),
        }
    });
}
