//! Excel's binary formats, `.xls` and `.xlsb`, of which we see only the values and the merged cells.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

use super::limits::Budget;
use super::numbers::general;
use super::table::Area;
use super::{Book, Fault, Form, SheetCell, Table, moment};
use crate::convert::spreadsheet::cell::date_text;

pub(super) fn read(bytes: &[u8], book: &mut Book, budget: &mut Budget) -> Result<(), Fault> {
    // The reader is other people's, and a received file must not bring the program down through it.
    let read = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| tables(bytes, budget)));
    book.tables = read.unwrap_or_else(|_| Err(damaged("unexpected content")))?;
    book.notes.push(format!(
        "{} is in a binary format of Excel’s. Its number formats, percentages, superscripts, strikes, bold, outline, \
         links, notes and pictures cannot be seen: 95% is read as 0.95. Save it as .xlsx to have them.",
        book.name
    ));
    Ok(())
}

fn damaged(error: impl ToString) -> Fault {
    Fault::Damaged(error.to_string())
}

fn tables(bytes: &[u8], budget: &mut Budget) -> Result<Vec<Table>, Fault> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let mut tables = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let mut table =
            Table { is_hidden: sheet.visible != SheetVisible::Visible, name: sheet.name, ..Table::default() };
        let merged = match &mut workbook {
            Sheets::Xlsb(xlsb) => {
                // Cell by cell: a range would take room for every empty cell up to a stray one in a far corner.
                let mut cells = xlsb.worksheet_cells_reader(&table.name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    let (row, column) = cell.get_position();
                    table.put(row, column, shown(&cell.get_value().clone().into()), budget)?;
                }
                drop(cells);
                xlsb.merge_cells_by_sheet_name(&table.name).map_err(damaged)?
            }
            Sheets::Xls(xls) => {
                let range = xls.worksheet_range(&table.name).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, data) in range.used_cells() {
                    table.put(top + row as u32, left + column as u32, shown(data), budget)?;
                }
                xls.merge_cells_by_sheet_name(&table.name).map_err(damaged)?
            }
            _ => return Err(damaged("its parts do not belong together")),
        };
        for area in merged {
            table.merge(&Area { rows: area.start.0..=area.end.0, columns: area.start.1..=area.end.1 }, budget)?;
        }
        tables.push(table);
    }
    Ok(tables)
}

fn shown(data: &Data) -> SheetCell {
    let number = |value: f64| SheetCell::plain(general(value), Form::Number(value));
    match data {
        Data::Float(value) => number(*value),
        Data::Int(value) => number(*value as f64),
        Data::Bool(flag) => SheetCell::plain(flag.to_string().to_uppercase(), Form::Flag(*flag)),
        Data::DateTime(serial) if serial.is_duration() || serial.as_f64() < 1.0 => {
            let seconds = (serial.as_f64().abs() * 86_400.0).round() as u64;
            let sign = if serial.as_f64() < 0.0 { "-" } else { "" };
            SheetCell::plain(
                format!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60),
                Form::Text,
            )
        }
        Data::DateTime(serial) => {
            let Some(counted) = moment(serial.as_f64()) else { return number(serial.as_f64()) };
            // Only the crate knows from which year this workbook counts.
            let (year, month, day, ..) = serial.to_ymd_hms_milli();
            match jiff::civil::Date::new(year as i16, month as i8, day as i8) {
                Ok(day) => {
                    let moment = day.to_datetime(counted.time());
                    SheetCell::plain(date_text(moment), Form::Date(moment))
                }
                Err(_) => number(serial.as_f64()),
            }
        }
        Data::Error(error) => SheetCell::plain(error.to_string(), Form::Error),
        other => SheetCell::plain(other.to_string(), Form::Text),
    }
}
