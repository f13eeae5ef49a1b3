//! The plan of a merge or an update: each change beside the original, to accept or reject.

use std::collections::BTreeMap;

use egui::{Label, Ui};

use super::differences;
use crate::exchange::Change;
use crate::exchange::merge::{Merge, Offer, Standing};
use crate::model::Class;
use crate::ui::App;
use crate::ui::dialogs::{close_button, confirm_buttons, form};
use crate::ui::shell::Shell;
use crate::ui::tall_list::TallList;
use crate::ui::widgets::{self, counted};
use crate::view;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Merge,
    /// With the number of answered rows that the sender has changed.
    Update(usize),
}

struct Plan {
    merge: Merge,
    purpose: Purpose,
    /// The items of each standing, without those of the attributes that are left out.
    pages: BTreeMap<Standing, Vec<usize>>,
    page: Standing,
    /// Whether each attribute is taken. `None` stands for all that is no value: rows, links, comments.
    wanted: BTreeMap<Option<String>, bool>,
    list: TallList,
}

/// Its title, and what the user should know about it.
fn describe(standing: Standing, purpose: Purpose) -> (&'static str, &'static str) {
    match standing {
        Standing::Conflict if purpose != Purpose::Merge => ("Conflicts", "The sender’s stays unless you choose yours."),
        Standing::Conflict => ("Conflicts", "Changed in different ways. Nothing is taken until you choose."),
        Standing::Forbidden => {
            ("Not allowed", "The rights in the file forbid these. They are left out unless you accept them.")
        }
        Standing::Orphaned => {
            ("On removed rows", "These have no place in the result. They are still in the file that they came from.")
        }
        Standing::Removal => {
            ("Removed", "Missing from a reply, where that was allowed. They stay unless you accept their removal.")
        }
        Standing::Allowed => ("Allowed", "These are taken unless you reject them."),
    }
}

/// `then` gets the plan as the user left it.
pub(super) fn open(shell: &mut Shell, merge: Merge, purpose: Purpose, then: impl FnOnce(&mut App, Merge) + 'static) {
    let title = match purpose {
        Purpose::Merge => format!("Changes to take into {}", merge.target.name),
        Purpose::Update(_) => format!("Your work to carry into {}", merge.target.name),
    };
    let wanted = merge.items.iter().map(|item| (item.attribute.clone(), true)).collect();
    let mut plan =
        Plan { merge, purpose, pages: BTreeMap::new(), page: Standing::Conflict, wanted, list: TallList::default() };
    plan.sort();
    let mut pending = Some((plan, then));
    form(shell, title, 1100.0, move |ui, app| {
        let answer = pending.as_mut().map_or(Some(false), |(plan, _)| plan.show(ui, &app.shell));
        if let Some((mut plan, then)) = pending.take_if(|_| answer == Some(true)) {
            plan.merge.items.retain(|item| plan.wanted[&item.attribute]);
            app.shell.later(|app| then(app, plan.merge));
        }
        answer.is_none()
    });
}

impl Plan {
    fn sort(&mut self) {
        self.pages.clear();
        for (index, item) in self.merge.items.iter().enumerate().filter(|(_, item)| self.wanted[&item.attribute]) {
            let is_settled = item.standing == Standing::Conflict && self.merge.has_own_columns(item);
            self.pages.entry(if is_settled { Standing::Allowed } else { item.standing }).or_default().push(index);
        }
        if !self.pages.contains_key(&self.page) {
            self.page = self.pages.keys().next().copied().unwrap_or(Standing::Allowed);
        }
        self.list.start_over();
    }

    fn show(&mut self, ui: &mut Ui, shell: &Shell) -> Option<bool> {
        let top = ui.cursor().top();
        self.merge.notes.iter().for_each(|note| _ = ui.colored_label(shell.theme.warning.text, format!("⚠ {note}")));
        if let Purpose::Update(rows @ 1..) = self.purpose {
            ui.label(format!(
                "The sender has changed {} that you had answered. Each gets a flag, and shows what changed.",
                counted(rows, "row")
            ));
        }
        if self.merge.items.is_empty() && self.purpose == Purpose::Merge {
            ui.label("There is nothing to take.");
            return (!close_button(ui)).then_some(false);
        }
        ui.horizontal_wrapped(|ui| self.head(ui));
        let items = self.pages.get(&self.page).map_or(&[][..], Vec::as_slice);
        egui::Sides::new().shrink_left().wrap().show(
            ui,
            |ui| ui.weak(describe(self.page, self.purpose).1),
            |ui| bulk(ui, &mut self.merge, items, self.page),
        );
        let height = widgets::room(ui, 170.0 + ui.cursor().top() - top);
        self.list.show(ui, height, items.len(), |ui, index| {
            widgets::card(ui, |ui| item(ui, &mut self.merge, items[index], self.purpose));
            ui.add_space(2.0);
        });
        let count =
            |indices: &[usize]| indices.iter().filter(|&&index| self.merge.items[index].taken.is_some()).count();
        let taken: usize = self.pages.values().map(|indices| count(indices)).sum();
        let open = self.pages.get(&Standing::Conflict).map_or(0, |indices| indices.len() - count(indices));
        let action = match (open, self.purpose) {
            (1.., Purpose::Merge) => format!("Take {}, leave {}", counted(taken, "change"), counted(open, "conflict")),
            _ => format!("Take {}", counted(taken, "change")),
        };
        confirm_buttons(ui, &action, taken > 0 || self.purpose != Purpose::Merge)
    }

    fn head(&mut self, ui: &mut Ui) {
        for (&standing, items) in &self.pages {
            if ui
                .selectable_value(
                    &mut self.page,
                    standing,
                    format!("{} ({})", describe(standing, self.purpose).0, items.len()),
                )
                .changed()
            {
                self.list.start_over();
            }
        }
        ui.separator();
        let label =
            if self.wanted.values().all(|is_wanted| *is_wanted) { "All attributes ▾" } else { "Some attributes ▾" };
        let menu = egui::Popup::menu(&ui.button(label)).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        menu.show(|ui| {
            let title = |name: &Option<String>| {
                name.as_deref().map_or("Rows, links and comments".into(), view::attribute_title)
            };
            let area = egui::ScrollArea::vertical().max_height(400.0);
            let boxes = |ui: &mut Ui| {
                self.wanted
                    .iter_mut()
                    .filter_map(|(name, is_wanted)| ui.checkbox(is_wanted, title(name)).changed().then_some(()))
                    .count()
            };
            if area.show(ui, boxes).inner > 0 {
                self.sort();
            }
        });
        if !self.merge.shared_columns.is_empty() {
            let mut is_wanted = self.merge.has_column_for_each();
            let hint = "Where several partners answered in one column, all their answers are kept side by side.";
            if ui.checkbox(&mut is_wanted, "A column for each partner").on_hover_text(hint).changed() {
                self.merge.set_column_for_each(is_wanted);
                self.sort();
            }
        }
    }
}

/// The buttons that decide a whole page, from right to left. A conflict is only decided in a partner's name.
fn bulk(ui: &mut Ui, merge: &mut Merge, items: &[usize], page: Standing) {
    if page == Standing::Orphaned || items.is_empty() {
        return;
    }
    if ui.button("Reject all").clicked() {
        items.iter().for_each(|&index| merge.items[index].taken = None);
    }
    if page != Standing::Conflict && ui.button("Accept all").clicked() {
        items.iter().for_each(|&index| merge.accept(index));
    }
    if page == Standing::Conflict || merge.partners.len() > 1 {
        egui::Popup::menu(&ui.button("Accept all from ▾")).show(|ui| {
            for partner in (0..merge.partners.len())
                .filter(|&partner| ui.button(merge.partners[partner].name()).clicked())
                .collect::<Vec<_>>()
            {
                for &index in items {
                    let item = &mut merge.items[index];
                    item.taken = item.offers.iter().position(|offer| offer.partner == partner).or(item.taken);
                }
            }
        });
    }
}

fn item(ui: &mut Ui, merge: &mut Merge, index: usize, purpose: Purpose) {
    let (item, is_split) = (&merge.items[index], merge.has_own_columns(&merge.items[index]));
    let lines: Vec<_> =
        item.offers.iter().map(|offer| (merge.partners[offer.partner].name(), merge.line(offer))).collect();
    let Some((_, first)) = lines.first() else { return };
    let (title, mut taken) = (format!("{} · {}", first.subject, first.aspect), item.taken);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.horizontal_wrapped(|ui| {
        ui.label(widgets::strong(&title));
        if is_split {
            let mut is_taken = taken.is_some();
            ui.checkbox(&mut is_taken, "Keep in each partner’s own column").accessible_name(format!("{title}: Keep"));
            taken = is_taken.then_some(0);
        }
        let is_moot = is_split && item.standing == Standing::Conflict;
        item.reason.iter().filter(|_| !is_moot).for_each(|reason| _ = ui.weak(reason));
    });
    if let Some(about) = item
        .offers
        .first()
        .and_then(|offer| context(merge, offer))
        .filter(|_| first.old.as_ref().is_none_or(|old| old.len() < 60))
    {
        ui.add(Label::new(egui::RichText::new(about).weak()).truncate());
    }
    let is_fixed = item.standing == Standing::Orphaned || is_split;

    let mut choice = |ui: &mut Ui, offer: Option<usize>, label: &str| match is_fixed {
        true => ui.weak(label),
        false => ui.radio_value(&mut taken, offer, label).accessible_name(format!("{title}: {label}")),
    };
    let (old, sides) = (first.old.as_deref().unwrap_or_default(), lines.iter().enumerate().collect::<Vec<_>>());
    for (part, sides) in sides.chunks(3).enumerate() {
        widgets::columns(ui, 1 + lines.len().min(3), |ui, column| match column.checked_sub(usize::from(!is_fixed)) {
            None if part == 0 => {
                choice(ui, None, if purpose == Purpose::Merge { "Leave as it is" } else { "The sender’s" });
                let text = egui::RichText::new(view::shorten(old, 1500));
                ui.add(Label::new(if old.is_empty() { egui::RichText::new("(empty)").weak() } else { text }).wrap());
            }
            side => {
                let Some((offer, (partner, line))) = side.and_then(|side| sides.get(side)) else { return };
                choice(ui, Some(*offer), if purpose == Purpose::Merge { partner } else { "Yours" });
                differences::words(ui, old, line.new.as_deref().unwrap_or_default());
            }
        });
    }
    merge.items[index].taken = taken;
}

/// What the row says in which a value was changed.
fn context(merge: &Merge, offer: &Offer) -> Option<String> {
    let (Change::Modified { old, .. }, base) = (&offer.change, &merge.partners[offer.partner].diff.old) else {
        return None;
    };
    (base.model()[*old].class == Class::Object).then(|| base.conventions.summary(base.model(), *old, 300))
}
