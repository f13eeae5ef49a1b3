//! SVG, drawn by resvg.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use encoding_rs::{Encoding, UTF_8};
use regex::bytes::Regex;
use resvg::usvg::roxmltree;
use resvg::{tiny_skia, usvg};

use super::fonts::FONTS;
use super::{LONGEST_SIDE, Missing, Picture, parts_not_shown};

static DECLARED_ENCODING: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"(?-u)^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)"#).expect("the pattern is valid"));

pub(super) fn draw(bytes: &[u8]) -> Result<Picture, Missing> {
    let start = text_of(&bytes[..bytes.len().min(4096)]);
    if !start.trim_start().starts_with('<') || !start.contains("svg") {
        return Err(Missing::NoPicture);
    }
    let text = text_of(bytes);
    let left_out = parts_left_out(&text).ok_or(Missing::Damaged)?;

    let fonts = usvg::FontdbResolver::new(|| Arc::clone(&FONTS));
    let mut resolvers = usvg::Resolvers { font: &fonts, ..usvg::Resolvers::default() };
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    let tree = usvg::Tree::from_str(&text, &usvg::Options::default(), &resolvers).map_err(|_| Missing::Damaged)?;
    let width = tree.size().width();
    let height = tree.size().height();
    let scale = (LONGEST_SIDE / width.max(height)).min(2.0);
    let mut pixels = tiny_skia::Pixmap::new((width * scale).ceil() as u32, (height * scale).ceil() as u32)
        .ok_or(Missing::Damaged)?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    let image = image::RgbaImage::from_raw(pixels.width(), pixels.height(), pixels.take_demultiplied())
        .ok_or(Missing::Damaged)?;
    let flaws = Vec::from_iter(parts_not_shown(left_out));
    Ok(Picture { image, size: [width, height], source: 0, original: None, flaws })
}

/// Decodes by the byte order mark, or else by the declaration.
fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    let declared = DECLARED_ENCODING.captures(bytes).and_then(|found| Encoding::for_label(&found[1]));
    // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
    declared.map_or(UTF_8, Encoding::output_encoding).decode(bytes).0
}

/// Counts what resvg passes over in silence: HTML, flowed text, and pictures in other files.
fn parts_left_out(text: &str) -> Option<usize> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options).ok()?;
    let is_left_out = |node: &roxmltree::Node| match node.tag_name().name() {
        "foreignObject" => true,
        "flowRoot" => node.descendants().any(|inner| inner.is_text() && inner.text().is_some_and(has_letters)),
        "image" => node.attributes().any(|link| link.name() == "href" && !link.value().trim().starts_with("data:")),
        _ => false,
    };
    Some(document.descendants().filter(is_left_out).count())
}

fn has_letters(text: &str) -> bool {
    !text.trim().is_empty()
}

#[test]
fn every_encoding_gives_the_same_letters() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="60" height="30"><text y="20">Tür</text></svg>"#;
    let expected = draw(svg.as_bytes()).unwrap().image;
    assert!(expected.pixels().any(|pixel| pixel[3] > 0));
    let declared = format!(r#"<?xml version="1.0" encoding="ISO-8859-1"?>{svg}"#);
    let latin: Vec<u8> = declared.chars().map(|c| c as u8).collect();
    assert!(draw(&latin).unwrap().image == expected);
    let wide: Vec<u8> = format!("\u{feff}{svg}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(draw(&wide).unwrap().image == expected);
}
