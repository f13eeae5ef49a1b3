//! Moving through the table by keyboard, as in a spreadsheet.

use egui::{Event, Key, Modifiers, Ui};

use crate::base::Selecting;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{Reveal, Tab};
use crate::ui::document::tab::{Step, step_cursor};
use crate::ui::grid::commands::copying::{self, Taking};
use crate::ui::grid::editors;

/// Events that come after one that opened an editor are left for it.
pub(super) fn handle(ui: &Ui, tab: &mut Tab, shell: &mut Shell) {
    let mut events = ui.input_mut(|input| std::mem::take(&mut input.events));
    events.retain(|event| tab.editing.is_some() || !shell.dialogs.is_empty() || !handled(event, tab, shell));
    ui.input_mut(|input| input.events = events);
}

fn handled(event: &Event, tab: &mut Tab, shell: &mut Shell) -> bool {
    if matches!(event, Event::Key { pressed: true, .. }) {
        tab.refusal = None;
    }
    match event {
        _ if tab.features.iter().any(|feature| feature.take_event(event, tab, shell)) => {}
        Event::Copy => copying::copy(tab, shell, Taking::Copy),
        Event::Cut => copying::copy(tab, shell, Taking::Cut),
        Event::Paste(text) => copying::paste(tab, shell, text),
        Event::Text(_) | Event::PasteImage(_) | Event::Ime(egui::ImeEvent::Commit(_)) if is_guarded(event, tab) => {
            tab.refuse(&crate::edit::Rejected::Invalid(
                "The sender wrote this. To edit it, press F2 or Enter, or double-click.".into(),
            ));
        }
        Event::PasteImage(_) | Event::Ime(egui::ImeEvent::Commit(_)) => {
            editors::edit_cell(tab, shell, "");
            return false;
        }
        Event::Text(text) if text != " " => editors::edit_cell(tab, shell, text),
        Event::Key { key, pressed: true, modifiers, .. } => return pressed(*key, *modifiers, tab, shell),
        _ => return false,
    }
    true
}

/// Whether typing would start to change the sender's wording. A locked cell has its own refusal.
fn is_guarded(event: &Event, tab: &Tab) -> bool {
    let Some((place, definition)) = tab.current_cell() else { return false };
    *event != Event::Text(" ".into())
        && tab.is_senders_wording(place, definition)
        && tab.may_edit(place, definition).is_ok()
}

fn pressed(key: Key, modifiers: Modifiers, tab: &mut Tab, shell: &mut Shell) -> bool {
    const FAR: isize = isize::MAX / 2;
    let page = tab.view.scroll.page.saturating_sub(2).max(1) as isize;
    let far = if modifiers.command { FAR } else { 1 };
    let movement = match key {
        _ if modifiers.alt => return false,
        Key::ArrowUp => Step::Rows(-far),
        Key::ArrowDown => Step::Rows(far),
        Key::ArrowLeft => Step::Columns(-far),
        Key::ArrowRight => Step::Columns(far),
        Key::PageUp | Key::PageDown if !modifiers.shift => {
            tab.view.scroll.reveal = Some(Reveal::Pages(if key == Key::PageUp { -1.0 } else { 1.0 }));
            shell.ctx.request_repaint();
            return true;
        }
        Key::PageUp => Step::Rows(-page),
        Key::PageDown => Step::Rows(page),
        Key::Home if modifiers.command => Step::Rows(-FAR),
        Key::End if modifiers.command => Step::Rows(FAR),
        Key::Home => Step::Columns(-FAR),
        Key::End => Step::Columns(FAR),
        Key::Tab => Step::Next(if modifiers.shift { -1 } else { 1 }),
        Key::Escape if !tab.search.query.text.is_empty() => {
            tab.search.close();
            return true;
        }
        Key::Escape => Step::Rows(0),
        _ => return false,
    };
    shell.ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    step_cursor(tab, movement, if modifiers.shift && key != Key::Tab { Selecting::Extend } else { Selecting::Anew });
    true
}
