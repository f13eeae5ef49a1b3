//! Paints a frame without a graphics card, the same on every machine. egui_kittest's own painter needs one.

use std::cell::RefCell;
use std::rc::Rc;

use egui::epaint::{ClippedPrimitive, Primitive, Vertex};
use egui::{Color32, ColorImage, ImageData, Pos2, Rect, TextureId, TexturesDelta, pos2};
use hashbrown::HashMap;
use image::RgbaImage;

/// The textures that the window has made so far. Its clones share them.
#[derive(Clone, Default)]
pub(super) struct Textures(Rc<RefCell<HashMap<TextureId, ColorImage>>>);

impl egui_kittest::TestRenderer for Textures {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.0.borrow_mut();
        for (id, changes) in delta.set.drain() {
            for change in changes {
                let ImageData::Color(patch) = change.image;
                let Some([left, top]) = change.pos else {
                    textures.insert(id, ColorImage::clone(&patch));
                    continue;
                };
                let texture = textures.get_mut(&id).unwrap();
                for (at, pixel) in patch.pixels.iter().enumerate() {
                    texture[(left + at % patch.width(), top + at / patch.width())] = *pixel;
                }
            }
        }
        for id in delta.free.drain() {
            textures.remove(&id);
        }
    }
}

impl Textures {
    /// At one pixel for each point.
    pub fn paint(&self, window: Rect, primitives: &[ClippedPrimitive]) -> RgbaImage {
        let mut canvas = RgbaImage::from_pixel(window.width() as u32, window.height() as u32, [0, 0, 0, 255].into());
        let textures = self.0.borrow();
        for clipped in primitives {
            let Primitive::Mesh(mesh) = &clipped.primitive else { continue };
            for triangle in mesh.triangles() {
                let corners = triangle.map(|index| mesh.vertices[index as usize]);
                fill(&mut canvas, clipped.clip_rect.intersect(window), corners, &textures[&mesh.texture_id]);
            }
        }
        canvas
    }
}

/// Twice the area of a triangle, with the sign of its direction.
fn area(a: Pos2, b: Pos2, c: Pos2) -> f32 {
    (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)
}

fn fill(canvas: &mut RgbaImage, clip: Rect, corners: [Vertex; 3], texture: &ColorImage) {
    let [a, b, c] = corners.map(|corner| corner.pos);
    let whole = area(a, b, c);
    let bounds = Rect::from_points(&[a, b, c]).expand(0.6).intersect(clip);
    if whole == 0.0 {
        return;
    }
    for y in bounds.top().round() as u32..bounds.bottom().round() as u32 {
        for x in bounds.left().round() as u32..bounds.right().round() as u32 {
            // A little off the centre, so that no pixel lies on the edge between two triangles.
            let point = pos2(x as f32 + 0.503, y as f32 + 0.511);
            let weights = [area(point, b, c) / whole, area(a, point, c) / whole, area(a, b, point) / whole];
            if weights[0] >= 0.0 && weights[1] >= 0.0 && weights[2] >= 0.0 {
                let colour = colour_at(&corners, weights, texture);
                let pixel = &mut canvas.get_pixel_mut(x, y).0;
                *pixel = Color32::from_rgb(pixel[0], pixel[1], pixel[2]).blend(colour).to_array();
            }
        }
    }
}

fn colour_at(corners: &[Vertex; 3], weights: [f32; 3], texture: &ColorImage) -> Color32 {
    let mixed = |part: fn(&Vertex) -> f32| {
        weights[0] * part(&corners[0]) + weights[1] * part(&corners[1]) + weights[2] * part(&corners[2])
    };
    let column = (mixed(|corner| corner.uv.x) * texture.width() as f32) as usize;
    let row = (mixed(|corner| corner.uv.y) * texture.height() as f32) as usize;
    let tint = Color32::from_rgba_premultiplied(
        mixed(|corner| corner.color.r().into()).round() as u8,
        mixed(|corner| corner.color.g().into()).round() as u8,
        mixed(|corner| corner.color.b().into()).round() as u8,
        mixed(|corner| corner.color.a().into()).round() as u8,
    );
    texture[(column.min(texture.width() - 1), row.min(texture.height() - 1))] * tint
}
