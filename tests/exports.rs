//! The contract of `export`, `import` and `from-sheet`: flags, output and exit codes.

mod common;

use std::fs;

use common::run;
use tempfile::TempDir;

/// A folder that holds the fixture as `a.reqif`.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.reqif"), include_str!("../fixtures/every-concept.reqif")).unwrap();
    folder
}

fn text(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn flags_choose_specifications_columns_and_rows() {
    let folder = &folder();
    let flags = "--specification system --column id --column Mass --filter state=done --filter Count=5..9 --semicolons";
    assert_eq!(run(folder, &format!("export a.reqif -o a.csv {flags}")).0, 0);
    let csv = text(folder, "a.csv");
    let rows: Vec<_> = csv.lines().map(|line| line.rsplit_once(';').unwrap().0).collect();
    assert_eq!(rows, ["\u{feff}No.;ID;Mass", "1;SYS-1;", ";SYS-2;\"12,5\""]);
}

#[test]
fn wrong_usage_names_the_cause_and_writes_nothing() {
    let folder = &folder();
    for (flags, cause) in [
        ("-o b.odt", ".docx, .pdf"),
        ("-o b.pdf --specification Other", "System, Tests"),
        ("-o b.pdf --column Weight", "no column “Weight”"),
        ("-o b.pdf --filter State=Maybe", "Open, Done"),
        ("-o b.pdf --filter Count=x..9", "is no whole number"),
        ("-o b.xlsx --compare a.reqif", ".html, .docx or .pdf"),
    ] {
        let (code, said) = run(folder, &format!("export a.reqif {flags}"));
        assert!(code == 2 && said.contains(cause), "{said}");
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
}

#[test]
fn an_import_writes_what_it_may_and_lists_the_rest() {
    let folder = &folder();
    for sheet in ["a.xlsx", "a.csv"] {
        assert_eq!(run(folder, &format!("export a.reqif --all-columns -o {sheet}")).0, 0);
        assert_eq!(run(folder, &format!("import a.reqif {sheet} -o same.reqif")).0, 0);
        assert_eq!(text(folder, "same.reqif"), text(folder, "a.reqif"));
    }
    fs::write(folder.path().join("a.csv"), text(folder, "a.csv").replace(",first,7,", ",second,700,")).unwrap();
    assert_eq!(run(folder, "import a.reqif a.csv --dry-run -o b.reqif").0, 1);
    assert!(!folder.path().join("b.reqif").exists());
    let (code, said) = run(folder, "import a.reqif a.csv -o b.reqif");
    assert!(code == 1 && said.contains("refused  F3  SYS-2, Count: “7” → “700”. The number must be between"), "{said}");
    assert!(text(folder, "b.reqif").contains("\"second\"") && !text(folder, "b.reqif").contains("700"));
    assert_eq!(run(folder, "export b.reqif --compare a.reqif -o b.html").0, 0);
    assert!(text(folder, "b.html").contains("<u>second</u>"));
}

#[test]
fn a_document_starts_from_a_sheet() {
    let folder = &folder();
    fs::write(folder.path().join("plain.csv"), "Ref,Says\nR-1,The brake shall hold.\n").unwrap();
    let said = "Ref=id\nSays=requirement\nreqdesk: The columns’ titles are in row 1.\n";
    assert_eq!(run(folder, "from-sheet plain.csv --map ref=id -o b.reqif"), (0, said.into()));
    assert_eq!(run(folder, "list b.reqif").1, "# plain\nR-1          1 The brake shall hold.\n");
}

#[test]
fn a_mistyped_command_is_wrong_usage() {
    let folder = &folder();
    let (code, said) = run(folder, "exprot a.reqif");
    assert!(code == 2 && said.contains("“exprot” is neither a command nor a file"), "{said}");
}
