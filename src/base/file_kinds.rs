//! What an attachment's name and first bytes say about it.

/// The kinds of file that a click may hand to another program.
const MEDIA_TYPES: &[(&str, &str)] = &[
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("gif", "image/gif"),
    ("bmp", "image/bmp"),
    ("tif", "image/tiff"),
    ("tiff", "image/tiff"),
    ("svg", "image/svg+xml"),
    ("wmf", "image/wmf"),
    ("emf", "image/emf"),
    ("pdf", "application/pdf"),
    ("txt", "text/plain"),
    ("csv", "text/csv"),
    ("rtf", "text/rtf"),
    ("doc", "application/msword"),
    ("xls", "application/vnd.ms-excel"),
    ("ppt", "application/vnd.ms-powerpoint"),
    ("vsd", "application/vnd.visio"),
    ("vsdx", "application/vnd.ms-visio.drawing"),
    ("docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
    ("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ("pptx", "application/vnd.openxmlformats-officedocument.presentationml.presentation"),
    ("odt", "application/vnd.oasis.opendocument.text"),
    ("ods", "application/vnd.oasis.opendocument.spreadsheet"),
    ("odp", "application/vnd.oasis.opendocument.presentation"),
    ("zip", "application/zip"),
    ("mp3", "audio/mpeg"),
    ("mp4", "video/mp4"),
];

/// The last part of an address, fit to show and to save under.
pub(crate) fn file_name(uri: &str) -> String {
    if let Some(data) = uri.strip_prefix("data:") {
        let extension =
            MEDIA_TYPES.iter().find(|(_, media)| data.starts_with(media)).map_or("bin", |(extension, _)| extension);
        return format!("embedded.{extension}");
    }
    let decoded = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    let last = decoded.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or_default();
    // Windows drops dots and spaces at the end.
    match last.replace(is_unfit, "_").trim_matches(['.', ' ']) {
        "" => "attachment".to_owned(),
        name => name.to_owned(),
    }
}

pub(crate) fn media_type(name: &str) -> &'static str {
    known_type(name).unwrap_or("application/octet-stream")
}

/// Whether opening a file might run it. No list of dangerous kinds is ever complete, so all but the known ones count.
pub(crate) fn is_program(name: &str, bytes: &[u8]) -> bool {
    known_type(name).is_none() || starts_like_a_program(bytes)
}

/// Whether a file may lie in a folder unasked: it is of a known kind, or of one that a double click does not run.
pub(crate) fn is_inert(name: &str, bytes: &[u8]) -> bool {
    const DATA: [&str; 12] = ["ole", "bin", "dat", "data", "xml", "json", "md", "webp", "eps", "dxf", "step", "stp"];
    let is_data = match name.rsplit_once('.') {
        Some((_, extension)) => DATA.iter().any(|known| known.eq_ignore_ascii_case(extension)),
        None => true,
    };
    (is_data || known_type(name).is_some()) && !starts_like_a_program(bytes)
}

fn starts_like_a_program(bytes: &[u8]) -> bool {
    const SHORTCUT: &[u8] = b"L\0\0\0\x01\x14\x02\0";
    let starts: [&[u8]; 5] = [b"MZ", b"\x7fELF", b"#!", b"[Desktop Entry]", SHORTCUT];
    starts.iter().any(|start| bytes.starts_with(start))
}

/// Whether every system takes this name of a file or folder as it is, and shows it.
pub(crate) fn is_fit_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let is_port = ["COM", "LPT"]
        .iter()
        .filter_map(|port| stem.strip_prefix(port))
        .any(|rest| rest.chars().count() == 1 && rest.chars().all(char::is_numeric));
    let is_device = is_port || matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$");
    !is_device && !name.starts_with('.') && !name.ends_with(['.', ' ']) && !name.contains(is_unfit)
}

/// Direction marks can disguise an extension.
fn is_unfit(c: char) -> bool {
    c.is_control() || "<>:\"|?*".contains(c) || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn known_type(name: &str) -> Option<&'static str> {
    let (_, extension) = name.rsplit_once('.')?;
    MEDIA_TYPES.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|(_, media)| *media)
}

/// Where a new attachment goes. A folder named after the content keeps the file's own name and can clash with nothing.
pub(crate) fn content_name(name: &str, bytes: &[u8]) -> String {
    // A per cent sign in `name` is no escape.
    format!("files/{:016x}/{}", xxhash_rust::xxh3::xxh3_64(bytes), file_name(&name.replace('%', "%25")))
}
