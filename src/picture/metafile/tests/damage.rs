//! Damaged and greedy metafiles. These call `draw` itself, so that no panic is caught on the way.

use std::time::{Duration, Instant};

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::picture::metafile::draw;

fn samples() -> Vec<Vec<u8>> {
    let shapes = Emf::default()
        .record(17, &[8])
        .record(9, &[100, 100])
        .record(11, &[100, 100])
        .record(35, &floats([1.0, 0.1, 0.0, 1.0, 0.0, 0.0]))
        .pen(1, 3)
        .record(33, &[])
        .record(29, &[10, 10, 20, 20])
        .record(26, &[1, 1])
        .points(85, &[10, 90, 10, 10, 90, 10, 90, 90])
        .record(59, &[])
        .record(47, &[10, 10, 90, 90, 90, 50, 50, 10])
        .record(67, &[1])
        .filling(RED)
        .record(44, &[0, 0, 100, 100, 60, 60])
        .record(34, &[-1]);
    let rest = Emf::default()
        .bitmap([RED, BLUE, BLACK, WHITE], 0xcc0020)
        .record(118, &[0, 0, 0, 0, 2, 1, 0, 0, 0, 0xff00, 0, 50, 50, 0, 0xff00, 0, 1])
        .font("Arial", -20, 300)
        .text([10, 50], "Hold", &[12; 4]);
    let old = Wmf::with_window(100, 100)
        .brush(RED)
        .select(0)
        .record(0x2fa, &[2, 4, 0, 0, 0])
        .select(1)
        .record(0x6ff, &[0, 6, 0, 0, 0, 1, 2, 20, 10, 70, 40, 2, 10, 40, 20, 70, 2])
        .select(2)
        .record(0x538, &[1, 3, 0, 0, 90, 10, 40, 80])
        .with_bytes(0xf43, &[0x46, 0x66, 0, 2, 2, 0, 0, 30, 30, 0, 0], &dib([RED; 4]))
        .with_bytes(0xa32, &[20, 20, 2, 0], b"kN\x09\0\x09\0");
    vec![shapes.bytes(), rest.bytes(), old.bytes()]
}

#[test]
fn the_samples_are_whole_until_they_are_cut() {
    for sample in samples() {
        whole(&sample);
        for length in (0..sample.len()).step_by(7) {
            if let Ok(picture) = draw(&sample[..length], None) {
                assert!(!picture.flaws.is_empty(), "cut to {length} bytes");
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(1500))]

    #[test]
    fn no_change_brings_a_panic_a_long_wait_or_a_huge_picture(
        mut bytes in select(samples()),
        changes in prop::collection::vec(
            (any::<Index>(), prop_oneof![any::<i16>(), 0..130_i16, select(vec![0, -1, i16::MIN, i16::MAX, 0x7f7f])]),
            1..6,
        ),
    ) {
        for (place, number) in changes {
            let at = place.index(bytes.len() / 2) * 2;
            bytes[at..at + 2].copy_from_slice(&number.to_le_bytes());
        }
        let start = Instant::now();
        if let Ok(picture) = draw(&bytes, None) {
            prop_assert!(picture.image.width() <= 3000 && picture.image.height() <= 3000);
        }
        prop_assert!(start.elapsed() < Duration::from_secs(30));
    }
}

#[test]
fn work_past_the_budget_is_left_out_and_counted() {
    let mut greedy = Wmf::with_window(1500, 1500);
    for _ in 0..1000 {
        greedy = greedy.record(0x61d, &[0x21, 0xf0, 1500, 1500, 0, 0]);
    }
    // Each record fills 9 million pixels and pays for its edges, so the budget lasts for 331.
    let picture = draw(&greedy.bytes(), Some([1500.0; 2])).unwrap();
    assert_eq!(picture.flaws, ["669 parts of the drawing are not shown"]);
}

#[test]
fn a_bitmap_that_claims_more_than_we_would_hold_is_left_out() {
    let run_length_coded = longs(&[40, 30_000, 30_000, 8 << 16 | 1, 1, 2, 0, 0, 1, 0, 0, 0x100]);
    let drawn = Wmf::with_window(100, 100).rectangle([0, 0, 9, 9]);
    let bytes = drawn.with_bytes(0xf43, &[0x20, 0xcc, 0, 9, 9, 0, 0, 9, 9, 0, 0], &run_length_coded).bytes();
    assert_eq!(draw(&bytes, None).unwrap().flaws, ["1 part of the drawing is not shown"]);
}
