//! Values in cells: the seven editors, rights, undo, and many cells at once.

use super::*;

#[test]
fn open_edit_be_refused_undo_save_and_reopen() {
    let mut window = Window::sample();
    window.expect("The sender lets you edit Supplier Status and Supplier Comment");
    window.click("DCU-15, Supplier Comment (editable)");
    window.type_text("Kept");
    window.press(Modifiers::COMMAND, Key::Enter);
    window.key(Key::ArrowDown);
    window.type_text("Taken back");
    window.press(Modifiers::COMMAND, Key::Enter);
    window.expect("DCU-16 is changed");
    window.click("DCU-15, Requirement");
    window.type_text("x");
    window.expect("Read-only: in 2.2 Sleep and wake-up the sender allows only Supplier Status and Supplier Comment.");
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::COMMAND, Key::S);
    window.choose_file(&window.path("reply.reqifz"));
    assert!(!window.shows("is changed"));
    window.press(Modifiers::COMMAND, Key::W);
    window.click("reply.reqifz");
    window.expect("DCU-15, Supplier Comment (editable): Kept");
    assert!(!window.shows("Taken back") && !window.shows("stopped.x"));
}

/// Types into a value of SYS-2 in the row's details.
fn type_into(window: &mut Window, name: &str, text: &str) {
    window.click(&format!("{name}: "));
    window.fill(name, text);
    window.key(Key::Enter);
}

#[test]
fn each_datatype_has_its_editor() {
    let mut window = Window::fixture();
    window.click("SYS-2, Requirement");
    for (name, text) in [("Note", "second"), ("Count", "42"), ("Mass", "2,5"), ("Due", "31.12.2026")] {
        type_into(&mut window, name, text);
    }
    for label in ["Safe: ", "No", "State: ", "Open", "Colours: ", "Green", "Red", "Done"] {
        window.click(label);
    }
    let values = ["note", "count", "mass", "due", "safe", "state", "colours"]
        .map(|name| window.value("o2", &format!("item-{name}")));
    assert_eq!(values, ["second", "42", "2.5", "31 Dec 2026", "No", "Open", "Blue, Green"]);
}

#[test]
fn a_sentence_typed_into_a_choice_chooses_nothing() {
    let mut window = Window::sample();
    window.click("DCU-15, Supplier Status (editable)");
    for letter in "Only at noon".chars() {
        window.type_text(&letter.to_string());
    }
    window.key(Key::Enter);
    window.expect("No choice starts with that.");
    assert!(!window.shows("is changed"));
    window.key(Key::Backspace);
    window.type_text("n");
    window.key(Key::Enter);
    window.expect("DCU-15, Supplier Status (editable): NotAgreed");
}

#[test]
fn a_choice_typed_in_full_comes_before_a_longer_one() {
    let renamed = EVERY_CONCEPT.replace("LONG-NAME=\"Red\"", "LONG-NAME=\"Green or red\"");
    assert!(renamed.find("Green or red").unwrap() < renamed.find("LONG-NAME=\"Green\"").unwrap());
    let mut window = Window::with(renamed);
    for label in ["SYS-2, Requirement", "Colours: "] {
        window.click(label);
    }
    for text in ["green", " "] {
        window.type_text(text);
    }
    window.key(Key::Enter);
    let chosen = window.value("o2", "item-colours");
    assert!(chosen.ends_with(", Green"), "{chosen}");
}

#[test]
fn what_does_not_fit_stays_in_the_cell_with_a_message() {
    let mut window = Window::fixture();
    window.click("SYS-2, Count");
    window.type_text("101");
    window.key(Key::Enter);
    window.expect("The number must be between 0 and 100.");
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(std::fs::read_to_string(window.path("test.reqif")).unwrap(), EVERY_CONCEPT);
    window.key(Key::Escape);
    assert!(window.value("o2", "item-count") == "7" && !window.shows("between 0 and 100"));
    type_into(&mut window, "Due", "3/4/2026");
    window.click("4 March 2026");
    assert_eq!(window.value("o2", "item-due"), "4 Mar 2026");
}

#[test]
fn entering_and_leaving_an_editor_changes_nothing() {
    let mut window = Window::fixture();
    window.click("SYS-3, Requirement");
    for _ in 0..6 {
        window.key(Key::F2);
        assert!(window.tab().editing.is_some());
        window.press(Modifiers::COMMAND, Key::Home);
        window.key(Key::Tab);
    }
    assert_eq!(window.tab().editor.revision(), 0);
}

#[test]
fn owner_mode_asks_first_and_saving_lists_what_went_beyond() {
    let mut window = Window::fixture();
    window.click("SYS-8, Note");
    window.type_text("mine");
    window.expect("the sender has locked 3 Fixed chapter");
    window.command("Edit as owner");
    window.expect("the sender’s tool may discard");
    window.click("Edit as owner");
    window.expect("Editing as owner.");
    window.type_text("mine");
    window.press(Modifiers::COMMAND, Key::S);
    window.expect("•  Note of SYS-8");
    window.key(Key::Enter);
    assert!(std::fs::read_to_string(window.path("test.reqif")).unwrap().contains("THE-VALUE=\"mine\""));
}

#[test]
fn an_unmarked_file_is_read_only_until_one_click() {
    let mut window = Window::with(crate::edit::template::new_document("Plain").unwrap().to_bytes().unwrap());
    window.type_text("!");
    window.expect("Read-only: the sender has not said what may be edited.");
    window.click("Enable editing");
    window.key(Key::F2);
    window.type_text("!");
    window.key(Key::Enter);
    window.expect("Requirement: Introduction!");
}

#[test]
fn many_cells_are_set_at_once_and_locked_ones_counted() {
    let mut window = Window::fixture();
    window.click("SYS-2, Note");
    window.click_with(Modifiers::SHIFT, "SYS-8, Note");
    window.press(Modifiers::COMMAND, Key::D);
    window.expect("5 cells changed. 2 locked cells skipped.");
    window.command("Set a value in the selected rows…");
    window.fill("Value", "all");
    window.key(Key::Enter);
    assert_eq!(["o2", "o6", "o8"].map(|row| window.value(row, "item-note")), ["all", "all", ""]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.value("o6", "item-note"), "first");
    window.click("SYS-2, Note");
    window.send(Event::Paste("a\t1\n\"b\nc\"\t500\n".into()));
    window.expect("3 cells changed. 1 value refused: The number must be between 0 and 100.");
    assert_eq!([window.value("o2", "item-count"), window.value("o3", "item-note")], ["1", "b\nc"]);
}

#[test]
fn replacing_keeps_the_formatting() {
    let mut window = Window::fixture();
    window.press(Modifiers::COMMAND, Key::H);
    window.type_text("shall");
    window.fill("Replace with", "must");
    window.click("Replace all");
    window.expect("5 cells changed.");
    assert!(testing::saved_text(&window.tab().editor).contains("The brake <xhtml:b>must</xhtml:b> hold."));
}

#[test]
fn a_change_is_listed_and_can_be_reverted() {
    let mut window = Window::fixture();
    window.click("SYS-2, Requirement");
    type_into(&mut window, "Note", "second");
    type_into(&mut window, "Count", "8");
    window.command("List of changes");
    for text in ["2 changes since opening", "− first", "+ second"] {
        window.expect(text);
    }
    window.click("Revert Note of SYS-2");
    assert_eq!([window.value("o2", "item-note"), window.value("o2", "item-count")], ["first", "8"]);
}

#[test]
fn a_simplified_text_shows_and_restores_its_original() {
    let mut window = Window::fixture();
    window.click("Remark on SYS-4");
    window.expect("The original wording.");
    window.click("Restore the original");
    window.expect("SYS-4, Requirement (editable): The original wording.");
}

#[test]
fn tab_leads_from_the_search_to_the_replacement() {
    let mut window = Window::fixture();
    window.press(Modifiers::COMMAND, Key::H);
    window.type_text("first");
    window.key(Key::Tab);
    window.type_text("last");
    window.click("Replace all");
    assert_eq!(window.value("o2", "item-note"), "last");
}
