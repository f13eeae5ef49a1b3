//! Internal columns: who is responsible, notes, and who answered when. They are kept in the companion file.

use egui::Ui;

use crate::edit::internal::{self, Deed};
use crate::model::ObjectId;
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::dialogs::{Question, tab_form};
use crate::ui::document::feature::{Area, Feature, Slot};

use crate::base::name_of;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::close_button;
use crate::ui::kit::widgets;
use crate::view::Column;

const USUAL: [&str; 2] = ["Responsible", "Notes"];

static COLUMNS: Command = Command::tab("Internal columns…", open).tip("Who is responsible, and notes for your team");
static MENU: &[MenuItem] = &[MenuItem::Line, MenuItem::Command(&COLUMNS)];

pub(super) struct Team;

impl Feature for Team {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        if slot == Slot::Exchange { MENU } else { &[] }
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, _: &mut Shell) {
        if let Area::DetailsTop(place) = area {
            signatures(ui, tab, place.owner);
        }
    }
}

fn signatures(ui: &mut Ui, tab: &Tab, object: ObjectId) {
    for [who, when] in Deed::ALL.map(Deed::columns) {
        let text = |column| internal::text(tab.model().at(object), column);
        match (text(who), text(when)) {
            (Some(name), time) => _ = ui.weak(format!("{who} {name}, {}", time.unwrap_or_default())),
            (None, Some(time)) => _ = ui.weak(format!("{} {time}", who.trim_end_matches(" by"))),
            (None, None) => {}
        }
    }
}

fn shown_as(name: &str) -> Column {
    Column::Attribute(internal::attribute_name(name))
}

fn open(_: &mut Tab, shell: &mut Shell) {
    let mut typed = String::new();
    tab_form(shell, "Internal columns", 520.0, move |ui, tab, shell| {
        ui.label(
            "Columns for your team. They filter, sort and export like others, and are never written into a ReqIF file.",
        );
        let columns = internal::columns(tab.model());
        if !columns.is_empty() {
            widgets::caption(ui, "Shown in the table");
        }
        for name in &columns {
            line(ui, tab, shell, name);
        }
        widgets::caption(ui, "Add a column");
        let mut wanted = None;
        ui.horizontal_wrapped(|ui| {
            for name in USUAL.into_iter().filter(|name| !columns.iter().any(|known| known == name)) {
                if ui.button(format!("Add {name}")).clicked() {
                    wanted = Some(name.to_owned());
                }
            }
        });
        ui.horizontal(|ui| {
            let is_entered = widgets::entered(&widgets::field(ui, &mut typed, "Name of the column", 240.0));
            if (ui.button("Add").clicked() || is_entered) && !typed.trim().is_empty() {
                wanted = Some(std::mem::take(&mut typed).trim().to_owned());
            }
        });
        if let Some(name) = wanted {
            tab.edit(shell, "Add an internal column", |edit| internal::add_column(edit, &name));
        }
        ui.separator();
        let place = match &tab.path {
            Some(path) => name_of(path) + ".reqdesk",
            None => "a companion file".into(),
        };
        let signature = match shell.user_name() {
            Some(name) => format!("Your answers are signed “{name}”."),
            None => "To sign your answers, choose Exchange → Your name.".into(),
        };
        ui.weak(format!(
            "Save keeps them in {place}, beside the document. Colleagues who open the document from the same folder see them, and may save at the same time. {signature}"
        ));
        close_button(ui)
    });
}

fn line(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, name: &str) {
    let column = shown_as(name);
    let mut is_shown = tab.view.column_index(&column).is_some();
    let (is_toggled, is_removed) = egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| ui.checkbox(&mut is_shown, name).changed(),
        |ui| widgets::icon(ui, "✕", &format!("Delete {name}")).clicked(),
    );
    if is_toggled {
        tab.view.show_column(&column, is_shown);
    }
    if is_removed {
        let name = name.to_owned();
        let question = Question::new(
            &format!("Delete the column {name}?"),
            "All that it holds goes with it, for your colleagues too.",
        );
        shell.open(question.cautious().answer("Delete", move |workspace| {
            workspace.with_tab(|tab, shell| {
                tab.edit(shell, "Delete an internal column", |edit| internal::remove_column(edit, &name));
            });
        }));
    }
}
