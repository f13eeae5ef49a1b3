//! Inputs whose meaning is easily lost, through the commands. PDF and Word are in `pdf.rs`.

mod common;

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/meaning");

fn run(line: &str) -> String {
    let (code, said) = common::run(CASES, line);
    assert!(code <= 1, "{line}: {said}");
    said
}

/// The bytes that a command writes to a file with this ending, and what it says.
fn written(line: &str, ending: &str) -> (Vec<u8>, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("out.{ending}"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_reqdesk"));
    let output = command.args(line.split(' ')).arg("-o").arg(&path).current_dir(CASES).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{line}: {said}");
    (fs::read(path).unwrap(), said)
}

fn entry(archive: &[u8], name: &str) -> String {
    let mut text = String::new();
    zip::ZipArchive::new(std::io::Cursor::new(archive))
        .unwrap()
        .by_name(name)
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

/// An export of all columns as text, followed by its remarks.
fn export(file: &str, format: &str) -> String {
    let (bytes, said) = written(&format!("export {file} --all-columns"), format);
    let text = match format {
        "docx" => entry(&bytes, "word/document.xml"),
        "xlsx" => entry(&bytes, "xl/sharedStrings.xml") + &entry(&bytes, "xl/worksheets/sheet1.xml"),
        _ => String::from_utf8(bytes).unwrap(),
    };
    text + &said
}

#[track_caller]
fn has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no “{part}” in {text}");
    }
}

#[track_caller]
fn every_export_has(file: &str, parts: &[&str]) {
    for format in ["csv", "html", "docx", "xlsx"] {
        has(&export(file, format), parts);
    }
}

/// Each row's ID, heading, text and kind, with bars between them.
fn rows(arguments: &str) -> Vec<String> {
    let mut rows = Vec::new();
    for line in run(&format!("list --json {arguments}")).lines().filter(|line| line.starts_with('{')) {
        let row: Value = serde_json::from_str(line).unwrap();
        rows.push(["id", "heading", "text", "row_kind"].map(|key| row[key].as_str().unwrap_or_default()).join("|"));
    }
    rows
}

#[test]
fn powers_and_strikes_stay_in_plain_text() {
    let right = ["10⁶ cycles", "[struck: 12]24 V", "shall [struck: not] be sealed"];
    has(&run("list powers-and-strikes.reqif"), &right);
    has(&export("powers-and-strikes.reqif", "csv"), &right);
}

#[test]
fn a_lost_power_and_a_new_strike_are_changes_of_wording() {
    let said = run("diff strike-rev1.reqif strike-rev2.reqif");
    has(&said, &["[-10⁶-]{+106+}", "[struck: "]);
    assert!(!said.contains("formatting"));
    let (report, _) = written("export strike-rev2.reqif --compare strike-rev1.reqif", "html");
    has(&String::from_utf8(report).unwrap(), &["10⁶", "struck"]);
}

#[test]
fn a_hidden_word_is_shown_and_remarked_on() {
    has(&run("list hidden-word.reqif"), &["shall [hidden: not] hold"]);
    every_export_has("hidden-word.reqif", &["[hidden: ", "In SYS-2, the sender’s style hides a part of it."]);
}

#[test]
fn styles_are_read_as_a_browser_reads_them() {
    has(&run("list font-shorthand.reqif"), &["The brake A μΩ μΩ B."]);
    let page = export("font-shorthand.reqif", "html");
    let before = |word: &str| page.split(&format!(">{word}<")).next().unwrap().rsplit('<').next().unwrap().to_owned();
    assert_eq!(before("A"), before("B"), "both are bold");
}

#[test]
fn a_row_reads_whatever_became_of_its_type() {
    for file in ["value-of-another-type.reqif", "missing-type.reqif"] {
        assert_eq!(
            rows(file),
            ["P-1||The pump shall stop when dry.|requirement", "P-2||The pump shall be quiet.|requirement"]
        );
    }
    assert_eq!(
        rows("repeated-definition.reqif"),
        ["P-1||The pump shall stop.|requirement", "V-1||The valve shall close.|requirement"]
    );
    let (saved, _) =
        written("set repeated-definition.reqif --object V-1 --attribute t-a3 --value Rejected --owner", "reqif");
    assert_eq!(String::from_utf8(saved).unwrap().matches(">lit2<").count(), 1);
}

#[test]
fn a_text_that_only_resembles_its_heading_is_shown() {
    let page = String::from_utf8(written("export near-copy.reqif", "html").0).unwrap();
    has(&page, &["15 bar variant", ">1.5 bar<", "Limit -40 °C", "Limit +40 °C", ">∞<", ">Sealing<"]);
}

#[test]
fn a_deleted_row_is_marked_everywhere() {
    has(&run("list deleted.reqif").to_lowercase(), &["deleted"]);
    has(&run("list --json deleted.reqif"), &["\"deleted\":true", "\"deleted\":false"]);
    for format in ["csv", "xlsx"] {
        has(&export("deleted.reqif", format), &["2 (deleted)"]);
    }
    has(&String::from_utf8(written("export deleted.reqif", "html").0).unwrap(), &["Deleted in the sender’s tool"]);
    has(&entry(&written("export deleted.reqif", "docx").0, "word/document.xml"), &["Deleted in the sender’s tool"]);
}

#[test]
fn the_parts_of_a_table_keep_their_values() {
    every_export_has("table-cell-answers.reqif", &["Whole row refused.", "We reach only 35 dB."]);
    every_export_has("table-cell-with-child.reqif", &["Table text", "Row text", "30 dB", "Measured at one metre."]);
}

#[test]
fn attributes_of_one_name_and_descriptions_are_columns() {
    every_export_has("same-name-twice.reqif", &["first note", "second note", "other id", "other req"]);
    every_export_has(
        "description.reqif",
        &["Dry run", "The pump shall stop when dry.", "node remark", "checked twice"],
    );
}

#[test]
fn objects_that_were_passed_over_are_counted() {
    has(&run("list misplaced-objects.reqif"), &["from line 4 on. They were passed over, and are not shown: 5."]);
}

#[test]
fn roles_are_found_by_words_and_by_content() {
    assert_eq!(
        rows("roles-camel-case.reqif"),
        ["PMP-FLD-1|Drive|About the drive.|heading", "PMP-REQ-1|Dry run|The pump shall stop.|requirement"]
    );
    assert_eq!(rows("roles-german.reqif"), ["P-1|Antrieb||heading", "P-2||Die Pumpe muss anhalten.|requirement"]);
    assert_eq!(rows("roles-summary.reqif"), ["101|Drive||heading", "102|Dry run|The pump shall stop.|requirement"]);
    assert_eq!(rows("roles-japanese.reqif")[0], "P-1||ポンプは空運転を検知したら三秒以内に停止すること。|requirement");
}

#[test]
fn a_role_can_be_corrected() {
    assert_eq!(rows("roles-japanese.reqif --use text=担当 --use id=")[1], "||Team B|requirement");
    let (code, said) = common::run(CASES, "list roles-german.reqif --use text=Nothing");
    assert_eq!(code, 2);
    has(&said, &["Nothing", "Begründung"]);
}

#[test]
fn tabs_stay_tabs() {
    has(&rows("tabs.reqif")[0], &["Mode\tLimit\nNight\t30 dB"]);
    has(&export("tabs.reqif", "html"), &["Mode\tLimit"]);
    has(&export("tabs.reqif", "docx"), &["<w:tab/>"]);
}

#[test]
fn a_picture_is_found_however_its_name_is_spelled() {
    let page = export("decomposed-name.reqifz", "html");
    assert!(page.contains("<img") && !page.contains("not included"));

    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().join("home");
    fs::create_dir(&home).unwrap();
    fs::copy(Path::new(CASES).join("parent-folder/img/p.png"), home.join("p.png")).unwrap();
    let document = fs::read_to_string(Path::new(CASES).join("parent-folder/docs/a.reqif")).unwrap();
    let is_found = |file: &str| {
        assert_eq!(common::run(&folder, &format!("export {file} -o a.html")).0, 0);
        fs::read_to_string(folder.path().join("a.html")).unwrap().contains("<img")
    };
    for address in ["p.png?v=2", "p.png#page=3"] {
        fs::write(home.join("a.reqif"), document.replace("../img/p.png", address)).unwrap();
        assert!(is_found("home/a.reqif"), "{address}");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(home.join("a.reqif"), folder.path().join("link.reqif")).unwrap();
        assert!(is_found("link.reqif"));
    }
}

#[test]
fn signs_lists_and_addresses_read_as_in_a_browser() {
    let right = [
        "Supply 10–20 V, cost 5 €",
        "ASIL D: ✓ ASIL B: ✗",
        "Hold [overlined: RESET] low.",
        "a. alpha\ne. beta",
        "[f.png: F shall not exceed 10 kN]",
        "one <polarion://p/WI-1>, two <file://srv/share/a.pdf>",
        "Run | 1 | 2\n | 3 | 4\nStop |  | 9",
        "In WING, a sign is guessed",
    ];
    has(&export("signs-and-lists.reqif", "csv").replace("\r\n", "\n"), &right);
    has(&export("signs-and-lists.reqif", "html"), &["overline", "polarion://p/WI-1", "F shall not exceed 10 kN"]);
    has(&export("signs-and-lists.reqif", "xlsx"), &["In LONG, ", "In MANY, "]);
}

#[test]
fn a_table_with_a_copy_is_shown_once_and_an_edit_reaches_both() {
    let page = String::from_utf8(written("export table-twice.reqif", "html").0).unwrap();
    assert_eq!(page.matches("50 km/h").count(), 1);
    let (saved, _) = written("set table-twice.reqif --object C2 --attribute tx --value 60kph --owner", "reqif");
    let saved = String::from_utf8(saved).unwrap();
    assert_eq!((saved.matches("60kph").count(), saved.matches("50 km/h").count()), (2, 0));
}

#[test]
fn a_time_has_its_zone() {
    has(&export("zones-east.reqif", "html"), &["31 Mar 2026, 09:00 UTC+9"]);
    has(&export("zones-west.reqif", "html"), &["30 Mar 2026, 22:00 UTC", "31 Mar 2026, 09:00 UTC-8"]);
    has(&export("zones-west.reqif", "csv"), &["2026-03-30 22:00:00 UTC"]);
}

#[test]
fn what_an_attachment_does_not_show_is_said() {
    has(
        &export("attachments.reqifz", "html"),
        &["plan.rtf is named but not shown", "only page 1 of 2 is shown in mp.tif"],
    );
    has(
        &export("missing-with-preview.reqifz", "html"),
        &["plan.pdf is not included in the file, and only its preview is shown"],
    );
    assert_eq!(rows("nested.zip"), ["A||first|requirement", "B||second|requirement"]);
}

#[test]
fn what_a_conversion_leaves_out_is_named() {
    has(&written("convert loose-entry.reqifz", "reqif").1, &["was left out: no text refers to it"]);
    has(&written("convert parent-folder/docs/a.reqif", "reqifz").1, &["../img/p.png was left out"]);
}

/// The sheets were written by 0cc1ec1, whose plain text had no powers and no strikes.
#[test]
fn a_sheet_with_the_first_plain_text_holds_no_change() {
    for case in [
        "powers-and-strikes",
        "signs-and-lists",
        "hidden-word",
        "font-shorthand",
        "tabs",
        "zones-west",
        "table-twice",
        "description",
        "same-name-twice",
        "roles-summary",
        "near-copy",
    ] {
        for format in ["csv", "xlsx"] {
            let (code, said) = common::run(
                CASES,
                &format!("import {case}.reqif ../stored-v1/sheets/{case}.{format} --owner --dry-run"),
            );
            assert_eq!(code, 0, "{case}.{format}: {said}");
            has(&said, &["The sheet has no changes"]);
        }
    }
}

#[test]
#[ignore = "needs ../shared and Python"]
fn another_reader_finds_every_text_of_the_corpus_in_the_exports() {
    let mut check = Command::new("python3");
    check.args(["tests/readers/every_text.py", env!("CARGO_BIN_EXE_reqdesk"), "../shared/corpus"]);
    let output = check.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
}
