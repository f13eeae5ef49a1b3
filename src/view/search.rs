//! Search across all attributes of all specifications.

use regex::{Regex, RegexBuilder};

use super::{Nesting, Reading, Scope, letters_of};
use crate::base::Progress;
use crate::model::{DefinitionId, Id, Model, Object, ObjectId, Section};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Query {
    pub text: String,
    pub match_case: bool,
    pub whole_word: bool,
    pub regex: bool,
}

/// A cell with at least one match.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Hit {
    /// The node, or an unplaced object itself.
    pub key: Id,
    pub object: ObjectId,
    /// `None` for a match in the name or description of an object.
    pub definition: Option<DefinitionId>,
}

impl Query {
    /// The error is a sentence for the user.
    pub fn pattern(&self) -> Result<Regex, String> {
        let core = if self.regex { self.text.clone() } else { regex::escape(&self.text).replace(' ', "[ \u{a0}]") };
        // The micro sign and the Greek letter look alike, and so do the two omegas.
        let core = if self.regex {
            core
        } else {
            core.replace(['µ', 'μ'], "[µμ]").replace(['Ω', '\u{2126}'], "[Ω\u{2126}]")
        };
        let pattern = if self.whole_word { format!(r"\b{{start-half}}(?:{core})\b{{end-half}}") } else { core };
        RegexBuilder::new(&pattern).case_insensitive(!self.match_case).multi_line(true).build().map_err(|error| {
            let text = error.to_string();
            format!(
                "Not a valid regular expression: {}.",
                text.lines().last().unwrap_or_default().trim_start_matches("error: ")
            )
        })
    }
}

/// Reports hits in reading order, until done or cancelled.
pub(crate) fn search(
    model: &Model,
    reading: &Reading,
    pattern: &Regex,
    progress: &Progress,
    mut found: impl FnMut(Hit),
) {
    let nodes = model.all(Section::Specifications).flat_map(|id| model.subtree(id));
    let placed = nodes.filter_map(|node| Some((node, model.at(node).object()?)));
    let mut take = |hits: Vec<Hit>| {
        for hit in hits {
            found(hit);
        }
        !progress.is_cancelled()
    };
    let work = |rows: &[(Id, Object)]| hits(reading, pattern, rows);
    // Listing all rows takes a moment, which the first hits need not wait for.
    let mut placed = placed.fuse();
    if take(work(&placed.by_ref().take(200).collect::<Vec<_>>())) {
        let rest: Vec<_> = placed.chain(Scope::unplaced(model).map(|object| (object.into(), object))).collect();
        crate::base::in_runs(&rest, work, take);
    }
}

fn hits(reading: &Reading, pattern: &Regex, rows: &[(Id, Object)]) -> Vec<Hit> {
    // A copy has scratch space of its own, which threads would otherwise take turns at.
    let pattern = pattern.clone();
    let mut hits = Vec::new();
    let matches = |text: &str| pattern.find_iter(text).any(|found| !found.is_empty());
    for &(key, object) in rows {
        let model = object.model();
        let id = reading.id_definition(object);
        let carried = object.values().iter().filter_map(|value| Some((value.definition_id()?, value)));
        let defaults = object.definitions().filter_map(|it| Some((it.id(), it.default_value()?)));
        let mut cells = Vec::new();
        for (definition, value) in carried.chain(defaults.filter(|&(definition, _)| object.value(definition).is_none()))
        {
            let text =
                if Some(definition) == id { reading.visible_id(object).into() } else { letters_of(model, value) };
            if matches(&text) {
                cells.push(definition);
            }
        }
        if cells.len() > 1 {
            // A name or a plain copy that only repeats the text is not shown, and so is no second hit.
            let main = reading.main(object, Nesting::Leaf);
            let is_main = |definition| reading.is_main(model.at::<DefinitionId>(definition));
            cells.retain(|&cell| !is_main(cell) || main.parts().any(|part| part == cell));
            if cells.iter().any(|&cell| is_main(cell)) {
                cells.retain(|&cell| !reading.is_second_copy(model.at(cell)));
            }
            cells.sort_by_key(|&cell| (Some(cell) != id, !is_main(cell), cell));
        }
        if cells.is_empty()
            && [object.long_name(), object.field(crate::model::Field::Description)].into_iter().flatten().any(matches)
        {
            hits.push(Hit { key, object: object.id(), definition: None });
        }
        hits.extend(cells.into_iter().map(|definition| Hit { key, object: object.id(), definition: Some(definition) }));
    }
    hits
}
