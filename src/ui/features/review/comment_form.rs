//! Writing a review comment, or a reply to one.

use egui::{Key, Modifiers, TextEdit, Ui};

use super::state::Review;
use crate::exchange::comments::{self, Comment, CommentKind, NewComment};
use crate::model::ObjectId;
use crate::ui::document::dialogs::{ask_text, tab_form};
use crate::ui::document::shell::{AUTHOR, Shell};
use crate::ui::document::tab::Tab;
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets;
use crate::view::Column;

pub(in crate::ui) fn author(shell: &Shell) -> Option<String> {
    shell.settings.get(AUTHOR)
}

pub(in crate::ui) fn rename(workspace: &mut Workspace) {
    ask_name(&mut workspace.shell, |_| {});
}

fn ask_name(shell: &mut Shell, then: impl FnOnce(&mut Workspace) + 'static) {
    ask_text(
        shell,
        "Your name, to sign your comments and answers with",
        "Your name",
        &author(shell).unwrap_or_default(),
        |workspace, name| {
            workspace.shell.settings.set(AUTHOR, name);
            then(workspace);
        },
    );
}

pub(in crate::ui) fn on_row(tab: &mut Tab, shell: &mut Shell) {
    if let Some(place) = tab.place() {
        open(tab, shell, place.owner);
    }
}

/// `about` is a row's object, or the comment to reply to.
pub(in crate::ui) fn open(tab: &mut Tab, shell: &mut Shell, about: ObjectId) {
    let Some(author) = author(shell) else {
        return ask_name(shell, move |workspace| workspace.with_tab(|tab, shell| open(tab, shell, about)));
    };
    let is_reply = comments::is_review(tab.model().at(about));
    let passage = Column::Main.text(tab.reading(), tab.model().at(about));
    let title = if is_reply { "Reply to a comment".into() } else { format!("Comment on {}", tab.title(about)) };
    let identifier = tab.model()[about].identifier.to_string();
    let mut kind = CommentKind::default();
    let mut quote = String::new();
    tab_form(shell, title, 560.0, move |ui, tab, shell| {
        if is_reply {
            egui::ScrollArea::vertical().max_height(120.0).show(ui, |ui| ui.weak(&passage));
        } else {
            choose_quote(ui, &passage, &mut quote);
            ui.horizontal(|ui| {
                for each in CommentKind::ALL {
                    ui.radio_value(&mut kind, each, each.label());
                }
            });
        }
        let text = tab.states.get_mut::<Review>().unsent.entry(identifier.clone()).or_default();
        let answer = write(ui, text, &author, if is_reply { "Add reply" } else { "Add comment" });
        let text = text.clone();
        if answer != Some(true) {
            return answer.is_none();
        }
        let comment = NewComment { author: &author, kind, text: &text, quote: &quote };
        let added = tab.edit(shell, "Add comment", |edit| comments::add(edit, about, comment));
        added.inspect(|_| _ = tab.states.get_mut::<Review>().unsent.remove(&identifier)).is_none()
    });
}

pub(in crate::ui) fn reword(shell: &mut Shell, comment: &Comment) {
    let Comment { object, author, mut text, .. } = comment.clone();
    tab_form(shell, "Edit your comment", 560.0, move |ui, tab, shell| {
        match write(ui, &mut text, &author, "Change it") {
            Some(true) => tab.edit(shell, "Edit comment", |edit| comments::reword(edit, object, &text)).is_none(),
            answer => answer.is_none(),
        }
    });
}

/// The field and the buttons. Answers like [`confirm_buttons`].
fn write(ui: &mut Ui, text: &mut String, author: &str, action: &str) -> Option<bool> {
    let id = ui.scope_id().with("comment");
    let is_sent = ui.memory(|memory| memory.has_focus(id))
        && ui.input_mut(|input| !input.modifiers.any() && input.consume_key(Modifiers::NONE, Key::Enter));
    let field = TextEdit::multiline(text)
        .id(id)
        .desired_rows(4)
        .desired_width(f32::INFINITY)
        .return_key(egui::KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter))
        .hint_text("Enter sends. Shift+Enter starts a new line.");
    let area = egui::ScrollArea::vertical().id_salt("text").max_height(160.0);
    widgets::focus_first(area.show(ui, |ui| ui.add(field)).inner.accessible_name("Your comment"));
    ui.weak(format!("Signed: {author}"));
    let has_text = !text.trim().is_empty();
    confirm_buttons(ui, action, has_text).or((is_sent && has_text).then_some(true))
}

fn choose_quote(ui: &mut Ui, mut passage: &str, quote: &mut String) {
    let whole = passage;
    let area = egui::ScrollArea::vertical().id_salt("passage").max_height(widgets::room(ui, 460.0).min(200.0));
    let output = area
        .show(ui, |ui| TextEdit::multiline(&mut passage).desired_rows(1).desired_width(f32::INFINITY).show(ui))
        .inner;
    if let Some(range) = output.cursor_range
        && output.response.has_focus()
    {
        *quote = range.slice_str(whole).trim().to_owned();
    }
    output.response.response.accessible_name("Text of the row");
    match quote.as_str() {
        "" => ui.weak("To quote a passage, select it above."),
        quote => ui.label(format!("Quoting “{}”", crate::view::shorten(quote, 140))),
    };
}
