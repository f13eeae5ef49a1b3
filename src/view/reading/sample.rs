//! What the values of each attribute are like, from a sample of the rows of each type.

use hashbrown::{HashMap, HashSet};

use crate::model::{DefinitionId, Field, Kind, Model, Object, TypeId};
use crate::view::letters_of;

const ENDS_OF_SENTENCES: [char; 4] = ['.', '。', '!', '?'];

/// The rows of each type, spread over the whole file, and their texts.
#[derive(Default)]
pub(super) struct Sample<'m> {
    pub rows: HashMap<TypeId, Vec<SampledRow<'m>>>,
    /// Whether some row has no type, or a value under another type's attribute.
    pub has_strays: bool,
}

pub(super) struct SampledRow<'m> {
    pub object: Object<'m>,
    /// Those that are not blank, each on one line with single spaces.
    texts: HashMap<DefinitionId, String>,
}

/// One attribute over some rows.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Profile {
    pub rows: usize,
    pub filled: usize,
    pub distinct: usize,
    /// Over the distinct values that are prose, so that a category counts once however often it is used.
    pub prose: usize,
    /// How many are a short word with a digit in it.
    pub codes: usize,
    /// How many of those are nothing but digits.
    pub numbers: usize,
    pub guids: usize,
    /// How many end as a sentence does.
    pub sentences: usize,
}

impl<'m> Sample<'m> {
    pub fn of(model: &'m Model) -> Self {
        const MOST_ROWS: usize = 240;
        const MOST_VALUES: usize = 6000;
        let mut sample = Self::default();
        let mut by_type = HashMap::<TypeId, Vec<Object>>::new();
        for object in model.objects() {
            let own_type = object.spec_type();
            let first = object.valued_definitions().next();
            let last = object.values().last().and_then(|value| value.definition_id()).map(|id| model.at(id));
            // A row whose type is missing or wrong is read by the type that its values belong to.
            let of_values = first.and_then(|definition| definition.owner_type());
            sample.has_strays |=
                own_type.is_none() || [first, last].into_iter().flatten().any(|it| it.owner_type() != own_type);
            if let Some(row_type) = of_values.or(own_type) {
                by_type.entry(row_type.id()).or_default().push(object);
            }
        }
        for (row_type, objects) in by_type {
            let wanted = (MOST_VALUES / model[row_type].children.len().max(1)).clamp(30, MOST_ROWS);
            // A step that is not even does not fall in with a pattern of headings and requirements.
            let step = (objects.len() / wanted) | 1;
            sample.rows.insert(row_type, objects.into_iter().step_by(step).map(SampledRow::of).collect());
        }
        sample
    }

    pub fn rows_of(&self, row_type: TypeId) -> &[SampledRow<'m>] {
        self.rows.get(&row_type).map_or(&[], Vec::as_slice)
    }
}

impl<'m> SampledRow<'m> {
    fn of(object: Object<'m>) -> Self {
        const LONGEST_MARKUP: usize = 20_000;
        let mut texts = HashMap::new();
        for value in object.values() {
            let Some(definition) = value.definition_id() else { continue };
            let text = if value.kind == Kind::Xhtml && value.text().len() > LONGEST_MARKUP {
                crate::richtext::letters(&value.text()[..value.text().floor_char_boundary(LONGEST_MARKUP)]).into()
            } else {
                letters_of(object.model(), value)
            };
            let text = single_spaced(&text);
            if !text.is_empty() {
                texts.insert(definition, text);
            }
        }
        Self { object, texts }
    }

    pub fn text(&self, definition: DefinitionId) -> Option<&str> {
        self.texts.get(&definition).map(String::as_str)
    }
}

pub(super) fn single_spaced(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !out.is_empty() {
            out.push(' ');
        }
        out.push_str(word);
    }
    out
}

impl Profile {
    pub fn of(rows: &[SampledRow], definition: DefinitionId) -> Self {
        Self::of_texts(rows.iter().map(|row| row.text(definition)))
    }

    pub fn of_descriptions(rows: &[SampledRow]) -> Self {
        Self::of_texts(rows.iter().map(|row| row.object.field(Field::Description)))
    }

    pub fn of_texts<'a>(texts: impl Iterator<Item = Option<&'a str>>) -> Self {
        let mut profile = Self::default();
        let mut seen = HashSet::new();
        for text in texts {
            profile.rows += 1;
            let Some(text) = text else { continue };
            profile.filled += 1;
            profile.sentences += usize::from(text.ends_with(ENDS_OF_SENTENCES));
            if is_guid(text) {
                profile.guids += 1;
            } else if text.len() <= 60
                && text.is_ascii()
                && !text.contains(' ')
                && text.contains(|c: char| c.is_ascii_digit())
            {
                profile.codes += 1;
                profile.numbers += usize::from(text.bytes().all(|byte| byte.is_ascii_digit()));
            } else if !seen.contains(text) {
                profile.prose += weight(text);
            }
            seen.insert(text);
        }
        profile.distinct = seen.len();
        profile
    }

    /// Short, unique and nearly always there.
    pub fn is_like_ids(&self) -> bool {
        // A few numbers differ by chance, and may be a mass or a count.
        let is_enough = self.numbers < self.filled || self.filled >= 5;
        // An author's IDs are repeated by a slip now and then. Numbers that repeat are more likely something else.
        let is_unique = if self.numbers < self.filled {
            self.distinct * 10 >= self.filled * 8
        } else {
            self.distinct * 50 >= self.filled * 49
        };
        self.filled > 0
            && is_enough
            && self.filled * 10 >= self.rows * 8
            && is_unique
            && self.codes * 10 >= self.filled * 9
    }

    pub fn is_like_guids(&self) -> bool {
        self.guids * 2 > self.filled
    }
}

/// In characters, since not every script has spaces. One long text must not outweigh all other rows.
fn weight(text: &str) -> usize {
    const MODALS: [&str; 7] = [" shall ", " must ", " should ", " muss ", " müssen ", " soll ", " sollen "];
    let length = text.chars().take(300).count();
    if MODALS.iter().any(|modal| text.contains(modal)) {
        2 * length
    } else if text.ends_with(ENDS_OF_SENTENCES) {
        length
    } else {
        length.div_ceil(2)
    }
}

pub(crate) fn is_guid(text: &str) -> bool {
    let core = text.trim_matches(['{', '}', '_']);
    (32..=36).contains(&core.len()) && uuid::Uuid::try_parse(core).is_ok()
}
