//! The Problems panel, through the window.

use egui::{Key, Modifiers};

use crate::testing::{self, EVERY_CONCEPT};
use crate::ui::tests::Window;

#[test]
fn a_clean_file_says_so() {
    let mut window = Window::fixture();
    window.click("No problems");
    window.expect("follows the ReqIF standard");
    assert!(!window.shows("Repair "));
    window.key(Key::F7);
    assert!(!window.shows("follows the ReqIF standard"));
}

#[test]
fn a_problem_leads_to_its_cell_and_goes_with_the_edit() {
    let mut window = Window::with(EVERY_CONCEPT.replace("INTEGER THE-VALUE=\"30\"", "INTEGER THE-VALUE=\"300\""));
    window.click("1 error");
    window.expect("Error: Number out of range (1) · came with the file");
    window.click("SYS-3, Count: “Count” is 300, and must be at most 100.");
    let cell = window.tab().current_cell().map(|(place, definition)| [place.owner, definition.into()]);
    assert_eq!(cell, Some(["o3", "item-count"].map(|name| testing::id(window.tab().model(), name))));
    window.type_text("3");
    window.key(Key::Enter);
    window.expect("No problems");
    window.press(Modifiers::COMMAND, Key::Z);
    window.expect("Number out of range (1) · came with the file");
}

#[test]
fn a_problem_of_the_users_making_is_marked_as_new() {
    let mut window = Window::fixture();
    window.harness.state_mut().workspace.with_tab(|tab, shell| {
        let literal = testing::id(tab.model(), "state-open");
        tab.edit(shell, "Rename", |edit| edit.set_field(literal, crate::model::Field::LongName, None)).unwrap();
    });
    window.settle();
    window.click("No errors, 1 warning (1 new)");
    window.expect("Warning: Name missing (1) · new since opening");
}

#[test]
fn a_problem_outside_the_rows_is_shown_in_the_xml() {
    let mut window = Window::with(EVERY_CONCEPT.replace(" MAX-LENGTH=\"20\"", ""));
    window.key(Key::F7);
    window.click("Datatype Short text: <DATATYPE-DEFINITION-STRING> lacks MAX-LENGTH.");
    window.expect("test.reqif, line 16");
    window.expect("<DATATYPE-DEFINITION-STRING IDENTIFIER=\"string\"");
    window.click("Types and attributes…");
    window.expect("New datatype");
}

#[test]
fn many_are_grouped_and_repaired_in_one_step() {
    let careless = EVERY_CONCEPT.replace("IS-EDITABLE=\"true\"", "IS-EDITABLE=\"True\"");
    let count = careless.matches("\"True\"").count();
    let mut window = Window::with(&careless);
    window.key(Key::F7);
    assert!(!window.shows("IS-EDITABLE is “True”"));
    window.click(&format!("Error: Number, date or flag misspelled ({count})"));
    window.expect("IS-EDITABLE is “True”");
    window.click(&format!("Repair {count} problems"));
    window.expect(&format!("“true” and “false” ({count} elements)"));
    window.click("OK");
    window.expect("No problems");
    assert_eq!(testing::saved_text(&window.tab().editor), EVERY_CONCEPT);
    window.press(Modifiers::COMMAND, Key::Z);
    window.expect(&format!("{count} errors"));
    assert_eq!(testing::saved_text(&window.tab().editor), careless);
}
