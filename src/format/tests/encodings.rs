//! A document as editors and other systems save it reads like the clean one, and is saved the way it came.

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::*;

fn encode(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    match encoding.name() {
        "UTF-16LE" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding.encode(text).0.into_owned(),
    }
}

/// The fixture after `start`, declared as `label`, with `note` in a value.
fn document(start: &str, label: &str, note: &str) -> String {
    start.to_owned() + &EVERY_CONCEPT.replace("UTF-8", label).replace("\"first\"", &format!("\"{note}\""))
}

fn all_texts(model: &Model) -> Vec<String> {
    let values = model.iter().flat_map(|(_, element)| &element.values);
    values.map(|value| crate::view::value_text(model, value).into_owned()).collect()
}

/// After an edit, `spelled` is how `€ä表` stands in the file. Returns what was guessed.
#[track_caller]
fn check(source: &str, encoding: &'static Encoding, note: &str, spelled: &str) -> Vec<String> {
    let bytes = encode(source, encoding);
    let mut editor = editor(bytes.clone());
    assert_eq!(all_texts(editor.model()), all_texts(&draft(document("", "UTF-8", note)).model));
    assert!(editor.draft().to_bytes().unwrap() == bytes);
    set(&mut editor, "o2", "item-text", "€ä表");
    let time = editor.model()[id(editor.model(), "o2")].field(Field::LastChange).unwrap();
    let expected = source
        .replace("\"o2\" LAST-CHANGE=\"2026-03-02T09:15:00+01:00", &format!("\"o2\" LAST-CHANGE=\"{time}"))
        .replace("The brake <xhtml:b>shall</xhtml:b> hold.", spelled);
    let saved = editor.draft().to_bytes().unwrap();
    assert!(saved == encode(&expected, encoding));
    assert_eq!(text(&draft(saved).model, "o2", "item-text"), "€ä表");
    editor.draft().package.guesses.clone()
}

#[test]
fn each_encoding_reads_the_same_and_is_kept() {
    for (start, label, encoding, note, spelled) in [
        ("\u{feff}", "UTF-8", UTF_8, "Maß 😀", "€ä表"),
        ("\u{feff}", "UTF-16", UTF_16LE, "Maß 😀", "€ä表"),
        ("\u{feff}", "UTF-16", UTF_16BE, "Maß 😀", "€ä表"),
        ("", "UTF-16", UTF_16LE, "Maß", "€ä表"),
        ("", "UTF-16BE", UTF_16BE, "Maß", "€ä表"),
        ("", "ISO-8859-1", WINDOWS_1252, "Maß", "&#8364;ä&#34920;"),
        ("", "iso-8859-1", WINDOWS_1252, "plain", "&#8364;ä&#34920;"),
        ("", "US-ASCII", WINDOWS_1252, "plain", "&#8364;&#228;&#34920;"),
        ("", "windows-1252", WINDOWS_1252, "5 € – „so“", "€ä&#34920;"),
        ("", "Shift_JIS", SHIFT_JIS, "表示ソフト", "&#8364;&#228;表"),
        ("\r\n\r\n", "ISO-8859-1", WINDOWS_1252, "Maß", "&#8364;ä&#34920;"),
        ("<!-- <?xml encoding='UTF-16'?> -->\n", "UTF-8", UTF_8, "Maß", "€ä表"),
    ] {
        assert_eq!(check(&document(start, label, note), encoding, note, spelled), [""; 0], "{label}");
    }
}

#[test]
fn the_bytes_count_where_the_declaration_contradicts_them() {
    for (start, label, encoding, note, spelled) in [
        ("\u{feff}", "UTF-8", UTF_16LE, "Maß", "€ä表"),
        ("\u{feff}", "UTF-16", UTF_8, "Maß", "€ä表"),
        ("", "UTF-16", UTF_8, "Maß", "€ä表"),
        ("", "ISO-8859-1", UTF_8, "Maß", "€ä表"),
        ("", "UTF-8", WINDOWS_1252, "Maß", "€ä&#34920;"),
        ("", "UTF-8", WINDOWS_1252, "„groß“", "€ä&#34920;"),
    ] {
        let guess = format!("test.reqif says that it is {label}, but was read as {}.", encoding.name());
        assert_eq!(check(&document(start, label, note), encoding, note, spelled), [guess]);
    }
}

#[test]
fn line_ends_entities_and_control_characters_make_no_difference() {
    let clean = document("", "UTF-8", "a");
    for source in [clean.replace('\n', "\r\n"), clean.replace('\n', "\r"), clean.replace('\n', ""), clean + "\0\x1a"] {
        check(&source, UTF_8, "a", "€ä表");
    }
    check(&document("", "UTF-8", "5&nbsp;&micro;m R&D"), UTF_8, "5\u{a0}µm R&amp;D", "€ä表");
    check(&document("\0", "UTF-8", "a\x01b&#2;c\x0bd").replace(">Brakes<", ">Bra\x1fkes<"), UTF_8, "abc d", "€ä表");
}

#[test]
fn a_stray_byte_is_named_and_kept() {
    let source = document("", "UTF-8", "Größe §");
    let (before, after) = source.split_once('§').unwrap();
    let mut editor = editor([before.as_bytes(), b"\xa7", after.as_bytes()].concat());
    let guess =
        format!("test.reqif has bytes that are not UTF-8, first in line {}. They are kept.", before.lines().count());
    assert_eq!(editor.draft().package.guesses, [guess]);
    set(&mut editor, "o2", "item-count", "8");
    let saved = editor.draft().to_bytes().unwrap();
    assert!(memchr::memmem::find(&saved, b"\xc3\x9fe \xa7\"").is_some());
    assert_eq!(text(&draft(saved).model, "o2", "item-count"), "8");
}

#[test]
fn an_encoding_that_we_cannot_keep_is_named() {
    assert!(refusal(document("", "ISO-2022-JP", "a").as_bytes()).contains("the encoding “ISO-2022-JP”"));
    assert!(refusal(&encode(&document("", "IBM850", "ä"), WINDOWS_1252)).contains("the encoding “IBM850”"));
    let wide: Vec<u8> = "\u{feff}<REQ-IF/>".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    assert!(refusal(&wide).contains("the encoding “UTF-32”"));
}

#[test]
fn entities_of_a_doctype_are_never_expanded() {
    let doctype = "<!DOCTYPE REQ-IF [<!ENTITY inner 'text'><!ENTITY outer SYSTEM 'Cargo.toml'>]><REQ-IF ";
    let source = document("", "UTF-8", "&inner; &outer;").replacen("<REQ-IF ", doctype, 1);
    assert_eq!(text(&draft(source).model, "o2", "item-note"), "&inner; &outer;");
}

#[test]
fn the_digest_is_that_of_the_file_in_every_form() {
    let text = crate::testing::EVERY_CONCEPT;
    let wide: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let archive = crate::testing::draft(text).to_archive_bytes().unwrap();
    let rif = include_bytes!("../../../fixtures/every-concept.rif").to_vec();
    let model = include_bytes!("../../../fixtures/models/cameo.xmi").to_vec();
    for bytes in [text.into(), format!("\u{feff}{text}").into(), wide, archive, rif, model] {
        let expected = crate::format::Digest::of(&bytes);
        assert_eq!(crate::testing::draft(bytes).package.digest(), expected);
    }
}
