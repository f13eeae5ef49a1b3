//! `reqdesk set`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::Outcome;
use crate::edit::{Editor, copies};
use crate::model::{DefinitionId, Object};
use crate::view::{self, Reading};

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// The object's IDENTIFIER, or the ID that people see
    #[arg(long, value_name = "ID")]
    object: String,
    /// The attribute's IDENTIFIER or name
    #[arg(long)]
    attribute: String,
    /// Plain text, or a choice's name; repeat it for several choices. "" clears the value
    #[arg(long = "value", value_name = "VALUE", required = true, allow_hyphen_values = true)]
    values: Vec<String>,
    /// The name under which you wrote a review comment that you change
    #[arg(long, value_name = "NAME")]
    author: Option<String>,
    /// Lift the sender's access rules
    #[arg(long)]
    owner: bool,
    /// Where to save; may be FILE itself
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    uses: crate::cli::reading::Uses,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let mut editor = Editor::new(super::open(&arguments.file)?);
    editor.owner = arguments.owner;
    editor.author.clone_from(&arguments.author);
    let model = &editor.model().clone();
    let reading = std::sync::Arc::new(arguments.uses.reading(model, &arguments.file)?);
    editor.follow_up = crate::exchange::flagging_of_answers(model, &reading);
    let object = reading.find_object(model, &arguments.object)?;
    let definition = view::find_attribute(object, &arguments.attribute)?;
    let values: Vec<_> = arguments.values.iter().map(String::as_str).collect();
    let label = format!("{} of {}", reading.title(definition), reading.title(object));
    let edited = editor.edit(&label, |edit| edit.set_texts(object.into(), definition.id(), &values));
    edited.map_err(|rejected| super::refusal(model, &reading, &rejected))?;
    if editor.is_modified() {
        tell_of_copies(&reading, object, editor.model().at(object.id()), definition.id());
    }
    if let Some(remark) = copies::remark(*object, definition.id(), arguments.owner) {
        super::say(remark);
    }
    super::save(&editor, &arguments.output)?;
    Ok(ExitCode::SUCCESS)
}

/// `before` and `now` are one row, in which a value has changed.
pub(super) fn tell_of_copies(reading: &Reading, before: Object, now: Object, changed: DefinitionId) {
    if reading.has_second_copy(*before, changed) {
        super::say(view::SECOND_COPY);
    }
    for copy in reading.stale_copies(before, now, changed) {
        let name = reading.title(now.model().at(copy.definition));
        super::say(&format!("“{name}” repeated the text, and still has its old words."));
    }
}
