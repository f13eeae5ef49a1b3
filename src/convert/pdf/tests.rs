//! Where glyphs, lines and columns come to stand.

use super::galley::{Galley, Ink, Item};
use super::layout::Setter;
use super::pieces::{Look, Pieces};
use super::*;
use crate::convert::Format;
use crate::convert::images::Images;
use crate::convert::tests::{ask, bytes, everything, exported, with_markup};
use crate::richtext::{self, Block, Inline, Paragraph};

const SIZE: f32 = 12.5;
const ROOM: f32 = 500.0;

fn set(blocks: &[Block], room: f32) -> Galley {
    Setter { fonts: Fonts::new(), images: &Images::default(), size: SIZE, tallest: 500.0 }.set(blocks, &(0.0..room))
}

/// Each run of text, as its characters from left to right and the item that draws it.
fn runs(markup: &str, room: f32) -> Vec<(String, Item)> {
    let mut setter = Setter { fonts: Fonts::new(), images: &Images::default(), size: SIZE, tallest: 500.0 };
    let galley = setter.set(&richtext::parse(markup).blocks, &(0.0..room));
    let fonts = &setter.fonts;
    let code = |pair: &[u8]| u16::from_be_bytes([pair[0], pair[1]]);
    let hidden_character = |pair| *fonts.hidden.iter().find(|(_, own)| **own == code(pair)).unwrap().0;
    let mut runs = Vec::new();
    for item in &galley.items {
        let text = match &item.ink {
            Ink::Text { face, codes, .. } => {
                codes.chunks(2).map(|pair| fonts.faces[*face].used[&code(pair)].0).collect()
            }
            Ink::Shaped { hidden, .. } => hidden.chunks(2).map(hidden_character).collect(),
            _ => continue,
        };
        runs.push((text, item.clone()));
    }
    runs
}

fn lines(markup: &str, room: f32) -> Vec<String> {
    let runs = runs(markup, room);
    runs.chunk_by(|a, b| a.1.y == b.1.y).map(|line| line.iter().map(|(text, _)| text.as_str()).collect()).collect()
}

fn texts(markup: &str, room: f32) -> Vec<String> {
    runs(markup, room).into_iter().map(|(text, _)| text).collect()
}

fn backwards(text: &str) -> String {
    text.chars().rev().collect()
}

/// The drawings of each shaped cluster of some inlines, in the order of reading.
fn clusters(fonts: &mut Fonts, inlines: &[&str]) -> Vec<Vec<usize>> {
    let inlines = inlines.iter().map(|&text| Inline::Text(text.into(), Style::default())).collect();
    let mut clusters = Vec::new();
    for piece in Pieces::new(&Paragraph { inlines, ..Paragraph::default() }, SIZE, fonts, |_| None).all {
        if let Look::Shaped(outlines) = piece.look {
            clusters.push(outlines.iter().map(|outline| outline.number).collect());
        }
    }
    clusters
}

fn table(rows: usize, columns: usize, cell: impl Fn(usize, usize) -> String) -> String {
    let row = |row| (0..columns).map(|column| format!("<td>{}</td>", cell(row, column))).collect::<String>();
    format!("<table>{}</table>", (0..rows).map(|number| format!("<tr>{}</tr>", row(number))).collect::<String>())
}

fn sizes(markup: &str) -> Vec<f32> {
    let size = |(_, item): (String, Item)| if let Ink::Text { size, .. } = item.ink { Some(size) } else { None };
    runs(markup, ROOM).into_iter().filter_map(size).collect()
}

#[test]
fn an_arabic_letter_has_a_form_for_each_place_in_a_word() {
    let fonts = &mut Fonts::new();
    let mut forms = [clusters(fonts, &["ب"]), clusters(fonts, &["ببب"])].concat();
    forms.sort();
    forms.dedup();
    assert_eq!(forms.len(), 4);
}

#[test]
fn letters_join_across_a_change_of_style() {
    let fonts = &mut Fonts::new();
    assert_eq!(clusters(fonts, &["ب", "ب", "ب"]), clusters(fonts, &["ببب"]));
}

#[test]
fn signs_are_mirrored_from_right_to_left() {
    let fonts = &mut Fonts::new();
    for [sign, mirrored] in [["(", ")"], ["<", ">"]] {
        let shown = clusters(fonts, &[&format!("א {sign} ב")]).remove(1);
        let word = shaping::Word { text: mirrored, bytes: 0..1, from_right: false, bold: false };
        assert_eq!(shown, [fonts.shape(&word, 0).unwrap()[0].outlines[0].number]);
    }
}

#[test]
#[ignore = "needs Noto's fonts"]
fn a_devanagari_vowel_stands_before_its_consonant_and_a_conjunct_is_one_glyph() {
    let fonts = &mut Fonts::new();
    let consonant = clusters(fonts, &["क"])[0][0];
    assert_eq!(clusters(fonts, &["कि"])[0][1], consonant);
    assert_eq!(clusters(fonts, &["क्ष"]).concat().len(), 1);
}

#[test]
fn numbers_and_latin_words_keep_their_order_among_hebrew_ones() {
    let expected = format!(".(ISO 26262) {} 500 {}", backwards("שניות"), backwards("תוך"));
    assert_eq!(lines("<p>תוך 500 שניות (ISO 26262).</p>", ROOM), [expected]);
}

#[test]
fn each_line_is_turned_by_itself() {
    assert_eq!(lines("<p>אאאא בבבב גגגגגג דדדד</p>", 75.0), ["בבבב אאאא", "דדדד גגגגגג"]);
}

#[test]
fn a_paragraph_from_the_right_ends_at_the_right_edge() {
    let right = runs("<p>שלום abc</p>", ROOM).last().unwrap().1.x.end;
    assert!((right - ROOM).abs() < 0.01, "{right}");
    assert_eq!(runs("<p>abc שלום</p>", ROOM)[0].1.x.start, 0.0);
}

#[test]
fn a_list_from_the_right_has_its_markers_there() {
    let runs = runs("<ol><li>שלום</li></ol>", ROOM);
    let place = |wanted: &str| &runs.iter().find(|(text, _)| text == wanted).unwrap().1.x;
    assert!(place(&backwards("שלום")).end < place(".").start);
    assert!(place(".").start < place("1").start);
    assert!(place("1").end <= ROOM);
}

#[test]
#[ignore = "needs poppler"]
fn a_page_from_the_right_is_extracted_in_the_order_of_reading() {
    let sentence = "يجب أن يقفل الباب (الأمامي) خلال 500 مللي ثانية";
    let draft = with_markup(&format!("<div>{}</div>", format!("<p>{sentence}</p>").repeat(90)));
    let text = ask(&bytes(&draft, &everything(&draft), Format::Pdf), &["pdftotext", "-f", "3", "-l", "3", "{}", "-"]);
    // Poppler adds marks of direction, and moves the space beside a number to its other side.
    let letters = |text: &str| text.replace(['\u{202a}', '\u{202b}', '\u{202c}', ' '], "");
    assert!(letters(&text).contains(&letters(sentence)), "{text}");
}

#[test]
fn each_character_without_a_font_is_named() {
    let draft = with_markup("<div>a\u{10fffc} \u{10fffd}\u{301} \u{2067}b\u{2069}</div>");
    let notes = exported(&draft, &everything(&draft), Format::Pdf).notes;
    assert!(notes.last().unwrap().ends_with(": U+10FFFC \u{10fffc}, U+10FFFD \u{10fffd}"), "{notes:?}");
}

#[test]
fn a_label_is_not_left_behind_by_the_picture_beside_it() {
    let line = |y| Item { x: 0.0..10.0, y, ink: Ink::Image { index: 0, from_top: 0.0, height: 1.0 } };
    let mut row = Galley { items: vec![line(0.0..15.0), line(0.0..400.0)], together: Vec::new(), height: 400.0 };
    assert!(row.cut(100.0, 50.0, false).is_empty());
}

#[test]
fn tabs_go_to_the_next_stop() {
    let runs = runs("<p style='white-space:pre-wrap'>a\tb\t\tc\nNight\t30</p>", ROOM);
    let starts: Vec<_> = runs.iter().map(|(_, item)| item.x.start.round()).collect();
    assert_eq!(starts, [0.0, 48.0, 144.0, 0.0, 48.0]);
}

#[test]
fn a_tab_is_at_least_a_space_wide() {
    let space = Fonts::new().glyph(' ', &Style::default()).advance * SIZE;
    for count in 1..40 {
        let runs = runs(&format!("<p style='white-space:pre-wrap'>{}\tb</p>", "i".repeat(count)), ROOM);
        let gap = runs[1].1.x.start - runs[0].1.x.end;
        assert!(space - 0.01 <= gap && gap < 48.0 + space, "{gap}");
    }
}

#[test]
fn an_overline_lies_above_the_capitals() {
    let galley = set(&report::text("RESET", Style { overline: true, ..Style::default() }), ROOM);
    let [Item { ink: Ink::Text { baseline, .. }, x, .. }, bar] = &galley.items[..] else { panic!() };
    let Ink::Bar { from_top, height, .. } = bar.ink else { panic!() };
    assert_eq!(bar.x, *x);
    assert!(from_top >= 0.0 && from_top + height < baseline - 0.75 * SIZE);
}

#[test]
fn a_word_that_is_wider_than_the_line_is_not_broken_in_a_number() {
    assert_eq!(lines("<p>abcdefgh12345.678</p>", 90.0), ["abcdefgh", "12345.678"]);
}

#[test]
fn a_line_does_not_end_within_a_unit_or_at_a_soft_hyphen() {
    assert_eq!(lines("<p>at most 10 N/mm</p>", 85.0), ["at most 10", "N/mm"]);
    assert_eq!(lines("<p>at most un\u{ad}locked</p>", 85.0), ["at most", "unlocked"]);
}

#[test]
#[ignore = "needs Noto's fonts"]
fn a_script_gets_the_font_that_is_named_for_it() {
    let mut fonts = Fonts::new();
    let face = fonts.face_for("ที่", &Style::default()).unwrap();
    assert_eq!(fonts.faces[face].name, "NotoSansThai-Regular");
}

#[test]
fn a_table_that_fits_keeps_its_type() {
    assert_eq!(sizes(&table(1, 4, |_, _| "4000".into())), [SIZE; 4]);
}

#[test]
fn a_crowded_table_gets_smaller_type() {
    let markup = table(1, 14, |_, _| "4000".into());
    assert_eq!(lines(&markup, ROOM), ["4000".repeat(14)]);
    assert!(sizes(&markup).iter().all(|size| (9.3..SIZE).contains(size)));
}

#[test]
fn a_table_that_cannot_fit_is_split_and_repeats_its_first_column() {
    let markup = table(2, 30, |row, column| format!("{}", 40_000 + 100 * row + column));
    let texts = texts(&markup, ROOM);
    let count = |wanted: &str| texts.iter().filter(|text| text.starts_with(wanted)).count();
    assert_eq!(count("The table continues"), 2);
    for column in 0..30 {
        assert_eq!(count(&format!("{}", 40_100 + column)), if column == 0 { 3 } else { 1 });
    }
    assert!(runs(&markup, ROOM).iter().all(|(_, item)| item.x.end <= ROOM));
}

#[test]
fn a_single_row_repeats_nothing() {
    let texts = texts(&table(1, 30, |_, column| format!("{}", 40_000 + column)), ROOM);
    assert_eq!(texts.iter().filter(|text| *text == "40000").count(), 1);
}

#[test]
fn no_asked_width_inner_table_list_or_change_of_style_breaks_a_number() {
    let prose = "word ".repeat(200);
    let inner = table(2, 20, |_, _| "12345678".into());
    for (markup, count) in [
        (format!("<table><tr><td style='width:5px'>12345678</td><td>{prose}</td></tr></table>"), 1),
        (format!("<table><tr><td><ul><li>12345678</li></ul></td><td>{prose}</td></tr></table>"), 1),
        (format!("<table><tr><td><u>1234</u>5678</td><td><br/>{prose}</td></tr></table>"), 1),
        (format!("<table><tr><td>{inner}</td><td>{prose}</td></tr></table>"), 40),
    ] {
        let lines = lines(&markup, ROOM).join("\n");
        assert_eq!(lines.matches("12345678").count(), lines.matches('1').count(), "{lines}");
        assert!(lines.matches("12345678").count() >= count);
    }
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    #[test]
    fn any_mix_of_scripts_and_controls_can_be_set(
        texts in proptest::collection::vec("[ab1.( \t\r\n\u{ad}\u{301}אבلاـ\u{64e}٣कि्\u{200c}-\u{200f}\u{2029}-\u{202e}\u{2066}-\u{2069}]{0,12}", 1..4),
        room in 0.0_f32..80.0,
    ) {
        let inlines = texts.into_iter().map(|text| Inline::Text(text, Style::default())).collect();
        proptest::prop_assert!(set(&[report::paragraph(inlines)], room).height.is_finite());
    }
}
