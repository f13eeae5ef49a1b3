//! All open documents, with the one in front.

use egui::{Popup, Pos2};

use super::command::MenuItem;
use super::shell::Shell;
use super::tab::Tab;

pub(in crate::ui) struct Workspace {
    pub shell: Shell,
    pub tabs: Vec<Tab>,
    pub front: usize,
    pub focus_menus: bool,
    /// Whether a key was pressed more recently than a button of the mouse.
    pub uses_keys: bool,
    pub context_menu: Option<(Pos2, &'static [MenuItem])>,
}

impl Workspace {
    pub fn new(shell: Shell) -> Self {
        Self { shell, tabs: Vec::new(), front: 0, focus_menus: false, uses_keys: false, context_menu: None }
    }

    pub fn tab(&self) -> Option<&Tab> {
        self.tabs.get(self.front)
    }

    /// Does something with the tab in front, if there is one.
    pub fn with_tab(&mut self, action: impl FnOnce(&mut Tab, &mut Shell)) {
        if let Some(tab) = self.tabs.get_mut(self.front) {
            action(tab, &mut self.shell);
        }
    }

    /// Does something with a tab, if it is still open.
    pub fn with(&mut self, id: egui::Id, action: impl FnOnce(&mut Tab, &mut Shell)) {
        if let Some(tab) = self.tabs.iter_mut().find(|tab| tab.id == id) {
            action(tab, &mut self.shell);
        }
    }

    pub fn bring_to_front(&mut self, id: egui::Id) {
        self.with_tab(|tab, shell| _ = tab.commit(shell));
        self.front = self.tabs.iter().position(|tab| tab.id == id).unwrap_or(self.front);
    }

    pub fn cycle(&mut self, by: isize) {
        self.front = (self.front as isize + by).rem_euclid(self.tabs.len().max(1) as isize) as usize;
    }

    pub fn remove(&mut self, id: egui::Id) {
        let Some(index) = self.tabs.iter().position(|tab| tab.id == id) else { return };
        // Freeing a large model takes a moment.
        let draft = self.tabs.remove(index).editor;
        self.shell.jobs.start(|_| drop(draft));
        self.front = (self.front - usize::from(index < self.front)).min(self.tabs.len().saturating_sub(1));
    }

    /// At the pointer.
    pub fn open_context_menu(&mut self, entries: &'static [MenuItem]) {
        let ctx = &self.shell.ctx;
        self.context_menu = Some((ctx.pointer_latest_pos().unwrap_or(ctx.content_rect().center()), entries));
        Popup::open_id(ctx, egui::Id::unique("context menu"));
    }

    /// Carries out what the panels have asked for.
    pub fn execute(&mut self) {
        while !self.shell.requests.is_empty() {
            for request in std::mem::take(&mut self.shell.requests) {
                request(self);
            }
            self.shell.ctx.request_repaint();
        }
    }
}
