//! Colours, faces and sizes, named by role.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Stroke, TextStyle, vec2};

use crate::richtext::Colour;

/// The size of a document's body text.
pub(in crate::ui) const BODY: f32 = 14.5;
/// The size of the interface's text, and of its asides.
pub(in crate::ui) const LABEL: f32 = 13.0;
pub(in crate::ui) const SMALL: f32 = 11.5;

#[derive(Debug)]
pub(in crate::ui) struct Theme {
    pub dark: bool,
    pub page: Color32,
    pub panel: Color32,
    pub header: Color32,
    pub line: Color32,
    pub border: Color32,
    pub hover: Color32,
    pub text: Color32,
    pub faint: Color32,
    pub accent: Color32,
    pub on_accent: Color32,
    pub selected: Color32,
    pub text_selection: Color32,
    pub editable: Color32,
    pub changed: Color32,
    pub hit: Color32,
    pub current_hit: Color32,
    pub neutral: Tint,
    pub info: Tint,
    pub good: Tint,
    pub warning: Tint,
    pub bad: Tint,
}

/// Text on its own background, as in a chip or a banner.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::ui) struct Tint {
    pub text: Color32,
    pub fill: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const fn tint(text: u32, fill: u32) -> Tint {
    Tint { text: rgb(text), fill: rgb(fill) }
}

pub(in crate::ui) static LIGHT: Theme = Theme {
    dark: false,
    page: rgb(0xffffff),
    panel: rgb(0xf3f4f6),
    header: rgb(0xf8f9fb),
    line: rgb(0xe6e8ec),
    border: rgb(0xc9ced6),
    hover: rgb(0xe3e6eb),
    text: rgb(0x1d2430),
    faint: rgb(0x626b7a),
    accent: rgb(0x2060c8),
    on_accent: rgb(0xffffff),
    selected: rgb(0xeaf1fd),
    text_selection: rgb(0xbfd6fb),
    editable: rgb(0xfffcec),
    changed: rgb(0xe39b12),
    hit: rgb(0xffe98a),
    current_hit: rgb(0xffb95e),
    neutral: tint(0x2a3240, 0xe7e9ed),
    info: tint(0x17458f, 0xe3edfc),
    good: tint(0x17632f, 0xdaf2e1),
    warning: tint(0x774c00, 0xfdecc2),
    bad: tint(0xa11d1d, 0xfbdfdf),
};

pub(in crate::ui) static DARK: Theme = Theme {
    dark: true,
    page: rgb(0x1b1e24),
    panel: rgb(0x23272e),
    header: rgb(0x21252c),
    line: rgb(0x30353e),
    border: rgb(0x4b525e),
    hover: rgb(0x353b45),
    text: rgb(0xe3e6eb),
    faint: rgb(0x9ba4b2),
    accent: rgb(0x76a9fa),
    on_accent: rgb(0x0e1726),
    selected: rgb(0x222e42),
    text_selection: rgb(0x2f4f82),
    editable: rgb(0x262620),
    changed: rgb(0xe8a932),
    hit: rgb(0x5f5115),
    current_hit: rgb(0x8f5210),
    neutral: tint(0xd9dde4, 0x363c46),
    info: tint(0xb4d0ff, 0x223450),
    good: tint(0x9fe3b3, 0x1e402a),
    warning: tint(0xf6d283, 0x4a3a12),
    bad: tint(0xffb0b0, 0x512526),
};

impl Theme {
    pub fn of(ctx: &Context) -> &'static Self {
        if ctx.theme() == egui::Theme::Dark { &DARK } else { &LIGHT }
    }

    /// A document's background colour. On a dark page a light one keeps its hue and turns dark.
    pub fn fill(&self, [red, green, blue]: Colour) -> Color32 {
        let colour = Color32::from_rgb(red, green, blue);
        let grey = red.min(green).min(blue);
        if self.dark && luminance(colour) > 0.18 {
            let shade = |part: u8, page: u8| page + (part - grey) / 3 + (255 - red.max(green).max(blue)) / 5;
            Color32::from_rgb(shade(red, self.page.r()), shade(green, self.page.g()), shade(blue, self.page.b()))
        } else {
            colour
        }
    }

    /// `colour`, made as much lighter or darker as it takes to read it on `background`.
    pub fn readable(&self, colour: Color32, background: Color32) -> Color32 {
        let towards = if luminance(background) > 0.18 { Color32::BLACK } else { Color32::WHITE };
        let is_black = colour.r().max(colour.g()).max(colour.b()) < 64;
        let start = if is_black && self.dark { self.text } else { colour };
        let enough = if self.dark { 4.5 } else { 3.0 };
        let mut steps = (0..10).map(|step| start.lerp_to_gamma(towards, step as f32 / 10.0));
        steps.find(|&colour| contrast(colour, background) >= enough).unwrap_or(towards)
    }

    fn apply(&self, style: &mut egui::Style) {
        let sizes = [(TextStyle::Body, LABEL), (TextStyle::Button, LABEL), (TextStyle::Small, SMALL)];
        style.text_styles.extend(sizes.map(|(role, size)| (role, FontId::proportional(size))));
        style.text_styles.extend([(TextStyle::Heading, bold(16.0)), (TextStyle::Monospace, FontId::monospace(LABEL))]);
        style.spacing.item_spacing = vec2(8.0, 6.0);
        style.spacing.button_padding = vec2(9.0, 4.0);
        style.spacing.interact_size.y = 24.0;
        style.spacing.scroll = egui::style::ScrollStyle {
            foreground_color: true,
            floating_width: 4.0,
            dormant_background_opacity: 0.0,
            active_background_opacity: 0.0,
            dormant_handle_opacity: 0.25,
            active_handle_opacity: 0.35,
            ..egui::style::ScrollStyle::thin()
        };
        style.interaction.selectable_labels = false;
        style.animation_time = 0.0;
        let visuals = &mut style.visuals;
        visuals.panel_fill = self.panel;
        visuals.window_fill = self.page;
        visuals.extreme_bg_color = self.page;
        visuals.hyperlink_color = self.accent;
        visuals.error_fg_color = self.bad.text;
        visuals.warn_fg_color = self.warning.text;
        visuals.faint_bg_color = self.header;
        visuals.weak_text_color = Some(self.faint);
        visuals.window_stroke = Stroke::new(1.0, self.border);
        visuals.selection.bg_fill = self.text_selection;
        visuals.selection.stroke = Stroke::new(1.0, self.info.text);
        // A caret that does not blink lets an idle window rest.
        visuals.text_cursor.blink = false;
        visuals.text_cursor.stroke = Stroke::new(1.5, self.text);
        let widgets = &mut visuals.widgets;
        for (widget, fill, border) in [
            (&mut widgets.noninteractive, self.panel, self.line),
            (&mut widgets.inactive, self.page, self.border),
            (&mut widgets.hovered, self.hover, self.border),
            (&mut widgets.open, self.hover, self.border),
            (&mut widgets.active, self.selected, self.accent),
        ] {
            widget.bg_fill = fill;
            widget.weak_bg_fill = fill;
            widget.bg_stroke = Stroke::new(1.0, border);
            widget.fg_stroke = Stroke::new(1.2, self.text);
            widget.corner_radius = 5.into();
            widget.expansion = 0.0;
        }
    }
}

fn luminance(colour: Color32) -> f32 {
    let linear = egui::Rgba::from(colour);
    0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b()
}

fn contrast(a: Color32, b: Color32) -> f32 {
    let a = luminance(a) + 0.05;
    let b = luminance(b) + 0.05;
    a.max(b) / a.min(b)
}

pub(in crate::ui) fn bold(size: f32) -> FontId {
    FontId::new(size, face(true, false, false))
}

pub(in crate::ui) fn face(bold: bool, italic: bool, monospace: bool) -> FontFamily {
    static FACES: std::sync::LazyLock<[FontFamily; 8]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|index| match index {
            0 => FontFamily::Proportional,
            4 => FontFamily::Monospace,
            _ => FontFamily::Name(format!("face {index}").into()),
        })
    });
    FACES[usize::from(bold) + 2 * usize::from(italic) + 4 * usize::from(monospace)].clone()
}

/// Takes effect from the next frame.
pub(in crate::ui) fn install(ctx: &Context) {
    let mut fonts = FontDefinitions::default();
    let emoji = fonts.families[&FontFamily::Proportional].clone();
    // Inter lacks some mathematics and arrows, which DejaVu has. CJK comes from the system.
    fonts.font_data.insert("symbols".into(), Arc::new(FontData::from_static(dejavu::sans::regular())));
    for index in 0..8 {
        let bold = index & 1 > 0;
        let italic = index & 2 > 0;
        let monospace = index & 4 > 0;
        let mut data = FontData::from_static(match (monospace, bold, italic) {
            (false, ..) => ttf_inter::REGULAR,
            (true, true, _) => dejavu::sans_mono::bold(),
            (true, false, true) => dejavu::sans_mono::oblique(),
            (true, false, false) => dejavu::sans_mono::regular(),
        });
        data.tweak.coords = VariationCoords::new([
            (b"wght", if bold { 650.0 } else { 400.0 }),
            (b"slnt", if italic { -10.0 } else { 0.0 }),
        ]);
        let name = format!("face {index}");
        fonts.font_data.insert(name.clone(), Arc::new(data));
        fonts
            .families
            .insert(face(bold, italic, monospace), [name, "symbols".into()].into_iter().chain(emoji.clone()).collect());
    }
    ctx.set_fonts(fonts);
    ctx.style_mut_of(egui::Theme::Light, |style| LIGHT.apply(style));
    ctx.style_mut_of(egui::Theme::Dark, |style| DARK.apply(style));
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
}

#[test]
fn any_colour_of_a_document_stays_readable() {
    let colours = || (0..64u8).map(|code| [code % 4 * 85, code / 4 % 4 * 85, code / 16 * 85]);
    for theme in [&LIGHT, &DARK] {
        for (text, background) in
            colours().flat_map(|text| colours().map(move |background| (text, theme.fill(background))))
        {
            assert!(
                contrast(theme.readable(Color32::from_rgb(text[0], text[1], text[2]), background), background) >= 3.0
            );
        }
        for tint in [
            theme.neutral,
            theme.info,
            theme.good,
            theme.warning,
            theme.bad,
            Tint { text: theme.faint, fill: theme.panel },
        ] {
            assert!(contrast(tint.text, tint.fill) >= 4.5);
        }
    }
}
