//! The characters that Word's symbol fonts show in place of Latin letters. A wrong µ or Ω changes a requirement.

/// Adobe's Symbol encoding, from 0x20 and from 0xA0.
const LOW: &str = " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼";
const HIGH: &str =
    "\u{a0}ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪\u{fffd}⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭";

/// The Wingdings that Word uses for bullets, arrows and ticks.
const WINGDINGS: &str = " \u{20}J☺L☹l●n■o□p□q❑u◆v❖§▪¨□Ø➢ß←à→á↑â↓ç⬅è➔ï⇦ð⇨û✗ü✓ý☒þ☑";

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Font {
    #[default]
    Text,
    Symbol,
    Wingdings,
}

impl Font {
    /// From a list of families in lower case.
    pub fn of(families: &str) -> Self {
        match families.split(',').next().unwrap_or_default().trim_matches([' ', '"', '\'']) {
            "symbol" | "symbol mt" | "symbolmt" => Self::Symbol,
            "wingdings" => Self::Wingdings,
            _ => Self::Text,
        }
    }

    /// The character that this font shows for `c`; `None` where we do not know it.
    pub fn shows(self, c: char) -> Option<char> {
        let code = match (u32::from(c), self) {
            // Word moves a symbol font's characters into the private-use area, and exporters often drop the font.
            (code @ 0xf020..=0xf0ff, _) => code - 0xf000,
            (0xe000..=0xf8ff, _) => return None,
            (code @ 0x21..=0xff, Self::Symbol | Self::Wingdings) if code != 0xa0 => code,
            _ => return Some(c),
        };
        match self {
            Self::Wingdings => {
                let mut pairs = WINGDINGS.chars().zip(WINGDINGS.chars().skip(1)).step_by(2);
                pairs.find(|(from, _)| u32::from(*from) == code).map(|(_, to)| to)
            }
            _ if code < 0xa0 => LOW.chars().nth(code as usize - 0x20),
            _ => HIGH.chars().nth(code as usize - 0xa0),
        }
    }
}

#[test]
fn symbol_letters_become_unicode() {
    let shown = |font: Font, text: &str| text.chars().map(|c| font.shows(c).unwrap_or('?')).collect::<String>();
    assert_eq!(shown(Font::Symbol, "5 mW D£³±¹~ ≤ òþ"), "5 μΩ Δ≤≥±≠∼ ≤ ∫⎭");
    assert_eq!(shown(Font::Text, "m\u{f06d}\u{f057}\u{f0b7}\u{e001}"), "mμΩ•?");
    assert_eq!(shown(Font::Wingdings, "ü\u{f0e0}A"), "✓→?");
}
