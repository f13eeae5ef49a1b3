//! What comes into rich text from outside, and goes out of it: HTML, pictures and other files.

use std::path::Path;
use std::sync::Arc;

use egui::ColorImage;

use crate::base::real_path;
use crate::format::Draft;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::clipboard::Own;
use crate::xml::{self, escape_attribute, escape_text};
use crate::{base, picture, richtext};

/// Keeps a file with the document, which is saved only once some text refers to it.
fn attach(tab: &mut Tab, name: &str, bytes: Arc<[u8]>) -> String {
    tab.editor.edit("Attach a file", |edit| Ok(edit.attach(name, bytes))).unwrap_or_default()
}

/// The clipboard as ReqIF's rich text, if it holds more than the plain `text`.
pub(in crate::ui) fn pasted(tab: &mut Tab, shell: &mut Shell, document: u32, text: &str) -> Option<String> {
    if let Some(Own::Markup { markup, source, document: from }) = shell.clipboard.own(text) {
        let is_foreign = from != document || !Arc::ptr_eq(&source.package, &tab.editor.draft().package);
        let markup = richtext::copy_of(&markup);
        if richtext::validate(&markup).is_empty() {
            return Some(if is_foreign { with_files(tab, &source, from, &markup) } else { markup });
        }
    }
    let draft = tab.editor.draft().clone();
    richtext::from_html(&shell.clipboard.html(text)?, &mut |address| {
        let bytes = if address.starts_with("data:") {
            draft.attachment(document, address).ok()?
        } else {
            word_picture(address)?
        };
        Some(attach(tab, "picture.png", picture::to_png(&picture::decode(bytes).ok()?.image).into()))
    })
}

/// Word leaves the pictures of what was copied in a temporary folder. No other file that HTML names is read.
fn word_picture(address: &str) -> Option<Arc<[u8]>> {
    let path = percent_encoding::percent_decode_str(address.strip_prefix("file://")?).decode_utf8().ok()?;
    let path = Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path });
    let folder = real_path(&std::env::temp_dir().join("msohtmlclip1")).ok()?;
    // A network path would be contacted by merely resolving it.
    let is_local = path.is_absolute() && !path.to_string_lossy().starts_with(['\\']) && !path.starts_with("//");
    is_local
        .then(|| real_path(path).ok())?
        .filter(|path| path.starts_with(folder))
        .and_then(|path| std::fs::read(path).ok())
        .map(Arc::from)
}

/// Markup from another document, with its files attached to this one.
fn with_files(tab: &mut Tab, source: &Draft, document: u32, markup: &str) -> String {
    let nodes = xml::parse(markup).unwrap_or_default();
    let objects = nodes.iter().filter_map(xml::Node::element).flat_map(xml::Element::descendants);
    let moved = objects.filter_map(|object| {
        let address = object.tag.attribute("data").filter(|address| !address.starts_with("data:"))?;
        let (_, range) = object.tag.attribute_ranges("data")?;
        Some((range, attach(tab, &base::file_name(&address), source.attachment(document, &address).ok()?)))
    });
    xml::splice(markup, moved.collect::<Vec<_>>())
}

fn object(address: &str, fallback: &str) -> String {
    format!("<object data=\"{}\" type=\"{}\">{fallback}</object>", escape_attribute(address), base::media_type(address))
}

pub(in crate::ui) fn pasted_picture(tab: &mut Tab, image: &ColorImage) -> String {
    let pixels = image.pixels.iter().flat_map(egui::Color32::to_srgba_unmultiplied).collect();
    let image = image::RgbaImage::from_raw(image.width() as u32, image.height() as u32, pixels).unwrap_or_default();
    format!("<div>{}</div>", object(&attach(tab, "picture.png", picture::to_png(&image).into()), "Picture"))
}

/// Inserts a file at the caret. Every reader can show a PNG, so any other file gets one as its fallback (clause 10.8.20).
pub(in crate::ui) fn insert_file(shell: &mut Shell, path: &Path) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let path = path.to_owned();
    let label = name.clone();
    let read = move |_: &_| {
        let bytes: Arc<[u8]> =
            std::fs::read(&path).map_err(|error| format!("Cannot read {}: {error}.", path.display()))?.into();
        let shown =
            picture::decode(Arc::clone(&bytes)).or_else(|_| picture::decode(name_plate(&label).into_bytes().into()));
        let is_png = bytes.starts_with(b"\x89PNG") && base::media_type(&label) == "image/png";
        let preview = if !is_png {
            shown.ok().map(|picture| (picture::to_png(&picture.image), picture.size[0].round()))
        } else {
            None
        };
        Ok::<_, String>((bytes, preview))
    };
    shell.work(format!("Reading {name}"), read, move |workspace: &mut Workspace, read| {
        workspace.with_tab(|tab, shell| {
            let (bytes, preview) = match read {
                Ok(read) => read,
                Err(error) => return shell.error("The file cannot be inserted", error),
            };
            let text = escape_text(&name);
            let fallback = preview.map(|(png, width)| {
                object(&attach(tab, "preview.png", png.into()), &text).replacen('>', &format!(" width=\"{width}\">"), 1)
            });
            let markup =
                format!("<div>{}</div>", object(&attach(tab, &name, bytes), fallback.as_ref().unwrap_or(&text)));
            if !super::rich_editor(tab).is_some_and(|editor| editor.change(|buffer| buffer.insert_markup(&markup))) {
                shell.warn("A file cannot stand at this place in the text.");
            }
        });
    });
}

/// A drawing that names a file which is no picture.
fn name_plate(name: &str) -> String {
    let name = crate::view::shorten(name, 48);
    let width = name.chars().count() * 8 + 48;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='44'><rect x='1' y='1' width='{}' height='42' rx='6' \
         fill='#f3f4f6' stroke='#aab'/><text x='12' y='27' font-family='sans-serif' font-size='14'>{}</text></svg>",
        width - 2,
        escape_text(&name)
    )
}
