//! Choosing what a partner gets and may change, and writing it as a new archive.

use std::collections::{BTreeMap, BTreeSet};

use egui::Ui;

use super::outline::Outline;
use crate::access::{is_added_attribute, listed};
use crate::base::{Progress, is_same_file, name_of};
use crate::exchange::prepare::{self, Parcel, Started, Starter, prepare};
use crate::exchange::reply::is_answer_name;
use crate::exchange::{Error, Version, is_content, rounds};
use crate::model::{Class, SpecType, TypeKind};
use crate::team::Companion;
use crate::ui::document::dialogs::{Question, picker, tab_form};
use crate::ui::document::sharing;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::paths::stem_for;
use crate::ui::kit::theme::Theme;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::{self, counted};

struct Attribute {
    name: String,
    label: String,
    is_sent: bool,
    is_editable: bool,
}

struct Choices {
    partner: String,
    /// Those that have a column, or have been sent a file.
    known_partners: BTreeSet<String>,
    outline: Outline,
    attributes: Vec<Attribute>,
    filtered: bool,
    comments_only: bool,
    /// How many elements have a description.
    descriptions: usize,
    shared_answers: usize,
    /// Those who have started review comments.
    reviewers: BTreeMap<Starter, Started>,
    /// Whether answered rows that have changed since the last round are flagged.
    flags: bool,
    lacks_answer_column: bool,
    /// Whether the document is known as it was before the first edit.
    knows_first_state: bool,
    parcel: Parcel,
}

pub(super) fn open(tab: &mut Tab, shell: &mut Shell) {
    let mut choices = Choices::new(tab);
    choices.suit_partner(tab);
    tab_form(shell, "Prepare for a partner", 900.0, move |ui, tab, shell| {
        ui.label("Makes a new file with the rows, attributes and rights that you choose. What you leave out leaves no trace in it. Links to rows that are not sent stay here.");
        choices.head(ui, tab);
        let further_ticks = choices.reviewers.len().min(4) as f32 * 24.0;
        let height = widgets::room(ui, 540.0 + further_ticks).max(80.0);
        let may_edit = !choices.comments_only;
        widgets::columns(ui, 2, |ui, column| {
            widgets::caption(ui, ["Rows", "Attributes"][column]);
            match column {
                0 => choices.outline.show(ui, tab, height, may_edit),
                _ => attribute_ticks(ui, height, may_edit, &mut choices.attributes),
            }
        });
        ui.separator();
        choices.options(ui, tab);
        ui.label(widgets::strong(choices.summary()));
        let is_possible = choices.outline.sends_any() && !choices.parcel.title.trim().is_empty();
        let answer = confirm_buttons(ui, "Save the new file…", is_possible);
        if answer == Some(true) {
            save(tab, shell, choices.parcel(tab), choices.flags);
        }
        answer.is_none()
    });
}

fn attribute_ticks(ui: &mut Ui, height: f32, may_edit: bool, attributes: &mut [Attribute]) {
    const EDIT: &str = "May edit";
    egui::ScrollArea::vertical().id_salt("attributes").max_height(height).auto_shrink([false, true]).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for Attribute { label, is_sent, is_editable, .. } in attributes {
            let left = |ui: &mut Ui| ui.checkbox(is_sent, &*label).accessible_name(format!("Send {label}"));
            let right = |ui: &mut Ui| {
                ui.add_space(12.0);
                may_edit && ui.checkbox(is_editable, EDIT).accessible_name(format!("{EDIT} {label}")).changed()
            };
            let (_, has_changed) = egui::Sides::new().shrink_left().truncate().show(ui, left, right);
            *is_sent |= has_changed && *is_editable;
            *is_editable &= *is_sent;
        }
    });
}

impl Choices {
    fn new(tab: &Tab) -> Self {
        let source = tab.version();
        let model = source.model();
        let outline = Outline::new(tab);
        let mut parcel = Parcel::usual(&source);
        parcel.title = outline.title(tab).unwrap_or(parcel.title);
        let types = model.spec_types().filter(|&it| is_content(it) && it.class != Class::Type(TypeKind::Group));
        // Whose columns go along is decided by the partner's name.
        let definitions = types.flat_map(SpecType::definitions).filter(|&it| {
            rounds::partner_of(it).is_none() && (rounds::credited(&it).is_none() || parcel.editable.contains(it.name()))
        });
        let names: BTreeSet<_> = definitions.map(|it| (view::attribute_title(it.name()), it.name())).collect();
        let mut attributes = Vec::new();
        for (label, name) in names {
            attributes.push(Attribute {
                name: name.to_owned(),
                label,
                is_sent: true,
                is_editable: parcel.editable.contains(name),
            });
        }
        // A merge has brought only the columns that were filled, and only for the types that were answered.
        let were_added =
            model.all_definitions().any(|it| parcel.editable.contains(it.name()) && is_added_attribute(it));
        let lacks_answer_column = parcel.answer_columns && (parcel.editable.len() < 2 || were_added);
        parcel.answer_columns = lacks_answer_column;
        let is_described = |element: &crate::model::Element| {
            rounds::own_description(element).is_some_and(|text| !text.trim().is_empty())
        };
        let mut known_partners: BTreeSet<String> = rounds::partners(model).into_iter().map(String::from).collect();
        known_partners
            .extend(tab.sharing.companion.sent.iter().map(|sent| sent.partner.clone()).filter(|it| !it.is_empty()));
        let reviewers = prepare::thread_starters(&tab.derived.comments);
        for starter in reviewers.keys() {
            if let Starter::Partner(name) = starter {
                known_partners.insert(name.clone());
            }
        }
        Self {
            partner: String::new(),
            known_partners,
            outline,
            attributes,
            filtered: tab.view.is_narrowed(),
            comments_only: false,
            descriptions: model
                .iter()
                .filter(|&(id, element)| is_described(element) && is_content(model.at(id)))
                .count(),
            shared_answers: prepare::shared_answers(&source),
            reviewers,
            flags: false,
            lacks_answer_column,
            knows_first_state: tab.sharing.companion.knows_received(&source.draft.package.model),
            parcel,
        }
    }

    /// What was ticked for one partner must not go to the next.
    fn suit_partner(&mut self, tab: &Tab) {
        let partner = self.partner.trim();
        self.parcel.threads_of.clear();
        self.parcel.partners_threads = true;
        self.flags = tab.sharing.companion.last_answered(partner).is_some() || has_open_flags(tab, partner);
    }

    fn head(&mut self, ui: &mut Ui, tab: &Tab) {
        let earlier_partner = self.partner.clone();
        widgets::named(ui, "Partner", NameAt::Left, |ui| {
            ui.horizontal_wrapped(|ui| {
                widgets::focus_first(widgets::field(ui, &mut self.partner, "Partner", 220.0));
                for name in &self.known_partners {
                    let button = egui::Button::new(name).selected(self.partner.trim() == name);
                    if ui.add(button).accessible_name(format!("For {name}")).clicked() {
                        self.partner.clone_from(name);
                    }
                }
                ui.weak(history(&tab.sharing.companion, self.partner.trim()));
            });
        });
        if self.partner != earlier_partner {
            self.suit_partner(tab);
        }
        widgets::named(ui, "Title", NameAt::Left, |ui| {
            widgets::field(ui, &mut self.parcel.title, "Title", f32::INFINITY);
        });
        widgets::named(ui, "The partner is to", NameAt::Left, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 16.0;
                ui.radio_value(&mut self.comments_only, false, "Answer or edit");
                ui.radio_value(&mut self.comments_only, true, "Only read and comment");
            });
        });
    }

    fn options(&mut self, ui: &mut Ui, tab: &Tab) {
        if tab.view.is_narrowed() {
            ui.checkbox(&mut self.filtered, "Only the rows that the filter shows now");
        }
        let has_answer_column = self.attributes.iter().any(|it| is_answer_name(&it.name));
        if !self.comments_only && (self.lacks_answer_column || !has_answer_column) {
            let missing = if has_answer_column { " where they are missing" } else { "" };
            let label = format!("Add a supplier’s status and comment{missing}, to fill in");
            ui.checkbox(&mut self.parcel.answer_columns, label);
        }
        if self.shared_answers > 0 {
            let label = format!(
                "The {} in the shared columns are this partner’s: send them",
                counted(self.shared_answers, "answer")
            );
            ui.checkbox(&mut self.parcel.shared_answers, label)
                .on_hover_text("The document does not say whose they are.");
            let merged: BTreeSet<_> = tab.sharing.companion.returned.iter().map(|it| it.partner.clone()).collect();
            if merged.len() > 1 {
                let names = listed(&Vec::from_iter(merged));
                let warning =
                    format!("⚠ Replies of {names} were merged, so some of these answers may be another partner’s.");
                ui.colored_label(Theme::of(ui.ctx()).bad.text, warning);
            }
        }
        if !self.comments_only {
            ui.checkbox(&mut self.parcel.structure, "The partner may add, move and delete rows");
        }
        if self.descriptions > 0 {
            let label = format!("Send the descriptions of rows, attributes and types: there are {}", self.descriptions);
            let hint = "They are often notes that were not written for a partner.";
            ui.checkbox(&mut self.parcel.descriptions, label).on_hover_text(hint);
        }
        let partners = rounds::partners(tab.model());
        if partners.contains(self.partner.trim()) {
            ui.label(format!(
                "The answers of {} go along, with your verdicts on them. Those of other partners stay here.",
                self.partner.trim()
            ));
        } else if !partners.is_empty() {
            ui.label("No partner’s answers go along. For a further round, choose the partner above.");
        }
        if self.parcel.shared_answers || partners.contains(self.partner.trim()) {
            self.flags_option(ui, tab);
        }
        self.comment_options(ui);
    }

    fn flags_option(&mut self, ui: &mut Ui, tab: &Tab) {
        let since = match tab.sharing.companion.last_answered(self.partner.trim()) {
            Some(sent) => format!("“{}”", sent.file),
            None if has_open_flags(tab, self.partner.trim()) => "they were answered".into(),
            None if self.knows_first_state => "you first opened this file".into(),
            None => return,
        };
        ui.checkbox(&mut self.flags, format!("Flag the answered rows that have changed since {since}"))
            .on_hover_text("The partner sees the earlier wording, and is asked whether the answer still holds.");
    }

    fn comment_options(&mut self, ui: &mut Ui) {
        let with_replies = |started: &Started| match Vec::from_iter(started.repliers.iter().cloned()) {
            repliers if repliers.is_empty() => String::new(),
            repliers => format!(", with the replies of {}", listed(&repliers)),
        };
        let partner = self.partner.trim();
        for (starter, started) in &self.reviewers {
            let comments = counted(started.threads, "review comment");
            match starter {
                Starter::Partner(name) if name == partner => {
                    let label = format!("Send the {comments} of {name} back{}", with_replies(started));
                    ui.checkbox(&mut self.parcel.partners_threads, label);
                }
                Starter::Partner(_) => {}
                Starter::Author(author) => {
                    let mut is_sent = self.parcel.threads_of.remove(author);
                    ui.checkbox(&mut is_sent, format!("Send the {comments} of {author} too{}", with_replies(started)));
                    if is_sent {
                        self.parcel.threads_of.insert(author.clone());
                    }
                }
            }
        }
    }

    /// Whether there is a row in which the partner may do anything.
    fn grants(&self) -> bool {
        !self.comments_only && self.outline.editable().next().is_some()
    }

    fn summary(&self) -> String {
        let mut names: Vec<_> = self.attributes.iter().filter(|it| it.is_editable).map(|it| it.label.clone()).collect();
        let named_answer_columns = self.attributes.iter().filter(|it| it.is_editable && is_answer_name(&it.name));
        if self.parcel.answer_columns && named_answer_columns.count() < 2 {
            names.push("the added status and comment".into());
        }
        if self.parcel.structure {
            names.push("the order of rows".into());
        }
        match names.len() {
            count if count == 0 || !self.grants() => "The partner can comment on any row, and change nothing.".into(),
            5.. => "The partner can comment on any row, and change what is ticked.".into(),
            _ => format!("The partner can comment on any row, and change {}.", listed(&names)),
        }
    }

    fn parcel(&self, tab: &Tab) -> Parcel {
        let view = &tab.view;
        let names = |wanted: fn(&Attribute) -> bool| {
            self.attributes.iter().filter(|it| wanted(it)).map(|it| it.name.clone()).collect()
        };
        let mut parcel = Parcel {
            partner: Some(self.partner.trim().to_owned()).filter(|name| !name.is_empty()),
            rows: self.outline.sent(tab),
            open: self.outline.editable().collect(),
            hidden: names(|attribute| !attribute.is_sent),
            editable: names(|attribute| attribute.is_editable),
            ..self.parcel.clone()
        };
        if self.filtered {
            parcel.rows.retain(|&key| {
                view.sheet.find(tab.model(), key).is_some_and(|row| view.matches(view.sheet.rows[row].key))
            });
        }
        // No chapter at all would mean every chapter.
        if !self.grants() {
            parcel.editable = BTreeSet::new();
            parcel.structure = false;
            parcel.answer_columns = false;
        }
        parcel
    }
}

/// What has gone to a partner, and come back.
fn history(companion: &Companion, partner: &str) -> String {
    let day = |time: &str| view::readable_date(time.get(..19).unwrap_or(time)).into_owned();
    let sent = companion.sent.iter().rfind(|sent| sent.partner == partner);
    let returned = companion.returned.iter().rfind(|returned| returned.partner == partner);
    match (sent, returned) {
        _ if partner.is_empty() => "With a name, the reply gets columns of its own.".to_owned(),
        (Some(sent), Some(returned)) => {
            format!("Last prepared {}, last merged {}.", day(&sent.time), day(&returned.time))
        }
        (Some(sent), None) => format!("Last prepared {}. No reply yet.", day(&sent.time)),
        (None, _) => String::new(),
    }
}

fn save(tab: &Tab, shell: &mut Shell, parcel: Parcel, flags: bool) {
    let source = tab.version();
    let partner = parcel.partner.clone().unwrap_or_default();
    let round = tab.sharing.companion.next_round(&partner);
    let round = if round > 1 { format!(", round {round}") } else { String::new() };
    let suggested = tab
        .path_beside(&format!(" for {}{round}.reqifz", parcel.partner.as_deref().map_or("partner".into(), stem_for)));
    let own = tab.path.clone();
    let has_open_flags = has_open_flags(tab, &partner);
    let companion = tab.sharing.companion.clone();
    let id = tab.id;
    picker::save(shell, "Save the file for the partner", &["reqifz"], &suggested, move |workspace, path| {
        let name = name_of(&path);
        let write = move |progress: &Progress| {
            if own.is_some_and(|own| is_same_file(&own, &path)) {
                return Err(
                    "That is the document itself. All that you left out would be lost: choose another name.".into()
                );
            }
            let explain = |why| view::explain(source.model(), &source.reading, &why);
            let mut prepared = prepare(&source, &parcel).map_err(explain)?;
            let mut flagged = String::new();
            // The document as it first was may never have reached them. Its own flags say what did.
            let is_guess = has_open_flags && companion.last_answered(&partner).is_none();
            let answered = if is_guess { None } else { last_round(&source, &companion, &partner, progress) };
            match prepared.reworded(&source, parcel.partner.as_deref(), answered, progress) {
                Ok(Some(reworded)) if flags => flagged = prepared.flag(&reworded).map_err(explain)?,
                Ok(Some(reworded)) => prepared.remark_on(&reworded),
                Ok(None) => {}
                Err(Error::Cancelled) => return Err(Error::Cancelled.to_string()),
                Err(error) => prepared.remarks.push(format!("No row is flagged as changed. {error}")),
            }
            let mut record = Companion::default();
            record
                .record_sent(&partner, &path, &prepared.draft)
                .and(prepared.draft.save(&path))
                .map_err(|error| error.to_string())?;
            Ok::<_, String>((record, prepared.remarks, flagged))
        };
        workspace.shell.work(format!("Preparing {name}"), write, move |workspace, written| match written {
            Ok((record, remarks, flagged)) => {
                workspace.with(id, |tab, _| sharing::amend(tab, move |companion| companion.absorb_files(&record)));
                workspace.shell.notify(format!("Saved {name}. Its reply can be merged here. {flagged}"));
                if !remarks.is_empty() {
                    workspace
                        .shell
                        .open(Question::new(&format!("{name} was saved, with remarks"), remarks.join("\n\n")));
                }
            }
            Err(error) => workspace.shell.error(&format!("{name} was not written"), error),
        });
    });
}

/// The file that the partner answered. Without a record of one, the document as it first was.
fn last_round(source: &Version, companion: &Companion, partner: &str, progress: &Progress) -> Option<Version> {
    let draft = match companion.last_answered(partner) {
        Some(sent) => companion.open_sent(sent, progress).ok()?,
        None => companion.received(&source.draft, progress).ok()??,
    };
    Some(Version::corrected("The file of the last round", draft, source.reading.corrections()))
}

/// Whether the document says of an answer of this partner's that it was given to another wording.
fn has_open_flags(tab: &Tab, partner: &str) -> bool {
    tab.derived.flags.values().flatten().any(|flag| flag.partner.as_deref() == Some(partner))
}
