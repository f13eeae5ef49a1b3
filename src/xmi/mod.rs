//! The requirements of a SysML model in XMI, turned into valid ReqIF. `docs/models.md` has the mapping.
//!
//! Nothing that the model refers to is read: all comes from the texts that are handed in.

mod index;
mod links;
pub(crate) mod own;
mod prose;
mod rows;
mod sparx;
#[cfg(test)]
mod tests;
mod write;

use std::collections::BTreeMap;

use self::index::Index;
pub(crate) use self::prose::starts_like_html;
use crate::base::Progress;
use crate::conversion::{Converted, Report};
use crate::xml;

/// The most XML that the files of one model may hold together. All of it is held as a tree.
pub(crate) const MAX_SIZE: u64 = 512 << 20;
pub(crate) const SIZE_LIMIT: &str = "512 MiB of XML in a model";
const MAX_TAGS: usize = 10_000_000;

/// One of the files that a model is made of.
pub(crate) struct Part {
    pub name: String,
    pub text: String,
}

#[derive(Debug)]
pub(crate) enum Error {
    /// In the part with this number.
    Malformed(usize, xml::Error),
    NoRequirements,
    PastLimit(&'static str),
    Cancelled,
}

pub(crate) fn convert(name: &str, parts: &[Part], progress: &Progress) -> Result<Converted, Error> {
    const STAGES: usize = 4;
    let reached = |stage| if progress.report(stage, STAGES) { Ok(()) } else { Err(Error::Cancelled) };
    if parts.iter().map(|part| part.text.len() as u64).sum::<u64>() > MAX_SIZE {
        return Err(Error::PastLimit(SIZE_LIMIT));
    }
    let tags = |part: &Part| memchr::memchr_iter(b'<', part.text.as_bytes()).count();
    if parts.iter().map(tags).sum::<usize>() > MAX_TAGS {
        return Err(Error::PastLimit("10 million XML tags in a model"));
    }
    let mut trees = Vec::new();
    for (number, part) in parts.iter().enumerate() {
        trees.push(root_of(&part.text).map_err(|error| Error::Malformed(number, error))?);
        reached(1)?;
    }
    let mut report = Report::default();
    let index = Index::new(&trees, &mut report);
    reached(2)?;
    let mut content = rows::find(&index, &mut report)?;
    links::find(&index, &mut content, &mut report)?;
    index.report_left_out(&content, &mut report);
    reached(3)?;
    let text = write::document(name, &index.tool, &content, &mut report)?;

    let requirements = content.rows.iter().filter(|row| row.kind == Kind::Requirement).count();
    let tool = if index.tool.is_empty() { String::new() } else { format!(" from {}", index.tool) };
    let links = content.links.len();
    let mut lines = vec![format!(
        "{name} is a SysML model{tool}. Its requirements ({requirements}) and their links ({links}) were converted to ReqIF, and the rest was left out."
    )];
    lines.extend(report.lines());
    Ok(Converted { text, files: BTreeMap::new(), report: lines })
}

fn root_of(text: &str) -> Result<xml::Element<'_>, xml::Error> {
    let mut roots = Vec::new();
    for node in xml::parse(text)? {
        if let xml::Node::Element(element) = node {
            roots.push(element);
        }
    }
    if let Some(second) = roots.get(1) {
        return Err(xml::Error::second_root(second.tag.start));
    }
    let root = roots.pop().ok_or(xml::Error { offset: 0, message: "it holds no element".into() })?;
    // An attribute that cannot be read may be a requirement's text.
    for element in root.descendants() {
        for attribute in element.tag.try_attributes() {
            attribute?;
        }
    }
    Ok(root)
}

/// What was found in a model.
#[derive(Default)]
struct Content {
    /// In the order of the model's tree.
    rows: Vec<Row>,
    /// The row of each element that has one, by the element's place in the [`Index`].
    row_of: hashbrown::HashMap<usize, usize>,
    links: Vec<Link>,
    /// The elements that arrive as links, or as part of a row.
    absorbed: hashbrown::HashSet<usize>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Kind {
    /// A model, or what else is at the top.
    Specification,
    Heading,
    #[default]
    Requirement,
    Note,
    /// The other end of a link.
    Stub,
}

#[derive(Default)]
struct Row {
    kind: Kind,
    /// Its `xmi:id`, or whatever else is the same in each revision.
    key: String,
    parent: Option<usize>,
    id: String,
    name: String,
    /// A `div` of XHTML; empty where there is none.
    text: String,
    tags: Tags,
    changed: Option<String>,
}

struct Link {
    key: String,
    kind: String,
    source: usize,
    target: usize,
    tags: Tags,
}

/// Names and plain values, in the order in which they were found.
#[derive(Debug, Clone, Default)]
struct Tags(Vec<(String, String)>);

impl Tags {
    /// A further value of one name goes on a line of its own.
    fn add(&mut self, name: &str, value: &str) {
        if value.trim().is_empty() {
            return;
        }
        match self.0.iter_mut().find(|(known, _)| known == name) {
            Some((_, known)) if known == value => {}
            Some((_, known)) => known.extend(["\n", value]),
            None => self.0.push((name.to_owned(), value.to_owned())),
        }
    }

    fn take(&mut self, name: &str) -> Option<String> {
        let at = self.0.iter().position(|(known, _)| known == name)?;
        Some(self.0.remove(at).1)
    }
}
