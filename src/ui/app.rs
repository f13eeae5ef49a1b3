//! The application: its tabs, and the order of things in a frame.

use std::path::PathBuf;

use egui::{Context, Event, Popup, Pos2, Ui, ViewportCommand};

use super::commands::{self, Entry, viewing};
use super::frame_log::FrameLog;
use super::pacer::Pacer;
use super::shell::Shell;
use super::tab::Tab;
use super::theme::{self, Theme};
use super::{dialogs, exchange, files, panels, problems, recovery, saving};

pub(super) struct App {
    pub shell: Shell,
    pub tabs: Vec<Tab>,
    pub front: usize,
    pub focus_menus: bool,
    /// Whether a key was pressed more recently than a button of the mouse.
    pub uses_keys: bool,
    context_menu: Option<(Pos2, &'static [Entry])>,
    pacer: Pacer,
    frame_log: FrameLog,
    title: String,
    /// When changed settings are to be written.
    store_at: Option<f64>,
}

impl App {
    pub fn new(ctx: &Context, folder: PathBuf, desktop: bool, files: &[PathBuf], sample: bool) -> Self {
        theme::install(ctx);
        let shell = Shell::new(ctx, folder, desktop);
        ctx.set_theme(viewing::theme(&shell));
        ctx.set_zoom_factor(shell.settings.get("zoom").filter(|zoom| (0.5..=3.0).contains(zoom)).unwrap_or(1.0));
        let mut app = Self {
            shell,
            tabs: Vec::new(),
            front: 0,
            focus_menus: false,
            uses_keys: false,
            context_menu: None,
            pacer: Pacer::default(),
            frame_log: FrameLog::from_environment(),
            title: String::new(),
            store_at: None,
        };
        if sample {
            files::open_sample(&mut app);
        }
        files.iter().for_each(|path| files::open(&mut app, path));
        recovery::offer_all(&mut app.shell, files);
        app
    }

    pub fn tab(&self) -> Option<&Tab> {
        self.tabs.get(self.front)
    }

    /// Does something with the tab in front, if there is one.
    pub fn with_tab(&mut self, action: impl FnOnce(&mut Tab, &mut Shell)) {
        if let Some(tab) = self.tabs.get_mut(self.front) {
            action(tab, &mut self.shell);
        }
    }

    /// Does something with a tab, if it is still open.
    pub fn with(&mut self, id: egui::Id, action: impl FnOnce(&mut Tab, &mut Shell)) {
        if let Some(tab) = self.tabs.iter_mut().find(|tab| tab.id == id) {
            action(tab, &mut self.shell);
        }
    }

    pub fn bring_to_front(&mut self, id: egui::Id) {
        self.with_tab(|tab, shell| _ = tab.commit(shell));
        self.front = self.tabs.iter().position(|tab| tab.id == id).unwrap_or(self.front);
    }

    pub fn cycle(&mut self, by: isize) {
        self.front = (self.front as isize + by).rem_euclid(self.tabs.len().max(1) as isize) as usize;
    }

    pub fn remove(&mut self, id: egui::Id) {
        let Some(index) = self.tabs.iter().position(|tab| tab.id == id) else { return };
        // Freeing a large model takes a moment.
        let draft = self.tabs.remove(index).editor;
        self.shell.jobs.start(|_| drop(draft));
        self.front = (self.front - usize::from(index < self.front)).min(self.tabs.len().saturating_sub(1));
    }

    /// At the pointer.
    pub fn open_context_menu(&mut self, entries: &'static [Entry]) {
        let ctx = &self.shell.ctx;
        self.context_menu = Some((ctx.pointer_latest_pos().unwrap_or(ctx.content_rect().center()), entries));
        Popup::open_id(ctx, egui::Id::unique("context menu"));
    }

    fn frame(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        self.shell.theme = Theme::of(&ctx);
        for tab in &mut self.tabs {
            saving::update(tab, &mut self.shell);
            recovery::update(tab, &mut self.shell);
        }
        self.take_window_events(&ctx);
        commands::dispatch(self);
        self.execute();
        self.with_tab(|tab, shell| {
            tab.refresh(shell);
            tab.view.update(tab.editor.model(), &tab.derived.conventions, &shell.jobs, &mut shell.settings);
            tab.update_search(shell);
            tab.typesetter.update(shell, tab.editor.draft());
            problems::update(tab, shell);
            exchange::update(tab, shell);
        });
        panels::show(ui, self);
        dialogs::show(self);
        self.show_context_menu(ui);
        self.with_tab(Tab::commit_unseen);
        self.execute();
        self.with_tab(Tab::narrow_early);
        self.keep_state(&ctx);
    }

    fn execute(&mut self) {
        while !self.shell.requests.is_empty() {
            std::mem::take(&mut self.shell.requests).into_iter().for_each(|request| request(self));
            self.shell.ctx.request_repaint();
        }
    }

    fn take_window_events(&mut self, ctx: &Context) {
        self.uses_keys = ctx.input(|input| {
            !input.pointer.any_pressed() && (self.uses_keys || input.events.iter().any(commands::is_input))
        });
        for file in
            ctx.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect::<Vec<_>>())
        {
            files::open(self, &file);
        }
        if ctx.input(|input| input.viewport().close_requested())
            && self.tabs.iter().any(|tab| tab.is_modified() || tab.disk.is_saving())
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            saving::quit(self);
        }
        if !self.shell.dialogs.is_empty() {
            return;
        }
        for (button, command) in
            [(egui::PointerButton::Extra1, &viewing::BACK), (egui::PointerButton::Extra2, &viewing::FORWARD)]
        {
            ctx.input(|input| input.pointer.button_clicked(button)).then(|| self.shell.run(command));
        }
        let wheel = |event: &Event| {
            if let Event::MouseWheel { delta, modifiers, .. } = event {
                modifiers.command.then_some(delta.y)
            } else {
                None
            }
        };
        if let Some(turn) = ctx.input(|input| input.raw.events.iter().find_map(wheel)).filter(|turn| *turn != 0.0) {
            viewing::zoom(self, turn.signum() * 0.1);
        }
    }

    fn show_context_menu(&mut self, ui: &Ui) {
        let Some((position, entries)) = self.context_menu else { return };
        let popup = Popup::new(egui::Id::unique("context menu"), ui.ctx().clone(), position, ui.layer_id())
            .open_memory(None)
            .kind(egui::PopupKind::Menu);
        let popup =
            popup.layout(egui::Layout::top_down_justified(egui::Align::Min)).style(egui::containers::menu::menu_style);
        if popup.show(|ui| commands::show_menu(ui, self, entries)).is_none() {
            self.context_menu = None;
        }
    }

    fn keep_state(&mut self, ctx: &Context) {
        let title = self.tab().map_or("reqdesk".into(), |tab| {
            format!("{}{} – reqdesk", if tab.editor.is_modified() { "● " } else { "" }, tab.name)
        });
        if title != self.title {
            self.title.clone_from(&title);
            ctx.send_viewport_cmd(ViewportCommand::Title(title));
        }
        let (now, maximised) = ctx.input(|input| (input.time, input.viewport().maximized == Some(true)));
        self.shell.settings.set("maximised", maximised);
        if !maximised {
            self.shell
                .settings
                .set("window", <[f32; 2]>::from((ctx.viewport_rect().size() * ctx.zoom_factor()).round()));
        }
        if self.shell.settings.is_changed() {
            match *self.store_at.get_or_insert(now + 1.0) - now {
                wait if wait > 0.0 => ctx.request_repaint_after_secs(wait as f32),
                _ => self.store_settings(),
            }
        }
    }

    pub fn store_settings(&mut self) {
        self.store_at = None;
        if let Err(error) = self.shell.settings.store() {
            self.shell.warn(format!("The settings were not kept. {error}"));
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let started = std::time::Instant::now();
        self.frame(ui);
        self.frame_log.record(started.elapsed(), self.tabs.get(self.front));
    }

    fn raw_input_hook(&mut self, ctx: &Context, input: &mut egui::RawInput) {
        let is_typing = self.tab().is_some_and(|tab| tab.editing.is_some()) || ctx.text_edit_focused();
        if self.pacer.pace(&mut input.events, is_typing) {
            ctx.request_repaint();
        }
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.tabs.iter_mut().filter(|tab| !tab.is_modified()).for_each(|tab| tab.recorder.start_over());
        self.store_settings();
    }
}
