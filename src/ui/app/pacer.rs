//! Spreads fast typing over frames.
//!
//! A key may open or close an editor or a dialog, and the keys after it belong to whatever has the focus then. If they
//! all came in one frame, some would go to the wrong place or be lost.

use std::collections::VecDeque;

use egui::{Event, Key};

use crate::ui::kit::input::is_input;

#[derive(Default)]
pub(in crate::ui) struct Pacer {
    queued: VecDeque<Event>,
    /// How many frames are to pass without input, so that the focus can settle.
    rest: u8,
}

impl Pacer {
    /// Leaves in `events` those for this frame. Returns whether another frame is needed.
    pub fn pace(&mut self, events: &mut Vec<Event>, is_typing: bool) -> bool {
        self.queued.extend(events.drain(..));
        let is_letter = |event: &Event| match event {
            Event::Key { key, modifiers, .. } => {
                !modifiers.command && !modifiers.alt && (key.symbol_or_name().len() == 1 || *key == Key::Space)
            }
            event => matches!(event, Event::Text(_)),
        };
        let resting = self.rest > 0;
        let mut has_input = false;
        self.rest = self.rest.saturating_sub(1);
        while let Some(event) = self.queued.pop_front() {
            let is_single = is_input(&event) && !(is_typing && is_letter(&event));
            if is_input(&event) && (resting || self.rest > 0 || (is_single && has_input)) {
                self.queued.push_front(event);
                break;
            }
            has_input |= is_input(&event);
            self.rest = if is_single { 2 } else { self.rest };
            // A key and the letter that it types stay together.
            let text = self
                .queued
                .pop_front_if(|next| is_single && matches!((&event, next), (Event::Key { .. }, Event::Text(_))));
            let is_press = matches!(event, Event::PointerButton { pressed: true, .. });
            events.extend([event].into_iter().chain(text));
            // A field gives up its text on the press, while it is still there. The click may take it away.
            if is_press && is_typing {
                break;
            }
        }
        !self.queued.is_empty() || self.rest > 0
    }
}

#[test]
fn letters_pass_together_and_other_keys_alone() {
    let key =
        |key| Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: egui::Modifiers::NONE };
    let letter = || [key(Key::A), Event::Text("a".into())];
    let mut pacer = Pacer::default();
    let mut events = [&letter()[..], &letter(), &[key(Key::Enter)], &letter()].concat();
    let mut frames = Vec::new();
    while pacer.pace(&mut events, frames.len() < 2) {
        frames.push(std::mem::take(&mut events).len());
    }
    assert_eq!(frames, [4, 1, 0, 0, 2, 0]);
}
