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
    (is_figures && !is_count)
        || is_like_a_date(text)
        || text.eq_ignore_ascii_case("true")
        || text.eq_ignore_ascii_case("false")
}

/// Such as `DEC-10`, `MARCH1`, `3 Okt 26` or `10 AM`: digits, and one word that names a month or a half of the day.
fn is_like_a_date(text: &str) -> bool {
    const MONTHS: &str = "january february march april may june july august september october november december \
        januar februar märz mrz mai juni juli oktober dezember janvier février mars avril juin juillet août décembre";
    let is_of_a_date = |c: char| c.is_ascii_digit() || " .,-/:".contains(c);
    if text.len() > 30 || !text.contains(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let [word] = text.split(is_of_a_date).filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] else { return false };
    let word = word.to_lowercase();
    let is_month = word.chars().count() >= 3 && MONTHS.split_whitespace().any(|month| month.starts_with(&word));
    is_month || (matches!(&*word, "am" | "pm") && text.starts_with(|c: char| c.is_ascii_digit()))
}
