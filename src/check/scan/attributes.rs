//! The attributes of a start tag, against the schema.

use super::{Scanner, Site, trimmed};
use crate::check::grammar::{Attribute, Declaration};
use crate::check::{Rule, quoted, syntax};
use crate::edit::repair::Repair;
use crate::model::{Class, Field, Kind, parse_bool};
use crate::tags::parse_field;
use crate::xml::{self, Tag};

const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

impl<'a> Scanner<'a> {
    pub(super) fn check_attributes(&mut self, tag: Tag<'a>, site: Site<'a>, declaration: &Declaration) {
        for index in 0..self.attributes.len() {
            let (name, raw) = self.attributes[index];
            match declaration.attributes.iter().find(|attribute| attribute.name == name) {
                Some(_) if name == "xml:lang" => self.check_language(tag, site),
                Some(attribute) => self.check_value(site, declaration, attribute, raw),
                None if self.is_for_the_parser(declaration, name, raw) => {}
                None => {
                    let message = format!("<{}> cannot have the attribute {name}.", site.tag);
                    self.found.report(site, Rule::UnexpectedAttribute, message);
                }
            }
        }
        let is_missing = |wanted: &&Attribute| self.attributes.iter().all(|(name, _)| *name != wanted.name);
        for missing in declaration.attributes.iter().filter(|attribute| attribute.required).filter(is_missing) {
            let repair = match parse_field(missing.name) {
                Some(Field::LastChange) => Some(Repair::LastChange),
                field => field.filter(|_| declaration.class.is_some()).map(Repair::Limit),
            };
            self.found.offer(site, Rule::MissingAttribute, format!("<{}> lacks {}.", site.tag, missing.name), repair);
        }
    }

    fn is_for_the_parser(&self, declaration: &Declaration, name: &str, raw: &str) -> bool {
        let is_instance = || name.contains(':') && self.namespaces.of(name) == Some(SCHEMA_INSTANCE);
        // Each element with a clause of its own has a type of its own name.
        let is_own_type = || {
            let in_reqif = self.namespaces.of(raw) == Some(crate::tags::REQIF_NAMESPACE);
            !declaration.clause.is_empty() && in_reqif && xml::local_name(raw) == declaration.name
        };
        match xml::local_name(name) {
            _ if syntax::is_declaration(name) => true,
            "schemaLocation" | "noNamespaceSchemaLocation" => is_instance(),
            "type" => is_instance() && is_own_type(),
            _ => false,
        }
    }

    fn check_value(&mut self, site: Site<'a>, declaration: &Declaration, attribute: &Attribute, raw: &'a str) {
        match attribute.kind {
            None => self.identify(site, raw, declaration.class),
            Some(Kind::String) if attribute.name == "IDENTIFIER" => {
                let taken = self.found.identifiers.add_alternative(Tag::decode(raw));
                if let Some(message) = taken {
                    self.found.report(site, Rule::DuplicateAlternativeId, message);
                }
            }
            Some(Kind::String) => {}
            Some(kind) => self.check_spelling(site, attribute.name, kind, &Tag::decode(raw)),
        }
    }

    pub(super) fn check_spelling(&mut self, site: Site<'a>, name: &str, kind: Kind, text: &str) {
        if kind.is_spelled(text) {
            return;
        }
        let wanted = match kind {
            Kind::Boolean => "true, false, 1 or 0",
            Kind::Integer => "a whole number of at most 24 digits",
            Kind::Real => "a number such as 1.5",
            _ => "a date and time such as 2026-03-31T14:30:00+02:00",
        };
        let repair = if name == "IS-SIMPLIFIED" { Repair::Simplified } else { Repair::Booleans };
        let repair = (kind == Kind::Boolean && parse_bool(text).is_some()).then_some(repair);
        self.found.offer(
            site,
            Rule::InvalidValue,
            format!("{name} is {}, and must be {wanted}.", quoted(text)),
            repair,
        );
    }

    fn identify(&mut self, site: Site<'a>, raw: &'a str, class: Option<Class>) {
        let identifier = trimmed(Tag::decode(raw));
        // That of an element in rich text is spelled out by the rules for rich text.
        if class.is_some() {
            self.check_identifier(site, &identifier);
        }
        if !identifier.is_empty()
            && let Some(message) = self.found.identifiers.add(identifier, class, site.offset)
        {
            self.found.report(Site { clause: "10.8.32", ..site }, Rule::DuplicateIdentifier, message);
        }
    }

    pub(super) fn check_identifier(&mut self, site: Site<'a>, identifier: &str) {
        if !xml::is_name(identifier) {
            let rule = "must start with a letter or “_”, and go on with those, digits, “-” or “.”";
            self.found.report(site, Rule::InvalidIdentifier, format!("The identifier {} {rule}.", quoted(identifier)));
        }
    }

    pub(super) fn check_rich_text_attributes(&mut self, site: Site<'a>) {
        if let Some(&(_, raw)) = self.attributes.iter().find(|(name, _)| *name == "id") {
            self.identify(site, raw, None);
        }
        self.check_prefixes(site);
    }

    /// Even where any element may stand, the attributes that XML itself defines keep their meaning.
    pub(super) fn check_unknown_attributes(&mut self, tag: Tag<'a>, site: Site<'a>) {
        self.check_prefixes(site);
        self.check_language(tag, site);
        if let Some(space) = tag.attribute("xml:space").filter(|space| !matches!(space.trim(), "default" | "preserve"))
        {
            let message = format!("xml:space is {}, and must be default or preserve.", quoted(&space));
            self.found.report(site, Rule::InvalidValue, message);
        }
    }

    fn check_language(&mut self, tag: Tag<'a>, site: Site<'a>) {
        if !tag.has_valid_language() {
            self.found.report(site, Rule::InvalidValue, "xml:lang must be a language code such as en-GB.".into());
        }
    }

    fn check_prefixes(&mut self, site: Site<'a>) {
        for (name, _) in &self.attributes {
            if !syntax::is_declaration(name) && self.namespaces.of(name).is_none() {
                let message = format!("The prefix {} is not declared.", quoted(xml::prefix(name)));
                self.found.report(site, Rule::Namespace, message);
            }
        }
    }
}
