//! Taking replies back, by the rights of the file that was sent.

use super::*;
use crate::edit::structure::{self, Deletion};
use crate::edit::{template, types};

use crate::model::{Content, Field, Section};

#[test]
fn the_marks_of_the_sent_file_decide() {
    let sent = sample();
    let unlocked = edited("reply", &sent, true, |edit| {
        let [node, text] = ["at-dcu-29", "requirement-text"].map(|name| id(edit.model(), name));
        types::set_rights(edit, &[node], false, &[text.typed()])
    });
    let reply = with_values("reply", &unlocked, false, &[("dcu-29", "ReqIF.Text", "Easier.")]);
    let mut merge = plan(&sent, &[&reply]);
    assert!(merge.items.len() == 3 && merge.items.iter().all(|item| item.standing == Standing::Forbidden));
    assert_eq!(changes(&sent, &merged(&merge)), [""; 0]);
    merge.accept_forbidden();
    assert_eq!(changes(&reply, &merged(&merge)), [""; 0]);
}

#[test]
fn a_second_place_for_a_locked_row_is_forbidden() {
    let sent = every_concept();
    let reply = edited("reply", &sent, false, |edit| {
        let [chapter, locked] = ["at-o1", "o8"].map(|name| id(edit.model(), name));
        let mut node = edit.blank(crate::model::Class::Node, chapter);
        node.set_refs(crate::model::Role::Object, [crate::model::Ref::To(locked)]);
        edit.add(chapter, None, node).map(drop)
    });
    assert_eq!(set_apart(&plan(&sent, &[&reply])), ["Forbidden SYS-8: Row added"]);
}

#[test]
fn what_a_reply_lacks_is_unchanged_and_only_an_empty_value_clears() {
    let sent = every_concept();
    let reply = edited("reply", &sent, true, |edit| {
        set(edit, "o2", "Note", "")?;
        set(edit, "o2", "Count", "")?;
        Deletion::of(edit.before(), &["at-o4", "at-o8"].map(|name| id(edit.model(), name))).apply(edit)
    });
    let mut merge = plan(&sent, &[&reply]);
    assert_eq!(set_apart(&merge), ["Offered SYS-2: Count", "Offered SYS-4: Row removed"]);
    assert_eq!(changes(&sent, &merged(&merge)), ["o2: Note"]);
    for item in &mut merge.items {
        item.taken = Some(0);
    }
    let result = merged(&merge);
    assert!(!has(&result, "o4") && has(&result, "o8"));
    assert_eq!(text(&result, "o2", "Count"), "");
}

#[test]
fn a_column_for_each_keeps_both_answers_and_chosen_attributes_keep_out_the_rest() {
    let sent = sample();
    let a = with_values("A", &sent, false, &[("dcu-29", STATUS, "Agreed"), ("dcu-29", COMMENT, "Fine.")]);
    let b = with_values("B", &sent, false, &[("dcu-29", STATUS, "NotAgreed")]);
    let mut merge = plan(&sent, &[&a, &b]);
    assert_eq!(changes(&sent, &merged(&merge)), [""; 0], "the comment waits with its disputed status");
    merge.set_columns(Columns::ForEachPartner);
    merge.keep_only(|name| name == Some(STATUS));
    let result = merged(&merge);
    let columns = ["Supplier Status (A)", "Supplier Status (B)", STATUS, COMMENT];
    assert_eq!(columns.map(|column| text(&result, "dcu-29", column)), ["Agreed", "NotAgreed", "", ""]);
}

#[test]
fn columns_that_two_partners_added_become_one() {
    let sent = Version::new("sent", template::new_document("Unmarked").unwrap());
    let row = sent.model().objects().last().unwrap().identifier.to_string();
    let [a, b, c] = [("A", "Agreed"), ("B", "Agreed"), ("C", "NotAgreed")].map(|(name, status)| {
        let with_columns = edited(name, &sent, false, |edit| add_columns(edit).map(drop));
        // As if each partner's tool had made up the identifiers.
        let bytes = String::from_utf8(with_columns.draft.to_bytes().unwrap()).unwrap();
        with_values(name, &from_text(name, &bytes.replace("reqdesk-", name)), false, &[(&row, STATUS, status)])
    });
    assert_eq!(text(&merged(&plan(&sent, &[&a, &b])), &row, STATUS), "Agreed");
    assert_eq!(set_apart(&plan(&sent, &[&a, &c])), ["Conflict REQ-2: Supplier Status"]);
}

#[test]
fn a_partners_picture_comes_along_once_and_the_whole_merge_is_one_step() {
    let sent = sample();
    let reply = edited("Supplier A", &sent, false, |edit| {
        let [row, column] = ["dcu-29", "requirement-suppliercomment"].map(|name| id(edit.model(), name));
        let markup =
            format!("<div><object data=\"{}\" type=\"image/png\"/></div>", edit.attach("a.png", [1, 2].into()));
        edit.set_value(row.into(), column.typed(), Some(Content::Text(markup.into())))?;
        structure::add_specification(edit, 0, "Concept").map(drop)
    });
    let merge = plan(&sent, &[&reply]);
    let result = merged(&merge);
    assert!(result.draft.attachments().iter().any(|(_, name, size)| name.ends_with("a.png") && *size == Ok(2)));
    let concept = result.model().all(Section::Specifications).last().unwrap();
    assert_eq!(result.model()[concept].field(Field::Description), Some("Added by Supplier A"));
    assert!(plan(&result, &[&reply]).items.is_empty());
    let mut editor = Editor::new(sent.draft.clone());
    editor.edit("Merge", |edit| merge.apply(edit)).unwrap();
    editor.undo();
    assert!(editor.draft().to_bytes().unwrap() == sent.draft.to_bytes().unwrap());
}

#[test]
fn a_value_that_breaks_the_sent_datatype_is_named_and_the_rest_is_taken() {
    let sent = every_concept();
    let wider = from_text("reply", &EVERY_CONCEPT.replace("MAX=\"100\"", "MAX=\"999\""));
    let merge = plan(&sent, &[&with_values("reply", &wider, false, &[("o2", "Count", "500"), ("o2", "Note", "x")])]);
    let mut editor = Editor::new(sent.draft.clone());
    let report = editor.edit("Merge", |edit| merge.apply(edit)).unwrap();
    assert_eq!(unfit(&report), ["The number must be between 0 and 100."]);
    assert_eq!(changes(&sent, &reopened("merged", &editor)), ["o2: Note"]);
}

#[test]
fn a_reply_does_not_silently_undo_a_later_change() {
    let sent = every_concept();
    let reply = with_values("reply", &sent, false, &[("o3", "Note", "theirs")]);
    let later = with_values("later", &sent, true, &[("o2", "Note", "mine")]);
    assert_eq!(set_apart(&plan(&later, &[&reply])), ["Conflict SYS-2: Note"]);
    let merge = Merge::of_replies(sent, Some(later.clone()), vec![reply], &Progress::default()).unwrap();
    assert_eq!((set_apart(&merge), changes(&later, &merged(&merge))), (vec![], vec!["o3: Note".to_owned()]));
}

#[test]
fn files_in_the_wrong_order_are_refused() {
    let sent = sample();
    let answered = with_values("reply", &sent, false, &[("dcu-29", STATUS, "Agreed")]);
    let reviewed =
        edited("reply", &sent, false, |edit| comment(edit, id(edit.model(), "dcu-29"), "R", "Why?").map(drop));
    for reply in [answered, reviewed] {
        assert_eq!(try_plan(&reply, &[&sent]).unwrap_err(), Error::ReplyFirst("reply".into(), "sent".into()));
        let swapped = Update::new(sent.clone(), reply, None, &Progress::default());
        assert_eq!(swapped.unwrap_err(), Error::RevisionFirst("sent".into(), "reply".into()));
    }
}

#[test]
fn a_comment_that_went_through_two_reviewers_is_taken_once_in_its_later_state() {
    let sent = sample();
    let a = edited("A", &sent, false, |edit| comment(edit, id(edit.model(), "dcu-29"), "A", "Why?").map(drop));
    let b = edited("B", &a, false, |edit| {
        let first = Comments::read(edit.model()).threads[0].comment.object;
        comment(edit, first.into(), "B", "Because.")?;
        comments::resolve(edit, first, "")
    });
    let expected = ["dcu-29: Why? / Because. (resolved)"];
    assert_eq!(threads(merged(&plan(&sent, &[&a, &b])).model()), expected);
    assert_eq!(threads(merged(&plan(&merged(&plan(&sent, &[&a])), &[&b])).model()), expected);
    let master = merged(&plan(&sent, &[&a]));
    let into_master = Merge::of_replies(sent, Some(master), vec![b], &Progress::default()).unwrap();
    assert_eq!(threads(merged(&into_master).model()), expected);
}

#[test]
fn a_reply_to_a_prepared_file_does_not_lock_an_unmarked_document() {
    use crate::exchange::prepare::{Parcel, prepare};

    let master = Version::new("master", template::new_document("Unmarked").unwrap());
    let rows = master.model().all(Section::Specifications).flat_map(|id| master.model().subtree(id)).collect();
    let package = Parcel { title: "Sent".into(), rows, answer_columns: true, ..Parcel::default() };
    let reply = Version::new("reply", prepare(&master, &package).unwrap().draft);
    let merge = plan(&master, &[&reply]);
    assert!(merge.notes[0].starts_with("reply has other rights than master."), "{:?}", merge.notes);
    assert!(!crate::access::restricts(merged(&merge).model(), 0));
}

#[test]
fn nothing_that_a_partner_added_reaches_another() {
    use crate::edit::{structure, types};
    use crate::exchange::prepare::{Parcel, prepare};
    use crate::model::{Content, Field, Kind};

    let master = from_text("master", &testing::specification("spec", "Agreed", &[["It shall fly.", "", ""]; 2]));
    let reply = |name: &str, row: &str| {
        edited(name, &master, false, |edit| {
            let row = id(edit.model(), row);
            let datatype = types::add_datatype(edit, 0, Kind::String, "Text")?;
            let price = types::add_definition(edit, id(edit.model(), "row").typed(), "Price", datatype)?;
            edit.set_field(price.into(), Field::Description, Some("In euros"))?;
            edit.set_texts(row.into(), price, &[&format!("{name}-price")])?;
            let (_, own) = structure::add_specification(edit, 0, &format!("{name}-offer"))?;
            let text = edit.model().at(own.object).definitions().next().unwrap().id();
            edit.set_texts(own.object.into(), text, &[&format!("{name}-design")])?;
            let address = edit.attach(&format!("{name}-plan.png"), name.as_bytes().into());
            let markup =
                format!("<div>{name}-remark <object data=\"{address}\" type=\"image/png\">plan</object></div>");
            edit.set_value(row.into(), id(edit.model(), "comment").typed(), Some(Content::Text(markup.into())))
        })
    };
    let replies = vec![reply("acme", "spec-0"), reply("zenit", "spec-1")];
    let mut merge = Merge::of_replies(master.clone(), None, replies, &Progress::default()).unwrap();
    merge.set_columns(Columns::ForEachPartner);
    let merged = edited("merged", &master, false, |edit| merge.apply(edit).map(drop));
    assert!(xml(&merged).contains("zenit-price") && xml(&merged).contains("zenit-design"));

    let rows = merged.model().iter().map(|(id, _)| id).collect();
    let parcel = Parcel { partner: Some("acme".into()), rows, descriptions: true, ..Parcel::usual(&merged) };
    let sent = Version::new("sent", prepare(&merged, &parcel).unwrap().draft);
    let text = xml(&sent);
    assert!(!text.contains("zenit") && text.contains("acme-remark") && text.contains("acme-design"), "{text}");
    let own = sent.model().objects().last().unwrap();
    let request = crate::access::Request::Value(own.into(), own.definitions().next().unwrap().id());
    assert_eq!(crate::access::check(sent.model(), request), Ok(()));
}
