//! Save for sending: what a reply holds and lacks, and the file that goes out.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::task::{self, Role};
use super::{progress, state};
use crate::access::listed;
use crate::base::{Progress, is_same_file, name_of};
use crate::check::Checker;
use crate::edit::repair::{self, Repair};
use crate::edit::{Editor, internal};
use crate::exchange::sending::{self, Alteration, Alterations};
use crate::exchange::survey::Quick;
use crate::exchange::{Version, rounds, take_back};
use crate::model::Id;
use crate::team::Companion;
use crate::ui::document::dialogs::{Question, picker, tab_form};
use crate::ui::document::saving::{self, SaveTo};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::differences::{self, status_colours};
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets;
use crate::view::{self, Tone, counted};

const TONES: [(Tone, &str); 5] = [
    (Tone::Agreed, "agreed"),
    (Tone::Partly, "agreed with reservations"),
    (Tone::Unclear, "to be clarified"),
    (Tone::Refused, "not agreed"),
    (Tone::Other, "with another status or only a comment"),
];

const GAPS: [(Quick, &str); 4] = [
    (Quick::WithoutStatus, "with a comment and no status"),
    (Quick::Lacking, "with a status that needs a comment"),
    (Quick::Flagged, "changed since your answer"),
    (Quick::AskedAgain, "that the customer asks about again"),
];

/// The rest is only counted. Compare shows all.
const MOST_ALTERATIONS: usize = 50;

/// How far back the edits are known.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Since {
    Receipt,
    FirstOpening,
    Opening,
}

struct Findings {
    /// `None` in a document of the user's own.
    alterations: Option<Result<Alterations, String>>,
    since: Since,
    repairs: Vec<(Id, Repair)>,
    /// What the repairs would do, in sentences.
    repaired: Vec<String>,
}

pub(super) fn open(tab: &mut Tab, shell: &mut Shell) {
    // What colleagues have answered since must go out too.
    let is_behind = tab.disk.hazard.is_none() && tab.path.as_ref().is_some_and(|path| tab.disk.has_changed(path));
    let id = tab.id;
    if is_behind && !tab.is_original {
        return saving::save(tab, shell, SaveTo::OwnFile, Box::new(move |workspace| workspace.with(id, look)));
    }
    look(tab, shell);
}

fn look(tab: &mut Tab, shell: &mut Shell) {
    let mine = tab.version();
    let companion = tab.sharing.companion.clone();
    let has_sender = tab.sharing.has_sender;
    let id = tab.id;
    shell.work(
        "Checking",
        move |progress| find(mine, &companion, has_sender, progress),
        move |workspace, findings| match findings {
            Ok(findings) => {
                workspace.bring_to_front(id);
                form(&mut workspace.shell, findings);
            }
            Err(error) => workspace.shell.error("The file could not be checked", error),
        },
    );
}

fn find(mine: Version, companion: &Companion, has_sender: bool, progress: &Progress) -> Result<Findings, String> {
    let repairs = Checker::default().check(&mine.draft, progress).map_err(|error| error.to_string())?.repairs();
    let repaired = repair::apply(&mut Editor::new(mine.draft.clone()), &repairs).unwrap_or_default();
    let kept = companion.first_opened(&mine.draft, progress);
    let is_damaged = kept.is_err();
    let received = kept.ok().flatten();
    let since = match received {
        _ if !is_damaged && companion.knows_received(&mine.draft.package.model) => Since::Receipt,
        None => Since::Opening,
        Some(_) => Since::FirstOpening,
    };
    let received = Version::new("the file as received", received.unwrap_or_else(|| mine.draft.as_opened()));
    let alterations =
        has_sender.then(|| sending::alterations(received, mine, progress).map_err(|error| error.to_string()));
    Ok(Findings { alterations, since, repairs, repaired })
}

fn form(shell: &mut Shell, findings: Findings) {
    let mut repairs = true;
    tab_form(shell, "Before you send it", 600.0, move |ui, tab, shell| {
        let mut leaves = false;
        egui::ScrollArea::vertical().max_height(widgets::room(ui, 190.0)).auto_shrink([false, true]).show(ui, |ui| {
            // What the user least wants to send must not lie below the edge.
            let has_alterations = matches!(&findings.alterations, Some(Ok(found)) if !found.all.is_empty());
            if has_alterations {
                leaves |= alterations(ui, tab, shell, &findings);
            }
            leaves |= answers(ui, tab, shell);
            if !has_alterations {
                alterations(ui, tab, shell, &findings);
            }
            for feature in tab.features {
                let Some(finding) = feature.before_sending(tab) else { continue };
                widgets::caption(ui, finding.caption);
                if point(ui, &finding.text, finding.name) {
                    (finding.show)(tab);
                    leaves = true;
                }
            }
            if !findings.repaired.is_empty() {
                ui.checkbox(
                    &mut repairs,
                    format!("Repair {} in the file that is sent", counted(findings.repairs.len(), "problem")),
                );
                if repairs {
                    for sentence in &findings.repaired {
                        ui.weak(sentence);
                    }
                }
            }
            held_back(ui, tab, shell);
        });
        let answer = confirm_buttons(ui, "Save the file to send…", true);
        if answer == Some(true) {
            choose_file(tab, shell, if repairs { findings.repairs.clone() } else { Vec::new() });
        }
        answer.is_none() && !leaves
    });
}

/// Returns whether the user has gone to see some rows.
fn answers(ui: &mut Ui, tab: &Tab, shell: &mut Shell) -> bool {
    let comments = counted(tab.derived.comments.threads.len(), "review comment");
    let is_answering = task::current(tab).is_some() && state(tab).task.role == Role::Supplier;
    widgets::caption(ui, "Answers");
    let found = match &state(tab).progress.counted {
        Some(found) if is_answering => found,
        _ => {
            ui.label(comments);
            return false;
        }
    };
    ui.label(format!("{} of {} answered, {comments}", found.tally.answered(), counted(found.tally.total(), "row")));
    ui.horizontal_wrapped(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for (tone, words) in TONES.into_iter().filter(|(tone, _)| found.tally.count(*tone) > 0) {
            widgets::chip(ui, &format!("{} {words}", found.tally.count(tone)), status_colours(shell.theme, tone));
        }
    });
    widgets::caption(ui, "Gaps");
    let mut gaps = vec![(Quick::Unanswered, "without an answer", found.tally.count(Tone::Pending))];
    gaps.extend(GAPS.map(|(quick, words)| (quick, words, found.objects(quick).len())));
    gaps.retain(|(.., count)| *count > 0);
    let mut leaves = false;
    for &(quick, words, count) in &gaps {
        if point(ui, &format!("⚠ {} {words}", counted(count, "row")), quick.label()) {
            shell.with_tab(move |tab, shell| progress::filter(tab, shell, quick));
            leaves = true;
        }
    }
    if found.tally.total() == 0 {
        ui.label(format!("⚠ {}", super::answering::NOTHING_TO_ANSWER));
    } else if gaps.is_empty() {
        ui.label("✓ None");
    }
    leaves
}

/// Returns whether some were taken back, after which the check starts again.
fn alterations(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, findings: &Findings) -> bool {
    let Some(found) = &findings.alterations else { return false };
    widgets::caption(ui, "Edits to what the sender wrote");
    let Alterations { diff, all } = match found {
        Ok(alterations) => alterations,
        Err(reason) => {
            ui.label(format!("⚠ Not known. {reason}"));
            return false;
        }
    };
    if findings.since == Since::FirstOpening {
        ui.weak(
            "This file had been changed since its export, by someone. These are the edits since you first opened it.",
        );
    } else if findings.since == Since::Opening {
        ui.weak("The file as it was received is not known, so these are only the edits since you opened it.");
    }
    if all.is_empty() && findings.since != Since::Receipt {
        ui.label("None since then.");
    } else if all.is_empty() {
        ui.label("✓ The sender’s text is unchanged");
    }
    let mut unwanted = &all[..0];
    if all.len() > 1 && ui.button(format!("Take back all {}", all.len())).clicked() {
        unwanted = all;
    }
    for alteration in all.iter().take(MOST_ALTERATIONS) {
        if alteration_line(ui, shell, alteration) {
            unwanted = std::slice::from_ref(alteration);
        }
    }
    if all.len() > MOST_ALTERATIONS {
        ui.label(format!("And {} more.", all.len() - MOST_ALTERATIONS));
    }
    if unwanted.is_empty() {
        return false;
    }
    let label = format!("Take back {}", counted(unwanted.len(), "edit"));
    let outcome = tab.editor.edit(&label, |edit| take_back(edit, diff, unwanted.iter().map(|it| &it.change)));
    tab.refresh(shell);
    match outcome {
        Ok(None) => shell.with_tab(look),
        Ok(Some(remark)) => {
            let question = Question::new("Taken back, as far as that can be done", remark);
            shell.open(question.answer("Go on", |workspace| workspace.with_tab(look)));
        }
        Err(why) => {
            shell.error("Nothing was taken back", tab.explain(&why));
            return false;
        }
    }
    true
}

/// Returns whether the user wants to take it back.
fn alteration_line(ui: &mut Ui, shell: &Shell, alteration: &Alteration) -> bool {
    let Alteration { line, is_forbidden, .. } = alteration;
    let name = format!("{}: {}", line.subject, line.aspect);
    let forbidden = if *is_forbidden { ". The sender has not allowed this" } else { "" };
    let text = |ui: &mut Ui| ui.colored_label(shell.theme.warning.text, format!("⚠ {name}{forbidden}"));
    let link = |ui: &mut Ui| ui.link("Take back").accessible_name(format!("Take back {name}")).clicked();
    let (_, is_unwanted) = egui::Sides::new().shrink_left().wrap().show(ui, text, link);
    if line.old != line.new {
        differences::words(ui, line.old.as_deref().unwrap_or_default(), line.new.as_deref().unwrap_or_default());
    }
    is_unwanted
}

fn held_back(ui: &mut Ui, tab: &Tab, shell: &Shell) {
    let mut names: Vec<_> = internal::columns(tab.model()).iter().map(|name| format!("“{name}”")).collect();
    if tab.derived.flags.values().flatten().any(|flag| !flag.is_senders) {
        names.push(format!("the flags “{}”", Quick::Flagged.label()));
    }
    if !names.is_empty() {
        widgets::caption(ui, "Kept out of the file that is sent");
        ui.label(format!("{}.", listed(&names)));
    }
    let partners: Vec<String> = rounds::partners(tab.model()).into_iter().map(String::from).collect();
    if !partners.is_empty() {
        widgets::caption(ui, "Not for a partner’s eyes");
        let warning = format!(
            "⚠ The file will hold the answers of {}. For one of them, use Exchange → Prepare for a partner.",
            listed(&partners)
        );
        ui.colored_label(shell.theme.bad.text, warning);
    }
}

/// Returns whether the user wants to see it.
fn point(ui: &mut Ui, text: &str, name: &str) -> bool {
    let link = |ui: &mut Ui| ui.link("Show").accessible_name(format!("Show: {name}")).clicked();
    egui::Sides::new().shrink_left().wrap().show(ui, |ui| ui.label(text), link).1
}

fn choose_file(tab: &Tab, shell: &mut Shell, repairs: Vec<(Id, Repair)>) {
    let is_plain = Path::new(&tab.name).extension().is_some_and(|ending| ending.eq_ignore_ascii_case("reqif"));
    // Attachments beside a plain document would not travel with it.
    let has_files = is_plain && tab.editor.draft().attachments().iter().any(|(.., size)| size.is_ok());
    let suggested = tab.path_beside(if is_plain && !has_files { " to send.reqif" } else { " to send.reqifz" });
    let mine = tab.version();
    let own = tab.path.clone();
    picker::save(shell, "Save the file to send", &["reqifz", "reqif"], &suggested, move |workspace, path| {
        let name = name_of(&path);
        let work = move |_: &Progress| write(&mine, &repairs, own, &path);
        workspace.shell.work(format!("Saving {name}"), work, move |workspace, written| match written {
            Ok(remarks) if remarks.is_empty() => {
                workspace.shell.notify(format!("Saved “{name}”. It is ready to send."))
            }
            Ok(remarks) => {
                workspace.shell.open(Question::new(&format!("{name} was saved, with remarks"), remarks.join("\n")))
            }
            Err(error) => workspace.shell.error(&format!("{name} was not written"), error),
        });
    });
}

/// Returns what the file could not take along.
fn write(mine: &Version, repairs: &[(Id, Repair)], own: Option<PathBuf>, path: &Path) -> Result<Vec<String>, String> {
    if own.is_some_and(|own| is_same_file(&own, path)) {
        return Err("That is the file that you work in. Choose another name for the one to send.".into());
    }
    let draft =
        sending::for_sending(&mine.draft, repairs).map_err(|why| view::explain(mine.model(), &mine.reading, &why))?;
    draft.save(path).map_err(|error| error.to_string())?;
    Ok(draft.left_out(path))
}
