//! Random versions and replies, against the promises on comparing and merging.

use proptest::prelude::*;

use super::*;
use crate::edit::structure::{self, Deletion};
use crate::edit::{Rejected, links, types};
use crate::exchange::transfer::{Identifiers, Route, Transfer, reading_order};
use crate::exchange::{Change, changed, reply};
use crate::model::{Class, Definition, Field, Kind, Section, TypeKind};

pub(super) type Step = (usize, usize, usize, usize);

pub(super) fn steps(actions: usize, most: usize) -> impl Strategy<Value = Vec<Step>> {
    prop::collection::vec((0..actions, 0..999usize, 0..999usize, 0..999usize), 1..most)
}

/// The first ten actions are those of a partner.
fn act(edit: &mut Transaction, (action, a, b, c): Step) -> Edited {
    let model = edit.before();
    let pick =
        |ids: Vec<Id>, at: usize| ids.get(at % ids.len().max(1)).copied().ok_or(Rejected::Invalid(String::new()));
    let of = |class, at| pick(model.iter().filter(|(_, it)| it.class == class).map(|(id, _)| id).collect(), at);
    let object = of(Class::Object, a)?;
    let node = of(Class::Node, a)?;
    match action {
        0..=3 => {
            let definition = pick(model.at(object).definitions().rev().map(Id::from).collect(), b % (2 + action * 4))?;
            let choice = pick(model.at(definition).as_definition().unwrap().literals().map(Id::from).collect(), c)
                .map(|literal| model[literal].name());
            edit.set_texts(
                object.into(),
                definition.typed(),
                &[choice.unwrap_or(["7", "yes", "a <b> &\nc", "2026-03-31"][c % 4])],
            )
        }
        4 => comment(edit, object, "Reviewer", &format!("Comment {b}")).map(drop),
        5 => structure::add_row(edit, node, Some(b % 3), of(Class::Type(TypeKind::Object), c % 2)?.typed()).map(drop),
        6 => structure::move_rows(edit, &[node], of(Class::Node, b)?, c % 3),
        7 => links::add(
            edit,
            object.typed(),
            of(Class::Object, b)?.typed(),
            of(Class::Type(TypeKind::Relation), 0)?.typed(),
        )
        .map(drop),
        8 => reply::respond_to(edit, object.typed()).map(drop),
        9 => add_columns(edit).map(drop),
        10 => Deletion::of(model, &[node]).apply(edit),
        11 => structure::change_type(edit, object, of(Class::Type(TypeKind::Object), b)?.typed()),
        12 => types::set_rights(
            edit,
            &[node],
            b % 2 == 0,
            &model.at(object).definitions().map(Definition::id).take(c % 2).collect::<Vec<_>>(),
        ),
        13 => types::remove(edit, pick(model.all_definitions().map(Id::from).collect(), b)?),
        14 => types::add_literal(edit, of(Class::Datatype(Kind::Enumeration), a)?.typed(), &format!("Choice {b}"))
            .map(drop),
        15 => structure::move_rows(edit, &[node], of(Class::Specification, b)?, c % 3),
        _ => edit.set_field(pick(model.all(Section::Types).collect(), b)?, Field::LongName, Some("Renamed")),
    }
}

pub(super) fn after(name: &str, from: &Version, owner: bool, steps: &[Step]) -> Version {
    let mut editor = Editor::new(from.draft.clone());
    editor.owner = owner;
    // A step that the rules refuse changes nothing.
    for &step in steps {
        let _ = editor.edit("step", |edit| act(edit, step));
    }
    reopened(name, &editor)
}

/// One in which every step was refused would be the sent file itself, which a merged file rightly takes for a mix-up.
fn reply(name: &str, sent: &Version, steps: &[Step]) -> Version {
    let reply = after(name, sent, false, steps);
    if diff(sent, &reply).changes.is_empty() { after(name, sent, false, &[(4, 0, 0, 0)]) } else { reply }
}

/// All that a version says, written down without the comparison's help. A flag has no identifier that counts.
pub(super) fn content(version: &Version) -> std::collections::BTreeSet<String> {
    let model = version.model();
    let describe = |(_, element): (Id, &crate::model::Element)| {
        let fields: Vec<_> = element
            .fields
            .iter()
            .filter(|(field, _)| ![Field::LastChange, Field::AlternativeId].contains(field))
            .collect();
        let mut refs: Vec<_> = element.refs.iter().map(|(role, to)| (role, model.identifier_of(to))).collect();
        let shown = |value: &&crate::model::Value| {
            let default = if element.kind().is_none() {
                value.definition_id().and_then(|id| model[id].values.first())
            } else {
                None
            };
            default.map_or(!view::is_blank(value), |default| default.content != value.content)
        };
        let values = element.values.iter().filter(shown);
        let mut values: Vec<_> =
            values.map(|it| (model.identifier_of(&it.definition), view::value_text(model, it))).collect();
        let mut children: Vec<_> = element
            .children
            .iter()
            .filter(|&&child| !changed::is_flag(model.at(child)))
            .map(|&child| &*model[child].identifier)
            .collect();
        refs.sort();
        values.sort();
        if !matches!(element.class, Class::Node | Class::Specification) {
            children.sort();
        }
        format!("{:?} {} {fields:?} {refs:?} {values:?} {children:?}", element.class, element.identifier)
    };
    let mut lines: Vec<_> = model.iter().filter(|&(id, _)| !changed::is_flag(model.at(id))).map(describe).collect();
    for (row, flags) in changed::read(model) {
        let mut flags: Vec<_> = flags.iter().map(|flag| format!("{flag:?}")).collect();
        flags.sort();
        lines.push(format!("Flags {} {flags:?}", model[row].identifier));
    }
    lines.into_iter().collect()
}

#[track_caller]
fn assert_same(a: &Version, b: &Version) {
    assert_eq!(content(a).symmetric_difference(&content(b)).collect::<Vec<_>>(), [""; 0]);
}

/// The new version, in which what was matched by more than its identifier has the old one.
fn under_old_identifiers(diff: &Diff) -> Version {
    let mut text = xml(&diff.new);
    for (id, element) in diff.new.model().iter() {
        let Some(old) = diff.matching.old_of(id).map(|old| &diff.old.model()[old].identifier) else { continue };
        if *old != element.identifier {
            text = text.replace(&format!("\"{}\"", element.identifier), &format!("\"{old}\""));
            text = text.replace(&format!(">{}<", element.identifier), &format!(">{old}<"));
        }
    }
    from_text("b", &text)
}

impl Route for Diff {
    fn counterpart(&self, id: Id) -> Option<Id> {
        self.matching.old_of(id)
    }

    fn may_bring(&self, _: Id) -> bool {
        true
    }
}

/// Makes each change, and nothing else.
fn apply(diff: &Diff, edit: &mut Transaction) -> Edited {
    let identifiers = Identifiers::default();
    let order = reading_order(diff.new.model());
    let mut transfer = Transfer::new(&diff.new, diff, &identifiers);
    let mut changes: Vec<_> = diff.changes.iter().collect();
    changes.sort_by_key(|change| match **change {
        Change::Added(id) | Change::Moved { new: id, .. } => order[id.index()],
        _ => usize::MAX,
    });
    for change in changes {
        match *change {
            Change::Added(id) => drop(transfer.bring(edit, id)?),
            Change::Moved { new, .. } => transfer.relocate(edit, new)?,
            Change::Modified { new, aspect, .. } => {
                transfer.modify(edit, new, aspect, diff.values(change).0.and_then(|value| value.definition_id()))?;
            }
            Change::Removed(old) if diff.old.model()[old].kind().is_some() => types::remove(edit, old)?,
            Change::Removed(old) => edit.remove(&[old])?,
            Change::Attachment { .. } => {}
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(testing::seeded(48))]

    #[test]
    fn applying_the_diff_of_a_and_b_to_a_gives_b(fixture in 0..4usize, to_a in steps(17, 10), to_b in steps(17, 25)) {
        let origin = if fixture == 0 { sample() } else { every_concept() };
        let (a, b) = (after("a", &origin, true, &to_a), after("b", &origin, true, &to_b));
        let mut diff = diff(&a, &b);
        // A tool's own list loses a removed definition, and cannot be given it back.
        diff.changes.retain(|change| !matches!(change, Change::Modified { aspect: crate::exchange::Aspect::ReadOnly, .. }));
        assert_same(&edited("result", &a, true, |edit| apply(&diff, edit)), &under_old_identifiers(&diff));
    }

    #[test]
    fn replies_merge_alike_in_any_order_and_twice(fixture in 0..2usize, work in prop::array::uniform3(steps(10, 12))) {
        let sent = [sample, every_concept][fixture]();
        let [a, b, c] = [0, 1, 2].map(|at| reply(["A", "B", "C"][at], &sent, &work[at]));
        // Two moves that are each allowed may together make a circle, and then one is reported.
        let result = |merge: &Merge| edited("merged", &merge.target, false, |edit| merge.apply(edit).map(drop));
        let merge = plan(&sent, &[&a, &b, &c]);
        let once = result(&merge);
        for order in [[&c, &b, &a], [&b, &c, &a]] {
            assert_same(&result(&plan(&sent, &order)), &once);
        }
        assert_same(&result(&plan(&sent, &[&a, &b, &c, &a])), &once);
        assert_same(&result(&plan(&once, &[&a, &b, &c])), &once);
        let alone = merged(&plan(&sent, &[&a]));
        assert_same(&merged(&plan(&alone, &[&a])), &alone);
        let lost: Vec<_> = changes(&a, &alone).into_iter().filter(|it| !it.ends_with(": Description")).collect();
        prop_assert_eq!(lost, [""; 0], "a reply within its rights is taken whole");
    }

    #[test]
    fn answers_that_do_not_conflict_merge_alike_one_after_another(work in prop::array::uniform2(steps(5, 12))) {
        let sent = sample();
        let own_rows = |at: usize| work[at].iter().map(|&(action, a, b, c)| (action, a % 30 * 2 + at, b, c)).collect::<Vec<_>>();
        let [a, b] = [0, 1].map(|at| reply(["A", "B"][at], &sent, &own_rows(at)));
        let together = merged(&plan(&sent, &[&a, &b]));
        for [first, second] in [[&a, &b], [&b, &a]] {
            let in_turn = merged(&plan(&merged(&plan(&sent, &[first])), &[second]));
            // Only the order within the list of comments tells who came first.
            let diff = diff(&together, &in_turn);
            let is_comment = |change: &Change| matches!(*change, Change::Moved { new, .. } if comments::is_review(in_turn.model().at(new)));
            prop_assert!(diff.changes.iter().all(is_comment));
        }
    }
}
