//! What a number looks like under its format, and which number a look stands for.

use jiff::SignedDuration;
use jiff::civil::{DateTime, date};
use ssfmt::ast::{DatePart, FormatPart};
use ssfmt::{DateSystem, FormatOptions, NumberFormat};

use super::Form;
use crate::convert::spreadsheet::cell::date_text;

/// A cell's number format.
#[derive(Debug, Clone, Default)]
pub(super) enum Format {
    #[default]
    General,
    /// One that each computer shows in its own way.
    LocalDate { has_time: bool },
    Code {
        format: NumberFormat,
        /// Whether it shows nothing for a positive number, for a negative one, and for zero.
        hides: [bool; 3],
    },
    /// One that we cannot work out.
    Unknown,
}

impl Format {
    pub fn built_in(id: u32) -> Self {
        match id {
            14 | 27..=31 | 36 | 50..=58 => Self::LocalDate { has_time: false },
            22 => Self::LocalDate { has_time: true },
            32..=35 => Self::of("h:mm:ss"),
            47 => Self::of("mm:ss.0"),
            // Currencies, whose sign is that of the computer.
            5 | 6 | 41 | 42 => Self::of("#,##0"),
            7 | 8 | 43 | 44 => Self::of("#,##0.00"),
            _ => ssfmt::format_code_from_id(id).map_or(Self::Unknown, Self::of),
        }
    }

    pub fn of(code: &str) -> Self {
        const LONGEST: usize = 255;
        if code.is_empty() || code == "@" || code.eq_ignore_ascii_case("general") {
            return Self::General;
        } else if code.chars().count() > LONGEST {
            return Self::Unknown;
        }
        // The crate is other people's, and a received file must not bring the program down through it.
        match std::panic::catch_unwind(|| NumberFormat::parse(code)) {
            Ok(Ok(format)) => {
                Self::Code { format, hides: [0, 1, 2].map(|section| code.split(';').nth(section) == Some("")) }
            }
            _ => Self::Unknown,
        }
    }

    /// The text that a cell shows for `value`, and what stands behind it.
    pub fn show(&self, value: f64, date_system: DateSystem) -> (String, Form) {
        let moment = moment(if date_system == DateSystem::Date1904 { value + 1462.0 } else { value });
        match (self, moment) {
            (Self::LocalDate { has_time }, Some(moment)) => {
                (date_text(if *has_time { moment } else { moment.date().into() }), Form::Date(moment))
            }
            (Self::Code { hides, .. }, _) if hides[section_for(value)] => (general(value), Form::Unseen),
            (Self::Code { format, .. }, _) => {
                let options = FormatOptions { date_system, ..FormatOptions::default() };
                let text = std::panic::catch_unwind(|| format.try_format(value, &options));
                let Ok(Ok(text)) = text else { return (general(value), Form::Number(value)) };
                let form = match moment {
                    _ if text.trim().is_empty() => return (general(value), Form::Unseen),
                    Some(moment) if shows_a_day(format) => Form::Date(moment),
                    // A time or a duration is what it shows, and no count of days.
                    _ if format.is_date_format() => Form::Text,
                    _ => Form::Number(value),
                };
                (text.trim().to_owned(), form)
            }
            _ => (general(value), Form::Number(value)),
        }
    }

    /// What it puts before and after a text.
    pub fn around_text(&self) -> [String; 2] {
        let mut around = [String::new(), String::new()];
        let Self::Code { format, .. } = self else { return around };
        let mut side = 0;
        for part in format
            .sections()
            .iter()
            .filter(|section| section.has_text_placeholder())
            .take(1)
            .flat_map(|section| &section.parts)
        {
            match part {
                FormatPart::TextPlaceholder => side = 1,
                FormatPart::Literal(text) | FormatPart::EscapedLiteral(text) => around[side] += text,
                _ => {}
            }
        }
        around
    }
}

fn section_for(value: f64) -> usize {
    if value > 0.0 {
        0
    } else if value < 0.0 {
        1
    } else {
        2
    }
}

fn shows_a_day(format: &NumberFormat) -> bool {
    use DatePart::{Hour, Hour2, Minute, Minute2, Second, Second2, SubSecond};
    let mut parts = format.sections().iter().flat_map(|section| &section.parts);
    let is_of_a_time =
        |part: &DatePart| matches!(part, Hour | Hour2 | Minute | Minute2 | Second | Second2 | SubSecond(_));
    let is_duration = parts.clone().any(|part| matches!(part, FormatPart::Elapsed(_)));
    !is_duration && parts.any(|part| matches!(part, FormatPart::DatePart(part) if !is_of_a_time(part)))
}

/// A spreadsheet shows 15 digits; what follows is noise.
pub(super) fn general(value: f64) -> String {
    let rounded: f64 = format!("{value:.14e}").parse().unwrap_or(value);
    if rounded != 0.0 && !(1e-20..1e21).contains(&rounded.abs()) { format!("{rounded:E}") } else { rounded.to_string() }
}

/// The moment that Excel means by a count of days, to the nearest second.
pub(in crate::convert::spreadsheet) fn moment(days: f64) -> Option<DateTime> {
    const LAST_DAY: f64 = 2_958_466.0;
    if !(1.0..LAST_DAY).contains(&days) {
        return None;
    }
    // Excel counts a 29 February 1900.
    let start = if days < 60.0 { date(1899, 12, 31) } else { date(1899, 12, 30) };
    DateTime::from(start).checked_add(SignedDuration::from_secs((days * 86_400.0).round() as i64)).ok()
}

/// The number that a cell shows for `value`, in any country's spelling and with any unit: perhaps a rounded one.
/// `None` if it shows another, as a percentage, a fraction or thousands do.
pub(in crate::convert::spreadsheet) fn shown_number(text: &str, value: f64) -> Option<String> {
    if text.contains('%') && value != 0.0 && places_shown(text, value * 100.0).is_some() {
        return None;
    } else if text == general(value) {
        return Some(text.to_owned());
    }
    if text.contains(['E', 'e'])
        && let Ok(shown) = text.replace(',', ".").parse::<f64>()
    {
        return Some(general(shown));
    }
    places_shown(text, value).map(general)
}

/// The digits of `text` as the number that `value` is rounded to, if it is one.
fn places_shown(text: &str, value: f64) -> Option<f64> {
    let start = text.find(|c: char| c.is_ascii_digit())?;
    let is_of_a_number = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'’".contains(c);
    let figure =
        text[start..].split(|c: char| !is_of_a_number(c)).next()?.trim_end_matches(|c: char| !c.is_ascii_digit());
    if text[start + figure.len()..].starts_with('/') && text.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let digits: String = figure.chars().filter(char::is_ascii_digit).collect();
    let after_separator = match figure.rfind(['.', ',']) {
        Some(at) => figure.len() - at - 1,
        None if text[..start].ends_with(['.', ',']) => figure.len(),
        None => 0,
    };
    for places in [after_separator, 0] {
        let shown: f64 = format!("{digits}e-{places}").parse().ok()?;
        if (shown - value.abs()).abs() <= 0.500_001 / 10f64.powi(places as i32) + value.abs() * 1e-14 {
            return Some(if value < 0.0 && shown != 0.0 { -shown } else { shown });
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_shown_by_its_format() {
        for (value, code, shown) in [
            (7.0, "000", "007"),
            (8.0, "\"REQ-\"000", "REQ-008"),
            (0.95, "0%", "95%"),
            (1.5, "[h]:mm", "36:00"),
            (-1200.0, "#,##0.00 \"€\"", "-1,200.00 €"),
            (12.5, "#,##0.00\\ [$€-407]", "12.50 €"),
            (3.0, "General\" kg\"", "3 kg"),
            (46085.0, "dd\\.mm\\.yyyy", "04.03.2026"),
            (46085.5, "yyyy\\-mm\\-dd\\ hh:mm", "2026-03-04 12:00"),
            (0.1 + 0.2, "General", "0.3"),
        ] {
            assert_eq!(Format::of(code).show(value, DateSystem::Date1900).0, shown, "{code}");
        }
        assert_eq!(Format::built_in(14).show(44623.0, DateSystem::Date1904).0, "2026-03-04");
        assert_eq!(Format::of(";;;").show(5.0, DateSystem::Date1900), ("5".into(), Form::Unseen));
    }

    #[test]
    fn a_shown_number_is_the_value_or_its_rounding() {
        for (text, value, number) in [
            ("1.200,00 €", 1200.0, Some("1200")),
            ("1,200", 1200.4, Some("1200")),
            ("(3.0) m2", -3.0, Some("-3")),
            ("3", 2.5, Some("3")),
            ("1.23E+03", 1234.0, Some("1230")),
            ("15 %", 15.0, Some("15")),
            ("15%", 0.15, None),
            ("1 k", 1200.0, None),
            ("1/2", 0.5, None),
            ("1 1/4", 1.25, None),
        ] {
            assert_eq!(shown_number(text, value).as_deref(), number, "{text}");
        }
    }
}
