//! The list of specifications, and the outline of the one that is shown.

use egui::{Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use crate::exchange::{changed, comments};
use crate::ui::document::feature::Area;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{Reveal, Tab};
use crate::ui::kit::widgets;
use crate::view::Scope;

pub(in crate::ui) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    widgets::caption(ui, "Specifications");
    ui.spacing_mut().item_spacing.y = 0.0;
    let area = egui::ScrollArea::vertical().id_salt("specifications").max_height(ui.available_height() * 0.4);
    // The flags are shown on the rows that they are about.
    let holds_flags = |scope| matches!(scope, Scope::Specification(id) if changed::is_flag(tab.model().at(id)));
    let mut scopes = tab.derived.scopes.clone();
    scopes.retain(|&(scope, _)| scope == tab.view.sheet.scope || !holds_flags(scope));
    area.show_rows(ui, widgets::LIST_ROW, scopes.len(), |ui, range| {
        for &(scope, rows) in &scopes[range] {
            let title = scope.title(tab.model(), tab.reading());
            let is_shown = scope == tab.view.sheet.scope;
            // As everywhere, a comment counts as one with its replies.
            let holds_comments = matches!(scope, Scope::Specification(id) if comments::is_review(tab.model().at(id)));
            let rows = if holds_comments { rows.min(tab.derived.comments.threads.len()) } else { rows };
            if widgets::list_row(
                ui,
                if is_shown { widgets::strong(title) } else { title.into() },
                &rows.to_string(),
                is_shown,
                0.0,
            )
            .clicked()
            {
                shell.with_tab(move |tab, shell| _ = tab.commit(shell).then(|| tab.show_scope(shell, scope)));
            }
        }
    });
    outline(ui, tab, shell);
}

fn outline(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let view = &tab.view;
    let sheet = std::sync::Arc::clone(&tab.view.sheet);
    // The cursor says best where the reader is, while it is in view.
    let in_view = |place: &usize| (view.scroll.top..view.scroll.top + view.scroll.page).contains(place);
    let place = view.cursor.key.and_then(|key| view.place(tab.model(), key)).filter(in_view).unwrap_or(view.scroll.top);
    let path: Vec<_> = view
        .shown
        .get(place)
        .into_iter()
        .flat_map(|&row| std::iter::once(row).chain(sheet.ancestors(row)))
        .filter(|&row| sheet.is_chapter(row))
        .collect();
    let is_open =
        |tab: &Tab, row: usize| tab.view.outline.get(&sheet.rows[row].key).copied().unwrap_or(path.contains(&row));
    let mut entries = Vec::new();
    let mut rest = &sheet.chapters[..];
    while let [chapter, later @ ..] = rest {
        entries.push(*chapter);
        let end = sheet.rows[*chapter].end;
        let has_sections = later.first().is_some_and(|&next| next < end);
        let hidden =
            if has_sections && !is_open(tab, *chapter) { later.partition_point(|&next| next < end) } else { 0 };
        rest = &later[hidden..];
    }
    if entries.is_empty() {
        return;
    }
    ui.add_space(4.0);
    widgets::caption(ui, "Outline");
    ui.add_space(4.0);
    let current = path.iter().find_map(|row| entries.binary_search(row).ok());
    let mut area = egui::ScrollArea::vertical().id_salt((tab.id, sheet.scope)).auto_shrink(false);
    let (followed, offset) = ui.data(|data| data.get_temp::<(Option<usize>, f32)>(ui.scope_id())).unwrap_or_default();
    if let Some(top) = current.filter(|_| current != followed).map(|index| index as f32 * widgets::LIST_ROW) {
        area = area.vertical_scroll_offset(offset.min(top).max(top + 2.0 * widgets::LIST_ROW - ui.available_height()));
    }
    let scrolled = area.show_rows(ui, widgets::LIST_ROW, entries.len(), |ui, range| {
        for index in range {
            let row = entries[index];
            let key = sheet.rows[entries[index]].key;
            let indent = sheet.ancestors(row).filter(|&above| sheet.is_chapter(above)).count().min(5) as f32 * 10.0;
            let label = sheet.label(tab.model(), tab.reading(), row);
            let response = widgets::list_row(
                ui,
                RichText::new(&label),
                &tab.features_in_turn().find_map(|feature| feature.chapter_note(tab, key)).unwrap_or_default(),
                current == Some(index),
                indent + 12.0,
            );
            if response.clicked() {
                shell.with_tab(move |tab, shell| {
                    tab.jump(shell, key, None);
                    tab.view.scroll.reveal = Some(Reveal::Top);
                });
            }
            response.context_menu(|ui| Area::ChapterMenu(key).fill(ui, tab, shell));
            let next_chapter = sheet.chapters.get(sheet.chapters.partition_point(|&chapter| chapter <= row));
            if next_chapter.is_some_and(|&next| next < sheet.rows[row].end) {
                let rect = Rect::from_min_size(response.rect.min + vec2(indent, 0.0), vec2(18.0, widgets::LIST_ROW));
                let was_open = is_open(tab, row);
                let twisty = ui.interact(rect, response.id.with("open"), Sense::CLICK);
                twisty.widget_info(|| {
                    WidgetInfo::labeled(
                        Role::Button,
                        true,
                        format!("{} the sections of {label}", if was_open { "Hide" } else { "Show" }),
                    )
                });
                widgets::triangle(ui, rect.center(), was_open, shell.theme.faint);
                if twisty.clicked() {
                    shell.with_tab(move |tab, _| _ = tab.view.outline.insert(key, !was_open));
                }
            }
        }
    });
    ui.data_mut(|data| data.insert_temp(ui.scope_id(), (current, scrolled.state.clamped_offset().y)));
}
