//! The access rules, on our own fixture and on the worked cases.

use super::*;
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
        let place = Place { owner: model[node].target(Role::Object).unwrap(), node: Some(node) };
        let editable =
            model.definitions(place.owner).iter().filter(|&&id| check(model, Request::Value(place, id)).is_ok());
        let mut names: Vec<_> = editable.map(|&id| model[id].name()).collect();
        names.sort();
        assert_eq!([structure_editable(model, node).to_string(), names.join(",")], case[2..4], "{line}");
        assert_eq!(format!("{}.reqif", dialect(model, 0).name()), case[0]);
    }
}

#[test]
fn flags_decide_by_definition_list_and_node() {
    let model = &draft(EVERY_CONCEPT).model;
    let id = |identifier| id(model, identifier);
    let value = |owner, node: Option<&'static str>, definition| {
        check(model, Request::Value(Place { owner: id(owner), node: node.map(id) }, id(definition)))
    };
    assert_eq!(value("o2", Some("at-o2"), "item-note"), Ok(()));
    assert_eq!(value("o2", None, "item-foreignid"), Err(Refusal::ReadOnlyAttribute(id("item-foreignid"))));
    assert_eq!(value("o2", None, "item-owner"), Err(Refusal::ReadOnlyAttribute(id("item-owner"))));
    assert_eq!(value("o4", None, "item-text"), Err(Refusal::Simplified));
    assert_eq!(value("o6", Some("again-o6"), "item-note"), Err(Refusal::LockedRow(id("at-o7"))));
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
        check(model, Request::Value(id("satisfies-1").into(), id("satisfies-rationale"))),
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
    let may = |name| check(model, Request::Value(id(model, name).into(), id(model, name))).is_ok();
    assert_eq!(["item-note", "item-owner"].map(may), [true, false]);
}
