//! The library as another program uses it.

use reqdesk::{
    ChangeKind, CommentKind, Content, Datatype, Document, EditError, ElementKind, Error, FileError, MergeError,
    MergeOptions, Position, Severity, TypeKind, Verdict,
};

/// Two requirements in a chapter, the second linked to the first. A recipient may set `Status` in the first.
fn specification() -> Document {
    let mut document = Document::new("Brake").unwrap();
    document
        .edit(|edit| {
            let requirement = edit.add_type(TypeKind::Object, "Requirement")?;
            let id = edit.add_attribute(requirement, "ReqIF.ForeignID", Datatype::String)?;
            let heading = edit.add_attribute(requirement, "ReqIF.ChapterName", Datatype::String)?;
            let text = edit.add_attribute(requirement, "ReqIF.Text", Datatype::Xhtml)?;
            let force = edit.add_attribute(requirement, "Force", Datatype::Real)?;
            let status = edit.add_attribute(requirement, "Supplier Status", Datatype::Enumeration)?;
            edit.add_choice(status, "Agreed")?;
            edit.add_choice(status, "NotAgreed")?;
            let specification = edit.add_specification("Holding brake")?;
            let chapter = edit.add_row(Position::EndOf(specification), requirement)?;
            edit.set(chapter.object, heading, "Forces")?;
            let second = edit.add_row(Position::Below(chapter.row), requirement)?;
            let first = edit.add_row(Position::Before(second.row), requirement)?;
            edit.set(first.object, id, "B-1")?;
            edit.set_xhtml(first.object, text, "<p>Hold <b>always</b>.</p>")?;
            edit.set(first.object, force, "12,5")?;
            edit.set(second.object, id, "B-2")?;
            edit.set(second.object, text, "Release <fast>.")?;
            let refines = edit.add_type(TypeKind::Link, "refines")?;
            edit.add_link(second.object, first.object, refines)?;
            edit.grant(first.row, &[status])
        })
        .unwrap();
    received(&document)
}

fn received(document: &Document) -> Document {
    Document::from_bytes("brake.reqif", document.to_bytes().unwrap()).unwrap()
}

fn outline(document: &Document) -> Vec<String> {
    let mut lines = Vec::new();
    for row in document.specifications().flat_map(|specification| specification.rows()) {
        let object = row.object().unwrap();
        lines.push(format!("{} {}", row.depth(), object.heading().or(object.text()).unwrap_or_default()));
    }
    lines
}

#[test]
fn a_new_document_is_valid_and_reads_as_it_was_made() {
    let document = specification();
    assert_eq!(document.check().unwrap(), []);
    assert_eq!(document.title(), Some("Brake"));
    assert_eq!(outline(&document), ["0 Forces", "1 Hold always.", "1 Release <fast>."]);

    let first = document.find("B-1").unwrap();
    assert_eq!(first.value("Force").unwrap().content(), Content::Real(12.5));
    assert_eq!(first.object_type().unwrap().attributes().count(), 5);
    let link = first.incoming().next().unwrap();
    assert_eq!(link.source().unwrap().visible_id().as_deref(), Some("B-2"));
    assert_eq!(link.link_type().unwrap().name(), "refines");
    assert_eq!(first.outgoing().count(), 0);
}

#[test]
fn a_failed_change_leaves_nothing_and_says_which_rule_it_broke() {
    let mut document = specification();
    let before = document.to_bytes().unwrap();
    let object = document.find("B-1").unwrap();
    let [status, force] = ["Supplier Status", "Force"].map(|name| object.attribute(name).unwrap().id());
    assert!(object.is_editable(status) && !object.is_editable(force));
    let object = object.id();

    let refused = document.edit(|edit| {
        edit.set(object, status, "Agreed")?;
        edit.set(object, force, "1")
    });
    assert!(matches!(refused, Err(EditError::ReadOnly(_))));
    assert!(matches!(document.edit(|edit| edit.set(object, status, "Maybe")), Err(EditError::Invalid(_))));
    document.edit_as_owner(true);
    assert_eq!(
        document.edit(|edit| edit.set(object, force, "1,250")),
        Err(EditError::Ambiguous(vec!["1.250".into(), "1250".into()]))
    );
    assert!(matches!(document.edit(|edit| edit.set_xhtml(object, force, "<p>1</p>")), Err(EditError::Invalid(_))));
    assert_eq!(document.to_bytes().unwrap(), before);
    assert!(!document.undo());
}

#[test]
fn an_id_of_another_document_or_of_something_removed_is_refused() {
    let mut document = specification();
    document.edit_as_owner(true);
    let twin = received(&document);
    let foreign = twin.find("B-1").unwrap();
    let force = foreign.attribute("Force").unwrap().id();
    assert_eq!(document.edit(|edit| edit.set(foreign.id(), force, "1")), Err(EditError::Unknown));
    assert!(document.object(foreign.id()).is_none());
    assert!(!document.find("B-1").unwrap().is_editable(force));

    let row = document.find("B-1").unwrap().rows().next().unwrap().id();
    document.edit(|edit| edit.remove_row(row)).unwrap();
    assert_eq!(document.links().count(), 0);
    assert_eq!(document.edit(|edit| edit.remove_row(row)), Err(EditError::Unknown));
    assert!(document.undo());
    assert_eq!(document.row(row).unwrap().depth(), 1);
}

#[test]
fn what_a_change_has_added_can_be_moved_linked_commented_and_removed_in_it() {
    let mut document = specification();
    document.edit_as_owner(true);
    let old = document.find("B-2").unwrap();
    let (row_type, old_row, old_object) = (old.object_type().unwrap().id(), old.rows().next().unwrap().id(), old.id());
    let link_type = document.types().find(|it| it.kind() == TypeKind::Link).unwrap().id();
    document
        .edit(|edit| {
            let other = edit.add_specification("Other")?;
            let new = edit.add_row(Position::After(old_row), row_type)?;
            edit.add_link(new.object, old_object, link_type)?;

            assert!(matches!(edit.add_link(old_object, new.object, row_type), Err(EditError::Invalid(_))));
            assert!(matches!(edit.add_row(Position::Below(new.row), link_type), Err(EditError::Invalid(_))));
            assert!(matches!(edit.move_row(new.row, Position::Below(new.row)), Err(EditError::Invalid(_))));
            edit.move_row(new.row, Position::EndOf(other))?;
            edit.comment(new.object, "Reviewer", CommentKind::Question, "Why?")?;
            edit.remove_row(new.row)
        })
        .unwrap();
    assert_eq!(outline(&document), outline(&specification()));
    assert_eq!((document.links().count(), document.threads().len()), (1, 0));
}

#[test]
fn replies_are_compared_and_merged_and_answers_reach_the_next_revision() {
    let mut sent = specification();
    let [mut agreeing, mut refusing, mut revision] = [(); 3].map(|()| received(&sent));
    agreeing.set("B-1", "Supplier Status", &["Agreed"]).unwrap();
    refusing.set("B-1", "Supplier Status", &["NotAgreed"]).unwrap();

    let changes = sent.compare(&agreeing).unwrap().changes;
    let found: Vec<_> = changes.iter().map(|change| (change.kind, change.element, &*change.subject)).collect();
    assert_eq!(found, [(ChangeKind::Modified, ElementKind::Object, "B-1")]);

    let report = sent.merge(&[("A", &agreeing), ("B", &refusing)], MergeOptions::default()).unwrap();
    assert_eq!(
        report.outcomes.iter().map(|it| (&*it.partner, it.verdict)).collect::<Vec<_>>(),
        [("A", Verdict::Conflict), ("B", Verdict::Conflict)]
    );
    assert_eq!(sent.text("B-1", "Supplier Status").unwrap(), None);

    let base = received(&revision);
    revision.edit_as_owner(true);
    revision.set("B-1", "ReqIF.Text", &["Hold for ever."]).unwrap();
    let report = revision.carry_over(&agreeing, Some(&base), MergeOptions::default()).unwrap();
    assert_eq!(report.outcomes.iter().map(|it| it.verdict).collect::<Vec<_>>(), [Verdict::Taken, Verdict::Flagged]);
    assert_eq!(revision.text("B-1", "Supplier Status").unwrap().as_deref(), Some("Agreed"));

    assert!(matches!(sent.compare(&Document::sample().unwrap()), Err(MergeError::Unrelated(_))));
}

#[test]
fn a_recipient_comments_on_what_is_locked() {
    let mut document = specification();
    let object = document.find("B-2").unwrap().id();
    let question = document.edit(|edit| edit.comment(object, "Reviewer", CommentKind::Question, "How fast?")).unwrap();
    document.edit(|edit| edit.comment(question, "Author", CommentKind::Comment, "In 1 s.")).unwrap();
    document.edit(|edit| edit.resolve(question)).unwrap();
    let threads = document.threads();
    assert_eq!((threads.len(), threads[0].subject, threads[0].is_resolved), (1, Some(object), true));
    assert_eq!(threads[0].comments.iter().map(|it| &*it.text).collect::<Vec<_>>(), ["How fast?", "In 1 s."]);
}

#[test]
fn a_fault_is_found_and_repaired() {
    let text = String::from_utf8(specification().to_bytes().unwrap()).unwrap();
    let mut document = Document::from_bytes("old.reqif", text.replace("VERSION>1.0<", "VERSION>1.2<").into()).unwrap();
    let problems = document.check().unwrap();
    assert_eq!(
        problems.iter().map(|it| (it.severity, it.rule, it.is_repairable)).collect::<Vec<_>>(),
        [(Severity::Error, "version", true)]
    );
    document.repair().unwrap();
    assert_eq!(document.check().unwrap(), []);
}

#[test]
fn file_errors_can_be_told_apart_and_the_first_methods_keep_their_variants() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing.reqif");
    assert!(
        matches!(Document::read(&missing), Err(FileError::Io { source, .. }) if source.kind() == std::io::ErrorKind::NotFound)
    );
    assert!(matches!(Document::from_bytes("page.reqif", b"<html/>".into()), Err(FileError::NotReqif(_))));
    assert!(matches!(Document::open(&missing), Err(Error::File(_))));

    let mut document = specification();
    assert!(matches!(document.text("B-9", "Force"), Err(Error::NotFound(_))));
    assert!(matches!(document.set("B-1", "Force", &["1"]), Err(Error::Refused(_))));
}

#[test]
fn an_attached_picture_is_saved_and_found_again() {
    let mut document = specification();
    document.edit_as_owner(true);
    let object = document.find("B-1").unwrap();
    let (text, object) = (object.attribute("ReqIF.Text").unwrap().id(), object.id());
    let address = document
        .edit(|edit| {
            let address = edit.attach("curve.png", b"pixels");
            edit.set_xhtml(object, text, &format!(r#"<object data="{address}" type="image/png">Curve</object>"#))?;
            Ok(address)
        })
        .unwrap();
    let folder = tempfile::tempdir().unwrap();
    document.write(folder.path().join("brake.reqifz")).unwrap();
    let again = Document::read(folder.path().join("brake.reqifz")).unwrap();
    assert_eq!(again.attachment(again.find("B-1").unwrap().id(), &address).as_deref(), Some(&b"pixels"[..]));
}

#[cfg(feature = "exports")]
#[test]
fn a_document_is_exported_by_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    specification().export(folder.path().join("brake.html")).unwrap();
    assert!(std::fs::read_to_string(folder.path().join("brake.html")).unwrap().contains("Release &lt;fast&gt;."));
    assert!(matches!(specification().export(folder.path().join("brake.txt")), Err(FileError::NotWritten(_))));
}
