//! A supplier's reply: which columns hold the answer, what a status means, and how far the answers have come.

use super::own::{self, Attribute};
use super::{changed, is_content};
use crate::access::{self, Dialect, Request};
use crate::edit::{Acting, Edited, Rejected, Transaction, links, structure, types};
use crate::model::{
    Class, Content, Definition, DefinitionId, Id, Identifiable, Kind, LiteralId, Model, NodeId, Object, ObjectId, Ref,
    Role, SpecType, TypeKind, Value,
};
use crate::view::{self, Reading, Row};

const STATUS: Attribute = Attribute {
    key: "status",
    name: "ReqIF-WF.SupplierStatus",
    kind: Kind::Enumeration,
    choices: &["Agreed", "AgreedWithComment", "NotAgreed", "ToBeClarified", "DiscardedDeployed"],
    editable: true,
};
const COMMENT: Attribute =
    Attribute { key: "comment", name: "ReqIF-WF.SupplierComment", kind: Kind::Xhtml, choices: &[], editable: true };

const SUPPLIER: [&str; 5] = ["supplier", "lieferant", "zulieferer", "fournisseur", "vendor"];
const CUSTOMER: [&str; 5] = ["customer", "oem", "hersteller", "kunde", "auftraggeber"];
const STATUS_WORDS: [&str; 7] = ["status", "state", "answer", "antwort", "response", "complian", "bewertung"];
const COMMENT_WORDS: [&str; 5] = ["comment", "kommentar", "remark", "bemerkung", "anmerkung"];

/// The names of the two attributes that hold an answer.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct AnswerColumns {
    pub status: String,
    pub comment: Option<String>,
}

/// What a status means, as far as its name tells.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tone {
    Agreed,
    /// Agreed in part, or with a comment.
    Partly,
    Refused,
    Unclear,
    Other,
    /// A placeholder such as *ToEvaluate*, which is no answer.
    Pending,
}

impl Tone {
    /// By whole words. A negation rules out agreement, and what is not known stays neutral.
    pub fn of(status: &str) -> Self {
        let words = view::words(status);
        let squeezed = words.replace(' ', "");
        let is = |names: &[&str]| names.contains(&&*squeezed);
        let has_word = |known: &[&str]| words.split(' ').any(|word| known.contains(&word));
        let has_start =
            |starts: &[&str]| words.split(' ').any(|word| starts.iter().any(|start| word.starts_with(start)));
        let agrees = has_word(&[
            "ok",
            "okay",
            "yes",
            "ja",
            "oui",
            "agree",
            "agreed",
            "accept",
            "accepted",
            "acceptable",
            "akzeptiert",
            "akzeptabel",
            "compliant",
            "comply",
            "complies",
            "zugestimmt",
            "erfüllt",
            "accepté",
            "conforme",
        ]);
        let is_negated = has_word(&["not", "no", "non", "cannot", "t", "never", "nicht", "kein", "keine", "pas"]);
        if has_start(&["clarif", "klär", "klaer", "unclear", "unklar", "question"]) || squeezed.contains("clarif") {
            Self::Unclear
        } else if is(&[
            "",
            "open",
            "offen",
            "new",
            "neu",
            "none",
            "tbd",
            "pending",
            "toevaluate",
            "zubewerten",
            "unanswered",
            "notevaluated",
            "unbewertet",
            "notset",
        ]) || words.starts_with("to be ")
            || (is_negated && has_word(&["yet", "noch"]))
        {
            Self::Pending
        } else if has_start(&["applicable", "relevant", "evaluate", "discard"]) {
            Self::Other
        } else if is(&["no", "nein", "non", "nok", "notagreed", "notaccepted", "notok", "noncompliant"])
            || has_start(&["reject", "abgelehnt", "disagree", "refus", "unaccept", "inakzept", "inaccept", "declin"])
            || (agrees && is_negated && !has_word(&["comment", "comments"]))
        {
            Self::Refused
        } else if squeezed.contains("withcomment")
            || squeezed.contains("mitkommentar")
            || has_start(&["partly", "partial", "partiel", "teilw", "condition", "einschr"])
            || (agrees && has_word(&["with", "mit", "but", "if", "except", "part", "avec"]))
        {
            Self::Partly
        } else if agrees && !is_negated {
            Self::Agreed
        } else {
            Self::Other
        }
    }

    pub fn needs_comment(self) -> bool {
        matches!(self, Self::Partly | Self::Refused | Self::Unclear)
    }
}

fn has(name: &str, words: &[&str]) -> bool {
    let name = name.to_lowercase();
    words.iter().any(|word| name.contains(word))
}

/// Whether an attribute's name says that it holds a supplier's status or comment.
pub(crate) fn is_answer_name(name: &str) -> bool {
    has(name, &SUPPLIER) && (has(name, &STATUS_WORDS) || has(name, &COMMENT_WORDS))
}

/// What a status and its comment have in common: the name without the word for either. `None` for other attributes.
pub(super) fn answer_stem(name: &str, columns: Option<&AnswerColumns>) -> Option<String> {
    let guessed = columns.filter(|columns| columns.holds(name));
    let name = guessed.map_or(name, |columns| &columns.status);
    let title = view::attribute_title(name).to_lowercase();
    let word = STATUS_WORDS.iter().chain(&COMMENT_WORDS).find(|word| title.contains(**word));
    if word.is_none() && guessed.is_none() {
        return None;
    }
    // The word may go on, as in “comments” or “compliance”.
    let (before, after) = word.and_then(|word| title.split_once(word)).unwrap_or((&title, ""));
    let after = after.trim_start_matches(char::is_alphabetic);
    Some(before.chars().chain(after.chars()).filter(|c| c.is_alphanumeric()).collect())
}

/// Whether an attribute is a status, so that its values have a [`Tone`].
pub(crate) fn is_status(definition: Definition) -> bool {
    let attribute = &definition;
    let is_named = has(attribute.name(), &STATUS_WORDS) && !has(attribute.name(), &COMMENT_WORDS);
    match attribute.kind() {
        Some(Kind::Enumeration) => is_named || offers_agreement(definition),
        Some(Kind::String) => is_named && is_answer_name(attribute.name()),
        _ => false,
    }
}

fn offers_agreement(definition: Definition) -> bool {
    definition.literals().any(|literal| Tone::of(literal.name()) == Tone::Agreed)
}

/// Whether a value is more than a blank or a placeholder.
pub(super) fn says_something(model: &Model, value: &Value) -> bool {
    !view::is_blank(value)
        && (value.kind != Kind::Enumeration || Tone::of(&view::value_text(model, value)) != Tone::Pending)
}

/// One row's answer.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Answer {
    /// The status's definition.
    pub definition: DefinitionId,
    pub status: String,
    pub tone: Tone,
    pub lacks_comment: bool,
}

/// How many rows are to be answered, and how many have each tone.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Tally {
    tones: [usize; 6],
    pub lacking_comment: usize,
}

impl Tally {
    pub fn count(&self, tone: Tone) -> usize {
        self.tones[tone as usize]
    }

    pub fn total(&self) -> usize {
        self.tones.iter().sum()
    }

    pub fn answered(&self) -> usize {
        self.total() - self.count(Tone::Pending)
    }

    pub fn add(&mut self, answer: &Answer) {
        self.tones[answer.tone as usize] += 1;
        self.lacking_comment += usize::from(answer.lacks_comment);
    }
}

impl AnswerColumns {
    /// The attributes that could be a status, and those that could be a comment, the likeliest first.
    pub fn candidates(model: &Model) -> [Vec<(u32, &str)>; 2] {
        let granted: hashbrown::HashSet<Id> =
            model.iter().flat_map(|(_, element)| element.refs(Role::Editable)).filter_map(Ref::id).collect();
        let is_editable = |definition: Definition| match access::dialect(model, definition.document) {
            Dialect::Standard => granted.contains(&Id::from(definition)),
            _ => access::says_editable(definition),
        };
        let of_rows = |definition: &Definition| definition.owner_type().is_some_and(is_senders_row_type);
        let ranked = |kinds: &[Kind], words: &[&str]| {
            let score = |definition: Definition| {
                let name = definition.name();
                let named = has(name, words) && !has(name, &CUSTOMER);
                let answers = offers_agreement(definition);
                let fits = named || (answers && !has(name, &CUSTOMER));
                let weight = 4 * u32::from(is_editable(definition)) + 3 * u32::from(has(name, &SUPPLIER));
                if fits && weight > 0 { weight + u32::from(named) + u32::from(answers) } else { 0 }
            };
            let fitting = model.all_definitions().filter(of_rows);
            let fitting = fitting.filter(|definition| definition.kind().is_some_and(|kind| kinds.contains(&kind)));
            let mut all: Vec<_> = fitting.map(|definition| (score(definition), definition.name())).collect();
            all.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
            let mut seen = hashbrown::HashSet::new();
            all.retain(|(_, name)| seen.insert(*name));
            all
        };
        [ranked(&[Kind::Enumeration], &STATUS_WORDS), ranked(&[Kind::Xhtml, Kind::String], &COMMENT_WORDS)]
    }

    /// The guess, with what the user has said about it.
    pub fn of(model: &Model, reading: &Reading) -> Option<Self> {
        let guess = Self::guess(model);
        let said = reading.corrections();
        let status =
            said.status.clone().or(guess.as_ref().map(|guess| guess.status.clone())).filter(|name| !name.is_empty())?;
        let comment = said.comment.clone().or(guess.and_then(|guess| guess.comment)).filter(|name| !name.is_empty());
        Some(Self { status, comment })
    }

    pub fn guess(model: &Model) -> Option<Self> {
        let [statuses, comments] = Self::candidates(model);
        let (_, status) = statuses.first().filter(|(score, _)| *score > 0)?;
        // With a pair for each supplier, the two end alike.
        let best =
            comments.iter().take_while(|(score, _)| *score > 0 && *score == comments[0].0).map(|(_, name)| *name);
        let ending = |name: &str| name.rsplit([' ', '_']).next().map(String::from);
        let comment = best.clone().find(|name| ending(name) == ending(status)).or(best.clone().next());
        Some(Self { status: (*status).into(), comment: comment.map(String::from) })
    }

    /// Whether the status is meant for answers by its name or its choices, and is not just any that can be edited.
    pub fn is_likely(&self, model: &Model) -> bool {
        let mut statuses = model.all_definitions().filter(|definition| definition.name() == self.status);
        is_answer_name(&self.status) || statuses.any(offers_agreement)
    }

    /// Whether a recipient may set the status in any row.
    pub fn are_open(&self, model: &Model) -> bool {
        model.objects().any(|object| {
            named(*object, &self.status)
                .is_some_and(|id| access::check(model, Request::Value(object.into(), id)).is_ok())
        })
    }

    pub(super) fn holds(&self, name: &str) -> bool {
        self.status == name || self.comment.as_deref() == Some(name)
    }

    pub fn comment_definition(&self, object: Identifiable) -> Option<DefinitionId> {
        named(object, self.comment.as_deref()?)
    }

    /// `None` for a row that takes no answer: one without the column, or an unanswered one that is locked, deleted
    /// or a heading.
    pub fn answer(&self, model: &Model, row: &Row, owner: bool) -> Option<Answer> {
        let place = row.place()?;
        let definition = named(*model.at(place.owner), &self.status)?;
        let status = view::text_of(model.at(place.owner), definition).into_owned();
        let tone = Tone::of(&status);
        let is_open = || {
            !row.is_heading
                && !row.is_deleted
                && (owner || access::check(model, Request::Value(place.into(), definition)).is_ok())
        };
        let is_blank =
            |comment: DefinitionId| model.at(place.owner).value_or_default(comment).is_none_or(view::is_blank);
        let lacks_comment =
            tone.needs_comment() && self.comment_definition(*model.at(place.owner)).is_some_and(is_blank);
        (tone != Tone::Pending || is_open()).then_some(Answer { definition, status, tone, lacks_comment })
    }
}

/// Gives a row one of its status's choices. A new answer settles what had changed since the last.
pub(crate) fn set_status(
    edit: &mut Transaction,
    place: access::RowPlace,
    definition: DefinitionId,
    literal: LiteralId,
) -> Edited {
    edit.set_value(place.into(), definition, Some(Content::Literals([Ref::to(literal)].into())))?;
    changed::clear(edit, place.owner)
}

fn named(owner: Identifiable, name: &str) -> Option<DefinitionId> {
    owner.definitions().find(|definition| definition.name() == name).map(Definition::id)
}

fn is_senders_row_type(spec_type: SpecType) -> bool {
    spec_type.class == Class::Type(TypeKind::Object) && is_content(spec_type)
}

/// Adds the workflow's status and comment to each type of row that has a text, and returns their definitions.
pub(crate) fn add_columns(edit: &mut Transaction) -> Edited<Vec<DefinitionId>> {
    let model = edit.model().clone();
    let reading = Reading::new(&model);
    let has_text = |object: &Object| {
        let main = reading.possible(*object);
        main.text.or(main.title).is_some()
    };
    let row_types = model.objects().filter(has_text).filter_map(|object| object.spec_type());
    let row_types: std::collections::BTreeSet<_> =
        row_types.filter(|&it| is_senders_row_type(it)).map(SpecType::id).collect();
    if row_types.is_empty() {
        return Err(Rejected::Invalid("This document has no requirements to answer.".into()));
    }
    let mut definitions = Vec::new();
    for (row_type, attribute) in row_types.into_iter().flat_map(|id| [(id, &STATUS), (id, &COMMENT)]) {
        let existing = model.at(row_type).definitions().find(|it| it.name() == attribute.name).map(Definition::id);
        let identifier = own::derived_identifier(attribute.key, &[&model[row_type].identifier]);
        let datatype = format!("reqdesk-answer-v1-{}", attribute.key);
        definitions.push(
            existing
                .map_or_else(|| own::ensure_attribute(edit, row_type.into(), attribute, &identifier, &datatype), Ok)?,
        );
    }
    Ok(definitions)
}

/// Adds a row that satisfies `requirement` to the supplier's own specification, which is started if there is none yet.
/// Returns the row's node.
pub(crate) fn respond_to(edit: &mut Transaction, requirement: ObjectId) -> Edited<NodeId> {
    const NAME: &str = "Supplier response";
    edit.acting(Acting::AsRecipient, |edit| {
        let model = edit.before();
        let document = model[requirement].document;
        let mut earlier = None;
        for specification in model.specifications().filter(|it| it.document == document && it.name() == NAME) {
            let is_open =
                access::check(model, Request::Add { parent: specification.into(), class: Class::Node }).is_ok();
            let row_type = specification.nodes().next_back().and_then(|last| last.object()?.spec_type());
            if is_open && let Some(row_type) = row_type {
                earlier = Some((specification, row_type));
                break;
            }
        }
        let row = match earlier {
            Some((specification, row_type)) => structure::add_row(edit, specification.into(), None, row_type.id())?,
            None => structure::add_specification(edit, document, NAME)?.1,
        };
        let satisfies = match model.types(document, TypeKind::Relation).find(|it| it.name() == "satisfies") {
            Some(known) => known.id(),
            None => types::add_type(edit, document, TypeKind::Relation, "satisfies")?,
        };
        links::add(edit, row.object, requirement, satisfies)?;
        Ok(row.node)
    })
}
