//! RIF 1.0, 1.1a and 1.2, turned into valid ReqIF. `docs/formats.md` has the mapping.

mod access;
mod identifiers;
mod index;
mod spelling;
mod structure;
mod types;
mod values;
mod xhtml;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::access::Policies;
use self::index::Index;
use self::spelling::simple;
use self::types::Types;

use crate::base::Progress;
use crate::conversion::{Converted, Header, NO_TIME, Output, Report};
use crate::model::Kind;
use crate::xml::{self, Element};

pub(crate) enum Error {
    Malformed(xml::Error),
    Cancelled,
}

pub(crate) fn convert(name: &str, text: &str, progress: &Progress) -> Result<Converted, Error> {
    let nodes = xml::parse(text).map_err(Error::Malformed)?;
    let root = index::root(&nodes).map_err(Error::Malformed)?;
    let header = root.child("HEADER").and_then(|header| header.child("RIF-HEADER")).unwrap_or(root);
    let mut report = Report::default();
    let (index, identifiers) = Index::new(root, &mut report);
    let created = field(header, "CREATION-TIME").and_then(|time| simple(Kind::Date, &time));
    let mut converter = Converter {
        text,
        root,
        policies: Policies::new(&index),
        types: Types::default(),
        created: created.unwrap_or_else(|| NO_TIME.into()),
        index: &index,
        identifiers,
        files: BTreeMap::new(),
        report,
    };
    let text = converter.document(header, progress).ok_or(Error::Cancelled)?;
    let mut report = vec![format!("{name} is {}, and was converted to ReqIF.", version(root))];
    report.extend(converter.report.lines());
    Ok(Converted { text, files: converter.files, report })
}

/// An element of the RIF document.
type Item<'a> = &'a Element<'a>;

struct Converter<'a> {
    text: &'a str,
    root: Item<'a>,
    index: &'a Index<'a>,
    identifiers: identifiers::Identifiers,
    types: Types<'a>,
    policies: Policies<'a>,
    /// Stands in for each time of change that is missing.
    created: String,
    files: BTreeMap<String, Arc<[u8]>>,
    report: Report,
}

impl<'a> Converter<'a> {
    /// `None` if it was cancelled.
    fn document(&mut self, header: Item<'a>, progress: &Progress) -> Option<String> {
        // Which types there are follows from what uses them, so they are written last.
        self.plan_types();
        let objects = self.objects(progress)?;
        let relations = self.relations();
        let (specifications, groups) = self.specifications_and_groups();
        let types = self.write_types();
        let datatypes = self.write_datatypes();
        self.report_unmapped_policies();

        let header = self.header(header);
        Some(Output::document(&header, [datatypes, types, objects, relations, specifications, groups]))
    }

    fn header(&mut self, header: Item<'a>) -> Header {
        let text = |name| field(header, name).unwrap_or_default();
        let mut comment = Vec::from_iter(field(header, "COMMENT"));
        let homeless = [("AUTHOR", "Author"), ("VERSION", "Version"), ("COUNTRY-CODE", "Country")];
        for (name, label) in homeless.into_iter().filter(|(name, _)| !text(name).is_empty()) {
            comment.push(format!("{label}: {}", text(name)));
            self.report.note("Header fields that ReqIF lacks were added to the comment", label);
        }
        let identifier = self.identifiers.of(header);
        if field(header, "IDENTIFIER").is_some_and(|original| original != identifier) {
            comment.push(format!("RIF identifier: {}", text("IDENTIFIER")));
        }
        Header {
            identifier,
            comment: comment.join("\n"),
            created: self.created.clone(),
            source_tool: text("SOURCE-TOOL-ID"),
            title: text("TITLE"),
        }
    }

    /// Opens the counterpart of `item`, with all that every identifiable element has.
    fn open(&mut self, out: &mut Output, name: &str, identifier: &str, item: Item<'a>, more: &[(&str, &str)]) {
        let spelled = field(item, "LAST-CHANGE");
        let changed = spelled.as_deref().and_then(|time| simple(Kind::Date, time));
        if let Some(spelled) = spelled
            && changed.is_none()
        {
            self.report.note("Times of change that are no dates were replaced by the file’s creation time", &spelled);
        }
        let texts = ["LONG-NAME", "DESC"].map(|name| Some((name, item.child(name)?.text())));
        let mut attributes =
            vec![("IDENTIFIER", identifier), ("LAST-CHANGE", changed.as_ref().unwrap_or(&self.created))];
        attributes.extend(texts.iter().flatten().map(|(name, text)| (*name, &**text)));
        attributes.extend(more);
        out.open(name, &attributes);
        if let Some(original) = field(item, "IDENTIFIER").filter(|original| original != identifier) {
            out.open("ALTERNATIVE-ID", &[]);
            out.open("ALTERNATIVE-ID", &[("IDENTIFIER", &original)]);
            out.close();
            out.close();
        }
    }

    /// Opens an element that ReqIF needs and the RIF document lacks.
    fn open_new(&self, out: &mut Output, name: &str, identifier: &str, long_name: &str, more: &[(&str, &str)]) {
        let own = [("IDENTIFIER", identifier), ("LAST-CHANGE", &self.created), ("LONG-NAME", long_name)];
        out.open(name, &[&own, more].concat());
    }
}

fn version(root: Item) -> &'static str {
    let own = root.tag.namespaces().find(|(prefix, _)| *prefix == xml::prefix(root.tag.name));
    match own.and_then(|(_, name)| name.strip_prefix("http://automotive-his.de/")) {
        Some("schema/rif") => "RIF 1.0",
        Some("200706/rif") => "RIF 1.1a",
        Some("200807/rif") => "RIF 1.2",
        _ => "RIF",
    }
}

/// The text of a child, unless there is none.
fn field(item: Item, name: &str) -> Option<String> {
    Some(item.child(name)?.text().trim().to_owned()).filter(|text| !text.is_empty())
}
