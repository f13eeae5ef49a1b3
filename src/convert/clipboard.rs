//! Cells as Excel and Word put them on the clipboard, and take them from it.

use base64::Engine;

use super::formula::Way;
use crate::format::Draft;
use crate::picture;
use crate::richtext::{self, Object};
use crate::xml::escape_text;

/// One cell or several, in both forms that the clipboard holds.
#[derive(Debug, Clone, Default)]
pub(crate) struct Copied {
    pub text: String,
    pub html: String,
}

/// As tab-separated text and as an HTML table. A single cell stays what it is.
pub(crate) fn joined(rows: &[Vec<Copied>]) -> Copied {
    if let [row] = rows
        && let [only] = &row[..]
    {
        return only.clone();
    }
    let mut lines = Vec::new();
    let mut html = String::from("<table border=\"1\">");
    for row in rows {
        let fields: Vec<_> = row.iter().map(|cell| field(&cell.text)).collect();
        lines.push(fields.join("\t"));
        html.push_str("<tr>");
        for cell in row {
            // The styles keep Excel from reading a cell as a number, a date or a formula, and from giving each line a row.
            let content = cell.html.replace("<br/>", "<br style=\"mso-data-placement:same-cell\"/>");
            html.push_str(&format!("<td valign=\"top\" style='mso-number-format:\"\\@\"'>{content}</td>"));
        }
        html.push_str("</tr>");
    }
    html.push_str("</table>");
    Copied { text: lines.join("\n"), html }
}

fn field(text: &str) -> String {
    let text = Way::Clipboard.guarded(text);
    if text.contains(['\t', '\n', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// The rows and cells of what a spreadsheet puts on the clipboard.
pub(crate) fn split(text: &str) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let mut row = Vec::new();
    let mut rest = text.strip_suffix('\n').unwrap_or(text);
    loop {
        let (cell, end) = first_cell(rest);
        row.push(Way::Clipboard.unguarded(&cell).to_owned());
        let separator = rest.as_bytes().get(end);
        if separator != Some(&b'\t') {
            rows.push(std::mem::take(&mut row));
        }
        if separator.is_none() {
            return rows;
        }
        rest = &rest[end + 1..];
    }
}

/// Its text, and where it ends. A quote that is never closed is a part of the text.
fn first_cell(text: &str) -> (String, usize) {
    let mut ends = text.match_indices(['\t', '\n']).map(|(at, _)| at).chain([text.len()]);
    if text.starts_with('"') {
        for end in ends.clone().take(1000) {
            if text[..end].ends_with('"') && text[..end].matches('"').count().is_multiple_of(2) {
                return (text[1..end - 1].replace("\"\"", "\""), end);
            }
        }
    }
    let end = ends.next().unwrap_or_default();
    (text[..end].to_owned(), end)
}

/// Rich text for Word, Excel or a mail, with its pictures inside.
pub(crate) fn html_of(draft: &Draft, document: u32, markup: &str) -> String {
    richtext::to_markup(&richtext::parse(markup).blocks, &mut |object: &Object| match picture::load(
        draft, document, object,
    ) {
        Ok(picture) => {
            let png = base64::engine::general_purpose::STANDARD.encode(picture::to_png(&picture.image));
            format!("<img src=\"data:image/png;base64,{png}\" width=\"{}\"/>", picture.size[0].min(640.0).round())
        }
        Err(_) => format!("[{}]", escape_text(&object.name())),
    })
}

#[test]
fn a_block_comes_back_from_the_clipboard() {
    let cells = [["a\tb", "=1+1", "-5"], ["say \"x\"\nagain", "", "'=x"]];
    let rows: Vec<Vec<_>> = cells
        .iter()
        .map(|row| row.iter().map(|text| Copied { text: text.to_string(), html: String::new() }).collect())
        .collect();
    assert!(joined(&rows).text.contains("\t'=1+1\t-5\n"));
    assert_eq!(split(&joined(&rows).text), cells);
    assert_eq!(split("\"half\" quoted\t5\"\n"), [["\"half\" quoted", "5\""]]);
}
