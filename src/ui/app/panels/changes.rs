//! The list of changes since opening, old beside new.

use std::sync::Arc;

use egui::{Label, RichText, Ui, vec2};

use super::Side;
use crate::edit::changes::{self, Change};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::widgets;
use crate::view::{self, counted};

const ROW: f32 = 44.0;

pub(in crate::ui) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let id = tab.id.with("changes");
    let revision = tab.editor.revision();
    let known = ui.data(|data| data.get_temp::<(u64, Arc<[Change]>)>(id)).filter(|(of, _)| *of == revision);
    let (_, changes) = known.unwrap_or_else(|| {
        (revision, changes::between(&tab.editor.draft().package.model, &tab.editor.draft().outward().model).into())
    });
    ui.data_mut(|data| data.insert_temp(id, (revision, Arc::clone(&changes))));
    let count = |ui: &mut Ui, _: &mut _| _ = ui.weak(format!("{} since opening", counted(changes.len(), "change")));
    let list = |ui: &mut Ui, shell: &mut Shell| {
        egui::ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW, changes.len(), |ui, range| {
            for &change in &changes[range] {
                line(ui, tab, shell, change);
            }
        });
    };
    if widgets::panel_below(ui, "Changes", shell, count, list) {
        Side::Changes.toggle(shell);
    }
}

fn line(ui: &mut Ui, tab: &Tab, shell: &mut Shell, change: Change) {
    let described = view::describe(&tab.editor.draft().package.model, tab.model(), tab.reading(), change);
    let width = ui.available_width() - 110.0;
    let cell = |ui: &mut Ui, share: f32, content: &mut dyn FnMut(&mut Ui)| {
        let (_, rect) = ui.allocate_space(vec2(width * share, ROW));
        let mut inner =
            ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(egui::Layout::top_down(egui::Align::Min)));
        inner.shrink_clip_rect(rect);
        inner.spacing_mut().item_spacing.y = 2.0;
        content(&mut inner);
    };
    ui.horizontal_top(|ui| {
        cell(ui, 0.26, &mut |ui| {
            if ui.link(view::shorten(&described.subject, (width * 0.26 / 8.0) as usize)).clicked() {
                shell.with_tab(move |tab, shell| {
                    tab.jump(
                        shell,
                        change.element(),
                        if let Change::Value { definition, .. } = change { Some(definition) } else { None },
                    );
                });
            }
            ui.add(Label::new(RichText::new(&described.aspect).weak()).truncate());
        });
        for (text, tint, sign) in [(&described.old, shell.theme.bad, "−"), (&described.new, shell.theme.good, "+")] {
            cell(ui, 0.37, &mut |ui| {
                let mut job = egui::text::LayoutJob::simple(
                    format!("{sign} {text}"),
                    egui::FontId::proportional(13.0),
                    tint.text,
                    ui.available_width(),
                );
                job.wrap.max_rows = 2;
                if !text.is_empty() {
                    ui.add(Label::new(ui.painter().layout_job(job)));
                }
            });
        }
        if widgets::icon(ui, "Revert", &format!("Revert {} of {}", described.aspect, described.subject)).clicked() {
            shell.with_tab(move |tab, shell| _ = tab.edit(shell, "Revert", |edit| changes::revert(edit, change)));
        }
    });
}
