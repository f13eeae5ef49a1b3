//! The deepest nesting that the limits allow fits on the stack of an ordinary thread, in a debug build too.

use super::*;
use crate::edit::structure;
use crate::richtext::{self, Buffer};
use crate::xml::MAX_DEPTH;

fn on_2_mb(job: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        drop(std::thread::Builder::new().stack_size(2_000_000).spawn_scoped(scope, job).unwrap());
    });
}

/// `open` may hold several tags.
fn nested(open: &str, times: usize, inside: &str) -> String {
    let names = open.split('<').skip(1).map(|tag| tag.split([' ', '>']).next().unwrap());
    let close = names.fold(String::new(), |close, name| format!("</{name}>{close}"));
    format!("{}{inside}{}", open.repeat(times), close.repeat(times))
}

fn rows(levels: usize, object: &str) -> String {
    let open = format!("<SPEC-HIERARCHY><OBJECT><SPEC-OBJECT-REF>{object}</SPEC-OBJECT-REF></OBJECT><CHILDREN>");
    open.repeat(levels) + &"</CHILDREN></SPEC-HIERARCHY>".repeat(levels)
}

#[test]
fn a_deep_hierarchy_is_read_edited_copied_and_saved() {
    on_2_mb(|| {
        let with_rows = |levels| EVERY_CONCEPT.replacen("<CHILDREN>", &format!("<CHILDREN>{}", rows(levels, "o18")), 1);
        let deepest = (MAX_DEPTH - 7) / 2;
        assert!(refusal(with_rows(deepest + 1).as_bytes()).contains("deeper than the limit of 1024 levels"));
        for levels in [deepest, 495] {
            let mut editor = editor(with_rows(levels));
            editor.owner = true;
            let model = editor.model().clone();
            let system = id(&model, "system");
            let chain: Vec<_> = model.subtree(model[system].children[0]).collect();
            assert_eq!(chain.len(), levels);
            editor.edit("name", |edit| edit.set_field(chain[levels - 1], Field::LongName, Some("lowest"))).unwrap();
            let copied =
                editor.edit("copy", |edit| structure::copy_rows(edit, &model, &chain[..1], (system, 0), &|_| false));
            assert_eq!(copied.is_ok(), levels < deepest);
            // Reversed, each row is moved into one that was moved itself.
            let turn = |edit: &mut crate::edit::Transaction| {
                chain.iter().rev().try_fold(system, |parent, &row| edit.relocate(row, parent, 0).map(|()| row))
            };
            assert_eq!(editor.edit("turn", turn).is_ok(), levels < deepest);
            assert_eq!(draft(saved_text(&editor)).model.len(), editor.model().iter().count());
        }
    });
}

#[test]
fn a_deep_tool_extension_is_read_and_pruned() {
    on_2_mb(|| {
        let deep = nested("<x>", MAX_DEPTH - 4, "<SPEC-OBJECT-REF>o18</SPEC-OBJECT-REF>");
        let mut editor =
            editor(EVERY_CONCEPT.replace("</REQ-IF-TOOL-EXTENSION>", &format!("{deep}</REQ-IF-TOOL-EXTENSION>")));
        editor.owner = true;
        let object = id(editor.model(), "o18");
        editor.edit("remove", |edit| edit.remove(&[object])).unwrap();
        assert!(!saved_text(&editor).contains(">o18<"));
    });
}

#[test]
fn deep_rich_text_degrades_its_own_cell_alone() {
    on_2_mb(|| {
        for open in [
            "<div>",
            "<b>",
            "<p>",
            "<q>",
            "<object>",
            "<object data='a'>",
            "<x>",
            "<ul><li>",
            "<table><tr><td>",
            "<div><b>",
            "<div style='display:table-cell'>",
        ] {
            for depth in [198, 396, MAX_DEPTH - 10] {
                let markup = format!("<div>{}</div>", nested(open, depth / open.matches('<').count(), "word"));
                let mut editor = editor(EVERY_CONCEPT.replace("<xhtml:div>Brakes</xhtml:div>", &markup));
                let is_too_deep =
                    richtext::parse(&markup).flaws.iter().any(|flaw| flaw.contains("limit of 200 levels"));
                assert_eq!(is_too_deep, depth > 200, "{open} {depth}");
                properties::xhtml(format!("{markup}|xabvp").as_bytes());
                richtext::copy_of(&markup);
                richtext::from_html(&markup, &mut |_| None);
                Buffer::load("<p/>").unwrap().insert_markup(&markup);
                set(&mut editor, "o1", "item-chaptername", "flat");
                assert_eq!(text(&draft(saved_text(&editor)).model, "o1", "item-chaptername"), "flat");
            }
        }
    });
}

#[test]
fn deep_rif_is_converted() {
    on_2_mb(|| {
        let deep_text = |open| rif::EVERY_CONCEPT.replace("Brakes", &nested(open, 1000, "Brakes"));
        for open in ["<h:u>", "<h:p>", "<h:object name='a'>", "<x>"] {
            assert!(text(&draft(deep_text(open)).model, "simple", "text").contains("Brakes"), "{open}");
        }
        let model =
            draft(rif::EVERY_CONCEPT.replacen("<CHILDREN>", &format!("<CHILDREN>{}", rows(508, "files")), 1)).model;
        assert_eq!(model.placements(id(&model, "files")).count(), 509);
    });
}
