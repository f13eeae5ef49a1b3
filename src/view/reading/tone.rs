//! What a status means, as far as its name tells in English, German or French.

use serde::{Deserialize, Serialize};

use super::words;

/// The settings and the companion file store these names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tone {
    Agreed,
    /// Agreed in part, or with a comment.
    Partly,
    Refused,
    Unclear,
    /// An answer that says neither yes nor no, or whose name is not known.
    Other,
    /// A placeholder such as *ToEvaluate*, which is no answer.
    Pending,
}

// All are spelled without accents, and set apart by spaces.
const AGREES: &str = "ok okay yes ja oui agree agreed accept accepted acceptable compliant comply complies conform \
    confirmed fulfilled met akzeptiert akzeptabel akzeptieren zugestimmt zustimmung erfullt erfuellt erfullbar \
    einverstanden angenommen bestatigt konform accepte acceptee conforme accord";
/// They may stand beside a word of agreement and leave it whole.
const ADDS_NOTHING: &str = "fully full completely totally as is we supplier customer voll vollstandig entierement \
    totalement d";
const DENIES: &str = "not no non cannot t never nicht kein keine pas";
const REMARKS: &str = "comment comments kommentar kommentare commentaire commentaires";
const QUALIFIES: &str = "with mit but if except part avec sous unter mais aber";
const PARTLY_STARTS: &str = "partly partial partiel teilw condition bedingt einschr eingeschr vorbehalt";
const REFUSAL_STARTS: &str = "reject rejet abgelehnt ablehn disagree desaccord refus unaccept inakzept inaccept declin";
const QUESTION_STARTS: &str = "clarif klar klaer unclear unklar question ruckfrage preciser";
const NEITHER_STARTS: &str = "applicable relevant evaluate discard";
/// Whole names, without their spaces.
const REFUSALS: &str = "no nein non nok nio notagreed notaccepted notok noncompliant";
const PLACEHOLDERS: &str = "open offen ouvert new neu nouveau none tbd pending toevaluate zubewerten unanswered \
    notanswered unbeantwortet notevaluated unbewertet nichtbewertet notset inprogress inwork inarbeit inbearbeitung \
    ausstehend aevaluer atraiter enattente encours nonevalue nontraite sansreponse";

impl Tone {
    pub const ALL: [Self; 6] = [Self::Agreed, Self::Partly, Self::Refused, Self::Unclear, Self::Other, Self::Pending];

    /// The guess, by whole words. A negation rules out agreement, and what is not known stays neutral.
    pub fn of(status: &str) -> Self {
        let name = Name::new(status);
        let agrees = name.has_word(AGREES) || name.is("io");
        let is_denied = name.has_word(DENIES);
        if status.trim().is_empty() {
            Self::Pending
        } else if name.has_start(QUESTION_STARTS) || name.squeezed.contains("clarif") {
            Self::Unclear
        } else if name.is(PLACEHOLDERS)
            || name.words.starts_with("to be ")
            || (is_denied && name.has_word("yet noch encore"))
        {
            Self::Pending
        } else if name.has_start(NEITHER_STARTS) {
            Self::Other
        } else if name.is(REFUSALS) || (name.has_start(REFUSAL_STARTS) && !is_denied) || name.denies_agreement() {
            Self::Refused
        } else if is_denied {
            Self::Other
        } else if name.squeezed.contains("withcomment")
            || name.has_start(PARTLY_STARTS)
            || (agrees && name.has_word(QUALIFIES))
        {
            Self::Partly
        } else if agrees && name.is_bare_agreement() {
            Self::Agreed
        } else {
            Self::Other
        }
    }

    pub fn needs_comment(self) -> bool {
        matches!(self, Self::Partly | Self::Refused | Self::Unclear)
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Agreed => "Agreed",
            Self::Partly => "Agreed with reservations",
            Self::Refused => "Not agreed",
            Self::Unclear => "To be clarified",
            Self::Other => "Neutral",
            Self::Pending => "No answer yet",
        }
    }
}

struct Name {
    words: String,
    squeezed: String,
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

impl Name {
    fn new(status: &str) -> Self {
        let plain = |letter| match letter {
            'à' | 'â' | 'ä' => 'a',
            'é' | 'è' | 'ê' => 'e',
            'ö' | 'ô' => 'o',
            'ü' | 'û' => 'u',
            other => other,
        };
        let words: String = words(status).chars().map(plain).collect();
        Self { squeezed: words.replace(' ', ""), words }
    }

    fn is(&self, list: &str) -> bool {
        is_among(&self.squeezed, list)
    }

    fn has_word(&self, list: &str) -> bool {
        self.words.split(' ').any(|word| is_among(word, list))
    }

    fn has_start(&self, list: &str) -> bool {
        self.words.split(' ').any(|word| list.split(' ').any(|start| word.starts_with(start)))
    }

    /// “Not agreed, with comment” does, and “Agreed, no comments” does not.
    fn denies_agreement(&self) -> bool {
        let words: Vec<&str> = self.words.split(' ').collect();
        for (place, word) in words.iter().enumerate() {
            let denies_a_remark = words.get(place + 1).is_some_and(|next| is_among(next, REMARKS));
            if is_among(word, DENIES) && !denies_a_remark {
                return self.has_word(AGREES);
            }
        }
        false
    }

    /// “Accepted in principle” is not.
    fn is_bare_agreement(&self) -> bool {
        let is_harmless =
            |word: &str| is_among(word, AGREES) || is_among(word, ADDS_NOTHING) || word.parse::<u32>().is_ok();
        self.is("io") || self.words.split(' ').all(is_harmless)
    }
}

#[test]
fn statuses_are_understood_by_their_names() {
    for (tone, names) in [
        (Tone::Agreed, "Agreed|akzeptiert|Accepted|OK|Compliant|Fully compliant|1 - Erfüllt|i.O.|Accepté|D’accord"),
        (Tone::Partly, "AgreedWithComment|teilweise akzeptiert|Partially compliant|Accepté avec réserves"),
        (Tone::Partly, "Akzeptiert mit Kommentar|unter Vorbehalt|Partiellement conforme"),
        (Tone::Refused, "NotAgreed|nicht akzeptiert|abgelehnt|Non-compliant|Disagree|Cannot accept|Inakzeptabel"),
        (Tone::Refused, "Can't comply|Not agreed with comment|n.i.O.|Refusé|Rejeté|Non conforme|Pas d'accord"),
        (Tone::Unclear, "ToBeClarified|zu klären|À clarifier|À préciser"),
        (Tone::Other, "DiscardedDeployed|Not applicable|NotToEvaluate|Noted|Sans objet|Gelb|Not rejected|✓"),
        (Tone::Other, "Accepted in principle|Agreed, no comments"),
        (Tone::Pending, "|ToEvaluate|offen|To be agreed|Pending|À évaluer|En attente|Not yet agreed"),
    ] {
        for name in names.split('|') {
            assert_eq!(Tone::of(name), tone, "{name}");
        }
    }
}
