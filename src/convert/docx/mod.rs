//! A report as a Word document. Its XML is packed as it is written, on another thread.

mod body;
mod comments;
mod lists;
mod parts;
mod runs;
#[cfg(test)]
mod tests;

use std::io::Write;
use std::ops::Range;
use std::sync::mpsc::{self, SyncSender};

use super::report::{Band, CONTENTS_DEPTH, Part, Report, ReportRow, bold, heading_scale, part_anchor, text};
use super::{Error, Steps};
use crate::convert::look::{ACCENT, SHADE, aside};
use crate::richtext::Style;
use body::{Body, MOST_COLUMNS, Place};

/// A4, in twentieths of a point.
const PAPER: [u32; 2] = [11906, 16838];
const MARGIN: u32 = 1134;
/// Twentieths of a point in a pixel.
const TWIPS: f32 = 15.0;
const PIXELS_IN_A_POINT: f32 = 4.0 / 3.0;

pub(super) fn write(report: &Report, out: &mut dyn Write, steps: &mut Steps) -> Result<(), Error> {
    let (packer, stretches) = mpsc::sync_channel(2);
    let (written, started) = std::thread::scope(|scope| -> Result<_, Error> {
        let packing = std::thread::Builder::new().spawn_scoped(scope, || parts::start(report, stretches))?;
        let written = document(report, packer, steps);
        Ok((written, packing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })?;
    let (body, room) = written?;
    let packed = started.and_then(|started| parts::finish(started, report, &body, room));
    let bytes =
        packed.map_err(|error| Error::Failed(format!("The Word document could not be put together: {error}.")))?;
    Ok(out.write_all(&bytes)?)
}

/// Sends the XML of the text to `packer`. Returns what it refers to, and its width.
fn document<'a>(report: &'a Report, packer: SyncSender<String>, steps: &mut Steps) -> Result<(Body<'a>, u32), Error> {
    let [width, height] = if report.is_wide() { [PAPER[1], PAPER[0]] } else { PAPER };
    let room = [width, height].map(|side| (side - 2 * MARGIN) as f32 / TWIPS);
    let mut body = Body::new(report, if report.is_wide() { 9.0 } else { 10.5 }, room[1] - 60.0);
    body.packer = Some(packer);
    body.line("Title", None, &report.title);
    for (name, value) in &report.facts {
        body.line("Subtitle", None, &format!("{name}\t{value}"));
    }
    contents(&mut body, report);
    for (index, part) in report.parts.iter().enumerate() {
        if let Some(title) = &part.title {
            body.line("Heading1", Some(&part_anchor(index)), title);
        }
        if part.columns.is_empty() {
            running_text(&mut body, part, room[0], steps)?;
        } else {
            table(&mut body, part, room[0], steps)?;
        }
    }
    let orientation = if report.is_wide() { "landscape" } else { "portrait" };
    body.out += &format!(
        "<w:sectPr><w:footerReference w:type=\"default\" r:id=\"footer\"/>\
         <w:pgSz w:w=\"{width}\" w:h=\"{height}\" w:orient=\"{orientation}\"/>\
         <w:pgMar w:top=\"{MARGIN}\" w:right=\"{MARGIN}\" w:bottom=\"{MARGIN}\" w:left=\"{MARGIN}\" \
         w:header=\"567\" w:footer=\"567\" w:gutter=\"0\"/></w:sectPr>"
    );
    body.hand_over();
    body.packer = None;
    Ok((body, width - 2 * MARGIN))
}

/// The rows are made on other threads. Their XML is not, since lists, links and comments are counted as they come.
fn each_entry(
    body: &mut Body,
    part: &Part,
    steps: &mut Steps,
    write: impl Fn(&mut Body, &ReportRow),
) -> Result<(), Error> {
    let make = |run: Range<usize>| run.map(|number| part.entries.get(number)).collect::<Vec<_>>();
    steps.in_runs(part.entries.numbers(), make, |entries| {
        for entry in entries {
            write(body, &entry);
        }
        body.hand_over();
        Ok(())
    })
}

/// A field that is filled in already. Only Word knows its pages, and adds their numbers when the field is updated.
fn contents(body: &mut Body, report: &Report) {
    let lines = report.contents();
    if lines.is_empty() {
        return;
    }
    body.line("TOCHeading", None, "Contents");
    for (index, line) in lines.iter().enumerate() {
        let mut runs = body.start_line(&format!("TOC{}", line.level), line.text);
        if index == 0 {
            body.out += &parts::field_start(&format!("TOC \\o \"1-{CONTENTS_DEPTH}\" \\h \\z"));
        }
        body.out += &format!("<w:hyperlink w:anchor=\"{}\">", line.anchor);
        body.run(&mut runs, line.text, &Style::default());
        body.out += "</w:hyperlink></w:p>";
    }
    body.out += &format!("<w:p>{}<w:r><w:br w:type=\"page\"/></w:r></w:p>", parts::FIELD_END);
}

fn heading(body: &mut Body, part: &Part, entry: &ReportRow) {
    if let Some(heading) = &entry.heading {
        let level = part.level(heading.level);
        // Only in a table does the type shrink, and there headings are a level smaller.
        let scale = heading_scale(level + 1);
        let style = format!("Heading{}", level.min(9));
        if heading.reviewed.is_empty() {
            body.scaled_line(&style, entry.anchor.as_deref(), &heading.text, scale);
        } else {
            body.reviewed_line(&style, entry.anchor.as_deref(), &heading.reviewed);
        }
    }
}

/// With no table around it, so that it can be edited like any text.
fn running_text(body: &mut Body, part: &Part, room: f32, steps: &mut Steps) -> Result<(), Error> {
    each_entry(body, part, steps, |body, entry| {
        let [label, blocks] = &entry.cells[..] else { return };
        heading(body, part, entry);
        body.anchor = if entry.heading.is_none() { entry.anchor.clone() } else { None };
        body.gap = if label.is_empty() && entry.heading.is_none() { 8.0 } else { 0.0 };
        if entry.heading.is_none() || !blocks.is_empty() {
            body.blocks(label, &Place { style: Some("RowID"), ..Place::new(room) });
        }
        body.blocks(blocks, &Place::new(room));
    })
}

fn table(body: &mut Body, part: &Part, room: f32, steps: &mut Steps) -> Result<(), Error> {
    let published = body.fonts.published();
    let bands = body.ruler(room).part(part, MOST_COLUMNS, || published.copy(), steps)?;
    let main_band = bands.iter().position(|band| band.columns.contains(&part.main));
    for (index, band) in bands.iter().enumerate() {
        if let Some(remark) = band.remark {
            body.blocks(&text(remark, aside()), &Place::new(room));
        }
        body.set_size(band.size);
        table_band(body, part, band, main_band == Some(index), steps)?;
        body.size = body.usual_size;
    }
    Ok(())
}

/// All rows, in the columns of one band. Links and the contents lead to the band that `has_anchors`.
fn table_band(body: &mut Body, part: &Part, band: &Band, has_anchors: bool, steps: &mut Steps) -> Result<(), Error> {
    body.start_table(&band.widths, 0.0, true);
    body.out += "<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>";
    for (&column, &width) in band.columns.iter().zip(&band.widths) {
        body.cell(width, "", Some(ACCENT), |body, _| body.line("TableHeading", None, &part.columns[column].0));
    }
    body.out += "</w:tr>";
    each_entry(body, part, steps, |body, entry| {
        body.out += "<w:tr>";
        body.anchor = if has_anchors && entry.heading.is_none() { entry.anchor.clone() } else { None };
        for (&column, &width) in band.columns.iter().zip(&band.widths) {
            body.cell(width, "", entry.heading.as_ref().map(|_| SHADE), |body, place| {
                if column == part.main {
                    if has_anchors {
                        heading(body, part, entry);
                    } else if let Some(heading) = &entry.heading {
                        body.blocks(&text(&heading.text, bold()), place);
                    }
                }
                body.blocks(&entry.cells[column], place);
            });
        }
        body.out += "</w:tr>";
    })?;
    body.out += "</w:tbl><w:p/>";
    Ok(())
}
