//! The traceability view: who links to whom, and what has no link.

use egui::{Key, Ui};

use crate::model::{Id, Object, ObjectId, RelationId, Role, Section, TypeKind};
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::feature::{Feature, Slot};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::input::CTRL;
use crate::ui::kit::modal::close_button;
use crate::ui::kit::widgets;
use crate::view::{Trace, TraceQuery};

static TRACE: Command = Command::tab("Traceability…", open).key(CTRL, Key::T);
static MENU: &[MenuItem] = &[MenuItem::Command(&TRACE)];

pub(super) struct Traceability;

impl Feature for Traceability {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::View => MENU,
            _ => &[],
        }
    }
}

fn open(_: &mut Tab, shell: &mut Shell) {
    let mut query = TraceQuery::default();
    let mut page = 0;
    let mut trace = None;
    tab_form(shell, "Traceability", 980.0, move |ui, tab, shell| {
        let model = tab.model();
        let named = |any: &str, ids: Vec<Id>| {
            [(None, any.to_owned())]
                .into_iter()
                .chain(ids.into_iter().map(|id| (Some(id), tab.title(id))))
                .collect::<Vec<_>>()
        };
        let specifications = named("Any specification", model.all(Section::Specifications).collect());
        let link_types = named(
            "Any type",
            model.documents().flat_map(|document| model.types(document, TypeKind::Relation)).map(Id::from).collect(),
        );
        ui.horizontal_wrapped(|ui| {
            for (name, chosen, choices) in [
                ("From", &mut query.from, &specifications),
                ("To", &mut query.to, &specifications),
                ("Link type", &mut query.link_type, &link_types),
            ] {
                ui.weak(name);
                if widgets::choose(ui, name, chosen, choices.clone()) {
                    trace = None;
                }
            }
        });
        let trace = trace.get_or_insert_with(|| Trace::of(model, tab.reading(), query));
        let pages = [
            ("Links", trace.links.len()),
            ("Without a link out", trace.no_outgoing.len()),
            ("Without a link in", trace.no_incoming.len()),
        ];
        ui.horizontal(|ui| {
            for (index, (name, count)) in pages.iter().enumerate() {
                ui.selectable_value(&mut page, index, format!("{name} ({count})"));
            }
        });
        ui.separator();
        let height = widgets::room(ui, 290.0);
        let mut clicked = None;
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = egui::ScrollArea::vertical()
            .id_salt(page)
            .max_height(height)
            .min_scrolled_height(height)
            .auto_shrink(false);
        area.show_rows(ui, widgets::LIST_ROW, pages[page].1, |ui, range| {
            for index in range {
                let followed = match page {
                    0 => link(ui, tab, trace.links[index]),
                    1 => row(ui, tab, Some(trace.no_outgoing[index]), ""),
                    _ => row(ui, tab, Some(trace.no_incoming[index]), ""),
                };
                clicked = followed.or(clicked);
            }
        });
        if let Some(object) = clicked {
            tab.jump(shell, object, None);
        }
        close_button(ui) && clicked.is_none()
    });
}

fn link(ui: &mut Ui, tab: &Tab, relation: RelationId) -> Option<Id> {
    let relation = tab.model().at(relation);
    let link_type = relation.target(Role::Type).map(|id| crate::view::shorten(&tab.title(id), 20)).unwrap_or_default();
    ui.columns(2, |columns| {
        row(&mut columns[0], tab, relation.end(Role::Source).map(Object::id), &format!("{link_type} →")).or(row(
            &mut columns[1],
            tab,
            relation.end(Role::Target).map(Object::id),
            "",
        ))
    })
}

fn row(ui: &mut Ui, tab: &Tab, object: Option<ObjectId>, aside: &str) -> Option<Id> {
    let text = object.map_or("Not in this file".to_owned(), |object| tab.reading().line(tab.model().at(object)));
    widgets::list_row(ui, text.into(), aside, false, 0.0).clicked().then_some(object).flatten().map(Id::from)
}
