//! A document's properties: its header, the specification's attributes, types, link groups and attachments.

use egui::Ui;

use crate::edit::types;
use crate::format::Unavailable;
use crate::model::{Definition, Field, Role, Section};
use crate::richtext::Object;
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::dialogs::attachments;
use crate::ui::grid::editors::{Look, own_facts, value_field};
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::modal::close_button;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::{self, Scope, counted};

type Listing = Vec<(u32, String, Result<u64, Unavailable>)>;

const PAGES: [&str; 5] = ["Document", "Specification", "Types", "Link groups", "Attachments"];

pub(in crate::ui) fn open(shell: &mut Shell) {
    let mut page = 0;
    let mut listing: Option<Listing> = None;
    let mut job: Option<Job<Listing>> = None;
    tab_form(shell, "Properties", 640.0, move |ui, tab, shell| {
        ui.horizontal(|ui| {
            for (index, name) in PAGES.iter().enumerate() {
                ui.selectable_value(&mut page, index, *name);
            }
        });
        ui.separator();
        listing = listing.take().or(jobs::finished(&mut job).map(Result::unwrap_or_default));
        if page == 4 && listing.is_none() && job.is_none() {
            let draft = tab.editor.draft().clone();
            job = Some(shell.jobs.start(move |_| draft.attachments()));
        }
        let height = widgets::room(ui, 240.0).min(380.0);
        egui::ScrollArea::vertical()
            .id_salt(page)
            .max_height(height)
            .min_scrolled_height(height)
            .auto_shrink(false)
            .show(ui, |ui| match page {
                0 => header(ui, tab, shell),
                1 => specification(ui, tab, shell),
                2 => type_list(ui, tab, shell),
                3 => groups(ui, tab),
                _ => files(ui, tab, shell, listing.as_ref()),
            });
        close_button(ui)
    });
}

fn header(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let document = tab.document();
    let header = tab.model()[tab.model().header(document)].clone();
    for field in [Field::Title, Field::Comment, Field::RepositoryId] {
        let text = header.field(field).unwrap_or_default();
        if !tab.editor.owner {
            widgets::fact(ui, field.label(), text);
            continue;
        }
        widgets::named(ui, field.label(), NameAt::Left, |ui| {
            if let Some(text) = widgets::settled_field(ui, field, text, field.label(), f32::INFINITY) {
                let text = Some(&*text).filter(|text| !text.is_empty() || field == Field::Title);
                tab.edit(shell, field.label(), |edit| types::set_header(edit, document, field, text));
            }
        });
    }
    widgets::fact(
        ui,
        Field::CreationTime.label(),
        &view::readable_date(header.field(Field::CreationTime).unwrap_or_default()),
    );
    for field in [Field::SourceToolId, Field::ToolId, Field::Version] {
        widgets::fact(ui, field.label(), header.field(field).unwrap_or_default());
    }
    widgets::fact(ui, "Identifier", &header.identifier);
    widgets::fact(ui, "File", &tab.path.as_ref().map_or("Not saved yet".into(), |path| path.display().to_string()));
    if tab.editor.draft().package.is_archive() {
        widgets::fact(ui, "In the archive", tab.editor.draft().package.document_name(document));
    }
}

fn specification(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let Scope::Specification(id) = tab.view.sheet.scope else {
        ui.weak("These rows are in no specification.");
        return;
    };
    widgets::fact(ui, "Name", &tab.title(id));
    for definition in tab.model().at(id).definitions().map(Definition::id).collect::<Vec<_>>() {
        value_field(ui, tab, shell, (id.into(), definition), Look::Named);
    }
    own_facts(ui, tab, id);
}

fn type_list(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    let model = tab.model();
    if ui.link(super::TYPES.label).clicked() {
        shell.run(&super::TYPES);
    }
    for &id in model.members(tab.document(), Section::Types) {
        widgets::caption(ui, &format!("{} · {}", model[id].name(), model[id].class.label()));
        for &definition in &model[id].children {
            widgets::fact(ui, &tab.title(definition), model[definition].kind().map_or("", |kind| kind.label()));
        }
    }
}

fn groups(ui: &mut Ui, tab: &Tab) {
    let model = tab.model();
    if model.all(Section::Groups).next().is_none() {
        ui.weak("This document has no groups of links.");
    }
    for group in model.all(Section::Groups) {
        let [source, target] = [Role::Source, Role::Target]
            .map(|end| model[group].target(end).map_or("another document".into(), |id| tab.title(id)));
        ui.label(widgets::strong(model[group].name()));
        ui.label(format!("{} from {source} to {target}", counted(model[group].refs(Role::Member).count(), "link")));
    }
}

fn files(ui: &mut Ui, tab: &Tab, shell: &mut Shell, listing: Option<&Listing>) {
    let Some(listing) = listing.filter(|listing| !listing.is_empty()) else {
        ui.weak(if listing.is_some() { "The text refers to no files." } else { "Looking…" });
        return;
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    for (document, address, size) in listing {
        let aside = size.as_ref().map_or_else(ToString::to_string, |size| format!("{} kB", size.div_ceil(1000)));
        if widgets::list_row(ui, address.into(), &aside, false, 0.0).clicked() {
            attachments::open(tab, shell, *document, Object { sources: vec![address.clone()], ..Object::default() });
        }
    }
}
