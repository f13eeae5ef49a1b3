//! A long list whose entries are as tall as their content. Only those in view are laid out.

use egui::{Rect, ScrollArea, Ui, UiBuilder, vec2};

use super::widgets;

/// What an entry is taken to measure until it has been seen.
const GUESS: f32 = 40.0;

#[derive(Default)]
pub(in crate::ui) struct TallList {
    heights: Vec<f32>,
    offset: f32,
    /// Where the next frame scrolls to.
    wanted: Option<f32>,
}

impl TallList {
    /// For a list that now has other entries.
    pub fn start_over(&mut self) {
        *self = Self { wanted: Some(0.0), ..Self::default() };
    }

    /// Scrolls until an entry is at the top.
    pub fn reveal(&mut self, index: usize) {
        self.heights.resize(self.heights.len().max(index), GUESS);
        self.wanted = Some(self.heights[..index].iter().sum());
    }

    pub fn show(&mut self, ui: &mut Ui, height: f32, count: usize, mut entry: impl FnMut(&mut Ui, usize)) {
        self.heights.resize(count, GUESS);
        let mut area = ScrollArea::vertical().auto_shrink(false).max_height(height).min_scrolled_height(height);
        if let Some(offset) = self.wanted.take() {
            area = area.vertical_scroll_offset(offset);
        }
        area.show_viewport(ui, |ui, viewport| {
            widgets::scroll_by_keys(ui);
            let corner = ui.max_rect().min;
            let width = ui.available_width() - 6.0;
            let mut top = 0.0;
            let is_rising = viewport.top() < std::mem::replace(&mut self.offset, viewport.top());
            for (index, height) in self.heights.iter_mut().enumerate() {
                if top + *height > viewport.top() && top < viewport.bottom() {
                    let room = Rect::from_min_size(corner + vec2(0.0, top), vec2(width, 0.0));
                    let mut inner = ui.new_child(UiBuilder::new().id_salt(index).max_rect(room));
                    entry(&mut inner, index);
                    let growth = inner.min_rect().height().ceil() - *height;
                    *height += growth;
                    // An entry that comes into view from above must not push those that the reader is looking at.
                    if is_rising && growth != 0.0 && top < viewport.top() {
                        self.wanted = Some((viewport.top() + growth).max(0.0));
                        ui.ctx().request_discard("a list entry was measured");
                    }
                }
                top += *height;
            }
            ui.allocate_space(vec2(width, top));
        });
    }
}
