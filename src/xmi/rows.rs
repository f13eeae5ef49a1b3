//! Finds a model's requirements, the packages above them, and the comments in both.

use super::index::{Index, Item, Xml, bases, references, tag_values, xmi};
use super::prose;
use super::sparx::Sparx;
use super::{Content, Error, Kind, Row, Tags, own};
use crate::conversion::Report;

pub(super) const STEREOTYPE: &str = "Stereotype";
const MAX_TAGS: usize = 1000;

pub(super) fn find(index: &Index, report: &mut Report) -> Result<Content, Error> {
    let sparx = Sparx::of(index);
    let mut finder = Finder::new(index, report);
    let mut kinds: Vec<_> = (0..index.items.len()).map(|at| finder.kind_of(at, &sparx)).collect();
    // Owners come before what they own, so this reaches the top.
    for (at, item) in index.items.iter().enumerate().rev() {
        if let Some(owner) = item.owner.filter(|_| kinds[at].is_some()) {
            kinds[owner].get_or_insert(Kind::Heading);
        }
    }

    let mut content = Content::default();
    for (at, item) in index.items.iter().enumerate() {
        if content.absorbed.contains(&at) {
            continue;
        }
        let (kind, parent) = match kinds[at] {
            Some(Kind::Heading) if item.owner.is_none() => (Kind::Specification, None),
            Some(kind) => (kind, item.owner.and_then(|owner| content.row_of.get(&owner).copied())),
            None if item.is_comment() => match place_of_comment(index, item, &content) {
                Some(parent) => (Kind::Note, Some(parent)),
                None => continue,
            },
            None => continue,
        };
        let mut row = finder.row(at, kind, &mut content)?;
        row.parent = parent.filter(|_| kind != Kind::Specification);
        if kind == Kind::Requirement {
            sparx.complete(&mut row, finder.report);
        }
        if row.key.is_empty() {
            let above = parent.map_or("", |parent| &content.rows[parent].key);
            row.key =
                format!("sysml-{:016x}", xxhash_rust::xxh3::xxh3_64([above, &row.name, &row.text].concat().as_bytes()));
        }
        content.row_of.insert(at, content.rows.len());
        content.rows.push(row);
    }
    attach_outside_comments(index, &mut finder, &mut content)?;
    finder.loose_requirements(&mut content)?;
    sparx.add_missing(index, &mut content, finder.report);
    if content.rows.iter().all(|row| row.kind == Kind::Specification) {
        return Err(Error::NoRequirements);
    }
    for row in content.rows.iter_mut().filter(|row| row.kind != Kind::Heading && row.name == row.id) {
        row.name.clear();
    }
    Ok(content)
}

/// The row of a comment's owner.
fn place_of_comment(index: &Index, comment: &Item, content: &Content) -> Option<usize> {
    let owner = comment.owner?;
    let row = *content.row_of.get(&owner)?;
    let is_blank = comment.body().trim().is_empty()
        && comment.stereotypes.is_empty()
        && comment.xml.child("ownedComment").is_none();
    // One that is about other elements goes with those, or is left out with them.
    let about = references(comment.xml, "annotatedElement");
    let is_about_owner = about.is_empty() || about.iter().any(|reference| index.find(reference) == Some(owner));
    (is_about_owner && !is_blank).then_some(row)
}

/// A comment on a diagram belongs to the diagram's package, and says there what it is about.
fn attach_outside_comments(index: &Index, finder: &mut Finder, content: &mut Content) -> Result<(), Error> {
    for (at, item) in index.items.iter().enumerate().filter(|(_, item)| item.is_comment()) {
        if content.row_of.contains_key(&at) || content.absorbed.contains(&at) || item.body().trim().is_empty() {
            continue;
        }
        let about = references(item.xml, "annotatedElement");
        let rows = about.iter().filter_map(|reference| content.row_of.get(&index.find(reference)?).copied());
        let rows: Vec<_> = rows.filter(|&row| content.rows[row].kind != Kind::Note).collect();
        let Some((&first, others)) = rows.split_first() else { continue };
        let mut row = Row { parent: Some(first), ..finder.row(at, Kind::Note, content)? };
        for &other in others {
            let other = &content.rows[other];
            row.tags.add("Also about", &prose::brief(if other.id.is_empty() { &other.name } else { &other.id }));
        }
        content.row_of.insert(at, content.rows.len());
        content.rows.push(row);
    }
    Ok(())
}

pub(super) struct Finder<'a, 'r> {
    index: &'a Index<'a>,
    pub report: &'r mut Report,
    /// What to call each element that a tag has referred to.
    labels: hashbrown::HashMap<usize, String>,
}

impl<'a, 'r> Finder<'a, 'r> {
    pub fn new(index: &'a Index<'a>, report: &'r mut Report) -> Self {
        Self { index, report, labels: Default::default() }
    }

    /// Of an element that has a row for its own sake.
    fn kind_of(&self, at: usize, sparx: &Sparx) -> Option<Kind> {
        let item = &self.index.items[at];
        match self.index.own_tags(at, &mut Report::default()).0.take(own::KIND).as_deref() {
            Some(own::SPECIFICATION) => return Some(Kind::Specification),
            Some(own::HEADING) => return Some(Kind::Heading),
            Some(own::INFORMATION) => return Some(Kind::Note),
            _ => {}
        }
        let makes_one = |application: &Xml| {
            let has_wording = || tag_values(application).iter().any(|(name, _)| wording(name).is_some());
            is_requirement_name(application.local()) || (item.class == "Class" && has_wording())
        };
        (item.stereotypes.iter().any(makes_one) || sparx.is_requirement(&item.id)).then_some(Kind::Requirement)
    }

    pub fn row(&mut self, at: usize, kind: Kind, content: &mut Content) -> Result<Row, Error> {
        let item = &self.index.items[at];
        let mut row = Row { kind, key: item.id.to_string(), name: item.name(), ..Row::default() };
        let (mut own_tags, comment) = self.index.own_tags(at, self.report);
        content.absorbed.extend(comment);
        if item.is_comment() {
            row.text = prose::markup(&item.body(), self.index.spelling, self.report);
        } else if let Some(comment) = self.index.own_comment(at, own::TEXT) {
            row.text = prose::markup(&self.index.items[comment].body(), self.index.spelling, self.report);
            content.absorbed.insert(comment);
        }
        for application in item.stereotypes.iter().filter(|it| !self.index.is_own(it)) {
            self.apply(application, &mut row)?;
        }
        // Where our export had to make a row a requirement, that stereotype says nothing.
        let own_kind = own_tags.take(own::KIND);
        if own_kind.is_some() || own_tags.0.iter().any(|(name, _)| name == STEREOTYPE) {
            row.tags.take(STEREOTYPE);
        }
        if let Some(id) = own_tags.take(own::ID) {
            row.id = id;
        }
        if let Some(number) = own_tags.take(own::NUMBER)
            && let Some(rest) = row.name.strip_prefix(&number)
            && (rest.is_empty() || rest.starts_with(' '))
        {
            row.name = rest.trim_start().to_owned();
        }
        match own_tags.take(own::TITLE) {
            Some(title) if item.is_comment() && kind == Kind::Heading && crate::richtext::plain(&row.text) == title => {
                row.text.clear();
                row.name = title;
            }
            Some(title) if item.is_comment() || is_made_from(&row.name, &title) => row.name = title,
            // A note has a name only because its element needs one.
            None if own_kind.is_some() && kind == Kind::Note => row.name.clear(),
            _ => {}
        }
        row.tags.0.extend(own_tags.0);
        Ok(row)
    }

    /// Takes in a stereotype's name and its tags.
    pub fn apply(&mut self, application: Xml, row: &mut Row) -> Result<(), Error> {
        if application.local().eq_ignore_ascii_case("NumberOwner") {
            self.report.note("Cameo’s settings for numbering were left out", &row.name);
            return Ok(());
        }
        let mut values = Tags::default();
        for (name, value) in tag_values(application) {
            let is_wording = row.kind != Kind::Stub && wording(name).is_some();
            let named = if is_wording { None } else { self.names_in(&value) };
            values.add(name, named.as_deref().unwrap_or(&value));
            if values.0.len() + row.tags.0.len() > MAX_TAGS {
                return Err(Error::PastLimit(super::write::TAG_LIMIT));
            }
        }
        // These only make room for tags, and say nothing of what the element is.
        if !matches!(application.local(), "RequirementRelated" | "HyperlinkOwner") {
            row.tags.add(STEREOTYPE, application.local());
        }
        for (name, value) in values.0 {
            match wording(&name).filter(|_| row.kind != Kind::Stub) {
                Some(Wording::Id) if row.id.is_empty() || row.id == value.trim() => row.id = value.trim().to_owned(),
                Some(Wording::Text) => {
                    let text = prose::markup(&value, self.index.spelling, self.report);
                    if row.text.is_empty() || row.text == text {
                        row.text = text;
                    } else {
                        let name = format!("{name} ({})", application.local());
                        row.tags.add(&name, &prose::plain(&value, self.index.spelling, self.report));
                    }
                }
                Some(Wording::Id) => row.tags.add(&format!("{name} ({})", application.local()), value.trim()),
                None => row.tags.add(&name, &prose::plain(&value, self.index.spelling, self.report)),
            }
        }
        Ok(())
    }

    /// What people call the elements in a tag's value, if it is nothing but references to some.
    fn names_in(&mut self, value: &str) -> Option<String> {
        // Some tools count their ids from 1, and a number is far more often just a number.
        let find = |word: &str| self.index.find(word).filter(|_| word.len() >= 8 && word.parse::<f64>().is_err());
        let found: Vec<_> = value.split_whitespace().map(find).collect::<Option<_>>()?;
        let mut names = Vec::new();
        for at in found {
            names.push(self.labels.entry(at).or_insert_with(|| label(&self.index.items[at])).clone());
        }
        Some(names.join(", "))
    }

    /// A requirement whose element lies in another file still has its ID and text here.
    fn loose_requirements(&mut self, content: &mut Content) -> Result<(), Error> {
        for application in &self.index.loose {
            if !is_requirement_name(application.local()) {
                self.report
                    .note("Stereotypes that are applied to nothing in the file were left out", application.local());
                continue;
            }
            let mut row = Row::default();
            self.apply(application, &mut row)?;
            let example = if row.id.is_empty() { xmi(application, "id").unwrap_or_default() } else { (&row.id).into() };
            match bases(application).pop().filter(|base| base.contains('#')) {
                Some(base) => {
                    let sentence = "Requirements have their name and place in another file, and stand at the end";
                    self.report.note(sentence, &example);
                    content.rows.push(Row { key: base, ..row });
                }
                None => self.report.note("Remains of deleted requirements were left out", &example),
            }
        }
        Ok(())
    }
}

/// Whether a name is still a title's start, or someone has renamed the element since our export.
fn is_made_from(name: &str, title: &str) -> bool {
    let letters = |text: &str| text.chars().filter(|c| !c.is_whitespace()).take(100).collect::<String>();
    letters(name).starts_with(&letters(title))
}

fn label(item: &Item) -> String {
    let mut values = item.stereotypes.iter().flat_map(|application| tag_values(application));
    let id = values.find(|(name, value)| wording(name) == Some(Wording::Id) && !value.trim().is_empty());
    let names = [id.map(|(_, id)| id.into_owned()).unwrap_or_default(), item.name(), item.id.to_string()];
    prose::brief(names.iter().find(|name| !name.is_empty()).map_or("", String::as_str))
}

#[derive(Clone, Copy, PartialEq)]
enum Wording {
    Id,
    Text,
}

fn wording(tag: &str) -> Option<Wording> {
    if tag.eq_ignore_ascii_case("id") {
        Some(Wording::Id)
    } else if tag.eq_ignore_ascii_case("text") {
        Some(Wording::Text)
    } else {
        None
    }
}

/// SysML's own, and those of its non-normative extensions.
pub(super) fn is_requirement_name(stereotype: &str) -> bool {
    const KINDS: [&str; 9] =
        ["", "abstract", "extended", "business", "functional", "interface", "performance", "physical", "usability"];
    let name = stereotype.to_ascii_lowercase();
    name == "designconstraint" || name.strip_suffix("requirement").is_some_and(|kind| KINDS.contains(&kind))
}
