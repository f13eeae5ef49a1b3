//! What users stored with a released version keeps opening. The files in `fixtures/stored-v1` are never changed.

use std::fs;

use super::*;

#[test]
fn settings_a_recovery_record_and_a_comment_of_version_1() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().join("home");
    fs::create_dir_all(home.join("recovery")).unwrap();
    fs::write(home.join("settings.json"), include_str!("../../../fixtures/stored-v1/settings.json")).unwrap();
    fs::write(home.join("recovery/a.json"), include_str!("../../../fixtures/stored-v1/recovery.json")).unwrap();
    let mut window = Window::in_folder(folder.into());
    window.click("Recover");
    window.expect("Kept through a crash.");
    window.click("Review mode");
    for text in ["Safety review", "Why?", "Delete"] {
        window.expect(text);
    }
}

#[test]
fn a_sheet_of_version_1() {
    let mut window = Window::fixture();
    fs::write(window.path("sheet.csv"), include_bytes!("../../../fixtures/stored-v1/sheet.csv")).unwrap();
    window.command("Import a filled-in sheet…");
    window.choose_file(&window.path("sheet.csv"));
    window.click("Take 1 change");
    assert_eq!(window.value("o2", "item-note"), "second");
}
