//! HTML on the clipboard, which egui does not carry.

use egui::{Event, Key};

use super::input::is_input;
use crate::richtext;

#[derive(Default)]
pub(in crate::ui) struct Clipboard {
    /// On X11 what was copied lives only as long as this does.
    system: Option<arboard::Clipboard>,
    /// What we copied last, as text and as HTML.
    pub last: Option<(String, String)>,
    /// What that was in our own terms.
    own: Option<Own>,
    /// Ctrl is or was down, and no key has arrived since.
    may_have_missed_paste: bool,
}

#[derive(Clone)]
pub(in crate::ui) enum Own {
    /// Rich text, with the files that it refers to.
    Markup { markup: String, source: crate::format::Draft, document: u32 },
    /// Rows of the tab with this id, as they were.
    Rows { tab: egui::Id, source: crate::model::Model, nodes: Vec<crate::model::Id>, cut: bool },
}

impl Clipboard {
    pub fn of_system() -> Self {
        Self { system: arboard::Clipboard::new().ok(), ..Self::default() }
    }

    pub fn copy(&mut self, ctx: &egui::Context, text: String, html: String, own: Option<Own>) {
        // An empty clipboard would send no paste event.
        let text = if text.is_empty() { " ".to_owned() } else { text };
        if self.system.as_mut().is_none_or(|system| system.set_html(&html, Some(&text)).is_err()) {
            ctx.copy_text(text.clone());
        }
        self.last = Some((text, html));
        self.own = own;
    }

    /// What is on the clipboard as text, for the commands that paste without a key press.
    pub fn text(&mut self) -> Option<String> {
        match &mut self.system {
            Some(system) => {
                let text = system.get_text().ok().filter(|text| !text.is_empty());
                text.map(|text| text.replace("\r\n", "\n")).or_else(|| text_of(&system.get().html().ok()?))
            }
            None => self
                .last
                .as_ref()
                .and_then(|(text, html)| if text.is_empty() { text_of(html) } else { Some(text.clone()) }),
        }
    }

    /// egui takes the press of Ctrl+V for itself, and sends nothing if the clipboard has HTML but no text. That shows
    /// as a V that is let go without having been pressed.
    pub fn complete_paste(&mut self, events: &mut Vec<Event>) {
        let mut is_missed = false;
        for event in events.iter() {
            match event {
                Event::ModifiersChanged(modifiers) if modifiers.command => self.may_have_missed_paste = true,
                Event::Key { key: Key::V, pressed: false, modifiers, .. } => {
                    is_missed |= std::mem::replace(&mut self.may_have_missed_paste, modifiers.command);
                }
                Event::WindowFocused(_) | Event::Ime(_) => self.may_have_missed_paste = false,
                event if is_input(event) => self.may_have_missed_paste = false,
                _ => {}
            }
        }
        let has_text = |system: &mut arboard::Clipboard| system.get_text().is_ok_and(|text| !text.is_empty());
        if is_missed && !self.system.as_mut().is_some_and(has_text) {
            events.extend(self.text().map(Event::Paste));
        }
    }

    /// Our own form of what was `pasted`, if it is still what we copied.
    pub fn own(&self, pasted: &str) -> Option<Own> {
        if self.last.as_ref().is_some_and(|(text, _)| text == pasted) { self.own.clone() } else { None }
    }

    pub fn html(&mut self, pasted: &str) -> Option<String> {
        let html = match &mut self.system {
            Some(system) => system.get().html().ok(),
            None => {
                self.last.as_ref().filter(|(text, _)| text == pasted || text.is_empty()).map(|(_, html)| html.clone())
            }
        };
        html.map(|html| with_table(&html))
    }
}

/// Whether HTML holds the cells of a spreadsheet or a table.
pub(in crate::ui) fn has_cells(html: &str) -> bool {
    let html = html.to_ascii_lowercase();
    html.contains("<td") || html.contains("<table")
}

/// Windows hands over only the part that was selected, which from Excel is rows without their table.
fn with_table(html: &str) -> String {
    let lower = html.to_ascii_lowercase();
    let is_bare =
        lower.matches("<td").count() > 1 && lower.find("<table").is_none_or(|table| lower[..table].contains("<td"));
    if is_bare { format!("<table>{html}</table>") } else { html.to_owned() }
}

/// With tabs between the cells of a table.
fn text_of(html: &str) -> Option<String> {
    let markup = richtext::from_html(&with_table(html), &mut |_| None)?;
    Some(richtext::plain(&markup)).filter(|text| !text.is_empty())
}
