//! Cells and rows to the clipboard and back, in forms that Excel and Word understand.

use super::structure;
use crate::access::Place;
use crate::convert::clipboard::{self, Copied};
use crate::edit::{Rejected, content_from_text};
use crate::model::{Content, DefinitionId, Id, Kind};
use crate::richtext;
use crate::ui::document::command::Command;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::editors::inserting;
use crate::ui::kit::clipboard::{Own, has_cells};
use crate::view::{Column, Nesting, counted};
use crate::xml::escape_text;

/// How something gets on the clipboard.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum Taking {
    Copy,
    Cut,
}

/// As tab-separated text and as an HTML table. Whole rows can be pasted as rows too.
pub(in crate::ui) fn copy(tab: &mut Tab, shell: &mut Shell, taking: Taking) {
    if let Some(words) = tab.view.cursor.words.as_ref().filter(|words| words.anchor != words.head) {
        let blocks = words.layout.words(&words.range());
        let text = richtext::Flat::of(&blocks, richtext::Destination::Anywhere).text();
        shell.clipboard.copy(&shell.ctx, text, richtext::to_markup(&blocks, &mut |object| object.name()), None);
        return shell.notify("Copied the selected words.");
    }
    let model = tab.model();
    let draft = tab.editor.draft();
    let keys = tab.view.selected_keys();
    let markup = |owner: Id, definition: DefinitionId| {
        model.at(owner).value_or_default(definition).filter(|value| value.kind == Kind::Xhtml).map(|value| value.text())
    };
    let cell = |key: Id, index: usize| {
        let Some(Place { owner, .. }) = tab.place_of(key) else { return Copied::default() };
        let column = &tab.view.arrangement.columns[index].0;
        let is_table = tab.view.sheet.row_of(key).is_some_and(|row| tab.view.sheet.rows[row].is_table);
        if is_table && *column == Column::Main {
            let blocks = crate::view::table_text(tab.reading(), model.at(key)).blocks;
            let text = richtext::Flat::of(&blocks, richtext::Destination::Anywhere).text();
            return Copied { text, html: richtext::to_markup(&blocks, &mut |object| escape_text(&object.name())) };
        }
        let text = column.text(tab.reading(), model.at(owner));
        let parts: Vec<_> = match column {
            Column::Main => tab.reading().main(model.at(owner), Nesting::Leaf).parts().collect(),
            _ => Vec::from_iter(column.definition(tab.reading(), model.at(owner)).filter(|_| *column != Column::Id)),
        };
        // Laying out thousands of rich texts would make the window wait.
        let rich: Option<Vec<_>> = parts
            .iter()
            .map(|&id| {
                Some(clipboard::html_of(
                    draft,
                    model[owner].document,
                    markup(owner.into(), id).filter(|_| keys.len() <= 2000)?,
                ))
            })
            .collect();
        let html = rich
            .filter(|rich| !rich.is_empty())
            .map_or_else(|| escape_text(&text).replace('\n', "<br/>"), |rich| rich.join("<br/>"));
        if *column == Column::Main && tab.reading().is_deleted(model.at(owner)) {
            return Copied { text: format!("(deleted) {text}"), html: format!("(deleted) {html}") };
        }
        Copied { text, html }
    };
    let rows: Vec<Vec<Copied>> =
        keys.iter().map(|&key| tab.view.selected_columns().map(|column| cell(key, column)).collect()).collect();
    let Copied { text, html } = clipboard::joined(&rows);
    let own = if tab.view.cursor.whole_rows {
        Some(Own::Rows { tab: tab.id, source: model.clone(), nodes: tab.selected_nodes(), cut: taking == Taking::Cut })
    } else {
        tab.current_cell().filter(|_| !tab.view.has_several()).and_then(|(place, id)| {
            Some(Own::Markup {
                markup: markup(place.owner, id)?.to_owned(),
                source: draft.clone(),
                document: model[id].document,
            })
        })
    };
    shell.clipboard.copy(&shell.ctx, text, html, own);
    match (taking, tab.view.cursor.whole_rows) {
        (Taking::Cut, true) => {
            shell.notify(format!("Paste moves {} below the row that is selected then.", counted(keys.len(), "row")));
        }
        (Taking::Cut, false) => tab.clear_selected_cells(shell),
        (Taking::Copy, _) => shell.notify("Copied."),
    }
}

pub(in crate::ui) fn paste(tab: &mut Tab, shell: &mut Shell, text: &str) {
    let own = shell.clipboard.own(text);
    if let Some(Own::Rows { tab: origin, source, nodes, cut }) = own {
        return if origin == tab.id {
            structure::paste_rows(tab, shell, &source, &nodes, cut);
        } else {
            tab.refuse(&Rejected::Invalid(
                "Rows can be pasted only into the file that they came from. Copy their cells instead.".into(),
            ));
        };
    }
    // Several paragraphs from Word are one value, and the lines of a spreadsheet's column are several.
    let html = shell.clipboard.html(text);
    let is_one = own.is_some() || html.as_ref().is_some_and(|html| !has_cells(html));
    let rows = if is_one { vec![vec![text.to_owned()]] } else { clipboard::split(text) };
    let markup = if is_one { inserting::pasted(tab, shell, tab.document(), text) } else { None };
    let model = tab.model();
    let content = |definition: DefinitionId, text: &str| match &markup {
        Some(markup) if model[definition].kind() == Some(Kind::Xhtml) => {
            Ok(Some(Content::Text(markup.as_str().into())))
        }
        _ => content_from_text(model.at(definition), text),
    };
    let mut cells = Vec::new();
    let mut homeless = 0;
    if let [row] = &rows[..]
        && row.len() <= 1
    {
        cells.extend(tab.selected_cells().into_iter().map(|(place, id)| (place, id, content(id, &row[0]))));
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
    tab.assign_by_key(shell, "Paste", cells);
    if homeless > 0 {
        let report = shell.notice.take().map(|(report, _)| report).unwrap_or_default();
        shell.warn(format!("{report} {} had no cell to go to.", counted(homeless, "value")));
    }
}

pub(in crate::ui) static CUT_ROWS: Command =
    structure::for_nodes("Cut rows", |tab, shell| copy_rows(tab, shell, Taking::Cut));

pub(in crate::ui) static COPY_ROWS: Command =
    structure::for_nodes("Copy rows", |tab, shell| copy_rows(tab, shell, Taking::Copy));

fn copy_rows(tab: &mut Tab, shell: &mut Shell, taking: Taking) {
    tab.view.cursor.whole_rows = true;
    copy(tab, shell, taking);
}
