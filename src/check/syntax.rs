//! The namespaces in force while a document is scanned, and whether it is in the encoding that it declares.

use hashbrown::HashMap;

use super::{Rule, quoted};
use crate::xml::{self, strict::declaration};

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// The namespaces in force: for each prefix, its meanings from the outermost to the innermost.
#[derive(Default)]
pub(super) struct Namespaces<'a> {
    default: Vec<&'a str>,
    prefixed: HashMap<&'a str, Vec<&'a str>>,
    declared: Vec<&'a str>,
}

impl<'a> Namespaces<'a> {
    /// Takes in a tag's declarations, and returns the depth to [`Self::leave`] with.
    pub fn enter(&mut self, attributes: &[(&'a str, &'a str)]) -> usize {
        let depth = self.declared.len();
        for &(name, value) in attributes.iter().filter(|(name, _)| is_declaration(name)) {
            let prefix = name.get("xmlns:".len()..).unwrap_or_default();
            self.meanings(prefix).push(value);
            self.declared.push(prefix);
        }
        depth
    }

    pub fn leave(&mut self, depth: usize) {
        while let Some(prefix) = self.declared.get(depth..).and_then(<[_]>::last).copied() {
            self.declared.pop();
            self.meanings(prefix).pop();
        }
    }

    /// `None` for a prefix that is not declared. No namespace is the empty one.
    pub fn of(&self, name: &str) -> Option<&'a str> {
        match &name[..name.len() - xml::local_name(name).len()] {
            "" => Some(self.default.last().copied().unwrap_or_default()),
            "xml:" => Some(XML_NAMESPACE),
            prefix => self.prefixed.get(prefix.trim_end_matches(':'))?.last().copied().filter(|name| !name.is_empty()),
        }
    }

    fn meanings(&mut self, prefix: &'a str) -> &mut Vec<&'a str> {
        if prefix.is_empty() { &mut self.default } else { self.prefixed.entry(prefix).or_default() }
    }
}

pub(super) fn is_declaration(attribute: &str) -> bool {
    attribute.strip_prefix("xmlns").is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
}

/// Compares the encoding that `text` declares with what its bytes were.
pub(super) fn encoding(text: &str, is_utf8: bool) -> Vec<(Rule, String)> {
    let has_bom = text.starts_with('\u{feff}');
    let start = text.trim_start_matches('\u{feff}');
    let end = start.starts_with("<?xml").then(|| start.find("?>")).flatten();
    let label = end.and_then(|end| declaration(&start[..end + 2]).flatten());
    let claim = label.unwrap_or(if has_bom && !is_utf8 { "UTF-16" } else { "UTF-8" });
    let declared = encoding_rs::Encoding::for_label(claim.as_bytes());
    let agrees = if declared == Some(encoding_rs::UTF_8) {
        is_utf8
    } else {
        !is_utf8 && (!has_bom || declared.is_some_and(|declared| !declared.is_ascii_compatible()))
    };
    let wrong =
        || (Rule::Encoding, format!("The file is not in {}, as other programs will take it to be.", quoted(claim)));
    let foreign = || (Rule::DoorsNextEncoding, "The file is not in UTF-8, which DOORS Next wants.".to_owned());
    (!agrees).then(wrong).into_iter().chain((!is_utf8).then(foreign)).collect()
}
