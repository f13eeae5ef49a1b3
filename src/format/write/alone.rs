//! Writes a new element by itself, for a document that is too large to be held as edits.

use super::fresh::Fresh;
use super::pen::{Pen, Style};
use super::{Piece, guard};
use crate::model::{Element, Model};
use crate::xml::{self, XHTML_NAMESPACE};

/// The XML of an element without children, for a document whose root binds the prefix `xhtml`. Each line starts with
/// `margin`, or it is all on one line if that is empty.
pub(crate) fn written_alone(model: &Model, element: &Element, margin: &str) -> Result<String, xml::Error> {
    let around = format!("<REQ-IF xmlns:xhtml=\"{XHTML_NAMESPACE}\">\n  </REQ-IF>");
    let Some(root) = xml::start_tags(&around).next() else { return Ok(String::new()) };
    let scope = root.namespaces().collect();
    let fresh = Fresh { model, style: Style::new(&around, root, &scope), scope, line_end: "\n" };
    let mut pen = Pen::new(&fresh.style, margin);
    fresh.element(&mut pen, element)?;
    let Some(Piece::New(text)) = pen.finish().pop() else { return Ok(String::new()) };
    guard::check_new(root.raw, &text, "</REQ-IF>")?;
    Ok(text)
}
