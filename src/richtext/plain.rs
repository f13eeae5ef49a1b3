//! The one way from rich text to plain text, and the way back.

use super::declarations::declarations;
use super::{flat, letters, parse};
use crate::xml;

/// What a text says, with all that changes its meaning: `10⁶`, `H₂O`, `[struck: 12]24 V`, list numbers and tabs.
///
/// Blocks and breaks end lines, and the cells of a table are set apart by tabs.
pub(crate) fn plain(markup: &str) -> String {
    if is_ordinary(markup) { letters(markup) } else { flat::text_of(&parse(markup).blocks) }
}

/// [`plain`], with a phrase for each kind of thing that it does not carry.
pub(crate) fn plain_with_losses(markup: &str) -> (String, Vec<String>) {
    let (text, mut losses) = if is_ordinary(markup) {
        (letters(markup), Vec::new())
    } else {
        let parsed = parse(markup);
        (flat::text_of(&parsed.blocks), parsed.flaws)
    };
    for tag in xml::start_tags(markup) {
        let loss = match tag.local() {
            "object" | "img" => "a picture or file is replaced by its name",
            "a" if tag.attribute("href").is_some() => "the address of a link in the text is left out",
            "table" => "a table is written as lines with tabs",
            "div" | "p" | "br" | "span" | "sup" | "sub" | "ul" | "ol" | "li" if !tag.raw.contains("style") => continue,
            "tr" | "td" | "th" | "thead" | "tbody" | "tfoot" => continue,
            _ => "the formatting is left out",
        };
        if losses.iter().all(|known| known != loss) {
            losses.push(loss.to_owned());
        }
    }
    (text, losses)
}

/// Whether the letters are all of it. That holds for most texts, and saves building their tree.
pub(crate) fn is_ordinary(markup: &str) -> bool {
    const ELEMENTS: [&str; 11] = ["div", "p", "br", "span", "b", "strong", "i", "em", "u", "ins", "a"];
    const PROPERTIES: [&str; 8] = [
        "font-weight",
        "font-style",
        "font-size",
        "color",
        "background-color",
        "text-align",
        "margin-top",
        "margin-bottom",
    ];
    let has_tab = markup.contains("&#9;")
        || markup.contains("&#x9;")
        || markup
            .lines()
            .enumerate()
            .any(|(number, line)| if number == 0 { line.contains('\t') } else { line.trim_start().contains('\t') });
    let is_private = |c: char| ('\u{e000}'..='\u{f8ff}').contains(&c);
    if has_tab
        || (!markup.is_ascii() && markup.contains(is_private))
        || (markup.contains("&#")
            && xml::unescape_text(&markup.replace('\t', "")).contains(|c| c == '\t' || is_private(c)))
    {
        return false;
    }
    for tag in xml::start_tags(markup) {
        if !ELEMENTS.contains(&tag.local()) {
            return false;
        }
        let Some(style) = tag.attribute("style") else { continue };
        if declarations(&style).iter().any(|(property, _)| !PROPERTIES.contains(&&**property)) {
            return false;
        }
    }
    true
}

/// [`plain`] gives `text` back, but for line ends at its end.
pub(crate) fn from_plain(text: &str) -> String {
    let text = xml::allowed_text(text);
    let collapses =
        |line: &str| line.starts_with(' ') || line.ends_with(' ') || line.contains("  ") || line.contains('\t');
    let line = |line| {
        if collapses(line) {
            format!("<span style=\"white-space:pre-wrap\">{}</span>", xml::escape_text(line))
        } else {
            xml::escape_text(line)
        }
    };
    if text.is_empty() {
        "<div/>".to_owned()
    } else {
        format!("<div>{}</div>", text.split('\n').map(line).collect::<Vec<_>>().join("<br/>"))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn what_changes_the_meaning_is_kept() {
        for (markup, text) in [
            ("<div>10<sup>6</sup> cycles, H<sub>2</sub>O, m<sup>-<b>1</b></sup></div>", "10⁶ cycles, H₂O, m⁻¹"),
            ("<div>10<sup>n+1</sup> t<sub>rev</sub> 1<sup>st</sup></div>", "10^(n+1) t_(rev) 1^(st)"),
            ("<div><del>12</del><ins>24</ins> V</div>", "[struck: 12]24 V"),
            ("<div>shall <s>not <b>ever</b> </s>be<s> </s>so</div>", "shall [struck: not ever] be so"),
            ("<div><s>10<sup>3</sup></s></div>", "[struck: 10³]"),
            ("<div>shall <span style='display:none'>not </span>hold</div>", "shall [hidden: not] hold"),
            ("<div><span style='text-decoration:overline'>RESET</span></div>", "[overlined: RESET]"),
            ("<div><ol type='a'><li>x</li><li value='5'>y<ul><li>z</li></ul></li></ol></div>", "a. x\ne. y\n  ◦ z"),
            ("<div>\n\tMode\tLimit<br/>\tNight\t\t30\n\t</div>", "Mode\tLimit\n\tNight\t\t30"),
            ("<div>10&#150;20 V, 5 &#128;</div>", "10–20 V, 5 €"),
            ("<div><span style=\"font:9pt 'Wingdings 2'\">PO</span></div>", "✓✗"),
            ("<div>a <object data='d/f.png'>F ≤ 10 kN</object></div>", "a [f.png: F ≤ 10 kN]"),
            (
                "<table><tr><td rowspan='2'>a</td><td>1</td></tr><tr><td>3</td></tr><tr><td colspan='2'>b</td></tr></table>",
                "a\t1\n\t3\nb\t",
            ),
        ] {
            assert_eq!(plain(markup), text, "{markup}");
        }
    }

    #[test]
    fn plain_text_comes_back() {
        for text in ["", "a <b> & c", "  two  spaces\tand\n\n a line ", "\nfirst line empty"] {
            assert_eq!(plain(&from_plain(text)), text);
        }
    }

    fn ordinary_markup() -> impl Strategy<Value = String> {
        let leaf =
            prop::sample::select(vec!["a", "b c", " ", "\n\t", "ä", "&amp;", "<br/>", "&#160;"]).prop_map(String::from);
        leaf.prop_recursive(4, 24, 5, |inner| {
            let name = prop::sample::select(vec!["div", "p", "span", "b"]);
            (name, prop::collection::vec(inner, 0..5))
                .prop_map(|(name, parts)| format!("<{name}>{}</{name}>", parts.concat()))
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(400))]

        #[test]
        fn the_short_way_gives_what_the_display_shows(markup in ordinary_markup()) {
            let markup = format!("<div>{markup}</div>");
            prop_assert!(is_ordinary(&markup));
            let lines = |text: String| text.lines().filter(|line| !line.is_empty()).map(String::from).collect::<Vec<_>>();
            prop_assert_eq!(lines(letters(&markup)), lines(flat::text_of(&parse(&markup).blocks)));
        }
    }
}
