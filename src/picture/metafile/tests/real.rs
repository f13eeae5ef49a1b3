//! Real figures, compared with how LibreOffice draws them.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::process::Command;

use image::RgbaImage;

use super::whole;
use crate::picture::rtf;
use crate::testing::{corpus, shared};

/// An A4 page at 192 pixels to the inch. LibreOffice puts each figure on one.
const AS_PNG: &str =
    r#"png:draw_png_Export:{"PixelWidth":{"type":"long","value":"1588"},"PixelHeight":{"type":"long","value":"2246"}}"#;

/// The share of either drawing's ink that may lie away from all ink of the other. Labels in a font that is a tenth too
/// wide come to 1 %, and lost curves to 10 %.
const MOST_STRAY: f32 = 0.005;

#[test]
#[ignore = "needs LibreOffice and ../shared"]
fn the_figures_of_a_real_specification_match_libreoffice() {
    let mut files = BTreeMap::new();
    for entry in std::fs::read_dir(shared("cases/meaning/metafiles")).unwrap() {
        let entry = entry.unwrap();
        files.insert(entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    assert_eq!(files.len(), 8);
    // The formula is blown up to the width of the page, where the shapes of a font's letters begin to count.
    assert_match(&files, |name| if name == "m120.wmf" { 20 } else { 6 });
}

#[test]
#[ignore = "needs LibreOffice and ../shared"]
fn the_previews_of_doors_match_libreoffice() {
    let mut previews = BTreeSet::new();
    for (path, _) in corpus() {
        let Ok(mut archive) = zip::ZipArchive::new(std::fs::File::open(path).unwrap()) else { continue };
        for index in 0..archive.len() {
            let mut bytes = Vec::new();
            archive.by_index(index).unwrap().read_to_end(&mut bytes).unwrap();
            if let Some(found) = rtf::find(&bytes) {
                assert_eq!(rtf::sole_picture(&bytes).unwrap().flaws, [""; 0]);
                previews.insert(found.bytes);
            }
        }
    }
    assert_eq!(previews.len(), 8);
    let files = previews.into_iter().enumerate().map(|(index, bytes)| (format!("{index}.wmf"), bytes)).collect();
    // Their text hangs from its top, so its place depends on the font that stands in.
    assert_match(&files, |_| 10);
}

/// `cell` gives how many of LibreOffice's pixels count as one place.
#[track_caller]
fn assert_match(files: &BTreeMap<String, Vec<u8>>, cell: impl Fn(&str) -> u32) {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut office = Command::new("soffice");
    office.arg(format!("-env:UserInstallation=file://{}/profile", folder.path().display()));
    office.args(["--headless", "--convert-to", AS_PNG]).args(files.keys()).current_dir(&folder);
    assert!(office.output().expect("LibreOffice is installed").status.success());

    let mut unlike = Vec::new();
    for (name, bytes) in files {
        let theirs = image::open(folder.path().join(name).with_extension("png")).expect("LibreOffice has Draw");
        let stray = stray_ink(&whole(bytes).image, &theirs.into_rgba8(), cell(name));
        if stray > MOST_STRAY {
            unlike.push(format!("{name}: {:.1} %", stray * 100.0));
        }
    }
    assert_eq!(unlike, [""; 0]);
}

/// Lays both drawings over one grid, edge to edge, and gives the larger share of inked cells that have no partner.
fn stray_ink(ours: &RgbaImage, theirs: &RgbaImage, cell: u32) -> f32 {
    let ours = Ink::of(ours);
    let theirs = Ink::of(theirs);
    let grid = theirs.size.map(|side| side / cell + 1);
    let ours = ours.cells(grid);
    let theirs = theirs.cells(grid);
    let alone = |these: &BTreeSet<[u32; 2]>, those: &BTreeSet<[u32; 2]>| {
        let is_near = |[x, y]: [u32; 2]| (0..9).any(|step| those.contains(&[x + step % 3 - 1, y + step / 3 - 1]));
        these.iter().filter(|&&place| !is_near(place)).count() as f32 / these.len() as f32
    };
    alone(&ours, &theirs).max(alone(&theirs, &ours))
}

/// The pixels that are dark or on an edge, counted from the corner of all that is not white.
struct Ink {
    places: Vec<[u32; 2]>,
    size: [u32; 2],
}

impl Ink {
    fn of(image: &RgbaImage) -> Self {
        let width = image.width() as usize;
        let on_white = |pixel: &[u8]| 255 - ((255 - u32::from(pixel[1])) * u32::from(pixel[3]) / 255) as u8;
        let shades: Vec<u8> = image.chunks_exact(4).map(on_white).collect();
        let mut least = [u32::MAX; 2];
        let mut most = [0; 2];
        let mut places = Vec::new();
        for (index, &shade) in shades.iter().enumerate().filter(|(_, shade)| **shade < 235) {
            let place = [(index % width) as u32, (index / width) as u32];
            least = [least[0].min(place[0]), least[1].min(place[1])];
            most = [most[0].max(place[0]), most[1].max(place[1])];
            let neighbours = [index.wrapping_sub(1), index + 1, index.wrapping_sub(width), index + width];
            if shade < 100 || neighbours.iter().any(|&at| shades.get(at).unwrap_or(&255).abs_diff(shade) > 20) {
                places.push(place);
            }
        }
        assert!(!places.is_empty(), "the picture is blank");
        let places = places.iter().map(|[x, y]| [x - least[0], y - least[1]]).collect();
        Self { places, size: [most[0] - least[0] + 1, most[1] - least[1] + 1] }
    }

    /// Counted from 1, so that each has neighbours on all sides.
    fn cells(&self, [columns, rows]: [u32; 2]) -> BTreeSet<[u32; 2]> {
        self.places.iter().map(|[x, y]| [1 + x * columns / self.size[0], 1 + y * rows / self.size[1]]).collect()
    }
}
