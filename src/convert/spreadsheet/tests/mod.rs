//! Sheets that go out, are handled as people handle them, and come back.

mod fresh;
mod looks;
mod round_trip;

use calamine::{Data, Reader};
use proptest::prelude::*;

use super::Book;
use super::import::{Plan, Verdict};
use super::read::{Form, SheetCell};
use crate::base::Progress;
use crate::convert::tests::{
    HOSTILE, ask, bytes, everything, part, sample, set_markup, through_libreoffice, with_markup,
};
use crate::convert::{Format, Options};
use crate::edit::Editor;
use crate::format::Draft;
use crate::testing::{self, EVERY_CONCEPT, id};
use crate::view::{self, ColumnChoice, Reading, Sheet};

const SHEETS: [Format; 2] = [Format::Xlsx, Format::Csv];

fn all_columns(draft: &Draft) -> Options {
    let model = &draft.model;
    let reading = Reading::new(&draft.model);
    let mut options = everything(draft);
    for selection in &mut options.selections {
        let choices = ColumnChoice::all(model, &reading, &Sheet::new(model, &reading, selection.scope));
        selection.columns =
            crate::convert::Columns::These(choices.into_iter().map(|choice| (choice.column, choice.width)).collect());
    }
    options
}

fn read(bytes: &[u8]) -> Book {
    Book::from_bytes("reply", bytes, None).unwrap()
}

fn sent(draft: &Draft, format: Format) -> Book {
    read(&bytes(draft, &all_columns(draft), format))
}

/// Types into the first row that has this ID, and returns the cell's address.
fn enter(book: &mut Book, row_id: &str, title: &str, text: &str) -> String {
    let table = &mut book.tables[0];
    let column = *table.rows[&0].iter().find(|(_, entry)| entry.text == title).expect(title).0;
    let (&number, row) =
        table.rows.iter_mut().find(|(_, row)| row.values().any(|entry| entry.text == row_id)).expect(row_id);
    row.insert(column, SheetCell::plain(text, Form::Text));
    table.address(number, column)
}

fn plan(draft: &Draft, book: &Book) -> Plan {
    Plan::new(draft, &crate::view::Reading::new(&draft.model), false, book, &Progress::default()).unwrap()
}

fn imported(draft: &Draft, book: &Book) -> Draft {
    let mut editor = Editor::new(draft.clone());
    let cells = plan(draft, book).cells;
    assert!(cells.iter().all(|cell| cell.verdict == Verdict::Change), "{cells:?}");
    editor.edit("", |edit| cells.iter().try_for_each(|cell| cell.apply(edit))).unwrap();
    editor.draft().clone()
}

fn value(draft: &Draft, object: &str, attribute: &str) -> String {
    let object = Reading::new(&draft.model).find_object(&draft.model, object).unwrap();
    let value = object.value(view::find_attribute(object, attribute).unwrap());
    value.map(|value| view::value_text(&draft.model, value).into_owned()).unwrap_or_default()
}

fn failure(draft: &Draft, bytes: &[u8]) -> String {
    Book::from_bytes("reply", bytes, None)
        .and_then(|book| Plan::new(draft, &crate::view::Reading::new(&draft.model), false, &book, &Progress::default()))
        .unwrap_err()
        .to_string()
}

fn csv_text(draft: &Draft, semicolons: bool) -> String {
    String::from_utf8(bytes(draft, &Options { semicolons, ..all_columns(draft) }, Format::Csv)).unwrap()
}

#[test]
fn a_workbook_has_typed_cells_and_no_formula() {
    let draft = with_markup(&crate::richtext::from_plain(HOSTILE));
    let mut workbook =
        calamine::Xlsx::new(std::io::Cursor::new(bytes(&draft, &all_columns(&draft), Format::Xlsx))).unwrap();
    assert_eq!(workbook.sheet_names(), ["System", "Tests", "Rows in no specification", "reqdesk choices"]);
    assert!(workbook.worksheet_formula("System").unwrap().is_empty());
    let sheet = workbook.worksheet_range("System").unwrap();
    let cell =
        |title: &str| sheet[(2, sheet.headers().unwrap().iter().position(|found| found == title).unwrap())].clone();
    assert_eq!(
        ["Requirement", "Count", "Mass"].map(cell),
        [Data::String(HOSTILE.into()), Data::Float(7.0), Data::Float(12.5)]
    );
    assert!(matches!(cell("Due"), Data::DateTime(day) if day.to_ymd_hms_milli() == (2026, 5, 1, 0, 0, 0, 0)));
    assert!(csv_text(&draft, false).contains(",\"'=1+1 <script>alert(\"\"x\"\")"));
}

#[test]
#[ignore = "needs xmllint"]
fn only_what_the_sender_allows_is_unlocked() {
    let workbook = bytes(&sample(), &everything(&sample()), Format::Xlsx);
    let of = |name: &str, path: &str| {
        let xml = part(&workbook, name).replacen(" xmlns=", " xmlns:unused=", 1);
        ask(xml.as_bytes(), &["xmllint", "--xpath", &format!("string({path})"), "{}"])
    };
    let sheet = |path: &str| of("xl/worksheets/sheet1.xml", path);
    let locked = |cell: &str| {
        of("xl/styles.xml", &format!("//cellXfs/xf[{} + 1]/protection/@locked", sheet(&format!("//c[@r='{cell}']/@s"))))
    };
    assert_eq!(["B5", "D5", "E5", "F5", "G5"].map(locked), ["", "", "0", "0", ""]);
    let facts = [
        "//sheetProtection/@sheet",
        "//pane/@state",
        "//autoFilter/@ref",
        "//row[@r=9]/@outlineLevel",
        "//col[@min=3]/@hidden",
    ];
    assert_eq!(facts.map(sheet), ["1", "frozen", "A1:I73", "2", "1"]);
    assert!(
        sheet("//dataValidation[@type='list']/@sqref").starts_with('E')
            && sheet("//dataValidation[@type='list']/formula1").starts_with("'reqdesk choices'!$A$1:")
    );
}

#[test]
fn pictures_in_one_cell_stand_one_below_the_other() {
    use base64::Engine;
    let png = base64::engine::general_purpose::STANDARD
        .encode(include_bytes!("../../../../assets/sample/detection-zone.png"));
    let draft = with_markup(&format!(
        "<div>{}</div>",
        format!("<object data='data:image/png;base64,{png}' type='image/png'/>").repeat(6)
    ));
    let drawing = part(&bytes(&draft, &everything(&draft), Format::Xlsx), "xl/drawings/drawing1.xml");
    let numbers = |name: &str| -> Vec<u64> {
        drawing
            .split(&format!("<xdr:{name}>"))
            .skip(1)
            .map(|rest| rest.split('<').next().unwrap().parse().unwrap())
            .collect()
    };
    assert_eq!(numbers("row"), [2; 12]);
    assert!(numbers("rowOff").is_sorted_by(|a, b| a < b));
}

#[test]
fn every_kind_of_value_comes_back_and_nothing_else_changes() {
    let draft = testing::draft(EVERY_CONCEPT);
    let typed = [
        ("Note", "'=1+1", "=1+1"),
        ("Count", "12,0", "12"),
        ("Mass", "1.234,5", "1234.5"),
        ("Due", "31.03.2027", "2027-03-31T00:00:00"),
        ("Safe", "FALSCH", "false"),
        ("Colours", "green; RED", "Green, Red"),
        ("State", "oPEN ", "Open"),
    ];
    for format in SHEETS {
        let mut book = sent(&draft, format);
        for (title, text, _) in &typed {
            enter(&mut book, "SYS-2", title, text);
        }

        let after = imported(&draft, &book);
        for (title, _, expected) in &typed {
            assert!(value(&after, "SYS-2", title).starts_with(expected), "{title}");
        }

        assert_eq!(after.model.changed_since(&draft.model).collect::<Vec<_>>(), [id(&draft.model, "o2")]);
        assert!(
            String::from_utf8(after.to_bytes().unwrap()).unwrap().contains("The brake <xhtml:b>shall</xhtml:b> hold.")
        );
        assert!(plan(&after, &book).cells.is_empty());
        enter(&mut book, "SYS-2", "Note", "");
        assert_eq!(value(&imported(&draft, &book), "SYS-2", "Note"), "");
    }
}

#[test]
fn another_spelling_of_the_same_value_is_no_change() {
    let draft = testing::draft(EVERY_CONCEPT);
    let mut book = sent(&draft, Format::Csv);
    let same = [
        ("Count", "7,00"),
        ("Mass", "12,50"),
        ("Due", "5/1/2026"),
        ("Safe", "TRUE"),
        ("Colours", "blue,red"),
        ("Note", "first "),
    ];
    for (title, text) in &same {
        enter(&mut book, "SYS-2", title, text);
    }
    assert!(plan(&draft, &book).cells.is_empty());
}

#[test]
fn a_number_with_endless_decimals_is_refused() {
    let draft = testing::draft(EVERY_CONCEPT);
    let mut book = sent(&draft, Format::Csv);
    enter(&mut book, "SYS-2", "Mass", &format!("1.{}", "1".repeat(70_000)));
    assert_eq!(plan(&draft, &book).cells.iter().map(|cell| cell.verdict).collect::<Vec<_>>(), [Verdict::Refused]);
}

#[test]
fn a_carriage_return_in_a_title_splits_no_row() {
    let draft = testing::draft(EVERY_CONCEPT.replace("LONG-NAME=\"System\"", "LONG-NAME=\"Sys&#13;tem\""));
    let book = sent(&draft, Format::Csv);
    assert_eq!(book.tables[0].rows[&1][&0].text, "Sys\ntem");
    assert!(plan(&draft, &book).cells.is_empty());
}

#[test]
fn a_column_is_not_taken_for_another_of_its_title_that_the_document_has_lost() {
    let named = |first: &str| {
        let text = EVERY_CONCEPT.replace("LONG-NAME=\"Owner\"", "LONG-NAME=\"note\"");
        testing::draft(text.replace("LONG-NAME=\"Note\"", &format!("LONG-NAME=\"{first}\"")))
    };
    let reason = failure(&named("Remark"), csv_text(&named("Note"), false).as_bytes());
    assert!(reason.contains("has “note (2)” and another column of that title"), "{reason}");
}

#[test]
fn each_refused_cell_has_its_address_and_reason() {
    let draft = testing::draft(EVERY_CONCEPT);
    for (row, title, text, reason) in [
        ("SYS-8", "Note", "mine", "Read-only: the sender has locked 3 Fixed chapter."),
        ("SYS-2", "Count", "101", "between 0 and 100"),
        ("SYS-2", "State", "Maybe", "not among the choices: Open, Done"),
        ("SYS-2", "Due", "3/4/2027", "3 April 2027 or 4 March 2027"),
        ("SYS-2", "Mass", "1,250", "1.250 or 1250"),
        ("SYS-2", "ID", "SYS-99", "An ID cannot be changed"),
        ("SYS-3", "Requirement", "Short.", "would lose a picture, an attachment or a table"),
    ] {
        let mut book = sent(&draft, Format::Xlsx);
        let address = enter(&mut book, row, title, text);
        let cells = plan(&draft, &book).cells;
        assert_eq!(
            cells.iter().map(|cell| (cell.verdict, &cell.address)).collect::<Vec<_>>(),
            [(Verdict::Refused, &address)],
            "{text}"
        );
        assert!(address.starts_with("System!") && cells[0].reason.contains(reason), "{}", cells[0].reason);
        let as_owner =
            Plan::new(&draft, &crate::view::Reading::new(&draft.model), true, &book, &Progress::default()).unwrap();
        assert_eq!(as_owner.count(Verdict::Change), usize::from(row == "SYS-8"));
    }
}

#[test]
fn a_change_on_both_sides_is_a_conflict_and_one_in_the_document_alone_stays() {
    let mut editor = testing::editor(EVERY_CONCEPT);
    let mut book = sent(editor.draft(), Format::Csv);
    set_markup(&mut editor, "o2", "<div>Mine.</div>");
    assert!(plan(editor.draft(), &book).cells.is_empty());
    enter(&mut book, "SYS-2", "Requirement", "Theirs.");
    let cells = plan(editor.draft(), &book).cells;
    assert_eq!(
        cells.iter().map(|cell| (cell.verdict, &*cell.old, &*cell.new)).collect::<Vec<_>>(),
        [(Verdict::Conflict, "Mine.", "Theirs.")]
    );
}

#[test]
fn a_formula_without_a_result_clears_nothing() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().write_row(0, 0, ["ID", "Note"]).unwrap().write(1, 0, "SYS-2").unwrap();
    sheet.write_formula(1, 1, "=1/0").unwrap().set_formula_result(1, 1, "#DIV/0!");
    let cells = plan(&testing::draft(EVERY_CONCEPT), &read(&workbook.save_to_buffer().unwrap())).cells;
    assert_eq!((cells[0].verdict, &*cells[0].reason), (Verdict::Refused, "The cell’s formula has no result: #DIV/0!"));
}

#[test]
fn two_rows_of_one_object_must_agree() {
    let draft = testing::draft(EVERY_CONCEPT);
    for (second, verdicts) in [("one", &[Verdict::Change][..]), ("two", &[Verdict::Conflict; 2])] {
        let mut book = sent(&draft, Format::Csv);
        enter(&mut book, "SYS-2", "Note", second);
        let copy = book.tables[0].rows[&2].clone();
        book.tables[0].rows.insert(100, copy);
        enter(&mut book, "SYS-2", "Note", "one");
        assert_eq!(plan(&draft, &book).cells.iter().map(|cell| cell.verdict).collect::<Vec<_>>(), verdicts);
    }
}

#[test]
fn a_sort_that_left_the_keys_behind_is_noticed() {
    let draft = testing::draft(EVERY_CONCEPT);
    let mut book = sent(&draft, Format::Xlsx);
    let rows = &mut book.tables[0].rows;
    let [first, second] = [2, 3].map(|row| rows[&row][&2].clone());
    for (row, key) in [(2, second), (3, first)] {
        rows.get_mut(&row).unwrap().insert(2, key);
    }
    let cells = plan(&draft, &book).cells;
    assert_eq!(cells.iter().map(|cell| cell.reason.contains("sorted without its key")).collect::<Vec<_>>(), [true; 2]);
}

#[test]
fn a_reworded_text_keeps_its_formatting_and_its_list() {
    let draft = with_markup("<div>It <b>shall</b> hold:<ul><li>on a <i>wet</i> road</li><li>on ice</li></ul></div>");
    let mut book = sent(&draft, Format::Xlsx);
    enter(&mut book, "SYS-2", "Requirement", "Each brake shall hold:\n• on a wet slope\n• on ice");
    let model = imported(&draft, &book).model;
    let markup = model[id(&model, "o2")].value(id(&model, "item-text")).unwrap().text().to_owned();
    assert_eq!(
        markup,
        "<div>Each brake <b>shall</b> hold:<ul><li>on a <i>wet</i> slope</li><li>on ice</li></ul></div>"
    );
    enter(&mut book, "SYS-2", "Requirement", "All new.");
    assert_eq!(plan(&draft, &book).cells[0].reason, "The text loses its formatting.");
}

#[test]
fn a_cut_text_is_marked_and_never_comes_back() {
    let draft = with_markup(&format!("<div>{}</div>", "long 𝒳 ".repeat(5000)));
    for format in SHEETS {
        let mut book = sent(&draft, format);
        let cut = book.tables[0].rows[&2].values().find(|entry| entry.text.starts_with("long")).unwrap().text.clone();
        assert!(cut.encode_utf16().count() <= 32_767 && cut.ends_with("the whole text is in the ReqIF file]"));
        assert!(plan(&draft, &book).cells.is_empty());
        enter(&mut book, "SYS-2", "Requirement", &cut[5..1000 * 10]);
        assert_eq!(plan(&draft, &book).count(Verdict::Refused), 1);
    }
}

#[test]
fn csv_comes_back_as_people_save_it() {
    let draft = sample();
    let [commas, semicolons] = [false, true].map(|semicolons| {
        let separator = if semicolons { ';' } else { ',' };
        csv_text(&draft, semicolons).replacen(
            &format!("{separator}NotAgreed{separator}"),
            &format!("{separator}tobeclarified{separator}"),
            1,
        )
    });
    let bare = commas.trim_start_matches('\u{feff}');
    let mut rows: Vec<_> = bare.split("\r\n").map(|row| format!("extra,{row}")).collect();
    rows[1..].reverse();
    rows.drain(3..9);
    let legacy: String = semicolons[3..]
        .chars()
        .map(|c| if encoding_rs::WINDOWS_1252.encode(&c.to_string()).2 { '?' } else { c })
        .collect();
    let files = [
        semicolons.clone().into_bytes(),
        format!("Answers of Supplier A\n\n{}", bare.replace("\r\n", "\n\n")).into_bytes(),
        format!("sep=;\r\n{}", &semicolons[3..]).into_bytes(),
        rows.join("\r").into_bytes(),
        commas.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&legacy).0.into_owned(),
    ];
    for (index, file) in files.iter().enumerate() {
        let after = imported(&draft, &read(file));
        assert_eq!(value(&after, "DCU-14", "Supplier Status"), "ToBeClarified", "{index}");
        assert_eq!(after.model.changed_since(&draft.model).count(), 1);
    }
}

#[test]
fn letters_that_were_read_wrongly_are_not_imported() {
    let draft = with_markup("<div>Tür</div>");
    let text = csv_text(&draft, false)[3..].replace(",first,", ",schön,");
    let file = encoding_rs::MACINTOSH.encode(&text).0;
    assert_eq!(
        plan(&draft, &read(&file)).cells.iter().map(|cell| cell.verdict).collect::<Vec<_>>(),
        [Verdict::Refused; 2]
    );
    assert_eq!(
        value(&imported(&draft, &Book::from_bytes("", &file, Some("macintosh")).unwrap()), "SYS-2", "Note"),
        "schön"
    );
}

#[test]
fn a_sheet_without_keys_goes_by_id() {
    let book = read(b"id;supplier status\ndcu-29;Agreed\n");
    assert_eq!(value(&imported(&sample(), &book), "DCU-29", "Supplier Status"), "Agreed");
    assert!(plan(&sample(), &book).notes[0].contains("matched by ID"));
}

#[test]
fn a_file_that_cannot_be_imported_says_why() {
    let draft = testing::draft(EVERY_CONCEPT);
    let text = csv_text(&draft, false);
    for (file, reason) in [
        (text.replace("key v1", "key v2").into_bytes(), "in the format “v2”"),
        (text.replacen("Count", "Note", 1).into_bytes(), "two columns “Note”"),
        (csv_text(&sample(), false).into_bytes(), "No row of reply belongs to this document"),
        (bytes(&draft, &everything(&draft), Format::Xlsx)[..900].to_vec(), "it is damaged"),
        (b"ID,Note\r\n\r\nSYS-2,\"open\r\nSYS-3,b".to_vec(), "opens cell B3 is never closed"),
        (b"sep=,\r\nID,Note\r\nSYS-2,\"open".to_vec(), "opens cell B2 is never closed"),
        (b"a,b\n1,2".to_vec(), "neither the key column of an export nor a column “ID”"),
        (Vec::new(), "reply is empty."),
        (encoding_rs::WINDOWS_1251.encode("ID,Note\nSYS-2,Тормоз").0.into(), "line 2 is neither UTF-8 nor Western"),
    ] {
        assert!(failure(&draft, &file).contains(reason), "{}", failure(&draft, &file));
    }
}

proptest! {
    #![proptest_config(testing::seeded(24))]
    #[test]
    fn any_text_goes_out_and_comes_back_unchanged(text in "[=+@'\";,01. \t\nä_x-]{1,12}") {
        let (old, mut editor) = (testing::draft(EVERY_CONCEPT), testing::editor(EVERY_CONCEPT));
        let [object, note] = ["o2", "item-note"].map(|identifier| id(editor.model(), identifier));
        editor.edit("", |edit| edit.set_texts(object.into(), note.typed(), &[&text])).unwrap();
        prop_assume!(!text.trim().is_empty());
        for format in SHEETS {
            let mut book = sent(editor.draft(), format);
            prop_assert!(plan(editor.draft(), &book).cells.is_empty());
            // With the old keys, it is a sheet in which someone typed the text.
            let keyed = sent(&old, format).tables.remove(0).rows.remove(&2).unwrap();
            book.tables[0].rows.get_mut(&2).unwrap().extend(keyed.into_iter().filter(|(_, entry)| entry.text.starts_with("k:")));
            prop_assert_eq!(&value(&imported(&old, &book), "SYS-2", "Note"), &text);
        }
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_changes_nothing_and_carries_an_answer() {
    let draft = with_markup(&format!(
        "<div>{}<table><tr><td>a</td><td><b> b</b></td></tr></table></div>",
        crate::richtext::from_plain(HOSTILE)
    ));
    let saved = through_libreoffice(&bytes(&draft, &all_columns(&draft), Format::Xlsx), "xlsx", "ods");
    assert!(plan(&draft, &read(&saved)).cells.is_empty());
    let answered = csv_text(&draft, false).replace(",first,7,12.5,2026-05-01,", ",first,8,12.5,2026-06-30,");
    let after = imported(&draft, &read(&through_libreoffice(answered.as_bytes(), "csv", "xlsx")));
    assert_eq!([value(&after, "SYS-2", "Count"), value(&after, "SYS-2", "Due")[..10].into()], ["8", "2026-06-30"]);
    assert_eq!(value(&after, "SYS-2", "ReqIF.Text"), value(&draft, "SYS-2", "ReqIF.Text"));
}
