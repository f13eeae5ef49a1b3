//! Typing in Reply never answers another row.

use egui::{Key, Modifiers};

use super::{STATUS, save_as};
use crate::ui::tests::Window;

/// The example in a file, with the cursor on DCU-16. That row and the next ones have no answer.
fn replying() -> Window {
    let mut window = Window::sample();
    save_as(&mut window, "reply.reqifz");
    window.click("DCU-16, Requirement");
    window
}

/// One key in each frame, as a person types.
fn type_keys(window: &mut Window, text: &str) {
    for key in text.chars() {
        window.harness.event(egui::Event::Text(key.into()));
        window.harness.step();
    }
    window.settle();
}

fn statuses(window: &Window) -> [String; 3] {
    ["dcu-16", "dcu-17", "dcu-18"].map(|row| window.value(row, "requirement-supplierstatus"))
}

fn comment(window: &Window) -> String {
    window.value("dcu-16", "requirement-suppliercomment")
}

#[test]
fn saving_keeps_the_caret_in_the_comment() {
    let mut window = replying();
    type_keys(&mut window, "3");
    type_keys(&mut window, "We need ");
    window.press(Modifiers::COMMAND, Key::S);
    let saved = crate::testing::open(&window.path("reply.reqifz"));
    assert!(String::from_utf8_lossy(&saved.document_bytes()[0]).contains("We need"));
    window.wait(3);
    type_keys(&mut window, "12 weeks");
    window.key(Key::Tab);
    assert_eq!(statuses(&window), ["NotAgreed", "", ""]);
    assert_eq!(comment(&window), "We need 12 weeks");
}

#[test]
fn a_comment_takes_several_lines() {
    let mut window = replying();
    type_keys(&mut window, "3");
    type_keys(&mut window, "Two reasons:");
    window.key(Key::Enter);
    type_keys(&mut window, "1. cost");
    window.key(Key::Tab);
    assert_eq!(statuses(&window), ["NotAgreed", "", ""]);
    assert_eq!(comment(&window), "Two reasons:\n1. cost");
}

#[test]
fn prose_that_runs_on_past_a_cell_sets_no_status() {
    for (pause, prose) in [(0, "12 weeks"), (3, "12 weeks"), (3, "1. cost"), (3, "about 11 weeks"), (3, "13 days")] {
        let mut window = replying();
        type_keys(&mut window, "3");
        type_keys(&mut window, "We need");
        window.key(Key::Tab);
        window.wait(pause);
        if pause > 0 {
            window.click("DCU-17, Requirement");
        }
        type_keys(&mut window, prose);
        assert_eq!(statuses(&window), ["NotAgreed", "", ""], "{prose}");
        assert_eq!(comment(&window), "We need");
        window.expect("That looked like a sentence");
    }
}

#[test]
fn digits_in_a_row_answer_one_row_after_another() {
    let mut window = replying();
    type_keys(&mut window, "11");
    window.wait(3);
    window.expect(&format!("DCU-17, {STATUS}: Agreed"));
    assert_eq!(statuses(&window), ["Agreed", "Agreed", ""]);
}

#[test]
fn a_path_typed_into_a_dialog_is_no_prose() {
    let mut window = replying();
    type_keys(&mut window, "3");
    save_as(&mut window, "other.reqifz");
    assert!(window.path("other.reqifz").exists());
    assert_eq!(statuses(&window), ["NotAgreed", "", ""]);
}

#[test]
fn words_after_a_status_go_into_the_comment_that_is_there() {
    let mut window = replying();
    type_keys(&mut window, "2Above 0 °C.");
    window.key(Key::Tab);
    window.click("DCU-16, Requirement");
    type_keys(&mut window, "3Too costly");
    window.key(Key::Tab);
    assert_eq!(statuses(&window), ["NotAgreed", "", ""]);
    assert_eq!(comment(&window), "Above 0 °C. Too costly");

    window.click("DCU-17, Requirement");
    type_keys(&mut window, "1st of all");
    assert_eq!(statuses(&window), ["NotAgreed", "", ""]);
}
