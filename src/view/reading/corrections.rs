//! What the user says about a reading, where the guess was wrong.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Part, RowKind, Tone};
use crate::model::{Model, OWN_PREFIX, TypeKind};
use crate::view::{is_attribute_named, unknown};

/// All goes by name, so that it holds for the next revision too. The settings and the companion file store it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Corrections {
    /// The empty name says that rows have no such part.
    pub attributes: BTreeMap<Part, String>,
    /// The kind of all rows of a type.
    pub types: BTreeMap<String, RowKind>,
    /// The kind of the rows that have a choice in the attribute for [`Part::Kind`].
    pub choices: BTreeMap<String, RowKind>,
    /// The attributes that hold an answer.
    pub status: Option<String>,
    pub comment: Option<String>,
    /// What each status means.
    pub statuses: BTreeMap<String, Tone>,
}

impl Corrections {
    /// `None` leaves the part to the guess. An attribute has one part at most.
    pub fn set(&mut self, part: Part, name: Option<String>) {
        self.attributes.remove(&part);
        if let Some(name) = name {
            self.attributes.retain(|_, other| *other != name || name.is_empty());
            self.attributes.insert(part, name);
        }
    }

    /// These, and those of `earlier` that they say nothing about.
    pub fn over(self, mut earlier: Self) -> Self {
        for (part, name) in self.attributes {
            earlier.set(part, Some(name));
        }
        earlier.types.extend(self.types);
        earlier.choices.extend(self.choices);
        earlier.statuses.extend(self.statuses);
        Self { status: self.status.or(earlier.status), comment: self.comment.or(earlier.comment), ..earlier }
    }

    /// From texts like `text=Description`, for attributes of any of `models`. The error is a sentence for the user.
    pub fn parse(models: &[&Model], uses: &[String]) -> Result<Self, String> {
        let mut corrections = Self::default();
        for text in uses {
            let Some((role, wanted)) = text.split_once('=') else {
                return Err(format!("“{text}” is no correction. Write ROLE=ATTRIBUTE."));
            };
            let name = if wanted.is_empty() { String::new() } else { find_attribute_name(models, wanted)? };
            let role = role.trim().to_lowercase();
            match (&*role, Part::ALL.into_iter().find(|part| part.word() == role)) {
                (_, Some(part)) => {
                    corrections.set(part, Some(name));
                }
                ("status", _) => corrections.status = Some(name),
                ("comment", _) => corrections.comment = Some(name),
                _ => {
                    let roles = Part::ALL.map(Part::word).into_iter().chain(["status", "comment"]);
                    return Err(unknown("role", &role, roles.map(String::from)));
                }
            }
        }
        Ok(corrections)
    }
}

/// By its name or identifier. The error is a sentence for the user.
pub(crate) fn find_attribute_name(models: &[&Model], wanted: &str) -> Result<String, String> {
    let all = || models.iter().flat_map(|model| model.all_definitions());
    let found = all()
        .find(|it| it.name() == wanted || it.identifier() == wanted)
        .or_else(|| all().find(|it| is_attribute_named(it.name(), wanted)));
    let names = || all().map(|it| it.name().to_owned()).collect::<BTreeSet<_>>().into_iter();
    found.map(|it| it.name().to_owned()).ok_or_else(|| unknown("attribute", wanted, names()))
}

/// The names of the sender's attributes of rows. Files that have the same ones are read alike.
pub(crate) fn attribute_names(model: &Model) -> BTreeSet<&str> {
    let row_types = model.documents().flat_map(|document| model.types(document, TypeKind::Object));
    let senders =
        row_types.flat_map(|row_type| row_type.definitions()).filter(|it| !it.identifier.starts_with(OWN_PREFIX));
    senders.map(|definition| definition.name()).collect()
}
