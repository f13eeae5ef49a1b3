//! Replying to files that were not made for it, earlier answers, internal columns, and sending.

use egui::{Key, Modifiers};

use crate::testing::{self, specification};
use crate::ui::tests::Window;

const CHOICES: &str = "Agreed|NotAgreed|Gelb";
const ROWS: [[&str; 3]; 4] = [
    ["The door shall open within 10 s.", "", ""],
    ["The door shall be painted in red all over.", "", ""],
    ["The lamp shall be bright.", "", ""],
    ["The horn shall be loud.", "", ""],
];

fn document() -> String {
    specification("spec", CHOICES, &ROWS)
}

fn without(document: &str, tag: &str, identifier: &str) -> String {
    let start = format!("<{tag} IDENTIFIER=\"{identifier}\"");
    document.lines().filter(|line| !line.starts_with(&start)).collect::<Vec<_>>().join("\n")
}

fn answers(window: &Window) -> Vec<String> {
    let columns = &super::task::possible(window.tab()).unwrap().columns;
    window.tab().model().objects().map(|object| columns.texts(object).join("/")).collect()
}

fn save(window: &mut Window) {
    window.press(Modifiers::COMMAND, Key::S);
    window.expect("Saved ");
}

fn reopen(window: &mut Window) {
    window.press(Modifiers::COMMAND, Key::W);
    window.open(&window.path("test.reqif"));
}

#[test]
fn the_first_key_adds_the_columns_and_one_undo_takes_both_back() {
    let mut window = Window::with(without_answer_columns());
    window.click("Reply mode");
    window.expect("0 of 4 answered");
    window.type_text("1");
    window.expect("R0, Supplier Status (editable): Agreed");
    window.expect("1 of 4 answered");
    assert_eq!(window.value("spec-0", "text"), ROWS[0][0], "a digit is not typed into the sender's text");
    assert_eq!(window.cursor(), "R1");
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(!window.tab().is_modified() && !window.shows("Supplier Status"));
}

#[test]
fn the_first_answer_offers_who_gave_it_as_a_column_without_listing_the_rows_anew() {
    let mut window = Window::with(document());
    let sheet = std::sync::Arc::clone(&window.tab().view.sheet);
    let offered = |window: &Window| {
        let titles = window.tab().view.choices.iter().map(|choice| choice.column.title());
        titles.filter(|title| title.starts_with("Answered")).collect::<Vec<_>>()
    };
    window.type_text("1");
    assert_eq!(offered(&window), ["Answered by (internal)", "Answered on (internal)"]);
    window.click("Columns");
    window.click("Answered by (internal)");
    window.key(Key::Escape);
    window.expect("R0, Answered by (internal)");
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(offered(&window).is_empty() && !window.shows("Answered by"));
    window.press(Modifiers::COMMAND, Key::Y);
    assert_eq!(offered(&window).len(), 2);
    assert!(std::sync::Arc::ptr_eq(&sheet, &window.tab().view.sheet));
}

#[test]
fn a_comment_alone_is_an_answer() {
    let mut window = Window::with(without(&document(), "ATTRIBUTE-DEFINITION-ENUMERATION", "status"));
    window.click("Reply mode");
    window.type_text("1");
    window.type_text("2 weeks");
    window.key(Key::Tab);
    window.expect("1 of 4 answered");
    assert_eq!((window.value("spec-0", "comment"), window.cursor()), ("12 weeks".into(), "R1".into()));
    window.click("Add a status column");
    window.type_text("1");
    assert_eq!(answers(&window)[..2], ["/12 weeks", "Agreed/"]);
}

#[test]
fn a_key_sets_all_selected_rows_and_works_in_the_open_list() {
    let mut window = Window::with(document());
    window.click("R0, Requirement");
    window.click_with(Modifiers::SHIFT, "R2, Requirement");
    window.type_text("3");
    window.expect("Set Gelb in 3 rows.");
    window.wait(2);
    window.click("R3, Supplier Status");
    window.key(Key::Enter);
    window.expect("No value");
    window.type_text("1");
    assert_eq!(answers(&window), ["Gelb/", "Gelb/", "Gelb/", "Agreed/"]);
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(!window.tab().is_modified());
}

#[test]
fn a_file_reopens_where_the_user_stopped_and_knows_what_they_changed() {
    let mut window = Window::with(document());
    window.type_text("1");
    window.sign_as("Ada");
    window.type_text("1");
    save(&mut window);
    reopen(&mut window);
    assert_eq!(window.cursor(), "R2");
    window.expect("Changed by us 2");
    window.click("R1, Requirement");
    window.expect("Answered by Ada, 2");
    window.click("R0, Requirement");
    window.expect("Answered 2");
}

#[test]
fn the_meaning_of_a_status_is_corrected_for_colleagues_too() {
    let mut window = Window::with(specification("spec", CHOICES, &[["It shall fly.", "Gelb", ""], ROWS[0]]));
    assert!(!window.shows("needs a comment"));
    window.click("What the statuses mean");
    window.click("Meaning of Gelb");
    window.click("Agreed with reservations");
    window.click("Use these columns");
    window.expect("Status needs a comment 1");
    let mut colleague = Window::empty();
    colleague.open(&window.path("test.reqif"));
    colleague.expect("Status needs a comment 1");
    colleague.expect("read as its companion file says");
}

#[test]
fn earlier_answers_stand_beside_a_row_and_one_key_takes_one() {
    let mut window = Window::with(document());
    let earlier = [
        ["The door shall open within 12 s.", "NotAgreed", "We need 15 s."],
        [ROWS[1][0], "Agreed", ""],
        [ROWS[2][0], "Agreed", ""],
        [ROWS[2][0], "NotAgreed", ""],
    ];
    std::fs::write(window.path("old.reqif"), specification("old", CHOICES, &earlier)).unwrap();
    window.click("Earlier answers…");
    window.click("Add an answered file…");
    window.choose_file(&window.path("old.reqif"));
    window.expect("old.reqif: 4 answers");
    window.click("Take all identical (1 row)");
    window.expect("Took 1 answer. Skipped 1 row whose earlier answers disagree.");
    window.expect("Earlier answers disagree");
    window.expect("Similar text: R0 in old.reqif");
    window.expect("(removed: 12)(added: 10)");
    window.type_text("0");
    assert_eq!(answers(&window), ["NotAgreed/We need 15 s.", "Agreed/", "/", "/"]);
    window.key(Key::ArrowUp);
    window.expect("The row has this answer.");
    assert!(!window.shows("Take (press 0)"));
}

#[test]
fn a_comment_that_is_cancelled_leaves_the_cursor_in_its_row() {
    let mut window = Window::with(document());
    window.type_text("2");
    window.key(Key::Escape);
    assert_eq!((window.cursor(), &*answers(&window)[0]), ("R0".into(), "NotAgreed/"));
}

#[test]
fn a_text_that_was_edited_is_no_longer_called_identical() {
    let mut window = Window::with(document());
    std::fs::write(window.path("old.reqif"), specification("old", CHOICES, &[[ROWS[0][0], "Agreed", ""]])).unwrap();
    window.command("Reuse earlier answers");
    window.click("Add an answered file…");
    window.choose_file(&window.path("old.reqif"));
    window.click("Close");
    window.expect("Identical text");
    window.click("R0, Requirement");
    window.key(Key::F2);
    window.type_text(" Twice.");
    window.press(Modifiers::COMMAND, Key::Enter);
    assert!(!window.shows("Identical text") && window.shows("Similar text"));
}

fn add_note(window: &mut Window, row: &str, note: &str) {
    if !window.shows("Notes (internal)") {
        window.command("Internal columns");
        window.click("Add Notes");
        window.click("Close");
    }
    window.click(&format!("{row}, Notes (internal)"));
    window.key(Key::F2);
    window.type_text(note);
    window.press(Modifiers::COMMAND, Key::Enter);
}

#[test]
fn internal_columns_last_and_are_exported_only_with_their_tick() {
    let mut window = Window::with(document());
    add_note(&mut window, "R1", "Secret");
    save(&mut window);
    assert_eq!(std::fs::read_to_string(window.path("test.reqif")).unwrap(), document());
    reopen(&mut window);
    window.expect("R1, Notes (internal) (editable): Secret");
    let mut colleague = Window::empty();
    colleague.open(&window.path("test.reqif"));
    colleague.expect("R1, Notes (internal) (editable): Secret");
    for (name, is_ticked) in [("without.csv", false), ("with.csv", true)] {
        window.command("Export…");
        window.click("CSV");
        if is_ticked {
            window.click("Internal columns too");
        }
        window.press(Modifiers::COMMAND, Key::Enter);
        window.choose_file(&window.path(name));
        assert_eq!(std::fs::read_to_string(window.path(name)).unwrap().contains("Secret"), is_ticked);
    }
}

#[test]
fn a_note_and_an_answer_are_recovered_after_a_crash() {
    let mut window = Window::with(document());
    add_note(&mut window, "R0", "Saved");
    window.click("R0, Requirement");
    window.type_text("1");
    save(&mut window);
    add_note(&mut window, "R0", ", and not");
    window.wait(2);
    let mut window = window.restarted();
    window.click("Recover");
    window.expect("Saved, and not");
    assert_eq!(answers(&window)[0], "Agreed/");
}

#[test]
fn two_windows_are_asked_only_about_the_row_that_both_answered() {
    let mut first = Window::with(document());
    let mut second = Window::empty();
    second.open(&first.path("test.reqif"));
    first.sign_as("Ada");
    first.type_text("1");
    first.type_text("1");
    save(&mut first);
    second.click("R1, Requirement");
    second.type_text("3");
    second.type_text("3");
    second.press(Modifiers::COMMAND, Key::S);
    second.expect("You and a colleague have both changed 1 row");
    second.click("Theirs (Ada): R1");
    second.click("Save");
    second.expect("with a colleague’s changes to 2 rows");
    assert_eq!(answers(&second), ["Agreed/", "Agreed/", "Gelb/", "/"]);
    // What goes out has the colleague's answers too.
    first.command("Save for sending");
    first.expect("3 of 4 rows answered");
}

#[test]
fn save_for_sending_lists_edits_to_the_text_and_repairs_the_copy() {
    let mut window = Window::with(format!("<!-- from a server -->\n{}", document()));
    window.type_text("1");
    add_note(&mut window, "R1", "Secret");
    reword(&mut window, "R2");
    save(&mut window);
    reopen(&mut window);
    window.command("Save for sending");
    window.expect("1 of 4 rows answered");
    window.expect("(added:  Or not.)");
    window.expect("Moved the XML declaration");
    window.click("Save the file to send…");
    window.choose_file(&window.path("out.reqif"));
    let sent = std::fs::read_to_string(window.path("out.reqif")).unwrap();
    assert!(sent.starts_with("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- from a server -->\n<REQ-IF"));
    assert!(!sent.contains("Secret") && !sent.contains("Answered by") && !window.path("out.reqif.reqdesk").exists());
    assert_eq!(window.tab().name, "test.reqif");
}

#[test]
#[ignore = "needs ../shared"]
fn rows_in_no_specification_can_be_prepared_and_answered() {
    let corpus = testing::corpus();
    let (path, _) =
        corpus.iter().find(|(path, _)| path.ends_with("doors-via-magicdraw_mbe-demonstrator.reqif")).unwrap();
    let mut window = Window::with(std::fs::read(path).unwrap());
    window.command("Prepare for a partner");
    window.click("Save the new file…");
    window.choose_file(&window.path("sent.reqifz"));
    window.open(&window.path("sent.reqifz"));
    window.click("Reply mode");
    window.type_text("1");
    window.expect("1 of ");
    assert_eq!(super::tally(window.tab()).answered(), 1);
}

#[test]
fn refusing_several_rows_asks_for_one_reason_and_keeps_those_that_are_there() {
    let rows = [ROWS[0], ["It shall fly.", "", "It has no wings."], ROWS[1]];
    let mut window = Window::with(specification("spec", CHOICES, &rows));
    window.click("R0, Requirement");
    window.click_with(Modifiers::SHIFT, "R2, Requirement");
    window.type_text("2");
    window.expect("One for 2 rows");
    window.type_text("12 weeks");
    window.key(Key::Enter);
    assert_eq!(answers(&window), ["NotAgreed/12 weeks", "NotAgreed/It has no wings.", "NotAgreed/12 weeks"]);
}

fn without_answer_columns() -> String {
    let with_comment = without(&document(), "ATTRIBUTE-DEFINITION-ENUMERATION", "status");
    without(&with_comment, "ATTRIBUTE-DEFINITION-XHTML", "comment")
}

fn export_csv(window: &mut Window, choices: &[&str]) -> String {
    window.press(Modifiers::COMMAND, Key::E);
    for label in ["CSV"].iter().chain(choices).chain(&["Export"]) {
        window.click(label);
    }
    window.choose_file(&window.path("sheet.csv"));
    std::fs::read_to_string(window.path("sheet.csv")).unwrap()
}

#[test]
fn a_sheet_can_be_given_answer_columns_before_the_first_answer() {
    let mut window = Window::with(without_answer_columns());
    let sheet = export_csv(&mut window, &["Add status and comment"]);
    assert!(sheet.contains("Supplier Status,Supplier Comment"), "{sheet}");
}

#[test]
fn an_import_takes_no_comment_whose_status_is_a_conflict() {
    let mut window = Window::with(document());
    let sheet = export_csv(&mut window, &[]);
    window.click("Reply mode");
    window.type_text("1");
    let filled = sheet.replace("within 10 s.,,", "within 10 s.,NotAgreed,Too fast");
    std::fs::write(window.path("filled.csv"), filled).unwrap();
    window.command("Import a filled-in sheet…");
    window.choose_file(&window.path("filled.csv"));
    window.expect("2 conflicts.");
    window.expect("Take 0 changes");
}

#[test]
fn a_key_that_replaces_a_status_says_so() {
    let mut window = Window::with(specification("spec", CHOICES, &[["It shall open.", "NotAgreed", "No."]]));
    window.click("Reply mode");
    window.type_text("1");
    window.expect("R0 was NotAgreed, and is now Agreed.");
}

#[test]
fn a_file_with_nothing_to_answer_is_not_called_answered() {
    let mut window = Window::with(specification("spec", CHOICES, &[["", "", ""]]));
    window.click("Reply mode");
    window.key(Key::F4);
    window.expect("No row is read as a requirement");
}

#[test]
fn save_for_sending_takes_an_edit_to_the_text_back_and_keeps_the_answer() {
    let mut window = Window::with(document());
    let original = window.value("spec-2", "text");
    window.type_text("1");
    reword(&mut window, "R1");
    reword(&mut window, "R2");
    save(&mut window);
    reopen(&mut window);
    window.command("Save for sending");
    window.expect("Take back all 2");
    window.click("Take back R2: Requirement");
    assert_eq!(window.value("spec-2", "text"), original);
    assert!(window.value("spec-1", "text").ends_with("Or not."));
    window.click("Take back R1: Requirement");
    window.expect("The sender’s text is unchanged");
    window.expect("1 of 4 rows answered");
    window.key(Key::Escape);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.value("spec-1", "text").ends_with("Or not."));
}

#[test]
fn tab_finishes_a_comment_in_a_list_too() {
    let mut window = Window::with(document());
    window.type_text("2");
    window.type_text("First");
    window.click("Bulleted list");
    window.expect("Tab: done.");
    window.key(Key::Tab);
    assert!(window.tab().editing.is_none());
    assert_eq!(window.value("spec-0", "comment"), "• First");
}

#[test]
fn edits_are_known_after_reopening_a_file_that_another_tool_had_changed() {
    let later = "IDENTIFIER=\"spec-0\" LAST-CHANGE=\"2099-01-01T00:00:00.231+02:00\"";
    let mut window =
        Window::with(document().replace("IDENTIFIER=\"spec-0\" LAST-CHANGE=\"2024-01-01T00:00:00Z\"", later));
    reword(&mut window, "R2");
    save(&mut window);
    reopen(&mut window);
    assert!(!window.tab().sharing.companion.has_received(window.tab().model()));
    window.command("Save for sending");
    window.expect("since you first opened it");
    window.click("Take back R2: Requirement");
    assert_eq!(window.value("spec-2", "text"), ROWS[2][0]);
}

#[test]
fn deleting_an_answered_row_says_so() {
    let mut window = Window::with(document());
    window.type_text("1");
    window.command("Edit as owner");
    window.key(Key::Enter);
    window.click("R0, ID");
    window.command("Delete rows");
    window.expect("This also deletes 1 answer.");
}

fn reword(window: &mut Window, row: &str) {
    window.click(&format!("{row}, Requirement"));
    window.key(Key::F2);
    window.type_text(" Or not.");
    window.press(Modifiers::COMMAND, Key::Enter);
}
