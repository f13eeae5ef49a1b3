//! HTML on the clipboard, which egui does not carry.

#[derive(Default)]
pub(in crate::ui) struct Clipboard {
    /// On X11 what was copied lives only as long as this does.
    system: Option<arboard::Clipboard>,
    /// What we copied last, as text and as HTML.
    pub last: Option<(String, String)>,
    /// What that was in our own terms.
    own: Option<Own>,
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
            Some(system) => system.get_text().ok().map(|text| text.replace("\r\n", "\n")),
            None => self.last.as_ref().map(|(text, _)| text.clone()),
        }
    }

    /// Our own form of what was `pasted`, if it is still what we copied.
    pub fn own(&self, pasted: &str) -> Option<Own> {
        if self.last.as_ref().is_some_and(|(text, _)| text == pasted) { self.own.clone() } else { None }
    }

    pub fn html(&mut self, pasted: &str) -> Option<String> {
        match &mut self.system {
            Some(system) => system.get().html().ok(),
            None => self.last.as_ref().filter(|(text, _)| text == pasted).map(|(_, html)| html.clone()),
        }
    }
}
