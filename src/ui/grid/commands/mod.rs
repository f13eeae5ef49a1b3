//! The commands for cells and rows, and the menu of a row.

pub(in crate::ui) mod cells;
pub(in crate::ui) mod copying;
pub(in crate::ui) mod formatting;
pub(in crate::ui) mod structure;
pub(in crate::ui) mod viewing;

use crate::ui::document::command::MenuItem::{self, Command as Do, Line, Menu};
use crate::ui::document::feature::Slot;

pub(in crate::ui) static ADDING: &[MenuItem] =
    &[Do(&structure::ADD_ROW), Do(&structure::ADD_CHILD), Do(&structure::ADD_CHAPTER), Do(&structure::ADD_OF_TYPE)];

pub(in crate::ui) static MOVING: &[MenuItem] =
    &[Do(&structure::MOVE_UP), Do(&structure::MOVE_DOWN), Do(&structure::INDENT), Do(&structure::OUTDENT)];

pub(in crate::ui) static ROW_MENU: &[MenuItem] = &[
    Do(&cells::EDIT),
    Do(&cells::COPY),
    Do(&cells::PASTE),
    Do(&cells::CLEAR),
    Do(&cells::FILL_DOWN),
    Do(&cells::SET_ALL),
    Line,
    Menu("Add", ADDING),
    Menu("Move", MOVING),
    Do(&copying::CUT_ROWS),
    Do(&structure::DUPLICATE),
    Do(&structure::DELETE),
    Line,
    Do(&viewing::FOLLOW),
    Do(&structure::ADD_LINK),
    MenuItem::Slot(Slot::RemarksOnRow),
    MenuItem::Slot(Slot::AnswersToRow),
    Do(&cells::FULL_SIZE),
    Do(&cells::SOURCE),
];
