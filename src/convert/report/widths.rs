//! Fits a table's columns to a page, for the formats that have no layout of their own to leave that to.
//!
//! Each column is at least as wide as its longest word. Where that is too much the type shrinks, and then the columns
//! are dealt out to several tables, called bands.

use std::ops::Range;

use super::{Part, ReportRow, bold, heading_scale, text};
use crate::convert::{Error, Steps};
use crate::richtext::{Block, Cell, Paragraph, Style, Table};

/// On both sides together, with a little to spare.
const CELL_PADDING: f32 = 11.0;
/// Seven points, in pixels.
const SMALLEST_TYPE: f32 = 7.0 * 4.0 / 3.0;
/// Half a point, which is the finest that Word knows.
const TYPE_STEP: f32 = 2.0 / 3.0;
/// Sums of the same widths differ by this much, through rounding.
const TOLERANCE: f32 = 0.01;

/// Knows how wide text is.
pub(in crate::convert) trait Measure {
    /// For body text of `size`. A word that is wider than `widest_word` will be broken, whatever its column gets.
    fn paragraph(&mut self, paragraph: &Paragraph, size: f32, widest_word: f32) -> Need;

    /// Whether something could not be measured since this was last asked.
    fn take_doubt(&mut self) -> bool;
}

/// The width that content asks for, in pixels.
#[derive(Clone, Copy, Default)]
pub(in crate::convert) struct Need {
    /// The part of its least width that shrinks with the type.
    pub words: f32,
    /// The part that does not.
    pub padding: f32,
    /// With this much it reads well.
    pub fair: f32,
    /// It cannot use more.
    pub most: f32,
}

/// Columns that stand side by side on the page.
pub(in crate::convert) struct Band {
    pub columns: Vec<usize>,
    pub widths: Vec<f32>,
    /// Of body text, in pixels.
    pub size: f32,
    /// Stands above each band but the first.
    pub remark: Option<&'static str>,
}

/// A band of a table in rich text.
pub(in crate::convert) struct TablePart<'a> {
    pub band: Band,
    /// Row by row.
    pub cells: Vec<Placed<'a>>,
}

pub(in crate::convert) struct Placed<'a> {
    pub cell: &'a Cell,
    /// Among those of the band.
    pub columns: Range<usize>,
    pub blocks: &'a [Block],
}

/// Measures content for one place on the page.
pub(in crate::convert) struct Ruler<'a> {
    measure: &'a mut dyn Measure,
    /// Of body text, in pixels.
    size: f32,
    room: f32,
}

impl<'a> Ruler<'a> {
    pub fn new(measure: &'a mut dyn Measure, size: f32, room: f32) -> Self {
        Self { measure, size, room: room.max(1.0) }
    }

    /// The bands of a part that is a table. Each fills the room.
    /// `measure` gives each thread something of its own to measure with. Rows that it cannot measure are left to ours.
    pub fn part<M: Measure>(
        mut self,
        part: &Part,
        most_columns: usize,
        measure: impl Fn() -> M + Sync,
        steps: &Steps,
    ) -> Result<Vec<Band>, Error> {
        let mut needs: Vec<_> = part.columns.iter().map(|(title, _)| self.blocks(&text(title, bold()))).collect();
        let (size, room) = (self.size, self.room);
        let work = |run: Range<usize>| {
            let mut own = measure();
            let mut needs = vec![Need::default(); part.columns.len()];
            let mut left = Vec::new();
            for entry in run.map(|number| part.entries.get(number)) {
                let mut widened = needs.clone();
                Ruler::new(&mut own, size, room).widen(&mut widened, part, &entry);
                if own.take_doubt() { left.push(entry) } else { needs = widened }
            }
            (needs, left)
        };
        steps.uncounted().in_runs(part.entries.numbers(), work, |(found, left)| {
            for (need, found) in needs.iter_mut().zip(found) {
                *need = need.or(found);
            }
            for entry in left {
                self.widen(&mut needs, part, &entry);
            }
            Ok(())
        })?;
        let mut demands = Vec::new();
        for (column, (mut need, (_, share))) in needs.into_iter().zip(&part.columns).enumerate() {
            if column == part.main {
                // Requirements are not to be read one word to a line.
                need.words = need.words.max(need.most.min(18.0 * self.size));
            }
            need = need.padded(CELL_PADDING);
            need.fair = need.fair.max(need.most.min(share * self.room));
            need.most = need.most.min(2.0 * share * self.room).max(need.fair);
            demands.push(Demand { columns: column..column + 1, need });
        }
        let grid = Grid { demands, asked: vec![None; part.columns.len()] };
        let page = Page { size: self.size, room: self.room, width: Some(self.room), most_columns, repeats_first: true };
        Ok(page.bands(&grid))
    }

    fn widen(&mut self, needs: &mut [Need], part: &Part, entry: &ReportRow) {
        for (need, blocks) in needs.iter_mut().zip(&entry.cells) {
            *need = need.or(self.blocks(blocks));
        }
        if let Some(heading) = &entry.heading
            && let Some(need) = needs.get_mut(part.main)
        {
            let style = Style { scale: heading_scale(part.level(heading.level) + 1), ..bold() };
            *need = need.or(self.blocks(&text(&heading.text, style)));
        }
    }

    pub fn table(mut self, table: &Table, most_columns: usize) -> Vec<TablePart<'_>> {
        let grid = self.grid(table);
        let width = table.frame.width.map(|width| width.within(self.room));
        // In a single row, the first cell is a value like the others.
        let repeats_first = table.rows > 1 && !table.for_layout;
        let page = Page { size: self.size, room: self.room, width, most_columns, repeats_first };
        let mut is_shown = vec![false; table.cells.len()];
        let mut parts = Vec::new();
        for mut band in page.bands(&grid) {
            let mut cells = Vec::new();
            for ((cell, demand), is_shown) in table.cells.iter().zip(&grid.demands).zip(&mut is_shown) {
                let columns = within(&band.columns, &demand.columns);
                if columns.is_empty() {
                    continue;
                }
                // Tables within repeated cells would double at each level.
                let blocks = if *is_shown && has_table(&cell.blocks) { &[] } else { &cell.blocks[..] };
                cells.push(Placed { cell, columns, blocks });
                *is_shown = true;
            }
            if table.for_layout {
                band.remark = None;
            }
            parts.push(TablePart { band, cells });
        }
        parts
    }

    pub fn blocks(&mut self, blocks: &[Block]) -> Need {
        let mut all = Need::default();
        for block in blocks {
            let need = match block {
                Block::Paragraph(paragraph) => {
                    let widest_word = (self.room - CELL_PADDING) * (self.size / SMALLEST_TYPE).max(1.0);
                    self.measure.paragraph(paragraph, self.size, widest_word)
                }
                Block::Group(group) => {
                    let frame = &group.frame;
                    let side = |side: usize| {
                        frame.margin[side].max(0.0) + (frame.padding[side] + frame.border[side].width).max(0.0)
                    };
                    self.blocks(&group.blocks).padded((side(1) + side(3)).min(self.room / 2.0))
                }
                Block::Table(table) => self.inner_table(table).or(self.blocks(&table.caption)),
                Block::Rule => Need::default(),
            };
            all = all.or(need);
        }
        all
    }

    /// It can be split in its turn, so the least that it needs is a band of two columns.
    fn inner_table(&mut self, table: &Table) -> Need {
        let grid = self.grid(table);
        let columns = grid.needs(&Vec::from_iter(0..grid.asked.len()));
        let Some((first, others)) = columns.split_first() else { return Need::default() };
        let widest = others.iter().copied().fold(Need::default(), Need::or);
        let two = Need {
            words: first.words + widest.words,
            padding: first.padding + widest.padding,
            fair: columns.iter().map(|need| need.fair.max(need.least(1.0))).sum(),
            most: columns.iter().map(|need| need.most).sum(),
        };
        // A merged cell needs its width in every band that it reaches.
        grid.demands.iter().map(|demand| demand.need).fold(two, Need::or)
    }

    /// Columns that no cell tells apart count as one.
    fn grid(&mut self, table: &Table) -> Grid {
        let mut edges: Vec<_> =
            table.cells.iter().flat_map(|cell| [cell.place.columns.start, cell.place.columns.end]).collect();
        edges.sort_unstable();
        edges.dedup();
        let mut demands = Vec::new();
        for cell in &table.cells {
            let mut need = self.blocks(&cell.blocks).padded(CELL_PADDING);
            need.most = need.most.min(self.room);
            need.fair = need.fair.max(need.most.min(8.0 * self.size));
            demands.push(Demand { columns: within(&edges, &cell.place.columns), need });
        }
        let asked = |edges: &[usize]| -> Option<f32> {
            table.columns.get(edges[0]..edges[1])?.iter().map(|asked| Some(asked.as_ref()?.within(self.room))).sum()
        };
        Grid { demands, asked: edges.windows(2).map(asked).collect() }
    }
}

impl Need {
    /// With the type at this part of its full size.
    fn least(self, scale: f32) -> f32 {
        self.words * scale + self.padding
    }

    /// Enough for either.
    fn or(self, other: Self) -> Self {
        Self {
            words: self.words.max(other.words),
            padding: self.padding.max(other.padding),
            fair: self.fair.max(other.fair),
            most: self.most.max(other.most),
        }
    }

    fn padded(self, by: f32) -> Self {
        Self { words: self.words, padding: self.padding + by, fair: self.fair + by, most: self.most + by }
    }
}

/// What a cell needs of the columns that it covers.
struct Demand {
    columns: Range<usize>,
    need: Need,
}

struct Grid {
    demands: Vec<Demand>,
    /// The width that the sender gave each column.
    asked: Vec<Option<f32>>,
}

impl Grid {
    /// Of each of these columns, if they stand in a table of their own.
    fn needs(&self, columns: &[usize]) -> Vec<Need> {
        let mut needs = vec![Need::default(); columns.len()];
        let mut merged = Vec::new();
        for demand in &self.demands {
            match &mut needs[within(columns, &demand.columns)] {
                [] => {}
                [only] => *only = only.or(demand.need),
                _ => merged.push(demand),
            }
        }
        // A merged cell adds only what its columns lack together.
        for demand in merged {
            let covered = &mut needs[within(columns, &demand.columns)];
            let lack = |of: fn(&Need) -> f32| {
                (of(&demand.need) - covered.iter().map(of).sum::<f32>()).max(0.0) / covered.len() as f32
            };
            let words = lack(|need| need.words);
            let padding = lack(|need| need.padding);
            let fair = lack(|need| need.fair);
            let most = lack(|need| need.most);
            for need in covered {
                need.words += words;
                need.padding += padding;
                need.fair += fair;
                need.most += most;
            }
        }
        for (need, &column) in needs.iter_mut().zip(columns) {
            if let Some(asked) = self.asked[column] {
                need.most = asked;
                need.fair = need.fair.min(asked);
            }
        }
        needs
    }
}

/// What a table has to fit into.
struct Page {
    size: f32,
    room: f32,
    /// What the table as a whole asks for.
    width: Option<f32>,
    most_columns: usize,
    /// The first column tells which row is which.
    repeats_first: bool,
}

impl Page {
    fn bands(&self, grid: &Grid) -> Vec<Band> {
        let mut bands = Vec::new();
        if !grid.asked.is_empty() {
            self.fit(grid, Vec::from_iter(0..grid.asked.len()), self.size, &mut bands);
        }
        for band in bands.iter_mut().skip(1) {
            band.remark = Some(match band.columns[0] {
                0 => "The table continues with further columns. Its first column is repeated.",
                _ => "The table continues with further columns.",
            });
        }
        bands
    }

    /// Adds as few bands as the smallest type allows, in the largest type that needs no more.
    fn fit(&self, grid: &Grid, columns: Vec<usize>, largest: f32, bands: &mut Vec<Band>) {
        let needs = grid.needs(&columns);
        let smallest = SMALLEST_TYPE.min(largest);
        let fewest = self.deal(&columns, &needs, smallest).len();
        let is_too_large = |size: f32| {
            needs.iter().any(|need| need.least(size / self.size) > self.room)
                || self.deal(&columns, &needs, size).len() > fewest
        };
        let mut size = largest;
        while size > smallest && is_too_large(size) {
            size = (size - TYPE_STEP).max(smallest);
        }
        let dealt = self.deal(&columns, &needs, size);
        if dealt.len() == 1 {
            bands.push(Band { columns, widths: self.widths(&needs, size), size, remark: None });
            return;
        }
        // A merged cell that was cut has fewer columns to lean on, so each band is fitted anew.
        for columns in dealt {
            self.fit(grid, columns, size, bands);
        }
    }

    /// Fills one band after another.
    fn deal(&self, columns: &[usize], needs: &[Need], size: f32) -> Vec<Vec<usize>> {
        let first = needs[0].least(size / self.size);
        let mut bands = Vec::new();
        let mut band = Vec::new();
        let mut used = 0.0;
        for (&column, need) in columns.iter().zip(needs) {
            let least = need.least(size / self.size);
            if !band.is_empty() && (used + least > self.room + TOLERANCE || band.len() == self.most_columns) {
                bands.push(std::mem::take(&mut band));
                used = 0.0;
                if self.repeats_first && columns[0] == 0 && first + least <= self.room {
                    band.push(0);
                    used = first;
                }
            }
            band.push(column);
            used += least;
        }
        bands.push(band);
        bands
    }

    /// All get their least, then what is fair, then the most that they can use, as far as the width goes.
    fn widths(&self, needs: &[Need], size: f32) -> Vec<f32> {
        let scale = size / self.size;
        let least: Vec<_> = needs.iter().map(|need| need.least(scale).min(self.room)).collect();
        let fair: Vec<_> = needs.iter().zip(&least).map(|(need, least)| least.max(need.fair * scale)).collect();
        let most: Vec<_> = needs.iter().zip(&fair).map(|(need, fair)| fair.max(need.most)).collect();
        let sum = |widths: &[f32]| widths.iter().sum::<f32>();
        let width = self.width.unwrap_or(sum(&most)).min(self.room);
        if width <= sum(&least) {
            return least;
        }
        for (from, to) in [(&least, &fair), (&fair, &most)] {
            if width <= sum(to) {
                let way = (width - sum(from)) / (sum(to) - sum(from));
                return from.iter().zip(to).map(|(from, to)| from + (to - from) * way).collect();
            }
        }
        let stretch = width / sum(&most);
        most.iter().map(|most| most * stretch).collect()
    }
}

/// The places of those among the ascending `columns` that lie in `range`.
fn within(columns: &[usize], range: &Range<usize>) -> Range<usize> {
    columns.partition_point(|&column| column < range.start)..columns.partition_point(|&column| column < range.end)
}

fn has_table(blocks: &[Block]) -> bool {
    blocks.iter().any(|block| match block {
        Block::Table(_) => true,
        Block::Group(group) => has_table(&group.blocks),
        Block::Paragraph(_) | Block::Rule => false,
    })
}
