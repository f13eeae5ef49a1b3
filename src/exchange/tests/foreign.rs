//! Replies and revisions that have been through [another program](super::other_tool), at random.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::other_tool::{Habits, habits};
use super::properties::{after, content, steps};
use super::*;
use crate::access::{self, Dialect, Place, Request, RowPlace};
use crate::exchange::transfer::is_typing;
use crate::exchange::{Aspect, Change, is_content};
use crate::model::{Kind, Role, Section};

/// One value that a recipient fills in.
#[derive(Debug)]
struct Answer {
    /// The row's place in reading order, which no program changes.
    row: usize,
    attribute: String,
    text: String,
}

fn rows(model: &Model) -> Vec<Place> {
    let nodes = model.all(Section::Specifications).flat_map(|top| model.subtree(top).skip(1));
    nodes.filter_map(|node| Some(RowPlace::of(model.at(node))?.into())).collect()
}

/// Every text and choice beside the sender's wording that a recipient may fill in.
fn possible_answers(sent: &Version) -> Vec<Answer> {
    let model = sent.model();
    let mut answers = Vec::new();
    for (row, place) in rows(model).into_iter().enumerate() {
        let is_unmarked = access::dialect(model, model[place.owner].document) == Dialect::Unmarked;
        for definition in model.at(place.owner).definitions() {
            let name = definition.name();
            let is_open = is_unmarked || access::check(model, Request::Value(place, definition.id())).is_ok();
            let is_wording = view::is_role_name(name) || sent.reading.is_main(definition);
            let has_namesake = view::find_attribute(model.at(place.owner).as_object().unwrap(), name) != Ok(definition);
            if !is_open || is_wording || has_namesake || sent.reading.is_id(definition) {
                continue;
            }
            let present = view::text_of(model.at(place.owner), definition);
            let mut choices = definition.literals().map(|literal| literal.name());
            let text = match definition.kind() {
                Some(Kind::String | Kind::Xhtml) => Some("R&D: ≤ 5 €"),
                Some(Kind::Enumeration) => choices.find(|choice| *choice != present),
                _ => None,
            };
            answers.extend(text.map(|text| Answer { row, attribute: name.to_owned(), text: text.to_owned() }));
        }
    }
    answers
}

impl Answer {
    fn given_to(&self, version: &Version) -> Version {
        edited("answered", version, true, |edit| {
            let place = rows(edit.model())[self.row];
            let definition =
                view::find_attribute(edit.model().at(place.owner).as_object().unwrap(), &self.attribute).unwrap();
            edit.set_texts(place, definition.id(), &[&self.text])
        })
    }
}

/// `version` as the other program exports it, with the attributes that say what a row is, and those in `kept`.
fn exported(name: &str, version: &Version, habits: &mut Habits, kept: &str) -> Version {
    let model = version.model();
    let mut needed = BTreeSet::from([kept.to_owned()]);
    for id in model.all_definitions() {
        if version.reading.is_id(id) || version.reading.is_main(id) {
            needed.insert(id.name().to_owned());
        }
    }
    let mut documents = Vec::new();
    for bytes in version.draft.document_bytes() {
        let (text, _, is_other) = encoding_rs::UTF_8.decode(&bytes);
        documents.push(if is_other { encoding_rs::WINDOWS_1252.decode(&bytes).0 } else { text }.into_owned());
    }
    let mut files = Vec::new();
    for (place, bytes) in habits.export(&documents, &needed).into_iter().enumerate() {
        files.push((format!("{place}.reqif"), bytes));
    }
    for (document, address, _) in version.draft.attachments() {
        let name = percent_encoding::percent_decode_str(&address).decode_utf8_lossy().replace('\\', "/");
        if let Ok(bytes) = version.draft.attachment(document, &address)
            && files.iter().all(|(known, _)| *known != name)
        {
            files.push((name, bytes.to_vec()));
        }
    }
    let files: Vec<_> = files.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice())).collect();
    Version::new(name, testing::draft(format::pack(&files).unwrap()))
}

/// The result is its target with the answer, and nothing was set apart.
#[track_caller]
fn assert_only_answer(outcome: &Outcome, answer: &Answer) {
    assert_eq!(outcome.set_apart, [""; 0], "{answer:?}");
    assert_eq!(
        outcome.changes.len(),
        said(&outcome.target, &answer.given_to(&outcome.target)).len(),
        "{answer:?} {:?}",
        outcome.changes
    );
    let [result, expected] = [&outcome.result, &answer.given_to(&outcome.target)].map(content);
    assert_eq!(result.symmetric_difference(&expected).collect::<Vec<_>>(), [""; 0], "{answer:?}");
}

fn merge_through(habits: &mut Habits, sent: &Version, answer: &Answer) -> Outcome {
    let reply = exported("reply", &answer.given_to(sent), habits, &answer.attribute);
    let outcome = Outcome::of_merge(&plan(sent, &[&reply]));
    assert_only_answer(&outcome, answer);
    outcome
}

fn update_through(habits: &mut Habits, sent: &Version, answer: &Answer) -> Outcome {
    let new = exported("new", sent, habits, &answer.attribute);
    let update = Update::new(answer.given_to(sent), new, Some(sent.clone()), &Progress::default()).unwrap();
    let outcome = Outcome::of_update(&update);
    assert_only_answer(&outcome, answer);
    outcome
}

fn fixture(choice: usize) -> Version {
    match choice {
        0 => sample(),
        1 => every_concept(),
        _ => case("new-identifiers-no-id/sent.reqif"),
    }
}

/// The elements of the reply that a list of left-out items speaks of, with what only comes along with them.
fn listed(merge: &Merge, report: &Report) -> BTreeSet<Id> {
    let reply = merge.partners[0].model();
    let mut listed = BTreeSet::new();
    for entry in report.rulings.iter().filter(|entry| !entry.verdict.is_taken()) {
        if let Change::Added(id) = merge.items[entry.item].offers[0].change {
            listed.extend(reply.subtree(id).chain(reply.at(id).object().map(Id::from)));
        }
    }
    listed
}

proptest! {
    #![proptest_config(testing::seeded(36))]

    #[test]
    fn a_reply_from_another_tool_yields_its_answer_and_no_other_change(file in 0..3usize, pick: usize, mut habits in habits()) {
        let sent = fixture(file);
        let answers = possible_answers(&sent);
        merge_through(&mut habits, &sent, &answers[pick % answers.len()]);
    }

    #[test]
    fn a_revision_from_another_tool_gets_my_answer_and_no_other_change(file in 0..3usize, pick: usize, mut habits in habits()) {
        let sent = fixture(file);
        let answers = possible_answers(&sent);
        update_through(&mut habits, &sent, &answers[pick % answers.len()]);
    }

    #[test]
    fn every_difference_is_in_the_result_or_in_the_report(file in 0..2usize, work in steps(17, 12), mut habits in habits()) {
        let sent = fixture(file);
        let reply = exported("reply", &after("reply", &sent, true, &work), &mut habits, "");
        let merge = plan(&sent, &[&reply]);
        let mut editor = Editor::new(sent.draft.clone());
        let report = editor.edit("merge", |edit| merge.apply(edit)).unwrap();
        let (first, rest) = (&merge.partners[0].diff, diff(&reopened("result", &editor), &reply));
        let remaining: Vec<_> = rest.changes.iter().map(|change| rest.line(change)).collect();
        let (listed, notes) = (listed(&merge, &report), merge.notes.join(" "));
        for change in &first.changes {
            let line = first.line(change);
            let is_same = |it: &&crate::exchange::Line| (&it.identifier, &it.aspect, &it.new) == (&line.identifier, &line.aspect, &line.new);
            let is_in_result = remaining.iter().find(is_same).is_none();
            let entry = report.rulings.iter().find(|entry| merge.items[entry.item].offers[0].change == *change);
            let is_reported = match (change, entry) {
                (_, Some(entry)) => !entry.verdict.is_taken(),
                // A type or a choice that nothing taken uses, and the link of a comment, have nothing to say themselves.
                (&Change::Added(id), None) => listed.contains(&id) || is_typing(reply.model()[id].class) || !is_content(reply.model().at(id)),
                (Change::Removed(_) | Change::Modified { aspect: Aspect::Value { new: None, .. }, .. }, None) => notes.contains("reply lacks"),
                (Change::Modified { aspect: Aspect::Value { .. }, .. } | Change::Moved { .. }, None) => false,
                (Change::Modified { aspect: Aspect::Refs(Role::Member), .. }, None) => notes.contains(" link") || notes.contains("that its tool made"),
                (Change::Modified { .. }, None) => notes.contains("that its tool made"),
                (Change::Attachment { new, .. }, None) => !new,
            };
            prop_assert!(is_in_result || is_reported, "{line:?} {notes}");
        }
    }

    #[test]
    fn what_the_editor_allows_a_merge_accepts_and_it_widens_no_right(file in 0..3usize, work in steps(17, 20)) {
        let sent = [every_concept(), case("rights/last-grant.reqif"), case("rights/indent.reqif")][file].clone();
        let reply = after("reply", &sent, false, &work);
        let was_sent = |right: &&String| right.split(' ').all(|identifier| has(&sent, identifier));
        let (before, now) = (super::rights::rights(&sent), super::rights::rights(&reply));
        prop_assert_eq!(now.difference(&before).filter(was_sent).collect::<Vec<_>>(), [""; 0]);
        let forbidden: Vec<_> = set_apart(&plan(&sent, &[&reply])).into_iter().filter(|it| it.starts_with("Forbidden")).collect();
        prop_assert_eq!(forbidden, [""; 0]);
    }
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn real_files_come_back_from_another_tool_with_their_answer_and_no_new_schema_error() {
    let mut runner = TestRunner::new(testing::seeded(1));
    let mut answered = 0;
    for (path, _) in testing::corpus() {
        let mut sent = Version::new("sent", testing::open(&path));
        if possible_answers(&sent).is_empty() && !rows(sent.model()).is_empty() {
            let mut editor = Editor::new(sent.draft.clone());
            editor.owner = true;
            // A file of nothing but headings has nothing to answer.
            if editor.edit("columns", add_columns).is_ok() {
                sent = reopened("sent", &editor);
            }
        }
        let answers = possible_answers(&sent);
        if answers.is_empty() {
            continue;
        }
        answered += 1;
        for (through, share) in [merge_through, update_through].into_iter().flat_map(|it| [(it, 100), (it, 50)]) {
            let (pick, mut habits) = (any::<usize>(), habits()).new_tree(&mut runner).unwrap().current();
            habits.new_identifiers = if share == 100 { share } else { habits.new_identifiers.min(share) };
            println!("{} {habits:?}", path.display());
            let outcome = through(&mut habits, &sent, &answers[pick % answers.len()]);
            for (before, after) in
                outcome.target.draft.document_bytes().iter().zip(outcome.result.draft.document_bytes())
            {
                assert_eq!(testing::new_schema_errors(&after, &testing::schema_errors(before)), [""; 0]);
            }
        }
    }
    assert_eq!(answered, 55, "the others have no row, or nothing beside its text");
}
