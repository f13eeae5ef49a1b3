//! The cells of one worksheet, row by row.

use std::sync::Arc;

use super::links::Links;
use super::styles::CellStyle;
use super::{Shared, area, is_on, is_true, position, strings};
use crate::convert::spreadsheet::cell::{date, date_text};
use crate::convert::spreadsheet::read::limits::Budget;
use crate::convert::spreadsheet::read::numbers::Format;
use crate::convert::spreadsheet::read::{Extra, ExtraKind, Fault, Form, SheetCell, Table};
use crate::richtext::Style;
use crate::xml::{self, Cursor, Element, Tag};

pub(super) fn read(
    text: &str,
    shared: &Shared,
    links: &Links,
    table: &mut Table,
    budget: &mut Budget,
) -> Result<(), Fault> {
    let mut cursor = Cursor::new(text);
    cursor.child()?;
    let mut merged = Vec::new();
    while let Some(tag) = cursor.child()? {
        if tag.local() == "sheetData" {
            let mut number = 0;
            while let Some(row) = cursor.child()? {
                let stated = row.attribute("r").and_then(|text| text.parse::<u32>().ok()?.checked_sub(1));
                number = stated.unwrap_or(number);
                read_row(text, &mut cursor, number, shared, table, budget)?;
                note_row(row, number, table);
                number = number.saturating_add(1);
            }
            continue;
        }
        cursor.skip()?;
        for item in xml::parse_element(text, tag.start..cursor.offset(), 1)?.elements() {
            match item.local() {
                "mergeCell" => merged.extend(item.tag.attribute("ref").and_then(|reference| area(&reference))),
                "hyperlink" => link(item, links, table, budget)?,
                "col" if is_on(item, "hidden") => {
                    let bound =
                        |name| item.tag.attribute(name).and_then(|text| text.parse::<u32>().ok()?.checked_sub(1));
                    table.hidden_columns.extend(bound("min").zip(bound("max")).map(|(first, last)| first..=last));
                }
                _ => {}
            }
        }
    }
    for area in &merged {
        table.merge(area, budget)?;
    }
    Ok(())
}

fn note_row(row: Tag, number: u32, table: &mut Table) {
    if !table.rows.contains_key(&number) {
        return;
    }
    if let Some(level @ 1..) = row.attribute("outlineLevel").and_then(|text| text.parse::<u8>().ok()) {
        table.levels.insert(number, level.into());
    }
    if is_true(row.attribute("hidden").as_deref()) {
        table.hidden_rows.insert(number);
    }
}

fn read_row(
    text: &str,
    cursor: &mut Cursor,
    row: u32,
    shared: &Shared,
    table: &mut Table,
    budget: &mut Budget,
) -> Result<(), Fault> {
    let mut column = 0;
    while let Some(tag) = cursor.child()? {
        cursor.skip()?;
        if let Some((_, stated)) = tag.attribute("r").and_then(|reference| position(&reference)) {
            column = stated;
        }
        if tag.local() == "c" && !tag.is_empty() {
            let element = xml::parse_element(text, tag.start..cursor.offset(), usize::MAX)?;
            let cell = cell(&element, shared)
                .ok_or_else(|| Fault::Damaged(format!("{} has no proper value", table.address(row, column))))?;
            // A picture that was placed in a cell leaves an error there for programs that cannot show it.
            if cell.form == Form::Error && tag.attribute("vm").is_some() {
                table.extras.push(Extra { row, column, kind: ExtraKind::Drawing(String::new()) });
            }
            table.put(row, column, cell, budget)?;
        }
        column = column.saturating_add(1);
    }
    Ok(())
}

fn cell(element: &Element, shared: &Shared) -> Option<SheetCell> {
    let style = shared.styles.get(element.tag.attribute("s").and_then(|index| index.parse().ok()).unwrap_or(0));
    let value = element.child("v").map(Element::text).unwrap_or_default();
    let formula = element.child("f").map(Element::text);
    let shown = |text: &str, form| SheetCell {
        is_coloured: style.font.is_coloured,
        ..SheetCell::formatted(vec![style.font.run(text)], form)
    };
    let mut cell = match (&*element.tag.attribute("t").unwrap_or_default(), &formula) {
        ("inlineStr", _) => text_cell(&element.child("is").map(strings::read).unwrap_or_default(), style),
        ("str", _) if element.child("v").is_some() => text_cell(&[(strings::unescaped(&value), None)].into(), style),
        // A formula that no program has worked out must not pass for a cleared cell.
        (_, Some(formula)) if value.is_empty() => shown(&format!("={formula}"), Form::Error),
        _ if value.trim().is_empty() => SheetCell::default(),
        ("s", _) => text_cell(shared.strings.get(value.trim().parse::<usize>().ok()?)?, style),
        ("e", _) => shown(&value, Form::Error),
        ("b", _) if is_true(Some(value.trim())) => shown("TRUE", Form::Flag(true)),
        ("b", _) => shown("FALSE", Form::Flag(false)),
        ("d", _) => date(&value)
            .map_or_else(|| shown(&value, Form::Text), |moment| shown(&date_text(moment), Form::Date(moment))),
        _ => {
            let number = value.trim().parse::<f64>().ok().filter(|number| number.is_finite())?;
            if matches!(style.format, Format::Unknown) {
                shared.styles.met_unknown_format.set(true);
            }
            let (text, form) = style.format.show(number, shared.date_system);
            shown(&text, form)
        }
    };
    cell.is_coloured |= style.has_fill;
    if let Some(formula) = &formula {
        cell.take_link_from(formula);
    }
    Some(cell)
}

fn text_cell(stored: &strings::Stored, style: &CellStyle) -> SheetCell {
    if stored.iter().all(|(text, _)| text.is_empty()) {
        return SheetCell::default();
    }
    let [before, after] = style.format.around_text();
    let mut runs = vec![style.font.run(&before)];
    let mut is_coloured = false;
    for (text, font) in stored {
        let font = font.as_deref().unwrap_or(&style.font);
        is_coloured |= font.is_coloured;
        runs.push(font.run(text));
    }
    runs.push((after, Style::default()));
    SheetCell { is_coloured, ..SheetCell::formatted(runs, Form::Text) }
}

/// One that leads to another cell of the workbook is only a way to get about in it.
fn link(element: &Element, links: &Links, table: &mut Table, budget: &mut Budget) -> Result<(), Fault> {
    let Some(area) = element.tag.attribute("ref").and_then(|reference| area(&reference)) else { return Ok(()) };
    let Some(link) = links.named_by(element) else { return Ok(()) };
    let address: Arc<str> = match element.tag.attribute("location") {
        Some(place) => crate::xml::allowed_text(&format!("{}#{place}", link.target)).into(),
        None => crate::xml::allowed_text(&link.target).into(),
    };
    for (_, row) in table.rows.range_mut(area.rows) {
        budget.spend(1, 0)?;
        for (_, cell) in row.range_mut(area.columns.clone()) {
            cell.link_to(&address);
        }
    }
    Ok(())
}
