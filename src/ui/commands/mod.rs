//! Each command, described once. Menus, toolbars, the palette, the shortcuts and their help all read from here.

pub(super) mod cells;
pub(super) mod copying;
pub(super) mod file;
pub(super) mod formatting;
mod menus;
pub(super) mod structure;
pub(super) mod viewing;

use egui::{Context, Key, KeyboardShortcut, Modifiers};

pub(super) use menus::{Entry, MENUS, ROW_MENU, all, show_menu};

use super::App;
use super::shell::Shell;
use super::tab::Tab;

pub(super) const NONE: Modifiers = Modifiers::NONE;
pub(super) const CTRL: Modifiers = Modifiers::COMMAND;
pub(super) const SHIFT: Modifiers = Modifiers::SHIFT;
pub(super) const ALT: Modifiers = Modifiers::ALT;
pub(super) const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
pub(super) const ALT_SHIFT: Modifiers = ALT.plus(SHIFT);

pub(super) struct Command {
    pub label: &'static str,
    /// The first is the one that menus show.
    pub keys: [Option<KeyboardShortcut>; 2],
    pub reach: Reach,
    enabled: fn(&Tab) -> bool,
    pub checked: Option<fn(&App) -> bool>,
    action: Action,
}

/// Where a command's shortcut works, and what becomes of an open editor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Reach {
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
    App(fn(&mut App)),
    Tab(fn(&mut Tab, &mut Shell)),
}

impl Command {
    /// One that needs no document.
    pub const fn app(label: &'static str, action: fn(&mut App)) -> Self {
        Self {
            label,
            keys: [None; 2],
            reach: Reach::Anywhere,
            enabled: |_| true,
            checked: None,
            action: Action::App(action),
        }
    }

    /// One for the tab in front.
    pub const fn tab(label: &'static str, action: fn(&mut Tab, &mut Shell)) -> Self {
        Self { action: Action::Tab(action), ..Self::app(label, |_| {}) }
    }

    pub const fn key(mut self, modifiers: Modifiers, key: Key) -> Self {
        self.keys[self.keys[0].is_some() as usize] = Some(KeyboardShortcut::new(modifiers, key));
        self
    }

    pub const fn reach(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    pub const fn when(self, enabled: fn(&Tab) -> bool) -> Self {
        Self { enabled, ..self }
    }

    pub const fn checked(self, checked: fn(&App) -> bool) -> Self {
        Self { checked: Some(checked), ..self }
    }

    pub fn is_enabled(&self, app: &App) -> bool {
        let is_in_sight = |tab| self.reach != Reach::Rows || super::exchange::shows_rows(tab);
        app.tab().map_or(matches!(self.action, Action::App(_)), |tab| (self.enabled)(tab) && is_in_sight(tab))
    }

    pub fn run(&self, app: &mut App) {
        let mut committed = true;
        if matches!(self.reach, Reach::Anywhere | Reach::Rows) {
            app.with_tab(|tab, shell| {
                committed = tab.commit(shell);
                tab.refusal = None;
            });
        }
        if self.reach == Reach::Storing {
            app.with_tab(|tab, shell| committed = tab.store_typed(shell));
        }
        match self.action {
            _ if !committed || !self.is_enabled(app) => {}
            Action::App(action) => action(app),
            Action::Tab(action) => app.with_tab(action),
        }
        app.shell.ctx.request_repaint();
    }

    pub fn shortcut(&self, ctx: &Context) -> String {
        self.keys[0].map(|key| ctx.format_shortcut(&key)).unwrap_or_default()
    }

    /// The label with the shortcut, for a button that shows neither.
    pub fn hint(&self, ctx: &Context) -> String {
        format!("{} ({})", self.label.trim_end_matches('…'), self.shortcut(ctx)).replace(" ()", "")
    }
}

/// Runs the command whose shortcut comes first among this frame's events.
pub(super) fn dispatch(app: &mut App) {
    let ctx = app.shell.ctx.clone();
    let focused = ctx.memory(|memory| memory.focused());
    let in_rows = app.tab().is_some_and(|tab| tab.editing.is_none() && focused.is_none_or(|id| id == tab.table_id()));
    let in_text = app.tab().and_then(|tab| tab.editing.as_ref()?.buffer()).is_some();
    let reaches = |command: &Command| match command.reach {
        Reach::Text => in_text,
        _ if !app.shell.dialogs.is_empty() => false,
        Reach::Rows => in_rows && !egui::Popup::is_any_open(&ctx),
        Reach::Anywhere | Reach::Aside | Reach::Storing => true,
    };
    let Some(egui::Event::Key { key, modifiers, .. }) =
        ctx.input(|input| input.events.iter().find(|event| is_input(event)).cloned())
    else {
        return;
    };
    // On many keyboards the plus sign needs Shift.
    let modifiers = Modifiers { shift: modifiers.shift && key != Key::Plus, ..modifiers };
    let fits = |command: &&Command| {
        command.keys.iter().flatten().any(|own| own.logical_key == key && modifiers.matches_exact(own.modifiers))
    };
    if let Some(command) = all().into_iter().map(|(_, command)| command).filter(fits).find(|command| reaches(command)) {
        ctx.input_mut(|input| input.events.retain(|event| !is_input(event)));
        ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        command.run(app);
    }
}

/// Whether an event is a key press or typed text.
pub(super) fn is_input(event: &egui::Event) -> bool {
    use egui::Event::{Copy, Cut, Key, Paste, PasteImage, Text};
    matches!(event, Key { pressed: true, .. } | Text(_) | Copy | Cut | Paste(_) | PasteImage(_))
}

#[test]
fn no_two_commands_share_a_shortcut() {
    let all = all();
    for (index, (_, a)) in all.iter().enumerate() {
        for (_, b) in &all[..index] {
            let apart = matches!((a.reach, b.reach), (Reach::Rows, Reach::Text) | (Reach::Text, Reach::Rows));
            assert!(
                apart || a.keys.iter().flatten().all(|key| !b.keys.contains(&Some(*key))),
                "{} and {}",
                a.label,
                b.label
            );
        }
    }
}
