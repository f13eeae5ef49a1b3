//! `comment`, `resolve` and the reports of a review, from the first comment to the next revision.

use std::path::Path;
use std::process::Command;

const SAMPLE: &str = include_str!("../assets/sample/door-control-unit.reqif");
const TEXT: &str = "The door shall open at 12 V. The door shall close at 12 V.";

/// The words of `line` are set apart by “|”. Gives the exit code, and all that was printed.
fn run(folder: &Path, line: &str) -> (i32, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_reqdesk")).args(line.split('|')).current_dir(folder).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[track_caller]
fn done(folder: &Path, line: &str) -> String {
    let (code, output) = run(folder, line);
    assert_eq!(code, 0, "{line}: {output}");
    output.lines().next().unwrap_or_default().to_owned()
}

fn read(folder: &Path, file: &str) -> String {
    std::fs::read_to_string(folder.join(file)).unwrap()
}

/// With `sent.reqif`, whose texts are locked.
fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sample.reqif"), SAMPLE).unwrap();
    done(
        folder.path(),
        &format!("set|sample.reqif|--object|DCU-16|--attribute|ReqIF.Text|--value|{TEXT}|--owner|-o|sent.reqif"),
    );
    folder
}

/// The line of the review's sheet that ends with this identifier.
#[track_caller]
fn reported(folder: &Path, file: &str, comment: &str) -> String {
    done(folder, &format!("export|{file}|--review|-o|report.csv"));
    let report = read(folder, "report.csv");
    let lines: Vec<_> = report.split("\r\n").filter(|line| line.ends_with(comment)).collect();
    assert_eq!(lines.len(), 1, "{report}");
    lines[0].to_owned()
}

/// Returns the names of the files that were passed on.
fn play(folder: &Path) -> Vec<&'static str> {
    let on = "--object|DCU-16|--author";
    let accepted =
        done(folder, &format!("comment|sent.reqif|{on}|Ada|--quote|12 V|--occurrence|2|--suggest|24 V|-o|ada.reqif"));
    let moved = done(folder, &format!("comment|ada.reqif|{on}|Ada|--quote|shall close|--text|How fast?|-o|ada.reqif"));
    let rejected = done(
        folder,
        &format!(
            "comment|sent.reqif|{on}|Ben|--quote|door|--occurrence|1|--suggest|gate|--text|Our word.|-o|ben.reqif"
        ),
    );
    let overlapping =
        done(folder, &format!("comment|ben.reqif|{on}|Ben|--quote|close at 12|--suggest|shut at 12|-o|ben.reqif"));
    let lost = done(folder, &format!("comment|ben.reqif|{on}|Ben|--quote|open|--text|=Fully?|-o|ben.reqif"));
    let reply = done(folder, &format!("comment|ben.reqif|--object|{lost}|--author|Ben|--text|Or ajar?|-o|ben.reqif"));
    let sent = read(folder, "sent.reqif");
    for file in ["ada.reqif", "ben.reqif"] {
        let theirs = read(folder, file);
        let mut lines = theirs.lines();
        assert!(sent.lines().all(|line| lines.any(|kept| kept == line)), "{file} keeps every line of the sender's");
    }

    done(folder, "merge|sent.reqif|ada.reqif|ben.reqif|-o|merged.reqif");
    let accept = format!("resolve|merged.reqif|--comment|{accepted}|--author|Olga|--accept|-o|decided.reqif");
    let (code, output) = run(folder, &accept);
    assert!(code == 3 && output.contains("Read-only") && !folder.join("decided.reqif").exists(), "{output}");
    done(folder, &format!("{accept}|--owner"));
    assert!(read(folder, "decided.reqif").contains(">The door shall open at 12 V. The door shall close at 24 V.<"));
    let (code, output) = run(
        folder,
        &format!("resolve|decided.reqif|--comment|{overlapping}|--author|Olga|--accept|--owner|-o|never.reqif"),
    );
    assert!(
        code == 3 && output.contains("overlaps a suggestion by Ada") && !folder.join("never.reqif").exists(),
        "{output}"
    );
    done(folder, &format!("resolve|decided.reqif|--comment|{rejected}|--author|Olga|-o|decided.reqif"));
    let revised = "The door shall unlock at 12 V. Then the door shall close at 24 V.";
    done(
        folder,
        &format!("set|decided.reqif|--object|DCU-16|--attribute|ReqIF.Text|--value|{revised}|--owner|-o|revised.reqif"),
    );

    done(folder, "merge|sent.reqif|ada.reqif|--into|revised.reqif|-o|again.reqif");
    assert!(reported(folder, "again.reqif", &accepted).contains(",Resolved,Accepted,"), "an old reply reopens nothing");

    // Ben has read on meanwhile.
    let late =
        done(folder, &format!("comment|ben.reqif|{on}|Ben|--quote|12 V|--occurrence|2|--text|Enough?|-o|ben.reqif"));
    for update in [
        "update|ben.reqif|revised.reqif|-o|updated.reqif",
        "update|ben.reqif|revised.reqif|--base|sent.reqif|-o|updated.reqif",
    ] {
        done(folder, update);
        for (comment, expected) in [
            (&accepted, ",12 V,24 V,,Resolved,Accepted,Olga,,"),
            (&rejected, ",door,gate,Our word.,Resolved,Rejected,Olga,,"),
            (&moved, ",shall close,,How fast?,Open,,,,"),
            (&lost, ",open,,'=Fully?,Open,,,⚠ These words are gone. In their place: “unlock”,"),
            (&reply, ",Or ajar?,Open,"),
            (&late, ",Enough?,Open,,,⚠ These words are gone. In their place: “24 V”,"),
        ] {
            let line = reported(folder, "updated.reqif", comment);
            assert!(line.starts_with("DCU-16,") && line.contains(expected), "{update}: {line}");
        }
    }
    vec!["ada.reqif", "ben.reqif", "merged.reqif", "decided.reqif", "revised.reqif", "updated.reqif"]
}

#[test]
fn two_reviewers_suggest_the_owner_decides_and_a_reviewer_updates() {
    let folder = folder();
    for file in play(folder.path()) {
        done(folder.path(), &format!("check|{file}"));
    }
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn every_file_of_a_review_passes_the_schema() {
    let folder = folder();
    let schema = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/schema/reqif/reqif.xsd");
    let files = play(folder.path());
    let mut xmllint = Command::new("xmllint");
    let output =
        xmllint.args(["--nonet", "--noout", "--schema"]).arg(schema).args(files).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_suggestion_names_one_place_and_a_plain_comment_takes_any_quote() {
    let folder = folder();
    let comment = |more: &str| {
        run(folder.path(), &format!("comment|sent.reqif|--object|DCU-16|--author|Ada|{more}|-o|out.reqif"))
    };
    for (more, reason) in [
        ("--quote|12 V|--suggest|24 V", "stands 2 times in DCU-16"),
        ("--quote|12 V|--occurrence|3|--suggest|24 V", "no occurrence 3"),
        ("--quote|13 V|--suggest|24 V", "is not in DCU-16"),
        ("--quote|12 V|--occurrence|0|--text|Why?", "--occurrence"),
    ] {
        let (code, output) = comment(more);
        assert!(code == 2 && output.contains(reason) && !folder.path().join("out.reqif").exists(), "{more}: {output}");
    }
    let (code, output) = comment("--quote|13 V|--text|Why?");
    assert!(code == 0 && output.contains("is not in DCU-16"), "{output}");

    let set = format!(
        "set|out.reqif|--object|{}|--attribute|ReqIF.Text|--value|Mine.|-o|out.reqif",
        output.lines().next().unwrap()
    );
    assert_eq!(run(folder.path(), &format!("{set}|--author|Ben")).0, 3);
    done(folder.path(), &format!("{set}|--author|Ada"));
}
