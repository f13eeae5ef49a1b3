//! Rich text as the first release wrote it into a cell: without powers and strikes. Its sheets still come back, with
//! fingerprints of this text, so it must never change.

use crate::richtext::{self, Block, Inline, Purpose};

pub(super) fn first_text(markup: &str) -> String {
    let mut flat = Flat::default();
    flat.blocks(&richtext::parse_as_at_first(markup).blocks, "\n");
    flat.text
}

#[derive(Default)]
struct Flat {
    text: String,
    /// What comes before the next text, if any comes.
    gap: String,
    marker: String,
    depth: usize,
}

impl Flat {
    fn push(&mut self, text: &str) {
        let gap = std::mem::take(&mut self.gap);
        if !self.text.is_empty() {
            self.text += &gap;
        }
        self.text += &std::mem::take(&mut self.marker);
        self.text += text;
    }

    fn blocks(&mut self, blocks: &[Block], between: &str) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => {
                    for inline in &paragraph.inlines {
                        self.inline(inline);
                    }
                }
                Block::Group(group) => {
                    let is_item = matches!(group.purpose, Purpose::Item { .. });
                    if let Purpose::Item { marker } = &group.purpose {
                        self.marker = format!("{}{marker} ", "    ".repeat(self.depth));
                    }
                    self.depth += usize::from(is_item);
                    self.blocks(&group.blocks, between);
                    self.depth -= usize::from(is_item);
                    self.marker.clear();
                }
                Block::Table(table) => {
                    self.blocks(&table.caption, between);
                    for row in table.cells.chunk_by(|a, b| a.place.rows.start == b.place.rows.start) {
                        for (index, cell) in row.iter().enumerate() {
                            if index > 0 && !table.for_layout {
                                self.push("| ");
                            }
                            self.blocks(&cell.blocks, " ");
                        }
                        self.gap = between.into();
                    }
                }
                Block::Rule => {}
            }
            self.gap = between.into();
        }
    }

    fn inline(&mut self, inline: &Inline) {
        match inline {
            Inline::Text(text, _) => self.push(text),
            Inline::Object(object) => self.push(&format!("[{}]", object.name())),
        }
    }
}
