//! Lays out what cells show, and keeps the results while they are in use.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use egui::{Color32, Context};
use hashbrown::HashMap;

use super::Layout;
use super::blocks::{Look, Setter, Words};
use super::long::{self, LongTexts, Order};
use super::pictures::Pictures;
use crate::format::Draft;
use crate::model::Text;
use crate::richtext::{self, RichText, Style, Weight};
use crate::ui::kit::jobs::Jobs;
use crate::ui::kit::theme::{BODY, Theme, Tint};

/// Something to show.
#[derive(Clone)]
pub(in crate::ui) struct Content {
    source: Source,
    /// Which document's attachments it refers to.
    document: u32,
    pub size: f32,
    pub bold: bool,
    /// Of text that has none of its own.
    pub colour: Option<Color32>,
}

#[derive(Clone)]
enum Source {
    Markup(Text),
    Plain(String),
    Chips(Vec<(String, Tint)>),
    /// Built on demand; equal keys stand for equal text.
    Built(u64, std::rc::Rc<dyn Fn() -> RichText>),
}

impl Content {
    fn new(source: Source, document: u32) -> Self {
        Self { source, document, size: BODY, bold: false, colour: None }
    }

    pub fn markup(markup: &Text, document: u32) -> Self {
        Self::new(Source::Markup(markup.clone()), document)
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(Source::Plain(text.into()), 0)
    }

    pub fn chips(chips: Vec<(String, Tint)>) -> Self {
        Self::new(Source::Chips(chips), 0)
    }

    pub fn built(key: impl Hash, document: u32, build: impl Fn() -> RichText + 'static) -> Self {
        Self::new(Source::Built(hash(key), std::rc::Rc::new(build)), document)
    }

    pub fn styled(self, size: f32, weight: Weight, colour: Option<Color32>) -> Self {
        Self { size, bold: weight == Weight::Bold, colour, ..self }
    }

    fn beginning(&self, markup: &Text) -> Self {
        let markup = markup.clone();
        Self::built(("beginning", self.key()), self.document, move || long::beginning(&markup)).styled(
            self.size,
            if self.bold { Weight::Bold } else { Weight::Regular },
            self.colour,
        )
    }

    fn key(&self) -> u64 {
        match &self.source {
            // The entry holds on to the text, so its address stands for it.
            Source::Markup(markup) => hash((0, markup.as_ptr().addr(), markup.len())),
            Source::Plain(text) => hash((1, text)),
            Source::Chips(chips) => hash((2, chips)),
            Source::Built(key, _) => *key,
        }
    }
}

pub(super) fn hash(value: impl Hash) -> u64 {
    std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(value)
}

/// One tab's layouts and pictures.
#[derive(Default)]
pub(in crate::ui) struct Typesetter {
    pub pictures: Pictures,
    texts: HashMap<u64, Cached<(Source, Arc<RichText>)>>,
    layouts: HashMap<u64, Cached<(Source, Arc<Layout>)>>,
    words: Words,
    long: LongTexts,
    scale: f32,
    frame: u64,
}

struct Cached<T> {
    value: T,
    used: u64,
}

impl Typesetter {
    /// Once in each frame.
    pub fn update(&mut self, ctx: &Context, jobs: &Jobs, draft: &Draft) {
        self.frame += 1;
        self.tidy(ctx);
        self.pictures.update(ctx, jobs, draft);
        if let Some((order, layout)) = self.long.update(ctx, jobs, &self.pictures.outcomes, self.frame) {
            self.layouts.insert(order.key, Cached { value: (Source::Markup(order.markup), layout), used: self.frame });
        }
    }

    fn tidy(&mut self, ctx: &Context) {
        const KEPT: usize = 3000;
        if self.scale != ctx.pixels_per_point() || self.words.values().map(HashMap::len).sum::<usize>() > 200_000 {
            self.scale = ctx.pixels_per_point();
            self.words.clear();
            self.layouts.clear();
        }
        // A width that is being dragged leaves a layout behind in every frame, and one may be very large.
        let age = |entry: &Cached<(Source, Arc<Layout>)>| self.frame - entry.used;
        let crowded = self.layouts.len() > KEPT;
        self.layouts.retain(|_, entry| age(entry) <= 2 || (!crowded && entry.value.1.items.len() < 2000));
        if self.texts.len() > KEPT {
            self.texts.retain(|_, entry| self.frame - entry.used <= 2);
        }
    }

    pub fn layout(&mut self, ctx: &Context, content: &Content, width: f32) -> Arc<Layout> {
        let theme = Theme::of(ctx);
        let width = width.max(16.0).floor();
        let source = content.key();
        let key = hash((
            source,
            content.document,
            width.to_bits(),
            content.size.to_bits(),
            content.bold,
            content.colour,
            theme.dark,
            self.scale.to_bits(),
        ));
        let is_current =
            |layout: &Layout| layout.waits_for.iter().all(|&picture| self.pictures.outcome(picture).is_none());
        if let Some(entry) = self.layouts.get_mut(&key).filter(|entry| is_current(&entry.value.1)) {
            entry.used = self.frame;
            return Arc::clone(&entry.value.1);
        }
        let colour = content.colour.unwrap_or(theme.text);
        let look = Look { theme, document: content.document, size: content.size, bold: content.bold, colour };
        if let Source::Markup(markup) = &content.source
            && markup.len() > long::LONG
            && !self.long.has_failed(source)
        {
            let latest = self.long.latest(source, self.frame);
            if latest.as_ref().is_none_or(|(own, layout)| *own != key || !is_current(layout)) {
                self.long.order(ctx, Order { source, key, markup: markup.clone(), look, width });
            }
            return latest.map_or_else(|| self.layout(ctx, &content.beginning(markup), width), |(_, layout)| layout);
        }
        let parse = || match &content.source {
            Source::Markup(markup) => richtext::parse(markup),
            Source::Plain(text) => RichText::unformatted(text, Style::default()),
            Source::Built(_, build) => build(),
            Source::Chips(_) => RichText::default(),
        };
        let entry = self
            .texts
            .entry(source)
            .or_insert_with(|| Cached { value: (content.source.clone(), Arc::new(parse())), used: 0 });
        entry.used = self.frame;
        let text = Arc::clone(&entry.value.1);
        let mut setter = Setter { ctx, words: &mut self.words, pictures: &self.pictures.outcomes, look };
        let layout = Arc::new(match &content.source {
            Source::Chips(chips) => setter.chips(chips, width),
            _ => setter.whole(&text, width),
        });
        self.layouts.insert(key, Cached { value: (content.source.clone(), Arc::clone(&layout)), used: self.frame });
        layout
    }
}
