//! Objects, relations, hierarchies and groups.

use hashbrown::HashMap;

use super::access::Inherited;
use super::index::{Sort, label, members, references};
use super::{Converter, Item, Output};
use crate::base::Progress;
use crate::conversion::as_name;
use crate::model::{Class, TypeKind};
use crate::tags::class_name;

/// Specifications by the objects in them, or by the groups that they stand for; either by where it starts.
type Homes = HashMap<usize, String>;

impl<'a> Converter<'a> {
    /// `None` if it was cancelled.
    pub(super) fn objects(&mut self, progress: &Progress) -> Option<Output> {
        let mut out = Output::section();
        for &object in self.index.all(Sort::Object) {
            progress.report(object.tag.start, self.text.len()).then_some(())?;
            self.open_typed(&mut out, "SPEC-OBJECT", object, TypeKind::Object);
            out.close();
        }
        Some(out)
    }

    pub(super) fn relations(&mut self) -> Output {
        let mut out = Output::section();
        for &relation in self.index.all(Sort::Relation) {
            self.open_typed(&mut out, "SPEC-RELATION", relation, TypeKind::Relation);
            for end in ["SOURCE", "TARGET"] {
                let original = references(relation, end).next().unwrap_or_default();
                let object = self.index.find(Sort::Object, &original);
                // An end may lie in another document.
                let identifier = object.map_or_else(|| as_name(&original), |object| self.identifiers.of(object));
                out.reference(end, "SPEC-OBJECT", &identifier);
            }
            out.close();
        }
        out
    }

    pub(super) fn specifications_and_groups(&mut self) -> (Output, Output) {
        let mut specifications = Output::section();
        let mut groups = Output::section();
        let mut homes = Homes::new();
        for &root in self.index.all(Sort::Root) {
            let identifier = self.open_typed(&mut specifications, "SPECIFICATION", root, TypeKind::Specification);
            for object in self.hierarchy(&mut specifications, root) {
                homes.entry(object.tag.start).or_insert_with(|| identifier.clone());
            }
            specifications.close();
        }
        for &group in self.index.all(Sort::Group) {
            for relations in members(group, "RELATION-GROUPS", Sort::RelationGroup) {
                let target = self.index.target(relations, "TARGET-GROUP", Sort::Group).unwrap_or(group);
                let ends = [group, target].map(|end| self.home_of(end, &mut homes, &mut specifications));
                self.relation_group(&mut groups, relations, &ends);
            }
        }
        for &group in self.index.all(Sort::Group).iter().chain(self.index.all(Sort::GroupRoot)) {
            match has_values(group) {
                true => drop(self.home_of(group, &mut homes, &mut specifications)),
                false if homes.get(&group.tag.start) == Some(&self.identifiers.of(group)) => {}
                false => self
                    .report
                    .note("Groups of objects, which ReqIF lacks, were left out; their objects stay", &label(group)),
            }
        }
        (specifications, groups)
    }

    /// Opens an element with its type and values, and returns its identifier.
    fn open_typed(&mut self, out: &mut Output, name: &str, item: Item<'a>, kind: TypeKind) -> String {
        let identifier = self.identifiers.of(item);
        self.open(out, name, &identifier, item, &[]);
        let of_type = self.type_of(item, if kind == TypeKind::Group { "RELATION-TYPE" } else { "TYPE" }, kind);
        out.reference("TYPE", &class_name(Class::Type(kind)), &self.types.list[of_type].identifier);
        if kind != TypeKind::Group {
            self.write_values(out, item, of_type);
        }
        identifier
    }

    /// Writes the nodes below `root`, and returns their objects.
    fn hierarchy(&mut self, out: &mut Output, root: Item<'a>) -> Vec<Item<'a>> {
        let children = |item| members(item, "CHILDREN", Sort::Node);
        let mut placed = Vec::new();
        out.open("CHILDREN", &[]);
        // For each level: the nodes to come, what they inherit, and how many elements end with it.
        let mut levels = vec![(children(root), self.rights_of_root(root), 1)];
        while let Some((nodes, inherited, to_close)) = levels.last_mut() {
            let Some(node) = nodes.next() else {
                for _ in 0..*to_close {
                    out.close();
                }
                levels.pop();
                continue;
            };
            let mut inherited = inherited.clone();
            let Some(object) = self.index.target(node, "OBJECT", Sort::Object) else {
                self.report.note("Rows whose object is missing were left out, and those below moved up", &label(node));
                self.pass_over(node, &mut inherited);
                levels.push((children(node), inherited, 0));
                continue;
            };
            placed.push(object);
            let wanted = format!("{}-node", self.identifiers.of(object));
            let identifier = self.identifiers.of_or(node, &wanted);
            let flag = self.structure_flag(node, &mut inherited);
            self.open(out, "SPEC-HIERARCHY", &identifier, node, flag.as_slice());
            self.place(out, object, &mut inherited);
            let has_children = children(node).next().is_some();
            if has_children {
                out.open("CHILDREN", &[]);
            }
            levels.push((children(node), inherited, 1 + usize::from(has_children)));
        }
        placed
    }

    fn place(&mut self, out: &mut Output, object: Item<'a>, inherited: &mut Inherited) {
        out.reference("OBJECT", "SPEC-OBJECT", &self.identifiers.of(object));
        self.write_editable_atts(out, object, inherited);
    }

    /// The specification that stands for a group: the one that holds all its objects, or else a new one.
    fn home_of(&mut self, group: Item<'a>, homes: &mut Homes, out: &mut Output) -> String {
        if let Some(known) = homes.get(&group.tag.start) {
            return known.clone();
        }
        let objects: Vec<_> =
            references(group, "SPEC-OBJECTS").filter_map(|original| self.index.find(Sort::Object, &original)).collect();
        let home = |object: &Item| homes.get(&object.tag.start);
        let shared =
            objects.first().and_then(home).filter(|&first| objects.iter().all(|other| home(other) == Some(first)));
        let identifier = shared.filter(|_| !has_values(group)).cloned().unwrap_or_else(|| {
            self.report.note("Groups with values or links of their own became specifications", &label(group));
            let identifier = self.open_typed(out, "SPECIFICATION", group, TypeKind::Specification);
            out.open("CHILDREN", &[]);
            for object in objects {
                let wanted = format!("{identifier}-{}", self.identifiers.of(object));
                let node = self.identifiers.fresh(&wanted);
                out.open("SPEC-HIERARCHY", &[("IDENTIFIER", &node), ("LAST-CHANGE", &self.created)]);
                self.place(out, object, &mut Inherited::default());
                out.close();
            }
            out.close();
            out.close();
            identifier
        });
        homes.insert(group.tag.start, identifier.clone());
        identifier
    }

    fn relation_group(&mut self, out: &mut Output, group: Item<'a>, [source, target]: &[String; 2]) {
        self.open_typed(out, "RELATION-GROUP", group, TypeKind::Group);
        out.reference("SOURCE-SPECIFICATION", "SPECIFICATION", source);
        out.reference("TARGET-SPECIFICATION", "SPECIFICATION", target);
        out.open("SPEC-RELATIONS", &[]);
        for original in references(group, "SPEC-RELATIONS") {
            match self.index.find(Sort::Relation, &original) {
                Some(relation) => out.text("SPEC-RELATION-REF", &self.identifiers.of(relation)),
                None => self.report.note("Links that a group lists and the file lacks were left out", &original),
            }
        }
        out.close();
        out.close();
    }
}

fn has_values(item: Item) -> bool {
    members(item, "VALUES", Sort::Value).next().is_some()
}
