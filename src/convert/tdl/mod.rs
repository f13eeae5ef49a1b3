//! Test objectives in ETSI's Test Description Language 1.4.1, as XMI. Each points back to its requirement.

use std::borrow::Cow;
use std::io::Write;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use uuid::Uuid;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use super::outline::{Kind, Namespaces, Outline, Said, Tag, add_attribute, end_tag, indent, start_tag};
use super::remarks::Remarks;
use super::{Error, Source, Steps};
use crate::model::Object;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'.').remove(b'~').remove(b'/');

pub(super) fn write(source: Source, out: &mut dyn Write, steps: &mut Steps) -> Result<Vec<String>, Error> {
    let mut outline = Outline::new(source, steps)?;
    let tags = ["Origin", "Parent", "Links"].map(|name| outline.tags.add(name));
    give_names(&mut outline);
    let mut outgoing: Vec<_> = (0..outline.links.len()).collect();
    outgoing.sort_by_key(|&link| outline.links[link].source);
    let mut used: Vec<_> = outline.tags.of_rows().chain([Tag::ID]).chain(tags).collect();
    used.sort();
    let tag_ids = outline.tags.names.iter().map(|name| id("type", name)).collect();
    let mut files = Vec::new();
    for document in source.draft.model.documents() {
        files.push(format!("{}#", utf8_percent_encode(source.draft.package.document_name(document), ESCAPED)));
    }
    let root = id("row", &outline.items[0].key);
    let writer = Writer { outline: &outline, root, tags, used, tag_ids, files, outgoing };

    out.write_all(writer.start().as_bytes())?;
    let rows = |index, text: &mut String, remarks: &mut Remarks| writer.row(index, text, remarks);
    let remarks = Outline::write_each(1..outline.items.len(), out, steps, rows)?;
    out.write_all(b"</tdl:Package>\n")?;
    outline.remarks.absorb(remarks);
    if !outline.links.is_empty() {
        outline.notes.push(
            "TDL has no links. Each is a further address of its source, and a line of the annotation Links.".into(),
        );
    }
    Ok(outline.into_notes())
}

fn is_package(kind: Kind) -> bool {
    matches!(kind, Kind::Specification | Kind::Heading)
}

/// An objective goes by its requirement's ID.
fn give_names(outline: &mut Outline) {
    let mut namespaces = Namespaces::new(|_| false);
    for name in &outline.tags.names {
        namespaces.claim(0, name);
    }
    let mut packages = vec![0; outline.items.len()];
    for index in 1..outline.items.len() {
        let item = &outline.items[index];
        let parent = item.parent.unwrap_or(0);
        packages[index] = if is_package(outline.items[parent].kind) { parent } else { packages[parent] };
        if packages[index] != parent {
            outline.remarks.add("the row only points to the one above it, since objectives do not nest", item.title());
        }
        if item.kind == Kind::Information {
            continue;
        }
        let is_deleted = outline.object(item).is_some_and(|object| outline.source.reading.is_deleted(object));
        let wanted = match item.kind {
            Kind::Requirement if !item.id.is_empty() => item.id.clone() + if is_deleted { " (deleted)" } else { "" },
            _ => item.name.clone(),
        };
        outline.rename(index, &wanted, packages[index], &mut namespaces);
    }
}

/// TDL wants UUIDs, and an id cannot start with a digit. It is made from a name, so it is the same in every export.
/// Version 8 leaves the hash to us. Version 5 prescribes SHA-1, which would be the slowest step of the export.
fn id(what: &str, name: &str) -> String {
    let hash = xxh3_128_with_seed(name.as_bytes(), xxh3_64(what.as_bytes()));
    let uuid = uuid::Builder::from_custom_bytes(hash.to_be_bytes()).into_uuid();
    ["_", uuid.hyphenated().encode_lower(&mut Uuid::encode_buffer())].concat()
}

struct Writer<'a> {
    outline: &'a Outline<'a>,
    root: String,
    /// Origin, Parent and Links.
    tags: [Tag; 3],
    /// Those that a row can have.
    used: Vec<Tag>,
    tag_ids: Vec<String>,
    /// How the addresses in each document start.
    files: Vec<String>,
    /// The links, sorted by their sources.
    outgoing: Vec<usize>,
}

impl Writer<'_> {
    fn start(&self) -> String {
        let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        let attributes = [
            ("xmi:version", "2.0"),
            ("xmlns:xmi", "http://www.omg.org/XMI"),
            ("xmlns:tdl", "http://www.etsi.org/spec/TDL/1.4.1"),
            ("xmi:id", &self.root),
            ("name", &self.outline.items[0].name),
        ];
        start_tag(&mut out, 0, "tdl:Package", &attributes);
        out += ">\n";
        for tag in &self.used {
            let attributes = [("xmi:type", "tdl:AnnotationType"), ("xmi:id", &*self.tag_ids[tag.0])];
            start_tag(&mut out, 1, "packagedElement", &attributes);
            add_attribute(&mut out, "name", &self.outline.tags.names[tag.0]);
            out += "/>\n";
        }
        out
    }

    fn row(&self, index: usize, out: &mut String, remarks: &mut Remarks) {
        let item = &self.outline.items[index];
        let level = self.level(index);
        let text = self.outline.text(item, remarks);
        let (element, class) = match item.kind {
            Kind::Specification | Kind::Heading => ("nestedPackage", "tdl:Package"),
            Kind::Requirement => ("packagedElement", "tdl:TestObjective"),
            Kind::Information => ("comment", "tdl:Comment"),
        };
        start_tag(out, level, element, &[("xmi:type", class), ("xmi:id", &id("row", &item.key))]);
        if item.kind == Kind::Information {
            add_attribute(out, "body", &text);
        } else {
            add_attribute(out, "name", &item.name);
        }
        if item.kind == Kind::Requirement && !text.is_empty() {
            add_attribute(out, "description", &text);
        }
        out.push_str(">\n");

        let (addresses, said) = self.addresses_and_tags(index, remarks);
        for (tag, value) in &said {
            let key = &self.tag_ids[tag.0];
            let attributes =
                [("xmi:type", "tdl:Annotation"), ("xmi:id", &id(key, &item.key)), ("key", key), ("value", value)];
            start_tag(out, level + 1, "annotation", &attributes);
            out.push_str("/>\n");
        }
        if is_package(item.kind) {
            self.start_package(out, level + 1, &item.key, &text);
        } else if item.kind == Kind::Requirement {
            for address in addresses {
                indent(out, level + 1);
                out.extend(["<objectiveURI>", &address, "</objectiveURI>\n"]);
            }
        }
        if !(is_package(item.kind) && self.outline.has_children(index)) {
            end_tag(out, level, element);
        }
        for above in self.outline.ending_with(index).filter(|&above| is_package(self.outline.items[above].kind)) {
            end_tag(out, self.level(above), "nestedPackage");
        }
    }

    fn level(&self, index: usize) -> usize {
        self.outline.ancestors(index).filter(|&above| is_package(self.outline.items[above].kind)).count()
    }

    /// The addresses are its own, its parent's unless that is its package, and those of its links' targets.
    fn addresses_and_tags(&self, index: usize, remarks: &mut Remarks) -> (Vec<String>, Said) {
        let outline = self.outline;
        let item = &outline.items[index];
        let [origin, parent, links] = self.tags;
        let mut addresses = Vec::from_iter(outline.object(item).map(|object| self.address(object)));
        let mut said = Said::new();
        if !item.id.is_empty() && (item.kind != Kind::Requirement || item.name != item.id) {
            said.push((Tag::ID, item.id.clone()));
        }
        said.extend(outline.title_beside_name(item));
        said.extend(outline.said(item, remarks));
        if item.kind != Kind::Requirement {
            said.extend(addresses.first().map(|address| (origin, address.clone())));
        }
        let above = &outline.items[item.parent.unwrap_or(0)];
        if let Some(object) = outline.object(above).filter(|_| !is_package(above.kind)) {
            let address = self.address(object);
            addresses.push(address.clone());
            said.push((parent, address));
        }
        let first = self.outgoing.partition_point(|&link| outline.links[link].source < index);
        let mut lines = Vec::new();
        for link in
            self.outgoing[first..].iter().map(|&link| &outline.links[link]).take_while(|link| link.source == index)
        {
            let Some(target) = outline.object(&outline.items[link.target]) else { continue };
            let values = link
                .said
                .iter()
                .map(|(tag, value)| format!("; {}: {}", outline.tags.names[tag.0], value.replace('\n', " ")));
            let address = self.address(target);
            lines.push(format!("{} {address}{}", link.type_name, values.collect::<String>()));
            addresses.push(address);
        }
        if !lines.is_empty() {
            said.push((links, lines.join("\n")));
        }
        (addresses, said)
    }

    fn address(&self, object: Object) -> String {
        let identifier = Cow::from(utf8_percent_encode(object.identifier(), ESCAPED));
        [&*self.files[object.document as usize], &identifier].concat()
    }

    /// A package sees only the annotation types that it imports.
    fn start_package(&self, out: &mut String, level: usize, key: &str, text: &str) {
        if !text.is_empty() {
            start_tag(
                out,
                level,
                "comment",
                &[("xmi:type", "tdl:Comment"), ("xmi:id", &id("text", key)), ("body", text)],
            );
            out.push_str("/>\n");
        }
        let attributes =
            [("xmi:type", "tdl:ElementImport"), ("xmi:id", &id("import", key)), ("importedPackage", &self.root)];
        start_tag(out, level, "import", &attributes);
        out.push_str(">\n");
        for tag in &self.used {
            start_tag(out, level + 1, "importedElement", &[("xmi:idref", &self.tag_ids[tag.0])]);
            out.push_str("/>\n");
        }
        end_tag(out, level, "import");
    }
}
