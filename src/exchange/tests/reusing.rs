//! Finding and taking earlier answers.

use super::*;
use crate::exchange::reply::Answering;
use crate::exchange::reuse::{self, For, Library, Shelves, Suggestions};
use crate::testing::specification;

const STANDARD: &str = "Agreed|AgreedWithComment|NotAgreed|ToBeClarified";

fn version(name: &str, choices: &str, rows: &[[&str; 3]]) -> Version {
    from_text(name, &specification(name, choices, rows))
}

fn search(new: &Version, earlier: &[&Version]) -> (Library, Answering, Suggestions) {
    let mut shelves = Shelves::default();
    for version in earlier {
        shelves.add(version, &Progress::default());
    }
    let library = shelves.finish();
    let answering = Answering::of_supplier(new.model(), new.reading.clone().into(), false);
    let suggestions = Suggestions::find(&library, &new.draft, &answering, For::Unanswered, &Progress::default());
    (library, answering, suggestions.unwrap())
}

/// The answers after Take all identical, and what it says.
fn all_taken(new: &Version, earlier: &[&Version]) -> (Vec<String>, String) {
    let (library, answering, suggestions) = search(new, earlier);
    let mut editor = Editor::new(new.draft.clone());
    let taken =
        editor.edit("take", |edit| Ok(reuse::take_identical(edit, &answering, &library, &suggestions))).unwrap();
    let result = reopened("result", &editor);
    editor.undo();
    assert!(!editor.is_modified(), "it is one step");
    (result.model().objects().map(|object| answering.columns.texts(object).join("/")).collect(), taken.summary())
}

#[test]
fn only_case_and_white_space_are_folded() {
    let old = version(
        "old",
        STANDARD,
        &[["The door shall open within 10 s at 10<xhtml:sup>3</xhtml:sup> Pa, and stay open.", "Agreed", ""]],
    );
    for (text, is_identical) in [
        (
            "<xhtml:p>the  DOOR shall\n open within 10&#160;s at 10<xhtml:sup>3</xhtml:sup> Pa, and <xhtml:b>stay</xhtml:b> open. </xhtml:p>",
            true,
        ),
        ("The door shall open within 11 s at 10<xhtml:sup>3</xhtml:sup> Pa, and stay open.", false),
        ("The door shall open within 1.0 s at 10<xhtml:sup>3</xhtml:sup> Pa, and stay open.", false),
        ("The door shall open within -10 s at 10<xhtml:sup>3</xhtml:sup> Pa, and stay open.", false),
        ("The door shall not open within 10 s at 10<xhtml:sup>3</xhtml:sup> Pa, and stay open.", false),
        ("The door shall open within 10 s at 103 Pa, and stay open.", false),
        (
            "The door shall open within 10 s at 10<xhtml:sup>3</xhtml:sup> Pa, <xhtml:del>and stay open.</xhtml:del>",
            false,
        ),
    ] {
        let (.., suggestions) = search(&version("new", STANDARD, &[[text, "", ""]]), &[&old]);
        let best = suggestions.rows[0].1[0];
        assert_eq!((best.is_identical, best.score == 1.0), (is_identical, is_identical), "{text}");
    }
    let (.., suggestions) = search(&version("new", STANDARD, &[["The paint shall be red.", "", ""]]), &[&old]);
    assert!(suggestions.rows.is_empty());
}

#[test]
fn take_all_skips_what_is_similar_disputed_answered_or_has_no_such_status() {
    let first = version(
        "first",
        "Agreed|NotAgreed|Noted",
        &[
            ["It shall be red.", "NotAgreed", "Only blue."],
            ["It shall weigh 5 kg.", "Agreed", ""],
            ["It shall be quiet.", "Agreed", ""],
            ["It shall be cheap.", "Agreed", "In 12 weeks."],
            ["It shall be round.", "Agreed", ""],
            ["It shall float.", "Noted", "We see."],
            ["It shall last.", "", ""],
        ],
    );
    let second = version(
        "second",
        STANDARD,
        &[
            ["It shall be red.", "NotAgreed", "only  blue."],
            ["It shall be quiet.", "NotAgreed", ""],
            ["It shall be cheap.", "Agreed", "In 20 weeks."],
        ],
    );
    let new = version(
        "new",
        "akzeptiert|abgelehnt",
        &[
            ["It shall be red.", "", ""],
            ["It shall weigh 6 kg.", "", ""],
            ["It shall be quiet.", "", ""],
            ["It shall be cheap.", "", ""],
            ["It shall be round.", "abgelehnt", ""],
            ["It shall float.", "", ""],
            ["It shall last.", "", ""],
        ],
    );
    let (answers, summary) = all_taken(&new, &[&first, &second]);
    assert_eq!(answers, ["abgelehnt/Only blue.", "/", "/", "/", "abgelehnt/", "/", "/"]);
    assert_eq!(
        summary,
        "Took 1 answer. Skipped 2 rows whose earlier answers disagree. Skipped 1 row that the answer does not fit."
    );
}

#[test]
fn an_answer_to_wording_that_has_changed_since_belongs_to_the_old_wording() {
    let mine = version("spec", STANDARD, &[["It shall weigh 5 kg.", "Agreed", ""]]);
    let flagged =
        edited("mine", &version("spec", STANDARD, &[["It shall weigh 2 kg.", "Agreed", ""]]), false, |edit| {
            let flag =
                crate::exchange::changed::Flag::new("ReqIF.Text".into(), text(&mine, "spec-0", "ReqIF.Text"), None);
            crate::exchange::changed::add(edit, id(edit.model(), "spec-0").typed(), &flag)
        });
    let new = version("new", STANDARD, &[["It shall weigh 2 kg.", "", ""], ["It shall weigh 5 kg.", "", ""]]);
    assert_eq!(all_taken(&new, &[&flagged]).0, ["/", "Agreed/"]);
}

#[test]
fn the_same_words_with_another_picture_are_not_identical() {
    let with_picture = |bytes: &[u8], status: &str| {
        let row = ["As shown: <xhtml:object data=\"plan.png\" type=\"image/png\">plan</xhtml:object>", status, ""];
        let document = specification("spec", STANDARD, &[row]);
        Version::new(
            "spec",
            testing::draft(format::pack(&[("a.reqif", document.as_bytes()), ("plan.png", bytes)]).unwrap()),
        )
    };
    let old = with_picture(b"one", "Agreed");
    assert_eq!(all_taken(&with_picture(b"one", ""), &[&old]).0, ["Agreed/"]);
    assert_eq!(all_taken(&with_picture(b"two", ""), &[&old]).0, ["/"]);
}

/// Changes about one word in six: drops it, replaces it, or puts another before it.
fn reworded(text: &str, random: &mut impl FnMut(usize) -> usize) -> String {
    const OTHERS: [&str; 6] = ["must", "always", "respective", "unit", "relevant", "each"];
    let mut words: Vec<&str> = text.split_whitespace().collect();
    for _ in 0..words.len().div_ceil(6) {
        let at = random(words.len());
        match random(3) {
            0 => _ = words.remove(at),
            1 => words[at] = OTHERS[random(OTHERS.len())],
            _ => words.insert(at, OTHERS[random(OTHERS.len())]),
        }
    }
    words.join(" ")
}

#[test]
#[ignore = "needs ../shared"]
fn a_real_text_is_found_again_when_shuffled_renamed_and_reworded() {
    let etcs = Version::new(
        "etcs",
        testing::open(&testing::shared("corpus/STARIONGROUP__reqifsharp/fmstudio_etcs-subset026-ch3_large.reqifz")),
    );
    let mut texts: Vec<String> =
        etcs.model().objects().filter_map(|it| etcs.reading.wording(it, view::Nesting::Leaf).text).collect();
    texts.retain(|text| text.split_whitespace().count() >= 6);
    texts.sort_by_key(|text| text.to_lowercase());
    texts.dedup_by_key(|text| text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" "));
    let mut seed = 1u64;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % below
    };
    let mut cases: Vec<(&str, String, &String)> = Vec::new();
    for text in &texts {
        cases.push(("identical", text.to_uppercase().to_lowercase().replace(' ', "  "), text));
        cases.push(("reworded", reworded(text, &mut random), text));
        if let Some(at) = text.find(|c: char| c.is_ascii_digit()) {
            cases.push(("reversed", format!("{}77{}", &text[..at], &text[at + 1..]), text));
        } else if text.contains("shall ") {
            cases.push(("reversed", text.replacen("shall ", "shall not not ", 1), text));
        }
    }
    cases.sort_by_cached_key(|_| random(usize::MAX));
    let escaped = |text: &str| crate::xml::escape_attribute(text).to_string();
    let build = |name, texts: Vec<String>, status| {
        version(name, STANDARD, &texts.iter().map(|text| [&**text, status, ""]).collect::<Vec<_>>())
    };
    let old = build("old", texts.iter().map(|text| escaped(text)).collect(), "Agreed");
    let new = build("new", cases.iter().map(|(_, text, _)| escaped(text)).collect(), "");
    let (library, _, suggestions) = search(&new, &[&old]);
    let mut right = 0;
    for (object, (case, text, original)) in new.model().objects().zip(&cases) {
        let best = suggestions.of(object.id()).first();
        let origin = best.map(|best| library.earlier(best).identifier["old-".len()..].parse::<usize>().unwrap());
        let is_right = origin.is_some_and(|at| texts[at] == **original);
        match *case {
            "identical" => assert!(is_right && best.unwrap().is_identical, "{text}"),
            "reversed" => assert!(best.is_none_or(|best| !best.is_identical), "{text}"),
            _ => right += usize::from(is_right),
        }
    }
    assert!(texts.len() > 1000 && right * 10 >= texts.len() * 9, "{right} of {}", texts.len());
}
