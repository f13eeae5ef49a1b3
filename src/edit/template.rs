//! A new document: headings and requirements, with the attributes that most exchanges use.

use super::{Edited, Editor, Rejected, Transaction, structure, types};
use crate::base::Progress;
use crate::format::{Draft, Package};
use crate::model::{Content, Field, Kind, TypeKind};
use crate::richtext;

const EMPTY: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<REQ-IF xmlns="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <THE-HEADER/>
  <CORE-CONTENT>
    <REQ-IF-CONTENT>
      <DATATYPES/>
      <SPEC-TYPES/>
      <SPEC-OBJECTS/>
      <SPEC-RELATIONS/>
      <SPECIFICATIONS/>
    </REQ-IF-CONTENT>
  </CORE-CONTENT>
</REQ-IF>
"#;

pub(crate) fn new_document(title: &str) -> Edited<Draft> {
    build(title, |edit| fill(edit, title))
}

/// Like [`build`], for parts of the user's own document. They go as they are, even where they break its rules.
pub(crate) fn extract(title: &str, fill: impl FnOnce(&mut Transaction) -> Edited) -> Edited<Draft> {
    build(title, |edit| {
        edit.make_extract();
        fill(edit)
    })
}

/// A document that holds only what `fill` adds, as if it had just been opened.
pub(crate) fn build(title: &str, fill: impl FnOnce(&mut Transaction) -> Edited) -> Edited<Draft> {
    let mut editor = Editor::new(open(EMPTY.into())?);
    editor.owner = true;
    editor.edit("New document", |edit| {
        types::set_header(edit, 0, Field::Title, Some(title))?;
        fill(edit)
    })?;
    let bytes = editor.draft().to_bytes().map_err(failed)?;
    let added = editor.draft().added.clone();
    // The model that is read next can have its memory.
    drop(editor);
    Ok(Draft { added, ..open(bytes)? })
}

pub(crate) fn open(bytes: Vec<u8>) -> Edited<Draft> {
    Package::from_bytes("Untitled.reqif", bytes, &Progress::default()).map(Draft::from).map_err(failed)
}

fn failed(error: crate::format::Error) -> Rejected {
    Rejected::Invalid(error.to_string())
}

fn fill(edit: &mut Transaction, title: &str) -> Edited {
    let plain = types::add_datatype(edit, 0, Kind::String, "Plain text")?;
    let rich = types::add_datatype(edit, 0, Kind::Xhtml, "Rich text")?;
    let status = types::add_datatype(edit, 0, Kind::Enumeration, "Status")?;
    for name in ["Draft", "In review", "Approved"] {
        types::add_literal(edit, status, name)?;
    }
    let heading = types::add_type(edit, 0, TypeKind::Object, "Heading")?;
    types::add_definition(edit, heading, "ReqIF.ForeignID", plain)?;
    let chapter_name = types::add_definition(edit, heading, "ReqIF.ChapterName", rich)?;
    let requirement = types::add_type(edit, 0, TypeKind::Object, "Requirement")?;
    for (name, datatype) in [("ReqIF.ForeignID", plain), ("ReqIF.Text", rich), ("Status", status)] {
        types::add_definition(edit, requirement, name, datatype)?;
    }
    for name in ["refines", "satisfies", "refers to"] {
        types::add_type(edit, 0, TypeKind::Relation, name)?;
    }
    types::add_type(edit, 0, TypeKind::Specification, "Specification")?;
    let (_, chapter) = structure::add_specification(edit, 0, title)?;
    let name = Content::Text(richtext::from_plain("Introduction").into());
    edit.set_value(chapter.object.into(), chapter_name, Some(name))?;
    structure::add_row(edit, chapter.node.into(), None, requirement)?;
    let mut ids = Vec::new();
    for object in edit.model().objects() {
        ids.extend(object.definitions().next().map(|definition| (object.id(), definition.id())));
    }
    for ((object, definition), number) in ids.into_iter().zip(1..) {
        edit.set_texts(object.into(), definition, &[&format!("REQ-{number}")])?;
    }
    Ok(())
}
