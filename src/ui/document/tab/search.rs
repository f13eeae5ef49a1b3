//! Search as you type, and replace.

use std::sync::mpsc::{self, Receiver};

use regex::Regex;

use super::Tab;
use crate::base::Direction;
use crate::edit::bulk;
use crate::model::Definition;
use crate::ui::document::shell::Shell;
use crate::ui::kit::jobs::{self, Job};
use crate::view::{self, Hit, Query, Scope};

/// Which hits to replace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum Hits {
    Current,
    All,
}

/// Whether the field for a replacement is shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum SearchFor {
    Finding,
    Replacing,
}

#[derive(Default)]
pub(in crate::ui) struct Search {
    pub query: Query,
    /// What is to take the place of hits, while that field is shown.
    pub replacement: Option<String>,
    /// The query and the revision that the hits are for.
    asked: (Query, u64),
    pub pattern: Option<Result<Regex, String>>,
    pub job: Option<Job<()>>,
    incoming: Option<Receiver<Hit>>,
    pub hits: Vec<Hit>,
    pub current: Option<Hit>,
    /// The cursor is to go to the first hit after it, once there is one.
    seeks: bool,
    /// What was typed may be a row's whole ID. That row then wins over those that only mention it.
    seeks_id: bool,
    pub wants_focus: bool,
    /// Tab was just pressed in the field, and leads to the replacement.
    pub tabs_on: bool,
}

impl Search {
    pub fn open(&mut self, purpose: SearchFor) {
        self.wants_focus = true;
        self.replacement = (purpose == SearchFor::Replacing).then(|| self.replacement.take().unwrap_or_default());
    }

    pub fn close(&mut self) {
        self.query.text = String::new();
        self.replacement = None;
    }

    pub fn pattern(&self) -> Option<&Regex> {
        self.pattern.as_ref()?.as_ref().ok()
    }

    pub fn hit_count(&self) -> usize {
        self.hits.len()
    }
}

impl Tab {
    /// Once in each frame.
    pub fn update_search(&mut self, shell: &mut Shell) {
        let search = &mut self.search;
        let mut first = None;
        if (&search.asked.0, search.asked.1) != (&search.query, self.editor.revision()) {
            if search.asked.0 != search.query {
                search.seeks = true;
                search.seeks_id = search.query.text.contains(|c: char| c.is_ascii_digit());
                search.current = None;
                search.pattern = (!search.query.text.is_empty()).then(|| search.query.pattern());
            }
            search.asked = (search.query.clone(), self.editor.revision());
            search.hits = Vec::new();
            let model = self.editor.model().clone();
            let reading = self.derived.reading.clone();
            let (sender, incoming) = mpsc::channel();
            let start = |pattern: Regex| {
                shell.jobs.start(move |progress| {
                    view::search(&model, &reading, &pattern, progress, |hit| _ = sender.send(hit));
                })
            };
            search.job = search.pattern().cloned().map(start);
            search.incoming = Some(incoming);
            // A hit that is near shows in this very frame.
            first = search
                .incoming
                .as_ref()
                .filter(|_| search.job.is_some())
                .and_then(|incoming| incoming.recv_timeout(std::time::Duration::from_millis(3)).ok());
        }
        jobs::finished(&mut search.job);
        let known = search.hits.len();
        search.hits.extend(first);
        search.hits.extend(search.incoming.iter().flat_map(Receiver::try_iter));
        if search.job.is_some() {
            // Once there is something to see, painting would only take time from the search.
            shell.ctx.request_repaint_after(std::time::Duration::from_millis(if search.hits.is_empty() {
                5
            } else {
                150
            }));
        }
        if self.search.seeks && self.editing.is_none() {
            let found = self.search.hits[known..].iter().find(|hit| {
                self.order_of(hit.key) >= self.view.cursor.key.map(|key| self.order_of(key)).unwrap_or_default()
            });
            if let Some(&hit) = found.or(self.search.hits.first().filter(|_| self.search.job.is_none())) {
                self.back.extend(
                    self.view
                        .cursor
                        .key
                        .filter(|key| self.back.last() != Some(key) && self.search.query.text.chars().count() == 1),
                );
                self.show_hit(shell, hit);
            }
            self.search.seeks &= self.search.job.is_some();
        }
        if self.search.seeks_id && self.editing.is_none() {
            let named = self.search.hits[known..].iter().copied().find(|hit| self.is_whole_id(hit));
            if let Some(hit) = named {
                self.show_hit(shell, hit);
            }
            self.search.seeks_id = named.is_none() && self.search.job.is_some();
        }
    }

    fn is_whole_id(&self, hit: &Hit) -> bool {
        let Some(place) = self.place_of(hit.key) else { return false };
        let object = self.model().at(place.owner);
        hit.definition == self.reading().id_definition(object)
            && self.reading().visible_id(object).eq_ignore_ascii_case(self.search.query.text.trim())
    }

    /// Where a row stands in the whole file. Rows of other specifications are not told apart.
    fn order_of(&self, key: crate::model::Id) -> (Option<usize>, Option<usize>) {
        let scope = Scope::of(self.model(), key);
        (self.derived.scopes.iter().position(|(other, _)| *other == scope), self.view.sheet.find(self.model(), key))
    }

    fn show_hit(&mut self, shell: &Shell, hit: Hit) {
        self.search.current = Some(hit);
        self.search.seeks = false;
        self.go_to(shell, hit.key, hit.definition);
    }

    /// From the current hit, or else from the cursor.
    pub fn next_hit(&mut self, shell: &mut Shell, direction: Direction) {
        self.search.seeks_id = false;
        let hits = &self.search.hits;
        let cursor = self.view.cursor.key;
        let current = self
            .search
            .current
            .filter(|hit| Some(hit.key) == cursor)
            .and_then(|current| hits.iter().position(|hit| *hit == current));
        let behind = || {
            hits.partition_point(|hit| {
                self.order_of(hit.key) < cursor.map(|key| self.order_of(key)).unwrap_or_default()
            })
        };
        let index = if direction == Direction::Forward {
            current.map_or_else(behind, |index| index + 1)
        } else {
            current.unwrap_or_else(behind) + hits.len().max(1) - 1
        };
        if let Some(&hit) = hits.get(index % hits.len().max(1)) {
            self.show_hit(shell, hit);
        }
    }

    pub fn search_id(&self) -> egui::Id {
        self.id.with("search")
    }

    pub fn replace(&mut self, shell: &mut Shell, which: Hits) {
        let search = &self.search;
        let model = self.model();
        let Some((pattern, replacement)) = search.pattern().zip(search.replacement.as_ref()) else { return };
        let mut seen = hashbrown::HashSet::new();
        let hits = search
            .hits
            .iter()
            .filter(|hit| which == Hits::All || search.current == Some(**hit))
            .filter_map(|hit| Some((self.place_of(hit.key)?, hit.definition?)));
        let mut cells = Vec::new();
        for (place, hit) in hits {
            let row = model.at(place.owner);
            // A plain copy of the text is no hit of its own, and must not be left with the old words.
            let is_copy = |it: &Definition| {
                self.reading().is_main(model.at(hit))
                    && self.reading().is_second_copy(*it)
                    && self.may_edit(place, it.id()).is_ok()
            };
            for definition in [hit].into_iter().chain(row.valued_definitions().filter(is_copy).map(Definition::id)) {
                // An object that is placed twice is replaced in once, at a place that allows it if there is one.
                if seen.insert((place.owner, definition))
                    && let Some(value) = row.value(definition)
                    && let Some(content) = bulk::replaced(value, pattern, replacement, search.query.regex)
                {
                    let place = if which == Hits::All { place.owner.into() } else { place.into() };
                    cells.push((place, definition, Ok(Some(content))));
                }
            }
        }
        let is_locked = cells.first().is_some_and(|(place, definition, _)| self.may_edit(*place, *definition).is_err());
        if which == Hits::Current && !is_locked {
            self.next_hit(shell, Direction::Forward);
        }
        self.assign(shell, "Replace", cells);
    }
}
