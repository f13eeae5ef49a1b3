//! How XML Schema spells its simple types. Where libxml2, which many importers use, is stricter, so is this.

use base64::Engine;

use super::Tag;

/// libxml2 reads no longer number.
const MAX_DIGITS: usize = 24;

impl Tag<'_> {
    /// Whether `xml:lang`, if the tag has it, is empty or a language code.
    pub fn has_valid_language(&self) -> bool {
        self.attribute("xml:lang").is_none_or(|code| code.is_empty() || is_language(&code))
    }
}

pub(crate) fn trimmed(text: &str) -> &str {
    text.trim_matches(super::is_space)
}

pub(crate) fn is_boolean(text: &str) -> bool {
    matches!(trimmed(text), "true" | "false" | "1" | "0")
}

pub(crate) fn is_integer(text: &str) -> bool {
    is_unsigned(without_sign(trimmed(text)))
}

pub(crate) fn is_date_time(text: &str) -> bool {
    date_time(text).is_some()
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && all_digits(text)
}

fn is_unsigned(text: &str) -> bool {
    is_digits(text) && text.trim_start_matches('0').len() <= MAX_DIGITS
}

/// A whole number, 0 or more.
pub(crate) fn is_count(text: &str) -> bool {
    let text = trimmed(text);
    is_unsigned(without_sign(text)) && (!text.starts_with('-') || text[1..].bytes().all(|byte| byte == b'0'))
}

/// Pixels, or per cent.
pub(crate) fn is_length(text: &str) -> bool {
    let per_cent = |text: &str| match text.split_once('.') {
        Some((whole, part)) => all_digits(whole) && is_digits(part),
        None => is_digits(text),
    };
    is_count(text) || trimmed(text).strip_suffix('%').is_some_and(per_cent)
}

/// A column's share of a table's width, such as `2*`.
pub(crate) fn is_share(text: &str) -> bool {
    trimmed(text).strip_suffix('*').is_some_and(all_digits)
}

pub(crate) fn is_double(text: &str) -> bool {
    let number = without_sign(trimmed(text));
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, part) = digits.split_once('.').unwrap_or((digits, ""));
    (all_digits(whole) && all_digits(part) && whole.len() + part.len() > 0 && is_digits(without_sign(exponent)))
        || matches!(text.trim_start_matches(super::is_space), "INF" | "-INF" | "NaN")
}

/// The two digits at the start of `text`, and what follows `then` behind them.
fn two_digits<'a>(text: &'a str, then: &str) -> Option<(u8, &'a str)> {
    let &[tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = text.as_bytes() else { return None };
    Some(((tens - b'0') * 10 + (ones - b'0'), text[2..].strip_prefix(then)?))
}

fn date_time(text: &str) -> Option<()> {
    let (year, rest) = text.strip_prefix('-').unwrap_or(text).split_once('-')?;
    let padded = is_digits(year) && (year.len() == 4 || (year.len() > 4 && !year.starts_with('0')));
    let year = year.parse::<i64>().ok().filter(|&year| padded && year > 0)?;
    let (month, rest) = two_digits(rest, "-")?;
    let (day, rest) = two_digits(rest, "T")?;
    // The calendar repeats every 400 years.
    jiff::civil::Date::new((year % 400) as i16, month as i8, day as i8).ok()?;
    let (hour, rest) = two_digits(rest, ":")?;
    let (minute, rest) = two_digits(rest, ":")?;
    let (second, rest) = two_digits(rest, "")?;
    let (fraction, zone) = match rest.strip_prefix('.') {
        Some(rest) => rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count()),
        None => ("0", rest),
    };
    let midnight = (hour, minute, second) == (24, 0, 0) && fraction.bytes().all(|byte| byte == b'0');
    let time = is_digits(fraction) && (midnight || (hour < 24 && minute < 60 && second < 60));
    (time && (zone.is_empty() || is_zone(zone.trim_end_matches(super::is_space)))).then_some(())
}

fn is_zone(zone: &str) -> bool {
    let offset = || {
        let (hours, rest) = two_digits(zone.strip_prefix(['+', '-'])?, ":")?;
        two_digits(rest, "").filter(|&(minutes, rest)| rest.is_empty() && minutes < 60 && (hours, minutes) <= (14, 0))
    };
    zone == "Z" || offset().is_some()
}

pub(crate) fn is_language(text: &str) -> bool {
    trimmed(text).split('-').enumerate().all(|(at, part)| {
        let allowed = |byte: u8| byte.is_ascii_alphabetic() || (at > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.bytes().all(allowed)
    })
}

/// Characters that a name may hold, in any order.
pub(crate) fn is_token(text: &str) -> bool {
    super::is_name(&format!("_{}", text.replace(':', "_")))
}

/// RFC 3986, but with spaces, backslashes and letters past ASCII, which the schema takes as if they were escaped.
pub(crate) fn is_uri(uri: &str) -> bool {
    let uri = trimmed(uri);
    let (address, fragment) = uri.split_once('#').unwrap_or((uri, ""));
    let rest = match address.find([':', '/', '?']).map(|at| address.split_at(at)) {
        Some((scheme, rest)) if rest.starts_with(':') => {
            let allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
            if !scheme.starts_with(|c: char| c.is_ascii_alphabetic()) || !scheme.chars().all(allowed) {
                return false;
            }
            &rest[1..]
        }
        _ => address,
    };
    let path = rest.strip_prefix("//").map_or(Some(rest), after_authority);
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    path.is_some_and(|path| !path.contains(['[', ']']))
        && !fragment.contains('#')
        && uri.split('%').skip(1).all(is_escape)
}

/// What follows a valid `user@host:port`.
fn after_authority(text: &str) -> Option<&str> {
    let (authority, path) = text.split_at(text.find(['/', '?']).unwrap_or(text.len()));
    let (user, host) = authority.split_once('@').unwrap_or(("", authority));
    let (name, port) = match host.strip_prefix('[') {
        Some(literal) => ("", literal.split_once(']')?.1),
        None => host.split_at(host.find(':').unwrap_or(host.len())),
    };
    let is_port = |port: &str| is_digits(port) && port.parse::<i32>().is_ok();
    let plain = !user.contains(['[', ']']) && !name.contains(['[', ']', '@']);
    (plain && (port.is_empty() || port.strip_prefix(':').is_some_and(is_port))).then_some(path)
}

/// With any line breaks, and with or without padding.
pub(crate) fn decode_base64(encoded: &[u8]) -> Option<Vec<u8>> {
    let digits: Vec<u8> = encoded.iter().copied().filter(|&byte| !byte.is_ascii_whitespace() && byte != b'=').collect();
    base64::engine::general_purpose::STANDARD_NO_PAD.decode(digits).ok()
}
