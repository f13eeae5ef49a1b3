//! What must hold for any input whatever. The fuzz targets in `tests/fuzz` run these, and so do their findings' tests.

use crate::base::{Progress, Selecting, file_name};
use crate::format::{Draft, Package, pack};
use crate::model::{Class, Content, Field, Kind, Model, Role};
use crate::richtext::{self, Buffer, Format, ListKind, Position, TableEdit};
use crate::xml::is_name;

/// Needs escaping, and is in few legacy encodings.
const NEW_TEXT: &str = "<a> & \"ä\" Ω";

/// A file is refused, or it saves back unchanged, and with edits that read back.
pub fn reqif(input: &[u8]) {
    let Some(mut draft) = open(input) else { return };
    assert!(draft.package.is_converted() || draft.to_bytes().unwrap() == input, "a save with no edit changed the file");
    for (_, uri, _) in draft.attachments() {
        assert!(!file_name(&uri).contains(['/', '\\']));
    }
    change(&mut draft.model, input.len());
    let saved = draft.to_bytes().unwrap();
    let again = match Package::from_bytes("saved", saved, &Progress::default()) {
        // An archive that was just within the limit on size may be past it now.
        Err(crate::format::Error::TooLarge { limit, .. }) if limit.starts_with("4 GiB") => return,
        again => again.unwrap(),
    };
    let mut read = summary(&again.model);
    let mut written = summary(&draft.model);
    if !draft.package.guesses.is_empty() {
        // An edit can tip the guess for a file that mixes encodings. The other texts keep their bytes, not their reading.
        let pairs = read.iter_mut().flatten().zip(written.iter_mut().flatten()).filter(|(_, text)| *text != NEW_TEXT);
        for text in pairs.flat_map(<[&mut String; 2]>::from) {
            text.retain(|c| c.is_ascii_graphic());
        }
    }
    assert_eq!(read, written);
}

/// RIF or a model is refused, or becomes a document with unique identifiers, whole references and valid rich text.
pub fn converted(input: &[u8]) {
    let draft = match Package::from_bytes("input", input.to_vec(), &Progress::default()) {
        Ok(package) if package.is_converted() => Draft::from(package),
        _ => return,
    };
    assert!(draft.to_bytes().unwrap() == open(input).unwrap().to_bytes().unwrap() || draft.package.is_archive());
    let model = &draft.model;
    let mut seen = hashbrown::HashSet::new();
    for (_, element) in model.iter().filter(|(_, element)| !matches!(element.class, Class::Section(_))) {
        assert!(is_name(&element.identifier) && seen.insert((element.document, &*element.identifier)), "{element:?}");
        let may_dangle = |role| element.class == Class::Relation && role != Role::Type;
        assert!(element.refs.iter().all(|(role, to)| to.id().is_some() || may_dangle(*role)), "{element:?}");
        for value in &element.values {
            assert_eq!(value.definition.id().and_then(|id| model[id].kind()), Some(value.kind));
            assert!(value.literals().iter().all(|literal| literal.id().is_some()));
            assert!(value.kind != Kind::Xhtml || richtext::validate(value.text()).is_empty(), "{}", value.text());
        }
    }
}

/// Checksums stop most changes to an archive's bytes early, so other input is taken as names and contents to pack.
pub fn archive(input: &[u8]) {
    if input.starts_with(b"PK") {
        return reqif(input);
    }
    let parts: Vec<_> = input.split(|&byte| byte == b'|').collect();
    let files: Vec<_> =
        parts.chunks_exact(2).filter_map(|pair| Some((str::from_utf8(pair[0]).ok()?, pair[1]))).collect();
    if let Ok(packed) = pack(&files) {
        reqif(&packed);
    }
}

/// Any markup can be shown. What was valid stays so in the editor, and what we write anew is valid.
pub fn xhtml(input: &[u8]) {
    let Ok(input) = str::from_utf8(input) else { return };
    let (markup, steps) = input.rsplit_once('|').unwrap_or((input, ""));
    let plain = richtext::plain(markup);
    richtext::is_blank(markup);
    assert_eq!(richtext::validate(&richtext::from_plain(&plain)), []);
    let shown = richtext::parse(markup);
    let written = format!("<div>{}</div>", richtext::to_markup(&shown.blocks, &mut |_| String::new()));
    assert_eq!(richtext::validate(&written), [], "{written}");
    let was_valid = richtext::validate(markup).is_empty();
    let Some(mut buffer) = Buffer::load(markup) else { return };
    for step in std::iter::once(b'.').chain(steps.bytes().take(12)) {
        act(&mut buffer, step);
        for part in buffer.parts() {
            part.shown();
        }
        let edited = buffer.markup();
        assert!(!was_valid || richtext::validate(&edited).is_empty(), "{edited}: {:?}", richtext::validate(&edited));
    }
}

fn open(input: &[u8]) -> Option<Draft> {
    Package::from_bytes("input", input.to_vec(), &Progress::default()).ok().map(Draft::from)
}

/// Renames a third of the elements and rewrites their values.
fn change(model: &mut Model, seed: usize) {
    let named = |class| !matches!(class, Class::Header | Class::Section(_));
    for index in (seed % 3..model.len()).step_by(3) {
        let id = model.id_at(index);
        let element = model.edit(id);
        if named(element.class) {
            element.set_field(Field::LongName, Some(NEW_TEXT));
        }
        for value in &mut element.values {
            value.content = match value.kind {
                Kind::Enumeration => Content::Literals(Default::default()),
                Kind::Xhtml => Content::Text(richtext::from_plain(NEW_TEXT).into()),
                _ => Content::Text(NEW_TEXT.into()),
            };
        }
    }
}

/// Each element's identifier, name and values, as people see them.
fn summary(model: &Model) -> Vec<Vec<String>> {
    let summaries = model.iter().map(|(_, element)| {
        let values = element.values.iter().map(|value| match value.kind {
            Kind::Enumeration => value.literals().len().to_string(),
            Kind::Xhtml => richtext::plain(value.text()),
            _ => value.text().to_owned(),
        });
        [element.identifier.to_string(), element.name().to_owned()].into_iter().chain(values).collect()
    });
    summaries.collect()
}

fn act(buffer: &mut Buffer, step: u8) {
    use TableEdit::*;
    match step {
        b'0'..=b'9' => {
            let line = usize::from(step - b'0').min(buffer.end().line);
            buffer.select(Position { line, offset: 0 }, Selecting::Anew);
        }
        b'<' | b'>' | b'[' | b']' => buffer.select(
            buffer.neighbour(matches!(step, b'>' | b']'), false),
            if step > b'>' { Selecting::Extend } else { Selecting::Anew },
        ),
        b'a' => buffer.select_all(),
        b'w' => buffer.select_word(buffer.caret),
        b'x' => buffer.insert(NEW_TEXT),
        b'n' | b'p' => buffer.enter(step == b'p'),
        b'd' | b'e' => buffer.erase(step == b'd', false),
        b'b' => buffer.toggle(Format::Bold),
        b's' => buffer.toggle(Format::Sub),
        b'h' => buffer.set_link(Some("https://example.org")),
        b'u' | b'o' => buffer.toggle_list(if step == b'o' { ListKind::Numbered } else { ListKind::Bulleted }),
        b'i' => buffer.indent(),
        b'j' => buffer.outdent(),
        b't' => drop(buffer.insert_table(2, 2)),
        b'c' => buffer.next_cell(true),
        b'A'..=b'G' => buffer.edit_table(
            [RowAbove, RowBelow, ColumnLeft, ColumnRight, RemoveRow, RemoveColumn, Remove][usize::from(step - b'A')],
        ),
        b'v' => drop(buffer.insert_markup(&buffer.selected_markup())),
        _ => {}
    }
}
