//! Takes partners' replies into the document, each against the file that its partner was sent.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use egui::Ui;

use super::merging::{Chosen, Done, ask, carry_out, files_field};
use super::plan;
use crate::base::{Progress, name_of};
use crate::exchange::merge::{Columns, Merge, Purpose};
use crate::exchange::{self, Version};
use crate::team::{Companion, Sent};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::document::{files, sharing};
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets;
use crate::view;

/// What a reply answers.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Base {
    Document,
    File(PathBuf),
    /// A place in the companion's list of what was sent.
    Sent(usize),
}

struct Reply {
    path: PathBuf,
    /// It is named after its partner.
    version: Version,
}

/// The replies that are still to be merged. Those with one base have one plan.
type Queue = BTreeMap<Base, Vec<Reply>>;

fn describe(sent: &Sent) -> String {
    let partner = if sent.partner.is_empty() { String::new() } else { format!(" for {}", sent.partner) };
    format!("“{}”, prepared{partner} on {}", sent.file, view::readable_date(sent.time.get(..19).unwrap_or(&sent.time)))
}

/// Version 1 of the settings lists the files that were prepared from a document.
fn prepared_in_first_release(tab: &Tab, shell: &Shell) -> Vec<PathBuf> {
    let header = &tab.model()[tab.model().header(0)];
    let known: Vec<PathBuf> = shell.settings.get(&format!("prepared/{}", header.identifier)).unwrap_or_default();
    known.into_iter().filter(|path| path.is_file()).take(5).collect()
}

pub(super) fn open(tab: &mut Tab, shell: &mut Shell) {
    let replies = Chosen::default();
    let sent = Chosen::default();
    let done = Done::default();
    let mut corrected: BTreeMap<PathBuf, Option<Base>> = BTreeMap::new();
    let prepared = prepared_in_first_release(tab, shell);
    if let ([only], []) = (&prepared[..], &tab.sharing.companion.sent[..]) {
        sent.borrow_mut().push(only.clone());
    }
    shell.later({
        let replies = Rc::clone(&replies);
        move |workspace| ask(&mut workspace.shell, &replies, "Choose a reply")
    });
    tab_form(shell, format!("Merge replies into {}", tab.name), 600.0, move |ui, tab, shell| {
        let companion = &tab.sharing.companion;
        ui.label("You see each partner’s changes before any of them is taken.");
        widgets::caption(ui, "Replies");
        let height = widgets::room(ui, 420.0) / 2.0;
        egui::ScrollArea::vertical()
            .max_height(height)
            .show(ui, |ui| files_field(ui, shell, &replies, "Add a reply…", usize::MAX));
        widgets::caption(ui, "The file that was sent");
        ui.weak(if companion.sent.is_empty() {
            "That file says what a partner was allowed to change. It is this document, unless you sent an extract or have edited it since. A partner is named after the reply’s file."
        } else {
            "That file says what a partner was allowed to change. Each reply finds it, and its partner, among the files that you prepared."
        });
        if sent.borrow().is_empty() {
            egui::ScrollArea::vertical().id_salt("bases").max_height(height).show(ui, |ui| {
                if companion.sent.is_empty() {
                    return;
                }
                for reply in replies.borrow().iter() {
                    ui.push_id(reply, |ui| {
                        choose_base(ui, companion, reply, corrected.entry(reply.clone()).or_default())
                    });
                }
            });
            for path in &prepared {
                if ui
                    .link(format!("{}, which you prepared", name_of(path)))
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    sent.replace(vec![path.clone()]);
                }
            }
        }
        files_field(ui, shell, &sent, "Choose the file that was sent…", 1);
        let answer = confirm_buttons(ui, "Show the changes", !replies.borrow().is_empty());
        if answer == Some(true) {
            let for_all = sent.borrow().first().cloned().map(Base::File);
            let with_base = |path: &PathBuf| (path.clone(), for_all.clone().or(corrected.get(path).cloned().flatten()));
            read(tab, shell, replies.borrow().iter().map(with_base).collect(), Rc::clone(&done));
        }
        answer != Some(false) && !done.get()
    });
}

fn choose_base(ui: &mut Ui, companion: &Companion, reply: &Path, base: &mut Option<Base>) {
    let mut choices = vec![(None, "Find it automatically".to_owned())];
    choices.extend(companion.sent.iter().enumerate().rev().map(|(at, sent)| (Some(Base::Sent(at)), describe(sent))));
    choices.push((Some(Base::Document), "This document".to_owned()));
    widgets::columns(ui, 2, |ui, column| match column {
        0 => _ = ui.add(egui::Label::new(format!("“{}” answers", name_of(reply))).truncate()),
        _ => _ = widgets::choose(ui, &format!("What {} answers", name_of(reply)), base, choices.clone()),
    });
}

/// Opens the replies, and finds the base of each that has none.
fn read(tab: &Tab, shell: &mut Shell, replies: Vec<(PathBuf, Option<Base>)>, done: Done) {
    let corrections = tab.reading().corrections().clone();
    let companion = tab.sharing.companion.clone();
    let id = tab.id;
    let work = move |progress: &Progress| {
        let paths: Vec<_> = replies.iter().map(|(path, _)| path.clone()).collect();
        let mut queue = Queue::new();
        for ((path, base), name) in replies.into_iter().zip(exchange::partner_names(&paths)) {
            let version = Version { name, ..files::load_version(&path, &corrections, progress)? };
            let base = base.or_else(|| companion.base_of(version.model(), &path).map(Base::Sent));
            queue.entry(base.unwrap_or(Base::Document)).or_default().push(Reply { path, version });
        }
        for (base, replies) in &mut queue {
            // Several replies to one file must not take each other's column.
            if let (Base::Sent(at), [only]) = (base, &mut replies[..])
                && !companion.sent[*at].partner.is_empty()
            {
                only.version.name.clone_from(&companion.sent[*at].partner);
            }
        }
        Ok::<_, String>((queue, companion))
    };
    shell.work("Opening the replies", work, move |workspace, read| match read {
        Ok((queue, companion)) => workspace.with(id, |tab, shell| plan_next(tab, shell, queue, companion, done)),
        Err(error) => workspace.shell.error("Nothing was merged", error),
    });
}

/// `companion` is the one that the bases were found in.
fn plan_next(tab: &Tab, shell: &mut Shell, mut queue: Queue, companion: Companion, done: Done) {
    let Some((base, replies)) = queue.pop_first() else { return };
    let returned: Vec<_> = replies.iter().map(|reply| (reply.version.name.clone(), reply.path.clone())).collect();
    let sent = if let Base::Sent(at) = base { companion.sent.get(at).cloned() } else { None };
    let own = tab.version();
    let id = tab.id;
    let known = companion.clone();
    let waiting: Vec<_> = queue.values().flatten().map(|reply| name_of(&reply.path)).collect();
    let mut about = Vec::new();
    if let Some(sent) = &sent {
        let files: Vec<_> = replies.iter().map(|reply| name_of(&reply.path)).collect();
        about.push(format!("“{}” is the reply to {}.", files.join(", "), describe(sent)));
    }
    if !waiting.is_empty() {
        about.push(format!("The changes of {} are shown after these.", waiting.join(", ")));
    }
    let work = move |progress: &Progress| compare(own, &base, replies, &known, progress);
    shell.work("Comparing the replies", work, move |workspace, merge| match merge {
        Ok(merge) if merge.items.is_empty() && !merge.confirms_answers() && !queue.is_empty() => {
            let names: Vec<_> = returned.iter().map(|(_, path)| name_of(path)).collect();
            workspace.with(id, |tab, shell| plan_next(tab, shell, queue, companion, done));
            workspace.shell.error("There is nothing to take", format!("{} holds nothing new.", names.join(", ")));
        }
        Ok(merge) => {
            plan::open(&mut workspace.shell, merge, Purpose::Merge, about.join(" "), move |workspace, merge| {
                done.set(true);
                workspace.bring_to_front(id);
                workspace.with(id, |tab, shell| {
                    carry_out(tab, shell, "Merge replies", &merge, |edit| merge.apply(edit));
                    let mut record = Companion::default();
                    for (partner, path) in &returned {
                        record.record_returned(partner, path, sent.as_ref());
                    }
                    sharing::amend(tab, move |companion| companion.absorb_files(&record));
                    plan_next(tab, shell, queue, companion, done);
                });
            })
        }
        Err(error) => {
            let rest = if waiting.is_empty() {
                String::new()
            } else {
                format!("\n\nNot merged either: {}.", waiting.join(", "))
            };
            workspace.shell.error("Nothing was merged", error + &rest);
        }
    });
}

fn compare(
    own: Version,
    base: &Base,
    replies: Vec<Reply>,
    companion: &Companion,
    progress: &Progress,
) -> Result<Merge, String> {
    let corrections = own.reading.corrections().clone();
    let files = replies.iter().map(|reply| name_of(&reply.path)).collect::<Vec<_>>().join(", ");
    // In shared columns one answer would win, and a further round could not tell whose it is.
    let mut columns = if replies.len() > 1 { Columns::ForEachPartner } else { Columns::Shared };
    let mut note = None;
    let (sent, into) = match base {
        Base::Document => {
            if !companion.sent.is_empty() {
                note = Some(format!("{files} is compared with this document, and not with a file that you prepared."));
            }
            (own, None)
        }
        Base::File(path) => (files::load_version(path, &corrections, progress)?, Some(own)),
        Base::Sent(at) => {
            let sent = &companion.sent[*at];
            let draft = companion.open_sent(sent, progress).map_err(|error| error.to_string())?;
            // Only a column of their own says in the next round whose answers these are.
            if !sent.partner.is_empty() {
                columns = Columns::ForEachPartner;
            }
            (Version::corrected(&sent.file, draft, &corrections), Some(own))
        }
    };
    let replies = replies.into_iter().map(|reply| reply.version).collect();
    let mut merge = Merge::of_replies(sent, into, replies, progress).map_err(|error| error.to_string())?;
    // Both plans are made here, so that the tick for them does not keep the window waiting.
    merge.set_columns(Columns::ForEachPartner);
    merge.set_columns(columns);
    merge.notes.splice(..0, note.into_iter().chain(merge.note_on_other_wording()));
    Ok(merge)
}
