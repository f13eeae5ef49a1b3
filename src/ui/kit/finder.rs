//! A list that is narrowed by typing.

use egui::Ui;

use super::widgets;

/// A field above a list.
#[derive(Default)]
pub(in crate::ui) struct Finder {
    pub typed: String,
    current: usize,
}

impl Finder {
    pub fn with(typed: String) -> Self {
        Self { typed, current: 0 }
    }

    /// Whether each typed word occurs in `text`.
    pub fn matches(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        self.typed.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }

    /// Returns the entry that was chosen, by a click or with Enter.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        name: &str,
        count: usize,
        entry: impl Fn(usize) -> (String, String),
    ) -> Option<usize> {
        let [up, down] = widgets::arrow_presses(ui);
        let field = widgets::focus_first(widgets::field(ui, &mut self.typed, name, f32::INFINITY));
        self.current =
            if field.changed() { 0 } else { (self.current + down).saturating_sub(up).min(count.saturating_sub(1)) };
        if field.changed() {
            ui.request_repaint();
        }
        let clicked = widgets::pick_list(ui, count, self.current, up + down > 0 || field.changed(), entry);
        clicked.or((widgets::entered(&field) && count > 0).then_some(self.current))
    }
}
