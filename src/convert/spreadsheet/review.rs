//! The report of a review as a sheet, with a line for each comment and each reply.

use rust_xlsxwriter::{FormatAlign, Workbook};

use super::csv::{guarded, quoted};
use super::grid::cut_note;
use crate::convert::look::ACCENT;
use crate::convert::report::Entry;
use crate::convert::{Error, Exported, Format};
use crate::exchange::comments::{Decision, Line, Whereabouts};
use crate::model::Model;
use crate::view;

/// The most that Excel holds in a cell.
const LONGEST: usize = 32_000;

/// With their widths, in characters.
const COLUMNS: [(&str, u8); 15] = [
    ("Row", 14),
    ("Chapter", 22),
    ("Requirement", 50),
    ("Attribute", 14),
    ("Kind", 15),
    ("Author", 16),
    ("Time", 20),
    ("Quote", 30),
    ("Suggested wording", 30),
    ("Comment", 45),
    ("State", 10),
    ("Decision", 10),
    ("Closed by", 16),
    ("Since then", 30),
    ("Comment ID", 14),
];

type Record = [String; COLUMNS.len()];

pub(in crate::convert) fn write(model: &Model, entries: &[Entry], format: Format) -> Result<Exported, Error> {
    let records: Vec<Record> = entries.iter().flat_map(|entry| records(model, entry)).collect();
    if format == Format::Csv { Ok(csv(&records)) } else { workbook(&records) }
}

fn records(model: &Model, entry: &Entry) -> Vec<Record> {
    let thread = entry.thread;
    let mut records = Vec::new();
    for comment in thread.comments() {
        let is_first = records.is_empty();
        let lines = comment.lines(if is_first { &entry.whereabouts } else { &Whereabouts::Row });
        let since = lines.iter().filter(|line| matches!(line, Line::Warning(_) | Line::Became(..)));
        let suggestion = comment.suggestion.as_ref();
        let wording = suggestion.map(|it| if it.wording.is_empty() { "(delete it)" } else { &it.wording });
        let decision = suggestion.map(|it| it.decision).filter(|decision| *decision != Decision::Proposed);
        records.push([
            entry.id.clone(),
            entry.chapter.clone(),
            entry.about.clone(),
            comment.anchor.as_ref().map(|anchor| view::attribute_title(&anchor.attribute)).unwrap_or_default(),
            if is_first { comment.kind_label() } else { "Reply" }.to_owned(),
            comment.author.clone(),
            view::readable_date(&comment.time).into_owned(),
            comment.quote.clone(),
            wording.unwrap_or_default().to_owned(),
            comment.text.clone(),
            if thread.resolved { "Resolved" } else { "Open" }.to_owned(),
            decision.map(Decision::label).unwrap_or_default().to_owned(),
            if is_first && thread.resolved { thread.closed_by.clone() } else { String::new() },
            since.map(Line::plain).collect::<Vec<_>>().join(" "),
            model[comment.object].identifier.to_string(),
        ]);
    }
    records
}

fn csv(records: &[Record]) -> Exported {
    let mut out = String::from('\u{feff}');
    for record in std::iter::once(&COLUMNS.map(|(title, _)| title.to_owned())).chain(records) {
        out += &record.each_ref().map(|text| quoted(guarded(text))).join(",");
        out += "\r\n";
    }
    Exported { bytes: out.into_bytes(), notes: Vec::new() }
}

fn workbook(records: &[Record]) -> Result<Exported, Error> {
    let [red, green, blue] = ACCENT;
    let cell = rust_xlsxwriter::Format::new().set_text_wrap().set_align(FormatAlign::Top).set_num_format("@");
    let head = cell
        .clone()
        .set_bold()
        .set_font_color(0xff_ffff)
        .set_background_color(u32::from_be_bytes([0, red, green, blue]));
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Review comments")?;
    for ((title, width), column) in COLUMNS.into_iter().zip(0..) {
        sheet.set_column_width(column, width)?.write_string_with_format(0, column, title, &head)?;
    }
    let mut cut = 0;
    for (record, row) in records.iter().zip(1..) {
        for (text, column) in record.iter().zip(0..) {
            let kept: String = text.chars().take(LONGEST).collect();
            let is_cut = kept.len() < text.len();
            cut += usize::from(is_cut);
            sheet.write_string_with_format(row, column, if is_cut { kept + " […]" } else { kept }, &cell)?;
        }
    }
    sheet.set_freeze_panes(1, 1)?.autofilter(0, 0, records.len() as u32, COLUMNS.len() as u16 - 1)?;
    Ok(Exported { bytes: workbook.save_to_buffer()?, notes: cut_note(cut).into_iter().collect() })
}
