//! What a click on a link, a picture or an attachment leads to. Nothing opens before the user has seen what it is.

use std::path::Path;
use std::sync::Arc;

use egui::{Rect, Sense, Ui, Vec2, vec2};

use crate::format::{self, Draft, Unavailable};
use crate::model::Id;
use crate::richtext::{self, Block, Inline, Object};
use crate::ui::document::dialogs::{Question, form, pick, picker};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::rich::{self, Clicked};
use crate::ui::kit::{paths, widgets};
use crate::{base, picture, view};

/// An attachment as the user gets it.
#[derive(Clone)]
struct File {
    name: String,
    bytes: Arc<[u8]>,
}

impl File {
    /// DOORS' wrapping is taken off, where there is a file inside.
    fn of(draft: &Draft, document: u32, address: &str) -> Result<Self, Unavailable> {
        let name = base::file_name(address);
        let bytes = draft.attachment(document, address)?;
        let stem = Path::new(&name).file_stem().unwrap_or_default().to_string_lossy();
        Ok(match bytes.starts_with(b"{").then(|| format::ole::unwrap(&bytes)) {
            Some(Some((extension, inner))) => {
                Self { name: base::file_name(&format!("{stem}.{extension}")), bytes: inner.into() }
            }
            Some(None) if name.ends_with(".ole") => {
                let whole =
                    if bytes.starts_with(b"{\\rtf") { bytes } else { [b"{\\rtf1 ", &bytes[..], b"}"].concat().into() };
                Self { name: format!("{stem}.rtf"), bytes: whole }
            }
            _ => Self { name, bytes },
        })
    }

    fn buttons(&self, ui: &mut Ui, shell: &mut Shell) {
        if ui.button("Save as…").clicked() {
            let bytes = Arc::clone(&self.bytes);
            picker::save(
                shell,
                "Save the attachment",
                &[],
                Path::new(&paths::fit_name(&self.name)),
                move |workspace, path| match format::write_file(&path, &bytes) {
                    Ok(()) => {
                        format::mark_as_received(&path);
                        workspace.shell.notify(format!("Saved {}.", path.display()));
                    }
                    Err(error) => workspace.shell.error("The attachment was not saved", error.to_string()),
                },
            );
        }
        if base::is_program(&self.name, &self.bytes) {
            ui.weak("This kind of file could be a program, so it can only be saved.");
        } else if ui.button("Open").clicked() {
            match paths::hand_over(&self.name, &self.bytes) {
                Ok(path) => {
                    format::mark_as_received(&path);
                    shell.launch(path.as_os_str());
                }
                Err(error) => shell.error("The attachment cannot be opened", error.to_string()),
            }
        }
    }
}

pub(in crate::ui) fn follow(tab: &Tab, shell: &mut Shell, owner: Id, clicked: Clicked) {
    let document = tab.model()[owner].document;
    match clicked {
        Clicked::Object(object) => open(tab, shell, document, object),
        Clicked::Link(target) if !target.contains(':') && !target.starts_with('#') => {
            open(tab, shell, document, Object { sources: vec![target], ..Object::default() });
        }
        Clicked::Link(target) => {
            if let Some(&object) = tab.reading().find_objects(tab.model(), target.trim_start_matches('#')).first() {
                let object = Id::from(object);
                return shell.with_tab(move |tab, shell| tab.jump(shell, object, None));
            }
            // Other schemes hand the address to programs that may act on it.
            let is_web =
                ["http://", "https://", "mailto:"].iter().any(|scheme| target.to_ascii_lowercase().starts_with(scheme));
            let question = Question::new(
                if is_web { "Open this link?" } else { "This link leads to another program or place" },
                &target,
            );
            let address = target.clone();
            let question = if is_web {
                question.answer("Open", move |workspace| workspace.shell.launch(address.as_ref()))
            } else {
                question
            };
            shell.open(question.answer("Copy address", |workspace| workspace.shell.ctx.copy_text(target)));
        }
    }
}

/// For the keyboard: picks among the links and objects in the cell at the cursor.
pub(in crate::ui) fn choose(tab: &mut Tab, shell: &mut Shell) {
    fn collect(blocks: &[Block], found: &mut Vec<(Clicked, String)>) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => {
                    found.extend(paragraph.inlines.iter().filter_map(|inline| match inline {
                        Inline::Object(object) => Some((Clicked::Object(object.clone()), object.name())),
                        Inline::Text(_, style) => {
                            style.link.as_ref().map(|link| (Clicked::Link(link.to_string()), link.to_string()))
                        }
                    }));
                }
                Block::Group(group) => collect(&group.blocks, found),
                Block::Table(table) => {
                    for cell in &table.cells {
                        collect(&cell.blocks, found);
                    }
                }
                Block::Rule => {}
            }
        }
    }
    let Some((place, definition)) = tab.current_cell() else { return };
    let mut found = Vec::new();
    if let Some(value) = tab.model().at(place.owner).value_or_default(definition) {
        collect(&richtext::parse(value.text()).blocks, &mut found);
    }
    match &found[..] {
        [] => shell.notify("This cell has no picture, file or link."),
        [(only, _)] => follow(tab, shell, place.owner, only.clone()),
        _ => pick(shell, "Open", found, move |tab, shell, clicked| follow(tab, shell, place.owner, clicked)),
    }
}

/// Shows an object's picture, if it has one, and offers its file.
pub(in crate::ui) fn open(tab: &Tab, shell: &mut Shell, document: u32, object: Object) {
    let draft = tab.editor.draft().clone();
    let name = object.name();
    let longest = shell.ctx.input(|input| input.max_texture_side).min(8192) as u32;
    let load = move |_: &_| {
        let file =
            object.sources.first().map_or(Err(Unavailable::Missing), |address| File::of(&draft, document, address));
        let picture = picture::load(&draft, document, &object)
            .ok()
            .map(|picture| (Vec2::from(picture.size), rich::pixels(&picture, longest)));
        (file, picture, object)
    };
    shell.work(format!("Opening {name}"), load, move |workspace: &mut Workspace, (file, picture, object)| {
        let picture = picture.map(|(size, image)| (size, rich::upload(&workspace.shell.ctx, image)));
        let title = file.as_ref().map_or(name, |file| file.name.clone());
        let mut zoom = None;
        form(
            &mut workspace.shell,
            title,
            picture.as_ref().map_or(480.0, |(size, _)| size.x.clamp(760.0, 1600.0)),
            move |ui, workspace| {
                if let Some((size, texture)) = &picture {
                    viewer(ui, *size, texture.id(), &mut zoom);
                }
                match &file {
                    Ok(file) => {
                        ui.weak(format!("{} kB. {}", file.bytes.len().div_ceil(1000), view::shorten(&object.text, 300)))
                    }
                    Err(reason) => ui.label(format!(
                        "{} is {reason}.",
                        view::shorten(object.sources.first().unwrap_or(&object.text), 200)
                    )),
                };
                widgets::buttons(ui, |ui| {
                    let stays = !widgets::focus_first(ui.button("Close")).clicked();
                    if let Ok(file) = &file {
                        file.buttons(ui, &mut workspace.shell);
                    }
                    stays
                })
            },
        );
    });
}

/// Without a `zoom`, the picture fits the dialog.
fn viewer(ui: &mut Ui, size: Vec2, texture: egui::TextureId, zoom: &mut Option<f32>) {
    let room = vec2(ui.available_width(), widgets::room(ui, 250.0).min((size.y * 2.0).max(300.0)));
    let scale = zoom.unwrap_or((room / size).min_elem().min(2.0));
    let (keys, pinch) =
        ui.input(|input| ([egui::Key::Plus, egui::Key::Minus].map(|key| input.key_pressed(key)), input.zoom_delta()));
    ui.horizontal(|ui| {
        let out = widgets::icon(ui, "−", "Zoom out").clicked() || keys[1];
        ui.label(format!("{:.0} %", scale * 100.0));
        let factor = if widgets::icon(ui, "+", "Zoom in").clicked() || keys[0] {
            1.25
        } else if out {
            0.8
        } else {
            pinch
        };
        *zoom = if factor == 1.0 { *zoom } else { Some((scale * factor).clamp(0.05, 16.0)) };
        for (label, wanted) in [("Fit", None), ("Actual size", Some(1.0))] {
            *zoom = if ui.add(widgets::flat(label)).clicked() { wanted } else { *zoom };
        }
    });
    egui::ScrollArea::both().max_height(room.y).min_scrolled_height(room.y).auto_shrink(false).show(ui, |ui| {
        widgets::scroll_by_keys(ui);
        let (area, response) = ui.allocate_exact_size((size * scale).max(room - Vec2::splat(1.0)), Sense::DRAG);
        ui.scroll_with_delta(response.drag_delta());
        let rect = Rect::from_center_size(area.center(), size * scale);
        ui.painter().rect_filled(rect, 0, egui::Color32::WHITE);
        egui::Image::new((texture, rect.size())).paint_at(ui, rect);
    });
}
