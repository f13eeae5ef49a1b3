//! Which object a row of a sheet stands for. An answer must reach the row that the person saw, so a row whose key, ID
//! and text disagree stands for none.

use std::cell::OnceCell;

use hashbrown::HashMap;

use super::difference::Comparer;
use super::layout::Layout;
use crate::access::{self, Request, RowPlace};
use crate::convert::spreadsheet::cell::{Content, Field};
use crate::convert::spreadsheet::csv::unguarded;
use crate::convert::spreadsheet::key::{Keys, Print, fingerprint};
use crate::convert::spreadsheet::read::{Row, SheetCell};
use crate::model::{Kind, ObjectId};

const SORTED: &str = "The sheet was probably sorted without its key column, or only in part.";

pub(super) struct Identities<'a> {
    comparer: Comparer<'a>,
    owner: bool,
    keys: Keys<'a>,
    /// Objects by the ID that people see, in lower case.
    ids: HashMap<String, Vec<ObjectId>>,
    /// How many IDs a spreadsheet would turn into each number, as it does with `1.1` and `1.10`.
    numbers: HashMap<String, usize>,
    /// The object that has each text. `None` for a text that several have.
    texts: OnceCell<HashMap<Print, Option<ObjectId>>>,
    /// How often each key stands in the sheet at hand.
    key_counts: HashMap<&'a str, usize>,
}

pub(super) struct Identity {
    pub place: RowPlace,
    /// The fingerprints of its cells as they were exported, if it has a key.
    pub prints: Vec<Print>,
}

/// Why a row stands for no object.
pub(super) struct Doubt {
    /// The cell that disagrees, if it is one.
    pub column: Option<u32>,
    pub reason: String,
}

impl From<&str> for Doubt {
    fn from(reason: &str) -> Self {
        Self { column: None, reason: reason.to_owned() }
    }
}

impl<'a> Identities<'a> {
    pub fn new(comparer: Comparer<'a>, owner: bool) -> Self {
        let mut ids = HashMap::<_, Vec<_>>::new();
        for object in comparer.model.objects() {
            ids.entry(comparer.reading.visible_id(object).to_lowercase()).or_default().push(object.id());
        }
        ids.remove("");
        let mut numbers = HashMap::new();
        for number in ids.keys().filter_map(|id| id.parse::<f64>().ok()) {
            *numbers.entry(number.to_string()).or_default() += 1;
        }
        let keys = Keys::new(comparer.model);
        Self { comparer, owner, keys, ids, numbers, texts: OnceCell::new(), key_counts: HashMap::new() }
    }

    pub fn start_sheet(&mut self, layout: &Layout<'a>) {
        self.key_counts.clear();
        for key in layout.rows().filter_map(|(_, row)| row.get(&layout.key?.0)) {
            *self.key_counts.entry(&key.text).or_default() += 1;
        }
    }

    /// By its key or its ID alone.
    pub fn claimed(&self, layout: &Layout, row: &Row) -> Result<Identity, Doubt> {
        if let Some((column, count)) = layout.key {
            let key = row.get(&column).ok_or("This row was not exported. Rows cannot be added through a sheet.")?;
            let (place, prints) = self.keys.read(&key.text, count)?;
            return Ok(Identity { place, prints });
        }
        let id = id_of(layout, row);
        let may_be_another =
            self.numbers.get(id).is_some_and(|&count| count > 1) && layout.found(&Field::Main).is_none();
        let reason = match self.named(id) {
            _ if may_be_another => format!(
                "A spreadsheet turns several of the document’s IDs into “{id}”, and no text tells which this is."
            ),
            [one] => return Ok(Identity { place: RowPlace { owner: *one, node: None }, prints: Vec::new() }),
            [] => format!("No row of the document has the ID “{id}”."),
            _ => format!("Several rows of the document have the ID “{id}”."),
        };
        Err(Doubt { column: None, reason })
    }

    /// Whether the row's ID and words bear out what it claims.
    pub fn confirm(&self, layout: &Layout, row: &Row, claimed: &Identity) -> Result<(), Doubt> {
        let object = claimed.place.owner;
        let empty = SheetCell::default();
        for found in layout
            .columns
            .iter()
            .filter(|found| matches!(found.field, Field::Id | Field::Heading | Field::Name | Field::Main))
        {
            let entry = row.get(&found.column).unwrap_or(&empty);
            if found.field == Field::Id && self.named(id_of(layout, row)).contains(&object) {
                continue;
            }
            let exported = claimed.prints.get(found.print).copied();
            let Some(difference) = self.comparer.difference(object, &found.field, entry, exported) else { continue };
            let own = self.title(object);
            let reason = if found.field == Field::Id {
                self.other_id(id_of(layout, row), &own)
            } else if self.comparer.is_misread(&difference) {
                continue;
            } else if let Some(other) = self.having(&entry.text).filter(|&other| other != object) {
                let cause = if layout.key.is_some() {
                    SORTED
                } else {
                    "A spreadsheet may have changed the ID, or it was sorted in part."
                };
                format!("The row is that of {own}, but its text is that of {}. {cause}", self.title(other))
            } else if self.is_copy(layout, row) {
                format!("The row is a copy of {own}, with another text. Rows cannot be added through a sheet.")
            } else if self.is_locked(claimed.place, &difference.now) {
                format!(
                    "The row’s text is not that of {own}, which is read-only. Put the sender’s words back, and yours in a comment."
                )
            } else {
                continue;
            };
            return Err(Doubt {
                column: Some(found.column),
                reason: format!("{reason} Nothing in this row is taken."),
            });
        }
        Ok(())
    }

    fn other_id(&self, id: &str, own: &str) -> String {
        if self.named(id).is_empty() {
            format!("The row’s key is that of {own}. An ID cannot be changed, nor a row added, through a sheet.")
        } else {
            format!("The row’s key is that of {own}. {SORTED}")
        }
    }

    fn named(&self, id: &str) -> &[ObjectId] {
        self.ids.get(&id.to_lowercase()).map_or(&[], Vec::as_slice)
    }

    fn title(&self, object: ObjectId) -> String {
        self.comparer.reading.title(self.comparer.model.at(object))
    }

    /// The one object whose text this is.
    fn having(&self, text: &str) -> Option<ObjectId> {
        if text.trim().is_empty() {
            return None;
        }
        let Comparer { model, reading, .. } = self.comparer;
        let texts = self.texts.get_or_init(|| {
            let mut texts = HashMap::new();
            for object in model.objects() {
                let print = fingerprint(Kind::String, &Content::of(model, reading, &Field::Main, object.id()).text);
                texts.entry(print).and_modify(|only| *only = None).or_insert(Some(object.id()));
            }
            texts
        });
        *texts.get(&fingerprint(Kind::String, unguarded(text)))?
    }

    fn is_copy(&self, layout: &Layout, row: &Row) -> bool {
        let key = layout.key.and_then(|(column, _)| row.get(&column));
        key.and_then(|key| self.key_counts.get(&*key.text)).is_some_and(|&count| count > 1)
    }

    fn is_locked(&self, place: RowPlace, now: &Content) -> bool {
        let is_refused =
            |definition| access::check(self.comparer.model, Request::Value(place.into(), definition)).is_err();
        !self.owner && now.definition.is_some_and(is_refused)
    }
}

fn id_of<'r>(layout: &Layout, row: &'r Row) -> &'r str {
    let entry = layout.found(&Field::Id).and_then(|found| row.get(&found.column));
    entry.map_or("", |entry| unguarded(&entry.text).trim())
}
