//! Answer columns and flags, as version 1 wrote them. The fixture is never changed.

use super::*;
use crate::access;
use crate::edit::types;
use crate::exchange::changed::{self, Flag};
use crate::exchange::reply::AnswerColumns;
use crate::model::ObjectId;

/// An unmarked document that got answer columns and an answer, and was then updated to a reworded revision.
fn answered() -> (Version, ObjectId) {
    let version = from_text("mine", include_str!("../../../fixtures/stored-v1/answered.reqif"));
    let row = version.reading.find_object(version.model(), "REQ-2").unwrap().id();
    (version, row)
}

fn columns(model: &Model) -> Vec<Id> {
    model.all_definitions().filter(|it| [STATUS, COMMENT].contains(&it.name())).map(Id::from).collect()
}

#[test]
fn a_flag_of_version_1_is_read_joined_and_settled() {
    let (mine, row) = answered();
    let flags = changed::read(mine.model());
    assert_eq!((flags.len(), flags[&row].len()), (1, 1));
    let flag: Flag = flags[&row][0].clone();
    assert_eq!((&*flag.attribute, &*flag.earlier, &flag.partner), ("ReqIF.Text", "The brake shall hold.", &None));
    assert_eq!(flag.current(mine.model().at(row)), "The brake shall hold on ice.");

    let twice = edited("twice", &mine, false, |edit| changed::add(edit, row, &flag));
    let diff = diff(&mine, &twice);
    let added: Vec<_> = diff.changes.iter().map(|change| diff.line(change).element).collect();
    assert_eq!(
        added,
        [
            crate::exchange::ElementKind::Object,
            crate::exchange::ElementKind::Relation,
            crate::exchange::ElementKind::Node
        ],
        "the stored types and list serve a new flag too"
    );

    let settled = edited("settled", &mine, false, |edit| changed::clear(edit, row));
    assert!(changed::read(settled.model()).is_empty() && !has(&settled, "reqdesk-changed-v1-list"));
}

#[test]
fn answer_columns_of_version_1_are_known_as_the_recipients() {
    let (mine, row) = answered();
    let model = mine.model();
    let row = &*mine.model()[row].identifier;
    let expected = AnswerColumns { status: Some(STATUS.into()), comment: Some(COMMENT.into()) };
    assert_eq!(AnswerColumns::guess(model), Some(expected));
    assert_eq!([STATUS, COMMENT].map(|column| text(&mine, row, column)), ["AgreedWithComment", "On dry roads."]);
    assert!(!access::restricts(model, 0), "their marks are not taken for the sender’s");
    assert_eq!(text(&with_values("mine", &mine, false, &[(row, STATUS, "Agreed")]), row, STATUS), "Agreed");
}

#[test]
fn answer_columns_are_still_added_as_version_1_added_them() {
    let (mine, row) = answered();
    let without = edited("without", &mine, true, |edit| {
        columns(edit.before()).into_iter().try_for_each(|column| types::remove(edit, column))
    });
    assert_eq!(columns(without.model()), Vec::<Id>::new());
    let again = edited("again", &without, false, |edit| add_columns(edit).map(drop));
    let row = &mine.model()[row].identifier;
    assert_eq!(changes(&mine, &again), ["Supplier Status", "Supplier Comment"].map(|lost| format!("{row}: {lost}")));
}

#[test]
fn comments_of_version_1_open_whole_and_are_answered_and_resolved() {
    use comments::{CommentKind, Finder};

    let stored = from_text("stored", include_str!("../../../fixtures/stored-v1/commented.reqif"));
    let thread = Comments::read(stored.model()).threads.remove(0);
    let row = stored.model().at(thread.subject.unwrap());
    let first = &thread.comment;
    assert_eq!((&*first.author, first.kind, &*first.text), ("Ada", CommentKind::Question, "How thick?"));
    assert_eq!(Finder::new(&stored.reading, row).find(first).spot().unwrap().words(row), "on ice");

    let resolved = edited("resolved", &stored, false, |edit| comments::resolve(edit, first.object, "Cleo"));
    assert_eq!(threads(resolved.model()), [format!("{}: How thick? / Any. (resolved)", row.identifier)]);
    let answered = edited("answered", &stored, false, |edit| {
        comment(edit, first.object.into(), "Cleo", "5 mm.")?;
        comments::resolve(edit, first.object, "Cleo")
    });
    let expected = [format!("{}: How thick? / Any. / 5 mm. (resolved)", row.identifier)];
    assert_eq!(threads(answered.model()), expected);
    assert_eq!(threads(merged(&plan(&stored, &[&answered])).model()), expected);
}

#[test]
fn a_stored_suggestion_is_accepted_in_its_place() {
    let stored = from_text("stored", include_str!("../../../fixtures/stored-v1/suggested.reqif"));
    let all = Comments::read(stored.model());
    let thread = &all.threads[0];
    let accepted = edited("accepted", &stored, true, |edit| {
        comments::accept(edit, &stored.reading, &all, thread, "Olga").map(drop)
    });
    let row = &stored.model()[thread.subject.unwrap()].identifier;
    assert_eq!(text(&accepted, row, "ReqIF.Text"), "The brake shall hold on snow.");
}
