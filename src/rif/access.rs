//! Access policies as the standard's marks. Where the two do not match, the marks grant less, never more.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::index::{Index, Sort, label, members, sort_of};
use super::{Converter, Item, Output};
use crate::model::{Class, Kind, TypeKind};
use crate::rif::field;
use crate::tags::class_name;
use crate::xml;

#[derive(Default)]
pub(super) struct Policies<'a> {
    /// Whether the document has any. One without stays unmarked.
    exist: bool,
    /// Each mode with an element that it is set for.
    rules: Vec<(String, Item<'a>)>,
    /// Whether an element with a policy of its own may be edited, by where it starts.
    own: HashMap<usize, bool>,
    /// Where the elements start whose EDIT became a mark.
    mapped: HashSet<usize>,
    /// Some node has EDITABLE-ATTS, so that IS-EDITABLE on a definition grants no values.
    is_standard: bool,
    /// The identifier of an attribute that no object has. Granting it alone locks a row, which an empty list cannot.
    lock: Option<String>,
}

/// What a node takes from those above it.
#[derive(Clone, Default)]
pub(super) struct Inherited {
    /// By the policies: where the element starts that allows editing the structure.
    policy: Option<usize>,
    /// By the marks written so far.
    is_editable: bool,
    attributes: Rc<[(Kind, String)]>,
}

impl<'a> Policies<'a> {
    pub fn new(index: &Index<'a>) -> Self {
        let mut policies = Self { exist: !index.all(Sort::Policy).is_empty(), ..Self::default() };
        for policy in index.all(Sort::Policy) {
            let mode = field(policy, "ACCESS-MODE").unwrap_or_default().to_ascii_uppercase();
            for reference in policy.elements().flat_map(xml::Element::elements) {
                let sort = reference.local().strip_suffix("-REF").and_then(sort_of);
                let Some(item) = sort.and_then(|sort| index.find(sort, reference.text().trim())) else { continue };
                *policies.own.entry(item.tag.start).or_default() |= mode == "EDIT";
                policies.rules.push((mode.clone(), item));
            }
        }
        policies
    }

    /// Where the element starts whose EDIT applies to `item`: a policy of its own overrides the inherited one.
    fn allowing(&self, item: Item, inherited: Option<usize>) -> Option<usize> {
        self.own.get(&item.tag.start).map_or(inherited, |edit| edit.then_some(item.tag.start))
    }

    fn grant(&mut self, by: Option<usize>) -> bool {
        self.mapped.extend(by);
        by.is_some()
    }
}

impl<'a> Converter<'a> {
    pub(super) fn rights_of_root(&self, root: Item<'a>) -> Inherited {
        Inherited { policy: self.policies.allowing(root, None), ..Inherited::default() }
    }

    /// For a node that is not written, whose policy still holds for those below it.
    pub(super) fn pass_over(&self, node: Item<'a>, inherited: &mut Inherited) {
        inherited.policy = self.policies.allowing(node, inherited.policy);
    }

    /// The IS-EDITABLE that a node needs, if it differs from its parent's.
    pub(super) fn structure_flag(
        &mut self,
        node: Item<'a>,
        inherited: &mut Inherited,
    ) -> Option<(&'static str, &'static str)> {
        self.pass_over(node, inherited);
        let is_editable = self.policies.grant(inherited.policy);
        let differs = std::mem::replace(&mut inherited.is_editable, is_editable) != is_editable;
        differs.then_some(("IS-EDITABLE", if is_editable { "true" } else { "false" }))
    }

    pub(super) fn write_editable_atts(&mut self, out: &mut Output, object: Item<'a>, inherited: &mut Inherited) {
        if !self.policies.exist {
            return;
        }
        self.policies.is_standard = true;
        let mut attributes = self.editable_attributes(object);
        if attributes.is_empty() {
            let lock = self.policies.lock.get_or_insert_with(|| self.identifiers.fresh("_nothing-editable"));
            attributes.push((Kind::Boolean, lock.clone()));
        }
        if *inherited.attributes != attributes {
            out.open("EDITABLE-ATTS", &[]);
            for (kind, identifier) in &attributes {
                out.text(&format!("{}-REF", class_name(Class::Definition(*kind))), identifier);
            }
            out.close();
            inherited.attributes = attributes.into();
        }
    }

    fn editable_attributes(&mut self, object: Item<'a>) -> Vec<(Kind, String)> {
        let of_type = self.type_for(self.index.target(object, "TYPE", Sort::Type), TypeKind::Object);
        let of_object = self.policies.allowing(object, None);
        let mut of_values = HashMap::new();
        for value in members(object, "VALUES", Sort::Value) {
            let identifier = self.attribute_for(of_type, value).identifier.clone();
            of_values.entry(identifier).or_insert(self.policies.allowing(value, of_object));
        }
        let attributes = self.types.list[of_type].attributes.iter();
        let granted = attributes
            .filter(|attribute| self.policies.grant(*of_values.get(&attribute.identifier).unwrap_or(&of_object)));
        granted.map(|attribute| (attribute.kind, attribute.identifier.clone())).collect()
    }

    /// IS-EDITABLE on a definition opens its default and its `choices`, so the policies must allow both.
    pub(super) fn grants_definition(
        &mut self,
        definition: Item<'a>,
        of: Option<Item<'a>>,
        choices: Option<Item<'a>>,
    ) -> bool {
        let policies = &mut self.policies;
        let own = policies.allowing(definition, of.and_then(|of| policies.allowing(of, None)));
        let needed: Vec<_> = [own].into_iter().chain(choices.map(|choices| policies.allowing(choices, None))).collect();
        policies.is_standard && needed.iter().all(Option::is_some) && needed.into_iter().all(|by| policies.grant(by))
    }

    /// The lock belongs to a type of link groups, which no view offers as a column or as a sort of row.
    pub(super) fn write_lock(&mut self, out: &mut Output) {
        let Some(lock) = self.policies.lock.clone() else { return };
        let holder = self.identifiers.fresh("_read-only-rows");
        self.open_new(out, "RELATION-GROUP-TYPE", &holder, "Read-only rows", &[]);
        out.open("SPEC-ATTRIBUTES", &[]);
        self.open_new(out, "ATTRIBUTE-DEFINITION-BOOLEAN", &lock, "nothing", &[]);
        self.write_datatype_reference(out, Kind::Boolean, None);
        for _ in 0..3 {
            out.close();
        }
    }

    pub(super) fn report_unmapped_policies(&mut self) {
        for (mode, item) in &self.policies.rules {
            if mode != "EDIT" || !self.policies.mapped.contains(&item.tag.start) {
                let sentence = "Rights that ReqIF cannot express were not granted";
                self.report.note(sentence, &format!("{mode} {}", label(item)));
            }
        }
    }
}
