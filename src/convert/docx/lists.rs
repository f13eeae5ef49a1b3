//! Word's numbering: gives each item a list that shows its marker, while Word has lists to spare.

/// Word takes 2,047, and each of ours is a definition and an instance of it. The rest is left to those who edit.
const MOST_LISTS: usize = 1000;
const LARGEST_NUMBER: usize = 32_767;
const DEEPEST_LEVEL: usize = 8;
const BULLETS: [&str; 3] = ["•", "◦", "▪"];
const ROMAN: [(&str, usize); 13] = [
    ("m", 1000),
    ("cm", 900),
    ("d", 500),
    ("cd", 400),
    ("c", 100),
    ("xc", 90),
    ("l", 50),
    ("xl", 40),
    ("x", 10),
    ("ix", 9),
    ("v", 5),
    ("iv", 4),
    ("i", 1),
];

/// How an item gets its marker.
pub(super) enum Marker {
    /// From Word, by a list's number and level.
    Counted {
        list: usize,
        level: usize,
    },
    Typed(String),
}

#[derive(Default)]
pub(super) struct Lists {
    all: Vec<List>,
    /// For each list around the present block, the one of Word's that its last item was in.
    open: Vec<Option<usize>>,
}

/// Each has its own definition, since Word counts on from one list to the next where they share one.
struct List {
    kind: Kind,
    level: usize,
    start: usize,
    next: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Bullet(&'static str),
    Decimal,
    Letter { upper: bool },
    Roman { upper: bool },
}

impl Lists {
    pub fn enter(&mut self) {
        self.open.push(None);
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    pub fn item(&mut self, marker: &str) -> Marker {
        let level = self.open.len().saturating_sub(1).min(DEEPEST_LEVEL);
        let last = self.open.last().copied().flatten();
        let continued = last.filter(|&list| self.all[list].kind.shows(self.all[list].next).as_deref() == Some(marker));
        let Some(list) = continued.or_else(|| self.start(marker, level)) else {
            return Marker::Typed(marker.to_owned());
        };
        self.all[list].next += 1;
        if let Some(last) = self.open.last_mut() {
            *last = Some(list);
        }
        Marker::Counted { list: list + 1, level }
    }

    fn start(&mut self, marker: &str, level: usize) -> Option<usize> {
        let (kind, start) = read(marker)?;
        if matches!(kind, Kind::Bullet(_)) {
            // Bullets count nothing, so all of a kind share a list. These few are not held to the limit.
            if let Some(shared) = self.all.iter().position(|list| list.kind == kind && list.level == level) {
                return Some(shared);
            }
        } else if self.all.len() + BULLETS.len() * (DEEPEST_LEVEL + 1) >= MOST_LISTS {
            return None;
        }
        self.all.push(List { kind, level, start, next: start });
        Some(self.all.len() - 1)
    }

    /// The content of the part `numbering`.
    pub fn to_xml(&self) -> String {
        let mut xml = String::new();
        for (number, list) in self.all.iter().enumerate() {
            xml += &format!("<w:abstractNum w:abstractNumId=\"{number}\">");
            for level in 0..=DEEPEST_LEVEL {
                let start = if level == list.level { list.start } else { 1 };
                let text =
                    if let Kind::Bullet(bullet) = list.kind { bullet.into() } else { format!("%{}.", level + 1) };
                xml += &format!(
                    "<w:lvl w:ilvl=\"{level}\"><w:start w:val=\"{start}\"/><w:numFmt w:val=\"{}\"/>\
                     <w:lvlText w:val=\"{text}\"/><w:lvlJc w:val=\"left\"/>\
                     <w:pPr><w:ind w:left=\"{}\" w:hanging=\"300\"/></w:pPr></w:lvl>",
                    list.kind.name(),
                    360 * (level + 1)
                );
            }
            xml += "</w:abstractNum>";
        }
        for number in 0..self.all.len() {
            xml += &format!("<w:num w:numId=\"{}\"><w:abstractNumId w:val=\"{number}\"/></w:num>", number + 1);
        }
        xml
    }
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Bullet(_) => "bullet",
            Self::Decimal => "decimal",
            Self::Letter { upper: false } => "lowerLetter",
            Self::Letter { upper: true } => "upperLetter",
            Self::Roman { upper: false } => "lowerRoman",
            Self::Roman { upper: true } => "upperRoman",
        }
    }

    /// The marker that Word gives a number, where that is sure. After z it counts aa, bb, and not aa, ab.
    fn shows(self, number: usize) -> Option<String> {
        let cased = |text: String, upper: bool| Some(if upper { text.to_uppercase() } else { text } + ".");
        match self {
            Self::Bullet(bullet) => Some(bullet.to_owned()),
            Self::Decimal if number <= LARGEST_NUMBER => Some(format!("{number}.")),
            Self::Letter { upper } => cased(('a'..='z').nth(number.checked_sub(1)?)?.into(), upper),
            Self::Roman { upper } if (1..4000).contains(&number) => cased(to_roman(number), upper),
            Self::Decimal | Self::Roman { .. } => None,
        }
    }
}

/// A kind of list and a number that Word shows as `marker`.
fn read(marker: &str) -> Option<(Kind, usize)> {
    if let Some(bullet) = BULLETS.into_iter().find(|bullet| *bullet == marker) {
        return Some((Kind::Bullet(bullet), 1));
    }
    let upper = marker.starts_with(char::is_uppercase);
    let sign = marker.strip_suffix('.')?.to_ascii_lowercase();
    let letter = ('a'..='z').position(|letter| sign.starts_with(letter));
    let (kind, number) = match letter {
        None => (Kind::Decimal, sign.parse().ok()?),
        // A list more often starts at the first numeral than at the ninth letter.
        Some(letter) if sign.len() == 1 && sign != "i" => (Kind::Letter { upper }, letter + 1),
        Some(_) => (Kind::Roman { upper }, from_roman(&sign)),
    };
    (kind.shows(number)? == marker).then_some((kind, number))
}

fn to_roman(mut number: usize) -> String {
    let mut text = String::new();
    for (sign, value) in ROMAN {
        text += &sign.repeat(number / value);
        number %= value;
    }
    text
}

/// The value of as much of `text` as is a numeral.
fn from_roman(mut text: &str) -> usize {
    let mut number = 0;
    for (sign, value) in ROMAN {
        while let Some(rest) = text.strip_prefix(sign) {
            number += value;
            text = rest;
        }
    }
    number
}
