//! Reading and finding: the tree, search, filters, links, and what a received text may not do.

use super::*;
use crate::ui::document::files;

fn with_text(markup: &str) -> Window {
    Window::with(EVERY_CONCEPT.replace("The lamp shall shine.", markup))
}

#[test]
fn chapters_are_numbered_and_collapse() {
    let mut window = Window::fixture();
    window.expect("2 Lights");
    window.click("Collapse “Brakes”");
    assert_eq!(window.rows()[..2], ["SYS-1", "SYS-5"]);
    window.press(Modifiers::COMMAND, Key::Num1);
    assert_eq!(window.rows(), ["SYS-1", "SYS-5", "SYS-7"]);
    window.click("Rows in no specification");
    window.expect("Not placed anywhere.");
}

#[test]
fn only_rows_in_view_are_drawn_and_the_outline_follows() {
    let mut window = Window::sample();
    assert!(!window.shows("DCU-72,") && !window.shows("6.3 Software update"));
    window.press(Modifiers::COMMAND, Key::End);
    assert!(window.shows("DCU-72,") && !window.shows("DCU-1,"));
    for _ in 0..5 {
        window.key(Key::ArrowUp);
    }
    window.expect("6.3 Software update");
    window.click("4 Locking");
    assert_eq!(window.rows()[0], window.cursor());
}

#[test]
fn a_search_for_a_whole_id_goes_to_that_row_and_not_to_a_mention() {
    let mut window = with_text("See SYS-8.");
    window.press(Modifiers::COMMAND, Key::F);
    window.type_text("sys-8");
    assert_eq!(window.cursor(), "SYS-8");
}

#[test]
fn a_notice_goes_with_its_row() {
    let mut window = Window::fixture();
    window.press(Modifiers::COMMAND, Key::S);
    window.expect("Saved ");
    window.key(Key::ArrowDown);
    assert!(!window.shows("Saved "));
}

/// On SYS-2, with 200 filled attributes before its note.
fn with_extra_attributes(editable: bool) -> Window {
    let note = r#"<ATTRIBUTE-DEFINITION-STRING IDENTIFIER="item-note""#;
    let extra = |n| {
        format!(
            r#"<ATTRIBUTE-DEFINITION-STRING IDENTIFIER="extra-{n}" LONG-NAME="Extra {n}" IS-EDITABLE="{editable}">
            <DEFAULT-VALUE><ATTRIBUTE-VALUE-STRING THE-VALUE="usual">
            <DEFINITION><ATTRIBUTE-DEFINITION-STRING-REF>extra-{n}</ATTRIBUTE-DEFINITION-STRING-REF></DEFINITION>
            </ATTRIBUTE-VALUE-STRING></DEFAULT-VALUE>
            <TYPE><DATATYPE-DEFINITION-STRING-REF>string</DATATYPE-DEFINITION-STRING-REF></TYPE>
            </ATTRIBUTE-DEFINITION-STRING>"#
        )
    };
    let mut window = Window::with(EVERY_CONCEPT.replace(note, &((0..200).map(extra).collect::<String>() + note)));
    window.click("SYS-2, Requirement");
    window
}

#[test]
fn tab_reaches_an_editable_attribute_behind_hundreds_that_are_not() {
    let mut window = with_extra_attributes(false);
    assert!(window.shows("Extra 0: ") && !window.shows("Extra 199: "));
    window.key(Key::F6);
    let is_reached = (0..10).any(|_| {
        window.key(Key::Tab);
        window.harness.query_by_label("Note: first").is_some_and(|note| note.is_focused())
    });
    assert!(is_reached);
    window.wait(1);
    window.expect("Extra 199: ");
    assert!(window.node("Note: first").is_focused());
}

#[test]
fn hundreds_of_attributes_are_drawn_as_the_details_scroll_to_them() {
    let mut window = with_extra_attributes(true);
    assert!(window.shows("Extra 0: ") && !window.shows("Extra 199: "));
    for label in (0..200).step_by(10).map(|n| format!("Extra {n}: ")) {
        window.node(&label).scroll_to_me();
        window.settle();
    }
    window.expect("Extra 199: ");
}

#[test]
fn a_table_of_rows_is_one_row_whose_cells_can_be_edited() {
    let mut window = Window::fixture();
    assert!(!window.shows("SYS-14,"));
    window.click("Table cell: 50 km/h");
    window.key(Key::ArrowRight);
    window.key(Key::F2);
    window.type_text("!");
    window.key(Key::Enter);
    window.expect("Table cell: 14 m!");
}

#[test]
fn search_goes_through_all_specifications() {
    let mut window = Window::fixture();
    window.press(Modifiers::COMMAND, Key::F);
    window.type_text("brake");
    window.expect("Hit 1 of 3");
    window.click("Previous hit");
    assert_eq!(window.cursor(), "TST-16");
    window.click("Whole word");
    window.expect("of 2");
    window.click("Regular expression");
    window.click("Match case");
    window.fill("Search", "B\\w+s");
    window.expect("Hit 1 of 1");
    window.fill("Search", "(");
    window.expect("Not a valid regular expression");
}

#[test]
fn filters_combine_keep_ancestors_and_can_be_saved() {
    let mut window = Window::fixture();
    window.header("Count");
    window.fill("From", "8");
    window.key(Key::Escape);
    assert_eq!(window.rows(), ["SYS-1", "SYS-3", "SYS-5", "SYS-6", "SYS-7", "SYS-6"]);
    window.key(Key::End);
    window.header("Colours");
    window.click("Green");
    window.key(Key::Escape);
    window.expect("1 of 10 rows");
    window.click("Save filter…");
    window.type_text("Green ones");
    window.key(Key::Enter);
    window.click("Show all rows");
    window.click("Saved filters");
    window.click("Green ones");
    assert_eq!(window.rows(), ["SYS-1", "SYS-3"]);
    window.click("Show all rows");
    window.key(Key::Home);
    window.header("Count");
    window.click("Sort descending");
    assert_eq!(window.rows()[..4], ["SYS-3", "SYS-6", "SYS-6", "SYS-2"]);
}

#[test]
fn columns_are_chosen_resized_and_frozen() {
    let mut window = Window::fixture();
    let grip = window.node("Width of ID").rect().center();
    let width = window.node("SYS-2, ID").rect().width();
    window.drag(grip, grip + egui::vec2(60.0, 0.0));
    assert!(window.node("SYS-2, ID").rect().width() > width + 40.0);
    for is_shown in [false, true] {
        for label in ["Columns", "Owner", "Done"] {
            window.click(label);
        }
        assert_eq!(window.tab().view.column_index(&view::Column::Attribute("Owner".into())).is_some(), is_shown);
    }
    window.header("Requirement");
    window.click("Freeze up to here");
    let left = window.node("SYS-2, Requirement").rect().left();
    window.key(Key::End);
    window.expect("SYS-2, Owner: Chassis");
    assert!(window.tab().view.scroll.x > 0.0 && window.node("SYS-2, Requirement").rect().left() == left);
}

#[test]
fn the_senders_layout_gives_the_first_view() {
    let layout = r#"<ProrSpecViewConfiguration specification="system"><columns><Column label="Owner" width="200"/></columns></ProrSpecViewConfiguration>"#;
    let window = Window::with(EVERY_CONCEPT.replace("<tool:BOOKMARKS>", &format!("{layout}<tool:BOOKMARKS>")));
    assert_eq!(window.node("SYS-2, Owner").rect().width(), 200.0);
}

#[test]
fn links_are_followed_and_back_returns() {
    let mut window = Window::fixture();
    window.press(Modifiers::COMMAND, Key::G);
    window.type_text("sys-2");
    window.key(Key::Enter);
    for text in ["other-2", "← needs", "Reason: verifies it"] {
        window.expect(text);
    }
    window.click("TST-16");
    assert_eq!(window.rows(), ["TST-16", "TST-17"]);
    window.press(Modifiers::ALT, Key::ArrowLeft);
    assert_eq!(window.cursor(), "SYS-2");
    window.press(Modifiers::ALT, Key::ArrowRight);
    assert_eq!(window.cursor(), "TST-16");
}

#[test]
fn traceability_shows_what_has_no_link() {
    let mut window = Window::fixture();
    window.command("Traceability…");
    window.expect("Links (2)");
    window.harness.get_by_role_and_label(Role::ComboBox, "From").click();
    window.settle();
    window.click("Tests");
    window.click("Without a link out (1)");
    window.click("TST-17 The test shall last an hour.");
    assert_eq!(window.cursor(), "TST-17");
}

#[test]
fn properties_show_header_groups_and_attachments() {
    let mut window = Window::sample();
    window.command("Properties…");
    for (page, text) in [
        ("Document", "An invented specification"),
        ("Specification", "Reply by: 17 Apr 2026"),
        ("Types", "Rationale"),
        ("Link groups", "6 links from Door"),
    ] {
        window.click(page);
        window.expect(text);
    }
    window.click("Attachments");
    window.click("detection-zone.png");
    window.click("Actual size");
    window.click("Actual size");
    window.click("Zoom in");
    window.expect("125 %");
}

#[test]
fn rows_are_copied_as_text_and_as_html() {
    let mut window = Window::fixture();
    window.click("SYS-2, ID");
    window.send(Event::Copy);
    let (text, html) = window.harness.state().workspace.shell.clipboard.last.clone().unwrap();
    assert!(text.starts_with("SYS-2\tThe brake shall hold.\tfirst\t7"), "{text}");
    assert!(html.starts_with("<table") && html.contains("The brake <b>shall</b> hold."), "{html}");
    window.key(Key::F1);
    window.expect("Fill down");
}

#[test]
fn greek_cyrillic_and_mathematics_have_glyphs() {
    let window =
        with_text("<xhtml:span style='font-family:Symbol'>mW£¥ò</xhtml:span> Щит ∑∀⊂ <xhtml:code>λж</xhtml:code>");
    window.expect("μΩ≤∞∫ Щит ∑∀⊂ λж");
}

#[test]
fn scripts_handlers_and_outside_addresses_do_nothing() {
    let mut window = with_text(
        "<xhtml:script>alert(1)</xhtml:script><xhtml:a href='javascript:alert(2)' onclick='alert(3)' style='background:url(https://example.org/a)'>safe</xhtml:a>\
         <xhtml:object data='../secret.png'/><xhtml:img src='https://example.org/b.png'/>",
    );
    assert!(!window.shows("alert") && !window.shows("example.org/a"));
    window.expect("secret.png: outside the document’s folder, not read");
    window.expect("b.png: on another computer, not fetched");
    window.click("Remark on SYS-6");
    window.expect("<script> is not part of ReqIF's rich text");
}

#[test]
fn links_and_files_show_their_target_first_and_programs_are_only_saved() {
    let text = "<xhtml:object data='setup.exe'/><xhtml:object data='1.ole'/><xhtml:a href='https://example.org/x'>here</xhtml:a>";
    let document = EVERY_CONCEPT.replace("The brake ", text);
    let ole = crate::format::ole::tests::wrap("AcroExch.Document", "CONTENTS", b"%PDF-1.4");
    let mut window = Window::with(
        crate::format::pack(&[("a.reqif", document.as_bytes()), ("setup.exe", b"MZ"), ("1.ole", &ole)]).unwrap(),
    );
    window.click("https://example.org/x");
    window.expect("Open this link?");
    window.click("Cancel");
    window.click("setup.exe: attached file");
    window.expect("so it can only be saved");
    assert!(window.harness.query_by_label("Open").is_none());
    window.click("Close");
    window.click("1.ole: attached file");
    window.click("Save as…");
    window.key(Key::Enter);
    assert_eq!(std::fs::read(window.path("1.pdf")).unwrap(), b"%PDF-1.4");
}

#[test]
fn an_idle_window_does_not_repaint() {
    let mut window = Window::sample();
    window.wait(2);
    assert!(!window.harness.ctx.has_requested_repaint());
}

#[test]
#[ignore = "needs ../shared"]
fn every_file_of_the_corpus_is_shown() {
    let mut window = Window::empty();
    // The harness has no system fonts, which are what shows Chinese.
    window.harness.ctx.set_missing_glyph_policy(egui::epaint::text::MissingGlyphPolicy::Tofu);
    for (path, manifest) in testing::corpus() {
        files::open(&mut window.harness.state_mut().workspace, &path);
        window.settle();
        window.press(Modifiers::COMMAND, Key::End);
        assert_eq!(window.harness.query_all_by_role(Role::Cell).next().is_some(), manifest[8] != "0", "{path:?}");
        window.press(Modifiers::COMMAND, Key::W);
    }
}

#[test]
fn page_down_passes_over_no_part_of_a_tall_row() {
    let lines = "<xhtml:p>Another line.</xhtml:p>".repeat(80);
    let mut window = Window::with(EVERY_CONCEPT.replace("A plain copy.", &lines));
    let mut offsets = Vec::new();
    for _ in 0..6 {
        window.key(Key::PageDown);
        if window.cursor() == "SYS-4" {
            offsets.push(window.tab().view.scroll.offset);
        }
    }
    assert!(!offsets.is_empty() && offsets.iter().all(|offset| *offset > 100.0), "{offsets:?}");
    assert_eq!(window.tab().view.cursor.key, window.tab().view.key_at(window.tab().view.shown.len() - 1));
    for _ in 0..6 {
        window.key(Key::PageUp);
    }
    assert_eq!(window.cursor(), "SYS-1");
}

#[test]
fn menus_work_by_keys_alone() {
    let mut window = Window::sample();
    window.press(Modifiers::ALT, Key::ArrowDown);
    window.type_text("obstacle");
    window.key(Key::Enter);
    assert_eq!(window.rows().last().unwrap(), "DCU-29");
    for key in [Key::F10, Key::Enter, Key::ArrowDown, Key::Enter] {
        window.key(key);
    }
    window.expect("Open a ReqIF file or a SysML model");
    window.key(Key::Escape);
    window.press(Modifiers::SHIFT, Key::F10);
    window.key(Key::Enter);
    window.expect("Read-only");
}

#[test]
fn a_picture_opens_larger_and_zooms() {
    let mut window = Window::sample();
    window.press(Modifiers::COMMAND, Key::G);
    window.type_text("DCU-29");
    window.key(Key::Enter);
    window.click("Picture detection-zone.png");
    window.click("Actual size");
    window.click("Zoom in");
    window.expect("125 %");
}

#[test]
fn what_cannot_be_shown_is_marked_and_leads_to_its_source() {
    let mut window = Window::with(EVERY_CONCEPT.replace("The brake ", "<xhtml:marquee>The brake</xhtml:marquee> "));
    window.click("Remark on SYS-2");
    window.expect("xhtml:marquee");
}

#[test]
fn the_help_lists_the_shortcuts() {
    let mut window = Window::sample();
    window.key(Key::F1);
    for text in ["Next unanswered or unread row, or change", "Shift+F4", "New paragraph"] {
        window.expect(text);
    }
}

#[test]
fn a_very_long_text_shows_its_beginning_first_and_then_all_of_it_at_each_width() {
    use crate::ui::kit::rich::Content;

    let markup = format!("<div>{}</div>", "<p>One line, or two where it is narrow.</p>".repeat(3000));
    let content = Content::markup(&markup.into(), 0);
    let mut window = Window::fixture();
    let mut heights = |width: f32| {
        [(); 2].map(|()| {
            let ctx = window.harness.ctx.clone();
            let tab = &mut &mut window.harness.state_mut().workspace.tabs[0];
            let layout = tab.typesetter.layout(&ctx, &content, width);
            assert!(layout.flaws.is_empty());
            window.settle();
            layout.size.y
        })
    };
    let [beginning, whole] = heights(600.0);
    let [meanwhile, narrow] = heights(200.0);
    assert!(beginning > 2000.0 && whole > 10.0 * beginning, "{beginning} {whole}");
    assert!(meanwhile == whole && narrow > 1.5 * whole, "{meanwhile} {narrow}");
}

#[test]
fn a_link_is_followed_from_its_sign_and_by_a_key() {
    let mut window = Window::fixture();
    window.click("Follow a link (Ctrl+J): SYS-2");
    let there = window.cursor();
    assert_ne!(there, "SYS-2");
    window.press(Modifiers::COMMAND, Key::J);
    assert_eq!(window.cursor(), "SYS-2");
    window.press(Modifiers::ALT, Key::ArrowLeft);
    assert_eq!(window.cursor(), there);
}

#[test]
fn a_plain_copy_of_the_text_is_no_second_hit_and_is_replaced_with_it() {
    let rows = ["The radio shall be on.", "The lamp shall be red."].map(|text| [text, "", text]);
    let document = crate::testing::specification("spec", "Agreed", &rows);
    let mut window = Window::with(document.replace("ReqIF-WF.SupplierComment", "PlainText"));
    window.press(Modifiers::COMMAND, Key::H);
    window.fill("Search", "radio");
    window.key(Key::Enter);
    window.expect("of 1");
    window.fill("Replace with", "modem");
    window.click("Replace all");
    assert_eq!([window.value("spec-0", "text"), window.value("spec-0", "comment")], ["The modem shall be on."; 2]);
}
