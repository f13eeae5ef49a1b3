//! Two texts as one, with the words that differ marked by colour and by line.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{FontId, Stroke, TextFormat, Ui, WidgetInfo};

use super::theme::{self, LABEL, Theme};

use crate::exchange::{self, WordChange};
use crate::view::Tone;

/// Keeps each result while it is shown in every frame.
#[derive(Default)]
struct Differ;

type Runs = Arc<[(WordChange, String)]>;

impl egui::cache::ComputerMut<(&str, &str), Runs> for Differ {
    fn compute(&mut self, (old, new): (&str, &str)) -> Runs {
        const LONG: usize = 1200;
        // A choice or a short name is replaced, not reworded.
        if old != new && [old, new].iter().all(|text| text.split_whitespace().nth(2).is_none()) {
            let both =
                [(WordChange::Removed, old), (WordChange::Added, new)].into_iter().filter(|(_, text)| !text.is_empty());
            return both.map(|(change, text)| (change, text.to_owned())).collect();
        }
        let runs = exchange::words(old, new).into_iter().map(|(change, text)| match text.chars().count() {
            // What stayed the same is only there to place what changed.
            length @ LONG.. if change == WordChange::Same => {
                let start = text.chars().take(LONG / 4);
                let end = text.chars().skip(length - LONG / 4);
                (change, start.chain(" […] ".chars()).chain(end).collect())
            }
            _ => (change, text),
        });
        runs.collect()
    }
}

/// A status in the colour of what it means. As an added word, “NotAgreed” would be as green as “Agreed”.
pub(in crate::ui) fn status(ui: &mut Ui, status: &str, tone: Tone) {
    if status.is_empty() {
        ui.weak("(no status)");
        return;
    }
    let colours = status_colours(Theme::of(ui.ctx()), tone);
    egui::Frame::new().fill(colours.fill).corner_radius(10).inner_margin(egui::vec2(8.0, 2.0)).show(ui, |ui| {
        ui.add(egui::Label::new(egui::RichText::new(status).size(12.0).color(colours.text)).truncate());
    });
}

pub(in crate::ui) fn words(ui: &mut Ui, old: &str, new: &str) {
    let theme = Theme::of(ui.ctx());
    let runs = ui.memory_mut(|memory| {
        Arc::clone(memory.caches.cache::<egui::cache::FrameCache<Runs, Differ>>().get((old, new)))
    });
    let mut job = LayoutJob::default();
    for (index, (change, text)) in runs.iter().enumerate() {
        let plain = TextFormat::simple(FontId::proportional(LABEL + 0.5), theme.text);
        let bad = theme.bad;
        let good = theme.good;
        let format = match change {
            WordChange::Same => plain,
            WordChange::Removed => {
                TextFormat { color: bad.text, background: bad.fill, strikethrough: Stroke::new(1.0, bad.text), ..plain }
            }
            WordChange::Added => {
                TextFormat { color: good.text, background: good.fill, underline: Stroke::new(1.0, good.text), ..plain }
            }
        };
        // “26” and “28” must not read as one number.
        let follows_removal = *change == WordChange::Added && index > 0 && runs[index - 1].0 == WordChange::Removed;
        job.append(text, if follows_removal { 5.0 } else { 0.0 }, format);
    }
    let spoken = |(change, text): &(WordChange, String)| match change {
        WordChange::Same => text.clone(),
        WordChange::Removed => format!("(removed: {text})"),
        WordChange::Added => format!("(added: {text})"),
    };
    ui.add(egui::Label::new(job).wrap())
        .widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, runs.iter().map(spoken).collect::<String>()));
}

pub(in crate::ui) fn status_colours(theme: &Theme, tone: Tone) -> theme::Tint {
    match tone {
        Tone::Agreed => theme.good,
        Tone::Partly => theme.warning,
        Tone::Refused => theme.bad,
        Tone::Unclear => theme.info,
        Tone::Other | Tone::Pending => theme.neutral,
    }
}
