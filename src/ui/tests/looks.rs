//! The window looks as it does in `tests/snapshots`. `UPDATE_SNAPSHOTS=1 cargo test looks` writes those anew.

use std::path::Path;

use image::RgbaImage;

use super::Window;
use crate::testing::exchange_case as case;

/// In a colour's channel. Processors round differently.
const SHADES: u8 = 24;
/// Fewer than one letter has.
const PIXELS: usize = 12;

fn differing_pixels(a: &RgbaImage, b: &RgbaImage) -> usize {
    let mut count = a.pixels().len().abs_diff(b.pixels().len());
    for (a, b) in a.pixels().zip(b.pixels()) {
        if a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > SHADES) {
            count += 1;
        }
    }
    count
}

impl Window {
    fn picture(&mut self, theme: egui::Theme) -> RgbaImage {
        self.harness.ctx.set_theme(theme);
        self.harness.set_size(egui::vec2(1040.0, 520.0));
        self.send(egui::Event::PointerGone);
        self.wait(1);
        let ctx = &self.harness.ctx;
        self.textures.paint(ctx.viewport_rect(), &ctx.tessellate(self.harness.output().shapes.clone(), 1.0))
    }

    #[track_caller]
    fn expect_look(&mut self, name: &str) {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        for (theme, ending) in [(egui::Theme::Light, "light"), (egui::Theme::Dark, "dark")] {
            let picture = self.picture(theme);
            let pinned = root.join(format!("tests/snapshots/{name}-{ending}.png"));
            if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
                image::DynamicImage::from(picture.clone()).into_rgb8().save(&pinned).unwrap();
            }
            let differing = differing_pixels(&picture, &image::open(&pinned).unwrap().into_rgba8());
            if differing > PIXELS {
                let now = std::env::temp_dir().join(format!("reqdesk-{name}-{ending}.png"));
                picture.save(&now).unwrap();
                panic!("{differing} pixels of {} differ from {}", now.display(), pinned.display());
            }
        }
    }
}

#[test]
fn reading() {
    let mut window = Window::fixture();
    window.click("SYS-2, Requirement");
    window.expect_look("reading");
}

#[test]
fn replying() {
    let mut window = Window::with(std::fs::read(case("rewrapped/a.reqif")).unwrap());
    window.click("R-2, Requirement");
    window.expect_look("reply");
}

#[test]
fn comparing() {
    let mut window = Window::with(std::fs::read(case("old-wording/master.reqif")).unwrap());
    window.command("Compare with another version");
    window.choose_file(&case("rewrapped/a.reqif"));
    window.expect_look("compare");
}

#[test]
fn merging() {
    let mut window = Window::with(std::fs::read(case("rewrapped/sent.reqif")).unwrap());
    window.command("Merge replies");
    window.choose_file(&case("rewrapped/a.reqif"));
    window.click("Add a reply…");
    window.choose_file(&case("old-wording/reply.reqif"));
    window.click("Show the changes");
    window.click("A column for each partner");
    window.expect_look("merge");
}

#[test]
fn one_other_letter_is_noticed() {
    let original = std::fs::read_to_string(case("rewrapped/sent.reqif")).unwrap();
    let [a, b] = [original.clone(), original.replace("50 ms", "60 ms")]
        .map(|text| Window::with(text).picture(egui::Theme::Light));
    assert!(differing_pixels(&a, &b) > PIXELS);
}
