//! Asks what to export, and as what.

use egui::Ui;

use crate::convert::Columns;
use crate::convert::{self, Family, Format, Layout, LinkRole, Options, RowCount, Selection};
use crate::model::{Id, Identifiable, Object};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::exporting;
use crate::ui::document::feature::Area;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::paths::stem_for;
use crate::ui::kit::widgets;
use crate::view::{Scope, counted};

/// The setting that holds the extension of the last export.
const LAST_FORMAT: &str = "export format";
const FOR_CAMEO: &str = "export for Cameo";

struct Choices {
    format: Format,
    /// Each with its label, and whether it is chosen.
    scopes: Vec<(Scope, String, bool)>,
    /// The chapter to keep to, as a node of the specification that is shown.
    chapter: Option<Id>,
    columns: Columns,
    shown_rows: bool,
    with_internal: bool,
    options: Options,
    /// The names of the types that the document's links have.
    link_types: Vec<String>,
    /// What was last counted, the job for it, and how many rows that gives.
    counted_for: Option<(Vec<bool>, Option<Id>, bool)>,
    counting: Option<Job<Result<RowCount, convert::Error>>>,
    rows: Option<RowCount>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    File,
    Printer,
}

/// `chapter` is one that is chosen already.
pub(super) fn open(tab: &mut Tab, shell: &mut Shell, target: Target, chapter: Option<Id>) {
    let listed = |&(scope, rows): &(Scope, usize)| {
        let label = format!("{} ({})", scope.title(tab.model(), tab.reading()), counted(rows, "row"));
        (scope, label, scope == tab.view.sheet.scope)
    };
    let last: Option<String> = shell.settings.get(LAST_FORMAT);
    let mut choices = Choices {
        format: Format::ALL
            .into_iter()
            .find(|format| Some(format.extension()) == last.as_deref())
            .unwrap_or(Format::Xlsx),
        scopes: tab.derived.scopes.iter().map(listed).collect(),
        chapter,
        columns: Columns::These(tab.view.arrangement.columns.clone()),
        shown_rows: true,
        with_internal: false,
        options: Options {
            comments: tab.needs_margin,
            cameo: shell.settings.get(FOR_CAMEO).unwrap_or(false),
            ..Options::default()
        },
        link_types: convert::link_types(tab.model()),
        counted_for: None,
        counting: None,
        rows: None,
    };
    let verb = if target == Target::File { "Export" } else { "Print" };
    if target == Target::Printer {
        choices.format = Format::Pdf;
    }
    tab_form(shell, verb, 560.0, move |ui, tab, shell| {
        if let Columns::These(shown) = &mut choices.columns {
            shown.clone_from(&tab.view.arrangement.columns);
        }
        egui::ScrollArea::vertical()
            .max_height(widgets::room(ui, 190.0))
            .min_scrolled_height(widgets::room(ui, 190.0))
            .show(ui, |ui| {
                if target == Target::File {
                    choices.formats(ui);
                } else {
                    ui.label("The pages open as a PDF in your viewer, which has the printer’s settings.");
                }
                if choices.format.family() == Family::Spreadsheet {
                    Area::SheetExport.fill(ui, tab, shell);
                }
                if choices.format.family() == Family::Document {
                    choices.layouts(ui);
                }
                choices.content(ui, tab);
                if choices.format.has_link_roles() && !choices.link_types.is_empty() {
                    choices.link_roles(ui);
                }
            });
        choices.count(ui, tab, shell);
        let answer = confirm_buttons(ui, verb, choices.scopes.iter().any(|(.., is_chosen)| *is_chosen));
        if answer == Some(true) {
            let draft = tab.editor.draft().clone();
            let options = choices.options(tab);

            let chapter = choices.chapter.and_then(|key| tab.view.sheet.row_of(key)).map(|row| label(tab, row));
            let chapter = chapter.map_or(String::new(), |label| format!(" - {}", stem_for(&label)));
            let extension = choices.format.extension();
            let mut suggested = tab.path_beside(&format!("{chapter}.{extension}"));
            if draft.package.is_at(&suggested) {
                suggested = tab.path_beside(&format!(" - requirements.{extension}"));
            }
            if target == Target::Printer {
                exporting::print(shell, &suggested, move |out, progress| {
                    convert::export(&draft, &options, Format::Pdf, out, progress)
                });
                return false;
            }
            shell.settings.set(LAST_FORMAT, choices.format.extension());
            shell.settings.set(FOR_CAMEO, choices.options.cameo);
            exporting::save(shell, vec![choices.format.extension()], &suggested, move |format, out, progress| {
                convert::export(&draft, &options, format, out, progress)
            });
        }
        answer.is_none()
    });
}

fn label(tab: &Tab, row: usize) -> String {
    crate::view::shorten(&tab.view.sheet.label(tab.model(), tab.reading(), row), 50)
}

impl Choices {
    fn formats(&mut self, ui: &mut Ui) {
        widgets::caption(ui, "Format");
        let is_for_tools = |format: &Format| format.family() == Family::Model;
        let (for_tools, for_people): (Vec<_>, Vec<_>) = Format::ALL.into_iter().partition(is_for_tools);
        egui::Grid::new("formats").show(ui, |ui| {
            for (audience, formats) in [("For people", for_people), ("For tools", for_tools)] {
                ui.weak(audience);
                for format in formats {
                    ui.radio_value(&mut self.format, format, format.label());
                }
                ui.end_row();
            }
        });
        ui.weak(self.format.purpose());
        if self.format == Format::Xmi {
            ui.horizontal(|ui| {
                ui.radio_value(&mut self.options.cameo, true, "For Cameo or MagicDraw")
                    .on_hover_text("They call a requirement’s tags Id and Text, where the standard says id and text.");
                ui.radio_value(&mut self.options.cameo, false, "For other tools, as the standard spells it");
            });
        }
    }

    fn layouts(&mut self, ui: &mut Ui) {
        widgets::caption(ui, "Layout");
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.options.layout, Layout::Document, "As a document");
            ui.radio_value(&mut self.options.layout, Layout::Table, "As a table of attributes");
        });
    }

    fn link_roles(&mut self, ui: &mut Ui) {
        widgets::caption(ui, "What the links mean");
        ui.weak("Guessed from their names.");
        egui::Grid::new("links").show(ui, |ui| {
            for name in &self.link_types {
                let mut role = self.options.links.get(name).copied().unwrap_or_else(|| LinkRole::guess(name));
                ui.label(crate::view::shorten(name, 36));
                let roles = LinkRole::all().map(|role| (role, role.label()));
                if widgets::choose(ui, &format!("Meaning of {name}"), &mut role, roles) {
                    self.options.links.insert(name.clone(), role);
                }
                ui.end_row();
            }
        });
    }

    fn content(&mut self, ui: &mut Ui, tab: &Tab) {
        widgets::caption(ui, "Specifications");
        for (_, label, is_chosen) in &mut self.scopes {
            ui.checkbox(is_chosen, &*label);
        }
        widgets::caption(ui, "Content");
        let model = tab.model();
        let sheet = &tab.view.sheet;
        let around =
            tab.view.cursor_row(model).into_iter().flat_map(|row| std::iter::once(row).chain(sheet.ancestors(row)));
        let chapters: Vec<_> = around.filter(|&row| sheet.has_children(row) || sheet.rows[row].is_heading).collect();
        if !chapters.is_empty() {
            ui.radio_value(&mut self.chapter, None, "Every chapter");
        }
        for row in chapters.into_iter().rev() {
            let only = format!("Only chapter {}", label(tab, row));
            if ui.radio_value(&mut self.chapter, Some(sheet.rows[row].key), only).changed() {
                for (scope, _, is_chosen) in &mut self.scopes {
                    *is_chosen = *scope == sheet.scope;
                }
            }
        }
        ui.horizontal(|ui| {
            ui.label("Columns:");
            ui.radio_value(&mut self.columns, Columns::These(tab.view.arrangement.columns.clone()), "Those shown now");
            ui.radio_value(&mut self.columns, Columns::Usual, "The usual ones")
                .on_hover_text("Those that each specification first opens with.");
            ui.radio_value(&mut self.columns, Columns::All, "All").on_hover_text("Every value of every row.");
        });
        if tab.view.is_narrowed() || tab.view.sort.is_some() {
            ui.checkbox(&mut self.shown_rows, "Filtered and sorted as now");
        }
        ui.checkbox(&mut self.options.comments, "With the comments and suggestions on each row");
        if model.has_internal() {
            ui.checkbox(&mut self.with_internal, "Internal columns too: the file is not for a partner");
        }
        if self.format == Format::Csv {
            ui.checkbox(&mut self.options.semicolons, "Semicolons and decimal commas")
                .on_hover_text("As Excel expects in much of Europe.");
        }
    }

    /// Says how many rows will be written, as the export itself chooses them.
    fn count(&mut self, ui: &mut Ui, tab: &Tab, shell: &Shell) {
        let asked =
            Some((self.scopes.iter().map(|(.., is_chosen)| *is_chosen).collect(), self.chapter, self.shown_rows));
        if self.counted_for != asked {
            let model = tab.model().clone();
            let reading = std::sync::Arc::clone(&tab.derived.reading);
            let selections = self.options(tab).selections;
            self.counting =
                Some(shell.jobs.start(move |progress| convert::count_rows(&model, &reading, &selections, progress)));
            self.counted_for = asked;
            self.rows = None;
        }
        if let Some(Ok(rows)) = jobs::finished(&mut self.counting) {
            self.rows = rows.ok();
        }
        ui.separator();
        match self.rows {
            None => ui.weak("Counting the rows…"),
            Some(RowCount { rows: 0, .. }) => ui.colored_label(
                shell.theme.warning.text,
                "⚠ No row will be written: none is left by these choices and the filter.",
            ),
            Some(RowCount { rows, requirements }) if self.format.family() == Family::Model => {
                let text =
                    format!("{} will be written, with {}.", counted(rows, "row"), counted(requirements, "requirement"));
                ui.label(widgets::strong(text)).on_hover_text(
                    "The others are headings and notes. View → How this file is read says which, and corrects it.",
                )
            }
            Some(count) => ui.label(widgets::strong(format!("{} will be written.", counted(count.rows, "row")))),
        };
        if self.shown_rows && tab.view.is_narrowed() && tab.view.sort.is_none() {
            ui.weak("These are the rows that pass the filter, and the chapters above them.");
        }
    }

    fn options(&self, tab: &Tab) -> Options {
        let view = &tab.view;
        let selection = |scope: Scope| {
            let columns = self.columns.clone();
            let subset = if self.shown_rows { view.subset.as_ref().map(|(_, objects)| objects.clone()) } else { None };
            let chapter = self.chapter.filter(|_| scope == view.sheet.scope).map(|chapter| {
                let objects = tab.model().at(chapter).subtree().filter_map(Identifiable::object).map(Object::id);
                std::sync::Arc::new(
                    objects.filter(|object| subset.as_ref().is_none_or(|subset| subset.contains(object))).collect(),
                )
            });
            let only = chapter.or(subset);
            let is_for_partner = !self.with_internal;
            if self.shown_rows {
                Selection {
                    scope,
                    columns,
                    filters: view.filters.clone(),
                    only,
                    sort: view.sort.clone(),
                    is_for_partner,
                }
            } else {
                Selection { columns, only, is_for_partner, ..scope.into() }
            }
        };
        let chosen = self.scopes.iter().filter(|(.., is_chosen)| *is_chosen);
        Options {
            selections: chosen.map(|(scope, ..)| selection(*scope)).collect(),
            owner: tab.editor.owner,
            corrections: tab.reading().corrections().clone(),
            ..self.options.clone()
        }
    }
}
