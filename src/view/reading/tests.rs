//! The guess on files that other tools wrote.

use std::collections::BTreeSet;

use super::*;
use crate::testing;
use crate::view::{Scope, Sheet};

/// For each file of ten objects or more: the attributes for ID, heading, title and text, and the number of chapters.
const PINNED: &str = include_str!("../../../fixtures/corpus-readings.tsv");

fn larger_files() -> Vec<(String, Model)> {
    let mut files = Vec::new();
    for (path, manifest) in testing::corpus() {
        let model = testing::open(&path).model;
        if model.objects().count() >= 10 {
            files.push((manifest[0].clone(), model));
        }
    }
    files
}

fn describe(model: &Model) -> String {
    let reading = Reading::new(model);
    let mut columns = Vec::new();
    for part in Part::WORDING {
        let used = model.objects().flat_map(|object| object.valued_definitions());
        let names: BTreeSet<_> = used.filter(|&it| reading.part_of(it) == Some(part)).map(|it| it.name()).collect();
        columns.push(Vec::from_iter(names).join(", "));
    }
    let rows = Scope::all(model).into_iter().flat_map(|scope| Sheet::new(model, &reading, scope).rows);
    columns.push(rows.filter(|row| row.is_heading).count().to_string());
    columns.join("\t")
}

#[test]
#[ignore = "needs ../shared"]
fn each_larger_file_of_the_corpus_is_read_as_pinned() {
    let found: String = larger_files().iter().map(|(name, model)| format!("{name}\t{}\n", describe(model))).collect();
    assert!(found == PINNED, "{found}");
}

/// Where the content alone does not tell, and the user has to.
const BEYOND_CONTENT: [(&str, &str); 9] = [
    // Hardly any row has an ID.
    ("pror_rmf-customer-requirements.reqif", "ID"),
    ("pror_search.reqif", "ID"),
    ("no-tool-id_test2.reqif", "ID"),
    // The IDs are phrases, all alike, or GUIDs.
    ("pror_rodin-integration.reqif", "ID"),
    ("reqifstudio_anonymised.reqif", "ID"),
    ("ea-horeverse_export.reqifz", "ID"),
    // 7 of 54 rows have a text. The others say as much in attributes of their own.
    ("reqview2.21_demo.reqif", "text"),
    // The texts are placeholders, or numbers.
    ("anonymised_user-example.reqif", "text"),
    ("reqifstudio_test.reqif", "text"),
];

fn renamed(model: &Model, name: impl Fn(usize, Definition) -> String) -> Model {
    let names = Vec::from_iter(attribute_names(model));
    let mut renamed = model.clone();
    for definition in model.all_definitions() {
        if let Some(number) = names.iter().position(|known| *known == definition.name()) {
            renamed.edit(definition.id().into()).set_field(Field::LongName, Some(&name(number, definition)));
        }
    }
    renamed
}

/// Of the rows that have an ID, and of those that have words, how many still show them.
fn still_found(model: &Model, other: &Model) -> [(usize, usize); 2] {
    let [before, after] = [model, other].map(Reading::new);
    let mut found = [(0, 0); 2];
    for (old, new) in model.objects().zip(other.objects()) {
        let id = before.id_definition(old).map(|id| text_of(old, id)).unwrap_or_default();
        if !id.is_empty() {
            found[0] = (found[0].0 + usize::from(after.visible_id(new).ends_with(id.trim())), found[0].1 + 1);
        }
        if let Some(text) = before.wording(old, Nesting::Leaf).text {
            let shown = after.wording(new, Nesting::Leaf).joined();
            found[1] = (found[1].0 + usize::from(shown.contains(&text)), found[1].1 + 1);
        }
    }
    found
}

#[test]
#[ignore = "needs ../shared"]
fn id_and_text_are_found_under_other_names() {
    let mut faults = Vec::new();
    for (file, model) in larger_files() {
        let reading = Reading::new(&model);
        let german = renamed(&model, |number, definition| match reading.part_of(definition) {
            Some(Part::Id) => "Anf-Nr".into(),
            Some(Part::Heading) => "Kapitelüberschrift".into(),
            Some(Part::Title) => "Kurzbezeichnung".into(),
            Some(Part::Text) => "Wortlaut".into(),
            _ => format!("Merkmal {number}"),
        });
        let meaningless = renamed(&model, |number, _| format!("a{number}"));
        for (language, other) in [("German", german), ("meaningless", meaningless)] {
            for (what, (found, all)) in ["ID", "text"].into_iter().zip(still_found(&model, &other)) {
                let is_excused = BEYOND_CONTENT.iter().any(|(name, part)| file.ends_with(name) && *part == what);
                if found * 10 < all * 9 && !is_excused {
                    faults
                        .push(format!("{file}, {language}: {what} in {found} of {all} ; read as {}", describe(&other)));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
