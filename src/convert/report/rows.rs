//! The report of chosen specifications.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use super::margin::Margin;
use super::*;
use crate::conversion::NO_TIME;
use crate::convert::images::{has_picture, holds_more};
use crate::convert::look::{MUTED, aside};
use crate::convert::remarks::Remarks;
use crate::convert::selection::Chosen;
use crate::convert::{Error, Format, Layout, Source, Steps};
use crate::exchange::is_note_link;
use crate::model::{DefinitionId, Field, Id, Kind, Model, Object, ObjectId, Role};
use crate::richtext::{self};
use crate::view::{self, Column, Nesting, Sheet};

/// Each row that a row lies below moves its text this far to the right.
const INDENT: f32 = 12.0;
const DELETED: &str = "Deleted in the sender’s tool:";

pub(in crate::convert) fn specifications<'a>(
    source: Source<'a>,
    format: Format,
    steps: &mut Steps,
) -> Result<Report<'a>, Error> {
    let model = &source.draft.model;
    let mut firsts = HashMap::new();
    for (part, chosen) in source.chosen.iter().enumerate() {
        for &row in &chosen.rows {
            if let Some(object) = chosen.sheet.rows[row].object {
                firsts.entry(object).or_insert((part, row));
            }
        }
    }
    let firsts = Arc::new(firsts);
    let is_for_word = format == Format::Docx;
    let has_default_picture = model.all_definitions().filter_map(|it| it.default_value()).any(has_picture);
    let mut margin = Margin::new(source, is_for_word);
    let mut images = Images::default();
    let mut parts = Vec::new();
    for (number, chosen) in source.chosen.iter().enumerate() {
        let maker = Maker { source, part: number, firsts: Arc::clone(&firsts), is_for_word };
        let mut part = part(source, chosen, margin.has_column());
        part.entries = Entries::made_by(maker.clone(), chosen.rows.len());
        let kept = |run: Range<usize>| run.filter(|&at| has_default_picture || maker.is_kept(at)).collect::<Vec<_>>();
        let progress = steps.progress;
        steps.in_runs(0..chosen.rows.len(), kept, |kept| {
            for at in kept.into_iter().take_while(|_| !progress.is_cancelled()) {
                let (row, remarks) = maker.make(at, &mut margin, &mut images);
                part.entries.keep(at, row, remarks);
            }
            if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
        })?;
        parts.push(part);
    }
    let (title, facts) = title_and_facts(source);
    Ok(Report { title, facts, parts, images, margin: margin.threads })
}

/// Makes the rows of one specification, each by its place among those that are chosen.
#[derive(Clone)]
pub(super) struct Maker<'a> {
    source: Source<'a>,
    part: usize,
    /// For each object that a link can lead to, the part and the sheet's row where it first stands.
    firsts: Arc<HashMap<ObjectId, (usize, usize)>>,
    is_for_word: bool,
}

impl<'a> Maker<'a> {
    /// Whether a row may have a heading, a picture or a comment, and so cannot be made by itself.
    fn is_kept(&self, at: usize) -> bool {
        let model = &self.source.draft.model;
        let chosen = &self.source.chosen[self.part];
        let index = chosen.rows[at];
        let is_counted = |object: ObjectId| {
            self.source.comments.on(object).next().is_some() || model[object].values.iter().any(has_picture)
        };
        let row = &chosen.sheet.rows[index];
        let in_table = model.subtree(row.key).take_while(|_| row.is_table).filter_map(|part| model.at(part).object());
        row.is_heading
            || leads(&chosen.sheet, index)
            || row.object.into_iter().chain(in_table.map(|it| it.id())).any(is_counted)
    }

    /// For a row that is not kept.
    pub fn alone(&self, at: usize) -> (ReportRow, Remarks) {
        self.make(at, &mut Margin::new(self.source, self.is_for_word), &mut Images::default())
    }

    /// Of a row that is not kept.
    pub fn label(&self, at: usize) -> Vec<Block> {
        let chosen = &self.source.chosen[self.part];
        let id = shown_id(self.source, chosen, chosen.rows[at]);
        text(&if id.is_empty() { chosen.sheet.number(chosen.rows[at]) } else { id }, aside())
    }

    fn make(&self, at: usize, margin: &mut Margin<'a>, images: &mut Images) -> (ReportRow, Remarks) {
        let source = self.source;
        let model = &source.draft.model;
        let chosen = &source.chosen[self.part];
        let index = chosen.rows[at];
        if !source.comments.threads.is_empty() {
            margin.start_row(chosen.sheet.objects_in(model, &chosen.sheet.rows[index]).into_iter());
        }
        let mut builder = Builder { source, model, margin, images, remarks: Remarks::default(), maker: self };
        let mut entry = builder.entry(chosen, index);
        let main = if source.options.layout == Layout::Document { 1 } else { main_column(chosen) };
        builder.margin.finish_row(main, &mut entry);
        (entry, builder.remarks)
    }
}

/// Where no row is a heading, the short ones that have others below them serve as such.
fn leads(sheet: &Sheet, index: usize) -> bool {
    !sheet.has_headings && sheet.has_children(index) && sheet.rows[index].depth <= CONTENTS_DEPTH
}

fn shown_id(source: Source, chosen: &Chosen, index: usize) -> String {
    match chosen.sheet.rows[index].object {
        Some(object) if chosen.shows(&Column::Id) => source.reading.visible_id(source.draft.model.at(object)),
        _ => String::new(),
    }
}

fn title_and_facts(source: Source) -> (String, Vec<(&'static str, String)>) {
    let model = &source.draft.model;
    let first_row = source.chosen.first().and_then(|part| part.sheet.rows.first());
    let header = &model[model.header(first_row.map_or(0, |row| model[row.key].document))];
    let own_title = header.field(Field::Title).map(str::trim).filter(|title| !title.is_empty());
    let title = match source.chosen {
        [only] if !only.title.starts_with("Untitled") => &only.title,
        _ => own_title.unwrap_or("Specifications"),
    };
    let count = |rows: fn(&Chosen) -> usize| source.chosen.iter().map(rows).sum::<usize>();
    let shown = count(|part| part.rows.len());
    let all = count(|part| part.sheet.rows.len());
    let facts = [
        own_title.filter(|own| *own != title).map(|own| ("Document", own.to_owned())),
        header
            .field(Field::CreationTime)
            .filter(|time| *time != NO_TIME)
            .map(|time| ("Created", view::readable_date(time).into_owned())),
        Some(("Exported", today())),
        (shown < all).then(|| ("Excerpt", format!("{shown} of {all} rows{}", filters(source)))),
    ];
    (title.to_owned(), facts.into_iter().flatten().collect())
}

/// Such as “, by Status: Open”. All specifications of an export have the same filters.
fn filters(source: Source) -> String {
    let mut named = Vec::new();
    for (column, filter) in source.options.selections.iter().take(1).flat_map(|selection| &selection.filters) {
        named.push(filter.describe(column));
    }
    if named.is_empty() { String::new() } else { format!(", by {}", named.join("; ")) }
}

fn part(source: Source, chosen: &Chosen, has_comments: bool) -> Part<'static> {
    let title = (source.chosen.len() > 1).then(|| chosen.title.clone());
    if source.options.layout == Layout::Document {
        return Part { title, columns: Vec::new(), main: 1, entries: Entries::default() };
    }
    let width = |column: &Column, width: f32| if *column == Column::Main { 520.0 } else { width.clamp(80.0, 260.0) };
    let mut columns: Vec<_> =
        chosen.columns.iter().map(|(column, asked)| (column.title(), width(column, *asked))).collect();
    columns.extend(has_comments.then(|| ("Review comments".to_owned(), 300.0)));
    Part { title, columns: shares(columns), main: main_column(chosen), entries: Entries::default() }
}

fn main_column(chosen: &Chosen) -> usize {
    chosen.columns.iter().position(|(column, _)| *column == Column::Main).unwrap_or(0)
}

fn anchor(id: Id) -> String {
    format!("row{}", id.index())
}

struct Builder<'a, 'b> {
    source: Source<'a>,
    model: &'a Model,
    margin: &'b mut Margin<'a>,
    images: &'b mut Images,
    remarks: Remarks,
    maker: &'b Maker<'a>,
}

impl Builder<'_, '_> {
    fn entry(&mut self, chosen: &Chosen, index: usize) -> ReportRow {
        let model = self.model;
        let reading = self.source.reading;
        let row = &chosen.sheet.rows[index];
        let id = shown_id(self.source, chosen, index);
        let (heading, mut body) = if chosen.shows(&Column::Main) && row.in_table.is_none() {
            self.main(chosen, index, &id)
        } else {
            (None, Vec::new())
        };
        let is_first =
            row.object.is_some_and(|object| self.maker.firsts.get(&object) == Some(&(self.maker.part, index)));
        let anchor = match row.object {
            Some(object) if is_first => Some(anchor(object.into())),
            _ if heading.is_some() => Some(anchor(row.key)),
            _ => None,
        };
        if let Some(place) = &row.in_table {
            let start = row.object.map(|id| reading.summary(model.at(id), 40)).unwrap_or_default();
            body = text(format!("In the table above, {place}: {start}").trim_end_matches([':', ' ']), aside());
        }
        if row.is_deleted {
            body.insert(0, paragraph(vec![Inline::Text(DELETED.into(), bold())]));
        }
        let label = if id.is_empty() && heading.is_none() { chosen.sheet.number(index) } else { id };
        let is_in_heading = heading.as_ref().is_some_and(|heading| heading.text.starts_with(&format!("{label} ")));
        let is_document = self.source.options.layout == Layout::Document;
        if let Some(object) = row.object {
            body.extend(if is_document { self.attributes(chosen, object) } else { Vec::new() });
            body.extend(self.links(object));
        }
        let indent = chosen.indent(index) as f32 * INDENT;
        if indent > 0.0 && chosen.sheet.has_headings && !body.is_empty() {
            body = vec![with_margin([0.0, 0.0, 0.0, indent], body)];
        }
        if is_document {
            return ReportRow {
                anchor,
                heading,
                cells: vec![
                    text(
                        if is_in_heading && (!chosen.sheet.has_headings || chosen.sheet.is_numbered_by_id()) {
                            ""
                        } else {
                            &label
                        },
                        aside(),
                    ),
                    body,
                ],
            };
        }
        let cell = |(column, _): &(Column, f32)| match column {
            Column::Id => text(&label, Style { colour: Some(MUTED), ..Style::default() }),
            Column::Main => Vec::new(),
            Column::Own(own) => {
                text(&row.object.map(|id| own.text(model.at(id))).unwrap_or_default(), Style::default())
            }
            Column::Attribute(_) => {
                let definition = row.object.and_then(|object| column.definition(reading, model.at(object)));
                row.object.zip(definition).map(|(object, id)| self.value(object, id)).unwrap_or_default()
            }
        };
        let mut cells: Vec<_> = chosen.columns.iter().map(cell).collect();
        cells[main_column(chosen)].extend(body);
        ReportRow { anchor, heading, cells }
    }

    /// A row's heading, and its text or table.
    fn main(&mut self, chosen: &Chosen, index: usize, id: &str) -> (Option<Heading>, Vec<Block>) {
        let model = self.model;
        let sheet = &chosen.sheet;
        let row = &chosen.sheet.rows[index];
        let Some(object) = row.object else { return (None, text("The file lacks this row’s content.", aside())) };
        let mut main = self.source.reading.main(model.at(object), Nesting::of(sheet.has_children(index)));
        let is_short = |part: &DefinitionId| {
            let text = view::text_of(model.at(object), *part);
            (1..=100).contains(&text.len()) && !text.contains('\n') && !text.trim_end().ends_with(['.', ':', ',', ';'])
        };
        let leads = leads(sheet, index);
        let heading = if row.is_heading {
            main.heading.take()
        } else {
            main.text.take_if(|part| leads && main.heading.is_none() && main.title.is_none() && is_short(part))
        };
        if row.is_table && view::has_table_copy(self.source.reading, model.at(row.key)) {
            main.text = None;
        }
        let mut body = Vec::new();
        if let Some(definition) = heading.filter(|&id| model[object].value(id).is_some_and(holds_more)) {
            body = self.value(object, definition);
        }
        body.extend(self.content(object, main, heading.is_none() && !row.is_table));
        if row.is_table {
            body.push(self.table(row.key));
        }
        let heading = heading.map(|definition| {
            let words = view::shorten(&view::text_of(model.at(object), definition), usize::MAX);
            let words = if row.is_deleted { format!("{words} (deleted)") } else { words };
            let number = if (sheet.has_headings && !sheet.is_numbered_by_id()) || id.is_empty() {
                sheet.shown_number(index, &words)
            } else if view::first_word(&words) == id {
                String::new()
            } else {
                id.into()
            };
            let above = sheet.ancestors(index).filter(|&above| sheet.rows[above].is_heading || !sheet.has_headings);
            let reviewed = self.reviewed_heading(object, definition, &number, row.is_deleted);
            Heading { level: above.count() + 1, text: format!("{number} {words}").trim().to_owned(), reviewed }
        });
        (heading, body)
    }

    /// Empty unless a comment quotes the heading.
    fn reviewed_heading(
        &mut self,
        object: ObjectId,
        definition: DefinitionId,
        number: &str,
        is_deleted: bool,
    ) -> Vec<Inline> {
        let mut inlines = Vec::new();
        if !self.margin.has_marks(object, definition) {
            return inlines;
        }
        let plain = |text: &str| Inline::Text(text.to_owned(), Style::default());
        inlines.extend((!number.is_empty()).then(|| plain(number)));
        richtext::each_paragraph(&mut self.value(object, definition), &mut |paragraph| {
            inlines.extend((!inlines.is_empty()).then(|| plain(" ")));
            inlines.append(&mut paragraph.inlines);
        });
        inlines.extend(is_deleted.then(|| plain(" (deleted)")));
        inlines
    }

    fn content(&mut self, object: ObjectId, main: view::Main, needs_words: bool) -> Vec<Block> {
        let mut blocks = Vec::new();
        for part in main.heading.into_iter().chain(main.title) {
            let mut name = self.value(object, part);
            each_inline(&mut name, &mut |inline| {
                if let Inline::Text(_, style) = inline {
                    style.bold = true;
                }
            });
            blocks.extend(name);
        }
        blocks.extend(main.text.map(|part| self.value(object, part)).unwrap_or_default());
        if main.erased.is_some() {
            blocks.extend(text(view::NO_TEXT, aside()));
        }
        if blocks.is_empty() && needs_words {
            let wording = self.source.reading.wording(self.model.at(object), Nesting::Leaf);
            blocks = text(&wording.heading.unwrap_or_default(), bold());
            blocks.extend(text(&wording.text.unwrap_or_default(), Style::default()));
        }
        blocks
    }

    fn value(&mut self, object: ObjectId, definition: DefinitionId) -> Vec<Block> {
        let Some(value) = self.model.at(object).value_or_default(definition) else { return Vec::new() };
        if value.kind != Kind::Xhtml {
            let mut blocks = text(&view::display_text(self.model, value), Style::default());
            self.margin.mark(object, definition, &mut blocks);
            return blocks;
        }
        let richtext::RichText { mut blocks, mut flaws } = richtext::parse(value.text());
        self.margin.mark(object, definition, &mut blocks);
        if value.simplified {
            flaws.push("another tool has simplified the text".into());
        }
        each_inline(&mut blocks, &mut |inline| match inline {
            Inline::Object(found) => {
                let row = self.source.reading.title(self.model.at(object));
                *inline = self.images.resolve(self.source.draft, self.model[object].document, found, row, &mut flaws);
            }
            Inline::Text(words, style) => {
                // It would lead nowhere from the exported file, so it is written out.
                if let Some(address) = style.link.take_if(|target| !richtext::can_be_followed(target))
                    && !address.starts_with('#')
                    && !words.contains(&*address)
                {
                    words.push_str(&format!(" <{address}>"));
                }
            }
        });
        for flaw in &flaws {
            self.remarks.add(flaw, self.source.reading.title(self.model.at(object)));
        }
        if !flaws.is_empty() {
            blocks.extend(text(
                &format!("⚠ Not exactly as written: {}.", view::shorten(&flaws.join("; "), 300)),
                aside(),
            ));
        }
        blocks
    }

    /// A table whose rows and cells are objects.
    fn table(&mut self, node: Id) -> Block {
        let mut table = view::table_with(self.model.at(node), |object| {
            self.content(object.id(), self.source.reading.main(object, Nesting::Leaf), true)
        });
        table.frame.margin = [4.0, 0.0, 4.0, 0.0];
        Block::Table(table)
    }

    /// Short values share a line; a long or rich one has its own.
    fn attributes(&mut self, chosen: &Chosen, object: ObjectId) -> Vec<Block> {
        let mut line = Vec::new();
        let mut below = Vec::new();
        for (column, _) in chosen.columns.iter().filter(|(column, _)| !matches!(column, Column::Id | Column::Main)) {
            if let Column::Own(own) = column
                && let words = own.text(self.model.at(object))
                && !words.is_empty()
            {
                below.push(with_margin([3.0, 0.0, 0.0, 0.0], named(own.title(), text(&words, Style::default()))));
            }
            let Some(definition) = column.definition(self.source.reading, self.model.at(object)) else { continue };
            let value = self.model.at(object).value_or_default(definition);
            let Some(value) = value.filter(|value| !view::is_blank(value)) else { continue };
            let words = view::display_text(self.model, value);
            if value.kind == Kind::Xhtml
                || words.len() > 60
                || words.contains('\n')
                || self.margin.has_marks(object, definition)
            {
                let blocks = named(&column.title(), self.value(object, definition));
                below.push(with_margin([3.0, 0.0, 0.0, 0.0], blocks));
            } else {
                let name = format!("{}{}: ", if line.is_empty() { "" } else { "  ·  " }, column.title());
                line.extend([
                    Inline::Text(name, aside()),
                    Inline::Text(words.into(), Style { colour: None, ..aside() }),
                ]);
            }
        }
        remark(line).into_iter().chain(below).collect()
    }

    fn links(&self, object: ObjectId) -> Option<Block> {
        let model = self.model;
        let mut line = Vec::new();
        for (own, other, arrow) in [(Role::Source, Role::Target, "→"), (Role::Target, Role::Source, "←")] {
            for relation in model.at(object).relations(own).filter(|&relation| !is_note_link(*relation)) {
                let link_type = relation.spec_type();
                let name = link_type.and_then(|link_type| link_type.long_name()).unwrap_or("link");
                let lead = format!("{}{arrow} ", if line.is_empty() { "" } else { "  ·  " });
                line.extend([
                    Inline::Text(lead, aside()),
                    self.link_end(relation.end(other)),
                    Inline::Text(format!(" ({name})"), aside()),
                ]);
            }
        }
        remark(line)
    }

    /// Of a row that was not chosen only the ID is told, and none of its words.
    fn link_end(&self, end: Option<Object>) -> Inline {
        let Some(end) = end else { return Inline::Text("a row in another file".into(), aside()) };
        if self.maker.firsts.contains_key(&end.id()) {
            let style = Style { link: Some(format!("#{}", anchor(end.into())).into()), colour: None, ..aside() };
            return Inline::Text(self.source.reading.title(end), style);
        }
        let has_ids = self.source.chosen[self.maker.part].shows(&Column::Id);
        let id = if has_ids { self.source.reading.visible_id(end) } else { String::new() };
        Inline::Text(format!("{}, not included", if id.is_empty() { "a row" } else { &id }), aside())
    }
}

/// A value in smaller type after its name, so that nobody takes it for a part of the requirement.
fn named(name: &str, mut blocks: Vec<Block>) -> Vec<Block> {
    each_inline(&mut blocks, &mut |inline| {
        if let Inline::Text(_, style) = inline {
            style.scale *= aside().scale;
        }
    });
    richtext::put_before(&mut blocks, Inline::Text(format!("{name}: "), aside()));
    blocks
}

fn remark(line: Vec<Inline>) -> Option<Block> {
    (!line.is_empty()).then(|| with_margin([3.0, 0.0, 0.0, 0.0], vec![paragraph(line)]))
}
