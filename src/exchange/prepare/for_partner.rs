//! The document as one partner may see it: their answers and verdicts under the plain names, and nobody else's.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::Parcel;
use crate::access::{self, listed};
use crate::exchange::reply::{self, AnswerColumns};
use crate::exchange::{Version, own, rounds};
use crate::format::Draft;
use crate::model::{Class, Definition, Element, Field, Id, Identifiable, Model, Object, Ref};
use crate::view;

pub(super) struct Share {
    pub version: Version,
    /// The columns, rows, links and specifications of others.
    pub withheld: HashSet<Id>,
    others: BTreeSet<String>,
    remarks: Vec<String>,
}

/// How many rows have an answer that does not say whose it is.
pub(crate) fn shared_answers(source: &Version) -> usize {
    let Some(columns) = AnswerColumns::of(source.model(), &source.reading) else { return 0 };
    source.model().objects().filter(|&object| rounds::has_answer(object, &columns)).count()
}

impl Share {
    pub fn new(source: &Version, parcel: &Parcel) -> Self {
        let model = source.model();
        let partner = parcel.partner.as_deref();
        let mut share =
            Self { version: source.clone(), withheld: HashSet::new(), others: BTreeSet::new(), remarks: Vec::new() };
        let answers = AnswerColumns::of(model, &source.reading).unwrap_or_default();
        let verdicts = AnswerColumns::of_verdict(model);
        if !parcel.shared_answers {
            share.clear_shared(model, &answers, &verdicts);
        }

        let mut further = BTreeSet::new();
        for definition in model.all_definitions() {
            let name = definition.name();
            match rounds::split(definition) {
                Some((shared, owner)) if Some(owner) == partner => share.make_plain(definition, shared),
                Some((_, owner)) => share.withhold(definition.into(), owner),
                // Other tools keep a pair of columns for each supplier too, under names of their own.
                None if reply::is_answer_name(name) && !answers.holds(name) && !parcel.shared_answers => {
                    let is_filled =
                        |object: Object| object.value(definition).is_some_and(|it| reply::says_something(model, it));
                    if !partner.is_some_and(|partner| mentions(name, partner)) && model.objects().any(is_filled) {
                        share.withheld.insert(definition.into());
                        further.insert(view::attribute_title(name));
                    }
                }
                None => {}
            }
        }
        if !further.is_empty() {
            let names: Vec<_> = further.into_iter().collect();
            share.remarks.push(format!("Left out, as they may hold another partner’s answers: {}.", listed(&names)));
        }

        for (id, element) in model.iter() {
            let Some(owner) = rounds::credited(element) else { continue };
            let is_withheld = match element.class {
                // Attributes of one name are joined, so one that a partner added may hold the values of others too.
                Class::Definition(_) => {
                    let is_of_own_type = model.at(id).parent().is_some_and(access::is_recipients);
                    !is_of_own_type && !answers.holds(element.name()) && !verdicts.holds(element.name())
                }
                Class::Literal => Some(owner) != partner && !came_with_its_datatype(model.at(id)),
                _ => Some(owner) != partner,
            };
            if is_withheld {
                share.withhold(id, owner);
            }
        }
        for object in model.objects().filter(|object| object.placements().next().is_some()) {
            if object.placements().all(|node| share.withheld.contains(&Id::from(node))) {
                share.withheld.insert(object.into());
            }
        }
        share.others.retain(|other| Some(&**other) != partner);
        share
    }

    /// The verdict on an answer goes with it.
    fn clear_shared(&mut self, model: &Model, answers: &AnswerColumns, verdicts: &AnswerColumns) {
        for object in model.objects().filter(|&object| rounds::has_answer(object, answers)) {
            let mut element = object.element().clone();
            element.values.retain(|value| {
                let name = model.name_of(&value.definition);
                !answers.holds(name) && !verdicts.holds(name)
            });
            self.version.draft.model.replace(object.into(), element);
        }
    }

    /// Moves the values of a partner's own column into the shared one. Where there is none, the column becomes it.
    fn make_plain(&mut self, column: Definition, shared: &str) {
        let source = column.model();
        let model = &mut self.version.draft.model;
        let Some(row_type) = column.owner_type() else { return };
        let Some(plain) = row_type.definitions().find(|it| it.name() == shared) else {
            let renamed = model.edit(column.into());
            renamed.set_field(Field::LongName, Some(shared));
            // Its identifier was made from the partner's name.
            renamed.identifier = own::derived_identifier("verdict", &[&row_type.identifier, shared]).into();
            return;
        };
        if plain.class != column.class {
            return;
        }
        for object in source.objects() {
            let Some(value) = object.value(column) else { continue };
            let mut element = model[object.id()].clone();
            element.values.retain(|other| other.definition_id() != Some(plain.id()));
            element.values.push(value.with(value.content.clone(), |traits| traits.definition = Ref::to(plain)));
            model.replace(object.into(), element);
        }
        self.withheld.insert(column.into());
    }

    fn withhold(&mut self, id: Id, owner: &str) {
        let model = self.version.model();
        self.others.insert(owner.to_owned());
        for part in model.at(id).subtree() {
            // A partner may have put a row of the sender's below one of their own.
            let is_senders = model[id].class == Class::Node && part.id() != id && rounds::credited(&part).is_none();
            if !is_senders || part.object().is_some_and(access::is_recipients) {
                self.withheld.insert(part.id());
            }
        }
    }

    /// Also looks through the finished file for the names of the others, which the sender's own words may hold.
    pub fn remarks(self, prepared: &Draft) -> Vec<String> {
        let mut remarks = self.remarks;
        let model = &prepared.model;
        for other in &self.others {
            let is_in = |element: &Element| {
                let mut texts = element.values.iter().map(|value| view::letters_of(model, value));
                let mut names =
                    [Field::LongName, Field::Description, Field::Title].into_iter().filter_map(|it| element.field(it));
                texts.any(|text| mentions(&text, other)) || names.any(|name| mentions(name, other))
            };
            // A name of one or two letters is a word in many texts.
            if other.chars().count() > 2
                && let Some((id, _)) = model.iter().find(|(_, element)| is_in(element))
            {
                let place = view::Reading::new(model).title(model.at(id));
                remarks
                    .push(format!("The name “{other}” still stands in {place}. Look at it before you send the file."));
            }
        }
        remarks
    }
}

/// Such a choice goes wherever its attribute goes. A partner's tool may have brought the statuses that all of them use.
fn came_with_its_datatype(literal: Identifiable) -> bool {
    literal.parent().is_some_and(|datatype| datatype.subtree().skip(1).all(|it| rounds::credited(&it).is_some()))
}

/// As whole words, in any letter case.
pub(crate) fn mentions(text: &str, name: &str) -> bool {
    let name = view::words(name);
    !name.is_empty() && format!(" {} ", view::words(text)).contains(&format!(" {name} "))
}
