//! The command line's contract: output, JSON keys and exit codes.

use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/every-concept.reqif");

fn reqdesk(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_reqdesk")).args(arguments).output().unwrap()
}

fn json_lines(arguments: &[&str]) -> Vec<Value> {
    let output = reqdesk(arguments);
    assert_eq!(output.status.code(), Some(0));
    String::from_utf8(output.stdout).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

fn value_of(file: &str, object: &str, name: &str) -> Value {
    let rows = json_lines(&["list", file, "--json"]);
    let values = rows.iter().find(|row| row["object"] == object).unwrap()["values"].as_array().unwrap();
    values.iter().find(|value| value["name"] == name).unwrap()["text"].clone()
}

#[test]
fn info_counts() {
    let expected = json!({"format": "reqif", "documents": 1, "specifications": 2, "objects": 18, "relations": 2, "access": "flags"});
    assert_eq!(json_lines(&["info", FIXTURE, "--json"]), [expected]);
    assert!(String::from_utf8_lossy(&reqdesk(&["info", FIXTURE]).stdout).contains("Every concept"));
}

#[test]
fn list_has_every_node_and_then_the_unplaced() {
    let rows = json_lines(&["list", FIXTURE, "--json"]);
    assert_eq!(rows.len(), 19);
    let keys = ["specification", "node", "object", "depth", "number", "structure_editable"];
    assert_eq!(json!(keys.map(|key| &rows[1][key])), json!(["system", "at-o2", "o2", 1, "1.1", true]));
    assert_eq!(json!(keys.map(|key| &rows[18][key])), json!([null, null, "o18", 0, null, false]));
    let text = json!({"definition": "item-text", "name": "ReqIF.Text", "kind": "xhtml", "text": "The brake shall hold.", "editable": true});
    assert_eq!(rows[1]["values"][2], text);
    assert_eq!(
        [value_of(FIXTURE, "o2", "Colours"), value_of(FIXTURE, "o1", "State"), value_of(FIXTURE, "o1", "Note")],
        [json!("Red, Blue"), json!("Open"), json!(null)]
    );
    assert!(String::from_utf8_lossy(&reqdesk(&["list", FIXTURE]).stdout).contains("SYS-5        2 Lights"));
}

#[test]
fn set_writes_or_refuses_with_its_exit_code() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.reqif");
    let set = |object, attribute, rest: &[&str]| {
        let output = reqdesk(
            &[&["set", FIXTURE, "--object", object, "--attribute", attribute, "-o", text(&out)], rest].concat(),
        );
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    let (code, message) = set("o8", "Note", &["--value", "x"]);
    assert_eq!((code, message.contains("the sender has locked 3 Fixed chapter")), (3, true), "{message}");
    assert_eq!(set("o2", "Count", &["--value", "-1", "--owner"]).0, 3);
    assert_eq!(set("nothing", "Note", &["--value", "x"]).0, 2);
    assert_eq!(set("o2", "nothing", &["--value", "x"]).0, 2);
    assert!(!out.exists());
    assert_eq!(set("SYS-2", "Colours", &["--value", "Green", "--value", "Red"]), (0, String::new()));
    assert_eq!(value_of(text(&out), "o2", "Colours"), "Green, Red");
    assert!(
        set("o8", "item-note", &["--value", "x", "--owner"]).1.contains("beyond the sender’s marks: Note of SYS-8")
    );
    assert_eq!(value_of(text(&out), "o8", "Note"), "x");
}

#[test]
fn convert_goes_there_and_back() {
    let folder = tempfile::tempdir().unwrap();
    let archive = folder.path().join("a.reqifz");
    let back = folder.path().join("b.reqif");
    assert!(reqdesk(&["convert", FIXTURE, "-o", text(&archive)]).status.success());
    assert_eq!(json_lines(&["info", text(&archive), "--json"])[0]["format"], "reqifz");
    assert!(reqdesk(&["convert", text(&archive), "-o", text(&back)]).status.success());
    assert_eq!(std::fs::read(back).unwrap(), std::fs::read(FIXTURE).unwrap());
    let unwritable = reqdesk(&["convert", FIXTURE, "-o", text(&folder.path().join("missing/c.reqif"))]);
    assert_eq!(unwritable.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&unwritable.stderr).contains("Cannot write"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(env!("CARGO_BIN_EXE_reqdesk"))
        .args(["list", FIXTURE, "--json"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}
