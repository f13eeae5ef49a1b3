//! What reviewing remembers for one open file.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::draft::Draft;
use super::progress::Counter;
use crate::exchange::comments::{self, Finder, Thread, ThreadFilter, Whereabouts};
use crate::model::ObjectId;
use crate::ui::document::tab::Tab;
use crate::ui::kit::tall_list::TallList;
use crate::view::Nesting;

#[derive(Default)]
pub(super) struct Review {
    pub has_started: bool,
    /// How many there were in the last frame.
    pub threads: usize,
    pub filter: ThreadFilter,
    pub shows_list: bool,
    pub list: TallList,
    pub draft: Option<Draft>,
    /// What was typed into a draft that Escape then closed.
    pub unsent: Option<Draft>,
    /// The thread that is shown whole, although it is long or resolved.
    pub unfolded: Option<ObjectId>,
    /// The current note is to be scrolled into view.
    pub reveals: bool,
    pub progress: Counter,
    located: RefCell<Known>,
}

/// For the rows that were shown since the editor has had this revision.
#[derive(Default)]
struct Known {
    revision: u64,
    rows: HashMap<ObjectId, Rc<[Located]>>,
}

/// A thread, with where its words are.
#[derive(Clone)]
pub(super) struct Located {
    pub comment: ObjectId,
    pub whereabouts: Whereabouts,
    /// Who made an accepted suggestion that this one overlaps.
    pub overtaken_by: Option<String>,
}

pub(super) fn state(tab: &Tab) -> &Review {
    tab.states.get()
}

pub(super) fn state_mut(tab: &mut Tab) -> &mut Review {
    tab.states.get_mut()
}

/// The threads on an object, in the order of their words. Those on the whole row come first.
pub(super) fn located(tab: &Tab, object: ObjectId) -> Rc<[Located]> {
    let all = &tab.derived.comments;
    if all.on(object).next().is_none() || tab.model().get(object).is_none() {
        return Rc::default();
    }
    let mut known = state(tab).located.borrow_mut();
    if known.revision != tab.editor.revision() {
        *known = Known { revision: tab.editor.revision(), rows: HashMap::new() };
    }
    Rc::clone(known.rows.entry(object).or_insert_with(|| {
        let row = tab.model().at(object);
        let mut finder = Finder::new(tab.reading(), row);
        let mut found = Vec::new();
        for Thread { comment, resolved, .. } in all.on(object) {
            let whereabouts = finder.find(comment);
            let is_waiting = comment.suggestion.is_some() && !resolved && matches!(whereabouts, Whereabouts::At(_));
            let other = if is_waiting { comments::accepted_over(&mut finder, row, all, comment) } else { None };
            found.push(Located {
                comment: comment.object,
                whereabouts,
                overtaken_by: other.map(|it| it.author.clone()),
            });
        }
        let parts: Vec<_> = tab.reading().main(row, Nesting::Leaf).parts().collect();
        found.sort_by_key(|it| {
            let spot = it.whereabouts.spot()?;
            let part = parts.iter().position(|&part| part == spot.definition).unwrap_or(parts.len());
            Some((part, spot.definition, spot.letters.start))
        });
        found.into()
    }))
}

/// One thread, which may be on a row that was removed.
pub(super) fn locate(tab: &Tab, thread: &Thread) -> Located {
    let comment = thread.comment.object;
    let on_row = thread.subject.and_then(|row| located(tab, row).iter().find(|it| it.comment == comment).cloned());
    on_row.unwrap_or(Located { comment, whereabouts: Whereabouts::Row, overtaken_by: None })
}
