//! The editor of enumerations, with one choice or several, and of yes or no.

use egui::{Event, Key, Popup, PopupCloseBehavior, Role, Sense, Ui, WidgetInfo};

use super::{Finish, finishing_key, hold_focus};
use crate::model::{Content, DefinitionId, Field, Kind, Model, Ref, Value, parse_bool};
use crate::ui::kit::widgets;

pub(in crate::ui) struct ChoiceEditor {
    /// The last one stands for no value, unless several can be chosen.
    options: Vec<(String, Choice)>,
    chosen: Vec<Choice>,
    original: Vec<Choice>,
    several: bool,
    current: usize,
    /// What was typed to find an option.
    typed: String,
    /// What was typed fits no option. No later letter finds one, so a sentence in the wrong cell chooses nothing.
    is_lost: bool,
}

#[derive(Debug, Clone, PartialEq)]
enum Choice {
    Literal(Ref),
    Flag(bool),
    None,
}

impl ChoiceEditor {
    pub fn new(model: &Model, definition: DefinitionId, value: Option<&Value>, typed: &str) -> Self {
        let literals = value.into_iter().flat_map(Value::literals).cloned().map(Choice::Literal);
        let chosen: Vec<_> =
            literals.chain(value.and_then(|value| parse_bool(value.text())).map(Choice::Flag)).collect();
        let mut options: Vec<_> = match model[definition].kind() {
            Some(Kind::Boolean) => vec![("Yes".to_owned(), Choice::Flag(true)), ("No".to_owned(), Choice::Flag(false))],
            _ => model
                .at(definition)
                .literals()
                .map(|literal| (literal.name().to_owned(), Choice::Literal(Ref::to(literal))))
                .collect(),
        };
        let several = model[definition].flag(Field::MultiValued) == Some(true);
        // A choice that the file has but does not offer can be taken away.
        if several {
            for stray in value.into_iter().flat_map(Value::literals) {
                let choice = Choice::Literal(stray.clone());
                if options.iter().all(|(_, option)| *option != choice) {
                    options.push((model.name_of(stray).to_owned(), choice));
                }
            }
        }
        if !several {
            options.push(("No value".to_owned(), Choice::None));
        }
        let current = options.iter().position(|(_, option)| chosen.contains(option)).unwrap_or_default();
        let original = chosen.clone();
        let mut editor = Self { options, original, chosen, several, current, typed: String::new(), is_lost: false };
        editor.find(typed);
        editor
    }

    pub fn is_changed(&self) -> bool {
        self.chosen != self.original
    }

    pub fn mark_stored(&mut self) {
        self.original.clone_from(&self.chosen);
    }

    pub fn content(&self) -> Option<Content> {
        let literal =
            |choice: &Choice| if let Choice::Literal(literal) = choice { Some(literal.clone()) } else { None };
        match self.chosen.first()? {
            Choice::Flag(flag) => Some(Content::Text(flag.to_string().into())),
            _ => Some(Content::Literals(self.chosen.iter().filter_map(literal).collect())),
        }
    }

    fn find(&mut self, typed: &str) {
        if typed.is_empty() || self.is_lost {
            return;
        }
        let names = || self.options.iter().map(|(name, _)| name.to_lowercase());
        let starting = |start: &str| {
            names().position(|name| name == start).or_else(|| names().position(|name| name.starts_with(start)))
        };
        let attempts = [self.typed.clone() + &typed.to_lowercase(), typed.to_lowercase()];
        match attempts.into_iter().find_map(|start| Some((starting(&start)?, start))) {
            Some(found) => (self.current, self.typed) = found,
            None => self.is_lost = !typed.trim().is_empty(),
        }
    }

    fn point_at(&mut self, index: usize) {
        self.current = index.min(self.options.len().saturating_sub(1));
        self.is_lost = false;
    }

    fn choose(&mut self, index: usize) {
        let Some((_, option)) = self.options.get(index) else { return };
        match (self.several, self.chosen.contains(option)) {
            (true, true) => self.chosen.retain(|chosen| chosen != option),
            (true, false) => self.chosen.push(option.clone()),
            (false, _) => self.chosen = Vec::from_iter(Some(option.clone()).filter(|option| *option != Choice::None)),
        }
        self.point_at(index);
    }

    /// Returns whether the event was taken.
    fn handle(&mut self, event: &Event, finish: &mut Option<Finish>) -> bool {
        match event {
            Event::Text(text) if text == " " && self.several && !self.is_lost => self.choose(self.current),
            Event::Text(text) => self.find(text),
            Event::Key { key: Key::ArrowUp, pressed: true, .. } => self.point_at(self.current.saturating_sub(1)),
            Event::Key { key: Key::ArrowDown, pressed: true, .. } => self.point_at(self.current + 1),
            Event::Key { key: Key::Backspace, pressed: true, .. } => (self.typed, self.is_lost) = Default::default(),
            Event::Key { key: Key::Enter | Key::Tab, pressed: true, .. } if self.is_lost => {}
            Event::Key { key, pressed: true, modifiers, .. } if finishing_key(*key, *modifiers).is_some() => {
                *finish = finishing_key(*key, *modifiers);
                // Tab passes through without choosing, unless a choice was typed.
                if !self.several && (*key == Key::Enter || (*key == Key::Tab && !self.typed.is_empty())) {
                    self.choose(self.current);
                }
            }
            _ => return false,
        }
        true
    }

    pub fn show(&mut self, ui: &mut Ui, id: egui::Id, name: &str) -> Option<Finish> {
        let mut finish = None;
        let before = self.current;
        if hold_focus(ui, id) || ui.memory(|memory| memory.had_focus_last_frame(id)) {
            ui.input_mut(|input| input.events.retain(|event| finish.is_some() || !self.handle(event, &mut finish)));
        }
        let names: Vec<_> = self
            .options
            .iter()
            .filter(|(_, option)| self.chosen.contains(option))
            .map(|(name, _)| name.as_str())
            .collect();
        let rect = ui.label(format!("{} ▾", names.join(", "))).rect.with_max_x(ui.max_rect().right());
        ui.interact(rect, id, Sense::focusable_noninteractive())
            .widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, name));
        let popup = Popup::new(id.with("list"), ui.ctx().clone(), rect, ui.layer_id())
            .gap(6.0)
            .close_behavior(PopupCloseBehavior::IgnoreClicks);
        popup.show(|ui| {
            let longest = self.options.iter().map(|(name, _)| name.chars().count()).max().unwrap_or_default();
            ui.set_width((longest as f32 * 7.5 + 50.0).clamp(150.0, 420.0));
            egui::ScrollArea::vertical().max_height(320.0).min_scrolled_height(320.0).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for index in 0..self.options.len() {
                    let (name, option) = &self.options[index];
                    let sign =
                        [["", "✓"], ["☐", "☑"]][usize::from(self.several)][usize::from(self.chosen.contains(option))];
                    let response =
                        widgets::list_row(ui, name.into(), sign, index == self.current && !self.is_lost, 0.0);
                    if index == self.current && index != before {
                        response.scroll_to_me(None);
                    }
                    if response.clicked() {
                        self.choose(index);
                        finish = (!self.several).then_some(Finish::Commit(None));
                    }
                }
            });
            if self.is_lost {
                ui.weak("No choice starts with that. Backspace starts again.");
            }
            if self.several
                && widgets::primary(ui, "Done").on_hover_text("Space ticks a choice, Enter finishes").clicked()
            {
                finish = Some(Finish::Commit(None));
            }
        });
        finish
    }
}
