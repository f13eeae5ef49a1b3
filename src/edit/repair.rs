//! The faults that have one safe repair. None changes what a document says, an identifier, or a right, so none needs
//! the sender's leave, and none counts as a change of the element.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::limits::decimal_places;
use super::{Edited, Editor, now};
use crate::model::{Class, Content, Field, Id, Kind, Model, Role, Value, parse_bool};
use crate::tags::field_name;

/// One repair to one element.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Repair {
    LastChange,
    /// MIN, MAX, MAX-LENGTH, ACCURACY or MULTI-VALUED is missing.
    Limit(Field),
    Version,
    /// The element's flags and yes-or-no values.
    Booleans,
    /// For a header: IS-SIMPLIFIED in all of its document.
    Simplified,
    /// For a header: the parts of its document.
    Order,
    /// For a header: comments or white space stand before the XML declaration.
    Declaration,
}

/// Makes the repairs that are still needed, as one undo step, and says in a few sentences what was done.
pub(crate) fn apply(editor: &mut Editor, repairs: &[(Id, Repair)]) -> Edited<Vec<String>> {
    editor.edit("Repair problems", |edit| {
        let before = edit.before();
        let needs = repairs.iter().any(|(_, repair)| matches!(repair, Repair::Limit(_))).then(|| Need::of_all(before));
        let model = &mut edit.unchecked(repairs.iter().map(|(id, _)| *id), false).model;
        let mut done = BTreeMap::<String, usize>::new();
        let mut seen = HashSet::new();
        let now = now();
        for &(id, repair) in repairs.iter().filter(|each| before.get(each.0).is_some() && seen.insert(**each)) {
            let sentence = match repair {
                Repair::LastChange => last_change(model, id, &now),
                Repair::Limit(field) => limit(model, id, field, needs.as_ref().and_then(|needs| needs.get(&id))),
                Repair::Version => version(model, id),
                Repair::Booleans => booleans(model, id),
                Repair::Simplified | Repair::Order | Repair::Declaration if before[id].tidy => None,
                Repair::Simplified => tidy(model, id, RESPELLED),
                Repair::Declaration => tidy(model, id, "Moved the XML declaration to the start of the file"),
                Repair::Order => tidy(model, id, "Put the parts of the document in the schema’s order"),
            };
            if let Some(sentence) = sentence {
                *done.entry(sentence).or_default() += 1;
            }
        }
        let counted = |(sentence, count)| match count {
            1 => format!("{sentence}."),
            _ => format!("{sentence} ({count} elements)."),
        };
        Ok(done.into_iter().map(counted).collect())
    })
}

const RESPELLED: &str = "Spelled yes and no as “true” and “false”";

/// The writer does the rest.
fn tidy(model: &mut Model, header: Id, sentence: &str) -> Option<String> {
    model.edit(header).tidy = true;
    Some(sentence.to_owned())
}

/// The export's own time tells the sender's tool that nothing has changed since.
fn last_change(model: &mut Model, id: Id, now: &str) -> Option<String> {
    model[id].field(Field::LastChange).is_none().then_some(())?;
    let created = model[model.header(model[id].document)].field(Field::CreationTime).map(str::trim);
    let time = created.filter(|time| Kind::Date.is_spelled(time)).unwrap_or(now).to_owned();
    model.edit(id).set_field(Field::LastChange, Some(&time));
    Some(format!("Added the missing LAST-CHANGE as {time}"))
}

fn version(model: &mut Model, header: Id) -> Option<String> {
    (model[header].field(Field::Version) != Some("1.0")).then(|| {
        model.edit(header).set_field(Field::Version, Some("1.0"));
        "Set REQ-IF-VERSION to 1.0".to_owned()
    })
}

fn booleans(model: &mut Model, id: Id) -> Option<String> {
    let right = |text: &str| parse_bool(text).filter(|_| !Kind::Boolean.is_spelled(text)).map(|flag| flag.to_string());
    let mut element = model[id].clone();
    for field in [Field::IsEditable, Field::IsTableInternal, Field::MultiValued] {
        if let Some(text) = element.field(field).and_then(right) {
            element.set_field(field, Some(&text));
        }
    }
    for value in element.values.iter_mut().filter(|value| value.kind == Kind::Boolean) {
        if let Some(text) = right(value.text()) {
            value.content = Content::Text(text.into());
        }
    }
    (model.replace(id, element) != model[id]).then(|| RESPELLED.to_owned())
}

/// What the values of a datatype, or of a definition, need of its limits.
#[derive(Debug, Clone, Copy, Default)]
struct Need {
    least: i128,
    most: i128,
    places: u64,
    several: bool,
}

impl Need {
    fn of_all(model: &Model) -> HashMap<Id, Self> {
        let mut needs = HashMap::<Id, Self>::new();
        for value in model.iter().flat_map(|(_, element)| &element.values) {
            let Some(definition) = value.definition_id() else { continue };
            for id in [Some(definition.into()), model[definition].target(Role::Type)].into_iter().flatten() {
                needs.entry(id).or_default().take_in(value);
            }
        }
        needs
    }

    fn take_in(&mut self, value: &Value) {
        let number = match value.kind {
            Kind::Integer => value.text().trim().parse().unwrap_or(0),
            Kind::String => value.text().len() as i128,
            _ => 0,
        };
        self.least = self.least.min(number);
        self.most = self.most.max(number);
        self.places = self.places.max(decimal_places(value));
        self.several |= value.literals().len() > 1;
    }
}

/// A limit that was missing restricted nothing, so it becomes as wide as importers commonly hold, and wider if a value
/// or the other limit needs it. Only MULTI-VALUED, whose absence is read as false, stays as narrow as it can.
fn limit(model: &mut Model, id: Id, field: Field, need: Option<&Need>) -> Option<String> {
    let element = &model[id];
    let need = need.copied().unwrap_or_default();
    let given = |field| element.field(field).and_then(|text| text.trim().parse::<i128>().ok()).unwrap_or(0);
    let text = match (field, element.class) {
        _ if element.field(field).is_some() => return None,
        (Field::Min, Class::Datatype(Kind::Real)) => format!("{:E}", f64::MIN),
        (Field::Max, Class::Datatype(Kind::Real)) => format!("{:E}", f64::MAX),
        (Field::Min, _) => need.least.min(given(Field::Max)).min(i32::MIN.into()).to_string(),
        (Field::Max | Field::MaxLength, _) => need.most.max(given(Field::Min)).max(i32::MAX.into()).to_string(),
        (Field::Accuracy, _) => need.places.max(f64::DIGITS.into()).to_string(),
        (Field::MultiValued, _) => need.several.to_string(),
        _ => return None,
    };
    model.edit(id).set_field(field, Some(&text));
    Some(format!("Added the missing {} as {text}", field_name(field)))
}
