//! Cells and rows to the clipboard and back, in forms that Excel and Word understand.

use super::cells::{assign, clear, selected_cells};
use super::structure;
use crate::access::Place;
use crate::edit::{Rejected, content_from_text};
use crate::model::{Content, Id, Kind};
use crate::ui::clipboard::Own;
use crate::ui::editors::inserting;
use crate::ui::shell::Shell;
use crate::ui::tab::Tab;
use crate::view::Column;
use crate::view::counted;
use crate::xml::escape_text;

/// As tab-separated text and as an HTML table. Whole rows can be pasted as rows too.
pub(in crate::ui) fn copy(tab: &mut Tab, shell: &mut Shell, cut: bool) {
    let (model, draft, keys) = (tab.model(), tab.editor.draft(), tab.view.selected_keys());
    let markup = |owner: Id, definition: Id| {
        model.value_or_default(owner, definition).filter(|value| value.kind == Kind::Xhtml).map(|value| value.text())
    };
    let cell = |key: Id, index: usize| {
        let (Some(Place { owner, .. }), column) = (tab.place_of(key), &tab.view.arrangement.columns[index].0) else {
            return Default::default();
        };
        let text = column.text(model, tab.conventions(), owner);
        let parts: Vec<_> = match column {
            Column::Main => tab.conventions().main(model, owner, false).parts().collect(),
            _ => Vec::from_iter(column.definition(model, tab.conventions(), owner).filter(|_| *column != Column::Id)),
        };
        // Laying out thousands of rich texts would make the window wait.
        let rich: Option<Vec<_>> = parts
            .iter()
            .map(|&id| {
                Some(inserting::html_of(
                    draft,
                    model[owner].document,
                    markup(owner, id).filter(|_| keys.len() <= 2000)?,
                ))
            })
            .collect();
        let html = rich
            .filter(|rich| !rich.is_empty())
            .map_or_else(|| escape_text(&text).replace('\n', "<br/>"), |rich| rich.join("<br/>"));
        (text, html)
    };
    let rows: Vec<Vec<(String, String)>> =
        keys.iter().map(|&key| tab.view.selected_columns().map(|column| cell(key, column)).collect()).collect();
    let (text, html) = match &rows[..] {
        [only] if only.len() == 1 => only[0].clone(),
        rows => (spreadsheet_text(rows), html_table(rows)),
    };
    let own = match tab.view.cursor.whole_rows {
        true => Some(Own::Rows { tab: tab.id, source: model.clone(), nodes: tab.selected_nodes(), cut }),
        false => tab.current_cell().filter(|_| !tab.view.has_several()).and_then(|(place, id)| {
            Some(Own::Markup {
                markup: markup(place.owner, id)?.to_owned(),
                source: draft.clone(),
                document: model[id].document,
            })
        }),
    };
    shell.clipboard.copy(&shell.ctx, text, html, own);
    match (cut, tab.view.cursor.whole_rows) {
        (true, true) => {
            shell.notify(format!("Paste moves {} below the row that is selected then.", counted(keys.len(), "row")))
        }
        (true, false) => clear(tab, shell),
        (false, _) => shell.notify("Copied."),
    }
}

pub(in crate::ui) fn paste(tab: &mut Tab, shell: &mut Shell, text: &str) {
    let own = shell.clipboard.own(text);
    if let Some(Own::Rows { tab: origin, source, nodes, cut }) = own {
        return match origin == tab.id {
            true => structure::paste_rows(tab, shell, &source, &nodes, cut),
            false => tab.refuse(&Rejected::Invalid(
                "Rows can be pasted only into the file that they came from. Copy their cells instead.".into(),
            )),
        };
    }
    // Several paragraphs from Word are one value, and the lines of a spreadsheet's column are several.
    let html = shell.clipboard.html(text);
    let is_one = own.is_some() || html.as_ref().is_some_and(|html| !html.to_ascii_lowercase().contains("<table"));
    let rows = if is_one { vec![vec![text.to_owned()]] } else { block(text) };
    let markup = if is_one { inserting::pasted(tab, shell, tab.document(), text) } else { None };
    let model = tab.model();
    let content = |definition: Id, text: &str| match &markup {
        Some(markup) if model[definition].kind() == Some(Kind::Xhtml) => {
            Ok(Some(Content::Text(markup.as_str().into())))
        }
        _ => content_from_text(model, definition, text),
    };
    let mut cells = Vec::new();
    let mut homeless = 0;
    if let ([row], false) = (&rows[..], rows[0].len() > 1) {
        cells.extend(selected_cells(tab).into_iter().map(|(place, id)| (place, id, content(id, &row[0]))));
    } else {
        let start = tab.view.selected_keys().first().and_then(|&key| tab.view.place(model, key)).unwrap_or_default();
        let mut keys = (start..).map_while(|place| tab.view.key_at(place)).filter(|&key| tab.view.matches(key));
        for (row, key) in rows.iter().map(|row| (row, keys.next())) {
            for (text, column) in row.iter().zip(*tab.view.selected_columns().start()..) {
                match key.and_then(|key| tab.cell(key, column)) {
                    Some((place, id)) => cells.push((place, id, content(id, text))),
                    None => homeless += usize::from(!text.is_empty()),
                }
            }
        }
    }
    assign(tab, shell, "Paste", cells);
    if homeless > 0 {
        let report = shell.notice.take().map(|(report, _)| report).unwrap_or_default();
        shell.warn(format!("{report} {} had no cell to go to.", counted(homeless, "value")));
    }
}

fn spreadsheet_text(rows: &[Vec<(String, String)>]) -> String {
    let cell = |(text, _): &(String, String)| {
        // A spreadsheet would take it for a formula. Pasting here takes the apostrophe off again.
        let text = if is_like_formula(text.trim_start_matches('\'')) { format!("'{text}") } else { text.clone() };
        if text.contains(['\t', '\n', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    };
    rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join("\t")).collect::<Vec<_>>().join("\n")
}

fn is_like_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err()
}

fn html_table(rows: &[Vec<(String, String)>]) -> String {
    // The style keeps Excel from reading a cell as a number, a date or a formula, and from giving each line a row.
    let cell = |(_, html): &(String, String)| {
        format!(
            "<td valign=\"top\" style='mso-number-format:\"\\@\"'>{}</td>",
            html.replace("<br/>", "<br style=\"mso-data-placement:same-cell\"/>")
        )
    };
    format!(
        "<table border=\"1\">{}</table>",
        rows.iter().map(|row| format!("<tr>{}</tr>", row.iter().map(cell).collect::<String>())).collect::<String>()
    )
}

/// The rows and cells of what a spreadsheet puts on the clipboard.
fn block(text: &str) -> Vec<Vec<String>> {
    let (mut rows, mut rest) = (vec![Vec::new()], text.strip_suffix('\n').unwrap_or(text));
    loop {
        let is_end = |at: &usize| rest[..*at].matches('"').count() % 2 == 0 && rest[..*at].ends_with('"');
        let mut ends = rest.match_indices(['\t', '\n']).map(|(at, _)| at).chain([rest.len()]);
        let quoted = rest.starts_with('"').then(|| ends.clone().take(1000).find(is_end)).flatten();
        let end = quoted.or(ends.next()).unwrap_or_default();
        let cell = if quoted.is_some() { rest[1..end - 1].replace("\"\"", "\"") } else { rest[..end].to_owned() };
        let cell = cell
            .strip_prefix('\'')
            .filter(|bare| is_like_formula(bare.trim_start_matches('\'')))
            .map_or(cell.clone(), String::from);
        rows.last_mut().into_iter().for_each(|row: &mut Vec<_>| row.push(cell.clone()));
        match rest.as_bytes().get(end) {
            None => return rows,
            Some(b'\n') => rows.push(Vec::new()),
            Some(_) => {}
        }
        rest = &rest[end + 1..];
    }
}

#[test]
fn a_block_comes_back_from_the_clipboard() {
    let cells = [["a\tb", "=1+1", "-5"], ["say \"x\"\nagain", "", "'=x"]];
    let rows: Vec<Vec<_>> =
        cells.iter().map(|row| row.iter().map(|text| (text.to_string(), String::new())).collect()).collect();
    assert!(spreadsheet_text(&rows).contains("\t'=1+1\t-5\n"));
    assert_eq!(block(&spreadsheet_text(&rows)), cells);
    assert_eq!(block("\"half\" quoted\t5\"\n"), [["\"half\" quoted", "5\""]]);
}
