//! Pours galleys into pages.

use hashbrown::HashMap;
use pdf_writer::{Filter, Ref};

use super::MARGIN;
use super::file::File;
use super::galley::{Galley, Ink, Item};
use super::paint::Painter;

pub(super) struct Page {
    pub content: Ref,
    pub links: Vec<Item>,
}

/// Pages whose content is in the file.
#[derive(Default)]
pub(super) struct Done {
    pub pages: Vec<Page>,
    /// The page of each anchor, and how far down on it.
    pub anchors: HashMap<String, (usize, f32)>,
}

pub(super) struct Pages<'a> {
    file: &'a mut File,
    /// Of the paper.
    height: f32,
    done: Done,
    /// What each further page starts with, while a table goes on.
    pub header: Option<Galley>,
    /// The last of the full pages, which are painted several at a time.
    unpainted: Vec<Vec<Item>>,
    items: Vec<Item>,
    y: f32,
    /// Nothing but a header is on this page yet.
    is_fresh: bool,
    /// Headings that wait for what follows them, each with the gap above it and its anchor.
    headings: Vec<(f32, Galley, Option<String>)>,
}

impl<'a> Pages<'a> {
    pub fn new(file: &'a mut File) -> Self {
        Self {
            height: file.paper[1],
            file,
            done: Done::default(),
            header: None,
            unpainted: Vec::new(),
            items: Vec::new(),
            y: MARGIN,
            is_fresh: true,
            headings: Vec::new(),
        }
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

    /// It goes on the page where the next row starts. [`Self::place_headings`] ends a part that has no further row.
    pub fn add_heading(&mut self, gap: f32, heading: Galley, anchor: Option<String>) {
        self.headings.push((gap, heading, anchor));
    }

    /// Places those that wait, on a page that has this much room below them.
    pub fn place_headings(&mut self, below: f32) {
        let mut left: f32 = self.headings.iter().map(|(gap, heading, _)| gap + heading.height).sum();
        for (gap, heading, anchor) in std::mem::take(&mut self.headings) {
            // Of a long run of headings, only the last few stay with the row.
            if left <= self.height / 4.0 {
                self.need(left + below);
            }
            left -= gap + heading.height;
            self.skip(gap);
            self.pour(heading, anchor.as_deref());
        }
    }

    pub fn place(&mut self, galley: Galley, anchor: Option<&str>) {
        if !self.headings.is_empty() {
            let first = if galley.height <= self.height / 5.0 { galley.height } else { galley.lead() };
            self.place_headings(first.min(self.height * 0.6));
        }
        self.pour(galley, anchor);
    }

    fn pour(&mut self, mut galley: Galley, mut anchor: Option<&str>) {
        let short = self.height / 5.0;
        loop {
            let is_last = galley.height <= self.room() || !galley.has_lines();
            let items =
                if is_last { std::mem::take(&mut galley.items) } else { galley.cut(self.room(), short, self.is_fresh) };
            if let Some(anchor) = anchor.take_if(|_| is_last || !items.is_empty()) {
                self.done.anchors.insert(anchor.to_owned(), (self.done.pages.len(), self.y));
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
        const PAINTED_TOGETHER: usize = 128;
        let items = std::mem::take(&mut self.items);
        let links = items.iter().filter(|item| matches!(item.ink, Ink::Link(_))).cloned().collect();
        self.done.pages.push(Page { content: self.file.next(), links });
        self.unpainted.push(items);
        if self.unpainted.len() == PAINTED_TOGETHER {
            self.paint();
        }
        self.y = MARGIN;
        self.is_fresh = true;
        if let Some(header) = &self.header {
            self.items.extend(header.items.iter().map(|item| item.clone().moved(MARGIN)));
            self.y += header.height;
        }
    }

    /// Ends the last page.
    pub fn finish(mut self) -> Done {
        self.turn();
        self.paint();
        self.done
    }

    fn paint(&mut self) {
        let first = self.done.pages.len() - self.unpainted.len();
        let mut pages = self.done.pages[first..].iter();
        let height = self.height;
        let runs: Vec<_> = self.unpainted.chunks(16).collect();
        let paint_run = |run: &&[Vec<Item>]| {
            let mut painter = Painter::new();
            run.iter().map(|items| painter.paint(items, height)).collect::<Vec<_>>()
        };
        crate::base::in_order(&runs, paint_run, |contents| {
            for (content, page) in contents.into_iter().zip(&mut pages) {
                self.file.pdf.stream(page.content, &content).filter(Filter::FlateDecode);
            }
            true
        });
        self.unpainted.clear();
    }
}

impl Done {
    /// Adds the pages of another after those of this one.
    pub fn append(&mut self, other: Self) {
        let before = self.pages.len();
        self.anchors.extend(other.anchors.into_iter().map(|(anchor, (page, y))| (anchor, (before + page, y))));
        self.pages.extend(other.pages);
    }
}
