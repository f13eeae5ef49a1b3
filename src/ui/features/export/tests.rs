//! Exports and imports, through the window.

use std::fs;

use egui::{Key, Modifiers};

use crate::ui::tests::Window;

fn export(window: &mut Window, choices: &[&str], name: &str) -> String {
    window.press(Modifiers::COMMAND, Key::E);
    for label in choices.iter().chain(&["Export"]) {
        window.click(label);
    }
    window.choose_file(&window.path(name));
    String::from_utf8_lossy(&fs::read(window.path(name)).unwrap()).into_owned()
}

fn import(window: &mut Window, csv: &str) {
    fs::write(window.path("reply.csv"), csv).unwrap();
    window.command("Import a filled-in sheet…");
    window.choose_file(&window.path("reply.csv"));
}

#[test]
fn the_export_has_the_columns_and_the_filter_that_are_shown() {
    use crate::view::{Column, Filter};
    let mut window = Window::sample();
    window.harness.state_mut().workspace.with_tab(|tab, _| {
        tab.view.show_column(&Column::Attribute("ASIL".into()), false);
        tab.view.filters = vec![(Column::Main, Filter::Contains("obstacle".into()))];
    });
    let page = export(&mut window, &["Web page", "As a table of attributes"], "a.html");
    assert!(page.contains("DCU-29") && page.contains("Verification</th>"));
    assert!(!page.contains("DCU-14") && !page.contains("ASIL") && !page.contains("Vehicle goals"));
    window.expect("Exported a.html.");
    let page = export(&mut window, &["Filtered and sorted as now", "The usual ones", "Vehicle goals ("], "b.html");
    assert!(["DCU-14", "ASIL", "Vehicle goals"].iter().all(|text| page.contains(text)));
}

#[test]
fn an_import_is_previewed_and_is_one_undo_step() {
    let mut window = Window::fixture();
    import(&mut window, "ID,Note,Count\nSYS-2,second,8\nSYS-8,mine,\n");
    window.expect("2 changes and 1 refused cell.");
    window.expect("Read-only: the sender has locked 3 Fixed chapter.");
    assert_eq!(window.value("o2", "item-note"), "first");
    window.click("Take 2 changes");
    assert_eq!([window.value("o2", "item-note"), window.value("o2", "item-count")], ["second", "8"]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(!window.tab().is_modified());
}

#[test]
fn a_conflict_is_taken_only_when_it_is_ticked() {
    let mut window = Window::fixture();
    let sent = export(&mut window, &["CSV"], "a.csv");
    import(&mut window, "ID,Note\nSYS-2,mine\n");
    window.click("Take 1 change");
    import(&mut window, &sent.replace(",first,", ",theirs,"));
    window.expect("Take 0 changes");
    window.click("SYS-2, Note");
    window.click("Take 1 change");
    assert_eq!(window.value("o2", "item-note"), "theirs");
}

#[test]
fn a_comparison_is_exported_as_a_report() {
    let mut window = Window::fixture();
    import(&mut window, "ID,Note\nSYS-2,second\n");
    window.click("Take 1 change");
    for label in ["Compare mode", "Compare with the file as I opened it", "Export this comparison"] {
        window.click(label);
    }
    window.choose_file(&window.path("changes.html"));
    assert!(fs::read_to_string(window.path("changes.html")).unwrap().contains("<u>second</u>"));
}

#[test]
fn a_new_document_comes_from_a_sheet_after_a_wrong_guess_is_put_right() {
    let mut window = Window::empty();
    fs::write(window.path("plain.csv"), "Ref;Text;Due\nR-1;It shall hold.;3/4/2026\nR-2;It shall last.;\n").unwrap();
    window.command("New from a spreadsheet…");
    window.choose_file(&window.path("plain.csv"));
    window.expect("The columns’ titles are in row 1.");
    window.expect("“Due”, stays text, since “3/4/2026” could mean 3 April 2026 or 4 March 2026.");
    for label in ["Use of Due", "Date", "Create"] {
        window.click(label);
    }
    window.expect("C2: This could mean 3 April 2026 or 4 March 2026.");
    for label in ["Keep unfit cells as text", "Create"] {
        window.click(label);
    }
    window.expect("1 cell did not fit, first C2.");
    assert_eq!(window.rows(), ["R-1", "R-2"]);
    assert!(window.tab().editor.owner);
    window.press(Modifiers::COMMAND, Key::W);
    window.expect("Save the changes to plain.reqifz?");
}

#[test]
fn the_chapter_at_the_cursor_can_be_exported_alone() {
    let mut window = Window::sample();
    window.click("DCU-15, Requirement");
    let page = export(&mut window, &["Web page", "Only chapter 2.2 Sleep and wake-up"], "a.html");
    assert_eq!(["DCU-12", "DCU-14", "DCU-17", "DCU-20"].map(|id| page.contains(id)), [false, true, true, false]);
}

#[test]
fn a_chapter_is_exported_from_the_outline_under_its_own_name() {
    let mut window = Window::fixture();
    window.node("3 Fixed chapter").click_secondary();
    window.settle();
    window.click("Export this chapter…");
    window.click("Web page");
    window.click("Export");
    let name = window.node("File name or path").value().unwrap();
    assert_eq!(name, "test - 3 Fixed chapter.html");
    window.choose_file(&window.path(&name));
    let page = fs::read_to_string(window.path(&name)).unwrap();
    assert!(page.contains("SYS-8") && !page.contains("SYS-2"));
}

#[test]
fn the_dialog_counts_the_rows_that_the_filter_leaves() {
    use crate::view::{Column, Filter};
    let mut window = Window::sample();
    let filter = |window: &mut Window, word: &str| {
        let filters = vec![(Column::Main, Filter::Contains(word.into()))];
        window.harness.state_mut().workspace.with_tab(|tab, _| tab.view.filters = filters);
        window.settle();
    };
    filter(&mut window, "obstacle");
    window.press(Modifiers::COMMAND, Key::E);
    window.expect("3 rows will be written.");
    window.key(Key::Escape);
    assert_eq!(export(&mut window, &["CSV"], "a.csv").matches(",k:").count(), 3);
    window.click("OK");

    window.press(Modifiers::COMMAND, Key::G);
    window.type_text("DCU-16");
    window.key(Key::Enter);
    window.expect("[Shown despite the filter]");
    window.expect("1 of 72 rows");
    window.press(Modifiers::COMMAND, Key::E);
    window.click("Only chapter 2 Power supply");
    window.expect("No row will be written");
}

#[test]
fn printing_makes_a_pdf_for_the_viewer() {
    let mut window = Window::fixture();
    window.press(Modifiers::COMMAND, Key::P);
    window.click("Only chapter 1 Brakes");
    window.click("Print");
    // The tests have no desktop, and so no viewer.
    window.click("Save the PDF…");
    window.choose_file(&window.path("pages.pdf"));
    assert!(fs::read(window.path("pages.pdf")).unwrap().starts_with(b"%PDF"));
}

#[test]
fn the_guessed_meaning_of_links_is_shown_and_can_be_corrected() {
    let mut window = Window::sample();
    let link_type = crate::convert::link_types(window.tab().model()).remove(0);
    let choices = [
        "Vehicle goals (",
        "SysML (XMI)",
        "For Cameo or MagicDraw",
        &format!("Meaning of {link_type}"),
        "target verifies source",
    ];
    let model = export(&mut window, &choices, "a.xmi");
    assert!(model.contains("<sysml:Verify ") && model.contains(" Id=\"DCU-29\" Text=\""));
    window.expect("became Verify: the target verifies the source");
}

#[test]
fn a_model_opens_with_its_report_and_neither_saving_nor_an_export_replaces_it() {
    let model = include_str!("../../../../fixtures/models/cameo.xmi");
    let mut window = Window::empty();
    let path = window.path("crossing.xmi");
    fs::write(&path, model).unwrap();
    window.open(&path);
    window.expect("crossing.xmi is a SysML model");
    window.expect("The barrier shall close");
    window.press(Modifiers::COMMAND, Key::S);
    window.choose_file(&window.path("crossing.reqifz"));
    assert!(window.path("crossing.reqifz").exists());
    window.press(Modifiers::COMMAND, Key::E);
    window.click("SysML (XMI)");
    window.click("Export");
    window.choose_file(&path);
    window.click("Replace");
    window.expect("is the file that was opened");
    assert_eq!(fs::read_to_string(&path).unwrap(), model);
}
