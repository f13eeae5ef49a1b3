//! Runs the command of a shortcut.

use egui::{Key, Modifiers};

use super::menus::all;
use crate::ui::document::command::{Command, Reach};
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::input::{is_input, on_this_system};

/// Runs the command whose shortcut comes first among this frame's events.
pub(in crate::ui) fn dispatch(workspace: &mut Workspace) {
    let ctx = workspace.shell.ctx.clone();
    let focused = ctx.memory(|memory| memory.focused());
    let in_rows =
        workspace.tab().is_some_and(|tab| tab.editing.is_none() && focused.is_none_or(|id| id == tab.table_id()));
    let in_text = workspace.tab().and_then(|tab| tab.editing.as_ref()?.buffer()).is_some();
    let reaches = |command: &Command| match command.reach {
        Reach::Text => in_text,
        _ if !workspace.shell.dialogs.is_empty() => false,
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
        let mut shortcuts = command.keys.iter().flatten().map(|&own| on_this_system(&ctx, own));
        let is_either_delete =
            key == Key::Delete && command.keys.contains(&Some(egui::KeyboardShortcut::new(modifiers, key)));
        is_either_delete || shortcuts.any(|own| own.logical_key == key && modifiers.matches_exact(own.modifiers))
    };
    if let Some(command) = all().into_iter().map(|(_, command)| command).filter(fits).find(|command| reaches(command)) {
        ctx.input_mut(|input| input.events.retain(|event| !is_input(event)));
        ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        command.run(workspace);
    }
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
