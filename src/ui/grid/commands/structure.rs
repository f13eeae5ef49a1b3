//! Commands for rows and specifications.

use egui::Key;

use crate::access::listed;
use crate::edit::structure::{self, Deletion, Shift};
use crate::edit::{Rejected, Transaction};
use crate::exchange::rounds;
use crate::model::{Field, Id, Model, SpecType, TypeId, TypeKind};
use crate::ui::document::command::{Command, Reach};
use crate::ui::document::dialogs::{Question, ask_text, pick};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{Reveal, Tab};
use crate::ui::grid::{editors, links};
use crate::ui::kit::input::{ALT_SHIFT, CTRL, CTRL_SHIFT};
use crate::view::{self, Column, Nesting, counted};

fn specification(tab: &Tab) -> Option<Id> {
    tab.view.sheet.scope.specification()
}

const fn adding(label: &'static str, action: fn(&mut Tab, &mut Shell)) -> Command {
    Command::tab(label, action).reach(Reach::Rows).when(|tab| specification(tab).is_some())
}

pub(super) const fn for_nodes(label: &'static str, action: fn(&mut Tab, &mut Shell)) -> Command {
    adding(label, action).when(|tab| specification(tab).is_some() && tab.view.cursor.key.is_some())
}

pub(in crate::ui) static ADD_ROW: Command = adding("Add row", |tab, shell| add(tab, shell, Where::Next, None))
    .key(CTRL, Key::Enter)
    // Beside a margin, Word's users press these keys to add a comment.
    .when(|tab| specification(tab).is_some() && !tab.needs_margin);
pub(in crate::ui) static ADD_CHILD: Command =
    for_nodes("Add row one level down", |tab, shell| add(tab, shell, Where::Below, None)).key(CTRL_SHIFT, Key::Enter);
pub(in crate::ui) static ADD_CHAPTER: Command =
    adding("Add chapter", |tab, shell| add(tab, shell, Where::Chapter, None)).key(CTRL_SHIFT, Key::H);
pub(in crate::ui) static ADD_OF_TYPE: Command = adding("Add row of a type…", add_of_type);
pub(in crate::ui) static DUPLICATE: Command = for_nodes("Duplicate rows", duplicate).key(CTRL_SHIFT, Key::D);
pub(in crate::ui) static DELETE: Command =
    adding("Delete rows…", |tab, shell| delete(tab, shell, tab.view.selected_keys()))
        .key(CTRL, Key::Delete)
        .when(|tab| tab.view.cursor.key.is_some());
pub(in crate::ui) static MOVE_UP: Command =
    for_nodes("Move up", |tab, shell| shift(tab, shell, Shift::Up)).key(ALT_SHIFT, Key::ArrowUp);
pub(in crate::ui) static MOVE_DOWN: Command =
    for_nodes("Move down", |tab, shell| shift(tab, shell, Shift::Down)).key(ALT_SHIFT, Key::ArrowDown);
pub(in crate::ui) static INDENT: Command =
    for_nodes("Indent", |tab, shell| shift(tab, shell, Shift::In)).key(ALT_SHIFT, Key::ArrowRight);
pub(in crate::ui) static OUTDENT: Command =
    for_nodes("Outdent", |tab, shell| shift(tab, shell, Shift::Out)).key(ALT_SHIFT, Key::ArrowLeft);
pub(in crate::ui) static CHANGE_TYPE: Command = adding("Change type…", change_type).when(|tab| tab.place().is_some());
pub(in crate::ui) static ADD_LINK: Command = adding("Link to another row…", |tab, shell| {
    if let Some(place) = tab.place() {
        links::add(tab, shell, place.owner, None);
    }
})
.key(CTRL, Key::L)
.when(|tab| tab.place().is_some());
pub(in crate::ui) static ADD_SPECIFICATION: Command = Command::tab("Add specification…", add_specification);
pub(in crate::ui) static RENAME_SPECIFICATION: Command = adding("Rename specification…", rename_specification);
pub(in crate::ui) static REMOVE_SPECIFICATION: Command =
    adding("Remove specification…", |tab, shell| delete(tab, shell, Vec::from_iter(specification(tab))));

#[derive(Clone, Copy, PartialEq)]
enum Where {
    /// Beside the cursor's row; below it if that is a heading.
    Next,
    Beside,
    Below,
    /// After the chapter that the cursor is in.
    Chapter,
}

/// The parent and the place for what comes after the cursor.
fn place_for(tab: &Tab, at: Where) -> Option<(Id, usize)> {
    let model = tab.model();
    let sheet = &tab.view.sheet;
    let Some((key, row)) = tab.view.cursor.key.zip(tab.view.cursor_row(model)) else {
        return Some((specification(tab)?, 0));
    };
    let after = |node: Id| model.position(node).map(|(parent, index)| (parent, index + 1));
    match at {
        Where::Below => Some((key, model[key].children.len())),
        Where::Next if sheet.rows[row].is_heading => Some((key, 0)),
        Where::Next | Where::Beside => after(sheet.rows[row].key),
        Where::Chapter => after(
            sheet.rows[std::iter::once(row)
                .chain(sheet.ancestors(row))
                .find(|&row| sheet.rows[row].is_heading)
                .unwrap_or(row)]
            .key,
        ),
    }
}

/// That of the nearest heading, or of the nearest other row; else the first type that suits.
fn usual_type(tab: &Tab, heading: bool) -> Option<TypeId> {
    let model = tab.model();
    let rows = &tab.view.sheet.rows;
    let at = tab.view.cursor_row(model).map_or(0, |row| row + 1);
    let nearby = rows[..at].iter().rev().chain(&rows[at..]).filter(|row| row.is_heading == heading && !row.is_table);
    let types = || model.types(tab.document(), TypeKind::Object);
    let suits = |row_type: &SpecType| {
        let main = tab.reading().of_type(*row_type);
        if heading { main.heading.is_some() } else { main.text.is_some() }
    };
    let of_neighbours = nearby.filter_map(|row| model.at(row.object?).spec_type()).next();
    of_neighbours.or_else(|| types().find(suits)).or_else(|| types().next()).map(SpecType::id)
}

fn add(tab: &mut Tab, shell: &mut Shell, at: Where, row_type: Option<TypeId>) {
    let Some(((parent, index), row_type)) =
        place_for(tab, at).zip(row_type.or_else(|| usual_type(tab, at == Where::Chapter)))
    else {
        return tab.refuse(&Rejected::Invalid(
            "This document has no type of row yet. Add one under File → Types and attributes.".into(),
        ));
    };
    let reading = tab.derived.reading.clone();
    let added = tab.edit(shell, "Add row", |edit| {
        let node = Id::from(structure::add_row(edit, parent, Some(index), row_type)?.node);
        reading.give_ids(edit, &[node]);
        Ok(node)
    });
    let main = reading.of_type(tab.model().at(row_type));
    if let Some(node) = added {
        let part = if at == Where::Chapter { main.heading.or(main.text) } else { main.parts().next_back() };
        tab.go_to(shell, node, part);
        tab.view.cursor.column = tab.view.column_index(&Column::Main).unwrap_or_default();
        if tab.current_cell().is_some_and(|(place, definition)| tab.may_edit(place, definition).is_ok()) {
            editors::edit_cell(tab, shell, "");
        }
    }
}

fn row_types(tab: &Tab) -> Vec<(TypeId, String)> {
    tab.model().types(tab.document(), TypeKind::Object).map(|row_type| (row_type.id(), tab.title(row_type))).collect()
}

fn add_of_type(tab: &mut Tab, shell: &mut Shell) {
    let places = [(Where::Beside, "after this row"), (Where::Below, "one level down")];
    let choices = row_types(tab)
        .into_iter()
        .flat_map(|(id, name)| places.map(|(at, words)| ((id, at), format!("{name}, {words}"))));
    pick(shell, "Add row of a type", choices.collect(), |tab, shell, (row_type, at)| {
        add(tab, shell, at, Some(row_type));
    });
}

fn duplicate(tab: &mut Tab, shell: &mut Shell) {
    let source = tab.model().clone();
    let nodes = structure::outermost(tab.model(), &tab.selected_nodes());
    if let Some((parent, index)) = nodes.last().and_then(|&last| source.position(last)) {
        insert_copies(tab, shell, "Duplicate rows", &source, &nodes, (parent, index + 1));
    }
}

fn insert_copies(tab: &mut Tab, shell: &mut Shell, label: &str, source: &Model, nodes: &[Id], place: (Id, usize)) {
    let reading = tab.derived.reading.clone();
    let copies = tab.edit(shell, label, |edit| {
        let copies =
            structure::copy_rows(edit, source, nodes, place, &|definition| reading.is_id(source.at(definition)))?;
        reading.give_ids(edit, &copies);
        Ok(copies)
    });
    for &first in copies.iter().flatten().take(1) {
        tab.go_to(shell, first, None);
    }
}

/// Rows that were cut stay where they are until they are pasted, and so keep their identifiers and links.
pub(in crate::ui) fn paste_rows(tab: &mut Tab, shell: &mut Shell, source: &Model, nodes: &[Id], cut: bool) {
    let mut nodes = structure::outermost(source, nodes);
    let are_chapters = nodes
        .iter()
        .any(|&node| source.at(node).object().is_some_and(|id| tab.reading().is_heading(id, Nesting::Parent)));
    let Some((parent, index)) = place_for(tab, if are_chapters { Where::Beside } else { Where::Next }) else {
        return;
    };
    if specification(tab).is_none() {
        return;
    }
    if !cut {
        return insert_copies(tab, shell, "Paste rows", source, &nodes, (parent, index));
    }
    nodes.retain(|&node| tab.model().get(node).is_some());
    if tab.edit(shell, "Move rows", |edit| structure::move_rows(edit, &nodes, parent, index)).is_some()
        && let Some(&first) = nodes.first()
    {
        tab.go_to(shell, first, None);
    }
}

fn shift(tab: &mut Tab, shell: &mut Shell, shift: Shift) {
    let nodes = tab.selected_nodes();
    let cursor = tab.view.cursor.clone();
    tab.edit(shell, "Move rows", |edit| structure::shift_rows(edit, &nodes, shift));
    if let Some(key) = cursor.key {
        tab.view.uncover(tab.editor.model(), key);
    }
    tab.view.cursor = cursor;
    tab.view.scroll.reveal = Some(Reveal::Near);
}

fn delete(tab: &mut Tab, shell: &mut Shell, targets: Vec<Id>) {
    let deletion = Deletion::of(tab.model(), &targets);
    if let Err(rejected) = tab.editor.attempt(|edit| deletion.apply(edit)) {
        return tab.refuse(&rejected);
    }
    let what = if let [only] = targets[..] { tab.title(only) } else { counted(targets.len(), "row") };
    let selected = targets.iter().filter(|&&id| Some(id) != specification(tab)).count();
    let others = [
        (deletion.rows.saturating_sub(selected), "row"),
        (rounds::answers_below(tab.model(), tab.reading(), &targets), "answer"),
        (deletion.links, "link"),
        (deletion.comments, "review comment"),
    ];
    let others: Vec<_> =
        others.iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(*count, noun)).collect();
    let text = if others.is_empty() {
        "Nothing else goes with it.".to_owned()
    } else {
        format!("This also deletes {}.", listed(&others))
    };
    let label = format!("Delete {what}");
    shell.open(Question::new(&format!("{label}?"), text).answer("Delete", move |workspace| {
        workspace.with_tab(|tab, shell| _ = tab.edit(shell, &label, |edit| deletion.apply(edit)));
    }));
}

fn change_type(tab: &mut Tab, shell: &mut Shell) {
    pick(shell, "Change type", row_types(tab), |tab, shell, new_type| {
        let objects: Vec<_> =
            tab.view.selected_keys().into_iter().filter_map(|key| tab.place_of(key)).map(|place| place.owner).collect();
        let lost: std::collections::BTreeSet<_> = objects
            .iter()
            .flat_map(|&object| structure::carried_over(tab.model(), object.into(), new_type).1)
            .collect();
        let change = move |edit: &mut Transaction| {
            objects.iter().try_for_each(|&object| structure::change_type(edit, object.into(), new_type))
        };
        if lost.is_empty() || tab.editor.attempt(&change).is_err() {
            tab.edit(shell, "Change type", change);
            return;
        }
        let lost: Vec<_> = lost.iter().map(|name| view::attribute_title(name)).collect();
        let text =
            format!("{} has no place for the values of {}. They will be removed.", tab.title(new_type), listed(&lost));
        shell.open(Question::new("Change type?", text).answer("Change type", |workspace| {
            workspace.with_tab(|tab, shell| _ = tab.edit(shell, "Change type", change));
        }));
    });
}

fn add_specification(_: &mut Tab, shell: &mut Shell) {
    ask_text(shell, "Add specification", "Name", "", |workspace, name| {
        workspace.with_tab(|tab, shell| {
            let document = tab.document();
            let added =
                tab.edit(shell, "Add specification", |edit| structure::add_specification(edit, document, &name));
            if let Some((id, _)) = added {
                tab.go_to(shell, id.into(), None);
            }
        });
    });
}

fn rename_specification(tab: &mut Tab, shell: &mut Shell) {
    let Some(id) = specification(tab) else { return };
    ask_text(shell, "Rename specification", "Name", &tab.title(id), move |workspace, name| {
        workspace.with_tab(|tab, shell| {
            _ = tab.edit(shell, "Rename specification", |edit| edit.set_field(id, Field::LongName, Some(&name)));
        });
    });
}
