//! What Windows and macOS do in their own way. These run on every system.

use egui::os::OperatingSystem;

use super::*;

fn on_the_clipboard(window: &mut Window, text: &str, html: &str) {
    window.harness.state_mut().workspace.shell.clipboard.last = Some((text.into(), html.into()));
}

const FROM_EXCEL: &str = "<col width=80 span=2><tr height=20><td>second</td><td align=right>9</td></tr>";

#[test]
fn a_block_from_excel_fills_its_cells_although_its_table_is_missing() {
    let mut window = Window::fixture();
    window.click("SYS-2, Note");
    on_the_clipboard(&mut window, "second\t9\n", FROM_EXCEL);
    window.send(Event::Paste("second\t9\n".into()));
    assert_eq!([window.value("o2", "item-note"), window.value("o2", "item-count")], ["second", "9"]);
}

#[test]
fn html_without_plain_text_is_pasted() {
    let mut window = Window::fixture();
    window.click("SYS-2, Note");
    on_the_clipboard(&mut window, "", FROM_EXCEL);
    let v =
        |pressed| Event::Key { key: Key::V, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE };
    let clipboard = &mut window.harness.state_mut().workspace.shell.clipboard;
    let mut typed = vec![Event::ModifiersChanged(Modifiers::COMMAND), v(true), v(false)];
    clipboard.complete_paste(&mut typed);
    assert_eq!(typed.len(), 3);
    let mut swallowed = vec![Event::ModifiersChanged(Modifiers::COMMAND), v(false)];
    clipboard.complete_paste(&mut swallowed);
    window.send(swallowed.remove(2));
    assert_eq!([window.value("o2", "item-note"), window.value("o2", "item-count")], ["second", "9"]);
}

#[test]
fn work_on_an_attachment_of_a_mail_is_saved_elsewhere() {
    for (folder, is_read_only, warning) in
        [("INetCache/Content.Outlook/X1", false, "temporary folder"), ("share", true, "This file is read-only")]
    {
        let mut window = Window::empty();
        let path = window.path(folder).join("spec.reqif");
        std::fs::create_dir_all(window.path(folder)).unwrap();
        std::fs::write(&path, EVERY_CONCEPT).unwrap();
        let mut permissions = path.metadata().unwrap().permissions();
        permissions.set_readonly(is_read_only);
        std::fs::set_permissions(&path, permissions).unwrap();
        window.open(&path);
        assert!(!window.shows(warning));
        window.click("SYS-2, Note");
        window.type_text(" edit");
        window.press(Modifiers::COMMAND, Key::Enter);
        window.expect(warning);
        window.press(Modifiers::COMMAND, Key::S);
        window.choose_file(&window.path("mine.reqif"));
        assert!(std::fs::read_to_string(window.path("mine.reqif")).unwrap().contains("first edit"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), EVERY_CONCEPT);
        assert!(!window.shows(warning));

        window.open(&path);
        window.click("Open my copy");
        assert_eq!(window.value("o2", "item-note"), "first edit");
    }
}

#[test]
fn a_mac_has_its_own_keys_and_names_for_them() {
    let mut window = Window::fixture();
    window.harness.ctx.set_os(OperatingSystem::Mac);
    window.click("SYS-2, Requirement");
    window.key(Key::F2);
    window.press(Modifiers::ALT, Key::ArrowLeft);
    window.press(Modifiers::ALT, Key::ArrowLeft);
    window.type_text("x");
    window.press(Modifiers::COMMAND, Key::ArrowLeft);
    window.type_text("y");
    window.press(Modifiers::COMMAND, Key::Enter);
    let text = window.value("o2", "item-text");
    assert!(text.starts_with("yThe brake") && text.contains(" x") && text.ends_with("hold."), "{text}");

    window.press(Modifiers::COMMAND, Key::H);
    assert!(!window.shows("Replace all"));
    window.press(Modifiers::COMMAND | Modifiers::ALT, Key::F);
    window.expect("Replace all");
    window.key(Key::F1);
    window.expect("Cmd+Home");
    assert!(!window.shows("Ctrl+Enter"));
}

#[test]
fn the_tab_of_a_new_file_comes_into_view() {
    let mut window = Window::empty();
    for number in 1..=12 {
        let path = window.path(&format!("a long specification {number}.reqif"));
        std::fs::write(&path, EVERY_CONCEPT).unwrap();
        window.open(&path);
    }
    window.harness.run_steps(30);
    let close = window.node("Close a long specification 12.reqif").rect();
    assert!(window.harness.ctx.viewport_rect().contains_rect(close), "{close:?}");
}

#[test]
fn a_program_without_its_manual_says_where_that_is() {
    let mut window = Window::fixture();
    window.command("Manual");
    window.expect("It comes with the Windows and Debian packages.");
}
