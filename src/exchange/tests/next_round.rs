//! What a further round's file tells the partner, and how their reply to it comes back.

use super::*;
use crate::access::{self, Request};
use crate::exchange::changed;
use crate::exchange::prepare::{Parcel, Prepared, prepare};
use crate::exchange::sending::for_sending;
use crate::model::ObjectId;

const TEXT: &str = "ReqIF.Text";

fn master() -> Version {
    let rows = ["It shall open.", "It shall close.", "It shall lock."].map(|text| [text, "", ""]);
    from_text("master", &testing::specification("spec", "Agreed|NotAgreed", &rows))
}

fn everything(source: &Version) -> Parcel {
    Parcel { rows: source.model().iter().map(|(id, _)| id).collect(), shared_answers: true, ..Parcel::usual(source) }
}

fn sent(prepared: Prepared) -> Version {
    reopened("sent", &Editor::new(prepared.draft))
}

fn row(version: &Version, identifier: &str) -> ObjectId {
    id(version.model(), identifier).typed()
}

fn merged_into(base: &Version, target: &Version, reply: &Version) -> Outcome {
    let reply = Version::new(&*reply.name, testing::draft(for_sending(&reply.draft, &[]).unwrap().to_bytes().unwrap()));
    Outcome::of_merge(
        &Merge::of_replies(base.clone(), Some(target.clone()), vec![reply], &Progress::default()).unwrap(),
    )
}

/// Each flag as “identifier: earlier wording”. Sorted.
fn flags(version: &Version) -> Vec<String> {
    let mut all = Vec::new();
    for (object, flags) in changed::read(version.model()) {
        all.extend(flags.iter().map(|flag| format!("{}: {}", version.model()[object].identifier, flag.earlier)));
    }
    all.sort();
    all
}

fn next_round(master: &Version, parcel: &Parcel, answered: &Version) -> Version {
    let mut prepared = prepare(master, parcel).unwrap();
    let found =
        prepared.reworded(master, parcel.partner.as_deref(), Some(answered.clone()), &Progress::default()).unwrap();
    if let Some(reworded) = found {
        prepared.flag(&reworded).unwrap();
    }
    sent(prepared)
}

/// The first round's file, the supplier's answers to two rows, and the customer's document with two rows reworded.
fn after_one_round() -> [Version; 3] {
    let master = master();
    let first = sent(prepare(&master, &everything(&master)).unwrap());
    let reply = with_values("reply", &first, false, &[("spec-0", STATUS, "Agreed"), ("spec-1", STATUS, "Agreed")]);
    let master = merged_into(&first, &master, &reply).result;
    let changes = [("spec-0", TEXT, "It shall open fast."), ("spec-2", TEXT, "It shall lock twice.")];
    [first, reply, with_values("master", &master, true, &changes)]
}

#[test]
fn only_rows_that_are_both_answered_and_reworded_are_flagged() {
    let [first, _, master] = after_one_round();
    let second = next_round(&master, &everything(&master), &first);
    assert_eq!(flags(&second), ["spec-0: It shall open."]);
    assert_eq!(errors(&second), Default::default());
    assert!(access::check(second.model(), Request::Remove(id(second.model(), "at-0"))).is_err());
}

#[test]
fn a_flag_does_not_bring_back_an_attribute_that_is_left_out() {
    let [first, _, master] = after_one_round();
    let parcel = Parcel { hidden: [TEXT.to_owned()].into(), ..everything(&master) };
    assert!(!xml(&next_round(&master, &parcel, &first)).contains("It shall"));
}

#[test]
fn the_supplier_clears_a_flag_of_the_senders_and_no_flag_comes_back() {
    let [first, _, master] = after_one_round();
    let second = next_round(&master, &everything(&master), &first);
    let answered = edited("reply", &second, false, |edit| {
        set(edit, "spec-0", STATUS, "NotAgreed")?;
        changed::clear(edit, row(&second, "spec-0"))
    });
    assert_eq!(flags(&answered), [""; 0]);
    let outcome = merged_into(&second, &master, &answered);
    assert_eq!(outcome.changes.len(), 1, "{:?}", outcome.changes);
    assert_eq!(outcome.set_apart, [""; 0]);

    // Another tool returns the flags with the rest.
    let kept = with_values("reply", &second, false, &[("spec-0", STATUS, "NotAgreed")]);
    let merge = Merge::of_replies(second, Some(master), vec![kept], &Progress::default()).unwrap();
    assert_eq!(flags(&Outcome::of_merge(&merge).result), [""; 0]);
}

#[test]
fn taking_the_round_as_a_revision_flags_a_row_once_and_until_it_is_cleared() {
    let [first, reply, master] = after_one_round();
    let second = next_round(&master, &everything(&master), &first);
    let (_, mine) = updated(&reply, &second, Some(&first));
    assert_eq!(flags(&mine), ["spec-0: It shall open."]);

    let third = next_round(&master, &everything(&master), &second);
    assert_eq!(flags(&third), [""; 0]);
    assert_eq!(flags(&updated(&mine, &third, Some(&second)).1), ["spec-0: It shall open."]);
    let cleared = edited("mine", &mine, false, |edit| changed::clear(edit, row(&mine, "spec-0")));
    let (update, result) = updated(&cleared, &third, Some(&second));
    assert_eq!(flags(&result), [""; 0]);
    assert_eq!(set_apart(&update.merge), [""; 0]);
}

fn first_comment(edit: &Transaction, author: &str) -> ObjectId {
    Comments::read(edit.model()).threads.iter().find(|it| it.comment.author == author).unwrap().comment.object
}

#[test]
fn a_reviewer_gets_their_own_threads_back_and_goes_on_in_them() {
    for may_edit in [true, false] {
        let parcel = |source: &Version, partner: Option<&str>| Parcel {
            partner: partner.map(String::from),
            editable: if may_edit { everything(source).editable } else { Default::default() },
            answer_columns: false,
            ..everything(source)
        };
        let master = master();
        let first = sent(prepare(&master, &parcel(&master, None)).unwrap());
        let by = |partner: &str, text: &str| {
            edited(partner, &first, false, |edit| comment(edit, id(first.model(), "spec-0"), "Ada", text).map(drop))
        };
        let ada = by("Acme", "How fast?");
        let master = merged_into(&first, &master, &ada).result;
        // A namesake at another partner.
        let master = merged_into(&first, &master, &by("Zenit", "Too dear.")).result;
        let master = edited("master", &master, true, |edit| {
            let question = first_comment(edit, "Ada");
            comment(edit, question.into(), "Olga", "In 3 s.")?;
            comment(edit, id(edit.model(), "spec-1"), "Olga", "Ask legal.")?;
            comments::resolve(edit, question, "Olga")
        });

        let second = sent(prepare(&master, &parcel(&master, Some("Acme"))).unwrap());
        assert_eq!(threads(second.model()), ["spec-0: How fast? / In 3 s. (resolved)"]);
        assert!(!xml(&second).contains("Zenit") && !xml(&second).contains("dear") && !xml(&second).contains("legal"));
        assert_eq!(errors(&second), Default::default());
        assert_eq!(access::dialect(second.model(), 0), access::dialect(first.model(), 0));
        let (update, taken) = updated(&ada, &second, Some(&first));
        assert_eq!(threads(taken.model()), threads(second.model()));
        assert_eq!(set_apart(&update.merge), [""; 0]);

        let again = edited("Acme", &second, false, |edit| {
            let question = first_comment(edit, "Ada");
            comments::reopen(edit, question)?;
            comment(edit, question.into(), "Ada", "When cold too?").map(drop)
        });
        let outcome = merged_into(&second, &master, &again);
        assert_eq!(outcome.set_apart, [""; 0]);
        let expected = ["spec-0: How fast? / In 3 s. / When cold too?", "spec-0: Too dear.", "spec-1: Ask legal."];
        assert_eq!(threads(outcome.result.model()), expected);
    }
}

#[test]
fn a_thread_on_what_is_not_sent_stays_behind_and_is_counted() {
    let master = master();
    let master = edited("master", &master, true, |edit| {
        let object = edit.model().at(row(&master, "spec-0"));
        let definition = view::find_attribute(object, TEXT).unwrap().id();
        let spot = comments::search(&master.reading, object, Some(definition), "shall").remove(0);
        let quoting = NewComment { author: "Ada", text: "Why?", spot: Some(&spot), ..NewComment::default() };
        comments::add(edit, row(&master, "spec-0"), quoting)?;
        comment(edit, id(edit.model(), "spec-1"), "Ada", "Fine.")?;
        comment(edit, id(edit.model(), "spec-2"), "Ada", "Elsewhere.").map(drop)
    });
    let mut parcel =
        Parcel { hidden: [TEXT.to_owned()].into(), threads_of: ["Ada".into()].into(), ..everything(&master) };
    let left_out = row(&master, "spec-2");
    parcel.rows.retain(|&id| master.model().at(id).content().id() != Id::from(left_out));
    let prepared = prepare(&master, &parcel).unwrap();
    assert_eq!(prepared.remarks, ["Left out: 2 review comments on rows or attributes that are not sent."]);
    let second = sent(prepared);
    assert_eq!(threads(second.model()), ["spec-1: Fine."]);
    assert!(!xml(&second).contains("shall"));
}

/// Edits as the window and the commands do.
fn reworded(master: &Version, changes: &[(&str, &str)]) -> Version {
    let mut editor = Editor::new(master.draft.clone());
    editor.owner = true;
    editor.follow_up = crate::exchange::flagging_of_answers(master.model(), &master.reading.clone().into());
    for (row, text) in changes {
        editor.edit("", |edit| set(edit, row, TEXT, text)).unwrap();
    }
    reopened("master", &editor)
}

fn for_acme(master: &Version) -> Parcel {
    Parcel { partner: Some("Acme".into()), ..everything(master) }
}

fn merged_in_own_columns(base: &Version, target: &Version, reply: &Version) -> Outcome {
    let reply = Version::new("Acme", testing::draft(for_sending(&reply.draft, &[]).unwrap().to_bytes().unwrap()));
    let mut merge = Merge::of_replies(base.clone(), Some(target.clone()), vec![reply], &Progress::default()).unwrap();
    merge.set_columns(Columns::ForEachPartner);
    Outcome::of_merge(&merge)
}

/// The first round's file, and the customer's document with Acme's answers to all three rows.
fn answered_by_acme() -> [Version; 2] {
    let master = master();
    let first = sent(prepare(&master, &for_acme(&master)).unwrap());
    let reply = with_values("Acme", &first, false, &["spec-0", "spec-1", "spec-2"].map(|row| (row, STATUS, "Agreed")));
    let master = merged_in_own_columns(&first, &master, &reply).result;
    [first, master]
}

#[test]
fn the_customers_rewording_flags_an_answer_for_as_long_as_it_differs() {
    let [_, master] = answered_by_acme();
    let twice = reworded(&master, &[("spec-0", "It shall open fast."), ("spec-0", "It shall open faster.")]);
    assert_eq!(flags(&twice), ["spec-0: It shall open."]);
    assert_eq!(changed::read(twice.model())[&row(&twice, "spec-0")][0].partner.as_deref(), Some("Acme"));
    assert_eq!(flags(&reworded(&twice, &[("spec-0", "It shall open.")])), [""; 0]);
}

#[test]
fn a_flag_stays_from_round_to_round_until_the_partner_confirms_or_answers_anew() {
    let [first, master] = answered_by_acme();
    let master = reworded(&master, &[("spec-0", "Confirmed."), ("spec-1", "Answered anew."), ("spec-2", "Ignored.")]);
    let second = next_round(&master, &for_acme(&master), &first);
    assert_eq!(flags(&second).len(), 3);
    let reply = edited("Acme", &second, false, |edit| {
        changed::clear(edit, row(&second, "spec-0"))?;
        set(edit, "spec-1", STATUS, "NotAgreed")?;
        changed::clear(edit, row(&second, "spec-1"))
    });
    let outcome = merged_in_own_columns(&second, &master, &reply);
    assert_eq!(flags(&outcome.result), ["spec-2: It shall lock."]);
    let notes = [
        "Acme has cleared the flag on R0: the answer holds for the new wording.",
        "Acme has not said whether the answer holds for the new wording of R2.",
    ];
    assert_eq!(outcome.notes, notes);
    let master = outcome.result;
    assert_eq!(flags(&next_round(&master, &for_acme(&master), &second)), ["spec-2: It shall lock."]);

    // The customer has gone on rewording while the reply was on its way.
    let again = reworded(&reworded(&answered_by_acme()[1], &[("spec-0", "Confirmed.")]), &[("spec-0", "Once more.")]);
    assert!(flags(&merged_in_own_columns(&second, &again, &reply).result).contains(&"spec-0: It shall open.".into()));
}
