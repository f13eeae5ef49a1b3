//! Asks what each column of a plain spreadsheet is, and opens the new document.

use std::sync::Arc;

use egui::Ui;

use crate::base::Progress;
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::fresh::{Mapping, Use};
use crate::ui::document::dialogs::form;
use crate::ui::document::files;
use crate::ui::document::shell::Shell;
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::paths::name_for;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::{counted, shorten};

#[derive(Clone)]
struct Choices {
    book: Arc<Book>,
    table: usize,
    mapping: Mapping,
    title: String,
    /// Why the last attempt failed.
    problem: Option<String>,
}

pub(super) fn open(workspace: &mut Workspace) {
    let guess = |book: Book, _: &Progress| {
        let mapping = Mapping::guess(&book.tables[0], None);
        let title = book.stem().to_owned();
        Ok(Choices { book: book.into(), table: 0, mapping, title, problem: None })
    };
    super::read_sheet(&mut workspace.shell, guess, |workspace, choices| ask(&mut workspace.shell, choices));
}

fn ask(shell: &mut Shell, mut choices: Choices) {
    form(shell, format!("New document from {}", choices.book.name), 640.0, move |ui, workspace| {
        choices.source(ui);
        choices.columns(ui);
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
        Ok(draft) => {
            let name = name_for(&choices.title);
            files::open_with(
                &mut workspace.shell,
                name,
                None,
                |_| Ok(draft),
                |tab, _| {
                    tab.editor.owner = true;
                    tab.is_fresh = true;
                },
            );
        }
        Err(error) => ask(&mut workspace.shell, Choices { problem: Some(error.to_string()), ..choices }),
    });
}

impl Choices {
    fn source(&mut self, ui: &mut Ui) {
        for note in &self.book.notes {
            ui.weak(note);
        }
        widgets::named(ui, "Title", NameAt::Left, |ui| _ = widgets::field(ui, &mut self.title, "Title", f32::INFINITY));
        let tables = &self.book.tables;
        if tables.len() > 1 {
            widgets::named(ui, "Sheet", NameAt::Left, |ui| {
                if widgets::choose(
                    ui,
                    "Sheet",
                    &mut self.table,
                    tables.iter().map(|table| table.name.clone()).enumerate(),
                ) {
                    self.mapping = Mapping::guess(&tables[self.table], None);
                }
            });
        }
        widgets::named(ui, "Column titles", NameAt::Left, |ui| {
            let mut header = self.mapping.header;
            if widgets::choose(
                ui,
                "Column titles",
                &mut header,
                (1..=20)
                    .chain(Some(self.mapping.header).filter(|row| *row > 20))
                    .map(|row| (row, format!("In row {row}"))),
            ) {
                self.mapping = Mapping::guess(&tables[self.table], Some(header));
            }
        });
    }

    fn columns(&mut self, ui: &mut Ui) {
        widgets::caption(ui, &format!("What the columns of {} become", counted(self.mapping.rows, "row")));
        let rows = |ui: &mut Ui| {
            for index in 0..self.mapping.columns.len() {
                let column = &self.mapping.columns[index];
                let mut used_as = column.used_as;
                let example = shorten(&column.example, 40);
                ui.label(widgets::strong(shorten(&column.title, 26)));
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
        let area = egui::ScrollArea::vertical().max_height(widgets::room(ui, 340.0)).auto_shrink([false, true]);
        area.show(ui, |ui| egui::Grid::new("columns").spacing([16.0, 6.0]).show(ui, rows));
    }
}
