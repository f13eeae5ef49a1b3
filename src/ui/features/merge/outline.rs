//! The document as a tree, with two ticks on each row: whether it is sent, and whether the partner may edit it.

use egui::{Checkbox, Ui};
use hashbrown::HashSet;

use crate::exchange::reply::Answering;
use crate::model::{Id, ObjectId};
use crate::ui::document::tab::Tab;
use crate::ui::kit::widgets;
use crate::view::{Scope, Sheet};

const ROW_HEIGHT: f32 = 24.0;
const INDENT: f32 = 16.0;

pub(super) struct Outline {
    /// In reading order.
    entries: Vec<Entry>,
}

struct Entry {
    what: What,
    depth: usize,
    parent: Option<usize>,
    /// The entry after the last one below this.
    end: usize,
    is_unfolded: bool,
    is_sent: bool,
    is_editable: bool,
}

enum What {
    Scope(Scope),
    Row { key: Id, object: ObjectId, is_table: bool },
}

#[derive(Clone, Copy, PartialEq)]
enum Tick {
    Sent,
    Editable,
}

impl Entry {
    fn has(&self, tick: Tick) -> bool {
        if tick == Tick::Sent { self.is_sent } else { self.is_editable }
    }
}

impl Outline {
    /// With the specification ticked that is shown, or else the first.
    pub fn new(tab: &Tab) -> Self {
        let mut scopes = Answering::scopes(tab.model());
        scopes.retain(|scope| scope.specification().is_none_or(|id| !tab.model()[id].children.is_empty()));
        let shown = scopes.iter().position(|scope| *scope == tab.view.sheet.scope).unwrap_or_default();
        let mut entries: Vec<Entry> = Vec::new();
        for (index, scope) in scopes.into_iter().enumerate() {
            let is_sent = index == shown;
            let entry = |what, depth, parent| Entry {
                what,
                depth,
                parent,
                end: 0,
                is_unfolded: false,
                is_sent,
                is_editable: is_sent,
            };
            let top = entries.len();
            entries.push(Entry { is_unfolded: is_sent, ..entry(What::Scope(scope), 0, None) });
            // For each row of the sheet, the entry that those below it stand under.
            let mut places: Vec<usize> = Vec::new();
            for row in &Sheet::new(tab.model(), tab.reading(), scope).rows {
                let parent = row.parent.map_or(top, |parent| places[parent]);
                let object = match row.object {
                    Some(object) if row.in_table.is_none() => object,
                    _ => {
                        places.push(parent);
                        continue;
                    }
                };
                places.push(entries.len());
                let what = What::Row { key: row.key, object, is_table: row.is_table };
                entries.push(entry(what, entries[parent].depth + 1, Some(parent)));
            }
        }
        for index in (0..entries.len()).rev() {
            entries[index].end = entries[index].end.max(index + 1);
            if let Some(parent) = entries[index].parent {
                entries[parent].end = entries[parent].end.max(entries[index].end);
            }
        }
        Self { entries }
    }

    fn ticked_rows(&self, tick: Tick) -> impl Iterator<Item = (Id, bool)> {
        self.entries.iter().filter(move |entry| entry.has(tick)).filter_map(|entry| match entry.what {
            What::Row { key, is_table, .. } => Some((key, is_table)),
            What::Scope(_) => None,
        })
    }

    pub fn sends_any(&self) -> bool {
        self.ticked_rows(Tick::Sent).next().is_some()
    }

    /// A table goes with its parts.
    pub fn sent(&self, tab: &Tab) -> HashSet<Id> {
        let mut rows = HashSet::new();
        for (key, is_table) in self.ticked_rows(Tick::Sent) {
            rows.extend(tab.model().subtree(key).take(if is_table { usize::MAX } else { 1 }));
        }
        rows
    }

    pub fn editable(&self) -> impl Iterator<Item = Id> {
        self.ticked_rows(Tick::Editable).map(|(key, _)| key)
    }

    /// The name of the first specification that is sent.
    pub fn title(&self, tab: &Tab) -> Option<String> {
        let first = self.entries.iter().find(|entry| entry.is_sent)?;
        if let What::Scope(Scope::Specification(id)) = first.what { Some(tab.title(id)) } else { None }
    }

    pub fn show(&mut self, ui: &mut Ui, tab: &Tab, height: f32, may_edit: bool) {
        let next = |&at: &usize| self.entries.get(at).map(|entry| if entry.is_unfolded { at + 1 } else { entry.end });
        let shown: Vec<usize> =
            std::iter::successors(Some(0), next).take_while(|&at| at < self.entries.len()).collect();
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = egui::ScrollArea::vertical()
                .id_salt("rows")
                .max_height(height)
                .min_scrolled_height(height)
                .auto_shrink([false, true]);
            area.show_rows(ui, ROW_HEIGHT, shown.len(), |ui, range| {
                for &index in &shown[range] {
                    ui.push_id(index, |ui| self.line(ui, tab, index, may_edit));
                }
            });
        });
    }

    fn line(&mut self, ui: &mut Ui, tab: &Tab, index: usize, may_edit: bool) {
        const EDIT: &str = "May edit";
        let entry = &self.entries[index];
        let label = match entry.what {
            What::Scope(scope) => scope.title(tab.model(), tab.reading()),
            What::Row { object, .. } => tab.reading().summary(tab.model().at(object), 60),
        };
        let label = if label.is_empty() { "Row without text".to_owned() } else { label };
        let below = &self.entries[index..entry.end];
        let tick = |ui: &mut Ui, tick: Tick, text: &str, name: String| {
            let concerned = || below.iter().filter(|entry| tick == Tick::Sent || entry.is_sent);
            let any = concerned().any(|entry| entry.has(tick));
            let mut all = any && concerned().all(|entry| entry.has(tick));
            let is_mixed = any && !all;
            ui.add(Checkbox::new(&mut all, text).indeterminate(is_mixed))
                .accessible_name(name)
                .changed()
                .then_some((tick, all))
        };
        let mut is_toggled = false;
        let left = |ui: &mut Ui| {
            ui.add_space(entry.depth.min(8) as f32 * INDENT);
            let (rect, response) = ui.allocate_exact_size(egui::vec2(14.0, ROW_HEIGHT), egui::Sense::click());
            if below.len() > 1 {
                let name = format!("{} {label}", if entry.is_unfolded { "Fold" } else { "Unfold" });
                response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &name));
                widgets::triangle(ui, rect.center(), entry.is_unfolded, ui.visuals().weak_text_color());
                is_toggled = response.clicked();
            }
            tick(ui, Tick::Sent, &label, format!("Send {label}"))
        };
        let right = |ui: &mut Ui| {
            ui.add_space(12.0);
            if may_edit { tick(ui, Tick::Editable, EDIT, format!("{EDIT} {label}")) } else { None }
        };
        let (sent, editable) = egui::Sides::new().height(ROW_HEIGHT).shrink_left().truncate().show(ui, left, right);
        self.entries[index].is_unfolded ^= is_toggled;
        if let Some((tick, is_on)) = sent.or(editable) {
            self.set(index, tick, is_on);
        }
    }

    /// A tick stands for all below it.
    fn set(&mut self, index: usize, tick: Tick, is_on: bool) {
        let end = self.entries[index].end;
        let was_any_sent = self.entries[index..end].iter().any(|entry| entry.is_sent);
        for entry in &mut self.entries[index..end] {
            if tick == Tick::Sent || (is_on && !was_any_sent) {
                entry.is_sent = is_on;
            }
            entry.is_editable = is_on && entry.is_sent;
        }
        let mut above = self.entries[index].parent;
        while let Some(parent) = above {
            let below = &self.entries[parent + 1..self.entries[parent].end];
            let is_any_sent = below.iter().any(|entry| entry.is_sent);
            // Rights are inherited, so a row cannot be open while one below it is locked.
            let is_all_open = below.iter().all(|entry| entry.is_editable || !entry.is_sent);
            let entry = &mut self.entries[parent];
            if matches!(entry.what, What::Scope(_)) {
                entry.is_sent = is_any_sent;
                entry.is_editable = is_any_sent;
            }
            entry.is_editable &= is_all_open;
            above = entry.parent;
        }
    }
}
