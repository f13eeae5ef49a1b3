//! The links between exported rows, and what their types mean in SysML.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::said::{self, Said};
use super::{Kind, Outline};
use crate::model::{Field, Model, ObjectId, Relation, Role};
use crate::view::{self, counted};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LinkMeaning {
    #[default]
    Trace,
    Derive,
    Satisfy,
    Verify,
    Refine,
}

/// What the links of one type say. Unless it is reversed, the source is the end that is derived, or that satisfies,
/// verifies or refines the other.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LinkRole {
    pub meaning: LinkMeaning,
    pub is_reversed: bool,
}

pub(in crate::convert) struct Link {
    pub key: String,
    pub type_name: String,
    pub role: LinkRole,
    pub source: usize,
    pub target: usize,
    pub said: Said,
}

impl LinkMeaning {
    const ALL: [Self; 5] = [Self::Trace, Self::Derive, Self::Satisfy, Self::Verify, Self::Refine];

    pub fn stereotype(self) -> &'static str {
        match self {
            Self::Trace => "Trace",
            Self::Derive => "DeriveReqt",
            Self::Satisfy => "Satisfy",
            Self::Verify => "Verify",
            Self::Refine => "Refine",
        }
    }

    /// Names that say it of the source, and names that say it of the target, without filler words.
    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Trace => ["", ""],
            Self::Derive => [
                "derive|derives|derived|derivation|derive reqt|derivereqt|derived from|derives from|abgeleitet von|abgeleitet aus|ableitung",
                "derived to|derived into|derived by|abgeleitet zu",
            ],
            Self::Satisfy => [
                "satisfy|satisfies|satisfaction|fulfils|fulfills|erfüllt",
                "satisfied by|fulfilled by|erfüllt von|erfüllt durch",
            ],
            Self::Verify => [
                "verify|verifies|verification|tests|verifiziert|prüft|testet",
                "verified by|tested by|verifiziert von|verifiziert durch|geprüft durch|getestet durch",
            ],
            Self::Refine => ["refine|refines|refinement|verfeinert", "refined by|verfeinert von|verfeinert durch"],
        }
    }
}

impl LinkRole {
    pub fn all() -> impl Iterator<Item = Self> {
        let both = LinkMeaning::ALL
            .into_iter()
            .flat_map(|meaning| [false, true].map(|is_reversed| Self { meaning, is_reversed }));
        both.filter(|role| role.meaning != LinkMeaning::Trace || !role.is_reversed)
    }

    /// Only a whole name counts: “partly satisfies” and “does not satisfy” are traces.
    pub fn guess(type_name: &str) -> Self {
        const FILLERS: [&str; 10] =
            ["is", "ist", "wird", "link", "links", "relation", "type", "sysml", "requirement", "reqif"];
        let words = view::words(&type_name.replace("SysML", "sysml"));
        let name = words.split(' ').filter(|word| !FILLERS.contains(word)).collect::<Vec<_>>().join(" ");
        let is_named =
            |role: &Self| role.meaning.names()[usize::from(role.is_reversed)].split('|').any(|known| known == name);
        Self::all().find(is_named).unwrap_or_default()
    }

    /// As `--link` spells it.
    pub fn word(self) -> String {
        let word = if self.meaning == LinkMeaning::Derive {
            "derive".into()
        } else {
            self.meaning.stereotype().to_lowercase()
        };
        if self.is_reversed { word + "-reversed" } else { word }
    }

    pub fn label(self) -> String {
        let verb = match self.meaning {
            LinkMeaning::Trace => return "only a trace".into(),
            LinkMeaning::Derive => "is derived from",
            LinkMeaning::Satisfy => "satisfies",
            LinkMeaning::Verify => "verifies",
            LinkMeaning::Refine => "refines",
        };
        if self.is_reversed { format!("target {verb} source") } else { format!("source {verb} target") }
    }
}

impl Link {
    /// The end that depends on the other, and that other.
    pub fn client_and_supplier(&self) -> (usize, usize) {
        if self.role.is_reversed { (self.target, self.source) } else { (self.source, self.target) }
    }
}

/// The names of the types of the links that can be exported, each once.
pub(crate) fn link_types(model: &Model) -> Vec<String> {
    let mut seen = hashbrown::HashSet::new();
    let whole = model.relations().filter(|link| has_both_ends(*link));
    let first_of_type = whole.filter(|link| seen.insert(link.target(Role::Type)) && view::is_link(*link));
    let mut names: Vec<_> = first_of_type.map(type_name).collect();
    names.sort();
    names.dedup();
    names
}

fn has_both_ends(link: Relation) -> bool {
    link.end(Role::Source).is_some() && link.end(Role::Target).is_some()
}

fn type_name(link: Relation) -> String {
    let name = super::names::one_line(link.spec_type().map_or("", |link_type| link_type.name()));
    if name.is_empty() { "link".into() } else { name }
}

impl Outline<'_> {
    pub(super) fn add_links(&mut self, places: &HashMap<ObjectId, usize>) {
        let source = self.source;
        let mut types = HashMap::new();
        let mut not_chosen = 0;
        let mut dangling = 0;
        for link in source.draft.model.relations().filter(|link| view::is_link(*link)) {
            let place = |end: Role| link.end(end).and_then(|object| places.get(&object.id()).copied());
            let (from, to) = match (place(Role::Source), place(Role::Target)) {
                (Some(from), Some(to)) => (from, to),
                (None, None) => continue,
                _ if has_both_ends(link) => {
                    not_chosen += 1;
                    continue;
                }
                _ => {
                    dangling += 1;
                    continue;
                }
            };
            let (name, role) = types.entry(link.target(Role::Type)).or_insert_with(|| {
                let name = type_name(link);
                let role = source.options.links.get(&name).copied().unwrap_or_else(|| LinkRole::guess(&name));
                (name, role)
            });
            self.items[from].is_linked = true;
            self.items[to].is_linked = true;
            let said = self.said_by(link, from);
            let key = self.key_for(link.identifier());
            self.links.push(Link { key, type_name: name.clone(), role: *role, source: from, target: to, said });
        }
        if not_chosen > 0 {
            self.notes.push(format!("Links to or from rows that were not chosen are left out: {not_chosen}."));
        }
        if dangling > 0 {
            self.notes.push(format!("Links whose other end is not in the file are left out: {dangling}."));
        }
    }

    fn said_by(&mut self, link: Relation, from: usize) -> Said {
        let mut said = Said::new();
        for (name, field) in [("name", Field::LongName), ("description", Field::Description)] {
            if let Some(text) = link.field(field).filter(|text| !text.trim().is_empty()) {
                said.push((self.tags.of_link(name), crate::xml::allowed_text(text)));
            }
        }
        for definition in link.definitions().chain(link.strays()) {
            let text = said::attribute(*link, definition.id(), &self.items[from], &mut self.remarks);
            if text.trim().is_empty() {
                continue;
            }
            let tag = self.tags.of_link(definition.name());
            match said.iter_mut().find(|(known, _)| *known == tag) {
                Some((_, known)) => known.extend(["\n", &text]),
                None => said.push((tag, text)),
            }
        }
        said
    }

    /// Makes a trace of each link that SysML would not allow or `has` no word for, and says what each type became.
    pub fn settle_links(&mut self, has: impl Fn(LinkMeaning) -> bool, trace: &str) {
        let mut counts = BTreeMap::<_, usize>::new();
        for link in &mut self.links {
            let (client, supplier) = link.client_and_supplier();
            let is_requirement = |item: usize| self.items[item].kind == Kind::Requirement;
            let fits = match link.role.meaning {
                LinkMeaning::Trace | LinkMeaning::Refine => true,
                LinkMeaning::Derive => is_requirement(client) && is_requirement(supplier),
                LinkMeaning::Satisfy | LinkMeaning::Verify => is_requirement(supplier),
            };
            let reason = if !has(link.role.meaning) {
                ", since the format has nothing closer"
            } else if !fits {
                ", since an end is no requirement"
            } else {
                ""
            };
            if !reason.is_empty() {
                link.role = LinkRole::default();
            }
            *counts.entry((link.type_name.clone(), link.role, reason)).or_default() += 1;
        }
        for ((name, role, reason), count) in counts {
            let written = match role.meaning {
                LinkMeaning::Trace => format!("{trace} with that name{reason}"),
                meaning => format!(
                    "{}: the {}",
                    meaning.stereotype(),
                    role.label().replace(" source", " the source").replace(" target", " the target")
                ),
            };
            self.notes.push(format!("{} of the type “{name}” became {written}.", counted(count, "link")));
        }
    }
}
