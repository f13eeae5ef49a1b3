//! Sheets that are easily misread, through the commands.

mod common;

use std::fs;
use std::path::Path;

use common::run;
use serde_json::Value;
use tempfile::TempDir;

/// A copy of a folder of `fixtures/sheets`.
fn cases(name: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/sheets").join(name)).unwrap() {
        let file = file.unwrap();
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    folder
}

/// Each row's values, after a dash for each level that it lies down.
fn rows(folder: &TempDir, file: &str) -> Vec<String> {
    let mut rows = Vec::new();
    for line in run(folder, &format!("list --json {file}")).1.lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let texts = row["values"].as_array().unwrap().iter().filter_map(|value| value["text"].as_str());
        let texts: Vec<_> = texts.filter(|text| !text.is_empty()).collect();
        rows.push("-".repeat(row["depth"].as_u64().unwrap() as usize) + &texts.join("|"));
    }
    let mut text = rows.join("\r");
    for (sentence, word) in [
        ("The brake shall hold the vehicle.", "brake"),
        ("The lamp shall light in 50 ms.", "lamp"),
        ("The horn shall sound at 100 dB.", "horn"),
        ("The door shall lock above 15 km/h.", "door"),
    ] {
        text = text.replace(sentence, word);
    }
    text.split('\r').map(String::from).collect()
}

#[track_caller]
fn becomes(group: &str, arguments: &str, expected: &[&str], remarks: &[&str]) {
    let folder = &cases(group);
    let (code, said) = run(folder, &format!("from-sheet {arguments} -o new.reqifz"));
    assert_eq!(code, 0, "{said}");
    assert_eq!(rows(folder, "new.reqifz"), expected);
    for remark in remarks {
        assert!(said.contains(remark), "no “{remark}” in {said}");
    }
}

/// The exit code, the rows afterwards, and all that is said.
fn import(folder: &TempDir, arguments: &str) -> (i32, Vec<String>, String) {
    let (code, said) = run(folder, &format!("import {arguments} -o new.reqifz"));
    assert!(code <= 1, "{said}");
    (code, rows(folder, "new.reqifz"), said)
}

#[test]
fn the_real_header_is_found_and_said() {
    let grouped = ["R-1|brake|Agreed|ok", "R-2|lamp|Open|later"];
    becomes("header", "cover-block.csv", &["R-1|brake|High", "R-2|lamp|Low"], &["in row 5", "row 2 (“Author | Jane”)"]);
    becomes("header", "group-header.xlsx", &grouped, &["in row 2", "row 1 (“Requirement | Supplier”)", "Status="]);
    becomes("header", "two-row-header.xlsx", &grouped, &["in row 2", "ID=id", "Comment="]);
    let late = ["R-1|brake|Functional", "R-2|lamp|Functional", "R-3|horn|Requirement", "R-4|door|Functional"];
    becomes("header", "late-header.csv", &late, &["in row 1", "Says=requirement"]);
    becomes(
        "header",
        "late-header2.csv",
        &["R-1|Heading|Brakes", "-R-2|lamp|Requirement", "-R-3|horn|Requirement"],
        &["in row 1"],
    );
    becomes(
        "header",
        "no-header.csv",
        &["R-1|brake", "R-2|lamp", "R-3|horn"],
        &["No row is taken as the columns’ titles"],
    );
    becomes("header", "no-header.csv --header 1", &["R-2|lamp", "R-3|horn"], &["in row 1"]);
}

#[test]
fn a_column_of_numbers_is_kept() {
    becomes("numbers", "level-is-sil.csv", &["R-1|brake|1", "R-2|lamp|3", "R-3|horn|2"], &[]);
    becomes("numbers", "number-is-id.csv", &["4711|brake", "4712|lamp", "4790|horn"], &["Number=id"]);
    becomes("numbers", "section-ref.csv", &["R-1|4.2|brake", "R-2|4.2.1|lamp", "R-3|7.3.5|horn"], &[]);
    let outline = ["1.0|Brakes", "-1.1|brake", "-1.2|lamp", "2.0|Doors", "-2.1|door"];
    becomes("numbers", "outline-dot0.csv", &outline, &["is kept as an attribute too"]);
}

#[test]
fn no_guess_changes_a_cell() {
    becomes("types", "enum-case.csv", &["R-1|brake|mW", "R-2|lamp|MW", "R-3|horn|mW", "R-4|door|MW"], &["stay apart"]);
    becomes("types", "release-col.csv", &["R-1|brake|1.1", "R-2|lamp|1.10", "R-3|horn|2.0"], &["Release=plain-text"]);
    becomes(
        "types",
        "thousands.csv",
        &["R-1|brake|100.000", "R-2|lamp|250.000", "R-3|horn|500"],
        &["Cycles=plain-text"],
    );
    becomes("types", "thousands2.csv", &["R-1|brake|1.500", "R-2|lamp|2.000.000"], &["Cycles=plain-text"]);
    becomes(
        "types",
        "verdate.csv",
        &["R-1|brake|4.2.11", "R-2|lamp|5.1.12", "R-3|horn|6.3.10"],
        &["Clause=plain-text"],
    );
}

#[test]
fn a_new_document_has_what_the_cells_show() {
    let signs =
        ["R-1|The lamp shall light in [struck: 50] 20 ms.", "R-2|[struck: lamp]", "R-3|It shall last 10⁶ cycles."];
    becomes("shown", "strike-super.xlsx", &signs, &[]);
    let formats = ["007|brake|50%|3.0 kg", "REQ-008|lamp|25%|2.0 kg", "1.10|horn|100%|1.0 kg", "1.1|door|99%|1.0 kg"];
    becomes("shown", "number-formats.xlsx", &formats, &[]);
    becomes("shown", "merged-down.xlsx", &["R-1|brake|D", "R-2|lamp|D", "R-3|horn|D", "R-4|door|QM"], &[]);
    becomes("shown", "duration.xlsx", &["R-1|brake|36:00", "R-2|lamp|48:00"], &[]);
    becomes("shown", "picture.xlsx", &["R-1|brake", "R-2|The connector shall be as drawn:\n[image1.png]"], &[]);
}

#[test]
fn a_picture_is_saved_with_the_new_document() {
    let folder = &cases("shown");
    run(folder, "from-sheet picture.xlsx -o new.reqifz");
    run(folder, "export new.reqifz -o new.html");
    assert!(fs::read_to_string(folder.path().join("new.html")).unwrap().contains("data:image/png;base64,"));
}

#[test]
fn an_import_takes_what_the_cells_show() {
    let folder = &cases("shown");
    let (code, rows, said) = import(folder, "doc.reqif rich.xlsx");
    assert_eq!(code, 1);
    assert_eq!(rows[0], "R-1|brake|We can do [struck: 50] 80 ms, 10⁶ cycles");
    assert!(said.contains("datasheet <https://example.invalid/d.pdf>"), "{said}");
    assert!(
        said.contains("Spec!E4  R-3. A note is left out: “only at 20 C”")
            && said.contains("Spec!F3  R-2. A picture is left out")
    );

    let (_, rows, said) = import(folder, "doc.reqif formats.xlsx");
    assert_eq!(rows, ["R-1|brake|15%", "R-2|lamp|2026-03-04|1.10", "R-3|horn|1,200.00 €|007", "R-4|door|TRUE"]);
    assert!(said.contains("refused  Spec!G2") && said.contains("shows “15%” and holds 0.15"), "{said}");

    let (code, rows, _) = import(folder, "ans.reqif merged-ans.xlsx");
    assert_eq!(code, 0);
    assert!(rows[..3].iter().all(|row| row.ends_with("|NotAgreed|Applies to all three")), "{rows:?}");
}

#[test]
fn an_answer_reaches_no_other_row() {
    let folder = &cases("wrong-row");
    for (document, sheet, addresses) in [
        ("doc.reqif", "copy-row-new-id.xlsx", &["B6"][..]),
        ("doc.reqif", "sort-text-and-answers.xlsx", &["D2", "D3", "D4", "D5"]),
        ("doc.reqif", "sort-text-and-answers.xlsx --owner", &["D2", "D3", "D4", "D5"]),
        ("ids.reqif", "nokey-ids-numeric-one.xlsx", &["C2"]),
    ] {
        let (code, after, said) = import(folder, &format!("{document} {sheet}"));
        assert_eq!((code, after), (1, rows(folder, document)), "{sheet}");
        assert!(addresses.iter().all(|address| said.contains(&format!("refused  Spec!{address} "))), "{said}");
    }
    let (code, rows, said) = import(folder, "doc.reqif hidden-draft.xlsx");
    assert_eq!((code, &rows[..2]), (0, &["R-1|brake".to_owned(), "R-2|lamp|Agreed".to_owned()][..]));
    assert!(said.contains("“Old draft” is hidden, and was passed over"));

    fs::write(folder.path().join("bare.csv"), "ID,Supplier Status\n1.1,Agreed\n007,Agreed\n").unwrap();
    assert!(import(folder, "ids.reqif bare.csv").2.contains("several of the document’s IDs into “1.1”"));
}

/// Exports to CSV and imports again, after replacing some of its text.
fn edited(folder: &TempDir, document: &str, flags: &str, changes: &[(&str, &str)]) -> (i32, Vec<String>, String) {
    assert_eq!(run(folder, &format!("export {document} -o a.csv --all-columns{flags}")).0, 0);
    let mut text = fs::read_to_string(folder.path().join("a.csv")).unwrap();
    for (old, new) in changes {
        assert!(text.contains(old), "no {old} in {text}");
        text = text.replacen(old, new, 1);
    }
    fs::write(folder.path().join("a.csv"), text).unwrap();
    import(folder, &format!("{document} a.csv --owner"))
}

#[test]
fn our_own_csv_comes_back() {
    let folder = &cases("own-csv");
    for document in ["bars.reqif", "semicolons.reqif", "comma-in-choice.reqif", "like-dates.reqif", "reword.reqifz"] {
        for flags in ["", " --semicolons"] {
            let (code, _, said) = edited(folder, document, flags, &[]);
            assert_eq!(
                (code, &*said),
                (0, "reqdesk: The sheet has no changes that the document lacks.\n"),
                "{document}"
            );
        }
    }
    edited(folder, "like-dates.reqif", "", &[(",'DEC-10,", ",'DEC-10,")]);
    let (code, rows, _) =
        edited(folder, "comma-in-choice.reqif", "", &[("\"Body, front\"", "\"Chassis, Body, front\"")]);
    assert!(code == 0 && rows[0].ends_with("|Chassis, Body, front"), "{rows:?}");
}

#[test]
fn a_word_is_changed_in_place() {
    let folder = &cases("own-csv");
    let changes = [
        ("fifty", "sixty"),
        ("Hold ten", "Hold nine"),
        ("tbd\nNote tbd", "tbd\nNote done"),
        ("slow", "fast"),
        ("max load", "max force"),
    ];
    let (code, _, said) = edited(folder, "reword.reqifz", "", &changes);
    assert!(code == 0 && said.contains("5 changes.") && !said.contains("formatting"), "{said}");
    run(folder, "convert new.reqifz -o new.reqif");
    let saved = fs::read_to_string(folder.path().join("new.reqif")).unwrap().replace("xhtml:", "");
    for markup in [
        "<td>sixty</td>",
        "<b>nine</b> kN <object",
        "<p><b>Note</b> tbd</p><p><b>Note</b> done</p>",
        "\u{a0}kN fast",
        "W</span> <b>max</b> force",
    ] {
        assert!(saved.contains(markup), "no {markup} in {saved}");
    }
}

#[test]
fn a_sheet_is_laid_out_as_a_person_would_read_it() {
    let chapters = ["Brakes", "-R-1|brake", "-R-2|lamp", "Doors", "-R-3|door"];
    becomes("layout", "bold-headings.xlsx", &chapters, &["Taken as a heading by its look: row 2 and row 5."]);
    becomes(
        "layout",
        "bold-headings.xlsx --no-headings",
        &["Brakes", "R-1|brake", "R-2|lamp", "Doors", "R-3|door"],
        &[],
    );
    becomes("layout", "error.xlsx", &["R-1|brake|#N/A"], &["taken as text: Sheet!C2"]);
    becomes("layout", "error.xlsx --map Mass=number", &["R-1|brake|#N/A"], &["(as written)"]);
    becomes("layout", "hidden-first.xlsx", &["R-9|door"], &["not “Lists” (hidden)"]);
    becomes(
        "layout",
        "note-under.csv",
        &["R-1|brake|3", "R-2|lamp|4"],
        &["row 5 (“Note: all values are provisional”)"],
    );
    becomes(
        "layout",
        "note-under.csv --last-row 5",
        &["R-1|brake|3", "R-2|lamp|4", "Note: all values are provisional"],
        &[],
    );
    becomes("layout", "far.ods", &["R-1|brake"], &["row 65000 (“stray”)"]);
}

#[test]
fn an_output_never_replaces_an_input_of_another_kind() {
    let folder = &cases("shown");
    let path = |name: &str| folder.path().join(name);
    fs::copy(path("doc.reqif"), path("doc.html")).unwrap();
    fs::write(path("old.xml"), include_bytes!("../fixtures/every-concept.rif")).unwrap();
    assert_eq!(run(folder, "convert old.xml -o old.reqif").0, 0);
    for (line, input) in [
        ("import doc.reqif rich.xlsx", "rich.xlsx"),
        ("from-sheet duration.xlsx", "duration.xlsx"),
        ("export doc.html", "doc.html"),
        ("export doc.reqif --compare doc.html", "doc.html"),
        ("merge old.reqif old.xml", "old.xml"),
        ("update old.xml old.reqif", "old.xml"),
        ("convert old.xml", "old.xml"),
    ] {
        let before = fs::read(path(input)).unwrap();
        assert_eq!(run(folder, &format!("{line} -o ./{input}")).0, 2, "{line}");
        assert_eq!(fs::read(path(input)).unwrap(), before);
    }
}
