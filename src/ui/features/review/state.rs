//! What reviewing remembers for one open file.

use std::cell::RefCell;

use hashbrown::HashMap;
use regex::Regex;

use crate::exchange::comments::ThreadFilter;
use crate::model::ObjectId;
use crate::ui::kit::tall_list::TallList;

#[derive(Default)]
pub(in crate::ui) struct Review {
    pub filter: ThreadFilter,
    pub list: TallList,
    /// What was typed into a form that was then closed, by the identifier of what it is about.
    pub unsent: HashMap<String, String>,
    /// For the rows that were shown since the comments last changed.
    pub quotes: RefCell<HashMap<ObjectId, Option<Regex>>>,
    revision: u64,
}

impl Review {
    pub fn follow(&mut self, revision: u64) {
        if self.revision != revision {
            self.revision = revision;
            self.quotes.get_mut().clear();
        }
    }
}
