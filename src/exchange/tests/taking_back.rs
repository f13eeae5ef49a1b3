//! Edits to what the sender wrote are taken back, and the user's own work stays.

use super::*;
use crate::edit::structure::{self, Deletion};
use crate::exchange::sending::{Alterations, alterations};
use crate::exchange::take_back;
use crate::model::{Class, Field, Section};

fn found(received: &Version, mine: &Version) -> Alterations {
    alterations(received.clone(), mine.clone(), &Progress::default()).unwrap()
}

/// One edit of each kind, to rows that are spread over the file.
fn alter(edit: &mut Transaction, received: &Version) -> Edited {
    let model = received.model();
    let text_of = |node: Id| received.reading.main(model.at(node).object()?, view::Nesting::Leaf).parts().next_back();
    let nodes = model.iter().filter(|(_, it)| it.class == Class::Node && it.children.is_empty()).map(|(id, _)| id);
    let leaves: Vec<Id> = nodes.filter(|&node| text_of(node).is_some()).collect();
    let is_linked = |&&node: &&Id| model.at(node).object().unwrap().relations(crate::model::Role::Target).count() > 0;
    let doomed = *leaves.iter().find(is_linked).unwrap_or(&leaves[3]);
    let leaves: Vec<Id> = leaves.iter().copied().filter(|&leaf| leaf != doomed).collect();
    let object = model.at(leaves[0]).object().unwrap();
    edit.set_texts(object.into(), text_of(leaves[0]).unwrap(), &["Reworded."])?;
    edit.set_field(model.at(leaves[1]).object().unwrap().into(), Field::LongName, Some("Renamed"))?;
    let top = model.all(Section::Specifications).next().unwrap();
    edit.relocate(leaves[2], top, 0)?;
    structure::add_row(edit, top, None, object.spec_type().unwrap().id())?;
    add_columns(edit)?;
    set(edit, model.at(doomed).object().unwrap().identifier(), COMMENT, "My answer.")?;
    Deletion::of(&edit.model().clone(), &[doomed]).apply(edit)?;
    comment(edit, object.into(), "Ada", "Mine.").map(drop)
}

fn xml_of_all(version: &Version) -> String {
    String::from_utf8(version.draft.document_bytes().concat()).unwrap()
}

fn play(received: &Version) {
    let mine = edited("mine", received, true, |edit| alter(edit, received));
    let all = found(received, &mine);
    assert!(all.all.len() >= 5);
    let at_once =
        edited("mine", &mine, false, |edit| take_back(edit, &all.diff, all.all.iter().map(|it| &it.change)).map(drop));

    let mut one_by_one = mine;
    for _ in 0..all.all.len() {
        let left = found(received, &one_by_one);
        let Some(last) = left.all.last() else { break };
        one_by_one = edited("mine", &one_by_one, false, |edit| take_back(edit, &left.diff, [&last.change]).map(drop));
    }
    let mut editor = Editor::new(received.draft.clone());
    editor.owner = true;
    editor.edit("", |edit| alter(edit, received)).unwrap();
    let all = found(received, &Version::new("mine", editor.draft().clone()));
    editor.edit("", |edit| take_back(edit, &all.diff, all.all.iter().map(|it| &it.change))).unwrap();
    let unsaved = reopened("mine", &editor);
    assert!(xml_of_all(&unsaved).contains("My answer."));

    for result in [at_once, one_by_one, unsaved] {
        let diff = diff(received, &result);
        let is_senders = |change: &&crate::exchange::Change| {
            diff.subject(change).is_none_or(|(version, id)| {
                crate::exchange::is_content(version.model().at(id))
                    && !version.model()[id].identifier.starts_with("reqdesk-")
            })
        };
        let mut left: Vec<_> = diff.changes.iter().filter(is_senders).map(|it| diff.line(it)).collect();
        left.retain(|line| line.new.as_deref() != Some("My answer."));
        assert_eq!(left.iter().map(|it| format!("{}: {}", it.subject, it.aspect)).collect::<Vec<_>>(), [""; 0]);
        assert_eq!(threads(result.model()).len(), threads(received.model()).len() + 1);
        assert_eq!(errors(&result), errors(received));
    }
}

#[test]
fn every_kind_of_edit_is_taken_back_at_once_or_one_by_one() {
    play(&sample());
}

#[test]
#[ignore = "needs ../shared"]
fn edits_are_taken_back_in_other_tools_files() {
    for path in [
        "Helmut-Ortmann__EnterpriseArchitect_hoReverse/doors9-via-reqifstudio_ole.reqifz",
        "IBM__ELM-Python-Client/doorsnext7_stakeholder.reqifz",
        "lutaml__reqif/polarion_mag8000.reqif",
        "STARIONGROUP__reqifsharp/fmstudio_etcs-subset026-ch3_large.reqifz",
    ] {
        play(&Version::new(path, testing::open(&testing::shared(&format!("corpus/{path}")))));
    }
}

fn without_first_row(received: &Version) -> Editor {
    let mut editor = Editor::new(received.draft.clone());
    editor.owner = true;
    editor.edit("", |edit| set(edit, "spec-0", STATUS, "Agreed")).unwrap();
    editor.edit("", |edit| Deletion::of(edit.before(), &[id(edit.model(), "at-0")]).apply(edit)).unwrap();
    editor.mark_saved(editor.snapshot());
    editor.owner = false;
    editor
}

fn take_all_back(received: &Version, editor: &mut Editor) -> Option<String> {
    let all = found(received, &Version::new("mine", editor.draft().clone()));
    editor.edit("", |edit| take_back(edit, &all.diff, all.all.iter().map(|it| &it.change))).unwrap()
}

#[test]
fn a_row_comes_back_whole_while_it_is_at_hand_and_else_with_a_word_on_what_is_gone() {
    let extension = "<TOOL-EXTENSIONS><REQ-IF-TOOL-EXTENSION><t:ALL xmlns:t=\"urn:t\"><t:ROW-EXTENSION><SPEC-OBJECT-REF>spec-0</SPEC-OBJECT-REF><t:KEY>k7</t:KEY></t:ROW-EXTENSION></t:ALL></REQ-IF-TOOL-EXTENSION></TOOL-EXTENSIONS></REQ-IF>";
    let document = testing::locked_specification(&[["One.", "", ""], ["Two.", "", ""]]).replace("</REQ-IF>", extension);
    let received = from_text("received", &document);

    let mut editor = without_first_row(&received);
    assert_eq!(take_all_back(&received, &mut editor), None);
    assert_eq!(editor.beyond_marks(), [""; 0]);
    let result = reopened("mine", &editor);
    assert_eq!(text(&result, "spec-0", STATUS), "Agreed");
    assert!(xml(&result).contains("k7"));

    let mut editor = Editor::new(reopened("mine", &without_first_row(&received)).draft);
    assert!(take_all_back(&received, &mut editor).unwrap().contains("data of its own about R0"));
    assert_eq!(text(&reopened("mine", &editor), "spec-0", "ReqIF.Text"), "One.");
}
