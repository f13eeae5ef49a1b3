//! All elements of one file, in a store whose copies share whatever they have in common.

use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};

use super::id::{ElementId, Origin};
use super::index::Index;
use super::{Class, Element, Id, Section};

const CHUNK: usize = 256;

/// Cloning costs next to nothing, so a save or a search works on a snapshot while the user goes on editing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Model {
    chunks: Arc<Vec<Arc<Vec<Element>>>>,
    documents: Arc<Vec<Document>>,
    index: Arc<OnceLock<Index>>,
    shape: u64,
    origin: Origin,
}

#[derive(Debug, Clone)]
struct Document {
    /// The sections follow the header, in order.
    header: Id,
    extensions: Extensions,
}

/// What we understand of a document's tool extensions. The rest is kept, unread.
#[derive(Debug, Clone, Default)]
pub(crate) struct Extensions {
    /// The definitions in a READONLY-ATTRIBUTES list; `None` without such a list.
    pub read_only: Option<HashSet<Id>>,
    /// The sender's columns, by specification.
    pub layouts: HashMap<Id, Vec<LayoutColumn>>,
    /// Objects whose text DOORS Next keeps a second time in its extension.
    pub second_copies: HashSet<Id>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LayoutColumn {
    /// An attribute's name, or `None` for the column of heading and text.
    pub attribute: Option<String>,
    pub width: Option<f32>,
}

impl Model {
    /// Starts a document with an empty header and empty sections, and returns its number.
    pub fn add_document(&mut self) -> u32 {
        let document = self.documents.len() as u32;
        let header = self.push(Element::new(Class::Header, document, Default::default()));
        for section in Section::ALL {
            self.push(Element::new(Class::Section(section), document, Default::default()));
        }
        Arc::make_mut(&mut self.documents).push(Document { header, extensions: Extensions::default() });
        document
    }

    pub fn documents(&self) -> std::ops::Range<u32> {
        0..self.documents.len() as u32
    }

    pub fn header(&self, document: u32) -> Id {
        self.documents[document as usize].header
    }

    pub fn section(&self, document: u32, section: Section) -> Id {
        self.id_at(self.header(document).index() + 1 + section as usize)
    }

    pub fn extensions(&self, document: u32) -> &Extensions {
        &self.documents[document as usize].extensions
    }

    pub fn set_extensions(&mut self, document: u32, extensions: Extensions) {
        Arc::make_mut(&mut self.documents)[document as usize].extensions = extensions;
    }

    /// The number of places, those of removed elements included.
    pub fn len(&self) -> usize {
        self.chunks.last().map_or(0, |last| (self.chunks.len() - 1) * CHUNK + last.len())
    }

    /// The id of a place.
    pub fn id_at(&self, index: usize) -> Id {
        Id::new(self.origin, index)
    }

    /// Whether an id is one of this file's, and not of another that is open beside it.
    pub fn owns(&self, id: Id) -> bool {
        id.origin() == self.origin
    }

    /// Mixing two files up is a fault of ours that no input excuses, so every test stops at it.
    #[track_caller]
    pub fn expect_own(&self, id: Id) {
        debug_assert!(self.owns(id), "{id:?} belongs to another model");
    }

    /// The element, unless it is removed, another file's, or younger than this snapshot.
    pub fn get(&self, id: impl Into<Id>) -> Option<&Element> {
        let id = id.into();
        if !self.owns(id) {
            return None;
        }
        self.chunks.get(id.index() / CHUNK)?.get(id.index() % CHUNK).filter(|element| !element.removed)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Id, &Element)> {
        let all = self.chunks.iter().flat_map(|chunk| chunk.iter()).enumerate();
        all.filter(|(_, element)| !element.removed).map(|(index, element)| (self.id_at(index), element))
    }

    pub fn into_elements(self) -> impl Iterator<Item = Element> {
        Arc::unwrap_or_clone(self.chunks).into_iter().flat_map(Arc::unwrap_or_clone)
    }

    pub fn push(&mut self, element: Element) -> Id {
        let id = self.id_at(self.len());
        self.note_new_shape(Index::reads(&element));
        let chunks = Arc::make_mut(&mut self.chunks);
        if id.index().is_multiple_of(CHUNK) {
            chunks.push(Arc::new(Vec::with_capacity(CHUNK)));
        }
        Arc::make_mut(&mut chunks[id.index() / CHUNK]).push(element);
        id
    }

    /// For any change. Where only values may change, [`Self::replace`] keeps more of what is derived.
    pub fn edit(&mut self, id: Id) -> &mut Element {
        self.note_new_shape(true);
        self.slot(id)
    }

    /// All elements for any change, in runs that threads can share out.
    pub fn edit_all(&mut self) -> Vec<&mut [Element]> {
        self.note_new_shape(true);
        Arc::make_mut(&mut self.chunks).iter_mut().map(|chunk| &mut Arc::make_mut(chunk)[..]).collect()
    }

    /// Puts `element` in the place of `id`, and returns what was there.
    pub fn replace(&mut self, id: Id, element: Element) -> Element {
        if !self[id].has_shape_of(&element) {
            self.note_new_shape(Index::reads(&self[id]) || Index::reads(&element));
        }
        std::mem::replace(self.slot(id), element)
    }

    /// A number that changes whenever anything but values and times of change does.
    pub fn shape(&self) -> u64 {
        self.shape
    }

    /// The elements that differ from those in an `older` snapshot.
    pub fn changed_since<'a>(&'a self, older: &'a Self) -> impl Iterator<Item = Id> + 'a {
        let shared = |at: usize| older.chunks.get(at).is_some_and(|chunk| Arc::ptr_eq(chunk, &self.chunks[at]));
        (0..self.chunks.len())
            .filter(move |&at| !shared(at))
            .flat_map(move |at| (0..self.chunks[at].len()).map(move |within| self.id_at(at * CHUNK + within)))
            .filter(|&id| self.get(id) != older.get(id))
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self))
    }

    fn slot(&mut self, id: Id) -> &mut Element {
        self.expect_own(id);
        &mut Arc::make_mut(&mut Arc::make_mut(&mut self.chunks)[id.index() / CHUNK])[id.index() % CHUNK]
    }

    fn note_new_shape(&mut self, concerns_index: bool) {
        self.shape += 1;
        if concerns_index && (self.index.get().is_some() || Arc::strong_count(&self.index) > 1) {
            self.index = Arc::default();
        }
    }
}

impl<I: ElementId> std::ops::Index<I> for Model {
    type Output = Element;

    #[track_caller]
    fn index(&self, id: I) -> &Element {
        let id = id.into();
        self.expect_own(id);
        &self.chunks[id.index() / CHUNK][id.index() % CHUNK]
    }
}
