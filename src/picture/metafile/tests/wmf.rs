//! What WMF does in its own way: sizes, the table of objects, the order of arguments, and the EMF inside.

use super::*;

fn red(width: i16, height: i16) -> Wmf {
    Wmf::with_window(width, height).brush(RED).select(0)
}

#[test]
fn the_window_fills_the_picture() {
    let picture = red(2000, 1000).record(0x20b, &[-500, 1000]).rectangle([1200, -400, 2000, 0]).drawn();
    assert_eq!(picture.size, [700.0, 350.0]);
    assert_ink(&picture, [10, 10, 50, 50]);
}

#[test]
fn a_window_may_run_upwards() {
    assert_ink(&red(100, -100).record(0x20b, &[100, 0]).rectangle([10, 10, 50, 30]).drawn(), [10, 70, 50, 90]);
}

#[test]
fn the_placeable_header_gives_the_size() {
    let header = [&[0xd7, 0xcd, 0xc6, 0x9a][..], &shorts(&[0, 0, 0, 2880, 1440, 1440, 0, 0, 0])].concat();
    let picture = whole(&[header, Wmf::default().rectangle([0, 0, 1440, 720]).bytes()].concat());
    assert_eq!(picture.size, [192.0, 96.0]);
    assert_ink(&picture, [0, 0, 50, 50]);
}

#[test]
fn a_file_with_no_window_shows_what_it_draws() {
    assert_ink(&Wmf::default().rectangle([500, 600, 800, 800]).drawn(), [0, 0, 99, 99]);
}

#[test]
fn a_new_object_takes_the_lowest_free_number() {
    let reused = red(100, 100).brush(BLACK).record(0x1f0, &[0]).brush(BLUE);
    assert_eq!(colours(&reused.select(0).rectangle([0, 0, 99, 99]).drawn(), [[50, 50]]), [BLUE]);
}

#[test]
fn an_unreadable_object_keeps_its_number() {
    let bytes = red(100, 100).record(0x2fc, &[]).brush(BLUE).select(2).rectangle([0, 0, 99, 99]).bytes();
    let picture = crate::picture::decode(bytes.into()).unwrap();
    assert_eq!(colours(&picture, [[50, 50]]), [BLUE]);
    assert_eq!(picture.flaws, ["1 part of the drawing is not shown"]);
}

#[test]
fn arguments_come_last_to_first() {
    assert_ink(&red(100, 100).record(0x214, &[10, 20]).record(0x213, &[30, 80]).drawn(), [20, 10, 80, 30]);
    assert_ink(&red(100, 100).record(0x81a, &[10, 50, 50, 90, 90, 90, 10, 10]).drawn(), [50, 10, 90, 50]);
    assert_ink(&red(100, 100).record(0x61d, &[0x21, 0xf0, 20, 60, 10, 30]).drawn(), [30, 10, 90, 30]);
    assert_ink(&red(100, 100).record(0x940, &[0x21, 0xf0, 0, 0, 0, 20, 60, 10, 30]).drawn(), [30, 10, 90, 30]);
}

#[test]
fn a_region_clips() {
    let region = red(100, 100).record(0x6ff, &[0, 6, 0, 0, 0, 1, 2, 20, 10, 70, 40, 2, 10, 40, 20, 70, 2]);
    assert_ink(&region.record(0x12c, &[1]).rectangle([0, 0, 99, 99]).drawn(), [20, 10, 70, 40]);
}

#[test]
fn the_part_of_a_bitmap_is_counted_from_its_first_stored_row() {
    let lower_right = [0x20, 0xcc, 0, 1, 1, 0, 1, 100, 100, 0, 0];
    let picture = red(100, 100).with_bytes(0xf43, &lower_right, &dib([RED, RED, RED, BLUE])).drawn();
    assert_eq!(colours(&picture, [[70, 70]]), [BLUE]);
}

#[test]
fn the_emf_inside_is_preferred_if_all_of_it_is_there() {
    let inner = Emf::default().filling(BLUE).rectangle([0, 0, 100, 100]).bytes();
    let colour_with = |pieces| {
        let mut outer = Wmf::default();
        for piece in inner.chunks(100).take(pieces) {
            let lengths = longs(&[piece.len() as i32, 0, inner.len() as i32]);
            outer = outer.with_bytes(0x626, &[15, 0], &[b"WMFC", &[0; 18][..], &lengths, piece].concat());
        }
        outer.0.extend(red(100, 100).rectangle([0, 0, 99, 99]).0);
        colours(&outer.drawn(), [[50, 50]])
    };
    assert_eq!(colour_with(9), [BLUE]);
    assert_eq!(colour_with(1), [RED]);
}
