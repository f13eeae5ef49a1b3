//! Editing one value in place, with an editor for its datatype. What is typed reaches the document on `commit`.

mod choice;
mod field;
pub(in crate::ui) mod inserting;
mod rich;
pub(in crate::ui) mod toolbar;

use std::any::Any;

use egui::{Key, Modifiers, TextEdit, Ui};

use super::dialogs::source;
use crate::access::{Place, Refusal};
use crate::base::Selecting;
use crate::edit::{Rejected, copies};
use crate::model::{Content, DefinitionId, Kind};
use crate::richtext::Buffer;
use crate::ui::document::editing::{Editing, Enter, Site, Typed, TypedEdit};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{Reveal, Tab};
use crate::ui::document::tab::{Step, step_cursor};
use crate::ui::kit::theme;
use crate::view;
use choice::ChoiceEditor;

pub(in crate::ui) use field::{Look, own_facts, value_field};
pub(in crate::ui) use rich::RichEditor;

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

impl Typed for Input {
    fn is_changed(&self) -> bool {
        match self {
            Self::Rich(editor) => editor.changed_markup().is_some(),
            Self::Text { text, original } => text != original,
            Self::Choice(editor) => editor.is_changed(),
        }
    }

    fn typed(&self, place: Place, definition: DefinitionId) -> TypedEdit {
        match self {
            Self::Rich(editor) => {
                let later_markup = editor.later_markup();
                Box::new(move |edit| match later_markup() {
                    None => Ok(()),
                    Some(markup) if crate::richtext::is_blank(&markup) => edit.set_value(place, definition, None),
                    Some(markup) => edit.set_value(place, definition, Some(Content::Text(markup.into()))),
                })
            }
            _ if !self.is_changed() => Box::new(|_| Ok(())),
            Self::Text { text, .. } => {
                let text = text.clone();
                Box::new(move |edit| edit.set_texts(place, definition, &[&text]))
            }
            Self::Choice(editor) => {
                let content = editor.content();
                Box::new(move |edit| edit.set_value(place, definition, content))
            }
        }
    }

    fn mark_stored(&mut self) {
        match self {
            Self::Rich(editor) => editor.mark_stored(),
            Self::Text { text, original } => original.clone_from(text),
            Self::Choice(editor) => editor.mark_stored(),
        }
    }

    fn text(&self) -> Option<&str> {
        if let Self::Text { text, .. } = self { Some(text) } else { None }
    }

    fn buffer(&self) -> Option<&Buffer> {
        if let Self::Rich(editor) = self { Some(&editor.buffer) } else { None }
    }
}

impl Input {
    fn of(typed: &mut dyn Any) -> Option<&mut Self> {
        typed.downcast_mut()
    }
}

/// The open editor, if it is one of rich text.
pub(in crate::ui) fn rich_editor(tab: &mut Tab) -> Option<&mut RichEditor> {
    match Input::of(&mut *tab.editing.as_mut()?.input)? {
        Input::Rich(editor) => Some(editor),
        _ => None,
    }
}

/// Opens the editor of the cell at the cursor, with what was `typed` to open it.
pub(in crate::ui) fn edit_cell(tab: &mut Tab, shell: &mut Shell, typed: &str) {
    match tab.current_cell() {
        Some((place, definition)) => begin(tab, shell, place, definition, Site::Cell, typed),
        None => tab.refuse(&Rejected::Invalid("This kind of row has no such attribute.".into())),
    }
}

pub(in crate::ui) fn begin(
    tab: &mut Tab,
    shell: &mut Shell,
    place: Place,
    definition: DefinitionId,
    site: Site,
    typed: &str,
) {
    if !tab.commit(shell) {
        return;
    }
    let model = tab.editor.model();
    let value = model.at(place.owner).value_or_default(definition);
    let is_simplified = value.is_some_and(|value| value.simplified && value.original.is_some());
    match tab.may_edit(place, definition) {
        Ok(()) | Err(Rejected::Access(Refusal::Simplified)) if is_simplified => {
            return source::open(tab, shell, place, definition);
        }
        Err(rejected) => return tab.refuse(&rejected),
        Ok(()) => {}
    }
    let original = value.map(|value| view::display_text(model, value).into_owned()).unwrap_or_default();
    let input = match model[definition].kind() {
        Some(Kind::Enumeration | Kind::Boolean) => Input::Choice(ChoiceEditor::new(model, definition, value, typed)),
        Some(Kind::Xhtml) => {
            let markup = value.map(|value| value.text()).filter(|markup| !markup.trim().is_empty());
            let Some(buffer) = Buffer::load(markup.unwrap_or("<div/>")) else {
                return source::open(tab, shell, place, definition);
            };
            let is_heading = tab.reading().possible(model.at(place.owner)).heading == Some(definition);
            Input::Rich(Box::new(RichEditor::new(buffer, typed, is_heading)))
        }
        // Typing adds to a text, so that one slip of a finger cannot wipe it out, and replaces a number or a date.
        Some(Kind::String) => Input::Text { text: format!("{original}{typed}"), original },
        _ => Input::Text { text: if typed.is_empty() { original.clone() } else { typed.to_owned() }, original },
    };
    if tab.reading().has_second_copy(model.at(place.owner), definition) {
        shell.warn(view::SECOND_COPY);
    }
    if let Some(remark) = copies::remark(model.at(place.owner), definition, tab.editor.owner) {
        shell.notify(remark);
    }
    tab.refusal = None;
    tab.view.scroll.reveal = (site == Site::Cell).then_some(Reveal::Near);
    tab.editing = Some(Editing {
        place,
        definition,
        site,
        height: 20.0,
        input: Box::new(input),
        enter: if tab.features.iter().any(|feature| feature.takes_lines(tab, definition)) {
            Enter::StartsLine
        } else {
            Enter::Finishes
        },
        rejected: None,
        is_new: true,
        was_shown: true,
    });
    shell.ctx.request_repaint();
}

fn end(tab: &mut Tab, shell: &mut Shell, finish: Finish) {
    let Some(editing) = &tab.editing else { return };
    let site = editing.site;
    let is_rich = editing.buffer().is_some();
    let revision = tab.editor.revision();
    match finish {
        // A long text must not be lost to one key.
        Finish::Cancel if is_rich && tab.commit(shell) && tab.editor.revision() != revision => {
            tab.editor.undo();
            tab.refresh(shell);
            shell.notify("Editing cancelled. Redo brings back what you typed.");
        }
        Finish::Cancel => tab.editing = None,
        Finish::Commit(step) => {
            if tab.commit(shell)
                && site == Site::Cell
                && let Some(step) = step
            {
                step_cursor(tab, step, Selecting::Anew);
            }
        }
    }
    if tab.editing.is_none() {
        let next = if let Site::Field(id) = site { id } else { tab.table_id() };
        shell.ctx.memory_mut(|memory| memory.request_focus(next));
    }
}

/// Draws the tab's editor at the top of `ui`.
pub(in crate::ui) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let Some(mut editing) = tab.editing.take() else { return };
    let id = tab.editor_id();
    let name = tab.title(editing.definition);
    let top = ui.cursor().top();
    let is_new = std::mem::take(&mut editing.is_new);
    let in_reach = ui.memory(|memory| memory.allows_interaction(ui.layer_id())) && !egui::Popup::is_any_open(ui.ctx());
    if in_reach && (is_new || ui.memory(|memory| memory.focused().is_none_or(|focused| focused == tab.table_id()))) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let owner = editing.place.owner;
    let kind = tab.model()[editing.definition].kind();
    let Some(input) = Input::of(&mut *editing.input) else { return };
    let mut finish = match input {
        Input::Rich(editor) => {
            editor.enter = editing.enter;
            editor.show(ui, id, &name, owner, tab, shell)
        }
        Input::Choice(editor) => editor.show(ui, id, &name),
        Input::Text { text, .. } => text_editor(ui, id, &name, text, (kind, editing.enter), is_new),
    };
    if editing.enter == Enter::StartsLine {
        // In a table, Tab has another job.
        let takes_tab = matches!(input, Input::Rich(editor) if editor.takes_tab());
        let key = if takes_tab { "Ctrl+Enter" } else { "Tab" };
        let hint = crate::ui::kit::input::key_names(ui.ctx(), &format!("Enter: new line. {key}: done."));
        ui.weak(egui::RichText::new(hint).size(theme::SMALL));
    }
    if let Some(rejected) = &editing.rejected {
        ui.colored_label(shell.theme.bad.text, format!("⚠ {}", tab.explain(rejected)));
        if let (Rejected::Ambiguous(readings), Input::Text { text, .. }) = (rejected, input) {
            for reading in readings.iter().filter(|reading| ui.button(*reading).clicked()) {
                *text = reading.clone();
                finish = Some(Finish::Commit(None));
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
        shell.with_tab(move |tab, shell| end(tab, shell, finish));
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
