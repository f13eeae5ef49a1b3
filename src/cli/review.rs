//! `reqdesk comment` and `resolve`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Failure, Outcome, say};
use crate::edit::Editor;
use crate::exchange::comments::{self, CommentKind, Comments, NewComment, Spot};
use crate::model::Object;
use crate::view::{self, Nesting, Reading};

const KINDS: [&str; 3] = ["comment", "question", "change-request"];

#[derive(clap::Args)]
pub(super) struct CommentArguments {
    file: PathBuf,
    /// The object's IDENTIFIER, or the ID that people see. A comment's IDENTIFIER makes this a reply
    #[arg(long, value_name = "ID")]
    object: String,
    #[arg(long, value_name = "NAME")]
    author: String,
    #[arg(long, allow_hyphen_values = true, required_unless_present = "suggest")]
    text: Option<String>,
    #[arg(long, default_value = "comment", value_parser = KINDS)]
    kind: String,
    /// The words that the comment is about
    #[arg(long, default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    quote: String,
    /// Which of several equal quotes is meant, from 1
    #[arg(long, value_name = "N", requires = "quote", value_parser = clap::value_parser!(u32).range(1..))]
    occurrence: Option<u32>,
    /// Where the quote stands. Without it, in the heading and the text, or else in any attribute
    #[arg(long)]
    attribute: Option<String>,
    /// The wording that is to replace the quote, or else the whole text. "" suggests deleting it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    suggest: Option<String>,
    /// Has no effect: any document takes comments
    #[arg(long)]
    owner: bool,
    /// Where to save; may be FILE itself
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    uses: crate::cli::reading::Uses,
}

#[derive(clap::Args)]
pub(super) struct ResolveArguments {
    file: PathBuf,
    /// The comment's IDENTIFIER, as `comment` printed it and `export --review` lists it
    #[arg(long, value_name = "ID")]
    comment: String,
    /// Who closes it
    #[arg(long, value_name = "NAME")]
    author: String,
    /// Put its suggested wording into the text. Without it, a suggestion is rejected
    #[arg(long)]
    accept: bool,
    /// Lift the sender's access rules
    #[arg(long)]
    owner: bool,
    /// Where to save; may be FILE itself
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    uses: crate::cli::reading::Uses,
}

pub(super) fn comment(arguments: &CommentArguments, out: &mut impl Write) -> Outcome {
    let mut editor = Editor::new(super::open(&arguments.file)?);
    let model = &editor.model().clone();
    let reading = arguments.uses.reading(model, &arguments.file)?;
    let about = reading.find_object(model, &arguments.object)?;
    let spot = find_spot(arguments, &reading, about)?;
    let kind = KINDS.iter().zip(CommentKind::ALL).find(|(name, _)| **name == arguments.kind).map(|(_, kind)| kind);
    let comment = NewComment {
        author: &arguments.author,
        kind: kind.unwrap_or_default(),
        text: arguments.text.as_deref().unwrap_or_default(),
        quote: &arguments.quote,
        spot: spot.as_ref(),
        wording: arguments.suggest.as_deref(),
    };
    let added = editor.edit("Comment", |edit| comments::add(edit, about.id(), comment));
    let added = added.map_err(|rejected| super::refusal(model, &reading, &rejected))?;
    super::write(editor.draft(), &arguments.output)?;
    writeln!(out, "{}", editor.model()[added].identifier)?;
    Ok(ExitCode::SUCCESS)
}

/// A plain comment is taken with any quote. A suggestion must name one place.
fn find_spot(arguments: &CommentArguments, reading: &Reading, row: Object) -> Result<Option<Spot>, Failure> {
    let attribute = arguments.attribute.as_ref().map(|name| view::find_attribute(row, name)).transpose()?;
    let attribute = attribute.map(|definition| definition.id());
    let quote = &arguments.quote;
    if quote.trim().is_empty() {
        let text =
            if arguments.suggest.is_some() { reading.main(row, Nesting::Leaf).parts().next_back() } else { None };
        return Ok(attribute.or(text).and_then(|definition| Spot::whole(row, definition)));
    }
    let mut spots = comments::search(reading, row, attribute, quote);
    let title = reading.title(row);
    let count = spots.len();
    let trouble = match arguments.occurrence.map(|number| number as usize) {
        _ if count == 0 => format!("“{quote}” is not in {title}."),
        Some(number) if number <= count => return Ok(Some(spots.swap_remove(number - 1))),
        Some(number) => {
            format!("“{quote}” stands {} in {title}, so it has no occurrence {number}.", view::counted(count, "time"))
        }
        None if count == 1 => return Ok(spots.pop()),
        None => format!("“{quote}” stands {count} times in {title}. --occurrence says which is meant."),
    };
    if arguments.suggest.is_some() || arguments.occurrence.is_some() {
        return Err(Failure::Usage(trouble));
    }
    say(&format!("{trouble} The comment is on the whole row."));
    Ok(None)
}

pub(super) fn resolve(arguments: &ResolveArguments) -> Outcome {
    if arguments.author.trim().is_empty() {
        return Err(Failure::Usage("--author needs a name.".into()));
    }
    let mut editor = Editor::new(super::open(&arguments.file)?);
    editor.owner = arguments.owner;
    let model = &editor.model().clone();
    let reading = std::sync::Arc::new(arguments.uses.reading(model, &arguments.file)?);
    editor.follow_up = crate::exchange::flagging_of_answers(model, &reading);
    let all = Comments::read(model);
    let named = reading.find_object(model, &arguments.comment)?;
    let Some(thread) = all.thread_of(named.id()) else {
        return Err(Failure::Usage(format!("{} is a row, and no review comment.", reading.title(named))));
    };
    let label =
        format!("the suggestion on {}", thread.subject.map(|row| reading.title(model.at(row))).unwrap_or_default());
    let closed = editor.edit(&label, |edit| {
        if arguments.accept {
            comments::accept(edit, &reading, &all, thread, &arguments.author).map(Some)
        } else {
            comments::resolve(edit, thread.comment.object, &arguments.author).map(|()| None)
        }
    });
    let reworded = closed.map_err(|rejected| super::refusal(model, &reading, &rejected))?;
    if let Some((row, definition)) = thread.subject.zip(reworded) {
        super::set::tell_of_copies(&reading, model.at(row), editor.model().at(row), definition);
    }
    if !editor.is_modified() {
        say(&format!("The comment was closed already: {}.", thread.state()));
    }
    super::save(&editor, &arguments.output)?;
    Ok(ExitCode::SUCCESS)
}
