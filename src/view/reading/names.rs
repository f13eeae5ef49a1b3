//! What the names of attributes, types and choices say, in English and German.

use super::{Part, RowKind};

/// The likeliest first. Each is spelled as [`words`] gives it.
fn names_of(part: Part) -> &'static [&'static str] {
    match part {
        Part::Id => &[
            "foreign id",
            "ie puid",
            "object identifier",
            "object id",
            "requirement id",
            "requirementid",
            "req id",
            "id",
            "uid",
            "document key",
            "kennung",
            "anforderungs id",
            "identifier",
            "absolute number",
        ],
        Part::Heading => &[
            "chapter name",
            "chapter",
            "object heading",
            "heading",
            "headline",
            "section title",
            "überschrift",
            "ueberschrift",
            "kapitel",
        ],
        Part::Title => &["name", "title", "titel", "summary", "short text", "kurztext", "bezeichnung"],
        Part::Text => &[
            "reqif text",
            "object text",
            "primary text",
            "requirement text",
            "anforderungstext",
            "objekttext",
            "description",
            "rich text",
            "richtext",
            "text",
            "statement",
            "requirement",
            "anforderung",
            "beschreibung",
        ],
        Part::Kind => {
            &["wf type", "object type", "kind", "type", "artifact type", "requirement type", "objekttyp", "typ", "art"]
        }
        Part::Deleted => &["foreign deleted", "deleted", "is deleted", "gelöscht"],
    }
}

/// A name in lower case, with a space wherever a word ends: `documentKey` and `Document_Key` are one name.
pub(crate) fn words(name: &str) -> String {
    let mut out = String::new();
    let mut previous = ' ';
    for c in name.chars() {
        let starts_word = !previous.is_alphanumeric() || (c.is_uppercase() && previous.is_lowercase());
        if c.is_alphanumeric() {
            if starts_word && !out.is_empty() {
                out.push(' ');
            }
            out.extend(c.to_lowercase());
        }
        previous = c;
    }
    out.replace("req if", "reqif")
}

/// How well a name says that its attribute is this part: 0 is best, `None` not at all.
pub(super) fn rank(name: &str, part: Part) -> Option<usize> {
    let name = words(name);
    let names = names_of(part);
    let place = |name: &str| names.iter().position(|known| *known == name);
    // With the format's own prefix it is meant so, and comes before another of that name.
    match name.strip_prefix("reqif ") {
        Some(rest) => place(&name).or(place(rest)).map(|place| 2 * place),
        None => place(&name).map(|place| 2 * place + 1),
    }
}

/// Such as `req_ID` or `Anf-Nr`. Content has to bear it out.
pub(super) fn may_be_id(name: &str) -> bool {
    matches!(words(name).rsplit(' ').next(), Some("id" | "key" | "nr" | "no" | "nummer" | "number" | "kennung"))
}

/// What is said about a requirement, however long, is not the requirement.
pub(super) fn is_about_the_text(name: &str) -> bool {
    const STARTS: [&str; 14] = [
        "comment",
        "kommentar",
        "remark",
        "bemerkung",
        "anmerkung",
        "note",
        "notiz",
        "rationale",
        "begründung",
        "status",
        "answer",
        "antwort",
        "supplier",
        "lieferant",
    ];
    words(name).split(' ').any(|word| STARTS.iter().any(|start| word.starts_with(start)))
        || crate::view::is_bookkeeping(name)
}

/// The attribute of a specification that holds what DOORS shows before each ID.
pub(super) fn is_prefix(name: &str) -> bool {
    matches!(&*words(name), "reqif prefix" | "prefix")
}

/// Whether an attribute of this name would be taken for a row's ID, heading or text, or for a part of the ID.
pub(crate) fn is_role_name(name: &str) -> bool {
    Part::WORDING.into_iter().any(|part| rank(name, part).is_some()) || is_prefix(name)
}

/// What the name of a type, or of a choice, says about its rows.
pub(super) fn kind_of(name: &str) -> Option<RowKind> {
    const HEADINGS: [&str; 9] =
        ["heading", "headline", "header", "chapter", "section", "folder", "überschrift", "kapitel", "abschnitt"];
    const INFORMATION: [&str; 20] = [
        "information",
        "informative",
        "info",
        "note",
        "notes",
        "comment",
        "example",
        "justification",
        "rationale",
        "placeholder",
        "definition",
        "glossary",
        "figure",
        "diagrams",
        "hinweis",
        "anmerkung",
        "beispiel",
        "kommentar",
        "erläuterung",
        "platzhalter",
    ];
    let name = words(name);
    let has = |known: &[&str]| name.split(' ').any(|word| known.contains(&word));
    if has(&HEADINGS) {
        Some(RowKind::Heading)
    } else if has(&["requirement", "requirements", "anforderung"]) {
        Some(if has(&["non", "no", "not", "keine"]) && !name.contains("functional") {
            RowKind::Information
        } else {
            RowKind::Requirement
        })
    } else if has(&INFORMATION) {
        Some(RowKind::Information)
    } else {
        None
    }
}

/// An attribute's name without the words of the format.
pub(crate) fn attribute_title(name: &str) -> String {
    let Some(rest) = ["ReqIF.", "ReqIF-WF."].iter().find_map(|prefix| name.strip_prefix(prefix)) else {
        return name.to_owned();
    };
    match rest.trim_start_matches("Foreign") {
        "Text" => "Requirement".into(),
        "ChapterName" => "Heading".into(),
        "ID" | "Id" => "ID".into(),
        rest => rest.chars().fold(String::new(), |mut title, c| {
            if c.is_uppercase() && title.ends_with(char::is_lowercase) {
                title.push(' ');
            }
            title.push(c);
            title
        }),
    }
}
