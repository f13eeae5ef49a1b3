//! One row of a comparison: what it says, and how it changed.

use std::sync::Arc;

use egui::{Align, Frame, Label, Layout, RichText, Ui, vec2};

use super::Comparison;
use crate::exchange::{Aspect, Change, Difference, TreeRow, Version};
use crate::model::{self, Class, Id, Kind, Object, ObjectId, Value};
use crate::richtext::Weight;
use crate::ui::document::shell::Shell;
use crate::ui::kit::rich::{Content, Highlighting};
use crate::ui::kit::theme::BODY;
use crate::ui::kit::{differences, widgets};
use crate::view::{self, Nesting};

impl Comparison {
    pub(super) fn row(&mut self, ui: &mut Ui, shell: &mut Shell, index: usize) {
        let diff = Arc::clone(&self.diff);
        let row = self.tree[index].clone();
        let theme = shell.theme;
        let is_current = self.current.is_some_and(|current| self.changed[current] == index);
        let frame =
            Frame::new().fill(if is_current { theme.selected } else { theme.page }).inner_margin(vec2(12.0, 6.0));
        let response = frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.spacing_mut().interact_size.y = 18.0;
            ui.horizontal_top(|ui| {
                ui.allocate_ui_with_layout(vec2(170.0, 0.0), Layout::top_down(Align::Min), |ui| {
                    ui.set_width(170.0);
                    ui.horizontal_wrapped(|ui| self.margin(ui, shell, &row));
                });
                ui.add_space(row.depth.saturating_sub(1).min(12) as f32 * 14.0);
                ui.vertical(|ui| {
                    ui.set_max_width(ui.available_width().min(1000.0));
                    ui.spacing_mut().item_spacing.y = 3.0;
                    self.content(ui, &row);
                    for &change in &row.changes {
                        self.change(ui, &row, &diff.changes[change]);
                    }
                });
            });
        });
        let rect = response.response.rect;
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, theme.line));
    }

    /// Returns whether it was clicked.
    pub(super) fn fold(&self, ui: &mut Ui, shell: &Shell, index: usize) -> bool {
        let fold = &self.folds[index];
        let frame = Frame::new().fill(shell.theme.header).inner_margin(vec2(8.0, 3.0));
        let line = frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            let label = format!("{}  {}", if fold.is_open { "▾" } else { "▸" }, fold.line);
            let hint = if fold.is_open { "Hide these changes" } else { "Show these changes" };
            ui.add(widgets::flat(label).truncate()).accessible_name(&fold.line).on_hover_text(hint).clicked()
        });
        line.inner
    }

    /// One of the changes of a fold.
    pub(super) fn unfolded(&self, ui: &mut Ui, change: usize) {
        let line = self.diff.line(&self.diff.changes[change]);
        Frame::new().inner_margin(vec2(36.0, 3.0)).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.label(widgets::strong(&line.subject));
                ui.weak(&line.aspect);
                if line.old != line.new {
                    differences::words(ui, &line.old.unwrap_or_default(), &line.new.unwrap_or_default());
                }
            });
        });
    }

    /// A row's ID, which leads to it in the tab, and what became of it.
    fn margin(&self, ui: &mut Ui, shell: &mut Shell, row: &TreeRow) {
        let theme = shell.theme;
        let object = self.diff.shown(row).and_then(|(version, id)| Some((version, object_of(version, id)?)));
        let id =
            object.map(|(version, object)| version.reading.visible_id(version.model().at(object))).unwrap_or_default();
        match if self.is_tab_new { row.new } else { row.old } {
            Some(key)
                if !id.is_empty()
                    && ui.link(RichText::new(&id).size(12.0)).on_hover_text("Go to this row").clicked() =>
            {
                shell.with_tab(move |tab, shell| tab.jump(shell, key, None));
            }
            None if !id.is_empty() => {
                ui.weak(RichText::new(id).size(12.0));
            }
            _ => {}
        }
        let is_moved = |change: &usize| matches!(self.diff.changes[*change], Change::Moved { .. });
        let (word, tone) = match (row.old, row.new) {
            _ if row.changes.is_empty() => return,
            (None, Some(_)) => ("Added", theme.good),
            (Some(_), None) => ("Removed", theme.bad),
            _ if row.changes.iter().all(is_moved) => ("Moved", theme.info),
            _ => ("Changed", theme.warning),
        };
        widgets::chip(ui, word, tone);
    }

    /// The row's heading and text, apart from those that are shown as a change.
    fn content(&mut self, ui: &mut Ui, row: &TreeRow) {
        let diff = Arc::clone(&self.diff);
        let Some((version, id)) = diff.shown(row) else { return };
        let model = version.model();
        let side = usize::from(row.new.is_some());
        let Some(object) = object_of(version, id) else {
            let title = if model[id].class == Class::Specification {
                version.title(id)
            } else {
                format!("{}: {}", model[id].class.label(), version.title(id))
            };
            ui.add(Label::new(RichText::new(title).heading()).wrap());
            return;
        };
        let main = version.reading.main(model.at(object), Nesting::of(!model[id].children.is_empty()));
        let changed = || row.changes.iter().filter_map(|&change| diff.values(&diff.changes[change]).1);
        for value in main.parts().filter_map(|definition| model[object].value(definition)) {
            if !changed().any(|changed| std::ptr::eq(changed, value)) {
                self.value(
                    ui,
                    side,
                    object.into(),
                    value,
                    if value.definition_id() != main.text { Weight::Bold } else { Weight::Regular },
                );
            }
        }
    }

    fn change(&mut self, ui: &mut Ui, row: &TreeRow, change: &Change) {
        let diff = Arc::clone(&self.diff);
        let line = diff.line(change);
        let subject = diff.subject(change);
        let class = subject.map(|(version, id)| version.model()[id].class);
        let is_itself = subject.map(|(_, id)| id) == row.new.or(row.old) && subject.is_some();
        if is_itself && matches!(change, Change::Added(_) | Change::Removed(_)) {
            return;
        }
        let names_subject = matches!(class, None | Some(Class::Relation));
        ui.weak(if names_subject { format!("{}: {}", line.aspect, line.subject) } else { line.aspect });
        match (change, diff.values(change)) {
            _ if diff.is_about_status(change) => {
                ui.horizontal(|ui| {
                    let [old, new] = [line.old, line.new].map(Option::unwrap_or_default);
                    differences::status(ui, &old, diff.old.reading.tone(&old));
                    ui.label("→");
                    differences::status(ui, &new, diff.new.reading.tone(&new));
                });
            }
            (&Change::Modified { old, new, aspect: Aspect::Value { difference, .. } }, (from, to)) => {
                if difference == Difference::Content {
                    differences::words(ui, &line.old.unwrap_or_default(), &line.new.unwrap_or_default());
                }
                // Words alone do not show a table, a picture or a format.
                let is_rich = |value: &Value| {
                    value.kind == Kind::Xhtml
                        && ["table>", " data=", " src="].iter().any(|sign| value.text().contains(sign))
                };
                if difference != Difference::Content || from.into_iter().chain(to).any(is_rich) {
                    widgets::columns(ui, 2, |ui, side| {
                        let (caption, owner, value) = [("Before", old, from), ("After", new, to)][side];
                        widgets::caption(ui, caption);
                        if let Some(value) = value {
                            self.value(ui, side, owner, value, Weight::Regular);
                        }
                    });
                }
            }
            (Change::Moved { .. }, _) => {
                _ = ui.label([line.old, line.new].map(Option::unwrap_or_default).join("  →  "));
            }
            _ if line.old != line.new => {
                differences::words(ui, &line.old.unwrap_or_default(), &line.new.unwrap_or_default());
            }
            _ => {}
        }
    }

    fn value(&mut self, ui: &mut Ui, side: usize, owner: Id, value: &Value, weight: Weight) {
        let model = [&self.diff.old, &self.diff.new][side].model();
        let content = match (&value.content, value.kind) {
            (model::Content::Text(markup), Kind::Xhtml) => Content::markup(markup, model[owner].document),
            _ => Content::plain(view::display_text(model, value)),
        };
        let typesetter = &mut self.typesetters[side];
        let layout = typesetter.layout(ui.ctx(), &content.styled(BODY, weight, None), ui.available_width());
        egui::ScrollArea::horizontal().id_salt((side, value.definition_id())).show(ui, |ui| {
            let (rect, response) = ui.allocate_exact_size(layout.size, egui::Sense::hover());
            response.widget_info(|| {
                egui::WidgetInfo::labeled(
                    egui::Role::Label,
                    true,
                    view::shorten(&view::display_text(model, value), 2000),
                )
            });
            layout.paint(ui, rect.min, &mut typesetter.pictures, &Highlighting::default());
        });
    }
}

fn object_of(version: &Version, id: Id) -> Option<ObjectId> {
    version.model().at(id).content().as_object().map(Object::id)
}
