//! DOORS wraps an embedded Office or PDF file in OLE, and that in RTF. This takes it out again.

use std::io::{Cursor, Read};

/// The embedded file's extension and content; `None` where the RTF holds only a picture, or is damaged.
pub(crate) fn unwrap(rtf: &[u8]) -> Option<(String, Vec<u8>)> {
    let object = hex_after(rtf, b"\\objdata")?;
    // OLE 1: version and format, then class, topic and item, then the object's own data; each with its length.
    let mut rest = object.get(8..)?;
    let class = String::from_utf8_lossy(counted(&mut rest)?).trim_end_matches('\0').to_owned();
    counted(&mut rest)?;
    counted(&mut rest)?;
    let native = counted(&mut rest)?;
    let Ok(mut storage) = cfb::CompoundFile::open(Cursor::new(native)) else {
        return if native.starts_with(b"BM") { Some(("bmp".into(), native.to_vec())) } else { packaged(native) };
    };
    let mut stream = |name: &str| {
        let mut bytes = Vec::new();
        storage.open_stream(name).ok()?.take(native.len() as u64).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    };
    if let Some(pdf) = stream("CONTENTS").filter(|bytes| bytes.starts_with(b"%PDF")) {
        return Some(("pdf".into(), pdf));
    }
    if let Some(package) = stream("\u{1}Ole10Native") {
        return packaged(package.get(4..)?);
    }
    let family = [("Word.", "doc"), ("Excel.", "xls"), ("PowerPoint.", "ppt"), ("Visio.", "vsd")];
    let (_, extension) = family.into_iter().find(|(program, _)| class.starts_with(program))?;
    Some(match stream("Package") {
        Some(zip) => (format!("{extension}{}", if class.contains("MacroEnabled") { 'm' } else { 'x' }), zip),
        None => (extension.to_owned(), native.to_vec()),
    })
}

/// Any file that was dropped into the text: two bytes, its name and path, four bytes, another path, the content.
fn packaged(bytes: &[u8]) -> Option<(String, Vec<u8>)> {
    let mut parts = bytes.get(2..)?.splitn(3, |&byte| byte == 0);
    let name = crate::base::file_name(&String::from_utf8_lossy(parts.next()?));
    let mut rest = parts.nth(1)?.get(4..)?;
    counted(&mut rest)?;
    Some((name.rsplit_once('.')?.1.to_owned(), counted(&mut rest)?.to_vec()))
}

/// The bytes that follow `keyword` in hexadecimal.
pub(crate) fn hex_after(rtf: &[u8], keyword: &[u8]) -> Option<Vec<u8>> {
    let start = memchr::memmem::find(rtf, keyword)? + keyword.len();
    let digits: Vec<u8> = rtf[start..]
        .iter()
        .filter(|byte| !byte.is_ascii_whitespace())
        .map_while(|&byte| char::from(byte).to_digit(16).map(|digit| digit as u8))
        .collect();
    Some(digits.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]).collect())
}

/// Takes a 32-bit length and that many bytes off the front.
fn counted<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, after) = rest.split_first_chunk()?;
    let (bytes, after) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    *rest = after;
    Some(bytes)
}

#[cfg(test)]
pub(crate) mod tests {
    use std::io::Write;

    use super::*;

    pub(crate) fn wrap(class: &str, stream: &str, content: &[u8]) -> Vec<u8> {
        let mut storage = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
        storage.create_stream(stream).unwrap().write_all(content).unwrap();
        let mut object = vec![1, 5, 0, 0, 2, 0, 0, 0];
        for part in [format!("{class}\0").as_bytes(), b"", b"", &storage.into_inner().into_inner()] {
            object.extend((part.len() as u32).to_le_bytes());
            object.extend(part);
        }
        let hex: String = object.iter().map(|byte| format!("{byte:02x}")).collect();
        format!("{{\\object\\objemb{{\\*\\objdata \n{hex}\n}}}}").into_bytes()
    }

    #[test]
    fn the_file_inside_comes_out() {
        let found = |class, stream, content: &[u8]| unwrap(&wrap(class, stream, content)).unwrap();
        assert_eq!(found("AcroExch.Document.7", "CONTENTS", b"%PDF-1.4"), ("pdf".into(), b"%PDF-1.4".to_vec()));
        assert_eq!(found("Excel.Sheet.12", "Package", b"PK"), ("xlsx".into(), b"PK".to_vec()));
        assert_eq!(found("Excel.SheetMacroEnabled.12", "Package", b"PK").0, "xlsm");
        assert_eq!(found("Word.Document.8", "WordDocument", b"text").0, "doc");
        let dropped = b"\0\0\0\0\x02\0a.txt\0c:\\a.txt\0\0\0\x03\0\x02\0\0\0t\0\x02\0\0\0hi";
        assert_eq!(found("Package", "\u{1}Ole10Native", dropped), ("txt".into(), b"hi".to_vec()));
    }

    #[test]
    fn a_picture_or_a_cut_object_gives_nothing() {
        assert_eq!(unwrap(b"{\\pict\\wmetafile8 0100}"), None);
        assert_eq!(unwrap(&wrap("Excel.Sheet.12", "Package", b"PK")[..400]), None);
    }
}
