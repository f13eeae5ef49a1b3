//! Replying, reviewing, comparing, merging and updating, through the window.

mod deciding;
mod rounds;
mod typing;

use egui::{Key, Modifiers};

use super::Window;
use crate::model::Id;
use crate::ui::document::tab::Tab;

const STATUS: &str = "Supplier Status (editable)";

fn highlighted(tab: &Tab, row: Id) -> usize {
    tab.features.iter().flat_map(|feature| feature.passages(tab, &crate::ui::kit::theme::LIGHT, row.typed())).count()
}

fn save_as(window: &mut Window, name: &str) {
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.choose_file(&window.path(name));

    window.expect("Saved ");
}

fn go_to(window: &mut Window, id: &str) {
    window.press(Modifiers::COMMAND, Key::G);
    window.type_text(id);
    window.key(Key::Enter);
}

fn comment(window: &mut Window, text: &str) {
    window.press(Modifiers::COMMAND, Key::R);
    if window.shows("Your name, to sign") {
        window.type_text("Safety review");
        window.key(Key::Enter);
    }
    window.type_text(text);
    window.key(Key::Enter);
}

fn rewrite(window: &mut Window, id: &str, text: &str) {
    window.command("Edit as owner");
    window.key(Key::Enter);
    go_to(window, id);
    window.click(&format!("{id}, Requirement"));
    window.key(Key::F2);
    window.type_text(text);
    window.key(Key::Enter);
}

fn save_as_owner(window: &mut Window, name: &str) {
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.key(Key::Enter);
    window.choose_file(&window.path(name));
    window.press(Modifiers::COMMAND, Key::W);
}

#[test]
fn one_key_sets_a_status_and_moves_on_by_way_of_a_comment_that_is_due() {
    let mut window = Window::sample();
    let answered = |window: &Window| crate::ui::features::reply::tally(window.tab()).answered();
    let before = answered(&window);
    window.click("DCU-16, Requirement");
    window.type_text("3");
    window.type_text("25 ms only");
    window.key(Key::Tab);
    assert_eq!(window.cursor(), "DCU-17");
    window.wait(1);
    window.type_text("2");
    window.key(Key::Escape);
    window.expect(&format!("DCU-16, {STATUS}: NotAgreed"));
    window.expect("DCU-16, Supplier Comment (editable): 25 ms only");
    window.expect("Status needs a comment 1");
    window.expect("Changed by us 2");
    assert_eq!(answered(&window), before + 2);
    window.command("Save for sending");
    window.expect("2 not agreed");
    window.click("Show: Status needs a comment");
    assert_eq!(window.rows().last().unwrap(), "DCU-17");
    assert!(!window.rows().contains(&"DCU-16".into()));
}

#[test]
fn a_key_jumps_over_answered_rows_and_a_digit_in_a_comment_is_text() {
    let mut window = Window::sample();
    window.click("DCU-16, Requirement");
    window.click("1  Agreed");
    window.type_text("1");
    window.click("DCU-16, Supplier Comment");
    window.type_text("1");
    window.key(Key::Tab);
    window.expect("DCU-16, Supplier Comment (editable): 1");
    window.click("DCU-16, Requirement");
    window.key(Key::F4);
    assert_eq!(window.cursor(), "DCU-22");
}

#[test]
fn answer_columns_are_added_where_there_are_none_and_a_response_is_linked() {
    let mut window = Window::fixture();
    window.command("Answer columns");
    window.click("Add the columns");
    window.click("SYS-2, Requirement");
    window.command("Answer in a specification of my own");
    window.type_text("We use a Hall sensor.");
    window.key(Key::Enter);
    window.expect("We use a Hall sensor.");
    window.expect("satisfies →");
    window.press(Modifiers::ALT, Key::ArrowLeft);
    window.click(&format!("SYS-2, {STATUS}"));
    window.type_text("1");
    window.expect(&format!("SYS-2, {STATUS}: Agreed"));
}

#[test]
fn comments_quote_are_answered_resolved_and_filtered() {
    let mut window = Window::sample();
    window.click("Review mode");
    go_to(&mut window, "DCU-16");
    comment(&mut window, "From when?");
    window.key(Key::ArrowDown);
    let quote_two_words = |window: &mut Window| {
        for _ in 0..2 {
            window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::ArrowRight);
        }
        window.press(Modifiers::COMMAND, Key::R);
    };
    quote_two_words(&mut window);
    window.type_text("Not testable.");
    window.key(Key::Escape);
    quote_two_words(&mut window);
    window.click("Question");
    window.click("Add comment");
    window.click("Reply");
    window.type_text("It is now.");
    window.key(Key::Enter);
    window.click("Resolve");
    let threads = &window.tab().derived.comments.threads;
    assert_eq!(
        (&*threads[1].comment.text, &*threads[1].replies[0].text, threads[1].resolved),
        ("Not testable.", "It is now.", true)
    );
    assert!(threads[1].comment.quote.starts_with("The unit") && threads[0].comment.author == "Safety review");
    let row = threads[1].subject.unwrap();
    window.key(Key::ArrowDown);
    assert_eq!(highlighted(window.tab(), row.into()), 0);
    window.click("All comments (2)");
    window.click("Reopen");
    assert_eq!(highlighted(window.tab(), row.into()), 1);
    window.click("Resolve");
    window.click("State");
    window.click("Open");
    window.expect("1 of 2");
    window.expect("Open comments 1");
    window
        .expect("The sender lets you edit Supplier Status and Supplier Comment where the cells are tinted. Everything");
}

#[test]
fn a_comparison_marks_words_and_can_leave_out_what_stayed() {
    let mut window = Window::sample();
    save_as(&mut window, "old.reqifz");
    rewrite(&mut window, "DCU-16", " Always.");
    window.command("Compare with another version");
    window.choose_file(&window.path("old.reqifz"));
    window.expect("1 of 1 changed row");
    window.expect("(added:  Always.)");
    window.expect("DCU-17");
    window.click("Changes only");
    assert!(!window.shows("DCU-17") && window.shows("Sleep and wake-up"));
    window.click("Swap old and new");
    window.expect("(removed:  Always.)");
    window.key(Key::Delete);
    window.click("DCU-16");
    window.expect("Always.");
    assert_eq!(window.cursor(), "DCU-16");

    std::fs::write(window.path("other.reqif"), crate::testing::EVERY_CONCEPT).unwrap();
    window.command("Compare with another version");
    window.choose_file(&window.path("other.reqif"));
    window.expect("have nothing in common");
}

#[test]
fn prepare_answer_merge_revise_and_update() {
    let mut window = Window::sample();
    window.command("Prepare for a partner");
    window.click("Send Verification");
    window.click("The 15 answers in the shared columns");
    window.click("Save the new file…");
    window.choose_file(&window.path("sent.reqifz"));
    window.press(Modifiers::COMMAND, Key::W);
    for (name, key) in [("A", "1"), ("B", "4")] {
        window.open(&window.path("sent.reqifz"));
        assert!(!window.shows("Verification"));
        window.click("DCU-16, Requirement");
        window.type_text(key);
        window.key(Key::Escape);
        window.click("DCU-17, Requirement");
        window.type_text("1");
        comment(&mut window, &format!("From {name}"));
        if name == "A" {
            save_as(&mut window, "A.reqifz");
            window.press(Modifiers::COMMAND, Key::W);
        }
    }
    rewrite(&mut window, "DCU-17", " If we can.");
    save_as_owner(&mut window, "B.reqifz");

    window.open(&window.path("sent.reqifz"));
    window.command("Merge replies");
    window.choose_file(&window.path("A.reqifz"));
    window.click("Add a reply…");
    window.choose_file(&window.path("B.reqifz"));
    window.press(Modifiers::COMMAND, Key::Enter);
    window.click("A column for each partner");
    window.expect("leave 1 conflict");
    window.click("DCU-16 · Supplier Status: B");
    window.click("Not allowed (1)");
    window.expect("(added:  If we can.)");
    window.click("Take 4 changes");
    window.expect(&format!("DCU-16, {STATUS}: ToBeClarified"));
    window.expect(&format!("DCU-17, {STATUS}: Agreed"));
    assert!(!window.shows("If we can") && window.tab().derived.comments.threads.len() == 2);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(!window.tab().is_modified());

    rewrite(&mut window, "DCU-16", " Even when cold.");
    save_as_owner(&mut window, "second.reqifz");
    window.open(&window.path("A.reqifz"));
    window.command("Take a new revision");

    window.choose_file(&window.path("second.reqifz"));
    window.click("Show what is carried over");
    window.expect("The sender has changed 1 row that you had answered.");
    window.click("Take 3 changes");
    window.expect(&format!("DCU-16, {STATUS}: Agreed"));
    window.expect("(added:  Even when cold.)");
    window.click("My answer still holds");
    assert!(window.tab().derived.flags.is_empty());
    assert!(window.tab().sharing.companion.has_received(window.tab().model()), "it is the next revision's base");
}

#[test]
fn a_comment_leaves_an_unmarked_document_one_click_from_editing() {
    let mut window = Window::with(
        crate::testing::EVERY_CONCEPT
            .replace("IS-EDITABLE=", "X=")
            .replace("EDITABLE-ATTS", "X")
            .replace("READONLY", "X"),
    );
    comment(&mut window, "Why?");
    window.command("Answer in a specification of my own");
    window.type_text("Because.");
    window.key(Key::Enter);
    save_as(&mut window, "reviewed.reqif");
    window.press(Modifiers::COMMAND, Key::W);
    window.open(&window.path("reviewed.reqif"));
    window.click("Enable editing");
    assert!(window.tab().editor.owner);
}

#[test]
fn just_any_status_is_not_taken_for_an_answer_unasked() {
    let mut window = Window::fixture();
    assert!(!window.shows("answered"));
    window.click("Reply mode");
    window.expect("Click your first answer");
    window.click("What the statuses mean");
    window.click("Use columns that the document has");
    window.click("Status column");
    window.click("State");
    window.click("Use these columns");
    window.expect("Click, or press its number");
    window.expect("1  Open");
}

/// The example, with the replies A and B beside it, which disagree on one status.
fn with_two_replies() -> Window {
    let mut window = Window::sample();
    for (name, key) in [("A.reqifz", "1"), ("B.reqifz", "3")] {
        window.click("DCU-16, Requirement");
        window.type_text(key);
        save_as(&mut window, name);
        window.expect(name);
        window.press(Modifiers::COMMAND, Key::W);
        window.click("Open the example");
    }
    window.command("Merge replies");
    window.choose_file(&window.path("A.reqifz"));
    window.click("Add a reply…");
    window.choose_file(&window.path("B.reqifz"));
    window.click("Show the changes");
    window
}

#[test]
fn answers_in_columns_of_their_own_can_be_rejected_and_show_beside_the_shared_one() {
    let mut window = with_two_replies();
    assert!(!window.shows("Conflicts"), "each of several partners gets a column unasked");
    window.click("Reject all");
    window.expect("Take 0 changes");
    window.click("DCU-16 · Supplier Status: A, in a column of their own");
    window.click("DCU-16 · Supplier Status: B, in a column of their own");
    window.click("Take 2 changes");
    let titles: Vec<_> = window.tab().view.arrangement.columns.iter().map(|(column, _)| column.title()).collect();
    assert_eq!(titles[2..5], ["Supplier Status", "Supplier Status (A)", "Supplier Status (B)"]);
    assert!(!window.shows("Merge replies into"));
}

#[test]
fn shared_answers_of_several_partners_are_not_offered_to_one_without_a_warning() {
    let mut window = with_two_replies();
    for label in ["A column for each partner", "DCU-16 · Supplier Status: B", "Take 1 change"] {
        window.click(label);
    }
    window.command("Prepare for a partner");
    window.expect("Replies of A and B were merged");
}

#[test]
fn a_further_round_names_the_answers_whose_wording_has_changed() {
    let mut window = with_two_replies();
    window.click("Take 2 changes");
    window.click("Read mode");
    rewrite(&mut window, "DCU-16", " Even when cold.");
    window.command("Prepare for a partner");
    window.fill("Partner", "A");
    window.click("Flag the answered rows that have changed since they were answered");
    window.click("Save the new file…");
    window.choose_file(&window.path("second.reqifz"));
    window.expect("The wording of DCU-16 has changed since the last round");
}

#[test]
fn a_further_round_flags_what_changed_and_returns_the_partners_comments() {
    let mut customer = Window::sample();
    let first = rounds::prepare(&mut customer, "Safety", "first.reqifz");
    let mut supplier = Window::empty();
    supplier.open(&first);
    supplier.click("DCU-16, Requirement");
    supplier.type_text("1");
    supplier.click("DCU-17, Requirement");
    comment(&mut supplier, "Which relay?");
    let reply = rounds::send(&mut supplier, "reply.reqifz");
    customer.command("Merge replies");
    customer.choose_file(&reply);
    customer.click("Show the changes");
    customer.press(Modifiers::COMMAND, Key::Enter);
    customer.click("Read mode");
    rewrite(&mut customer, "DCU-16", " Even when cold.");
    customer.click("Done");
    customer.expect("Changed since Safety answered");

    // Preparing the round again must not take the first attempt for the file that was answered.
    rounds::prepare(&mut customer, "Safety", "attempt.reqifz");
    let second = rounds::prepare(&mut customer, "Safety", "second.reqifz");
    customer.expect("Flagged as changed since the partner’s answer: DCU-16.");
    supplier.open(&second);
    supplier.expect("Changed since your answer 1");
    assert_eq!(supplier.tab().derived.comments.threads[0].comment.text, "Which relay?");
    go_to(&mut supplier, "DCU-16");
    supplier.key(Key::F9);
    assert!(!supplier.shows("My answer still holds"));
    supplier.click("Show this in the row’s details: DCU-16");
    supplier.expect("(added:  Even when cold.)");
    supplier.click("My answer still holds");
    assert!(!supplier.shows("Changed since your answer"));
    let reply = rounds::send(&mut supplier, "reply 2.reqifz");
    customer.command("Merge replies");
    customer.choose_file(&reply);
    customer.click("Show the changes");
    customer.expect("Safety has cleared the flag on DCU-16");
    customer.click("Clear the flags");
    assert!(customer.tab().derived.flags.is_empty());

    let for_another = rounds::prepare(&mut customer, "Zenit", "other.reqifz");
    assert!(!rounds::unpacked(&for_another).contains("Which relay?"));
}

#[test]
fn cancelling_a_plan_leads_back_to_the_files_and_dialogs_keep_their_order() {
    let mut window = with_two_replies();
    window.click("A column for each partner");
    window.expect("cannot tell whose answer is whose");
    for partner in ["A", "B"] {
        window.click("Accept all from");
        window.click(partner);
        window.expect("Take 1 change");
        window.click("Reject all");
        window.expect("leave 1 conflict");
    }
    window.click("Cancel");
    window.expect("B.reqifz");
    window.click("Cancel");
    window.command("Merge replies");
    window.choose_file(&window.path("A.reqifz"));
    window.click("Show the changes");
    window.expect("Take 1 change");
}

#[test]
fn a_file_for_comments_alone_is_remembered_as_the_one_that_was_sent() {
    let mut window = Window::sample();
    window.command("Prepare for a partner");
    window.expect("and change Supplier Comment and Supplier Status.");
    window.click("Only read and comment");
    window.click("Save the new file…");
    window.choose_file(&window.path("sent.reqifz"));
    window.command("Merge replies");
    window.key(Key::Escape);
    window.expect("among the files that you prepared");
    window.key(Key::Escape);
    let total = |window: &Window| crate::ui::features::reply::tally(window.tab()).total();
    let open_to_answers = total(&window);
    window.open(&window.path("sent.reqifz"));
    window.expect("allows no changes. You can still reply and comment.");
    assert!(total(&window) >= open_to_answers, "blank statuses count, though they are locked");
}

#[test]
fn my_comments_are_counted_edited_and_deleted_one_by_one() {
    let mut window = Window::sample();
    go_to(&mut window, "DCU-16");
    comment(&mut window, "First");
    comment(&mut window, "Second");
    window.expect("Open comments 2");
    window.click("Show the comments: DCU-16");
    window.click("Edit this comment");
    window.fill("Your comment", "Better");
    window.key(Key::Enter);
    window.click("Reply");
    window.type_text("Oops");
    window.key(Key::Enter);
    window.click("Delete this reply");
    let all = window.tab().derived.comments.threads.iter().flat_map(|thread| thread.comments());
    assert_eq!(all.map(|comment| &comment.text).collect::<Vec<_>>(), ["First", "Better"]);
}

#[test]
fn an_import_takes_answered_rows_out_of_the_unanswered() {
    let mut window = Window::sample();
    window.click("Unanswered");
    assert!(window.rows().contains(&"DCU-16".into()));
    assert!(window.tab().view.matches(window.tab().view.cursor.key.unwrap()));
    std::fs::write(window.path("reply.csv"), "ID,Supplier Status\nDCU-16,Agreed\n").unwrap();
    window.command("Import a filled-in sheet…");
    window.choose_file(&window.path("reply.csv"));
    window.click("Take 1 change");
    assert!(!window.rows().contains(&"DCU-16".into()) && window.rows().contains(&"DCU-17".into()));
}

#[test]
fn a_further_round_has_the_comment_column_that_the_first_reply_left_empty() {
    let (start, end) = crate::testing::EVERY_CONCEPT.split_once("IDENTIFIER=\"o4\"").unwrap();
    let of_two_types = format!("{start}IDENTIFIER=\"o4\"{}", end.replacen("-TYPE-REF>item<", "-TYPE-REF>remark<", 1));
    let mut customer = Window::with(of_two_types);
    let first = rounds::prepare(&mut customer, "Acme", "first.reqifz");
    let mut supplier = Window::empty();
    supplier.open(&first);
    supplier.click("Reply mode");
    supplier.type_text("1");
    supplier.expect("1 of ");
    let reply = rounds::send(&mut supplier, "reply.reqifz");
    customer.command("Merge replies");
    customer.choose_file(&reply);
    customer.click("Show the changes");
    customer.press(Modifiers::COMMAND, Key::Enter);
    let second = rounds::prepare(&mut customer, "Acme", "second.reqifz");
    // For both types of row, as in the first round.
    let count = |file| rounds::unpacked(file).matches("LONG-NAME=\"ReqIF-WF.Supplier").count();
    assert_eq!([count(&first), count(&second)], [4, 4]);
}
