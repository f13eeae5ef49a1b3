//! Gives a row an earlier answer: its status and its comment, or neither.

use super::{Earlier, Library, Suggestions, disagree};
use crate::access::RowPlace;
use crate::edit::{Edited, Rejected, Transaction, content_from_text};
use crate::exchange::reply::Answering;
use crate::exchange::{changed, same};
use crate::model::{Content, DefinitionId, Kind};
use crate::view::{self, Tone, counted};
use crate::{base, richtext, xml};

/// What came of [`take_identical`].
#[derive(Debug, Default)]
pub(crate) struct Taken {
    pub rows: usize,
    /// Rows that were passed over because their earlier answers are not all the same.
    pub disputed: usize,
    /// Rows that were passed over because someone has begun their comment.
    pub begun: usize,
    pub refused: Vec<(RowPlace, Rejected)>,
}

impl Taken {
    pub fn summary(&self) -> String {
        let mut summary = format!("Took {}.", counted(self.rows, "answer"));
        for (count, why) in [
            (self.disputed, "whose earlier answers disagree"),
            (self.begun, "with a comment already"),
            (self.refused.len(), "that the answer does not fit"),
        ] {
            if count > 0 {
                summary += &format!(" Skipped {} {why}.", counted(count, "row"));
            }
        }
        summary
    }
}

pub(crate) fn take(edit: &mut Transaction, answering: &Answering, place: RowPlace, earlier: &Earlier) -> Edited {
    let columns = &answering.columns;
    let object = edit.model().at(place.owner);
    let was_answered = answering.given(columns, object).is_some_and(|(status, _)| !status.is_empty());
    let status = status_here(answering, &answering.choices(edit.model(), Some(object)), earlier)?;
    if answering.first_definition(object).is_none() {
        answering.add_columns(edit)?;
    }
    let mut prefix = None;
    match (status, columns.status_definition(edit.model().at(place.owner))) {
        (Some(status), _) => answering.set_status(edit, place, &status)?,
        (None, Some(definition)) => edit.set_value(place.into(), definition, None)?,
        // Where the comment is the whole answer, it has to say what the status said.
        (None, None) => prefix = Some(&*earlier.status).filter(|status| !status.is_empty()),
    }
    let has_words = !earlier.comment.is_empty() || earlier.rich_comment.is_some() || prefix.is_some();
    match columns.comment_definition(edit.model().at(place.owner)) {
        // A comment that explained the answer before goes with it.
        Some(definition) if has_words || was_answered => {
            let content = comment_here(edit, definition, earlier, prefix)?;
            edit.set_value(place.into(), definition, content)?;
        }
        None if has_words => return invalid("The earlier answer has a comment, and this row has no column for one."),
        _ => {}
    }
    changed::clear(edit, place.owner)
}

/// For every unanswered row whose text has been answered before, and always in the same way.
pub(crate) fn take_identical(
    edit: &mut Transaction,
    answering: &Answering,
    library: &Library,
    suggestions: &Suggestions,
) -> Taken {
    let mut taken = Taken::default();
    for (place, found) in &suggestions.rows {
        let Some(best) = found.first().filter(|best| best.is_identical) else { continue };
        if edit.model().get(place.key()).is_none() {
            continue;
        }
        let object = edit.model().at(place.owner);
        if answering.given(&answering.columns, object).is_some() {
            continue;
        }
        let comment = answering.columns.comment_definition(object).and_then(|definition| object.value(definition));
        if disagree(found) {
            taken.disputed += 1;
        } else if comment.is_some_and(|value| !view::is_blank(value)) {
            taken.begun += 1;
        } else {
            match edit.whole(|edit| take(edit, answering, *place, library.earlier(best))) {
                Ok(()) => taken.rows += 1,
                Err(why) => taken.refused.push((*place, why)),
            }
        }
    }
    taken
}

fn invalid<T>(sentence: impl Into<String>) -> Edited<T> {
    Err(Rejected::Invalid(sentence.into()))
}

/// The status of the same name, or else the only one that means the same.
pub(crate) fn status_here(answering: &Answering, choices: &[String], earlier: &Earlier) -> Edited<Option<String>> {
    if earlier.status.is_empty() || answering.columns.status.is_none() {
        return Ok(None);
    }
    let name = |status: &str| view::words(status).replace(' ', "");
    let namesake = |choice: &&String| {
        **choice == *earlier.status || (!name(choice).is_empty() && name(choice) == name(&earlier.status))
    };
    if let Some(choice) = choices.iter().find(namesake) {
        return Ok(Some(choice.clone()));
    }
    let alike: Vec<_> = choices.iter().filter(|choice| answering.reading.tone(choice) == earlier.tone).collect();
    match alike[..] {
        [only] if earlier.tone != Tone::Other => Ok(Some(only.clone())),
        _ => invalid(format!("No one status of this document means the same as “{}”.", earlier.status)),
    }
}

fn comment_here(
    edit: &mut Transaction,
    definition: DefinitionId,
    earlier: &Earlier,
    prefix: Option<&str>,
) -> Edited<Option<Content>> {
    let is_rich = edit.model()[definition].kind() == Some(Kind::Xhtml);
    let words = match &earlier.rich_comment {
        Some(rich) if is_rich && prefix.is_none() => {
            let mut changes = Vec::new();
            for (place, address) in same::addresses(&rich.markup) {
                if let Some(bytes) = rich.files.get(&address) {
                    changes.push((place, edit.attach(&base::file_name(&address), bytes.clone())));
                }
            }
            return match richtext::rewritten(&xml::splice(&rich.markup, changes)) {
                Ok(markup) => Ok(Some(Content::Text(markup.into()))),
                Err(why) => invalid(format!("ReqIF does not allow the earlier comment: {why}.")),
            };
        }
        Some(rich) if !rich.files.is_empty() => {
            return invalid("The earlier comment has a picture, which would be lost.");
        }
        Some(rich) => richtext::wording(&rich.markup),
        None => earlier.comment.to_string(),
    };
    let text = match prefix {
        Some(status) if words.is_empty() => status.to_owned(),
        Some(status) => format!("{status}: {words}"),
        None => words,
    };
    content_from_text(edit.model().at(definition), &text)
}
