//! A cell means what it shows, in each format.

use std::io::Write;

use rust_xlsxwriter::{Format, FormatScript, Note, Shape, Url, Workbook};

use super::fresh::guessed;
use super::{enter, imported, plan, read, sent, value};
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::import::Verdict;
use crate::convert::spreadsheet::read::{Form, SheetCell};
use crate::convert::tests::{through_libreoffice, with_markup};
use crate::richtext::Style;
use crate::testing::{self, EVERY_CONCEPT, id};

/// A sheet with much of what people do in one.
fn adorned() -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Lists").unwrap().set_hidden(true).write(0, 0, "Open").unwrap();
    let sheet = workbook.add_worksheet().set_name("Spec").unwrap().set_active(true);
    let plain = Format::new();
    sheet.write_row(0, 0, ["ID", "Text", "Duty", "ASIL", "Due"]).unwrap();
    sheet.merge_range(1, 0, 1, 4, "Brakes", &plain).unwrap();
    sheet.write_column(2, 0, ["R-1", "R-2", "R-3"]).unwrap();
    let raised = Format::new().set_font_script(FormatScript::Superscript);
    let symbol = Format::new().set_font_name("Symbol");
    sheet
        .write_rich_string(
            2,
            1,
            &[(&plain, "It shall take 10"), (&raised, "6"), (&plain, " "), (&symbol, "W"), (&plain, "._x0041_")],
        )
        .unwrap();
    sheet.write_with_format(3, 1, "It shall be red.", &Format::new().set_font_strikethrough()).unwrap();
    sheet.write(4, 1, Url::new("https://example.invalid/a").set_text("It shall be as drawn.")).unwrap();
    sheet.write_with_format(2, 2, 0.95, &Format::new().set_num_format("0%")).unwrap();
    sheet
        .write_with_format(3, 2, 1.5, &Format::new().set_num_format("[h]:mm").set_background_color(0xff_ff00))
        .unwrap();
    sheet.merge_range(2, 3, 3, 3, "D", &plain).unwrap();
    sheet.write_with_format(2, 4, 46085, &Format::new().set_num_format("dd/mm/yyyy")).unwrap();
    sheet.insert_note(4, 0, &Note::new("Ask first").add_author_prefix(false)).unwrap();
    sheet.insert_shape(4, 2, &Shape::textbox().set_text("Draft")).unwrap();
    sheet.group_rows(2, 4).unwrap().group_rows(4, 4).unwrap().set_row_hidden(3).unwrap();
    workbook.save_to_buffer().unwrap()
}

fn is_read_as_it_looks(file: &[u8]) {
    let book = read(file);
    let (rows, said) = guessed(&book);
    let expected = [
        "Brakes",
        "-R-1|It shall take 10⁶ Ω._x0041_|95%|D|4 Mar 2026",
        "-R-2|[struck: It shall be red.]|36:00|D",
        "--R-3|It shall be as drawn.|ID: Ask first",
    ];
    assert_eq!(rows, expected);
    assert!(book.tables[1].rows[&4][&1].markup().unwrap().contains("href=\"https://example.invalid/a\""));
    assert_eq!(book.passed_over(1).unwrap(), "Only the sheet “Spec” is taken, and not “Lists” (hidden).");
    for note in
        ["Hidden in the sheet, and taken: row 4.", "Colours are left out: Spec!C4", "Spec!C5 is left out: “Draft”"]
    {
        assert!(said.contains(note), "{said}");
    }
}

#[test]
fn a_workbook_is_read_as_it_looks() {
    is_read_as_it_looks(&adorned());
}

#[test]
#[ignore = "needs LibreOffice"]
fn so_is_what_libreoffice_makes_of_it() {
    is_read_as_it_looks(&through_libreoffice(&adorned(), "xlsx", "ods"));
    let (rows, said) = guessed(&read(&through_libreoffice(&adorned(), "xlsx", "xls")));
    assert!(rows[1].ends_with("|0.95|D|4 Mar 2026") && rows[2].ends_with("|36:00:00|D"), "{rows:?}");
    assert!(said.contains("percentages, superscripts, strikes") && said.contains("cannot be seen"));
}

fn ods(content: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_strike_that_has_only_a_type_and_a_link_in_a_formula_are_read() {
    let book = read(&ods(
        "<body><automatic-styles><style name='T' family='text'><x text-line-through-type='single'/></style>\
        </automatic-styles><spreadsheet><table><table-row><table-cell><p>We do <span style-name='T'>not</span></p></table-cell>\
        <table-cell formula='of:=HYPERLINK(\"https://a.invalid\";\"doc\")'><p>doc</p></table-cell></table-row></table></spreadsheet></body>",
    ));
    let texts: Vec<_> = book.tables[0].rows[&0].values().map(SheetCell::text_with_addresses).collect();
    assert_eq!(texts, ["We do [struck: not]", "doc <https://a.invalid>"]);
}

#[test]
fn a_small_file_that_repeats_a_cell_without_end_is_refused() {
    let cell = "<table-cell number-columns-repeated='16384'><p>x</p></table-cell>";
    let file = ods(&format!(
        "<spreadsheet><table><table-row number-rows-repeated='1000000'>{cell}</table-row></table></spreadsheet>"
    ));
    let error = Book::from_bytes("a.ods", &file, None).unwrap_err().to_string();
    assert!(error.contains("more than 5 million filled cells, which is the limit"), "{error}");
}

/// Puts a cell into the row of SYS-2.
fn put(book: &mut Book, title: &str, cell: SheetCell) {
    enter(book, "SYS-2", title, "here");
    *book.tables[0].rows.get_mut(&2).unwrap().values_mut().find(|cell| cell.text == "here").unwrap() = cell;
}

#[test]
fn a_number_is_taken_as_shown_and_another_format_alone_is_no_change() {
    let draft = testing::draft(EVERY_CONCEPT);
    let mut book = sent(&draft, crate::convert::Format::Xlsx);
    put(&mut book, "Mass", SheetCell::plain("13 kg", Form::Number(12.5)));
    assert!(plan(&draft, &book).cells.is_empty());
    put(&mut book, "Mass", SheetCell::plain("14.3 kg", Form::Number(14.26)));
    assert_eq!(plan(&draft, &book).cells[0].reason, "The cell holds 14.26, and is taken as it is shown.");
    assert_eq!(value(&imported(&draft, &book), "SYS-2", "Mass"), "14.3");
}

#[test]
fn a_strike_or_an_emphasis_that_was_set_in_the_sheet_arrives() {
    let draft = with_markup("<div>It shall hold 5 kN.</div>");
    for (style, figure, markup) in [
        (Style { strike: true, ..Style::default() }, "5", "<span style=\"text-decoration:line-through\">5</span>"),
        (Style { bold: true, ..Style::default() }, "6", "<b>6</b>"),
    ] {
        let mut book = sent(&draft, crate::convert::Format::Xlsx);
        let runs = vec![
            ("It shall hold ".into(), Style::default()),
            (figure.into(), style),
            (" kN.".into(), Style::default()),
        ];
        put(&mut book, "Requirement", SheetCell::formatted(runs, Form::Text));
        let model = imported(&draft, &book).model;
        assert_eq!(
            model[id(&model, "o2")].value(id(&model, "item-text")).unwrap().text(),
            format!("<div>It shall hold {markup} kN.</div>")
        );
    }
}

#[test]
fn an_answer_beside_a_changed_locked_text_is_not_taken() {
    let draft = crate::convert::tests::sample();
    let mut book = sent(&draft, crate::convert::Format::Csv);
    enter(&mut book, "DCU-29", "Supplier Status", "Agreed");
    let address = enter(&mut book, "DCU-29", "Requirement", "Something easier.");
    let cells = plan(&draft, &book).cells;
    assert_eq!(
        cells.iter().map(|cell| (cell.verdict, &cell.address)).collect::<Vec<_>>(),
        [(Verdict::Refused, &address)]
    );
}
