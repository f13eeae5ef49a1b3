//! Editing one value in place, with an editor for its datatype. What is typed reaches the document on `commit`.

mod choice;
mod field;
pub(super) mod inserting;
mod rich;
mod toolbar;

use egui::{Key, Modifiers, Pos2, TextEdit, Ui};

pub(super) use field::{Look, value_field};
pub(super) use rich::RichEditor;

use super::shell::Shell;
use super::tab::{Reveal, Tab};
use super::table::{self, Step};
use super::{dialogs, exchange, theme};
use crate::access::{Place, Refusal};
use crate::edit::{Edited, Rejected, Transaction, copies};
use crate::model::{Content, Id, Kind};
use crate::richtext::Buffer;
use crate::view;
use choice::ChoiceEditor;

pub(super) struct Editing {
    pub place: Place,
    pub definition: Id,
    pub site: Site,
    /// As tall as it was in the last frame.
    pub height: f32,
    input: Input,
    enter: Enter,
    rejected: Option<Rejected>,
    /// It has not been drawn yet.
    is_new: bool,
    /// It was drawn since this was last cleared.
    was_shown: bool,
}

/// Where an editor stands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Site {
    /// In the table, at the cursor.
    Cell,
    Field(egui::Id),
}

/// What the Enter key does in a text.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Enter {
    /// As in a spreadsheet.
    Finishes,
    StartsLine,
}

enum Input {
    Rich(Box<RichEditor>),
    Text { text: String, original: String },
    Choice(ChoiceEditor),
}

/// How an editor ends.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Finish {
    Cancel,
    /// And then moves the table's cursor.
    Commit(Option<Step>),
}

impl Editing {
    pub fn is_changed(&self) -> bool {
        match &self.input {
            Input::Rich(editor) => editor.changed_markup().is_some(),
            Input::Text { text, original } => text != original,
            Input::Choice(editor) => editor.is_changed(),
        }
    }

    /// Makes the edit that was typed. Entering and leaving an editor changes nothing.
    pub fn apply(&self, edit: &mut Transaction) -> Edited {
        let (place, definition) = (self.place, self.definition);
        match &self.input {
            _ if !self.is_changed() => Ok(()),
            Input::Rich(editor) => {
                let markup = editor.changed_markup().filter(|markup| !crate::richtext::is_blank(markup));
                edit.set_value(place, definition, markup.map(|markup| Content::Text(markup.into())))
            }
            Input::Text { text, .. } => edit.set_texts(place, definition, &[text]),
            Input::Choice(editor) => edit.set_value(place, definition, editor.content()),
        }
    }

    pub fn takes_text(&self) -> bool {
        !matches!(self.input, Input::Choice(_))
    }

    /// What was typed so far is in the document now.
    fn mark_stored(&mut self) {
        match &mut self.input {
            Input::Rich(editor) => editor.mark_stored(),
            Input::Text { text, original } => original.clone_from(text),
            Input::Choice(editor) => editor.mark_stored(),
        }
    }

    pub fn rich(&mut self) -> Option<&mut RichEditor> {
        if let Input::Rich(editor) = &mut self.input { Some(editor) } else { None }
    }

    pub fn buffer(&self) -> Option<&Buffer> {
        if let Input::Rich(editor) = &self.input { Some(&editor.buffer) } else { None }
    }

    /// Puts the caret at a point of the text.
    pub fn point_at(&mut self, point: Pos2) {
        self.rich().into_iter().for_each(|editor| editor.pointed = Some(point));
    }
}

impl Tab {
    /// Opens the editor of the cell at the cursor, with what was `typed` to open it.
    pub fn edit_cell(&mut self, shell: &mut Shell, typed: &str) {
        match self.current_cell() {
            Some((place, definition)) => self.begin(shell, place, definition, Site::Cell, typed),
            None => self.refuse(&Rejected::Invalid("This kind of row has no such attribute.".into())),
        }
    }

    pub fn begin(&mut self, shell: &mut Shell, place: Place, definition: Id, site: Site, typed: &str) {
        if !self.commit(shell) {
            return;
        }
        let model = self.editor.model();
        let value = model.value_or_default(place.owner, definition);
        let is_simplified = value.is_some_and(|value| value.simplified && value.original.is_some());
        match self.may_edit(place, definition) {
            Ok(()) | Err(Rejected::Access(Refusal::Simplified)) if is_simplified => {
                return dialogs::source::open(self, shell, place, definition);
            }
            Err(rejected) => return self.refuse(&rejected),
            Ok(()) => {}
        }
        let original = value.map(|value| view::display_text(model, value).into_owned()).unwrap_or_default();
        let input = match model[definition].kind() {
            Some(Kind::Enumeration | Kind::Boolean) => {
                Input::Choice(ChoiceEditor::new(model, definition, value, typed))
            }
            Some(Kind::Xhtml) => {
                let markup = value.map(|value| value.text()).filter(|markup| !markup.trim().is_empty());
                let Some(buffer) = Buffer::load(markup.unwrap_or("<div/>")) else {
                    return dialogs::source::open(self, shell, place, definition);
                };
                let is_heading = self.conventions().possible(model, place.owner).heading == Some(definition);
                Input::Rich(Box::new(RichEditor::new(buffer, typed, is_heading)))
            }
            // Typing adds to a text, so that one slip of a finger cannot wipe it out, and replaces a number or a date.
            Some(Kind::String) => Input::Text { text: format!("{original}{typed}"), original },
            _ => Input::Text { text: if typed.is_empty() { original.clone() } else { typed.to_owned() }, original },
        };
        if self.conventions().has_second_copy(model, place.owner, definition) {
            shell.warn(view::SECOND_COPY);
        }
        if let Some(remark) = copies::remark(model, place.owner, definition, self.editor.owner) {
            shell.notify(remark);
        }
        self.refusal = None;
        self.view.scroll.reveal = (site == Site::Cell).then_some(Reveal::Near);
        self.editing = Some(Editing {
            place,
            definition,
            site,
            height: 20.0,
            input,
            enter: if exchange::takes_lines(self, definition) { Enter::StartsLine } else { Enter::Finishes },
            rejected: None,
            is_new: true,
            was_shown: true,
        });
        shell.ctx.request_repaint();
    }

    /// The widget of whichever editor is open.
    pub fn editor_id(&self) -> egui::Id {
        self.id.with("editor")
    }

    /// Puts what is being typed into the document. Returns false, with the editor still open, if it does not fit.
    pub fn commit(&mut self, shell: &mut Shell) -> bool {
        let fits = self.store_typed(shell);
        if fits {
            self.editing = None;
        }
        fits
    }

    /// Like [`Self::commit`], but the editor stays open, with its caret where it is.
    pub fn store_typed(&mut self, shell: &mut Shell) -> bool {
        let Some(mut editing) = self.editing.take() else { return true };
        let label = format!("{} of {}", self.title(editing.definition), self.title(editing.place.owner));
        editing.rejected = self.editor.edit(&label, |edit| editing.apply(edit)).err();
        let fits = editing.rejected.is_none();
        if fits {
            editing.mark_stored();
        } else {
            self.view.scroll.reveal = (editing.site == Site::Cell).then_some(Reveal::Near);
            editing.is_new = true;
        }
        editing.was_shown = true;
        self.editing = Some(editing);
        self.refresh(shell);
        shell.ctx.request_repaint();
        fits
    }

    /// At the end of each frame: an editor that was scrolled away or closed with its panel keeps what was typed.
    pub fn commit_unseen(&mut self, shell: &mut Shell) {
        let unseen = self.editing.as_mut().is_some_and(|editing| !std::mem::take(&mut editing.was_shown));
        if !unseen || self.commit(shell) {
            return;
        }
        // With nowhere to stand, an editor that was refused would block every other edit.
        if let Some(editing) = self.editing.take_if(|editing| editing.site != Site::Cell) {
            let reason = editing.rejected.map(|rejected| self.explain(&rejected)).unwrap_or_default();
            let typed = if let Input::Text { text, .. } = &editing.input {
                format!("\n\nYou typed: {text}")
            } else {
                String::new()
            };
            shell.error(&format!("{} was not changed", self.title(editing.definition)), reason + &typed);
        }
    }

    fn finish(&mut self, shell: &mut Shell, finish: Finish) {
        let Some(editing) = &self.editing else { return };
        let (site, is_rich, revision) = (editing.site, editing.buffer().is_some(), self.editor.revision());
        match finish {
            // A long text must not be lost to one key.
            Finish::Cancel if is_rich && self.commit(shell) && self.editor.revision() != revision => {
                self.editor.undo();
                self.refresh(shell);
                shell.notify("Editing cancelled. Redo brings back what you typed.");
            }
            Finish::Cancel => self.editing = None,
            Finish::Commit(step) => {
                if let (true, Some(step), Site::Cell) = (self.commit(shell), step, site) {
                    table::step(self, step, false);
                }
            }
        }
        if self.editing.is_none() {
            let next = if let Site::Field(id) = site { id } else { self.table_id() };
            shell.ctx.memory_mut(|memory| memory.request_focus(next));
        }
    }
}

/// Draws the tab's editor at the top of `ui`.
pub(super) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let Some(mut editing) = tab.editing.take() else { return };
    let (id, name, top) = (tab.editor_id(), tab.title(editing.definition), ui.cursor().top());
    let is_new = std::mem::take(&mut editing.is_new);
    let in_reach = ui.memory(|memory| memory.allows_interaction(ui.layer_id())) && !egui::Popup::is_any_open(ui.ctx());
    if in_reach && (is_new || ui.memory(|memory| memory.focused().is_none_or(|focused| focused == tab.table_id()))) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let (owner, kind) = (editing.place.owner, tab.model()[editing.definition].kind());
    let mut finish = match &mut editing.input {
        Input::Rich(editor) => {
            editor.enter = editing.enter;
            editor.show(ui, id, &name, owner, tab, shell)
        }
        Input::Choice(editor) => editor.show(ui, id, &name),
        Input::Text { text, .. } => text_editor(ui, id, &name, text, (kind, editing.enter), is_new),
    };
    if editing.enter == Enter::StartsLine {
        ui.weak(egui::RichText::new("Enter: new line. Tab: done.").size(theme::SMALL));
    }
    if let Some(rejected) = &editing.rejected {
        ui.colored_label(shell.theme.bad.text, format!("⚠ {}", tab.explain(rejected)));
        if let (Rejected::Ambiguous(readings), Input::Text { text, .. }) = (rejected, &mut editing.input) {
            for reading in readings.iter().filter(|reading| ui.button(*reading).clicked()) {
                (*text, finish) = (reading.clone(), Some(Finish::Commit(None)));
            }
        }
    }
    let height = (ui.min_rect().bottom() - top).ceil();
    if std::mem::replace(&mut editing.height, height) != height {
        tab.view.scroll.reveal = tab.view.scroll.reveal.or((editing.site == Site::Cell).then_some(Reveal::Near));
        ui.request_repaint();
    }
    tab.editing = Some(Editing { was_shown: true, ..editing });
    if let Some(finish) = finish {
        shell.with_tab(move |tab, shell| tab.finish(shell, finish));
    }
}

/// Keeps Tab, Esc and the arrows from moving the focus, and tells whether the widget has it.
fn hold_focus(ui: &Ui, id: egui::Id) -> bool {
    ui.memory_mut(|memory| {
        memory.set_focus_lock_filter(
            id,
            egui::EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: true },
        );
        if memory.has_focus(id) {
            memory.move_focus(egui::FocusDirection::None);
        }
        memory.has_focus(id)
    })
}

/// The keys that end any editor.
fn finishing_key(key: Key, modifiers: Modifiers) -> Option<Finish> {
    match key {
        Key::Escape => Some(Finish::Cancel),
        Key::Tab => Some(Finish::Commit(Some(Step::Next(if modifiers.shift { -1 } else { 1 })))),
        Key::Enter if modifiers.command => Some(Finish::Commit(None)),
        Key::Enter if modifiers.is_none() => Some(Finish::Commit(Some(Step::Rows(1)))),
        _ => None,
    }
}

fn text_editor(
    ui: &mut Ui,
    id: egui::Id,
    name: &str,
    text: &mut String,
    (kind, enter): (Option<Kind>, Enter),
    is_new: bool,
) -> Option<Finish> {
    let mut finish = None;
    // Esc takes the focus away before any widget sees it.
    if hold_focus(ui, id) || ui.memory(|memory| memory.had_focus_last_frame(id)) {
        ui.input_mut(|input| {
            input.events.retain(|event| {
                let ends = match event {
                    egui::Event::Key { key: Key::Enter, modifiers, .. }
                        if enter == Enter::StartsLine && !modifiers.command =>
                    {
                        None
                    }
                    egui::Event::Key { key, pressed: true, modifiers, .. } => finishing_key(*key, *modifiers),
                    _ => None,
                };
                finish = finish.or(ends);
                ends.is_none()
            });
        });
    }
    if is_new {
        let mut state = egui::text_edit::TextEditState::default();
        state
            .cursor
            .set_char_range(Some(egui::text::CCursorRange::one(egui::text::CCursor::new(text.chars().count()))));
        state.store(ui.ctx(), id);
    }
    let line_end = egui::KeyboardShortcut::new(Modifiers::NONE, Key::Enter);
    let edit = TextEdit::multiline(text)
        .id(id)
        .desired_rows(1)
        .desired_width(f32::INFINITY)
        .lock_focus(true)
        .frame(egui::Frame::NONE);
    let edit = edit.font(egui::FontId::proportional(theme::LABEL + 0.5)).hint_text(if kind == Some(Kind::Date) {
        "2026-03-31"
    } else {
        ""
    });
    ui.add(edit.return_key((kind == Some(Kind::String)).then_some(line_end))).accessible_name(name);
    finish
}
