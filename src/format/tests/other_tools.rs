//! Inputs that broke other tools, all in one fixture.

use super::*;
use crate::access::{self, Request};
use crate::edit::Rejected;
use crate::richtext;

const HARD_CASES: &str = include_str!("../../../fixtures/hard-cases.reqif");

fn shown(object: &str) -> String {
    let model = &draft(HARD_CASES).model;
    let text = richtext::parse(model[id(model, object)].values[0].text());
    richtext::to_markup(&text.blocks, &mut |object| format!("[{}]", object.sources.join(" ")))
}

#[test]
fn limits_at_the_edge_of_64_bits_are_enforced() {
    let mut editor = editor(HARD_CASES);
    let owner = id(editor.model(), "limits");
    let count = id(editor.model(), "count");
    for past in ["9223372036854775808", "-9223372036854775809"] {
        let edited = editor.edit("set", |edit| edit.set_texts(owner.into(), count.typed(), &[past]));
        assert!(matches!(edited, Err(Rejected::Invalid(message)) if message.contains("between")));
    }
    set(&mut editor, "limits", "count", "-9223372036854775808");
    set(&mut editor, "limits", "unused", &"long ".repeat(20_000));
    assert_eq!(text(&draft(saved_text(&editor)).model, "limits", "count"), "-9223372036854775808");
}

#[test]
fn a_comment_is_hidden_and_kept_and_cdata_is_text() {
    let model = &draft(HARD_CASES).model;
    assert_eq!(text(model, "comment", "text"), "Hold when a < b.");
    assert_eq!(shown("comment"), "<p>Hold when a &lt; b.</p>");
    let mut buffer = richtext::Buffer::load(model[id(model, "comment")].values[0].text()).unwrap();
    buffer.insert("!");
    assert_eq!(buffer.markup(), "<xhtml:div>Hold <!-- not for reading -->when a &lt; b.!</xhtml:div>");
}

#[test]
fn what_has_no_name_goes_by_its_identifier() {
    let model = &draft(HARD_CASES).model;
    assert_eq!(model[id(model, "row")].name(), "row");
    assert_eq!(text(model, "full", "link-choice"), "bare");
}

#[test]
fn a_relation_shows_and_keeps_values_of_every_kind() {
    let mut editor = editor(HARD_CASES);
    editor.owner = true;
    set(&mut editor, "full", "link-integer", "4");
    let model = &draft(saved_text(&editor)).model;
    let texts = ["string", "rich", "integer", "real", "date", "flag", "choice"]
        .map(|kind| text(model, "full", &format!("link-{kind}")));
    assert_eq!(texts, ["Because", "See the test", "4", "0.5", "2026-05-01T00:00:00Z", "true", "bare"]);
}

#[test]
fn marks_count_in_either_spelling_and_place_and_stay_there() {
    let mut editor = editor(HARD_CASES);
    let model = editor.model();
    let may = |object, definition| {
        access::check(model, Request::Value(id(model, object).into(), id(model, definition).typed())).is_ok()
    };
    assert_eq!([may("comment", "text"), may("no-data", "text"), may("no-data", "unused")], [true, false, true]);
    assert_eq!(
        ["at-comment", "at-no-data"].map(|node| access::structure_editable(model.at(id(model, node)))),
        [true, false]
    );
    set(&mut editor, "no-data", "unused", "x");
    let hierarchy = |document: &str| document.split_once("<SPECIFICATIONS>").unwrap().1.to_owned();
    assert_eq!(hierarchy(&saved_text(&editor)), hierarchy(HARD_CASES));
}

#[test]
fn an_attribute_that_nothing_has_yet_is_filled_in_with_a_decimal_point() {
    let mut editor = editor(HARD_CASES);
    set(&mut editor, "limits", "mass", "1.234,5");
    assert!(saved_text(&editor).contains("<ATTRIBUTE-VALUE-REAL THE-VALUE=\"1234.5\">"));
    assert_eq!(text(&draft(saved_text(&editor)).model, "limits", "mass"), "1234.5");
}

#[test]
fn an_alternative_id_outlives_an_edit() {
    let mut editor = editor(HARD_CASES);
    set(&mut editor, "limits", "text", "x");
    let model = &draft(saved_text(&editor)).model;
    assert_eq!(model[id(model, "limits")].field(Field::AlternativeId), Some("elsewhere-7"));
}

#[test]
fn an_img_is_a_picture_and_an_object_without_data_is_its_content() {
    assert_eq!(shown("image"), "<p>[brake.png]</p>");
    assert!(shown("no-data").contains("<blockquote><div><p>Quoted</p></div></blockquote>"), "{}", shown("no-data"));
}

#[test]
fn the_rows_of_a_doors_table_are_known_as_such() {
    let model = &draft(HARD_CASES).model;
    let parts = model.iter().filter(|(_, node)| node.flag(Field::IsTableInternal) == Some(true));
    assert!(parts.map(|(id, _)| id).eq(model.subtree(id(model, "at-table"))));
}
