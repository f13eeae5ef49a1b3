//! A value outside the table, which turns into its editor on a click.

use egui::{Rect, Role, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2, WidgetInfo, vec2};

use crate::access::Place;
use crate::conversion::NO_TIME;
use crate::model::{DefinitionId, Field, Id};
use crate::richtext::Weight;
use crate::ui::document::editing::Site;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::dialogs::{attachments, source};
use crate::ui::grid::values;
use crate::ui::kit::rich::{Content, Highlighting};
use crate::ui::kit::theme::{LABEL, SMALL};
use crate::ui::kit::widgets::{self, NameAt};
use crate::view;

const PADDING: Vec2 = vec2(6.0, 3.0);

#[derive(Clone, Copy, PartialEq)]
pub(in crate::ui) enum Look {
    /// With the attribute's name beside it, or above it if the value is long.
    Named,
    Bare,
}

pub(in crate::ui) fn value_field(
    ui: &mut Ui,
    tab: &mut Tab,
    shell: &mut Shell,
    (place, definition): (Place, DefinitionId),
    look: Look,
) {
    if look == Look::Bare {
        return value(ui, tab, shell, place, definition);
    }
    let is_long = tab.model().at(place.owner).value_or_default(definition).is_some_and(|value| {
        value.text().len() > 600
            || value.text().contains("data=")
            || view::display_text(tab.model(), value).chars().count() > 48
            || value
                .literals()
                .iter()
                .any(|literal| tab.model().name_of(literal).chars().count() as f32 * 14.0 > ui.available_width() - 30.0)
    });
    widgets::named(ui, &tab.title(definition), if is_long { NameAt::Above } else { NameAt::Left }, |ui| {
        value(ui, tab, shell, place, definition)
    });
}

fn value(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, place: Place, definition: DefinitionId) {
    let theme = shell.theme;
    let id = ui.scope_id().with((place.owner, definition));
    let width = ui.available_width();
    if tab.editing.as_ref().is_some_and(|editing| editing.site == Site::Field(id)) {
        let frame = egui::Frame::new()
            .fill(theme.page)
            .stroke((1.0, theme.accent))
            .corner_radius(5)
            .inner_margin(PADDING - Vec2::splat(1.0));
        frame.show(ui, |ui| ui.vertical(|ui| super::show(ui, tab, shell)));
        return;
    }
    let mut content = values::value_content(tab, theme, place.owner, definition);
    content.size = LABEL;
    let layout = tab.typesetter.layout(ui.ctx(), &content, width - 2.0 * PADDING.x);
    let (_, rect) = ui.allocate_space(vec2(width, layout.size.y.max(18.0) + 2.0 * PADDING.y));
    let is_editable = tab.may_edit(place, definition).is_ok();
    let response = ui.interact(rect, id, if is_editable { Sense::click() } else { Sense::CLICK });
    let label = || {
        format!(
            "{}: {}",
            tab.title(definition),
            view::shorten(&view::text_of(tab.model().at(place.owner), definition), 500)
        )
    };
    response.widget_info(|| WidgetInfo::labeled(if is_editable { Role::Button } else { Role::Label }, true, label()));
    if is_editable {
        let border = if response.hovered() || response.has_focus() { theme.accent } else { theme.border };
        ui.painter().rect(
            rect,
            5,
            if tab.editor.owner { theme.page } else { theme.editable },
            Stroke::new(1.0, border),
            StrokeKind::Inside,
        );
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    let mut inner = ui.new_child(UiBuilder::new().max_rect(rect));
    inner.shrink_clip_rect(rect);
    // A table that is too wide scrolls.
    let clicked = egui::ScrollArea::horizontal().id_salt(id).show(&mut inner, |ui| {
        let (_, area) = ui.allocate_space(vec2(layout.size.x + 2.0 * PADDING.x - 1.0, rect.height()));
        let marking = Highlighting { pattern: tab.search.pattern(), interactive: Some(id), ..Highlighting::default() };
        layout.paint(ui, area.min + PADDING, &mut tab.typesetter.pictures, &marking)
    });
    if let Some(clicked) = clicked.inner {
        attachments::follow(tab, shell, place.owner, clicked);
    }
    if let Some(flag) = values::flags(tab.model(), place.owner, definition, &layout) {
        let note = tab.typesetter.layout(
            ui.ctx(),
            &Content::plain(flag).styled(SMALL, Weight::Regular, Some(theme.warning.text)),
            width,
        );
        let rect: Rect = ui.allocate_space(note.size).1;
        note.paint(ui, rect.min, &mut tab.typesetter.pictures, &Highlighting::default());
        source::flag(ui, rect, id.with("flag"), tab, shell, Some((place, definition)));
    }
    if (response.clicked() && is_editable) || response.double_clicked() {
        shell.with_tab(move |tab, shell| super::begin(tab, shell, place, definition, Site::Field(id), ""));
    }
}

/// An element's own name, identifiers and time of change.
pub(in crate::ui) fn own_facts(ui: &mut Ui, tab: &Tab, id: Id) {
    let element = &tab.model()[id];
    for field in [Field::LastChange, Field::LongName, Field::Description, Field::AlternativeId] {
        let is_telling = |text: &&str| !text.trim().is_empty() && *text != NO_TIME && *text != tab.title(id);
        if let Some(text) = element.field(field).filter(is_telling) {
            widgets::fact(
                ui,
                field.label(),
                &if field == Field::LastChange { view::readable_date(text) } else { text.into() },
            );
        }
    }
    widgets::fact(ui, "Identifier", &element.identifier);
}
