//! Whole files through `export`, read back with poppler and LibreOffice.

mod common;

use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex::Regex;
use tempfile::TempDir;

const ALL_IN_A_TABLE: &str = " --layout table --all-columns";

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("fixtures/meaning/{name}.reqif"))
}

/// A folder that holds the export as `out`, with the ending of its format.
fn export(file: &Path, format: &str, flags: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let name = format!("in.{}", file.extension().unwrap().display());
    fs::copy(file, folder.path().join(&name)).unwrap();
    let (code, said) = common::run(&folder, &format!("export {name} -o out.{format}{flags}"));
    assert_eq!(code, 0, "{said}");
    folder
}

fn pdf_text(folder: &TempDir, flags: &[&str]) -> String {
    let output = Command::new("pdftotext").args(flags).args(["out.pdf", "-"]).current_dir(folder).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    String::from_utf8(output.stdout).unwrap()
}

fn numbers(text: &str) -> Vec<&str> {
    Regex::new(r"[0-9]+([.,][0-9]+)*").unwrap().find_iter(text).map(|found| found.as_str()).collect()
}

/// How often each number occurs, alone or within a longer one, since a power runs into its base when it is extracted.
fn occurrences(text: &str) -> HashMap<&str, usize> {
    let mut counts = HashMap::new();
    for number in numbers(text) {
        for start in 0..number.len() {
            for end in start + 1..=number.len() {
                *counts.entry(&number[start..end]).or_default() += 1;
            }
        }
    }
    counts
}

/// The text of a page's body, and the part of it that stands in tables.
fn page_text(html: &str) -> (String, String) {
    let entity = Regex::new("&#?\\w+;").unwrap();
    let mut all = String::new();
    let mut in_tables = String::new();
    let mut depth = 0;
    for piece in html[html.find("<body").unwrap()..].split('<').skip(1) {
        let (tag, text) = piece.split_once('>').unwrap();
        if tag.starts_with("table") {
            depth += 1;
        } else if tag == "/table" {
            depth -= 1;
        }
        let line = format!("{}\n", entity.replace_all(text, " "));
        all += &line;
        if depth > 0 {
            in_tables += &line;
        }
    }
    (all, in_tables)
}

/// The numbers in tables that the PDF has less often than the web page, which breaks none. Also how many were checked.
fn broken_numbers(file: &Path, flags: &str) -> (Vec<String>, usize) {
    let html = fs::read_to_string(export(file, "html", flags).path().join("out.html")).unwrap();
    let (all, in_tables) = page_text(&html);
    let mut wanted = numbers(&in_tables);
    let count = wanted.len();
    if count == 0 {
        return (Vec::new(), 0);
    }
    let printed = pdf_text(&export(file, "pdf", flags), &["-raw"]);
    let expected = occurrences(&all);
    let found = occurrences(&printed);
    wanted.sort();
    wanted.dedup();
    wanted.retain(|number| found.get(number) < expected.get(number));
    (wanted.into_iter().map(String::from).collect(), count)
}

#[test]
#[ignore = "needs poppler"]
fn a_narrow_column_breaks_no_number() {
    for flags in ["", ALL_IN_A_TABLE] {
        let (broken, checked) = broken_numbers(&fixture("numbers-in-table"), flags);
        assert_eq!(broken, [""; 0]);
        assert!(checked >= 29);
    }
}

#[test]
#[ignore = "needs ../shared and poppler"]
fn no_number_in_a_real_table_is_broken() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let mut faults = Vec::new();
    let mut total = 0;
    for line in fs::read_to_string(corpus.join("MANIFEST.tsv")).unwrap().lines().skip(1) {
        let row: Vec<_> = line.split('\t').collect();
        if !row[6].contains("ReqIF") {
            continue;
        }
        for flags in [" --all-columns", ALL_IN_A_TABLE] {
            let (broken, checked) = broken_numbers(&corpus.join(row[0]), flags);
            total += checked;
            if !broken.is_empty() {
                faults.push(format!("{}{flags}: {broken:?}", row[0]));
            }
        }
    }
    println!("{total} numbers");
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(total > 10_000);
}

#[test]
#[ignore = "needs LibreOffice, Carlito and poppler"]
fn a_narrow_column_breaks_no_number_in_word() {
    let folder = export(&fixture("numbers-in-table"), "docx", "");
    let mut office = Command::new("soffice");
    office.arg(format!("-env:UserInstallation=file://{}/profile", folder.path().display()));
    office.args(["--headless", "--convert-to", "pdf", "out.docx"]).current_dir(&folder).output().unwrap();
    let words = pdf_text(&folder, &["-layout"]).split_whitespace().collect::<Vec<_>>().join(" ");
    let series: Vec<_> = (1000..5000).step_by(250).map(|number| number.to_string()).collect();
    for row in ["Run 400 4000 MW Off 400 8000 mW", "4000 44000 0040 MW ON", &series.join(" ")] {
        assert!(words.contains(row), "{row} in {words}");
    }
}

#[test]
#[ignore = "needs poppler"]
fn seventy_columns_are_printed_whole_beside_their_id() {
    let text = pdf_text(&export(&fixture("seventy-columns"), "pdf", ALL_IN_A_TABLE), &["-layout"]);
    let headers: Vec<_> = text.lines().filter(|line| line.trim_start().starts_with("ID ")).collect();
    let titles: Vec<_> =
        headers.iter().flat_map(|line| line.split_whitespace()).filter(|title| title.starts_with('A')).collect();
    assert_eq!(titles, (0..70).map(|number| format!("A{number}")).collect::<Vec<_>>());
    assert_eq!(text.matches("R-1").count(), headers.len());
}

#[test]
fn seventy_columns_become_several_tables_in_word() {
    let folder = export(&fixture("seventy-columns"), "docx", ALL_IN_A_TABLE);
    let mut archive = zip::ZipArchive::new(fs::File::open(folder.path().join("out.docx")).unwrap()).unwrap();
    let mut document = String::new();
    archive.by_name("word/document.xml").unwrap().read_to_string(&mut document).unwrap();
    for table in document.split("<w:tbl>").skip(1) {
        assert!(table.matches("<w:gridCol ").count() <= 63);
        assert_eq!(table.matches(">R-1<").count(), 1);
    }
    for number in 0..70 {
        assert_eq!(document.matches(&format!(">A{number}<")).count(), 1);
    }
}

#[test]
#[ignore = "needs poppler and Noto's fonts"]
fn words_of_every_script_are_extracted_as_they_were_written() {
    let text = pdf_text(&export(&fixture("scripts"), "pdf", ""), &[]);
    for words in [
        "يجب أن يقفل الباب خلال",
        "مللي ثانية",
        "הדלת תינעל תוך",
        "(ISO 26262)",
        "ประตูต้องล็อกภายใน 500 มิลลิวินาที ที่นี่ น้ำ ผู้ใช้",
        "दरवाज़ा 500 मिलीसेकंड के भीतर बंद होना चाहिए। क्षत्रिय किताब",
        "x\u{304}",
    ] {
        assert!(text.contains(words), "{words} in {text}");
    }
}
