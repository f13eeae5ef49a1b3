//! The characters that Word's symbol fonts show in place of Latin letters. A wrong µ or Ω changes a requirement.

/// Adobe's Symbol encoding, from 0x20 and from 0xA0.
const LOW: &str = " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼";
const HIGH: &str =
    "\u{a0}ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪\u{fffd}⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭";

/// The Wingdings that Word uses for bullets, arrows and ticks.
const WINGDINGS: &str = " \u{20}J☺L☹l●n■o□p□q❑u◆v❖§▪¨□Ø➢ß←à→á↑â↓ç⬅è➔ï⇦ð⇨û✗ü✓ý☒þ☑";

const WINGDINGS_2: &str = " \u{20}O✗P✓Q☒R☑S☒T☒£☐";
const WEBDINGS: &str = " \u{20}a✓r✗c□g■n●";
/// Where a font was dropped, these are more likely Word's ticks, arrows and bullets than the parts of a tall bracket.
const LIKELY_WINGDINGS: &str = "§Øßàèðûüýþ";

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Font {
    #[default]
    Text,
    Symbol,
    Wingdings,
    Wingdings2,
    Webdings,
    /// A font of pictures for which we have no table.
    OtherSigns,
}

impl Font {
    /// From a list of families in lower case.
    pub fn of(families: &str) -> Self {
        match families.split(',').next().unwrap_or_default().trim_matches([' ', '"', '\'']) {
            "symbol" | "symbol mt" | "symbolmt" => Self::Symbol,
            "wingdings" => Self::Wingdings,
            "wingdings 2" | "wingdings2" => Self::Wingdings2,
            "webdings" => Self::Webdings,
            "wingdings 3" | "wingdings3" | "marlett" | "mt extra" | "zapfdingbats" | "zapf dingbats"
            | "monotype sorts" => Self::OtherSigns,
            _ => Self::Text,
        }
    }

    /// The character that this font shows for `c`; `None` where we do not know it.
    pub fn shows(self, c: char) -> Option<char> {
        let code = match u32::from(c) {
            // Word moves a symbol font's characters into the private-use area, and exporters often drop the font.
            code @ 0xf020..=0xf0ff => code - 0xf000,
            0xe000..=0xf8ff => return None,
            code @ 0x21..=0xff if self != Self::Text && code != 0xa0 => code,
            _ => return Some(as_in_a_browser(c)),
        };
        match self {
            Self::Wingdings => look_up(WINGDINGS, code),
            Self::Wingdings2 => look_up(WINGDINGS_2, code),
            Self::Webdings => look_up(WEBDINGS, code),
            Self::OtherSigns => None,
            Self::Text if LIKELY_WINGDINGS.chars().any(|likely| u32::from(likely) == code) => look_up(WINGDINGS, code),
            _ if code < 0xa0 => LOW.chars().nth(code as usize - 0x20),
            _ => HIGH.chars().nth(code as usize - 0xa0),
        }
    }

    /// Whether `c` belongs to a symbol font that is not named. A bullet or a space says nothing, whichever it is.
    pub fn guesses(self, c: char) -> bool {
        self == Self::Text && ('\u{f021}'..='\u{f0ff}').contains(&c) && !matches!(c, '\u{f0b7}' | '\u{f0a7}')
    }
}

pub(crate) fn is_symbol_font(family: &str) -> bool {
    !family.is_empty() && Font::of(&family.to_lowercase()) != Font::Text
}

/// What a text shows in the font of this name.
pub(crate) fn in_font(text: &str, family: &str) -> String {
    if !is_symbol_font(family) {
        return text.to_owned();
    }
    let font = Font::of(&family.to_lowercase());
    text.chars().map(|c| font.shows(c).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// `table` has each code, followed by what it shows.
fn look_up(table: &str, code: u32) -> Option<char> {
    let mut pairs = table.chars().zip(table.chars().skip(1)).step_by(2);
    pairs.find(|(from, _)| u32::from(*from) == code).map(|(_, to)| to)
}

/// Tools write `&#150;` for the dash that Windows has there, where Unicode has a control character that shows nothing.
pub(crate) fn as_in_a_browser(c: char) -> char {
    if !('\u{80}'..='\u{9f}').contains(&c) {
        return c;
    }
    encoding_rs::WINDOWS_1252.decode_without_bom_handling(&[c as u8]).0.chars().next().unwrap_or(c)
}

#[test]
fn symbol_letters_become_unicode() {
    let shown = |font: Font, text: &str| text.chars().map(|c| font.shows(c).unwrap_or('?')).collect::<String>();
    assert_eq!(shown(Font::Symbol, "5 mW D£³±¹~ ≤ òþ"), "5 μΩ Δ≤≥±≠∼ ≤ ∫⎭");
    assert_eq!(shown(Font::Text, "m\u{f06d}\u{f057}\u{f0b7}\u{e001}"), "mμΩ•?");
    assert_eq!(shown(Font::Wingdings, "ü\u{f0e0}A"), "✓→?");
}
