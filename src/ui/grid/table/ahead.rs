//! Someone who has turned a page will turn the next. Most of that frame would go into shaping its lines, so the quiet
//! frames that follow a key do it, a part each.

use egui::Ui;

use super::Table;
use crate::base::Direction;

/// Pressing and releasing a key make six frames. The first turns the page, and the second fills the row's details.
const SHARES: [f32; 6] = [0.0, 0.0, 0.25, 0.5, 0.75, 1.0];

impl Table<'_> {
    /// After the rows are drawn. It asks for no frame of its own.
    pub fn prepare_next_page(&mut self, ui: &Ui) {
        let Some(paging) = &mut self.tab.view.scroll.paging else { return };
        let direction = paging.direction;
        let mut room = SHARES[paging.frames] * self.body.height();
        paging.frames = (paging.frames + 1).min(SHARES.len() - 1);
        let edge = if direction == Direction::Forward { self.drawn.last() } else { self.drawn.first() };
        let Some(&(mut place, rect)) = edge else { return };
        // The next page starts with the rest of this row, which may fill it.
        room -= match direction {
            Direction::Forward => rect.bottom() - self.body.bottom(),
            Direction::Backward => self.body.top() - rect.top(),
        };
        while room > 0.0 {
            let next = if direction == Direction::Forward { Some(place + 1) } else { place.checked_sub(1) };
            let Some(next) = next.filter(|&next| next < self.tab.view.shown.len()) else { return };
            place = next;
            let row = self.measure(place);
            // A row that is taller than a page is drawn in parts.
            if row.height <= self.body.height() {
                for piece in row.cells.iter().flat_map(|cell| &cell.pieces) {
                    piece.layout.keep_shaped(ui);
                }
            }
            room -= row.height;
        }
    }
}
