//! Each kind of edit, and what it writes.

mod random;

use super::changes::{self, Change};
use super::structure::{self, Deletion};
use super::*;
use crate::model::{Content, DefinitionId, Field, Id, Role};
use crate::testing::*;
use crate::view;

fn set(editor: &mut Editor, definition: &str, texts: &[&str]) -> Edited {
    let owner = id(editor.model(), "o2");
    let definition = id(editor.model(), definition);
    editor.edit("set", |edit| edit.set_texts(owner.into(), definition.typed(), texts))
}

#[test]
fn datatypes_bind_the_owner_too() {
    let mut editor = editor(EVERY_CONCEPT);
    editor.owner = true;
    for (definition, texts, message) in [
        ("item-count", &["101"][..], "The number must be between 0 and 100."),
        ("item-count", &["1.5"], "“1.5” is not a whole number."),
        ("item-mass", &["-1.51"], "The number must be between -1.5 and 5000."),
        ("item-mass", &["1.125"], "At most 2 decimal places are allowed."),
        ("item-note", &["twenty-one characters"], "At most 20 characters are allowed, and this has 21."),
        ("item-state", &["Open", "Done"], "State takes only one choice."),
        ("item-colours", &["Pink"], "“Pink” is not among the choices: Red, Green, Blue."),
        ("item-safe", &["perhaps"], "“perhaps” is neither yes nor no."),
    ] {
        assert_eq!(set(&mut editor, definition, texts), invalid(message));
    }
    assert!(!editor.is_modified());
    assert_eq!(set(&mut editor, "item-note", &["ääääääääääääääääääää"]), Ok(()));
}

#[test]
fn not_a_number_is_within_no_range() {
    let mut editor = editor(EVERY_CONCEPT);
    let [owner, mass] = ["o2", "item-mass"].map(|name| id(editor.model(), name));
    let refused =
        editor.edit("set", |edit| edit.set_value(owner.into(), mass.typed(), Some(Content::Text("NaN".into()))));
    assert_eq!(refused, invalid("The number must be between -1.5 and 5000."));
}

#[test]
fn modified_follows_the_history() {
    let mut editor = editor(EVERY_CONCEPT);
    set(&mut editor, "item-note", &["first"]).unwrap();
    assert_eq!(editor.undo_label(), None);
    set(&mut editor, "item-note", &["second"]).unwrap();
    editor.mark_saved(editor.snapshot());
    assert!(!editor.is_modified());
    editor.undo();
    assert!(editor.is_modified());
    editor.redo();
    assert!(!editor.is_modified());
}

#[test]
fn the_owner_learns_what_went_beyond_the_marks() {
    let mut editor = editor(EVERY_CONCEPT);
    assert!(matches!(set(&mut editor, "item-owner", &["x"]), Err(Rejected::Access(_))));
    editor.owner = true;
    set(&mut editor, "item-note", &["allowed"]).unwrap();
    assert!(editor.beyond_marks().is_empty());
    set(&mut editor, "item-owner", &["x"]).unwrap();
    assert_eq!(editor.beyond_marks(), ["set"]);
}

#[test]
fn clearing_hides_a_default_and_removes_a_number() {
    let mut editor = editor(EVERY_CONCEPT);
    for definition in ["item-state", "item-count"] {
        set(&mut editor, definition, &[""]).unwrap();
    }
    let model = &draft(saved_text(&editor)).model;
    assert_eq!(view::text_of(model.at(id(model, "o2")), id(model, "item-state").typed::<DefinitionId>()), "");
    assert_eq!(model[id(model, "o2")].value(id(model, "item-count")), None);
}

#[test]
fn deleting_takes_links_groups_and_extensions_along() {
    let mut editor = editor(EVERY_CONCEPT);
    let deletion = Deletion::of(editor.model(), &[id(editor.model(), "at-o2"), id(editor.model(), "at-o6")]);
    assert_eq!((deletion.rows, deletion.links), (2, 1));
    editor.edit("delete", |edit| deletion.apply(edit)).unwrap();
    let saved = saved_text(&editor);
    assert!(![">o2<", "\"o2\"", ">r1<", "Start here"].iter().any(|trace| saved.contains(trace)));
    assert!(saved.contains("IDENTIFIER=\"o6\""), "it is still placed elsewhere");
    // The link from the locked row would go with its target.
    let deletion = Deletion::of(editor.model(), &[id(editor.model(), "at-o3")]);
    assert!(matches!(editor.edit("delete", |edit| deletion.apply(edit)), Err(Rejected::Access(_))));
}

#[test]
fn groups_follow_their_relations() {
    let mut editor = editor(EVERY_CONCEPT);
    let [o17, o3, needs, group, node, chapter] =
        ["o17", "o3", "needs", "g1", "at-o17", "at-o1"].map(|name| id(editor.model(), name));
    let members = |editor: &Editor| editor.model()[group].refs(Role::Member).count();
    editor.edit("link", |edit| links::add(edit, o17.typed(), o3.typed(), needs.typed())).unwrap();
    assert_eq!(members(&editor), 2);
    editor.edit("move", |edit| structure::move_rows(edit, &[node], chapter, 0)).unwrap();
    assert_eq!(members(&editor), 1);
}

#[test]
fn a_recipients_specification_stays_editable_and_grants_nothing_else() {
    let unmarked = template::new_document("Theirs").unwrap().to_bytes().unwrap();
    for (bytes, grants) in [
        (crate::format::Draft::from(crate::format::sample().unwrap()).to_bytes().unwrap(), true),
        (unmarked, false),
        (EVERY_CONCEPT.into(), false),
    ] {
        let mut editor = editor(bytes);
        let rights = random::rights(editor.model());
        let own = editor.edit("add", |edit| structure::add_specification(edit, 0, "Answers")).unwrap();
        let own = editor.model()[own.0].identifier.clone();
        let saved = editor.draft().document_bytes().remove(0);
        assert_eq!(String::from_utf8_lossy(&saved).contains("EDITABLE-ATTS"), grants);
        let mut editor = crate::testing::editor(saved);
        assert!(rights.iter().all(|right| random::rights(editor.model()).contains(right)));
        let own = id(editor.model(), &own);
        let object = editor.model()[editor.model()[own].children[0]].target(Role::Object).unwrap();
        let text = editor.model().at(object).definitions().nth(1).unwrap().id();
        let row_type = editor.model()[object].target(Role::Type).unwrap();
        editor.edit("type", |edit| edit.set_texts(object.into(), text, &["mine"])).unwrap();
        editor.edit("add", |edit| structure::add_row(edit, own, None, row_type.typed())).unwrap();
    }
}

#[test]
fn limits_cannot_be_narrowed_past_the_values_in_use() {
    let mut editor = editor(EVERY_CONCEPT);
    editor.owner = true;
    let [count, red] = ["count", "colour-red"].map(|name| id(editor.model(), name));
    let refused = editor.edit("limit", |edit| edit.set_field(count, Field::Max, Some("8")));
    assert_eq!(refused, invalid("2 values in the document would no longer fit. Change them first."));
    assert_eq!(editor.edit("remove", |edit| types::remove(edit, red)), invalid("The choice “Red” is still in use."));
}

#[test]
fn reverting_every_change_gives_the_original_bytes() {
    let mut editor = editor(EVERY_CONCEPT);
    editor.owner = true;
    let [o2, o3, o6, chapter, remark, mass] =
        ["at-o2", "at-o3", "o6", "at-o5", "remark", "item-mass"].map(|name| id(editor.model(), name));
    let steps: [&dyn Fn(&mut Transaction) -> Edited; 6] = [
        &|edit| types::remove(edit, mass),
        &|edit| structure::move_rows(edit, &[o3], chapter, 0),
        &|edit| structure::change_type(edit, o6, remark.typed()),
        &|edit| structure::add_row(edit, chapter, Some(0), remark.typed()).map(drop),
        &|edit| Deletion::of(edit.before(), &[o2]).apply(edit),
        &|edit| edit.set_field(edit.model().header(0), Field::Title, Some("Other")),
    ];
    let changes = |editor: &Editor| changes::between(&editor.draft().package.model, editor.model());
    for step in steps {
        editor.edit("step", step).unwrap();
        assert!(!changes(&editor).is_empty());
        while let Some(&change) = changes(&editor).iter().min_by_key(
            |change| !matches!(change, Change::Removed(id) if editor.model()[*id].class == crate::model::Class::Node),
        ) {
            editor.edit("revert", |edit| changes::revert(edit, change)).unwrap();
        }
        assert_eq!(saved_text(&editor), EVERY_CONCEPT);
    }
}

#[test]
fn a_journal_is_replayed_only_on_its_own_file() {
    let mut edited = editor(EVERY_CONCEPT);
    set(&mut edited, "item-note", &["unsaved"]).unwrap();
    let mut other = editor(EVERY_CONCEPT.replace("Brakes", "Wheels"));
    assert_eq!(
        journal_of(&edited).replay(&mut other),
        invalid("The unsaved changes cannot be recovered: the file has changed since.")
    );
    let mut same = editor(EVERY_CONCEPT);
    journal_of(&edited).replay(&mut same).unwrap();
    assert_eq!(saved_text(&same), saved_text(&edited));
}

fn pick(ids: impl Iterator<Item = Id>, number: usize) -> Edited<Id> {
    let ids: Vec<_> = ids.collect();
    ids.get(number % ids.len().max(1)).map_or_else(|| invalid("There is none."), |&id| Ok(id))
}
