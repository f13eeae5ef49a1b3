//! The numbers of the EMF records that we know.

pub(super) const HEADER: u32 = 1;
pub(super) const POLY_BEZIER: u32 = 2;
pub(super) const POLYGON: u32 = 3;
pub(super) const POLYLINE: u32 = 4;
pub(super) const POLY_BEZIER_TO: u32 = 5;
pub(super) const POLYLINE_TO: u32 = 6;
pub(super) const POLY_POLYLINE: u32 = 7;
pub(super) const POLY_POLYGON: u32 = 8;
pub(super) const SET_WINDOW_EXT: u32 = 9;
pub(super) const SET_WINDOW_ORG: u32 = 10;
pub(super) const SET_VIEWPORT_EXT: u32 = 11;
pub(super) const SET_VIEWPORT_ORG: u32 = 12;
pub(super) const SET_BRUSH_ORG: u32 = 13;
pub(super) const END: u32 = 14;
pub(super) const SET_PIXEL: u32 = 15;
pub(super) const SET_MAPPER_FLAGS: u32 = 16;
pub(super) const SET_MAP_MODE: u32 = 17;
pub(super) const SET_BK_MODE: u32 = 18;
pub(super) const SET_POLY_FILL_MODE: u32 = 19;
pub(super) const SET_ROP2: u32 = 20;
pub(super) const SET_STRETCH_MODE: u32 = 21;
pub(super) const SET_TEXT_ALIGN: u32 = 22;
pub(super) const SET_COLOR_ADJUSTMENT: u32 = 23;
pub(super) const SET_TEXT_COLOR: u32 = 24;
pub(super) const SET_BK_COLOR: u32 = 25;
pub(super) const OFFSET_CLIP_REGION: u32 = 26;
pub(super) const MOVE_TO: u32 = 27;
pub(super) const SET_META_REGION: u32 = 28;
pub(super) const EXCLUDE_CLIP_RECT: u32 = 29;
pub(super) const INTERSECT_CLIP_RECT: u32 = 30;
pub(super) const SCALE_VIEWPORT_EXT: u32 = 31;
pub(super) const SCALE_WINDOW_EXT: u32 = 32;
pub(super) const SAVE_DC: u32 = 33;
pub(super) const RESTORE_DC: u32 = 34;
pub(super) const SET_WORLD_TRANSFORM: u32 = 35;
pub(super) const MODIFY_WORLD_TRANSFORM: u32 = 36;
pub(super) const SELECT_OBJECT: u32 = 37;
pub(super) const CREATE_PEN: u32 = 38;
pub(super) const CREATE_BRUSH: u32 = 39;
pub(super) const DELETE_OBJECT: u32 = 40;
pub(super) const ANGLE_ARC: u32 = 41;
pub(super) const ELLIPSE: u32 = 42;
pub(super) const RECTANGLE: u32 = 43;
pub(super) const ROUND_RECT: u32 = 44;
pub(super) const ARC: u32 = 45;
pub(super) const CHORD: u32 = 46;
pub(super) const PIE: u32 = 47;
pub(super) const SELECT_PALETTE: u32 = 48;
pub(super) const CREATE_PALETTE: u32 = 49;
pub(super) const RESIZE_PALETTE: u32 = 51;
pub(super) const REALIZE_PALETTE: u32 = 52;
pub(super) const LINE_TO: u32 = 54;
pub(super) const ARC_TO: u32 = 55;
pub(super) const POLY_DRAW: u32 = 56;
pub(super) const SET_ARC_DIRECTION: u32 = 57;
pub(super) const SET_MITER_LIMIT: u32 = 58;
pub(super) const BEGIN_PATH: u32 = 59;
pub(super) const END_PATH: u32 = 60;
pub(super) const CLOSE_FIGURE: u32 = 61;
pub(super) const FILL_PATH: u32 = 62;
pub(super) const STROKE_AND_FILL_PATH: u32 = 63;
pub(super) const STROKE_PATH: u32 = 64;
pub(super) const FLATTEN_PATH: u32 = 65;
pub(super) const WIDEN_PATH: u32 = 66;
pub(super) const SELECT_CLIP_PATH: u32 = 67;
pub(super) const ABORT_PATH: u32 = 68;
pub(super) const COMMENT: u32 = 70;
pub(super) const FILL_REGION: u32 = 71;
pub(super) const INVERT_REGION: u32 = 73;
pub(super) const PAINT_REGION: u32 = 74;
pub(super) const SELECT_CLIP_REGION: u32 = 75;
pub(super) const BIT_BLT: u32 = 76;
pub(super) const STRETCH_BLT: u32 = 77;
pub(super) const MASK_BLT: u32 = 78;
pub(super) const SET_DIBITS_TO_DEVICE: u32 = 80;
pub(super) const STRETCH_DIBITS: u32 = 81;
pub(super) const CREATE_FONT: u32 = 82;
pub(super) const TEXT_OUT_A: u32 = 83;
pub(super) const TEXT_OUT_W: u32 = 84;
pub(super) const POLY_BEZIER_16: u32 = 85;
pub(super) const POLYGON_16: u32 = 86;
pub(super) const POLYLINE_16: u32 = 87;
pub(super) const POLY_BEZIER_TO_16: u32 = 88;
pub(super) const POLYLINE_TO_16: u32 = 89;
pub(super) const POLY_POLYLINE_16: u32 = 90;
pub(super) const POLY_POLYGON_16: u32 = 91;
pub(super) const POLY_DRAW_16: u32 = 92;
pub(super) const CREATE_MONO_BRUSH: u32 = 93;
pub(super) const CREATE_PATTERN_BRUSH: u32 = 94;
pub(super) const EXT_CREATE_PEN: u32 = 95;
pub(super) const POLY_TEXT_OUT_A: u32 = 96;
pub(super) const POLY_TEXT_OUT_W: u32 = 97;
pub(super) const SET_ICM_MODE: u32 = 98;
pub(super) const CREATE_COLOR_SPACE: u32 = 99;
pub(super) const SET_COLOR_SPACE: u32 = 100;
pub(super) const DELETE_COLOR_SPACE: u32 = 101;
pub(super) const PIXEL_FORMAT: u32 = 104;
pub(super) const SMALL_TEXT_OUT: u32 = 108;
pub(super) const FORCE_UFI_MAPPING: u32 = 109;
pub(super) const COLOR_CORRECT_PALETTE: u32 = 111;
pub(super) const SET_ICM_PROFILE_A: u32 = 112;
pub(super) const SET_ICM_PROFILE_W: u32 = 113;
pub(super) const ALPHA_BLEND: u32 = 114;
pub(super) const SET_LAYOUT: u32 = 115;
pub(super) const TRANSPARENT_BLT: u32 = 116;
pub(super) const GRADIENT_FILL: u32 = 118;
pub(super) const SET_LINKED_UFIS: u32 = 119;
pub(super) const SET_TEXT_JUSTIFICATION: u32 = 120;
pub(super) const COLOR_MATCH_TO_TARGET: u32 = 121;
pub(super) const CREATE_COLOR_SPACE_W: u32 = 122;

/// These tune colours, fonts and rounding for a device, and change nothing that a reader would miss.
pub(super) const HARMLESS: [u32; 20] = [
    HEADER,
    SET_BRUSH_ORG,
    SET_MAPPER_FLAGS,
    SET_STRETCH_MODE,
    SET_COLOR_ADJUSTMENT,
    RESIZE_PALETTE,
    REALIZE_PALETTE,
    FLATTEN_PATH,
    SET_ICM_MODE,
    CREATE_COLOR_SPACE,
    SET_COLOR_SPACE,
    DELETE_COLOR_SPACE,
    PIXEL_FORMAT,
    FORCE_UFI_MAPPING,
    COLOR_CORRECT_PALETTE,
    SET_ICM_PROFILE_A,
    SET_ICM_PROFILE_W,
    SET_LINKED_UFIS,
    COLOR_MATCH_TO_TARGET,
    CREATE_COLOR_SPACE_W,
];
