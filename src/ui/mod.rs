//! The window: the only layer that knows egui. `docs/architecture.md` says how its parts work together.

mod app;
mod document;
mod features;
mod grid;
mod kit;
#[cfg(test)]
mod tests;

pub(crate) use app::start::{alert, hand_to_running_window, run};
