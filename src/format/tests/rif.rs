//! RIF, converted.

use std::collections::BTreeSet;

use super::*;
use crate::access::{self, Dialect, Request};
use crate::model::{Class, DefinitionId};

pub(super) const EVERY_CONCEPT: &str = include_str!("../../../fixtures/every-concept.rif");
const PICTURES: &str = "_1_pictures-26558428";

/// The fixture in the shape of an earlier version.
fn older(namespace: &str) -> String {
    let is_wrapper = |line: &&str| {
        matches!(line.trim().trim_matches(['<', '/', '>']), "HEADER" | "RIF-HEADER" | "CORE-CONTENT" | "RIF-CONTENT")
    };
    let flat: String = EVERY_CONCEPT.split_inclusive('\n').filter(|line| !is_wrapper(line)).collect();
    flat.replace("200807/rif", namespace).replace(">true<", ">TRUE<")
}

fn markup<'a>(model: &'a Model, owner: &str, definition: &str) -> &'a str {
    model[id(model, owner)].value(id(model, definition)).unwrap().text()
}

fn address(markup: &str) -> &str {
    markup.rsplit_once("data=\"").unwrap().1.split_once('"').unwrap().0
}

#[test]
fn the_three_versions_give_one_result() {
    let expected = draft(EVERY_CONCEPT).to_bytes().unwrap();
    for (version, source) in
        [("1.0", older("schema/rif")), ("1.1a", older("200706/rif")), ("1.2", EVERY_CONCEPT.into())]
    {
        let draft = draft(source);
        assert_eq!(
            draft.package.conversion_report()[0],
            format!("test.reqif is RIF {version}, and was converted to ReqIF.")
        );
        assert!(draft.package.is_converted() && draft.to_bytes().unwrap() == expected);
    }
}

#[test]
fn simple_values_get_their_kind_and_spelling() {
    let model = &draft(EVERY_CONCEPT).model;
    let values = model[id(model, "simple")].values[1..].iter();
    let found: Vec<_> = values.map(|value| (value.kind, crate::view::value_text(model, value).into_owned())).collect();
    let expected = [
        (Kind::String, "Größe"),
        (Kind::Integer, "7"),
        (Kind::Real, "1.5"),
        (Kind::Boolean, "true"),
        (Kind::Date, "2009-05-01T00:00:00"),
        (Kind::String, "week 12"),
        (Kind::Enumeration, "Done"),
    ];
    assert_eq!(found, expected.map(|(kind, text)| (kind, text.to_owned())));
    assert_eq!(
        model.at(id(model, "files")).value_or_default(id(model, "note").typed::<DefinitionId>()).unwrap().text(),
        "None"
    );
    assert_eq!(text(model, "reference", "undeclared-object"), "kept");
    assert_eq!(text(model, "needs", "note-relation"), "Because");
}

#[test]
fn complex_values_become_rich_text_with_attachments() {
    let draft = draft(EVERY_CONCEPT);
    let model = &draft.model;
    let plain = |owner, definition| markup(model, owner, definition).replace("xhtml:", "");
    let attached = |owner, definition| draft.attachment(0, address(markup(model, owner, definition))).unwrap().to_vec();
    assert_eq!(
        plain("simple", "text"),
        "<div><span style=\"text-decoration:underline;\">Brakes</span> \
         <span style=\"text-decoration:line-through;\">may</span> <b>shall</b> hold.</div>"
    );
    assert_eq!(
        plain(PICTURES, "text").replace(address(markup(model, PICTURES, "text")), "GIF"),
        "<div><object data=\"my pictures/brake.png\" type=\"image/png\">Brake</object>\
         <object data=\"drawing.vsd\" type=\"application/vnd.visio\" name=\"d\">\
         <object data=\"GIF\" type=\"image/gif\" name=\"d\">drawing.gif</object></object></div>"
    );
    assert_eq!(attached(PICTURES, "text"), b"GIF89a stands in for a picture");
    assert_eq!(attached("files", "file"), b"a;b");
    assert!(
        String::from_utf8(attached("files", "data")).unwrap().ends_with(" xmlns:m=\"urn:example:model\" bits=\"8\"/>")
    );
    assert_eq!(address(markup(model, "reference", "file")), "curve%5B1%5D.csv");
    assert_eq!(plain("reference", "text"), "<div><p>A list in a paragraph:</p><ul><li>one</li></ul></div>");
}

#[test]
fn identifiers_are_kept_or_recorded_and_groups_find_their_specifications() {
    let model = &draft(EVERY_CONCEPT).model;
    let target = |from, role| &*model[model[id(model, from)].target(role).unwrap()].identifier;
    assert_eq!(model[id(model, PICTURES)].field(Field::AlternativeId), Some("1 pictures"));
    assert_eq!([target("needs", Role::Source), target("at-pictures", Role::Object)], [PICTURES; 2]);
    assert_eq!(
        ["simple", "needs", "system"].map(|user| target(user, Role::Type)),
        ["item", "item-relation", "item-specification"]
    );
    assert_eq!(
        [Role::Source, Role::Target, Role::Member].map(|role| target("links", role)),
        ["system", "annex", "needs"]
    );
    assert_eq!(text(model, "annex", "note-specification"), "Of the annex");

    let twice = draft(
        EVERY_CONCEPT.replace(">at-files<", ">1<").replace(">at-pictures<", ">_1<").replace(">needs<", ">files<"),
    );
    let class = |identifier| twice.model[id(&twice.model, identifier)].class;
    assert_eq!(["files", "files-2"].map(class), [Class::Object, Class::Relation]);
    assert_eq!(twice.model[id(&twice.model, "_1-2")].field(Field::AlternativeId), Some("1"));
}

#[test]
fn policies_grant_what_they_did_and_no_more() {
    let model = &draft(EVERY_CONCEPT).model;
    let editable = |model: &Model, object| {
        let object = id(model, object);
        let allowed = model
            .at(object)
            .definitions()
            .filter(|it| access::check(model, Request::Value(object.into(), it.id())).is_ok());
        allowed.map(|it| it.identifier()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(editable(model, "simple"), "text file data note mass safe due seen state undeclared-object");
    assert_eq!([PICTURES, "files", "reference"].map(|object| editable(model, object)), ["note", "", ""]);
    let structure = |node| access::structure_editable(model.at(id(model, node)));
    assert_eq!(["at-simple", "at-files", "at-pictures"].map(structure), [true, true, false]);
    assert_eq!(["note", "count"].map(|name| model[id(model, name)].flag(Field::IsEditable)), [Some(true), None]);

    let only_a_definition = draft(
        EVERY_CONCEPT
            .replace(">v10</ATTRIBUTE-VALUE", "></ATTRIBUTE-VALUE")
            .replace("<SPEC-OBJECTS><SPEC-OBJECT-REF>simple</SPEC-OBJECT-REF></SPEC-OBJECTS>", ""),
    );
    assert_eq!(["simple", PICTURES].map(|object| editable(&only_a_definition.model, object)), ["", ""]);
    assert_eq!(access::dialect(&draft(EVERY_CONCEPT.replace("ACCESS-POLICY>", "X>")).model, 0), Dialect::Unmarked);
}

#[test]
fn the_report_lists_what_had_no_counterpart() {
    let report = draft(EVERY_CONCEPT).package.conversion_report().join("\n");
    for end in [
        "left out (1): FORMAT.",
        "(1): 1 pictures.",
        "values (1): Seen.",
        "(1): b lang.",
        "(1): Module.",
        "(1): DELETE v3.",
    ] {
        assert!(report.lines().any(|line| line.ends_with(end)), "{end} in {report}");
    }
}

#[test]
fn saving_carries_the_files_and_spares_the_original() {
    let folder = tempfile::tempdir().unwrap();
    let zipped = pack(&[("rif_ef.xml", EVERY_CONCEPT.as_bytes()), ("drawing.vsd", b"vsd")]).unwrap();
    std::fs::write(folder.path().join("drawing.vsd"), "vsd").unwrap();
    for (name, bytes) in [("old.xml", EVERY_CONCEPT.as_bytes()), ("old.zip", &zipped)] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        let draft = open(&folder.path().join(name));
        assert!(matches!(draft.save(&folder.path().join(".").join(name)), Err(Error::RifOriginal(_))));
        assert_eq!(std::fs::read(folder.path().join(name)).unwrap(), bytes);
        for new in ["new.reqif", "new.reqifz"] {
            draft.save(&folder.path().join(new)).unwrap();
            let saved = open(&folder.path().join(new));
            assert!(!saved.package.is_converted() && saved.package.document_name(0).ends_with(".reqif"));
            assert_eq!(saved.attachments().iter().filter(|(.., size)| size.is_ok()).count(), 4, "{name} as {new}");
        }
    }
}

#[test]
fn rif_beside_reqif_is_an_attachment() {
    let archive = pack(&[("old.rif", EVERY_CONCEPT.as_bytes()), ("a.reqif", b"<REQ-IF/>")]).unwrap();
    assert_eq!(draft(archive.clone()).to_bytes().unwrap(), archive);
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn the_corpus_converts_whole_and_valid() {
    assert_eq!(schema_errors(&draft(EVERY_CONCEPT).to_bytes().unwrap()), BTreeSet::new());
    let manifest = std::fs::read_to_string(shared("corpus/MANIFEST.tsv")).unwrap();
    let rows = manifest.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row[6].starts_with("RIF")).collect();
    assert_eq!(rows.len(), 29);
    for row in rows {
        let path = shared("corpus").join(row[0]);
        let draft = open(&path);
        let bytes = std::fs::read(&path).unwrap();
        properties::converted(&bytes);
        for (section, column) in [(Section::Objects, 8), (Section::Specifications, 9), (Section::Relations, 10)] {
            assert_eq!(draft.model.all(section).count().to_string(), row[column], "{path:?} {section:?}");
        }
        let source =
            if draft.package.is_archive() { entries(&bytes).remove(&b"rif_ef.xml"[..]).unwrap() } else { bytes };
        assert_eq!(values_by_owner(&draft.model), rif_values(&String::from_utf8_lossy(&source)), "{path:?}");
        assert_eq!(schema_errors(&draft.document_bytes()[0]), BTreeSet::new(), "{path:?}");
    }
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}

/// The values of each object and then of each relation, with choices by their identifiers in RIF.
fn values_by_owner(model: &Model) -> Vec<Vec<String>> {
    let original = |id| model[id].field(Field::AlternativeId).unwrap_or(&model[id].identifier);
    let text = |value: &crate::model::Value| match value.kind {
        Kind::Enumeration => {
            squeezed(&value.literals().iter().map(|to| original(to.id().unwrap())).collect::<String>())
        }
        _ => squeezed(&crate::view::value_text(model, value)),
    };
    let owners = model.all(Section::Objects).chain(model.all(Section::Relations));
    owners.map(|owner| model[owner].values.iter().map(text).collect()).collect()
}

/// Like [`values_by_owner`], straight from the RIF.
fn rif_values(source: &str) -> Vec<Vec<String>> {
    let root = crate::xml::parse_element(source, 0..source.len(), usize::MAX).unwrap();
    // RIF holds an embedded file where ReqIF has an object's words.
    let embedded_file = regex::Regex::new(r":[a-z0-9+/=]{100,}\]").unwrap();
    let text = |value: &crate::xml::Element| {
        let content = ["THE-VALUE", "XHTML-CONTENT", "VALUES"].iter().find_map(|name| value.child(name));
        let text =
            content.map_or_else(String::new, |content| squeezed(&crate::richtext::plain(&source[content.content()])));
        // The forms of one object stand side by side, and become each other's fallbacks.
        embedded_file.replace_all(&text, "]").replace("][", ":")
    };
    let owners =
        ["SPEC-OBJECT", "SPEC-RELATION"].map(|name| root.descendants().filter(move |found| found.local() == name));
    let values = |owner: &crate::xml::Element| {
        owner.child("VALUES").iter().flat_map(|values| values.elements()).map(text).collect()
    };
    owners.into_iter().flatten().map(values).collect()
}

#[test]
fn fallback_text_with_a_long_word_is_not_taken_for_the_file() {
    for words in
        ["Bremsdruckregelungsdiagramme", "BrakePressureControlDiagram of the rear axle", "BREMSDRUCKREGELUNGSDIAGRAMM"]
    {
        let model = &draft(EVERY_CONCEPT.replace("R0lGODlhIHN0YW5kcyBpbiBmb3IgYSBwaWN0dXJl", words)).model;
        let markup = markup(model, PICTURES, "text");
        assert!(address(markup) == "drawing.gif" && markup.contains(words), "{markup}");
    }
}
