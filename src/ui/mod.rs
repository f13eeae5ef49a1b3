//! The window: the only layer that knows egui. `docs/architecture.md` says how its parts work together.

mod app;
mod document;
mod features;
mod grid;
mod kit;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use app::App;
use kit::settings;

/// Runs until the window is closed. The error is a sentence for the user.
pub(crate) fn run(files: Vec<PathBuf>, sample: bool) -> Result<(), String> {
    // The files are read while the system sets up the window.
    let ctx = egui::Context::default();
    let app = App::new(&ctx, settings::folder(), true, &files, sample);
    let settings = &app.workspace.shell.settings;
    let size: [f32; 2] = settings.get("window").unwrap_or([1440.0, 880.0]);
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("reqdesk")
        .with_icon(icon().unwrap_or_default())
        .with_inner_size(size)
        .with_min_inner_size([640.0, 400.0]);
    let options = eframe::NativeOptions {
        viewport: viewport.with_maximized(settings.get("maximised").unwrap_or(false)),
        ..Default::default()
    };
    eframe::run_native_ext("reqdesk", options, Some(ctx), Box::new(|_| Ok(Box::new(app)))).map_err(|error| {
        let is_headless = cfg!(target_os = "linux")
            && ["DISPLAY", "WAYLAND_DISPLAY"]
                .iter()
                .all(|name| std::env::var_os(name).is_none_or(|value| value.is_empty()));
        let reason = if is_headless { "there is no display".to_owned() } else { error.to_string() };
        let message =
            format!("The window cannot open: {reason}. The commands that “reqdesk --help” lists work without it.");
        if cfg!(windows) {
            // The window has left its console behind, so nobody would read the message there.
            rfd::MessageDialog::new().set_title("reqdesk").set_description(&message).show();
        }
        message
    })
}

fn icon() -> Option<egui::IconData> {
    let image = crate::picture::decode(include_bytes!("../../assets/desktop/reqdesk.svg")[..].into()).ok()?.image;
    Some(egui::IconData { width: image.width(), height: image.height(), rgba: image.into_raw() })
}
