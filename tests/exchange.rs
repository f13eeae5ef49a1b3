//! The contract of `comment`, `diff`, `merge` and `update`: output, JSON keys and exit codes.

mod common;

use serde_json::{Value, json};

/// A folder that starts with the example as `sent.reqifz`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        reqdesk::Document::sample().unwrap().save(desk.0.path().join("sent.reqifz")).unwrap();
        desk
    }

    fn run(&self, line: &str) -> (i32, String) {
        common::run(&self.0, line)
    }

    #[track_caller]
    fn json(&self, line: &str, code: i32, keys: &[&str]) -> Vec<Value> {
        let (found, output) = self.run(&format!("{line} --json"));
        assert_eq!(found, code, "{output}");
        let records = output.lines().filter(|line| !line.starts_with("reqdesk: "));
        let records = records.map(|line| serde_json::from_str::<Value>(line).unwrap());
        records.map(|record| keys.iter().map(|key| record[key].clone()).collect()).collect()
    }

    #[track_caller]
    fn set(&self, from: &str, attribute: &str, value: &str, to: &str) {
        let line = format!("set {from} --object DCU-29 --attribute {attribute} --value {value} --owner -o {to}");
        assert_eq!(self.run(&line).0, 0);
    }

    fn has(&self, file: &str) -> bool {
        self.0.path().join(file).exists()
    }
}

const STATUS: &str = "ReqIF-WF.SupplierStatus";

#[test]
fn diff_names_each_change() {
    let desk = Desk::new();
    assert_eq!(desk.run("diff sent.reqifz sent.reqifz"), (0, String::new()));
    desk.set("sent.reqifz", STATUS, "Agreed", "a.reqifz");
    desk.set("a.reqifz", STATUS, "NotAgreed", "b.reqifz");
    let keys = ["change", "element", "identifier", "definition", "old", "new"];
    let expected = json!(["modified", "object", "dcu-29", "requirement-supplierstatus", "Agreed", "NotAgreed"]);
    assert_eq!(desk.json("diff a.reqifz b.reqifz", 1, &keys), [expected]);
    assert_eq!(desk.run("diff a.reqifz b.reqifz").1, "DCU-29: Supplier Status\n    [-Agreed-]{+NotAgreed+}\n");
}

#[test]
fn merge_writes_the_rest_and_lists_what_it_left_out() {
    let desk = Desk::new();
    desk.set("sent.reqifz", STATUS, "Agreed", "a.reqifz");
    desk.set("sent.reqifz", STATUS, "NotAgreed", "b.reqifz");
    desk.set("b.reqifz", "ReqIF.Text", "Easier", "b.reqifz");
    assert_eq!(desk.run("comment sent.reqifz --object DCU-29 --author Reviewer --text Why? -o c.reqifz").0, 0);
    let mut results =
        desk.json("merge sent.reqifz a.reqifz b.reqifz c.reqifz -o out.reqifz", 1, &["result", "partner"]);
    results.sort_by_key(Value::to_string);
    let expected = [["conflict", "a"], ["conflict", "b"], ["forbidden", "b"], ["taken", "c"]];
    assert_eq!(json!(results), json!(expected));
    assert_eq!(desk.run("diff c.reqifz out.reqifz").0, 0);
    assert_eq!(desk.run("merge sent.reqifz b.reqifz --owner -o out.reqifz").0, 0);
    assert_eq!(desk.run("diff b.reqifz out.reqifz").0, 0);
    assert_eq!(
        desk.json("merge sent.reqifz b.reqifz --only ReqIF-WF.SupplierStatus -o out.reqifz", 0, &["new"]),
        [json!(["NotAgreed"])]
    );
}

#[test]
fn update_carries_the_answer_and_flags_the_change() {
    let desk = Desk::new();
    desk.set("sent.reqifz", STATUS, "Agreed", "mine.reqifz");
    desk.set("sent.reqifz", "ReqIF.Text", "Harder", "new.reqifz");
    for base in ["", " --base sent.reqifz"] {
        let results = desk.json(&format!("update mine.reqifz new.reqifz{base} -o out.reqifz"), 0, &["result", "new"]);
        assert_eq!(json!(results), json!([["taken", "Agreed"], ["flagged", "Harder"]]));
    }
}

#[test]
fn mistakes_get_a_plain_message_and_write_nothing() {
    let desk = Desk::new();
    desk.set("sent.reqifz", STATUS, "Agreed", "a.reqifz");
    std::fs::write(desk.0.path().join("other.reqif"), include_str!("../fixtures/every-concept.reqif")).unwrap();
    for (line, code, message) in [
        ("merge sent.reqifz other.reqif", 2, "have nothing in common"),
        ("update a.reqifz other.reqif", 2, "have nothing in common"),
        ("merge a.reqifz sent.reqifz", 2, "name the file that was sent first"),
        ("update sent.reqifz a.reqifz", 2, "is your own file, name it first"),
        ("merge sent.reqifz a.reqifz --only Nothing", 2, "No reply has an attribute “Nothing”"),
        ("comment sent.reqifz --object DCU-0 --author A --text T", 2, "No object has"),
        ("comment sent.reqifz --object DCU-29 --author A --text=", 3, "A comment needs a text"),
    ] {
        let (found, output) = desk.run(&format!("{line} -o out.reqifz"));
        assert!(found == code && output.contains(message) && !desk.has("out.reqifz"), "{line}: {output}");
    }
}
