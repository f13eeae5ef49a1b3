//! How a value looks, in the table and in the details alike.

use crate::model::{self, DefinitionId, Id, Kind, Model};
use crate::richtext::Weight;
use crate::ui::document::tab::Tab;
use crate::ui::kit::rich::{Content, Layout};
use crate::ui::kit::theme::{LABEL, Theme};
use crate::view::{self};

/// A value, or its default in fainter type.
pub(in crate::ui) fn value_content(tab: &Tab, theme: &Theme, owner: Id, definition: DefinitionId) -> Content {
    let model = tab.model();
    let Some(value) = model.at(owner).value_or_default(definition) else { return Content::plain("") };
    let is_default = model[owner].value(definition).is_none();
    let tint = tab.features.iter().find_map(|feature| feature.chip_tint(tab, theme, value));
    let content = match (&value.content, value.kind, tint) {
        (model::Content::Text(markup), Kind::Xhtml, _) => Content::markup(markup, model[owner].document),
        (_, _, Some(tint)) if !value.literals().is_empty() => {
            Content::chips(value.literals().iter().map(|literal| (model.name_of(literal).to_owned(), tint)).collect())
        }
        _ => Content::plain(view::display_text(model, value)),
    };
    content.styled(LABEL + 0.5, Weight::Regular, is_default.then_some(theme.faint))
}

/// What the reader should know about how a value is shown.
pub(in crate::ui) fn flags(model: &Model, owner: Id, definition: DefinitionId, layout: &Layout) -> Option<String> {
    if model[owner].value(definition).is_some_and(|value| value.simplified) {
        return Some("⚠ Simplified by another tool".to_owned());
    }
    flaws(layout)
}

pub(in crate::ui) fn flaws(layout: &Layout) -> Option<String> {
    let (first, others) = layout.flaws.split_first()?;
    let more = if others.is_empty() { String::new() } else { format!(" (and {} more)", others.len()) };
    Some(format!("⚠ Not shown as written: {}{more}", view::shorten(first, 120)))
}

/// The table that the nodes below `node` make.
pub(in crate::ui) fn table_content(tab: &Tab, node: Id) -> Content {
    let model = tab.model().clone();
    let reading = std::sync::Arc::clone(&tab.derived.reading);
    let key = (tab.editor.revision(), node, std::sync::Arc::as_ptr(&reading).addr());
    Content::built(key, model[node].document, move || view::table_text(&reading, model.at(node)))
}

/// The filled ones among the columns that are shown, but for the ID and the text.
pub(in crate::ui) fn attribute_line(tab: &Tab, object: crate::model::ObjectId) -> String {
    let mut parts = Vec::new();
    for (column, _) in &tab.view.arrangement.columns {
        if matches!(column, view::Column::Id | view::Column::Main) {
            continue;
        }
        let text = column.text(tab.reading(), tab.model().at(object));
        if !text.trim().is_empty() {
            parts.push(format!("{}: {}", column.title(), text.trim()));
        }
    }
    parts.join("   ·   ")
}
