//! Where the user stopped in each file. It is their own, so it is kept in the settings and not in the companion.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::shell::Shell;
use super::tab::Tab;
use crate::model::Class;
use crate::view::Column;

const SETTING: &str = "bookmarks v1";
const MOST: usize = 100;

#[derive(Serialize, Deserialize)]
struct Bookmark {
    file: PathBuf,
    /// The identifiers of the row's node, and of its object.
    node: String,
    object: String,
    column: Column,
    mode: String,
}

pub(in crate::ui) fn keep(tab: &Tab, shell: &mut Shell) {
    let Some((file, place)) = tab.path.clone().zip(tab.place()) else { return };
    let Some((column, _)) = tab.view.arrangement.columns.get(tab.view.cursor.column) else { return };
    let mut bookmarks: Vec<Bookmark> = shell.settings.get(SETTING).unwrap_or_default();
    bookmarks.retain(|bookmark| bookmark.file != file);
    let [node, object] = [place.key(), place.owner.into()].map(|id| tab.model()[id].identifier.to_string());
    bookmarks.insert(0, Bookmark { file, node, object, column: column.clone(), mode: tab.mode.name.to_owned() });
    bookmarks.truncate(MOST);
    shell.settings.set(SETTING, bookmarks);
}

pub(super) fn resume(tab: &mut Tab, shell: &mut Shell) {
    let bookmarks: Vec<Bookmark> = shell.settings.get(SETTING).unwrap_or_default();
    let Some(bookmark) = bookmarks.into_iter().find(|bookmark| Some(&bookmark.file) == tab.path.as_ref()) else {
        return;
    };
    let model = tab.model();
    let find = |class, identifier: &str| {
        model.iter().find(|(_, element)| element.class == class && *element.identifier == *identifier).map(|(id, _)| id)
    };
    let row = find(Class::Node, &bookmark.node).or_else(|| find(Class::Object, &bookmark.object));
    if let Some(row) = row.filter(|&row| Some(row) != tab.view.cursor.key) {
        tab.go_to(shell, row, None);
        tab.view.cursor.column = tab.view.column_index(&bookmark.column).unwrap_or(tab.view.cursor.column);
    }
    tab.left_in = Some(bookmark.mode);
}
