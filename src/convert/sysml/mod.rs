//! SysML v2 in its textual notation.

mod spelling;

use std::io::Write;

use self::spelling::{comment, is_reserved, name, string};
use super::outline::{Kind, LinkMeaning, Namespaces, Outline, Said, Tag, indent};
use super::remarks::Remarks;
use super::{Error, Source, Steps};

const METADATA: &str = "ReqIFAttributes";
const IMPORTS: [&str; 3] = ["ScalarValues::String", "RequirementDerivation::*", "ModelingMetadata::Refinement"];

pub(super) fn write(source: Source, out: &mut dyn Write, steps: &mut Steps) -> Result<Vec<String>, Error> {
    let mut outline = Outline::new(source, steps)?;
    // `satisfy` takes a part and `verify` a verification case, and a row is neither.
    outline.settle_links(|meaning| !matches!(meaning, LinkMeaning::Satisfy | LinkMeaning::Verify), "a dependency");
    let mut namespaces = Namespaces::new(is_reserved);
    let has_short_name = give_names(&mut outline, &mut namespaces);
    let link_names = outline.links.iter().map(|link| namespaces.distinct(0, &link.type_name)).collect();
    let mut attributes = Namespaces::new(is_reserved);
    let tag_names = outline.tags.names.iter().map(|tag| name(&attributes.distinct(0, tag))).collect();
    let writer = Writer { outline: &outline, has_short_name, link_names, tag_names };

    out.write_all(writer.start().as_bytes())?;
    let rows = |index, text: &mut String, remarks: &mut Remarks| writer.row(index, text, remarks);
    let remarks = Outline::write_each(1..outline.items.len(), out, steps, rows)?;
    Outline::write_each(0..outline.links.len(), out, steps, |index, text, _| writer.link(index, text))?;
    out.write_all(b"}\n")?;
    outline.remarks.absorb(remarks);
    Ok(outline.into_notes())
}

/// Returns for each item whether its ID is its short name. Both kinds of name share a namespace, and IDs go first.
fn give_names(outline: &mut Outline, namespaces: &mut Namespaces) -> Vec<bool> {
    let scope = |outline: &Outline, index: usize| outline.items[index].parent.unwrap_or(usize::MAX);
    let mut has_short_name = Vec::with_capacity(outline.items.len());
    for index in 0..outline.items.len() {
        let item = &outline.items[index];
        let is_free = !item.id.is_empty() && namespaces.claim(scope(outline, index), &item.id);
        if !is_free && !item.id.is_empty() {
            outline.remarks.add("the ID is only an attribute, since it was taken as a name", item.title());
        }
        has_short_name.push(is_free);
    }
    for (index, &has_short_name) in has_short_name.iter().enumerate() {
        let item = &outline.items[index];
        if !(has_short_name && item.name == item.id) {
            outline.rename(index, &item.name.clone(), scope(outline, index), namespaces);
        }
    }
    has_short_name
}

struct Writer<'a> {
    outline: &'a Outline<'a>,
    has_short_name: Vec<bool>,
    link_names: Vec<String>,
    /// With their quotes.
    tag_names: Vec<String>,
}

impl Writer<'_> {
    fn start(&self) -> String {
        let mut out = format!("package {} {{\n", name(&self.outline.items[0].name));
        for import in IMPORTS {
            out += &format!("  private import {import};\n");
        }
        out += &format!("  metadata def {METADATA} {{\n");
        for tag in &self.tag_names {
            out += &format!("    attribute {tag} : String[0..1];\n");
        }
        out + "  }\n"
    }

    fn row(&self, index: usize, out: &mut String, remarks: &mut Remarks) {
        let item = &self.outline.items[index];
        let text = self.outline.text(item, remarks);
        if text.contains("*/") {
            remarks.add("“*/” is written as “* /”, since it would end the text", item.title());
        }
        let mut said = Said::new();
        let mut names = String::new();
        if self.has_short_name[index] {
            names = format!("<{}> ", name(&item.id));
        } else if !item.id.is_empty() {
            said.push((Tag::ID, item.id.clone()));
        }
        names += &name(&item.name);
        said.extend(self.outline.title_beside_name(item));
        said.extend(self.outline.said(item, remarks));

        let has_children = self.outline.has_children(index);
        indent(out, item.depth);
        if item.kind == Kind::Information && !has_children {
            out.extend(["comment ", &names, " "]);
            comment(out, item.depth + 1, &text);
            self.metadata(out, item.depth, &format!(" about {}", name(&item.name)), &said);
        } else {
            let keyword = if item.kind == Kind::Requirement { "requirement " } else { "package " };
            out.extend([keyword, &names, " {\n"]);
            if !text.is_empty() {
                indent(out, item.depth + 1);
                out.push_str("doc ");
                comment(out, item.depth + 2, &text);
            }
            self.metadata(out, item.depth + 1, "", &said);
            if !has_children {
                close(out, item.depth);
            }
        }
        for above in self.outline.ending_with(index) {
            close(out, self.outline.items[above].depth);
        }
    }

    fn metadata(&self, out: &mut String, level: usize, about: &str, said: &Said) {
        if said.is_empty() {
            return;
        }
        indent(out, level);
        out.extend(["@", METADATA, about, " {"]);
        for (tag, value) in said {
            out.extend([" ", &self.tag_names[tag.0], " = ", &string(value), ";"]);
        }
        out.push_str(" }\n");
    }

    fn link(&self, index: usize, out: &mut String) {
        let link = &self.outline.links[index];
        let own_name = name(&self.link_names[index]);
        let (client, supplier) = link.client_and_supplier();
        if link.role.meaning == LinkMeaning::Derive {
            *out += &format!("  #derivation connection {own_name} {{\n");
            *out += &format!("    end #original ::> {};\n", self.path(supplier, "."));
            *out += &format!("    end #derive ::> {};\n", self.path(client, "."));
        } else {
            let keyword = if link.role.meaning == LinkMeaning::Refine { "#refinement " } else { "" };
            let [from, to] = [client, supplier].map(|end| self.path(end, "::"));
            *out += &format!("  {keyword}dependency {own_name} from {from} to {to} {{\n");
        }
        self.metadata(out, 2, "", &[&[(Tag::LINK_TYPE, link.type_name.clone())], &link.said[..]].concat());
        close(out, 1);
    }

    /// From the root. A connection reaches a requirement inside another as a feature of that, with a dot.
    fn path(&self, index: usize, between_requirements: &str) -> String {
        let items = &self.outline.items;
        let mut parts = vec![name(&items[index].name)];
        let mut is_in_chain = items[index].kind == Kind::Requirement;
        for above in self.outline.ancestors(index).filter(|&above| above > 0) {
            is_in_chain &= items[above].kind == Kind::Requirement;
            parts.push(name(&items[above].name) + if is_in_chain { between_requirements } else { "::" });
        }
        parts.reverse();
        parts.concat()
    }
}

fn close(out: &mut String, level: usize) {
    indent(out, level);
    out.push_str("}\n");
}
