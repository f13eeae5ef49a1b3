//! Input past a limit is refused by name. The program runs with little memory and processor time, which the system
//! enforces, so a refusal that came late would be a crash here.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{Cursor, Write};
use std::process::Command;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// 200 MiB of data, 20 seconds of processor time, and 2 MiB of stack.
const CAPS: &str = "ulimit -d 204800 && ulimit -t 20 && ulimit -s 2048";

/// The exit code and the messages of `reqdesk info` on a file that starts with `bytes` and is at least `size` long.
fn info(bytes: &[u8], size: u64) -> (Option<i32>, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut file = File::create(folder.path().join("input")).unwrap();
    file.write_all(bytes).unwrap();
    file.set_len(size.max(bytes.len() as u64)).unwrap();
    let script = format!("{CAPS} && exec \"$0\" info input");
    let mut command = Command::new("sh");
    let output = command.args(["-c", &script, env!("CARGO_BIN_EXE_reqdesk")]).current_dir(&folder).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[track_caller]
fn assert_refused((code, message): (Option<i32>, String), expected: &str) {
    assert!(code == Some(2) && message.contains(expected), "{code:?}: {message}");
}

fn archive<'a>(method: CompressionMethod, files: impl IntoIterator<Item = (String, &'a [u8])>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn stored(files: &[(&str, &[u8])]) -> Vec<u8> {
    archive(CompressionMethod::Stored, files.iter().map(|&(name, bytes)| (name.to_owned(), bytes)))
}

/// Makes each entry declare `size` bytes.
fn declaring(mut archive: Vec<u8>, size: u32) -> Vec<u8> {
    for at in memchr::memmem::find_iter(&archive.clone(), b"PK\x01\x02") {
        archive[at + 24..at + 28].copy_from_slice(&size.to_le_bytes());
    }
    archive
}

#[test]
fn too_much_xml() {
    assert_refused(info(b"<REQ-IF>", (3 << 30) + 1), "limit of 3 GiB of XML in a document");
    let packed = declaring(stored(&[("a.reqif", b"<REQ-IF/>")]), (3 << 30) + 1);
    assert_refused(info(&packed, 0), "limit of 3 GiB of XML in a document");
}

#[test]
fn a_file_within_the_limit_and_past_the_memory() {
    assert_refused(info(b"<REQ-IF>", 1 << 30), "out of memory");
}

#[test]
fn too_much_unpacked() {
    let two_gib_each = |files| declaring(stored(files), 2 << 30);
    let three = two_gib_each(&[("a.png", b"a"), ("b.png", b"b"), ("c.png", b"c")]);
    assert_refused(info(&three, 0), "limit of 4 GiB unpacked in an archive");
    let one = two_gib_each(&[("a.png", b"a")]);
    assert_refused(
        info(&stored(&[("a.reqifz", &one), ("b.reqifz", &one)]), 0),
        "limit of 4 GiB unpacked in an archive",
    );
    assert_refused(info(b"PK\x03\x04", (4 << 30) + 1), "limit of 4 GiB unpacked in an archive");
}

#[test]
fn an_entry_that_lies_about_its_size() {
    let packed = archive(CompressionMethod::Deflated, [("a.reqif".to_owned(), &vec![0; 220 << 20][..])]);
    assert_refused(info(&declaring(packed, 100_000), 0), "damaged archive: File is larger than its declared");
}

#[test]
fn too_many_entries() {
    let files = |count| (1..count).map(|n| (n.to_string(), &b""[..])).chain([("a.reqif".into(), &b"<REQ-IF/>"[..])]);
    assert_refused(info(&archive(CompressionMethod::Stored, files(100_001)), 0), "limit of 100,000 entries");
    assert_eq!(info(&archive(CompressionMethod::Stored, files(100_000)), 0), (Some(0), String::new()));
}

#[test]
fn archives_nested_too_deeply() {
    let nested =
        |times| (0..times).fold(stored(&[("a.reqif", b"<REQ-IF/>")]), |inner, _| stored(&[("a.reqifz", &inner)]));
    assert_eq!(info(&nested(8), 0), (Some(0), String::new()));
    assert_refused(info(&nested(9), 0), "limit of 8 archives inside each other");
}

#[test]
fn elements_nested_too_deeply() {
    for (start, level) in [
        ("<REQ-IF>", "<x>"),
        ("<REQ-IF>", "<CORE-CONTENT>"),
        ("<REQ-IF><TOOL-EXTENSIONS>", "<x>"),
        ("<REQ-IF><SPECIFICATIONS><SPECIFICATION>", "<CHILDREN><SPEC-HIERARCHY>"),
        ("<RIF>", "<x>"),
    ] {
        let document = start.to_owned() + &level.repeat(500_000);
        assert_refused(info(document.as_bytes(), 0), "deeper than the limit of 1024 levels");
    }
}

#[test]
fn entities_that_would_multiply_are_left_alone() {
    let entities: String = (1..40).map(|n| format!("<!ENTITY e{n} '&e{0};&e{0};'>", n - 1)).collect();
    let objects = "<SPEC-OBJECTS><SPEC-OBJECT LONG-NAME='&e39;'/></SPEC-OBJECTS>";
    let document = format!("<!DOCTYPE REQ-IF [<!ENTITY e0 'x'>{entities}]><REQ-IF>{objects}</REQ-IF>");
    assert_eq!(info(document.as_bytes(), 0), (Some(0), String::new()));
}
