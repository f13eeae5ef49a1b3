//! Compare, merge, update, comments and prepare.
