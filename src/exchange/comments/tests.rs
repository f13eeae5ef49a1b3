//! Quotes that keep their place, suggestions that change only their words, and whose a comment is.

use proptest::prelude::*;

use super::*;
use crate::access::Refusal;
use crate::edit::Editor;
use crate::model::{Content, DefinitionId};
use crate::richtext::{self, Inline, Shown};
use crate::testing::{self, id};
use crate::view::Reading;

/// One locked row.
struct Row {
    editor: Editor,
    object: ObjectId,
    text: DefinitionId,
}

impl Row {
    fn new(markup: &str) -> Self {
        Self::opened(testing::locked_specification(&[[markup, "", ""]]))
    }

    fn opened(document: String) -> Self {
        let editor = testing::editor(document);
        Self { object: id(editor.model(), "spec-0").typed(), text: id(editor.model(), "text").typed(), editor }
    }

    fn object(&self) -> Object<'_> {
        self.editor.model().at(self.object)
    }

    fn markup(&self) -> String {
        self.object().value(self.text).unwrap().text().replace("xhtml:", "")
    }

    fn add(&mut self, spot: &Spot, quote: &str, wording: Option<&str>) -> Edited<ObjectId> {
        let comment =
            NewComment { author: "Ada", text: "Why?", quote, spot: Some(spot), wording, ..NewComment::default() };
        self.editor.edit("", |edit| add(edit, self.object, comment))
    }

    /// `occurrence` counts from 0.
    fn quote(&mut self, quote: &str, occurrence: usize, wording: Option<&str>) -> Edited<ObjectId> {
        let spot = search(&Reading::new(self.editor.model()), self.object(), None, quote).remove(occurrence);
        self.add(&spot, quote, wording)
    }

    fn accept(&mut self, comment: ObjectId, owner: bool) -> Edited {
        let all = Comments::read(self.editor.model());
        let reading = Reading::new(self.editor.model());
        self.editor.owner = owner;
        self.editor.edit("", |edit| accept(edit, &reading, &all, all.thread_of(comment).unwrap(), "Olga")).map(drop)
    }

    fn revise(&mut self, markup: &str) {
        self.editor.owner = true;
        let content = Content::Text(format!("<div>{markup}</div>").into());
        self.editor.edit("", |edit| edit.set_value(self.object.into(), self.text, Some(content))).unwrap();
    }

    /// The text with brackets around the comment's words, or what became of them.
    fn place_of(&self, comment: ObjectId) -> String {
        let comment = read(self.editor.model().at(comment));
        let text = shown(self.object(), self.text);
        match Finder::new(&Reading::new(self.editor.model()), self.object()).find(&comment) {
            Whereabouts::At(Spot { characters, .. }) => {
                let [before, after] = [0..characters.start, characters.end..text.len()].map(|part| text.text(part));
                format!("{before}<{}>{after}", text.text(characters))
            }
            Whereabouts::Gone(now) => format!("gone: {now}"),
            other => format!("{other:?}"),
        }
    }
}

#[track_caller]
fn refusal<T: std::fmt::Debug>(outcome: Edited<T>) -> String {
    match outcome {
        Err(Rejected::Invalid(sentence)) => sentence,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_quote_keeps_its_one_place_or_says_what_became_of_it() {
    const TWICE: &str = "It shall open at 12 V. It shall close at 12 V.";
    for (old, quote, occurrence, new, expected) in [
        (TWICE, "12 V", 1, TWICE, "It shall open at 12 V. It shall close at <12 V>."),
        (
            TWICE,
            "12 V",
            1,
            "At 12 V: It shall open at 12 V. It shall close at 12 V, <b>fast</b>.",
            "At 12 V: It shall open at 12 V. It shall close at <12 V>, fast.",
        ),
        (TWICE, "12 V", 0, "It shall open at 24 V. It shall close at 12 V.", "gone: 24 V"),
        (
            TWICE,
            "12 V",
            1,
            "It shall open at 24 V. It shall close at 12 V.",
            "It shall open at 24 V. It shall close at <12 V>.",
        ),
        (TWICE, "open at 12 V", 0, "It shall close at 12 V.", "gone: "),
        (TWICE, "12 V", 0, "It shall close at 12 V.", "gone: "),
        ("It runs at 12 V.", "12", 0, "It runs at 24 V and at 12 A.", "gone: 24"),
        ("It holds 12 V.", "12", 0, "It holds 24 V for 120 s.", "gone: 24"),
        ("It holds 12 V.", "12", 0, "It never holds more than 12 V.", "It never holds more than <12> V."),
        ("It shall not leak.", "not", 0, "It shall leak.", "gone: "),
        ("It shall stop within 20 ms.", "within", 0, "It shall halt within 25 ms.", "It shall halt <within> 25 ms."),
        ("a a a a", "a", 2, "a a a a", "a a <a> a"),
        ("The colour is red.", "lou", 0, "<p>The colour</p><p>is blue.</p>", "The co<lou>r\nis blue."),
        (
            "First this. Then it waits for ten seconds.",
            "it waits for ten seconds",
            0,
            "Now it waits for ten seconds, or not.",
            "Now <it waits for ten seconds>, or not.",
        ),
    ] {
        let mut row = Row::new(old);
        let comment = row.quote(quote, occurrence, None).unwrap();
        row.revise(new);
        assert_eq!(row.place_of(comment), expected, "“{quote}” of “{old}”");
    }
}

#[test]
fn accepting_changes_only_the_quoted_words() {
    for (old, quote, wording, new) in [
        (
            "It <i>shall</i> stop within <b>20 ms</b>.",
            "within 20 ms",
            "after 25 ms",
            "It <i>shall</i> stop after <b>25 ms</b>.",
        ),
        ("It <i>shall</i> stop.", "It shall stop", "The unit shall halt", "The unit <i>shall</i> halt."),
        ("It shall not stop.", "not", "", "It shall stop."),
        ("For 10<sup>6</sup> turns.", "10⁶", "10⁷", "For 10<sup>7</sup> turns."),
        ("For 10<sup>6</sup>.", "10⁶", "10⁶ turns", "For 10<sup>6</sup> turns."),
        ("Wait t<sub>on</sub>.", "t_(on)", "t_(off)", "Wait t<sub>off</sub>."),
        ("<p>It ends.</p><p>Next one.</p>", "ends. Next", "stops. Last", "<p>It stops.</p><p>Last one.</p>"),
        ("a b", "b", "<b> & c", "a &lt;b&gt; &amp; c"),
        ("<q>a</q> b", "b", "c", "<q>a</q> c"),
    ] {
        let mut row = Row::new(old);
        let before = row.markup();
        let comment = row.quote(quote, 0, Some(wording)).unwrap();
        assert_eq!(row.markup(), before, "a suggestion changes nothing");
        assert!(matches!(row.accept(comment, false), Err(Rejected::Access(_))));
        row.accept(comment, true).unwrap();
        assert_eq!(row.markup(), format!("<div>{new}</div>"));
        assert_eq!(Comments::read(row.editor.model()).threads[0].state(), "Accepted by Olga");
        row.editor.undo();
        assert!(row.markup() == before && !Comments::read(row.editor.model()).threads[0].resolved, "one step");
    }
}

#[test]
fn a_suggestion_that_no_longer_fits_changes_nothing() {
    let mut row = Row::new("It shall stop within 20 ms of the signal.");
    let [first, overlapping, longer, apart, repeated] = [
        ("within 20 ms", "within 25 ms"),
        ("within", "after"),
        ("stop within 20", "halt in 10"),
        ("the signal", "the signal's edge"),
        ("the signal", "the signal's edge"),
    ]
    .map(|(quote, wording)| row.quote(quote, 0, Some(wording)).unwrap());
    row.accept(first, true).unwrap();
    assert!(refusal(row.accept(first, true)).contains("accepted already"));
    for late in [overlapping, longer] {
        assert!(refusal(row.accept(late, true)).contains("overlaps a suggestion by Ada"));
    }
    row.accept(apart, true).unwrap();
    assert!(refusal(row.accept(repeated, true)).contains("reads as suggested"));
    // This one was made on the text as it is now.
    let fresh = row.quote("within", 0, Some("after")).unwrap();
    row.accept(fresh, true).unwrap();
    let gone = row.quote("shall", 0, Some("should")).unwrap();
    row.revise("It must stop after 25 ms.");
    assert!(refusal(row.accept(gone, true)).contains("gone"));
    assert_eq!(row.markup(), "<div>It must stop after 25 ms.</div>");
}

#[test]
fn a_suggestion_that_could_not_be_accepted_is_refused_at_once() {
    let mut row = Row::new("See <object data='a.png' type='image/png'>a</object> at <del>12</del> V");
    assert!(refusal(row.quote("See ▣", 0, Some("Look"))).contains("picture"));
    assert!(refusal(row.quote("[struck: 12]", 0, Some("12"))).contains("struck"));
    assert!(refusal(row.quote("See", 0, Some("See"))).contains("the one that is there"));
}

#[test]
fn an_edited_copy_is_narrowed_to_what_differs() {
    let row = Row::new("It shall stop at once.");
    let whole = Spot::whole(row.object(), row.text).unwrap();
    for (copy, quote, wording) in [
        ("It should stop at once.", "shall", "should"),
        ("It shall not stop at once.", "stop", "not stop"),
        ("It shall stop at once. Always.", ".", ". Always."),
        ("It shall stop.", "stop at once", "stop"),
        ("Then It shall halt at once.", "It shall stop", "Then It shall halt"),
    ] {
        let (spot, changed) = narrowed(row.object(), &whole, copy);
        assert_eq!((&*spot.words(row.object()), &*changed), (quote, wording));
    }
}

#[test]
fn a_comment_is_changed_only_under_its_authors_name() {
    let mut row = Row::new("It shall stop.");
    let comment = row.quote("stop", 0, Some("halt")).unwrap();
    let others = Err(Rejected::Access(Refusal::OthersComment));
    for name in [None, Some("Ben")] {
        row.editor.author = name.map(String::from);
        assert_eq!(row.editor.edit("", |edit| reword(edit, comment, "No.")), others);
        assert_eq!(row.editor.edit("", |edit| remove(edit, comment)), others);
        let forged = row.editor.edit("", |edit| set(edit, comment, "decision", "Accepted"));
        assert_eq!(forged, Err(Rejected::Access(Refusal::Record)));
        row.editor.edit("", |edit| resolve(edit, comment, "Ben")).unwrap();
        assert_eq!(Comments::read(row.editor.model()).threads[0].state(), "Rejected by Ben");
        row.editor.edit("", |edit| reopen(edit, comment)).unwrap();
    }
    row.editor.author = Some("Ada".into());
    row.editor.edit("", |edit| reword(edit, comment, "Clearer.")).unwrap();
    row.editor.attempt(|edit| remove(edit, comment)).unwrap();
    let reply = NewComment { author: "Ben", text: "No.", ..NewComment::default() };
    row.editor.edit("", |edit| add(edit, comment, reply)).unwrap();
    assert_eq!(row.editor.edit("", |edit| remove(edit, comment)), others, "the reply would go with it");
}

#[test]
fn replies_that_answer_each_other_are_one_thread_even_in_a_circle() {
    let mut row = Row::new("It shall stop.");
    let mut last = row.quote("stop", 0, None).unwrap();
    for _ in 0..4 {
        last = row
            .editor
            .edit("", |edit| add(edit, last, NewComment { author: "Ben", text: "And?", ..NewComment::default() }))
            .unwrap();
    }
    let circle = testing::saved_text(&row.editor);
    let at = circle.find("<TARGET>").unwrap();
    let circle =
        format!("{}{}", &circle[..at], circle[at..].replacen("spec-0", &row.editor.model()[last].identifier, 1));
    for model in [row.editor.model(), &testing::draft(circle).model] {
        let threads = Comments::read(model).threads;
        assert_eq!(threads.iter().map(|thread| thread.replies.len()).collect::<Vec<_>>(), [4]);
    }
}

/// Paragraphs and lists of words in nested formatting. Powers and strikes are spelled otherwise, and have their own test.
fn formatted_text() -> impl Strategy<Value = String> {
    let word = prop::sample::select(vec![
        "a", "the", "unit", "12", "V", "größer", "&amp;", "x,", " ", " ", " ", "\n  ", "<br/>",
    ]);
    let inline = word.prop_map(String::from).prop_recursive(3, 16, 5, |inner| {
        let tags = [
            ("b", ""),
            ("i", ""),
            ("code", ""),
            ("span", " style='color:#c00'"),
            ("span", " style='text-decoration:underline'"),
        ];
        (prop::sample::select(tags.to_vec()), prop::collection::vec(inner, 1..5))
            .prop_map(|((name, attributes), parts)| format!("<{name}{attributes}>{}</{name}>", parts.concat()))
    });
    let line = prop::collection::vec(inline, 2..6).prop_map(|parts| parts.join(" "));
    let frames = vec![
        ("<p>", "</p>"),
        ("<div>", "</div>"),
        ("", ""),
        ("<h2>", "</h2>"),
        ("<ul><li>item</li><li>", "</li></ul>"),
        ("<p><a href='http://example.org/'>", "</a> end</p>"),
    ];
    let block = (prop::sample::select(frames), line).prop_map(|((start, end), line)| format!("{start}{line}{end}"));
    prop::collection::vec(block, 1..4).prop_map(|blocks| blocks.concat())
}

/// Each letter with its look.
fn styled_letters(markup: &str) -> Vec<(char, richtext::Style)> {
    let mut letters = Vec::new();
    richtext::each_paragraph(&mut richtext::parse(markup).blocks, &mut |paragraph| {
        for inline in &paragraph.inlines {
            if let Inline::Text(text, style) = inline {
                letters.extend(text.chars().filter(|it| !it.is_whitespace()).map(|it| (it, style.clone())));
            }
        }
    });
    letters
}

proptest! {
    #![proptest_config(testing::seeded(250))]

    #[test]
    fn accepting_gives_exactly_the_suggested_text_whatever_formatting_the_quote_crosses(
        markup in formatted_text(),
        start in any::<prop::sample::Index>(),
        length in 1..30usize,
        wording in prop::collection::vec(prop::sample::select(vec!["the", "unit", "24", "<V>", "&", "é"]), 1..5),
    ) {
        let mut row = Row::new(&markup);
        let old = shown(row.object(), row.text);
        let old_letters = styled_letters(&row.markup());
        prop_assume!(!old_letters.is_empty());
        let start = start.index(old_letters.len());
        let spot = Spot::of_letters(row.object(), row.text, &(start..start + length)).unwrap();
        let wording = wording.join(" ");
        prop_assume!(spot.words(row.object()) != wording);
        let comment = row.add(&spot, "", Some(&wording)).unwrap();

        let mut saved = Row::opened(testing::saved_text(&row.editor));
        let comment = id(saved.editor.model(), &row.editor.model()[comment].identifier).typed();
        saved.accept(comment, true).unwrap();

        let new = saved.markup();
        prop_assert_eq!(richtext::validate(&new), []);
        let expected = old.text(0..spot.characters.start) + &wording + &old.text(spot.characters.end..old.len());
        prop_assert_eq!(Shown::of_markup(&new).whole(), expected, "{}", new);
        let new_letters = styled_letters(&new);
        prop_assert_eq!(&new_letters[..start], &old_letters[..start]);
        // Words that now share a line with the quote's start take that block's look, as they do in Word.
        if !spot.words(row.object()).contains('\n') {
            prop_assert!(new_letters.ends_with(&old_letters[spot.letters.end..]));
        }
    }

    #[test]
    fn a_quote_is_found_where_it_was_made_and_after_any_revision_only_on_its_own_words(
        old in "[ab.é ]{1,24}",
        new in "[ab.é ]{0,24}",
        start in 0..12usize,
        length in 1..6usize,
    ) {
        let mut row = Row::new(&old);
        let Some(spot) = Spot::of_letters(row.object(), row.text, &(start..start + length)) else { return Ok(()) };
        let comment = row.add(&spot, "", None).unwrap();
        let comment = read(row.editor.model().at(comment));
        let find = |row: &Row| Finder::new(&Reading::new(row.editor.model()), row.object()).find(&comment);
        prop_assert_eq!(find(&row), Whereabouts::At(spot));
        row.revise(&new);
        if let Some(spot) = find(&row).spot() {
            prop_assert_eq!(spot.words(row.object()).replace(' ', ""), comment.quote.replace(' ', ""));
        }
    }

    #[test]
    fn any_narrowed_copy_gives_that_copy_when_it_is_accepted(
        old in prop::collection::vec(prop::sample::select(vec!["a", "b", "<b>c</b>", "d.", "a"]), 1..8),
        copy in prop::collection::vec(prop::sample::select(vec!["a", "b", "c", "d.", "e"]), 1..8),
    ) {
        let mut row = Row::new(&old.join(" "));
        let copy = copy.join(" ");
        let whole = Spot::whole(row.object(), row.text).unwrap();
        prop_assume!(whole.words(row.object()) != copy);
        let (spot, wording) = narrowed(row.object(), &whole, &copy);
        let comment = row.add(&spot, "", Some(&wording)).unwrap();
        row.accept(comment, true).unwrap();
        prop_assert_eq!(shown(row.object(), row.text).whole(), copy);
    }
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn suggestions_on_the_texts_of_other_tools_change_only_their_words() {
    let mut accepted = 0;
    for (path, _) in testing::corpus() {
        let mut editor = Editor::new(testing::open(&path));
        editor.owner = true;
        let model = editor.model().clone();
        let reading = Reading::new(&model);
        for (number, row) in model.objects().step_by(model.objects().count() / 12 + 1).enumerate() {
            // An edit has also changed the row's copy in another document.
            let now = editor.model().clone();
            let row = now.at(row.id());
            let Some(definition) = reading.main(row, crate::view::Nesting::Leaf).parts().next_back() else { continue };
            let Some(spot) = Spot::of_letters(row, definition, &(number..number + 9)) else { continue };
            let old = shown(row, definition);
            let quote = spot.words(row);
            // Line ends may be the edges of table cells, which stay.
            if quote.contains(['▣', '\n']) || old.has_spelling(&spot.characters) {
                continue;
            }
            let place = format!("{}, {}", path.display(), row.identifier);
            let comment =
                NewComment { author: "Ada", spot: Some(&spot), wording: Some("ü & <x>"), ..NewComment::default() };
            let comment = editor.edit("", |edit| add(edit, row.id(), comment)).expect(&place);
            let all = Comments::read(editor.model());
            let outcome = editor.edit("", |edit| accept(edit, &reading, &all, all.thread_of(comment).unwrap(), "Olga"));
            // The datatype's rules hold for a suggestion too.
            if matches!(&outcome, Err(Rejected::Invalid(why)) if why.starts_with("At most")) {
                continue;
            }
            outcome.expect(&place);
            let expected = old.text(0..spot.characters.start) + "ü & <x>" + &old.text(spot.characters.end..old.len());
            let new = shown(editor.model().at(row.id()), definition).whole();
            assert_eq!(new, expected, "{place}");
            accepted += 1;
        }
        for (before, after) in editor.saved().document_bytes().iter().zip(editor.draft().document_bytes()) {
            let errors = testing::new_schema_errors(&after, &testing::schema_errors(before));
            assert_eq!(errors, [""; 0], "{}", path.display());
        }
    }
    assert!(accepted > 200, "{accepted}");
}
