//! Reads a workbook or a CSV file, as people and their programs save them. Goes by content, never by name.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use calamine::{Data, DataRef, Reader, SheetVisible, Sheets};
use csv_core::{ReadFieldResult, ReaderBuilder};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use jiff::civil::DateTime;

use super::cell::date_text;
use crate::convert::Error;

#[derive(Debug, Clone)]
pub(crate) struct Book {
    /// The file's.
    pub name: String,
    pub tables: Vec<Table>,
    /// What we had to guess.
    pub notes: Vec<String>,
    /// The encoding of a CSV file, if it cannot hold every character.
    pub(super) legacy: Option<&'static Encoding>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    /// Empty for a CSV file.
    pub name: String,
    pub(super) is_hidden: bool,
    /// Only rows that hold something, by number from 0.
    pub(super) rows: BTreeMap<u32, Row>,
}

/// Only cells that hold something, by column from 0.
pub(super) type Row = BTreeMap<u32, SheetCell>;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct SheetCell {
    pub text: String,
    pub form: Form,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    Text,
    /// Spelled with a point.
    Number,
    /// Spelled from the year down.
    Date,
    /// A formula that has no result, or the error that it gave.
    Error,
}

impl Table {
    /// Such as `Brakes!C12`.
    pub(super) fn address(&self, row: u32, column: u32) -> String {
        let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
        let letters =
            places.fold(String::new(), |text, rest| format!("{}{text}", char::from(b'A' + (rest % 26) as u8)));
        format!("{}{}{letters}{}", self.name, if self.name.is_empty() { "" } else { "!" }, u64::from(row) + 1)
    }

    fn put(&mut self, (row, column): (u32, u32), entry: SheetCell) {
        if !entry.text.trim().is_empty() {
            let text = crate::xml::allowed_text(&entry.text);
            self.rows.entry(row).or_default().insert(column, SheetCell { text, ..entry });
        }
    }
}

impl Book {
    /// `encoding` names that of a CSV file, which is otherwise worked out.
    pub fn open(path: &Path, encoding: Option<&str>) -> Result<Self, Error> {
        let failed = |source| Error::Failed(crate::format::Error::Read { path: path.to_owned(), source }.to_string());
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        Self::from_bytes(&name, &std::fs::read(path).map_err(failed)?, encoding)
    }

    pub fn from_bytes(name: &str, bytes: &[u8], encoding: Option<&str>) -> Result<Self, Error> {
        let mut book = Self { name: name.to_owned(), tables: Vec::new(), notes: Vec::new(), legacy: None };
        let unreadable = |why: String| Error::Failed(format!("{name} cannot be read as a spreadsheet: {why}."));
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            // The reader is other people's, and a received file must not bring the program down through it.
            let read = std::panic::catch_unwind(|| workbook(bytes).map_err(|error| error.to_string()));
            let hint = |why| unreadable(format!("it is damaged, has a password, or is another kind of file ({why})"));
            book.tables = read.unwrap_or(Err("unexpected content".into())).map_err(hint)?;
        } else {
            let text = book.decode(bytes, encoding).map_err(unreadable)?;
            book.tables.push(separated(&text).map_err(unreadable)?);
        }
        book.tables.retain(|table| !table.rows.is_empty());
        if book.tables.is_empty() { Err(Error::Failed(format!("{name} is empty."))) } else { Ok(book) }
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }

    fn decode(&mut self, bytes: &[u8], label: Option<&str>) -> Result<String, String> {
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
            self.notes.push(format!("{} is not UTF-8, and was read as Western European (Windows-1252).", self.name));
        }
        // Where only ASCII is left, other characters may have been saved as question marks.
        self.legacy = Some(encoding)
            .filter(|&it| it.output_encoding() != UTF_8)
            .or((known.is_none() && bytes.is_ascii()).then_some(WINDOWS_1252));
        let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
        match text.find('\u{fffd}').filter(|_| is_damaged) {
            _ if text.contains('\0') => Err("it is neither a workbook nor text".into()),
            Some(at) => {
                Err(format!("line {} has bytes that are not {}", crate::xml::line_at(&text, at), encoding.name()))
            }
            None => Ok(text.into_owned()),
        }
    }
}

fn workbook(bytes: &[u8]) -> Result<Vec<Table>, calamine::Error> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?;
    let mut tables = Vec::new();
    for sheet in
        workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
    {
        let mut table =
            Table { is_hidden: sheet.visible != SheetVisible::Visible, name: sheet.name, ..Table::default() };
        if let Sheets::Xlsx(xlsx) = &mut workbook {
            // Cell by cell: a range would take room for every empty cell up to a stray one in a far corner.
            let mut cells = xlsx.worksheet_cells_reader(&table.name)?;
            while let Some(cell) = cells.next_cell_with_formula()? {
                // A formula that no program has worked out must not pass for a cleared cell.
                let unknown = if cell.value == DataRef::Empty { cell.formula } else { None };
                let unknown = unknown.map(|formula| SheetCell { text: format!("={formula}"), form: Form::Error });
                table.put(cell.pos, unknown.unwrap_or_else(|| entry(&cell.value.into())));
            }
        } else {
            let range = workbook.worksheet_range(&table.name)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, data) in range.used_cells() {
                table.put((top + row as u32, left + column as u32), entry(data));
            }
        }
        tables.push(table);
    }
    Ok(tables)
}

fn entry(data: &Data) -> SheetCell {
    let (text, form) = match data {
        // A spreadsheet shows 15 digits; what follows is noise.
        Data::Float(number) => (format!("{number:.14e}").parse().unwrap_or(*number).to_string(), Form::Number),
        Data::Int(number) => (number.to_string(), Form::Number),
        Data::DateTime(serial) => match moment(serial) {
            Some(moment) if serial.as_f64() < 1.0 => (moment.time().to_string(), Form::Text),
            Some(moment) if serial.is_datetime() => (date_text(moment), Form::Date),
            _ => (serial.as_f64().to_string(), Form::Number),
        },
        Data::DateTimeIso(text) => (super::cell::date(text).map_or_else(|| text.clone(), date_text), Form::Date),
        Data::Error(error) => (error.to_string(), Form::Error),
        other => (other.to_string(), Form::Text),
    };
    SheetCell { text, form }
}

/// To the nearest second.
pub(super) fn moment(serial: &calamine::ExcelDateTime) -> Option<DateTime> {
    const LAST_DAY: f64 = 2_958_465.0;
    let (year, month, day, hour, minute, second, thousandths) =
        (0.0..LAST_DAY).contains(&serial.as_f64()).then(|| serial.to_ymd_hms_milli())?;
    let day = jiff::civil::Date::new(year as i16, month as i8, day as i8).ok()?;
    let seconds = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second) + i64::from(thousandths >= 500);
    DateTime::from(day).checked_add(jiff::SignedDuration::from_secs(seconds)).ok()
}

/// The separator is the one that gives most of the first rows the same number of fields.
fn separated(text: &str) -> Result<Table, String> {
    const SAMPLE: usize = 100;
    const NO_SEPARATOR: u8 = 0;
    let (text, skipped, declared) = match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator @ 0..128, b'\r' | b'\n', ..] => (&text[5..], 1, Some(*separator)),
        _ => (text, 0, None),
    };
    let fitness = |separator: u8| {
        let widths: Vec<_> = records(text, separator).take(SAMPLE).map(|(_, fields)| fields.len()).collect();
        let count = |width: usize| widths.iter().filter(|&&other| other == width).count();
        // Commas in some of the sentences of a single column separate nothing.
        let is_table = widths.first().is_some_and(|&first| first > 1) || count(1) * 2 <= widths.len();
        widths.iter().filter(|&&width| width > 1 && is_table).map(|&width| (count(width) * width.min(3), width)).max()
    };
    let best = || {
        [b'|', b',', b';', b'\t']
            .into_iter()
            .filter_map(|it| Some((fitness(it)?, it)))
            .max_by_key(|(fitness, _)| *fitness)
    };
    let separator = declared.or_else(|| best().map(|(_, separator)| separator)).unwrap_or(NO_SEPARATOR);
    // A quote that is never closed would swallow all that follows, this last line too.
    let text = format!("{text}\nend");
    let mut all = records(&text, separator).map(|(row, fields)| (row.saturating_sub(skipped), fields)).peekable();
    let mut table = Table::default();
    while let Some((row, fields)) = all.next() {
        if all.peek().is_some() {
            for (text, column) in fields.into_iter().zip(0..) {
                table.put((row, column), SheetCell { text, form: Form::Text });
            }
        } else if fields != ["end"] {
            let cell = table.address(row, fields.len() as u32 - 1);
            return Err(format!("the quotation mark that opens cell {cell} is never closed"));
        }
    }
    Ok(table)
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
