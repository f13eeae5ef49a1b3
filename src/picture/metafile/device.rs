//! What GDI calls a device context: the settings in force, and drawing outlines with them.

use std::rc::Rc;

use resvg::tiny_skia::{FillRule, Path, PathBuilder, PathSegment, Point, Transform};

use super::budget::SLOW_PIXEL;
use super::canvas::{Canvas, Coat, Colour, Ink, Mix};
use super::clip::{Clip, Combine, check_range};
use super::glyphs::Glyphs;
use super::mapping::{Mapping, determinant, mapped, stretched};
use super::objects::{BLACK, Brush, Colours, Font, Object, Pen, WHITE};
use super::reader::Corners;
use super::shapes::{self, Arc};
use crate::picture::{LONGEST_SIDE, Picture, parts_not_shown};

pub(super) const BLANK: &str = "nothing of the drawing is shown";
const CUT_SHORT: &str = "the end of the drawing is missing";
const UNSHAPED: &str = "text in a joined or right-to-left script may be shown wrongly";

const MAX_SAVED: usize = 1000;
const MAX_DASHES: f32 = 20_000.0;

#[derive(Clone)]
pub(super) struct State {
    pub mapping: Mapping,
    pub pen: Pen,
    pub brush: Brush,
    pub font: Rc<Font>,
    pub palette: Rc<[Colour]>,
    pub colours: Colours,
    pub mix: Mix,
    pub fill_rule: FillRule,
    pub miter_limit: f32,
    pub arcs_run_clockwise: bool,
    pub text_alignment: u32,
    pub letter_spacing: f32,
    /// Added to each space, to justify a line.
    pub word_spacing: f32,
    pub position: Point,
    pub clip: Clip,
    /// A second clip, which the records that replace the first cannot widen.
    pub outer_clip: Clip,
}

pub(super) struct Device {
    pub state: State,
    pub canvas: Canvas,
    pub glyphs: Glyphs,
    /// From the units of the device that the file was made for, to our pixels.
    pub to_pixels: Transform,
    pub parts_left_out: usize,
    pub has_unshaped_text: bool,
    pub has_ended: bool,
    saved: Vec<State>,
    /// In pixels. Shapes go here and not onto the canvas while `is_recording`.
    path: PathBuilder,
    is_recording: bool,
    /// Whether the next line of the path goes on from its last point.
    is_figure_open: bool,
    size: [f32; 2],
    /// Our pixels for each CSS pixel.
    density: f32,
}

impl Device {
    /// `frame` is the part of the device that the picture shows. The sizes are in CSS pixels.
    pub fn new(frame: Corners, own_size: [f32; 2], asked_size: Option<[f32; 2]>, mapping: Mapping) -> Option<Self> {
        if frame.is_empty() || !own_size.iter().all(|side| side.is_normal() && *side > 0.0) {
            return None;
        }
        let size = asked_size.unwrap_or(own_size).map(|side| side.max(1.0));
        let longest = size[0].max(size[1]);
        // A drawing that was shrunk to fit the text keeps its detail for when it is enlarged.
        let longest_in_pixels = (2.0 * longest.max(own_size[0]).max(own_size[1])).min(LONGEST_SIDE);
        let density = longest_in_pixels / longest;
        let [width, height] = size.map(|side| (side * density).round().max(1.0));
        let to_pixels = Transform::from_translate(-frame.from.x, -frame.from.y)
            .post_scale(width / frame.size().x, height / frame.size().y);
        let state = State {
            mapping,
            pen: Pen::new(0, 0.0, BLACK),
            brush: Brush::Solid(WHITE),
            font: Rc::default(),
            palette: Rc::new([]),
            colours: Colours { text: BLACK, background: WHITE, is_opaque: true },
            mix: Mix::BRUSH,
            fill_rule: FillRule::EvenOdd,
            miter_limit: 10.0,
            arcs_run_clockwise: false,
            text_alignment: 0,
            letter_spacing: 0.0,
            word_spacing: 0.0,
            position: Point::zero(),
            clip: Clip::everything(),
            outer_clip: Clip::everything(),
        };
        Some(Self {
            state,
            canvas: Canvas::new(width as u32, height as u32)?,
            glyphs: Glyphs::default(),
            to_pixels,
            parts_left_out: 0,
            has_unshaped_text: false,
            has_ended: false,
            saved: Vec::new(),
            path: PathBuilder::new(),
            is_recording: false,
            is_figure_open: false,
            size,
            density,
        })
    }

    pub fn finish(self) -> Option<Picture> {
        let mut flaws = Vec::from_iter(parts_not_shown(self.parts_left_out));
        if !self.has_ended {
            flaws.push(CUT_SHORT.into());
        }
        if self.has_unshaped_text {
            flaws.push(UNSHAPED.into());
        }
        // An empty drawing is whole, but not one whose ink all missed the page.
        if self.canvas.is_blank && (self.canvas.reach.is_some() || !flaws.is_empty()) {
            flaws = vec![BLANK.into()];
        }
        let pixels = self.canvas.pixels;
        let image = image::RgbaImage::from_raw(pixels.width(), pixels.height(), pixels.take())?;
        Some(Picture { image, size: self.size, source: 0, original: None, flaws })
    }

    /// From logical coordinates to pixels.
    pub fn transform(&self) -> Transform {
        self.state.mapping.to_device().post_concat(self.to_pixels)
    }

    /// How many pixels the thinnest line and a dot of a pattern cover.
    pub fn dot(&self) -> f32 {
        self.density.round().clamp(1.0, 2.0)
    }

    pub fn colour(&self, reference: u32) -> Colour {
        match reference.to_le_bytes() {
            [low, high, _, 1] => {
                *self.state.palette.get(usize::from(u16::from_le_bytes([low, high]))).unwrap_or(&BLACK)
            }
            [red, green, blue, _] => [red, green, blue],
        }
    }

    pub fn select(&mut self, object: &Object) -> Option<()> {
        match object {
            Object::Pen(pen) => self.state.pen = pen.clone(),
            Object::Brush(brush) => self.state.brush = brush.clone(),
            Object::Font(font) => self.state.font = Rc::clone(font),
            Object::Palette(colours) => self.state.palette = Rc::clone(colours),
            Object::Region(boxes) => self.clip_to_boxes(boxes, self.transform(), Combine::Replace)?,
            // It was counted when it was made.
            Object::Unreadable => {}
        }
        Some(())
    }

    pub fn set_fill_mode(&mut self, mode: u32) {
        self.state.fill_rule = if mode == 2 { FillRule::Winding } else { FillRule::EvenOdd };
    }

    pub fn set_justification(&mut self, extra: f32, spaces: f32) {
        self.state.word_spacing = if spaces > 0.0 { extra / spaces } else { 0.0 };
    }

    pub fn save(&mut self) -> Option<()> {
        (self.saved.len() < MAX_SAVED).then(|| self.saved.push(self.state.clone()))
    }

    /// A negative level counts back from the latest. Like GDI, this ignores one that was never saved.
    pub fn restore(&mut self, level: i32) {
        let index = i64::from(level) + if level < 0 { self.saved.len() as i64 } else { -1 };
        if let Ok(index) = usize::try_from(index)
            && index < self.saved.len()
        {
            self.saved.truncate(index + 1);
            self.state = self.saved.remove(index);
        }
    }

    pub fn clip_to(&mut self, path: Option<Path>, rule: FillRule, how: Combine) -> Option<()> {
        let clip = match path {
            Some(path) => Clip::inside(path, rule)?,
            None => Clip::NOTHING,
        };
        self.state.clip = self.state.clip.combined(how, &clip)?;
        Some(())
    }

    pub fn clip_to_boxes(&mut self, boxes: &[Corners], transform: Transform, how: Combine) -> Option<()> {
        self.canvas.budget.spend(1000 * boxes.len() as u64)?;
        let path = match shapes::rectangles(boxes).finish() {
            Some(path) => Some(path.transform(transform)?),
            None => None,
        };
        self.clip_to(path, FillRule::Winding, how)
    }

    pub fn clip_to_box(&mut self, corners: Corners, how: Combine) -> Option<()> {
        self.clip_to_boxes(&[corners], self.transform(), how)
    }

    pub fn move_clip(&mut self, by: Point) -> Option<()> {
        self.state.clip = self.state.clip.moved(stretched(self.transform(), by))?;
        Some(())
    }

    /// Fills a path in pixels, through both clips.
    pub fn paint(&mut self, path: &Path, rule: FillRule, coat: Coat) -> Option<()> {
        let clip = self.state.clip.combined(Combine::And, &self.state.outer_clip)?;
        self.canvas.fill(path, rule, coat, &clip)
    }

    /// The inner `None` is a brush that paints nothing.
    pub fn ink_of(&mut self, brush: &Brush) -> Option<Option<Ink>> {
        if let Brush::TwoTone(tile) = brush {
            self.canvas.budget.spend(SLOW_PIXEL * tile.pixels().len() as u64)?;
        }
        Some(brush.ink(self.state.colours, self.dot()))
    }

    pub fn paint_with(&mut self, path: &Path, rule: FillRule, brush: &Brush, mix: Mix) -> Option<()> {
        let ink = if mix.uses_brush() { self.ink_of(brush)? } else { None };
        if mix.uses_brush() && ink.is_none() {
            return Some(());
        }
        self.paint(path, rule, Coat { brush: ink.as_ref(), source: None, mix })
    }

    pub fn paint_boxes(&mut self, boxes: &[Corners], brush: &Brush, mix: Mix) -> Option<()> {
        self.canvas.budget.spend(1000 * boxes.len() as u64)?;
        let Some(path) = shapes::rectangles(boxes).finish() else { return Some(()) };
        self.paint_with(&path.transform(self.transform())?, FillRule::Winding, brush, mix)
    }

    pub fn fill(&mut self, path: &Path) -> Option<()> {
        let brush = self.state.brush.clone();
        if matches!(brush, Brush::None) {
            return Some(());
        }
        self.paint_with(path, self.state.fill_rule, &brush, self.state.mix)
    }

    pub fn stroke(&mut self, path: &Path) -> Option<()> {
        let brush = self.state.pen.brush.clone();
        if matches!(brush, Brush::None) {
            return Some(());
        }
        let Some(outline) = self.widened(path)? else { return Some(()) };
        self.paint_with(&outline, FillRule::Winding, &brush, self.state.mix)
    }

    /// What the pen covers along a path. The inner `None` is a line of no length.
    fn widened(&mut self, path: &Path) -> Option<Option<Path>> {
        let scale = determinant(self.transform()).abs().sqrt();
        let hairline = self.dot().min(1.5);
        let stroke = self.state.pen.stroke(scale, hairline, self.state.miter_limit);
        if stroke.width.is_nan() || stroke.width > 10.0 * LONGEST_SIDE {
            return None;
        }
        check_range(path.bounds())?;
        self.canvas.budget.spend_on_edges(path, 1)?;
        self.canvas.budget.spend(2000 * path.len() as u64)?;
        let Some((dash, period)) = self.state.pen.dash(scale, hairline) else { return Some(path.stroke(&stroke, 1.0)) };
        let length: f32 = path.points().windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        // The lines that close figures have no points of their own, and are at most as long as the rest.
        let dashes = 2.0 * length / period;
        if dashes > MAX_DASHES {
            return None;
        }
        self.canvas.budget.spend(2000 * dashes as u64)?;
        Some(path.dash(&dash, 1.0).and_then(|dashed| dashed.stroke(&stroke, 1.0)))
    }

    /// GDI draws through the middle of the device's pixels, where our coordinates name their corners.
    fn transform_of_shapes(&self) -> Transform {
        let half = |scale: f32| scale.abs().min(self.dot()) / 2.0;
        self.transform().post_translate(half(self.to_pixels.sx), half(self.to_pixels.sy))
    }

    /// A shape that the brush fills and the pen outlines.
    pub fn closed(&mut self, shape: PathBuilder) -> Option<()> {
        self.shape(shape, true)
    }

    pub fn open(&mut self, shape: PathBuilder) -> Option<()> {
        self.shape(shape, false)
    }

    fn shape(&mut self, shape: PathBuilder, is_filled: bool) -> Option<()> {
        let Some(path) = shape.finish() else { return Some(()) };
        let path = path.transform(self.transform_of_shapes())?;
        if self.is_recording {
            return self.record(&path);
        }
        if is_filled {
            self.fill(&path)?;
        }
        self.stroke(&path)
    }

    pub fn is_recording(&self) -> bool {
        self.is_recording
    }

    /// Adds figures in pixels to the path.
    pub fn record(&mut self, figures: &Path) -> Option<()> {
        self.canvas.budget.spend(200 * figures.points().len() as u64)?;
        self.path.push_path(figures);
        self.is_figure_open = false;
        Some(())
    }

    pub fn move_to(&mut self, point: Point) {
        self.state.position = point;
        self.is_figure_open = false;
    }

    pub fn lines_to(&mut self, points: &[Point]) -> Option<()> {
        self.go_on(shapes::polyline(&[&[self.state.position], points].concat()))
    }

    pub fn curves_to(&mut self, points: &[Point]) -> Option<()> {
        self.go_on(shapes::curves(&[&[self.state.position], points].concat()))
    }

    pub fn arc_to(&mut self, arc: &Arc) -> Option<()> {
        let mut shape = shapes::polyline(&[self.state.position]);
        arc.append_to(&mut shape);
        self.go_on(shape)
    }

    /// Draws a line that starts at the current position, and moves that to its end.
    fn go_on(&mut self, shape: PathBuilder) -> Option<()> {
        self.state.position = shape.last_point()?;
        if !self.is_recording {
            return self.open(shape);
        }
        let Some(path) = shape.finish() else { return Some(()) };
        for segment in path.transform(self.transform_of_shapes())?.segments() {
            match segment {
                PathSegment::MoveTo(start) if !self.is_figure_open => self.path.move_to(start.x, start.y),
                PathSegment::LineTo(end) => self.path.line_to(end.x, end.y),
                PathSegment::CubicTo(one, two, end) => self.path.cubic_to(one.x, one.y, two.x, two.y, end.x, end.y),
                _ => {}
            }
        }
        self.is_figure_open = true;
        Some(())
    }

    /// The arc of an ellipse, in the direction in force.
    pub fn arc(&self, corners: Corners, start: Point, end: Point) -> Arc {
        // The direction is that on the page, even where the window turns an axis round.
        let scale = self.state.mapping.scale();
        let is_mirrored = scale.x * scale.y * determinant(self.to_pixels) < 0.0;
        Arc::between(corners, start, end, self.state.arcs_run_clockwise != is_mirrored)
    }

    pub fn set_pixel(&mut self, point: Point, colour: Colour) -> Option<()> {
        let dot = Corners::sized(mapped(self.transform(), point), Point::from_xy(self.dot(), self.dot()));
        self.paint(&shapes::rectangle(dot).finish()?, FillRule::Winding, Coat::of(&Ink::Solid(colour)))
    }

    pub fn begin_path(&mut self) {
        self.take_path();
        self.is_recording = true;
    }

    pub fn end_path(&mut self) {
        self.is_recording = false;
    }

    pub fn close_figure(&mut self) {
        self.path.close();
        self.is_figure_open = false;
    }

    pub fn widen_path(&mut self) -> Option<()> {
        if let Some(path) = self.take_path()
            && let Some(outline) = self.widened(&path)?
        {
            self.path.push_path(&outline);
        }
        Some(())
    }

    pub fn take_path(&mut self) -> Option<Path> {
        self.is_recording = false;
        self.is_figure_open = false;
        std::mem::take(&mut self.path).finish()
    }
}
