//! The places where a feature can join the window. It fills in those that it needs.

use std::ops::Range;

use egui::{Color32, Event, Ui};

use super::command::{Command, MenuItem};
use super::mode::Mode;
use super::shell::Shell;
use super::tab::Tab;
use crate::access::RowPlace;
use crate::base::Direction;
use crate::model::{Class, DefinitionId, Id, ObjectId, Value};
use crate::ui::kit::theme::{Theme, Tint};
use crate::view::Row;

pub(in crate::ui) type Features = &'static [&'static dyn Feature];

/// Where several features answer, they do so in the order of their list. What a feature remembers goes into
/// [`Tab::states`].
pub(in crate::ui) trait Feature: Sync {
    /// Its commands for one place in the menus. The palette, the shortcuts and their help follow from the menus.
    fn menu(&self, _: Slot) -> &'static [MenuItem] {
        &[]
    }

    /// Once in each frame, before anything is drawn.
    fn update(&self, _: &mut Tab, _: &mut Shell) {}

    /// Draws in one place of the window.
    fn show(&self, _: Area, _: &mut Ui, _: &mut Tab, _: &mut Shell) {}

    /// Sees each event before the grid does, and returns whether it took it.
    fn take_event(&self, _: &Event, _: &mut Tab, _: &mut Shell) -> bool {
        false
    }

    /// Whether Enter starts a new line in the values of this attribute, and does not end the edit.
    fn takes_lines(&self, _: &Tab, _definition: DefinitionId) -> bool {
        false
    }

    /// The colours of a choice that is to be shown as a chip.
    fn chip_tint(&self, _: &Tab, _: &Theme, _: &Value) -> Option<Tint> {
        None
    }

    /// A warning inside a cell.
    fn reminder(&self, _: &Tab, _: RowPlace, _definition: DefinitionId) -> Option<String> {
        None
    }

    /// The chips below a row's text.
    fn badges(&self, _: &Tab, _: &Theme, _object: ObjectId) -> Vec<(String, Tint)> {
        Vec::new()
    }

    /// A sign below a row's ID.
    fn marker(&self, _: &Tab, _object: ObjectId) -> Option<Marker> {
        None
    }

    /// The words to highlight in an object's values.
    fn passages(&self, _: &Tab, _: &Theme, _object: ObjectId) -> Vec<Passage> {
        Vec::new()
    }

    /// What stands in the margin beside a row, from top to bottom, while [`Tab::has_margin`].
    fn notes(&self, _: &mut Tab, _: &Shell, _: &Row, _width: f32) -> Vec<Note> {
        Vec::new()
    }

    /// The user has typed over the selected words, or deleted them. Returns whether it took that.
    fn replace_words(&self, _: &mut Tab, _: &mut Shell, _typed: &str) -> bool {
        false
    }

    /// Puts into the document what is being typed outside a cell. Returns false if it does not fit.
    fn commit(&self, _: &mut Tab, _: &mut Shell) -> bool {
        true
    }

    /// The feature whose mode is on answers before the others, where only one can.
    fn owns(&self, _: Mode) -> bool {
        false
    }

    /// Beside a chapter in the outline.
    fn chapter_note(&self, _: &Tab, _chapter: Id) -> Option<String> {
        None
    }

    /// Whether F4 leads somewhere. The first feature that says so gets the key.
    fn can_step(&self, _: &Tab) -> bool {
        false
    }

    fn step(&self, _: &mut Tab, _: &mut Shell, _: Direction) {}

    /// The command whose dialog changes the elements of a class that the rows do not show.
    fn editor_of(&self, _: Class) -> Option<&'static Command> {
        None
    }

    /// What the user should know before the file goes to a partner.
    fn before_sending(&self, _: &Tab) -> Option<Finding> {
        None
    }
}

/// A place in the menus.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Slot {
    /// In File: ways out to other formats, and in from them.
    OtherFormats,
    /// In File: the document as a whole.
    Document,
    Edit,
    View,
    /// In Exchange, and in the toolbar's switch.
    Modes,
    Exchange,
    /// In a row's context menu. Each of these commands must be in the menu bar too.
    RemarksOnRow,
    AnswersToRow,
}

/// A place in the window.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Area {
    /// The right part of the toolbar, from right to left.
    Toolbar,
    /// Directly below the toolbar.
    Banner,
    /// Above or below the rows and both side panels, or in their place if the mode hides them.
    Across,
    BelowRows,
    /// The room of one of the [notes](Feature::notes).
    Margin(NoteId),
    /// In the details of a row, before its attributes.
    DetailsTop(RowPlace),
    /// In the details of a row, after its links.
    DetailsBottom(RowPlace),
    /// The context menu of this node in the outline.
    ChapterMenu(Id),
    /// The end of a column's menu.
    ColumnMenu,
    /// In the dialog that exports a spreadsheet.
    SheetExport,
    /// In the dialog that says how the file is read.
    Reading,
    /// The right end of the status bar, from right to left.
    Status,
}

impl Area {
    /// Lets each feature draw here.
    pub fn fill(self, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        for feature in tab.features {
            feature.show(self, ui, tab, shell);
        }
    }
}

/// Some words in one value.
#[derive(Debug, Clone)]
pub(in crate::ui) struct Passage {
    pub object: ObjectId,
    pub definition: DefinitionId,
    pub letters: Range<usize>,
    pub fill: Color32,
    /// The note that a click on them points at.
    pub note: Option<ObjectId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::ui) enum NoteId {
    Stored(ObjectId),
    BeingWritten,
    /// Stands for this many that the margin has no room for.
    Further(usize),
}

pub(in crate::ui) struct Note {
    pub id: NoteId,
    pub height: f32,
    /// It stands level with these words, if there is room.
    pub beside: Option<Passage>,
    pub is_current: bool,
}

impl Tab {
    pub fn features_in_turn(&self) -> impl Iterator<Item = &'static dyn Feature> + use<> {
        let mode = self.mode;
        let owner = self.features.iter().filter(move |feature| feature.owns(mode));
        owner.chain(self.features.iter().filter(move |feature| !feature.owns(mode))).copied()
    }
}

pub(in crate::ui) struct Marker {
    pub text: String,
    /// What a click does, in words and as a command.
    pub hint: &'static str,
    pub command: &'static Command,
}

pub(in crate::ui) struct Finding {
    pub caption: &'static str,
    /// For screen readers: what `show` leads to.
    pub name: &'static str,
    pub text: String,
    pub show: fn(&mut Tab),
}
