//! A sheet as CSV that Excel opens rightly: UTF-8 with its mark, and text that stays text.

use std::io::Write;

use super::cell::Content;
use super::grid::{self, COMMENTS, Grid, Line, NUMBER, SPECIFICATION, cut_note};
use super::key::{self, Keys};
use crate::convert::formula::Way;
use crate::convert::remarks::Remarks;
use crate::convert::{Error, Notes, Source, Steps};

pub(in crate::convert) fn write(source: Source, out: &mut dyn Write, steps: &mut Steps) -> Result<Notes, Error> {
    let keys = Keys::new(&source.draft.model);
    let grid = Grid::new(source, source.chosen, &keys);
    let is_mixed = source.chosen.len() > 1;
    let options = source.options;
    let record = |[specification, number, comments, key]: [&str; 4], cells: Vec<String>| {
        let before = is_mixed.then_some(specification).into_iter().chain([number]).map(guarded);
        let after = options.comments.then_some(comments).into_iter().chain([key]).map(guarded);
        let fields: Vec<_> = before.chain(cells).chain(after).map(quoted).collect();
        fields.join(if options.semicolons { ";" } else { "," }) + "\r\n"
    };
    let titled = || grid.fields.iter().map(|(field, _)| field);
    let titles = grid::titles(titled()).iter().map(|title| guarded(title)).collect();
    write!(out, "\u{feff}{}", record([SPECIFICATION, NUMBER, COMMENTS, &key::header(titled())], titles))?;
    let records = |lines: &mut dyn Iterator<Item = Line>| {
        let mut text = String::new();
        let mut cut = 0;
        let mut remarks = Remarks::default();
        for line in lines {
            cut += line.cut_cells();
            line.add_flaws(source, &mut remarks);
            if line.cells.iter().any(|(content, _)| !content.objects.is_empty()) {
                remarks.add("a picture or file is replaced by its name, since CSV holds none", line.title(source));
            }
            let cells = line.cells.iter().map(|(content, _)| field(content, options.semicolons)).collect();
            text += &record([&source.chosen[line.part].title, &line.number, &line.comments, &line.key], cells);
        }
        (text, cut, remarks)
    };
    let mut all_cut = 0;
    let mut all_remarks = Remarks::default();
    grid.in_runs(steps, records, |(text, cut, remarks)| {
        all_cut += cut;
        all_remarks.absorb(remarks);
        Ok(out.write_all(text.as_bytes())?)
    })?;
    Ok(all_remarks.sentences().into_iter().chain(cut_note(all_cut)).collect())
}

fn field(content: &Content, decimal_comma: bool) -> String {
    match content.number().filter(|number| number.abs() < 1e11) {
        Some(_) => content.text.trim().replace('.', if decimal_comma { "," } else { "." }),
        None if content.date().is_some() => content.text.clone(),
        None => guarded(&content.text),
    }
}

/// Quoted for any separator, since a spreadsheet may expect another than ours.
pub(super) fn quoted(field: String) -> String {
    if field.contains([',', ';', '|', '\t', '"', '\r', '\n']) || field.trim() != field {
        format!("\"{}\"", field.replace('"', "\"\""))
    } else {
        field
    }
}

pub(super) fn guarded(text: &str) -> String {
    Way::File.guarded(text)
}

/// The text without the apostrophe that the export, or a person, set before it to keep it text.
pub(super) fn unguarded(text: &str) -> &str {
    Way::File.unguarded(text)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn what_a_spreadsheet_would_change_is_guarded() {
        for text in ["=1+1", " =1", "\t@x", "-5 V", "+49", "007", "1.10", "3-4", "1E5", "123456789012", "true", "'=1"] {
            assert_eq!(guarded(text), format!("'{text}"));
        }
        for text in ["DEC-10", "MARCH1", "3 Okt 26", "Sept 2", "10 AM"] {
            assert_eq!(guarded(text), format!("'{text}"));
        }
        for text in ["", "0", "42", "DECK-1", "May", "REQ-1", "'tis", "e", "1 m"] {
            assert_eq!(guarded(text), text);
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]
        #[test]
        fn a_guard_comes_off_again(text in "['=01.a -]{0,5}") {
            prop_assert_eq!(unguarded(&guarded(&text)).to_owned(), text);
        }
    }
}
