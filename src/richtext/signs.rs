//! How plain text spells the formatting that changes what words say.

use super::{Script, Style};

const ON_THE_LINE: &str = "0123456789+-−=()";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎";

/// A stretch of text in one style.
pub(crate) type Run = (String, Style);

/// The runs with their powers, strikes and overlines in their text. The styles no longer raise or lower.
pub(crate) fn spelled_out(runs: &[Run]) -> Vec<Run> {
    let mut out = Vec::new();
    for stretch in
        runs.chunk_by(|(_, a), (_, b)| a.script == b.script && a.strike == b.strike && a.overline == b.overline)
    {
        let style = &stretch[0].1;
        if style.script == Script::None {
            out.extend_from_slice(stretch);
            continue;
        }
        let text: String = stretch.iter().map(|(text, _)| &**text).collect();
        out.push((
            within_spaces(&text, |words| in_script(words, style.script)),
            Style { script: Script::None, ..style.clone() },
        ));
    }
    bracket(&mut out, "overlined", |style| style.overline);
    bracket(&mut out, "struck", |style| style.strike);
    out
}

/// In Unicode's own characters where it has all of them.
pub(super) fn in_script(text: &str, script: Script) -> String {
    let (characters, sign) = match script {
        Script::None => return text.to_owned(),
        Script::Super => (RAISED, '^'),
        Script::Sub => (LOWERED, '_'),
    };
    let shifted = |c: char| match c {
        // These stand high in any case.
        '®' | '™' | '©' | '°' | '*' if script == Script::Super => Some(c),
        _ => characters.chars().nth(ON_THE_LINE.chars().position(|known| known == c)?),
    };
    text.chars().map(shifted).collect::<Option<String>>().unwrap_or_else(|| format!("{sign}({text})"))
}

/// With raised and lowered digits back on the line, as someone would type them to find them.
pub(crate) fn on_the_line(text: &str) -> String {
    let place =
        |c: char| RAISED.chars().position(|known| known == c).or_else(|| LOWERED.chars().position(|known| known == c));
    text.chars().map(|c| place(c).and_then(|at| ON_THE_LINE.chars().nth(at)).unwrap_or(c)).collect()
}

fn within_spaces(text: &str, change: impl Fn(&str) -> String) -> String {
    let words = text.trim();
    if words.is_empty() {
        return text.to_owned();
    }
    let start = text.len() - text.trim_start().len();
    format!("{}{}{}", &text[..start], change(words), &text[start + words.len()..])
}

/// White space at either end stays outside the brackets.
fn bracket(runs: &mut [Run], word: &str, applies: fn(&Style) -> bool) {
    for stretch in runs.chunk_by_mut(|(_, a), (_, b)| applies(a) == applies(b)) {
        let has_words = |(text, _): &Run| !text.trim().is_empty();
        if applies(&stretch[0].1)
            && let Some(first) = stretch.iter().position(has_words)
            && let Some(last) = stretch.iter().rposition(has_words)
        {
            stretch[first].0 = within_spaces(&stretch[first].0, |words| format!("[{word}: {words}"));
            stretch[last].0 = within_spaces(&stretch[last].0, |words| format!("{words}]"));
        }
    }
}
