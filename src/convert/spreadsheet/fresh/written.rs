//! The rows of a new document, written out one by one. As edits they would take several times the memory.

use std::ops::Range;

use crate::conversion::Output;
use crate::edit::{self, Edited, Rejected, structure, template};
use crate::format::{self, Draft};
use crate::model::{Element, Field, Id, Model};
use crate::xml;

/// In a larger document each row is one line, which makes the file a third smaller.
const MOST_INDENTED_ROWS: usize = 20_000;
const MARGIN: &str = "\n        ";
/// How deep the top rows lie in the XML.
const NODE_LEVEL: usize = 6;

pub(super) struct Written {
    /// The one row of the document so far. Each of the sheet's is made in it, and they all take its place.
    pub model_row: structure::Added,
    objects: String,
    nodes: Output,
    is_indented: bool,
    time: String,
    /// The last row and those above it, outermost first, and whether each has rows below it yet.
    open: Vec<(usize, bool)>,
    count: usize,
}

impl Written {
    pub fn new(model_row: structure::Added, rows: usize) -> Self {
        Self {
            model_row,
            objects: String::new(),
            nodes: Output::at_level(NODE_LEVEL),
            is_indented: rows <= MOST_INDENTED_ROWS,
            time: edit::stamp(),
            open: Vec::new(),
            count: 0,
        }
    }

    /// Adds a row with the values that the model row has now, and returns its level from 1. `parent` counts the rows.
    pub fn add(&mut self, model: &Model, parent: Option<usize>) -> Edited<usize> {
        let identifier = edit::new_identifier();
        let mut object = Element { identifier: identifier.clone().into(), ..model[self.model_row.object].clone() };
        object.set_field(Field::LastChange, Some(&self.time));
        let text = format::written_alone(model, &object, if self.is_indented { MARGIN } else { "" })
            .map_err(|error| Rejected::Invalid(error.message))?;
        self.objects.extend([if self.is_indented { "" } else { "\n" }, &text]);

        self.close_below(parent);
        if let Some((_, has_children @ false)) = self.open.last_mut() {
            *has_children = true;
            self.nodes.open("CHILDREN", &[]);
        }
        self.nodes.open("SPEC-HIERARCHY", &[("IDENTIFIER", &edit::new_identifier()), ("LAST-CHANGE", &self.time)]);
        self.nodes.reference("OBJECT", "SPEC-OBJECT", &identifier);
        self.open.push((self.count, false));
        self.count += 1;
        Ok(self.open.len())
    }

    fn close_below(&mut self, parent: Option<usize>) {
        while let Some((_, has_children)) = self.open.pop_if(|(row, _)| Some(*row) != parent) {
            if has_children {
                self.nodes.close();
            }
            self.nodes.close();
        }
    }

    /// `frame` is the document with the types, and with the model row as its only one.
    pub fn into_draft(mut self, frame: Draft) -> Edited<Draft> {
        self.close_below(None);
        let saved = frame.saved_text(0).map_err(|error| Rejected::Invalid(error.to_string()))?;
        let around: String = saved.within(0..saved.len()).collect();
        let place = |id: Option<Id>| -> Range<usize> {
            let span = id.and_then(|id| frame.model[id].span);
            xml::with_leading_space(&around, span.map_or(0..0, |span| span.range()))
        };
        let object = frame.model.objects().next().map(Id::from);
        let node = place(object.and_then(|object| frame.model.placements(object).next()));
        let object = place(object);
        let mut text = self.objects;
        text.insert_str(0, &around[..object.start]);
        text.extend([&around[object.end..node.start], &self.nodes.finish_members(), &around[node.end..]]);
        Ok(Draft { added: frame.added.clone(), ..template::open(text.into_bytes())? })
    }
}
