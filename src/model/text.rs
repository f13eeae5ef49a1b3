//! A string that shares its bytes with the file it came from.

use std::fmt;
use std::ops::{Deref, Range};
use std::sync::Arc;

/// Cheap to clone. Text read from a file is a window on that file's one buffer.
#[derive(Clone)]
pub(crate) struct Text {
    buffer: Arc<Buffer>,
    start: u32,
    end: u32,
}

enum Buffer {
    Own(String),
    File(Arc<String>),
}

impl Text {
    /// The size limit on documents keeps `range` within 32 bits.
    pub fn shared(buffer: &Arc<String>, range: Range<usize>) -> Self {
        Self { buffer: Arc::new(Buffer::File(Arc::clone(buffer))), start: range.start as u32, end: range.end as u32 }
    }

    /// Allocates nothing. Threads that each take parts of their own [`Self::shared`] do not contend for one counter.
    pub fn part(&self, range: Range<usize>) -> Self {
        let [start, end] = [range.start, range.end].map(|offset| self.start + offset as u32);
        Self { buffer: Arc::clone(&self.buffer), start, end }
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        let whole: &str = match &*self.buffer {
            Buffer::Own(text) => text,
            Buffer::File(text) => text,
        };
        whole.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self { start: 0, end: text.len() as u32, buffer: Arc::new(Buffer::Own(text)) }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Default for Text {
    fn default() -> Self {
        String::new().into()
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq::<str>(&**self, &**other) || **self == **other
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self)
    }
}
