//! Each rule, on one fault put into a clean document.

mod repairs;
mod xmllint;

use super::*;
use crate::edit::{Editor, repair, structure};
use crate::format::{pack, sample};
use crate::testing::{EVERY_CONCEPT, draft, editor, id, saved_text};
use crate::xml;

fn checked(draft: &Draft) -> Report {
    Checker::default().check(draft, &Progress::default()).unwrap()
}

/// The fixture with the first occurrence of each text replaced.
fn with(changes: &[(&str, &str)]) -> String {
    changes.iter().fold(EVERY_CONCEPT.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    })
}

fn line_of(text: &str, part: &str) -> usize {
    xml::line_at(text, text.find(part).expect(part))
}

fn rules(draft: &Draft) -> Vec<&'static str> {
    checked(draft).problems.iter().map(|problem| problem.rule.name()).collect()
}

const BOLD: &str = "<xhtml:b>shall</xhtml:b>";

/// What is replaced, by what, and the only problem then: rule, lines below the change, element, identifier, clause.
#[rustfmt::skip]
const FAULTS: &[(&str, &str, &str)] = &[
    (BOLD, "a\n\nb&nbsp;", "xml-syntax 2 div o2 10.8.20"),
    (BOLD, "<![CDATA[a\n\u{1}]]>", "xml-syntax 1 div o2 10.8.20"),
    ("<xhtml:div>The brake", "\u{feff}<xhtml:div>The brake", "xhtml 0 THE-VALUE o2 10.8.20"),
    ("\"first\"", "\"R&D\"", "xml-syntax 0 ATTRIBUTE-VALUE-STRING o2 10.8.19"),
    ("<?xml", "<!-- c --><?xml", "xml-syntax 0 REQ-IF - 9.2.1"),
    ("</REQ-IF>", "</REQ-IF>x", "xml-syntax 0 REQ-IF - 9.2.1"),
    ("20110401", "20101201", "namespace 0 REQ-IF - 9.2.1"),
    (BOLD, "<h:b><h:i/></h:b>", "namespace 0 b o2 10.8.20"),
    ("<TITLE>", "<AUTHOR/><TITLE>", "unexpected-element 0 AUTHOR header-every-concept 9.2.3"),
    ("<TARGET><SPEC-OBJECT-REF>o2</SPEC-OBJECT-REF></TARGET>", "", "missing-element -3 SPEC-RELATION r1 10.8.42"),
    ("</TITLE>", "</TITLE><REPOSITORY-ID/>", "element-order 0 REPOSITORY-ID header-every-concept 9.2.3"),
    ("<SPEC-OBJECTS>", "<SPEC-OBJECTS>x", "unexpected-text 0 SPEC-OBJECTS - 10.8.35"),
    ("MIN=\"0\"", "MIN=\"0\" STEP=\"1\"", "unexpected-attribute 0 DATATYPE-DEFINITION-INTEGER count 10.8.25"),
    (" MAX-LENGTH=\"20\"", "", "missing-attribute 0 DATATYPE-DEFINITION-STRING string 10.8.28"),
    ("\"12.5\"", "\"12,5\"", "invalid-value 0 ATTRIBUTE-VALUE-REAL o2 10.8.17"),
    ("\"at-o8\"", "\"8\"", "invalid-identifier 0 SPEC-HIERARCHY 8 10.8.37"),
    ("\"at-o8\"", "\"o8\"", "duplicate-identifier 0 SPEC-HIERARCHY o8 10.8.32"),
    (BOLD, "<xhtml:b id='item'/>", "duplicate-identifier 0 b o2 10.8.32"),
    (">1.0<", ">1.0.1<", "version 0 REQ-IF-VERSION header-every-concept 9.2.3"),
    (BOLD, "\n<xhtml:u>shall</xhtml:u>", "xhtml 1 u o2 10.8.20"),
    ("UTF-8", "UTF-16", "encoding 0 REQ-IF - 9.2.1"),
    ("<SOURCE>", "<ALTERNATIVE-ID><ALTERNATIVE-ID IDENTIFIER='other-2'/></ALTERNATIVE-ID><SOURCE>", "duplicate-alternative-id 0 ALTERNATIVE-ID r1 10.8.2"),
    (">colour-blue<", ">pink<", "unresolved-reference 0 ENUM-VALUE-REF o2 10.8.15"),
    (">item-count<", ">item-mass<", "wrong-reference-kind 0 ATTRIBUTE-DEFINITION-INTEGER-REF o2 10.8.16"),
    ("<TARGET><SPEC-OBJECT-REF>o2", "<TARGET><SPEC-OBJECT-REF>at-o2", "wrong-reference-kind 0 SPEC-OBJECT-REF r1 10.8.42"),
    ("INTEGER THE-VALUE=\"7\"", "INTEGER THE-VALUE=\"101\"", "range 0 ATTRIBUTE-VALUE-INTEGER o2 10.8.25"),
    ("\"12.5\"", "\"-1.51\"", "range 0 ATTRIBUTE-VALUE-REAL o2 10.8.26"),
    ("\"12.5\"", "\"NaN\"", "range 0 ATTRIBUTE-VALUE-REAL o2 10.8.26"),
    ("\"first\"", "\"123456789012345678901\"", "length 0 ATTRIBUTE-VALUE-STRING o2 10.8.28"),
    (">colour-blue<", ">state-done<", "enumeration-membership -4 ATTRIBUTE-VALUE-ENUMERATION o2 10.8.15"),
    (">state-done<", ">state-done</ENUM-VALUE-REF><ENUM-VALUE-REF>state-open<", "enumeration-multiplicity -3 ATTRIBUTE-VALUE-ENUMERATION o2 10.8.15"),
    (">item-note<", ">needs-reason<", "foreign-definition -1 ATTRIBUTE-VALUE-STRING o2 10.3"),
    (">item-note<", ">item-foreignid<", "duplicate-value -1 ATTRIBUTE-VALUE-STRING o2 10.3"),
    (BOLD, "<xhtml:object data='gone.png' type='image/png'/>", "missing-attachment 0 object o2 10.8.20"),
    (BOLD, "<xhtml:object data='data:,a' type='text/plain'>A</xhtml:object>", "missing-fallback 0 object o2 10.8.20"),
    (BOLD, "<xhtml:b class='a'/><xhtml:i class='a'/>", "xhtml-class 0 b o2 10.8.20"),
    (" LONG-NAME=\"Red\"", "", "missing-name 0 ENUM-VALUE colour-red 10.8.31"),
    ("\"12.5\"", "\"12.125\"", "accuracy 0 ATTRIBUTE-VALUE-REAL o2 10.8.26"),
    ("<TARGET><SPEC-OBJECT-REF>o2", "<TARGET><SPEC-OBJECT-REF>1 far", "relation-end-outside 0 SPEC-OBJECT-REF r1 10.8.42"),
    ("-REF>tests<", "-REF>system<", "relation-group -3 RELATION-GROUP g1 10.8.33"),
    (BOLD, "<xhtml:p><xhtml:ins><xhtml:div/></xhtml:ins></xhtml:p>", "doors-next-xhtml 0 div o2 10.8.20"),
];

#[test]
fn each_fault_gives_one_problem_with_its_place() {
    for (old, new, expected) in FAULTS {
        let draft = draft(with(&[(old, new)]));
        let described = |problem: &Problem| {
            let below = problem.line as isize - line_of(EVERY_CONCEPT, old) as isize;
            let identifier = problem.element.map_or("-", |id| &draft.model[id].identifier);
            format!("{} {below} {} {identifier} {}", problem.rule.name(), problem.tag, problem.clause)
        };
        assert_eq!(checked(&draft).problems.iter().map(described).collect::<Vec<_>>(), [*expected], "{new}");
    }
}

#[test]
fn the_manual_lists_each_rule() {
    let manual = include_str!("../../../docs/checking.md");
    let names = FAULTS.iter().filter_map(|(.., expected)| expected.split(' ').next());
    for name in names.chain(["doors-next-encoding"]) {
        assert!(manual.contains(&format!("| `{name}` |")), "{name}");
    }
}

#[test]
fn what_is_allowed_is_no_problem() {
    let fallbacks = "<xhtml:object data='https://example.com/a.pdf' type='application/pdf'>\
        <xhtml:object data='data:,a' type='image/png'>A</xhtml:object></xhtml:object>";
    let at_the_limits =
        [("\"first\"", "\"ääääääääääääääääää&lt;😀\""), ("\"12.5\"", "\"-15.00e-1\""), (BOLD, fallbacks)];
    let new = crate::edit::template::new_document("New").unwrap();
    for draft in [draft(EVERY_CONCEPT), draft(with(&at_the_limits)), sample().unwrap().into(), new] {
        assert_eq!(checked(&draft).problems, []);
    }
}

#[test]
fn encodings_are_compared_with_their_declaration() {
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let latin = |text: String| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    assert_eq!(rules(&draft(format!("\u{feff}{EVERY_CONCEPT}"))), [""; 0]);
    assert_eq!(rules(&draft(utf16(&with(&[("UTF-8", "UTF-16")])))), ["doors-next-encoding"]);
    assert_eq!(rules(&draft(utf16(EVERY_CONCEPT))), ["encoding", "doors-next-encoding"]);
    assert_eq!(rules(&draft(latin(with(&[("UTF-8", "ISO-8859-1"), ("first", "ä")])))), ["doors-next-encoding"]);
    assert_eq!(rules(&draft(latin(with(&[("first", "ä")])))), ["encoding", "doors-next-encoding"]);
    assert_eq!(rules(&draft(with(&[("UTF-8", "ISO-8859-1"), ("first", "ä")]))), ["encoding"]);
}

#[test]
fn lines_are_the_same_with_any_line_ends() {
    let text = with(&[(">1.0<", ">2<"), ("\"12.5\"", "\"x\"")]);
    for end in ["\n", "\r\n", "\r"] {
        let lines: Vec<_> = checked(&draft(text.replace('\n', end))).problems.iter().map(|it| it.line).collect();
        assert_eq!(lines, [line_of(&text, "\"x\""), line_of(&text, ">2<")]);
    }
}

#[test]
fn an_archive_holds_link_ends_and_attachments() {
    let picture = "<xhtml:object data='a%20b.png' type='image/png'/>";
    let first = with(&[("<TARGET><SPEC-OBJECT-REF>o3", "<TARGET><SPEC-OBJECT-REF>far"), (BOLD, picture)]);
    let second = with(&[("\"o18\"", "\"far\""), (">1.0<", ">2<")]);
    let files = [("a.reqif", first.as_bytes()), ("b.reqif", second.as_bytes()), ("a b.png", b"x")];
    assert_eq!(rules(&draft(pack(&files[..1]).unwrap())), ["missing-attachment", "relation-end-outside"]);
    let report = checked(&draft(pack(&files).unwrap()));
    assert_eq!(report.problems.iter().map(|it| (it.rule, it.document)).collect::<Vec<_>>(), [(Rule::Version, 1)]);
}

#[test]
fn new_problems_are_told_from_those_of_the_file() {
    let mut editor = editor(with(&[(BOLD, "<xhtml:b class='a'>shall</xhtml:b>"), ("\"12.5\"", "\"9999\"")]));
    editor.owner = true;
    let opened = editor.model().clone();
    let [o1, o2, text] = ["o1", "o2", "item-text"].map(|identifier| id(&opened, identifier));
    let mut checker = Checker::default();
    let edited = editor.edit("edits", |edit| {
        edit.set_texts(o1.into(), id(&opened, "item-note").typed(), &["moves all lines"])?;
        edit.set_field(id(&opened, "item-mass"), crate::model::Field::LongName, Some("Weight"))?;
        edit.set_value(o1.into(), text.typed(), opened[o2].value(text).map(|value| value.content.clone()))?;
        let row = structure::add_row(edit, id(&opened, "tests"), None, id(&opened, "item").typed())?;
        let added = Id::from(row.object);
        edit.set_value(added.into(), text.typed(), opened[o2].value(text).map(|value| value.content.clone()))
            .map(|()| added)
    });
    let report = checker.check(editor.draft(), &Progress::default()).unwrap();
    let found: Vec<_> = report.problems.iter().map(|it| (it.rule, it.is_new, it.element.unwrap())).collect();
    let class = Rule::XhtmlClass;
    assert_eq!(
        found,
        [(class, true, o1), (class, true, edited.unwrap()), (Rule::Range, false, o2), (class, false, o2)]
    );
    assert_eq!(report.groups, [0..2, 2..3, 3..4]);
    assert_eq!(report.problems[1].definition, Some(text));
    assert_eq!(report.summary.to_string(), "1 error, 3 warnings (2 new)");
    assert_eq!(Checker::default().check(editor.draft(), &Progress::default()).unwrap().summary, report.summary);
    // The lines are those of the saved file.
    let lines = |report: &Report| report.problems.iter().map(|it| it.line).collect::<std::collections::BTreeSet<_>>();
    assert_eq!(lines(&report), lines(&checked(&draft(saved_text(&editor)))));
    editor.undo();
    assert_eq!(checker.check(editor.draft(), &Progress::default()).unwrap().summary.to_string(), "1 error, 1 warning");
}

#[test]
fn a_check_can_be_cancelled() {
    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(Checker::default().check(&draft(EVERY_CONCEPT), &progress), Err(Error::Cancelled)));
}
