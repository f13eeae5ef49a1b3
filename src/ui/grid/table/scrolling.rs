//! Scrolling by (top row, offset in it), which needs the heights of no rows but those that pass by.

use egui::{Rect, Role, Sense, Ui, WidgetInfo};

use super::{BAR, Table};
use crate::base::Direction;
use crate::ui::document::editing::Site;
use crate::ui::document::tab::{Paging, Reveal};
use crate::ui::kit::theme::Theme;

/// Draws a scroll bar along the longer side of `track`. Returns the fraction that the user dragged it to.
pub(super) fn bar(ui: &Ui, track: Rect, id: egui::Id, fraction: f32, share: f32) -> Option<f32> {
    let theme = Theme::of(ui.ctx());
    let axis = usize::from(track.height() > track.width());
    let response = ui.interact(track, id, Sense::CLICK | Sense::DRAG);
    response
        .widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, ["Scroll sideways", "Scroll up and down"][axis]));
    let span = track.size()[axis];
    // The share changes with the heights of the rows in view, and must not change under the pointer.
    let held = ui.data(|data| data.get_temp::<(f32, f32)>(id)).filter(|_| response.is_pointer_button_down_on());
    let length = held.map_or((span * share).max(32.0).min(span * 0.95), |(length, _)| length);
    let start = |fraction: f32| track.min[axis] + (span - length) * fraction.clamp(0.0, 1.0);
    let dragged = response.interact_pointer_pos().filter(|_| response.is_pointer_button_down_on()).map(|pointer| {
        let within = pointer[axis] - start(fraction);
        let grip = held.map_or(if (0.0..=length).contains(&within) { within } else { length / 2.0 }, |(_, grip)| grip);
        ui.data_mut(|data| data.insert_temp(id, (length, grip)));
        ((pointer[axis] - grip - track.min[axis]) / (span - length)).clamp(0.0, 1.0)
    });
    if dragged.is_none() {
        ui.data_mut(|data| data.remove::<(f32, f32)>(id));
    }
    let mut thumb = track.shrink(3.0);
    thumb.min[axis] = start(dragged.unwrap_or(fraction));
    thumb.max[axis] = start(dragged.unwrap_or(fraction)) + length;
    ui.painter().rect_filled(
        thumb,
        3,
        if response.hovered() || dragged.is_some() { theme.faint } else { theme.border },
    );
    if held.is_none() || response.drag_delta() != egui::Vec2::ZERO { dragged } else { None }
}

impl Table<'_> {
    /// Settles the scroll position for this frame.
    pub fn scroll(&mut self, ui: &Ui) {
        let count = self.tab.view.shown.len();
        let wheel = if ui.rect_contains_pointer(self.body.union(self.margin)) {
            ui.input(|input| input.smooth_scroll_delta)
        } else {
            egui::Vec2::ZERO
        };
        let scroll = &mut self.tab.view.scroll;
        scroll.top = scroll.top.min(count.saturating_sub(1));
        if wheel != egui::Vec2::ZERO || scroll.reveal.is_some() {
            scroll.paging = None;
        }
        scroll.offset -= wheel.y;
        scroll.x -= wheel.x;
        let in_table = self.tab.editing.as_ref().is_some_and(|editing| editing.site == Site::Cell);
        if let Some(caret) = scroll.keep_in_view.take()
            && (in_table || self.tab.has_margin)
        {
            scroll.offset +=
                (caret.max + 8.0 - self.body.bottom()).max(0.0) + (caret.min - 8.0 - self.body.top()).min(0.0);
        }
        self.scroll_sideways();
        if count > 0 {
            self.settle();
            match self.tab.view.scroll.reveal.take() {
                Some(Reveal::Pages(pages)) => self.turn(pages),
                Some(reveal) => self.reveal(reveal),
                None => {}
            }
            self.settle();
        }
    }

    /// Before any row is measured, since the heights depend on the columns in view.
    fn scroll_sideways(&mut self) {
        let hidden = self.hidden_width();
        let column = self.tab.view.cursor.column;
        let scroll = &mut self.tab.view.scroll;
        let goes_to_cursor = scroll.reveal.is_some_and(|reveal| !matches!(reveal, Reveal::Pages(_)));
        if goes_to_cursor && (self.frozen..self.edges.len() - 1).contains(&column) {
            scroll.x = scroll
                .x
                .max(self.edges[column + 1] - self.body.right())
                .min(self.edges[column] - self.edges[self.frozen]);
        }
        scroll.x = scroll.x.clamp(0.0, hidden);
    }

    /// Scrolls by screens, so that no part of a tall row is passed over. The cursor goes to the first row that starts
    /// in view, or to the first or last of all when there is nothing left to scroll.
    fn turn(&mut self, pages: f32) {
        const OVERLAP: f32 = 40.0;
        let before = (self.tab.view.scroll.top, self.tab.view.scroll.offset);
        self.tab.view.scroll.offset += pages * (self.body.height() - OVERLAP).max(OVERLAP);
        self.settle();
        let top = self.tab.view.scroll.top;
        let offset = self.tab.view.scroll.offset;
        let last = self.tab.view.shown.len() - 1;
        let next_is_in_view = self.measure(top).height - offset < self.body.height();
        let place = match top == before.0 && (offset - before.1).abs() < 1.0 {
            true if pages > 0.0 => last,
            true => 0,
            false => (top + usize::from(offset > 0.0 && next_is_in_view)).min(last),
        };
        let view = &mut self.tab.view;
        if let Some(key) = view.key_at(place) {
            view.select(key, view.cursor.column);
        }
        view.scroll.reveal = None;
        let direction = if pages > 0.0 { Direction::Forward } else { Direction::Backward };
        view.scroll.paging = Some(Paging { direction, frames: 0 });
    }

    fn hidden_width(&self) -> f32 {
        (self.edges[self.edges.len() - 1] - self.body.right()).max(0.0)
    }

    /// Brings the offset within the top row, and leaves little empty room below the last.
    fn settle(&mut self) {
        const ROOM_BELOW: f32 = 40.0;
        let mut top = self.tab.view.scroll.top;
        let mut offset = self.tab.view.scroll.offset;
        let count = self.tab.view.shown.len();
        while top + 1 < count && offset >= self.measure(top).height {
            offset -= self.measure(top).height;
            top += 1;
        }
        let wanted = self.body.height() - ROOM_BELOW;
        let mut filled = -offset;
        for place in top..count {
            if filled < wanted {
                filled += self.measure(place).height;
            } else {
                break;
            }
        }
        offset -= (wanted - filled).max(0.0);
        while offset < 0.0 && top > 0 {
            top -= 1;
            offset += self.measure(top).height;
        }
        self.tab.view.scroll.top = top;
        self.tab.view.scroll.offset = offset.max(0.0);
    }

    fn reveal(&mut self, reveal: Reveal) {
        let view = &self.tab.view;
        let Some(place) = view.cursor.key.and_then(|key| view.place(self.tab.model(), key)) else { return };
        let top = view.scroll.top;
        let offset = view.scroll.offset;
        let room = self.body.height();
        let height = self.measure(place).height;
        // Where the row starts, if that is near.
        let start = (top..=top + 200)
            .contains(&place)
            .then(|| (top..place).map(|place| self.measure(place).height).sum::<f32>() - offset);
        let in_view =
            start.is_some_and(|start| (start >= 0.0 && start + height <= room) || (height > room && start <= 0.0));
        let above = match reveal {
            Reveal::Top | Reveal::Pages(_) => Some(0.0),
            _ if in_view => None,
            Reveal::InView => Some(((room - height) / 3.0).max(0.0)),
            Reveal::Near if place <= top => Some(0.0),
            Reveal::Near => Some((room - height).max(0.0)),
        };
        let scroll = &mut self.tab.view.scroll;
        if let Some(above) = above {
            scroll.top = place;
            scroll.offset = -above;
        }
    }

    pub fn scroll_bars(&mut self, ui: &Ui, area: Rect) {
        let id = self.tab.id;
        let hidden = self.hidden_width();
        if hidden > 1.0 {
            let track = Rect::from_x_y_ranges(self.body.x_range(), area.bottom() - BAR..=area.bottom());
            let share = self.body.width() / (self.body.width() + hidden);
            if let Some(fraction) = bar(ui, track, id.with("sideways"), self.tab.view.scroll.x / hidden, share) {
                self.tab.view.scroll.x = fraction * hidden;
                ui.request_repaint();
            }
        }
        let at = |y: f32, (place, rect): &(usize, Rect)| {
            *place as f64 + f64::from(((y - rect.top()) / rect.height()).clamp(0.0, 1.0))
        };
        let Some((first, last)) = self.drawn.first().zip(self.drawn.last()) else { return };
        let start = at(self.body.top(), first);
        let end = at(self.body.bottom(), last);
        let count = self.tab.view.shown.len() as f64;
        let unseen = count - (end - start);
        let track = Rect::from_x_y_ranges(self.margin.right()..=area.right(), self.body.y_range());
        let dragged = (unseen > 1e-3)
            .then(|| bar(ui, track, id.with("bar"), (start / unseen) as f32, ((end - start) / count) as f32));
        if let Some(fraction) = dragged.flatten() {
            let position = f64::from(fraction) * if fraction < 1.0 { unseen } else { count - 1e-3 };
            let offset = position.fract() as f32 * self.measure((position as usize).min(count as usize - 1)).height;
            self.tab.view.scroll.top = position as usize;
            self.tab.view.scroll.offset = offset;
            ui.request_repaint();
        }
    }
}
