//! What every panel may use: the theme, settings, jobs, and a queue of things for the application to do.
//!
//! Panels request and the application executes, after all of them are drawn.

use std::path::PathBuf;

use egui::{Context, Ui};

use super::command::Command;
use super::dialogs::{Question, Working};
use super::feature::Features;
use super::tab::Tab;
use super::workspace::Workspace;
use crate::base::Progress;
use crate::ui::kit::clipboard::Clipboard;
use crate::ui::kit::jobs::Jobs;
use crate::ui::kit::settings::Settings;
use crate::ui::kit::theme::{Theme, Tint};

/// The setting for the user's name.
pub(in crate::ui) const AUTHOR: &str = "author";

/// The setting for whether the details of a row are shown.
pub(in crate::ui) const SHOW_DETAILS: &str = "show details";

type Request = Box<dyn FnOnce(&mut Workspace)>;

pub(in crate::ui) struct Shell {
    pub ctx: Context,
    pub theme: &'static Theme,
    pub settings: Settings,
    /// Where settings and recovery files are kept.
    pub folder: PathBuf,
    pub jobs: Jobs,
    pub features: Features,
    pub clipboard: Clipboard,
    /// Whether the desktop's own dialogs and programs may be used.
    pub desktop: bool,
    /// What the desktop's file dialogs start from. It knows the window that they belong to.
    pub file_dialog: rfd::FileDialog,
    /// The tab in front has comments or flags, which only the details of a row show.
    pub needs_details: bool,
    /// The tab in front keeps a margin, which takes the room of the details.
    pub has_margin: bool,
    /// The toolbar shows the formatting bar in this frame.
    pub has_formatting_bar: bool,
    pub requests: Vec<Request>,
    /// Each is modal, and the last is on top.
    pub dialogs: Vec<Box<dyn Dialog>>,
    /// A line for the status bar, until the next edit or notice. Unless it warns, it also goes with the row.
    pub notice: Option<(String, Tint)>,
    /// It was given in this frame.
    pub has_new_notice: bool,
}

/// A modal window. Esc closes it.
pub(in crate::ui) trait Dialog {
    fn title(&self) -> String;

    fn width(&self) -> f32 {
        460.0
    }

    /// Asked first in each frame. With an answer it is not drawn, and stays open or not as the answer says.
    fn unseen(&mut self, _: &mut Workspace) -> Option<bool> {
        None
    }

    /// Returns whether it stays open.
    fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> bool;
}

impl Shell {
    pub fn new(ctx: &Context, folder: PathBuf, desktop: bool, features: Features) -> Self {
        Self {
            features,
            ctx: ctx.clone(),
            theme: Theme::of(ctx),
            settings: Settings::load(&folder),
            folder,
            jobs: Jobs::new(ctx),
            clipboard: if desktop { Clipboard::of_system() } else { Clipboard::default() },
            desktop,
            file_dialog: rfd::FileDialog::new(),
            needs_details: false,
            has_margin: false,
            has_formatting_bar: false,
            requests: Vec::new(),
            dialogs: Vec::new(),
            notice: None,
            has_new_notice: false,
        }
    }

    /// The name that the user has given, or else the one that they log in with.
    pub fn user_name(&self) -> Option<String> {
        let login = || ["USERNAME", "USER", "LOGNAME"].into_iter().find_map(|name| std::env::var(name).ok());
        self.settings.get(AUTHOR).or_else(|| if self.desktop { login() } else { None })
    }

    pub fn later(&mut self, request: impl FnOnce(&mut Workspace) + 'static) {
        self.requests.push(Box::new(request));
    }

    /// Like [`Self::later`], for the tab that is in front then.
    pub fn with_tab(&mut self, request: impl FnOnce(&mut Tab, &mut Shell) + 'static) {
        self.later(|workspace| workspace.with_tab(request));
    }

    pub fn run(&mut self, command: &'static Command) {
        self.later(|workspace| command.run(workspace));
    }

    pub fn open(&mut self, dialog: impl Dialog + 'static) {
        self.dialogs.push(Box::new(dialog));
        self.ctx.request_repaint();
    }

    pub fn notify(&mut self, text: impl Into<String>) {
        self.notice = Some((text.into(), self.theme.neutral));
        self.has_new_notice = true;
        self.ctx.request_repaint();
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.notice = Some((text.into(), self.theme.warning));
        self.ctx.request_repaint();
    }

    /// Hands a file or an address to the program that the desktop has for it. Returns whether there is one.
    pub fn try_launch(&mut self, target: &std::ffi::OsStr) -> bool {
        let has_started = self.desktop && open::that_detached(target).is_ok();
        if has_started {
            self.notify(format!("Opening {}.", target.display()));
        }
        has_started
    }

    pub fn launch(&mut self, target: &std::ffi::OsStr) {
        if !self.try_launch(target) {
            let reason = format!("{}: this computer has no program for it, or that did not start.", target.display());
            self.error("No program could open it", reason);
        }
    }

    /// For what the user must not miss.
    pub fn error(&mut self, title: &str, text: impl Into<String>) {
        self.open(Question::new(title, text));
    }

    /// Runs long work behind a dialog with its progress and a Cancel button, and hands its result to `then`.
    pub fn work<T: Send + 'static>(
        &mut self,
        title: impl Into<String>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        then: impl FnOnce(&mut Workspace, T) + 'static,
    ) {
        self.open(Working::new(title.into(), self.jobs.start(work), then));
    }
}
