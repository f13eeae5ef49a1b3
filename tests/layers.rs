//! The layers of `docs/architecture.md` hold, and so do the floors of the window.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

/// Each may use only those before it.
const LAYERS: [&str; 20] = [
    "base",
    "xml",
    "model",
    "tags",
    "richtext",
    "conversion",
    "rif",
    "xmi",
    "format",
    "picture",
    "access",
    "edit",
    "view",
    "check",
    "exchange",
    "team",
    "convert",
    "library",
    "ui",
    "cli",
];
/// The same within `ui`.
const FLOORS: [&str; 5] = ["kit", "document", "grid", "features", "app"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(sources(&path));
        } else if path.extension().unwrap() == "rs" {
            files.push(path);
        }
    }
    files
}

fn folders(parent: &Path) -> Vec<String> {
    let paths = fs::read_dir(parent).unwrap().map(|entry| entry.unwrap().path());
    let mut names: Vec<_> =
        paths.filter(|path| path.is_dir()).map(|path| path.file_name().unwrap().to_str().unwrap().to_owned()).collect();
    names.retain(|name| name != "tests");
    names.sort();
    names
}

/// What the code of `module` names through `crate` or `super`, each as a path from the crate's root.
fn paths_used(module: &[&str], code: &str) -> Vec<Vec<String>> {
    let pattern = Regex::new(r"\b(crate::|(?:super::)+)((?:\w+::)*)(\{[^;]*\}|\w+)").unwrap();
    let mut paths = Vec::new();
    for found in pattern.captures_iter(code) {
        let levels_up = found[1].matches("super").count();
        let start = if levels_up == 0 { &[] } else { &module[..module.len() - levels_up] };
        for last in found[3].trim_matches(['{', '}']).split(',') {
            let rest = found[2].split_terminator("::").chain(last.trim().split("::"));
            paths.push(start.iter().copied().chain(rest).map(String::from).collect());
        }
    }
    paths
}

fn is_above(order: &[&str], used: &str, own: &str) -> bool {
    let level = |name: &str| order.iter().position(|known| *known == name);
    level(used).zip(level(own)).is_some_and(|(used, own)| used > own)
}

/// What breaks the rules in the code of a module, which is given like `["ui", "kit", "theme"]`.
fn faults(module: &[&str], code: &str) -> Vec<String> {
    let mut faults = Vec::new();
    for path in paths_used(module, code) {
        let path: Vec<_> = path.iter().map(String::as_str).collect();
        match (module, &path[..]) {
            ([own, ..], [used, ..]) if is_above(&LAYERS, used, own) => faults.push(format!("uses {used}")),
            (["ui", own, ..], ["ui", used, ..]) if is_above(&FLOORS, used, own) || *used == "App" => {
                faults.push(format!("uses {used}"));
            }
            (["ui", "features", own, ..], ["ui", "features", used, ..]) if own != used => {
                faults.push(format!("uses the feature {used}"));
            }
            (["ui", "app", ..], ["ui", "features", used, ..]) if *used != "FEATURES" => {
                faults.push(format!("uses the feature {used}"));
            }
            _ => {}
        }
    }
    let mut forbidden = Vec::new();
    if module[0] != "ui" {
        forbidden.extend(["egui", "eframe"]);
    }
    if module[0] != "cli" {
        forbidden.extend(["println!", "print!", "stdout()", "stderr()"]);
    }
    // A method is called without an import, so it would be a hidden way up.
    if !module.starts_with(&["ui", "document"]) {
        forbidden.extend(["impl Tab ", "impl Shell ", "impl Workspace "]);
    }
    for word in forbidden {
        if code.contains(word) {
            faults.push(format!("has {}", word.trim()));
        }
    }
    faults
}

#[test]
fn every_folder_has_its_place_in_the_order() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (parent, order) in [(src.join("ui"), &FLOORS[..]), (src, &LAYERS[..])] {
        let mut known = order.to_vec();
        known.sort();
        assert_eq!(folders(&parent), known);
    }
}

#[test]
fn no_import_runs_upward_or_between_features_and_each_file_says_what_it_is_for() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = Vec::new();
    for path in LAYERS.iter().flat_map(|layer| sources(&src.join(layer))) {
        let text = fs::read_to_string(&path).unwrap();
        if !text.starts_with("//! ") {
            found.push(format!("{} does not open with its purpose", path.display()));
        }
        let relative = path.strip_prefix(&src).unwrap().with_extension("");
        let module: Vec<_> = relative.iter().map(|part| part.to_str().unwrap()).filter(|part| *part != "mod").collect();
        if module.contains(&"tests") {
            continue;
        }
        let code = text.split("\n#[test]").next().unwrap().split("mod tests {").next().unwrap();
        // An example in a comment may print.
        let code: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("///")).collect();
        for fault in faults(&module, &code.join("\n")) {
            found.push(format!("{} {fault}", path.display()));
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_rules_can_be_broken() {
    let code = "use crate::{xml, view};\nfn f(_: egui::Id) { crate::edit::now(); }";
    assert_eq!(faults(&["model"], code), ["uses view", "uses edit", "has egui"]);
    assert_eq!(faults(&["ui", "kit", "theme"], "use super::super::grid::table;"), ["uses grid"]);
    assert_eq!(faults(&["ui", "grid"], "use crate::ui::{kit, app::menus};\nimpl Tab {}"), ["uses app", "has impl Tab"]);
    assert_eq!(faults(&["ui", "features", "reply"], "use super::review;"), ["uses the feature review"]);
    assert_eq!(faults(&["ui", "app"], "use crate::ui::features::reply;"), ["uses the feature reply"]);
}
