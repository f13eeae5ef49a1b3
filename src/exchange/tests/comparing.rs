//! What counts as a change, and what does not.

use super::*;
use crate::edit::structure::{self, Deletion};
use crate::edit::template;

fn changes_with(replacements: &[(&str, &str)]) -> Vec<String> {
    let replace = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    };
    changes(&every_concept(), &from_text("new", &replacements.iter().fold(EVERY_CONCEPT.to_owned(), replace)))
}

#[test]
fn layout_prefixes_spellings_and_order_are_no_change() {
    let spelled =
        [("xhtml:", "h:"), ("xmlns:xhtml", "xmlns:h"), ("\"true\"", "\"1\""), ("\n", "\r\n  "), ("\"at-o", "\"n-")];
    assert_eq!(changes_with(&spelled), [""; 0]);
    assert_eq!(changes_with(&[("LAST-CHANGE=\"2026", "LAST-CHANGE=\"2027")]), [""; 0]);
    let at = |identifier| EVERY_CONCEPT.find(&format!("<SPEC-OBJECT IDENTIFIER=\"{identifier}\"")).unwrap();
    let first = &EVERY_CONCEPT[at("o1")..at("o2")];
    let second = &EVERY_CONCEPT[at("o2")..at("o3")];
    assert_eq!(changes_with(&[(&format!("{first}{second}"), &format!("{second}{first}"))]), [""; 0]);
}

#[test]
fn each_kind_of_change_is_named() {
    assert_eq!(changes_with(&[(" hold.", " <xhtml:i>hold</xhtml:i>.")]), ["o2: Requirement (formatting)"]);
    assert_eq!(changes_with(&[(" hold.", " stop.")]), ["o2: Requirement"]);
    assert_eq!(
        changes_with(&[("IS-EDITABLE=\"false\"", "")]),
        ["at-o7: Rights: adding, moving and deleting rows below"]
    );
    assert_eq!(changes_with(&[("MAX=\"100\"", "MAX=\"99\"")]), ["count: Maximum"]);
    assert_eq!(changes_with(&[("\"r2\"", "\"r3\"")]), [""; 0], "a link is known by its type and its ends");
    let other_ends = [("\"r2\"", "\"r3\""), ("SOURCE>", "END>"), ("TARGET>", "SOURCE>"), ("END>", "TARGET>")];
    let found = changes_with(&other_ends);
    assert!(found.contains(&"r3: Link added".into()) && found.contains(&"r2: Link removed".into()), "{found:?}");
}

#[test]
fn a_picture_that_changed_under_its_name_is_found_at_its_row() {
    let with_picture = |bytes: &[u8]| {
        let document = sample().draft.document_bytes().remove(0);
        Version::new(
            "new",
            testing::draft(format::pack(&[("a.reqif", &document), ("detection-zone.png", bytes)]).unwrap()),
        )
    };
    let found = changes(&sample(), &with_picture(b"another"));
    assert!(found[0].ends_with("Requirement (picture or file)"), "{found:?}");
    assert_eq!(found[1..], ["detection-zone.png: Attachment modified"]);
}

#[test]
fn the_tree_keeps_a_removed_row_where_it_stood() {
    let old = every_concept();
    let new = edited("new", &old, true, |edit| {
        let [o3, o4, o5] = ["at-o3", "at-o4", "at-o5"].map(|name| id(edit.model(), name));
        structure::move_rows(edit, &[o4], o5, 0)?;
        Deletion::of(edit.before(), &[o3]).apply(edit)
    });
    let diff = diff(&old, &new);
    let describe = |row: &super::super::TreeRow| {
        let (version, id) = diff.shown(row).unwrap();
        let aspects: Vec<_> = row.changes.iter().map(|&place| diff.line(&diff.changes[place]).aspect).collect();
        format!("{} {} {}", row.depth, version.model()[id].identifier, aspects.join(", ")).trim().to_owned()
    };
    let rows: Vec<_> = diff.tree().iter().take(6).map(describe).collect();
    assert_eq!(rows, ["0 system", "1 at-o1", "2 at-o2", "2 at-o3 Row removed", "1 at-o5", "2 at-o4 Row moved"]);
}

#[test]
fn files_without_shared_identifiers_go_by_the_visible_id() {
    let original = xml(&sample());
    let renamed = regex::Regex::new("(IDENTIFIER=\"|-REF>)([a-z])").unwrap().replace_all(&original, "${1}x$2");
    let reply = with_values("reply", &from_text("reply", &renamed), false, &[("xdcu-29", STATUS, "Agreed")]);
    let sent = from_text("sent", &original);
    assert_eq!(changes(&sent, &reply), ["xdcu-29: Supplier Status"]);
    let merge = plan(&sent, &[&reply]);
    assert!(merge.notes[0].contains("matched by the ID that people see"));
    assert_eq!(changes(&sent, &merged(&merge)), ["dcu-29: Supplier Status"]);
}

#[test]
fn unrelated_files_are_refused() {
    for other in [every_concept(), Version::new("sent", template::new_document("Other").unwrap())] {
        let refused = Diff::new(sample(), other, &Progress::default()).unwrap_err();
        assert_eq!(refused, Error::Unrelated("sent".into(), "sent".into()));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_implementor_forums_exchange_compares_and_updates() {
    for (folder, year) in [("strictdoc-project__reqif", 2021), ("GfSE__ReqIF-SpecIF-Bridge", 2012)] {
        let [old, new] = [1800, 1801].map(|case| {
            Version::new("case", testing::open(&testing::shared(&format!("corpus/{folder}/IF_TC{case}_{year}.reqif"))))
        });
        let diff = diff(&old, &new);
        let lines = diff.tree().into_iter().flat_map(|row| row.changes).map(|place| diff.line(&diff.changes[place]));
        // In one of the two pairs the title differs too.
        let lines: Vec<_> = lines
            .filter(|line| line.aspect != "Title")
            .map(|line| format!("{} {}", line.subject, line.aspect))
            .collect();
        assert_eq!(lines, ["“Obj-03” A2", "“Obj-06” Row removed", "“Obj-04” Row added", "“Obj-08” Row moved"]);
        let row = |name: &str| {
            let found = old.model().all(crate::model::Section::Objects).find(|&id| old.title(id).contains(name));
            old.model()[found.unwrap()].identifier.to_string()
        };
        let answered = edited("mine", &old, false, |edit| add_columns(edit).map(drop));
        let rows = ["Obj-03", "Obj-06", "Obj-08"].map(row);
        let mine = with_values("mine", &answered, false, &rows.each_ref().map(|row| (&**row, STATUS, "Agreed")));
        for base in [None, Some(&old)] {
            let (update, result) = updated(&mine, &new, base);
            let left_out = set_apart(&update.merge);
            assert!(left_out.len() == 1 && left_out[0].starts_with("Orphaned “Obj-06”"), "{left_out:?}");
            let added: Vec<_> = changes(&new, &result).into_iter().filter(|it| !it.ends_with(" added")).collect();
            assert_eq!(added, [&rows[0], &rows[2]].map(|row| format!("{row}: Supplier Status")));
            let flags: Vec<_> = update.flags.iter().map(|(id, flag)| (new.title(*id), &*flag.earlier)).collect();
            assert_eq!(flags, [("“Obj-03”".to_owned(), "O3.A2 initial")]);
        }
    }
}
