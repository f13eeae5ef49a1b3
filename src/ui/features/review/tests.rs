//! Commenting, suggesting, deciding and marking rows, through the window.

use egui::{Key, Modifiers, vec2};

use crate::exchange::comments::{Finder, Thread};
use crate::testing::{EVERY_CONCEPT, locked_specification};
use crate::ui::kit::input::{CTRL, CTRL_SHIFT};
use crate::ui::tests::Window;

const ROWS: [[&str; 3]; 3] = [
    ["It opens at 12 V and closes at <xhtml:b>12</xhtml:b> V.", "", ""],
    ["It shall be red.", "", "Any red."],
    ["It shall be loud.", "", ""],
];

fn reviewing(document: &str) -> Window {
    let mut window = Window::with(document);
    window.sign_as("Ada");
    window.click("Review mode");
    window
}

fn locked() -> Window {
    reviewing(&locked_specification(&ROWS))
}

/// Selects the word with this number, from 1.
fn select_word(window: &mut Window, cell: &str, number: usize) {
    window.click(cell);
    for _ in 0..number {
        window.press(CTRL, Key::ArrowRight);
    }
}

fn write(window: &mut Window, key: Key, text: &str) {
    window.press(if key == Key::E { CTRL_SHIFT } else { CTRL }, key);
    window.type_text(text);
    window.key(Key::Enter);
}

fn threads(window: &Window) -> &[Thread] {
    &window.tab().derived.comments.threads
}

/// The attribute and the letters that the latest comment is on.
fn latest_place(window: &Window) -> (String, std::ops::Range<usize>) {
    let tab = window.tab();
    let thread = threads(window).last().unwrap();
    let found = Finder::new(tab.reading(), tab.model().at(thread.subject.unwrap())).find(&thread.comment);
    (tab.title(found.spot().unwrap().definition), found.spot().unwrap().letters.clone())
}

#[test]
fn a_comment_stands_beside_the_one_place_that_was_selected() {
    let mut window = locked();
    select_word(&mut window, "R0, Requirement", 9);
    write(&mut window, Key::R, "Which tolerance?");
    assert_eq!((&*threads(&window)[0].comment.quote, latest_place(&window).1), ("12", 23..25));
    let row = window.node("R0, Requirement").rect();
    let card = window.node("Ada, ").rect();
    assert!(card.left() > row.right() && row.y_range().contains(card.top()) && card.bottom() <= row.bottom());

    window.press(CTRL_SHIFT, Key::R);
    window.type_text("5 %.");
    window.key(Key::Enter);
    window.expect("5 %.");
    assert_eq!(threads(&window)[0].replies.len(), 1);
}

#[test]
fn the_pointer_quotes_in_any_column_and_on_a_page() {
    let mut window = locked();
    window.command("Read");
    let cell = window.node("R1, Supplier Comment").rect();
    window.drag(cell.min + vec2(10.0, 14.0), cell.min + vec2(36.0, 14.0));
    write(&mut window, Key::R, "Too vague.");
    assert_eq!(latest_place(&window), ("Supplier Comment".into(), 0..3));
    window.expect("in Supplier Comment");

    window.press(Modifiers::SHIFT, Key::F8);
    select_word(&mut window, "R2, Requirement", 4);
    write(&mut window, Key::R, "In dB.");
    assert!(
        threads(&window)[1].comment.quote == "loud" && window.shows("In dB.") && !window.shows("R1, Supplier Comment")
    );
}

#[test]
fn a_quote_in_a_table_of_rows_is_on_its_cell() {
    let mut window = reviewing(EVERY_CONCEPT);
    window.click("Table cell: 50 km/h");
    window.press(CTRL, Key::ArrowRight);
    window.press(CTRL, Key::ArrowRight);
    write(&mut window, Key::E, "mph");
    let thread = &threads(&window)[0];
    assert_eq!(window.tab().reading().summary(window.tab().model().at(thread.subject.unwrap()), 20), "50 km/h");
    window.expect("Replace “km/h” with “mph”");
}

#[test]
fn suggestions_on_a_locked_file_are_accepted_and_rejected_by_key() {
    let mut window = locked();
    select_word(&mut window, "R0, Requirement", 9);
    write(&mut window, Key::E, "24");
    window.click("R1, Requirement");
    window.press(CTRL_SHIFT, Key::E);
    window.fill("Suggested wording", "It shall be dark red.");
    window.expect("(added: dark )");
    window.key(Key::Enter);
    window.expect("Replace “red” with “dark red”");
    window.click("Edit this comment");
    window.type_text("deep red");
    window.key(Key::Enter);
    window.expect("Replace “red” with “deep red”");
    assert_eq!(window.value("spec-0", "text"), "It opens at 12 V and closes at 12 V.");

    window.key(Key::F5);
    assert_eq!(window.cursor(), "R0");
    window.press(CTRL_SHIFT, Key::A);
    window.expect("Edit as owner");
    assert!(!threads(&window)[0].resolved);
    window.harness.state_mut().workspace.with_tab(|tab, _| tab.editor.owner = true);
    window.press(CTRL_SHIFT, Key::A);
    assert_eq!(
        (window.value("spec-0", "text"), window.cursor()),
        ("It opens at 12 V and closes at 24 V.".into(), "R1".into())
    );
    window.press(CTRL_SHIFT, Key::J);
    assert_eq!(threads(&window).iter().map(Thread::state).collect::<Vec<_>>(), ["Accepted by Ada", "Rejected by Ada"]);
    assert_eq!(window.value("spec-1", "text"), ROWS[1][0]);
    window.press(CTRL, Key::Z);
    window.press(CTRL, Key::Z);
    assert!(window.value("spec-0", "text").ends_with("12 V.") && !threads(&window)[0].resolved);
}

#[test]
fn what_is_typed_is_kept_by_a_save_and_by_a_click_elsewhere() {
    let mut window = locked();
    window.press(CTRL, Key::R);
    window.type_text("First.");
    assert!(window.tab().is_modified());
    window.press(CTRL, Key::S);
    assert!(std::fs::read_to_string(window.path("test.reqif")).unwrap().contains("First."));
    window.press(CTRL, Key::R);
    window.type_text("Second.");
    window.click("R2, Requirement");
    assert_eq!((threads(&window).len(), window.cursor()), (2, "R2".into()));
}

#[test]
fn typing_over_selected_words_suggests_and_escape_adds_nothing() {
    let mut window = reviewing(&crate::testing::specification("spec", "Agreed", &ROWS));
    select_word(&mut window, "R1, Requirement", 4);
    window.type_text("b");
    window.type_text("lue");
    window.key(Key::Enter);
    window.expect("Replace “red” with “blue”");
    select_word(&mut window, "R2, Requirement", 2);
    window.key(Key::Delete);
    window.key(Key::Enter);
    window.expect("Delete “shall”");

    window.press(CTRL, Key::R);
    window.type_text("Never mind.");
    window.key(Key::Escape);
    window.press(CTRL, Key::Enter);
    window.click("R0, Requirement");
    assert_eq!((threads(&window).len(), window.rows().len()), (2, 3));

    window.click("Read mode");
    let cell = window.node("R1, Supplier Comment").rect();
    window.drag(cell.min + vec2(10.0, 14.0), cell.min + vec2(36.0, 14.0));
    window.key(Key::Delete);
    window.expect("Only some words are selected");
    assert_eq!([window.value("spec-1", "comment"), window.value("spec-2", "text")], ["Any red.", ROWS[2][0]]);
}

#[test]
fn marks_are_counted_last_and_lapse_when_the_row_changes() {
    let mut window = locked();
    window.key(Key::F12);
    window.key(Key::F12);
    window.expect("2 of 3 reviewed");
    assert_eq!(window.cursor(), "R2");
    window.press(CTRL, Key::S);
    let saved = std::fs::read_to_string(window.path("test.reqif")).unwrap();
    assert_eq!(saved, locked_specification(&ROWS), "the marks are not for the partner");

    std::fs::write(window.path("next.reqif"), saved.replace("closes", "shuts")).unwrap();
    window.command("Take a new revision");
    window.choose_file(&window.path("next.reqif"));
    window.click("Show what is carried over");
    window.press(CTRL, Key::Enter);
    window.expect("1 of 3 reviewed");
    window.expect("Changed since you reviewed it: R0");
    window.key(Key::F4);
    assert_eq!(window.cursor(), "R2");
    window.key(Key::F4);
    assert_eq!(window.cursor(), "R0");
    window.click("Reviewed: R1");
    window.expect("0 of 3 reviewed");

    let mut colleague = Window::empty();
    colleague.sign_as("Ben");
    colleague.open(&window.path("test.reqif"));
    colleague.click("Review mode");
    colleague.expect("0 of 3 reviewed");
    colleague.sign_as("Ada");
    colleague.expect("2 of 3 reviewed");
}

#[test]
fn the_grid_lets_only_its_author_change_a_comment() {
    let mut window = locked();
    write(&mut window, Key::R, "Mine.");
    window.click("Review comments");
    window.expect("(editable): Mine.");
    window.sign_as("Ben");
    window.click("Row 1, Requirement");
    window.key(Key::F2);
    window.expect("only under its author’s name");
}

#[test]
fn a_file_whose_rows_are_in_no_specification_does_not_open_on_its_comments() {
    let document = locked_specification(&ROWS);
    let start = document.find("<SPECIFICATIONS>").unwrap();
    let end = document.find("</SPECIFICATIONS>").unwrap();
    let mut window = reviewing(&format!("{}<SPECIFICATIONS>{}", &document[..start], &document[end..]));
    write(&mut window, Key::R, "Here.");
    window.press(CTRL, Key::S);
    let mut owner = Window::empty();
    owner.open(&window.path("test.reqif"));
    assert_eq!(owner.rows(), ["R0", "R1", "R2"]);
}

#[test]
fn the_words_of_an_internal_column_are_never_quoted() {
    let mut window = locked();
    window.command("Internal columns");
    window.click("Add Notes");
    window.click("Close");
    window.click("R0, Notes (internal)");
    window.type_text("Thin margin");
    window.press(CTRL, Key::Enter);
    select_word(&mut window, "R0, Notes (internal)", 1);
    window.type_text("x");
    window.expect("no text here that a suggestion could change");
    write(&mut window, Key::R, "Why?");
    assert_eq!(threads(&window)[0].comment.quote, "");
}

#[test]
fn a_drag_that_leaves_its_first_word_takes_whole_words() {
    let mut window = locked();
    let cell = window.node("R1, Requirement").rect();
    let mut dragged = |from: f32, to: f32| {
        window.drag(cell.min + vec2(from, 15.0), cell.min + vec2(to, 15.0));
        let words = window.tab().view.cursor.words.as_ref().unwrap();
        let range = words.range();
        ROWS[1][0][range.start.offset..range.end.offset].to_owned()
    };
    assert_eq!(dragged(62.0, 96.0), "shall be");
    assert_eq!(dragged(96.0, 62.0), "shall be");
    let within = dragged(56.0, 72.0);
    assert!(within.len() < 5 && "shall".contains(&within), "{within}");
}

/// As Polarion writes it: each title is the start of the text.
fn with_titles() -> String {
    let rows =
        [["It shall be red all over.", "", "It shall be red..."], ["It shall be loud.", "", "It shall be loud."]];
    crate::testing::specification("spec", "Agreed", &rows).replace("ReqIF-WF.SupplierComment", "ReqIF.Name")
}

#[test]
fn a_title_that_repeated_the_text_can_follow_it() {
    let mut window = reviewing(&with_titles());
    select_word(&mut window, "R0, Requirement", 2);
    window.type_text("must");
    window.key(Key::Enter);
    window.press(CTRL_SHIFT, Key::A);
    window.expect(
        "You changed the text of R0. The file also has a copy of it, in “Name”, and that still has the old words.",
    );
    window.press(CTRL, Key::Z);
    assert!(!window.shows("has a copy of it"));
    window.press(CTRL, Key::Y);

    window.click("Read mode");
    window.click("R1, Requirement");
    window.key(Key::F2);
    window.type_text(" Very.");
    window.key(Key::Enter);
    window.expect("You changed the text of R0 and R1.");
    window.click("Use the new words");
    assert_eq!(
        [window.value("spec-0", "comment"), window.value("spec-1", "comment")],
        ["It must be red...", "It shall be loud. Very."]
    );
    assert!(!window.shows("has a copy of it"));
}

#[test]
fn a_locked_title_is_only_told_of() {
    let mut window = Window::with(with_titles().replace("\"ReqIF.Name\" IS-EDITABLE=\"true\"", "\"ReqIF.Name\""));
    window.click("R1, Requirement");
    window.key(Key::F2);
    window.type_text(" Very.");
    window.key(Key::Enter);
    window.expect("The sender has locked the copy.");
    assert!(!window.shows("Use the new words"));
    window.click("Keep the old words");
    assert!(!window.shows("has a copy of it"));
}
