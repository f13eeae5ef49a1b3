//! A specification's tree, flattened into numbered rows.

use hashbrown::HashMap;

use super::tables::is_table;
use super::{Conventions, Nesting, table_rows};
use crate::access::{Place, RowPlace};
use crate::model::{Id, Model, Node, NodeId, Object, ObjectId, Section};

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

    pub fn title(self, model: &Model, conventions: &Conventions) -> String {
        match self {
            Self::Specification(id) => conventions.title(model.at(id)),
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
    /// The nodes below it are the rows and cells of a table, and have no rows of their own.
    pub is_table: bool,
    /// Its place among the numbered rows of its chapter, from 1; 0 if it has no number.
    ordinal: usize,
}

impl Row {
    /// The nodes of its table's cells, if it is a table.
    pub fn cells<'a>(&self, model: &'a Model) -> impl Iterator<Item = Id> + use<'a> {
        let rows = if self.is_table { usize::MAX } else { 0 };
        table_rows(model.at(self.key)).take(rows).flatten().copied()
    }

    pub fn place(&self) -> Option<RowPlace> {
        self.object.map(|owner| Place { owner, node: self.node })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Sheet {
    pub scope: Scope,
    pub rows: Vec<Row>,
    pub has_headings: bool,
    /// It has no headings, and its IDs are the sender's own numbers, such as “3.5.1”. Ours would contradict them.
    is_numbered_by_id: bool,
    by_key: HashMap<Id, usize>,
}

impl Sheet {
    pub fn new(model: &Model, conventions: &Conventions, scope: Scope) -> Self {
        let mut rows: Vec<Row> = Vec::new();
        let mut stack: Vec<(Id, Option<usize>)> = match scope {
            Scope::Specification(id) => model[id].children.iter().map(|&node| (node, None)).collect(),
            Scope::Unplaced => Scope::unplaced(model).map(|object| (object.into(), None)).collect(),
        };
        stack.reverse();
        while let Some((key, parent)) = stack.pop() {
            let object = model.at(key).content().as_object();
            let node = model.at(key).as_node().map(Node::id);
            let is_table = is_table(model.at(key));
            let children = if is_table { &[][..] } else { &model[key].children };
            let is_heading =
                object.is_some_and(|object| conventions.heading(object, Nesting::of(!children.is_empty())).is_some());
            let depth = parent.map_or(0, |parent| rows[parent].depth + 1);
            let index = rows.len();
            rows.push(Row {
                key,
                node,
                object: object.map(Object::id),
                depth,
                parent,
                end: index + 1,
                is_heading,
                is_table,
                ordinal: 0,
            });
            stack.extend(children.iter().rev().map(|&child| (child, Some(index))));
        }
        for index in (0..rows.len()).rev() {
            if let Some(parent) = rows[index].parent {
                rows[parent].end = rows[parent].end.max(rows[index].end);
            }
        }
        let by_key = rows.iter().zip(0..).map(|(row, index)| (row.key, index)).collect();
        let has_headings = rows.iter().any(|row| row.is_heading);
        let id = |row: &Row| row.object.map(|object| conventions.visible_id(model.at(object))).unwrap_or_default();
        let continues = |row: &Row| row.parent.is_some_and(|parent| id(row).starts_with(&(id(&rows[parent]) + ".")));
        let is_numbered_by_id = !has_headings && rows.iter().take(100).any(continues);
        let mut sheet = Self { scope, has_headings, is_numbered_by_id, rows, by_key };
        sheet.count();
        sheet
    }

    /// Only headings are numbered, as in the sender's tool. Where there are none, every row is.
    fn count(&mut self) {
        let mut counts = vec![0; self.rows.len() + 1];
        for index in 0..self.rows.len() {
            if self.scope != Scope::Unplaced && (self.rows[index].is_heading || !self.has_headings) {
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

    /// The rows above one, nearest first.
    pub fn ancestors(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.rows[index].parent, |&row| self.rows[row].parent)
    }

    pub fn has_children(&self, index: usize) -> bool {
        self.rows[index].end > index + 1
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
    pub fn chapter(&self, model: &Model, conventions: &Conventions, index: usize) -> Option<String> {
        let heading = std::iter::once(index).chain(self.ancestors(index)).find(|&row| self.rows[row].is_heading)?;
        Some(self.label(model, conventions, heading))
    }

    /// A row's number and the start of its text.
    pub fn label(&self, model: &Model, conventions: &Conventions, index: usize) -> String {
        let summary =
            self.rows[index].object.map(|object| conventions.summary(model.at(object), 80)).unwrap_or_default();
        let number = match self.rows[index].object {
            Some(object) if self.is_numbered_by_id => conventions.visible_id(model.at(object)),
            _ => self.number(index),
        };
        if first_word(&summary) == number { summary } else { format!("{number} {summary}").trim().to_owned() }
    }

    /// The number, unless the row's own `text` starts with it, or its ID takes its place.
    pub fn shown_number(&self, index: usize, text: &str) -> String {
        let number = self.number(index);
        if first_word(text) == number || self.is_numbered_by_id { String::new() } else { number }
    }
}

fn first_word(text: &str) -> &str {
    text.split_whitespace().next().unwrap_or_default().trim_end_matches('.')
}

#[test]
fn ids_that_number_the_rows_take_the_place_of_our_numbers() {
    use crate::testing::{EVERY_CONCEPT, draft, id};

    let text = EVERY_CONCEPT.replace("THE-VALUE=\"2\"", "THE-VALUE=\"1.5\"").replace("ReqIF.ChapterName", "Words");
    for text in [text.replace("The brake ", "SYS-1.5 The brake "), text] {
        let model = draft(text).model;
        let conventions = Conventions::new(&model);
        let sheet = Sheet::new(&model, &conventions, Scope::Specification(id(&model, "system")));
        assert_eq!(sheet.label(&model, &conventions, 1), "SYS-1.5 The brake shall hold.");
        assert_eq!(sheet.shown_number(1, ""), "");
    }
}
