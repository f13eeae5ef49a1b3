//! Answers: which columns hold them, which rows need one, and giving one.

mod adding;
mod answering;
mod columns;
mod names;
mod own_specification;

pub(crate) use adding::add_columns;
pub(super) use adding::{ADDED_VERDICT, VERDICT_COMMENT, VERDICT_STATUS};
pub(crate) use answering::{Answer, Answering, Tally};
pub(crate) use columns::AnswerColumns;

pub(crate) use names::{answer_stem, is_answer_name, is_status};
pub(super) use names::{is_verdict_name, says_something};
pub(crate) use own_specification::respond_to;
