//! SVG, Windows metafiles, and the pictures inside DOORS' RTF.

use std::sync::{Arc, LazyLock};

use resvg::{tiny_skia, usvg};

use super::{Missing, Picture};

/// A drawing gets twice its size in pixels, to stay sharp when zoomed, but no side longer than this.
const LONGEST_SIDE: f32 = 3000.0;

static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_system_fonts();
    for font in [ttf_inter::REGULAR, dejavu::sans::regular(), dejavu::sans_mono::regular()] {
        fonts.load_font_data(font.to_vec());
    }
    // Drawings ask for Arial or Helvetica, and their labels fit their boxes only in a face that is no wider.
    let has = |name: &&str| fonts.faces().any(|face| face.families.iter().any(|(family, _)| family == name));
    let sans = ["Arial", "Liberation Sans", "Helvetica", "Inter"].into_iter().find(has).unwrap_or("DejaVu Sans");
    fonts.set_sans_serif_family(sans);
    fonts.set_serif_family(sans);
    fonts.set_monospace_family("DejaVu Sans Mono");
    Arc::new(fonts)
});

pub(super) fn draw(bytes: &[u8]) -> Result<Picture, Missing> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    let converted = match bytes {
        [0xd7, 0xcd, 0xc6, 0x9a, ..] | [1 | 2, 0, 9, 0, ..] => wmf_core::converter::convert_to_svg(bytes).ok(),
        [1, 0, 0, 0, ..] if bytes.get(40..44) == Some(b" EMF") => emf_core::converter::convert_to_svg(bytes).ok(),
        _ if start.trim_start_matches('\u{feff}').trim_start().starts_with('<') && start.contains("svg") => {
            return svg(bytes);
        }
        _ => return Err(Missing::NoPicture),
    };
    svg(&converted.ok_or(Missing::NoPicture)?)
}

fn svg(bytes: &[u8]) -> Result<Picture, Missing> {
    let fonts = usvg::FontdbResolver::new(|| Arc::clone(&FONTS));
    let mut resolvers = usvg::Resolvers { font: &fonts, ..usvg::Resolvers::default() };
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    let tree = usvg::Tree::from_data(bytes, &usvg::Options::default(), &resolvers).map_err(|_| Missing::Damaged)?;
    let width = tree.size().width();
    let height = tree.size().height();
    let scale = (LONGEST_SIDE / width.max(height)).min(2.0);
    let mut pixels = tiny_skia::Pixmap::new((width * scale).ceil() as u32, (height * scale).ceil() as u32)
        .ok_or(Missing::Damaged)?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    let image = image::RgbaImage::from_raw(pixels.width(), pixels.height(), pixels.take_demultiplied())
        .ok_or(Missing::Damaged)?;
    Ok(Picture { image, size: [width, height], source: 0, original: None })
}

/// The first picture in an RTF fragment.
pub(super) fn embedded(rtf: &[u8]) -> Option<Arc<[u8]>> {
    let start = rtf.starts_with(b"{").then(|| memchr::memmem::find(rtf, b"\\pict"))??;
    let mut rest = &rtf[start..];
    // Control words and groups come first, and then the picture in hexadecimal.
    loop {
        let length = match rest.first()? {
            b'\\' => 1 + rest[1..].iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'-').count(),
            b'{' => {
                let mut depth = 0;
                let closes = |&byte: &u8| {
                    depth += i32::from(byte == b'{') - i32::from(byte == b'}');
                    depth == 0
                };
                rest.iter().position(closes)? + 1
            }
            byte if byte.is_ascii_whitespace() => 1,
            _ => return crate::format::ole::hex_after(rest, b"").map(Arc::from),
        };
        rest = &rest[length..];
    }
}
