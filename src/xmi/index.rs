//! A model's elements by their ids, each with its owner and its stereotypes.
//!
//! Names are matched without their namespace, since each tool and version has its own.

use std::borrow::Cow;
use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::prose::{self, Spelling};
use super::{Content, Tags, own};
use crate::conversion::Report;
use crate::xml::{self, Element};

pub(super) type Xml<'a> = &'a Element<'a>;

pub(super) struct Item<'a> {
    pub xml: Xml<'a>,
    /// Empty where it has none.
    pub id: Cow<'a, str>,
    /// Such as `Class`.
    pub class: Cow<'a, str>,
    pub owner: Option<usize>,
    /// The applications of its stereotypes.
    pub stereotypes: Vec<Xml<'a>>,
}

#[derive(Default)]
pub(super) struct Index<'a> {
    /// In the order of the model's tree.
    pub items: Vec<Item<'a>>,
    by_id: HashMap<Cow<'a, str>, usize>,
    /// Applications whose element is not here.
    pub loose: Vec<Xml<'a>>,
    /// What tools add at the top of a file.
    pub extensions: Vec<Xml<'a>>,
    diagrams: Vec<Xml<'a>>,
    /// The program that wrote it, if it says.
    pub tool: String,
    pub spelling: Spelling,
    /// The prefixes of our own profile.
    own_prefixes: Vec<&'a str>,
}

impl<'a> Index<'a> {
    pub fn new(roots: &'a [Element<'a>], report: &mut Report) -> Self {
        let mut index = Self::default();
        let mut applications = Vec::new();
        for root in roots {
            let ours = root.tag.namespaces().filter(|(_, name)| *name == own::PROFILE);
            index.own_prefixes.extend(ours.map(|(prefix, _)| prefix));
            if root.local() == "XMI" {
                for top in root.elements() {
                    index.take_in(top, &mut applications, report);
                }
            } else {
                index.take_in(root, &mut applications, report);
            }
        }
        let is_cameos = |application: &Xml| application.tag.raw_attributes().any(|(name, _)| name == "Text");
        if ["MagicDraw", "Cameo"].iter().any(|tool| index.tool.contains(tool)) || applications.iter().any(is_cameos) {
            index.spelling = Spelling::MayBeHtml;
        }
        let diagrams: HashSet<_> = index.diagrams.iter().filter_map(|diagram| xmi(diagram, "id")).collect();
        for application in applications {
            let bases = bases(application);
            match bases.iter().find_map(|base| index.find(base)) {
                Some(at) => index.items[at].stereotypes.push(application),
                None if bases.iter().any(|base| diagrams.contains(base.as_str())) => {}
                None => index.loose.push(application),
            }
        }
        index
    }

    fn take_in(&mut self, top: Xml<'a>, applications: &mut Vec<Xml<'a>>, report: &mut Report) {
        let mut pending = vec![(top, None)];
        while let Some((xml, owner)) = pending.pop() {
            let has_prefix = !xml::prefix(xml.tag.name).is_empty();
            let local = xml.local();
            if has_prefix && local.eq_ignore_ascii_case("documentation") && owner.is_none() && bases(xml).is_empty() {
                self.name_tool(xml);
            } else if local == "eAnnotations" {
                continue;
            } else if has_prefix && local == "Extension" {
                let is_diagram = |it: &Xml| matches!(it.local(), "ownedDiagram" | "diagram");
                self.diagrams.extend(xml.descendants().filter(is_diagram));
                self.extensions.extend(owner.is_none().then_some(xml));
            } else if has_prefix && is_application(xml) {
                applications.push(xml);
            } else if is_element(xml) {
                let at = self.items.len();
                let id = xmi(xml, "id").unwrap_or_default();
                if self.by_id.contains_key(&id) {
                    report.note("Elements have the xmi:id of an earlier one, and references lead to that one", &id);
                } else if !id.is_empty() {
                    self.by_id.insert(id.clone(), at);
                }
                self.items.push(Item { xml, id, class: class_of(xml), owner, stereotypes: Vec::new() });
                pending.extend(xml.elements().rev().map(|child| (child, Some(at))));
            }
        }
    }

    fn name_tool(&mut self, documentation: Xml) {
        let [name, version] = ["exporter", "exporterVersion"].map(|name| property(documentation, name));
        let name = name.unwrap_or_default();
        // Enterprise Architect gives the version of its exporter, which is the same in all of its own.
        let version = version.filter(|_| name != "Enterprise Architect").unwrap_or_default();
        self.tool = prose::brief(&format!("{name} {version}"));
    }

    /// By an `xmi:id`, or by an address that ends in one.
    pub fn find(&self, reference: &str) -> Option<usize> {
        let id = reference.rsplit_once('#').map_or(reference, |(_, id)| id);
        self.by_id.get(reference).or_else(|| self.by_id.get(id)).copied()
    }

    pub fn is_own(&self, application: Xml) -> bool {
        self.own_prefixes.contains(&xml::prefix(application.tag.name))
    }

    /// What our own export has attached to an element, in either of its two ways, and the comment that held it.
    pub fn own_tags(&self, at: usize, report: &mut Report) -> (Tags, Option<usize>) {
        let item = &self.items[at];
        let mut tags = Tags::default();
        for application in item.stereotypes.iter().filter(|it| self.is_own(it)) {
            for (name, value) in tag_values(application) {
                let declared = self.find(&format!("{}{name}", own::PROPERTY));
                let original = declared.and_then(|at| property(self.items[at].xml.child("ownedComment")?, "body"));
                tags.add(original.as_deref().unwrap_or(name), &prose::plain(&value, self.spelling, report));
            }
        }
        let comment = self.own_comment(at, own::ATTRIBUTES);
        let Some(listed) = comment.and_then(|comment| own::from_comment(&self.items[comment].body())) else {
            return (tags, None);
        };
        for (name, value) in listed {
            tags.add(&name, &value);
        }
        (tags, comment)
    }

    /// The comment whose id is its owner's with `ending`.
    pub fn own_comment(&self, at: usize, ending: &str) -> Option<usize> {
        self.items[at].xml.child("ownedComment")?;
        let comment = self.find(&format!("{}{ending}", self.items[at].id))?;
        (self.items[comment].is_comment() && self.items[comment].owner == Some(at)).then_some(comment)
    }

    /// Names the members of packages and requirements that have become nothing. Their parts go with them.
    pub fn report_left_out(&self, content: &Content, report: &mut Report) {
        let mut by_class = BTreeMap::<&str, Vec<&Item>>::new();
        for (at, item) in self.items.iter().enumerate() {
            let is_own_profile = item.id.starts_with("reqdesk.profile");
            let is_plumbing = matches!(item.xml.local(), "profileApplication" | "packageImport" | "elementImport");
            if content.row_of.contains_key(&at) || content.absorbed.contains(&at) || is_own_profile || is_plumbing {
                continue;
            }
            let is_member = |owner: usize| {
                let row = content.row_of.get(&owner).map(|&row| &content.rows[row]);
                self.items[owner].is_package() || row.is_some_and(|row| row.kind == super::Kind::Requirement)
            };
            if item.owner.is_none_or(is_member) {
                by_class.entry(&item.class).or_default().push(item);
            }
        }
        // One of each class comes first, so that the few that are named show every kind.
        let mut left_out: Vec<_> = by_class.values().flat_map(|items| items.iter().enumerate()).collect();
        left_out.sort_by_key(|(place_in_class, _)| *place_in_class);
        for (_, item) in left_out {
            let name = item.name();
            let example = if name.is_empty() { item.class.to_string() } else { format!("{} “{name}”", item.class) };
            report.note("Elements that are no requirement and have no link to one were left out", &example);
        }
        for diagram in &self.diagrams {
            report.note("Diagrams were left out", &diagram_name(diagram));
        }
    }
}

impl<'a> Item<'a> {
    pub fn name(&self) -> String {
        property(self.xml, "name").unwrap_or_default().trim().to_owned()
    }

    pub fn body(&self) -> Cow<'a, str> {
        property(self.xml, "body").unwrap_or_default()
    }

    pub fn is_comment(&self) -> bool {
        self.class == "Comment"
    }

    pub fn is_package(&self) -> bool {
        matches!(&*self.class, "Package" | "Model" | "Profile")
    }
}

/// An attribute of XMI's own, such as `xmi:id`.
pub(super) fn xmi<'a>(xml: Xml<'a>, local: &str) -> Option<Cow<'a, str>> {
    let is_it = |name: &str| name.split_once(':').is_some_and(|(prefix, rest)| rest == local && prefix != "xmlns");
    xml.tag.raw_attributes().find(|(name, _)| is_it(name)).map(|(_, value)| xml::Tag::decode(value))
}

/// XMI may spell a value as an attribute or as an element.
pub(super) fn property<'a>(xml: Xml<'a>, name: &str) -> Option<Cow<'a, str>> {
    xml.tag.attribute(name).or_else(|| Some(xml.child(name)?.text().into()))
}

/// The ids and addresses that a property holds.
pub(super) fn references(xml: Xml, name: &str) -> Vec<String> {
    let mut found: Vec<_> = xml.tag.attribute(name).unwrap_or_default().split_whitespace().map(String::from).collect();
    found.extend(xml.elements().filter(|child| child.local() == name).filter_map(reference).map(Cow::into_owned));
    found
}

fn reference(xml: Xml<'_>) -> Option<Cow<'_, str>> {
    xmi(xml, "idref").or_else(|| xml.tag.attribute("href"))
}

/// What a stereotype is applied to.
pub(super) fn bases(application: Xml) -> Vec<String> {
    let own = application.tag.attributes().filter(|(name, _)| name.starts_with("base_")).map(|(_, value)| value);
    let inner = application.elements().filter(|child| child.local().starts_with("base_")).filter_map(reference);
    own.chain(inner).map(Cow::into_owned).collect()
}

/// Each value of an application's tags, with the tag's name.
pub(super) fn tag_values<'a>(application: Xml<'a>) -> Vec<(&'a str, Cow<'a, str>)> {
    let is_tag = |name: &str| !name.contains(':') && !name.starts_with("base_") && name != "xmlns";
    let mut values: Vec<_> = application.tag.attributes().filter(|(name, _)| is_tag(name)).collect();
    for child in application.elements().filter(|child| is_tag(child.tag.name)) {
        values.push((child.tag.name, reference(child).unwrap_or_else(|| structured_text(child).into())));
    }
    values
}

/// The text of a value, or the parts of one that has a structure.
fn structured_text(value: Xml) -> String {
    if value.elements().next().is_none() && value.tag.raw_attributes().all(|(name, _)| name.contains(':')) {
        return value.text();
    }
    let mut parts = Vec::new();
    for part in value.descendants() {
        for (name, text) in part.tag.attributes().filter(|(name, _)| !name.contains(':')) {
            parts.push(format!("{name}: {text}"));
        }
        let text = part.text();
        if !text.trim().is_empty() {
            parts.push(format!("{}: {}", part.local(), text.trim()));
        }
    }
    parts.join(", ")
}

/// Papyrus leaves applications behind whose element was deleted. They have no base, and none of UML's prefixes.
fn is_application(xml: Xml) -> bool {
    let is_uml = xml::prefix(xml.tag.name).to_ascii_lowercase().starts_with("uml");
    !bases(xml).is_empty() || !(is_uml || matches!(xml.local(), "Model" | "Package" | "Profile"))
}

/// Unlike a reference, or a value that is spelled as an element.
fn is_element(xml: Xml) -> bool {
    let is_known = xmi(xml, "id").is_some() || xmi(xml, "type").is_some() || xml.tag.name.contains(':');
    reference(xml).is_none() && (is_known || xml.local() == "ownedComment")
}

fn class_of(xml: Xml<'_>) -> Cow<'_, str> {
    match xmi(xml, "type") {
        Some(Cow::Borrowed(name)) => xml::local_name(name).into(),
        Some(Cow::Owned(name)) => xml::local_name(&name).to_owned().into(),
        None if xml.local() == "ownedComment" => "Comment".into(),
        None => xml.local().into(),
    }
}

fn diagram_name(diagram: Xml<'_>) -> Cow<'_, str> {
    let in_properties = || diagram.child("properties")?.tag.attribute("name");
    diagram.tag.attribute("name").or_else(in_properties).unwrap_or("one without a name".into())
}
