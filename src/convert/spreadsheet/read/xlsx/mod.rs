//! Office Open XML workbooks (ECMA-376). No crate gives formats, rich cells and the outline without taking room for
//! the whole extent of a sheet, so its parts are read here.

mod extras;
mod links;
mod sheet;
mod strings;
mod styles;

use ssfmt::DateSystem;

use super::limits::Budget;
use super::package::Package;
use super::table::Area;
use super::{Book, Fault, Table};
use crate::xml::{self, Element};
use links::Links;
use strings::Stored;
use styles::Styles;

/// What all sheets of a workbook share.
struct Shared {
    strings: Vec<Stored>,
    styles: Styles,
    date_system: DateSystem,
}

pub(super) fn read(package: &mut Package, book: &mut Book, budget: &mut Budget) -> Result<(), Fault> {
    let path = Links::of(package, "")?.first_of("officeDocument").unwrap_or("xl/workbook.xml").to_owned();
    let text = package.text(&path)?;
    let workbook = root(&text)?;
    if workbook.local() != "workbook" {
        return Err(Fault::Damaged("it holds no workbook".into()));
    }
    let links = Links::of(package, &path)?;
    let is_from_1904 = workbook.child("workbookPr").is_some_and(|properties| is_on(properties, "date1904"));
    let mut shared = Shared {
        strings: Vec::new(),
        styles: Styles::default(),
        date_system: if is_from_1904 { DateSystem::Date1904 } else { DateSystem::Date1900 },
    };
    if let Some(path) = links.first_of("styles") {
        shared.styles = Styles::read(&root(&package.text(path)?)?);
    }
    if let Some(path) = links.first_of("sharedStrings") {
        shared.strings = strings::read_all(&package.text(path)?)?;
    }
    for sheet in workbook.descendants().filter(|element| element.local() == "sheet") {
        let name = strings::unescaped(&sheet.tag.attribute("name").unwrap_or_default());
        let link = links.named_by(sheet).ok_or_else(|| Fault::Damaged(format!("the sheet “{name}” is missing")))?;
        if link.kind != "worksheet" {
            book.notes.push(format!("The sheet “{name}” has no cells, and was passed over."));
            continue;
        }
        let is_hidden = sheet.tag.attribute("state").is_some_and(|state| state != "visible");
        let mut table = Table { name, is_hidden, ..Table::default() };
        let own_links = Links::of(package, &link.target)?;
        sheet::read(&package.text(&link.target)?, &shared, &own_links, &mut table, budget)?;
        extras::read(package, &own_links, &mut table)?;
        book.tables.push(table);
    }
    book.notes.extend(shared.styles.notes(&book.name));
    Ok(())
}

fn root(text: &str) -> Result<Element<'_>, Fault> {
    Ok(xml::parse_element(text, 0..text.len(), usize::MAX)?)
}

fn is_on(element: &Element, attribute: &str) -> bool {
    is_true(element.tag.attribute(attribute).as_deref())
}

fn is_true(value: Option<&str>) -> bool {
    matches!(value, Some("1" | "true"))
}

/// The row and the column of `C12`, from 0.
fn position(reference: &str) -> Option<(u32, u32)> {
    let reference = reference.replace('$', "");
    let (letters, digits) = reference.split_at(reference.find(|c: char| !c.is_ascii_alphabetic())?);
    let mut column: u32 = 0;
    for letter in letters.bytes() {
        column = column.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)?;
    }
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

/// Such as `C2:D4`, or one cell.
fn area(reference: &str) -> Option<Area> {
    let (first, last) = reference.split_once(':').unwrap_or((reference, reference));
    let (top, left) = position(first)?;
    let (bottom, right) = position(last)?;
    (top <= bottom && left <= right).then_some(Area { rows: top..=bottom, columns: left..=right })
}
