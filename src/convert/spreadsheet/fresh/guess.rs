//! The first guess of what each column is, by its title and its content.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::titles::{is_code, use_of};
use super::{Bounds, Mapped, Mapping, Spelling, Use, extent, kinds, outline, text};
use crate::convert::Error;
use crate::convert::spreadsheet::read::{ExtraKind, Form, Row, SheetCell};
use crate::convert::spreadsheet::{Table, key};
use crate::model::Kind;
use crate::view::shorten;

const MOST_COLUMNS: usize = 1000;

impl Mapping {
    pub fn guess(table: &Table, bounds: Bounds) -> Result<Self, Error> {
        let header =
            bounds.header.unwrap_or_else(|| extent::header(table).map_or(0, |number| number.saturating_add(1)));
        let end = table.rows.last_key_value().map_or(0, |(number, _)| number.saturating_add(1));
        let whole = Self::within(table, header, bounds.last.unwrap_or(end).min(end))?;
        let last = bounds.last.map_or_else(|| extent::last_row(table, &whole), |_| whole.last);
        if last == whole.last { Ok(whole) } else { Self::within(table, header, last) }
    }

    fn within(table: &Table, header: u32, last: u32) -> Result<Self, Error> {
        let mut mapping = Self {
            columns: Vec::new(),
            header,
            last,
            rows: 0,
            finds_headings: true,
            keeps_unfit: false,
            spelling: Spelling::default(),
            repeated: BTreeSet::new(),
        };
        let no_titles = Row::new();
        let titles = header.checked_sub(1).and_then(|number| table.rows.get(&number)).unwrap_or(&no_titles);
        let words = |row| Row::iter(row).map(|(column, entry)| (column, text(entry)));
        let repeated = mapping.body(table).filter(|(_, row)| words(row).eq(words(titles))).map(|(number, _)| number);
        mapping.repeated = repeated.collect();
        mapping.rows = mapping.body(table).count();

        let used: BTreeSet<_> = mapping.body(table).flat_map(|(_, row)| row.keys()).chain(titles.keys()).collect();
        if used.len() > MOST_COLUMNS {
            return Err(Error::Failed(format!(
                "The table has {} columns, and the limit is {MOST_COLUMNS}.",
                used.len()
            )));
        }
        for &column in used {
            let entries = mapping.entries(table, column);
            let example = entries.first().map(|entry| shorten(text(entry), 60)).unwrap_or_default();
            let has_picture = table.extras.iter().any(|extra| {
                extra.column == column && extra.row >= header && matches!(extra.kind, ExtraKind::Picture { .. })
            });
            let kind = if has_picture { Kind::Xhtml } else { kinds::kind_of(&entries) };
            let title = title(table, header, titles, column);
            mapping.columns.push(Mapped { title, example, used_as: Use::Attribute(kind), column });
        }
        mapping.by_titles(table);
        mapping.text_by_content(table);
        mapping.titles_of_rows(table);
        mapping.hierarchy(table);
        mapping.id_by_content(table);
        Ok(mapping)
    }

    fn by_titles(&mut self, table: &Table) {
        for index in 0..self.columns.len() {
            let Mapped { title, column, .. } = &self.columns[index];
            match use_of(title) {
                _ if key::is_header(title) => self.columns[index].used_as = Use::Skip,
                Some(Use::Text) if self.entries(table, *column).is_empty() => {}
                Some(named @ (Use::Id | Use::Heading | Use::Text)) if self.column(named).is_none() => {
                    self.columns[index].used_as = named
                }
                _ => {}
            }
        }
    }

    /// Where no title tells, the text is the column that says most.
    fn text_by_content(&mut self, table: &Table) {
        if self.column(Use::Text).is_some() {
            return;
        }
        let mut most = None;
        for (index, mapped) in self.columns.iter().enumerate() {
            let Use::Attribute(kind @ (Kind::String | Kind::Xhtml | Kind::Enumeration)) = mapped.used_as else {
                continue;
            };
            let distinct: HashSet<_> = self.entries(table, mapped.column).into_iter().map(text).collect();
            let words: usize = distinct.iter().map(|text| text.split_whitespace().count()).sum();
            let rank = (kind != Kind::Enumeration, words);
            let is_needed = kind != Kind::Enumeration || self.column(Use::Heading).is_none();
            if is_needed && words > 0 && most.is_none_or(|(best, _)| rank > best) {
                most = Some((rank, index));
            }
        }
        if let Some((_, index)) = most {
            self.columns[index].used_as = Use::Text;
        }
    }

    /// Where each row has a text beside it, a column called Title names requirements, and no chapters.
    fn titles_of_rows(&mut self, table: &Table) {
        let Some(index) = self.columns.iter().position(|mapped| mapped.used_as == Use::Heading) else { return };
        for (_, row) in self.body(table) {
            let has_title = self.cell(row, Use::Heading).is_some() && outline::lone_heading(row).is_none();
            if has_title && self.cell(row, Use::Text).is_none() {
                return;
            }
        }
        let entries = self.entries(table, self.columns[index].column);
        if entries.len() * 2 > self.rows {
            self.columns[index].used_as = Use::Attribute(kinds::kind_of(&entries));
        }
    }

    /// A column called Level or Number may as well hold a safety level or a clause of a standard.
    fn hierarchy(&mut self, table: &Table) {
        for wanted in [Use::Level, Use::Number] {
            let is_it = |mapped: &Mapped| {
                use_of(&mapped.title) == Some(wanted) && outline::is_told_by(self, table, mapped.column, wanted)
            };
            if let Some(index) = self.columns.iter().position(is_it) {
                self.columns[index].used_as = wanted;
                return;
            }
        }
    }

    /// The first column, or one called Number, if each of its cells is a code of its own.
    fn id_by_content(&mut self, table: &Table) {
        if self.column(Use::Id).is_some() {
            return;
        }
        for index in 0..self.columns.len() {
            let Mapped { title, column, used_as, .. } = &self.columns[index];
            let is_named = use_of(title) == Some(Use::Number);
            let entries = self.entries(table, *column);
            let is_id = |entry: &&SheetCell| {
                let has_letter = text(entry).starts_with(char::is_alphabetic);
                is_code(entry) && !matches!(entry.form, Form::Date(_) | Form::Error) && (is_named || has_letter)
            };
            let is_unique = entries.iter().map(|entry| text(entry)).collect::<HashSet<_>>().len() == entries.len();
            let is_free = matches!(used_as, Use::Attribute(_)) && (is_named || index == 0);
            if is_free && entries.len() * 2 > self.rows && is_unique && entries.iter().all(is_id) {
                self.columns[index].used_as = Use::Id;
                return;
            }
        }
    }
}

/// A title may stand in the row above, and a group's title there tells equal ones apart.
fn title(table: &Table, header: u32, titles: &Row, column: u32) -> String {
    let above = header.checked_sub(2).and_then(|number| table.rows.get(&number)).filter(|above| above.len() > 1);
    let own = titles.get(&column).or_else(|| above?.get(&column));
    let Some(own) = own.map(text) else { return format!("Column {}", u64::from(column) + 1) };
    let is_shared = titles.values().filter(|other| text(other) == own).count() > 1;
    let says_nothing_alone =
        ["min", "max", "typ", "nom", "soll", "ist"].contains(&own.to_lowercase().trim_end_matches('.'));
    match above.and_then(|above| above.range(..=column).next_back()) {
        Some((_, group)) if is_shared || says_nothing_alone => shorten(&format!("{} {own}", text(group)), 200),
        _ => shorten(own, 200),
    }
}
