//! What we export comes back unchanged.

use proptest::prelude::*;

use super::{SHEETS, all_columns, read, sent};
use crate::base::Progress;
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::import::Plan;
use crate::convert::tests::{all_through_libreoffice, bytes};
use crate::convert::{Format, Options};
use crate::edit::{content_from_text, structure, template, types};
use crate::format::Draft;
use crate::model::{Content, Field, Kind, Ref, TypeKind};
use crate::testing;
use crate::view::Reading;

/// The first thing that an import would do or refuse.
fn first_change(draft: &Draft, book: &Book) -> Option<String> {
    let plan = Plan::new(draft, &Reading::new(&draft.model), true, book, &Progress::default()).unwrap();
    plan.cells.first().map(|cell| format!("{cell:?}"))
}

const ODD: &str = "[=+@'\";,|01. \t\näDEC_x-]{1,10}";

/// Each row has an ID, a text, a note and some of the choices.
fn document(title: &str, choices: &[String], rows: &[([String; 3], u8)]) -> Draft {
    let draft = template::build("t", |edit| {
        let row_type = types::add_type(edit, 0, TypeKind::Object, "Row")?;
        let mut definitions = Vec::new();
        for (name, kind) in [("ReqIF.ForeignID", Kind::String), ("ReqIF.Text", Kind::Xhtml), (title, Kind::String)] {
            let datatype = types::add_datatype(edit, 0, kind, name)?;
            definitions.push(types::add_definition(edit, row_type, name, datatype)?);
        }
        let datatype = types::add_datatype(edit, 0, Kind::Enumeration, "Side")?;
        let literals: Vec<_> =
            choices.iter().filter_map(|name| types::add_literal(edit, datatype, name).ok()).collect();
        let side = types::add_definition(edit, row_type, "Side", datatype)?;
        edit.set_field(side.into(), Field::MultiValued, Some("true"))?;
        types::add_type(edit, 0, TypeKind::Specification, "Specification")?;
        let (specification, _) = structure::add_specification(edit, 0, title)?;
        for (texts, chosen) in rows {
            let object = structure::add_row(edit, specification.into(), None, row_type)?.object;
            for (&definition, text) in definitions.iter().zip(texts) {
                edit.set_value(object.into(), definition, content_from_text(edit.model().at(definition), text)?)?;
            }
            let chosen = literals.iter().enumerate().filter(|(index, _)| chosen >> index & 1 == 1);
            edit.set_value(
                object.into(),
                side,
                Some(Content::Literals(chosen.map(|(_, &literal)| Ref::to(literal)).collect())),
            )?;
        }
        Ok(())
    });
    draft.unwrap()
}

proptest! {
    #![proptest_config(testing::seeded(60))]
    #[test]
    fn any_document_comes_back_unchanged(
        title in "[a-z][a-z;,|\" ]{0,8}[a-z]",
        choices in proptest::collection::vec("[a-cA-C][a-c,;\"| ]{0,4}", 1..4),
        rows in proptest::collection::vec(([ODD, ODD, ODD], any::<u8>()), 1..5),
    ) {
        let draft = document(&title, &choices, &rows);
        for (format, semicolons) in [(Format::Xlsx, false), (Format::Csv, false), (Format::Csv, true)] {
            let book = read(&bytes(&draft, &Options { semicolons, ..all_columns(&draft) }, format));
            prop_assert_eq!(first_change(&draft, &book), None);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_come_back_with_no_change() {
    for (path, _) in testing::corpus() {
        let draft = testing::open(&path);
        for format in SHEETS {
            assert_eq!(first_change(&draft, &sent(&draft, format)), None, "{path:?} as {format:?}");
        }
    }
}

#[test]
#[ignore = "needs ../shared and LibreOffice"]
fn real_files_come_back_from_libreoffice_with_no_change() {
    let files: Vec<_> = testing::corpus().into_iter().map(|(path, _)| (testing::open(&path), path)).collect();
    let mut faults = Vec::new();
    for (format, saved_as) in [(Format::Xlsx, "xlsx"), (Format::Xlsx, "ods"), (Format::Csv, "xlsx")] {
        let exports: Vec<_> = files.iter().map(|(draft, _)| bytes(draft, &all_columns(draft), format)).collect();
        for ((draft, path), saved) in files.iter().zip(all_through_libreoffice(&exports, format.extension(), saved_as))
        {
            faults.extend(
                first_change(draft, &read(&saved))
                    .map(|change| format!("{path:?}, {format:?} as {saved_as}: {change}")),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
