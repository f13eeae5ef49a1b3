//! No edit of a recipient's widens their rights, and what the editor allows a merge accepts.

use super::*;
use crate::access::{self, Place, Refusal, Request};
use crate::edit::Rejected;
use crate::edit::structure::{self, Deletion, Shift};
use crate::model::{Class, Role};

/// Each value that may be edited as “node attribute”, and each node below which rows may be.
pub(super) fn rights(version: &Version) -> std::collections::BTreeSet<String> {
    let model = version.model();
    let mut rights = std::collections::BTreeSet::new();
    for (node, element) in model.iter().filter(|(_, element)| element.class == Class::Node) {
        let Some(owner) = element.target(Role::Object) else { continue };
        for definition in model.at(owner).definitions() {
            if access::check(model, Request::Value(Place { owner, node: Some(node.typed()) }, definition.id())).is_ok()
            {
                rights.insert(format!("{} {}", element.identifier, definition.identifier));
            }
        }
        if access::structure_editable(model.at(node)) {
            rights.insert(element.identifier.to_string());
        }
    }
    rights
}

#[test]
fn deleting_the_last_grant_unlocks_nothing() {
    let sent = case("rights/last-grant.reqif");
    let reply =
        edited("reply", &sent, false, |edit| Deletion::of(edit.before(), &[id(edit.model(), "n4")]).apply(edit));
    assert_eq!(Vec::from_iter(rights(&sent)), ["n3", "n4", "n4 note"]);
    assert_eq!(Vec::from_iter(rights(&reply)), ["n3"]);

    let mut merge = plan(&sent, &[&reply]);
    assert!(merge.items.iter().all(|item| item.standing != Standing::Forbidden));
    for card in 0..merge.cards.len() {
        merge.accept(card);
    }
    let result = Outcome::of_merge(&merge).result;
    assert!(!has(&result, "o4"));
    assert_eq!(rights(&result), rights(&reply));
}

#[test]
fn a_row_is_not_moved_to_where_its_text_would_be_open() {
    let mut editor = Editor::new(case("rights/indent.reqif").draft);
    let row = id(&editor.draft().model, "n3");
    let refused = editor.edit("Indent", |edit| structure::shift_rows(edit, &[row], Shift::In));
    assert_eq!(refused, Err(Rejected::Access(Refusal::Unlocks)));
    assert_eq!(editor.edit("Up", |edit| structure::shift_rows(edit, &[row], Shift::Up)), Ok(()));
}

#[test]
fn the_owners_edit_ends_a_simplification() {
    let saved = xml(&with_values("mine", &case("rights/simplified.reqif"), true, &[("o1", "ReqIF.Text", "5 N")]));
    assert!(saved.contains(">5 N<") && !saved.contains("SIMPLIFIED") && !saved.contains("ORIGINAL"), "{saved}");
}

#[test]
fn new_text_is_xhtml_where_the_files_prefix_means_something_else() {
    let sent = case("rights/rebound-prefix.reqif");
    let mine = with_values("mine", &sent, false, &[("o1", "ReqIF.Text", "b"), ("o1", "Note", "c")]);
    assert_eq!(said(&sent, &mine), ["R-1, Requirement: b", "R-1, Note: c"]);
    assert_eq!(errors(&mine), errors(&sent));
    assert!(!xml(&mine).contains("<x:div>"));
}

#[test]
fn an_object_that_two_documents_hold_changes_in_both() {
    let mine = with_values("mine", &case("rights/object-in-two-documents.reqifz"), false, &[("o1", "Note", "Both")]);
    let documents = mine.draft.document_bytes();
    assert_eq!(documents.iter().filter(|bytes| String::from_utf8_lossy(bytes).contains(">Both<")).count(), 2);
}

#[test]
fn a_greatest_length_of_0_is_no_limit_and_the_check_says_so() {
    let sent = case("rights/max-length-zero.reqif");
    let mine = with_values("mine", &sent, false, &[("o1", "ReqIF.ForeignID", "P-100")]);
    assert_eq!(text(&mine, "o1", "ReqIF.ForeignID"), "P-100");
    let report = crate::check::Checker::default().check(&mine.draft, &Progress::default()).unwrap();
    assert!(report.problems.iter().any(|problem| problem.rule.name() == "max-length-zero"));
    assert_eq!(Vec::from_iter(errors(&mine)), [""; 0]);
}
