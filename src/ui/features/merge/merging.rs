//! Choosing the files for a merge or an update, and carrying out what the user decided.

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::rc::Rc;

use egui::Ui;

use super::plan;
use crate::base::Progress;
use crate::edit::{Edited, Transaction};
use crate::exchange::merge::{Columns, Merge, Purpose, Report, Verdict};
use crate::exchange::survey::Quick;
use crate::exchange::{self, Update, Version};
use crate::ui::document::dialogs::{picker, tab_form};
use crate::ui::document::files;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::paths::name_of;
use crate::ui::kit::widgets;
use crate::view::{self, counted};

/// Files that a dialog lists, and that the file dialog on top of it adds to.
type Chosen = Rc<RefCell<Vec<PathBuf>>>;

/// Set once a plan is carried out. Until then its form stays open below it, so that Cancel leads back to the files.
type Done = Rc<Cell<bool>>;

/// Lists the files, and offers `button` while there are fewer than `most`.
fn files_field(ui: &mut Ui, shell: &mut Shell, chosen: &Chosen, button: &str, most: usize) {
    chosen.borrow_mut().retain(|path| {
        let name = |ui: &mut Ui| ui.label(name_of(path)).on_hover_text(path.display().to_string());
        let remove = |ui: &mut Ui| widgets::icon(ui, "✕", &format!("Leave out {}", name_of(path))).clicked();
        !egui::Sides::new().shrink_left().truncate().show(ui, name, remove).1
    });
    if chosen.borrow().len() < most && ui.button(button).clicked() {
        ask(shell, chosen, button);
    }
}

fn ask(shell: &mut Shell, chosen: &Chosen, title: &str) {
    let chosen = Rc::clone(chosen);
    picker::open(shell, title.trim_end_matches('…'), files::EXTENSIONS, move |_, path| {
        chosen.borrow_mut().retain(|known| *known != path);
        chosen.borrow_mut().push(path);
    });
}

pub(in crate::ui) fn replies(tab: &mut Tab, shell: &mut Shell) {
    let replies = Chosen::default();
    let sent = Chosen::default();
    let done = Done::default();
    let prepared = super::prepare::files(tab, shell);
    if let [only] = &prepared[..] {
        sent.borrow_mut().push(only.clone());
    }
    shell.later({
        let replies = Rc::clone(&replies);
        move |workspace| ask(&mut workspace.shell, &replies, "Choose a reply")
    });
    tab_form(shell, format!("Merge replies into {}", tab.name), 520.0, move |ui, tab, shell| {
        ui.label("You see each partner’s changes before any of them is taken. A partner is named after the file.");
        widgets::caption(ui, "Replies");
        egui::ScrollArea::vertical()
            .max_height(widgets::room(ui, 400.0))
            .show(ui, |ui| files_field(ui, shell, &replies, "Add a reply…", usize::MAX));
        widgets::caption(ui, "The file that was sent");
        ui.weak(match prepared.len() {
            0 => "Its rights decide what a partner was allowed to change. It is this document, unless you sent an extract or have edited it since.",
            _ => "Its rights decide what a partner was allowed to change. Without one, those of this document do.",
        });
        let offered = if sent.borrow().is_empty() { &prepared[..] } else { &[] };
        for path in offered {
            if ui
                .link(format!("{}, which you prepared", name_of(path)))
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                sent.replace(vec![path.clone()]);
            }
        }
        files_field(ui, shell, &sent, "Choose the file that was sent…", 1);
        let answer = confirm_buttons(ui, "Show the changes", !replies.borrow().is_empty());
        if answer == Some(true) {
            merge(tab, shell, replies.borrow().clone(), sent.borrow().first().cloned(), Rc::clone(&done));
        }
        answer != Some(false) && !done.get()
    });
}

fn merge(tab: &Tab, shell: &mut Shell, paths: Vec<PathBuf>, sent: Option<PathBuf>, done: Done) {
    let own = tab.version();
    let corrections = tab.reading().corrections().clone();
    let id = tab.id;
    let work = move |progress: &Progress| {
        let named = paths.iter().zip(exchange::partner_names(&paths));
        let replies = named
            .map(|(path, name)| Ok(Version { name, ..files::load_version(path, &corrections, progress)? }))
            .collect::<Result<_, String>>()?;
        let (sent, into) = match sent {
            Some(path) => (files::load_version(&path, &corrections, progress)?, Some(own)),
            None => (own, None),
        };
        let mut merge = Merge::of_replies(sent, into, replies, progress).map_err(|error| error.to_string())?;
        // Both plans are made here, so that the tick for them does not keep the window waiting.
        merge.set_columns(Columns::ForEachPartner);
        merge.set_columns(Columns::Shared);
        merge.notes.splice(..0, merge.note_on_other_wording());
        Ok::<_, String>(merge)
    };
    shell.work("Comparing the replies", work, move |workspace, merge| match merge {
        Ok(merge) => plan::open(&mut workspace.shell, merge, Purpose::Merge, move |workspace, merge| {
            done.set(true);
            workspace.bring_to_front(id);
            workspace.with(id, |tab, shell| carry_out(tab, shell, "Merge replies", &merge, |edit| merge.apply(edit)));
        }),
        Err(error) => workspace.shell.error("Nothing was merged", error),
    });
}

pub(in crate::ui) fn revision(_: &mut Tab, shell: &mut Shell) {
    const CHOOSE: &str = "Choose the new revision…";
    let new = Chosen::default();
    let base = Chosen::default();
    let done = Done::default();
    shell.later({
        let new = Rc::clone(&new);
        move |workspace| ask(&mut workspace.shell, &new, CHOOSE)
    });
    tab_form(shell, "Take a new revision", 520.0, move |ui, tab, shell| {
        ui.label(format!(
            "The sender’s new revision opens in a tab of its own, with your answers, comments and links from {}.",
            tab.name
        ));
        widgets::caption(ui, "New revision");
        files_field(ui, shell, &new, CHOOSE, 1);
        widgets::caption(ui, "The file as you first received it (optional)");
        ui.weak("It may still be in the sender’s e-mail. It shows who changed what. Without it, all values in the cells that you may edit count as yours.");
        files_field(ui, shell, &base, "Choose the file as received…", 1);
        let answer = confirm_buttons(ui, "Show what is carried over", !new.borrow().is_empty());
        if let Some(new) = new.borrow().first().filter(|_| answer == Some(true)) {
            update(tab, shell, new.clone(), base.borrow().first().cloned(), Rc::clone(&done));
        }
        answer != Some(false) && !done.get()
    });
}

fn update(tab: &Tab, shell: &mut Shell, path: PathBuf, base: Option<PathBuf>, done: Done) {
    // It has no file yet, so that saving leaves the revision as it was received, for the next update.
    let name = format!("{} reply.reqifz", path.file_stem().unwrap_or_default().to_string_lossy());
    let mine = tab.version();
    let corrections = tab.reading().corrections().clone();
    let work = move |progress: &Progress| {
        let new = files::load_version(&path, &corrections, progress)?;
        let base = base.map(|base| files::load_version(&base, &corrections, progress)).transpose()?;
        Update::new(mine, new, base, progress).map_err(|error| error.to_string())
    };
    shell.work("Comparing the revisions", work, move |workspace, update| match update {
        Ok(Update { mut merge, flags }) => {
            let rows = flags.iter().map(|(object, _)| object).collect::<hashbrown::HashSet<_>>().len();
            if rows > 0 {
                let rows = counted(rows, "row");
                merge.notes.push(format!(
                    "The sender has changed {rows} that you had answered. Each gets a flag, and shows what changed. Until you settle them, the flags are saved in the file, as the specification “Changed since your answer”."
                ));
            }
            plan::open(&mut workspace.shell, merge, Purpose::Update, move |workspace, merge| {
                done.set(true);
                let draft = merge.target.draft.clone();
                let update = Update { merge, flags };
                files::open_with(
                    &mut workspace.shell,
                    name,
                    None,
                    |_| Ok(draft),
                    move |tab, shell| {
                        carry_out(tab, shell, "Carry over my answers", &update.merge, |edit| update.apply(edit));
                        let flagged = update.flags.iter().map(|(object, _)| *object).collect();
                        tab.view.subset = (rows > 0).then(|| (Quick::Flagged, std::sync::Arc::new(flagged)));
                        if let Some((object, _)) = update.flags.first() {
                            tab.go_to(shell, (*object).into(), None);
                        }
                    },
                );
            });
        }
        Err(error) => workspace.shell.error("Nothing was carried over", error),
    });
}

/// As one undo step.
fn carry_out(
    tab: &mut Tab,
    shell: &mut Shell,
    label: &str,
    merge: &Merge,
    apply: impl FnOnce(&mut Transaction) -> Edited<Report>,
) {
    let Some(report) = tab.edit(shell, label, apply) else { return };
    tab.view.filter_again();
    let count = |is_counted: fn(Verdict) -> bool| report.count_cards(is_counted);
    let mut summary = format!("Took {}.", counted(count(Verdict::is_taken), "change"));
    let flagged = count(|verdict| verdict == Verdict::Flagged);
    if flagged > 0 {
        summary += &format!(
            " {} given to other wording.",
            if flagged == 1 { "1 answer was".into() } else { format!("{flagged} answers were") }
        );
    }
    shell.notify(summary + " Undo takes all of it back.");
    let mut lines = Vec::new();
    for entry in report.rulings.iter().filter(|entry| entry.verdict == Verdict::Unfit) {
        let item = &merge.items[entry.item];
        if let Some(offer) = item.taken_offer() {
            let line = merge.line(item, offer);
            let partner = merge.partners[offer.partner].name();
            let value = view::shorten(&line.new.unwrap_or_default(), 200);
            let why = entry.reason.as_deref().unwrap_or_default();
            lines.push(format!("•  {}, {}, from {partner}: “{value}”. {why}", line.subject, line.aspect));
        }
    }
    if !lines.is_empty() {
        let unfit = count(|verdict| verdict == Verdict::Unfit);
        shell.error(&format!("{} did not fit", counted(unfit, "change")), lines.join("\n"));
    }
}
