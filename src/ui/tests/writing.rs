//! Rich text, edited as it looks.

use egui::ImeEvent;

use super::*;
use crate::ui::kit::input::CTRL_SHIFT;

/// With the editor open on the empty text of a new row.
fn writing() -> Window {
    let mut window = Window::fixture();
    window.click("SYS-2, Requirement");
    window.press(Modifiers::COMMAND, Key::Enter);
    window
}

fn finished(window: &mut Window) -> String {
    window.press(Modifiers::COMMAND, Key::Enter);
    let (place, definition) = window.tab().current_cell().unwrap();
    let markup = window.tab().model()[place.owner].value(definition).unwrap().text().to_owned();
    assert_eq!(crate::richtext::validate(&markup), []);
    markup
}

#[test]
fn typing_leaves_the_rest_of_a_text_alone() {
    let mut window = Window::fixture();
    window.click("SYS-3, Requirement");
    window.key(Key::F2);
    window.press(Modifiers::COMMAND, Key::Home);
    window.press(CTRL_SHIFT, Key::ArrowRight);
    window.type_text("Each ");
    window.key(Key::ArrowDown);
    window.key(Key::Home);
    window.type_text("Pedal ");
    let table = r#"<xhtml:table border="1"><xhtml:tr><xhtml:td>Pedal Travel</xhtml:td><xhtml:td>40 mm</xhtml:td></xhtml:tr></xhtml:table>"#;
    assert_eq!(finished(&mut window), format!("<xhtml:div>Each pedal shall feel firm.{table}</xhtml:div>"));
}

#[test]
fn formats_lists_and_links_come_from_keys_and_the_toolbar() {
    let mut window = writing();
    window.press(Modifiers::COMMAND, Key::B);
    window.type_text("Bold");
    window.click("Bold (Ctrl+B)");
    window.click("Subscript");
    window.type_text("2\0");
    window.click("Subscript");
    window.press(Modifiers::ALT, Key::Enter);
    window.click("Numbered list");
    window.type_text("one");
    window.key(Key::Enter);
    window.key(Key::Tab);
    window.type_text("two");
    window.press(Modifiers::SHIFT, Key::Home);
    window.press(Modifiers::COMMAND, Key::K);
    window.type_text("example.org");
    window.key(Key::Enter);
    window.click("Colour ▾");
    window.click("Red text");
    let two = r#"<a href="https://example.org"><span style="color:#c00000">two</span></a>"#;
    assert_eq!(
        finished(&mut window),
        format!("<div><b>Bold</b><sub>2</sub><ol><li>one<ol><li>{two}</li></ol></li></ol></div>")
    );
}

#[test]
fn a_table_grows_and_shrinks() {
    let mut window = writing();
    window.command("Insert table");
    window.type_text("a");
    window.key(Key::Tab);
    window.type_text("b");
    window.command("Insert column right");
    window.type_text("c");
    window.key(Key::ArrowDown);
    window.command("Remove table row");
    assert_eq!(
        finished(&mut window),
        r#"<div><table border="1"><tr><td>a</td><td>b</td><td>c</td></tr></table></div>"#
    );
}

#[test]
fn an_input_method_composes_and_undo_takes_a_word_back() {
    let mut window = writing();
    window.send(Event::Ime(ImeEvent::Preedit { text: "´".into(), active_range_chars: None }));
    window.send(Event::Ime(ImeEvent::Commit("é".into())));
    for text in [" ", "w", "o"] {
        window.type_text(text);
    }
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(finished(&mut window), "<div>é</div>");
}

#[test]
fn cancelled_text_can_be_brought_back() {
    let mut window = writing();
    window.type_text("A long thought");
    window.key(Key::Escape);
    assert!(!window.shows("A long thought"));
    window.press(Modifiers::COMMAND, Key::Y);
    window.expect("Requirement (editable): A long thought");
}

#[test]
fn pasted_html_is_cut_down_to_reqif() {
    let mut window = writing();
    let html = "<style>p{}</style><p class=MsoNormal><u>one</u><o:p></o:p><script>x</script></p><ul><li><font color=red>two</font><img src='https://example.org/a.png' alt=logo></ul>";
    window.harness.state_mut().workspace.shell.clipboard.last = Some(("one two".into(), html.into()));
    window.send(Event::Paste("one two".into()));
    let expected = r#"<div><p><span style="text-decoration:underline">one</span></p><ul><li><span style="color:#ff0000">two</span>[logo]</li></ul></div>"#;
    assert_eq!(finished(&mut window), expected);
}

#[test]
fn pictures_and_files_go_in_as_objects_with_fallbacks_and_are_saved() {
    let mut window = writing();
    window.send(Event::PasteImage(egui::ColorImage::filled([4, 4], egui::Color32::RED).into()));
    std::fs::write(window.path("data.pdf"), "%PDF").unwrap();
    window.click("Picture or file");
    window.choose_file(&window.path("data.pdf"));
    let markup = finished(&mut window);
    assert!(
        markup.contains("type=\"application/pdf\"><object data=\"files/")
            && markup.ends_with(">data.pdf</object></object></div>"),
        "{markup}"
    );
    window.press(CTRL_SHIFT, Key::S);
    window.choose_file(&window.path("with-files.reqifz"));
    let files = testing::open(&window.path("with-files.reqifz")).attachments();
    assert!(files.len() == 3 && files.iter().all(|(_, _, size)| size.is_ok()), "{files:?}");
}

#[test]
fn the_source_view_refuses_invalid_markup_and_says_why() {
    let mut window = Window::fixture();
    window.click("SYS-2, Requirement");
    window.command("Show source…");
    for (markup, reason) in [
        ("<p>\n<div/></p>", "Line 2: <div> cannot stand inside <p>."),
        ("<p>\nR&D</p>", "Line 2: “&” must be written as"),
        ("<p>&nbsp;</p>", "Line 1: XML does not know the entity “&nbsp;”."),
        ("<p>\n<!-- a -- b --></p>", "Line 2: A comment must not hold “--”."),
    ] {
        window.fill("Source", markup);
        window.click("Apply");
        window.expect(reason);
    }
    window.fill("Source", "<p>R&amp;D</p>");
    window.click("Apply");
    assert_eq!(window.value("o2", "item-text"), "R&D");
}

#[test]
fn the_formatting_bar_covers_no_row() {
    let mut window = writing();
    assert!(window.node("Done").rect().bottom() < window.node("Width of ID").rect().top());
    window.type_text("Typed.");
    window.click("Done");
    assert!(window.tab().editing.is_none() && window.shows("Requirement (editable): Typed."));
}
