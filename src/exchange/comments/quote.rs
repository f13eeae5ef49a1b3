//! The words that a comment is about: choosing them, and where they are now.

use std::ops::Range;

use super::Comment;
use super::anchor::{Anchor, Tokens};
use crate::model::{Definition, DefinitionId, Kind, Object};
use crate::richtext::{self, Shown};
use crate::view::{self, Nesting, Reading};

/// Words in one value of a row.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Spot {
    pub definition: DefinitionId,
    /// In both ways that a [`Shown`] text is counted.
    pub characters: Range<usize>,
    pub letters: Range<usize>,
}

/// Where a comment's words are in the row as it is now.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Whereabouts {
    /// It is on the whole row, or the row is gone.
    Row,
    At(Spot),
    /// The suggested wording stands in their place.
    AsSuggested(Spot),
    /// With what stands in their place. That is empty if they were removed.
    Gone(String),
    /// The comment names no one place, and its words stand in the row this many times.
    Unplaced(usize),
}

impl Whereabouts {
    pub fn spot(&self) -> Option<&Spot> {
        match self {
            Self::At(spot) | Self::AsSuggested(spot) => Some(spot),
            _ => None,
        }
    }
}

impl Spot {
    pub(super) fn new(definition: DefinitionId, text: &Shown, characters: Range<usize>) -> Self {
        Self { definition, letters: text.letters(&characters), characters }
    }

    /// `None` without a letter, and in an internal column, whose words must not reach a partner in a quote.
    pub fn of_letters(row: Object, definition: DefinitionId, letters: &Range<usize>) -> Option<Self> {
        if row.model()[definition].is_internal() {
            return None;
        }
        let text = shown(row, definition);
        let is_text = matches!(row.model()[definition].kind(), Some(Kind::String | Kind::Xhtml));
        let characters = text.characters_of(if is_text { letters } else { &(0..usize::MAX) })?;
        Some(Self::new(definition, &text, characters))
    }

    pub fn whole(row: Object, definition: DefinitionId) -> Option<Self> {
        Self::of_letters(row, definition, &(0..usize::MAX))
    }

    /// `None` unless there is exactly one.
    pub fn only(spots: &[Self]) -> Option<Self> {
        if let [only] = spots { Some(only.clone()) } else { None }
    }

    pub fn words(&self, row: Object) -> String {
        shown(row, self.definition).characters().get(self.characters.clone()).unwrap_or_default().iter().collect()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.definition == other.definition && overlap(&self.characters, &other.characters)
    }
}

pub(super) fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

pub(crate) fn shown(row: Object, definition: DefinitionId) -> Shown {
    match row.value_or_default(definition) {
        Some(value) if value.kind == Kind::Xhtml => Shown::of_markup(value.text()),
        Some(value) => Shown::of_plain(&view::display_text(row.model(), value)),
        None => Shown::default(),
    }
}

/// Each place where these words stand, whatever the white space between them: in `attribute`, or else in the row's
/// heading and text, or else in its other attributes.
pub(crate) fn search(reading: &Reading, row: Object, attribute: Option<DefinitionId>, quote: &str) -> Vec<Spot> {
    let within = |definitions: &mut dyn Iterator<Item = DefinitionId>| -> Vec<Spot> {
        definitions.flat_map(|definition| occurrences(row, definition, quote)).collect()
    };
    if attribute.is_some() {
        return within(&mut attribute.into_iter());
    }
    let in_text = within(&mut reading.main(row, Nesting::Leaf).parts());
    if !in_text.is_empty() {
        return in_text;
    }
    within(&mut row.definitions().filter(|it| !it.is_internal()).map(Definition::id))
}

fn occurrences(row: Object, definition: DefinitionId, quote: &str) -> Vec<Spot> {
    let evened = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let wanted = evened(quote);
    if wanted.is_empty() {
        return Vec::new();
    }
    let text = shown(row, definition);
    let even = evened(&text.whole());
    let places = richtext::same_places(&even.chars().collect::<Vec<_>>(), text.characters());
    let is_space = |at: usize| text.characters().get(at).is_some_and(|character| character.is_whitespace());
    let mut spots = Vec::new();
    for (byte, _) in even.match_indices(&wanted) {
        let first = even[..byte].chars().count();
        let mut characters = places[first]..places[first + wanted.chars().count()];
        if quote.starts_with(char::is_whitespace) {
            if characters.start > 0 && !is_space(characters.start - 1) {
                continue;
            }
            characters.start = characters.start.saturating_sub(1);
        }
        if quote.ends_with(char::is_whitespace) {
            if characters.end < text.len() && !is_space(characters.end) {
                continue;
            }
            characters.end = text.len().min(characters.end + 1);
        }
        spots.push(Spot::new(definition, &text, characters));
    }
    spots
}

/// Finds the quotes on one row, and reads each of its texts only once for that.
pub(crate) struct Finder<'a> {
    reading: &'a Reading,
    row: Object<'a>,
    texts: Vec<(DefinitionId, Shown, Tokens)>,
}

impl<'a> Finder<'a> {
    pub fn new(reading: &'a Reading, row: Object<'a>) -> Self {
        Self { reading, row, texts: Vec::new() }
    }

    pub(super) fn text(&mut self, anchor: &Anchor) -> Option<&(DefinitionId, Shown, Tokens)> {
        let mut named = self.row.definitions().filter(|definition| definition.name() == anchor.attribute);
        let definition = named.find(|definition| self.row.value_or_default(definition.id()).is_some())?.id();
        if self.texts.iter().all(|(known, ..)| *known != definition) {
            let text = shown(self.row, definition);
            let tokens = Tokens::of(&text.whole());
            self.texts.push((definition, text, tokens));
        }
        self.texts.iter().find(|(known, ..)| *known == definition)
    }

    pub fn find(&mut self, comment: &Comment) -> Whereabouts {
        let Some(anchor) = &comment.anchor else { return self.without_anchor(&comment.quote) };
        let Some((definition, text, tokens)) = self.text(anchor) else { return Whereabouts::Gone(String::new()) };
        let quoted = anchor.find(&comment.quote, tokens);
        let suggested = comment.suggestion.as_ref().and_then(|it| anchor.find(&it.wording, tokens));
        // “stop” is still there once it has become “stop at once”.
        let suggested = suggested.filter(|found| {
            let fits_better = quoted.as_ref().is_none_or(|quoted| found.score() > quoted.score());
            fits_better && found.neighbours.0 > 0 && found.neighbours.1 > 0
        });
        match (suggested, quoted) {
            (Some(found), _) => Whereabouts::AsSuggested(Spot::new(*definition, text, found.characters)),
            (None, Some(found)) => Whereabouts::At(Spot::new(*definition, text, found.characters)),
            (None, None) => Whereabouts::Gone(anchor.successor(&comment.quote, &text.whole())),
        }
    }

    fn without_anchor(&self, quote: &str) -> Whereabouts {
        if quote.trim().is_empty() {
            return Whereabouts::Row;
        }
        let spots = search(self.reading, self.row, None, quote);
        if let Some(spot) = Spot::only(&spots) {
            return Whereabouts::At(spot);
        }
        // The first release quoted from a plain text that has the numbers of lists, and spells no powers.
        let squeezed = |text: &str| text.split_whitespace().collect::<String>();
        let model = self.row.model();
        let mut texts = vec![view::Column::Main.text(self.reading, self.row)];
        texts.extend(self.row.values().iter().map(|value| view::letters_of(model, value).into_owned()));
        if spots.is_empty() && texts.iter().any(|text| squeezed(text).contains(&squeezed(quote))) {
            return Whereabouts::Row;
        }
        Whereabouts::Unplaced(spots.len())
    }
}
