//! The guess beside a few rows, which show what each correction would do.

use std::collections::{BTreeMap, BTreeSet};

use egui::{Label, RichText, Ui};

use crate::model::{Model, ObjectId};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::feature::Area;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::{self, Corrections, Nesting, Part, Reading, RowKind};

struct Form {
    corrections: Corrections,
    /// With no corrections, and with these.
    guess: Reading,
    reading: Reading,
    /// The names of the types that have rows, and of the choices that rows have for their kind, with the first such rows.
    types: BTreeMap<String, Vec<ObjectId>>,
    choices: BTreeMap<String, Vec<ObjectId>>,
    examples: Vec<(ObjectId, Nesting)>,
}

pub(super) fn open(tab: &mut Tab, shell: &mut Shell) {
    let mut form = Form::new(tab);
    tab_form(shell, "How this file is read", 980.0, move |ui, tab, shell| {
        ui.label("A ReqIF file does not say which attribute is the ID or the text, so reqdesk guesses. Your corrections hold for every view and export, and for other files with the same attributes. They are kept in a small file beside the document, which itself is not changed.");
        let height = widgets::room(ui, 240.0);
        widgets::columns(ui, 2, |ui, index| {
            egui::ScrollArea::vertical().id_salt(index).max_height(height).min_scrolled_height(height).show(ui, |ui| {
                if index == 0 {
                    form.parts(ui, tab.model());
                    form.kinds(ui, tab.model());
                    Area::Reading.fill(ui, tab, shell);
                } else {
                    form.examples(ui, tab.model());
                }
            });
        });
        if ui.add_enabled(form.corrections != Corrections::default(), egui::Link::new("Back to the guess")).clicked() {
            form.corrections = Corrections::default();
        }
        if form.corrections != *form.reading.corrections() {
            form.read(tab.model());
        }
        let answer = confirm_buttons(ui, "Use this reading", true);
        if answer == Some(true) && form.corrections != *tab.reading().corrections() {
            tab.correct(shell, form.corrections.clone());
        }
        answer.is_none()
    });
}

/// An attribute's name, after what its column is called if that is something else.
fn with_title(name: &str) -> String {
    let title = view::attribute_title(name);
    if title.eq_ignore_ascii_case(name) { name.to_owned() } else { format!("{title} ({name})") }
}

impl Form {
    fn new(tab: &Tab) -> Self {
        const EXAMPLES: usize = 12;
        let sheet = &tab.view.sheet;
        let cursor = tab.view.cursor_row(tab.model()).unwrap_or_default();
        let mut examples = Vec::new();
        for index in (cursor.min(sheet.rows.len().saturating_sub(EXAMPLES))..sheet.rows.len()).take(EXAMPLES) {
            examples.extend(sheet.rows[index].object.map(|object| (object, Nesting::of(sheet.has_children(index)))));
        }
        let mut form = Self {
            corrections: tab.reading().corrections().clone(),
            guess: Reading::new(tab.model()),
            reading: Reading::default(),
            types: BTreeMap::new(),
            choices: BTreeMap::new(),
            examples,
        };
        form.read(tab.model());
        form
    }

    fn read(&mut self, model: &Model) {
        const MOST_CHOICES: usize = 40;
        const MOST_ROWS: usize = 30;
        self.reading = Reading::corrected(model, self.corrections.clone());
        self.types.clear();
        self.choices.clear();
        let note = |rows: &mut Vec<ObjectId>, row| {
            if rows.len() < MOST_ROWS {
                rows.push(row);
            }
        };
        for object in model.objects() {
            if let Some(row_type) = object.spec_type() {
                note(self.types.entry(row_type.name().to_owned()).or_default(), object.id());
            }
            let choice = self.reading.kind_choice(object);
            if !choice.is_empty() && (self.choices.len() < MOST_CHOICES || self.choices.contains_key(&*choice)) {
                note(self.choices.entry(choice.into_owned()).or_default(), object.id());
            }
        }
    }

    fn parts(&mut self, ui: &mut Ui, model: &Model) {
        widgets::caption(ui, "Attributes");
        for part in Part::ALL {
            let mut guessed = BTreeSet::new();
            let mut possible = BTreeSet::new();
            for definition in model.all_definitions() {
                if !definition.owner_type().is_some_and(|owner| self.types.contains_key(owner.name())) {
                    continue;
                }
                if self.guess.part_of(definition) == Some(part) {
                    guessed.insert(with_title(definition.name()));
                }
                if part.may_be(definition) || part == Part::Id {
                    possible.insert(definition.name());
                }
            }
            let guessed = if guessed.is_empty() { "none".to_owned() } else { Vec::from_iter(guessed).join(", ") };
            let mut choices = vec![(None, format!("Guess: {guessed}")), (Some(String::new()), "None".to_owned())];
            choices.extend(possible.into_iter().map(|name| (Some(name.to_owned()), with_title(name))));

            let mut chosen = self.corrections.attributes.get(&part).cloned();
            widgets::named(ui, part.label(), NameAt::Left, |ui| {
                if widgets::choose(ui, &format!("{} is", part.label()), &mut chosen, choices) {
                    self.corrections.set(part, chosen);
                }
            });
        }
    }

    fn kinds(&mut self, ui: &mut Ui, model: &Model) {
        let Corrections { types, choices, .. } = &mut self.corrections;
        let lists = [
            ("Which values mark a requirement", &self.choices, choices),
            ("Which types of row are requirements", &self.types, types),
        ];
        for (caption, names, corrected) in lists {
            if !names.is_empty() {
                widgets::caption(ui, caption);
            }
            for (name, rows) in names {
                let first = model.at(rows[0]);
                let kind = self.guess.kind(first, Nesting::Leaf);
                let is_mixed = rows.iter().any(|&row| self.guess.kind(model.at(row), Nesting::Leaf) != kind);
                let guess = if is_mixed { "row by row".into() } else { kind.label().to_lowercase() };
                let is_nameless = first.spec_type().is_some_and(|it| it.name() == name && it.long_name().is_none());
                let label = if is_nameless { format!("Like {}", self.guess.title(first)) } else { name.clone() };
                let mut offered = vec![(None, format!("As guessed ({guess})"))];
                offered.extend(RowKind::ALL.map(|kind| (Some(kind), kind.label().to_owned())));
                let mut chosen = corrected.get(name).copied();
                ui.push_id(caption, |ui| {
                    widgets::named(ui, &view::shorten(&label, 20), NameAt::Left, |ui| {
                        widgets::choose(ui, &format!("Rows of {name}"), &mut chosen, offered);
                    });
                });
                match chosen {
                    Some(kind) => corrected.insert(name.clone(), kind),
                    None => corrected.remove(name),
                };
            }
        }
    }

    fn examples(&self, ui: &mut Ui, model: &Model) {
        widgets::caption(ui, "Preview");
        for &(object, nesting) in &self.examples {
            let object = model.at(object);
            let mut facts =
                vec![self.reading.visible_id(object), self.reading.kind(object, nesting).label().to_owned()];
            facts.extend(self.reading.is_deleted(object).then(|| "deleted".to_owned()));
            facts.retain(|fact| !fact.is_empty());
            let wording = self.reading.wording(object, nesting);
            widgets::card(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.add(Label::new(RichText::new(facts.join(" · ")).weak()).wrap());
                if let Some(heading) = wording.heading {
                    ui.add(Label::new(widgets::strong(view::shorten(&heading, 80))).wrap());
                }
                if let Some(text) = wording.text {
                    ui.add(Label::new(view::shorten(&text, 140)).wrap());
                }
            });
        }
    }
}
