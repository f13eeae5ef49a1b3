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
pub(in crate::ui) fn flags(
    model: &Model,
    owner: Id,
    definition: DefinitionId,
    layout: &Layout,
) -> Option<&'static str> {
    if model[owner].value(definition).is_some_and(|value| value.simplified) {
        Some("⚠ Simplified by another tool")
    } else {
        (!layout.flaws.is_empty()).then_some("⚠ Not shown exactly as written")
    }
}
