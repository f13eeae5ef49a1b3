//! Editing rich text, from markup to markup.

use proptest::prelude::*;

use super::*;
use crate::richtext::{Block, Inline, validate};

/// In `markup`, `[` and `]` mark the selection and `|` the caret.
#[track_caller]
fn check(markup: &str, action: impl FnOnce(&mut Buffer), expected: &str) {
    let mut buffer = Buffer::load(markup).unwrap();
    for at in 0..buffer.lines.len() {
        while let Some(offset) = buffer.lines[at].atoms.iter().position(|atom| "[]|".contains(atom.c)) {
            let sign = buffer.line_mut(at).atoms.remove(offset).c;
            buffer.select(Position { line: at, offset }, if sign == ']' { Selecting::Extend } else { Selecting::Anew });
        }
    }
    action(&mut buffer);
    assert_eq!(buffer.markup(), expected);
    assert_eq!(validate(expected), []);
}

const RICH: &str = r#"<x:div style="color:red"><x:h2 id="a">Head</x:h2>one  <x:b>two <x:i>three<!-- c --></x:i></x:b><br/>
<x:object data="a.ole"><x:object data="a.png">alt</x:object></x:object><x:hr/><x:ul><x:li>a<x:ol><x:li>b</x:li></x:ol></x:li>
<x:li><x:p>c</x:p></x:li></x:ul><x:blockquote><x:p>q</x:p></x:blockquote><x:pre>p  re</x:pre><x:dl><x:dt>t</x:dt><x:dd>d</x:dd></x:dl>
<x:table border="1"><x:caption>cap</x:caption><x:col width="10"/><x:thead><x:tr><x:th colspan="2">h</x:th></x:tr></x:thead>
<x:tbody><x:tr><x:td rowspan="2">1</x:td><x:td><x:a href="x">2</x:a></x:td></x:tr><x:tr><x:td></x:td></x:tr></x:tbody></x:table></x:div>"#;

#[test]
fn what_was_not_touched_is_kept() {
    let untouched = RICH.replace('\n', "");
    check(&untouched.replace("Head", "He|ad"), |buffer| buffer.insert("x"), &untouched.replace("Head", "Hexad"));
    check("<p>a|</p>", |buffer| buffer.insert("<b>\0"), "<p>a&lt;b&gt;</p>");
    check(
        "<p><b>|a</b><!-- stays with a --></p>",
        |buffer| buffer.insert("b"),
        "<p><b>ba<!-- stays with a --></b></p>",
    );
    check("bare|", |buffer| buffer.insert("!"), "<div>bare!</div>");
}

#[test]
fn typing_splits_and_joins_paragraphs() {
    check("<p>a|b</p>", |buffer| buffer.enter(true), "<div><p>a</p><p>b</p></div>");
    check("<div><b>a|b</b></div>", |buffer| buffer.enter(true), "<div><b>a<br/>b</b></div>");
    check("<div><p>a[b</p><hr/><p>c]d</p></div>", |buffer| buffer.insert("x"), "<div><p>axd</p></div>");
    check("<div><p>a</p><p>|b</p></div>", |buffer| buffer.erase(false, false), "<div><p>ab</p></div>");
    check("<p>one two|</p>", |buffer| buffer.erase(false, true), "<p>one </p>");
    check("<p>a|b</p>", |buffer| buffer.insert("  "), "<p>a<span style=\"white-space:pre-wrap\">  </span>b</p>");
    let symbol = "<span style=\"font-family:Symbol\">";
    check(&format!("<p>{symbol}m|</span></p>"), |buffer| buffer.insert("m"), &format!("<p>{symbol}m</span>m</p>"));
}

#[test]
fn formats_go_on_and_off() {
    check("<p>a[b]c</p>", |buffer| buffer.toggle(Format::Bold), "<p>a<b>b</b>c</p>");
    check(
        "<p><strong id='s'>a[b]c</strong></p>",
        |buffer| buffer.toggle(Format::Bold),
        "<p><strong id=\"s\">a</strong>b<strong>c</strong></p>",
    );
    check("<p><sub>[a]</sub></p>", |buffer| buffer.toggle(Format::Super), "<p><sup>a</sup></p>");
    check(
        "<p><span style='color:red;font-style:italic'>[a]</span></p>",
        |buffer| buffer.toggle(Format::Italic),
        "<p><span style=\"color:red\">a</span></p>",
    );
    check(
        "<p>[a]</p>",
        |buffer| buffer.set_link(Some("https://example.org/a b")),
        "<p><a href=\"https://example.org/a%20b\">a</a></p>",
    );
    let underlined = |buffer: &mut Buffer| {
        buffer.toggle(Format::Underline);
        buffer.insert("b");
    };
    check("<p>a|</p>", underlined, "<p>a<span style=\"text-decoration:underline\">b</span></p>");
}

#[test]
fn lists_nest_and_end() {
    check(
        "<div>[a<br/>b]</div>",
        |buffer| buffer.toggle_list(ListKind::Numbered),
        "<div><ol><li>a</li><li>b</li></ol></div>",
    );
    check(
        "<div><ul><li>a</li><li>b|</li></ul></div>",
        Buffer::indent,
        "<div><ul><li>a<ul><li>b</li></ul></li></ul></div>",
    );
    check(
        "<div><ul><li>a<ul><li>b|</li></ul></li></ul></div>",
        Buffer::outdent,
        "<div><ul><li>a</li><li>b</li></ul></div>",
    );
    check(
        "<div><ul><li>a</li><li>|</li></ul></div>",
        |buffer| buffer.enter(true),
        "<div><ul><li>a</li></ul><p><br/></p></div>",
    );
}

#[test]
fn tables_keep_their_spans_right() {
    let table = |rows: &str| format!("<div><table><tr>{}</tr></table></div>", rows.replace(';', "</tr><tr>"));
    let start = table("<td rowspan=\"2\">a</td><td>b|</td>;<td>c</td>");
    for (edit, rows) in [
        (TableEdit::RowBelow, "<td rowspan=\"3\">a</td><td>b</td>;<td></td>;<td>c</td>"),
        (TableEdit::ColumnLeft, "<td rowspan=\"2\">a</td><td></td><td>b</td>;<td></td><td>c</td>"),
        (TableEdit::RemoveRow, "<td>a</td><td>c</td>"),
        (TableEdit::RemoveColumn, "<td>a</td>"),
    ] {
        check(&start, |buffer| buffer.edit_table(edit), &table(rows));
    }
    check(
        &table("<td>a[b</td><td>c</td><td>d]e</td>"),
        Buffer::delete_selection,
        &table("<td>a</td><td></td><td>e</td>"),
    );
    check(
        "<p>a|b</p>",
        |buffer| assert!(buffer.insert_table(1, 1)),
        "<div><p>a</p><table border=\"1\"><tr><td></td></tr></table><p>b</p></div>",
    );
}

#[test]
fn a_table_that_holds_another_outside_its_cells_can_be_edited() {
    let inner = "<table><thead><tr><td>a</td></tr></thead></table>";
    let table = |rows: &str| format!("<div><table>{inner}<tr><td>b</td></tr>{rows}</table></div>");
    for (edit, expected) in
        [(TableEdit::RowBelow, table("<tr><td></td></tr>")), (TableEdit::Remove, "<div><p><br/></p></div>".into())]
    {
        let mut buffer = Buffer::load(&table("")).unwrap();
        buffer.select(Position { line: 2, offset: 0 }, Selecting::Anew);
        buffer.edit_table(edit);
        assert_eq!(buffer.markup(), expected);
    }
}

fn lengths(blocks: &[Block], out: &mut Vec<(usize, usize)>) {
    for block in blocks {
        match block {
            Block::Paragraph(paragraph) => {
                let length =
                    |inline: &Inline| if let Inline::Text(text, _) = inline { text.chars().count() } else { 1 };
                out.extend(paragraph.source.map(|line| (line, paragraph.inlines.iter().map(length).sum())));
            }
            Block::Group(group) => lengths(&group.blocks, out),
            Block::Table(table) => {
                for blocks in [&table.caption].into_iter().chain(table.cells.iter().map(|cell| &cell.blocks)) {
                    lengths(blocks, out);
                }
            }
            Block::Rule => {}
        }
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    #[test]
    fn any_edits_leave_valid_text_that_is_all_shown(steps in prop::collection::vec((0..24usize, 0..40usize, 0..6usize), 1..30)) {
        use TableEdit::*;
        let mut buffer = Buffer::load(RICH).unwrap();
        for (action, line, offset) in steps {
            let position = Position { line: line % buffer.lines.len(), offset };
            match action {
                0..=4 => buffer.select(position, Selecting::Anew),
                5 | 6 => buffer.select(position, Selecting::Extend),
                7 => buffer.insert(["x", " ", "a\nb", "<&", "\t", "é"][offset]),
                8 | 9 => buffer.enter(offset > 0),
                10 | 11 => buffer.erase(action == 10, offset == 0),
                12 => buffer.toggle([Format::Bold, Format::Italic, Format::Underline, Format::Strike, Format::Sub, Format::Super][offset]),
                13 | 14 => buffer.toggle_list(if action == 13 { ListKind::Numbered } else { ListKind::Bulleted }),
                15 => buffer.indent(),
                16 => buffer.outdent(),
                17 | 18 => buffer.edit_table([RowAbove, RowBelow, ColumnLeft, ColumnRight, RemoveRow, RemoveColumn, Remove][line % 7]),
                19 => drop(buffer.insert_table(2, 2)),
                20 => buffer.set_link((offset > 0).then_some("#%[")),
                21 => buffer.next_cell(offset > 1),
                22 => drop(buffer.insert_markup("<div>a <sub>b</sub><ul><li><a href='y'>c</a></li></ul></div>")),
                _ => {
                    let copied = buffer.selected_markup();
                    buffer.select(position, Selecting::Anew);
                    buffer.insert_markup(&copied);
                }
            }
            let markup = buffer.markup();
            prop_assert_eq!(validate(&markup), [], "{}", markup);
            prop_assert!(markup.matches(" id=").count() <= 1);
            let words = |text: String| text.replace(|c: char| c.is_whitespace() || c == OBJECT, "");
            prop_assert_eq!(words(crate::richtext::letters(&markup)), words(buffer.lines.iter().map(|line| line.text()).collect()));
            let mut shown = Vec::new();
            lengths(&buffer.shown().blocks, &mut shown);
            shown.sort();
            prop_assert_eq!(shown, buffer.editable(0..buffer.lines.len()).map(|line| (line, buffer.lines[line].atoms.len())).collect::<Vec<_>>());
        }
    }
}
