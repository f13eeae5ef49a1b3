//! Files that go to partners and come back: preparing one, merging replies, and taking a new revision.

mod card;
mod merging;
mod outline;
mod plan;
mod prepare;
mod replies;
mod revision;

use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::feature::{Feature, Slot};

static UPDATE: Command = Command::tab("Take a new revision…", revision::open);
static PREPARE: Command = Command::tab("Prepare for a partner…", prepare::open);
static MERGE: Command = Command::tab("Merge replies…", replies::open);
static MENU: &[MenuItem] =
    &[MenuItem::Command(&UPDATE), MenuItem::Line, MenuItem::Command(&PREPARE), MenuItem::Command(&MERGE)];

pub(super) struct Merging;

impl Feature for Merging {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::Exchange => MENU,
            _ => &[],
        }
    }
}
