//! Random edits of every kind, against the promises on saving, undo, recovery and access.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::*;
use crate::access::{self, Place, Request};
use crate::format::{Draft, sample};
use crate::model::{Class, Content, Definition, Kind, Model, Section, TypeKind};
use crate::richtext::{self, Buffer, Format, ListKind};

type Step = (usize, usize, usize, usize);

fn steps(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Step>> {
    prop::collection::vec((0..24usize, 0..9999usize, 0..9999usize, 0..9999usize), count)
}

fn apply(edit: &mut Transaction, (action, a, b, c): Step) -> Edited {
    const TEXTS: [&str; 9] = ["", "7", "1,5", "yes", "2026-03-31", "a <b> & \"c\"\n\td\u{1}", "Ω≤€😀", "  ", "]]>"];
    let model = edit.before();
    let of = |wanted: fn(Class) -> bool, number| {
        pick(model.iter().filter(|(_, element)| wanted(element.class)).map(|(id, _)| id), number)
    };
    let node = |number| of(|class| class == Class::Node, number);
    let object = |number| of(|class| class == Class::Object, number);
    let parent = |number| of(|class| matches!(class, Class::Node | Class::Specification), number);
    let typed = |near: Id, kind, number| pick(model.types(model[near].document, kind).map(Id::from), number);
    match action {
        0..=5 => {
            let owner = of(
                |class| matches!(class, Class::Object | Class::Relation | Class::Specification | Class::Definition(_)),
                a,
            )?;
            let definition = if model[owner].kind().is_some() {
                owner
            } else {
                pick(model.at(owner).definitions().map(Id::from), b)?
            };
            let literal = pick(model.at(definition).as_definition().unwrap().literals().map(Id::from), c)
                .map(|literal| model[literal].name());
            edit.set_texts(
                owner.into(),
                definition.typed(),
                &[literal.ok().filter(|_| c % 4 > 0).unwrap_or(TEXTS[c % TEXTS.len()])],
            )
        }
        6 | 7 => {
            let owner = object(a)?;
            let rich = model[owner].values.iter().filter(|value| value.kind == Kind::Xhtml);
            let definition = pick(rich.filter_map(|value| value.definition.id()), b)?;
            let mut buffer = Buffer::load(model[owner].value(definition).unwrap().text()).unwrap();
            buffer.select_word(richtext::Position { line: b % 3, offset: c % 20 });
            buffer.toggle(Format::Bold);
            buffer.toggle_list(if c % 2 == 0 { ListKind::Numbered } else { ListKind::Bulleted });
            edit.set_value(owner.into(), definition.typed(), Some(Content::Text(buffer.markup().into())))
        }
        8 => {
            structure::add_row(edit, parent(a)?, Some(b % 3), typed(parent(a)?, TypeKind::Object, c)?.typed()).map(drop)
        }
        9 => structure::copy_rows(edit, model, &[node(a)?], (parent(b)?, c % 3), &|_| false).map(drop),
        10 | 11 => structure::move_rows(edit, &[node(a)?], parent(b)?, c % 3),
        12 => structure::shift_rows(edit, &[node(a)?], [structure::Shift::In, structure::Shift::Out][b % 2]),
        13 => Deletion::of(model, &[parent(a)?]).apply(edit),
        14 => structure::change_type(edit, object(a)?, typed(object(a)?, TypeKind::Object, b)?.typed()),
        15 => structure::add_specification(edit, 0, "Own").map(drop),
        16 => {
            links::add(edit, object(a)?.typed(), object(b)?.typed(), typed(object(a)?, TypeKind::Relation, c)?.typed())
                .map(drop)
        }
        17 => links::remove(edit, &[pick(model.all(Section::Relations), a)?]),
        18 => {
            let owner_type = pick(model.all(Section::Types), a)?;
            let datatype = types::add_datatype(edit, model[owner_type].document, Kind::ALL[b % 7], "New")?;
            types::add_definition(edit, owner_type.typed(), &format!("Column {c}"), datatype).map(drop)
        }
        19 => types::add_literal(
            edit,
            of(|class| class == Class::Datatype(Kind::Enumeration), a)?.typed(),
            &format!("Choice {b}"),
        )
        .map(drop),
        20 => types::remove(
            edit,
            of(
                |class| matches!(class, Class::Definition(_) | Class::Literal | Class::Type(_) | Class::Datatype(_)),
                a,
            )?,
        ),
        21 => {
            let granted = model.at(node(a)?).content().definitions().map(Definition::id).collect::<Vec<_>>();
            types::set_rights(edit, &[node(a)?], b % 2 == 0, &granted[..granted.len().min(c % 3)])
        }
        22 if a % 2 == 0 => {
            types::set_header(edit, 0, [Field::Title, Field::Comment][b % 2], Some(TEXTS[c % TEXTS.len()]))
        }
        22 => edit.set_field(
            of(|class| !matches!(class, Class::Header | Class::Section(_)), b)?,
            Field::LongName,
            Some(TEXTS[c % TEXTS.len()]),
        ),
        _ => {
            let changes = changes::between(edit.opened(), model);
            changes.get(a % changes.len().max(1)).map_or(Ok(()), |&change| changes::revert(edit, change))
        }
    }
}

/// All that a model says, with no trace of where or how it is written.
fn content(model: &Model) -> Vec<String> {
    let tops = model.documents().flat_map(|document| {
        [model.header(document)].into_iter().chain(Section::ALL.map(|section| model.section(document, section)))
    });
    let describe = |id: Id| {
        let element = &model[id];
        let refs: Vec<_> = element.refs.iter().map(|(role, to)| (role, model.identifier_of(to))).collect();
        let value = |value: &crate::model::Value| {
            let literals: Vec<_> = value.literals().iter().map(|literal| model.identifier_of(literal)).collect();
            // The writer binds new rich text to the file's prefix.
            let markup = if value.kind == Kind::Xhtml {
                crate::xml::parse(value.text()).ok().map(|nodes| tree(&nodes))
            } else {
                None
            };
            format!(
                "{} {literals:?} {}",
                model.identifier_of(&value.definition),
                markup.as_deref().unwrap_or(value.text())
            )
        };
        let values: Vec<_> = element.values.iter().map(value).collect();
        format!(
            "{:?} {} {} {:?} {refs:?} {values:?}",
            element.class,
            element.identifier,
            element.children.len(),
            element.fields
        )
    };
    tops.flat_map(|top| model.subtree(top)).map(describe).collect()
}

fn tree(nodes: &[crate::xml::Node]) -> String {
    let node = |node: &crate::xml::Node| match node.element() {
        Some(element) => {
            let attributes: Vec<_> = element.tag.attributes().filter(|(name, _)| !name.starts_with("xmlns")).collect();
            format!("<{} {attributes:?}>{}</>", element.local(), tree(&element.children))
        }
        None => format!("{node:?}").replace("\\r", ""),
    };
    nodes.iter().map(node).collect()
}

/// For each node and attribute, whether the marks allow an edit.
pub(super) fn rights(model: &Model) -> BTreeSet<(String, String, bool)> {
    let places = model
        .iter()
        .filter_map(|(node, element)| Some(Place { owner: element.target(Role::Object)?, node: Some(node.typed()) }));
    let name = |id: Id| model[id].identifier.to_string();
    let at = |place: Place| {
        model.at(place.owner).definitions().map(Definition::id).map(move |id| {
            (name(place.node.unwrap().into()), name(id.into()), access::check(model, Request::Value(place, id)).is_ok())
        })
    };
    places.flat_map(at).collect()
}

/// Written from the rules anew, so that it does not share a mistake with `access::check`.
fn assert_marks_respected(old: &Model, new: &Model) {
    for (id, before) in old.iter().filter(|(_, before)| before.span.is_some()) {
        let structure = |parent: Id| match old[parent].class {
            Class::Specification => old[parent].children.iter().all(|&node| access::structure_editable(old.at(node))),
            _ => access::structure_editable(old.at(parent)),
        };
        let Some(after) = new.get(id) else {
            let free = match before.class {
                Class::Node => structure(before.parent.unwrap()),
                Class::Specification => structure(id),
                Class::Object => old.placements(id).all(|node| new.get(node).is_none()),
                class => matches!(class, Class::Relation | Class::Group | Class::Literal),
            };
            assert!(free, "{} was removed", before.identifier);
            continue;
        };
        if matches!(before.class, Class::Node | Class::Specification) {
            assert!(before.children == after.children || structure(id), "the rows below {} changed", before.identifier);
        }
        assert!(before.refs(Role::Editable).eq(after.refs(Role::Editable)));
        assert!(
            before.field(Field::IsEditable) == after.field(Field::IsEditable) || access::structure_editable(old.at(id))
        );
        for definition in before.values.iter().chain(&after.values).filter_map(|value| value.definition_id()) {
            let flagged =
                old.get(definition).is_some_and(|definition| definition.flag(Field::IsEditable) == Some(true));
            let granted = match access::dialect(old, before.document) {
                access::Dialect::Standard if id != definition => {
                    old.placements(id).any(|node| access::editable_set(old.at(node)).any(|it| it.id() == definition))
                }
                _ => flagged,
            };
            let retyped = before.target(Role::Type) != after.target(Role::Type) && before.value(definition).is_none();
            let own_column = old[definition].span.is_none();
            assert!(
                before.value(definition) == after.value(definition) || granted || retyped || own_column,
                "a value of {} changed",
                before.identifier
            );
        }
    }
}

/// Returns the edited documents.
fn exercise(draft: Draft, owner: bool, steps: Vec<Step>) -> Vec<Vec<u8>> {
    let original = draft.to_bytes().unwrap();
    let mut editor = Editor::new(draft);
    editor.owner = owner;
    for (index, &step) in steps.iter().enumerate() {
        let before = editor.model().clone();
        match editor.edit("random", |edit| apply(edit, step)) {
            // Reverting restores what the sender wrote.
            Ok(()) if !owner && step.0 < 23 => assert_marks_respected(&before, editor.model()),
            Ok(()) => {}
            Err(_) => assert_eq!(editor.model().changed_since(&before).count(), 0),
        }
        if index == steps.len() / 2 {
            editor.mark_saved(editor.snapshot());
        }
    }
    let edited = editor.draft().to_bytes().unwrap();
    let differs = |model: &Model| content(model).into_iter().zip(content(editor.model())).find(|(a, b)| a != b);
    assert_eq!(differs(&crate::testing::draft(edited).model), None, "after reopening");
    let mut recovered = crate::testing::editor(editor.saved().to_bytes().unwrap());
    journal_of(&editor).replay(&mut recovered).unwrap();
    assert_eq!(differs(&crate::testing::draft(recovered.draft().to_bytes().unwrap()).model), None, "after recovery");
    let documents = editor.draft().document_bytes();
    for _ in &steps {
        editor.undo();
    }
    assert!(editor.draft().to_bytes().unwrap() == original, "after undoing all");
    for _ in &steps {
        editor.redo();
    }
    assert!(editor.draft().document_bytes() == documents, "after redoing all");
    documents
}

fn fixtures() -> [Draft; 3] {
    [draft(EVERY_CONCEPT), sample().unwrap().into(), template::new_document("New").unwrap()]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_edits_save_recover_and_undo_without_loss(fixture in 0..3usize, owner: bool, steps in steps(1..40)) {
        exercise(fixtures()[fixture].clone(), owner, steps);
    }
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn any_edits_to_real_files_add_no_schema_error() {
    let mut runner = TestRunner::new(seeded(1));
    let corpus = corpus().into_iter().map(|(path, _)| (path.display().to_string(), open(&path)));
    let fixtures = (0..4).flat_map(|_| fixtures()).map(|draft| ("a fixture".to_owned(), draft));
    for (name, draft) in fixtures.chain(corpus) {
        println!("{name}");
        // xmllint reads no further than a missing header, so a file's own errors include those that one brings to light.
        let mut headed = Editor::new(draft.clone());
        headed.owner = true;
        headed.edit("header", |edit| types::set_header(edit, 0, Field::Title, Some("Title"))).unwrap();
        let versions = draft.document_bytes().into_iter().zip(headed.draft().document_bytes());
        let had_header = draft.model[draft.model.header(0)].field(Field::CreationTime).is_some();
        let known: Vec<_> =
            versions
                .map(|(opened, headed)| {
                    if had_header { schema_errors(&opened) } else { &schema_errors(&opened) | &schema_errors(&headed) }
                })
                .collect();
        for owner in [true, false] {
            let documents = exercise(draft.clone(), owner, steps(30..31).new_tree(&mut runner).unwrap().current());
            for (document, known) in documents.iter().zip(&known) {
                assert_eq!(new_schema_errors(document, known), [""; 0], "{name}");
            }
        }
    }
}
