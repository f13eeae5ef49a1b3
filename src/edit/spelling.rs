//! Numbers, dates and yes or no, from the ways that people type them to the one way that the schema spells them.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use super::{Edited, Rejected, invalid};
use crate::model::Kind;

const DATE_TIME: &str = "%Y-%m-%dT%H:%M:%S%:z";

pub(crate) fn now() -> String {
    ZonedDateTime::now().strftime(DATE_TIME).to_string()
}

/// The time of a change. To the millisecond, since a merge tells from these times which of two files is the later.
pub(crate) fn stamp() -> String {
    ZonedDateTime::now().strftime("%Y-%m-%dT%H:%M:%S%.3f%:z").to_string()
}

/// Whether a time of change is spelled as [`stamp`] spells it, so that it may be one of ours.
pub(crate) fn is_own_stamp(text: &str) -> bool {
    matches!(text.as_bytes(), [.., b'.', _, _, _, b'+' | b'-', _, _, b':', _, _])
}

/// The moment that a date in a file stands for. One without a zone counts as UTC.
pub(crate) fn instant(text: &str) -> Option<Timestamp> {
    let text = text.trim();
    text.parse()
        .ok()
        .or_else(|| Some(text.parse::<DateTime>().ok()?.to_zoned_datetime(TimeZone::UTC).ok()?.timestamp()))
}

/// Typed text as the schema spells a value of this kind.
pub(crate) fn spelled(kind: Kind, text: &str) -> Edited<String> {
    match kind {
        Kind::Boolean => boolean(text),
        Kind::Integer => integer(text),
        Kind::Real => real(text),
        Kind::Date => date(text),
        _ => Ok(text.to_owned()),
    }
}

fn boolean(text: &str) -> Edited<String> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "y" | "1" | "x" | "ja" | "wahr" => Ok("true".into()),
        "false" | "no" | "n" | "0" | "nein" | "falsch" => Ok("false".into()),
        _ => invalid(format!("“{}” is neither yes nor no.", text.trim())),
    }
}

/// Spaces and apostrophes go where they set thousands apart. Elsewhere they stay, so that `1 5` is not read as 15.
fn without_spaces(text: &str) -> String {
    let typed = text.trim().replace(['−', '–'], "-");
    let mut groups = typed.split(|c: char| c.is_whitespace() || matches!(c, '\'' | '’'));
    let first = groups.next().unwrap_or_default();
    let is_three_digits = |group: &str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if matches!(first, "-" | "+") || groups.clone().all(is_three_digits) {
        [first].into_iter().chain(groups).collect()
    } else {
        typed
    }
}

/// Whether `separator` sets the thousands of a whole number apart.
fn grouped(whole: &str, separator: char) -> bool {
    let (first, rest) = whole.trim_start_matches(['-', '+']).split_once(separator).unwrap_or_default();
    (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.split(separator).all(|group| group.len() == 3)
}

fn integer(text: &str) -> Edited<String> {
    let typed = without_spaces(text);
    let digits =
        match (['.', ','].into_iter().find(|&separator| grouped(&typed, separator)), typed.split_once(['.', ','])) {
            (Some(_), Some((whole, "000"))) if whole.parse::<i128>().is_ok() => {
                return Err(Rejected::Ambiguous(vec![whole.to_owned(), format!("{whole}000")]));
            }
            // 1.250 may be meant as a fraction, which is no whole number.
            (Some(separator), Some((_, rest))) if rest.contains(separator) => typed.replace(separator, ""),
            (_, Some((whole, part))) if part.bytes().all(|digit| digit == b'0') => whole.to_owned(),
            _ => typed,
        };
    match digits.parse::<i128>() {
        Ok(number) => Ok(number.to_string()),
        Err(_) => invalid(format!("“{}” is not a whole number.", text.trim())),
    }
}

pub(super) fn real(text: &str) -> Edited<String> {
    let typed = without_spaces(text);
    let spelled = match (typed.rsplit_once(','), typed.rsplit_once('.')) {
        (Some((whole, part)), _) if grouped(whole, '.') => format!("{}.{part}", whole.replace('.', "")),
        (_, Some((whole, part))) if grouped(whole, ',') => format!("{}.{part}", whole.replace(',', "")),
        (Some((whole, part)), None) if grouped(&typed, ',') && typed.replace(',', "").parse::<i128>().is_ok() => {
            if whole.contains(',') {
                typed.replace(',', "")
            } else {
                return Err(Rejected::Ambiguous(vec![format!("{whole}.{part}"), format!("{whole}{part}")]));
            }
        }
        (None, Some((whole, _))) if whole.contains('.') && grouped(&typed, '.') => typed.replace('.', ""),
        _ => typed.replace(',', "."),
    };
    if spelled.parse::<f64>().is_ok_and(f64::is_finite) {
        Ok(spelled)
    } else {
        invalid(format!("“{}” is not a number.", text.trim()))
    }
}

pub(super) fn decimal_places(real: &str) -> u64 {
    let (digits, exponent) = real.trim().split_once(['e', 'E']).unwrap_or((real.trim(), "0"));
    let (whole, part) = digits.split_once('.').unwrap_or((digits, ""));
    let mut from_the_end = whole.bytes().chain(part.bytes()).rev();
    let Some(zeros) = from_the_end.position(|digit| matches!(digit, b'1'..=b'9')) else { return 0 };
    (part.len() as i64 - zeros as i64).saturating_sub(exponent.parse().unwrap_or(0)).max(0) as u64
}

/// A date without a zone is in the user's.
fn date(text: &str) -> Edited<String> {
    let text = text.trim();
    if Kind::Date.is_spelled(text) && text.parse::<Timestamp>().is_ok() {
        return Ok(text.to_owned());
    }
    if let Ok(moment) = text.parse::<Timestamp>()
        && let spelled = moment.strftime(DATE_TIME).to_string()
        && Kind::Date.is_spelled(&spelled)
    {
        return Ok(spelled);
    }
    let (without_zone, zone) = split_zone(text);
    let (day, time) = split_time(without_zone);
    let day = &in_plain_english(day);
    let formats = [
        "%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y", "%Y.%m.%d", "%Y%m%d",
        "%d.%m.%y", "%d/%m/%y", "%m/%d/%y",
    ];
    let worded = [
        "%d %B %Y",
        "%d %b %Y",
        "%d. %B %Y",
        "%d. %b %Y",
        "%d-%b-%Y",
        "%d-%b-%y",
        "%B %d, %Y",
        "%b %d, %Y",
        "%B %d %Y",
        "%b %d %Y",
    ];
    let mut days: Vec<_> =
        formats.iter().chain(&worded).filter_map(|format| Date::strptime(format, day).ok()).collect();
    days.retain(|day| day.year() >= 1000);
    days.dedup();
    let zoned =
        |day: &Date| day.to_datetime(time?).to_zoned_datetime(zone.clone().unwrap_or_else(TimeZone::system)).ok();
    match &days.iter().filter_map(zoned).collect::<Vec<_>>()[..] {
        [] => invalid(format!(
            "“{text}” is not a date. Write it like 2026-03-31 or 31.03.2026, with a time such as 14:30 if needed."
        )),
        [one] => Ok(in_its_zone(one)),
        several => {
            let format = if time == Some(Time::midnight()) { "%-d %B %Y" } else { "%-d %B %Y %H:%M:%S" };
            Err(Rejected::Ambiguous(several.iter().map(|reading| reading.strftime(format).to_string()).collect()))
        }
    }
}

/// The rest of a date, and the zone after it if that is written as we show it: `UTC`, `UTC+2`, `UTC-3:30`.
pub(crate) fn split_zone(text: &str) -> (&str, Option<TimeZone>) {
    let Some((rest, offset)) = text.rsplit_once(" UTC") else { return (text, None) };
    let (hours, minutes) = offset.split_once(':').unwrap_or((offset, "0"));
    let zone = || {
        let hours: i8 = if offset.is_empty() { 0 } else { hours.parse().ok()? };
        let minutes: u8 = minutes.parse().ok()?;
        let seconds = i32::from(hours).abs() * 3600 + i32::from(minutes) * 60;
        jiff::tz::Offset::from_seconds(if offset.starts_with('-') { -seconds } else { seconds })
            .ok()
            .map(TimeZone::fixed)
    };
    match zone() {
        Some(zone) => (rest, Some(zone)),
        None => (text, None),
    }
}

/// In UTC where the schema cannot spell the offset: before standard time, zones were off by odd seconds.
fn in_its_zone(moment: &ZonedDateTime) -> String {
    let local = moment.strftime(DATE_TIME).to_string();
    if Kind::Date.is_spelled(&local) { local } else { moment.timestamp().strftime(DATE_TIME).to_string() }
}

/// Without the endings of `1st` and `31st`, and with German months, where they differ, in English.
fn in_plain_english(day: &str) -> String {
    let months = "januar:Jan februar:Feb märz:Mar mär:Mar mrz:Mar mai:May juni:Jun juli:Jul sept:Sep oktober:Oct okt:Oct \
        dezember:Dec dez:Dec";
    let word = |word: &str| {
        let lower = word.trim_end_matches('.').to_lowercase();
        let month = months.split(' ').find_map(|pair| pair.strip_prefix(&lower)?.strip_prefix(':'));
        let after_digits = word.trim_start_matches(|c: char| c.is_ascii_digit());
        match ["st", "nd", "rd", "th"].into_iter().find(|ending| after_digits.trim_end_matches(',') == *ending) {
            Some(ending) => word.replace(ending, ""),
            None => month.unwrap_or(word).to_owned(),
        }
    };
    day.split_whitespace().map(word).collect::<Vec<_>>().join(" ")
}

/// The day, and the time after it; midnight where there is none, and `None` where it cannot be read.
fn split_time(text: &str) -> (&str, Option<Time>) {
    let Some(start) = text.find(':').and_then(|colon| text[..colon].rfind([' ', 'T'])) else {
        return (text, Some(Time::midnight()));
    };
    let formats = ["%H:%M", "%H:%M:%S%.f", "%I:%M %p", "%I:%M%p", "%I:%M:%S %p"];
    (
        text[..start].trim_end_matches([' ', ',']),
        formats.iter().find_map(|format| Time::strptime(format, &text[start + 1..]).ok()),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_are_written_with_a_point() {
        for (typed, spelled) in
            [("1,5", "1.5"), ("0,125", "0.125"), ("1.234,5", "1234.5"), ("1,234.5", "1234.5"), ("−2e3", "-2e3")]
        {
            assert_eq!(real(typed).as_deref(), Ok(spelled));
        }
        assert_eq!(real("1,000,000").as_deref(), Ok("1000000"));
        assert_eq!(real("1,250"), Err(Rejected::Ambiguous(vec!["1.250".into(), "1250".into()])));
        assert!(
            ["NaN", "inf", "1e999", "1,2,3", "x"].iter().all(|typed| matches!(real(typed), Err(Rejected::Invalid(_))))
        );
        assert_eq!(["1.250", "1.5e-3", "1.25E2"].map(decimal_places), [2, 4, 0]);
        assert_eq!(["1500e-3", "100.0E-2", "0e-9", "-0.050"].map(decimal_places), [1, 0, 0, 2]);
    }

    #[test]
    fn thousands_are_told_from_fractions_and_slips() {
        for typed in ["1 234 567", "1'234'567", "1.234.567", "1,234,567", "1\u{202f}234\u{202f}567"] {
            assert_eq!([integer(typed), real(typed)], [Ok("1234567".into()), Ok("1234567".into())], "{typed}");
        }
        assert_eq!([integer("5,0"), integer("− 5")], [Ok("5".into()), Ok("-5".into())]);
        assert_eq!(integer("2.000"), Err(Rejected::Ambiguous(vec!["2".into(), "2000".into()])));
        assert!(
            [integer("1 5"), real("1 5"), integer("1,5"), integer("1.250")]
                .iter()
                .all(|no| matches!(no, Err(Rejected::Invalid(_))))
        );
    }

    #[test]
    fn dates_with_words_or_odd_zones_come_out_valid() {
        for typed in ["31. März 2026", "March 31st, 2026", "31-Mar-26", "20260331", "2026.03.31", "03-31-2026"] {
            assert!(date(typed).unwrap().starts_with("2026-03-31T00:00:00"), "{typed}");
        }
        assert!(matches!(date("03-04-2026"), Err(Rejected::Ambiguous(_))));
        assert_eq!(date("2026-03-31T15:00:00+15:00").as_deref(), Ok("2026-03-31T00:00:00+00:00"));
    }

    #[test]
    fn an_offset_with_seconds_gives_way_to_utc() {
        let noon = |seconds| {
            let zone = TimeZone::fixed(jiff::tz::Offset::from_seconds(seconds).unwrap());
            in_its_zone(&"1890-01-01T12:00:00".parse::<DateTime>().unwrap().to_zoned_datetime(zone).unwrap())
        };
        assert_eq!([3600, 3208].map(noon), ["1890-01-01T12:00:00+01:00", "1890-01-01T11:06:32+00:00"]);
    }

    #[test]
    fn dates_are_read_as_people_write_them() {
        for typed in ["2026-03-31", "31.03.2026", "31.3.26", "3/31/2026", "31/03/2026", "31 March 2026", "Mar 31, 2026"]
        {
            assert!(date(typed).unwrap().starts_with("2026-03-31T00:00:00"), "{typed}");
        }
        for typed in ["2026-03-31 14:30", "2026-03-31T14:30:00", "31 March 2026, 14:30", "3/31/2026 2:30 PM"] {
            assert!(date(typed).unwrap().starts_with("2026-03-31T14:30:00"), "{typed}");
        }
        assert_eq!(date("2026-03-31T14:30:00.5+05:30").as_deref(), Ok("2026-03-31T14:30:00.5+05:30"));
        assert_eq!(date("3/4/2026"), Err(Rejected::Ambiguous(vec!["3 April 2026".into(), "4 March 2026".into()])));
        assert!(
            ["31.02.2026", "2026-03-31 25:00", "soon"]
                .iter()
                .all(|typed| matches!(date(typed), Err(Rejected::Invalid(_))))
        );
    }
}
