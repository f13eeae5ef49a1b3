//! The layers of `docs/architecture.md` hold.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may use only those before it.
const LAYERS: [&str; 13] = [
    "xml", "model", "richtext", "format", "picture", "access", "edit", "view", "check", "exchange", "export", "ui",
    "cli",
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] })
        .filter(|path| path.extension().unwrap() == "rs")
        .collect()
}

/// What breaks the rules in some code of the layer at `level`.
fn faults(level: usize, code: &str) -> Vec<String> {
    let paths = regex::Regex::new(r"\bcrate::(\{[^;]*\}|\w+)").unwrap();
    let named =
        paths.captures_iter(code).flat_map(|path| path.get(1).unwrap().as_str().split(|c: char| !c.is_alphanumeric()));
    let upward = named.filter(|name| LAYERS[level + 1..].contains(name)).map(|name| format!("uses {name}"));
    let reserved = [("ui", &["egui", "eframe"][..]), ("cli", &["println!", "print!", "stdout()", "stderr()"])];
    let others = reserved.into_iter().filter(|(layer, _)| *layer != LAYERS[level]).flat_map(|(_, words)| words);
    upward.chain(others.filter(|word| code.contains(**word)).map(|word| format!("has {word}"))).collect()
}

#[test]
fn each_layer_uses_only_those_before_it_and_each_file_says_what_it_is_for() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let folders = fs::read_dir(&src).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(folders.count(), LAYERS.len());
    let mut found = Vec::new();
    for (level, path) in LAYERS
        .iter()
        .enumerate()
        .flat_map(|(level, layer)| sources(&src.join(layer)).into_iter().map(move |path| (level, path)))
    {
        let text = fs::read_to_string(&path).unwrap();
        let is_test = path.strip_prefix(&src).unwrap().iter().any(|part| part == "tests" || part == "tests.rs");
        let code = text.split("\n#[test]").next().unwrap().split("mod tests {").next().unwrap();
        let unexplained = (!text.starts_with("//! ")).then(|| "does not open with its purpose".to_owned());
        let all = faults(level, if is_test { "" } else { code }).into_iter().chain(unexplained);
        found.extend(all.map(|fault| format!("{} {fault}", path.display())));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_rules_can_be_broken() {
    assert_eq!(
        faults(1, "use crate::{xml, view};\nfn f(_: egui::Id) { crate::edit::now(); }"),
        ["uses view", "uses edit", "has egui"]
    );
}
