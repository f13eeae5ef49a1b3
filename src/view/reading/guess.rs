//! Guesses the parts of each type: by the user's word, else by names, else by content.

use hashbrown::{HashMap, HashSet};

use super::names::{self, kind_of};
use super::sample::{Profile, Sample, SampledRow};
use super::{Corrections, Part, RowKind, TypeReading, copies};
use crate::access::is_added_attribute;
use crate::model::{Definition, DefinitionId, Kind, MODEL_REQUIREMENT, SpecType};

/// One type's attributes while they are given their parts.
pub(super) struct Guess<'a, 'm> {
    row_type: SpecType<'m>,
    sample: &'a Sample<'m>,
    rows: &'a [SampledRow<'m>],
    corrections: &'a Corrections,
    /// The attributes that have no part yet, in the type's order.
    free: Vec<Definition<'m>>,
    profiles: HashMap<DefinitionId, Profile>,
    /// The parts that the user has decided.
    settled: HashSet<Part>,
    found: TypeReading,
}

impl<'a, 'm> Guess<'a, 'm> {
    pub fn of(row_type: SpecType<'m>, sample: &'a Sample<'m>, corrections: &'a Corrections) -> TypeReading {
        let rows = sample.rows_of(row_type.id());
        let free: Vec<_> = row_type.definitions().filter(|&definition| !is_added_attribute(definition)).collect();
        let profiles = free.iter().map(|definition| (definition.id(), Profile::of(rows, definition.id()))).collect();
        let mut guess = Self {
            row_type,
            sample,
            rows,
            corrections,
            free,
            profiles,
            settled: HashSet::new(),
            found: TypeReading::default(),
        };
        guess.by_corrections();
        guess.by_names();
        guess.id_by_content();
        guess.wording_by_content();
        guess.kinds();
        guess.copies();
        guess.found
    }

    fn profile(&self, definition: Definition) -> Profile {
        self.profiles.get(&definition.id()).copied().unwrap_or_default()
    }

    fn filled(&self, part: Part) -> usize {
        self.found.parts[part].and_then(|id| self.profiles.get(&id)).map_or(0, |profile| profile.filled)
    }

    fn assign(&mut self, part: Part, definition: Option<Definition<'m>>) {
        if let Some(definition) = definition
            && !self.settled.contains(&part)
        {
            self.found.parts[part] = Some(definition.id());
            self.free.retain(|&other| other != definition);
        }
    }

    /// A type that lacks the attribute keeps its own guess.
    fn by_corrections(&mut self) {
        for (&part, name) in &self.corrections.attributes {
            let named = self.row_type.definitions().find(|definition| definition.name() == name);
            self.assign(part, named);
            if named.is_some() || name.is_empty() {
                self.settled.insert(part);
            }
        }
    }

    fn by_names(&mut self) {
        for part in Part::ALL {
            let mut named = Vec::new();
            for &definition in self.free.iter().filter(|&&definition| part.may_be(definition)) {
                let Some(rank) = names::rank(definition.name(), part) else { continue };
                let profile = self.profile(definition);
                let is_poor = profile.filled == 0 || (part == Part::Id && profile.is_like_guids());
                let is_mute = part == Part::Kind && !tells_kinds(definition);
                if !is_mute {
                    named.push(((is_poor, rank), definition));
                }
            }
            self.assign(part, named.into_iter().min_by_key(|(order, _)| *order).map(|(_, definition)| definition));
        }
        if self.found.parts[Part::Kind].is_none() {
            let is_kind = |definition: &Definition| {
                definition.literals().any(|choice| kind_of(choice.name()) == Some(RowKind::Heading))
            };
            self.assign(Part::Kind, self.free.iter().copied().find(is_kind));
        }
    }

    /// Over all types that have an attribute of this name, since one of them may have few rows.
    fn profile_everywhere(&self, definition: Definition) -> Profile {
        let mut texts = Vec::new();
        for namesake in definition
            .model()
            .all_definitions()
            .filter(|other| other.name() == definition.name() && other.document == definition.document)
        {
            let rows = namesake.owner_type().map_or(&[][..], |owner| self.sample.rows_of(owner.id()));
            if rows.iter().any(|row| row.text(namesake.id()).is_some()) {
                texts.extend(rows.iter().map(|row| row.text(namesake.id())));
            }
        }
        Profile::of_texts(texts.into_iter())
    }

    fn id_by_content(&mut self) {
        let named = self.found.parts[Part::Id].and_then(|id| self.profiles.get(&id));
        if named.is_some_and(|profile| profile.filled > 0 && !profile.is_like_guids()) {
            return;
        }
        let mut candidates = Vec::new();
        for &definition in self.free.iter().filter(|&&definition| Part::Id.may_be(definition)) {
            let own = self.profile(definition);
            if own.filled == 0
                || own.is_like_guids()
                || own.distinct * 10 < own.filled * 8
                || names::is_about_the_text(definition.name())
            {
                continue;
            }
            let profile = self.profile_everywhere(definition);
            let is_named = names::may_be_id(definition.name());
            let fits = own.codes > 0 && (profile.is_like_ids() || (own.rows >= 5 && own.is_like_ids()));
            let is_borne_out = is_named && own.distinct == own.rows && own.sentences == 0 && own.prose <= 20 * own.rows;
            // Tools count their objects too, and an author's ID is seldom a bare number.
            if fits || is_borne_out {
                let is_rich = definition.kind() == Some(Kind::Xhtml);
                candidates.push(((!is_named, is_rich, profile.numbers == profile.filled), definition));
            }
        }
        self.assign(Part::Id, candidates.into_iter().min_by_key(|(order, _)| *order).map(|(_, definition)| definition));
    }

    /// Where no name tells, or what is named is empty, the text is the attribute that says most.
    fn wording_by_content(&mut self) {
        let is_named = self.found.parts[Part::Text].is_some() || self.found.parts[Part::Heading].is_some();
        let is_all_empty = [Part::Heading, Part::Title, Part::Text].into_iter().all(|part| self.filled(part) == 0);
        let lacks_text = self.found.parts[Part::Text].is_none() && self.filled(Part::Heading) < self.rows.len();
        if self.settled.contains(&Part::Text) || (is_named && !is_all_empty && !lacks_text) {
            return;
        }
        let mut prose: Vec<_> = self.free.iter().copied().filter(|&definition| Part::Text.may_be(definition)).collect();
        let has_other = is_named || self.filled(Part::Title) > 0;
        if has_other || prose.iter().any(|&it| !names::is_about_the_text(it.name()) && self.profile(it).prose > 0) {
            prose.retain(|definition| !names::is_about_the_text(definition.name()));
        }
        if has_other {
            prose.retain(|&definition| self.profile(definition).sentences > 0);
        }
        // What many rows say alike, such as the author's name, is no text.
        let is_category = |definition: Definition| {
            let profile = self.profile(definition);
            let is_short = profile.prose <= 12 * profile.distinct;
            let repeats = if is_short { 2 } else { 3 };
            profile.distinct * repeats <= profile.filled && profile.sentences == 0
        };
        if prose.iter().any(|&definition| self.profile(definition).prose > 0 && !is_category(definition)) {
            prose.retain(|&definition| !is_category(definition));
        }
        let most = prose.iter().map(|&definition| self.profile(definition).prose).max().unwrap_or(0);
        if Profile::of_descriptions(self.rows).prose > most {
            return;
        }
        // Of a text and its copies, the one that most rows have, and the one that keeps its formatting.
        let nearly_most = prose.iter().copied().filter(|&definition| self.profile(definition).prose * 10 >= most * 8);
        let text = nearly_most
            .rev()
            .max_by_key(|&definition| (self.profile(definition).filled, definition.kind() == Some(Kind::Xhtml)));
        self.assign(Part::Text, text);
        if let Some(text) = text
            && !has_other
        {
            self.heading_by_content(text);
        }
    }

    /// Short words without a full stop are a heading in rows that have no text, and a title in nearly all rows.
    fn heading_by_content(&mut self, text: Definition) {
        for definition in self.free.clone().into_iter().filter(|&definition| Part::Heading.may_be(definition)) {
            let profile = self.profile(definition);
            let is_short =
                profile.prose > 0 && profile.prose <= 70 * profile.distinct && profile.sentences * 4 <= profile.filled;
            if !is_short || profile.distinct * 10 < profile.filled * 7 || names::is_about_the_text(definition.name()) {
                continue;
            }
            let alone = self
                .rows
                .iter()
                .filter(|row| row.text(definition.id()).is_some() && row.text(text.id()).is_none())
                .count();
            let is_everywhere = profile.filled * 10 >= profile.rows * 9;
            if !is_everywhere && alone * 10 >= profile.filled * 7 && self.found.parts[Part::Heading].is_none() {
                self.assign(Part::Heading, Some(definition));
            } else if is_everywhere && profile.filled >= 5 && self.found.parts[Part::Title].is_none() {
                self.assign(Part::Title, Some(definition));
            }
        }
    }

    fn kinds(&mut self) {
        let name = self.row_type.long_name().unwrap_or_default();
        self.found.corrected_kind = self.corrections.types.get(self.row_type.name()).copied();
        self.found.is_from_model = self.row_type.identifier() == MODEL_REQUIREMENT;
        self.found.kind = kind_of(name);
        let has_words =
            [Part::Heading, Part::Title, Part::Text].into_iter().any(|part| self.found.parts[part].is_some());
        // ProR writes a chapter's name into whichever attribute the type has.
        if self.found.kind == Some(RowKind::Heading) && !has_words && !self.settled.contains(&Part::Id) {
            self.found.parts[Part::Heading] = self.found.parts[Part::Id].take();
        }

        // Polarion gives every item a chapter name, which there is only its title.
        let is_headings_type = |id| {
            kind_of(self.row_type.model().at::<crate::model::TypeId>(id).long_name().unwrap_or_default())
                == Some(RowKind::Heading)
        };
        let has_headings_type = self.sample.rows.keys().copied().any(is_headings_type);
        let has_texts = self.rows.len() >= 3 && self.filled(Part::Text) * 2 > self.rows.len();
        let all_are_titled = self.filled(Part::Heading) * 10 >= self.rows.len() * 9 && !self.rows.is_empty();
        self.found.headings_are_titles =
            all_are_titled && (has_headings_type || has_texts) && self.found.kind != Some(RowKind::Heading);

        let Some(kind) = self.found.parts[Part::Kind] else { return };
        self.found.choices_tell_headings =
            self.rows.iter().any(|row| row.text(kind).and_then(kind_of) == Some(RowKind::Heading));
    }

    fn copies(&mut self) {
        let parts = self.found.parts;
        for row in self.rows {
            let is_copy = |copy: Part, of: Part| {
                let text = |part: Part| row.text(parts[part]?);
                text(copy).zip(text(of)).is_some_and(|(copy, of)| copies::repeats(copy, of))
            };
            self.found.repeats_title |=
                [Part::Text, Part::Heading, Part::Id].into_iter().any(|of| is_copy(Part::Title, of));
            self.found.repeats_heading |= is_copy(Part::Heading, Part::Text);
        }
        for definition in &self.free {
            let mut filled = 0;
            let mut alike = 0;
            for row in self.rows {
                let Some(own) = row.text(definition.id()) else { continue };
                filled += 1;
                alike += usize::from(
                    Part::WORDING
                        .into_iter()
                        .filter_map(|part| row.text(parts[part]?))
                        .any(|of| copies::resembles(own, of)),
                );
            }
            if alike * 2 > filled && Part::Text.may_be(*definition) {
                self.found.second_copies.push(definition.id());
            }
        }
    }
}

fn tells_kinds(definition: Definition) -> bool {
    definition.kind() == Some(Kind::String) || definition.literals().any(|choice| kind_of(choice.name()).is_some())
}

/// Whether a type's text is known by its name. If not, any further attribute might be taken for it.
pub(crate) fn has_named_text(row_type: SpecType) -> bool {
    row_type
        .definitions()
        .any(|definition| !is_added_attribute(definition) && names::rank(definition.name(), Part::Text).is_some())
}
