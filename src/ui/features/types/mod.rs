//! What a document has beside its rows: its properties, types and attributes.

mod editor;
mod properties;

use crate::model::Class;
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::feature::{Feature, Slot};

static PROPERTIES: Command = Command::tab("Properties…", |_, shell| properties::open(shell));
static TYPES: Command = Command::tab("Types and attributes…", editor::open);
static MENU: &[MenuItem] = &[MenuItem::Command(&PROPERTIES), MenuItem::Command(&TYPES)];

pub(super) struct Types;

impl Feature for Types {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::Document => MENU,
            _ => &[],
        }
    }

    fn editor_of(&self, class: Class) -> Option<&'static Command> {
        match class {
            Class::Datatype(_) | Class::Literal | Class::Type(_) | Class::Definition(_) => Some(&TYPES),
            Class::Header | Class::Group => Some(&PROPERTIES),
            _ => None,
        }
    }
}
