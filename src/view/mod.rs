//! What a reader sees of a model: rows, numbers, columns, titles, filters and search. Shared by the window, the
//! command line and the exports, and knows none of them.

mod columns;
mod conventions;
mod describe;
mod filter;
mod filter_text;
mod lookup;
mod new_ids;
mod runs;
mod search;
mod sheet;
mod tables;
mod text;
mod trace;

pub(crate) use columns::{Column, ColumnChoice, is_bookkeeping};
pub(crate) use conventions::{Conventions, Main, Nesting, SECOND_COPY, attribute_title, is_role_name};
pub(crate) use describe::{banner, describe, explain};
pub(crate) use filter::{Filter, Sort, filtered, passes, sorted};
pub(crate) use lookup::{find_attribute, find_column, find_scopes, is_attribute_named, is_named, unknown};
pub(crate) use runs::in_runs;
pub(crate) use search::{Hit, Query, search};
pub(crate) use sheet::{Row, Scope, Sheet};
pub(crate) use tables::{table_rows, table_text, table_with};
pub(crate) use text::{counted, display_text, is_blank, readable_date, shorten, text_of, value_text, yes_or_no};
pub(crate) use trace::{Trace, TraceQuery, is_link, links_of};
