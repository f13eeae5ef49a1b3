//! Archives as other programs write them.

use std::io::Write;

use super::*;

const DOCUMENT: &[u8] = EVERY_CONCEPT.as_bytes();

fn pack_raw(files: &[(&[u8], &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file_with_options(zip::write::SimpleFileOptions::default().name(name)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Changes the bytes after each occurrence of `marker`.
fn patched(mut archive: Vec<u8>, marker: &[u8], change: impl Fn(&mut [u8])) -> Vec<u8> {
    let places: Vec<_> = memchr::memmem::find_iter(&archive, marker).collect();
    for at in places {
        change(&mut archive[at..]);
    }
    archive
}

fn with_picture(uri: &str) -> String {
    EVERY_CONCEPT.replace(">Brakes<", &format!("><xhtml:object data=\"{uri}\"/><"))
}

fn edited(archive: &[u8]) -> Vec<u8> {
    let mut editor = editor(archive);
    set(&mut editor, "o2", "item-note", "changed");
    let saved = editor.draft().to_bytes().unwrap();
    assert_eq!(text(&draft(saved.clone()).model, "o2", "item-note"), "changed");
    saved
}

#[test]
fn odd_entry_names_are_found_and_kept() {
    for (document, picture, uri) in [
        (&b"Export/SPEC.REQIF"[..], &b"Export/Files/A.PNG"[..], "files/a.png"),
        (b"Export\\spec.reqif", b"Export\\files\\a.png", "files\\a.png"),
        (b"./in/spec.xml", b"/a b.png", "a%20b.png"),
        (b"T\x81r/T\x81r.reqif", b"T\x81r/Ma\xe1.png", "Maß.png"),
        (b"T\xfcr.reqif", b"Ma\xdf.png", "Maß.png"),
        (b"\x95\x5c.reqif", b"\x90\x7d\x95\x5c.png", "図表.png"),
        ("Tür.reqif".as_bytes(), "ÜBEL.png".as_bytes(), "übel.png"),
    ] {
        let text = with_picture(uri);
        let archive =
            pack_raw(&[(b"__MACOSX/._spec.reqif", b"\0\x05"), (document, text.as_bytes()), (picture, b"png")]);
        let saved = edited(&archive);
        assert!(entries(&saved).keys().eq(entries(&archive).keys()), "{uri}");
        assert_eq!(draft(saved).attachment(0, uri).as_deref(), Ok(&b"png"[..]), "{uri}");
    }
}

#[test]
fn archives_inside_an_archive_are_opened_and_saved_in_place() {
    let inner = pack(&[("a.reqif", DOCUMENT), ("a.png", b"png")]).unwrap();
    let other = pack(&[("b.reqif", b"<REQ-IF/>")]).unwrap();
    let saved = edited(&pack(&[("one.REQIFZ", &inner), ("two.reqifz", &other)]).unwrap());
    assert_eq!(draft(saved.clone()).model.documents().len(), 2);
    assert_eq!(entries(&saved)[&b"two.reqifz"[..]], other);
    assert_eq!(entries(&entries(&saved)[&b"one.REQIFZ"[..]])[&b"a.png"[..]], b"png");
}

#[test]
fn of_entries_with_one_name_the_last_counts_and_the_user_is_told() {
    let archive = pack(&[("twin1.png", b"old"), ("a.reqif", DOCUMENT), ("twin2.png", b"new")]).unwrap();
    let archive = patched(archive, b"twin2", |name| name[4] = b'1');
    let opened = draft(archive.clone());
    assert!(opened.package.guesses[0].contains("several entries of one name"));
    assert_eq!(opened.to_bytes().unwrap(), archive);
    assert_eq!(draft(edited(&archive)).attachment(0, "twin1.png").as_deref(), Ok(&b"new"[..]));
}

#[test]
fn upper_case_extensions_choose_the_form() {
    let folder = tempfile::tempdir().unwrap();
    draft(DOCUMENT).save(&folder.path().join("A.REQIFZ")).unwrap();
    let archive = open(&folder.path().join("A.REQIFZ"));
    assert!(archive.package.is_archive());
    archive.save(&folder.path().join("B.ReqIF")).unwrap();
    assert_eq!(std::fs::read(folder.path().join("B.ReqIF")).unwrap(), DOCUMENT);
}

#[test]
fn an_entrys_name_never_leads_a_write_outside_the_folder() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("chosen");
    std::fs::create_dir(&folder).unwrap();
    let absolute = outer.path().join("out.png");
    for name in ["../out.png", "..\\out.png", "a/../../out.png", absolute.to_str().unwrap(), "C:/out.png"] {
        for document in ["a.reqif", "in/a.reqif"] {
            let archive = pack(&[(document, with_picture(name).as_bytes()), (name, b"png"), ("out.png", b"png")]);
            // Refusing and leaving the picture behind are both safe.
            let saved = draft(archive.unwrap()).save(&folder.join("a.reqif"));
            assert!(matches!(saved, Ok(()) | Err(Error::Attachment { .. })), "{name}: {saved:?}");
            assert_eq!(std::fs::read_dir(outer.path()).unwrap().count(), 1, "{name}");
        }
    }
}

#[test]
fn encrypted_and_damaged_archives_are_named_as_such() {
    const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
    let archive = || pack(&[("a.xml", DOCUMENT)]).unwrap();
    assert!(refusal(&patched(archive(), DIRECTORY_ENTRY, |entry| entry[8] |= 1)).starts_with("x.reqif is encrypted."));
    let wrong_checksum = patched(archive(), DIRECTORY_ENTRY, |entry| entry[16] ^= 1);
    let garbled = patched(archive(), b"PK\x03\x04", |entry| entry[35..99].fill(0xff));
    for damaged in [wrong_checksum, garbled] {
        assert!(refusal(&damaged).starts_with("x.reqif (entry a.xml) is a damaged archive"), "{}", refusal(&damaged));
    }
    assert!(refusal(&archive()[..900]).ends_with("its end is missing, so it was cut short."));
}
