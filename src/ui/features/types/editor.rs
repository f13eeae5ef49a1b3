//! The editor of types, attribute definitions, datatypes and their choices.

use egui::Ui;

use crate::access;
use crate::edit::{Transaction, types};
use crate::model::{Class, Datatype, DatatypeId, Definition, Field, Id, Kind, Role, Section, TypeId, TypeKind};
use crate::ui::document::dialogs::{Question, tab_form};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::editors::{Look, value_field};
use crate::ui::kit::modal::close_button;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::counted;

#[derive(Default)]
struct Types {
    /// A type, a definition or a datatype.
    selected: Option<Id>,
    /// The name and the datatype of what is about to be added.
    name: String,
    datatype: Option<WantedDatatype>,
}

#[derive(Clone, Copy, PartialEq)]
enum WantedDatatype {
    New(Kind),
    Existing(DatatypeId),
}

pub(in crate::ui) fn open(tab: &mut Tab, shell: &mut Shell) {
    let mut state = Types {
        selected: tab.place().and_then(|place| tab.model()[place.owner].target(Role::Type)),
        ..Types::default()
    };
    tab_form(shell, "Types and attributes", 820.0, move |ui, tab, shell| {
        state.selected = state.selected.filter(|&id| tab.model().get(id).is_some());
        if !tab.editor.owner {
            ui.weak("The sender’s types can be changed only where they say so, or with Edit → Edit as owner.");
        }
        let height = widgets::room(ui, 230.0).min(480.0);
        let area = |name| {
            egui::ScrollArea::vertical().id_salt(name).max_height(height).min_scrolled_height(height).auto_shrink(false)
        };
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(egui::vec2(260.0, height), egui::Layout::top_down(egui::Align::Min), |ui| {
                area("list").show(ui, |ui| state.list(ui, tab, shell))
            });
            ui.vertical(|ui| {
                area("details").show(ui, |ui| {
                    if let Some(id) = state.selected {
                        ui.push_id(id, |ui| state.details(ui, tab, shell, id));
                    }
                })
            });
        });
        close_button(ui)
    });
}

impl Types {
    fn list(&mut self, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        let model = tab.model().clone();
        let document = tab.document();
        let open =
            self.selected.and_then(|id| model.ancestry(id).find(|&id| matches!(model[id].class, Class::Type(_))));
        let mut added = None;
        ui.horizontal(|ui| {
            ui.menu_button("New type", |ui| {
                for kind in
                    TypeKind::ALL.into_iter().filter(|kind| ui.button(kind.label()).clicked()).collect::<Vec<_>>()
                {
                    added = tab
                        .edit(shell, "Add type", |edit| {
                            types::add_type(edit, document, kind, &format!("New {}", kind.label().to_lowercase()))
                        })
                        .map(Id::from);
                }
            });
            ui.menu_button("New datatype", |ui| {
                for kind in Kind::ALL.into_iter().filter(|kind| ui.button(kind.label()).clicked()).collect::<Vec<_>>() {
                    added = tab
                        .edit(shell, "Add datatype", |edit| types::add_datatype(edit, document, kind, kind.label()))
                        .map(Id::from);
                }
            });
        });
        for (section, title) in [(Section::Types, "Types"), (Section::Datatypes, "Datatypes")] {
            widgets::caption(ui, title);
            ui.spacing_mut().item_spacing.y = 0.0;
            let members = model
                .members(document, section)
                .iter()
                .flat_map(|&id| model.subtree(id).take(if open == Some(id) { usize::MAX } else { 1 }));
            for id in members {
                let aside = model[id].kind().map_or(model[id].class.label(), Kind::label);
                let is_inner = matches!(model[id].class, Class::Definition(_));
                if widgets::list_row(
                    ui,
                    tab.title(id).into(),
                    aside,
                    self.selected == Some(id),
                    if is_inner { 14.0 } else { 0.0 },
                )
                .clicked()
                {
                    self.selected = Some(id);
                    tab.refusal = None;
                }
            }
        }
        self.selected = added.or(self.selected);
    }

    fn details(&mut self, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, id: Id) {
        let element = tab.model()[id].clone();
        let limits: &[Field] = match element.class {
            Class::Datatype(Kind::String) => &[Field::MaxLength],
            Class::Datatype(Kind::Integer) => &[Field::Min, Field::Max],
            Class::Datatype(Kind::Real) => &[Field::Min, Field::Max, Field::Accuracy],
            _ => &[],
        };
        for &field in [Field::LongName, Field::Description].iter().chain(limits) {
            widgets::named(ui, field.label(), NameAt::Left, |ui| {
                text_field(ui, tab, shell, id, field, field.label(), f32::INFINITY);
            });
        }
        let model = tab.model().clone();
        if let Some(spec_type) = model.at(id).as_type() {
            self.new_attribute(ui, tab, shell, spec_type.id());
        } else if let Some(datatype) = model.at(id).as_datatype() {
            self.choices(ui, tab, shell, datatype);
        } else if let Some(definition) = model.at(id).as_definition() {
            self.attribute(ui, tab, shell, definition);
        }
        ui.separator();
        if ui.button(format!("Remove this {}", element.class.label().to_lowercase())).clicked() {
            remove(tab, shell, id);
        }
    }

    fn attribute(&mut self, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, definition: Definition) {
        let id = Id::from(definition);
        if let Some(datatype) = definition.datatype() {
            widgets::named(ui, "Datatype", NameAt::Left, |ui| {
                if ui.link(tab.title(datatype)).clicked() {
                    self.selected = Some(datatype.into());
                }
            });
        }
        widgets::named(ui, "Default", NameAt::Left, |ui| {
            value_field(ui, tab, shell, (id.into(), definition.id()), Look::Bare)
        });
        let mut flags = vec![(Field::IsEditable, "Mark as editable for the recipient")];
        if definition.kind() == Some(Kind::Enumeration) {
            flags.push((Field::MultiValued, "Allow several choices"));
        }
        for (field, label) in flags {
            let mut is_on = definition.flag(field) == Some(true);
            if ui.checkbox(&mut is_on, label).changed() {
                tab.edit(shell, label, |edit| edit.set_field(id, field, Some(&is_on.to_string())));
            }
        }
        if let Some(datatype) = definition.datatype()
            && definition.kind() == Some(Kind::Enumeration)
        {
            self.choices(ui, tab, shell, datatype);
        }
    }

    fn new_attribute(&mut self, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, owner_type: TypeId) {
        widgets::caption(ui, "New attribute");
        let model = tab.model();
        let document = tab.model()[owner_type].document;
        let new = Kind::ALL.map(|kind| (WantedDatatype::New(kind), kind.label().to_owned()));
        let existing = model
            .members(document, Section::Datatypes)
            .iter()
            .filter_map(|&id| model.at(id).as_datatype())
            .map(|it| (WantedDatatype::Existing(it.id()), format!("Like others: {}", it.name())));
        let choices: Vec<_> = new.into_iter().chain(existing).collect();
        let datatype = self.datatype.get_or_insert(WantedDatatype::New(Kind::String));
        let wanted = ui.horizontal(|ui| {
            let entered = widgets::entered(&widgets::field(ui, &mut self.name, "Name of the attribute", 190.0));
            widgets::choose(ui, "Kind of value", datatype, choices);
            ui.button("Add attribute").clicked() || entered
        });
        let add = |edit: &mut Transaction| {
            let datatype = match *datatype {
                WantedDatatype::New(kind) => types::add_datatype(edit, document, kind, &self.name)?,
                WantedDatatype::Existing(id) => id,
            };
            types::add_definition(edit, owner_type, &self.name, datatype)
        };
        if let Some(added) = wanted.inner.then(|| tab.edit(shell, "Add attribute", add)).flatten() {
            self.selected = Some(added.into());
            self.name = String::new();
        }
    }

    fn choices(&mut self, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, datatype: Datatype) {
        if datatype.kind() != Some(Kind::Enumeration) {
            return;
        }
        let datatype = datatype.id();
        widgets::caption(ui, "Choices");
        for (index, literal) in tab.model()[datatype].children.clone().into_iter().enumerate() {
            ui.horizontal(|ui| {
                let name = tab.title(literal);
                text_field(ui, tab, shell, literal, Field::LongName, &format!("Choice {}", index + 1), 260.0);
                if ui.add_enabled_ui(index > 0, |ui| widgets::icon(ui, "↑", &format!("Move {name} up"))).inner.clicked()
                {
                    tab.edit(shell, "Move choice", |edit| edit.relocate(literal, datatype.into(), index - 1));
                }
                if widgets::icon(ui, "✕", &format!("Remove {name}")).clicked() {
                    remove(tab, shell, literal);
                }
            });
        }
        ui.horizontal(|ui| {
            let field = widgets::field(ui, &mut self.name, "New choice", 260.0);
            if (widgets::entered(&field) | ui.button("Add choice").clicked())
                && tab.edit(shell, "Add choice", |edit| types::add_literal(edit, datatype, &self.name)).is_some()
            {
                self.name.clear();
                field.request_focus();
            }
        });
    }
}

fn text_field(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, id: Id, field: Field, name: &str, width: f32) {
    let may = tab.editor.owner || access::check(tab.model(), access::Request::Field(id, field)).is_ok();
    let current = tab.model()[id].field(field).unwrap_or_default();
    if let Some(text) = ui.add_enabled_ui(may, |ui| widgets::settled_field(ui, (id, field), current, name, width)).inner
    {
        let label = format!("{} of {}", field.label(), tab.title(id));
        tab.edit(shell, &label, |edit| edit.set_field(id, field, Some(text.trim()).filter(|text| !text.is_empty())));
    }
}

fn remove(tab: &mut Tab, shell: &mut Shell, id: Id) {
    let values = types::count_values(tab.model().at(id));
    let widens = access::removal_widens(tab.model().at(id));
    let label = format!("Remove {}", tab.title(id));
    if (values == 0 && !widens) || tab.editor.attempt(|edit| types::remove(edit, id)).is_err() {
        tab.edit(shell, &label, |edit| types::remove(edit, id));
        return;
    }
    let effects = [
        (values > 0).then(|| format!("This also deletes {}.", counted(values, "value"))),
        widens.then(|| {
            "In some rows it is all that a recipient may edit. They get the rights of the chapter above them.".into()
        }),
    ];
    let question = Question::new(&format!("{label}?"), effects.into_iter().flatten().collect::<Vec<_>>().join("\n\n"));
    shell.open(question.answer("Remove", move |workspace| {
        workspace.with_tab(|tab, shell| _ = tab.edit(shell, &label, |edit| types::remove(edit, id)));
    }));
}
