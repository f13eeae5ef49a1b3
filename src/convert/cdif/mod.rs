//! A CDIF transfer that follows the grammar of SYNTAX.1. It declares its own meta-model, and refers to nothing ahead.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use super::outline::{Kind, Outline, Said, Tag, identifier_like};
use super::remarks::Remarks;
use super::{Error, Source, Steps};

const START: &str = r#"CDIF,SYNTAX "SYNTAX.1" "15475-2:2002",ENCODING "ENCODING.1" "15475-3:2002"
(:HEADER
  (:SUMMARY
    (ExporterName "reqdesk")
  )
)
(:META-MODEL
  (:SUBJECTAREAREFERENCE Foundation (:VERSIONNUMBER "15476-1:2002"))
  (SubjectArea SA1 (Name *ReqIF*) (VersionNumber "1.2"))
"#;

/// The meta-attributes that every entity has, with what they hold.
const BASICS: [(&str, &str); 4] = [
    ("Identifier", "The IDENTIFIER in ReqIF"),
    ("Id", "The ID that people see"),
    ("Name", "The heading or title"),
    ("Body", "The text"),
];
const CONTAINS: &str = "Contains";

pub(super) fn write(source: Source, out: &mut dyn Write, steps: &mut Steps) -> Result<Vec<String>, Error> {
    let mut outline = Outline::new(source, steps)?;
    let types: Vec<_> =
        outline.links.iter().map(|link| link.type_name.clone()).collect::<BTreeSet<_>>().into_iter().collect();
    let relationships = identifier_like(&types, &[CONTAINS]);
    let writer = Writer {
        outline: &outline,
        tag_names: identifier_like(&outline.tags.names, &BASICS.map(|(name, _)| name)),
        relationships: types.into_iter().zip(relationships).collect(),
    };
    out.write_all(writer.meta_model().as_bytes())?;
    let rows = |index, text: &mut String, remarks: &mut Remarks| writer.row(index, text, remarks);
    let remarks = Outline::write_each(0..outline.items.len(), out, steps, rows)?;
    Outline::write_each(0..outline.links.len(), out, steps, |index, text, _| writer.link(index, text))?;
    out.write_all(b")\n")?;
    outline.remarks.absorb(remarks);
    Ok(outline.into_notes())
}

fn entity(kind: Kind) -> &'static str {
    match kind {
        Kind::Specification => "Specification",
        Kind::Heading => "Heading",
        Kind::Requirement => "Requirement",
        Kind::Information => "Information",
    }
}

struct Writer<'a> {
    outline: &'a Outline<'a>,
    tag_names: Vec<String>,
    /// By the name of a link's type.
    relationships: BTreeMap<String, String>,
}

impl Writer<'_> {
    fn meta_model(&self) -> String {
        let outline = self.outline;
        let mut meta = MetaModel { out: START.to_owned(), count: 0 };
        let described = |tag: Tag| (&*self.tag_names[tag.0], &*outline.tags.names[tag.0]);
        let mut entities = BTreeMap::new();
        for kind in outline.items.iter().map(|item| item.kind).collect::<BTreeSet<_>>() {
            let tags = outline.tags.of_rows().filter(|_| kind != Kind::Specification).map(described);
            entities.insert(kind, meta.declare("MetaEntity", entity(kind), BASICS.into_iter().chain(tags)));
        }

        // A relationship is named together with the entities at its ends.
        let kind = |item: usize| outline.items[item].kind;
        let mut relationships = BTreeMap::<_, BTreeSet<Tag>>::new();
        for item in &outline.items {
            if let Some(parent) = item.parent {
                relationships.entry((kind(parent), CONTAINS, item.kind)).or_default();
            }
        }
        for link in &outline.links {
            let name = &*self.relationships[&link.type_name];
            let tags = relationships.entry((kind(link.source), name, kind(link.target))).or_default();
            tags.extend(link.said.iter().map(|(tag, _)| *tag).chain([Tag::LINK_TYPE]));
        }
        for ((source, name, destination), tags) in relationships {
            let own = meta.declare("MetaRelationship", name, tags.into_iter().map(described));
            meta.out += &format!("  (MetaRelationship.HasSource.MetaEntity {own} {})\n", entities[&source]);
            meta.out += &format!("  (MetaRelationship.HasDestination.MetaEntity {own} {})\n", entities[&destination]);
        }
        meta.out + ")\n(:MODEL\n"
    }

    fn row(&self, index: usize, out: &mut String, remarks: &mut Remarks) {
        let outline = self.outline;
        let item = &outline.items[index];
        let start = out.len();
        *out += &format!("  ({} R{index}", entity(item.kind));
        let identifier = outline.object(item).map_or(&*item.key, |object| object.identifier());
        let name = if item.kind == Kind::Specification {
            item.name.clone()
        } else {
            crate::xml::allowed_text(&outline.title(item))
        };
        for ((attribute, _), value) in
            BASICS.into_iter().zip([identifier, &item.id, &name, &outline.text(item, remarks)])
        {
            add_attribute(out, attribute, value);
        }
        self.finish(out, &outline.said(item, remarks));
        if !out[start..].is_ascii() {
            remarks.add("special letters are written in UTF-8, which the reading tool must be told", item.title());
        }
        if let Some(parent) = item.parent {
            let above = entity(outline.items[parent].kind);
            *out += &format!("  ({above}.{CONTAINS}.{} C{index} R{parent} R{index})\n", entity(item.kind));
        }
    }

    fn link(&self, index: usize, out: &mut String) {
        let link = &self.outline.links[index];
        let [source, destination] = [link.source, link.target].map(|end| entity(self.outline.items[end].kind));
        let name = &self.relationships[&link.type_name];
        *out += &format!("  ({source}.{name}.{destination} L{} R{} R{}", index + 1, link.source, link.target);
        add_attribute(out, &self.tag_names[Tag::LINK_TYPE.0], &link.type_name);
        self.finish(out, &link.said);
    }

    fn finish(&self, out: &mut String, said: &Said) {
        for (tag, value) in said {
            add_attribute(out, &self.tag_names[tag.0], value);
        }
        out.push_str(")\n");
    }
}

struct MetaModel {
    out: String,
    count: usize,
}

impl MetaModel {
    /// Each attribute is a name and a description. Returns the meta-identifier.
    fn declare<'n>(&mut self, what: &str, name: &str, attributes: impl Iterator<Item = (&'n str, &'n str)>) -> String {
        let own = self.start(what, name);
        self.out += &format!(")\n  (CollectableMetaObject.IsUsedIn.SubjectArea {own} SA1)\n");
        for (name, description) in attributes {
            let attribute = self.start("MetaAttribute", name);
            add_attribute(&mut self.out, "Description", description);
            self.out += " (DataType <Text>) (IsOptional -TRUE-))\n";
            self.out += &format!("  (MetaAttribute.IsLocalMetaAttributeOf.AttributableMetaObject {attribute} {own})\n");
        }
        own
    }

    fn start(&mut self, what: &str, name: &str) -> String {
        self.count += 1;
        self.out += &format!("  ({what} M{} (Name *{name}*)", self.count);
        format!("M{}", self.count)
    }
}

/// No escape is known for a text, so a `]#` in it is divided between two of its parts.
fn add_attribute(out: &mut String, name: &str, text: &str) {
    if !text.is_empty() {
        out.extend([" (", name, " #[", &text.replace("]#", "]]#,#[#"), "]#)"]);
    }
}
