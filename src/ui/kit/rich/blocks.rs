//! Blocks, one below the other, with their margins, borders and markers.

use egui::{Color32, Context, FontFamily, Rect, pos2, vec2};
use hashbrown::HashMap;

use super::pictures::Outcomes;
use super::{Item, Layout};
use crate::richtext::{Block, Frame, Group, Inline, Length, Paragraph, Purpose, RichText, Style};
use crate::ui::kit::theme::Theme;

pub(super) struct Setter<'a> {
    pub ctx: &'a Context,
    pub words: &'a mut Words,
    pub pictures: &'a Outcomes,
    pub look: Look,
}

/// For each face and size, the right edge of each character of a word.
pub(super) type Words = HashMap<(FontFamily, u32), HashMap<String, Box<[f32]>>>;

#[derive(Clone, Copy)]
pub(super) struct Look {
    pub theme: &'static Theme,
    pub document: u32,
    pub size: f32,
    pub bold: bool,
    pub colour: Color32,
}

/// A layout while it grows downwards.
pub(super) struct Page {
    pub layout: Layout,
    /// The margin that is owed before the next thing. Margins that meet collapse, and those at the ends are dropped.
    margin: f32,
}

/// The room between a left and a right edge, and the colour behind it.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub left: f32,
    pub width: f32,
    pub background: Color32,
}

impl Page {
    /// The top of the next thing.
    pub fn next(&mut self) -> f32 {
        let margin = std::mem::take(&mut self.margin);
        if self.layout.size.y > 0.0 {
            self.layout.size.y += margin;
        } else {
            self.layout.margins[0] = self.layout.margins[0].max(margin);
        }
        self.layout.size.y
    }

    pub fn owe(&mut self, margin: f32) {
        self.margin = self.margin.max(margin.min(40.0));
    }
}

/// Padding and border together: top, right, bottom, left.
pub(super) fn insets(frame: &Frame) -> [f32; 4] {
    std::array::from_fn(|side| frame.padding[side].min(200.0) + frame.border[side].width)
}

impl Setter<'_> {
    pub fn whole(&mut self, text: &RichText, width: f32) -> Layout {
        let mut layout = self.set(&text.blocks, width, self.look.theme.page);
        for flaw in &text.flaws {
            layout.add_flaw(flaw);
        }
        layout
    }

    pub fn set(&mut self, blocks: &[Block], width: f32, background: Color32) -> Layout {
        let mut page = Page { layout: Layout::default(), margin: 0.0 };
        self.blocks(blocks, Room { left: 0.0, width, background }, &mut page);
        page.layout.margins[1] = page.margin;
        page.layout
    }

    pub fn blocks(&mut self, blocks: &[Block], room: Room, page: &mut Page) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => self.paragraph(paragraph, room, page),
                Block::Group(group) => self.group(group, room, page),
                Block::Table(table) => self.table(table, room, page),
                Block::Rule => {
                    let rect = Rect::from_min_size(pos2(room.left, page.next() + 6.0), vec2(room.width, 1.0));
                    page.layout.items.push(Item::Rule(rect, self.look.theme.border));
                    page.layout.size.y += 13.0;
                }
            }
        }
    }

    fn group(&mut self, group: &Group, outer: Room, page: &mut Page) {
        let frame = &group.frame;
        let [top, right, bottom, left] = insets(frame);
        // Margins that were meant for a whole page must leave room for the text in a column.
        let squeeze = (outer.width * 0.4 / (frame.margin[1].max(0.0) + frame.margin[3].max(0.0)).max(1.0)).min(1.0);
        let start = (outer.left + frame.margin[3] * squeeze).max(0.0);
        let widest = (outer.left + outer.width - start - frame.margin[1].max(0.0) * squeeze).max(24.0);
        let width = frame.width.map_or(widest, |width| (width.within(outer.width) + left + right).min(widest));
        let fill = frame.background.map(|colour| self.look.theme.fill(colour));
        let marker_room = self.marker_room(group, left);
        let room = Room {
            left: start + marker_room,
            width: (width - marker_room - right).max(24.0),
            background: fill.unwrap_or(outer.background),
        };
        page.owe(frame.margin[0]);
        let is_boxed =
            fill.is_some() || top > 0.0 || bottom > 0.0 || frame.border.iter().any(|border| border.width > 0.0);
        let first = (page.layout.items.len(), page.layout.passages.len());
        let y = if is_boxed || matches!(group.purpose, Purpose::Item { .. }) { page.next() } else { 0.0 };
        page.layout.size.y += top;
        self.blocks(&group.blocks, room, page);
        page.layout.size.y += bottom;
        if let Purpose::Item { marker } = &group.purpose {
            if let Some(passage) = page.layout.passages.get_mut(first.1) {
                passage.marker.clone_from(marker);
            }
            let line =
                page.layout.passages.get(first.1).and_then(|passage| passage.lines.first()).map(|line| line.rect);
            self.marker(marker, start, line.map_or(y, |line| line.bottom() - self.line_height()).max(y), room, page);
        }
        if is_boxed {
            let rect = Rect::from_x_y_ranges(start..=start + width, y..=page.layout.size.y);
            page.layout.items.splice(first.0..first.0, fill.map(|fill| Item::Fill(rect, fill, 0.0)));
            self.borders(frame, rect, &mut page.layout);
        }
        page.owe(frame.margin[2]);
    }

    /// A list's left padding, widened to hold its longest marker.
    fn marker_room(&self, group: &Group, padding: f32) -> f32 {
        let length = |block: &Block| match block {
            Block::Group(Group { purpose: Purpose::Item { marker }, .. }) => marker.chars().count(),
            _ => 0,
        };
        group
            .blocks
            .iter()
            .map(length)
            .max()
            .filter(|&most| most > 0)
            .map_or(padding, |most| padding.max(most as f32 * self.look.size * 0.55 + 8.0))
    }

    fn marker(&mut self, marker: &str, right: f32, top: f32, room: Room, page: &mut Page) {
        let paragraph =
            Paragraph { inlines: vec![Inline::Text(marker.to_owned(), Style::default())], ..Paragraph::default() };
        let mut layout = self.set(&[Block::Paragraph(paragraph)], 200.0, room.background);
        layout.passages.clear();
        page.layout.size.y = page.layout.size.y.max(top + layout.size.y);
        let offset = vec2((right - layout.size.x - 7.0).max(0.0), top);
        page.layout.append(layout, offset);
    }

    /// Borders lie on the edges, so that those of neighbouring cells fall together.
    pub fn borders(&self, frame: &Frame, rect: Rect, layout: &mut Layout) {
        for (side, border) in frame.border.iter().enumerate().filter(|(_, border)| border.width > 0.0) {
            let corners = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()];
            let mut edge = Rect::from_two_pos(corners[side], corners[(side + 1) % 4]);
            edge.max += egui::Vec2::splat(border.width.round().max(1.0));
            let own =
                border.colour.filter(|[red, green, blue]| red.max(green).max(blue) - red.min(green).min(blue) > 40);
            let colour = own.map_or(self.look.theme.border, |[red, green, blue]| {
                self.look.theme.readable(Color32::from_rgb(red, green, blue), self.look.theme.page)
            });
            layout.items.push(Item::Rule(edge, colour));
        }
    }

    /// The least width that blocks can have without breaking a word, and the width at which none of their lines wraps.
    pub fn extent(&mut self, blocks: &[Block]) -> [f32; 2] {
        let mut extent = [0.0f32; 2];
        for block in blocks {
            let own = match block {
                Block::Paragraph(paragraph) => self.paragraph_extent(paragraph),
                Block::Group(group) => {
                    let [_, right, _, left] = insets(&group.frame);
                    let around = self.marker_room(group, left)
                        + right
                        + (group.frame.margin[1] + group.frame.margin[3]).max(0.0);
                    let [least, most] = self.extent(&group.blocks);
                    let asked =
                        if let Some(Length::Pixels(width)) = group.frame.width { width.max(least) } else { most };
                    [least + around, asked + around]
                }
                Block::Table(table) => self.table_extent(table),
                Block::Rule => [0.0; 2],
            };
            extent = [extent[0].max(own[0]), extent[1].max(own[1])];
        }
        extent
    }
}
