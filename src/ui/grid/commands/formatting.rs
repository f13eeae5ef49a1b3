//! Commands for the rich text that is being edited.

use egui::Key;

use crate::richtext::{Buffer, Format, ListKind, TableEdit};
use crate::ui::document::command::MenuItem::{self, Command as Do, Line, Menu};
use crate::ui::document::command::{Command, Reach};
use crate::ui::document::dialogs::{ask_text, picker};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::editors::{self, inserting};
use crate::ui::kit::input::{CTRL, CTRL_SHIFT};

fn buffer(tab: &Tab) -> Option<&Buffer> {
    tab.editing.as_ref()?.buffer()
}

fn change<T>(tab: &mut Tab, change: impl FnOnce(&mut Buffer) -> T) {
    if let Some(editor) = editors::rich_editor(tab) {
        editor.change(change);
    }
}

const fn text(label: &'static str, action: fn(&mut Tab, &mut Shell)) -> Command {
    Command::tab(label, action).reach(Reach::Text).when(|tab| buffer(tab).is_some())
}

const fn in_table(label: &'static str, action: fn(&mut Tab, &mut Shell)) -> Command {
    text(label, action).when(|tab| buffer(tab).is_some_and(Buffer::is_in_table))
}

static BOLD: Command = text("Bold", |tab, _| change(tab, |text| text.toggle(Format::Bold))).key(CTRL, Key::B);
static ITALIC: Command = text("Italic", |tab, _| change(tab, |text| text.toggle(Format::Italic))).key(CTRL, Key::I);
static UNDERLINE: Command =
    text("Underline", |tab, _| change(tab, |text| text.toggle(Format::Underline))).key(CTRL, Key::U);
static STRIKE: Command =
    text("Strike through", |tab, _| change(tab, |text| text.toggle(Format::Strike))).key(CTRL_SHIFT, Key::K);
static SUB: Command = text("Subscript", |tab, _| change(tab, |text| text.toggle(Format::Sub))).key(CTRL, Key::Comma);
static SUPER: Command =
    text("Superscript", |tab, _| change(tab, |text| text.toggle(Format::Super))).key(CTRL, Key::Period);

pub(in crate::ui) static FORMATS: [(&Command, Format); 6] = [
    (&BOLD, Format::Bold),
    (&ITALIC, Format::Italic),
    (&UNDERLINE, Format::Underline),
    (&STRIKE, Format::Strike),
    (&SUB, Format::Sub),
    (&SUPER, Format::Super),
];

pub(in crate::ui) static BULLETS: Command =
    text("Bulleted list", |tab, _| change(tab, |text| text.toggle_list(ListKind::Bulleted))).key(CTRL_SHIFT, Key::L);
pub(in crate::ui) static NUMBERS: Command =
    text("Numbered list", |tab, _| change(tab, |text| text.toggle_list(ListKind::Numbered))).key(CTRL_SHIFT, Key::N);
pub(in crate::ui) static INDENT: Command =
    text("Indent list item", |tab, _| change(tab, Buffer::indent)).key(CTRL, Key::M);
pub(in crate::ui) static OUTDENT: Command =
    text("Outdent list item", |tab, _| change(tab, Buffer::outdent)).key(CTRL_SHIFT, Key::M);
pub(in crate::ui) static LINK: Command = text("Web link…", link).key(CTRL, Key::K);
static UNLINK: Command = text("Remove web link", |tab, _| change(tab, |text| text.set_link(None)))
    .when(|tab| buffer(tab).and_then(Buffer::link).is_some());
pub(in crate::ui) static FILE: Command = text("Picture or file…", |_, shell| {
    picker::open(shell, "Insert a picture or a file", &[], |workspace, path| {
        inserting::insert_file(&mut workspace.shell, &path);
    });
});

pub(in crate::ui) static TABLE_MENU: &[MenuItem] = &[
    Do(&text("Insert table", |tab, _| change(tab, |text| text.insert_table(2, 2)))),
    Line,
    Do(&in_table("Insert row above", |tab, _| change(tab, |text| text.edit_table(TableEdit::RowAbove)))),
    Do(&in_table("Insert row below", |tab, _| change(tab, |text| text.edit_table(TableEdit::RowBelow)))),
    Do(&in_table("Insert column left", |tab, _| change(tab, |text| text.edit_table(TableEdit::ColumnLeft)))),
    Do(&in_table("Insert column right", |tab, _| change(tab, |text| text.edit_table(TableEdit::ColumnRight)))),
    Line,
    Do(&in_table("Remove table row", |tab, _| change(tab, |text| text.edit_table(TableEdit::RemoveRow)))),
    Do(&in_table("Remove table column", |tab, _| change(tab, |text| text.edit_table(TableEdit::RemoveColumn)))),
    Do(&in_table("Remove table", |tab, _| change(tab, |text| text.edit_table(TableEdit::Remove)))),
];

pub(in crate::ui) static COLOUR_MENU: &[MenuItem] = &[
    Do(&text("Automatic colour", |tab, _| change(tab, |text| text.set_colour(None)))),
    Do(&text("Red text", |tab, _| change(tab, |text| text.set_colour(Some([0xc0, 0, 0]))))),
    Do(&text("Orange text", |tab, _| change(tab, |text| text.set_colour(Some([0xc5, 0x5a, 0x11]))))),
    Do(&text("Green text", |tab, _| change(tab, |text| text.set_colour(Some([0, 0x80, 0x30]))))),
    Do(&text("Blue text", |tab, _| change(tab, |text| text.set_colour(Some([0, 0x50, 0xc8]))))),
    Do(&text("Purple text", |tab, _| change(tab, |text| text.set_colour(Some([0x70, 0x30, 0xa0]))))),
    Do(&text("Grey text", |tab, _| change(tab, |text| text.set_colour(Some([0x70, 0x70, 0x70]))))),
];

pub(in crate::ui) static MENU: &[MenuItem] = &[
    Do(&BOLD),
    Do(&ITALIC),
    Do(&UNDERLINE),
    Do(&STRIKE),
    Do(&SUB),
    Do(&SUPER),
    Menu("Text colour", COLOUR_MENU),
    Line,
    Do(&BULLETS),
    Do(&NUMBERS),
    Do(&INDENT),
    Do(&OUTDENT),
    Line,
    Do(&LINK),
    Do(&UNLINK),
    Do(&FILE),
    Menu("Table", TABLE_MENU),
];

fn link(tab: &mut Tab, shell: &mut Shell) {
    ask_text(
        shell,
        "Web link",
        "Address",
        &buffer(tab).and_then(Buffer::link).unwrap_or_default(),
        |workspace, address| {
            let address =
                if address.contains(':') || address.starts_with('#') { address } else { format!("https://{address}") };
            workspace.with_tab(|tab, _| change(tab, |text| text.set_link(Some(&address))));
        },
    );
}
