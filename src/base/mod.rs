//! Small things that every layer may need, and that know nothing of ReqIF.

mod file_kinds;
mod progress;
mod real_path;
mod runs;

pub(crate) use file_kinds::{content_name, file_name, is_fit_name, is_inert, is_program, media_type};
pub(crate) use progress::Progress;
pub(crate) use real_path::{is_same_file, name_of, real_path};
pub(crate) use runs::{in_order, in_runs};

/// Which way to go through a list, a text or a history.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// What a move of the cursor does to the selection.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Selecting {
    Anew,
    Extend,
}
