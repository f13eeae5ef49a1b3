//! The plan of a merge or an update: its pages of cards, and what decides many of them at once.

use std::collections::BTreeMap;

use egui::Ui;

use super::card;
use crate::exchange::merge::{Columns, Merge, Purpose, Standing};
use crate::ui::document::dialogs::form;
use crate::ui::document::shell::Shell;
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::modal::{close_button, confirm_buttons};
use crate::ui::kit::tall_list::TallList;
use crate::ui::kit::widgets;
use crate::view::{self, counted};

struct Plan {
    merge: Merge,
    purpose: Purpose,
    /// The cards of each standing.
    pages: BTreeMap<Standing, Vec<usize>>,
    page: Standing,
    /// Whether each attribute is taken. `None` stands for all that is no value: rows, links, comments.
    wanted: BTreeMap<Option<String>, bool>,
    offers_own_columns: bool,
    list: TallList,
}

/// A page's title, and what the user should know about it.
fn describe(standing: Standing, purpose: Purpose) -> (&'static str, &'static str) {
    match standing {
        Standing::Conflict if purpose == Purpose::Update => {
            ("Conflicts", "The sender’s stays unless you choose yours.")
        }
        Standing::Conflict => ("Conflicts", "None of these is taken until you choose."),
        Standing::Forbidden => {
            ("Not allowed", "The rights in the file forbid these. They are left out unless you accept them.")
        }
        Standing::Orphaned => {
            ("On removed rows", "These have no place in the result. They are still in the file that they came from.")
        }
        Standing::Offered => {
            ("Perhaps not meant", "Another program may have done these. They are left out unless you accept them.")
        }
        Standing::Allowed => ("To be taken", "These are taken unless you reject them."),
    }
}

/// `then` gets the plan as the user left it.
pub(in crate::ui) fn open(
    shell: &mut Shell,
    merge: Merge,
    purpose: Purpose,
    introduction: String,
    then: impl FnOnce(&mut Workspace, Merge) + 'static,
) {
    let title = match purpose {
        Purpose::Merge => format!("Changes to take into {}", merge.target.name),
        Purpose::Update => format!("Your work to carry into {}", merge.target.name),
    };

    let mut plan = Plan {
        wanted: merge.items.iter().map(|item| (item.attribute.clone(), true)).collect(),
        offers_own_columns: merge.has_side_values(),
        merge,
        purpose,
        pages: BTreeMap::new(),
        page: Standing::Conflict,
        list: TallList::default(),
    };
    plan.sort();
    let mut pending = Some((plan, then));
    let width = if pending.as_ref().is_some_and(|(plan, _)| plan.merge.items.is_empty()) { 620.0 } else { 1100.0 };
    form(shell, title, width, move |ui, workspace| {
        let Some((plan, _)) = &mut pending else { return false };
        let answer = plan.show(ui, &introduction, &workspace.shell);
        if answer == Some(true)
            && let Some((plan, then)) = pending.take()
        {
            workspace.shell.later(|workspace| then(workspace, plan.merge));
        }
        answer.is_none()
    });
}

impl Plan {
    fn sort(&mut self) {
        self.merge.keep_only(|name| self.wanted.get(&name.map(String::from)) != Some(&false));
        self.pages.clear();
        for card in 0..self.merge.cards.len() {
            self.pages.entry(self.merge.standing(card)).or_default().push(card);
        }
        if !self.pages.contains_key(&self.page) {
            self.page = self.pages.keys().next().copied().unwrap_or(Standing::Allowed);
        }
        self.list.start_over();
    }

    fn show(&mut self, ui: &mut Ui, introduction: &str, shell: &Shell) -> Option<bool> {
        let top = ui.cursor().top();
        if !introduction.is_empty() {
            ui.label(introduction);
        }
        // Twenty replies may each have something to note.
        egui::ScrollArea::vertical().id_salt("notes").max_height(96.0).auto_shrink([false, true]).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for note in &self.merge.notes {
                ui.colored_label(shell.theme.warning.text, format!("⚠ {note}"));
            }
        });
        if self.merge.items.is_empty() && self.merge.confirms_answers() {
            return confirm_buttons(ui, "Clear the flags", true);
        }
        if self.merge.items.is_empty() && !self.offers_own_columns && self.purpose == Purpose::Merge {
            ui.label("There is nothing to take.");
            return (!close_button(ui)).then_some(false);
        }
        if self.merge.items.is_empty() && self.purpose == Purpose::Update {
            ui.label("The new revision has all of your answers and comments already. Any notes of yours go along.");
            return confirm_buttons(ui, "Open the new revision", true);
        }
        ui.horizontal_wrapped(|ui| self.head(ui));
        let cards = self.pages.get(&self.page).map_or(&[][..], Vec::as_slice);
        egui::Sides::new().shrink_left().wrap().show(
            ui,
            |ui| ui.weak(describe(self.page, self.purpose).1),
            |ui| bulk(ui, &mut self.merge, cards, self.page),
        );
        let height = widgets::room(ui, 170.0 + ui.cursor().top() - top);
        self.list.show(ui, height, cards.len(), |ui, index| {
            widgets::card(ui, |ui| card::show(ui, &mut self.merge, cards[index], self.purpose));
            ui.add_space(2.0);
        });
        let count = |cards: &[usize]| cards.iter().filter(|&&card| self.merge.is_taken(card)).count();
        let taken: usize = self.pages.values().map(|cards| count(cards)).sum();
        let open = self.pages.get(&Standing::Conflict).map_or(0, |cards| cards.len() - count(cards));
        let mut action = format!("Take {}", counted(taken, "change"));
        if open > 0 {
            action += &format!(", leave {}", counted(open, "conflict"));
        }
        confirm_buttons(ui, &action, taken > 0 || self.merge.confirms_answers() || self.purpose == Purpose::Update)
    }

    fn head(&mut self, ui: &mut Ui) {
        for (&standing, cards) in &self.pages {
            let title = format!("{} ({})", describe(standing, self.purpose).0, cards.len());
            if ui.selectable_value(&mut self.page, standing, title).changed() {
                self.list.start_over();
            }
        }
        ui.separator();
        if self.choose_attributes(ui) {
            self.sort();
        }
        if self.offers_own_columns {
            let mut is_wanted = self.merge.columns() == Columns::ForEachPartner;
            let hint = "Each partner’s answers go into columns of their own, side by side, and cannot conflict.";
            if ui.checkbox(&mut is_wanted, "A column for each partner").on_hover_text(hint).changed() {
                self.merge.set_columns(if is_wanted { Columns::ForEachPartner } else { Columns::Shared });
                self.page = Standing::Conflict;
                self.sort();
            }
            if !is_wanted && self.merge.partners.len() > 1 {
                ui.weak("Without, a further round cannot tell whose answer is whose.");
            }
        }
    }

    /// Returns whether the choice has changed.
    fn choose_attributes(&mut self, ui: &mut Ui) -> bool {
        let are_all_wanted = self.wanted.values().all(|is_wanted| *is_wanted);
        let button = ui.button(if are_all_wanted { "All attributes ▾" } else { "Some attributes ▾" });
        let mut has_changed = false;
        egui::Popup::menu(&button).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
                for (name, is_wanted) in &mut self.wanted {
                    let title = name.as_deref().map_or("Rows, links and comments".into(), view::attribute_title);
                    has_changed |= ui.checkbox(is_wanted, &title).accessible_name(format!("Take {title}")).changed();
                }
            });
        });
        has_changed
    }
}

/// The buttons that decide a whole page, from right to left. What partners disagree on is only decided in one's name.
fn bulk(ui: &mut Ui, merge: &mut Merge, cards: &[usize], page: Standing) {
    if page == Standing::Orphaned || cards.is_empty() {
        return;
    }
    if ui.button("Reject all").on_hover_text("On this page").clicked() {
        for &card in cards {
            merge.choose(card, None);
        }
    }
    let has_several = merge.partners.len() > 1;
    if (page != Standing::Conflict || !has_several) && ui.button("Accept all").on_hover_text("On this page").clicked() {
        for &card in cards {
            merge.accept(card);
        }
    }
    if has_several {
        egui::Popup::menu(&ui.button("Accept all from ▾")).show(|ui| {
            for partner in 0..merge.partners.len() {
                if ui.button(merge.partners[partner].name()).clicked() {
                    for &card in cards {
                        merge.accept_from(card, partner);
                    }
                }
            }
        });
    }
}
