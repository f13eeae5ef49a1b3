//! A specification's tree, flattened into numbered rows.

use hashbrown::HashMap;

use super::tables::{has_telling_parts, is_table};
use super::{Nesting, Part, Reading, is_bookkeeping, table_rows, text_of};
use crate::access::{Place, RowPlace};
use crate::model::{Id, Identifiable, Model, Node, NodeId, Object, ObjectId, Section};

/// Which rows a sheet has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    Specification(Id),
    /// The objects that no node shows.
    Unplaced,
}

impl Scope {
    /// Those that the model has rows for, specifications first.
    pub fn all(model: &Model) -> Vec<Self> {
        let unplaced = Self::unplaced(model).next().map(|_| Self::Unplaced);
        model.all(Section::Specifications).map(Self::Specification).chain(unplaced).collect()
    }

    pub fn unplaced(model: &Model) -> impl Iterator<Item = Object<'_>> {
        model.objects().filter(|object| object.placements().next().is_none())
    }

    /// Where a node, or else an unplaced object, is shown.
    pub fn of(model: &Model, key: Id) -> Self {
        model.specification_of(key).map_or(Self::Unplaced, Self::Specification)
    }

    pub fn specification(self) -> Option<Id> {
        if let Self::Specification(id) = self { Some(id) } else { None }
    }

    pub fn title(self, model: &Model, reading: &Reading) -> String {
        match self {
            Self::Specification(id) => reading.title(model.at(id)),
            Self::Unplaced => "Rows in no specification".into(),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// The node, or an unplaced object itself.
    pub key: Id,
    /// `None` for an unplaced object.
    pub node: Option<NodeId>,
    /// `None` where a node's object is gone.
    pub object: Option<ObjectId>,
    pub depth: usize,
    pub parent: Option<usize>,
    /// The row after the last one below this.
    pub end: usize,
    pub is_heading: bool,
    pub is_deleted: bool,
    /// The nodes below it are the rows and cells of a table, and have no rows of their own.
    pub is_table: bool,
    /// Where it stands in its table, if it is a part of one that has a row too: “row 2, cell 1”.
    pub in_table: Option<Box<str>>,
    /// Its place among the numbered rows of its chapter, from 1; 0 if it has no number.
    ordinal: usize,
}

impl Row {
    /// The one that follows `earlier`.
    fn new(reading: &Reading, key: Identifiable, parent: Option<usize>, earlier: &[Row]) -> Self {
        let object = key.content().as_object();
        Self {
            key: key.id(),
            node: key.as_node().map(Node::id),
            object: object.map(Object::id),
            depth: parent.map_or(0, |parent| earlier[parent].depth + 1),
            parent,
            end: earlier.len() + 1,
            is_heading: false,
            is_deleted: object.is_some_and(|object| reading.is_deleted(object)),
            is_table: false,
            in_table: None,
            ordinal: 0,
        }
    }

    /// The nodes of its table's cells, if it is a table.
    pub fn cells<'a>(&self, model: &'a Model) -> impl Iterator<Item = Id> + use<'a> {
        let rows = if self.is_table { usize::MAX } else { 0 };
        table_rows(model.at(self.key)).take(rows).flatten().copied()
    }

    pub fn place(&self) -> Option<RowPlace> {
        self.object.map(|owner| Place { owner, node: self.node })
    }
}

/// Which parts of a table have rows of their own below it, for the values that its grid cannot show.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum TableParts {
    /// Its cells, if some part has such a value.
    #[default]
    WhereTelling,
    All,
}

/// Who numbers the rows. Numbers of ours beside the author's would contradict them.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Numbering {
    Ours,
    /// The IDs are clause numbers, such as “3.5.1”.
    ByIds,
    /// The headings start with their numbers.
    InHeadings,
    /// An attribute has the clause numbers, and the user has chosen another as the ID.
    InAnAttribute,
}

#[derive(Debug, Clone)]
pub(crate) struct Sheet {
    pub scope: Scope,
    pub rows: Vec<Row>,
    pub has_headings: bool,
    /// The rows that are chapters, in their order.
    pub chapters: Vec<usize>,
    numbering: Numbering,
    by_key: HashMap<Id, usize>,
}

impl Sheet {
    pub fn new(model: &Model, reading: &Reading, scope: Scope) -> Self {
        Self::with_parts(model, reading, scope, TableParts::WhereTelling)
    }

    pub fn with_parts(model: &Model, reading: &Reading, scope: Scope, parts: TableParts) -> Self {
        let mut rows: Vec<Row> = Vec::new();
        let mut stack: Vec<(Id, Option<usize>)> = match scope {
            Scope::Specification(id) => model[id].children.iter().map(|&node| (node, None)).collect(),
            Scope::Unplaced => Scope::unplaced(model).map(|object| (object.into(), None)).collect(),
        };
        stack.reverse();
        while let Some((key, parent)) = stack.pop() {
            let key = model.at(key);
            let index = rows.len();
            let mut row = Row::new(reading, key, parent, &rows);
            row.is_table = is_table(reading, key);
            let nesting = Nesting::of(!row.is_table && !key.children.is_empty());
            row.is_heading = row.object.is_some_and(|object| reading.is_heading(model.at(object), nesting));
            rows.push(row);
            if !rows[index].is_table {
                stack.extend(key.children.iter().rev().map(|&child| (child, Some(index))));
            } else if parts == TableParts::All || has_telling_parts(reading, key) {
                add_table_parts(reading, key, parts, &mut rows);
            }
        }
        for index in (0..rows.len()).rev() {
            if let Some(parent) = rows[index].parent {
                rows[parent].end = rows[parent].end.max(rows[index].end);
            }
        }
        let by_key = rows.iter().zip(0..).map(|(row, index)| (row.key, index)).collect();
        let has_headings = rows.iter().any(|row| row.is_heading);
        let numbering = numbering(model, reading, &rows);
        let mut sheet = Self { scope, has_headings, chapters: Vec::new(), numbering, rows, by_key };
        sheet.chapters = (0..sheet.rows.len()).filter(|&index| sheet.is_chapter(index)).collect();
        if sheet.numbering == Numbering::Ours {
            sheet.count();
        }
        sheet
    }

    /// Only headings are numbered, as in the sender's tool. Where there are none, every row is.
    fn count(&mut self) {
        let mut counts = vec![0; self.rows.len() + 1];
        for index in 0..self.rows.len() {
            let row = &self.rows[index];
            if self.scope != Scope::Unplaced && (row.is_heading || !self.has_headings) && row.in_table.is_none() {
                let chapter =
                    self.ancestors(index).find(|&above| self.rows[above].ordinal > 0).unwrap_or(self.rows.len());
                counts[chapter] += 1;
                self.rows[index].ordinal = counts[chapter];
            }
        }
    }

    /// Such as “3.1”; empty for a row that has none.
    pub fn number(&self, index: usize) -> String {
        let chain = std::iter::once(index).chain(self.ancestors(index)).take(if self.rows[index].ordinal == 0 {
            0
        } else {
            usize::MAX
        });
        let ordinals: Vec<_> = chain.map(|row| self.rows[row].ordinal).filter(|&ordinal| ordinal > 0).collect();
        ordinals.iter().rev().map(usize::to_string).collect::<Vec<_>>().join(".")
    }

    pub fn is_numbered_by_id(&self) -> bool {
        self.numbering == Numbering::ByIds
    }

    /// The rows above one, nearest first.
    pub fn ancestors(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.rows[index].parent, |&row| self.rows[row].parent)
    }

    /// The row's own, and those of the parts of its table that have no row for themselves.
    pub fn objects_in(&self, model: &Model, row: &Row) -> Vec<ObjectId> {
        let mut objects = Vec::from_iter(row.object);
        if row.is_table {
            let parts = model.subtree(row.key).skip(1).filter(|&part| self.row_of(part).is_none());
            objects.extend(parts.filter_map(|part| model.at(part).object()).map(Object::id));
        }
        objects
    }

    pub fn has_children(&self, index: usize) -> bool {
        self.rows[index].end > index + 1
    }

    /// Without headings, every row that has others below it is a chapter.
    pub fn is_chapter(&self, index: usize) -> bool {
        if self.has_headings { self.rows[index].is_heading } else { self.has_children(index) }
    }

    /// The row that has this key.
    pub fn row_of(&self, key: Id) -> Option<usize> {
        self.by_key.get(&key).copied()
    }

    /// The row of a node or an unplaced object. For a part of a table, that of the table.
    pub fn find(&self, model: &Model, key: Id) -> Option<usize> {
        model.get(key)?;
        model.ancestry(key).find_map(|id| self.row_of(id))
    }

    /// Number and heading of the chapter that a row starts or lies in.
    pub fn chapter(&self, model: &Model, reading: &Reading, index: usize) -> Option<String> {
        let heading = std::iter::once(index).chain(self.ancestors(index)).find(|&row| self.rows[row].is_heading)?;
        Some(self.label(model, reading, heading))
    }

    /// A row's number and the start of its text.
    pub fn label(&self, model: &Model, reading: &Reading, index: usize) -> String {
        let summary = self.rows[index].object.map(|object| reading.summary(model.at(object), 80)).unwrap_or_default();
        let number = match self.rows[index].object {
            Some(object) if self.is_numbered_by_id() => reading.visible_id(model.at(object)),
            _ => self.number(index),
        };
        if first_word(&summary) == number { summary } else { format!("{number} {summary}").trim().to_owned() }
    }

    /// The number, unless the row's own `text` starts with it.
    pub fn shown_number(&self, index: usize, text: &str) -> String {
        let number = self.number(index);
        if first_word(text) == number { String::new() } else { number }
    }
}

/// Gives the parts of the table in the last of `rows` rows of their own.
fn add_table_parts(reading: &Reading, table: Identifiable, parts: TableParts, rows: &mut Vec<Row>) {
    let parent = Some(rows.len() - 1);
    let mut add = |node: Node, name: String| {
        let has_values = |object: Object| {
            object
                .valued_definitions()
                .any(|it| !reading.is_id(it) && !is_bookkeeping(it.name()) && !text_of(object, it).trim().is_empty())
        };
        if parts == TableParts::All || node.object().is_some_and(has_values) {
            rows.push(Row { in_table: Some(name.into()), ..Row::new(reading, *node, parent, rows) });
        }
    };
    for (row, row_number) in table.nodes().zip(1..) {
        add(row, format!("row {row_number}"));
        for (cell, cell_number) in row.nodes().zip(1..) {
            add(cell, format!("row {row_number}, cell {cell_number}"));
        }
    }
}

fn numbering(model: &Model, reading: &Reading, rows: &[Row]) -> Numbering {
    const LOOKED_AT: usize = 100;
    let id = |row: &Row| row.object.map(|object| reading.visible_id(model.at(object))).unwrap_or_default();
    let continues = |row: &Row| {
        row.parent
            .map(|parent| id(&rows[parent]))
            .is_some_and(|above| !above.is_empty() && id(row).starts_with(&(above + ".")))
    };
    if rows.iter().take(LOOKED_AT).any(continues) {
        return Numbering::ByIds;
    }
    // The Object Number of DOORS is the same as ours.
    let has_clause_numbers = |row: &Row| {
        let Some((object, above)) = row.object.zip(row.parent.and_then(|parent| rows[parent].object)) else {
            return false;
        };
        model.at(object).valued_definitions().filter(|it| !it.name().eq_ignore_ascii_case("Object Number")).any(|it| {
            let start = text_of(model.at(above), it);
            !start.is_empty() && text_of(model.at(object), it).starts_with(&format!("{start}."))
        })
    };
    if reading.corrections().attributes.contains_key(&Part::Id) && rows.iter().take(LOOKED_AT).any(has_clause_numbers) {
        return Numbering::InAnAttribute;
    }
    let mut headings = 0;
    let mut numbered = 0;
    for object in rows.iter().filter(|row| row.is_heading).take(LOOKED_AT).filter_map(|row| row.object) {
        let text = reading.summary(model.at(object), 40);
        let number = first_word(&text);
        headings += 1;
        numbered += usize::from(
            text.contains(' ')
                && number.split('.').all(|part| (1..=2).contains(&part.len()) && part.parse::<u8>().is_ok()),
        );
    }
    if numbered * 2 > headings { Numbering::InHeadings } else { Numbering::Ours }
}

/// Without a full stop, so that it can be compared with a chapter's number.
pub(crate) fn first_word(text: &str) -> &str {
    text.split_whitespace().next().unwrap_or_default().trim_end_matches('.')
}

#[test]
fn ids_that_number_the_rows_take_the_place_of_our_numbers() {
    use crate::testing::{EVERY_CONCEPT, draft, id};

    let text = EVERY_CONCEPT.replace("THE-VALUE=\"2\"", "THE-VALUE=\"1.5\"").replace("ReqIF.ChapterName", "Words");
    for text in [text.replace("The brake ", "SYS-1.5 The brake "), text] {
        let model = draft(text).model;
        let reading = Reading::new(&model);
        let sheet = Sheet::new(&model, &reading, Scope::Specification(id(&model, "system")));
        assert_eq!(sheet.label(&model, &reading, 1), "SYS-1.5 The brake shall hold.");
        assert_eq!(sheet.shown_number(1, ""), "");

        let mut corrections = super::Corrections::default();
        corrections.set(Part::Id, Some("Note".into()));
        let corrected = Sheet::new(&model, &Reading::corrected(&model, corrections), sheet.scope);
        assert_eq!(corrected.number(0), "");
    }
}
