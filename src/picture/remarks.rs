//! What the reader should know about the picture that an object shows.

use super::Picture;
use crate::format::Draft;
use crate::richtext::Object;

/// Lower-case phrases, like the flaws of a rich text.
pub(crate) fn remarks(draft: &Draft, document: u32, object: &Object, picture: &Picture) -> Vec<String> {
    let name = object.name();
    let mut remarks: Vec<String> = picture.flaws.iter().map(|flaw| format!("{flaw} in {name}")).collect();
    if picture.source > 0
        && let Some(address) = object.sources.first()
        && let Err(why) = draft.attachment(document, address)
    {
        remarks.push(format!("{name} is {why}, and only its preview is shown"));
    }
    remarks
}
