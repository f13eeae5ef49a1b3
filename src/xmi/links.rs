//! Finds the links that touch a requirement, and makes a stub of each end that is something else.

use hashbrown::HashMap;

use super::index::{Index, Item, references};
use super::rows::{Finder, STEREOTYPE};
use super::sparx::Sparx;
use super::{Content, Error, Kind, Link, Row, Tags, own, prose};
use crate::conversion::Report;

const MAX_LINKS: usize = 1_000_000;
/// What all links may say together. One with many ends repeats its values for each pair.
const MAX_LINK_TEXT: usize = super::MAX_SIZE as usize;
const KINDS: [&str; 6] = ["DeriveReqt", "Satisfy", "Verify", "Refine", "Trace", "Copy"];

/// A link as the model has it, with any number of ends.
pub(super) struct Found {
    pub key: String,
    pub kind: String,
    pub sources: Vec<End>,
    pub targets: Vec<End>,
    pub tags: Tags,
    /// Our own export wrote it, so it counts whatever its ends are.
    pub is_own: bool,
}

#[derive(Default)]
pub(super) struct End {
    pub reference: String,
    /// What the link says of an element that may not be in the tree.
    pub name: String,
    pub class: String,
}

pub(super) fn find(index: &Index, content: &mut Content, report: &mut Report) -> Result<(), Error> {
    let sparx = Sparx::of(index);
    let connectors = sparx.connectors(report);
    let by_key = content.rows.iter().enumerate().rev().map(|(at, row)| (row.key.clone(), at)).collect();
    let mut linker = Linker { index, sparx: &sparx, finder: Finder::new(index, report), content, by_key, text: 0 };
    for connector in connectors {
        let twin = index.find(&connector.key);
        if linker.add(connector)? {
            linker.content.absorbed.extend(twin);
        }
    }
    for at in 0..index.items.len() {
        if !linker.content.absorbed.contains(&at)
            && let Some(found) = linker.dependency(at)?
            && linker.add(found)?
        {
            linker.content.absorbed.insert(at);
        }
    }
    super::sparx::nest(content, report);
    Ok(())
}

/// SysML's spelling of one of its kinds, or else the name as it is.
pub(super) fn kind_name(name: &str) -> String {
    KINDS.into_iter().find(|kind| kind.eq_ignore_ascii_case(name)).map_or_else(|| prose::brief(name), String::from)
}

struct Linker<'a, 'r> {
    index: &'a Index<'a>,
    sparx: &'a Sparx<'a>,
    finder: Finder<'a, 'r>,
    content: &'r mut Content,
    /// The rows by their keys, which finds those too that have no element here.
    by_key: HashMap<String, usize>,
    text: usize,
}

impl Linker<'_, '_> {
    fn dependency(&mut self, at: usize) -> Result<Option<Found>, Error> {
        let item = &self.index.items[at];
        let (sources, targets) = if item.class == "Generalization" {
            let specific =
                item.owner.map(|owner| End { reference: self.index.items[owner].id.to_string(), ..End::default() });
            (Vec::from_iter(specific), ends(item, "general"))
        } else {
            (ends(item, "client"), ends(item, "supplier"))
        };
        if sources.is_empty() && targets.is_empty() {
            return Ok(None);
        }
        let mut said = Row { kind: Kind::Stub, ..Row::default() };
        let applied: Vec<_> = item.stereotypes.iter().filter(|it| !self.index.is_own(it)).collect();
        for application in &applied {
            self.finder.apply(application, &mut said)?;
        }
        let names: Vec<_> = applied.iter().map(|application| kind_name(application.local())).collect();
        let known = names.iter().find(|name| KINDS.contains(&name.as_str()));
        let kind = known.or(names.first()).cloned().unwrap_or_else(|| kind_name(&item.class));
        let mut found = Found { key: item.id.to_string(), kind, sources, targets, tags: said.tags, is_own: false };
        if names.len() < 2 {
            found.tags.take(STEREOTYPE);
        }

        let (mut own_tags, own_comment) = self.index.own_tags(at, self.finder.report);
        let written = own_tags.take(own::LINK_WRITTEN).unwrap_or_default();
        let own_type = own_tags.take(own::LINK_TYPE);
        found.is_own = !written.is_empty();
        // If someone has given it another stereotype since, that is what it is now.
        if written.trim_end_matches(own::REVERSED) == found.kind {
            found.kind = own_type.unwrap_or(found.kind);
            if written.ends_with(own::REVERSED) {
                std::mem::swap(&mut found.sources, &mut found.targets);
            }
        }
        let name = item.name();
        if !(found.is_own && name.starts_with(&found.kind)) {
            found.tags.add("Name", &name);
        }
        found.tags.0.extend(own_tags.0);
        let own_comment = own_comment.map(|comment| self.index.items[comment].xml.tag.start);
        for comment in
            item.xml.elements().filter(|it| it.local() == "ownedComment" && Some(it.tag.start) != own_comment)
        {
            let body = super::index::property(comment, "body").unwrap_or_default();
            found.tags.add("Comment", &prose::plain(&body, self.index.spelling, self.finder.report));
        }
        Ok(Some(found))
    }

    /// Returns whether it is about a requirement.
    fn add(&mut self, found: Found) -> Result<bool, Error> {
        let is_requirement =
            |end: &End| self.row(end).is_some_and(|row| self.content.rows[row].kind == Kind::Requirement);
        let [from_one, to_one] = [&found.sources, &found.targets].map(|ends| ends.iter().any(is_requirement));
        if !(from_one || to_one || found.is_own) {
            return Ok(false);
        }
        let pairs = found.sources.len().saturating_mul(found.targets.len());
        if pairs == 0 {
            self.finder.report.note("Links that lack an end were left out", &found.kind);
        }
        let length: usize = found.tags.0.iter().map(|(name, value)| name.len() + value.len()).sum();
        self.text = self.text.saturating_add(pairs.saturating_mul(length + found.key.len()));
        if self.content.links.len().saturating_add(pairs) > MAX_LINKS || self.text > MAX_LINK_TEXT {
            return Err(Error::PastLimit("one million links in a model, with 512 MiB of text"));
        }
        for source in &found.sources {
            for target in &found.targets {
                let source = self.row_or_stub(source)?;
                let target = self.row_or_stub(target)?;
                let mut key = found.key.clone();
                if pairs > 1 || key.is_empty() {
                    let ends = [&*found.kind, &self.content.rows[source].key, &self.content.rows[target].key].join(" ");
                    key += &format!("_{:016x}", xxhash_rust::xxh3::xxh3_64(ends.as_bytes()));
                }
                self.content.links.push(Link {
                    key,
                    kind: found.kind.clone(),
                    source,
                    target,
                    tags: found.tags.clone(),
                });
            }
        }
        Ok(true)
    }

    /// A specification is no row that a link could end at.
    fn row(&self, end: &End) -> Option<usize> {
        let in_tree = self.index.find(&end.reference).and_then(|at| self.content.row_of.get(&at));
        let is_row = |row: &&usize| self.content.rows[**row].kind != Kind::Specification;
        in_tree.filter(is_row).or(self.by_key.get(&end.reference).filter(is_row)).copied()
    }

    fn row_or_stub(&mut self, end: &End) -> Result<usize, Error> {
        if let Some(row) = self.row(end) {
            return Ok(row);
        }
        let row = self.content.rows.len();
        let mut stub = Row { kind: Kind::Stub, key: end.reference.clone(), name: end.name.clone(), ..Row::default() };
        let mut class = end.class.clone();
        let mut place = String::new();
        match self.index.find(&end.reference) {
            Some(at) => {
                let item = &self.index.items[at];
                stub = self.finder.row(at, Kind::Stub, self.content)?;
                if stub.text.is_empty() {
                    stub.text = prose::markup(&documentation(item), self.index.spelling, self.finder.report);
                }
                if class.is_empty() {
                    class = item.class.to_string();
                }
                place = item.owner.map(|owner| prose::brief(&self.index.items[owner].name())).unwrap_or_default();
                self.content.row_of.entry(at).or_insert(row);
            }
            None if end.reference.contains('#') => {
                place = end.reference.split('#').next().unwrap_or_default().to_owned();
                let sentence = "Links lead to elements in other files, which were not read";
                self.finder.report.note(sentence, &place);
            }
            None if end.class.is_empty() => {
                self.finder.report.note("Links lead to elements that the model does not have", &end.reference);
            }
            None => {}
        }
        self.sparx.describe(&mut stub, self.finder.report);
        if stub.name.is_empty() {
            stub.name = if class.is_empty() { end.reference.clone() } else { format!("{class} without a name") };
        }
        stub.tags.0.splice(0..0, [("Element".to_owned(), class), ("Found in".to_owned(), place)]);
        stub.tags.0.retain(|(_, value)| !value.is_empty());
        self.by_key.insert(end.reference.clone(), row);
        self.content.rows.push(stub);
        Ok(row)
    }
}

fn ends(item: &Item, role: &str) -> Vec<End> {
    let mut ends: Vec<_> =
        references(item.xml, role).into_iter().map(|reference| End { reference, ..End::default() }).collect();
    // Cameo says what an element of another file is.
    let described = item.xml.elements().filter(|child| child.local() == role).rev();
    for (end, child) in ends.iter_mut().rev().zip(described) {
        if let Some(about) = child.descendants().find(|it| it.local() == "referenceExtension") {
            end.name = about.tag.attribute("referentPath").unwrap_or_default().into_owned();
            end.class = about.tag.attribute("referentType").unwrap_or_default().into_owned();
        }
    }
    ends
}

/// The bodies of an element's own comments.
fn documentation(item: &Item) -> String {
    let comments = item.xml.elements().filter(|child| child.local() == "ownedComment");
    comments.filter_map(|comment| super::index::property(comment, "body")).collect::<Vec<_>>().join("\n")
}
