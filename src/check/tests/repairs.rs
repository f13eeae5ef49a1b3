//! Repairs give back the clean document, and can be undone and recovered.

use super::*;
use crate::edit::types;
use crate::model::Field;
use crate::testing::journal_of;

const TIME: &str = "2026-03-02T09:15:00+01:00";

fn repair_all(editor: &mut Editor) -> Vec<String> {
    repair::apply(editor, &checked(editor.draft()).repairs()).unwrap()
}

/// The first element of each name, in each other's place.
fn swapped(text: &str, first: &str, second: &str) -> String {
    let [first, second] = [first, second].map(|name| {
        let end = format!("</{name}>");
        text.find(&format!("<{name}>")).unwrap()..text.find(&end).unwrap() + end.len()
    });
    xml::splice(text, [(first.clone(), text[second.clone()].to_owned()), (second, text[first].to_owned())])
}

/// The fixture with each fault whose repair gives it back byte for byte.
fn careless() -> String {
    let text = with(&[
        (&format!("\"at-o8\" LAST-CHANGE=\"{TIME}\""), "\"at-o8\""),
        (&format!("\"o2\" LAST-CHANGE=\"{TIME}\""), "\"o2\""),
        (">1.0<", ">1.2<"),
        ("IS-EDITABLE=\"false\"", "IS-EDITABLE=\"False\""),
        ("IS-SIMPLIFIED=\"true\"", "IS-SIMPLIFIED=\"TRUE\""),
        ("BOOLEAN THE-VALUE=\"true\"", "BOOLEAN THE-VALUE=\"True\""),
        (" MULTI-VALUED=\"true\"", ""),
        (" MULTI-VALUED=\"false\"", ""),
    ]);
    let text = swapped(&swapped(&text, "COMMENT", "TITLE"), "DATATYPES", "SPECIFICATIONS");
    swapped(&text, "THE-HEADER", "TOOL-EXTENSIONS")
}

#[test]
fn repairs_need_no_rights_and_are_one_step() {
    let mut editor = editor(careless());
    assert_eq!(saved_text(&editor), careless());
    let repairs = checked(editor.draft()).repairs();
    let done = [
        &*format!("Added the missing LAST-CHANGE as {TIME} (2 elements)."),
        "Added the missing MULTI-VALUED as false.",
        "Added the missing MULTI-VALUED as true.",
        "Put the parts of the document in the schema’s order.",
        "Set REQ-IF-VERSION to 1.0.",
        "Spelled yes and no as “true” and “false” (3 elements).",
    ];
    assert_eq!(repair::apply(&mut editor, &repairs).unwrap(), done);
    assert_eq!(saved_text(&editor), EVERY_CONCEPT);
    assert_eq!((checked(editor.draft()).problems, editor.beyond_marks()), (vec![], vec![]));
    assert_eq!(repair::apply(&mut editor, &repairs).unwrap(), [""; 0], "a stale list does nothing");
    editor.undo();
    assert_eq!((saved_text(&editor), editor.is_modified()), (careless(), false));
    editor.redo();
    assert_eq!(saved_text(&editor), EVERY_CONCEPT);
}

fn recovered(editor: &Editor) -> String {
    let mut reopened = crate::testing::editor(editor.saved().to_bytes().unwrap());
    journal_of(editor).replay(&mut reopened).unwrap();
    saved_text(&reopened)
}

#[test]
fn repairs_survive_the_journal() {
    let flag = "<ATTRIBUTE-VALUE-BOOLEAN THE-VALUE=\"False\"><DEFINITION><ATTRIBUTE-DEFINITION-BOOLEAN-REF>item-safe\
        </ATTRIBUTE-DEFINITION-BOOLEAN-REF></DEFINITION></ATTRIBUTE-VALUE-BOOLEAN>";
    let end = "</ATTRIBUTE-VALUE-BOOLEAN>";
    let two_values = with(&[(end, &format!("{end}{flag}"))]);
    for (text, expected) in
        [(careless(), EVERY_CONCEPT.into()), (two_values.clone(), two_values.replace("False", "false"))]
    {
        let mut editor = editor(text);
        repair_all(&mut editor);
        assert_eq!(recovered(&editor), expected);
    }
}

#[test]
fn edits_before_and_after_a_repair_are_kept() {
    let edit = |editor: &mut Editor| {
        editor.owner = true;
        let edited = editor.edit("edits", |edit| {
            types::set_header(edit, 0, Field::Comment, None)?;
            types::set_header(edit, 0, Field::RepositoryId, Some("Ω"))?;
            let [node, parent] = ["at-o17", "at-o8"].map(|identifier| id(edit.before(), identifier));
            structure::move_rows(edit, &[node], parent, 0)
        });
        edited.unwrap();
    };
    let timeless =
        |text: String| regex::Regex::new(" LAST-CHANGE=\"[^\"]*\"").unwrap().replace_all(&text, "").into_owned();
    let mut clean = editor(EVERY_CONCEPT);
    let mut early = editor(careless());
    let mut late = editor(careless());
    repair_all(&mut early);
    [&mut clean, &mut early, &mut late].into_iter().for_each(edit);
    repair_all(&mut late);
    for text in [saved_text(&early), saved_text(&late), recovered(&late)] {
        assert_eq!(timeless(text), timeless(saved_text(&clean)));
    }
}

#[test]
fn a_repaired_file_keeps_its_encoding() {
    let utf16 = |text: &str| {
        let text = format!("\u{feff}{}", text.replace("UTF-8", "UTF-16").replace("first", "😀ä"));
        text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()
    };
    let mut editor = editor(utf16(&careless()));
    repair_all(&mut editor);
    assert!(editor.draft().to_bytes().unwrap() == utf16(EVERY_CONCEPT));
}

#[test]
fn new_limits_hold_every_value() {
    let mut editor = editor(with(&[
        (" MAX-LENGTH=\"20\"", ""),
        (" MIN=\"0\" MAX=\"100\"", ""),
        (" MIN=\"-1.5\" MAX=\"5000\" ACCURACY=\"2\"", ""),
        ("INTEGER THE-VALUE=\"7\"", "INTEGER THE-VALUE=\"9223372036854775807\""),
        ("\"12.5\"", "\"1e-20\""),
        ("<REQ-IF-VERSION>1.0</REQ-IF-VERSION>", ""),
    ]));
    assert_eq!(repair_all(&mut editor).len(), 7);
    assert_eq!(checked(editor.draft()).problems, []);
    let text = saved_text(&editor);
    assert!(text.contains(" MIN=\"-2147483648\" MAX=\"9223372036854775807\"") && text.contains("ACCURACY=\"20\""));
}

#[test]
fn what_has_no_safe_repair_stays() {
    let text = with(&[("\"at-o8\"", "\"8\""), ("IS-EDITABLE=\"false\"", "IS-EDITABLE=\"no\""), (" KEY=\"0\"", "")]);
    let mut editor = editor(&*text);
    assert_eq!((checked(editor.draft()).summary.errors, repair_all(&mut editor)), (3, vec![]));
    assert_eq!(saved_text(&editor), text);
}

#[test]
fn putting_in_order_makes_up_no_header() {
    let [start, end] = ["<THE-HEADER>", "<CORE-CONTENT>"].map(|tag| EVERY_CONCEPT.find(tag).unwrap());
    let headless = xml::splice(EVERY_CONCEPT, [(start..end, String::new())]);
    let mut editor = editor(swapped(&headless, "DATATYPES", "SPEC-TYPES"));
    repair_all(&mut editor);
    assert_eq!(saved_text(&editor), headless);
}
