//! Replies and revisions as other tools write them: the files of `fixtures/exchange`, each with its right result.

use super::*;
use crate::base;
use crate::exchange::changed;
use crate::exchange::prepare::{Parcel, prepare};
use crate::model::{Class, Field};

/// What most of the replies say.
const ANSWERS: [&str; 3] =
    ["R-1, Supplier Status: Agreed", "R-2, Supplier Status: NotAgreed", "R-2, Supplier Comment: Too fast"];

fn merge_of(folder: &str, sent: &str, replies: &[&str]) -> Outcome {
    let replies: Vec<_> = replies.iter().map(|name| case(&format!("{folder}/{name}.reqif"))).collect();
    Outcome::of_merge(&plan(&case(&format!("{folder}/{sent}.reqif")), &replies.iter().collect::<Vec<_>>()))
}

fn merge(folder: &str) -> Outcome {
    merge_of(folder, "sent", &["reply"])
}

fn plan_into_master(folder: &str, reply: &str) -> Merge {
    let [sent, master, reply] = ["sent", "master", reply].map(|name| case(&format!("{folder}/{name}.reqif")));
    Merge::of_replies(sent, Some(master), vec![reply], &Progress::default()).unwrap()
}

fn update(folder: &str) -> Outcome {
    let [mine, new, base] = ["mine", "rev2", "rev1"].map(|name| case(&format!("{folder}/{name}.reqif")));
    Outcome::of_update(&Update::new(mine, new, Some(base), &Progress::default()).unwrap())
}

#[test]
fn a_new_attribute_says_which_rows_get_it() {
    let merge = plan(&case("misspelled/sent.reqif"), &[&case("misspelled/reply-last-change.reqif")]);
    assert_eq!(merge.context(0).as_deref(), Some("A new column for the rows of type Item"));
}

#[test]
fn a_misspelled_value_is_respelled_or_listed() {
    let boolean = merge_of("misspelled", "sent", &["reply-boolean"]);
    assert_eq!(boolean.changes, ["SYS-2, Safe: false"]);
    let date = merge_of("misspelled", "sent", &["reply-date"]);
    assert_eq!(date.changes, ["SYS-2, Due: 2026-06-30T00:00:00+00:00"]);
    let last_change = merge_of("misspelled", "sent", &["reply-last-change"]);
    assert_eq!(last_change.changes, ["Effort, Attribute added: "]);
    let default = merge_of("misspelled", "sent", &["reply-default"]);
    assert_eq!(default.set_apart, ["unfit Effort, Attribute added"]);
    assert!(default.is_untouched());
}

#[test]
fn sloppy_markup_arrives_with_the_same_words() {
    for (sent, reply, words) in [
        ("sent", "reply-amp", "R&D"),
        ("sent", "reply-cdata", "5 € ≤ x"),
        ("sent", "reply-ctl", "a b"),
        ("sent", "reply-ent", "&co; agrees"),
        ("sent", "reply-nbsp", "5\u{a0}V"),
        ("sent-ns", "reply-ns", "ok"),
        ("sent-latin1", "reply-cdata", "5 € ≤ x"),
    ] {
        assert_eq!(merge_of("sloppy-markup", sent, &[reply]).changes, [format!("R-1, Note: {words}")], "{reply}");
    }
}

#[test]
fn a_change_of_type_that_does_not_fit_leaves_no_trace() {
    let outcome = merge("half-applied");
    assert!(outcome.is_untouched());
    assert_eq!(outcome.set_apart, ["unfit INFO-2, Type", "unfit INFO-2, ID"]);
}

#[test]
fn a_flat_copy_does_not_replace_the_original() {
    for reply in ["reply", "reply-without-original"] {
        let outcome = merge_of("simplified", "sent", &[reply]);
        assert_eq!(outcome.changes, ["R-1, Note: ok"]);
        assert_eq!(outcome.set_apart, [""; 0]);
        assert!(xml(&outcome.result).contains("sup>3</"));
    }
}

#[test]
fn an_added_attribute_does_not_stand_in_for_the_text() {
    let result = merge("shadow-column").result;
    let row = result.model().all(crate::model::Section::Objects).next().unwrap();
    assert_eq!(result.reading.summary(result.model().at(row).as_object().unwrap(), 100), "Hold 10 kN.");
}

#[test]
fn another_wrapping_is_no_change() {
    for replies in [&["reply"][..], &["a", "b"]] {
        let outcome = merge_of("rewrapped", "sent", replies);
        assert_eq!(outcome.changes, ANSWERS);
        assert_eq!(outcome.set_apart, [""; 0]);
    }
}

#[test]
fn a_cleared_number_is_offered() {
    let mut merge = plan(&case("cleared-number/sent.reqif"), &[&case("cleared-number/reply.reqif")]);
    let outcome = Outcome::of_merge(&merge);
    assert!(outcome.is_untouched());
    assert_eq!(outcome.set_apart, ["offered R-1, Extra"]);
    merge.accept(0);
    assert_eq!(Outcome::of_merge(&merge).changes, ["R-1, Extra: "]);
}

#[test]
fn an_answer_to_old_wording_is_flagged() {
    let outcome = Outcome::of_merge(&plan_into_master("old-wording", "reply"));
    assert_eq!(outcome.set_apart, ["flagged R-2, Supplier Status"]);
    assert_eq!(outcome.flags(), ["R-2: The lamp shall light in 50 ms. → The lamp shall light in 5 ms."]);
}

#[test]
fn a_late_correction_reaches_the_partners_own_column() {
    for columns in [Columns::ForEachPartner, Columns::Shared] {
        let mut merge = plan_into_master("late-correction", "b");
        merge.set_columns(columns);
        assert_eq!(Outcome::of_merge(&merge).changes, ["R-1, Supplier Status (b): Agreed"]);
    }
}

#[test]
fn a_single_partner_gets_a_column_too() {
    let mut merge = plan(&case("late-correction/sent.reqif"), &[&case("late-correction/b.reqif")]);
    merge.set_columns(Columns::ForEachPartner);
    let changes = Outcome::of_merge(&merge).changes;
    assert_eq!(changes, ["Supplier Status (b), Attribute added: ", "R-1, Supplier Status (b): Agreed"]);
}

#[test]
fn new_identifiers_bring_the_answers_and_double_nothing() {
    for folder in ["new-identifiers-outside-link", "new-identifiers-unnamed-type"] {
        let outcome = merge(folder);
        assert_eq!(outcome.changes, ANSWERS);
        assert_eq!(outcome.set_apart, [""; 0]);
    }
    let without_ids = merge("new-identifiers-no-id");
    assert_eq!(without_ids.changes, ANSWERS.map(|it| it.replace("R-2", "“The lamp shall light in 50 ms.”")));
    let note = &without_ids.notes[0];
    assert!(note.contains("1 row matched by the ID that people see; 2 rows matched by text and place"), "{note}");
}

#[test]
fn a_read_only_list_that_still_has_the_old_identifiers_is_no_change_of_rights() {
    let answered = xml(&with_values("reply", &every_concept(), false, &[("o2", "Note", "Fine")]));
    let (content, extensions) = answered.split_once("<TOOL-EXTENSIONS>").unwrap();
    assert!(extensions.contains(">item-owner<"));
    let renamed = format!("{}<TOOL-EXTENSIONS>{extensions}", content.replace("item-owner", "other"));
    let outcome = Outcome::of_merge(&plan(&every_concept(), &[&from_text("reply", &renamed)]));
    assert_eq!(outcome.changes, ["SYS-2, Note: Fine"]);
    assert_eq!(outcome.set_apart, [""; 0]);
}

#[test]
fn answers_follow_what_a_revision_made_anew() {
    for kind in ["choices-recreated", "column-recreated", "row-recreated", "type-recreated", "column-retyped"] {
        let outcome = update(&format!("revision-{kind}"));
        assert_eq!(outcome.changes, ANSWERS, "{kind}");
        assert_eq!(outcome.set_apart, [""; 0]);
    }
}

#[test]
fn an_answer_whose_choice_or_column_has_changed_is_for_the_user_to_decide() {
    let disputed = ["conflict R-2, Supplier Status", "conflict R-2, Supplier Comment"];
    for folder in ["revision-choice-renamed", "revision-unmarked-choice-removed"] {
        let outcome = update(folder);
        assert_eq!(outcome.changes, ANSWERS[..1]);
        assert_eq!(outcome.set_apart, disputed);
    }
    let retyped = update("revision-unmarked-retyped");
    assert!(retyped.is_untouched());
    assert_eq!(retyped.set_apart, ["conflict R-1, Supplier Status", disputed[0], disputed[1]]);
}

#[test]
fn a_time_without_a_zone_decides_nothing() {
    let update = Update::new(case("no-zone/mine.reqif"), case("no-zone/rev2.reqif"), None, &Progress::default());
    assert_eq!(Outcome::of_update(&update.unwrap()).set_apart[0], "conflict R-1, Requirement");
}

#[test]
fn a_links_target_and_an_objects_text_are_wording() {
    let found = changes(&case("link-target/rev1.reqif"), &case("link-target/rev2.reqif"));
    assert_eq!(found, ["a: Requirement", "b: Requirement"]);
    let flags = update("link-target").flags();
    assert!(flags[0].contains("norm-2019.pdf>. → ") && flags[0].ends_with("norm-2026.pdf>."), "{flags:?}");
    assert!(flags[1].contains("10 kN] → ") && flags[1].ends_with(" 1 kN]"), "{flags:?}");
}

#[test]
fn names_of_files_and_alternative_identifiers_are_carried() {
    let reply = case("carried-names/reply.reqifz");
    let merge = plan(&case("carried-names/sent.reqif"), &[&reply]);
    let mut editor = Editor::new(merge.target.draft.clone());
    editor.edit("merge", |edit| merge.apply(edit)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.reqifz");
    editor.draft().save(&path).unwrap();
    let result = Version::new("result", testing::open(&path));
    let mut names = Vec::new();
    for (_, address, size) in result.draft.attachments() {
        assert!(size.is_ok(), "{address}");
        names.push(base::file_name(&address).to_owned());
    }
    names.sort();
    assert_eq!(names, ["Prüfplan.pdf", "試験計画.pdf"]);
    let alternatives = result.model().iter().filter_map(|(_, element)| element.field(Field::AlternativeId));
    // The second is an identifier that XML does not allow. It lives on here.
    assert_eq!(alternatives.collect::<Vec<_>>(), ["doors-4711", "4711"]);
}

#[test]
fn an_answer_to_a_prepared_file_finds_the_row_with_an_invalid_identifier() {
    let master = case("prepared/master.reqif");
    let rows = master.model().iter().filter(|(_, element)| element.class == Class::Node).map(|(id, _)| id).collect();
    let mut package = Parcel { title: "For A".into(), rows, ..Parcel::default() };
    package.editable.insert("Supplier Comment".into());
    let send = |package: &Parcel| reopened("sent", &Editor::new(prepare(&master, package).unwrap().draft));
    let sent = send(&package);
    assert!(!xml(&sent).contains("margin is 30 percent"));
    assert!(xml(&send(&Parcel { descriptions: true, ..package })).contains("margin is 30 percent"));

    let reply = edited("reply", &sent, false, |edit| {
        let place = sent.reading.find_object(edit.model(), "4711").unwrap();
        let comment = view::find_attribute(place, "Supplier Comment").unwrap();
        edit.set_texts(place.into(), comment.id(), &["Yes"])
    });
    let merge = Merge::of_replies(sent, Some(master), vec![reply], &Progress::default()).unwrap();
    assert_eq!(Outcome::of_merge(&merge).changes, ["4711, Supplier Comment: Yes"]);
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn no_pair_of_these_files_merges_with_a_new_schema_error() {
    let mut merged = 0;
    for folder in std::fs::read_dir(cases_folder()).unwrap() {
        let files: Vec<_> = std::fs::read_dir(folder.unwrap().path()).unwrap().map(|it| it.unwrap().path()).collect();
        let versions: Vec<_> = files.iter().map(|path| Version::new("file", testing::open(path))).collect();
        for (path, sent) in files.iter().zip(&versions) {
            if !path.file_name().unwrap().to_str().unwrap().starts_with(['s', 'r', 'm']) {
                continue;
            }
            let known = testing::schema_errors(&sent.draft.document_bytes()[0]);
            for reply in &versions {
                let Ok(mut merge) = try_plan(sent, &[reply]) else { continue };
                for card in 0..merge.cards.len() {
                    merge.accept(card);
                }
                let result = edited("result", sent, false, |edit| merge.apply(edit).map(drop));
                let errors = testing::new_schema_errors(&result.draft.document_bytes()[0], &known);
                assert_eq!(errors, [""; 0], "{}", path.display());
                merged += 1;
            }
        }
    }
    assert!(merged > 150, "{merged}");
}

impl Outcome {
    /// Each flag as “row: earlier → now”, sorted.
    fn flags(&self) -> Vec<String> {
        let model = self.result.model();
        let mut lines = Vec::new();
        for (row, flags) in changed::read(model) {
            let name = self.result.reading.visible_id(model.at(row));
            lines
                .extend(flags.iter().map(|flag| format!("{name}: {} → {}", flag.earlier, flag.current(model.at(row)))));
        }
        lines.sort();
        lines
    }
}
