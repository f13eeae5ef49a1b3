//! Direction, tabs, lists and tables, as Word is told them.

use regex::Regex;

use super::*;
use crate::convert::Format;

use crate::convert::tests::{ask, bytes, everything, part, through_libreoffice};
use crate::richtext::{self, Block};
use crate::testing::{self, EVERY_CONCEPT};

fn written(blocks: &[Block], room: f32) -> String {
    let report = crate::convert::report::Report::default();
    let mut body = Body::new(&report, 10.5, 500.0);
    body.blocks(blocks, &Place::new(room));
    body.out
}

fn xml(markup: &str) -> String {
    written(&richtext::parse(markup).blocks, 600.0)
}

/// The text of each run, and whether it reads from the right.
fn runs(xml: &str) -> Vec<(String, bool)> {
    let tags = Regex::new("<[^>]*>").unwrap();
    let run = |run: &str| (tags.replace_all(&run.replace("<w:tab/>", "\t"), "").into_owned(), run.contains("<w:rtl/>"));
    xml.split("<w:r>").skip(1).map(run).collect()
}

/// As it came from a sender, since an edit would refuse attributes such as `start`.
fn document(markup: &str) -> Vec<u8> {
    let draft = testing::draft(EVERY_CONCEPT.replace("<xhtml:b>shall</xhtml:b> hold", markup));
    bytes(&draft, &everything(&draft), Format::Docx)
}

/// The marker before each item called `item`, as LibreOffice counts them.
fn shown_markers(markup: &str) -> Vec<String> {
    let pdf = through_libreoffice(&document(markup), "docx", "pdf");
    let text = ask(&pdf, &["pdftotext", "-layout", "{}", "-"]);
    Regex::new(r"(\S+?) *item").unwrap().captures_iter(&text).map(|found| found[1].to_owned()).collect()
}

#[test]
fn a_paragraph_from_the_right_says_so_and_so_do_its_runs() {
    let xml = xml("<p style='text-align:right'>תוך 500 <b>שניות</b></p>");
    assert!(xml.contains("<w:bidi/>"));
    assert!(!xml.contains("<w:jc"));
    assert!(xml.contains("<w:b/><w:bCs/>"));
    let expected = [("תוך ", true), ("500", false), (" ", true), ("שניות", true)];
    assert_eq!(runs(&xml), expected.map(|(text, from_right)| (text.to_owned(), from_right)));
}

#[test]
fn a_hebrew_word_does_not_turn_an_english_paragraph() {
    let xml = xml("<p>Say שלום.</p>");
    assert!(!xml.contains("<w:bidi/>"));
    assert_eq!(runs(&xml), [("Say ".into(), false), ("שלום".into(), true), (".".into(), false)]);
}

#[test]
fn a_heading_has_a_direction_too() {
    let report = crate::convert::report::Report::default();
    let mut body = Body::new(&report, 10.5, 500.0);
    body.line("Heading1", None, "1 مواصفات");
    assert!(body.out.contains("<w:bidi/>"));
    assert_eq!(runs(&body.out), [("1".into(), false), (" مواصفات".into(), true)]);
}

#[test]
fn tab_stops_count_from_the_indent_and_a_space_keeps_numbers_apart() {
    let xml = xml("<p style='white-space:pre-wrap;margin-left:10px'>12\t34</p>");
    assert!(xml.contains("<w:tabs><w:tab w:val=\"left\" w:pos=\"870\"/><w:tab w:val=\"left\" w:pos=\"1590\"/>"));
    assert_eq!(runs(&xml), [("12 \t34".into(), false)]);
    assert!(part(&document("a"), "word/settings.xml").contains("<w:defaultTabStop w:val=\"720\"/>"));
}

#[test]
fn an_overline_follows_each_character() {
    let xml = written(&text("R&e\u{301}\tS", Style { overline: true, ..Style::default() }), 600.0);
    assert_eq!(runs(&xml)[0].0, "R\u{305}&amp;\u{305}e\u{301}\u{305} \tS\u{305}");
}

#[test]
fn no_table_has_more_than_63_columns() {
    let row =
        |row| format!("<tr>{}</tr>", (0..130).map(|column| format!("<td>{row}/{column}</td>")).collect::<String>());
    let xml = written(&richtext::parse(&format!("<table>{}{}</table>", row(0), row(1))).blocks, 100_000.0);
    let columns: Vec<_> = xml.split("<w:tbl>").skip(1).map(|table| table.matches("<w:gridCol ").count()).collect();
    assert_eq!(columns, [63, 63, 6]);
    for column in 0..130 {
        assert_eq!(xml.matches(&format!(">1/{column}<")).count(), if column == 0 { 3 } else { 1 });
    }
}

#[test]
fn a_wide_span_is_one_column() {
    assert_eq!(xml("<table><tr><td colspan='200'>a</td><td>b</td></tr></table>").matches("<w:gridCol ").count(), 2);
}

#[test]
fn thousands_of_lists_stay_within_words_limit_and_keep_their_markers() {
    let docx = document(&"<ol start='7'><li>item</li></ol><ul><li>point</li></ul>".repeat(2100));
    let numbering = part(&docx, "word/numbering.xml");
    assert!(numbering.matches("<w:num ").count() + numbering.matches("<w:abstractNum ").count() <= 2047);
    let document = part(&docx, "word/document.xml");
    let paragraphs = |word: &'static str| document.split("<w:p>").filter(move |paragraph| paragraph.contains(word));
    assert_eq!(paragraphs(">point<").filter(|paragraph| paragraph.contains("<w:numPr>")).count(), 2100);
    let typed = paragraphs(">item<").filter(|paragraph| runs(paragraph)[0].0 == "7.\t").count();
    assert_eq!(numbering.matches("<w:start w:val=\"7\"/>").count() + typed, 2100);
}

#[test]
#[ignore = "needs LibreOffice and poppler"]
fn lists_past_the_limit_count_as_those_before() {
    assert_eq!(shown_markers(&"<ol><li>item</li><li>item</li></ol>".repeat(2100)), ["1.", "2."].repeat(2100));
}

#[test]
#[ignore = "needs LibreOffice and poppler"]
fn every_item_shows_its_own_marker() {
    let list = |start: usize, style: &str, items: usize| {
        format!("<ol start='{start}' style='list-style-type:{style}'>{}</ol>", "<li>item</li>".repeat(items))
    };
    let interrupted =
        format!("<ol><li>item<table><tr><td>{}</td></tr></table></li><li>item</li></ol>", list(5, "decimal", 1));
    for (markup, expected) in [
        (list(26, "lower-alpha", 3), "z. aa. ab."),
        (list(9, "upper-alpha", 2) + &list(4, "lower-roman", 2) + &list(5, "upper-roman", 2), "I. J. iv. v. V. VI."),
        (list(0, "decimal", 2) + &list(40_000, "decimal", 1), "0. 1. 40000."),
        ("<ol><li>item</li><li style='list-style-type:square'>item</li><li>item</li></ol>".into(), "1. ▪ 3."),
        (interrupted, "1. 5. 2."),
    ] {
        assert_eq!(shown_markers(&markup).join(" "), expected);
    }
}

#[test]
fn an_item_that_starts_with_a_list_keeps_its_marker() {
    assert_eq!(xml("<ol><li><ul><li>a</li></ul></li><li><div/></li></ol>").matches("<w:numPr>").count(), 3);
}
