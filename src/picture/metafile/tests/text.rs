//! Where text goes and what it says, in whichever fonts the machine has.

use super::*;

fn arial() -> Emf {
    Emf::default().font("Arial", -20, 0).record(18, &[1]).record(22, &[24])
}

/// The box of two letters of 15 units each, which the background shows.
fn cell(emf: Emf) -> Picture {
    emf.record(18, &[2]).record(25, &[RED]).text([50, 50], "  ", &[15, 15]).drawn()
}

#[test]
fn alignment_places_the_line_at_its_anchor() {
    assert_ink(&cell(arial()), [50, 32, 80, 54]);
    assert_ink(&cell(arial().record(22, &[6])), [35, 50, 65, 72]);
    assert_ink(&cell(arial().record(22, &[2 | 8])), [20, 28, 50, 50]);
}

#[test]
fn escapement_turns_the_line() {
    assert_ink(&cell(arial().font("Arial", -20, 900)), [32, 20, 54, 50]);
}

#[test]
fn a_positive_height_is_that_of_the_line() {
    assert_ink(&cell(arial().font("Arial", 30, 0).record(22, &[0])), [50, 50, 80, 80]);
}

#[test]
fn a_window_that_runs_upwards_leaves_letters_upright() {
    let turned = arial().record(17, &[8]).record(9, &[1, -1]).record(12, &[0, 100]);
    assert!(turned.text([10, 50], "Fg", &[]).drawn().image == arial().text([10, 50], "Fg", &[]).drawn().image);
}

#[test]
fn letters_keep_to_their_steps() {
    let [_, _, right, _] = ink(&arial().text([10, 50], "WWWW", &[12; 4]).drawn());
    assert!((56..=58).contains(&right), "{right}");
    let [left, ..] = ink(&arial().text([10, 50], " H", &[60, 15]).drawn());
    assert!((70..=72).contains(&left), "{left}");
}

#[test]
fn text_may_follow_the_current_position() {
    let followed = arial().record(22, &[25]).record(27, &[10, 50]).text([0, 0], " ", &[40]).text([0, 0], "H", &[15]);
    assert_ink(&followed.drawn(), ink(&arial().text([50, 50], "H", &[15]).drawn()));
}

fn in_bytes(name: &str, character_set: u8, text: &[u8]) -> Wmf {
    let rest = [&[0, 0, 0, character_set, 0, 0, 0, 0], name.as_bytes(), b"\0"].concat();
    let font = Wmf::with_window(100, 100).with_bytes(0x2fb, &[-20, 0, 0, 0, 400], &rest).select(0);
    font.with_bytes(0xa32, &[40, 10, text.len() as i16, 0], text)
}

#[test]
fn bytes_are_read_in_the_code_page_of_the_font() {
    let drawn = |character_set, text| in_bytes("Arial", character_set, text).drawn().image;
    // Ω in Greek and in Japanese, and Ù in Western.
    assert!(drawn(161, b"\xd9") == drawn(128, b"\x83\xb6"));
    assert!(drawn(161, b"\xd9") != drawn(0, b"\xd9"));
}

#[test]
fn the_symbol_font_shows_greek() {
    let drawn = |text| arial().font("Symbol", -20, 0).text([10, 50], text, &[]).drawn().image;
    assert!(drawn("mW£") == drawn("μΩ≤"));
    assert!(drawn("\u{f06d}\u{f057}\u{f0a3}") == drawn("μΩ≤"));
}

#[test]
fn a_sign_that_we_do_not_know_is_a_flaw() {
    let unknown = arial().font("Some Dings", -20, 0).text([10, 50], "P", &[]);
    assert_eq!(unknown.flaws(), ["1 part of the drawing is not shown"]);
}

#[test]
fn a_script_that_needs_shaping_is_a_flaw() {
    let flaws = arial().text([10, 50], "سلام", &[]).flaws();
    assert_eq!(flaws, ["text in a joined or right-to-left script may be shown wrongly"]);
}
