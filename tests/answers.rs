//! `progress`, `suggest` and `prepare`, and several processes that save to one file.

mod common;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use common::run;
use serde_json::{Value, json};

const SAMPLE: &str = include_str!("../assets/sample/door-control-unit.reqif");
const STATUS: &str = "ReqIF-WF.SupplierStatus";
const COMMENT: &str = "ReqIF-WF.SupplierComment";

/// With `blank.reqif`: the example without its answers.
fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sample.reqif"), SAMPLE).unwrap();
    let (code, output) = run(&folder, "prepare sample.reqif -o blank.reqif");
    assert!(code == 0 && output.contains("Left out: 15 answers in the shared columns"), "{output}");
    folder
}

#[track_caller]
fn done(folder: impl AsRef<Path>, line: &str) -> String {
    let (code, output) = run(folder, line);
    assert_eq!(code, 0, "{line}: {output}");
    output
}

fn lines(output: &str) -> Vec<Value> {
    output.lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
}

fn progress(folder: impl AsRef<Path>, file: &str) -> Value {
    lines(&done(folder, &format!("progress {file} --json"))).remove(0)
}

fn set(folder: impl AsRef<Path>, [from, to]: [&str; 2], row: &str, attribute: &str, value: &str) {
    done(folder, &format!("set {from} --object {row} --attribute {attribute} --value {value} -o {to}"));
}

#[test]
fn progress_counts_by_what_the_statuses_mean() {
    let folder = folder();
    let rows = progress(&folder, "blank.reqif")["rows"].clone();
    assert_eq!(progress(&folder, "sample.reqif")["rows"], rows);
    for (row, attribute, value) in [
        ("DCU-16", STATUS, "Agreed"),
        ("DCU-17", STATUS, "NotAgreed"),
        ("DCU-29", STATUS, "ToBeClarified"),
        ("DCU-29", COMMENT, "Why?"),
        ("DCU-30", COMMENT, "Later."),
    ] {
        set(&folder, ["blank.reqif"; 2], row, attribute, value);
    }
    let expected = json!({
        "rows": rows, "answered": 4, "agreed": 1, "partly": 0, "refused": 1, "unclear": 1, "other": 1,
        "lacking_comment": 1, "status_attribute": STATUS, "comment_attribute": COMMENT,
    });
    assert_eq!(progress(&folder, "blank.reqif"), expected);
    assert_eq!(progress(&folder, "blank.reqif --use status=")["answered"], 2);
}

#[test]
fn a_damaged_companion_is_named_and_stops_no_command() {
    let folder = folder();
    let companion = folder.path().join("blank.reqif.reqdesk");
    std::fs::write(&companion, "junk").unwrap();
    let output =
        done(&folder, &format!("set blank.reqif --object DCU-16 --attribute {STATUS} --value Agreed -o blank.reqif"));
    assert!(output.contains("blank.reqif.reqdesk is damaged"), "{output}");
    assert_eq!(std::fs::read(companion).unwrap(), b"junk");
}

#[test]
fn suggest_lists_and_takes_identical_answers() {
    let folder = folder();
    set(&folder, ["blank.reqif", "old.reqif"], "DCU-16", STATUS, "NotAgreed");
    set(&folder, ["old.reqif"; 2], "DCU-16", COMMENT, "Slow.");
    let found = lines(&done(&folder, "suggest blank.reqif --from old.reqif --json"));
    let best = found.iter().find(|line| line["object"] == "dcu-16").unwrap();
    for (key, value) in [
        ("match", "identical"),
        ("from_file", "old.reqif"),
        ("from_object", "dcu-16"),
        ("status", "NotAgreed"),
        ("comment", "Slow."),
    ] {
        assert_eq!(best[key], value);
    }
    assert_eq!(best["score"], 1.0);
    done(&folder, "suggest blank.reqif --from old.reqif sample.reqif --accept-identical -o new.reqif");
    assert_eq!(progress(&folder, "new.reqif")["answered"], 16);
    assert_eq!(run(&folder, "suggest blank.reqif --from old.reqif --accept-identical -o old.reqif").0, 2);
    assert!(done(&folder, "suggest old.reqif --from blank.reqif").contains("No answer was found in blank.reqif"));
}

#[test]
fn a_file_for_one_partner_has_nothing_of_the_other() {
    let folder = folder();
    for partner in ["acme", "zenit"] {
        let reply = &*format!("{partner}.reqif");
        set(&folder, ["blank.reqif", reply], "DCU-16", COMMENT, &format!("{partner}-price"));
        done(
            &folder,
            &format!("comment {reply} --object DCU-17 --author {partner} --text {partner}-remark -o {reply}"),
        );
    }
    done(&folder, "merge blank.reqif acme.reqif zenit.reqif --column-for-each -o both.reqif");
    done(&folder, "merge blank.reqif zenit.reqif -o shared.reqif");
    let prepared = |line: &str| {
        done(&folder, &format!("prepare {line} -o out.reqif"));
        std::fs::read_to_string(folder.path().join("out.reqif")).unwrap()
    };
    let for_acme = prepared("both.reqif --partner acme");
    assert!(for_acme.contains("acme-price") && !for_acme.contains("zenit") && !for_acme.contains("(acme)"));
    assert_eq!(progress(&folder, "out.reqif")["answered"], 1);
    for line in ["both.reqif", "both.reqif --partner nobody", "shared.reqif --partner acme"] {
        assert!(!prepared(line).contains("-price") && !prepared(line).contains("zenit"), "{line}");
    }
    assert!(prepared("shared.reqif --partner zenit --shared-answers").contains("zenit-price"));
    assert_eq!(run(&folder, "prepare both.reqif -o both.reqif").0, 2);
}

#[test]
fn prepare_flags_what_changed_since_the_last_round_and_sends_the_comments_that_are_named() {
    let folder = folder();
    done(&folder, &format!("set blank.reqif --object DCU-16 --attribute {STATUS} --value Agreed -o master.reqif"));
    done(&folder, "comment master.reqif --object DCU-17 --author Ada --text Which-relay -o master.reqif");
    done(&folder, "set master.reqif --owner --object DCU-16 --attribute ReqIF.Text --value New -o master.reqif");
    let line = "prepare master.reqif --shared-answers -o out.reqif";
    let sent = || std::fs::read_to_string(folder.path().join("out.reqif")).unwrap();
    done(&folder, line);
    assert!(!sent().contains("Which-relay") && !sent().contains("Changed since your answer"));
    let output = done(&folder, &format!("{line} --last-round blank.reqif --comments-of Ada"));
    assert!(output.contains("Flagged as changed since the partner’s answer: DCU-16."), "{output}");
    assert!(sent().contains("Which-relay") && sent().contains("Changed since your answer"));
    let (code, output) = run(&folder, &format!("{line} --comments-of Bob"));
    assert!(code == 2 && output.contains("The document has those of Ada."), "{output}");
}

/// Writes a new number into one row's comment again and again. Every third process is killed somewhere on its way.
/// Returns a complaint if the last save that was reported done is ever not in the file.
fn keep_saving(folder: &Path, row: &str) -> Result<usize, String> {
    let mut reported = 0;
    let mut done_count = 0;
    for number in 1..=45usize {
        let line =
            format!("set blank.reqif --object {row} --attribute {COMMENT} --value {row}={number}= -o blank.reqif");
        let mut command = Command::new(env!("CARGO_BIN_EXE_reqdesk"));
        let mut child = command.args(line.split(' ')).current_dir(folder).stderr(Stdio::null()).spawn().unwrap();
        let is_killed = number % 3 == 0;
        if is_killed {
            std::thread::sleep(Duration::from_millis(number as u64 * 2));
            let _ = child.kill();
        }
        if child.wait().unwrap().success() {
            reported = number;
            done_count += 1;
        } else if !is_killed {
            return Err(format!("save {number} of {row} failed"));
        }
        let text = std::fs::read_to_string(folder.join("blank.reqif")).unwrap();
        if !(reported..=number).any(|saved| text.contains(&format!("{row}={saved}="))) {
            return Err(format!("save {reported} of {row} is lost"));
        }
    }
    Ok(done_count)
}

#[test]
fn two_processes_that_save_to_one_file_lose_nothing_though_they_are_killed() {
    let folder = folder();
    let outcomes = std::thread::scope(|scope| {
        let savers = ["DCU-16", "DCU-17"].map(|row| scope.spawn(|| keep_saving(folder.path(), row)));
        savers.map(|saver| saver.join().unwrap())
    });
    for outcome in outcomes {
        assert!(outcome.unwrap() >= 30);
    }
    assert_eq!(progress(&folder, "blank.reqif")["answered"], 2);
}
