//! Enterprise Architect keeps a requirement's text, its tags and its links in an extension beside the model.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::index::{Index, Xml, xmi};
use super::links::{End, Found, kind_name};
use super::prose::{self, Spelling};
use super::rows::{STEREOTYPE, is_requirement_name};
use super::{Content, Kind, Row, Tags};
use crate::conversion::Report;

/// Empty for another tool's model.
#[derive(Default)]
pub(super) struct Sparx<'a> {
    elements: Vec<Xml<'a>>,
    by_id: HashMap<Cow<'a, str>, Xml<'a>>,
    connectors: Vec<Xml<'a>>,
}

impl<'a> Sparx<'a> {
    pub fn of(index: &Index<'a>) -> Self {
        let mut sparx = Self::default();
        for extension in &index.extensions {
            sparx.elements.extend(extension.child("elements").into_iter().flat_map(|list| list.elements()));
            sparx.connectors.extend(extension.child("connectors").into_iter().flat_map(|list| list.elements()));
        }
        sparx.by_id = sparx.elements.iter().filter_map(|&element| Some((xmi(element, "idref")?, element))).collect();
        sparx
    }

    pub fn is_requirement(&self, id: &str) -> bool {
        self.by_id.get(id).is_some_and(|element| {
            xmi(element, "type").is_some_and(|class| class == "uml:Requirement")
                || is_requirement_name(&detail(element, "properties", "stereotype"))
        })
    }

    /// Adds what the extension says of a requirement.
    pub fn complete(&self, row: &mut Row, report: &mut Report) {
        let Some(element) = self.by_id.get(row.key.as_str()) else { return };
        let mut tags = tags_of(element);
        let mut take = |names: &[&str]| names.iter().find_map(|name| tags.take(name));
        if let Some(id) = take(&["ID", "Id", "id"]) {
            row.id = id.trim().to_owned();
        }
        // The model's part holds a long text only as the word “<memo>”.
        if let Some(text) = take(&["text", "Text"]) {
            row.text = prose::markup(&text, Spelling::Plain, report);
        } else if crate::richtext::plain(&row.text).starts_with(MEMO) {
            row.text.clear();
        }
        let documentation = detail(element, "properties", "documentation");
        let notes = prose::notes(&documentation, report);
        if row.text.is_empty() {
            row.text = notes;
        } else if notes != row.text {
            tags.add("Notes", &crate::richtext::plain(&notes));
        }
        // Some projects copy the text into a tag, which cuts it short.
        if let Some(body) = tags.take("Body") {
            if row.text.is_empty() {
                row.text = prose::markup(&body, Spelling::Plain, report);
            } else if documentation.trim_start().starts_with(body.trim()) {
                report.note("Tags that only repeat the start of a requirement’s text were left out", "Body");
            } else {
                tags.add("Body", &body);
            }
        }

        // Its profiles turn each tag into a stereotype, and give every requirement that of a text field.
        row.tags = Tags::default();
        row.tags.add(STEREOTYPE, &detail(element, "properties", "stereotype"));
        row.tags.add("Alias", &detail(element, "properties", "alias"));
        for name in ["Status", "Priority", "Difficulty", "Author", "Version", "Phase"] {
            row.tags.add(name, &detail(element, "project", &name.to_ascii_lowercase()));
        }
        for (name, value) in tags.0 {
            row.tags.add(&name, &value);
        }
        let modified = detail(element, "project", "modified").parse::<jiff::civil::DateTime>();
        row.changed = modified.ok().filter(|time| time.year() > 0).map(|time| time.to_string());
    }

    /// Adds what the extension says of a link's other end.
    pub fn describe(&self, stub: &mut Row, report: &mut Report) {
        let Some(element) = self.by_id.get(stub.key.as_str()) else { return };
        if stub.text.is_empty() {
            stub.text = prose::notes(&detail(element, "properties", "documentation"), report);
        }
        if stub.name.is_empty() {
            stub.name = element.tag.attribute("name").unwrap_or_default().trim().to_owned();
        }
    }

    /// The requirements that only the extension has.
    pub fn add_missing(&self, index: &Index, content: &mut Content, report: &mut Report) {
        let mut rows: HashMap<_, _> = content.rows.iter().zip(0..).map(|(row, at)| (row.key.clone(), at)).collect();
        for element in &self.elements {
            let key = xmi(element, "idref").unwrap_or_default().into_owned();
            if !self.is_requirement(&key) || index.find(&key).is_some() || rows.contains_key(&key) {
                continue;
            }
            let parent =
                ["owner", "package"].iter().find_map(|role| rows.get(&*detail(element, "model", role))).copied();
            let name = element.tag.attribute("name").unwrap_or_default().trim().to_owned();
            rows.insert(key.clone(), content.rows.len());
            let mut row = Row { key, name, parent, ..Row::default() };
            self.complete(&mut row, report);
            content.rows.push(row);
        }
    }

    pub fn connectors(&self, report: &mut Report) -> Vec<Found> {
        let mut found = Vec::new();
        for connector in &self.connectors {
            let ends = |role: &str| {
                let Some(end) = connector.child(role) else { return Vec::new() };
                let Some(reference) = xmi(end, "idref") else { return Vec::new() };
                let [name, class] = ["name", "type"].map(|name| detail(end, "model", name).into_owned());
                vec![End { reference: reference.into_owned(), name, class }]
            };
            let mut kind = detail(connector, "properties", "stereotype");
            if kind.is_empty() {
                kind = detail(connector, "properties", "ea_type");
            }
            let mut tags = tags_of(connector);
            tags.add("Name", &connector.tag.attribute("name").unwrap_or_default());
            let comment = prose::notes(&detail(connector, "documentation", "value"), report);
            tags.add("Comment", &crate::richtext::plain(&comment));
            let key = xmi(connector, "idref").unwrap_or_default().into_owned();
            found.push(Found {
                key,
                kind: kind_name(&kind),
                sources: ends("source"),
                targets: ends("target"),
                tags,
                is_own: false,
            });
        }
        found
    }
}

/// A Nesting connector, from child to parent, places a requirement that no other requirement owns.
pub(super) fn nest(content: &mut Content, report: &mut Report) {
    let rows = &mut content.rows;
    for link in content.links.iter().filter(|link| link.kind == "Nesting") {
        let is_requirement = |row: usize| rows[row].kind == Kind::Requirement;
        if !is_requirement(link.source)
            || !is_requirement(link.target)
            || rows[link.source].parent.is_some_and(is_requirement)
        {
            continue;
        }
        let mut above =
            std::iter::successors(Some(link.target), |&row| rows[row].parent).take(super::write::MAX_DEPTH + 1);
        let is_circle = above.by_ref().take(super::write::MAX_DEPTH).any(|row| row == link.source);
        if !is_circle && above.next().is_none() {
            let child = &mut rows[link.source];
            child.parent = Some(link.target);
            let sentence = "Requirements were placed below the one that a Nesting link names";
            report.note(sentence, if child.id.is_empty() { &child.name } else { &child.id });
        }
    }
}

const MEMO: &str = "<memo>";

fn tags_of(element: Xml) -> Tags {
    let mut tags = Tags::default();
    for tag in element.child("tags").into_iter().flat_map(|list| list.elements()) {
        let [name, value, notes] = ["name", "value", "notes"].map(|name| tag.tag.attribute(name).unwrap_or_default());
        // A tag's notes describe the tag, unless they hold its long value.
        let (value, inline_notes) = value.split_once("#NOTES#").unwrap_or((&value, ""));
        let long = if notes.is_empty() { inline_notes } else { &notes };
        tags.add(&name, if value == MEMO { long } else { value });
    }
    tags
}

/// An attribute of one of an element's children; empty where there is none.
fn detail<'a>(element: Xml<'a>, child: &str, attribute: &str) -> Cow<'a, str> {
    element.child(child).and_then(|child| child.tag.attribute(attribute)).unwrap_or_default()
}
