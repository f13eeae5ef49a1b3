//! Rows, links, specifications, types and rights.

use super::*;
use crate::model::Role as Reference;
use crate::ui::kit::input::{ALT_SHIFT, CTRL_SHIFT};

fn owned() -> Window {
    let mut window = Window::fixture();
    window.command("Edit as owner");
    window.key(Key::Enter);
    window
}

fn depth(window: &Window) -> usize {
    window.tab().model().ancestry(window.tab().view.cursor.key.unwrap()).count() - 3
}

#[test]
fn rows_are_added_moved_and_duplicated_by_keyboard() {
    let mut window = owned();
    window.click("SYS-2, Requirement");
    window.press(Modifiers::COMMAND, Key::Enter);
    window.type_text("New");
    window.press(Modifiers::COMMAND, Key::Enter);
    window.expect("SYS-19, Requirement (editable): New");
    window.press(ALT_SHIFT, Key::ArrowDown);
    assert_eq!(window.rows()[..4], ["SYS-1", "SYS-2", "SYS-3", "SYS-19"]);
    window.press(ALT_SHIFT, Key::ArrowRight);
    assert_eq!(depth(&window), 2);
    window.press(ALT_SHIFT, Key::ArrowLeft);
    assert_eq!(depth(&window), 1);
    window.press(CTRL_SHIFT, Key::D);
    window.expect("SYS-20, Requirement (editable): New");
    window.command("Add row of a type…");
    window.click("Remark, one level down");
    window.expect("Remark · 1 Brakes");
    assert_eq!(depth(&window), 2);
}

#[test]
fn rows_move_by_drag_and_by_cut_where_the_sender_allows() {
    let mut window = Window::fixture();
    let top_of = |window: &Window, label| window.node(label).rect().center_top() + egui::vec2(0.0, 3.0);
    window.drag(window.node("SYS-4, ID").rect().center(), top_of(&window, "SYS-2, ID"));
    assert_eq!(window.rows()[..4], ["SYS-1", "SYS-4", "SYS-2", "SYS-3"]);
    window.send(Event::Cut);
    window.click("SYS-8, ID");
    window.command("Paste");
    window.expect("the sender does not allow rows to be added, removed or moved in 3 Fixed chapter");
    window.click("SYS-5, ID");
    window.command("Paste");
    assert_eq!(window.rows()[..5], ["SYS-1", "SYS-2", "SYS-3", "SYS-5", "SYS-4"]);
}

#[test]
fn deleting_and_changing_a_type_say_what_else_goes() {
    let mut window = owned();
    window.click("SYS-3, Requirement");
    window.command("Change type…");
    window.click("Remark");
    window.expect("Remark has no place for the values of Colours, Count, Due and Safe.");
    window.click("Change type");
    window.expect("Remark · 1 Brakes");
    window.click("SYS-1, ID");
    window.key(Key::Delete);
    window.expect("This also deletes 3 rows and 2 links.");
    window.click("Delete");
    assert_eq!(window.rows()[0], "SYS-5");
}

#[test]
fn links_are_made_by_picking_and_dragging_and_removed() {
    let mut window = Window::fixture();
    let links = |window: &Window| {
        window
            .tab()
            .model()
            .at(testing::id(window.tab().model(), "o4"))
            .as_object()
            .unwrap()
            .relations(Reference::Source)
            .count()
    };
    window.click("SYS-4, ID");
    window.press(Modifiers::COMMAND, Key::L);
    window.type_text("hour");
    window.key(Key::Enter);
    window.click("Reason: ");
    window.type_text("why");
    window.key(Key::Enter);
    window.expect("Reason: why");
    window.node("SYS-4, ID").hover();
    window.settle();
    window.drag(window.node("Link handle").rect().center(), window.node("SYS-8, Requirement").rect().center());
    assert_eq!(links(&window), 2);
    window.click("Remove the link with TST-17");
    assert_eq!(links(&window), 1);
}

#[test]
fn specifications_are_added_renamed_and_removed() {
    let mut window = Window::sample();
    for (command, name) in [("Add specification…", "Mine"), ("Rename specification…", "Our answers")] {
        window.command(command);
        window.type_text(name);
        window.key(Key::Enter);
        window.expect(name);
    }
    window.type_text("We do it so.");
    window.key(Key::Enter);
    window.expect("Requirement (editable): We do it so.");
    window.command("Remove specification…");
    window.click("Delete");
    assert!(!window.shows("Our answers"));
    window.command("Remove specification…");
    window.expect("Read-only");
}

#[test]
fn the_owner_defines_an_attribute_grants_it_and_previews() {
    let mut window = Window::empty();
    window.click("New document…");
    window.key(Key::Enter);
    window.key(Key::ArrowDown);
    window.command("Types and attributes…");
    window.fill("Name of the attribute", "Verdict");
    window.click("Kind of value");
    window.click("Choice");
    window.click("Add attribute");
    window.fill("New choice", "Fine");
    window.key(Key::Enter);
    window.click("Verdict: ");
    window.key(Key::Enter);
    window.click("Close");
    window.expect("Verdict: Fine");
    window.command("Properties…");
    window.fill("Title", "Renamed");
    window.key(Key::Enter);
    window.click("Close");
    assert_eq!(window.tab().title(window.tab().model().header(0)), "Renamed");
    window.click("Set rights…");
    for label in ["In the whole specification", "Verdict", "Set rights", "Preview as recipient"] {
        window.click(label);
    }
    window.expect("The sender lets you edit Verdict.");
    window.type_text("x");
    window.expect("the sender allows only Verdict");
}

#[test]
fn a_name_that_is_typed_is_taken_when_another_attribute_is_clicked_and_keeps_its_column() {
    let mut window = Window::fixture();
    window.command("Edit as owner");
    window.key(Key::Enter);
    window.click("SYS-2, Requirement");
    let place = |window: &Window, name: &str| window.tab().view.column_index(&view::Column::Attribute(name.into()));
    let before = place(&window, "Note").unwrap();
    window.command("Types and attributes…");
    window.click("Note");
    window.fill("Name", "Remark");
    window.click("Count");
    window.click("Close");
    assert_eq!(place(&window, "Remark"), Some(before));
    window.click("Set rights…");
    let ticks = ["Count", "Owner"].map(|name| window.node(name).accesskit_node().toggled());
    assert_eq!(ticks, [Some(true.into()), Some(false.into())]);
}

#[test]
fn removing_all_that_some_rows_grant_says_that_they_inherit_then() {
    let mut window = owned();
    window.harness.state_mut().workspace.with_tab(|tab, shell| {
        let [row, note, due] = ["o2", "item-note", "item-due"].map(|name| testing::id(tab.model(), name));
        let node = tab.model().placements(row).next().unwrap();
        for (node, granted) in [(tab.model()[node].parent.unwrap(), due), (node, note)] {
            tab.edit(shell, "Set rights", |edit| {
                crate::edit::types::set_rights(edit, &[node], false, &[granted.typed()])
            })
            .unwrap();
        }
    });
    window.click("SYS-2, Requirement");
    window.command("Types and attributes…");
    for (attribute, inherits) in [("Due", false), ("Note", true)] {
        window.click(attribute);
        window.click("Remove this attribute");
        window.expect("This also deletes");
        assert_eq!(window.shows("get the rights of the chapter above"), inherits);
        window.click("Cancel");
    }
}
