//! `reqdesk info`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Outcome, printable};
use crate::access::{self, Dialect};
use crate::format::Origin;
use crate::model::Section;
use crate::view;

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let draft = super::open(&arguments.file)?;
    let model = &draft.model;
    let format = match draft.package.origin() {
        Origin::Rif => "rif",
        Origin::Model => "sysml",
        Origin::Reqif if draft.package.is_archive() => "reqifz",
        Origin::Reqif => "reqif",
    };
    let count = |section| model.all(section).count();
    let [specifications, objects, relations] =
        [Section::Specifications, Section::Objects, Section::Relations].map(count);
    let documents = model.documents().len();
    if arguments.json {
        // Where an archive's documents differ, the most explicit dialect stands for them.
        let access = model
            .documents()
            .map(|document| access::dialect(model, document))
            .max()
            .unwrap_or(Dialect::Unmarked)
            .name();
        let info = serde_json::json!({
            "format": format, "documents": documents, "specifications": specifications, "objects": objects,
            "relations": relations, "access": access,
        });
        writeln!(out, "{info}")?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut line = |label: &str, text: &str| writeln!(out, "{:16}{}", format!("{label}:"), printable(text));
    line("Format", format)?;
    for (label, count) in
        [("Documents", documents), ("Specifications", specifications), ("Objects", objects), ("Relations", relations)]
    {
        line(label, &count.to_string())?;
    }
    for document in model.documents() {
        line("Document", draft.package.document_name(document))?;
        for (field, text) in model[model.header(document)].fields.iter().filter(|(_, text)| !text.trim().is_empty()) {
            line(field.label(), &view::shorten(text, 200))?;
        }
        let rights: String = view::banner(model, document).into_iter().map(|(part, _)| part).collect();
        line("Access", &format!("{}. {rights}", access::dialect(model, document).name()))?;
    }
    Ok(ExitCode::SUCCESS)
}
