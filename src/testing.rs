//! What the tests of several layers share. Tests that use `../shared` or xmllint are ignored by default.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use proptest::test_runner::{Config, RngSeed};

use crate::base::Progress;
use crate::edit::Editor;
use crate::edit::journal::Journal;
use crate::format::{Draft, Package};
use crate::model::{Id, Model};

pub(crate) const EVERY_CONCEPT: &str = include_str!("../fixtures/every-concept.reqif");

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 200, ..Config::default() }
}

pub(crate) fn draft(bytes: impl Into<Vec<u8>>) -> Draft {
    Package::from_bytes("test.reqif", bytes.into(), &Progress::default()).unwrap().into()
}

pub(crate) fn editor(bytes: impl Into<Vec<u8>>) -> Editor {
    Editor::new(draft(bytes))
}

pub(crate) fn open(path: &Path) -> Draft {
    Package::open(path, &Progress::default()).unwrap().into()
}

/// The document as it would be saved.
pub(crate) fn saved_text(editor: &Editor) -> String {
    String::from_utf8(editor.draft().to_bytes().unwrap()).unwrap()
}

/// The unsaved edits, as they come back from the disk.
pub(crate) fn journal_of(editor: &Editor) -> Journal {
    let journal = Journal::record(editor.saved(), editor.draft(), editor.saved().fingerprint().unwrap(), false);
    serde_json::from_str(&serde_json::to_string(&journal).unwrap()).unwrap()
}

/// The element with this identifier.
#[track_caller]
pub(crate) fn id(model: &Model, identifier: &str) -> Id {
    model.iter().find(|(_, element)| &*element.identifier == identifier).expect(identifier).0
}

/// A file of `fixtures/exchange`. Under Wine the project's path has no drive until it is made absolute.
#[cfg(feature = "window")]
pub(crate) fn exchange_case(path: &str) -> PathBuf {
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/exchange").join(path)).unwrap()
}

pub(crate) fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path)
}

/// Each ReqIF file of the corpus, with its columns in the manifest.
pub(crate) fn corpus() -> Vec<(PathBuf, Vec<String>)> {
    let manifest = std::fs::read_to_string(shared("corpus/MANIFEST.tsv")).unwrap();
    let rows = manifest.lines().skip(1).map(|line| line.split('\t').map(String::from).collect::<Vec<_>>());
    let files: Vec<_> =
        rows.filter(|row| row[6].contains("ReqIF")).map(|row| (shared("corpus").join(&row[0]), row)).collect();
    assert_eq!(files.len(), 72);
    files
}

/// The errors that are not `known`. A reference to an identifier that the sender spelled wrongly repeats that error.
pub(crate) fn new_schema_errors(document: &[u8], known: &BTreeSet<String>) -> Vec<String> {
    let repeats = |error: &str| {
        let identifier = error.split_once("-REF': ").and_then(|(_, rest)| rest.split_once(" is not a valid value"));
        identifier.is_some_and(|(quoted, _)| known.iter().any(|old| old.contains(&format!("'IDENTIFIER': {quoted}"))))
    };
    schema_errors(document).into_iter().filter(|error| !known.contains(error) && !repeats(error)).collect()
}

/// What xmllint has against a document, without the line numbers.
pub(crate) fn schema_errors(document: &[u8]) -> BTreeSet<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, document).unwrap();
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--nonet", "--noout", "--huge", "--schema"]).arg(shared("schema/reqif/reqif.xsd")).arg(file.path());
    let output = xmllint.output().expect("xmllint is installed");
    let report = String::from_utf8_lossy(&output.stderr);
    let errors: BTreeSet<_> =
        report.lines().filter_map(|line| Some(line.split_once("error : ")?.1.to_owned())).collect();
    assert!(output.status.success() || !errors.is_empty(), "{report}");
    errors
}

/// Like [`specification`], where the text is read-only.
pub(crate) fn locked_specification(rows: &[[&str; 3]]) -> String {
    specification("spec", "Agreed", rows).replace("\"ReqIF.Text\" IS-EDITABLE=\"true\"", "\"ReqIF.Text\"")
}

/// A document with a supplier's status and comment. Each row is its text, as markup, its status and its comment.
/// `choices` are set apart by “|”. The rows are called `name-0`, `name-1`, and so on.
pub(crate) fn specification(name: &str, choices: &str, rows: &[[&str; 3]]) -> String {
    const DATED: &str = "LAST-CHANGE=\"2024-01-01T00:00:00Z\"";
    let choices: Vec<&str> = choices.split('|').collect();
    let mut literals = String::new();
    for (key, choice) in choices.iter().enumerate() {
        literals += &format!(
            "<ENUM-VALUE IDENTIFIER=\"choice-{key}\" LONG-NAME=\"{choice}\" {DATED}><PROPERTIES><EMBEDDED-VALUE KEY=\"{key}\" OTHER-CONTENT=\"\"/></PROPERTIES></ENUM-VALUE>"
        );
    }
    let rich = |definition: &str, markup: &str| {
        format!(
            "<ATTRIBUTE-VALUE-XHTML><DEFINITION><ATTRIBUTE-DEFINITION-XHTML-REF>{definition}</ATTRIBUTE-DEFINITION-XHTML-REF></DEFINITION><THE-VALUE><xhtml:div>{markup}</xhtml:div></THE-VALUE></ATTRIBUTE-VALUE-XHTML>"
        )
    };
    let mut objects = String::new();
    let mut nodes = String::new();
    for (index, [text, status, comment]) in rows.iter().enumerate() {
        let mut values = rich("text", text);
        if let Some(key) = choices.iter().position(|choice| choice == status) {
            values += &format!(
                "<ATTRIBUTE-VALUE-ENUMERATION><DEFINITION><ATTRIBUTE-DEFINITION-ENUMERATION-REF>status</ATTRIBUTE-DEFINITION-ENUMERATION-REF></DEFINITION><VALUES><ENUM-VALUE-REF>choice-{key}</ENUM-VALUE-REF></VALUES></ATTRIBUTE-VALUE-ENUMERATION>"
            );
        }
        if !comment.is_empty() {
            values += &rich("comment", comment);
        }
        objects += &format!(
            "<SPEC-OBJECT IDENTIFIER=\"{name}-{index}\" {DATED}><VALUES><ATTRIBUTE-VALUE-STRING THE-VALUE=\"R{index}\"><DEFINITION><ATTRIBUTE-DEFINITION-STRING-REF>id</ATTRIBUTE-DEFINITION-STRING-REF></DEFINITION></ATTRIBUTE-VALUE-STRING>{values}</VALUES><TYPE><SPEC-OBJECT-TYPE-REF>row</SPEC-OBJECT-TYPE-REF></TYPE></SPEC-OBJECT>\n"
        );
        nodes += &format!(
            "<SPEC-HIERARCHY IDENTIFIER=\"at-{index}\" {DATED}><OBJECT><SPEC-OBJECT-REF>{name}-{index}</SPEC-OBJECT-REF></OBJECT></SPEC-HIERARCHY>\n"
        );
    }
    let frame = include_str!("../fixtures/answers-frame.xml").replace("{name}", name).replace("{literals}", &literals);
    frame.replace("{nodes}", &nodes).replace("{objects}", &objects)
}
