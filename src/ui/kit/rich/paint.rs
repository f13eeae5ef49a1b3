//! Paints a layout, and finds the links and objects under the pointer.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{Color32, CursorIcon, FontId, Pos2, Rect, Role, Sense, TextFormat, Ui, Vec2, WidgetInfo, pos2, vec2};

use super::pictures::Pictures;
use super::{Item, Layout};
use crate::picture::Missing;
use crate::richtext::{Object, Position};
use crate::ui::kit::theme::{LABEL, SMALL, Theme};

pub(super) const CHIP_PADDING: Vec2 = vec2(8.0, 3.0);

/// What is shown on top of the text itself.
#[derive(Default)]
pub(in crate::ui) struct Highlighting<'a> {
    pub pattern: Option<&'a regex::Regex>,
    /// This is the hit that the search is at.
    pub is_current: bool,
    pub selection: Option<Range<Position>>,
    /// Counted in letters, each with its colour.
    pub passages: Vec<(Range<usize>, Color32)>,
    pub counting: super::Counting,
    /// With an id, links and objects take clicks.
    pub interactive: Option<egui::Id>,
}

#[derive(Clone)]
pub(in crate::ui) enum Clicked {
    Link(String),
    Object(Object),
}

/// The label of an object that shows no picture.
pub(super) fn chip_text(object: &Object, missing: &Missing, room: f32) -> LayoutJob {
    let format = |size| TextFormat::simple(FontId::proportional(size), Color32::PLACEHOLDER);
    let name = object.name();
    let mut job = match missing {
        Missing::NoPicture if object.sources.is_empty() => {
            LayoutJob::single_section(format!("▣ {name}"), format(LABEL))
        }
        Missing::NoPicture => LayoutJob::single_section(format!("❐ {name}"), format(LABEL)),
        _ => LayoutJob::single_section(format!("⚠ {name}: {missing}"), format(LABEL)),
    };
    if !object.text.is_empty() && object.text != name {
        job.append(&format!("\n{}", object.text), 0.0, format(SMALL));
    }
    job.wrap.max_width = room - 2.0 * CHIP_PADDING.x;
    job
}

impl Layout {
    pub fn paint(
        &self,
        ui: &Ui,
        origin: Pos2,
        pictures: &mut Pictures,
        highlighting: &Highlighting,
    ) -> Option<Clicked> {
        let painter = ui.painter();
        let theme = Theme::of(ui.ctx());
        let origin = egui::emath::GuiRounding::round_to_pixels(origin, ui.pixels_per_point()).to_vec2();
        let seen = ui.clip_rect().translate(-origin);
        for (_, item) in self.items_near(seen.y_range()) {
            if let Item::Fill(rect, colour, radius) = item
                && seen.intersects(*rect)
            {
                painter.rect_filled(rect.translate(origin), *radius, *colour);
            }
        }
        for (rect, colour) in self.highlights(seen, highlighting, theme) {
            painter.rect_filled(rect.translate(origin), 2, colour);
        }
        let mut clicked = None;
        for (index, item) in self.items_near(seen.y_range()) {
            let interact = |rect: &Rect, role, name: &str| {
                let response = ui.interact(rect.translate(origin), highlighting.interactive?.with(index), Sense::CLICK);
                response.widget_info(|| WidgetInfo::labeled(role, true, name));
                response
                    .on_hover_cursor(CursorIcon::PointingHand)
                    .on_hover_text(crate::view::shorten(name, 300))
                    .clicked()
                    .then_some(())
            };
            match item {
                Item::Rule(rect, colour) if seen.intersects(*rect) => {
                    painter.rect_filled(rect.translate(origin), 0, *colour);
                }
                Item::Text { rect, baseline, text, font, colour } if seen.intersects(*rect) => {
                    let galley = painter.layout_no_wrap(text.clone(), font.clone(), *colour);
                    let ascent = galley
                        .rows
                        .first()
                        .and_then(|row| Some(row.pos.y + row.glyphs.first()?.pos.y))
                        .unwrap_or_default();
                    painter.galley(pos2(rect.left(), rect.top() + baseline - ascent) + origin, galley, *colour);
                }
                Item::Link(rect, target) if seen.intersects(*rect) => {
                    clicked =
                        interact(rect, Role::Link, target).map(|()| Clicked::Link(target.to_string())).or(clicked);
                }
                Item::Object(rect, key, object) if seen.intersects(*rect) => {
                    let name = paint_object(ui, rect.translate(origin), *key, object, pictures);
                    clicked = interact(rect, Role::Image, &name).map(|()| Clicked::Object(object.clone())).or(clicked);
                }
                _ => {}
            }
        }
        clicked
    }

    /// egui keeps a shaped line for as long as it is asked for in each frame.
    pub fn keep_shaped(&self, ui: &Ui) {
        for item in &self.items {
            if let Item::Text { text, font, colour, .. } = item {
                drop(ui.painter().layout_no_wrap(text.clone(), font.clone(), *colour));
            }
        }
    }

    fn highlights(&self, seen: Rect, highlighting: &Highlighting, theme: &Theme) -> Vec<(Rect, Color32)> {
        let mut boxes = Vec::new();
        for (letters, colour) in &highlighting.passages {
            boxes.extend(self.boxes_of(letters).into_iter().map(|rect| (rect, *colour)));
        }
        let hit = if highlighting.is_current { theme.current_hit } else { theme.hit };
        for (index, passage) in self.passages_near(seen.y_range()) {
            if !passage.lines.iter().any(|line| seen.intersects(line.rect)) {
                continue;
            }
            let mut counted = (0, 0);
            let mut character = |byte: usize| {
                counted = (byte, counted.1 + passage.text[counted.0..byte].chars().count());
                counted.1
            };
            for found in highlighting
                .pattern
                .iter()
                .flat_map(|pattern| pattern.find_iter(&passage.text))
                .filter(|found| !found.is_empty())
            {
                boxes.extend(passage.boxes(character(found.start())..character(found.end())).map(|rect| (rect, hit)));
            }
            let Some((Range { start, end }, line)) =
                highlighting.selection.clone().zip(highlighting.counting.number(index, passage))
            else {
                continue;
            };
            if start != end && (start.line..=end.line).contains(&line) {
                let range = if line == start.line { start.offset } else { 0 }..if line == end.line {
                    end.offset
                } else {
                    usize::MAX
                };
                boxes.extend(
                    passage
                        .boxes(range)
                        .map(|rect| (rect.with_max_x(rect.right().max(rect.left() + 4.0)), theme.text_selection)),
                );
            }
        }
        boxes.retain(|(rect, _)| seen.intersects(*rect));
        boxes
    }
}

/// Returns what to call it.
fn paint_object(ui: &Ui, rect: Rect, key: super::pictures::Key, object: &Object, pictures: &mut Pictures) -> String {
    let painter = ui.painter();
    let theme = Theme::of(ui.ctx());
    let name = object.name();
    match (pictures.texture(ui.ctx(), key, object), pictures.outcome(key)) {
        (Some(texture), Some(Ok(shown))) => {
            // Drawings are made for white paper.
            painter.rect_filled(rect, 0, Color32::WHITE);
            painter.image(texture, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
            // In the corner of a small picture it would hide too much.
            if shown.is_preview && rect.width() > 120.0 && rect.height() > 80.0 {
                let badge = Rect::from_min_size(rect.right_bottom() - vec2(20.0, 20.0), vec2(18.0, 18.0));
                painter.rect_filled(badge, 9, theme.neutral.fill);
                painter.text(
                    badge.center(),
                    egui::Align2::CENTER_CENTER,
                    "❐",
                    FontId::proportional(SMALL),
                    theme.neutral.text,
                );
            }
            format!("{} {name}", if shown.is_preview { "Attachment" } else { "Picture" })
        }
        (_, Some(Err(missing))) => {
            let tint = if missing == Missing::NoPicture { theme.neutral } else { theme.warning };
            painter.rect_filled(rect, 6, tint.fill);
            painter.galley(
                rect.min + CHIP_PADDING,
                painter.layout_job(chip_text(object, &missing, rect.width() + 1.0)),
                tint.text,
            );
            format!("{name}: {missing}")
        }
        _ => {
            painter.rect_filled(rect, 4, theme.panel);
            format!("Loading {name}")
        }
    }
}
