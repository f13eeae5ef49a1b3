//! Asks what each column of a plain spreadsheet is, and opens the new document.

use std::sync::Arc;

use egui::Ui;

use crate::base::Progress;
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::fresh::{Bounds, Built, Mapping, Use};
use crate::ui::document::dialogs::form;
use crate::ui::document::files;
use crate::ui::document::shell::Shell;
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::paths::name_for;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::{counted, shorten};

/// How many rows from either end of a sheet are offered as the bounds of its table.
const OFFERED_ROWS: usize = 60;

#[derive(Clone)]
struct Choices {
    book: Arc<Book>,
    table: usize,
    mapping: Mapping,
    /// What [`Mapping::account`] says of it.
    account: Vec<String>,
    title: String,
    /// Why the last attempt failed.
    problem: Option<String>,
}

pub(super) fn open(workspace: &mut Workspace) {
    let guess = |book: Book, _: &Progress| {
        let table = book.likely_table();
        let mapping = Mapping::guess(&book.tables[table], Bounds::default())?;
        let account = mapping.account(&book.tables[table]);
        let title = book.stem().to_owned();
        Ok(Choices { book: book.into(), table, mapping, account, title, problem: None })
    };
    super::read_sheet(&mut workspace.shell, guess, |workspace, choices| ask(&mut workspace.shell, choices));
}

fn ask(shell: &mut Shell, mut choices: Choices) {
    form(shell, format!("New document from {}", choices.book.name), 1000.0, move |ui, workspace| {
        let before = choices.mapping.clone();
        let height = widgets::room(ui, 200.0);
        widgets::columns(ui, 2, |ui, index| {
            egui::ScrollArea::vertical().id_salt(index).max_height(height).min_scrolled_height(height).show(ui, |ui| {
                if index == 0 {
                    choices.columns(ui);
                } else {
                    choices.source(ui);
                    choices.notes(ui);
                }
            });
        });
        if choices.mapping != before {
            choices.account = choices.mapping.account(&choices.book.tables[choices.table]);
        }
        if let Some(problem) = &choices.problem {
            ui.colored_label(workspace.shell.theme.bad.text, format!("⚠ {problem}"));
        }
        let answer = confirm_buttons(ui, "Create", !choices.title.trim().is_empty());
        if answer == Some(true) {
            create(&mut workspace.shell, choices.clone());
        }
        answer.is_none()
    });
}

/// If a cell does not fit, the dialog comes back as it was left.
fn create(shell: &mut Shell, choices: Choices) {
    let Choices { book, table, mapping, title, .. } = choices.clone();
    let build = move |progress: &Progress| mapping.build(&book.tables[table], title.trim(), progress);
    shell.work("Creating the document", build, move |workspace, built| match built {
        Ok(Built { draft, notes }) => {
            let name = name_for(&choices.title);
            files::open_with(
                &mut workspace.shell,
                name,
                None,
                |_| Ok(draft),
                move |tab, shell| {
                    tab.editor.owner = true;
                    tab.is_fresh = true;
                    tab.sharing.has_sender = false;
                    if !notes.is_empty() {
                        shell.notify(notes.join(" "));
                    }
                },
            );
        }
        Err(error) => ask(&mut workspace.shell, Choices { problem: Some(error.to_string()), ..choices }),
    });
}

impl Choices {
    fn source(&mut self, ui: &mut Ui) {
        widgets::caption(ui, "The table");
        widgets::named(ui, "Title", NameAt::Left, |ui| _ = widgets::field(ui, &mut self.title, "Title", f32::INFINITY));
        let book = Arc::clone(&self.book);
        if book.tables.len() > 1 {
            let names = book
                .tables
                .iter()
                .map(|table| format!("{}{}", table.name, if table.is_hidden { " (hidden)" } else { "" }));
            let mut table = self.table;
            widgets::named(ui, "Sheet", NameAt::Left, |ui| {
                if widgets::choose(ui, "Sheet", &mut table, names.enumerate()) {
                    self.guess_again(table, Bounds::default());
                }
            });
        }
        let table = &book.tables[self.table];
        let with_words = |(row, words): (u32, String)| (row, format!("Row {row}: {}", shorten(&words, 40)));
        widgets::named(ui, "Column titles", NameAt::Left, |ui| {
            let mut header = self.mapping.header;
            let rows = table.row_starts().take(OFFERED_ROWS).map(with_words);
            if widgets::choose(ui, "Column titles", &mut header, [(0, "None".to_owned())].into_iter().chain(rows)) {
                self.guess_again(self.table, Bounds { header: Some(header), last: None });
            }
        });
        widgets::named(ui, "Last row", NameAt::Left, |ui| {
            let mut last = self.mapping.last;
            if widgets::choose(ui, "Last row", &mut last, table.row_starts().rev().take(OFFERED_ROWS).map(with_words)) {
                self.guess_again(self.table, Bounds { header: Some(self.mapping.header), last: Some(last) });
            }
        });
        let spelling = &mut self.mapping.spelling;
        for (name, choice, [yes, no]) in [
            ("Dates such as 3/4/2026", &mut spelling.day_first, ["Day first", "Month first"]),
            ("Decimals", &mut spelling.decimal_comma, ["After a comma", "After a point"]),
        ] {
            let choices = [(None, "As the other cells tell"), (Some(true), yes), (Some(false), no)];
            widgets::named(ui, name, NameAt::Left, |ui| {
                widgets::choose(ui, name, choice, choices.map(|(value, label)| (value, label.to_owned())));
            });
        }
        ui.checkbox(&mut self.mapping.finds_headings, "Bold, merged and grouping rows are headings");
        ui.checkbox(&mut self.mapping.keeps_unfit, "Keep unfit cells as text")
            .on_hover_text("A cell that does not fit its column goes into an attribute beside it.");
    }

    fn guess_again(&mut self, table: usize, bounds: Bounds) {
        match Mapping::guess(&self.book.tables[table], bounds) {
            Ok(mut mapping) => {
                self.table = table;
                mapping.finds_headings = self.mapping.finds_headings;
                mapping.keeps_unfit = self.mapping.keeps_unfit;
                mapping.spelling = self.mapping.spelling;
                self.account = mapping.account(&self.book.tables[table]);
                self.mapping = mapping;
                self.problem = None;
            }
            Err(error) => self.problem = Some(error.to_string()),
        }
    }

    fn notes(&self, ui: &mut Ui) {
        widgets::caption(ui, "Guessed, passed over or left out");
        for note in self.book.notes.iter().chain(&self.book.passed_over(self.table)).chain(&self.account) {
            ui.add(egui::Label::new(note).wrap());
        }
    }

    fn columns(&mut self, ui: &mut Ui) {
        widgets::caption(ui, &format!("What the columns of {} become", counted(self.mapping.rows, "row")));
        let rows = |ui: &mut Ui| {
            for index in 0..self.mapping.columns.len() {
                let column = &self.mapping.columns[index];
                let mut used_as = column.used_as;
                let example = shorten(&column.example, 26);
                ui.label(widgets::strong(shorten(&column.title, 20)));
                let uses = Use::all().map(|used_as| (used_as, used_as.label().to_owned()));
                if ui
                    .push_id(index, |ui| widgets::choose(ui, &format!("Use of {}", column.title), &mut used_as, uses))
                    .inner
                {
                    self.mapping.set(index, used_as);
                }
                ui.weak(example);
                ui.end_row();
            }
        };
        egui::Grid::new("columns").spacing([16.0, 6.0]).show(ui, rows);
    }
}
