//! What one part of a workbook refers to.

use hashbrown::HashMap;

use super::{Fault, Package, root};
use crate::xml::{self, Element};

#[derive(Default)]
pub(super) struct Links {
    pub all: Vec<Link>,
    by_id: HashMap<String, usize>,
}

pub(super) struct Link {
    /// The last word of its type, such as `worksheet`.
    pub kind: String,
    /// A part's whole name, or an address outside the file.
    pub target: String,
}

impl Links {
    /// Those of the package itself, if `part` is empty.
    pub fn of(package: &mut Package, part: &str) -> Result<Self, Fault> {
        let (folder, name) = part.rsplit_once('/').unwrap_or(("", part));
        let path = joined(folder, &format!("_rels/{name}.rels"));
        let mut links = Self::default();
        if !package.has(&path) {
            return Ok(links);
        }
        for link in root(&package.text(&path)?)?.elements() {
            let attribute = |name| link.tag.attribute(name).unwrap_or_default().into_owned();
            let target = attribute("Target");
            links.by_id.insert(attribute("Id"), links.all.len());
            links.all.push(Link {
                kind: attribute("Type").rsplit('/').next().unwrap_or_default().to_owned(),
                target: if attribute("TargetMode") == "External" { target } else { joined(folder, &target) },
            });
        }
        Ok(links)
    }

    pub fn first_of(&self, kind: &str) -> Option<&str> {
        self.all.iter().find(|link| link.kind == kind).map(|link| &*link.target)
    }

    /// The one in an element's `r:id` or `r:embed`.
    pub fn named_by(&self, element: &Element) -> Option<&Link> {
        let is_reference = |name: &str| name.contains(':') && matches!(xml::local_name(name), "id" | "embed");
        let (_, id) = element.tag.attributes().find(|(name, _)| is_reference(name))?;
        self.by_id.get(&*id).map(|&index| &self.all[index])
    }
}

fn joined(folder: &str, target: &str) -> String {
    let mut steps = if target.starts_with('/') { Vec::new() } else { folder.split_terminator('/').collect() };
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}
