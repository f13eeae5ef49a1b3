//! A document's bytes as text, and edited text as bytes of the same encoding.

use std::io::{self, Write};
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Error;
use super::piece::Piece;
use crate::xml::{self, Cursor, Token};

/// How a document was encoded, where that is not plain UTF-8.
#[derive(Debug)]
pub(super) struct Foreign {
    encoding: &'static Encoding,
    /// The highest character that the declared encoding has. Decoders treat ASCII and ISO-8859-1 as Windows-1252.
    highest: char,
    /// Untouched parts are copied from here, since decoding and encoding again need not give the same bytes.
    pub bytes: Vec<u8>,
}

pub(super) struct Decoded {
    /// With its byte-order mark, if it had one.
    pub text: String,
    pub foreign: Option<Foreign>,
    /// What we had to guess.
    pub guess: Option<String>,
}

pub(super) fn decode(name: &str, bytes: Vec<u8>) -> Result<Decoded, Error> {
    if matches!(bytes[..], [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..])
    {
        return Err(Error::Encoding { name: name.to_owned(), label: "UTF-32".into() });
    }
    let marked = marked_encoding(&bytes);
    let label = declared_label(&start_of(&bytes));
    let declared = label.as_deref().and_then(|label| Encoding::for_label(label.as_bytes()));
    let claim = label.as_deref().unwrap_or("UTF-8");
    let wide = |encoding| encoding == UTF_16LE || encoding == UTF_16BE;
    let guess = |actual: &'static Encoding| {
        let agrees = declared.map_or(label.is_none() && (marked.is_some() || actual == UTF_8), |declared| {
            declared == actual || (wide(declared) && wide(actual))
        });
        (!agrees).then(|| format!("{name} says that it is {claim}, but was read as {}.", actual.name()))
    };
    let legacy = declared.filter(|&declared| marked.is_none() && declared != UTF_8 && !wide(declared));
    // Bytes past ASCII that form valid UTF-8 do not arise by chance: an editor saved the file and kept the declaration.
    let bytes = if marked.is_some_and(wide) || (legacy.is_some() && bytes.is_ascii()) {
        bytes
    } else {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(Decoded { text, foreign: None, guess: guess(UTF_8) }),
            Err(error) => error.into_bytes(),
        }
    };
    let encoding = marked.or(legacy).unwrap_or_else(|| if is_mostly_utf8(&bytes) { UTF_8 } else { WINDOWS_1252 });
    // Stateful encodings cannot be spliced.
    if (label.is_some() && declared.is_none() && marked.is_none())
        || !(encoding.is_ascii_compatible() || wide(encoding))
    {
        return Err(Error::Encoding { name: name.to_owned(), label: claim.to_owned() });
    }
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes);
    let text = text.into_owned();
    let guess = match text.find('\u{fffd}').filter(|_| damaged) {
        Some(at) => {
            let line = xml::line_at(&text, at);
            Some(format!("{name} has bytes that are not {}, first in line {line}. They are kept.", encoding.name()))
        }
        None => guess(encoding),
    };
    let highest = match claim.to_ascii_lowercase() {
        // In a file that mixes two encodings an edit may tip the guess. References read the same either way.
        _ if marked.or(legacy).is_none() && valid_past_ascii(&bytes) > 1 => '\x7f',
        _ if legacy != Some(WINDOWS_1252) => char::MAX,
        claim if claim.contains("1252") => char::MAX,
        claim if claim.contains("ascii") => '\x7f',
        _ => 'ÿ',
    };
    Ok(Decoded { text, foreign: Some(Foreign { encoding, highest, bytes }), guess })
}

/// The first few thousand characters, decoded well enough to read markup.
pub(super) fn start_of(bytes: &[u8]) -> String {
    let start = &bytes[..bytes.len().min(1 << 16)];
    marked_encoding(start).unwrap_or(UTF_8).decode_with_bom_removal(start).0.into_owned()
}

/// The encoding that a byte-order mark, or the zero bytes of UTF-16, prove.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(match bytes {
        [1..128, 0, 1..128, 0, ..] => Some(UTF_16LE),
        [0, 1..128, 0, 1..128, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// One stray byte does not make a file Windows-1252, and one `ß“`, which happens to be valid, does not make it UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    valid_past_ascii(bytes) > bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

fn valid_past_ascii(bytes: &[u8]) -> usize {
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count()
}

fn declared_label(start: &str) -> Option<String> {
    let mut cursor = Cursor::new(start);
    let declaration = loop {
        match cursor.next().ok()? {
            Token::Other(raw) if raw.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(xml::is_space)) => {
                break raw;
            }
            Token::Open(_) | Token::End => return None,
            _ => {}
        }
    };
    Some(declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.trim().to_owned())
}

/// Writes a document, given as pieces of its source `text` and new text.
pub(super) fn write(text: &str, foreign: Option<&Foreign>, pieces: &[Piece], out: &mut dyn Write) -> io::Result<()> {
    let offsets = foreign.map(|foreign| foreign.byte_offsets(text, pieces));
    for piece in pieces {
        match (piece, foreign.zip(offsets.as_ref())) {
            (Piece::Source(range), None) => out.write_all(text[range.clone()].as_bytes())?,
            (Piece::New(new), None) => out.write_all(new.as_bytes())?,
            (Piece::Source(Range { start, end }), Some((foreign, offsets))) => {
                out.write_all(&foreign.bytes[offsets[start]..offsets[end]])?;
            }
            (Piece::New(new), Some((foreign, _))) => out.write_all(&foreign.encode(new))?,
        }
    }
    Ok(())
}

impl Foreign {
    /// For each end of a source piece, the same place in the original bytes.
    fn byte_offsets(&self, text: &str, pieces: &[Piece]) -> std::collections::BTreeMap<usize, usize> {
        let ends = pieces.iter().flat_map(|piece| match piece {
            Piece::Source(range) => vec![range.start, range.end],
            Piece::New(_) => Vec::new(),
        });
        let mut offsets: std::collections::BTreeMap<_, _> = ends.map(|end| (end, self.bytes.len())).collect();
        let mut decoder = self.encoding.new_decoder_without_bom_handling();
        let mut scratch = vec![0; 1 << 16];
        let mut read = 0;
        let mut written = 0;
        for (&wanted, offset) in offsets.iter_mut().filter(|(wanted, _)| **wanted < text.len()) {
            while written < wanted && read < self.bytes.len() {
                // A byte gives at most three, and a few may be pending: steps shrink to one byte near the place.
                let step = ((wanted - written) / 8).clamp(1, scratch.len() / 8).min(self.bytes.len() - read);
                let (_, taken, given, _) = decoder.decode_to_utf8(&self.bytes[read..read + step], &mut scratch, false);
                read += taken;
                written += given;
            }
            // A broken sequence is only reported with the ASCII character that follows it.
            *offset = read.saturating_sub(written.saturating_sub(wanted));
        }
        offsets
    }

    /// A character that the encoding lacks is written as a reference.
    fn encode(&self, text: &str) -> Vec<u8> {
        if self.encoding == UTF_16LE || self.encoding == UTF_16BE {
            let bytes = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return text.encode_utf16().flat_map(bytes).collect();
        }
        let mut out = Vec::with_capacity(text.len());
        for c in text.chars() {
            let mut buffer = [0; 4];
            let one = &*c.encode_utf8(&mut buffer);
            let bytes = self.encoding.encode(one).0;
            // Some encoders give a look-alike, such as a backslash for ¥.
            if c <= self.highest && self.encoding.decode_without_bom_handling(&bytes).0 == one {
                out.extend_from_slice(&bytes);
            } else {
                out.extend_from_slice(format!("&#{};", u32::from(c)).as_bytes());
            }
        }
        out
    }
}
