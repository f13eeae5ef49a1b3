//! Rich text that the schema may take, but that will not arrive whole: attachments, fallbacks, and DOORS Next's refusals.

use super::{Rule, quoted};
use crate::base::file_name;
use crate::richtext::is_free_block;
use crate::xml::{self, Tag};

/// Follows the tokens of one value.
#[derive(Default)]
pub(super) struct Portable<'a> {
    /// How many paragraphs are open.
    paragraphs: usize,
    objects: Vec<Object<'a>>,
    said_class: bool,
    said_rejected: bool,
}

struct Object<'a> {
    tag: Tag<'a>,
    has_picture: bool,
    has_text: bool,
}

impl<'a> Portable<'a> {
    /// One warning of a kind is enough for a value.
    pub fn open(&mut self, tag: Tag<'a>, attributes: &[(&str, &str)]) -> Vec<(Rule, String)> {
        let name = tag.local();
        let mut warnings = Vec::new();
        if attributes.iter().any(|(name, _)| *name == "class") && !std::mem::replace(&mut self.said_class, true) {
            let message = format!("<{name}> has a class, which the standard forbids and DOORS Next rejects.");
            warnings.push((Rule::XhtmlClass, message));
        }
        let in_paragraph = self.paragraphs > 0 && is_free_block(name);
        if (in_paragraph || matches!(name, "img" | "font")) && !std::mem::replace(&mut self.said_rejected, true) {
            let place = if in_paragraph { " inside <p>" } else { "" };
            warnings.push((Rule::DoorsNextXhtml, format!("DOORS Next rejects an object with <{name}>{place}.")));
        }
        match name {
            "p" => self.paragraphs += 1,
            "object" => self.objects.push(Object { tag, has_picture: false, has_text: false }),
            _ => {}
        }
        warnings
    }

    pub fn text(&mut self, text: &str) {
        if let Some(object) = self.objects.last_mut() {
            object.has_text |= !text.chars().all(xml::is_space);
        }
    }

    /// Returns a sentence if an attachment ends here that lacks a fallback.
    pub fn close(&mut self, name: &str) -> Option<String> {
        self.paragraphs -= usize::from(name == "p");
        let object = self.objects.pop_if(|_| name == "object")?;
        let is_png = object.tag.attribute("type").is_some_and(|media| media.trim().eq_ignore_ascii_case("image/png"));
        if let Some(outer) = self.objects.last_mut() {
            outer.has_picture |= is_png || object.has_picture;
            outer.has_text |= object.has_text;
            return None;
        }
        let lacking = match (object.has_picture, object.has_text) {
            _ if is_png => return None,
            (true, true) => return None,
            (true, false) => "an alternative text",
            (false, true) => "a PNG preview",
            (false, false) => "a PNG preview and an alternative text",
        };
        let name = quoted(&file_name(&object.tag.attribute("data")?));
        Some(format!("{name} is not marked as a PNG picture, so it needs {lacking}."))
    }
}

/// The address of the file that a tag shows.
pub(super) fn attachment<'a>(tag: Tag<'a>) -> Option<std::borrow::Cow<'a, str>> {
    match tag.local() {
        "object" => tag.attribute("data"),
        "img" => tag.attribute("src"),
        _ => None,
    }
}
