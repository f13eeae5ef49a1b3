//! CSV, in whichever encoding and with whichever separator.

use csv_core::{ReadFieldResult, ReaderBuilder};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits::Budget;
use super::{Book, Fault, Form, SheetCell, Table};
use crate::convert::spreadsheet::key;

pub(super) fn read(bytes: &[u8], encoding: Option<&str>, book: &mut Book, budget: &mut Budget) -> Result<(), Fault> {
    let text = decode(book, bytes, encoding).map_err(Fault::Text)?;
    let (text, skipped, separator) = match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator @ 0..128, b'\r' | b'\n', ..] => (&text[5..], 1, *separator),
        _ => (&*text, 0, separator(&text)),
    };
    // A quote that is never closed would swallow all that follows, this last line too.
    let text = format!("{text}\nend");
    let mut all = records(&text, separator).peekable();
    let mut table = Table::default();
    while let Some((row, fields)) = all.next() {
        let row = row.saturating_sub(skipped);
        if all.peek().is_some() {
            for (text, column) in fields.into_iter().zip(0..) {
                table.put(row, column, SheetCell::plain(text, Form::Text), budget)?;
            }
        } else if fields != ["end"] {
            let cell = table.address(row, fields.len() as u32 - 1);
            return Err(Fault::Text(format!("the quotation mark that opens cell {cell} is never closed")));
        }
    }
    book.tables.push(table);
    Ok(())
}

fn decode(book: &mut Book, bytes: &[u8], label: Option<&str>) -> Result<String, String> {
    let named =
        label.map(|label| Encoding::for_label(label.as_bytes()).ok_or(format!("no encoding is called “{label}”")));
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(match bytes {
        [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
        _ => None,
    });
    let known = marked.or(named.transpose()?);
    // Bytes past ASCII that form valid UTF-8 do not arise by chance.
    let is_utf8 = || {
        bytes.utf8_chunks().all(|chunk| chunk.invalid().is_empty())
            || bytes.utf8_chunks().any(|chunk| chunk.valid().len() > chunk.valid().chars().count() + 3)
    };
    let encoding = known.unwrap_or_else(|| if is_utf8() { UTF_8 } else { WINDOWS_1252 });
    if known.is_none() && encoding != UTF_8 {
        // Western text has neither such runs of letters past ASCII, nor the bytes that lead in Japanese.
        let is_foreign = |run: &[u8]| {
            run.iter().all(|byte| !byte.is_ascii()) || matches!(run[0], 0x81 | 0x83 | 0x8d | 0x8f | 0x90 | 0x9d)
        };
        if let Some(at) = bytes.windows(4).position(is_foreign) {
            let line = 1 + bytes[..at].iter().filter(|&&byte| byte == b'\n').count();
            return Err(format!(
                "line {line} is neither UTF-8 nor Western European. Save it as “CSV UTF-8”, or name its encoding"
            ));
        }
        book.notes.push(format!("{} is not UTF-8, and was read as Western European (Windows-1252).", book.name));
    }
    // Where only ASCII is left, other characters may have been saved as question marks.
    book.legacy = Some(encoding)
        .filter(|&it| it.output_encoding() != UTF_8)
        .or((known.is_none() && bytes.is_ascii()).then_some(WINDOWS_1252));
    let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    match text.find('\u{fffd}').filter(|_| is_damaged) {
        _ if text.contains('\0') => Err("it is neither a workbook nor text".into()),
        Some(at) => Err(format!("line {} has bytes that are not {}", crate::xml::line_at(&text, at), encoding.name())),
        None => Ok(text.into_owned()),
    }
}

/// The one that sets an export's key apart. Else the one that gives most of the first rows the same number of fields.
fn separator(text: &str) -> u8 {
    const SAMPLE: usize = 100;
    const NO_SEPARATOR: u8 = 0;
    let mut best = None;
    for separator in [b'|', b',', b';', b'\t'] {
        let sample: Vec<_> = records(text, separator).take(SAMPLE).map(|(_, fields)| fields).collect();
        let is_key_title = |field: &String| key::is_header(field) && !field.contains(['|', ',', ';', '\t']);
        if sample.iter().any(|fields| fields.len() > 1 && fields.iter().any(is_key_title)) {
            return separator;
        }
        let count = |width: usize| sample.iter().filter(|fields| fields.len() == width).count();
        // Commas in some of the sentences of a single column separate nothing.
        let is_table = sample.first().is_some_and(|first| first.len() > 1) || count(1) * 2 <= sample.len();
        // A separator inside the texts finds their quotation marks in odd places.
        let has_stray_quote = |fields: &&Vec<String>| {
            fields.iter().any(|field| field.contains([',', ';', '\t', '|']) && field.contains('"'))
        };
        let clean_rows = sample.len() - sample.iter().filter(has_stray_quote).count();
        for width in sample.iter().map(Vec::len).filter(|&width| width > 1 && is_table) {
            let fitness = (count(width) * width.min(3), clean_rows, width);
            if best.is_none_or(|(most, _)| fitness >= most) {
                best = Some((fitness, separator));
            }
        }
    }
    best.map_or(NO_SEPARATOR, |(_, separator)| separator)
}

/// Each with the number of the row that a spreadsheet shows it in.
fn records(text: &str, separator: u8) -> impl Iterator<Item = (u32, Vec<String>)> {
    let mut reader = ReaderBuilder::new().delimiter(separator).build();
    let mut at = 0;
    let mut next_row = 0;
    std::iter::from_fn(move || {
        let bytes = text.as_bytes();
        // The reader passes over empty lines, which still count as rows.
        let blank = bytes[at..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        let is_line_end = |&index: &usize| bytes[index] == b'\r' || index == 0 || bytes[index - 1] != b'\r';
        let row = next_row + (at..at + blank).filter(is_line_end).count() as u32;
        next_row = row + 1;
        let mut fields = Vec::new();
        let mut field = Vec::new();
        let mut buffer = [0; 1024];
        loop {
            let (result, read, written) = reader.read_field(&bytes[at..], &mut buffer);
            at += read;
            field.extend_from_slice(&buffer[..written]);
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::End => return None,
                ReadFieldResult::Field { record_end } => {
                    fields.push(String::from_utf8_lossy(&std::mem::take(&mut field)).into_owned());
                    if record_end {
                        return Some((row, fields));
                    }
                }
            }
        }
    })
}
