//! Opens the window, with whichever renderer works.

use std::path::PathBuf;

use eframe::{NativeOptions, Renderer};

use super::App;
use super::inbox::{self, Inbox};
use crate::ui::kit::settings::{self, Settings};

/// In the order in which they are tried. On Windows, wgpu ends at the software adapter that every Direct3D has.
const RENDERERS: &[Renderer] = &[
    Renderer::Glow,
    #[cfg(windows)]
    Renderer::Wgpu,
];

/// Returns whether a window that is already running has taken the files.
pub(crate) fn hand_to_running_window(files: &[PathBuf]) -> bool {
    !files.is_empty() && inbox::send(&settings::folder(), files)
}

/// Runs until the window is closed. The error is a message for the user.
pub(crate) fn run(files: &[PathBuf], sample: bool) -> Result<(), String> {
    // The files are read while the system sets up the window.
    let ctx = egui::Context::default();
    let mut app = App::new(&ctx, settings::folder(), true, files, sample);
    app.inbox = Some(Inbox::watch(&settings::folder(), &ctx));
    let viewport = viewport(&app.workspace.shell.settings);
    let mut waiting = Some(app);
    for &renderer in RENDERERS {
        let create = |context: &eframe::CreationContext| {
            let mut app = waiting.take().ok_or("the window was opened twice")?;
            if cfg!(windows) {
                app.workspace.shell.file_dialog = rfd::FileDialog::new().set_parent(context);
            }
            Ok(Box::new(app) as Box<dyn eframe::App>)
        };
        let options = options(viewport.clone(), renderer);
        match eframe::run_native_ext("reqdesk", options, Some(ctx.clone()), Box::new(create)) {
            Ok(()) => return Ok(()),
            Err(_) if waiting.is_some() => {}
            Err(error) => {
                return Err(format!("The window has failed: {error}. Start reqdesk again to recover your edits."));
            }
        }
    }
    Err(format!("The window cannot open: {}\n\nThe commands that “reqdesk --help” lists work without it.", cause()))
}

/// Shows a message in a box, for a user who has no console to read it in.
pub(crate) fn alert(message: &str) {
    if has_display() {
        rfd::MessageDialog::new()
            .set_level(rfd::MessageLevel::Error)
            .set_title("reqdesk")
            .set_description(message)
            .show();
    }
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

fn cause() -> &'static str {
    if !has_display() {
        "there is no display."
    } else if cfg!(windows) {
        "this computer’s graphics offer neither OpenGL nor Direct3D 12. Ask your IT department to update the graphics \
         driver, or to give you Windows 10 or later."
    } else {
        "the display cannot be reached, or offers no OpenGL. Install or update the graphics driver. Mesa’s \
         (libgl1-mesa-dri on Debian) needs no graphics card."
    }
}

fn viewport(settings: &Settings) -> egui::ViewportBuilder {
    egui::ViewportBuilder::default()
        .with_app_id("reqdesk")
        .with_icon(icon().unwrap_or_default())
        .with_inner_size(settings.get::<[f32; 2]>("window").unwrap_or([1440.0, 880.0]))
        .with_min_inner_size([640.0, 400.0])
        .with_maximized(settings.get("maximised").unwrap_or(false))
}

fn options(viewport: egui::ViewportBuilder, renderer: Renderer) -> NativeOptions {
    NativeOptions {
        viewport,
        renderer,
        // The system's own Quit would end the program without the question about saving.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
        ..NativeOptions::default()
    }
}

fn icon() -> Option<egui::IconData> {
    let image = crate::picture::decode(include_bytes!("../../../assets/desktop/reqdesk.svg")[..].into()).ok()?.image;
    Some(egui::IconData { width: image.width(), height: image.height(), rgba: image.into_raw() })
}
