//! What a plan and a comparison show, so that a person can decide.

use std::collections::BTreeSet;

use egui::{Key, Modifiers};

use super::{STATUS, with_two_replies};
use crate::testing::exchange_case as case;
use crate::ui::kit::theme::Theme;
use crate::ui::tests::Window;

fn planning(folder: &str) -> Window {
    let mut window = Window::with(std::fs::read(case(&format!("{folder}/sent.reqif"))).unwrap());
    window.command("Merge replies");
    window.choose_file(&case(&format!("{folder}/reply.reqif")));
    window.click("Show the changes");
    window
}

/// The colours in which this word is painted by itself.
fn colours(window: &Window, word: &str) -> BTreeSet<[u8; 4]> {
    let mut colours = BTreeSet::new();
    for clipped in &window.harness.output().shapes {
        if let egui::Shape::Text(text) = &clipped.shape
            && text.galley.text() == word
        {
            colours.extend(text.galley.job.sections.iter().map(|section| section.format.color.to_array()));
        }
    }
    colours
}

#[test]
fn a_status_has_its_own_colour() {
    let window = with_two_replies();
    let theme = Theme::of(&window.harness.ctx);
    assert_eq!(colours(&window, "NotAgreed"), [theme.bad.text.to_array()].into());
    assert_eq!(colours(&window, "Agreed"), [theme.good.text.to_array()].into());
}

#[test]
fn a_status_and_its_comment_are_one_card() {
    let mut window = planning("new-identifiers-unnamed-type");
    window.expect("3 rows matched by the ID that people see");
    window.expect("To be taken (2)");
    window.click("R-2 · Supplier Status and Supplier Comment: Leave as it is");
    window.click("Take 1 change");
    window.expect(&format!("R-1, {STATUS}: Agreed"));
    assert!(!window.shows("Too fast") && !window.shows(&format!("R-2, {STATUS}: NotAgreed")));
}

#[test]
fn all_is_rejected_or_accepted_and_attributes_are_chosen() {
    let mut window = planning("rewrapped");
    window.click("Reject all");
    window.expect("Take 0 changes");
    window.click("Accept all");
    window.expect("Take 2 changes");
    window.click("All attributes");
    window.click("Take Supplier Comment");
    window.click("Some attributes");
    window.click("Take 2 changes");
    window.expect(&format!("R-2, {STATUS}: NotAgreed"));
    assert!(!window.shows("Too fast"));
}

#[test]
fn a_cleared_number_is_taken_only_when_asked() {
    let mut window = planning("cleared-number");
    window.expect("Perhaps not meant (1)");
    window.expect("Take 0 changes");
    window.click("Accept all");
    window.click("Take 1 change");
    window.expect("Took 1 change.");
}

#[test]
fn an_answer_to_other_wording_is_marked_before_it_is_taken() {
    let mut window = Window::with(std::fs::read(case("old-wording/master.reqif")).unwrap());
    window.command("Merge replies");
    window.choose_file(&case("old-wording/reply.reqif"));
    window.click("Choose the file that was sent…");
    window.choose_file(&case("old-wording/sent.reqif"));
    window.click("Show the changes");
    window.expect("An answer was given to other wording than this document has, in R-2.");
    window.expect("it read “The lamp shall light in 50 ms.”");
    window.click("Take 1 change");
    window.expect("1 answer was given to other wording.");
    assert_eq!(window.tab().derived.flags.len(), 1);
}

#[test]
fn a_comparison_counts_rows_and_folds_types_and_rights() {
    let changed = crate::testing::EVERY_CONCEPT
        .replace(" hold.", " stop.")
        .replace("MAX=\"100\"", "MAX=\"99\"")
        .replace("IS-EDITABLE=\"false\"", "");
    let mut window = Window::fixture();
    std::fs::write(window.path("other.reqif"), changed).unwrap();
    window.command("Compare with another version");
    window.choose_file(&window.path("other.reqif"));
    window.expect("1 of 1 changed row");
    window.expect("Rights: 1 change");
    assert!(!window.shows("Maximum"));
    window.click("Types, attributes and choices: 1 change");
    window.expect("Maximum");
}

#[test]
fn descriptions_are_sent_only_with_their_tick() {
    let mut window = Window::with(std::fs::read(case("prepared/master.reqif")).unwrap());
    for (name, is_ticked) in [("without.reqifz", false), ("with.reqifz", true)] {
        window.command("Prepare for a partner");
        if is_ticked {
            window.click("Send the descriptions");
        }
        window.press(Modifiers::COMMAND, Key::Enter);
        window.choose_file(&window.path(name));
        let sent = crate::testing::open(&window.path(name)).document_bytes().remove(0);
        assert_eq!(String::from_utf8_lossy(&sent).contains("margin is 30 percent"), is_ticked);
    }
}
