//! The reading, and what the window shows of it.

use egui::{Event, Key, Modifiers, vec2};

use crate::testing::EVERY_CONCEPT;
use crate::ui::tests::Window;

fn case(name: &str) -> Window {
    Window::with(std::fs::read(format!("{}/fixtures/meaning/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap())
}

fn copied(window: &mut Window) -> String {
    window.send(Event::Copy);
    window.harness.state().workspace.shell.clipboard.last.clone().unwrap().0
}

#[test]
fn a_correction_shows_at_once_reaches_exports_and_is_remembered() {
    let mut window = case("roles-german.reqif");
    window.click("Guessed: ID from");
    window.click("Text is");
    window.click("Begründung");
    window.expect("P-2 · Requirement");
    window.click("Use this reading");
    window.expect("P-2, Requirement (editable): Sonst wird die Dichtung heiß");
    window.expect("Corrected: ");
    assert!(!window.tab().is_modified());

    window.press(Modifiers::COMMAND, Key::E);
    window.click("CSV");
    window.click("Export");
    window.choose_file(&window.path("a.csv"));
    assert!(std::fs::read_to_string(window.path("a.csv")).unwrap().contains("P-2,Sonst wird"));

    window.wait(2);
    let mut window = window.restarted();
    std::fs::copy(window.path("test.reqif"), window.path("next.reqif")).unwrap();
    window.open(&window.path("next.reqif"));
    window.expect("P-2, Requirement (editable): Sonst wird");
    window.expect("This file is read as you corrected another");
    window.command("How this file is read…");
    window.click("Back to the guess");
    window.click("Use this reading");
    window.expect("P-2, Requirement (editable): Die Pumpe muss anhalten.");
}

#[test]
fn the_kind_of_a_type_can_be_corrected() {
    let mut window = case("tabs.reqif");
    window.command("How this file is read…");
    window.click("Rows of ");
    window.click("Information");
    window.expect("P-1 · Information");
}

#[test]
fn no_stray_key_edits_what_the_sender_wrote() {
    let mut window = case("powers-and-strikes.reqif");
    for cell in ["P-1, Requirement", "P-2, Requirement"] {
        window.click(cell);
        window.type_text("1");
        window.expect("To edit it, press F2");
        for event in [Event::Cut, Event::Paste("x".into())] {
            window.send(event);
            window.expect("Change what the sender wrote?");
            window.key(Key::Enter);
        }
        window.key(Key::Delete);
        window.key(Key::Enter);
    }
    window.press(Modifiers::COMMAND, Key::D);
    window.key(Key::Enter);
    assert!(!window.tab().is_modified());
    window.key(Key::Delete);
    window.click("Change it");
    assert!(window.tab().is_modified());
}

#[test]
fn delete_asks_before_it_erases_any_value_of_the_senders() {
    let mut window = Window::fixture();
    window.click("SYS-2, Note");
    window.key(Key::Delete);
    window.expect("Clear would change “Note” of SYS-2.");
    window.key(Key::Enter);
    assert!(!window.tab().is_modified());
}

#[test]
fn an_erased_text_looks_erased() {
    let mut window = case("roles-summary.reqif");
    window.click("102, Requirement");
    window.key(Key::ArrowUp);
    window.key(Key::ArrowDown);
    window.key(Key::Delete);
    window.click("Change it");
    window.expect("Dry run [No text, only this title]");
}

#[test]
fn words_are_copied_from_a_locked_text_with_their_signs() {
    let mut window = case("powers-and-strikes.reqif");
    assert_eq!(copied(&mut window), "The pump shall last 10⁶ cycles.");
    let cell = window.node("P-2, Requirement").rect();
    window.drag(cell.left_center() + vec2(75.0, 0.0), cell.right_center() - vec2(20.0, 0.0));
    let words = copied(&mut window);
    assert!(words.ends_with(" shall be [struck: 12]24 V.") && !words.starts_with("The"), "{words}");
}

#[test]
fn marks_stand_where_the_user_looks() {
    let mut window = case("deleted.reqif");
    window.click("P-2, Requirement");
    window.expect("The pump shall be red. [Deleted in the sender’s tool]");
    assert_eq!(copied(&mut window), "(deleted) The pump shall be red.");
    case("hidden-word.reqif")
        .expect("[hidden: not] hold. [⚠ Not shown as written: the sender’s style hides a part of it]");
    case("missing-with-preview.reqifz").expect("plan.pdf is not included in the file, and only its preview is shown");
    case("misplaced-objects.reqif").expect("They were passed over");
    Window::with(EVERY_CONCEPT.replace("The brake ", "שלום "))
        .expect("right-to-left text may stand in the wrong order");
}

#[test]
fn letters_that_no_font_has_are_marked() {
    let mut window = Window::empty();
    window.harness.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
    std::fs::write(window.path("kana.reqif"), EVERY_CONCEPT.replace("The brake ", "ブレーキ ")).unwrap();
    window.open(&window.path("kana.reqif"));
    window.expect("no font on this computer has some of its letters");
    assert!(!Window::with(EVERY_CONCEPT.replace("The brake ", "Тормоз φ ß ")).shows("no font on this computer"));
}

#[test]
fn the_cells_of_a_table_show_their_answers_and_are_counted() {
    let window = case("table-cell-answers.reqif");
    window.expect("We reach only 35 dB.");
    // The answer to the table's only row covers the cell that has none.
    window.expect("2 of 2 answered");
}

#[test]
fn a_page_has_the_attributes_below_each_text() {
    let mut window = Window::fixture();
    window.click("Page view");
    window.expect("Note: first");
    assert!(!window.shows("SYS-2, Note") && window.node("SYS-2, Requirement").rect().width() <= 760.0);
    window.click("Page view");
    window.expect("SYS-2, Note");
}

#[test]
fn a_wide_table_opens_at_the_width_of_the_window() {
    let mut window = case("numbers-in-table.reqif");
    window.harness.set_size(vec2(1100.0, 700.0));
    window.settle();
    let cell = window.node("C, Requirement").rect();
    window.click("Show full-size: C");
    assert!(window.node("Full size").rect().width() > cell.width());
}

#[test]
fn the_text_is_the_widest_column_in_a_small_window() {
    let mut window = Window::fixture();
    window.harness.set_size(vec2(1280.0, 720.0));
    window.settle();
    assert!(window.node("SYS-2, Requirement").rect().width() > 540.0);
}
