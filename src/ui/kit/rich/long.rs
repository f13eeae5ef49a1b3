//! Lays out very long texts off the window's thread, one at a time.

use std::sync::Arc;

use egui::Context;
use hashbrown::{HashMap, HashSet};

use super::Layout;
use super::blocks::{Look, Setter};
use super::pictures::Outcomes;
use crate::model::Text;
use crate::richtext::{self, RichText};
use crate::ui::kit::jobs::{self, Job, Jobs};

/// In bytes of markup. About this much can be laid out within a frame.
pub(super) const LONG: usize = 50_000;

#[derive(Clone)]
pub(super) struct Order {
    /// Stands for the text, and `key` for its layout at this width and in this look.
    pub source: u64,
    pub key: u64,
    pub markup: Text,
    pub look: Look,
    pub width: f32,
}

struct Done {
    order: Order,
    text: Arc<RichText>,
    layout: Arc<Layout>,
}

#[derive(Default)]
pub(super) struct LongTexts {
    /// The latest layout of each text, with the frame in which it was last asked for.
    latest: HashMap<u64, (Done, u64)>,
    /// The first that the last frame lacked. While a column is dragged, the widths in between are never laid out.
    wanted: Option<Order>,
    job: Option<Job<Done>>,
    running: u64,
    failed: HashSet<u64>,
}

impl LongTexts {
    /// Whether this text is left to the window's thread after all.
    pub fn has_failed(&self, source: u64) -> bool {
        self.failed.contains(&source)
    }

    /// The text as it was last laid out, and the key of that layout.
    pub fn latest(&mut self, source: u64, frame: u64) -> Option<(u64, Arc<Layout>)> {
        let (done, used) = self.latest.get_mut(&source)?;
        *used = frame;
        Some((done.order.key, Arc::clone(&done.layout)))
    }

    pub fn order(&mut self, ctx: &Context, order: Order) {
        self.wanted.get_or_insert(order);
        if self.job.is_none() {
            ctx.request_repaint();
        }
    }

    /// Once in each frame. Returns a layout that was finished.
    pub fn update(
        &mut self,
        ctx: &Context,
        jobs: &Jobs,
        pictures: &Outcomes,
        frame: u64,
    ) -> Option<(Order, Arc<Layout>)> {
        const KEPT: usize = 8;
        let wanted = self.wanted.take();
        match jobs::finished(&mut self.job) {
            Some(Ok(done)) => {
                let finished = (done.order.clone(), Arc::clone(&done.layout));
                let mut dropped = Vec::from_iter(self.latest.insert(done.order.source, (done, frame)));
                if self.latest.len() > KEPT {
                    dropped.extend(self.latest.extract_if(|_, (_, used)| *used + 2 < frame).map(|(_, old)| old));
                }
                // Freeing them takes a moment too.
                jobs.start(|_| drop(dropped));
                return Some(finished);
            }
            Some(Err(_)) => _ = self.failed.insert(self.running),
            None => {
                if let Some(order) = wanted
                    && self.job.is_none()
                {
                    self.start(order, ctx, jobs, pictures);
                }
            }
        }
        None
    }

    fn start(&mut self, order: Order, ctx: &Context, jobs: &Jobs, pictures: &Outcomes) {
        let ctx = ctx.clone();
        let pictures = pictures.clone();
        let parsed = self.latest.get(&order.source).map(|(done, _)| Arc::clone(&done.text));
        self.running = order.source;
        self.job = Some(jobs.start(move |_| {
            let text = parsed.unwrap_or_else(|| richtext::parse(&order.markup).into());
            let mut setter = Setter { ctx: &ctx, words: &mut HashMap::new(), pictures: &pictures, look: order.look };
            Done { layout: setter.whole(&text, order.width).into(), text, order }
        }));
    }
}

/// What shows until a long text is laid out for the first time.
pub(super) fn beginning(markup: &str) -> RichText {
    let start = &markup[..markup.floor_char_boundary(LONG / 5)];
    let start = start.rfind('<').filter(|&tag| !start[tag..].contains('>')).map_or(start, |tag| &start[..tag]);
    // That it is cut off is no flaw of the text.
    RichText { flaws: Vec::new(), ..richtext::parse(start) }
}
