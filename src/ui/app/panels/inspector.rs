//! Everything about the row at the cursor.

use egui::{RichText, Ui};
use hashbrown::HashMap;

use super::links;
use crate::access::Place;
use crate::edit::internal;
use crate::model::{DefinitionId, Id, Object, Role};
use crate::ui::document::editing::Site;
use crate::ui::document::feature::Area;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::editors::{Look, own_facts, value_field};
use crate::ui::kit::{theme, widgets};
use crate::view::{self, Nesting};

pub(in crate::ui) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    ui.add_space(8.0);
    let Some(place) = tab.place() else {
        ui.weak("No row is selected.");
        return;
    };
    let model = tab.model().clone();
    let object = place.owner;
    let id = tab.reading().visible_id(model.at(object));
    let title = if id.is_empty() { tab.reading().summary(model.at(object), 60) } else { id };
    ui.add(
        egui::Label::new(
            RichText::new(if title.is_empty() { "Row without text" } else { &title }).font(theme::bold(15.0)),
        )
        .wrap(),
    );
    let row = tab.view.cursor_row(&model);
    let chapter = row.and_then(|row| tab.view.sheet.chapter(&model, tab.reading(), row));
    // DOORS calls its types by identifiers, which tell a reader nothing.
    let is_named = |id: &Id| model[*id].long_name().is_some_and(|name| !name.starts_with('_'));
    let kind: Vec<_> =
        model[object].target(Role::Type).filter(is_named).map(|id| tab.title(id)).into_iter().chain(chapter).collect();
    ui.add(egui::Label::new(RichText::new(kind.join(" · ")).weak()).wrap());
    egui::ScrollArea::vertical().id_salt((tab.id, object)).auto_shrink(false).show(ui, |ui| {
        ui.set_width(ui.available_width() - 4.0);
        ui.spacing_mut().item_spacing.y = 4.0;
        let nesting = Nesting::of(row.is_some_and(|row| tab.view.sheet.has_children(row)));
        let Listed { telling, empty } = Listed::of(tab, place.into(), model.at(object), nesting);
        Area::DetailsTop(place).fill(ui, tab, shell);
        // Many attributes would push the links out of sight.
        links::section(ui, tab, shell, object);
        if !telling.is_empty() || !empty.is_empty() {
            widgets::caption(ui, "Attributes");
        }
        ui.scope(|ui| fields(ui, tab, shell, place.into(), &telling));
        for value in model.at(object).further_values() {
            let name = view::attribute_title(model.name_of(&value.definition));
            widgets::fact(ui, &format!("⚠ {name}"), &view::display_text(&model, value));
        }
        if !empty.is_empty() {
            let names = |ui: &mut Ui| ui.weak(empty.iter().map(|&id| tab.title(id)).collect::<Vec<_>>().join(", "));
            egui::CollapsingHeader::new(RichText::new(format!("{} without a value", empty.len())).weak())
                .id_salt("empty")
                .show(ui, names);
        }

        Area::DetailsBottom(place).fill(ui, tab, shell);
        widgets::caption(ui, "About this row");
        let on_place = view::Own::PlaceRemark.text(model.at(object));
        if !on_place.is_empty() {
            widgets::fact(ui, view::Own::PlaceRemark.title(), &on_place);
        }
        own_facts(ui, tab, object.into());
        ui.add_space(8.0);
    });
}

/// A row's attributes, as the details list them.
struct Listed {
    /// Those that have a value, or can be given one.
    telling: Vec<DefinitionId>,
    empty: Vec<DefinitionId>,
}

impl Listed {
    fn of(tab: &Tab, place: Place, object: Object, nesting: Nesting) -> Self {
        let model = object.model();
        // The table shows these already, and a long text would push all else out of sight.
        let shown = tab.reading().main(object, nesting);
        let mut all: Vec<_> = object.definitions().chain(object.strays()).collect();
        all.retain(|definition| shown.parts().all(|part| part != definition.id()));
        all.retain(|&definition| !internal::column_of(definition).is_some_and(internal::is_signature));
        // Each type has an order of its own. That of the first mention of a name holds for all.
        let mut order = HashMap::with_capacity(all.len());
        for (index, definition) in model.all_definitions().enumerate() {
            order.entry(definition.name()).or_insert(index);
        }
        all.sort_by_cached_key(|definition| order.get(definition.name()).copied());

        // Of two values for one attribute the first counts.
        let values: HashMap<_, _> = object.values().iter().rev().map(|it| (it.definition_id(), it)).collect();
        let mut listed = Self { telling: Vec::new(), empty: Vec::new() };
        for definition in all {
            let id = definition.id();
            let value = values.get(&Some(id)).copied().or_else(|| definition.default_value());
            if value.is_some_and(|value| !view::is_blank(value)) || tab.may_edit(place, id).is_ok() {
                listed.telling.push(id);
            } else {
                listed.empty.push(id);
            }
        }
        listed
    }
}

/// Those well below the view are only room, since a row can have hundreds.
fn fields(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, place: Place, definitions: &[DefinitionId]) {
    const LEAST_HEIGHT: f32 = 28.0;
    let horizon = ui.clip_rect().bottom() + 4.0 * LEAST_HEIGHT;
    // Tab passes over a field that is not drawn, and an editor that is not drawn is closed.
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    let is_in_use = focused.is_some_and(|it| ui.max_rect().x_range().contains(it.rect.center().x))
        || tab.editing.as_ref().is_some_and(|editing| editing.site != Site::Cell);
    for (index, &definition) in definitions.iter().enumerate() {
        if ui.cursor().top() > horizon && !is_in_use {
            return ui.add_space((definitions.len() - index) as f32 * LEAST_HEIGHT);
        }
        value_field(ui, tab, shell, (place, definition), Look::Named);
    }
}
