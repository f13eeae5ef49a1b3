//! Which attachments may be written into the folder of a plain document.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;

use super::Draft;
use super::names::composed;
use crate::base::{is_fit_name, is_inert};

pub(super) type Files = BTreeMap<String, Arc<[u8]>>;

impl Draft {
    /// Whether a file came with the document. Any other is one that the user has attached.
    pub(super) fn is_received(&self, path: &str) -> bool {
        !self.added.contains_key(path) || self.package.extracted.contains_key(path)
    }

    /// Takes out of `files` what could do harm, or would land under another name. Returns a sentence for each.
    pub(super) fn withhold(&self, files: &mut Files) -> Vec<String> {
        let mut remarks = Vec::new();
        // Windows and macOS have one file for all spellings of a name.
        let mut spellings = HashMap::new();
        files.retain(|path, bytes| {
            let name = path.rsplit('/').next().unwrap_or_default();
            let (first, first_bytes) =
                spellings.entry(composed(path).to_lowercase()).or_insert((path.clone(), Arc::clone(bytes)));
            let reason = if !self.is_received(path) {
                return true;
            } else if !path.split('/').all(is_fit_name) {
                "its name is one that Windows does not take, or that hides it".to_owned()
            } else if !is_inert(name, bytes) {
                "it could be a program".to_owned()
            } else if first_bytes != bytes {
                format!("its name differs from {first} only in case")
            } else {
                return true;
            };
            remarks.push(format!("{path} was not unpacked: {reason}. Save as .reqifz to keep it."));
            false
        });
        remarks
    }
}

#[cfg(test)]
mod tests {
    use crate::format::pack;
    use crate::testing::{EVERY_CONCEPT, draft};

    #[test]
    fn nothing_dangerous_or_misnamed_is_unpacked_and_each_is_named() {
        let kept: [(&str, &[u8]); 3] = [("A.png", b"1"), ("x.ole", b"{"), ("_4711", b"2")];
        let withheld: [(&str, &[u8]); 9] = [
            ("run.exe", b""),
            ("b.lnk", b""),
            ("c.png", b"MZ"),
            ("CON.png", b""),
            ("lpt1/d.png", b""),
            ("e.png.", b""),
            ("a.png", b"other"),
            ("desktop.ini", b""),
            (".git/config", b""),
        ];
        let links: String =
            kept.iter().chain(&withheld).map(|(name, _)| format!("<xhtml:a href='{name}'>x</xhtml:a>")).collect();
        let document = EVERY_CONCEPT.replace("The brake ", &links);
        let draft = draft(pack(&[&[("a.reqif", document.as_bytes())], &kept[..], &withheld].concat()).unwrap());
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.reqif");
        draft.save(&path).unwrap();
        let mut written: Vec<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
        // Some file systems list a file's mark beside it.
        written.retain(|name| !name.to_string_lossy().contains("Zone.Identifier"));
        written.sort();
        assert_eq!(written, ["A.png", "_4711", "out.reqif", "x.ole"]);
        let remarks = draft.left_out(&path).join("\n");
        assert!(withheld.iter().all(|(name, _)| remarks.contains(&format!("{name} was not unpacked"))), "{remarks}");
    }
}
