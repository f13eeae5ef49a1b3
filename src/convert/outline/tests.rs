//! The formats for tools. `tests/readers/models.py` has programs that are not ours read them.

use proptest::prelude::*;

use super::{LinkMeaning, LinkRole};
use crate::convert::tests::{everything, exported, sample, with_markup};
use crate::convert::{Columns, Family, Format, Options};
use crate::format::Draft;
use crate::model::{Identifiable, Object, Role};
use crate::testing;
use crate::view::{Column, Filter, Nesting, Reading, RowKind};
use crate::xml::escape_attribute;

fn for_tools() -> impl Iterator<Item = Format> {
    Format::ALL.into_iter().filter(|format| format.family() == Family::Model)
}

fn written(draft: &Draft, options: &Options, format: Format) -> (String, String) {
    let exported = exported(draft, options, format);
    (String::from_utf8(exported.bytes).unwrap(), exported.notes.join("\n"))
}

#[derive(Debug, Clone)]
struct Row {
    kind: &'static str,
    id: String,
    title: String,
    text: String,
    note: String,
    /// How many levels it lies above the place below the row before it.
    rise: usize,
}

/// Each link is its source, its target and the name of its type.
fn document(rows: &[Row], links: &[(usize, usize, &str)]) -> Draft {
    let dated = "LAST-CHANGE='2024-01-01T00:00:00Z'";
    let mut types = format!("<SPECIFICATION-TYPE IDENTIFIER='st' {dated}/>");
    let attributes = |kind: &str| {
        ["ReqIF.ForeignID", if kind == "Heading" { "ReqIF.ChapterName" } else { "ReqIF.Name" }, "ReqIF.Text", "Maß: 2"]
    };
    for kind in ["Heading", "Requirement", "Information"] {
        types += &format!("<SPEC-OBJECT-TYPE IDENTIFIER='{kind}' LONG-NAME='{kind}' {dated}><SPEC-ATTRIBUTES>");
        for (at, name) in attributes(kind).iter().enumerate() {
            types += &format!(
                "<ATTRIBUTE-DEFINITION-STRING IDENTIFIER='{kind}{at}' LONG-NAME='{name}' {dated}><TYPE><DATATYPE-DEFINITION-STRING-REF>s</DATATYPE-DEFINITION-STRING-REF></TYPE></ATTRIBUTE-DEFINITION-STRING>"
            );
        }
        types += "</SPEC-ATTRIBUTES></SPEC-OBJECT-TYPE>";
    }
    let mut objects = String::new();
    let mut nodes = String::new();
    let mut open = 0;
    for (number, row) in rows.iter().enumerate() {
        objects += &format!("<SPEC-OBJECT IDENTIFIER='o{number}' {dated}><VALUES>");
        for (at, value) in
            [&row.id, &row.title, &row.text, &row.note].iter().enumerate().filter(|(_, it)| !it.is_empty())
        {
            objects += &format!(
                "<ATTRIBUTE-VALUE-STRING THE-VALUE='{}'><DEFINITION><ATTRIBUTE-DEFINITION-STRING-REF>{}{at}</ATTRIBUTE-DEFINITION-STRING-REF></DEFINITION></ATTRIBUTE-VALUE-STRING>",
                escape_attribute(value),
                row.kind
            );
        }
        objects +=
            &format!("</VALUES><TYPE><SPEC-OBJECT-TYPE-REF>{}</SPEC-OBJECT-TYPE-REF></TYPE></SPEC-OBJECT>", row.kind);
        nodes += &"</CHILDREN></SPEC-HIERARCHY>".repeat(row.rise.min(open));
        open = open.saturating_sub(row.rise) + 1;
        nodes += &format!(
            "<SPEC-HIERARCHY IDENTIFIER='n{number}' {dated}><OBJECT><SPEC-OBJECT-REF>o{number}</SPEC-OBJECT-REF></OBJECT><CHILDREN>"
        );
    }
    nodes += &"</CHILDREN></SPEC-HIERARCHY>".repeat(open);
    let mut relations = String::new();
    for (number, (source, target, name)) in links.iter().enumerate() {
        let [source, target] =
            [source, target].map(|end| format!("<SPEC-OBJECT-REF>o{}</SPEC-OBJECT-REF>", end % rows.len()));
        types +=
            &format!("<SPEC-RELATION-TYPE IDENTIFIER='t{number}' LONG-NAME='{}' {dated}/>", escape_attribute(name));
        relations += &format!(
            "<SPEC-RELATION IDENTIFIER='l{number}' {dated}><SOURCE>{source}</SOURCE><TARGET>{target}</TARGET><TYPE><SPEC-RELATION-TYPE-REF>t{number}</SPEC-RELATION-TYPE-REF></TYPE></SPEC-RELATION>"
        );
    }
    testing::draft(format!(
        "<REQ-IF><CORE-CONTENT><REQ-IF-CONTENT><DATATYPES><DATATYPE-DEFINITION-STRING IDENTIFIER='s' MAX-LENGTH='999' {dated}/></DATATYPES>\
         <SPEC-TYPES>{types}</SPEC-TYPES><SPEC-OBJECTS>{objects}</SPEC-OBJECTS><SPEC-RELATIONS>{relations}</SPEC-RELATIONS>\
         <SPECIFICATIONS><SPECIFICATION IDENTIFIER='spec' LONG-NAME='Spec' {dated}><CHILDREN>{nodes}</CHILDREN></SPECIFICATION></SPECIFICATIONS>\
         </REQ-IF-CONTENT></CORE-CONTENT></REQ-IF>"
    ))
}

/// All that a round trip must keep.
fn essence(draft: &Draft) -> Vec<String> {
    let model = &draft.model;
    let reading = Reading::new(model);
    let mut lines = Vec::new();
    for node in model.specifications().flat_map(|it| it.subtree()).filter_map(Identifiable::as_node) {
        let object = node.object().unwrap();
        let nesting = Nesting::of(!node.children.is_empty());
        let kind = reading.kind(object, nesting);
        let wording = reading.wording(object, nesting);
        let heading = wording.heading.filter(|_| kind == RowKind::Heading);
        let parent = node.parent().unwrap().content().identifier();
        let note = object.valued_definitions().find(|it| it.name().starts_with("Maß"));
        let note = note.map(|it| crate::view::text_of(object, it));
        let id = reading.visible_id(object);
        lines.push(format!(
            "{} in {parent}: {kind:?} {id:?} {heading:?} {:?} {note:?}",
            object.identifier(),
            wording.text
        ));
    }
    for link in model.relations() {
        let ends = [Role::Source, Role::Target].map(|end| link.end(end).map(|it: Object| it.identifier()));
        lines.push(format!("{} {} {ends:?}", link.identifier(), link.spec_type().unwrap().name()));
    }
    lines
}

fn words() -> impl Strategy<Value = String> {
    let pieces =
        ["a", "B c", "ä≤😀", "\"", "'", "<html>", "&amp;", "*/", "]#", "\\", "x\ny", "x\n\n  y", "x\ty", "p: q", "1"];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 1..4).prop_map(|pieces| pieces.concat())
}

fn row() -> impl Strategy<Value = Row> {
    let kinds = prop::sample::select(vec!["Heading", "Requirement", "Requirement", "Information"]);
    let some = || prop_oneof![Just(String::new()), words()];
    (kinds, words(), some(), words(), some(), 0..3_usize).prop_map(|(kind, id, title, text, note, rise)| Row {
        kind,
        id,
        title: if kind == "Heading" { format!("On {title}.") } else { title },
        text: format!("{text}!"),
        note,
        rise,
    })
}

proptest! {
    #![proptest_config(testing::seeded(150))]

    #[test]
    fn ids_texts_nesting_and_links_come_back_from_xmi(
        rows in prop::collection::vec(row(), 1..10),
        links in prop::collection::vec((0..10_usize, 0..10_usize, prop::sample::select(vec![
            "derived from", "satisfied by", "verifies", "Refine", "Trace", "conflicts <with>",
        ])), 0..5),
    ) {
        let source = document(&rows, &links);
        for (format, cameo) in [(Format::Xmi, false), (Format::Xmi, true), (Format::Uml, false)] {
            let mut options = Options { cameo, ..everything(&source) };
            options.selections[0].columns = Columns::All;
            let (text, _) = written(&source, &options, format);
            prop_assert_eq!(essence(&testing::draft(text.clone())), essence(&source), "{}", text);
        }
    }
}

#[test]
fn several_specifications_come_back_as_several() {
    let source = sample();
    let back = testing::draft(written(&source, &everything(&source), Format::Xmi).0);
    let titles = |draft: &Draft| draft.model.specifications().map(|it| it.name().to_owned()).collect::<Vec<_>>();
    assert_eq!(titles(&back), titles(&source));
    assert_eq!(back.package.conversion_report().len(), 1, "{:?}", back.package.conversion_report());
}

#[test]
fn a_text_cannot_break_out() {
    let draft = with_markup("<div>a */ b ]# \"c\" &lt;/x&gt;<br/>10<sup>6</sup></div>");
    for (format, expected) in [
        (Format::Xmi, "text=\"a */ b ]# &quot;c&quot; &lt;/x&gt;&#10;10⁶\""),
        (Format::Tdl, "description=\"a */ b ]# &quot;c&quot; &lt;/x&gt;&#10;10⁶\""),
        (Format::Sysml, "doc /* a * / b ]# \"c\" </x>\n"),
        (Format::Cdif, "(Body #[a */ b ]]#,#[# \"c\" </x>\n10⁶]#)"),
    ] {
        let (text, notes) = written(&draft, &everything(&draft), format);
        assert!(text.contains(expected), "{text}");
        assert_eq!(notes.contains("In SYS-2, “*/” is written as “* /”"), format == Format::Sysml, "{notes}");
    }
}

#[test]
fn the_same_document_gives_the_same_bytes_and_names_what_is_not_carried() {
    let [first, second] = [(); 2].map(|()| Draft::from(crate::format::sample().unwrap()));
    for format in for_tools() {
        let (text, notes) = written(&first, &everything(&first), format);
        assert_eq!(text, written(&second, &everything(&second), format).0);
        assert!(
            notes.contains("a picture or file is replaced by its name")
                && notes.contains("a table is written as lines"),
            "{notes}"
        );
    }
}

#[test]
fn only_the_chosen_rows_and_columns_are_written() {
    let draft = sample();
    let mut options = everything(&draft);
    options.selections.truncate(1);
    options.selections[0].filters = vec![(Column::Main, Filter::Contains("obstacle".into()))];
    options.selections[0].columns = Columns::These(vec![(Column::Main, 0.0), (Column::Attribute("ASIL".into()), 0.0)]);
    for format in for_tools() {
        let (text, notes) = written(&draft, &options, format);
        assert!(text.contains("DCU-29") && text.contains("ASIL"), "{format:?}");
        assert!(!text.contains("DCU-14") && !text.contains("Verification"), "{format:?}");
        assert!(notes.contains("Links to or from rows that were not chosen are left out"), "{notes}");
        assert!(notes.contains("Specifications that were not chosen are left out: “"), "{notes}");
        let columns =
            notes.split("Columns that were not chosen are left out: ").nth(1).unwrap().lines().next().unwrap();
        assert!(columns.contains("Verification") && !columns.contains("ASIL"), "{notes}");
    }
}

#[test]
fn an_export_without_requirements_says_so() {
    let draft = document(&[], &[]);
    for format in for_tools() {
        let (_, notes) = written(&draft, &everything(&draft), format);
        assert!(notes.contains("The export has 0 requirements"), "{notes}");
    }
}

#[test]
fn a_link_goes_by_its_types_whole_name_unless_the_user_says_otherwise() {
    for (name, word) in [
        ("Is derived from", "derive"),
        ("DeriveReqt", "derive"),
        ("Satisfied By", "satisfy-reversed"),
        ("wird erfüllt durch", "satisfy-reversed"),
        ("verifies_link", "verify"),
        ("does not satisfy", "trace"),
        ("partly verifies", "trace"),
        ("", "trace"),
    ] {
        assert_eq!(LinkRole::guess(name).word(), word, "{name}");
    }
    let row =
        |kind| Row { kind, id: String::new(), title: String::new(), text: "t".into(), note: String::new(), rise: 1 };
    let draft =
        document(&["Requirement", "Requirement", "Information"].map(row), &[(0, 1, "needs"), (0, 2, "satisfies")]);
    let mut options = everything(&draft);
    options.links.insert("needs".into(), LinkRole { meaning: LinkMeaning::Verify, is_reversed: true });
    let (text, notes) = written(&draft, &options, Format::Xmi);
    assert!(text.contains(r#"xmi:id="l0" client="o1" supplier="o0""#) && text.contains("<sysml:Verify"), "{text}");
    assert!(notes.contains("1 link of the type “needs” became Verify: the target verifies the source."), "{notes}");
    assert!(notes.contains("“satisfies” became Trace with that name, since an end is no requirement."), "{notes}");
}

#[test]
fn what_was_changed_in_the_modelling_tool_wins_over_our_tags() {
    let row = Row {
        kind: "Requirement",
        id: "R".into(),
        title: "Two\nlines".into(),
        text: "t".into(),
        note: String::new(),
        rise: 1,
    };
    let draft = document(&[row.clone(), row], &[(0, 1, "satisfied by")]);
    let (text, _) = written(&draft, &everything(&draft), Format::Xmi);
    let back =
        testing::draft(text.replace("sysml:Satisfy", "sysml:Verify").replace("name=\"Two lines\"", "name=\"Renamed\""));
    assert!(essence(&back).contains(&r#"l0 Verify [Some("o1"), Some("o0")]"#.to_owned()));
    let titles: Vec<_> =
        back.model.objects().map(|it| Reading::new(&back.model).wording(it, Nesting::Leaf).heading.unwrap()).collect();
    assert_eq!(titles, ["Renamed", "Two\nlines"]);
}
