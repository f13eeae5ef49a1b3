//! Two versions in one tree, in place of a tab's rows.

mod row;

use std::sync::Arc;

use egui::{Frame, Ui};

use crate::base::{Direction, Progress};
use crate::convert;
use crate::exchange::{Diff, Error, Fold, TreeRow, Version};
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::dialogs::picker;
use crate::ui::document::feature::{Area, Feature, Slot};
use crate::ui::document::mode::{Mode, NEXT, PREVIOUS, Rows};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::document::{exporting, files};
use crate::ui::kit::rich::Typesetter;
use crate::ui::kit::tall_list::TallList;
use crate::ui::kit::widgets;
use crate::view::{self, counted};

const MODE: Mode = Mode { name: "compare", rows: Rows::Hidden };

static COMPARE: Command = Command::tab("Compare", |tab, _| tab.mode = MODE)
    .checked(|workspace| MODE.is_on(workspace))
    .tip("See what differs from another version");
static COMPARE_WITH: Command = Command::tab("Compare with another version…", choose);
static MODES: &[MenuItem] = &[MenuItem::Command(&COMPARE)];
static MENU: &[MenuItem] = &[MenuItem::Line, MenuItem::Command(&COMPARE_WITH)];

pub(super) struct Comparing;

impl Feature for Comparing {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::Modes => MODES,
            Slot::Exchange => MENU,
            _ => &[],
        }
    }

    fn update(&self, tab: &mut Tab, shell: &mut Shell) {
        if tab.mode == MODE {
            keep_current(tab, shell);
        }
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        if area == Area::Across && tab.mode == MODE {
            page(ui, tab, shell);
        }
    }

    fn can_step(&self, tab: &Tab) -> bool {
        tab.mode == MODE
    }

    fn step(&self, tab: &mut Tab, _: &mut Shell, direction: Direction) {
        if let Some(comparison) = tab.states.get_mut::<State>() {
            comparison.step(direction);
        }
    }
}

type State = Option<Comparison>;

struct Comparison {
    diff: Arc<Diff>,
    tree: Vec<TreeRow>,
    /// The tab's revision that was compared, and whether the tab is the new version.
    revision: u64,
    is_tab_new: bool,
    changes_only: bool,
    listed: Vec<Listed>,
    /// The places in `tree` that have changes.
    changed: Vec<usize>,
    /// A place in `changed`.
    current: Option<usize>,
    /// The places in `tree` of those changed rows that are rows of the document.
    rows: Vec<usize>,
    folds: Vec<Folded>,
    notes: Vec<String>,
    list: TallList,
    /// For the old and the new version, since each has its own pictures.
    typesetters: [Typesetter; 2],
}

/// One line for all changes to types, or to rights, which opens to show them.
struct Folded {
    line: String,
    /// Places in the changes of the comparison.
    changes: Vec<usize>,
    is_open: bool,
}

/// What stands in the list.
#[derive(Debug, Clone, Copy)]
enum Listed {
    /// A place in `folds`.
    Fold(usize),
    /// A change in a fold that is open.
    Unfolded(usize),
    /// A place in `tree`.
    Row(usize),
}

fn choose(_: &mut Tab, shell: &mut Shell) {
    picker::open(shell, "Choose the other version", files::EXTENSIONS, |workspace, path| {
        workspace.with_tab(|tab, shell| {
            let corrections = tab.reading().corrections().clone();
            start(tab, shell, None, move |progress| files::load_version(&path, &corrections, progress));
        });
    });
}

/// Unless `is_tab_new` says otherwise, the dates decide which version is the new one.
fn start(
    tab: &mut Tab,
    shell: &mut Shell,
    is_tab_new: Option<bool>,
    other: impl FnOnce(&Progress) -> Result<Version, String> + Send + 'static,
) {
    let own = tab.version();
    let id = tab.id;
    let revision = tab.editor.revision();
    let work = move |progress: &Progress| {
        let other = other(progress)?;
        let between = |is_tab_new| {
            let (old, new) = if is_tab_new { (&other, &own) } else { (&own, &other) };
            Diff::new(old.clone(), new.clone(), progress)
                .map(|diff| (diff, is_tab_new))
                .map_err(|error: Error| error.to_string())
        };
        let first = between(is_tab_new.unwrap_or(true))?;
        let (diff, is_tab_new) = if is_tab_new.is_none() && first.0.runs_backwards() { between(false)? } else { first };
        Ok::<_, String>((diff.tree(), diff, is_tab_new))
    };
    shell.work("Comparing", work, move |workspace, compared| match compared {
        Ok((tree, diff, is_tab_new)) => workspace.with(id, |tab, _| {
            let state = tab.states.get_mut::<State>();
            let changes_only = state.as_ref().is_some_and(|before| before.changes_only);
            *state = Some(Comparison::new(diff, tree, (revision, is_tab_new), changes_only));
            tab.mode = MODE;
        }),
        Err(error) => workspace.shell.error("Nothing was compared", error),
    });
}

/// Compares again when the tab has been edited since.
fn keep_current(tab: &mut Tab, shell: &mut Shell) {
    let Some(comparison) = tab.states.get_mut::<State>() else { return };
    for (typesetter, version) in comparison.typesetters.iter_mut().zip([&comparison.diff.old, &comparison.diff.new]) {
        typesetter.update(&shell.ctx, &shell.jobs, &version.draft);
    }
    if std::mem::replace(&mut comparison.revision, tab.editor.revision()) != tab.editor.revision() {
        let is_tab_new = comparison.is_tab_new;
        let other = comparison.other();
        start(tab, shell, Some(is_tab_new), |_| Ok(other));
    }
}

fn page(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let page = egui::CentralPanel::default().frame(Frame::new().fill(shell.theme.page));
    let Some(comparison) = tab.states.get_mut::<State>() else {
        page.show(ui, |ui| ui.vertical_centered(|ui| invitation(ui, tab, shell)));
        return;
    };
    widgets::bar(ui, "comparison", shell.theme.neutral, |ui| comparison.head(ui, shell));
    page.show(ui, |ui| {
        let mut list = std::mem::take(&mut comparison.list);
        let mut toggled = None;
        list.show(ui, ui.available_height(), comparison.listed.len(), |ui, index| match comparison.listed[index] {
            Listed::Fold(fold) => {
                if comparison.fold(ui, shell, fold) {
                    toggled = Some(fold);
                }
            }
            Listed::Unfolded(change) => comparison.unfolded(ui, change),
            Listed::Row(row) => comparison.row(ui, shell, row),
        });
        comparison.list = list;
        if let Some(fold) = toggled {
            comparison.folds[fold].is_open ^= true;
            comparison.list_rows();
        }
    });
}

fn invitation(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    ui.add_space(ui.available_height() * 0.25);
    ui.heading("See what differs from another version");
    ui.weak("Added, removed, moved and changed rows, word by word. Neither file is changed.");
    ui.add_space(8.0);
    if widgets::primary(ui, "Choose the other version…").clicked() {
        shell.run(&COMPARE_WITH);
    }
    if tab.editor.revision() > 0 && ui.button("Compare with the file as I opened it").clicked() {
        let opened = crate::format::Draft::from(Arc::clone(&tab.editor.draft().package));
        let corrections = tab.reading().corrections().clone();
        start(tab, shell, Some(true), move |_| Ok(Version::corrected("As opened", opened, &corrections)));
    }
}

/// The name that the user gives chooses the format.
fn export(tab: &mut Tab, shell: &mut Shell, diff: Arc<Diff>) {
    let suggested = tab.path_beside(" changes.pdf");
    exporting::save(shell, convert::Format::report_extensions(), &suggested, move |format, out, progress| {
        convert::comparison(&diff, format, out, progress)
    });
}

impl Comparison {
    fn new(diff: Diff, tree: Vec<TreeRow>, (revision, is_tab_new): (u64, bool), changes_only: bool) -> Self {
        let changed: Vec<_> = (0..tree.len()).filter(|&row| !tree[row].changes.is_empty()).collect();
        let mut folds = Vec::new();
        for fold in Fold::ALL {
            let changes = diff.folded(fold);
            if !changes.is_empty() {
                folds.push(Folded { line: diff.folded_line(fold, &changes), changes, is_open: false });
            }
        }
        let mut comparison = Self {
            rows: changed.iter().copied().filter(|&row| diff.is_row(&tree[row])).collect(),
            notes: diff.notes(),
            diff: diff.into(),
            tree,
            revision,
            is_tab_new,
            changes_only,
            listed: Vec::new(),
            changed,
            current: None,
            folds,
            list: TallList::default(),
            typesetters: Default::default(),
        };
        comparison.list_rows();
        comparison.step(Direction::Forward);
        if !comparison.folds.is_empty() {
            // They stand at the top, and must not be scrolled out of sight before they were seen.
            comparison.list.start_over();
        }
        comparison
    }

    fn other(&self) -> Version {
        if self.is_tab_new { self.diff.old.clone() } else { self.diff.new.clone() }
    }

    /// A changed row keeps the rows above it, which say where it is.
    fn list_rows(&mut self) {
        self.listed.clear();
        for (place, fold) in self.folds.iter().enumerate() {
            self.listed.push(Listed::Fold(place));
            if fold.is_open {
                self.listed.extend(fold.changes.iter().copied().map(Listed::Unfolded));
            }
        }
        let first_row = self.listed.len();
        let mut wanted_above = 0;
        for (place, row) in self.tree.iter().enumerate().rev() {
            if !self.changes_only || !row.changes.is_empty() || row.depth < wanted_above {
                wanted_above = row.depth;
                self.listed.push(Listed::Row(place));
            }
        }
        self.listed[first_row..].reverse();
        self.list.start_over();
    }

    /// To the next or the previous changed row, round and round.
    pub fn step(&mut self, direction: Direction) {
        let Some(last) = self.changed.len().checked_sub(1) else { return };
        let current = self
            .current
            .map_or(0, |current| (current + if direction == Direction::Forward { 1 } else { last }) % (last + 1));
        self.current = Some(current);
        let is_above = |listed: &Listed| !matches!(listed, Listed::Row(row) if *row >= self.changed[current]);
        self.list.reveal(self.listed.partition_point(is_above).saturating_sub(1));
    }

    /// Only rows of the document are counted as rows.
    fn position(&self) -> String {
        if self.diff.changes.is_empty() {
            return "No differences".into();
        }
        let rows = counted(self.rows.len(), "changed row");
        let mut text = match self.current.and_then(|current| self.rows.binary_search(&self.changed[current]).ok()) {
            Some(place) => format!("{} of {rows}", place + 1),
            None => rows,
        };
        let others = self.changed.len() - self.rows.len();
        if others > 0 {
            text += &format!(", and {}", counted(others, "other change"));
        }
        text
    }

    fn head(&mut self, ui: &mut Ui, shell: &mut Shell) {
        ui.horizontal_wrapped(|ui| {
            let [old, new] = [&self.diff.old, &self.diff.new].map(|version| view::shorten(&version.name, 36));
            ui.label(widgets::strong(format!("{old}  →  {new}")));
            if widgets::icon(ui, "⇄", "Swap old and new").clicked() {
                let is_tab_new = self.is_tab_new;
                let other = self.other();
                shell.with_tab(move |tab, shell| start(tab, shell, Some(!is_tab_new), |_| Ok(other)));
            }
            ui.label(self.position());
            for (sign, name, command) in [("↑", "Previous change", &PREVIOUS), ("↓", "Next change", &NEXT)] {
                if widgets::icon(ui, sign, &format!("{name} ({})", command.shortcut(ui.ctx()))).clicked() {
                    shell.run(command);
                }
            }
            if ui.checkbox(&mut self.changes_only, "Changes only").changed() {
                self.list_rows();
            }
            if ui.button("Export…").accessible_name("Export this comparison").clicked() {
                let diff = Arc::clone(&self.diff);
                shell.with_tab(move |tab, shell| export(tab, shell, diff));
            }
            if ui.button("Another version…").clicked() {
                shell.run(&COMPARE_WITH);
            }
        });
        for note in &self.notes {
            ui.colored_label(shell.theme.warning.text, format!("⚠ {note}"));
        }
    }
}
