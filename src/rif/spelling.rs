//! Simple values of RIF, as ReqIF spells them.

use crate::model::{Kind, parse_bool};

/// A simple value as the schema spells it; `None` if it is not one of that kind. Only an ISO date counts as a date.
pub(super) fn simple(kind: Kind, text: &str) -> Option<String> {
    let trimmed = text.trim();
    let spelled = match kind {
        Kind::Boolean => parse_bool(text)?.to_string(),
        Kind::Date if trimmed.len() == "2009-05-01".len() => format!("{trimmed}T00:00:00"),
        Kind::Date => trimmed.replacen(' ', "T", 1),
        Kind::Integer | Kind::Real => trimmed.to_owned(),
        _ => text.to_owned(),
    };
    kind.is_spelled(&spelled).then_some(spelled)
}
