//! Names, strings and comments of SysML v2, from which no text can break out.

use crate::convert::outline::indent;

/// Whether a name would hide one that the file uses, or one that every requirement or metadata inherits from the
/// standard's library. Most of those are in camel case.
pub(super) fn is_reserved(name: &str) -> bool {
    const WORDS: &str = "ReqIFAttributes ScalarValues String RequirementDerivation ModelingMetadata Refinement \
        DerivationMetadata OriginalRequirementMetadata DerivedRequirementMetadata DerivationConnections Derivation \
        refinement derivation derivations original derive actors assumptions concerns constraints done performers \
        portions predecessors result self shape snapshots stakeholders start subitems subj subobjects suboccurrences \
        subparts subperformances subrequirements successors superoccurrence that this voids";
    if !name.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return false;
    }
    let is_camel_case =
        name.starts_with(|c: char| c.is_ascii_lowercase()) && name.contains(|c: char| c.is_ascii_uppercase());
    is_camel_case || WORDS.split(' ').any(|word| word == name)
}

/// Always in quotes, since any bare word may be a keyword.
pub(super) fn name(text: &str) -> String {
    quoted(text, '\'')
}

pub(super) fn string(text: &str) -> String {
    quoted(text, '"')
}

fn quoted(text: &str, quote: char) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    out.push(quote);
    for c in text.chars() {
        match c {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\\' | '\'' | '"' if c == '\\' || c == quote => out.extend(['\\', c]),
            c => out.push(c),
        }
    }
    out.push(quote);
    out
}

/// A reader drops the white space at the start, and in a comment of several lines each line's margin up to `* `.
pub(super) fn comment(out: &mut String, level: usize, text: &str) {
    let has_lines = text.contains('\n');
    let needs_margin = text.starts_with(char::is_whitespace) || (has_lines && text.starts_with('*'));
    out.push_str("/*");
    for (number, line) in text.replace("*/", "* /").split('\n').enumerate() {
        if number > 0 || needs_margin {
            out.push('\n');
            indent(out, level);
            out.push_str(" *");
        }
        out.extend([" ", line]);
    }
    if needs_margin && !has_lines {
        out.push('\n');
        indent(out, level);
    }
    out.push_str(" */\n");
}
