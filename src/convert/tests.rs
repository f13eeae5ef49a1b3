//! The documents, read back by programs that did not write them.

use std::io::{Cursor, Read};
use std::process::Command;

use super::*;
use crate::edit::Editor;
use crate::exchange::Version;
use crate::exchange::comments::NewComment;
use crate::model::Content;
use crate::testing::{self, EVERY_CONCEPT, id};
use crate::view::{Column, Filter};

pub(super) const HOSTILE: &str = "=1+1 <script>alert(\"x\")</script> & ]]> _x0041_ Ω";

pub(super) fn everything(draft: &Draft) -> Options {
    Options { selections: usual_scopes(&draft.model).into_iter().map(Selection::from).collect(), ..Options::default() }
}

pub(super) fn bytes(draft: &Draft, options: &Options, format: Format) -> Vec<u8> {
    exported(draft, options, format).bytes
}

pub(super) fn exported(draft: &Draft, options: &Options, format: Format) -> Exported {
    Exported::of(|out| export(draft, options, format, out, &Progress::default())).unwrap()
}

pub(super) fn review_bytes(model: &Model, format: Format) -> Vec<u8> {
    let threads = Comments::read(model).threads;
    Exported::of(|out| review(model, &Reading::new(model), &threads, format, out, &Progress::default())).unwrap().bytes
}

/// Opened once, so that the ids of one call serve the next.
pub(super) fn sample() -> Draft {
    static SAMPLE: std::sync::LazyLock<Draft> = std::sync::LazyLock::new(|| crate::format::sample().unwrap().into());
    SAMPLE.clone()
}

pub(super) fn set_markup(editor: &mut Editor, object: &str, markup: &str) {
    let [object, text] = [object, "item-text"].map(|identifier| id(editor.model(), identifier));
    editor.edit("", |edit| edit.set_value(object.into(), text.typed(), Some(Content::Text(markup.into())))).unwrap();
}

pub(super) fn with_markup(markup: &str) -> Draft {
    let mut editor = testing::editor(EVERY_CONCEPT);
    set_markup(&mut editor, "o2", markup);
    editor.draft().clone()
}

pub(super) fn part(archive: &[u8], name: &str) -> String {
    let mut text = String::new();
    zip::ZipArchive::new(Cursor::new(archive)).unwrap().by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

/// What a program prints about a file, which stands in the place of `{}`.
pub(super) fn ask(file: &[u8], command: &[&str]) -> String {
    let copy = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&copy, file).unwrap();
    let arguments = command[1..].iter().map(|&word| if word == "{}" { copy.path().to_str().unwrap() } else { word });
    let output = Command::new(command[0]).args(arguments).output().expect(command[0]);
    assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

pub(super) fn through_libreoffice(file: &[u8], from: &str, to: &str) -> Vec<u8> {
    all_through_libreoffice(&[file.to_vec()], from, to).remove(0)
}

/// In one run, since starting it takes longest.
pub(super) fn all_through_libreoffice(files: &[Vec<u8>], from: &str, to: &str) -> Vec<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let mut office = Command::new("soffice");
    office.arg(format!("-env:UserInstallation=file://{}/profile", folder.path().display()));
    office.args(["--headless", "--convert-to", to, "--outdir", "out"]).current_dir(&folder);
    for (index, file) in files.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{index}.{from}")), file).unwrap();
        office.arg(format!("{index}.{from}"));
    }
    assert!(office.output().expect("LibreOffice is installed").status.success());
    let ending = to.split(':').next().unwrap();
    (0..files.len()).map(|index| std::fs::read(folder.path().join(format!("out/{index}.{ending}"))).unwrap()).collect()
}

fn xpath(xml: &[u8], path: &str) -> String {
    ask(xml, &["xmllint", "--nonet", "--xpath", path, "{}"])
}

fn html(draft: &Draft, options: &Options) -> String {
    String::from_utf8(bytes(draft, options, Format::Html)).unwrap()
}

fn pdf_text(pdf: &[u8]) -> String {
    ask(pdf, &["pdftotext", "-layout", "{}", "-"])
}

#[test]
#[ignore = "needs xmllint"]
fn a_page_is_whole_and_its_links_lead_somewhere() {
    let draft = sample();
    let page = bytes(&draft, &everything(&draft), Format::Html);
    for (path, expected) in [
        ("count(//h4[.='3.2 Anti-pinch'])", "1"),
        ("count(//nav/a[.='3.2 Anti-pinch'])", "1"),
        ("count(//a[not(substring(@href, 2) = //@id)])", "0"),
        ("count(//img[starts-with(@src, 'data:image/png;base64,')]) = count(//@src)", "true"),
        ("count(//img)", "1"),
        ("string((//ol/li)[2])", "stop the window"),
        ("string((//table//tr)[2]/td[2])", "80 N"),
    ] {
        assert_eq!(xpath(&page, path), expected, "{path}");
    }
}

#[test]
fn a_senders_markup_brings_no_script_and_loads_nothing() {
    let markup = "<xhtml:script>evil()</xhtml:script><xhtml:a href='javascript:evil()' onclick='evil()'>a</xhtml:a>\
                  <xhtml:a href='file:///evil'>b</xhtml:a><xhtml:a href='https://example.org/?a=&quot;b'>c</xhtml:a>\
                  <xhtml:p style='background:url(https://example.org/evil)'>&lt;script&gt;</xhtml:p>\
                  <xhtml:object data='https://example.org/far.png'/>";
    let draft = testing::draft(EVERY_CONCEPT.replace("<xhtml:b>shall</xhtml:b> hold", markup));
    let exported = exported(&draft, &everything(&draft), Format::Html);
    let page = String::from_utf8(exported.bytes).unwrap();
    // A file's address is shown as text, and that is all that is left of these.
    assert_eq!(page.matches("evil").count(), page.matches("&lt;file:///evil&gt;").count(), "{page}");
    assert!(!page.contains("<script") && !page.contains("href=\"file"));
    assert!(page.contains("&lt;script&gt;") && page.contains("href=\"https://example.org/?a=&quot;b\""));
    assert!(exported.notes.contains(&"far.png is named but not shown: on another computer, not fetched.".into()));
}

#[test]
fn a_filter_keeps_the_chapters_above_and_their_numbers() {
    let draft = testing::draft(EVERY_CONCEPT);
    let selection = Selection {
        columns: Columns::These(vec![(Column::Main, 0.0)]),
        filters: vec![(Column::Main, Filter::Contains("speed".into()))],
        ..Scope::Specification(id(&draft.model, "system")).into()
    };
    for layout in [Layout::Document, Layout::Table] {
        let page = html(&draft, &Options { selections: vec![selection.clone()], layout, ..Options::default() });
        assert!(
            ["<h2>2 Lights</h2>", "<td><p>50 km/h</p></td>", "2 of 10 rows"].iter().all(|text| page.contains(text)),
            "{page}"
        );
        assert!(["Brakes", "lamp", "SYS-"].iter().all(|text| !page.contains(text)));
    }
}

#[test]
fn a_heading_that_starts_with_its_clause_number_has_it_once() {
    let numbered = EVERY_CONCEPT.replace("THE-VALUE=\"2\"", "THE-VALUE=\"1.5\"");
    for text in [numbered.replace(">Brakes<", ">SYS-1 Brakes<"), numbered] {
        let draft = testing::draft(text);
        let page = html(&draft, &everything(&draft));
        assert!(page.contains(">SYS-1 Brakes<"), "{page}");
    }
}

#[test]
fn a_link_to_a_row_that_is_not_exported_is_named_without_its_words() {
    let draft = testing::draft(EVERY_CONCEPT);
    let selection = Selection {
        filters: vec![(Column::Main, Filter::Contains("hold".into()))],
        ..Scope::Specification(id(&draft.model, "system")).into()
    };
    let page = html(&draft, &Options { selections: vec![selection], ..Options::default() });
    assert!(page.contains(", not included") && !page.contains("pedal"), "{page}");
}

#[test]
fn every_export_can_be_cancelled() {
    let draft = sample();
    let progress = Progress::default();
    progress.cancel();
    for format in Format::ALL {
        let outcome = export(&draft, &everything(&draft), format, &mut Vec::new(), &progress);
        assert!(matches!(outcome, Err(Error::Cancelled)), "{format:?}");
    }
}

#[test]
#[ignore = "needs LibreOffice and xmllint"]
fn a_word_document_has_real_headings_lists_tables_and_pictures() {
    let mut editor = Editor::new(sample());
    let object = Reading::new(editor.model()).find_object(editor.model(), "DCU-29").unwrap().id();
    let comment = NewComment { author: "Supplier A", text: HOSTILE, ..NewComment::default() };
    editor.edit("", |edit| comments::add(edit, object, comment)).unwrap();
    let options = Options { comments: true, ..everything(editor.draft()) };
    let read = through_libreoffice(&bytes(editor.draft(), &options, Format::Docx), "docx", "fodt");
    for (path, expected) in [
        ("string(//*[name()='text:h'][.='3.2 Anti-pinch']/@*[name()='text:outline-level'])", "3"),
        ("count(//*[name()='text:list-item'][normalize-space()='stop the window'])", "1"),
        ("count(//*[name()='table:table-cell'][normalize-space()='80\u{a0}N' or normalize-space()='80 N'])", "1"),
        ("count(//*[name()='draw:image'])", "1"),
        ("count(//*[name()='text:table-of-content'])", "1"),
        ("string(//*[name()='text:p'][starts-with(., '=1+1')])", HOSTILE),
    ] {
        assert_eq!(xpath(&read, path), expected, "{path}");
    }
}

#[test]
fn merged_cells_fill_words_grid() {
    let draft = with_markup(
        "<div><table><tr><td rowspan='2'>a</td><td colspan='2'>b</td></tr><tr><td>c</td></tr><tr><td>d</td></tr></table></div>",
    );
    let document = part(&bytes(&draft, &everything(&draft), Format::Docx), "word/document.xml");
    let table = document.split("w:tbl>").nth(1).unwrap();
    let cells: Vec<_> = table.split("<w:tr>").skip(1).map(|row| row.matches("<w:tc>").count()).collect();
    assert_eq!(cells, [2, 3, 3]);
    let spans = ["<w:vMerge w:val=\"restart\"/>", "<w:vMerge/>", "<w:gridSpan w:val=\"2\"/>"];
    assert_eq!(spans.map(|span| table.matches(span).count()), [1, 1, 1]);
}

#[test]
#[ignore = "needs poppler"]
fn a_pdf_has_contents_bookmarks_and_embedded_fonts() {
    let draft = sample();
    let pdf = bytes(&draft, &everything(&draft), Format::Pdf);
    let text = pdf_text(&pdf);
    let pages: Vec<_> = text.split('\u{c}').collect();
    let listed = pages[0].lines().find(|line| line.contains("5 Exterior mirror")).unwrap();
    let number: usize = listed.split_whitespace().last().unwrap().parse().unwrap();
    assert!(number > 1 && pages[number - 1].contains("5 Exterior mirror"));
    assert!(pages[number - 1].replace(' ', "").contains(&format!("{number}/{}", pages.len())));
    assert!(text.contains("100 µA at 25 °C") || text.contains("100 μA at 25 °C"));
    let fonts = ask(&pdf, &["pdffonts", "{}"]);
    assert_eq!(fonts.lines().skip(2).map(|font| font.contains("yes yes yes")).collect::<Vec<_>>(), [true; 2]);
    assert_eq!(ask(&pdf, &["pdfimages", "-list", "{}"]).lines().count(), 3);
    let outline = ask(&pdf, &["pdftohtml", "-xml", "-i", "-stdout", "{}"]);
    assert!(outline.contains(&format!("<item page=\"{number}\">5 Exterior mirror</item>")));
}

#[test]
#[ignore = "needs poppler"]
fn rows_and_tables_go_on_over_pages_and_lose_no_word() {
    let words = |from: usize, count: usize| (from..from + count).map(|n| format!("w{n}x ")).collect::<String>();
    let rows: String = (0..90)
        .map(|row| format!("<tr><td>{}</td><td><big>{}</big></td></tr>", words(row * 20, 5), words(row * 20 + 5, 15)))
        .collect();
    let tall = format!("<tr><td>{}</td><td><small>{}</small></td></tr>", words(1800, 900), words(2700, 900));
    let draft = with_markup(&format!("<div><table>{rows}{tall}</table>{}</div>", words(3600, 1400)));
    for layout in [Layout::Document, Layout::Table] {
        let text = pdf_text(&bytes(&draft, &Options { layout, ..everything(&draft) }, Format::Pdf));
        let mut found: Vec<usize> = text
            .split_whitespace()
            .filter_map(|word| word.strip_prefix('w')?.strip_suffix('x')?.parse().ok())
            .collect();
        found.sort();
        assert!(found.into_iter().eq(0..5000));
        let pages: Vec<_> = text.split('\u{c}').skip(1).collect();
        assert!(
            pages.len() > 5 && (layout == Layout::Document || pages.iter().all(|page| page.contains("Requirement")))
        );
    }
}

#[test]
fn odd_rich_text_stops_no_export() {
    let nested = format!("{}deep{}", "<table><tr><td><ul><li>".repeat(30), "</li></ul></td></tr></table>".repeat(30));
    let wide = format!("<table><tr>{}</tr></table>", "<td colspan='200'>wide</td>".repeat(3));
    let odd = "<table><tr/><tr><td rowspan='0'/><td rowspan='9' colspan='2'/></tr><tr><td colspan='5'/></tr></table><table/>\
               <ol><li/></ol><p style='margin:-900px 9000px;padding:9000px;font-size:900px'>a\u{10fffd}</p>";
    let draft = testing::draft(
        EVERY_CONCEPT.replace("<xhtml:b>shall</xhtml:b> hold", &format!("{nested}{wide}{odd}{}", "x".repeat(3000))),
    );
    for layout in [Layout::Document, Layout::Table] {
        let options = Options { layout, ..everything(&draft) };
        let [docx, pdf, ..] = Format::ALL.map(|format| exported(&draft, &options, format));
        let document = part(&docx.bytes, "word/document.xml");
        assert!(crate::xml::parse(&document).is_ok() && document.contains("deep") && document.contains("wide"));
        assert!(pdf.notes.last().unwrap().ends_with('\u{10fffd}'));
    }
}

#[test]
fn comments_and_changes_have_reports() {
    let old = testing::draft(EVERY_CONCEPT);
    let mut editor = Editor::new(old.clone());
    set_markup(&mut editor, "o2", "<div>The brake shall never slip.</div>");
    let diff = Diff::new(Version::new("a", old), Version::new("b", editor.draft().clone()), &Progress::default());
    let page = Exported::of(|out| comparison(&diff.unwrap(), Format::Html, out, &Progress::default())).unwrap();
    let page = String::from_utf8(page.bytes).unwrap();
    assert!(["SYS-2", "<s>hold</s>", "<u>never slip</u>"].iter().all(|text| page.contains(text)), "{page}");

    let object = id(editor.model(), "o2");
    let comment = NewComment { author: "Supplier A", text: "How long?", ..NewComment::default() };
    let first = editor.edit("", |edit| comments::add(edit, object.typed(), comment)).unwrap();
    editor.edit("", |edit| comments::add(edit, first, NewComment { text: "An hour.", ..comment })).unwrap();
    let page = String::from_utf8(review_bytes(editor.model(), Format::Html)).unwrap();
    assert!(
        ["SYS-2", "1 Brakes", "How long?", "Reply by Supplier A", "1 open, 0 resolved"]
            .iter()
            .all(|text| page.contains(text))
    );
    for comments in [false, true] {
        let options = Options { comments, ..everything(editor.draft()) };
        for format in [Format::Html, Format::Csv] {
            let text = String::from_utf8(bytes(editor.draft(), &options, format)).unwrap();
            assert_eq!(text.matches("An hour.").count(), usize::from(comments));
        }
    }
}

#[test]
#[ignore = "needs ../shared, xmllint and poppler"]
fn real_files_give_sound_documents() {
    let is_small = |path: &Path| path.metadata().unwrap().len() < 1_000_000;
    for (index, (path, _)) in testing::corpus().into_iter().filter(|(path, _)| is_small(path)).enumerate() {
        println!("{}", path.display());
        let draft = testing::open(&path);
        let options = Options { layout: [Layout::Document, Layout::Table][index % 2], ..everything(&draft) };
        assert_eq!(
            xpath(
                &bytes(&draft, &options, Format::Html),
                "count(//script | //a[starts-with(@href, '#')][not(substring(@href, 2) = //@id)])"
            ),
            "0"
        );
        let document = part(&bytes(&draft, &options, Format::Docx), "word/document.xml");
        assert_eq!(xpath(document.as_bytes(), "count(//*[name()='w:tc'][name(*[last()]) != 'w:p'])"), "0");
        assert!(pdf_text(&bytes(&draft, &options, Format::Pdf)).contains("Exported"));
    }
}
