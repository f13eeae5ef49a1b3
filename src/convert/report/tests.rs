//! Review comments in the exports.

use crate::convert::tests::{ask, bytes, everything, part, review_bytes, through_libreoffice};
use crate::convert::{Format, Layout, Options};
use crate::exchange::comments::{self, NewComment};
use crate::format::Draft;
use crate::model::Content;
use crate::testing::{self, EVERY_CONCEPT, id};
use crate::view::Reading;

fn reviewed() -> Draft {
    let mut editor = testing::editor(EVERY_CONCEPT);
    let [heading, row] = ["o1", "o2"].map(|identifier| id(editor.model(), identifier).typed());
    let markup = "<div>It opens at 12 V, and <b>closes at 12</b> V too.</div>";
    let text = id(editor.model(), "item-text").typed();
    editor
        .edit("", |edit| edit.set_value(id(edit.model(), "o2").into(), text, Some(Content::Text(markup.into()))))
        .unwrap();
    let mut last = row;
    for (about, author, quote, occurrence, text, wording) in [
        (Some(row), "Ada", "12 V", 1, "Trucks.", Some("24 V DC")),
        (Some(heading), "Ada", "Brakes", 0, "", Some("Braking")),
        (Some(row), "Ben", "", 0, "Untestable.", None),
        (Some(row), "Ben <&>", "opens", 0, "How far?", None),
        (None, "Cleo", "", 0, "Fully.", None),
    ] {
        let about = about.unwrap_or(last);
        let spots = comments::search(&Reading::new(editor.model()), editor.model().at(about), None, quote);
        let comment = NewComment { author, text, spot: spots.get(occurrence), wording, ..NewComment::default() };
        last = editor.edit("", |edit| comments::add(edit, about, comment)).unwrap();
    }
    editor.draft().clone()
}

fn exported(format: Format, layout: Layout) -> Vec<u8> {
    let draft = reviewed();
    bytes(&draft, &Options { comments: true, layout, ..everything(&draft) }, format)
}

#[test]
fn word_gets_each_comment_once_and_none_in_the_text() {
    for layout in [Layout::Document, Layout::Table] {
        let file = exported(Format::Docx, layout);
        let document = part(&file, "word/document.xml");
        for element in ["<w:commentRangeStart", "<w:commentRangeEnd", "<w:commentReference"] {
            assert_eq!(document.matches(element).count(), 5, "{element}");
        }
        assert!(!document.contains("How far?") && part(&file, "word/comments.xml").contains("How far?"));
        assert_eq!(part(&file, "word/commentsExtended.xml").matches("paraIdParent").count(), 1);
    }
}

#[test]
fn a_page_has_the_comments_beside_their_row_and_the_senders_words_unchanged() {
    for layout in [Layout::Document, Layout::Table] {
        let page = String::from_utf8(exported(Format::Html, layout)).unwrap();
        let row = page.lines().find(|line| line.contains("How far?")).unwrap();
        let (text, notes) = row.split_at(row.find("Suggestion by Ada").unwrap());
        assert!(text.contains("\">opens</span> at 12 V, and ") && !text.contains("24"), "{text}");
        assert!(text.rsplit(" too.").next().unwrap().contains("</td><td"), "{text}");
        assert!(notes.contains("<s>12</s>") && notes.contains("<u>24</u>"), "{notes}");
    }
}

#[test]
#[ignore = "needs LibreOffice and xmllint"]
fn libreoffice_shows_comments_and_tracked_changes_at_their_words() {
    let annotation = regex::Regex::new("(?s)<office:annotation[ >].*?</office:annotation>").unwrap();
    for layout in [Layout::Document, Layout::Table] {
        let read = String::from_utf8(through_libreoffice(&exported(Format::Docx, layout), "docx", "fodt")).unwrap();
        let changes = "//*[name()='text:changed-region']/*";
        let count = |path: &str| ask(read.as_bytes(), &["xmllint", "--xpath", &format!("count({path})"), "{}"]);
        assert_eq!(count(&format!("{changes}[.//*[name()='dc:creator'] = 'Ada']")), "5");
        assert_eq!(
            count("//*[name()='office:annotation'][*[name()='dc:creator'] = 'Ben <&>'][contains(., 'How far?')]"),
            "1"
        );

        // Comments become ‹ ›, and tracked changes { }.
        let mut text = annotation.replace_all(&read, "‹").into_owned();
        for (tag, sign) in
            [("office:annotation-end", "›"), ("text:change-start", "{"), ("text:change-end", "}"), ("", "")]
        {
            text = regex::Regex::new(&format!("<{tag}[^>]*>")).unwrap().replace_all(&text, sign).into_owned();
        }
        for expected in ["‹‹opens›› at 12 V, and closes at {‹12}{24} V{ DC}› too.", "{‹Brakes}{Braking}›", "‹SYS-2›"]
        {
            assert!(
                text.contains(expected),
                "{expected}: {:?}",
                text.lines().filter(|it| it.contains('‹')).collect::<Vec<_>>()
            );
        }
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_report_comes_as_a_workbook() {
    let draft = reviewed();
    let report = review_bytes(&draft.model, Format::Xlsx);
    let text = String::from_utf8_lossy(&through_libreoffice(&report, "xlsx", "csv")).into_owned();
    assert!(text.lines().count() == 6 && text.contains(",12 V,24 V DC,Trucks.,Open,"), "{text}");
}
