//! The files inside a Word document: styles, numbering, footer, and what ties them together.

use std::io::{self, Cursor, Write};
use std::sync::mpsc::Receiver;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::TWIPS;
use super::body::{Body, CELL_PADDING};
use super::runs::Runs;
use crate::convert::hex;
use crate::convert::look::{ACCENT, INK, LINK, MUTED, RULE};
use crate::convert::report::{CONTENTS_DEPTH, Report, heading_scale};
use crate::richtext::Style;
use crate::view::shorten;
use crate::xml::{escape_attribute, escape_text};

const SCHEMAS: &str = "http://schemas.openxmlformats.org";
/// The parts beside the document's own, each named as Word names its kind.
const PARTS: [&str; 6] = ["styles", "numbering", "settings", "footer", "comments", EXTENDED];
const EXTENDED: &str = "commentsExtended";
const MICROSOFT: &str = "http://schemas.microsoft.com/office";

pub(super) const FIELD_END: &str = "<w:r><w:fldChar w:fldCharType=\"end\"/></w:r>";

pub(super) fn field_start(instruction: &str) -> String {
    format!(
        "<w:r><w:fldChar w:fldCharType=\"begin\"/></w:r><w:r><w:instrText xml:space=\"preserve\"> {instruction} \
         </w:instrText></w:r><w:r><w:fldChar w:fldCharType=\"separate\"/></w:r>"
    )
}

type Zip = ZipWriter<Cursor<Vec<u8>>>;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";

fn add(zip: &mut Zip, name: &str, xml: &str) -> io::Result<()> {
    // The usual level takes twice as long, for a file that is a fifth smaller.
    zip.start_file(name, SimpleFileOptions::default().compression_level(Some(3)))?;
    zip.write_all(DECLARATION.as_bytes())?;
    zip.write_all(xml.as_bytes())
}

/// The parts up to the text, which comes in `stretches`.
pub(super) fn start(report: &Report, stretches: Receiver<String>) -> io::Result<Zip> {
    let package = [
        relationship("document", "officeDocument/2006/relationships/officeDocument", "word/document.xml", ""),
        relationship("core", "package/2006/relationships/metadata/core-properties", "docProps/core.xml", ""),
    ];
    let properties = format!(
        "<cp:coreProperties xmlns:cp=\"{SCHEMAS}/package/2006/metadata/core-properties\" \
         xmlns:dc=\"http://purl.org/dc/elements/1.1/\"><dc:title>{}</dc:title></cp:coreProperties>",
        escape_text(&report.title)
    );
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    add(&mut zip, "[Content_Types].xml", &content_types())?;
    add(&mut zip, "_rels/.rels", &relationships(&package.concat()))?;
    add(&mut zip, "docProps/core.xml", &properties)?;
    add(&mut zip, "word/document.xml", &(root_tag("document") + "<w:body>"))?;
    for stretch in stretches {
        zip.write_all(stretch.as_bytes())?;
    }
    zip.write_all(b"</w:body></w:document>")?;
    Ok(zip)
}

/// The parts that the text refers to. `room` is its width.
pub(super) fn finish(mut zip: Zip, report: &Report, body: &Body, room: u32) -> io::Result<Vec<u8>> {
    let settings = format!(
        "<w:defaultTabStop w:val=\"{}\"/><w:compat><w:compatSetting w:name=\"compatibilityMode\" \
         w:uri=\"http://schemas.microsoft.com/office/word\" w:val=\"15\"/></w:compat>",
        super::body::TAB_STOP * TWIPS
    );
    let [comments, extras] = body.comments.to_xml();
    let extras = format!("<w15:commentsEx xmlns:w15=\"{MICROSOFT}/word/2012/wordml\">{extras}</w15:commentsEx>");
    let files = [
        ("word/_rels/document.xml.rels", relationships(&references(report, body))),
        ("word/styles.xml", root("styles", &styles(body.usual_size, report.is_wide(), room))),
        ("word/numbering.xml", root("numbering", &body.lists.to_xml())),
        ("word/settings.xml", root("settings", &settings)),
        ("word/comments.xml", root("comments", &comments)),
        ("word/commentsExtended.xml", extras),
        ("word/footer.xml", root("ftr", &footer(&report.title))),
    ];
    for (name, xml) in files {
        add(&mut zip, name, &xml)?;
    }
    for (index, image) in report.images.all.iter().enumerate() {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(format!("word/media/image{index}.{}", image.extension()), stored)?;
        zip.write_all(&image.bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}

fn root(name: &str, content: &str) -> String {
    format!("{}{content}</w:{name}>", root_tag(name))
}

fn root_tag(name: &str) -> String {
    format!(
        "<w:{name} xmlns:w=\"{SCHEMAS}/wordprocessingml/2006/main\" \
         xmlns:r=\"{SCHEMAS}/officeDocument/2006/relationships\" xmlns:a=\"{SCHEMAS}/drawingml/2006/main\" \
         xmlns:wp=\"{SCHEMAS}/drawingml/2006/wordprocessingDrawing\" \
         xmlns:w14=\"{MICROSOFT}/word/2010/wordml\" xmlns:mc=\"{SCHEMAS}/markup-compatibility/2006\" \
         mc:Ignorable=\"w14\" xmlns:pic=\"{SCHEMAS}/drawingml/2006/picture\">"
    )
}

fn content_types() -> String {
    const PREFIX: &str = "application/vnd.openxmlformats-";
    let part = |name: &str, kind: &str| {
        format!(
            "<Override PartName=\"/word/{name}.xml\" ContentType=\"{PREFIX}officedocument.wordprocessingml.{kind}+xml\"/>"
        )
    };
    format!(
        "<Types xmlns=\"{SCHEMAS}/package/2006/content-types\">\
         <Default Extension=\"rels\" ContentType=\"{PREFIX}package.relationships+xml\"/>\
         <Default Extension=\"xml\" ContentType=\"application/xml\"/>\
         <Default Extension=\"png\" ContentType=\"image/png\"/><Default Extension=\"jpeg\" ContentType=\"image/jpeg\"/>\
         <Override PartName=\"/docProps/core.xml\" ContentType=\"{PREFIX}package.core-properties+xml\"/>{}{}</Types>",
        part("document", "document.main"),
        PARTS.map(|name| part(name, name)).concat()
    )
}

fn relationship(id: &str, kind: &str, target: &str, mode: &str) -> String {
    format!("<Relationship Id=\"{id}\" Type=\"{SCHEMAS}/{kind}\" Target=\"{}\"{mode}/>", escape_attribute(target))
}

fn relationships(all: &str) -> String {
    format!("<Relationships xmlns=\"{SCHEMAS}/package/2006/relationships\">{all}</Relationships>")
}

/// All that the document refers to.
fn references(report: &Report, body: &Body) -> String {
    let kind = |name: &str| format!("officeDocument/2006/relationships/{name}");
    let parts = PARTS.iter().map(|&name| match name {
        EXTENDED => format!(
            "<Relationship Id=\"{name}\" Type=\"{MICROSOFT}/2011/relationships/{name}\" Target=\"{name}.xml\"/>"
        ),
        _ => relationship(name, &kind(name), &format!("{name}.xml"), ""),
    });
    let images = report.images.all.iter().enumerate().map(|(index, image)| {
        relationship(&format!("image{index}"), &kind("image"), &format!("media/image{index}.{}", image.extension()), "")
    });
    let links = body.links.iter().enumerate().map(|(index, target)| {
        relationship(&format!("link{index}"), &kind("hyperlink"), target, " TargetMode=\"External\"")
    });
    parts.chain(images).chain(links).collect()
}

fn footer(title: &str) -> String {
    let field = |name| format!("{}<w:r><w:t>1</w:t></w:r>{FIELD_END}", field_start(name));
    let title = shorten(title, 80);
    let mut runs = String::new();
    Runs::new(&title).write(&mut runs, &title, &Style::default(), None);
    format!(
        "<w:p><w:pPr><w:pStyle w:val=\"Footer\"/></w:pPr>{runs}<w:r><w:tab/></w:r>{}\
         <w:r><w:t xml:space=\"preserve\"> / </w:t></w:r>{}</w:p>",
        field("PAGE"),
        field("NUMPAGES")
    )
}

/// In a table, headings are smaller and closer to their neighbours.
fn styles(size: f32, is_table: bool, room: u32) -> String {
    let font = |is_bold: bool, colour, scale: f32| {
        let weight = if is_bold { "<w:b/><w:bCs/>" } else { "" };
        let halves = size * scale * 2.0;
        format!(
            "{weight}<w:color w:val=\"{}\"/><w:sz w:val=\"{halves:.0}\"/><w:szCs w:val=\"{halves:.0}\"/>",
            hex(colour)
        )
    };
    let spacing = |before: u32, after: u32| format!("<w:spacing w:before=\"{before}\" w:after=\"{after}\"/>");
    let tab = |kind: &str, leader: &str, at: u32| {
        format!("<w:tabs><w:tab w:val=\"{kind}\" w:leader=\"{leader}\" w:pos=\"{at}\"/></w:tabs>")
    };
    let underline = |width: u32, colour| {
        format!(
            "<w:pBdr><w:bottom w:val=\"single\" w:sz=\"{width}\" w:space=\"4\" w:color=\"{}\"/></w:pBdr>",
            hex(colour)
        )
    };
    let mut xml = format!(
        "<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii=\"Calibri\" w:hAnsi=\"Calibri\" w:cs=\"Calibri\"/>{}</w:rPr>\
         </w:rPrDefault></w:docDefaults><w:style w:type=\"paragraph\" w:default=\"1\" w:styleId=\"Normal\">\
         <w:name w:val=\"Normal\"/><w:qFormat/></w:style><w:style w:type=\"character\" w:styleId=\"Hyperlink\">\
         <w:name w:val=\"Hyperlink\"/><w:rPr><w:color w:val=\"{}\"/><w:u w:val=\"single\"/></w:rPr></w:style>",
        font(false, INK, 1.0),
        hex(LINK)
    );
    let mut add = |id: &str, name: &str, paragraph: String, run: String| {
        xml += &format!(
            "<w:style w:type=\"paragraph\" w:styleId=\"{id}\"><w:name w:val=\"{name}\"/><w:basedOn w:val=\"Normal\"/>\
             <w:next w:val=\"Normal\"/><w:qFormat/><w:pPr>{paragraph}</w:pPr><w:rPr>{run}</w:rPr></w:style>"
        );
    };
    add("Title", "Title", underline(12, ACCENT) + &spacing(600, 200), font(true, ACCENT, 2.4));
    add("Subtitle", "Subtitle", tab("left", "none", 1400) + &spacing(0, 40), font(false, MUTED, 1.0));
    add("TOCHeading", "TOC Heading", spacing(480, 120), font(true, ACCENT, 1.5));
    add("RowID", "Row ID", format!("<w:keepNext/>{}", spacing(160, 0)), font(false, MUTED, 0.85));
    add("TableHeading", "Table Heading", String::new(), font(true, [255; 3], 1.0));
    add("ListParagraph", "List Paragraph", String::new(), String::new());
    add("Rule", "Rule", underline(4, RULE), font(false, INK, 0.4));
    add("AfterTable", "After Table", String::new(), font(false, INK, 0.3));
    add("Footer", "footer", tab("right", "none", room), font(false, MUTED, 0.85));
    for level in 1..=9 {
        let (gaps, scale) = if is_table {
            (spacing(60, 40), heading_scale(level + 1))
        } else {
            (spacing(320, 40), heading_scale(level))
        };
        let paragraph = format!("<w:keepNext/>{gaps}<w:outlineLvl w:val=\"{}\"/>", level - 1);
        add(&format!("Heading{level}"), &format!("heading {level}"), paragraph, font(true, ACCENT, scale));
    }
    for level in 1..=CONTENTS_DEPTH {
        let gaps = spacing(if level == 1 { 100 } else { 0 }, 20);
        let indent = 240 * (level - 1);
        let paragraph = format!("{}{gaps}<w:ind w:left=\"{indent}\"/>", tab("right", "dot", room));
        add(&format!("TOC{level}"), &format!("toc {level}"), paragraph, font(level == 1, INK, 1.0));
    }
    xml + &table_styles()
}

fn table_styles() -> String {
    let padding = [("top", 40.0), ("left", CELL_PADDING * TWIPS), ("bottom", 40.0), ("right", CELL_PADDING * TWIPS)];
    let padding = padding.map(|(side, width)| format!("<w:{side} w:w=\"{width}\" w:type=\"dxa\"/>")).concat();
    let borders = ["top", "left", "bottom", "right", "insideH", "insideV"]
        .map(|side| format!("<w:{side} w:val=\"single\" w:sz=\"4\" w:space=\"0\" w:color=\"{}\"/>", hex(RULE)));
    format!(
        "<w:style w:type=\"table\" w:default=\"1\" w:styleId=\"TableNormal\"><w:name w:val=\"Normal Table\"/><w:tblPr>\
         <w:tblCellMar>{padding}</w:tblCellMar></w:tblPr></w:style><w:style w:type=\"table\" w:styleId=\"TableGrid\">\
         <w:name w:val=\"Table Grid\"/><w:basedOn w:val=\"TableNormal\"/><w:tblPr><w:tblBorders>{}</w:tblBorders>\
         <w:tblCellMar>{padding}</w:tblCellMar></w:tblPr></w:style>",
        borders.concat()
    )
}
