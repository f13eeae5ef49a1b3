//! A document's text as it would be saved, without a second copy of what stays as it was.

use std::borrow::Cow;
use std::ops::Range;

use super::guard::whole_runs;
use super::{Piece, pieces};
use crate::format::{Draft, Error};
use crate::xml;

pub(crate) struct SavedText<'a> {
    /// Each with where it starts. They meet only between the members of a section, and the first is never empty.
    pub parts: Vec<(usize, Cow<'a, str>)>,
    /// The stretches of the text as it was opened, and where each starts now.
    pub kept: Vec<(Range<usize>, usize)>,
}

impl<'a> SavedText<'a> {
    pub fn len(&self) -> usize {
        self.parts.last().map_or(0, |(start, text)| start + text.len())
    }

    /// The pieces that make up a range, cut at whole characters.
    pub fn within(&self, range: Range<usize>) -> impl Iterator<Item = &str> {
        self.parts_from(range.start).take_while(move |(start, _)| *start < range.end).map(move |(start, text)| {
            let at = |offset: usize| text.floor_char_boundary(offset.saturating_sub(*start));
            &text[at(range.start)..at(range.end)]
        })
    }

    /// How many lines end in a range.
    pub fn line_ends(&self, range: Range<usize>) -> usize {
        let mut count = 0;
        for (start, text) in self.parts_from(range.start).take_while(|(start, _)| *start < range.end) {
            let from = text.floor_char_boundary(range.start.saturating_sub(*start));
            count += xml::line_at(&text[from..], (range.end - start).saturating_sub(from)) - 1;
        }
        count
    }

    fn parts_from(&self, offset: usize) -> impl Iterator<Item = &(usize, Cow<'a, str>)> {
        self.parts[self.parts.partition_point(|(start, _)| *start <= offset).saturating_sub(1)..].iter()
    }

    fn copy(&mut self, text: &str) {
        match self.parts.last_mut() {
            Some((_, Cow::Owned(last))) => last.push_str(text),
            _ => self.parts.push((self.len(), Cow::Owned(text.to_owned()))),
        }
    }
}

impl Draft {
    pub fn saved_text(&self, document: u32) -> Result<SavedText<'_>, Error> {
        let source = &self.package.sources[document as usize];
        let pieces = pieces(source, document, &self.package.model, &self.model)
            .map_err(|error| Error::malformed(&source.name, &source.text, error))?;
        if let [Piece::Source(all)] = &pieces[..] {
            return Ok(SavedText { parts: vec![(0, source.text[all.clone()].into())], kept: vec![(all.clone(), 0)] });
        }
        let mut saved = SavedText { parts: Vec::new(), kept: Vec::new() };
        for piece in &pieces {
            let Piece::Source(range) = piece else {
                saved.copy(piece.text(&source.text));
                continue;
            };
            saved.kept.push((range.clone(), saved.len()));
            let mut from = range.start;
            for run in whole_runs(&self.package.model, document, range) {
                if run.start >= from && !run.is_empty() {
                    saved.copy(&source.text[from..run.start]);
                    from = run.end;
                    saved.parts.push((saved.len(), source.text[run].into()));
                }
            }
            saved.copy(&source.text[from..range.end]);
        }
        Ok(saved)
    }
}

#[test]
fn the_parts_are_the_saved_file_and_only_the_edited_row_is_copied() {
    use crate::testing::{self, EVERY_CONCEPT, id};
    let mut editor = crate::edit::Editor::new(testing::draft(EVERY_CONCEPT));
    editor.owner = true;
    let object = id(editor.model(), "o2");
    editor.edit("", |edit| edit.set_field(object, crate::model::Field::LongName, Some("Größe"))).unwrap();
    let whole = testing::saved_text(&editor);
    let saved = editor.draft().saved_text(0).unwrap();
    assert_eq!(saved.within(0..usize::MAX).collect::<String>(), whole);
    let copied: String =
        saved.parts.iter().filter(|(_, text)| matches!(text, Cow::Owned(_))).map(|it| &*it.1).collect();
    assert!(copied.contains("IDENTIFIER=\"o2\"") && !copied.contains("IDENTIFIER=\"o1\""));
    for end in (0..whole.len()).step_by(97).map(|end| whole.floor_char_boundary(end)) {
        let middle = whole.floor_char_boundary(end / 2);
        assert_eq!(1 + saved.line_ends(0..middle) + saved.line_ends(middle..end), xml::line_at(&whole, end));
        assert_eq!(saved.within(middle..end).collect::<String>(), whole[middle..end]);
    }
}
