//! Pours galleys into pages.

use hashbrown::HashMap;

use super::MARGIN;
use super::galley::{Galley, Ink, Item};
use super::paint::paint;

pub(super) struct Page {
    /// Compressed.
    pub content: Vec<u8>,
    pub links: Vec<Item>,
}

pub(super) struct Pages {
    /// Of the paper.
    pub height: f32,
    pub done: Vec<Page>,
    /// The page of each anchor, and how far down on it.
    pub anchors: HashMap<String, (usize, f32)>,
    /// What each further page starts with, while a table goes on.
    pub header: Option<Galley>,
    items: Vec<Item>,
    y: f32,
    /// Nothing but a header is on this page yet.
    is_fresh: bool,
}

impl Pages {
    pub fn new(height: f32) -> Self {
        let (done, anchors, items) = Default::default();
        Self { height, done, anchors, header: None, items, y: MARGIN, is_fresh: true }
    }

    fn room(&self) -> f32 {
        self.height - MARGIN - self.y
    }

    pub fn skip(&mut self, gap: f32) {
        self.y += if self.is_fresh { 0.0 } else { gap };
    }

    /// Turns the page unless it has this much room.
    pub fn need(&mut self, room: f32) {
        if self.room() < room && !self.is_fresh {
            self.turn();
        }
    }

    pub fn start_table(&mut self, header: Galley) {
        self.place(header.clone(), None);
        self.header = Some(header).filter(|header| header.height < self.height / 4.0);
    }

    pub fn place(&mut self, mut galley: Galley, mut anchor: Option<&str>) {
        let short = self.height / 5.0;
        loop {
            let is_last = galley.height <= self.room() || !galley.has_lines();
            let items =
                if is_last { std::mem::take(&mut galley.items) } else { galley.cut(self.room(), short, self.is_fresh) };
            if let Some(anchor) = anchor.take_if(|_| is_last || !items.is_empty()) {
                self.anchors.insert(anchor.to_owned(), (self.done.len(), self.y));
            }
            self.items.extend(items.into_iter().map(|item| item.moved(self.y)));
            self.is_fresh = false;
            if is_last || !galley.has_lines() {
                self.y = if is_last { self.y + galley.height } else { self.height };
                return;
            }
            self.turn();
        }
    }

    pub fn turn(&mut self) {
        let mut items = std::mem::take(&mut self.items);
        let content = paint(&items, self.height);
        items.retain(|item| matches!(item.ink, Ink::Link(_)));
        items.shrink_to_fit();
        self.done.push(Page { content, links: items });
        self.y = MARGIN;
        self.is_fresh = true;
        if let Some(header) = &self.header {
            self.items.extend(header.items.iter().map(|item| item.clone().moved(MARGIN)));
            self.y += header.height;
        }
    }

    /// Adds the finished pages of another after those of this one.
    pub fn append(&mut self, other: Self) {
        let before = self.done.len();
        self.anchors.extend(other.anchors.into_iter().map(|(anchor, (page, y))| (anchor, (before + page, y))));
        self.done.extend(other.done);
    }
}
