//! What rich text says and how it looks, with no trace of how it is marked up. Two texts are compared by this.
//!
//! Tools wrap a text in paragraphs and spans as they please, and set it in their own font. None of that is kept here.

use std::sync::Arc;

use super::css::{Display, Inherited, Look};
use super::{Align, Colour, Length, Script, build, is_unseen, plain, sanitise};
use crate::xml::{self, Cursor, Tag, Token};

#[derive(Debug, Default)]
pub(crate) struct Appearance {
    pieces: Vec<Piece>,
    /// The characters as the markup has them, before any symbol font.
    spelled: String,
    /// The addresses of pictures and attached files, in order.
    pub files: Vec<FileUse>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct FileUse {
    pub address: String,
    /// A link leads to it. Otherwise it is shown in the text.
    pub is_link: bool,
}

/// Letters with no white space among them, or a sign that stands for something else than letters.
#[derive(Debug)]
struct Piece {
    gap: Gap,
    sort: Sort,
    text: String,
    meaning: Meaning,
    format: Format,
}

/// What comes before a piece.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
enum Gap {
    #[default]
    None,
    /// A line end beside a tag. A tool that indents its XML adds these, so it may be a space or nothing.
    Indentation,
    Space,
    Tab,
    Line,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Sort {
    Text,
    /// What an object says where its file cannot be shown.
    Fallback,
    Number,
    TableRow,
    TableCell,
    File,
    /// A bullet or a rule, which says nothing.
    Ornament,
}

/// The formatting that changes what words say.
#[derive(Debug, Clone, Default, PartialEq)]
struct Meaning {
    is_struck: bool,
    is_hidden: bool,
    is_overlined: bool,
    script: Option<Script>,
    /// Empty for a link to an attached file, which is compared by its content.
    link: Option<Arc<str>>,
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Format {
    is_bold: bool,
    is_italic: bool,
    is_underlined: bool,
    is_monospace: bool,
    upper_case: Option<bool>,
    /// In per cent above the size of the text's first letter.
    growth: i32,
    colour: Option<Colour>,
    background: Option<Colour>,
    align: Align,
    /// In pixels.
    indent: i32,
    /// Of a picture.
    size: [Option<Length>; 2],
}

impl Appearance {
    pub fn of(markup: &str) -> Self {
        let mut reader = Reader::default();
        let mut cursor = Cursor::new(markup);
        loop {
            match cursor.next() {
                Ok(Token::Open(tag)) if is_unseen(tag.local()) => drop(cursor.skip()),
                Ok(Token::Open(tag)) => reader.open(tag),
                Ok(Token::Close(_)) => reader.close(),
                Ok(Token::Text(raw)) => reader.text(&xml::unescape_text(raw)),
                Ok(Token::CData(text)) => reader.text(text),
                Ok(Token::Other(_)) => {}
                Ok(Token::End) | Err(_) => return reader.appearance,
            }
        }
    }

    /// The same words, with the same powers, strikes, link targets, list numbers and table cells. Files do not count.
    pub fn says_the_same(&self, other: &Self) -> bool {
        let counts = |letter: &Letter| !matches!(letter.piece.sort, Sort::Ornament | Sort::File);
        all_alike(self.letters().filter(counts), other.letters().filter(counts), |ours, theirs| {
            let is_other_word = (ours.gap == Gap::None && theirs.gap >= Gap::Space)
                || (theirs.gap == Gap::None && ours.gap >= Gap::Space);
            let is_other_column = matches!((ours.gap, theirs.gap), (Gap::Tab, Gap::Space) | (Gap::Space, Gap::Tab));
            ours.piece.meaning == theirs.piece.meaning && !is_other_word && !is_other_column
        })
    }

    /// For two texts that say the same.
    pub fn has_the_same_format(&self, other: &Self) -> bool {
        all_alike(self.letters(), other.letters(), |ours, theirs| {
            ours.piece.format == theirs.piece.format && (ours.gap == Gap::Line) == (theirs.gap == Gap::Line)
        })
    }

    /// Whether it is nothing but lines of text.
    pub fn is_flat(&self) -> bool {
        self.pieces.iter().all(|piece| piece.is_ordinary() && piece.format == Format::default())
    }

    pub fn line_count(&self) -> usize {
        1 + self.pieces.iter().filter(|piece| piece.gap == Gap::Line).count()
    }

    /// Whether `simpler` has just this text's letters, as a tool that drops formatting would leave them.
    pub fn is_flattened_in(&self, simpler: &Self) -> bool {
        let has_blocks = self.pieces.iter().any(|piece| matches!(piece.sort, Sort::Ornament | Sort::TableCell));
        // Such tools draw bullets and cell borders with what characters they have.
        let counts = |c: &char| !(c.is_whitespace() || (has_blocks && "-*•◦▪·|".contains(*c)));
        let theirs: String =
            simpler.text_of(&[Sort::Text, Sort::Number, Sort::Fallback]).chars().filter(counts).collect();
        let versions = [
            self.text_of(&[Sort::Text]),
            self.text_of(&[Sort::Text, Sort::Number]),
            self.text_of(&[Sort::Text, Sort::Fallback]),
            self.text_of(&[Sort::Text, Sort::Number, Sort::Fallback]),
            self.spelled.clone(),
        ];
        versions.iter().any(|ours| ours.chars().filter(counts).eq(theirs.chars()))
    }

    /// Whether the two have the same powers, strikes, links and the like, so that plain text shows how they differ.
    pub fn has_the_same_signs(&self, other: &Self) -> bool {
        let is_marked = |letter: &Letter| letter.piece.needs_a_mark();
        let marks = all_alike(self.letters().filter(is_marked), other.letters().filter(is_marked), |ours, theirs| {
            ours.piece.meaning == theirs.piece.meaning
        });
        marks && self.file_names().eq(other.file_names())
    }

    fn file_names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| last_segment(&file.address))
    }

    fn text_of(&self, sorts: &[Sort]) -> String {
        self.pieces.iter().filter(|piece| sorts.contains(&piece.sort)).map(|piece| &*piece.text).collect()
    }

    fn letters(&self) -> impl Iterator<Item = Letter<'_>> {
        self.pieces.iter().flat_map(|piece| {
            let gap = move |at| if at == 0 { piece.gap } else { Gap::None };
            piece.text.char_indices().map(move |(at, c)| Letter { c, gap: gap(at), piece })
        })
    }
}

/// Like [`plain`], with what a comparison needs besides: each link's target, and which file is shown.
pub(crate) fn wording(markup: &str) -> String {
    let appearance = Appearance::of(markup);
    if !appearance.pieces.iter().any(Piece::needs_a_mark) {
        return plain(markup);
    }
    let mut out = String::new();
    let mut linked = appearance.files.iter().filter(|file| file.is_link);
    let mut shown = appearance.files.iter().filter(|file| !file.is_link);
    for run in appearance.pieces.chunk_by(|a, b| a.sort == b.sort && a.meaning == b.meaning && a.is_words()) {
        let first = &run[0];
        let mut text = first.text.clone();
        for piece in &run[1..] {
            text.push_str(piece.gap.as_text());
            text.push_str(&piece.text);
        }
        let (gap, text) = match first.sort {
            Sort::Ornament => continue,
            Sort::TableRow => ("\n", String::new()),
            Sort::TableCell => ("\t", String::new()),
            Sort::File => {
                let name = shown.next().map_or("", |file| last_segment(&file.address));
                (first.gap.as_text(), format!("[file: {name}]"))
            }
            Sort::Fallback => (" ", format!("[shown as: {text}]")),
            Sort::Text | Sort::Number => (first.gap.as_text(), first.meaning.spelled_out(text, &mut linked)),
        };
        if !out.is_empty() && !out.ends_with('\n') && (gap == "\t" || !out.ends_with('\t')) {
            out.push_str(gap);
        }
        out.push_str(&text);
    }
    out
}

fn last_segment(address: &str) -> &str {
    if address.starts_with("data:") { "embedded" } else { address.rsplit(['/', '\\']).next().unwrap_or(address) }
}

/// The attribute of a tag that holds the address of a file, if it has one.
pub(crate) fn address_attribute(tag: Tag) -> Option<&'static str> {
    match tag.local() {
        "object" => Some("data"),
        "img" => Some("src"),
        "a" => match tag.attribute("href") {
            Some(uri) if !uri.contains(':') && !uri.starts_with('#') && !uri.trim().is_empty() => Some("href"),
            _ => None,
        },
        _ => None,
    }
}

struct Letter<'a> {
    c: char,
    gap: Gap,
    piece: &'a Piece,
}

/// Whether two rows of letters are the same letters, and `are_alike` in each pair.
fn all_alike<'a>(
    mut ours: impl Iterator<Item = Letter<'a>>,
    mut theirs: impl Iterator<Item = Letter<'a>>,
    are_alike: impl Fn(&Letter, &Letter) -> bool,
) -> bool {
    loop {
        match (ours.next(), theirs.next()) {
            (None, None) => return true,
            (Some(a), Some(b)) if a.c == b.c && a.piece.sort == b.piece.sort && are_alike(&a, &b) => {}
            _ => return false,
        }
    }
}

impl Gap {
    fn as_text(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Indentation | Self::Space => " ",
            Self::Tab => "\t",
            Self::Line => "\n",
        }
    }
}

impl Piece {
    fn is_words(&self) -> bool {
        matches!(self.sort, Sort::Text | Sort::Fallback)
    }

    fn is_ordinary(&self) -> bool {
        self.sort == Sort::Text && self.meaning == Meaning::default()
    }

    fn needs_a_mark(&self) -> bool {
        !self.is_ordinary() && !matches!(self.sort, Sort::Ornament | Sort::TableRow | Sort::TableCell)
    }
}

impl Meaning {
    fn spelled_out<'a>(&self, mut text: String, linked: &mut impl Iterator<Item = &'a FileUse>) -> String {
        if let Some(script) = self.script {
            text = super::signs::in_script(&text, script);
        }
        match self.link.as_deref() {
            Some("") => text = format!("{text} <{}>", linked.next().map_or("", |file| last_segment(&file.address))),
            Some(target) => text = format!("{text} <{target}>"),
            None => {}
        }
        for (applies, word) in
            [(self.is_overlined, "overlined"), (self.is_struck, "struck"), (self.is_hidden, "hidden")]
        {
            if applies {
                text = format!("[{word}: {text}]");
            }
        }
        text
    }
}

/// What holds inside one element.
#[derive(Clone, Default)]
struct Context {
    inherited: Inherited,
    meaning: Meaning,
    background: Option<Colour>,
    indent: f32,
    is_fallback: bool,
    /// What its end leaves before the next piece.
    gap_after: Gap,
}

#[derive(Default)]
struct Reader {
    appearance: Appearance,
    context: Context,
    outer: Vec<Context>,
    gap: Gap,
    /// For each open list, the number of its next item, and the depth at which it was opened.
    lists: Vec<(usize, usize)>,
    first_scale: Option<f32>,
}

impl Reader {
    fn open(&mut self, tag: Tag) {
        let name = tag.local().to_ascii_lowercase();
        let attributes = tag.attributes().map(|(name, value)| (name.to_owned(), value.into_owned())).collect();
        let element = sanitise::Tag { name, attributes, children: Vec::new() };
        let look = Look::of(&element, &self.context.inherited);
        let inner = self.context_within(&element, &look);
        self.outer.push(std::mem::replace(&mut self.context, inner));
        self.widen_gap(self.context.gap_after);
        if let Some(attribute) = address_attribute(tag)
            && let Some(address) = tag.attribute(attribute)
        {
            let is_link = attribute == "href";
            self.appearance.files.push(FileUse { address: address.trim().to_owned(), is_link });
            if is_link {
                self.context.meaning.link = Some("".into());
            } else {
                self.sign(Sort::File, "\u{fffc}".into()).format.size = [look.frame.width, look.height];
                self.context.is_fallback = true;
                self.text(element.attribute("alt").unwrap_or_default());
            }
        }
        match &*element.name {
            "br" => self.widen_gap(Gap::Line),
            "hr" => drop(self.sign(Sort::Ornament, "―".into())),
            "tr" => drop(self.sign(Sort::TableRow, "¶".into())),
            "td" | "th" => {
                let span = |name| element.attribute(name).and_then(|text| text.trim().parse().ok()).unwrap_or(1usize);
                self.sign(Sort::TableCell, format!("{}×{}", span("rowspan"), span("colspan")));
            }
            "ul" | "ol" => {
                let start = element.attribute("start").and_then(|start| start.trim().parse().ok()).unwrap_or(1);
                self.lists.push((start, self.outer.len()));
            }
            "li" => self.list_item(element.attribute("value").and_then(|value| value.trim().parse().ok())),
            _ => {}
        }
    }

    fn context_within(&self, element: &sanitise::Tag, look: &Look) -> Context {
        let style = &look.inherited.style;
        let mut inner = Context { inherited: look.inherited.clone(), gap_after: Gap::None, ..self.context.clone() };
        inner.meaning.is_struck = style.strike;
        inner.meaning.script = Some(style.script).filter(|script| *script != Script::None);
        inner.meaning.is_hidden |= look.display == Display::Hidden;
        if element.attribute("href").is_some() {
            let decoded = |link: &str| percent_encoding::percent_decode_str(link).decode_utf8_lossy().into();
            inner.meaning.link = style.link.as_deref().map(decoded);
        }
        inner.meaning.is_overlined = style.overline;
        inner.background = look.frame.background.or(inner.background);
        if matches!(look.display, Display::Block | Display::Beside) {
            inner.gap_after = Gap::Line;
            inner.indent += look.frame.margin[3] + look.frame.padding[3];
        }
        inner
    }

    fn list_item(&mut self, own_number: Option<usize>) {
        let number = own_number.unwrap_or(self.lists.last().map_or(1, |(next, _)| *next));
        if let Some((next, _)) = self.lists.last_mut() {
            *next = number.saturating_add(1);
        }
        let marker = build::marker(self.context.inherited.list_style.as_deref().unwrap_or("disc"), number);
        let sort = if marker.ends_with('.') { Sort::Number } else { Sort::Ornament };
        self.sign(sort, marker);
    }

    fn close(&mut self) {
        self.widen_gap(self.context.gap_after);
        self.lists.pop_if(|(_, depth)| *depth == self.outer.len());
        self.context = self.outer.pop().unwrap_or_default();
    }

    fn text(&mut self, text: &str) {
        let mut rest = text;
        while !rest.is_empty() {
            let word_start = rest.find(|c: char| !c.is_whitespace()).unwrap_or(rest.len());
            let space = &rest[..word_start];
            let is_beside_tag = rest.len() == text.len() || word_start == rest.len();
            if space.contains('\n') && self.context.inherited.keep_lines {
                self.widen_gap(Gap::Line);
            } else if space.contains('\n') && is_beside_tag {
                self.widen_gap(Gap::Indentation);
            } else if space.contains('\t') && !space.contains('\n') {
                self.widen_gap(Gap::Tab);
            } else if !space.is_empty() {
                self.widen_gap(Gap::Space);
            }
            rest = &rest[word_start..];
            let (word, after) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
            self.word(word);
            rest = after;
        }
    }

    fn word(&mut self, word: &str) {
        // Editors leave these behind, and they show as nothing.
        let letters = word.chars().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}' | '\u{ad}'));
        let font = self.context.inherited.font;
        let shown: String = letters.clone().map(|c| font.shows(c).unwrap_or(c)).collect();
        if shown.is_empty() {
            return;
        }
        self.appearance.spelled.extend(letters);
        let format = self.format();
        let sort = if self.context.is_fallback { Sort::Fallback } else { Sort::Text };
        let previous = self.appearance.pieces.last();
        // White space after a list number, a picture or the start of a cell sets no words apart.
        let gap = match previous {
            Some(previous) if previous.sort == sort => self.gap,
            _ => Gap::Indentation,
        };
        self.gap = Gap::None;
        self.appearance.pieces.push(Piece { gap, sort, text: shown, meaning: self.context.meaning.clone(), format });
    }

    fn format(&mut self) -> Format {
        const NEARLY_BLACK: u8 = 64;
        let Context { inherited, background, indent, meaning, .. } = &self.context;
        let style = &inherited.style;
        let first_scale = *self.first_scale.get_or_insert(style.scale);
        let is_link = meaning.link.is_some();
        Format {
            is_bold: style.bold,
            is_italic: style.italic,
            is_underlined: style.underline && !is_link,
            is_monospace: style.monospace,
            upper_case: inherited.upper_case,
            growth: ((style.scale / first_scale - 1.0) * 100.0).round() as i32,
            colour: style.colour.filter(|colour| !is_link && colour.iter().any(|&part| part > NEARLY_BLACK)),
            background: background.filter(|colour| *colour != [255; 3]),
            align: inherited.align,
            indent: indent.round() as i32,
            size: [None; 2],
        }
    }

    fn sign(&mut self, sort: Sort, text: String) -> &mut Piece {
        let gap = if sort == Sort::File { Gap::Indentation } else { Gap::Line };
        let meaning = Meaning { is_hidden: self.context.meaning.is_hidden, ..Meaning::default() };
        self.appearance.pieces.push_mut(Piece { gap, sort, text, meaning, format: Format::default() })
    }

    fn widen_gap(&mut self, gap: Gap) {
        if gap > self.gap {
            self.gap = gap;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compared(a: &str, b: &str) -> &'static str {
        let a = Appearance::of(a);
        let b = Appearance::of(b);
        if !a.says_the_same(&b) {
            "wording"
        } else if !a.has_the_same_format(&b) {
            "format"
        } else {
            "same"
        }
    }

    #[test]
    fn wrapping_fonts_and_white_space_are_no_difference() {
        for (a, b) in [
            ("<div>a b</div>", "<h:div>\n <h:p>a\n   b </h:p>\n</h:div>"),
            ("<div>a<br/>b</div>", "<div><p>a</p><p/><p>b<br/></p></div>"),
            ("<p>5 V</p>", "<p><span style='font-family:Arial;font-size:10pt;color:#000000'>5&#160;V</span></p>"),
            ("<p><b>a</b> <i>b</i></p>", "<p><strong>a </strong><span style='font-style:italic'>b</span></p>"),
            ("<p>10<sup>3</sup></p>", "<p>10\n  <sup>3</sup>\n</p>"),
            ("<table><tr><td>a</td></tr></table>", "<table><tbody><tr><td><p>a</p></td></tr></tbody></table>"),
            ("<ol><li>a</li></ol>", "<div><ol><li><p>a</p></li></ol></div>"),
            ("<a href='http://a/b c'>a</a>", "<a href='http://a/b%20c'>a</a>"),
        ] {
            assert_eq!(compared(a, b), "same", "{b}");
        }
    }

    #[test]
    fn what_changes_the_meaning_is_wording_and_is_spelled_out() {
        for (a, b, spelled_out) in [
            ("103", "10<sup>3</sup>", "10³"),
            ("shall not", "shall <del>not</del>", "shall [struck: not]"),
            ("shall not", "shall <span style='display:none'>not</span>", "shall [hidden: not]"),
            ("15", "1 5", "1 5"),
            ("<a href='http://a'>norm</a>", "<a href='http://b'>norm</a>", "norm <http://b>"),
            ("<object data='f'>10 kN</object>", "<object data='f'>1 kN</object>", "[file: f] [shown as: 1 kN]"),
            ("<ul><li>a</li></ul>", "<ol><li>a</li></ol>", "1. a"),
            ("<table><tr><td>a</td><td/></tr></table>", "<table><tr><td/><td>a</td></tr></table>", "\ta"),
        ] {
            assert_eq!(compared(a, b), "wording", "{b}");
            assert_eq!(wording(b), spelled_out);
        }
    }

    #[test]
    fn the_rest_is_format() {
        for b in
            ["a <b>b</b>", "a<br/>b", "a <span style='color:red'>b</span>", "<ul><li>a b</li></ul>", "a <big>b</big>"]
        {
            assert_eq!(compared("a b", b), "format", "{b}");
        }
    }

    #[test]
    fn a_flat_copy_is_known_by_its_letters() {
        let rich = Appearance::of("<div>10<sup>3</sup><ol><li>N</li></ol><ul><li>x</li></ul></div>");
        let is_copy = |flat| rich.is_flattened_in(&Appearance::of(flat));
        assert_eq!(["103 N x", "103 1. N - x", "104 N x"].map(is_copy), [true, true, false]);
    }
}
