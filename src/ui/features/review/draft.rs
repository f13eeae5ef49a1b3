//! Writing a comment, a suggestion or a reply, in the margin.
//!
//! As in a cell, what was typed goes into the document when the user turns to anything else. Only Escape puts it aside.

use egui::{Key, Modifiers, TextEdit, Ui};

use super::selection::{self, Selected};
use super::state::locate;
use super::{enter, state, state_mut};
use crate::edit::{Edited, Transaction};
use crate::exchange::comments::{self, CommentKind, Line, NewComment, Spot, Whereabouts};
use crate::model::ObjectId;
use crate::ui::document::dialogs::ask_text;
use crate::ui::document::mode::Mode;
use crate::ui::document::shell::{AUTHOR, Shell};
use crate::ui::document::tab::{Reveal, Tab};
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::{differences, widgets};
use crate::view;

pub(super) struct Draft {
    /// The row or table cell that it stands beside.
    pub row: ObjectId,
    pub purpose: Purpose,
    pub spot: Option<Spot>,
    /// The words at `spot`, or words that stand in no one value.
    quote: String,
    kind: CommentKind,
    text: String,
    /// The copy of the quote that a suggestion edits.
    wording: String,
    /// The user's suggestion that this one takes the place of.
    replaces: Option<ObjectId>,
    error: Option<String>,
    /// As tall as it was in the last frame.
    pub height: f32,
    needs_focus: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Comment,
    /// For words that were selected.
    Replace,
    /// For a whole value, of which the suggestion keeps the part that differs.
    Reword,
    Reply(ObjectId),
    /// Of the user's own comment or reply.
    Edit(ObjectId),
}

impl Draft {
    fn new(row: ObjectId, purpose: Purpose, spot: Option<Spot>, quote: String) -> Self {
        let wording = quote.clone();
        let kind = CommentKind::default();
        Self {
            row,
            purpose,
            spot,
            quote,
            kind,
            text: String::new(),
            wording,
            replaces: None,
            error: None,
            height: 110.0,
            needs_focus: true,
        }
    }

    pub fn suggests(&self) -> bool {
        matches!(self.purpose, Purpose::Replace | Purpose::Reword)
    }

    fn is_empty(&self) -> bool {
        self.text.trim().is_empty() && self.wording == self.quote
    }

    /// Returns the thread's comment that is to be the current one.
    fn post(&self, edit: &mut Transaction, author: &str) -> Edited<ObjectId> {
        let mut spot = self.spot.clone();
        let mut wording = (self.suggests() && self.wording != self.quote).then(|| self.wording.clone());
        if let (Purpose::Reword, Some(whole), Some(copy)) = (self.purpose, &spot, &wording) {
            let (part, changed) = comments::narrowed(edit.model().at(self.row), whole, copy);
            spot = Some(part);
            wording = Some(changed);
        }
        let quote = if spot.is_none() { &self.quote } else { "" };
        let comment = NewComment {
            author,
            kind: self.kind,
            text: &self.text,
            quote,
            spot: spot.as_ref(),
            wording: wording.as_deref(),
        };
        if let Some(old) = self.replaces {
            comments::remove(edit, old)?;
        }
        match self.purpose {
            Purpose::Reply(first) => comments::add(edit, first, comment).map(|_| first),
            Purpose::Edit(own) => comments::reword(edit, own, &self.text).map(|()| own),
            _ => comments::add(edit, self.row, comment),
        }
    }

    fn action(&self) -> &'static str {
        match self.purpose {
            _ if self.replaces.is_some() => "Change suggestion",
            Purpose::Comment => "Add comment",
            Purpose::Replace | Purpose::Reword => "Add suggestion",
            Purpose::Reply(_) => "Add reply",
            Purpose::Edit(_) => "Change comment",
        }
    }
}

pub(super) fn author(shell: &Shell) -> Option<String> {
    shell.settings.get(AUTHOR)
}

pub(super) fn rename(workspace: &mut Workspace) {
    ask_name(&mut workspace.shell, |_| {});
}

fn ask_name(shell: &mut Shell, then: impl FnOnce(&mut Workspace) + 'static) {
    let title = "Your name, to sign your comments and answers with";
    ask_text(shell, title, "Your name", &author(shell).unwrap_or_default(), |workspace, name| {
        workspace.shell.settings.set(AUTHOR, name);
        then(workspace);
    });
}

/// Asks for the name first, if it is not known yet.
pub(super) fn with_name(tab: &mut Tab, shell: &mut Shell, then: impl FnOnce(&mut Tab, &mut Shell, String) + 'static) {
    match author(shell) {
        Some(name) => then(tab, shell, name),
        None => ask_name(shell, |workspace| workspace.with_tab(|tab, shell| with_name(tab, shell, then))),
    }
}

/// Ends what is being typed, and says what was selected in it or at the cursor.
fn take_selection(tab: &mut Tab, shell: &mut Shell) -> Option<Selected> {
    let in_editor = selection::in_editor(tab);
    let at_cursor = selection::at_cursor(tab)?;
    if !tab.commit(shell) {
        return None;
    }
    let Some((object, definition, letters)) = in_editor else { return Some(at_cursor) };
    Some(Selected {
        object,
        spot: Spot::of_letters(tab.model().at(object), definition, &letters),
        loose: String::new(),
    })
}

pub(super) fn comment(tab: &mut Tab, shell: &mut Shell) {
    let Some(Selected { object, mut spot, loose }) = take_selection(tab, shell) else { return };
    if spot.is_none() && loose.is_empty() {
        spot = selection::side_value(tab);
    }
    let quote = spot.as_ref().map_or(loose, |spot| spot.words(tab.model().at(object)));
    open(tab, shell, Draft::new(object, Purpose::Comment, spot, quote));
}

/// With what the user has `typed` in the place of the selected words.
pub(super) fn suggest_typed(tab: &mut Tab, shell: &mut Shell, typed: Option<&str>) {
    // Words that cannot be quoted, such as those of an internal column, must not stand for the whole text.
    let has_selection = tab.has_selected_words();
    let Some(Selected { object, mut spot, .. }) = take_selection(tab, shell) else { return };
    let purpose = if spot.is_some() { Purpose::Replace } else { Purpose::Reword };
    if spot.is_none() && !has_selection {
        spot = selection::whole_value(tab);
    }
    let Some(spot) = spot else {
        return shell
            .warn("There is no text here that a suggestion could change. Select words in one, or add a comment.");
    };
    let quote = spot.words(tab.model().at(object));
    let mut draft = Draft::new(object, purpose, Some(spot), quote);
    if let Some(typed) = typed
        && purpose == Purpose::Replace
    {
        draft.wording = typed.to_owned();
    }
    open(tab, shell, draft);
}

/// For text that reaches the rows. It belongs to a draft that is about to get the focus, and never to the sender's wording.
pub(super) fn takes_text(tab: &mut Tab, text: &str) -> bool {
    if let Some(draft) = state_mut(tab).draft.as_mut().filter(|draft| draft.needs_focus) {
        if draft.suggests() {
            draft.wording += text
        } else {
            draft.text += text
        }
        return true;
    }
    let is_wording =
        super::is_on(tab) && tab.current_cell().is_some_and(|(place, id)| tab.is_senders_wording(place, id));
    if is_wording {
        tab.refusal = Some("To suggest other wording, select the words first, and then type.".into());
    }
    is_wording
}

/// Returns whether there was a draft.
pub(super) fn put_aside(tab: &mut Tab) -> bool {
    let review = state_mut(tab);
    let Some(draft) = review.draft.take() else { return false };
    review.unsent = Some(draft).filter(|draft| !draft.is_empty()).or(review.unsent.take());
    true
}

pub(super) fn reply(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) {
    in_thread(tab, shell, comment, Purpose::Reply(comment), String::new());
}

pub(super) fn edit(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) {
    let own = tab.derived.comments.thread_of(comment).and_then(|it| it.comments().find(|it| it.object == comment));
    let text = own.map(|own| own.text.clone()).unwrap_or_default();
    // Other wording is another suggestion, since the owner may have accepted the first meanwhile.
    if let Some(thread) = tab.derived.comments.thread_of(comment).filter(|it| !it.resolved && it.replies.is_empty())
        && let (Some(row), Some(suggestion)) = (thread.subject, &thread.comment.suggestion)
        && let Whereabouts::At(spot) = locate(tab, thread).whereabouts
    {
        let quote = spot.words(tab.model().at(row));
        let wording = suggestion.wording.clone();
        let draft =
            Draft { text, wording, replaces: Some(comment), ..Draft::new(row, Purpose::Replace, Some(spot), quote) };
        if tab.commit(shell) {
            tab.go_to(shell, row.into(), None);
            open(tab, shell, draft);
        }
        return;
    }
    in_thread(tab, shell, comment, Purpose::Edit(comment), text);
}

fn in_thread(tab: &mut Tab, shell: &mut Shell, comment: ObjectId, purpose: Purpose, text: String) {
    if !tab.commit(shell) {
        return;
    }
    let Some(thread) = tab.derived.comments.thread_of(comment) else { return };
    let first = thread.comment.object;
    // A comment whose row is gone still has a row of its own, among the review comments.
    let row = thread.subject.unwrap_or(first);
    tab.go_to(shell, row.into(), None);
    tab.view.cursor.note = Some(first);
    open(tab, shell, Draft { text, ..Draft::new(row, purpose, None, String::new()) });
}

fn open(tab: &mut Tab, shell: &mut Shell, mut draft: Draft) {
    if comments::is_review(tab.model().at(draft.row)) && !matches!(draft.purpose, Purpose::Reply(_) | Purpose::Edit(_))
    {
        draft = Draft::new(draft.row, Purpose::Reply(draft.row), None, String::new());
    }
    with_name(tab, shell, move |tab, _, _| {
        if tab.mode.name == Mode::READ.name {
            enter(tab);
        }
        tab.view.cursor.words = None;
        let scroll = &tab.view.scroll;
        let place = tab.view.cursor.key.and_then(|key| tab.view.place(tab.model(), key));
        // A margin that opens makes the rows taller, and may push this one out of view.
        if !tab.has_margin || place.is_none_or(|place| !(scroll.top..scroll.top + scroll.page).contains(&place)) {
            tab.view.scroll.reveal = Some(Reveal::Near);
        }
        tab.has_margin = true;
        let review = state_mut(tab);
        let is_same = |old: &mut Draft| (old.row, old.purpose, &old.quote) == (draft.row, draft.purpose, &draft.quote);
        if draft.is_empty()
            && let Some(old) = review.unsent.take_if(is_same)
        {
            draft.text = old.text;
            draft.wording = old.wording;
            draft.kind = old.kind;
        }
        review.draft = Some(draft);
    });
}

pub(super) fn update(tab: &mut Tab) {
    tab.has_unsent = state(tab).draft.as_ref().is_some_and(|draft| !draft.is_empty());
}

pub(super) fn commit(tab: &mut Tab, shell: &mut Shell) -> bool {
    let Some(mut draft) = state_mut(tab).draft.take() else { return true };
    tab.has_unsent = false;
    shell.ctx.request_repaint();
    let old = draft.replaces.and_then(|old| tab.derived.comments.thread_of(old)).map(|thread| &thread.comment);
    let is_as_before = old.is_some_and(|old| {
        old.text == draft.text && old.suggestion.as_ref().is_some_and(|it| it.wording == draft.wording)
    });
    draft.replaces = old.map(|old| old.object);
    if draft.is_empty() || is_as_before {
        return true;
    }
    let name = author(shell).unwrap_or_default();
    // A colleague's save may have changed the row meanwhile.
    let is_there = |id: ObjectId| tab.model().get(id).is_some();
    let is_answerable = !matches!(draft.purpose, Purpose::Reply(id) | Purpose::Edit(id) if !is_there(id));
    if !is_there(draft.row) || !is_answerable {
        shell.error("The comment has no place any more", format!("You typed:\n\n{}\n{}", draft.wording, draft.text));
        return true;
    }
    let row = tab.model().at(draft.row);
    if draft.spot.as_ref().is_some_and(|spot| spot.words(row) != draft.quote) {
        let spots = comments::search(tab.reading(), row, draft.spot.as_ref().map(|it| it.definition), &draft.quote);
        draft.spot = Spot::only(&spots);
    }
    match tab.editor.edit(draft.action(), |edit| draft.post(edit, &name)) {
        Ok(comment) => {
            tab.refresh(shell);
            tab.view.cursor.note = tab.derived.comments.thread_of(comment).map(|thread| thread.comment.object);
            // What the user has just written must not vanish behind a filter.
            if !tab.derived.comments.thread_of(comment).is_some_and(|thread| state(tab).filter.passes(thread)) {
                state_mut(tab).filter = Default::default();
            }
            true
        }
        Err(rejected) => {
            draft.error = Some(tab.explain(&rejected));
            draft.needs_focus = true;
            tab.go_to(shell, draft.row.into(), None);
            shell.warn("The comment in the margin was not added. Change it, or press Escape.");
            state_mut(tab).draft = Some(draft);
            false
        }
    }
}

pub(super) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let Some(mut draft) = state_mut(tab).draft.take() else { return };
    let fields = ["wording", "comment"].map(|name| tab.id.with(("draft", name)));
    let has_focus =
        ui.memory(|memory| fields.iter().any(|&id| memory.has_focus(id) || memory.had_focus_last_frame(id)));
    let is_pressed =
        |key| has_focus && ui.input_mut(|input| !input.modifiers.shift && input.consume_key(input.modifiers, key));
    let mut answer =
        [(Key::Enter, true), (Key::Escape, false)].into_iter().find(|(key, _)| is_pressed(*key)).map(|it| it.1);
    let was_typed_in =
        draft.needs_focus || (has_focus && ui.input(|input| !input.events.is_empty() && !input.keys_down.is_empty()));

    let frame =
        egui::Frame::new().fill(shell.theme.page).stroke((1.5, shell.theme.accent)).corner_radius(6).inner_margin(7);
    let shown = frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing = egui::vec2(6.0, 4.0);
        content(ui, shell, &mut draft, fields);
        ui.horizontal(|ui| {
            if ui.add_enabled_ui(!draft.is_empty(), |ui| widgets::primary(ui, draft.action())).inner.clicked() {
                answer = Some(true);
            }
            if ui.button("Cancel").clicked() {
                answer = Some(false);
            }
        });
    });
    let rect = shown.response.rect;
    if (rect.height() - draft.height).abs() > 0.5 || was_typed_in {
        tab.view.scroll.keep_in_view =
            (was_typed_in && rect.height() < ui.clip_rect().height()).then_some(rect.y_range());
        draft.height = rect.height();
        ui.request_repaint();
    }
    state_mut(tab).draft = Some(draft);
    if answer == Some(false) {
        put_aside(tab);
    }
    if let Some(is_sent) = answer {
        shell.with_tab(move |tab, shell| {
            if !is_sent || commit(tab, shell) {
                shell.ctx.memory_mut(|memory| memory.request_focus(tab.table_id()));
            }
        });
    }
}

fn content(ui: &mut Ui, shell: &Shell, draft: &mut Draft, [wording_id, text_id]: [egui::Id; 2]) {
    let needs_focus = std::mem::take(&mut draft.needs_focus);
    if draft.suggests() {
        ui.label(widgets::strong("Your wording:"));
        let response = field(ui, wording_id, &mut draft.wording, "Suggested wording", "Nothing: delete them");
        if needs_focus {
            response.request_focus();
            if draft.purpose == Purpose::Replace && (draft.wording == draft.quote || draft.replaces.is_some()) {
                widgets::select_all(&response, &draft.wording);
            }
        }
        if draft.wording != draft.quote {
            differences::words(ui, &draft.quote, &draft.wording);
        }
    } else if !draft.quote.is_empty() {
        let quote = Line::Quote(view::shorten(&draft.quote, 90)).plain();
        ui.add(egui::Label::new(egui::RichText::new(quote).weak().italics()).wrap());
    }
    let hint = if draft.suggests() { "Why? (optional)" } else { "Enter adds it, Shift+Enter a line" };
    let response = field(ui, text_id, &mut draft.text, "Your comment", hint);
    if needs_focus && !draft.suggests() {
        response.request_focus();
    }
    if draft.purpose == Purpose::Comment {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for kind in CommentKind::ALL {
                let choice = egui::Button::selectable(draft.kind == kind, kind.label()).small();
                if ui.add(choice.wrap_mode(egui::TextWrapMode::Extend)).clicked() {
                    draft.kind = kind;
                    draft.needs_focus = true;
                }
            }
        });
    }
    if let Some(error) = &draft.error {
        ui.add(egui::Label::new(egui::RichText::new(error).color(shell.theme.bad.text)).wrap());
    }
}

fn field(ui: &mut Ui, id: egui::Id, text: &mut String, name: &str, hint: &str) -> egui::Response {
    let line_end = egui::KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter);
    let field = TextEdit::multiline(text).id(id).desired_rows(1).desired_width(f32::INFINITY).return_key(line_end);
    // A caret that is left over from the last draft would stand in the middle of this one.
    if !ui.memory(|memory| memory.has_focus(id)) {
        egui::text_edit::TextEditState::default().store(ui.ctx(), id);
    }
    ui.add(field.hint_text(hint)).accessible_name(name)
}
