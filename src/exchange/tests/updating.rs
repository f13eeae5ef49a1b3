//! Carrying answers into a new revision.

use super::*;
use crate::access::RowPlace;
use crate::edit::structure::{self, Deletion};
use crate::edit::types;
use crate::exchange::{changed, reply};
use crate::model::ObjectId;

#[test]
fn a_flag_keeps_the_answered_wording_until_the_next_answer() {
    let first = sample();
    let mine = with_values("mine", &first, false, &[("dcu-29", STATUS, "Agreed")]);
    let second =
        with_values("second", &first, true, &[("dcu-29", "ReqIF.Text", "Two."), ("dcu-30", "ReqIF.Text", "Two.")]);
    let third = with_values("third", &second, true, &[("dcu-29", "ReqIF.Text", "Three.")]);
    let mine = updated(&updated(&mine, &second, None).1, &third, None).1;
    let flags = changed::read(mine.model());
    let row: ObjectId = id(mine.model(), "dcu-29").typed();
    assert_eq!((flags.len(), flags[&row].len()), (1, 1), "a row without an answer is not flagged");
    let picture =
        " [file: detection-zone.png] [shown as: The detection zone runs from 4 mm to 200 mm below the upper seal.]";
    assert_eq!(
        flags[&row][0].earlier,
        format!("The unit shall detect an obstacle anywhere in the zone shown below.{picture}")
    );
    assert_eq!(flags[&row][0].current(mine.model().at(row)), "Three.");
    let settled = edited("mine", &mine, false, |edit| {
        let answering = reply::Answering::of_supplier(edit.model(), mine.reading.clone().into(), false);
        answering.set_status(edit, RowPlace { owner: row, node: None }, "NotAgreed")
    });
    assert!(changed::read(settled.model()).is_empty() && !has(&settled, "reqdesk-changed-v1-list"));
}

#[test]
fn an_answer_that_the_new_marks_forbid_is_listed() {
    let mine = with_values("mine", &sample(), false, &[("dcu-29", STATUS, "Agreed")]);
    let new = edited("new", &sample(), true, |edit| {
        let [node, only] = ["at-dcu-29", "requirement-suppliercomment"].map(|name| id(edit.model(), name));
        types::set_rights(edit, &[node], false, &[only.typed()])
    });
    let (update, _) = updated(&mine, &new, None);
    assert_eq!(set_apart(&update.merge), ["Forbidden DCU-29: Supplier Status"]);
    assert_eq!(update.merge.notes, ["new gives you other rights than before."]);
}

#[test]
fn an_older_revision_is_warned_of() {
    let original = xml(&sample());
    let older = from_text("new", &original.replace("<CREATION-TIME>2026", "<CREATION-TIME>2025"));
    let mine = with_values("mine", &sample(), false, &[("dcu-29", STATUS, "Agreed")]);
    assert_eq!(updated(&mine, &older, None).0.merge.notes, ["new is older than the revision in mine."]);
}

#[test]
fn where_both_may_edit_the_senders_text_is_never_silently_undone() {
    let base = every_concept();
    let mine = edited("mine", &base, false, |edit| {
        set(edit, "o2", "ReqIF.Text", "Mine.")?;
        set(edit, "o6", "ReqIF.Text", "Only mine.")?;
        structure::add_row(edit, id(edit.model(), "at-o5"), Some(0), id(edit.model(), "item").typed()).map(drop)
    });
    let new = edited("new", &base, true, |edit| {
        set(edit, "o2", "ReqIF.Text", "Theirs.")?;
        set(edit, "o3", "ReqIF.Text", "Only theirs.")?;
        Deletion::of(edit.before(), &[id(edit.model(), "at-o4")]).apply(edit)
    });
    for base in [None, Some(&base)] {
        let (update, result) = updated(&mine, &new, base);
        assert_eq!(set_apart(&update.merge), ["Conflict SYS-2: Requirement"]);
        assert_eq!(
            ["o2", "o3", "o6"].map(|row| text(&result, row, "ReqIF.Text")),
            ["Theirs.", "Only theirs.", "Only mine."]
        );
        assert!(!has(&result, "o4"));
        assert_eq!(result.model()[id(result.model(), "at-o5")].children.len(), 3, "two of theirs, and mine");
    }
}

#[test]
fn with_a_base_my_removals_count_unless_the_sender_changed_the_row() {
    let base = every_concept();
    let mine = edited("mine", &base, false, |edit| {
        set(edit, "o6", "Count", "")?;
        Deletion::of(edit.before(), &["at-o2", "at-o4"].map(|name| id(edit.model(), name))).apply(edit)
    });
    let new = with_values("new", &base, true, &[("o2", "Note", "changed")]);
    let (update, result) = updated(&mine, &new, Some(&base));
    assert_eq!(set_apart(&update.merge), ["Conflict SYS-2: Row removed"]);
    assert!(has(&result, "o2") && !has(&result, "o4"));
    assert_eq!(text(&result, "o6", "Count"), "");
}

#[test]
fn an_added_column_is_one_card_however_many_types_have_it() {
    let sent = every_concept();
    let mine = edited("mine", &sent, true, |edit| {
        let rich = crate::edit::types::add_datatype(edit, 0, crate::model::Kind::Xhtml, "Rich")?;
        let types: Vec<_> = edit.model().types(0, crate::model::TypeKind::Object).map(|it| it.id()).collect();
        types.into_iter().try_for_each(|it| crate::edit::types::add_definition(edit, it, "Effort", rich).map(drop))
    });
    let (update, result) = updated(&mine, &sent, Some(&sent));
    assert_eq!((update.merge.cards.len(), update.merge.items.len()), (1, 2));
    assert_eq!(update.merge.context(0).unwrap(), "A new column for the rows of type Item and Remark");
    assert_eq!(result.model().all_definitions().filter(|it| it.name() == "Effort").count(), 2);
}
