//! Reading and saving: what is understood, what is kept, and what is refused.

mod archives;
mod depth;
mod encodings;
mod fuzzed;
mod other_tools;
mod properties;
mod rif;

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use super::*;
use crate::base::Progress;
use crate::edit::Editor;
use crate::model::{Field, Kind, Model, Role, Section};
use crate::testing::*;

fn set(editor: &mut Editor, owner: &str, definition: &str, text: &str) {
    let owner = id(editor.model(), owner);
    let definition = id(editor.model(), definition);
    editor.edit("set", |edit| edit.set_texts(owner.into(), definition.typed(), &[text])).unwrap();
}

/// The plain text of a value.
fn text(model: &Model, owner: &str, definition: &str) -> String {
    let value = model[id(model, owner)].value(id(model, definition)).unwrap();
    crate::view::value_text(model, value).into_owned()
}

fn refusal(bytes: &[u8]) -> String {
    Package::from_bytes("x.reqif", bytes.to_vec(), &Progress::default()).unwrap_err().to_string()
}

/// The lines that went and the lines that came.
fn difference(old: &str, new: &str) -> (Vec<String>, Vec<String>) {
    let diff = similar::TextDiff::from_lines(old, new);
    let lines = |tag| {
        diff.iter_all_changes()
            .filter(|change| change.tag() == tag)
            .map(|change| change.value().trim().to_owned())
            .collect()
    };
    (lines(similar::ChangeTag::Delete), lines(similar::ChangeTag::Insert))
}

fn entries(archive: &[u8]) -> BTreeMap<Vec<u8>, Vec<u8>> {
    let mut zip = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let count = zip.len();
    let entry = |index| {
        let mut entry = zip.by_index(index).unwrap();
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes).unwrap();
        (entry.name_raw().to_vec(), bytes)
    };
    (0..count).map(entry).collect()
}

#[test]
fn every_concept_is_read() {
    let model = &draft(EVERY_CONCEPT).model;
    let element = |identifier| &model[id(model, identifier)];
    assert_eq!(Section::ALL.map(|section| model.members(0, section).len()), [8, 5, 18, 2, 2, 1]);
    assert_eq!(model[model.header(0)].field(Field::Title), Some("Every concept"));
    assert_eq!(element("o2").field(Field::AlternativeId), Some("other-2"));
    assert!(Kind::ALL.iter().all(|&kind| element("o2").values.iter().any(|value| value.kind == kind)));
    assert_eq!(model.name_of(&element("item-state").values[0].literals()[0]), "Open");
    assert!(
        element("o4").values[1].simplified && element("o4").values[1].original.as_ref().unwrap().contains("original")
    );
    assert_eq!(element("g1").target(Role::Member), Some(id(model, "r1")));
    assert_eq!(element("r1").values.len(), 2);
}

#[test]
fn an_edit_changes_the_value_and_its_owners_time_alone() {
    for (definition, text, line) in [
        ("item-note", "a\t\"b\"\n<c>", "THE-VALUE=\"a&#9;&quot;b&quot;&#10;&lt;c&gt;\""),
        ("item-mass", "1,5", "THE-VALUE=\"1.5\""),
        ("item-text", "x & y", "<THE-VALUE><xhtml:div>x &amp; y</xhtml:div></THE-VALUE>"),
        ("item-state", "open", "<ENUM-VALUE-REF>state-open</ENUM-VALUE-REF>"),
    ] {
        let mut editor = editor(EVERY_CONCEPT);
        set(&mut editor, "o2", definition, text);
        let (gone, come) = difference(EVERY_CONCEPT, &saved_text(&editor));
        assert_eq!((gone.len(), come.len()), (2, 2));
        assert!(
            come[0].starts_with("<SPEC-OBJECT IDENTIFIER=\"o2\" LAST-CHANGE=") && come[1].contains(line),
            "{come:?}"
        );
    }
}

#[test]
fn a_first_value_needs_neither_wrapper_nor_namespace() {
    let bare = EVERY_CONCEPT.replace(" xmlns:xhtml=\"http://www.w3.org/1999/xhtml\"", "").replace('\n', "\r\n");
    let (start, end) = bare.split_at(bare.find("<SPEC-OBJECT IDENTIFIER=\"o10\"").unwrap());
    let values = end.find("<VALUES>").unwrap()..end.find("</VALUES>").unwrap() + "</VALUES>".len();
    let mut editor = editor(format!("{start}{}", end.replacen(&end[values], "", 1)));
    set(&mut editor, "o10", "item-text", "new");
    let saved = saved_text(&editor);
    assert!(saved.contains("<THE-VALUE><div xmlns=\"http://www.w3.org/1999/xhtml\">new</div></THE-VALUE>"));
    assert_eq!(saved.matches('\n').count(), saved.matches("\r\n").count());
    let reopened = draft(saved).model;
    assert_eq!(reopened[id(&reopened, "o10")].values.len(), 1);
}

#[test]
fn relations_reach_across_an_archives_documents() {
    let other = EVERY_CONCEPT.replace("\"o2\"", "\"far\"").replace("\"header-every-concept\"", "\"second\"");
    let first = EVERY_CONCEPT.replace("<TARGET><SPEC-OBJECT-REF>o2<", "<TARGET><SPEC-OBJECT-REF>far<");
    let files: [(&str, &[u8]); 3] =
        [("a.reqif", first.as_bytes()), ("in/b.xml", other.as_bytes()), ("notes.xml", b"<notes/>")];
    let archive = pack(&files).unwrap();
    let mut editor = editor(archive.clone());
    let model = editor.model();
    assert_eq!(model.documents().len(), 2);
    assert_eq!(model[id(model, "r1")].target(Role::Target), Some(id(model, "far")));
    set(&mut editor, "o2", "item-note", "changed");
    let old = entries(&archive);
    let new = entries(&editor.draft().to_bytes().unwrap());
    assert!(old.keys().eq(new.keys()));
    assert_eq!(
        old.iter().filter(|(name, bytes)| new[*name] != **bytes).map(|(name, _)| &name[..]).collect::<Vec<_>>(),
        [b"a.reqif"]
    );
}

#[test]
fn attachments_travel_from_archive_to_document_and_back() {
    let folder = tempfile::tempdir().unwrap();
    let sample = Draft::from(sample().unwrap());
    let picture = sample.attachment(0, "detection-zone.png").unwrap();
    sample.save(&folder.path().join("a.reqif")).unwrap();
    assert_eq!(std::fs::read(folder.path().join("detection-zone.png")).unwrap(), *picture);
    open(&folder.path().join("a.reqif")).save(&folder.path().join("b.reqifz")).unwrap();
    let again = open(&folder.path().join("b.reqifz"));
    assert_eq!(again.attachment(0, "detection-zone.png").unwrap(), picture);
    assert_eq!(again.document_bytes(), sample.document_bytes());
}

#[test]
fn nothing_outside_the_folder_or_archive_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let secret = folder.path().join("secret.png");
    let inner = folder.path().join("inner");
    std::fs::write(&secret, "secret").unwrap();
    std::fs::create_dir(&inner).unwrap();
    std::fs::write(inner.join("a.reqif"), EVERY_CONCEPT).unwrap();
    let plain = open(&inner.join("a.reqif"));
    for uri in [
        "../secret.png",
        "..\\secret.png",
        "%2e%2e/secret.png",
        "x/../../secret.png",
        &format!("file://{}", secret.display()),
    ] {
        assert_eq!(plain.attachment(0, uri), Err(Unavailable::Outside), "{uri}");
        assert_eq!(Draft::from(sample().unwrap()).attachment(0, uri), Err(Unavailable::Outside), "{uri}");
    }
    assert_eq!(plain.attachment(0, secret.to_str().unwrap()), Err(Unavailable::Outside));
    assert_eq!(plain.attachment(0, "https://example.org/a.png"), Err(Unavailable::Remote));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&secret, inner.join("link.png")).unwrap();
        assert_eq!(plain.attachment(0, "link.png"), Err(Unavailable::Outside));
    }
}

#[test]
fn bad_input_is_named_with_its_cause_and_line() {
    assert_eq!(refusal(b"<html/>"), "x.reqif is not a ReqIF file: it is XML that starts with <html>, not <REQ-IF>.");
    assert_eq!(refusal(b""), "x.reqif is not a ReqIF file: it is empty.");
    let cut: String = EVERY_CONCEPT.split_inclusive('\n').take(40).collect();
    assert!(refusal(cut.as_bytes()).starts_with("x.reqif is damaged at line 41: it is cut short"));
    assert_eq!(refusal(b"<REQ-IF>\n<A></B>"), "x.reqif is damaged at line 2: <A> is closed by </B>.");
    assert!(refusal(&pack(&[("a.reqif", EVERY_CONCEPT.as_bytes())]).unwrap()[..200]).contains("damaged archive"));
}

#[test]
fn several_threads_read_what_one_would() {
    let object = |n| format!("<SPEC-OBJECT IDENTIFIER='m{n}'><TYPE><R>item</R></TYPE></SPEC-OBJECT>");
    let decoys =
        "<!-- <SPEC-OBJECT IDENTIFIER='no'> --><X><SPEC-OBJECT IDENTIFIER='no'/></X><![CDATA[</SPEC-OBJECT>]]>";
    let more: String =
        (0..8000).map(|n| format!("{}{}{:500}\n", object(n), if n % 7 == 0 { decoys } else { "" }, "ä")).collect();
    let document = EVERY_CONCEPT.replace("<SPEC-OBJECTS>", &format!("<SPEC-OBJECTS>{more}"));
    let model = draft(document.clone()).model;
    let small = draft(EVERY_CONCEPT).model;
    let objects = model.members(0, Section::Objects);
    assert_eq!(model.len(), small.len() + 8000);
    let item = id(&model, "item");
    for (n, &found) in objects[..8000].iter().enumerate() {
        assert_eq!(document[model[found].span.unwrap().range()], object(n));
        assert_eq!(model[found].target(Role::Type), Some(item));
    }
    assert!(model.iter().all(|(id, element)| element.children.iter().all(|&child| model[child].parent == Some(id))));
    let line = document[..document.find("'m7000'").unwrap()].lines().count();
    let damaged = document.replace("'m7000'><TYPE>", "'m7000'><T>").replace("'m7900'><TYPE>", "'m7900'><U>");
    assert_eq!(refusal(damaged.as_bytes()), format!("x.reqif is damaged at line {line}: <T> is closed by </TYPE>."));

    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(Package::from_bytes("x", document.into(), &progress), Err(Error::Cancelled)));
}

#[test]
#[ignore = "needs ../shared"]
fn the_corpus_opens_with_its_counts_and_saves_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    for (path, manifest) in corpus() {
        let draft = open(&path);
        for (section, column) in [(Section::Objects, 8), (Section::Specifications, 9), (Section::Relations, 10)] {
            assert_eq!(draft.model.all(section).count().to_string(), manifest[column], "{path:?} {section:?}");
        }
        let copy = folder.path().join(path.file_name().unwrap());
        draft.save(&copy).unwrap();
        assert!(std::fs::read(&copy).unwrap() == std::fs::read(&path).unwrap(), "{path:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn an_edit_leaves_the_other_entries_of_the_corpus_archives_alone() {
    for (path, _) in corpus() {
        let mut editor = Editor::new(open(&path));
        let object = editor.model().all(Section::Objects).next();
        let Some(object) = object else { continue };
        if !editor.draft().package.is_archive() {
            continue;
        }
        editor.owner = true;
        editor.edit("name", |edit| edit.set_field(object, Field::LongName, Some("changed"))).unwrap();
        let old = entries(&std::fs::read(&path).unwrap());
        let new = entries(&editor.draft().to_bytes().unwrap());
        assert!(old.keys().eq(new.keys()), "{path:?}");
        assert_eq!(old.iter().filter(|(name, bytes)| new[*name] != **bytes).count(), 1, "{path:?}");
    }
}
