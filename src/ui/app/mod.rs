//! The top floor: the window around the grid, its menus, and the order of things in a frame.

mod frame_log;
mod help;
mod inbox;
mod menus;
mod pacer;
mod panels;
mod shortcuts;
pub(super) mod start;
mod window;

use std::path::PathBuf;

use egui::{Context, Event, Popup, Ui, ViewportCommand};

use super::document::shell::Shell;
use super::document::tab::Tab;
use super::document::workspace::Workspace;
use super::document::{bookmarks, dialogs, files, recovery, saving, sharing};
use super::features::FEATURES;
use super::grid::commands::viewing;
use super::kit::input::is_input;
use super::kit::theme::{self, Theme};
use frame_log::FrameLog;
use inbox::Inbox;
use pacer::Pacer;

pub(in crate::ui) struct App {
    pub workspace: Workspace,
    /// The files that other starts of the program hand over.
    inbox: Option<Inbox>,
    pacer: Pacer,
    frame_log: FrameLog,
    title: String,
    /// When changed settings are to be written.
    store_at: Option<f64>,
}

impl App {
    pub fn new(ctx: &Context, folder: PathBuf, desktop: bool, files: &[PathBuf], sample: bool) -> Self {
        theme::install(ctx);
        let shell = Shell::new(ctx, folder, desktop, FEATURES);
        ctx.set_theme(window::theme(&shell));
        ctx.set_zoom_factor(shell.settings.get("zoom").filter(|zoom| (0.5..=3.0).contains(zoom)).unwrap_or(1.0));
        let mut workspace = Workspace::new(shell);
        if sample {
            files::open_sample(&mut workspace);
        }
        for path in files {
            files::open(&mut workspace, path);
        }
        recovery::offer_all(&mut workspace.shell, files);
        Self {
            workspace,
            inbox: None,
            pacer: Pacer::default(),
            frame_log: FrameLog::from_environment(),
            title: String::new(),
            store_at: None,
        }
    }

    fn frame(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        self.workspace.shell.theme = Theme::of(&ctx);
        for tab in &mut self.workspace.tabs {
            saving::update(tab, &mut self.workspace.shell);
            recovery::update(tab, &mut self.workspace.shell);
            sharing::update(tab, &mut self.workspace.shell);
        }
        let row_before = self.row();
        self.take_window_events(&ctx);
        shortcuts::dispatch(&mut self.workspace);
        self.workspace.execute();
        self.workspace.with_tab(|tab, shell| {
            tab.refresh(shell);
            tab.view.update(tab.editor.model(), &tab.derived.reading, &shell.jobs, &mut shell.settings);
            tab.update_search(shell);
            tab.typesetter.update(&shell.ctx, &shell.jobs, tab.editor.draft());
            for feature in FEATURES {
                feature.update(tab, shell);
            }
        });
        panels::show(ui, &mut self.workspace);
        dialogs::show(&mut self.workspace);
        self.show_context_menu(ui);
        self.workspace.with_tab(Tab::commit_unseen);
        self.workspace.execute();
        self.workspace.with_tab(Tab::narrow_early);
        let has_new_notice = std::mem::take(&mut self.workspace.shell.has_new_notice);
        if self.row() != row_before && !has_new_notice {
            let shell = &mut self.workspace.shell;
            shell.notice.take_if(|(_, tint)| *tint == shell.theme.neutral);
        }
        self.keep_state(&ctx);
    }

    /// The one at the cursor of the tab in front. No two files have one in common.
    fn row(&self) -> Option<crate::model::Id> {
        self.workspace.tab()?.view.cursor.key
    }

    fn take_window_events(&mut self, ctx: &Context) {
        self.workspace.uses_keys = ctx.input(|input| {
            !input.pointer.any_pressed() && (self.workspace.uses_keys || input.events.iter().any(is_input))
        });
        for file in
            ctx.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect::<Vec<_>>())
        {
            files::open(&mut self.workspace, &file);
        }
        if ctx.input(|input| input.viewport().close_requested())
            && self.workspace.tabs.iter().any(|tab| tab.is_modified() || tab.disk.is_saving())
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            saving::quit(&mut self.workspace);
        }
        if !self.workspace.shell.dialogs.is_empty() {
            return;
        }
        // A dialog belongs to the tab in front, so another file waits until that is closed.
        for path in self.inbox.iter().flat_map(|inbox| inbox.files.try_iter()) {
            files::open(&mut self.workspace, &path);
        }
        for (button, command) in
            [(egui::PointerButton::Extra1, &viewing::BACK), (egui::PointerButton::Extra2, &viewing::FORWARD)]
        {
            if ctx.input(|input| input.pointer.button_clicked(button)) {
                self.workspace.shell.run(command);
            }
        }
        let wheel = |event: &Event| {
            if let Event::MouseWheel { delta, modifiers, .. } = event {
                modifiers.command.then_some(delta.y)
            } else {
                None
            }
        };
        if let Some(turn) = ctx.input(|input| input.raw.events.iter().find_map(wheel)).filter(|turn| *turn != 0.0) {
            window::zoom(&mut self.workspace, turn.signum() * 0.1);
        }
    }

    fn show_context_menu(&mut self, ui: &Ui) {
        let Some((position, entries)) = self.workspace.context_menu else { return };
        let popup = Popup::new(egui::Id::unique("context menu"), ui.ctx().clone(), position, ui.layer_id())
            .open_memory(None)
            .kind(egui::PopupKind::Menu);
        let popup =
            popup.layout(egui::Layout::top_down_justified(egui::Align::Min)).style(egui::containers::menu::menu_style);
        if popup.show(|ui| menus::show_menu(ui, &mut self.workspace, entries)).is_none() {
            self.workspace.context_menu = None;
        }
    }

    fn keep_state(&mut self, ctx: &Context) {
        let title = self.workspace.tab().map_or("reqdesk".into(), |tab| {
            format!("{}{} – reqdesk", if tab.editor.is_modified() { "● " } else { "" }, tab.name)
        });
        if title != self.title {
            self.title.clone_from(&title);
            ctx.send_viewport_cmd(ViewportCommand::Title(title));
        }
        let (now, maximised) = ctx.input(|input| (input.time, input.viewport().maximized == Some(true)));
        if self.workspace.shell.settings.get::<bool>("maximised").is_none() && is_too_large_for_screen(ctx) {
            ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
        }
        self.workspace.shell.settings.set("maximised", maximised);
        if !maximised {
            self.workspace
                .shell
                .settings
                .set("window", <[f32; 2]>::from((ctx.viewport_rect().size() * ctx.zoom_factor()).round()));
        }
        if self.workspace.shell.settings.is_changed() {
            match *self.store_at.get_or_insert(now + 1.0) - now {
                wait if wait > 0.0 => ctx.request_repaint_after_secs(wait as f32),
                _ => self.store_settings(),
            }
        }
    }

    pub fn store_settings(&mut self) {
        self.store_at = None;
        if let Err(error) = self.workspace.shell.settings.store() {
            self.workspace.shell.warn(format!("The settings were not kept. {error}"));
        }
    }
}

/// At the first start on a laptop, where the status bar would lie below the screen's edge.
fn is_too_large_for_screen(ctx: &Context) -> bool {
    const TITLE_AND_TASK_BAR: f32 = 80.0;
    let height = ctx.viewport_rect().height() + TITLE_AND_TASK_BAR;
    ctx.input(|input| input.viewport().monitor_size.is_some_and(|screen| height > screen.y))
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let started = std::time::Instant::now();
        self.frame(ui);
        self.frame_log.record(started.elapsed(), self.workspace.tabs.get(self.workspace.front));
    }

    fn raw_input_hook(&mut self, ctx: &Context, input: &mut egui::RawInput) {
        self.workspace.shell.clipboard.complete_paste(&mut input.events);
        let is_typing = self.workspace.tab().is_some_and(|tab| tab.editing.is_some()) || ctx.text_edit_focused();
        if self.pacer.pace(&mut input.events, is_typing) {
            ctx.request_repaint();
        }
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        for tab in self.workspace.tabs.iter_mut().filter(|tab| !tab.is_modified()) {
            tab.recorder.start_over();
        }
        for tab in &mut self.workspace.tabs {
            bookmarks::keep(tab, &mut self.workspace.shell);
            sharing::finish(tab, &self.workspace.shell);
        }
        self.store_settings();
    }
}
