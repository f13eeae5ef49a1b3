//! Rich text: XHTML in, a sanitised tree of blocks or plain text out, and a model to edit it in. Knows nothing of ReqIF
//! documents or of drawing.

mod appearance;
mod blocks;
mod buffer;
mod build;
mod census;
mod css;
mod declarations;
mod flat;
mod letters;
mod plain;
mod reword;
mod rewrite;
mod sanitise;
mod shown;
mod signs;
mod simple;
mod symbol;
mod validate;
mod write;

pub(crate) use appearance::{Appearance, address_attribute, wording};
pub(crate) use blocks::*;
pub(crate) use buffer::{Buffer, Format, ListKind, Position, TableEdit, copy_of};
pub(crate) use build::{parse, parse_as_at_first};
pub(crate) use flat::{Destination, Flat, spellings};
pub(crate) use letters::{is_blank, letters};
pub(crate) use plain::{from_plain, is_ordinary, plain, plain_with_losses};
pub(crate) use reword::{Replacement, reworded};
pub(crate) use rewrite::rewritten;
pub(crate) use shown::{Shown, each_paragraph, same_places};
pub(crate) use signs::{Run, on_the_line, spelled_out};
pub(crate) use symbol::{as_in_a_browser, in_font, is_symbol_font};
pub(crate) use validate::{is_free_block, validate};
pub(crate) use write::{can_be_followed, fit_uri, from_html, from_senders_html, put_before, to_markup};

/// From one tab stop to the next, in sizes of the font, so that text which is aligned by tabs stands alike in the
/// window, a page and a PDF. At 12.5 pixels it is half an inch, as in Word and DOORS.
pub(crate) const TAB_STOP: f32 = 3.84;

/// Deeper markup is shown as plain text.
const MAX_DEPTH: usize = 200;

/// Whether an element starts a line of its own.
fn is_block(name: &str) -> bool {
    matches!(
        name,
        "div" | "p" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "ul" | "ol" | "li" | "dl" | "dt" | "dd" | "pre"
    ) || matches!(name, "blockquote" | "address" | "hr" | "center" | "table" | "caption" | "colgroup" | "col")
        || matches!(name, "thead" | "tbody" | "tfoot" | "tr" | "td" | "th")
}

/// Whether an element's content is not for reading.
fn is_unseen(name: &str) -> bool {
    matches!(name, "script" | "style" | "head" | "title")
}

/// Of a whole text, whatever its own markup says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Weight {
    Regular,
    Bold,
}
