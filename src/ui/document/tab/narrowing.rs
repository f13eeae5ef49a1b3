//! Filters and sorts a sheet on other threads. Unless they are to be sorted, rows arrive as they are found.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use hashbrown::HashSet;

use crate::base::Progress;
use crate::model::{Id, Model, ObjectId};
use crate::ui::kit::jobs::{self, Job, Jobs};
use crate::view::{self, Column, Filter, Reading, Row, Sheet, Sort};

/// Between one batch of rows and the next. Each costs the window a pass over all rows.
const PAUSE: Duration = Duration::from_millis(150);

#[derive(Clone, Default)]
pub(super) struct Criteria {
    pub filters: Vec<(Column, Filter)>,
    pub sort: Option<Sort>,
    /// Only the rows of these objects.
    pub subset: Option<Arc<HashSet<ObjectId>>>,
}

/// A row that is edited afterwards stays where it is, as in a spreadsheet.
#[derive(Default)]
pub(super) struct Narrowing {
    criteria: Criteria,
    job: Option<Job<()>>,
    incoming: Option<Receiver<Vec<Id>>>,
    /// `matching` is still that of earlier criteria.
    is_outdated: bool,
    /// The keys of the matching rows, in their order. `None` while there are no criteria.
    pub matching: Option<(Vec<Id>, HashSet<Id>)>,
    /// How many of `matching` were added because the user went there.
    pub uncovered: usize,
    pub is_sorted: bool,
    /// The same criteria are to be applied again.
    pub is_due: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Arrival {
    /// The rows of new criteria took the place of the old ones.
    First,
    More,
}

impl Narrowing {
    pub fn is_for(
        &self,
        filters: &[(Column, Filter)],
        sort: &Option<Sort>,
        subset: Option<&Arc<HashSet<ObjectId>>>,
    ) -> bool {
        let own = &self.criteria;
        !self.is_due
            && own.filters == filters
            && own.sort == *sort
            && own.subset.as_ref().map(Arc::as_ptr) == subset.map(Arc::as_ptr)
    }

    pub fn is_running(&self) -> bool {
        self.job.is_some()
    }

    /// The row at the `cursor` comes with the first batch if it passes, and so keeps the cursor.
    pub fn start(
        &mut self,
        criteria: Criteria,
        (model, reading, sheet): (&Model, &Arc<Reading>, &Arc<Sheet>),
        cursor: Option<usize>,
        jobs: &Jobs,
    ) {
        let model = model.clone();
        let reading = Arc::clone(reading);
        let sheet = Arc::clone(sheet);
        let window = jobs.clone();
        let (sender, incoming) = mpsc::channel();
        self.is_due = false;
        self.criteria = criteria.clone();
        self.incoming = Some(incoming);
        self.is_outdated = true;
        self.job = Some(jobs.start(move |progress| {
            criteria.find((&model, &reading, &sheet), cursor, progress, |keys| {
                let _ = sender.send(keys);
                window.repaint();
            });
        }));
    }

    /// Once in each frame.
    pub fn take_in(&mut self) -> Option<Arrival> {
        jobs::finished(&mut self.job);
        let mut batches = self.incoming.as_ref()?.try_iter().peekable();
        batches.peek()?;
        let arrival = if std::mem::take(&mut self.is_outdated) { Arrival::First } else { Arrival::More };
        if arrival == Arrival::First {
            self.matching = (!self.criteria.is_empty()).then(Default::default);
            self.uncovered = 0;
            self.is_sorted = self.criteria.sort.is_some();
        }
        if let Some((order, keys)) = &mut self.matching {
            order.extend(batches.flatten().filter(|&key| keys.insert(key)));
        }
        Some(arrival)
    }
}

impl Criteria {
    fn is_empty(&self) -> bool {
        self.filters.is_empty() && self.sort.is_none() && self.subset.is_none()
    }

    /// Sends the keys of the rows that pass, in at least one batch.
    fn find(
        &self,
        (model, reading, sheet): (&Model, &Reading, &Sheet),
        cursor: Option<usize>,
        progress: &Progress,
        mut send: impl FnMut(Vec<Id>),
    ) {
        if self.is_empty() {
            return send(Vec::new());
        }
        let passes = |row: &Row| {
            self.subset.as_ref().is_none_or(|subset| row.object.is_some_and(|id| subset.contains(&id)))
                && (self.filters.is_empty() || view::passes(model, reading, &self.filters, row))
        };
        let passing = |rows: &[usize]| rows.iter().copied().filter(|&row| passes(&sheet.rows[row])).collect::<Vec<_>>();
        let mut send = |rows: Vec<usize>| send(rows.into_iter().map(|row| sheet.rows[row].key).collect());
        let mut found = passing(cursor.filter(|_| self.sort.is_none()).as_slice());
        let mut due = Instant::now();
        crate::base::in_runs(&Vec::from_iter(0..sheet.rows.len()), passing, |rows| {
            found.extend(rows);
            if self.sort.is_none() && !found.is_empty() && Instant::now() >= due {
                send(std::mem::take(&mut found));
                due = Instant::now() + PAUSE;
            }
            !progress.is_cancelled()
        });
        match &self.sort {
            _ if progress.is_cancelled() => {}
            Some(sort) => send(view::sorted(model, reading, sheet, found, sort)),
            None => send(found),
        }
    }
}

#[test]
fn the_first_rows_and_that_of_the_cursor_come_before_the_rest() {
    use crate::testing::{EVERY_CONCEPT, draft, id};

    let node = "<SPEC-HIERARCHY><OBJECT><SPEC-OBJECT-REF>o2</SPEC-OBJECT-REF></OBJECT></SPEC-HIERARCHY>";
    let model = draft(EVERY_CONCEPT.replacen("<CHILDREN>", &format!("<CHILDREN>{}", node.repeat(2000)), 1)).model;
    let reading = Reading::new(&model);
    let sheet = Sheet::new(&model, &reading, view::Scope::Specification(id(&model, "system")));
    let batches = |sort| {
        let filters = vec![(Column::Main, Filter::Contains("shall hold".into()))];
        let mut batches = Vec::new();
        Criteria { filters, sort, subset: None }.find(
            (&model, &reading, &sheet),
            Some(1500),
            &Progress::default(),
            |keys| batches.push(keys),
        );
        batches
    };
    let unsorted = batches(None);
    assert!(unsorted[0].len() < 1000 && unsorted[0].contains(&sheet.rows[1500].key));
    let [sorted] = &batches(Some(Sort { column: Column::Id, descending: false }))[..] else { panic!("not one batch") };
    assert_eq!(sorted.len(), 2001);
    assert_eq!(HashSet::<Id>::from_iter(unsorted.concat()), HashSet::from_iter(sorted.clone()));
}
