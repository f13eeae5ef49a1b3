//! Choosing what a partner gets and may change, and writing it as a new archive.

use std::collections::BTreeSet;
use std::path::PathBuf;

use egui::Ui;

use crate::access::listed;
use crate::base::{Progress, is_same_file};
use crate::exchange::is_content;
use crate::exchange::prepare::{Parcel, prepare};
use crate::exchange::reply::is_answer_name;
use crate::model::{Field, Id, Section, SpecType, TypeKind};
use crate::ui::document::dialogs::{picker, tab_form};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::paths::name_of;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::{self, Nesting, Scope};

/// A specification, a chapter or an attribute.
struct Part<T> {
    what: T,
    label: String,
    /// For a chapter, the place of its specification.
    within: Option<usize>,
    is_sent: bool,
    is_editable: bool,
}

struct Choices {
    chapters: Vec<Part<Id>>,
    attributes: Vec<Part<String>>,
    filtered: bool,
    comments_only: bool,
    /// How many elements have a description.
    descriptions: usize,
    parcel: Parcel,
}

/// Chapters are offered where there are few enough to tick.
const MOST_CHAPTERS: usize = 100;

pub(in crate::ui) fn open(tab: &mut Tab, shell: &mut Shell) {
    let mut choices = Choices::new(tab);
    tab_form(shell, "Prepare for a partner", 860.0, move |ui, tab, shell| {
        ui.label("Makes a new file with the rows, attributes and rights that you choose. What you leave out leaves no trace in it.");
        widgets::named(ui, "Title", NameAt::Left, |ui| {
            _ = widgets::field(ui, &mut choices.parcel.title, "Title", f32::INFINITY);
        });
        widgets::named(ui, "The partner is to", NameAt::Left, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 16.0;
                ui.radio_value(&mut choices.comments_only, false, "Answer or edit");
                ui.radio_value(&mut choices.comments_only, true, "Only read and comment");
            });
        });
        let height = widgets::room(ui, 470.0);
        let may_edit = !choices.comments_only;
        widgets::columns(ui, 2, |ui, column| match column {
            0 => ticks(ui, "Rows", height, may_edit, &mut choices.chapters),
            _ => ticks(ui, "Attributes", height, may_edit, &mut choices.attributes),
        });
        ui.separator();
        if tab.view.is_narrowed() {
            ui.checkbox(&mut choices.filtered, "Only the rows that the filter shows now");
        }
        if may_edit && !choices.attributes.iter().any(|part| is_answer_name(&part.what)) {
            ui.checkbox(&mut choices.parcel.answer_columns, "Add a supplier’s status and comment, to fill in");
        }
        if may_edit {
            ui.checkbox(&mut choices.parcel.structure, "The partner may add, move and delete rows");
        }
        if choices.descriptions > 0 {
            let label = format!(
                "Send the descriptions (DESC) of rows, attributes and types: there are {}",
                choices.descriptions
            );
            let hint = "They are often notes that were not written for a partner.";
            ui.checkbox(&mut choices.parcel.descriptions, label).on_hover_text(hint);
        }
        ui.label(widgets::strong(choices.summary()));
        let is_possible = choices.chapters.iter().any(|part| part.is_sent) && !choices.parcel.title.trim().is_empty();
        let answer = confirm_buttons(ui, "Save the new file…", is_possible);
        if answer == Some(true) {
            save(tab, shell, choices.parcel(tab));
        }
        answer.is_none()
    });
}

fn ticks<T>(ui: &mut Ui, name: &str, height: f32, may_edit: bool, parts: &mut [Part<T>]) {
    const EDIT: &str = "May edit";
    widgets::caption(ui, name);
    egui::ScrollArea::vertical().id_salt(name).max_height(height).auto_shrink([false, true]).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for index in 0..parts.len() {
            let part = &mut parts[index];
            let left = |ui: &mut Ui| {
                ui.add_space(if part.within.is_some() { 18.0 } else { 0.0 });
                ui.checkbox(&mut part.is_sent, &part.label).accessible_name(format!("Send {}", part.label)).changed()
            };
            let right = |ui: &mut Ui| {
                ui.add_space(12.0);
                may_edit
                    && ui
                        .checkbox(&mut part.is_editable, EDIT)
                        .accessible_name(format!("{EDIT} {}", part.label))
                        .changed()
            };
            let (sent, editable) = egui::Sides::new().shrink_left().truncate().show(ui, left, right);
            part.is_sent |= editable && part.is_editable;
            part.is_editable &= part.is_sent;
            // A specification's tick stands for its chapters.
            let is_sent = part.is_sent;
            let is_editable = part.is_editable;
            let within = part.within;
            for chapter in parts.iter_mut().filter(|chapter| chapter.within == Some(index) && (sent || editable)) {
                chapter.is_sent = if sent { is_sent } else { chapter.is_sent };
                chapter.is_editable = is_editable && chapter.is_sent;
            }
            if let Some(specification) = within
                && (sent || editable)
            {
                let chapters = || parts.iter().filter(|chapter| chapter.within == within);
                let ticks = (chapters().any(|chapter| chapter.is_sent), chapters().any(|chapter| chapter.is_editable));
                (parts[specification].is_sent, parts[specification].is_editable) = ticks;
            }
        }
    });
}

impl Choices {
    fn new(tab: &Tab) -> Self {
        let model = tab.model();
        let mut chapters = Vec::new();
        for specification in model.all(Section::Specifications).filter(|&id| is_content(model.at(id))) {
            let is_sent = tab.view.sheet.scope == Scope::Specification(specification);
            let within = Some(chapters.len());
            let part = |what, label, within| Part { what, label, within, is_sent, is_editable: is_sent };
            chapters.push(part(specification, tab.title(specification), None));
            let nodes = Some(&model[specification].children).filter(|nodes| nodes.len() <= MOST_CHAPTERS);
            let label = |node: Id| model.at(node).object().map(|object| tab.reading().summary(object, 60));
            chapters.extend(nodes.into_iter().flatten().filter_map(|&node| Some(part(node, label(node)?, within))));
        }
        let kinds = [TypeKind::Object, TypeKind::Relation, TypeKind::Specification];
        let types =
            model.documents().flat_map(|document| kinds.into_iter().flat_map(move |kind| model.types(document, kind)));
        let definitions = types.filter(|&it| is_content(it)).flat_map(SpecType::definitions);
        let names: BTreeSet<_> = definitions.map(|it| (view::attribute_title(it.name()), it.name())).collect();
        let part = |(label, name): (String, &str)| Part {
            what: name.to_owned(),
            label,
            within: None,
            is_sent: true,
            is_editable: is_answer_name(name),
        };
        let attributes: Vec<_> = names.into_iter().map(part).collect();
        let title = chapters.iter().find(|part| part.is_sent).map_or(tab.name.clone(), |part| part.label.clone());
        let described =
            || model.iter().filter(|(_, it)| it.field(Field::Description).is_some_and(|text| !text.trim().is_empty()));
        // Some tools keep a row's only text there.
        let is_only_text = |id: Id| {
            model
                .at(id)
                .as_object()
                .is_some_and(|object| tab.reading().main(object, Nesting::Leaf).parts().next().is_none())
        };
        let parcel = Parcel {
            title,
            answer_columns: attributes.iter().all(|part| !part.is_editable),
            descriptions: described().any(|(id, _)| is_only_text(id)),
            ..Parcel::default()
        };
        let descriptions = described().count();
        Self { chapters, attributes, filtered: tab.view.is_narrowed(), comments_only: false, descriptions, parcel }
    }

    /// Whether there is a chapter in which the partner may do anything.
    fn grants(&self) -> bool {
        !self.comments_only && self.chapters.iter().any(|part| part.is_editable)
    }

    fn summary(&self) -> String {
        let mut names: Vec<_> = self.attributes.iter().filter(|it| it.is_editable).map(|it| it.label.clone()).collect();
        if self.parcel.answer_columns {
            names.push("the added status and comment".into());
        }
        if self.parcel.structure {
            names.push("the order of rows".into());
        }
        match names.len() {
            count if count == 0 || !self.grants() => "The partner can comment on any row, and change nothing.".into(),
            5.. => "The partner can comment on any row, and change what is ticked.".into(),
            _ => format!("The partner can comment on any row, and change {}.", listed(&names)),
        }
    }

    fn parcel(&self, tab: &Tab) -> Parcel {
        let has_chapters = |index| self.chapters.iter().any(|part| part.within == Some(index));
        let leaves = || {
            self.chapters
                .iter()
                .enumerate()
                .filter(|(index, part)| part.is_sent && !has_chapters(*index))
                .map(|(_, part)| part)
        };
        let model = tab.model();
        let view = &tab.view;
        let passes = |node: &Id| {
            !self.filtered || view.sheet.find(model, *node).is_some_and(|row| view.matches(view.sheet.rows[row].key))
        };
        let names = |wanted: fn(&Part<String>) -> bool| {
            self.attributes.iter().filter(|part| wanted(part)).map(|part| part.what.clone()).collect()
        };
        let mut parcel = Parcel {
            rows: leaves().flat_map(|part| model.subtree(part.what)).filter(passes).collect(),
            open: leaves().filter(|part| part.is_editable).map(|part| part.what).collect(),
            hidden: names(|part| !part.is_sent),
            editable: names(|part| part.is_editable),
            ..self.parcel.clone()
        };
        // No chapter at all would mean every chapter.
        if !self.grants() {
            parcel.editable = BTreeSet::new();
            parcel.structure = false;
            parcel.answer_columns = false;
        }
        parcel
    }
}

fn settings_key(tab: &Tab) -> String {
    let model = tab.model();
    format!("prepared/{}", model[model.header(0)].identifier)
}

/// The files that were prepared from this document and still exist, the latest first.
pub(in crate::ui) fn files(tab: &Tab, shell: &Shell) -> Vec<PathBuf> {
    let known: Vec<PathBuf> = shell.settings.get(&settings_key(tab)).unwrap_or_default();
    known.into_iter().filter(|path| path.is_file()).take(5).collect()
}

fn save(tab: &Tab, shell: &mut Shell, parcel: Parcel) {
    let source = tab.version();
    let suggested = tab.path_beside(" for partner.reqifz");
    let key = settings_key(tab);
    let mut known = files(tab, shell);
    let own = tab.path.clone();
    picker::save(shell, "Save the file for the partner", &["reqifz"], &suggested, move |workspace, path| {
        let name = name_of(&path);
        known.retain(|other| *other != path);
        known.insert(0, path.clone());
        let write = move |_: &Progress| {
            if own.is_some_and(|own| is_same_file(&own, &path)) {
                return Err(
                    "That is the document itself. All that you left out would be lost: choose another name.".into()
                );
            }
            let draft =
                prepare(&source, &parcel).map_err(|why| view::explain(source.model(), &source.reading, &why))?;
            draft.save(&path).map_err(|error| error.to_string())
        };
        workspace.shell.work(format!("Preparing {name}"), write, move |workspace, written| match written {
            Ok(()) => {
                workspace.shell.settings.set(&key, known);
                workspace.shell.notify(format!("Saved {name}. Keep a copy: replies are merged against it."));
            }
            Err(error) => workspace.shell.error(&format!("{name} was not written"), error),
        });
    });
}
