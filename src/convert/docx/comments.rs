//! Word's own comments and tracked changes.

use hashbrown::HashSet;

use super::runs::Runs;
use crate::convert::report::MarginThread;
use crate::richtext::{ReviewMark, Style};
use crate::xml::escape_attribute;

pub(super) struct Comments<'a> {
    threads: &'a [MarginThread],
    /// The number of each thread's first comment.
    firsts: Vec<usize>,
    /// A column that is repeated beside each band of a wide table has its comments only once.
    written: HashSet<ReviewMark>,
    /// Tracked changes are counted on from the comments.
    serial: usize,
}

impl<'a> Comments<'a> {
    pub fn new(threads: &'a [MarginThread]) -> Self {
        let mut firsts = Vec::new();
        let mut serial = 0;
        for thread in threads {
            firsts.push(serial);
            serial += thread.comments.len();
        }
        Self { threads, firsts, written: HashSet::new(), serial }
    }

    /// `runs` is the XML of the text that has the mark.
    pub fn marked(&mut self, mark: ReviewMark, runs: &str) -> String {
        let each = |thread: usize, xml: fn(usize) -> String| -> String {
            (self.firsts[thread]..).take(self.threads[thread].comments.len()).map(xml).collect()
        };
        match mark {
            ReviewMark::Start(_) | ReviewMark::End(_) if !self.written.insert(mark) => String::new(),
            ReviewMark::Start(thread) => each(thread, |id| format!("<w:commentRangeStart w:id=\"{id}\"/>")),
            ReviewMark::End(thread) => each(thread, |id| {
                format!("<w:commentRangeEnd w:id=\"{id}\"/><w:r><w:commentReference w:id=\"{id}\"/></w:r>")
            }),
            ReviewMark::Added(thread) => self.tracked("ins", thread, runs),
            ReviewMark::Removed(thread) => {
                self.tracked("del", thread, &runs.replace("<w:t ", "<w:delText ").replace("</w:t>", "</w:delText>"))
            }
        }
    }

    fn tracked(&mut self, element: &str, thread: usize, runs: &str) -> String {
        self.serial += 1;
        let by = self.threads[thread].comments.first().map(|it| signature(&it.author, &it.time)).unwrap_or_default();
        format!("<w:{element} w:id=\"{}\"{by}>{runs}</w:{element}>", self.serial)
    }

    /// What `comments.xml` holds, and what `commentsExtended.xml` does: which comment answers which, and what is done.
    pub fn to_xml(&self) -> [String; 2] {
        let mut texts = String::new();
        let mut extras = String::new();
        for (thread, &first) in self.threads.iter().zip(&self.firsts) {
            for (comment, id) in thread.comments.iter().zip(first..) {
                let text = comment.lines.join("\n");
                texts += &format!("<w:comment w:id=\"{id}\"{}>", signature(&comment.author, &comment.time));
                let lines: Vec<&str> = text.split('\n').collect();
                for (index, line) in lines.iter().enumerate() {
                    // Word knows a comment by its last paragraph.
                    let is_last = index + 1 == lines.len();
                    texts += &if is_last { format!("<w:p w14:paraId=\"{:08X}\">", id + 1) } else { "<w:p>".into() };
                    Runs::new(line).write(&mut texts, line, &Style::default(), None);
                    texts += "</w:p>";
                }
                texts += "</w:comment>";
                let parent =
                    if id > first { format!(" w15:paraIdParent=\"{:08X}\"", first + 1) } else { String::new() };
                let done = u8::from(thread.is_resolved);
                extras += &format!("<w15:commentEx w15:paraId=\"{:08X}\"{parent} w15:done=\"{done}\"/>", id + 1);
            }
        }
        [texts, extras]
    }
}

fn signature(author: &str, time: &str) -> String {
    let date = crate::edit::instant(time).map(|time| format!(" w:date=\"{}\"", time.strftime("%Y-%m-%dT%H:%M:%SZ")));
    format!(" w:author=\"{}\"{}", escape_attribute(author), date.unwrap_or_default())
}
