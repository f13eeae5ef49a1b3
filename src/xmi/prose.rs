//! A model's texts as rich text. Cameo and Enterprise Architect keep formatting as HTML inside them.

use crate::conversion::Report;
use crate::{richtext, xml};

/// Whether a text that starts with `<html>` is markup. It is in Cameo; elsewhere it is what someone wrote.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Spelling {
    #[default]
    Plain,
    MayBeHtml,
}

pub(crate) fn starts_like_html(text: &str) -> bool {
    text.trim_start().get(.."<html".len()).is_some_and(|start| start.eq_ignore_ascii_case("<html"))
}

/// Empty for a blank text.
pub(super) fn markup(text: &str, spelling: Spelling, report: &mut Report) -> String {
    if text.trim().is_empty() {
        String::new()
    } else if spelling == Spelling::MayBeHtml && starts_like_html(text) {
        from_html(text, report)
    } else {
        richtext::from_plain(text.trim_end_matches(['\r', '\n']))
    }
}

pub(super) fn plain(text: &str, spelling: Spelling, report: &mut Report) -> String {
    if spelling == Spelling::MayBeHtml && starts_like_html(text) {
        richtext::plain(&from_html(text, report))
    } else {
        xml::allowed_text(text)
    }
}

/// Enterprise Architect's notes have a few tags and entities, and line ends that count.
pub(super) fn notes(text: &str, report: &mut Report) -> String {
    const SIGNS: [&str; 12] =
        ["</b>", "</i>", "</u>", "</li>", "</font>", "</sup>", "</sub>", "</a>", "&lt;", "&gt;", "&amp;", "&#"];
    if !SIGNS.iter().any(|sign| text.contains(sign)) {
        return markup(text, Spelling::Plain, report);
    }
    let mut html = String::new();
    for line in xml::allowed_text(text).trim_end().lines() {
        let is_list = ["<ul>", "</ul>", "<ol>", "</ol>", "</li>"].iter().any(|tag| line.trim_end().ends_with(tag));
        html.extend([line, if is_list { "" } else { "<br>" }]);
    }
    from_html(&html, report)
}

fn from_html(html: &str, report: &mut Report) -> String {
    let mut flaws = Vec::new();
    let markup = richtext::from_senders_html(html, &mut flaws);
    for flaw in flaws {
        report.note("Not all of a formatted text could be kept", &flaw);
    }
    markup
}

/// A name that stands in many places, where a huge one would swell the document.
pub(super) fn brief(text: &str) -> String {
    const LONGEST: usize = 200;
    let start: String = text.trim().chars().take(LONGEST).collect();
    let is_cut = start.len() < text.trim().len();
    start.split_whitespace().collect::<Vec<_>>().join(" ") + if is_cut { "…" } else { "" }
}
