//! What the program remembers, outside any document: one JSON file of named entries.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

const VERSION: u64 = 1;

pub(in crate::ui) struct Settings {
    path: PathBuf,
    /// Entries that this version does not know are kept.
    entries: Map<String, Value>,
    changed: Vec<String>,
}

/// Where settings and recovery files go. `REQDESK_HOME` moves them.
pub(in crate::ui) fn folder() -> PathBuf {
    let usual = || dirs::data_local_dir().unwrap_or_else(std::env::temp_dir).join("reqdesk");
    std::env::var_os("REQDESK_HOME").map_or_else(usual, PathBuf::from)
}

fn read(path: &Path) -> Option<Map<String, Value>> {
    serde_json::from_slice(&std::fs::read(path).ok()?).ok()
}

impl Settings {
    pub fn load(folder: &Path) -> Self {
        let path = folder.join("settings.json");
        Self { entries: read(&path).unwrap_or_default(), path, changed: Vec::new() }
    }

    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        T::deserialize(self.entries.get(key)?).ok()
    }

    pub fn set(&mut self, key: &str, value: impl Serialize) {
        if let Some(value) = serde_json::to_value(value).ok().filter(|value| self.entries.get(key) != Some(value)) {
            self.entries.insert(key.to_owned(), value);
            if !self.changed.iter().any(|changed| changed == key) {
                self.changed.push(key.to_owned());
            }
        }
    }

    pub fn is_changed(&self) -> bool {
        !self.changed.is_empty()
    }

    /// Writes the changed entries over what is on disk now, since another window may have written its own.
    pub fn store(&mut self) -> Result<(), String> {
        let mut stored = read(&self.path).unwrap_or_else(|| {
            // A file that cannot be read may still hold something that its owner wants.
            let _ = std::fs::rename(&self.path, self.path.with_extension("damaged"));
            Map::new()
        });
        stored.entry("version").or_insert(VERSION.into());
        stored.extend(self.changed.drain(..).filter_map(|key| Some((key.clone(), self.entries.get(&key)?.clone()))));
        let _ = self.path.parent().map(std::fs::create_dir_all);
        crate::format::write_file(&self.path, format!("{:#}", Value::Object(stored)).as_bytes())
            .map_err(|error| error.to_string())
    }
}

#[test]
fn two_windows_keep_each_others_entries() {
    let folder = tempfile::tempdir().unwrap();
    let [mut first, mut second] = [(); 2].map(|()| Settings::load(folder.path()));
    first.set("a", 1);
    second.set("b", 2);
    first.store().and(second.store()).unwrap();
    let read = Settings::load(folder.path());
    assert_eq!([read.get("version"), read.get("a"), read.get("b")], [Some(1), Some(1), Some(2)]);
}
