//! What a reader sees of a model: rows, numbers, columns, titles, filters and search. Shared by the window, the
//! command line and the exports, and knows none of them.

mod columns;
mod describe;
mod filter;
mod filter_text;
mod lookup;
mod new_ids;
mod own;
mod reading;
mod search;
mod sheet;
mod tables;
mod text;
mod trace;

pub(crate) use columns::{Column, ColumnChoice, is_bookkeeping};
pub(crate) use describe::{banner, describe, explain};
pub(crate) use filter::{Filter, Sort, filtered, passes, sorted};
pub(crate) use lookup::{find_attribute, find_column, find_scopes, is_attribute_named, is_named, unknown};
pub(crate) use own::Own;
pub(crate) use reading::{
    Corrections, Main, Nesting, Part, Reading, RowKind, SECOND_COPY, StaleCopy, Tone, attribute_names, attribute_title,
    find_attribute_name, has_named_text, is_role_name, words,
};
pub(crate) use search::{Hit, Query, search};
pub(crate) use sheet::{Row, Scope, Sheet, TableParts, first_word};
pub(crate) use tables::{has_table_copy, table_rows, table_text, table_with};
pub(crate) use text::{
    counted, display_text, first_of, is_blank, letters_of, readable_date, shorten, telling_zone, text_of, value_text,
    yes_or_no,
};
pub(crate) use trace::{Trace, TraceQuery, is_link, links_of};

/// Stands below a title whose text is empty, so that the title does not pass for the text.
pub(crate) const NO_TEXT: &str = "No text, only this title";
