//! Two people at one file, and the companion beside it.

use std::path::{Path, PathBuf};

use proptest::prelude::*;

use super::*;
use crate::access::RowPlace;
use crate::base::Progress;
use crate::edit::internal::{self, Table};
use crate::edit::structure::{self, Deletion};
use crate::edit::{Edited, Editor, Transaction, types};
use crate::exchange::comments::{self, Comments, NewComment};
use crate::exchange::reply::Answering;
use crate::model::{Content, Id, Model};
use crate::testing::{self, id};
use crate::view::{self, Reading};

const STATUS: &str = "ReqIF-WF.SupplierStatus";
const COMMENT: &str = "ReqIF-WF.SupplierComment";
const NOTES: &str = "Notes (internal)";

/// Does what the window does, without one.
struct Person {
    shelf: Shelf,
    editor: Editor,
    companion: Companion,
    seen: Seen,
    remarks: Vec<String>,
}

impl Person {
    fn open(path: &Path) -> Self {
        let shelf = Shelf::new(path, Some(&path.with_file_name("spare")));
        let Opened { draft, companion, seen, trouble } = Opened::from_disk(&shelf, &Progress::default()).unwrap();
        let mut editor = Editor::new(draft);
        editor.owner = true;
        Self { shelf, editor, companion, seen, remarks: Vec::from_iter(trouble) }
    }

    fn edit(&mut self, change: impl FnOnce(&mut Transaction) -> Edited) -> &mut Self {
        self.editor.edit("edit", change).unwrap();
        self
    }

    fn set(&mut self, row: &str, attribute: &str, text: &str) -> &mut Self {
        if attribute == NOTES && internal::columns(self.editor.model()).is_empty() {
            self.edit(|edit| internal::add_column(edit, "Notes"));
        }
        self.edit(|edit| {
            let object = edit.before().at(id(edit.before(), row)).as_object().unwrap();
            edit.set_texts(object.into(), view::find_attribute(object, attribute).unwrap().id(), &[text])
        })
    }

    fn text(&self, row: &str, attribute: &str) -> String {
        let object = self.editor.model().at(id(self.editor.model(), row)).as_object().unwrap();
        view::text_of(object, view::find_attribute(object, attribute).unwrap()).into_owned()
    }

    /// Returns the subjects of the conflicts, which are all decided for `side`.
    fn save_choosing(&mut self, side: Side) -> Vec<String> {
        let mut conflicts = Vec::new();
        loop {
            let draft = self.editor.draft().clone();
            let seen = Some(self.seen.clone());
            let saving =
                Saving { shelf: self.shelf.clone(), draft, companion: self.companion.clone(), seen, is_received: true };
            if let Outcome::Saved { seen, companion, remark } = saving.run().unwrap() {
                self.editor.mark_saved(self.editor.snapshot());
                self.seen = seen;
                self.companion = *companion;
                self.remarks.extend(remark);
                return conflicts;
            }
            let theirs = Opened::again(&self.shelf, &self.companion, &Progress::default()).unwrap();
            let reading = Reading::new(self.editor.model());
            let mut joining = Joining::new(self.editor.saved(), self.editor.draft(), &theirs.draft, &reading).unwrap();
            for conflict in &mut joining.conflicts {
                conflict.chosen = Some(side);
                conflicts.push(conflict.subject.clone());
            }
            let joined = joining.joined().unwrap();
            self.remarks.extend(joined.remarks);
            self.editor.join(joining.theirs, joined.draft);
            self.seen = theirs.seen;
            self.companion = theirs.companion;
        }
    }

    #[track_caller]
    fn save(&mut self) {
        assert_eq!(self.save_choosing(Side::Mine), [""; 0]);
    }
}

/// The example in a folder of its own, and two people who have it open.
fn team() -> (tempfile::TempDir, PathBuf, Person, Person) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.reqifz");
    crate::format::Draft::from(crate::format::sample().unwrap()).save(&path).unwrap();
    (folder, path.clone(), Person::open(&path), Person::open(&path))
}

fn document_text(path: &Path) -> String {
    String::from_utf8(testing::open(path).document_bytes().remove(0)).unwrap()
}

fn is_sound(path: &Path) -> bool {
    let report = crate::check::Checker::default().check(&testing::open(path), &Progress::default()).unwrap();
    report.summary.errors == 0
}

#[test]
fn both_keep_their_answers_and_notes_without_a_question() {
    let (_folder, path, mut a, mut b) = team();
    a.set("dcu-29", STATUS, "Agreed").set("dcu-29", NOTES, "Ask the lab").set("dcu-31", COMMENT, "Same words").save();
    b.set("dcu-30", COMMENT, "By May").set("dcu-30", NOTES, "Too dear").set("dcu-29", COMMENT, "Tested");
    b.set("dcu-31", COMMENT, "Same words").save();
    // Rich text that was saved is spelled otherwise on disk, which is no change of a colleague's.
    a.set("dcu-31", COMMENT, "Better words").save();
    let all = Person::open(&path);
    let cells = [
        ("dcu-29", STATUS),
        ("dcu-29", COMMENT),
        ("dcu-29", NOTES),
        ("dcu-30", COMMENT),
        ("dcu-30", NOTES),
        ("dcu-31", COMMENT),
    ];
    let expected = ["Agreed", "Tested", "Ask the lab", "By May", "Too dear", "Better words"];
    assert_eq!(cells.map(|(row, attribute)| all.text(row, attribute)), expected);
    assert_eq!(cells.map(|(row, attribute)| a.text(row, attribute)), expected);
    assert!(is_sound(&path));
}

#[test]
fn a_conflict_takes_status_and_comment_from_one_side() {
    for (side, expected) in [(Side::Mine, ["Agreed", ""]), (Side::Theirs, ["NotAgreed", "Too hot"])] {
        let (_folder, path, mut a, mut b) = team();
        a.set("dcu-29", STATUS, "NotAgreed").set("dcu-29", COMMENT, "Too hot").set("dcu-30", STATUS, "Agreed").save();
        assert_eq!(b.set("dcu-29", STATUS, "Agreed").save_choosing(side), ["DCU-29"]);
        let all = Person::open(&path);
        assert_eq!([STATUS, COMMENT].map(|attribute| all.text("dcu-29", attribute)), expected);
        assert_eq!(all.text("dcu-30", STATUS), "Agreed");
    }
}

#[test]
fn two_notes_in_one_cell_are_a_conflict() {
    let (_folder, _, mut a, mut b) = team();
    a.set("dcu-29", NOTES, "One").save();
    assert_eq!(b.set("dcu-29", NOTES, "Two").save_choosing(Side::Theirs), ["DCU-29"]);
    assert_eq!(b.text("dcu-29", NOTES), "One");
}

#[test]
fn undo_never_takes_a_colleagues_work_away() {
    let (_folder, path, mut a, mut b) = team();
    a.set("dcu-29", COMMENT, "Theirs").save();
    b.set("dcu-29", STATUS, "Agreed").set("dcu-30", STATUS, "NotAgreed").save();
    for _ in 0..3 {
        b.editor.undo();
    }
    b.save();
    let all = Person::open(&path);
    assert_eq!([all.text("dcu-29", COMMENT), all.text("dcu-30", STATUS)], ["Theirs", ""]);
}

#[test]
fn a_row_that_one_deleted_and_the_other_answered_stays() {
    for deletes_first in [true, false] {
        let (_folder, path, mut a, mut b) = team();
        a.edit(|edit| {
            Deletion::of(edit.before(), &["at-dcu-29", "at-dcu-30"].map(|it| id(edit.before(), it))).apply(edit)
        });
        b.set("dcu-29", STATUS, "Agreed");
        let [first, second] = if deletes_first { [&mut a, &mut b] } else { [&mut b, &mut a] };
        first.save();
        second.save();
        assert_eq!(second.remarks, ["One of you deleted DCU-29, and the other worked on it. It stays."]);
        let text = document_text(&path);
        assert!(text.contains("\"at-dcu-29\"") && !text.contains("\"dcu-30\"") && is_sound(&path));
        assert_eq!(Person::open(&path).text("dcu-29", STATUS), "Agreed");
    }
}

#[test]
fn comments_columns_and_pictures_that_both_add_are_all_there() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new.reqifz");
    crate::edit::template::new_document("Unmarked").unwrap().save(&path).unwrap();
    let mut people = [(); 2].map(|()| Person::open(&path));
    for (person, name) in people.iter_mut().zip(["a", "b"]) {
        person.edit(|edit| {
            let model = edit.before();
            let row = model.objects().last().unwrap();
            let answering = Answering::of_supplier(model, Reading::new(model).into(), false);
            answering.set_status(edit, RowPlace { owner: row.id(), node: None }, "Agreed")?;
            let own = model.objects().nth(usize::from(name == "b")).unwrap();
            let address = edit.attach("plan.png", name.as_bytes().into());
            let markup = format!("<div><object data=\"{address}\" type=\"image/png\">plan</object></div>");
            edit.set_value(own.into(), own.definitions().nth(1).unwrap().id(), Some(Content::Text(markup.into())))?;
            comments::add(edit, row.id(), NewComment { author: name, text: name, ..NewComment::default() }).map(drop)
        });
    }
    for person in &mut people {
        person.save();
    }
    let all = testing::open(&path);
    assert_eq!(Comments::read(&all.model).threads.len(), 2);
    assert_eq!(all.model.all_definitions().filter(|it| it.name() == STATUS).count(), 1);
    assert_eq!(all.attachments().iter().filter(|(.., size)| *size == Ok(1)).count(), 2);
    assert!(is_sound(&path));
}

#[test]
fn a_note_changes_no_byte_of_the_document() {
    let (folder, path, mut a, _) = team();
    let before = std::fs::read(&path).unwrap();
    a.editor.owner = false;
    a.set("dcu-29", NOTES, "Secret").save();
    assert_eq!(std::fs::read(&path).unwrap(), before);
    assert_eq!(Person::open(&path).text("dcu-29", NOTES), "Secret");
    a.set("dcu-29", STATUS, "Agreed").save();
    let text = document_text(&path);
    assert!(!text.contains("Secret") && !text.contains("internal") && !text.contains("Notes"));
    let mut names: Vec<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["door.reqifz", "door.reqifz.reqdesk"]);
}

#[test]
fn the_file_as_received_outlasts_every_save_and_gives_way_to_a_new_revision() {
    let (_folder, path, mut a, _) = team();
    let received = |path: &Path| {
        let person = Person::open(path);
        let draft = person.companion.received(person.editor.draft(), &Progress::default()).unwrap();
        String::from_utf8(draft.unwrap().document_bytes().remove(0)).unwrap()
    };
    let first = document_text(&path);
    a.set("dcu-29", STATUS, "Agreed").set("dcu-29", NOTES, "Stays").set("dcu-30", NOTES, "Row gone").save();
    Person::open(&path).set("dcu-30", STATUS, "Agreed").save();
    assert_eq!(received(&path), first);

    let second = first.replace("<CREATION-TIME>20", "<CREATION-TIME>21").replace("dcu-30", "dcu-300");
    testing::draft(second.clone()).save(&path).unwrap();
    let mut later = Person::open(&path);
    later.set("dcu-31", STATUS, "Agreed").save();
    assert_eq!(received(&path), second);
    assert_eq!(later.text("dcu-29", NOTES), "Stays");
    assert_eq!(Person::open(&path).companion.internal.rows["dcu-30"]["Notes"], "Row gone");
}

#[test]
fn a_companion_that_cannot_be_read_is_named_and_left_alone() {
    let pack = |json: &str| crate::format::pack(&[("companion.json", json.as_bytes())]).unwrap();
    let whole = pack(r#"{"version": 1}"#);
    for (bytes, complaint) in [
        (b"junk".to_vec(), "is damaged"),
        (Vec::new(), "is damaged"),
        (whole[..whole.len() - 30].to_vec(), "is damaged"),
        (pack("{"), "is damaged (companion.json: EOF"),
        (pack("{}"), "it has no version"),
        (pack(r#"{"version": 1, "internal": 7}"#), "is damaged"),
        (pack(r#"{"version": 1, "received": {"time": "", "export": "", "entry": "x"}}"#), "it lacks x"),
        (pack(r#"{"version": 2, "internal": 7}"#), "was written by a later reqdesk (format 2)"),
    ] {
        let (_folder, path, ..) = team();
        let beside = path.with_extension("reqifz.reqdesk");
        std::fs::write(&beside, &bytes).unwrap();
        let mut person = Person::open(&path);
        assert!(person.remarks[0].contains(complaint), "{:?}", person.remarks);
        person.set("dcu-29", STATUS, "Agreed").set("dcu-29", NOTES, "Aside").save();
        assert!(person.remarks[1].contains("kept on this computer"));
        assert_eq!(std::fs::read(&beside).unwrap(), bytes);
        let again = Person::open(&path);
        assert_eq!([again.text("dcu-29", STATUS), again.text("dcu-29", NOTES)], ["Agreed", "Aside"]);
    }
}

#[test]
fn notes_outlast_a_companion_that_was_deleted_while_a_colleague_saved() {
    let (_folder, path, mut a, mut b) = team();
    a.set("dcu-29", NOTES, "Mine").save();
    b.set("dcu-30", STATUS, "Agreed").save();
    std::fs::remove_file(path.with_extension("reqifz.reqdesk")).unwrap();
    a.save();
    assert_eq!(Person::open(&path).text("dcu-29", NOTES), "Mine");
}

#[test]
fn version_1_of_the_companion_opens() {
    let companion = Companion::from_bytes(include_bytes!("../../fixtures/stored-v1/companion.reqdesk")).unwrap();
    let mut model = testing::draft(testing::EVERY_CONCEPT).model;
    companion.internal.lay_over(&mut model);
    assert_eq!(Table::of(&model).rows["o2"]["Responsible"], "Brakes team");
    assert_eq!(companion.corrections.statuses["Gelb"], view::Tone::Partly);
    assert!(companion.has_received(&model));
    assert_eq!(companion.sent[0].partner, "alpha");
    assert_eq!(companion.returned[0].file, "reply.reqifz");
    assert_eq!(companion.base_of(&model, Path::new("x.reqif")), Some(0));
    assert!(companion.open_sent(&companion.sent[0], &Progress::default()).is_ok());
}

#[test]
fn a_reply_finds_its_base_by_header_or_by_name_and_never_by_chance() {
    let revision = |year: &str| {
        testing::draft(testing::EVERY_CONCEPT.replace("<CREATION-TIME>20", &format!("<CREATION-TIME>{year}")))
    };
    let mut companion = Companion::default();
    for (partner, year) in [("alpha", "21"), ("Beta AG", "22"), ("alpha", "23")] {
        companion.record_sent(partner, Path::new("sent.reqifz"), &revision(year)).unwrap();
    }
    let base = |year, name| companion.base_of(&revision(year).model, Path::new(name));
    assert_eq!(base("21", "Beta AG.reqifz"), Some(0));
    assert_eq!(base("29", "answer_ALPHA_2.reqifz"), Some(2));
    assert_eq!(base("29", "beta-ag.reqifz"), Some(1));
    assert_eq!(base("29", "alphabet.reqifz"), None);
    assert_eq!(base("29", "alpha and beta ag.reqifz"), None);
}

#[derive(Debug, Clone, Copy)]
enum Act {
    Answer(usize),
    Add(usize),
    Move(usize, usize),
    Delete(usize),
    Rename,
    Save,
}

fn nodes(model: &Model) -> Vec<Id> {
    model.specifications().flat_map(|it| it.subtree().skip(1)).map(Id::from).collect()
}

/// A refusal is no fault. Returns the text that was written, if any.
fn act(person: &mut Person, act: Act, text: &str) -> Option<String> {
    let outcome = person.editor.edit("act", |edit| {
        let model = edit.before();
        let nodes = nodes(model);
        let node = |at: usize| nodes[at % nodes.len()];
        let row_type = model.at(id(model, "requirement")).as_type().unwrap();
        let comment = row_type.definitions().find(|it| it.name() == COMMENT).unwrap().id();
        match act {
            Act::Answer(at) => edit.set_texts(model.at(node(at)).content().into(), comment, &[text]).map(|()| true),
            Act::Add(at) => {
                let row = structure::add_row(edit, node(at), None, row_type.id())?;
                edit.set_texts(row.object.into(), comment, &[text]).map(|()| true)
            }
            Act::Move(from, to) => structure::move_rows(edit, &[node(from)], node(to), 0).map(|()| false),
            Act::Delete(at) if model[node(at)].children.is_empty() => {
                Deletion::of(model, &[node(at)]).apply(edit).map(|()| false)
            }
            Act::Rename => types::set_header(edit, 0, crate::model::Field::Title, Some(text)).map(|()| true),
            Act::Delete(_) | Act::Save => Ok(false),
        }
    });
    (outcome == Ok(true)).then(|| text.to_owned())
}

proptest! {
    #![proptest_config(testing::seeded(24))]

    /// A save drops no text that either has written, unless the saver saw it or was asked. The file stays sound, and
    /// is what the saver has in the window.
    #[test]
    fn no_save_loses_what_the_saver_did_not_see(
        acts in prop::collection::vec((any::<bool>(), prop_oneof![
            4 => (0..99usize).prop_map(Act::Answer),
            2 => (0..99usize).prop_map(Act::Add),
            1 => (0..99usize, 0..99usize).prop_map(|(from, to)| Act::Move(from, to)),
            2 => (0..99usize).prop_map(Act::Delete),
            1 => Just(Act::Rename),
            3 => Just(Act::Save),
        ]), 10..30)
    ) {
        let (_folder, path, a, b) = team();
        let mut people = [a, b];
        let mut written = Vec::new();
        let text_of = |draft: &crate::format::Draft| String::from_utf8(draft.document_bytes().remove(0)).unwrap();
        for (step, (who, what)) in acts.into_iter().chain([(false, Act::Save), (true, Act::Save)]).enumerate() {
            let person = &mut people[usize::from(who)];
            written.extend(act(person, what, &format!("text-{step}-")));
            if matches!(what, Act::Save) {
                let [seen, mine, disk] = [text_of(person.editor.saved()), text_of(person.editor.draft()), document_text(&path)];
                let conflicts = person.save_choosing(Side::Theirs);
                let result = document_text(&path);
                for text in written.iter().filter(|text| !seen.contains(*text)) {
                    let is_owed = disk.contains(text) || (mine.contains(text) && conflicts.is_empty());
                    prop_assert!(!is_owed || result.contains(text), "{text} is lost");
                }
                prop_assert!(is_sound(&path));
                prop_assert_eq!(result, text_of(person.editor.draft()));
            }
        }
    }
}
