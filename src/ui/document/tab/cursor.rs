//! Where the user is in a sheet.

use hashbrown::HashSet;

use crate::model::{DefinitionId, Id};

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
}
