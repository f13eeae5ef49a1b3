//! Following and adding the links of a row.

use crate::edit::{links, types};
use crate::model::{COMMENT_LINK, Id, ObjectId, Relation, Role, TypeId, TypeKind};
use crate::ui::document::dialogs::{pick, pick_row};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::view;

/// Asks which, if the row at the cursor has several.
pub(in crate::ui) fn follow(tab: &mut Tab, shell: &mut Shell) {
    let choice = |(link, other): (Relation, Role)| {
        let end = link.end(other)?;
        Some((Id::from(end), format!("{} {}", direction(tab, link.into(), other), tab.reading().line(end))))
    };
    let links = tab.place().into_iter().flat_map(|place| view::links_of(tab.model().at(place.owner)));
    let links: Vec<_> = links.collect();
    let has_links = !links.is_empty();
    let choices: Vec<_> = links.into_iter().filter_map(choice).collect();
    match choices[..] {
        [] if has_links => shell.notify("This row’s link leads to a row that is not in this file."),
        [] => shell.notify("This row has no link."),
        [(end, _)] => tab.jump(shell, end, None),
        _ => pick(shell, "Follow a link", choices, |tab, shell, end| tab.jump(shell, end, None)),
    }
}

/// A link's type, with an arrow towards its target.
pub(in crate::ui) fn direction(tab: &Tab, link: Id, other: Role) -> String {
    let link_type = tab.model()[link].target(Role::Type).map_or("link".into(), |id| tab.title(id));
    if other == Role::Target { format!("{link_type} →") } else { format!("← {link_type}") }
}

/// Asks for the target unless it is given, and for the type where there is a choice.
pub(in crate::ui) fn add(tab: &mut Tab, shell: &mut Shell, source: ObjectId, target: Option<ObjectId>) {
    let Some(target) = target else {
        return pick_row(shell, &format!("Link {} to", tab.title(source)), move |tab, shell, target| {
            add(tab, shell, source, Some(target));
        });
    };
    let model = tab.model();
    let document = tab.model()[source].document;
    let link_types = model.types(document, TypeKind::Relation).filter(|&id| &*id.identifier != COMMENT_LINK);
    let link_types: Vec<_> = link_types.map(|it| (Some(it.id()), tab.title(it))).collect();
    let create = move |tab: &mut Tab, shell: &mut Shell, link_type: Option<TypeId>| {
        let added = tab.edit(shell, "Add link", |edit| {
            let link_type =
                link_type.map_or_else(|| types::add_type(edit, document, TypeKind::Relation, "refers to"), Ok)?;
            links::add(edit, source, target, link_type)
        });
        if let Some(link) = added {
            shell.notify(format!("Linked {}.", tab.title(link)));
        }
    };
    match link_types[..] {
        [] | [_] => {
            let only = link_types.first().and_then(|(id, _)| *id);
            shell.with_tab(move |tab, shell| create(tab, shell, only));
        }
        _ => pick(
            shell,
            &format!("Type of the link from {} to {}", tab.title(source), tab.title(target)),
            link_types,
            create,
        ),
    }
}
