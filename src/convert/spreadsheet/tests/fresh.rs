//! New documents from sheets that we did not write.

use proptest::prelude::*;
use rust_xlsxwriter::{Format, Workbook};

use super::{read, value};
use crate::base::Progress;
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::fresh::{Bounds, Mapping, Spelling, Use};
use crate::format::Draft;
use crate::model::Kind;
use crate::testing;
use crate::view::{self, Reading, Scope, Sheet};

const PLAIN: &str = "Brake requirements\n\nNr;Req ID;Title;Wording;Priority;Mass;Due;Code\n\
    1;R-1;Brakes;;;;;\n1.1;R-2;;=The brake shall hold.;High;1,5;31.03.2026;007\n\
    1.2;R-3;;It shall be quiet, too.;High;1,25;01.04.2026;8\n1.2.1;R-4;;Very quiet.;Low;;;\n\
    2;R-5;Lights;;;;;\n;R-6;;The lamp shall shine.;Low;;;\n";

fn fresh(change: impl FnOnce(&mut Mapping)) -> Result<Draft, crate::convert::Error> {
    let table = &read(PLAIN.as_bytes()).tables[0];
    let mut mapping = Mapping::guess(table, Bounds::default())?;
    change(&mut mapping);
    Ok(mapping.build(table, "Brakes", &Progress::default())?.draft)
}

#[test]
fn a_plain_sheet_becomes_a_document() {
    let kinds = [Kind::Enumeration, Kind::Real, Kind::Date, Kind::String].map(Use::Attribute);
    let expected = [[Use::Number, Use::Id, Use::Heading, Use::Text], kinds].concat();
    let draft =
        fresh(|mapping| assert_eq!(mapping.columns.iter().map(|column| column.used_as).collect::<Vec<_>>(), expected))
            .unwrap();
    let depths = |draft: &Draft| -> Vec<_> {
        Sheet::new(&draft.model, &Reading::new(&draft.model), Scope::all(&draft.model)[0])
            .rows
            .iter()
            .map(|row| row.depth)
            .collect()
    };
    assert_eq!(depths(&draft), [0, 1, 1, 2, 0, 1]);
    assert_eq!(depths(&fresh(|mapping| mapping.set(0, Use::Skip)).unwrap()), [0, 1, 1, 1, 0, 1]);
    let values = [("R-2", "ReqIF.Text"), ("R-3", "Priority"), ("R-3", "Mass"), ("R-2", "Code")];
    assert_eq!(values.map(|(row, name)| value(&draft, row, name)), ["=The brake shall hold.", "High", "1.25", "007"]);
    let error = fresh(|mapping| mapping.set(5, Use::Attribute(Kind::Integer))).unwrap_err().to_string();
    assert!(error.starts_with("F5: “1,5” is not a whole number."), "{error}");
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn a_new_document_is_valid() {
    assert_eq!(testing::schema_errors(&fresh(|_| {}).unwrap().to_bytes().unwrap()), [].into());
}

#[test]
fn an_unfit_cell_can_be_kept_beside_its_column() {
    let draft = fresh(|mapping| {
        mapping.set(5, Use::Attribute(Kind::Integer));
        mapping.keeps_unfit = true;
    });
    let draft = draft.unwrap();
    assert_eq!(value(&draft, "R-2", "Mass"), "");
    assert_eq!(value(&draft, "R-2", "Mass (as written)"), "1,5");
}

/// Each row's values, after a dash for each level that it lies down, and all that is said.
pub(super) fn guessed(book: &Book) -> (Vec<String>, String) {
    let table = &book.tables[book.likely_table()];
    let mapping = Mapping::guess(table, Bounds::default()).unwrap();
    let built = mapping.build(table, "t", &Progress::default()).unwrap();
    let model = &built.draft.model;
    let mut rows = Vec::new();
    for row in Sheet::new(model, &Reading::new(model), Scope::all(model)[0]).rows {
        let values: Vec<_> =
            model[row.object.unwrap()].values.iter().map(|value| view::display_text(model, value)).collect();
        rows.push("-".repeat(row.depth) + &values.join("|"));
    }
    (rows, [book.notes.clone(), mapping.account(table), built.notes].concat().join("\n"))
}

#[test]
fn the_titles_are_found_among_what_people_put_above_and_below_them() {
    for (sheet, header, rows) in [
        ("Project,Brakes\nAuthor,Jane\n\nRef,Says\nR-1,It shall hold.\n", 4, 1),
        ("Purpose,This paper describes the brake.\n\nID,Text\nR-1,It shall hold.\n", 3, 1),
        ("Ref,Says,Type\nA,Brakes,Heading\nB,It shall hold.,Requirement\n\nC,Title,Heading\n", 1, 3),
        ("ID,Text,Supplier,\n,,Status,Comment\nR-1,It shall hold.,Open,later\n", 2, 1),
        ("Brake specification\nRequirement\nIt shall hold.\n", 2, 1),
        ("It shall hold.\nLights\nIt shall shine.\n", 0, 3),
        ("ID,Text,2026,2027\nR-1,It shall hold.,1,2\nID,Text,2026,2027\nR-2,It shall last.,1,2\n", 1, 2),
        ("ID,Text\nR-1,It shall hold.\n\n,It shall last.\n", 1, 2),
    ] {
        let mapping = Mapping::guess(&read(sheet.as_bytes()).tables[0], Bounds::default()).unwrap();
        assert_eq!((mapping.header, mapping.rows), (header, rows), "{sheet}");
    }
}

#[test]
fn numbers_and_levels_go_only_where_the_numbering_reproduces_them() {
    let rows = |sheet: &str| guessed(&read(sheet.as_bytes())).0;
    assert_eq!(
        rows("No.,Heading,Text\n1,Brakes,\n1.1,Front,\n,,It shall hold.\n"),
        ["Brakes", "-Front", "--It shall hold."]
    );
    assert_eq!(rows("No.,Heading,Text\n3,Brakes,\n3.1,Front,\n"), ["3|Brakes", "-3.1|Front"]);
    assert_eq!(rows("Level,Heading,Text\n1,Brakes,\n2,,It shall hold.\n"), ["Brakes", "-It shall hold."]);
    assert_eq!(rows("Level,Text\n1,It shall last.\n2,It shall hold.\n"), ["1|It shall last.", "2|It shall hold."]);
}

#[test]
fn the_user_settles_what_no_cell_tells() {
    let table = &read(b"ID;Text;Due;Count\nR-1;It shall hold.;3/4/2026;1.000\n").tables[0];
    let mut mapping = Mapping::guess(table, Bounds::default()).unwrap();
    mapping.set(2, Use::Attribute(Kind::Date));
    mapping.set(3, Use::Attribute(Kind::Real));
    let refusal = mapping.build(table, "t", &Progress::default()).err().unwrap().to_string();
    assert!(refusal.contains("Say how the sheet spells its dates and decimals."), "{refusal}");
    mapping.spelling = Spelling { day_first: Some(false), decimal_comma: Some(true) };
    let draft = mapping.build(table, "t", &Progress::default()).unwrap().draft;
    assert!(value(&draft, "R-1", "Due").starts_with("2026-03-04"));
    assert_eq!(value(&draft, "R-1", "Count"), "1000");
}

#[test]
fn totals_titles_of_rows_and_repeated_ids_are_told() {
    let sheet =
        "ID,Title,Text,Limit,\n,,,min,max\nR-1,Stop,It shall hold.,1,2\nR-1,Go,It shall roll.,1,2\nTotal,,,2,4\n";
    let book = read(sheet.as_bytes());
    let mapping = Mapping::guess(&book.tables[0], Bounds::default()).unwrap();
    assert_eq!((mapping.columns[1].used_as, &*mapping.columns[4].title), (Use::Attribute(Kind::String), "Limit max"));
    let (rows, said) = guessed(&book);
    assert_eq!(rows.len(), 2);
    assert!(
        said.contains("row 5 (“Total | 2 | 4”)") && said.contains("An ID stands in several rows: “R-1”."),
        "{said}"
    );
}

#[test]
fn too_many_columns_are_refused() {
    let book = read("a,".repeat(1001).as_bytes());
    let error = Mapping::guess(&book.tables[0], Bounds::default()).unwrap_err();
    assert_eq!(error.to_string(), "The table has 1001 columns, and the limit is 1000.");
}

/// What is written into a cell, its number format, and what a person then sees.
#[derive(Debug, Clone)]
struct Typed {
    number: Option<(f64, &'static str)>,
    shown: String,
}

fn typed() -> impl Strategy<Value = Typed> {
    let text = |shown: String| Typed { number: None, shown };
    let odd = [
        "1.10",
        "1.1",
        "100.000",
        "007",
        "4.2.11",
        "MW",
        "mW",
        "x",
        "1",
        "-2",
        "3/4/2026",
        "Requirement",
        "ID",
        "#N/A",
        "1.5",
        "1E5",
        "2.0",
        "ja",
    ];
    let formatted = (1..400u32, 0..6usize).prop_map(|(count, format)| {
        let value = f64::from(count);
        let (number, shown) = match format {
            0 => ((value, "General"), count.to_string()),
            1 => ((value / 100.0, "0%"), format!("{count}%")),
            2 => ((value, "0000"), format!("{count:04}")),
            3 => ((value / 10.0, "0.00"), format!("{}.{}0", count / 10, count % 10)),
            4 => ((value / 24.0, "[h]:mm"), format!("{count}:00")),
            _ => ((value, "0 \"kg\""), format!("{count} kg")),
        };
        Typed { number: Some(number), shown }
    });
    prop_oneof![
        2 => Just(text(String::new())),
        3 => proptest::sample::select(odd.to_vec()).prop_map(move |shown| text(shown.to_owned())),
        2 => "[a-zä][a-z,;\"|]{0,5}( [a-z]{1,4}){0,2}".prop_map(text),
        3 => formatted,
    ]
}

fn workbook(rows: &[Vec<Typed>]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (cells, row) in rows.iter().zip(0..) {
        for (cell, column) in cells.iter().zip(0..) {
            match cell.number {
                Some((value, format)) => {
                    sheet.write_with_format(row, column, value, &Format::new().set_num_format(format))
                }
                None => sheet.write(row, column, &cell.shown),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

fn separated(rows: &[Vec<Typed>], separator: &str) -> Vec<u8> {
    let field = |cell: &Typed| {
        if cell.shown.contains([',', ';', '"', '|']) {
            format!("\"{}\"", cell.shown.replace('"', "\"\""))
        } else {
            cell.shown.clone()
        }
    };
    let lines: Vec<_> = rows.iter().map(|row| row.iter().map(field).collect::<Vec<_>>().join(separator)).collect();
    lines.join("\r\n").into_bytes()
}

proptest! {
    #![proptest_config(testing::seeded(150))]
    #[test]
    fn each_filled_cell_is_in_the_result_as_it_was_shown_or_is_named(
        titles in proptest::sample::subsequence(vec!["Nr.", "ID", "Level", "Title", "Section", "", "Größe", "Number"], 3).prop_shuffle(),
        above in proptest::collection::vec(proptest::collection::vec(typed(), 0..3), 0..3),
        body in proptest::collection::vec(proptest::collection::vec(typed(), 3), 1..6),
        separator in proptest::sample::select(vec!["", ",", ";", "\t"]),
    ) {
        let text = |shown: &str| Typed { number: None, shown: shown.to_owned() };
        let mut rows = above;
        rows.push(titles.into_iter().chain(["Wording"]).map(text).collect());
        for (index, mut row) in body.into_iter().enumerate() {
            row.push(text(&format!("The part {index} shall hold.")));
            rows.push(row);
        }
        let book = read(&if separator.is_empty() { workbook(&rows) } else { separated(&rows, separator) });
        let mapping = Mapping::guess(&book.tables[0], Bounds::default()).unwrap();
        let (result, said) = guessed(&book);
        let mut result = result.iter();
        for (cells, number) in rows.iter().zip(1..) {
            let mut filled = cells.iter().map(|cell| &cell.shown).enumerate().filter(|(_, shown)| !shown.is_empty()).peekable();
            if number == mapping.header {
                prop_assert!(filled.all(|(_, shown)| mapping.columns.iter().any(|column| column.title.ends_with(shown))));
            } else if filled.peek().is_some() && !said.contains(&format!("row {number} (“")) {
                let row = format!("|{}|", result.next().unwrap().trim_start_matches('-'));
                for (column, shown) in filled {
                    let letter = char::from(b'A' + column as u8);
                    let is_reproduced = said.lines().any(|line| line.starts_with(&format!("Column {letter},")) && line.contains("reproduces"));
                    let is_there = row.contains(&format!("|{shown}|")) || row.starts_with(&format!("|{}|", shown.trim_start_matches('-')));
                    prop_assert!(is_there || is_reproduced, "{shown} is not in {row}. {said}");
                }
            }
        }
    }
}
