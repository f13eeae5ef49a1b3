//! The access rules, on our own fixture and on the worked cases.

use super::*;
use crate::edit::{Edited, Editor, Transaction, structure, template, types};
use crate::format::Draft;
use crate::testing::{EVERY_CONCEPT, draft, id, open, shared};

#[test]
#[ignore = "needs ../shared"]
fn the_worked_cases_hold() {
    let expected = std::fs::read_to_string(shared("cases/access/expected.tsv")).unwrap();
    assert!(expected.lines().count() > 10);
    for line in expected.lines().skip(1) {
        let case: Vec<_> = line.split('\t').collect();
        let model = &open(&shared("cases/access").join(case[0])).model;
        let node = id(model, case[1]);
        let place = RowPlace::of(model.at(node)).unwrap();
        let editable = model
            .at(place.owner)
            .definitions()
            .filter(|it| check(model, Request::Value(place.into(), it.id())).is_ok());
        let mut names: Vec<_> = editable.map(|it| it.name()).collect();
        names.sort();
        assert_eq!([structure_editable(model.at(node)).to_string(), names.join(",")], case[2..4], "{line}");
        assert_eq!(format!("{}.reqif", dialect(model, 0).name()), case[0]);
    }
}

#[test]
fn flags_decide_by_definition_list_and_node() {
    let model = &draft(EVERY_CONCEPT).model;
    let id = |identifier| id(model, identifier);
    let value = |owner, node: Option<&'static str>, definition| {
        check(
            model,
            Request::Value(Place { owner: id(owner), node: node.map(|node| id(node).typed()) }, id(definition).typed()),
        )
    };
    assert_eq!(value("o2", Some("at-o2"), "item-note"), Ok(()));
    assert_eq!(value("o2", None, "item-foreignid"), Err(Refusal::ReadOnlyAttribute(id("item-foreignid").typed())));
    assert_eq!(value("o2", None, "item-owner"), Err(Refusal::ReadOnlyAttribute(id("item-owner").typed())));
    assert_eq!(value("o4", None, "item-text"), Err(Refusal::Simplified));
    assert_eq!(value("o6", Some("again-o6"), "item-note"), Err(Refusal::LockedRow(id("at-o7").typed())));
    assert_eq!(value("o6", None, "item-note"), Ok(()));
    assert_eq!(value("o18", None, "item-note"), Ok(()));
    assert_eq!(value("r1", None, "needs-reason"), Ok(()));
}

#[test]
fn structure_needs_every_parent_involved() {
    let model = &draft(EVERY_CONCEPT).model;
    let id = |identifier| id(model, identifier);
    let locked = |parent| Err(Refusal::Structure(id(parent)));
    let add = |parent| check(model, Request::Add { parent: id(parent), class: Class::Node });
    assert_eq!(
        [add("at-o1"), add("at-o2"), add("tests"), add("at-o7"), add("system")],
        [Ok(()), Ok(()), Ok(()), locked("at-o7"), locked("system")]
    );
    let relocate = |node, parent| check(model, Request::Move { id: id(node), parent: id(parent) });
    assert_eq!(
        [relocate("at-o2", "at-o5"), relocate("at-o2", "at-o7"), relocate("at-o8", "at-o1")],
        [Ok(()), locked("at-o7"), locked("at-o7")]
    );
    let remove = |element| check(model, Request::Remove(id(element)));
    assert_eq!(
        [remove("at-o9"), remove("at-o1"), remove("r1"), remove("r2")],
        [Ok(()), locked("system"), Ok(()), Err(Refusal::Relation)]
    );
    assert_eq!(check(model, Request::Field(id("at-o1"), Field::IsEditable)), Err(Refusal::Marks));
}

#[test]
fn choices_need_every_definition_that_shares_them() {
    let add = |text: &str| {
        let model = &draft(text).model;
        check(model, Request::Add { parent: id(model, "state"), class: Class::Literal }).is_ok()
    };
    let shared = EVERY_CONCEPT.replace("ENUMERATION-REF>colour<", "ENUMERATION-REF>state<");
    assert!(add(&shared));
    assert!(!add(&shared.replace("\"Colours\" IS-EDITABLE=\"true\"", "\"Colours\"")));
}

#[test]
fn standard_marks_grant_nothing_outside_rows() {
    let model = &crate::format::sample().unwrap().model;
    let id = |identifier| id(model, identifier);
    assert_eq!(
        check(model, Request::Value(id("satisfies-1").into(), id("satisfies-rationale").typed())),
        Err(Refusal::OutsideHierarchy)
    );
    assert_eq!(
        check(model, Request::Add { parent: id("requirement"), class: model[id("requirement-asil")].class }),
        Err(Refusal::Columns)
    );
}

#[test]
fn the_default_of_a_listed_attribute_is_locked_too() {
    let model = &draft(EVERY_CONCEPT).model;
    let may = |name| check(model, Request::Value(id(model, name).into(), id(model, name).typed())).is_ok();
    assert_eq!(["item-note", "item-owner"].map(may), [true, false]);
}

/// `from` after an edit, saved and opened again.
fn reopened<T>(from: Draft, owner: bool, change: impl FnOnce(&mut Transaction) -> Edited<T>) -> Draft {
    let mut editor = Editor::new(from);
    editor.owner = owner;
    editor.edit("edit", change).unwrap();
    draft(editor.draft().to_bytes().unwrap())
}

fn with_own_specification(from: Draft) -> Draft {
    reopened(from, false, |edit| structure::add_specification(edit, 0, "Answers"))
}

fn named(model: &Model, name: &str) -> Id {
    model.iter().find(|(_, element)| element.name() == name).expect(name).0
}

fn first_row(model: &Model, specification: &str) -> Id {
    model[named(model, specification)].children[0]
}

#[test]
fn a_senders_marks_count_whatever_the_types_are_called() {
    let unmarked = String::from_utf8(template::new_document("Theirs").unwrap().to_bytes().unwrap()).unwrap();
    let text = unmarked
        .replace("\"Requirement\"", "\"Own requirement\"")
        .replace("\"Specification\"", "\"Own specification\"");
    assert!(!restricts(&draft(&*text).model, 0));
    for (marked, mark) in [("Status", "true"), ("Theirs", "true"), ("Theirs", "false")] {
        let sent = reopened(draft(&*text), true, |edit| {
            let model = edit.before();
            let id = match marked {
                "Theirs" => first_row(model, marked),
                _ => model[named(model, OWN_ROW_TYPE)].children[2],
            };
            edit.set_field(id, Field::IsEditable, Some(mark))
        });
        assert!(restricts(&sent.model, 0), "{marked} {mark}");
    }
}

#[test]
fn a_recipient_does_not_take_a_senders_type_for_their_own() {
    let sent = draft(EVERY_CONCEPT.replace("\"Item\"", "\"Own requirement\""));
    let model = &with_own_specification(with_own_specification(sent)).model;
    let row = model.at(first_row(model, "Answers")).object().unwrap();
    let may = |definition: Definition| check(model, Request::Value(row.into(), definition.id())).is_ok();
    assert_eq!(row.definitions().map(may).collect::<Vec<_>>(), [true, true]);
    assert!(is_recipients(row) && !is_recipients(model.at(id(model, "item"))));
    assert_eq!(
        model.all(crate::model::Section::Types).filter(|&id| is_own_type(model.at(id).as_type().unwrap())).count(),
        2
    );
}

#[test]
fn a_recipients_specification_stays_theirs_under_other_names() {
    let answered = with_own_specification(template::new_document("Theirs").unwrap());
    for names in [&[][..], &[OWN_DATATYPE], &[OWN_ROW_TYPE], &[OWN_SPECIFICATION_TYPE, OWN_ROW_TYPE]] {
        let renamed = reopened(answered.clone(), true, |edit| {
            names.iter().try_for_each(|name| edit.set_field(named(edit.model(), name), Field::LongName, Some("Ours")))
        });
        let model = &renamed.model;
        assert_eq!((dialect(model, 0), restricts(model, 0)), (Dialect::Flags, false), "{names:?}");
        assert_eq!(["Answers", "Theirs"].map(|name| is_recipients(model.at(named(model, name)))), [true, false]);
    }
    let locked =
        reopened(answered, true, |edit| types::set_rights(edit, &[first_row(edit.model(), "Answers")], false, &[]));
    assert!(restricts(&locked.model, 0));
}

#[test]
fn a_senders_row_gains_nothing_below_a_recipients_after_reopening() {
    let sent = reopened(draft(EVERY_CONCEPT), true, |edit| {
        let [chapter, note] = ["at-o1", "item-note"].map(|name| id(edit.model(), name));
        types::set_rights(edit, &[chapter], true, &[note.typed()])
    });
    let reply = reopened(with_own_specification(sent), false, |edit| {
        structure::add_row(edit, named(edit.model(), "Answers"), Some(0), id(edit.model(), "item").typed())
    });
    let model = &reply.model;
    let below = |parent| check(model, Request::Move { id: id(model, "at-o2"), parent });
    assert_eq!([first_row(model, "Answers"), id(model, "at-o5")].map(below), [Err(Refusal::Unlocks), Ok(())]);
}
