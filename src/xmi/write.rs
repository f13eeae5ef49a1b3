//! Writes what was found in a model as ReqIF. Each identifier follows from the model's own, or from a name.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::{Content, Error, Kind, Row, Tags};
use crate::conversion::{Header, NO_TIME, Names, Output, Report, as_name};
use crate::model::MODEL_REQUIREMENT;
use crate::xml::XHTML_NAMESPACE;

/// ReqIF needs two levels of XML for each of these.
pub(super) const MAX_DEPTH: usize = 500;
const MAX_TAG_NAMES: usize = 1000;
pub(super) const TAG_LIMIT: &str = "1,000 different tags in a model";

const PREFIX: &str = "sysml-v1-";
const STRING: &str = "sysml-v1-string";
const XHTML: &str = "sysml-v1-xhtml";
const SPECIFICATION_TYPE: &str = "sysml-v1-specification";
const TEXT: &str = "ReqIF.Text";

/// `name` is the file's.
pub(super) fn document(name: &str, tool: &str, content: &Content, report: &mut Report) -> Result<String, Error> {
    let mut writer = Writer::new(content, report);
    let objects = writer.objects();
    let relations = writer.relations();
    let (specifications, title) = writer.specifications(name)?;
    let types = writer.types()?;
    let mut datatypes = Output::section();
    let longest = writer.longest.max(32_000).to_string();
    open(&mut datatypes, "DATATYPE-DEFINITION-STRING", STRING, &[("LONG-NAME", "String"), ("MAX-LENGTH", &longest)]);
    datatypes.close();
    open(&mut datatypes, "DATATYPE-DEFINITION-XHTML", XHTML, &[("LONG-NAME", "Rich text")]);
    datatypes.close();
    let header = Header {
        identifier: format!("{PREFIX}header{}", as_name(&format!("-{}", content.rows[0].key))),
        comment: "The requirements of a SysML model.".into(),
        created: NO_TIME.into(),
        source_tool: tool.to_owned(),
        title,
    };
    Ok(Output::document(&header, [datatypes, types, objects, relations, specifications, Output::section()]))
}

struct Writer<'a> {
    content: &'a Content,
    names: Names,
    /// One for each row.
    identifiers: Vec<String>,
    /// By identifier.
    types: BTreeMap<String, Type>,
    longest: usize,
}

struct Type {
    element: &'static str,
    name: String,
    /// The names of its attributes, in the order in which they were first used.
    attributes: Vec<String>,
    known: HashSet<String>,
}

impl<'a> Writer<'a> {
    fn new(content: &'a Content, report: &mut Report) -> Self {
        let mut names = Names::default();
        let mut identifiers = Vec::new();
        for row in &content.rows {
            identifiers.push(names.fresh(&apart_from_ours(&row.key)));
            if row.kind == Kind::Specification && !(row.tags.0.is_empty() && row.text.is_empty()) {
                report.note("The stereotypes and tags of the model as a whole were left out", &row.name);
            }
        }
        Self { content, names, identifiers, types: BTreeMap::new(), longest: 0 }
    }

    fn objects(&mut self) -> Output {
        let mut out = Output::section();
        for (at, row) in self.content.rows.iter().enumerate() {
            let (own_type, type_name) = match row.kind {
                Kind::Specification => continue,
                Kind::Heading => ("sysml-v1-heading", "Heading"),
                Kind::Requirement => (MODEL_REQUIREMENT, "Requirement"),
                Kind::Note => ("sysml-v1-comment", "Comment"),
                Kind::Stub => ("sysml-v1-placeholder", "Placeholder for a model element"),
            };
            let name = if row.kind == Kind::Heading { "ReqIF.ChapterName" } else { "ReqIF.Name" };
            self.declare(own_type, "SPEC-OBJECT-TYPE", type_name, &["ReqIF.ForeignID", name, TEXT]);
            let changed = row.changed.as_deref().unwrap_or(NO_TIME);
            out.open("SPEC-OBJECT", &[("IDENTIFIER", &self.identifiers[at]), ("LAST-CHANGE", changed)]);
            out.open("VALUES", &[]);
            self.string(&mut out, own_type, "ReqIF.ForeignID", &row.id);
            self.string(&mut out, own_type, name, &row.name);
            text(&mut out, own_type, row);
            self.tags(&mut out, own_type, &row.tags);
            out.close();
            out.reference("TYPE", "SPEC-OBJECT-TYPE", own_type);
            out.close();
        }
        out
    }

    fn relations(&mut self) -> Output {
        let mut out = Output::section();
        for link in &self.content.links {
            let own_type = format!("{PREFIX}link-{}", as_name(&link.kind));
            self.declare(&own_type, "SPEC-RELATION-TYPE", &link.kind, &[]);
            open(&mut out, "SPEC-RELATION", &self.names.fresh(&apart_from_ours(&link.key)), &[]);
            if !link.tags.0.is_empty() {
                out.open("VALUES", &[]);
                self.tags(&mut out, &own_type, &link.tags);
                out.close();
            }
            out.reference("SOURCE", "SPEC-OBJECT", &self.identifiers[link.source]);
            out.reference("TARGET", "SPEC-OBJECT", &self.identifiers[link.target]);
            out.reference("TYPE", "SPEC-RELATION-TYPE", &own_type);
            out.close();
        }
        out
    }

    /// With the document's title.
    fn specifications(&mut self, file: &str) -> Result<(Output, String), Error> {
        let rows = &self.content.rows;
        let mut children = vec![Vec::new(); rows.len()];
        let mut stubs = Vec::new();
        let mut homeless = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            match (row.parent, row.kind) {
                (Some(parent), _) => children[parent].push(at),
                (None, Kind::Specification) => {}
                (None, Kind::Stub) => stubs.push(at),
                (None, _) => homeless.push(at),
            }
        }
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        let mut specifications = Vec::new();
        for (at, row) in rows.iter().enumerate().filter(|(_, row)| row.kind == Kind::Specification) {
            // Enterprise Architect calls every model the same.
            let title = if matches!(&*row.name, "" | "EA_Model") { "Requirements" } else { &row.name };
            specifications.push((self.identifiers[at].clone(), title, children[at].clone()));
        }
        let title = specifications.first().map_or(stem, |(_, title, _)| title).to_owned();
        match specifications.first_mut() {
            Some((.., members)) => members.extend(homeless),
            None => specifications.push((format!("{PREFIX}requirements"), "Requirements", homeless)),
        }
        // One that only holds the others is no specification.
        if specifications.len() > 1 && specifications[0].2.is_empty() {
            specifications.remove(0);
        }
        if !stubs.is_empty() {
            // By name, so that a link more or less moves no other.
            stubs.sort_by_key(|&at| (&rows[at].name, &rows[at].key));
            specifications.push((format!("{PREFIX}linked-elements"), "Linked model elements", stubs));
        }

        let mut out = Output::section();
        self.declare(SPECIFICATION_TYPE, "SPECIFICATION-TYPE", "SysML model", &[]);
        for (identifier, title, members) in specifications {
            open(&mut out, "SPECIFICATION", &identifier, &[("LONG-NAME", title)]);
            out.reference("TYPE", "SPECIFICATION-TYPE", SPECIFICATION_TYPE);
            self.hierarchy(&mut out, &members, &children)?;
            out.close();
        }
        Ok((out, title))
    }

    fn hierarchy(&mut self, out: &mut Output, top: &[usize], children: &[Vec<usize>]) -> Result<(), Error> {
        out.open("CHILDREN", &[]);
        let mut levels = vec![top.iter()];
        while let Some(level) = levels.last_mut() {
            let Some(&row) = level.next() else {
                levels.pop();
                out.close();
                if !levels.is_empty() {
                    out.close();
                }
                continue;
            };
            if levels.len() > MAX_DEPTH {
                return Err(Error::PastLimit("500 levels of packages and requirements in a model"));
            }
            open(out, "SPEC-HIERARCHY", &self.names.fresh(&format!("{}.place", self.identifiers[row])), &[]);
            out.reference("OBJECT", "SPEC-OBJECT", &self.identifiers[row]);
            if children[row].is_empty() {
                out.close();
            } else {
                out.open("CHILDREN", &[]);
                levels.push(children[row].iter());
            }
        }
        Ok(())
    }

    fn types(&self) -> Result<Output, Error> {
        let names: HashSet<_> = self.types.values().flat_map(|own| &own.attributes).collect();
        if names.len() > MAX_TAG_NAMES {
            return Err(Error::PastLimit(TAG_LIMIT));
        }
        let mut out = Output::section();
        let mut types: Vec<_> = self.types.iter().collect();
        types.sort_by_key(|(identifier, _)| *identifier != MODEL_REQUIREMENT);
        for (identifier, own) in types {
            open(&mut out, own.element, identifier, &[("LONG-NAME", &own.name)]);
            out.open("SPEC-ATTRIBUTES", &[]);
            for name in &own.attributes {
                let (kind, datatype) = if name == TEXT { ("XHTML", XHTML) } else { ("STRING", STRING) };
                let element = format!("ATTRIBUTE-DEFINITION-{kind}");
                open(&mut out, &element, &definition(identifier, name), &[("LONG-NAME", name)]);
                out.reference("TYPE", &format!("DATATYPE-DEFINITION-{kind}"), datatype);
                out.close();
            }
            out.close();
            out.close();
        }
        Ok(out)
    }

    fn declare(&mut self, identifier: &str, element: &'static str, name: &str, attributes: &[&str]) {
        if !self.types.contains_key(identifier) {
            let attributes: Vec<_> = attributes.iter().map(|&name| name.to_owned()).collect();
            let known = attributes.iter().cloned().collect();
            self.types.insert(identifier.to_owned(), Type { element, name: name.to_owned(), attributes, known });
        }
    }

    fn tags(&mut self, out: &mut Output, own_type: &str, tags: &Tags) {
        let mut merged = Tags::default();
        for (name, value) in &tags.0 {
            // A tag must not take the place of the ID, the name or the text.
            let name =
                if name.starts_with("ReqIF.") || name.is_empty() { format!("{name} (tag)") } else { name.clone() };
            merged.add(&name, value);
        }
        for (name, value) in &merged.0 {
            self.string(out, own_type, name, value);
        }
    }

    fn string(&mut self, out: &mut Output, own_type: &str, name: &str, value: &str) {
        if value.is_empty() {
            return;
        }
        if let Some(own) = self.types.get_mut(own_type)
            && !own.known.contains(name)
        {
            own.known.insert(name.to_owned());
            own.attributes.push(name.to_owned());
        }
        self.longest = self.longest.max(value.len());
        out.open("ATTRIBUTE-VALUE-STRING", &[("THE-VALUE", &crate::xml::allowed_text(value))]);
        out.reference("DEFINITION", "ATTRIBUTE-DEFINITION-STRING", &definition(own_type, name));
        out.close();
    }
}

/// A requirement has a text even if that is empty, so that its name does not pass for it.
fn text(out: &mut Output, own_type: &str, row: &Row) {
    if row.text.is_empty() && row.kind != Kind::Requirement {
        return;
    }
    out.open("ATTRIBUTE-VALUE-XHTML", &[]);
    out.reference("DEFINITION", "ATTRIBUTE-DEFINITION-XHTML", &definition(own_type, TEXT));
    let after_name = row.text.strip_prefix("<div").unwrap_or("/>");
    out.markup("THE-VALUE", &format!("<div xmlns=\"{XHTML_NAMESPACE}\"{after_name}"));
    out.close();
}

fn open(out: &mut Output, element: &str, identifier: &str, more: &[(&str, &str)]) {
    out.open(element, &[&[("IDENTIFIER", identifier), ("LAST-CHANGE", NO_TIME)], more].concat());
}

fn definition(own_type: &str, name: &str) -> String {
    format!("{own_type}.{:016x}", xxhash_rust::xxh3::xxh3_64(name.as_bytes()))
}

/// A model's id must not pass for one of our types, or for something that a recipient has added.
fn apart_from_ours(key: &str) -> String {
    if key.starts_with(PREFIX) || key.starts_with(crate::model::OWN_PREFIX) {
        format!("_{key}")
    } else {
        key.to_owned()
    }
}
