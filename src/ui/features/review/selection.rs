//! Which words the user has selected, in which value of which row.

use std::ops::Range;

use crate::exchange::comments::{self, Spot};
use crate::model::{DefinitionId, Object, ObjectId};
use crate::richtext::{Destination, Flat, Shown};
use crate::ui::document::tab::{Tab, Words};
use crate::view::{Column, Nesting};

pub(super) struct Selected {
    /// The row at the cursor, or the table's cell that the words are in.
    pub object: ObjectId,
    pub spot: Option<Spot>,
    /// Words that stand in no one value, such as a row's own name.
    pub loose: String,
}

/// The letters that are selected in an open editor. They can be quoted once its text is in the document.
pub(super) fn in_editor(tab: &Tab) -> Option<(ObjectId, DefinitionId, Range<usize>)> {
    let editing = tab.editing.as_ref()?;
    let object = tab.model().at(editing.place.owner).as_object()?.id();
    Some((object, editing.definition, editing.buffer()?.selected_letters()))
}

pub(super) fn at_cursor(tab: &Tab) -> Option<Selected> {
    let row = tab.model().at(tab.place()?.owner);
    let nothing = Selected { object: row.id(), spot: None, loose: String::new() };
    let Some(words) = &tab.view.cursor.words else { return Some(nothing) };
    let range = words.range();
    let letters = words.layout.letters_before(range.start)..words.layout.letters_before(range.end);
    if !words.cells.is_empty() {
        return in_table(tab, words, letters).or(Some(nothing));
    }
    if let Some(definition) = tab.view.cursor.part {
        return Some(Selected { spot: Spot::of_letters(row, definition, &letters), ..nothing });
    }
    // The line of attributes in the page view, or what a row says outside its values.
    let quote = Flat::of(&words.layout.words(&range), Destination::Anywhere).text();
    let columns = tab.view.arrangement.columns.iter().filter_map(|(column, _)| column.definition(tab.reading(), row));
    let beside = columns.filter(|&definition| !tab.reading().is_main(tab.model().at(definition)));
    let mut spots: Vec<Spot> =
        beside.flat_map(|it| comments::search(tab.reading(), row, Some(it), quote.trim())).collect();
    // The words of an internal column must not reach a partner in a quote.
    let has_internal = crate::edit::internal::cells(row).any(|(column, _)| words.layout.text().contains(column));
    spots.retain(|spot| !tab.model()[spot.definition].is_internal());
    let loose = if spots.len() == 1 || has_internal { String::new() } else { quote };
    Some(Selected { spot: Spot::only(&spots), loose, ..nothing })
}

/// A selection that runs on into other cells ends with the value that it starts in.
fn in_table(tab: &Tab, words: &Words, letters: Range<usize>) -> Option<Selected> {
    let cell = words.layout.cell_at(words.range().start)?;
    let object: Object = tab.model().at(tab.place_of(*words.cells.get(cell)?)?.owner);
    let mut before = words.layout.letters_before(words.layout.start_of_cell(cell)?);
    for part in tab.reading().main(object, Nesting::Leaf).parts() {
        let text: Shown = comments::shown(object, part);
        let count = text.letters(&(0..text.len())).end;
        if letters.start < before + count {
            let spot = Spot::of_letters(object, part, &(letters.start.saturating_sub(before)..letters.end - before));
            return Some(Selected { object: object.id(), spot, loose: String::new() });
        }
        before += count;
    }
    None
}

/// All of the value at the cursor, or else of the row's text.
pub(super) fn whole_value(tab: &Tab) -> Option<Spot> {
    let row = tab.model().at(tab.place()?.owner);
    let is_id = tab.view.column_index(&Column::Id) == Some(tab.view.cursor.column);
    let at_cursor = match tab.current_cell() {
        Some((_, definition)) if !is_id => Spot::whole(row, definition),
        _ => None,
    };
    at_cursor.or_else(|| Spot::whole(row, tab.reading().main(row, Nesting::Leaf).parts().next_back()?))
}

/// While reviewing, a comment with the cursor in a column beside the text is on that column's value.
pub(super) fn side_value(tab: &Tab) -> Option<Spot> {
    let (column, _) = tab.view.arrangement.columns.get(tab.view.cursor.column)?;
    if !super::is_on(tab) || !matches!(column, Column::Attribute(_)) {
        return None;
    }
    let (_, definition) = tab.current_cell()?;
    Spot::whole(tab.model().at(tab.place()?.owner), definition)
}
