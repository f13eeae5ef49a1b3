//! The window.

pub(crate) fn run(_: Vec<std::path::PathBuf>, _: bool) -> Result<(), String> {
    Err("The window is not built yet.".into())
}
