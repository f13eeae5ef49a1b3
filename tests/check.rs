//! `reqdesk check`: output, JSON keys and exit codes.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

const CLEAN: &str = include_str!("../fixtures/every-concept.reqif");

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_reqdesk"));
    command.current_dir(folder).args(["check", "in.reqif"]).args(arguments.split_whitespace());
    command
}

/// The exit code, the results and the messages.
fn check(folder: &Path, arguments: &str) -> (i32, String, String) {
    let output = command(folder, arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn folder_with(text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.reqif"), text).unwrap();
    folder
}

#[test]
fn only_errors_fail() {
    let clean = folder_with(CLEAN);
    assert_eq!(check(clean.path(), ""), (0, "No problems.\n".into(), String::new()));
    assert_eq!(check(clean.path(), "--json"), (0, String::new(), String::new()));
    let (code, out, _) = check(folder_with(&CLEAN.replace("\"12.5\"", "\"12.125\"")).path(), "");
    assert_eq!((code, out.lines().last()), (0, Some("No errors, 1 warning.")));
    assert_eq!(check(folder_with("<html/>").path(), "").0, 2);
    assert_eq!(["--fix", "-o out.reqif", "--fix -o no/out.reqif"].map(|wrong| check(clean.path(), wrong).0), [2; 3]);
}

#[test]
fn json_has_a_line_for_each_problem() {
    let (code, out, _) = check(folder_with(&CLEAN.replace("\"12.5\"", "\"6000\"")).path(), "--json");
    let expected = json!({
        "severity": "error", "rule": "range", "message": "“Mass” is 6000, and must be at most 5000.",
        "line": CLEAN.lines().position(|line| line.contains("\"12.5\"")).unwrap() + 1, "identifier": "o2",
        "element": "ATTRIBUTE-VALUE-REAL", "definition": "item-mass", "clause": "10.8.26", "document": "in.reqif",
        "repairable": false,
    });
    assert_eq!((code, serde_json::from_str::<Value>(&out).unwrap()), (1, expected));
}

#[test]
fn many_of_one_kind_are_grouped_and_fixed() {
    let text = CLEAN.replace("IS-EDITABLE=\"true\"", "IS-EDITABLE=\"True\"");
    let folder = folder_with(&text);
    let count = text.matches("\"True\"").count();
    let (code, out, _) = check(folder.path(), "");
    assert!(code == 1 && out.contains(&format!("and {} more", count - 5)), "{out}");
    assert_eq!(check(folder.path(), "--all").1.lines().count(), count + 2);
    let (code, out, said) = check(folder.path(), "--fix -o out.reqif");
    assert_eq!((code, &*out), (0, "No problems.\n"));
    assert!(said.contains(&format!("“true” and “false” ({count} elements)")), "{said}");
    assert_eq!(
        ["in.reqif", "out.reqif"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap()),
        [&*text, CLEAN]
    );
}

#[test]
fn what_a_fix_leaves_still_fails() {
    let folder = folder_with(&CLEAN.replace(">1.0<", ">1.2<").replace("\"at-o8\"", "\"8\""));
    let (code, out, _) = check(folder.path(), "--fix -o in.reqif");
    assert_eq!((code, out.lines().last()), (1, Some("1 error.")));
}

#[test]
fn a_closed_pipe_keeps_the_verdict() {
    let folder = folder_with(&CLEAN.replace("LAST-CHANGE", "CHANGED"));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(command(folder.path(), "--json").stdout(writer).status().unwrap().code(), Some(1));
}
