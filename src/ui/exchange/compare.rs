//! Two versions in one tree, in place of a tab's rows.

use std::sync::Arc;

use egui::{Align, Frame, Label, Layout, RichText, Ui, vec2};

use super::{COMPARE_WITH, Mode, NEXT, PREVIOUS, differences, version};
use crate::exchange::{Aspect, Change, Diff, Difference, Error, TreeRow, Version};
use crate::format::Progress;
use crate::model::{self, Class, Id, Kind, Role, Value};
use crate::ui::dialogs::picker;
use crate::ui::rich::{Content, Marking, Typesetter};
use crate::ui::shell::Shell;
use crate::ui::tab::Tab;
use crate::ui::tall_list::TallList;
use crate::ui::theme::{BODY, Theme};
use crate::ui::widgets::{self, counted};
use crate::ui::{export, files};
use crate::view;

pub(super) struct Comparison {
    diff: Arc<Diff>,
    tree: Vec<TreeRow>,
    /// The tab's revision that was compared, and whether the tab is the new version.
    revision: u64,
    is_tab_new: bool,
    changes_only: bool,
    /// Places in `tree`, of the rows that are listed and of those with changes.
    listed: Vec<usize>,
    changed: Vec<usize>,
    /// A place in `changed`.
    current: Option<usize>,
    notes: Vec<String>,
    list: TallList,
    /// For the old and the new version, since each has its own pictures.
    typesetters: [Typesetter; 2],
}

pub(super) fn choose(_: &mut Tab, shell: &mut Shell) {
    picker::open(shell, "Choose the other version", files::EXTENSIONS, |app, path| {
        app.with_tab(|tab, shell| start(tab, shell, None, move |progress| super::merging::load(&path, progress)));
    });
}

/// Unless `is_tab_new` says otherwise, the dates decide which version is the new one.
fn start(
    tab: &mut Tab,
    shell: &mut Shell,
    is_tab_new: Option<bool>,
    other: impl FnOnce(&Progress) -> Result<Version, String> + Send + 'static,
) {
    let (own, id, revision) = (version(tab), tab.id, tab.editor.revision());
    let work = move |progress: &Progress| {
        let other = other(progress)?;
        let between = |is_tab_new| {
            let (old, new) = if is_tab_new { (&other, &own) } else { (&own, &other) };
            Diff::new(old.clone(), new.clone(), progress)
                .map(|diff| (diff, is_tab_new))
                .map_err(|error: Error| error.to_string())
        };
        let first = between(is_tab_new.unwrap_or(true))?;
        let (diff, is_tab_new) = if is_tab_new.is_none() && first.0.runs_backwards() { between(false)? } else { first };
        Ok::<_, String>((diff.tree(), diff, is_tab_new))
    };
    shell.work("Comparing", work, move |app, compared| match compared {
        Ok((tree, diff, is_tab_new)) => app.with(id, |tab, _| {
            let changes_only = tab.exchange.comparison.as_ref().is_some_and(|before| before.changes_only);
            tab.exchange.comparison = Some(Comparison::new(diff, tree, (revision, is_tab_new), changes_only));
            tab.exchange.mode = Mode::Compare;
        }),
        Err(error) => app.shell.error("Nothing was compared", error),
    });
}

/// Compares again when the tab has been edited since.
pub(super) fn update(tab: &mut Tab, shell: &mut Shell) {
    let Some(comparison) = tab.exchange.comparison.as_mut().filter(|_| tab.exchange.mode == Mode::Compare) else {
        return;
    };
    for (typesetter, version) in comparison.typesetters.iter_mut().zip([&comparison.diff.old, &comparison.diff.new]) {
        typesetter.tidy(&shell.ctx);
        typesetter.pictures.update(&shell.ctx, &shell.jobs, &version.draft);
    }
    if std::mem::replace(&mut comparison.revision, tab.editor.revision()) != tab.editor.revision() {
        let (is_tab_new, other) = (comparison.is_tab_new, comparison.other());
        start(tab, shell, Some(is_tab_new), |_| Ok(other));
    }
}

pub(super) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let page = egui::CentralPanel::default().frame(Frame::new().fill(shell.theme.page));
    let Some(comparison) = &mut tab.exchange.comparison else {
        page.show(ui, |ui| ui.vertical_centered(|ui| invitation(ui, tab, shell)));
        return;
    };
    widgets::bar(ui, "comparison", shell.theme.neutral, |ui| comparison.head(ui, shell));
    page.show(ui, |ui| {
        let mut list = std::mem::take(&mut comparison.list);
        list.show(ui, ui.available_height(), comparison.listed.len(), |ui, index| {
            comparison.row(ui, shell, comparison.listed[index])
        });
        comparison.list = list;
    });
}

fn invitation(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    ui.add_space(ui.available_height() * 0.25);
    ui.heading("See what differs from another version");
    ui.weak("Added, removed, moved and changed rows, word by word. Neither file is changed.");
    ui.add_space(8.0);
    if widgets::primary(ui, "Choose the other version…").clicked() {
        shell.run(&COMPARE_WITH);
    }
    if tab.editor.revision() > 0 && ui.button("Compare with the file as I opened it").clicked() {
        let opened = crate::format::Draft::from(Arc::clone(&tab.editor.draft().package));
        start(tab, shell, Some(true), |_| Ok(Version::new("As opened", opened)));
    }
}

impl Comparison {
    fn new(diff: Diff, tree: Vec<TreeRow>, (revision, is_tab_new): (u64, bool), changes_only: bool) -> Self {
        let changed = (0..tree.len()).filter(|&row| !tree[row].changes.is_empty()).collect();
        let (notes, typesetters, list) = (diff.notes(), Default::default(), TallList::default());
        let mut comparison = Self {
            diff: diff.into(),
            tree,
            revision,
            is_tab_new,
            changes_only,
            listed: Vec::new(),
            changed,
            current: None,
            notes,
            list,
            typesetters,
        };
        comparison.list_rows();
        comparison.step(true);
        comparison
    }

    fn other(&self) -> Version {
        if self.is_tab_new { self.diff.old.clone() } else { self.diff.new.clone() }
    }

    /// A changed row keeps the rows above it, which say where it is.
    fn list_rows(&mut self) {
        let mut wanted_above = 0;
        self.listed = (0..self.tree.len())
            .rev()
            .filter(|&row| {
                let row = &self.tree[row];
                let is_wanted = !self.changes_only || !row.changes.is_empty() || row.depth < wanted_above;
                wanted_above = if is_wanted { row.depth } else { wanted_above };
                is_wanted
            })
            .collect();
        self.listed.reverse();
        self.list.start_over();
    }

    /// To the next or the previous changed row, round and round.
    pub fn step(&mut self, forward: bool) {
        let Some(last) = self.changed.len().checked_sub(1) else { return };
        let current = self.current.map_or(0, |current| (current + if forward { 1 } else { last }) % (last + 1));
        self.current = Some(current);
        self.list.reveal(self.listed.partition_point(|&row| row < self.changed[current]).saturating_sub(1));
    }

    fn head(&mut self, ui: &mut Ui, shell: &mut Shell) {
        ui.horizontal_wrapped(|ui| {
            let [old, new] = [&self.diff.old, &self.diff.new].map(|version| view::shorten(&version.name, 36));
            ui.label(widgets::strong(format!("{old}  →  {new}")));
            if widgets::icon(ui, "⇄", "Swap old and new", false).clicked() {
                let (is_tab_new, other) = (self.is_tab_new, self.other());
                shell.with_tab(move |tab, shell| start(tab, shell, Some(!is_tab_new), |_| Ok(other)));
            }
            ui.label(self.current.map_or("No differences".into(), |current| {
                format!("{} of {}", current + 1, counted(self.changed.len(), "changed row"))
            }));
            for (sign, name, command) in [("↑", "Previous change", &PREVIOUS), ("↓", "Next change", &NEXT)] {
                if widgets::icon(ui, sign, &format!("{name} ({})", command.shortcut(ui.ctx())), false).clicked() {
                    shell.run(command);
                }
            }
            if ui.checkbox(&mut self.changes_only, "Changes only").changed() {
                self.list_rows();
            }
            if ui.button("Export…").accessible_name("Export this comparison").clicked() {
                let diff = Arc::clone(&self.diff);
                shell.with_tab(move |tab, shell| export::comparison(tab, shell, diff));
            }
            if ui.button("Another version…").clicked() {
                shell.run(&COMPARE_WITH);
            }
        });
        self.notes.iter().for_each(|note| _ = ui.colored_label(shell.theme.warning.text, format!("⚠ {note}")));
    }

    fn row(&mut self, ui: &mut Ui, shell: &mut Shell, index: usize) {
        let (diff, row, theme) = (Arc::clone(&self.diff), self.tree[index].clone(), shell.theme);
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
                    row.changes.iter().for_each(|&change| self.change(ui, &row, &diff.changes[change]));
                });
            });
        });
        let rect = response.response.rect;
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, theme.line));
    }

    /// A row's ID, which leads to it in the tab, and what became of it.
    fn margin(&self, ui: &mut Ui, shell: &mut Shell, row: &TreeRow) {
        let theme = shell.theme;
        let object = self.diff.shown(row).and_then(|(version, id)| Some((version, object_of(version, id)?)));
        let id =
            object.map(|(version, object)| version.conventions.visible_id(version.model(), object)).unwrap_or_default();
        match if self.is_tab_new { row.new } else { row.old } {
            Some(key)
                if !id.is_empty()
                    && ui.link(RichText::new(&id).size(12.0)).on_hover_text("Go to this row").clicked() =>
            {
                shell.with_tab(move |tab, shell| tab.jump(shell, key, None));
            }
            None if !id.is_empty() => _ = ui.weak(RichText::new(id).size(12.0)),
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
        let (model, side) = (version.model(), usize::from(row.new.is_some()));
        let Some(object) = object_of(version, id) else {
            let title = if model[id].class == Class::Specification {
                version.title(id)
            } else {
                format!("{}: {}", model[id].class.label(), version.title(id))
            };
            ui.add(Label::new(RichText::new(title).heading()).wrap());
            return;
        };
        let main = version.conventions.main(model, object, !model[id].children.is_empty());
        let changed = || row.changes.iter().filter_map(|&change| diff.values(&diff.changes[change]).1);
        for value in main.parts().filter_map(|definition| model[object].value(definition)) {
            if !changed().any(|changed| std::ptr::eq(changed, value)) {
                self.value(ui, side, object, value, value.definition.id() != main.text);
            }
        }
    }

    fn change(&mut self, ui: &mut Ui, row: &TreeRow, change: &Change) {
        let diff = Arc::clone(&self.diff);
        let (line, subject) = (diff.line(change), diff.subject(change));
        let class = subject.map(|(version, id)| version.model()[id].class);
        let is_itself = subject.map(|(_, id)| id) == row.new.or(row.old) && subject.is_some();
        if is_itself && matches!(change, Change::Added(_) | Change::Removed(_)) {
            return;
        }
        let names_subject = matches!(class, None | Some(Class::Relation));
        ui.weak(if names_subject { format!("{}: {}", line.aspect, line.subject) } else { line.aspect });
        match (change, diff.values(change)) {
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
                    ui.columns(2, |columns| {
                        for (side, (ui, (owner, value))) in columns.iter_mut().zip([(old, from), (new, to)]).enumerate()
                        {
                            widgets::caption(ui, ["Before", "After"][side]);
                            value.into_iter().for_each(|value| self.value(ui, side, owner, value, false));
                        }
                    });
                }
            }
            _ if line.old != line.new => {
                differences::words(ui, &line.old.unwrap_or_default(), &line.new.unwrap_or_default())
            }
            _ => {}
        }
    }

    fn value(&mut self, ui: &mut Ui, side: usize, owner: Id, value: &Value, bold: bool) {
        let model = [&self.diff.old, &self.diff.new][side].model();
        let content = match (&value.content, value.kind) {
            (model::Content::Text(markup), Kind::Xhtml) => Content::markup(markup, model[owner].document),
            _ => Content::plain(view::display_text(model, value)),
        };
        let typesetter = &mut self.typesetters[side];
        let layout = typesetter.layout(
            ui.ctx(),
            &content.styled(BODY, bold, Some(Theme::of(ui.ctx()).text)),
            ui.available_width(),
        );
        egui::ScrollArea::horizontal().id_salt((side, value.definition.id())).show(ui, |ui| {
            let (rect, response) = ui.allocate_exact_size(layout.size, egui::Sense::hover());
            response.widget_info(|| {
                egui::WidgetInfo::labeled(
                    egui::Role::Label,
                    true,
                    view::shorten(&view::display_text(model, value), 2000),
                )
            });
            let marking = Marking { pattern: None, is_current: false, selection: None, interactive: None };
            layout.paint(ui, rect.min, &mut typesetter.pictures, &marking);
        });
    }
}

fn object_of(version: &Version, id: Id) -> Option<Id> {
    let element = &version.model()[id];
    if element.class == Class::Object { Some(id) } else { element.target(Role::Object) }
}
