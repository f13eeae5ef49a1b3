//! Where the user is in a sheet.

use hashbrown::HashSet;

use std::ops::Range;
use std::sync::Arc;

use crate::base::{Direction, Selecting};
use crate::model::{DefinitionId, Id, ObjectId};
use crate::richtext::Position;
use crate::ui::kit::rich::Layout;

#[derive(Debug, Clone, Default)]
pub(in crate::ui) struct Cursor {
    /// A row, or a cell of a table of rows.
    pub key: Option<Id>,
    pub column: usize,
    /// Which of the main column's attributes was pointed at.
    pub part: Option<DefinitionId>,
    /// The row and column where the selection began.
    pub(super) anchor: Option<(Id, usize)>,
    /// Empty while the cursor's row alone is selected.
    pub(super) rows: HashSet<Id>,
    /// The rows themselves are selected, rather than cells in them.
    pub whole_rows: bool,
    pub words: Option<Words>,
    /// Steps through the cell's words that the table has yet to make.
    pub word_steps: Vec<(Direction, Selecting)>,
    /// The note in the margin that was pointed at.
    pub note: Option<ObjectId>,
}

/// Words that are selected in the cell at the cursor.
#[derive(Debug, Clone)]
pub(in crate::ui) struct Words {
    /// Stands for the text within its cell.
    pub piece: egui::Id,
    pub layout: Arc<Layout>,
    /// The nodes of its cells, if the text is a table of rows.
    pub cells: Vec<Id>,
    /// Of the layout, from the cell's corner.
    pub offset: egui::Vec2,
    pub anchor: Position,
    pub head: Position,
    /// Where a drag began, which may be inside the first word.
    pub pressed: Option<Position>,
}

impl Words {
    pub fn range(&self) -> Range<Position> {
        self.anchor.min(self.head)..self.anchor.max(self.head)
    }
}
