//! Shapes, mappings, clips and bitmaps in EMF.

use super::*;

const ALL: [i32; 4] = [0, 0, 100, 100];
const QUARTERS: [[u32; 2]; 4] = [[10, 10], [90, 10], [10, 90], [90, 90]];

fn red() -> Emf {
    Emf::default().filling(RED)
}

#[test]
fn the_frame_gives_the_size() {
    assert_eq!(red().drawn().size.map(f32::round), [100.0, 100.0]);
}

#[test]
fn curves_are_drawn_alone_and_in_paths() {
    let pen = Emf::default().pen(0, 1);
    // The middle of this curve is at three quarters of the height of its handles.
    let arch = [10, 30, 90, 90];
    assert_ink(&pen.clone().points(85, &[10, 90, 10, 10, 90, 10, 90, 90]).drawn(), arch);
    let path = pen.record(59, &[]).record(27, &[10, 90]).points(88, &[10, 10, 90, 10, 90, 90]).record(60, &[]);
    assert_ink(&path.clone().record(64, &[0; 4]).drawn(), arch);
    let filled = path.filling(RED).record(62, &[0; 4]).drawn();
    assert_eq!(colours(&filled, [[50, 60], [15, 35]]), [RED, WHITE]);
}

#[test]
fn round_shapes_leave_their_corners() {
    for shape in [red().record(42, &ALL), red().record(44, &[0, 0, 100, 100, 60, 60])] {
        assert_eq!(colours(&shape.drawn(), [[4, 4], [50, 3], [96, 50], [96, 96]]), [WHITE, RED, RED, WHITE]);
    }
}

#[test]
fn arcs_run_against_the_clock_unless_told_otherwise() {
    let from_east_to_north = [10, 10, 90, 90, 90, 50, 50, 10];
    assert_ink(&red().record(47, &from_east_to_north).drawn(), [50, 10, 90, 50]);
    let clockwise = red().record(57, &[2]).record(47, &from_east_to_north).drawn();
    assert_eq!(colours(&clockwise, [[65, 35], [35, 35], [65, 65]]), [WHITE, RED, RED]);
    let chord = red().record(46, &from_east_to_north).drawn();
    assert_eq!(colours(&chord, [[55, 45], [74, 26]]), [WHITE, RED]);
}

#[test]
fn the_fill_mode_decides_about_holes() {
    let twice_round = [0, 0, 99, 0, 99, 99, 0, 99, 0, 0, 30, 30, 70, 30, 70, 70, 30, 70, 30, 30];
    for (mode, middle) in [(1, WHITE), (2, RED)] {
        assert_eq!(colours(&red().record(19, &[mode]).points(86, &twice_round).drawn(), [[50, 50]]), [middle]);
    }
}

#[test]
fn pens_have_width_caps_and_dashes() {
    let line = |style| Emf::default().pen(style, 10).points(87, &[20, 50, 90, 50]).drawn();
    assert_ink(&line(0), [15, 45, 95, 55]);
    assert_ink(&line(0x200), [20, 45, 90, 55]);
    assert_eq!(colours(&line(0x201), [[40, 50], [70, 50], [85, 50]]), [BLACK, WHITE, BLACK]);
}

#[test]
fn a_hatch_shows_the_background_only_when_that_is_opaque() {
    let hatched = |mode| {
        let ground = red().rectangle(ALL).record(18, &[mode]).record(25, &[BLUE]);
        colours(&ground.record(39, &[1, 2, BLACK, 0]).select(1).rectangle(ALL).drawn(), [[50, 11], [50, 14]])
    };
    assert_eq!(hatched(1), [BLACK, RED]);
    assert_eq!(hatched(2), [BLACK, BLUE]);
}

#[test]
fn a_pattern_repeats() {
    let pattern = red().with_bytes(94, &[1, 0, 32, 40, 72, 16], &dib([RED, BLUE, BLUE, RED]));
    let picture = pattern.select(1).rectangle(ALL).drawn();
    assert_eq!(colours(&picture, [[10, 10], [11, 10], [12, 10], [11, 11]]), [RED, BLUE, RED, RED]);
}

#[test]
fn window_and_viewport_map_by_the_mode() {
    let mapped = |mode| red().record(17, &[mode]).record(9, &[1000, 500]).record(11, &[100, 100]);
    assert_ink(&mapped(8).rectangle([100, 100, 500, 400]).drawn(), [10, 20, 50, 80]);
    assert_ink(&mapped(7).rectangle([100, 100, 500, 400]).drawn(), [10, 10, 50, 40]);
    assert_ink(&mapped(1).rectangle([10, 10, 50, 30]).drawn(), [10, 10, 50, 30]);
    // Hundredths of an inch, upwards.
    assert_ink(&mapped(4).record(12, &[0, 96]).rectangle([25, 25, 50, 50]).drawn(), [24, 48, 48, 72]);
}

#[test]
fn world_transforms_multiply_in_the_order_asked_for() {
    let moved = red().record(35, &floats([1.0, 0.0, 0.0, 1.0, 10.0, 0.0]));
    let doubled = |side| [&floats([2.0, 0.0, 0.0, 2.0, 0.0, 0.0])[..], &[side]].concat();
    assert_ink(&moved.clone().record(36, &doubled(2)).rectangle([5, 5, 20, 20]).drawn(), [20, 10, 50, 40]);
    assert_ink(&moved.record(36, &doubled(3)).rectangle([5, 5, 20, 20]).drawn(), [30, 10, 60, 40]);
}

#[test]
fn restoring_brings_back_brush_mapping_and_clip() {
    let changed = red().record(33, &[]).filling(BLUE).record(10, &[30, 30]).record(33, &[]).record(30, &[0, 0, 1, 1]);
    let picture = changed.record(34, &[-2]).rectangle([10, 10, 60, 60]).drawn();
    assert_ink(&picture, [10, 10, 60, 60]);
    assert_eq!(colours(&picture, [[30, 30]]), [RED]);
}

#[test]
fn clips_combine() {
    let left = red().record(30, &[0, 0, 50, 100]);
    let with_top = |how| {
        let region = [48, how, 32, 1, 1, 16, 0, 0, 100, 50, 0, 0, 100, 50];
        colours(&left.clone().record(75, &region).rectangle(ALL).drawn(), QUARTERS)
    };
    assert_eq!(with_top(1), [RED, WHITE, WHITE, WHITE]);
    assert_eq!(with_top(2), [RED, RED, RED, WHITE]);
    assert_eq!(with_top(3), [WHITE, RED, RED, WHITE]);
    assert_eq!(with_top(4), [WHITE, WHITE, RED, WHITE]);
    assert_eq!(with_top(5), [RED, RED, WHITE, WHITE]);
    assert_ink(&left.clone().record(26, &[20, 0]).rectangle(ALL).drawn(), [20, 0, 70, 99]);
    assert_ink(&left.clone().record(75, &[0, 5]).rectangle(ALL).drawn(), [0, 0, 99, 99]);
    assert_ink(&left.record(28, &[]).record(75, &[0, 5]).rectangle(ALL).drawn(), [0, 0, 50, 99]);
}

#[test]
fn a_path_clips() {
    let clipped = red().record(59, &[]).record(42, &[20, 20, 80, 80]).record(60, &[]).record(67, &[5]);
    assert_eq!(colours(&clipped.rectangle(ALL).drawn(), [[50, 50], [23, 23], [23, 50]]), [RED, WHITE, RED]);
}

#[test]
fn a_bitmap_stands_upright() {
    let corners = [RED, BLUE, BLACK, WHITE];
    assert_eq!(colours(&Emf::default().bitmap(corners, 0xcc0020).drawn(), QUARTERS), corners);
}

#[test]
fn a_mask_and_its_picture_leave_the_ground_between() {
    let masked = red().rectangle(ALL).bitmap([BLACK, WHITE, WHITE, WHITE], 0x8800c6);
    let picture = masked.bitmap([BLUE, BLACK, BLACK, BLACK], 0x660046).drawn();
    assert_eq!(colours(&picture, QUARTERS), [BLUE, RED, RED, RED]);
}

#[test]
fn inverting_twice_paints_only_the_shape_between() {
    let invert = |emf: Emf| emf.record(76, &[0, 0, 0, 0, 0, 0, 100, 100, 0x5a0049]);
    let picture = invert(invert(red()).record(20, &[1]).rectangle([0, 0, 50, 50])).drawn();
    assert_eq!(colours(&picture, QUARTERS), [RED, WHITE, WHITE, WHITE]);
}

#[test]
fn blended_bitmaps_let_the_ground_through() {
    let blended = |kind, operation| {
        let identity = floats([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
        let head = [&[0, 0, 0, 0, 0, 0, 100, 100, operation, 0, 0], &identity[..], &[0, 0, 108, 40, 148, 16, 2, 2]];
        let emf = red().rectangle(ALL).with_bytes(kind, &head.concat(), &dib([BLUE, BLACK, BLACK, BLACK]));
        colours(&emf.drawn(), [[10, 10], [90, 90]])
    };
    assert_eq!(blended(116, BLACK), [BLUE, RED]);
    assert_eq!(blended(114, 0x33 << 16), [0x3300cc, 0x0000cc]);
}

#[test]
fn a_gradient_runs_from_one_colour_to_the_other() {
    let shaded = Emf::default().record(118, &[0, 0, 0, 0, 2, 1, 0, 0, 0, 0xff00, 0, 100, 100, 0, 0xff00, 0, 1]).drawn();
    let [left, middle, right] = colours(&shaded, [[0, 50], [50, 50], [99, 50]]);
    assert_eq!([left, right], [RED, BLUE]);
    assert!((120..136).contains(&(middle & 0xff)), "{middle:x}");
}

#[test]
fn what_is_not_played_is_counted() {
    let drawn = red().rectangle(ALL);
    assert_eq!(drawn.clone().record(53, &[0; 4]).flaws(), ["1 part of the drawing is not shown"]);
    let unknown_and_damaged = drawn.record(200, &[]).record(43, &[1]).record(86, &[0, 0, 0, 0, 9]);
    assert_eq!(unknown_and_damaged.flaws(), ["3 parts of the drawing are not shown"]);
}

#[test]
fn a_drawing_that_misses_its_frame_or_its_end_says_so() {
    assert_eq!(red().rectangle([200, 200, 300, 300]).flaws(), ["nothing of the drawing is shown"]);
    let bytes = red().rectangle(ALL).bytes();
    let cut = crate::picture::decode(bytes[..bytes.len() - 20].into()).unwrap();
    assert_eq!(cut.flaws, ["the end of the drawing is missing"]);
}

#[test]
fn emf_plus_is_missed_only_where_no_emf_records_repeat_it() {
    let with_plus = |is_dual: i32| {
        let comment = [28, i32::from_le_bytes(*b"EMF+"), is_dual << 16 | 0x4001, 12, 0, 0x400a, 12, 0];
        red().record(70, &comment).rectangle(ALL).flaws()
    };
    assert!(with_plus(1).is_empty());
    assert_eq!(with_plus(0), ["1 part of the drawing is not shown"]);
}
