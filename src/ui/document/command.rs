//! Each command, described once. Menus, toolbars, the palette, the shortcuts and their help all read from here.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use super::feature::Slot;
use super::shell::Shell;
use super::tab::Tab;
use super::workspace::Workspace;
use crate::ui::kit::input::on_this_system;

pub(in crate::ui) struct Command {
    pub label: &'static str,
    /// The first is the one that menus show.
    pub keys: [Option<KeyboardShortcut>; 2],
    pub reach: Reach,
    /// What it is for, where a button has room to say so.
    pub tip: &'static str,
    enabled: fn(&Tab) -> bool,
    checked: Option<fn(&Workspace) -> bool>,
    action: Action,
}

/// Where a command's shortcut works, and what becomes of an open editor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Reach {
    /// Everywhere. What was typed is committed first.
    Anywhere,
    /// Only while the table has the focus, since a text field has its own use for the keys.
    Rows,
    /// Only in rich text.
    Text,
    /// Everywhere, and the editor stays open.
    Aside,
    /// Everywhere. What was typed goes into the document first, and the editor stays open.
    Storing,
}

enum Action {
    Workspace(fn(&mut Workspace)),
    Tab(fn(&mut Tab, &mut Shell)),
}

impl Command {
    /// One that needs no document.
    pub const fn workspace(label: &'static str, action: fn(&mut Workspace)) -> Self {
        Self {
            label,
            keys: [None; 2],
            reach: Reach::Anywhere,
            tip: "",
            enabled: |_| true,
            checked: None,
            action: Action::Workspace(action),
        }
    }

    /// One for the tab in front.
    pub const fn tab(label: &'static str, action: fn(&mut Tab, &mut Shell)) -> Self {
        Self { action: Action::Tab(action), ..Self::workspace(label, |_| {}) }
    }

    pub const fn key(mut self, modifiers: Modifiers, key: Key) -> Self {
        self.keys[self.keys[0].is_some() as usize] = Some(KeyboardShortcut::new(modifiers, key));
        self
    }

    pub const fn reach(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    pub const fn tip(self, tip: &'static str) -> Self {
        Self { tip, ..self }
    }

    pub const fn when(self, enabled: fn(&Tab) -> bool) -> Self {
        Self { enabled, ..self }
    }

    pub const fn checked(self, checked: fn(&Workspace) -> bool) -> Self {
        Self { checked: Some(checked), ..self }
    }

    pub fn is_enabled(&self, workspace: &Workspace) -> bool {
        match workspace.tab() {
            Some(tab) => (self.enabled)(tab) && (self.reach != Reach::Rows || tab.shows_rows()),
            None => matches!(self.action, Action::Workspace(_)),
        }
    }

    pub fn is_checked(&self, workspace: &Workspace) -> bool {
        self.checked.is_some_and(|checked| checked(workspace))
    }

    pub fn run(&self, workspace: &mut Workspace) {
        let mut committed = true;
        if matches!(self.reach, Reach::Anywhere | Reach::Rows) {
            workspace.with_tab(|tab, shell| {
                committed = tab.commit(shell);
                tab.refusal = None;
            });
        }
        if self.reach == Reach::Storing {
            workspace.with_tab(|tab, shell| committed = tab.store_typed(shell));
        }
        match self.action {
            _ if !committed || !self.is_enabled(workspace) => {}
            Action::Workspace(action) => action(workspace),
            Action::Tab(action) => workspace.with_tab(action),
        }
        workspace.shell.ctx.request_repaint();
    }

    pub fn shortcut(&self, ctx: &Context) -> String {
        let Some(key) = self.keys[0] else { return String::new() };
        // In words on a Mac too, since the fonts lack some of the signs that egui would choose there.
        on_this_system(ctx, key).format(&egui::ModifierNames::NAMES, ctx.os().is_mac())
    }

    /// The label with the shortcut, for a button that shows neither.
    pub fn hint(&self, ctx: &Context) -> String {
        format!("{} ({})", self.label.trim_end_matches('…'), self.shortcut(ctx)).replace(" ()", "")
    }
}

/// A line of a menu.
pub(in crate::ui) enum MenuItem {
    Command(&'static Command),
    Line,
    Menu(&'static str, &'static [MenuItem]),
    /// Other entries, in this place.
    Group(&'static [MenuItem]),
    /// What the features have for this place.
    Slot(Slot),
    Recent,
}
