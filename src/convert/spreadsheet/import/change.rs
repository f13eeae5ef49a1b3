//! The value that a changed cell sets.

use super::difference::{Comparer, Difference, holds};
use crate::access::{self, Request, RowPlace};
use crate::convert::images::holds_more;
use crate::convert::spreadsheet::cell::{self, CUT, Field};
use crate::convert::spreadsheet::habits::Habits;
use crate::convert::spreadsheet::read::{Form, SheetCell};
use crate::convert::spreadsheet::reword::reworded;
use crate::edit::{Edited, Rejected, content_from_text, split_zone};
use crate::model::{Content, DefinitionId, Kind, Value};
use crate::richtext::{Run, Style};
use crate::view;

pub(super) const SAVE_AS_UTF8: &str = "Save the sheet as “CSV UTF-8” or as a workbook.";

pub(super) struct Changer<'a> {
    pub comparer: Comparer<'a>,
    pub owner: bool,
    pub habits: Habits,
}

pub(super) struct Change {
    pub definition: DefinitionId,
    pub content: Option<Content>,
    /// What it costs, in sentences.
    pub warnings: Vec<String>,
}

fn invalid<T>(reason: impl Into<String>) -> Edited<T> {
    Err(Rejected::Invalid(reason.into()))
}

impl Changer<'_> {
    pub fn change(&self, place: RowPlace, field: &Field, difference: &Difference) -> Edited<Change> {
        let Comparer { model, reading, .. } = self.comparer;
        let Difference { now, entry, .. } = difference;
        let definition = self.admit(place, field, difference)?;
        let mut text = self.habits.read(now.kind, entry)?;
        // Excel shows the zone beside the date, and gives back the date alone.
        if split_zone(&text).1.is_none() && cell::date(&text).is_some() && !text.contains('T') {
            text += now.zone();
        }

        let mut warnings = Vec::new();
        let content = if now.kind == Kind::Xhtml {
            let old = model[place.owner]
                .value(definition)
                .filter(|value| value.kind == Kind::Xhtml && !view::is_blank(value));
            markup(old, difference, &text, &mut warnings)?.map(|markup| Content::Text(markup.into()))
        } else {
            None
        };
        if let (Kind::Integer | Kind::Real, Form::Number(value)) = (now.kind, entry.form)
            && cell::canonical(now.kind, &text) != cell::canonical(now.kind, &value.to_string())
        {
            warnings.push(format!("The cell holds {value}, and is taken as it is shown."));
        }
        if entry.has_link() && !matches!(now.kind, Kind::String | Kind::Xhtml) {
            warnings.push("The cell’s link is left out.".into());
        }
        if reading.has_second_copy(*model.at(place.owner), definition) {
            warnings.push(view::SECOND_COPY.into());
        }
        let content = if content.is_some() { content } else { content_from_text(model.at(definition), &text)? };
        Ok(Change { definition, content, warnings })
    }

    /// The attribute, if this cell may change it at all.
    fn admit(&self, place: RowPlace, field: &Field, difference: &Difference) -> Edited<DefinitionId> {
        let Difference { now, entry, .. } = difference;
        let definition = match (field, now.definition) {
            (Field::Own(own), _) => return invalid(format!("{} cannot be changed through a sheet.", own.title())),
            (Field::Heading | Field::Name, None) => {
                return invalid("This row has all of its text in the column Requirement.");
            }
            (_, None) => return invalid(format!("This row has no attribute {}.", field.title())),
            (_, Some(definition)) => definition,
        };
        // That a cell is locked matters more than what would not have fitted in it.
        if !self.owner {
            access::check(self.comparer.model, Request::Value(place.into(), definition)).map_err(Rejected::Access)?;
        }
        if now.is_cut || entry.text.contains(CUT.trim()) {
            return invalid("The text was cut to fit into a cell, so it can be changed only in the document.");
        }
        if let Some(encoding) = self.comparer.legacy
            && let Some(lost) = now.text.chars().find(|&c| !holds(encoding, c))
            && matches!(now.kind, Kind::String | Kind::Xhtml)
            && !entry.text.is_empty()
        {
            return invalid(format!("The text has “{lost}”, which the file’s encoding may have lost. {SAVE_AS_UTF8}"));
        }
        Ok(definition)
    }
}

/// The rich text for a cell that reads as `text`. `None` if plain text says it all.
fn markup(
    old: Option<&Value>,
    difference: &Difference,
    text: &str,
    warnings: &mut Vec<String>,
) -> Edited<Option<String>> {
    let Difference { now, entry, .. } = difference;
    let Some(old) = old else { return Ok(entry.markup()) };
    let in_place = reworded(old.text(), &now.text, text);
    let keeps_emphasis = |markup: &String| is_emphasis_of(entry, &cell::Content::rich(markup).runs);
    let has_own_formatting = entry.has_signs() || entry.has_link() || !in_place.as_ref().is_none_or(keeps_emphasis);
    // A cell's own formatting can stand in for the text's only where that has nothing that a cell cannot hold.
    if let Some(markup) = in_place.filter(|_| !has_own_formatting || !fits_a_cell(old)) {
        if has_own_formatting {
            warnings.push(
                "The words are taken, with strikes, powers and links spelled out. Bold and italic are not.".into(),
            );
        }
        return Ok(Some(markup));
    } else if holds_more(old) {
        return invalid("This change would lose a picture, an attachment or a table. Make it in the document.");
    }
    let had_formatting = now.runs.iter().any(|(_, style)| *style != Style::default());
    if !text.is_empty() && entry.runs.is_empty() && had_formatting {
        warnings.push("The text loses its formatting.".into());
    } else if !text.is_empty() && !fits_a_cell(old) {
        warnings.push("The text keeps only the formatting that the cell has.".into());
    }
    Ok(entry.markup())
}

fn fits_a_cell(value: &Value) -> bool {
    let is_simple = |name: &str| matches!(name, "div" | "p" | "br" | "b" | "strong" | "i" | "em");
    crate::xml::start_tags(value.text()).all(|tag| is_simple(tag.local()) && tag.attribute("style").is_none())
}

/// Whether each letter that is bold or italic in a cell is so in `runs` too. A cell that is bold throughout has that
/// from its row.
fn is_emphasis_of(entry: &SheetCell, runs: &[Run]) -> bool {
    let letters = |runs: &[Run]| {
        let mut letters = Vec::new();
        for (text, style) in runs {
            letters.extend(text.chars().filter(|c| !c.is_whitespace()).map(|_| [style.bold, style.italic]));
        }
        letters
    };
    let has_bold_words = !entry.is_bold();
    let mut pairs = letters(&entry.runs).into_iter().zip(letters(runs));
    pairs.all(|([bold, italic], kept)| (!bold || !has_bold_words || kept[0]) && (!italic || kept[1]))
}
