//! SysML 1.6 in XMI, as OMG spells it or as Papyrus does.

mod profile;

use std::io::Write;

use super::outline::{Kind, LinkMeaning, Namespaces, Outline, Said, Tag, add_attribute, end_tag, start_tag};
use super::remarks::Remarks;
use super::{Error, Source, Steps};
use crate::xmi::own;
use crate::xml;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Flavour {
    Omg,
    /// OMG's, with the tags `Id` and `Text` for `id` and `text`.
    Cameo,
    Papyrus,
}

/// What a row becomes.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Model,
    Package,
    Requirement,
    /// For a note that a link ends at, which a comment cannot be.
    Class,
    Comment,
}

const OMG_NAMESPACES: [(&str, &str); 4] = [
    ("xmlns:xmi", "http://www.omg.org/spec/XMI/20131001"),
    ("xmlns:uml", "http://www.omg.org/spec/UML/20131001"),
    ("xmlns:sysml", "http://www.omg.org/spec/SysML/20181001/SysML"),
    ("xmlns:ReqIF", own::PROFILE),
];
const PAPYRUS_NAMESPACES: [(&str, &str); 5] = [
    ("xmi:version", "20131001"),
    ("xmlns:xmi", "http://www.omg.org/spec/XMI/20131001"),
    ("xmlns:ecore", "http://www.eclipse.org/emf/2002/Ecore"),
    ("xmlns:uml", "http://www.eclipse.org/uml2/5.0.0/UML"),
    ("xmlns:Requirements", "http://www.eclipse.org/papyrus/sysml/1.6/SysML/Requirements"),
];

pub(super) fn write(
    source: Source,
    flavour: Flavour,
    out: &mut dyn Write,
    steps: &mut Steps,
) -> Result<Vec<String>, Error> {
    let mut outline = Outline::new(source, steps)?;
    outline.settle_links(|_| true, "Trace");
    let shapes = shapes(&mut outline);
    let link_names = give_names(&mut outline, &shapes);
    let tag_names = profile::tag_names(&outline.tags.names);
    let writer = Writer { outline: &outline, flavour, shapes, link_names, tag_names };
    let items = outline.items.len();
    let links = outline.links.len();

    out.write_all(writer.start().as_bytes())?;
    let mut remarks =
        Outline::write_each(1..items, out, steps, |index, text, remarks| writer.element(index, text, remarks))?;
    Outline::write_each(0..links, out, steps, |index, text, _| writer.link(index, text))?;
    out.write_all(profile::applications(flavour, &outline.tags.names, &writer.tag_names).as_bytes())?;
    out.write_all(b"  </uml:Model>\n")?;
    let stereotypes = |index, text: &mut String, remarks: &mut Remarks| writer.stereotypes(index, text, remarks);
    remarks.absorb(Outline::write_each(1..items, out, steps, stereotypes)?);
    Outline::write_each(0..links, out, steps, |index, text, _| writer.link_stereotypes(index, text))?;
    if flavour != Flavour::Papyrus {
        // Eclipse makes a root of it, so it must not come before the model.
        let exporter = if flavour == Flavour::Cameo { "reqdesk for Cameo" } else { "reqdesk" };
        writeln!(out, "  <xmi:documentation xmi:type=\"xmi:Documentation\">")?;
        writeln!(out, "    <exporter>{exporter}</exporter>\n  </xmi:documentation>")?;
    }
    out.write_all(b"</xmi:XMI>\n")?;
    outline.remarks.absorb(remarks);
    Ok(outline.into_notes())
}

/// A class holds no package, and a requirement no class but a requirement.
fn shapes(outline: &mut Outline) -> Vec<Shape> {
    let mut shapes: Vec<Shape> = Vec::with_capacity(outline.items.len());
    for (index, item) in outline.items.iter().enumerate() {
        let is_in_requirement = item.parent.is_some_and(|parent| shapes[parent] == Shape::Requirement);
        let has_children = outline.has_children(index);
        let shape = match item.kind {
            Kind::Specification => Shape::Model,
            Kind::Requirement => Shape::Requirement,
            _ if is_in_requirement && (has_children || item.is_linked) => {
                let remark = "a heading or note became a requirement, since it stands below one and has rows or links of its own";
                outline.remarks.add(remark, item.title());
                Shape::Requirement
            }
            Kind::Heading if is_in_requirement => {
                outline.remarks.add("a heading below a requirement is written as a comment", item.title());
                Shape::Comment
            }
            Kind::Heading => Shape::Package,
            Kind::Information if has_children => Shape::Package,
            Kind::Information if item.is_linked => Shape::Class,
            Kind::Information => Shape::Comment,
        };
        shapes.push(shape);
    }
    shapes
}

/// Returns the names of the links. One whose stereotype says what it is needs none.
fn give_names(outline: &mut Outline, shapes: &[Shape]) -> Vec<String> {
    let mut namespaces = Namespaces::new(|_| false);
    for index in (1..outline.items.len()).filter(|&index| shapes[index] != Shape::Comment) {
        let wanted = outline.items[index].name.clone();
        outline.rename(index, &wanted, outline.items[index].parent.unwrap_or(0), &mut namespaces);
    }
    // Elements of different classes may share a name, so the links have a scope that no item has.
    let mut names = Vec::new();
    for link in &outline.links {
        let is_named = link.role.meaning == LinkMeaning::Trace && link.type_name != "Trace";
        names.push(if is_named { namespaces.distinct(usize::MAX, &link.type_name) } else { String::new() });
    }
    names
}

struct Writer<'a> {
    outline: &'a Outline<'a>,
    flavour: Flavour,
    shapes: Vec<Shape>,
    link_names: Vec<String>,
    /// As the profile has them.
    tag_names: Vec<String>,
}

impl Writer<'_> {
    fn start(&self) -> String {
        let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        let namespaces = if self.flavour == Flavour::Papyrus { &PAPYRUS_NAMESPACES[..] } else { &OMG_NAMESPACES };
        start_tag(&mut out, 0, "xmi:XMI", namespaces);
        out += ">\n";
        let root = &self.outline.items[0];
        start_tag(&mut out, 1, "uml:Model", &[("xmi:type", "uml:Model"), ("xmi:id", &root.key), ("name", &root.name)]);
        out + ">\n"
    }

    /// The property of its owner that holds an item.
    fn role(&self, index: usize) -> &'static str {
        let owner = self.outline.items[index].parent.map(|parent| self.shapes[parent]);
        match self.shapes[index] {
            Shape::Comment => "ownedComment",
            _ if owner == Some(Shape::Requirement) => "nestedClassifier",
            _ => "packagedElement",
        }
    }

    fn element(&self, index: usize, out: &mut String, remarks: &mut Remarks) {
        let item = &self.outline.items[index];
        let shape = self.shapes[index];
        let level = item.depth + 1;
        let class = match shape {
            Shape::Model => "uml:Model",
            Shape::Package => "uml:Package",
            Shape::Requirement | Shape::Class => "uml:Class",
            Shape::Comment => "uml:Comment",
        };
        start_tag(out, level, self.role(index), &[("xmi:type", class), ("xmi:id", &item.key)]);
        let text = if shape == Shape::Requirement { String::new() } else { self.outline.text(item, remarks) };
        let mut inner = String::new();
        if shape == Shape::Comment {
            let is_bare_heading = item.kind == Kind::Heading && text.is_empty();
            let body = if is_bare_heading { self.outline.title(item) } else { text };
            add_attribute(out, "body", &self.as_text(&body));
            add_attribute(out, "annotatedElement", &self.outline.items[item.parent.unwrap_or(0)].key);
        } else {
            add_attribute(out, "name", &item.name);
            if !text.is_empty() {
                self.comment(&mut inner, level + 1, &item.key, own::TEXT, &text);
            }
        }
        if self.flavour == Flavour::Papyrus {
            self.tags_as_comment(&mut inner, level + 1, &item.key, &self.said(index, remarks));
        }
        if self.outline.has_children(index) {
            out.extend([">\n", &inner]);
        } else {
            finish(out, level, self.role(index), &inner);
        }
        for above in self.outline.ending_with(index) {
            end_tag(out, self.outline.items[above].depth + 1, self.role(above));
        }
    }

    /// A row's attributes, and whatever of its kind, ID and title its element has no place for.
    fn said(&self, index: usize, remarks: &mut Remarks) -> Said {
        let item = &self.outline.items[index];
        let shape = self.shapes[index];
        let mut said = Said::new();
        match item.kind {
            Kind::Specification => said.push((Tag::KIND, own::SPECIFICATION.into())),
            Kind::Heading => said.push((Tag::KIND, own::HEADING.into())),
            Kind::Information => said.push((Tag::KIND, own::INFORMATION.into())),
            Kind::Requirement => {}
        }
        if shape != Shape::Requirement && !item.id.is_empty() {
            said.push((Tag::ID, item.id.clone()));
        }
        if shape == Shape::Comment {
            let title = xml::allowed_text(&self.outline.title(item));
            said.extend((!title.is_empty()).then_some((Tag::TITLE, title)));
        } else {
            said.extend(self.outline.title_beside_name(item));
        }
        said.extend(self.outline.said(item, remarks));
        said
    }

    fn said_by_link(&self, index: usize) -> Said {
        let link = &self.outline.links[index];
        let reversed = if link.role.is_reversed { own::REVERSED } else { "" };
        let written = format!("{}{reversed}", link.role.meaning.stereotype());
        [&[(Tag::LINK_TYPE, link.type_name.clone()), (Tag::LINK_WRITTEN, written)], &link.said[..]].concat()
    }

    fn link(&self, index: usize, out: &mut String) {
        let link = &self.outline.links[index];
        let (client, supplier) = link.client_and_supplier();
        start_tag(out, 2, "packagedElement", &[("xmi:type", "uml:Abstraction"), ("xmi:id", &link.key)]);
        if !self.link_names[index].is_empty() {
            add_attribute(out, "name", &self.link_names[index]);
        }
        add_attribute(out, "client", &self.outline.items[client].key);
        add_attribute(out, "supplier", &self.outline.items[supplier].key);
        let mut inner = String::new();
        if self.flavour == Flavour::Papyrus {
            self.tags_as_comment(&mut inner, 3, &link.key, &self.said_by_link(index));
        }
        finish(out, 2, "packagedElement", &inner);
    }

    fn stereotypes(&self, index: usize, out: &mut String, remarks: &mut Remarks) {
        let item = &self.outline.items[index];
        if self.shapes[index] == Shape::Requirement {
            self.start_stereotype(out, "Requirement", &item.key, ["base_NamedElement", "base_Class"]);
            let [id, text] = if self.flavour == Flavour::Cameo { ["Id", "Text"] } else { ["id", "text"] };
            add_attribute(out, id, &item.id);
            add_attribute(out, text, &self.as_text(&self.outline.text(item, remarks)));
            out.push_str("/>\n");
        }
        if self.flavour != Flavour::Papyrus {
            self.tags_as_stereotype(out, &item.key, &self.said(index, remarks));
        }
    }

    fn link_stereotypes(&self, index: usize, out: &mut String) {
        let link = &self.outline.links[index];
        let bases = ["base_DirectedRelationship", "base_Abstraction"];
        self.start_stereotype(out, link.role.meaning.stereotype(), &link.key, bases);
        out.push_str("/>\n");
        if self.flavour != Flavour::Papyrus {
            self.tags_as_stereotype(out, &link.key, &self.said_by_link(index));
        }
    }

    /// Papyrus wants the inherited base too.
    fn start_stereotype(&self, out: &mut String, name: &str, key: &str, [inherited, base]: [&str; 2]) {
        let id = format!("{key}.stereotype");
        if self.flavour == Flavour::Papyrus {
            start_tag(out, 1, &format!("Requirements:{name}"), &[("xmi:id", &id), (inherited, key), (base, key)]);
        } else {
            let name = format!("sysml:{name}");
            start_tag(out, 1, &name, &[("xmi:type", &name), ("xmi:id", &id), (base, key)]);
        }
    }

    fn tags_as_stereotype(&self, out: &mut String, key: &str, said: &Said) {
        if said.is_empty() {
            return;
        }
        let name = format!("ReqIF:{}", own::STEREOTYPE);
        let id = format!("{key}{}", own::ATTRIBUTES);
        start_tag(out, 1, &name, &[("xmi:type", &name), ("xmi:id", &id), ("base_Element", key)]);
        for (tag, value) in said {
            add_attribute(out, &self.tag_names[tag.0], &self.as_text(value));
        }
        out.push_str("/>\n");
    }

    fn tags_as_comment(&self, out: &mut String, level: usize, key: &str, said: &Said) {
        if !said.is_empty() {
            let named = said.iter().map(|(tag, value)| (&*self.outline.tags.names[tag.0], &**value));
            self.comment(out, level, key, own::ATTRIBUTES, &own::as_comment(named));
        }
    }

    fn comment(&self, out: &mut String, level: usize, owner: &str, ending: &str, body: &str) {
        let id = format!("{owner}{ending}");
        let body = self.as_text(body);
        let attributes = [("xmi:type", "uml:Comment"), ("xmi:id", &id), ("body", &body), ("annotatedElement", owner)];
        start_tag(out, level, "ownedComment", &attributes);
        out.push_str("/>\n");
    }

    /// Cameo draws a text that starts with `<html>` as HTML, so such a one is given to it as HTML that shows it.
    fn as_text<'t>(&self, text: &'t str) -> std::borrow::Cow<'t, str> {
        if self.flavour == Flavour::Cameo && crate::xmi::starts_like_html(text) {
            format!("<html><body><pre>{}</pre></body></html>", xml::escape_text(text)).into()
        } else {
            text.into()
        }
    }
}

/// Ends a start tag, and the element after its `inner` lines.
fn finish(out: &mut String, level: usize, name: &str, inner: &str) {
    if inner.is_empty() {
        out.push_str("/>\n");
    } else {
        out.extend([">\n", inner]);
        end_tag(out, level, name);
    }
}
