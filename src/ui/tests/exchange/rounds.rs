//! Three rounds between a customer and two suppliers, of which one is a team of two. Each has a window of their own.

use std::io::Read;
use std::path::{Path, PathBuf};

use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};

use crate::exchange::reply::Answering;
use crate::exchange::rounds;
use crate::testing;
use crate::ui::tests::Window;

/// Puts the cursor on the row with this place among those that need an answer.
fn go_to(window: &mut Window, rows: &[String], row: usize) {
    window.wait(2);
    super::go_to(window, &rows[row]);
    assert_eq!(window.cursor(), rows[row]);
}

/// A status by its key, and the comment that it opens.
fn answer(window: &mut Window, rows: &[String], row: usize, key: &str, comment: &str) {
    go_to(window, rows, row);
    // In a note, a digit would be text.
    window.key(Key::Home);
    window.type_text(key);
    if !comment.is_empty() {
        window.type_text(comment);
        window.key(Key::Tab);
    }
}

fn save(window: &mut Window) {
    window.press(Modifiers::COMMAND, Key::S);
    window.expect("Saved ");
}

pub(super) fn prepare(customer: &mut Window, partner: &str, name: &str) -> PathBuf {
    customer.command("Prepare for a partner");
    customer.fill("Partner", partner);
    customer.click("Save the new file…");
    customer.choose_file(&customer.path(name));
    customer.expect("Its reply can be merged here");
    assert!(!customer.shows("with remarks"));
    customer.path(name)
}

pub(super) fn send(supplier: &mut Window, name: &str) -> PathBuf {
    supplier.command("Save for sending");
    supplier.expect("The sender’s text is unchanged");
    supplier.click("Save the file to send…");
    supplier.choose_file(&supplier.path(name));
    supplier.expect("ready to send");
    supplier.path(name)
}

fn merge(customer: &mut Window, replies: [&Path; 2]) {
    customer.command("Merge replies");
    customer.choose_file(replies[0]);
    customer.click("Add a reply…");
    customer.choose_file(replies[1]);
    customer.click("Show the changes");
    for _ in replies {
        customer.expect("prepared for");
        assert!(!customer.shows("Conflicts (") && !customer.shows("Not allowed ("));
        customer.press(Modifiers::COMMAND, Key::Enter);
    }
    save(customer);
}

/// The new revision becomes the file that the supplier works in.
fn take_revision(supplier: &mut Window, revision: &Path, working: &Path) {
    supplier.command("Take a new revision");
    supplier.choose_file(revision);
    supplier.expect("reqdesk has it");
    supplier.click("Show what is carried over");
    assert!(!supplier.shows("Conflicts (") && !supplier.shows("Not allowed ("));
    supplier.press(Modifiers::COMMAND, Key::Enter);
    supplier.press(Modifiers::COMMAND, Key::S);
    supplier.choose_file(working);
}

/// Names and content of all entries.
pub(super) fn unpacked(path: &Path) -> String {
    let mut zip = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let mut all = Vec::new();
    for index in 0..zip.len() {
        let mut entry = zip.by_index(index).unwrap();
        all.extend(entry.name_raw());
        entry.read_to_end(&mut all).unwrap();
    }
    String::from_utf8_lossy(&all).into_owned()
}

/// Returns every file that was sent.
fn play(mut customer: Window) -> Vec<Vec<u8>> {
    let tab = customer.tab();
    let answering = Answering::of_supplier(tab.model(), tab.derived.reading.clone(), false);
    let open = answering.all(tab.model()).into_iter().filter(|it| it.tone == crate::view::Tone::Pending);
    let open = open.filter(|it| tab.view.sheet.row_of(it.place.key()).is_some());
    let rows: Vec<String> = open.take(4).map(|it| tab.reading().visible_id(tab.model().at(it.place.owner))).collect();
    let [mut first, mut second, mut rival] = [(); 3].map(|()| Window::empty());
    let mut to_acme = vec![prepare(&mut customer, "Acme", "a1.reqifz")];
    let mut to_zenit = vec![prepare(&mut customer, "Zenit", "z1.reqifz")];

    let shared = first.path("ours.reqifz");
    std::fs::copy(&to_acme[0], &shared).unwrap();
    first.open(&shared);
    second.open(&shared);
    answer(&mut first, &rows, 0, "1", "");
    first.command("Internal columns");
    first.click("Add Notes");
    first.click("Close");
    go_to(&mut first, &rows, 1);
    first.click(&format!("{}, Notes (internal)", rows[1]));
    first.type_text("Margin-is-thin");
    first.press(Modifiers::COMMAND, Key::Enter);
    answer(&mut second, &rows, 1, "3", "Acme-needs-more-time");
    answer(&mut second, &rows, 2, "1", "");
    save(&mut first);
    save(&mut second);
    std::fs::copy(&to_zenit[0], rival.path("ours.reqifz")).unwrap();
    rival.open(&rival.path("ours.reqifz"));
    answer(&mut rival, &rows, 0, "4", "Zenit-asks-why");
    answer(&mut rival, &rows, 1, "1", "");
    save(&mut rival);
    let mut replies = vec![send(&mut first, "reply 1.reqifz"), send(&mut rival, "reply 1.reqifz")];
    merge(&mut customer, [&replies[0], &replies[1]]);

    customer.expect("Waiting for your verdict 3");
    customer.expect("Partners differ 2");
    answer(&mut customer, &rows, 0, "1", "");
    answer(&mut customer, &rows, 1, "2", "Acme-must-hurry");
    customer.click("Verdict on Zenit");
    answer(&mut customer, &rows, 0, "3", "Zenit-read-the-annex");
    save(&mut customer);
    assert_eq!(customer.tab().sharing.companion.next_round("Acme"), 2);
    to_acme.push(prepare(&mut customer, "Acme", "a2.reqifz"));
    to_zenit.push(prepare(&mut customer, "Zenit", "z2.reqifz"));

    // An answer that was given after the reply went out must not be lost to the new revision.
    answer(&mut first, &rows, 3, "1", "");
    let shared = first.path("ours 2.reqifz");
    take_revision(&mut first, &to_acme[1], &shared);
    first.expect("The customer asks again 1");
    second.open(&shared);
    go_to(&mut second, &rows, 1);
    second.expect("Acme-must-hurry");
    second.expect("Margin-is-thin");
    answer(&mut second, &rows, 1, "2", "");
    assert!(!second.shows("The customer asks again"));
    save(&mut second);
    let working = rival.path("ours 2.reqifz");
    take_revision(&mut rival, &to_zenit[1], &working);
    answer(&mut rival, &rows, 0, "1", "");
    replies.extend([send(&mut first, "reply 2.reqifz"), send(&mut rival, "reply 2.reqifz")]);
    merge(&mut customer, [&replies[2], &replies[3]]);

    customer.click("Verdict on Acme");
    customer.expect("Waiting for your verdict 3");
    answer(&mut customer, &rows, 1, "1", "");
    save(&mut customer);
    to_acme.push(prepare(&mut customer, "Acme", "a3.reqifz"));
    to_zenit.push(prepare(&mut customer, "Zenit", "z3.reqifz"));
    for (supplier, file, row) in [(&mut second, &to_acme[2], 2), (&mut rival, &to_zenit[2], 3)] {
        let working = supplier.path("ours 3.reqifz");
        take_revision(supplier, file, &working);
        answer(supplier, &rows, row, "3", "Not-after-all");
        replies.push(send(supplier, "reply 3.reqifz"));
    }
    merge(&mut customer, [&replies[4], &replies[5]]);

    let mut reader = Window::empty();
    reader.open(customer.tab().path.as_ref().unwrap());
    let tab = reader.tab();
    let mut result = Vec::new();
    for party in rounds::parties(tab.model(), tab.reading()).iter().filter(|party| party.name.is_some()) {
        for row in &rows {
            let object = tab.reading().find_object(tab.model(), row).unwrap();
            result.push([party.answer.texts(object), party.verdict.texts(object)].concat().join("/"));
        }
    }
    let expected = [
        "Agreed//Accepted/",
        "AgreedWithComment/Acme-needs-more-time/Accepted/Acme-must-hurry",
        "NotAgreed/Not-after-all//",
        "Agreed///",
        "Agreed/Zenit-asks-why/ToEvaluate/Zenit-read-the-annex",
        "Agreed///",
        "///",
        "NotAgreed/Not-after-all//",
    ];
    assert_eq!(result, expected);
    for (files, secret) in [(&to_acme, "Zenit"), (&to_zenit, "Acme"), (&replies, "Margin"), (&replies, "(internal)")] {
        for file in files {
            assert!(!unpacked(file).contains(secret), "{secret} is in {}", file.display());
        }
    }
    [to_acme, to_zenit, replies].concat().iter().flat_map(|file| testing::open(file).document_bytes()).collect()
}

#[test]
fn three_rounds_lose_no_answer_and_leak_none() {
    let rows = ["It shall open.", "It shall close.", "It shall lock.", "It shall last."].map(|text| [text, "", ""]);
    let choices = "Agreed|AgreedWithComment|NotAgreed|ToBeClarified";
    assert_eq!(play(Window::with(testing::specification("spec", choices, &rows))).len(), 12);
}

#[test]
fn a_small_window_shows_an_answer_beside_its_verdict() {
    let rows = ["It shall open.", "It shall close."].map(|text| [text, "", ""]);
    let mut customer = Window::with(testing::specification("spec", "Agreed|NotAgreed", &rows));
    let mut replies = Vec::new();
    let mut supplier = Window::empty();
    for partner in ["Acme", "Zenit"] {
        supplier.open(&prepare(&mut customer, partner, &format!("{partner}.reqifz")));
        supplier.key(Key::F4);
        supplier.type_text("1");
        replies.push(send(&mut supplier, &format!("{partner} reply.reqifz")));
    }
    merge(&mut customer, [&replies[0], &replies[1]]);
    customer.harness.set_size(egui::vec2(1280.0, 720.0));
    customer.key(Key::F4);
    customer.type_text("1");
    let [text, answer, verdict] = ["Requirement", "Supplier Status (Acme)", "Customer Status (Acme)"].map(|title| {
        let mut found = customer.harness.get_all_by_role(Role::ColumnHeader);
        found.find(|node| node.accesskit_node().label().is_some_and(|label| label.contains(title))).unwrap().rect()
    });
    assert!(text.right() <= answer.left() && answer.right() <= verdict.left(), "{text} {answer} {verdict}");
    assert_eq!(customer.tab().view.scroll.x, 0.0);
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn three_rounds_on_a_file_from_polarion_send_only_valid_files() {
    let original = std::fs::read(testing::shared("corpus/lutaml__reqif/polarion_mag8000.reqif")).unwrap();
    for document in play(Window::with(original)) {
        assert_eq!(testing::schema_errors(&document), Default::default());
    }
}
