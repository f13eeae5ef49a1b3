//! Opening, saving, closing and recovering.

use super::*;

fn edited() -> Window {
    let mut window = Window::fixture();
    window.click("SYS-2, Note");
    window.type_text(" edit");
    window
}

fn on_disk(window: &Window, name: &str) -> String {
    std::fs::read_to_string(window.path(name)).unwrap()
}

#[test]
fn a_bad_file_is_named_and_the_open_one_unharmed() {
    let mut window = edited();
    std::fs::write(window.path("cut.reqif"), &EVERY_CONCEPT[..2000]).unwrap();
    window.open(&window.path("cut.reqif"));
    window.expect("cut.reqif is damaged at line");
    window.click("OK");
    assert_eq!(window.value("o2", "item-note"), "first edit");
}

#[test]
fn closing_asks_and_keeps_what_was_being_typed() {
    let mut window = edited();
    window.press(Modifiers::COMMAND, Key::W);
    window.click("Cancel");
    window
        .harness
        .input_mut()
        .viewports
        .entry(egui::ViewportId::ROOT)
        .or_default()
        .events
        .push(egui::ViewportEvent::Close);
    window.settle();
    window.expect("Save the changes to test.reqif?");
    window.click("Save");
    assert!(window.harness.state().workspace.tabs.is_empty() && on_disk(&window, "test.reqif").contains("first edit"));
}

#[test]
fn a_file_that_changed_on_disk_is_not_overwritten_unasked() {
    let mut window = edited();
    std::fs::write(window.path("test.reqif"), "theirs").unwrap();
    window.press(Modifiers::COMMAND, Key::S);
    window.click("Save a copy…");
    window.choose_file(&window.path("copy"));
    assert!(on_disk(&window, "test.reqif") == "theirs" && on_disk(&window, "copy.reqif").contains("first edit"));
}

#[test]
fn a_failed_save_leaves_the_file_and_the_edits() {
    let mut window = edited();
    let mut permissions = std::fs::metadata(window.path("test.reqif")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(window.path("test.reqif"), permissions).unwrap();
    window.press(Modifiers::COMMAND, Key::S);
    window.expect("it is read-only. Nothing was overwritten.");
    window.click("Close");
    window.expect("unsaved changes in 1 row");
    assert_eq!(on_disk(&window, "test.reqif"), EVERY_CONCEPT);
}

#[test]
fn edits_come_back_after_a_crash_even_from_an_open_cell() {
    let mut window = edited();
    window.wait(2);
    let mut window = window.restarted();
    window.click("Recover");
    assert_eq!(window.value("o2", "item-note"), "first edit");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(!window.restarted().shows("Recover"));
}

#[test]
fn recovered_edits_join_what_a_colleague_has_saved_since() {
    let mut window = edited();
    window.wait(2);
    std::fs::write(window.path("test.reqif"), EVERY_CONCEPT.replace("Brakes", "Wheels")).unwrap();
    let mut window = window.restarted();
    window.click("Recover");
    assert_eq!(window.value("o2", "item-note"), "first edit");
    window.press(Modifiers::COMMAND, Key::S);
    let saved = std::fs::read_to_string(window.path("test.reqif")).unwrap();
    assert!(saved.contains("Wheels") && !saved.contains("Brakes") && saved.contains("first edit"));
}

#[test]
fn recovered_edits_do_not_replace_another_export_unasked() {
    let mut window = edited();
    window.wait(2);
    let other = EVERY_CONCEPT.replace("<CREATION-TIME>20", "<CREATION-TIME>21");
    std::fs::write(window.path("test.reqif"), &other).unwrap();
    let mut window = window.restarted();
    window.click("Recover");
    window.press(Modifiers::COMMAND, Key::S);
    window.expect("the file on disk is another export");
    assert_eq!(std::fs::read_to_string(window.path("test.reqif")).unwrap(), other);
}

#[test]
fn a_dropped_file_opens_in_a_tab_of_its_own() {
    #[derive(Debug)]
    struct Dropped(PathBuf);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(&self.0).map_err(|error| error.to_string())
        }
    }
    let mut window = Window::sample();
    std::fs::write(window.path("dropped.reqif"), EVERY_CONCEPT).unwrap();
    let dropped = std::sync::Arc::new(Dropped(window.path("dropped.reqif")));
    window.harness.input_mut().dropped_files.push(dropped);
    window.settle();
    window.expect("SYS-2, Requirement");
    window.click("door-control-unit.reqifz");
    window.expect("DCU-2, Requirement");
    std::fs::write(window.path("beside it.reqif"), "").unwrap();
    window.press(Modifiers::COMMAND, Key::O);
    window.expect("beside it.reqif");
}

#[test]
fn rif_opens_and_is_saved_beside_its_original() {
    let mut window = Window::empty();
    let original = include_str!("../../../fixtures/every-concept.rif");
    std::fs::write(window.path("old.rif"), original).unwrap();
    window.open(&window.path("old.rif"));
    window.press(Modifiers::COMMAND, Key::S);
    window.key(Key::Enter);
    assert!(window.path("old.reqifz").exists() && on_disk(&window, "old.rif") == original);
}

#[test]
fn columns_theme_and_zoom_are_remembered_outside_the_document() {
    let mut window = Window::fixture();
    window.header("Note");
    window.click("Hide column");
    window.header("Count");
    window.click("Move left");
    window.command("Dark theme");
    window.press(Modifiers::COMMAND, Key::Minus);
    let arrangement = window.tab().view.arrangement.clone();
    window.wait(2);
    let mut window = window.restarted();
    window.open(&window.path("test.reqif"));
    assert!(window.tab().view.arrangement == arrangement && !window.shows("SYS-2, Note"));
    assert_eq!((window.harness.ctx.theme(), window.harness.ctx.zoom_factor()), (egui::Theme::Dark, 0.9));
    assert_eq!(on_disk(&window, "test.reqif"), EVERY_CONCEPT);
}
