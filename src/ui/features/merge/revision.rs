//! Takes the user's work into the sender's new revision.

use std::path::PathBuf;
use std::rc::Rc;

use super::merging::{Chosen, Done, ask, carry_out, files_field};
use super::plan;
use crate::base::Progress;
use crate::edit::internal::{self, Table};
use crate::exchange::merge::Purpose;
use crate::exchange::survey::Quick;
use crate::exchange::{Update, Version};
use crate::model::Model;
use crate::team::{Companion, Opened};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::files;
use crate::ui::document::shell::{SHOW_DETAILS, Shell};
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets;
use crate::view::counted;

pub(super) fn open(tab: &mut Tab, shell: &mut Shell) {
    const CHOOSE: &str = "Choose the new revision…";
    let is_known = tab.sharing.companion.knows_received(&tab.editor.draft().package.model);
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
        widgets::caption(ui, "The file as you received it");
        if base.borrow().is_empty() {
            ui.weak(if is_known {
                "✓ reqdesk has it already, and so can tell your changes from the sender’s."
            } else {
                "Recommended: it may still be in the sender’s e-mail. Without it, reqdesk has to guess which changes are yours, and may put an old value over a new one of the sender’s."
            });
        }
        files_field(ui, shell, &base, "Choose the file as received…", 1);
        let answer = confirm_buttons(ui, "Show what is carried over", !new.borrow().is_empty());
        if answer == Some(true)
            && let Some(new) = new.borrow().first()
        {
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
    let mode = tab.mode.name;
    let known = tab.sharing.companion.clone();
    let with_internal = tab.model().clone();
    let mut notes = Table::of(&with_internal);
    notes.keep_strays(&known.internal, &with_internal);
    let mut companion = Companion::with(corrections.clone(), notes);
    let work = move |progress: &Progress| {
        let new = files::load_version(&path, &corrections, progress)?;
        let base = base.map(|base| files::load_version(&base, &corrections, progress)).transpose()?;
        let received = if base.is_none() {
            known.received(&mine.draft, progress).map_err(|error| error.to_string())?
        } else {
            None
        };
        let update = match received {
            Some(draft) => Update::with_received(
                mine,
                new,
                Version::corrected("The file as received", draft, &corrections),
                progress,
            ),
            None => Update::new(mine, new, base, progress),
        };
        update.map_err(|error| error.to_string())
    };
    shell.work("Comparing the revisions", work, move |workspace, update| match update {
        Ok(Update { mut merge, flags, earlier_flags }) => {
            let rows = flags.iter().map(|(object, _)| object).collect::<hashbrown::HashSet<_>>().len();
            if rows > 0 {
                let rows = counted(rows, "row");
                merge.notes.push(format!(
                    "The sender has changed {rows} that you had answered. They will be marked “Changed since your answer”, and show what changed."
                ));
            }
            plan::open(&mut workspace.shell, merge, Purpose::Update, String::new(), move |workspace, merge| {
                done.set(true);
                let draft = merge.target.draft.clone();
                let update = Update { merge, flags, earlier_flags };
                let opened = move |_: &Progress| {
                    companion.keep_as_received(&draft).map_err(|error| error.to_string())?;
                    Ok(Opened::new(draft, companion))
                };
                files::open_with(&mut workspace.shell, name, None, opened, move |tab, shell| {
                    tab.left_in = Some(mode.to_owned());
                    carry_over(tab, shell, &update, &with_internal);
                });
            });
        }
        Err(error) => workspace.shell.error("Nothing was carried over", error),
    });
}

/// `tab` holds the new revision, and `mine` is the user's file with its internal columns.
fn carry_over(tab: &mut Tab, shell: &mut Shell, update: &Update, mine: &Model) {
    carry_out(tab, shell, "Carry over my answers", &update.merge, |edit| {
        internal::carry(edit, mine, |row| update.successor(row));
        update.apply(edit)
    });
    tab.is_fresh = true;
    if let Some((first, _)) = update.flags.first() {
        let flagged = update.flags.iter().map(|(object, _)| *object).collect();
        tab.view.subset = Some((Quick::Flagged, std::sync::Arc::new(flagged)));
        tab.go_to(shell, (*first).into(), None);
        if shell.settings.get(SHOW_DETAILS) == Some(false) {
            shell.settings.set(SHOW_DETAILS, true);
        }
    }
}
