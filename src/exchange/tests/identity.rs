//! What a partner adds never passes for something that the sender has, whatever it is called.

use super::*;
use crate::edit::structure::{self, Deletion};
use crate::exchange::prepare::{Parcel, prepare};
use crate::model::Class;

const LOCKED: &str = "Nobody may touch this.";

/// The locked row `o8` is followed by another object of that identifier.
fn with_twin() -> Version {
    let at = |identifier| EVERY_CONCEPT.find(&format!("<SPEC-OBJECT IDENTIFIER=\"{identifier}\"")).unwrap();
    let row = &EVERY_CONCEPT[at("o8")..at("o9")];
    from_text("reply", &EVERY_CONCEPT.replace(row, &format!("{row}{}", row.replace(LOCKED, "A twin."))))
}

/// The texts of `o8` and its twin, wherever they are.
fn twins(model: &Model) -> Vec<String> {
    let values = model.objects().flat_map(|object| object.values());
    let texts = values.map(|value| view::value_text(model, value).into_owned());
    texts.filter(|text| text == LOCKED || text == "A twin.").collect()
}

#[test]
fn a_second_object_with_a_locked_rows_identifier_is_added_beside_it() {
    let once = merged(&plan(&every_concept(), &[&with_twin()]));
    assert_eq!(text(&once, "o8", "ReqIF.Text"), LOCKED);
    assert_eq!(twins(once.model()), [LOCKED, "A twin."]);
    assert_eq!(twins(merged(&plan(&once, &[&with_twin()])).model()), [LOCKED, "A twin."]);
}

#[test]
fn both_objects_of_one_identifier_are_sent() {
    let master = with_twin();
    let package = Parcel { rows: master.model().objects().map(Id::from).collect(), ..Parcel::default() };
    assert_eq!(twins(&prepare(&master, &package).unwrap().draft.model), [LOCKED, "A twin."]);
}

#[test]
fn an_attribute_with_a_new_identifier_has_the_rights_of_its_namesake() {
    let sent = every_concept();
    let renamed = from_text("reply", &EVERY_CONCEPT.replace("item-text", "their-text"));
    let texts = [("o8", "ReqIF.Text", "Touched."), ("o6", "ReqIF.Text", "Allowed.")];
    let result = merged(&plan(&sent, &[&with_values("reply", &renamed, true, &texts)]));
    assert_eq!(["o8", "o6"].map(|row| text(&result, row, "ReqIF.Text")), [LOCKED, "Allowed."]);
}

#[test]
fn an_attribute_with_a_new_identifier_brings_no_default_for_a_locked_namesake() {
    let locked = EVERY_CONCEPT.replace("LONG-NAME=\"State\" IS-EDITABLE=\"true\"", "LONG-NAME=\"State\"");
    let reply = locked.replace("item-state", "their-state").replace(">state-open<", ">state-done<");
    let result = merged(&plan(&from_text("sent", &locked), &[&from_text("reply", &reply)]));
    assert_eq!(text(&result, "o8", "State"), "Open");
}

#[test]
fn a_comment_is_no_way_into_a_locked_chapter() {
    let sent = every_concept();
    let reviewed = edited("reply", &sent, false, |edit| comment(edit, id(edit.model(), "o8"), "R", "Why?").map(drop));
    let reply = edited("reply", &reviewed, true, |edit| {
        let model = edit.before();
        let node = model.placements(Comments::read(model).threads[0].comment.object).next().unwrap();
        structure::move_rows(edit, &[node], id(model, "at-o7"), 0)?;
        structure::add_row(edit, node, None, id(model, "item").typed()).map(drop)
    });
    let merge = plan(&sent, &[&reply]);
    assert_eq!(merge.items.iter().map(|item| item.standing).collect::<Vec<_>>(), [Standing::Forbidden; 2]);
    let rows = |version: &Version| version.model().subtree(id(version.model(), "at-o7")).count();
    assert_eq!(rows(&merged(&merge)), rows(&sent));
}

#[test]
fn a_reply_does_not_overwrite_a_row_that_was_not_sent() {
    let master = every_concept();
    for (row, node, standing) in [
        ("o8", "at-o8", Standing::Forbidden),
        ("o3", "at-o3", Standing::Conflict),
        ("o3", "their-node", Standing::Conflict),
    ] {
        let sent = edited("sent", &master, true, |edit| {
            Deletion::of(edit.before(), &[id(edit.model(), &format!("at-{row}"))]).apply(edit)
        });
        let whole = from_text("reply", &EVERY_CONCEPT.replace(&format!("\"at-{row}\""), &format!("\"{node}\"")));
        let reply = with_values("reply", &whole, true, &[(row, "ReqIF.Text", "Touched.")]);
        let merge = Merge::of_replies(sent, Some(master.clone()), vec![reply], &Progress::default()).unwrap();
        assert_eq!(merge.items.iter().map(|item| item.standing).collect::<Vec<_>>(), [standing], "{row}");
        assert_eq!(changes(&master, &merged(&merge)), [""; 0]);
    }
}

#[test]
fn a_later_copy_of_a_row_that_was_merged_before_is_a_conflict_that_can_be_taken() {
    let sent = every_concept();
    let first = edited("reply", &sent, false, |edit| {
        structure::add_row(edit, id(edit.model(), "at-o5"), None, id(edit.model(), "item").typed()).map(drop)
    });
    let model = first.model();
    let node = *model[id(model, "at-o5")].children.last().unwrap();
    let row = model.at(node).object().unwrap().identifier();
    let master = merged(&plan(&sent, &[&first]));
    let second = with_values("reply", &first, false, &[(row, "ReqIF.Text", "Later.")]);
    let mut merge = Merge::of_replies(sent, Some(master), vec![second], &Progress::default()).unwrap();
    assert_eq!(merge.items.iter().map(|item| item.standing).collect::<Vec<_>>(), [Standing::Conflict]);
    merge.accept(0);
    let result = merged(&merge);
    assert_eq!(text(&result, row, "ReqIF.Text"), "Later.");
    let nodes = |model: &Model| model.iter().filter(|(_, element)| element.class == Class::Node).count();
    assert_eq!(nodes(result.model()), nodes(model));
}
