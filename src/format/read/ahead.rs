//! Lets several threads read one document.
//!
//! The text is cut into stretches. In each, some thread reads whatever looks like an object, a relation or a node,
//! knowing nothing of what came before. The one reader that goes through the whole text takes over such an element when
//! it arrives at the very same byte. A guess inside a comment is never arrived at, and whatever was not read ahead, or
//! failed, that reader reads itself. So the model and every error are those of a single pass.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, Scope};

use super::{Context, Read, Reader};
use crate::model::{Class, Element, Id, Model};
use crate::tags;
use crate::xml::{self, Cursor, Tag};

/// What is read ahead is taken to lie this deep, and is not used any deeper. So the limit on depth holds.
const ASSUMED_DEPTH: usize = 64;
const LONGEST_STRETCH: usize = 1 << 19;
const MOST_HELPERS: usize = 3;

/// The elements of a stretch in document order, each with its place among them. They name each other by those places.
type Batch = VecDeque<(usize, Element)>;

pub(super) struct Ahead<'a> {
    stretches: Stretches<'a>,
    arrivals: Receiver<(usize, Batch)>,
    batches: BTreeMap<usize, Batch>,
}

#[derive(Clone)]
struct Stretches<'a> {
    context: Context<'a>,
    start: usize,
    length: usize,
    /// The first that no thread has taken on.
    next: Arc<AtomicUsize>,
}

impl<'a> Ahead<'a> {
    pub fn start(scope: &'a Scope<'a, '_>, context: Context<'a>, start: usize) -> Self {
        let rest = context.source.len() - start;
        let stretches =
            Stretches { context, start, length: (rest / 8).clamp(256, LONGEST_STRETCH), next: Arc::default() };
        let (sender, arrivals) = mpsc::channel();
        let helpers = match stretches.length {
            LONGEST_STRETCH => thread::available_parallelism().map_or(0, |cores| cores.get() - 1).min(MOST_HELPERS),
            _ => 0,
        };
        for _ in 0..helpers {
            let stretches = stretches.clone();
            let sender = sender.clone();
            let help = move || while stretches.read_next().is_some_and(|batch| sender.send(batch).is_ok()) {};
            // Without helpers, reading only takes longer.
            let _ = thread::Builder::new().spawn_scoped(scope, help);
        }
        Self { stretches, arrivals, batches: BTreeMap::new() }
    }

    /// What was read ahead from `offset` on, if an element starts there. Rather than wait, this reads further on.
    fn batch_at(&mut self, offset: usize) -> Option<&mut Batch> {
        let wanted = (offset - self.stretches.start) / self.stretches.length;
        while self.batches.first_key_value().is_some_and(|(&first, _)| first < wanted) {
            self.batches.pop_first();
        }
        self.stretches.next.fetch_max(wanted, Relaxed);
        while !self.batches.contains_key(&wanted) {
            let arrived = self.arrivals.try_recv().ok().or_else(|| self.stretches.read_next());
            let (number, batch) = arrived.or_else(|| self.arrivals.recv().ok())?;
            self.batches.insert(number, batch);
        }
        let batch = self.batches.get_mut(&wanted)?;
        while batch.pop_front_if(|(_, element)| start_of(element) < offset).is_some() {}
        (start_of(&batch.front()?.1) == offset).then_some(batch)
    }
}

impl Stretches<'_> {
    fn read_next(&self) -> Option<(usize, Batch)> {
        let text = self.context.source;
        let number = self.next.fetch_add(1, Relaxed);
        let start = self.start + number * self.length;
        if start >= text.len() || self.context.progress.is_cancelled() {
            return None;
        }
        let text = &text[..text.floor_char_boundary(start + self.length)];
        let mut complete = 0;
        let mut at = start;
        let mut reader = Reader::new(self.context, Cursor::new(text), Model::default());
        while let Some(found) = text.as_bytes().get(at..).and_then(|rest| memchr::memchr(b'<', rest)) {
            reader.cursor.restart(at + found, ASSUMED_DEPTH);
            at += found + 1;
            let name = text[at..].split([' ', '>', '<', '\t', '\n', '\r']).next().unwrap_or_default();
            let Some(class @ (Class::Object | Class::Relation | Class::Node)) =
                tags::parse_class(xml::local_name(name))
            else {
                continue;
            };
            let Ok(Some(tag)) = reader.cursor.child() else { break };
            // Its true parent is given to it when it is adopted.
            let no_parent = reader.model.id_at(0);
            if reader.element(tag, class, no_parent).is_err() {
                break;
            }
            complete = reader.model.len();
            at = reader.cursor.offset();
        }
        Some((number, reader.model.into_elements().take(complete).enumerate().collect()))
    }
}

impl<'a> Reader<'a> {
    /// Takes over the element that `tag` opens, with all below it, if it was read ahead.
    pub(super) fn adopt(&mut self, tag: Tag<'a>, parent: Id) -> Read<Option<Id>> {
        let Some(ahead) = &mut self.ahead else { return Ok(None) };
        if !self.context.progress.report(tag.start, self.context.source.len()) {
            return Err(xml::Error { offset: tag.start, message: "cancelled".into() });
        }
        let Some(batch) = ahead.batch_at(tag.start).filter(|_| self.cursor.depth() <= ASSUMED_DEPTH) else {
            return Ok(None);
        };
        let first = batch[0].0;
        let end = batch[0].1.span.map_or(0, |span| span.range().end);
        let id = self.model.id_at(self.model.len());
        while let Some((place, mut element)) = batch.pop_front_if(|(_, element)| start_of(element) < end) {
            let moved = |old: Id| self.model.id_at(old.index() - first + id.index());
            element.parent = if place == first { Some(parent) } else { element.parent.map(moved) };
            for child in &mut element.children {
                *child = moved(*child);
            }
            self.model.push(element);
        }
        self.cursor.leave(end);
        Ok(Some(id))
    }
}

fn start_of(element: &Element) -> usize {
    element.span.map_or(0, |span| span.range().start)
}
