//! Rich text, edited as it looks: the caret, the pointer, the keys and the editor's own undo.

use std::sync::Arc;

use egui::output::IMEOutput;
use egui::{CursorIcon, Event, ImeEvent, Key, Modifiers, Pos2, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::{Finish, finishing_key, hold_focus, inserting, toolbar};
use crate::base::Selecting;
use crate::convert::clipboard;
use crate::model::Id;
use crate::richtext::{self, Buffer, Position, Weight};
use crate::ui::document::editing::Enter;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{History, Tab};
use crate::ui::kit::clipboard::Own;
use crate::ui::kit::rich::{EditorRoom, Highlighting, Layout};

/// The state of what an input method has composed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Composition {
    Provisional,
    Final,
}

pub(in crate::ui) struct RichEditor {
    pub buffer: Buffer,
    /// Where the caret is to go, once there is a layout.
    pub pointed: Option<Pos2>,
    pub(in crate::ui) enter: Enter,
    /// The markup of the text as the document has it.
    original: Arc<str>,
    is_heading: bool,
    undo: Vec<Buffer>,
    redo: Vec<Buffer>,
    /// Where the last letter was typed: a word is one undo step.
    typing_at: Option<Position>,
    /// The text without what an input method is composing.
    before_composing: Option<Buffer>,
    /// How far from the left the caret would like to be, when moving up and down.
    column: Option<f32>,
    /// The caret moved since the last frame.
    moved: bool,
}

impl RichEditor {
    pub fn new(buffer: Buffer, typed: &str, is_heading: bool) -> Self {
        let mut editor = Self {
            original: buffer.markup().into(),
            buffer,
            pointed: None,
            enter: Enter::Finishes,
            is_heading,
            undo: Vec::new(),
            redo: Vec::new(),
            typing_at: None,
            before_composing: None,
            column: None,
            moved: false,
        };
        if !typed.is_empty() {
            editor.type_text(typed);
        }
        editor
    }

    pub fn changed_markup(&self) -> Option<String> {
        self.later_markup()()
    }

    /// What [`Self::changed_markup`] is now, to be worked out on any thread: that takes a while in a long text.
    pub fn later_markup(&self) -> impl FnOnce() -> Option<String> + Send + use<> {
        let is_untouched = self.undo.is_empty() && self.redo.is_empty();
        let buffer = (!is_untouched).then(|| self.buffer.clone());
        let original = Arc::clone(&self.original);
        move || buffer.map(|buffer| buffer.markup()).filter(|markup| **markup != *original)
    }

    pub(in crate::ui) fn mark_stored(&mut self) {
        if let Some(markup) = self.changed_markup() {
            self.original = markup.into();
        }
    }

    /// One undo step.
    pub fn change<T>(&mut self, change: impl FnOnce(&mut Buffer) -> T) -> T {
        self.undo.push(self.buffer.clone());
        self.redo.clear();
        self.touch();
        change(&mut self.buffer)
    }

    fn touch(&mut self) {
        self.typing_at = None;
        self.column = None;
        self.moved = true;
    }

    fn type_text(&mut self, text: &str) {
        let goes_on =
            self.typing_at == Some(self.buffer.caret) && self.buffer.anchor == self.buffer.caret && text != " ";
        self.change(|buffer| buffer.insert(text));
        self.undo.truncate(self.undo.len() - usize::from(goes_on));
        self.typing_at = Some(self.buffer.caret);
    }

    fn step(&mut self, way: History) {
        let (from, to) =
            if way == History::Undo { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
        to.extend(from.pop().map(|state| std::mem::replace(&mut self.buffer, state)));
        self.touch();
    }

    fn compose(&mut self, text: &str, composition: Composition) {
        let base = self.before_composing.take();
        if text.is_empty() && base.is_none() {
            return;
        }
        self.buffer = base.unwrap_or_else(|| self.buffer.clone());
        self.touch();
        if composition == Composition::Final && !text.is_empty() {
            self.type_text(text);
        } else if !text.is_empty() {
            self.before_composing = Some(self.buffer.clone());
            let start = self.buffer.selection().start;
            self.buffer.insert(text);
            self.buffer.anchor = start;
        }
    }

    fn layout(&self, ui: &Ui, tab: &mut Tab, document: u32) -> Arc<Layout> {
        let weight = if self.is_heading { Weight::Bold } else { Weight::Regular };
        // The table may still scroll in this frame.
        let seen = ui.clip_rect().translate(-ui.cursor().min.to_vec2()).y_range().expand(ui.clip_rect().height());
        tab.typesetter.edited(
            ui.ctx(),
            &self.buffer,
            EditorRoom { document, weight, width: ui.available_width(), seen },
        )
    }

    pub(super) fn takes_tab(&self) -> bool {
        self.buffer.is_in_table()
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        id: egui::Id,
        name: &str,
        owner: Id,
        tab: &mut Tab,
        shell: &mut Shell,
    ) -> Option<Finish> {
        let document = tab.model()[owner].document;
        let mut finish = None;
        let has_focus =
            hold_focus(ui, id) || ui.memory(|memory| memory.had_focus_last_frame(id) && memory.focused().is_none());
        if has_focus {
            let mut events = ui.input_mut(|input| std::mem::take(&mut input.events));
            events.retain(|event| finish.is_some() || !self.handle(event, ui, document, tab, shell, &mut finish));
            ui.input_mut(|input| input.events = events);
        }
        let layout = self.layout(ui, tab, document);
        let room = ui.available_width();
        let area = egui::ScrollArea::horizontal().id_salt(id).max_height(f32::INFINITY).show(ui, |ui| {
            let (_, rect) = ui.allocate_space(vec2(layout.size.x.max(room - 1.0), layout.size.y));
            let response = ui.interact(rect, id, Sense::click_and_drag()).on_hover_cursor(CursorIcon::Text);
            response.widget_info(|| WidgetInfo {
                current_text_value: Some(richtext::plain(&self.buffer.markup())),
                ..WidgetInfo::labeled(Role::MultilineTextInput, true, name)
            });
            self.point(ui, &response, &layout);
            layout.paint(
                ui,
                rect.min,
                &mut tab.typesetter.pictures,
                &Highlighting { selection: Some(self.buffer.selection()), ..Highlighting::default() },
            );
            let caret = layout.caret(self.buffer.caret).unwrap_or(Rect::ZERO).translate(rect.min.to_vec2());
            if std::mem::take(&mut self.moved) {
                ui.scroll_to_rect(caret.expand(4.0), None);
                tab.view.scroll.keep_in_view = Some(caret.y_range());
            }
            caret
        });
        if has_focus {
            ui.painter().vline(
                area.inner.left().max(area.inner_rect.left() + 0.5),
                area.inner.y_range(),
                ui.visuals().text_cursor.stroke,
            );
            let ime = IMEOutput {
                purpose: Default::default(),
                rect: area.inner_rect,
                cursor_rect: area.inner,
                should_interrupt_composition: false,
            };
            ui.output_mut(|output| output.ime = Some(ime));
        }
        toolbar::float(ui, area.inner_rect, &self.buffer, shell).or(finish)
    }

    fn point(&mut self, ui: &Ui, response: &egui::Response, layout: &Layout) {
        if let Some(position) = self.pointed.take().and_then(|point| layout.position_at(point)) {
            self.buffer.select(position, Selecting::Anew);
        }
        let Some(position) =
            response.interact_pointer_pos().and_then(|point| layout.position_at(point - response.rect.min.to_vec2()))
        else {
            return;
        };
        let (pressed, shift) = ui.input(|input| (input.pointer.primary_pressed(), input.modifiers.shift));
        response.request_focus();
        self.column = None;
        if response.triple_clicked() {
            self.buffer.select(Position { offset: 0, ..position }, Selecting::Anew);
            self.buffer.select(Position { offset: usize::MAX, ..position }, Selecting::Extend);
        } else if response.double_clicked() {
            self.buffer.select_word(position);
        } else if pressed || response.dragged() {
            self.buffer.select(position, if shift || !pressed { Selecting::Extend } else { Selecting::Anew });
        }
    }

    /// Returns whether the event was taken.
    fn handle(
        &mut self,
        event: &Event,
        ui: &Ui,
        document: u32,
        tab: &mut Tab,
        shell: &mut Shell,
        finish: &mut Option<Finish>,
    ) -> bool {
        match event {
            Event::Text(text) => self.type_text(text),
            Event::Ime(ImeEvent::Preedit { text, .. }) => self.compose(text, Composition::Provisional),
            Event::Ime(ImeEvent::Commit(text)) => self.compose(text, Composition::Final),
            Event::Copy | Event::Cut if self.buffer.anchor != self.buffer.caret => {
                let markup = self.buffer.selected_markup();
                let own = Own::Markup { markup: markup.clone(), source: tab.editor.draft().clone(), document };
                shell.clipboard.copy(
                    ui.ctx(),
                    richtext::plain(&markup),
                    clipboard::html_of(tab.editor.draft(), document, &markup),
                    Some(own),
                );
                if *event == Event::Cut {
                    self.change(Buffer::delete_selection);
                }
            }
            Event::Paste(text) => {
                let markup = inserting::pasted(tab, shell, document, text);
                self.change(|buffer| {
                    if !markup.is_some_and(|markup| buffer.insert_markup(&markup)) {
                        buffer.insert(text);
                    }
                });
            }
            Event::PasteImage(image) => {
                let markup = inserting::pasted_picture(tab, image);
                self.change(|buffer| buffer.insert_markup(&markup));
            }
            Event::Key { .. } if self.before_composing.is_some() => {}
            Event::Key { key, pressed: true, modifiers, .. } => {
                let (key, modifiers) = crate::ui::kit::input::in_a_text(ui.ctx(), *key, *modifiers);
                if !self.edit_by_key(key, modifiers)
                    && !self.move_by_key(key, modifiers, |editor| editor.layout(ui, tab, document))
                {
                    *finish = finishing_key(key, modifiers);
                    return finish.is_some();
                }
            }
            _ => return false,
        }
        true
    }

    fn edit_by_key(&mut self, key: Key, modifiers: Modifiers) -> bool {
        let in_list = self.buffer.list().is_some();
        let in_table = self.buffer.is_in_table();
        match key {
            Key::Z if modifiers.command => self.step(if modifiers.shift { History::Redo } else { History::Undo }),
            Key::Y if modifiers.command => self.step(History::Redo),
            Key::A if modifiers.command => self.buffer.select_all(),
            Key::Backspace | Key::Delete => self.change(|buffer| buffer.erase(key == Key::Delete, modifiers.command)),
            Key::Enter if modifiers.command => return false,
            // As in a spreadsheet, Enter alone ends the edit; but a list or a table is written with it.
            Key::Enter
                if modifiers.shift || modifiers.alt || in_list || in_table || self.enter == Enter::StartsLine =>
            {
                self.change(|buffer| buffer.enter(!modifiers.shift));
            }
            // Below an answer it says that Tab is for finishing.
            Key::Tab if in_list && self.enter == Enter::Finishes => {
                self.change(if modifiers.shift { Buffer::outdent } else { Buffer::indent })
            }
            Key::Tab if in_table => self.change(|buffer| buffer.next_cell(!modifiers.shift)),
            _ => return false,
        }
        true
    }

    fn move_by_key(&mut self, key: Key, modifiers: Modifiers, layout: impl FnOnce(&Self) -> Arc<Layout>) -> bool {
        let selection = self.buffer.selection();
        let column = self.column.take();
        let collapses = !selection.is_empty() && !modifiers.shift;
        let target = match key {
            Key::ArrowLeft if collapses => Some(selection.start),
            Key::ArrowRight if collapses => Some(selection.end),
            Key::ArrowLeft | Key::ArrowRight => Some(self.buffer.neighbour(key == Key::ArrowRight, modifiers.command)),
            Key::Home if modifiers.command => Some(Position::default()),
            Key::End if modifiers.command => Some(self.buffer.end()),
            Key::Home | Key::End | Key::ArrowUp | Key::ArrowDown => {
                let layout = layout(self);
                let caret = layout.caret(self.buffer.caret).unwrap_or(Rect::ZERO);
                match key {
                    Key::Home | Key::End => layout.line_end(self.buffer.caret, key == Key::End),
                    _ => layout.position_beyond(
                        caret,
                        *self.column.insert(column.unwrap_or(caret.left())),
                        key == Key::ArrowDown,
                    ),
                }
            }
            _ => return false,
        };
        if let Some(target) = target {
            self.buffer.select(target, if modifiers.shift { Selecting::Extend } else { Selecting::Anew });
        }
        self.moved = true;
        true
    }
}
