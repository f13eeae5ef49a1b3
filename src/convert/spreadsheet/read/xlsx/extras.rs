//! The notes, pictures and shapes of a worksheet.

use super::links::Links;
use super::{position, root, strings};
use crate::convert::spreadsheet::read::package::Package;
use crate::convert::spreadsheet::read::{Extra, ExtraKind, Fault, Table};
use crate::xml::Element;

pub(super) fn read(package: &mut Package, links: &Links, table: &mut Table) -> Result<(), Fault> {
    // Each thread is kept as a note too, for older programs, behind a paragraph that says so.
    if let Some(path) = links.first_of("threadedComment") {
        for entry in root(&package.text(path)?)?.elements() {
            add_note(entry, entry.child("text").map(Element::text), table);
        }
    }
    let threads: hashbrown::HashSet<_> = table.extras.iter().map(|extra| (extra.row, extra.column)).collect();
    if let Some(path) = links.first_of("comments") {
        for note in root(&package.text(path)?)?.descendants().filter(|element| element.local() == "comment") {
            if place(note).is_none_or(|place| !threads.contains(&place)) {
                let stretches = note.child("text").map(strings::read).unwrap_or_default();
                add_note(note, Some(stretches.into_iter().map(|(text, _)| text).collect()), table);
            }
        }
    }
    if let Some(path) = links.first_of("drawing") {
        drawings(package, path, table)?;
    }
    Ok(())
}

fn place(note: &Element) -> Option<(u32, u32)> {
    position(&note.tag.attribute("ref")?)
}

fn add_note(note: &Element, text: Option<String>, table: &mut Table) {
    if let Some((row, column)) = place(note)
        && let Some(text) = text.filter(|text| !text.trim().is_empty())
    {
        table.extras.push(Extra { row, column, kind: ExtraKind::Note(crate::xml::allowed_text(text.trim())) });
    }
}

fn drawings(package: &mut Package, path: &str, table: &mut Table) -> Result<(), Fault> {
    let links = Links::of(package, path)?;
    let text = package.text(path)?;
    for anchor in root(&text)?.elements() {
        let corner = anchor.descendants().find(|element| element.local() == "from");
        let index = |name| corner.and_then(|corner| corner.child(name)?.text().trim().parse().ok()).unwrap_or(0);
        let picture =
            anchor.child("pic").and_then(|picture| picture.descendants().find(|element| element.local() == "blip"));
        let kind = match picture.and_then(|picture| links.named_by(picture)) {
            Some(link) => package.picture(&link.target)?,
            None => {
                let words: Vec<_> =
                    anchor.descendants().filter(|element| element.local() == "t").map(Element::text).collect();
                ExtraKind::Drawing(words.join(" "))
            }
        };
        table.extras.push(Extra { row: index("row"), column: index("col"), kind });
    }
    Ok(())
}
