//! Keeps a user's text from being run or reworded by a spreadsheet. An apostrophe before it says that it is text.

/// How a spreadsheet gets the text.
#[derive(Debug, Clone, Copy)]
pub(super) enum Way {
    /// In a CSV file, where numbers are written apart from texts.
    File,
    /// As pasted text, where a number is meant as one.
    Clipboard,
}

impl Way {
    pub fn guarded(self, text: &str) -> String {
        if self.needs_guard(text) { format!("'{text}") } else { text.to_owned() }
    }

    /// The text without the apostrophe that we, or a person, set before it.
    pub fn unguarded(self, text: &str) -> &str {
        match text.strip_prefix('\'') {
            Some(rest) if self.needs_guard(rest) => rest,
            _ => text,
        }
    }

    fn needs_guard(self, text: &str) -> bool {
        let text = text.trim_start_matches('\'');
        match self {
            Self::File => starts_formula(text.trim()) || would_be_reworded(text.trim()),
            Self::Clipboard => starts_formula(text) && text.parse::<f64>().is_err(),
        }
    }
}

fn starts_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@'])
}

/// Whether a spreadsheet would turn it into a number, a date or a flag that reads otherwise.
fn would_be_reworded(text: &str) -> bool {
    let is_count =
        text.len() < 12 && (text == "0" || !text.starts_with('0')) && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_figures = text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || ".,/:-+eE%$€() ".contains(c));
    (is_figures && !is_count) || text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false")
}
