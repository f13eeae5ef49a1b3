//! Answer columns, statuses and review comments.

use super::*;
use crate::access::{self, Request};
use crate::edit::template;
use crate::exchange::reply::{AnswerColumns, Answering, Tally};
use crate::view::{Scope, Sheet, Tone};

#[test]
fn the_answer_columns_are_guessed_under_other_names() {
    let original = xml(&sample());
    for (status, comment) in
        [(STATUS, COMMENT), ("Status Lieferant M", "Kommentar Lieferant 01"), ("Verdict", "Remarks")]
    {
        let version = from_text("sent", &original.replace(STATUS, status).replace(COMMENT, comment));
        let expected = AnswerColumns { status: Some(status.into()), comment: Some(comment.into()) };
        assert_eq!(AnswerColumns::guess(version.model()), Some(expected));
    }
    assert_eq!(AnswerColumns::guess(&template::new_document("Unmarked").unwrap().model), None);
}

#[test]
fn the_tally_counts_answers_and_missing_comments() {
    let answers = [("dcu-29", STATUS, "Agreed"), ("dcu-30", STATUS, "NotAgreed"), ("dcu-31", STATUS, "NotAgreed")];
    let mine =
        with_values("mine", &with_values("mine", &sample(), false, &answers), false, &[("dcu-31", COMMENT, "No.")]);
    let model = mine.model();
    let sheet = Sheet::new(model, &mine.reading, Scope::Specification(id(model, "door-control-unit")));
    let mut tally = Tally::default();
    let answering = Answering::of_supplier(model, mine.reading.clone().into(), false);
    let answers: Vec<_> = sheet.rows.iter().map(|row| answering.answer(model, row)).collect();
    let chapter = sheet.find(model, id(model, "at-dcu-29")).unwrap();
    for answer in answers[chapter..chapter + 4].iter().flatten() {
        tally.add(answer);
    }
    assert_eq!((tally.total(), tally.answered(), tally.count(Tone::Refused), tally.lacking_comment), (4, 3, 2, 1));
    assert!(sheet.rows.iter().zip(&answers).all(|(row, answer)| !row.is_heading || answer.is_none()));
}

#[test]
fn columns_cannot_be_added_where_the_sender_has_named_them() {
    let original = xml(&sample());
    let refused = testing::editor(original.replace("ReqIF-WF.", "")).edit("columns", add_columns);
    assert_eq!(refused, Err(crate::edit::Rejected::Access(access::Refusal::Columns)));
}

#[test]
fn comments_stay_editable_and_leave_the_senders_bytes_and_rights() {
    let rights = |version: &Version| -> Vec<_> {
        let model = version.model();
        let rows = model.objects().filter(|&row| !comments::is_review(row));
        let cells = rows.flat_map(|row| row.definitions().map(move |column| (row, column.id())));
        cells.map(|(row, column)| access::check(model, Request::Value(row.into(), column)).is_ok()).collect()
    };
    let unmarked = Version::new("sent", template::new_document("Unmarked").unwrap());
    for (sent, owner) in [sample(), every_concept(), unmarked].iter().flat_map(|sent| [(sent, false), (sent, true)]) {
        let row = sent.model().objects().next().unwrap();
        let first = edited("a", sent, owner, |edit| comment(edit, row.into(), "A", "a <b> & c\nline").map(drop));
        let object = Comments::read(first.model()).threads[0].comment.object;
        let second = edited("b", &first, false, |edit| {
            comment(edit, object.into(), "B", "Reply")?;
            comments::resolve(edit, object, "")
        });
        let identifier = &row.identifier;
        assert_eq!(threads(second.model()), [format!("{identifier}: a <b> & c\nline / Reply (resolved)")]);
        assert_eq!(rights(&second), rights(sent));
        let [before, after] = [sent, &second].map(xml);
        assert_eq!(before.contains("EDITABLE-ATTS"), after.contains("EDITABLE-ATTS"));
        assert!(sent.model().iter().filter_map(|(_, it)| it.span).all(|span| after.contains(&before[span.range()])));
        let object = Comments::read(second.model()).threads[0].comment.object;
        assert_eq!(threads(edited("c", &second, true, |edit| comments::remove(edit, object)).model()), [""; 0]);
    }
}

#[test]
fn a_file_whose_marks_were_dropped_still_takes_comments() {
    let first = edited("a", &sample(), false, |edit| comment(edit, id(edit.model(), "dcu-29"), "A", "One").map(drop));
    let bytes = xml(&first);
    let stripped = from_text("a", &bytes.replace(" IS-EDITABLE=\"true\"", ""));
    let second = edited("b", &stripped, false, |edit| comment(edit, id(edit.model(), "dcu-30"), "B", "Two").map(drop));
    assert_eq!(threads(second.model()), ["dcu-29: One", "dcu-30: Two"]);
}

#[test]
fn a_status_may_be_typed_as_separate_words() {
    let reply = with_values("reply", &sample(), false, &[("dcu-29", STATUS, "not agreed")]);
    assert_eq!(text(&reply, "dcu-29", STATUS), "NotAgreed");
}

#[test]
fn a_status_of_the_senders_own_is_not_taken_for_the_answer() {
    for (name, choices, status, is_answer) in [
        ("Status", "Accepted|Rejected", "", true),
        ("Status", "Accepted|Rejected", "Accepted", false),
        ("Status", "Draft|Accepted|Rejected", "", false),
        ("Initial Risk", "Acceptable|Unacceptable", "", false),
        ("Status", "Agreed|Partly agreed|Not agreed", "Agreed", true),
        ("Statut fournisseur", "Vert|Rouge", "Vert", true),
    ] {
        let text = testing::specification("spec", choices, &[["It shall fly.", status, ""]]).replace(STATUS, name);
        let guess = AnswerColumns::guess(from_text("sent", &text).model()).unwrap();
        assert_eq!(guess.status.as_deref(), is_answer.then_some(name), "{name}: {choices}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_requirements_of_other_tools_are_counted_before_they_have_columns() {
    for (file, rows) in
        [("lutaml__reqif/polarion_mag8000.reqif", 70), ("STARIONGROUP__reqifsharp/doors9_spielwiese.reqifz", 3)]
    {
        let model = testing::open(&testing::shared("corpus").join(file)).model;
        assert_eq!(Answering::of_supplier(&model, view::Reading::new(&model).into(), false).all(&model).len(), rows);
    }
}
