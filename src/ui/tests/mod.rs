//! Drives the window by role and label, as a user would, with no display.

mod canvas;
mod editing;
mod exchange;
mod files;
mod looks;
mod reading;
mod stored;
mod structure;
mod systems;
mod writing;

use std::path::{Path, PathBuf};

use egui::accesskit::Role;
use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};

use super::app::App;
use super::document::tab::Tab;
use crate::model::DefinitionId;
use crate::testing::{self, EVERY_CONCEPT};
use crate::view;

pub(in crate::ui) struct Window {
    pub harness: Harness<'static, App>,
    /// Holds the settings, and the files of a test.
    pub folder: std::sync::Arc<tempfile::TempDir>,
    textures: canvas::Textures,
}

impl Window {
    pub fn empty() -> Self {
        Self::in_folder(tempfile::tempdir().unwrap().into())
    }

    fn in_folder(folder: std::sync::Arc<tempfile::TempDir>) -> Self {
        let home = folder.path().join("home");
        let builder =
            Harness::builder().with_size([1700.0, 1000.0]).with_step_dt(0.05).with_os(egui::os::OperatingSystem::Nix);
        let textures = canvas::Textures::default();
        let harness = builder
            .renderer(textures.clone())
            .build_eframe(|context| App::new(&context.egui_ctx, home, false, &[], false));
        let mut window = Self { harness, folder, textures };
        window.settle();
        window
    }

    pub fn sample() -> Self {
        let mut window = Self::empty();
        window.click("Open the example");
        window
    }

    /// With `fixtures/every-concept.reqif`, as `test.reqif`.
    pub fn fixture() -> Self {
        Self::with(EVERY_CONCEPT)
    }

    pub fn with(content: impl AsRef<[u8]>) -> Self {
        let mut window = Self::empty();
        std::fs::write(window.path("test.reqif"), content).unwrap();
        window.open(&window.path("test.reqif"));
        window
    }

    /// Another start of the program, after this one was killed.
    pub fn restarted(self) -> Self {
        let Self { harness, folder, .. } = self;
        drop(harness);
        Self::in_folder(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs frames until no job is left and nothing moves.
    pub fn settle(&mut self) {
        let mut quiet = 0;
        for _ in 0..20_000 {
            let started = self.harness.state().workspace.shell.jobs.started();
            let was_running = self.harness.state().workspace.shell.jobs.are_running();
            self.harness.step();
            let jobs = &self.harness.state().workspace.shell.jobs;
            // A short job may start and end within one frame.
            quiet = if was_running || jobs.are_running() || jobs.started() != started { 0 } else { quiet + 1 };
            match quiet {
                0 => std::thread::sleep(std::time::Duration::from_millis(3)),
                4 => return,
                _ => {}
            }
        }
        panic!("the window does not come to rest");
    }

    /// Lets some seconds pass on the window's clock.
    pub fn wait(&mut self, seconds: usize) {
        self.harness.run_steps(seconds * 20);
        self.settle();
    }

    pub fn open(&mut self, path: &Path) {
        self.press(Modifiers::COMMAND, Key::O);
        self.choose_file(path);
    }

    /// Answers the file dialog.
    pub fn choose_file(&mut self, path: &Path) {
        self.fill("File name or path", path.to_str().unwrap());
        self.key(Key::Enter);
    }

    fn labels(&self) -> Vec<String> {
        let label = |node: Node| node.accesskit_node().label().or(node.value());
        self.harness.query_all_by(|_| true).filter_map(label).collect()
    }

    /// The widget with this label, or else whose label starts so. Of several the last, as dialogs come last.
    #[track_caller]
    pub fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        let starts =
            |node: &Node| node.accesskit_node().label().or(node.value()).is_some_and(|own| own.starts_with(label));
        let found = self
            .harness
            .query_all_by_label(label)
            .next_back()
            .or_else(|| self.harness.query_all_by_label_contains(label).rfind(starts));
        found.unwrap_or_else(|| panic!("no “{label}” among {:#?}", self.labels()))
    }

    pub fn shows(&self, text: &str) -> bool {
        self.labels().iter().any(|label| label.contains(text))
    }

    #[track_caller]
    pub fn expect(&self, text: &str) {
        assert!(self.shows(text), "no “{text}” among {:#?}", self.labels());
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.click_with(Modifiers::NONE, label);
    }

    #[track_caller]
    pub fn click_with(&mut self, modifiers: Modifiers, label: &str) {
        // Long enough after the last click not to make a double one.
        self.harness.run_steps(4);
        self.node(label).click_modifiers(modifiers);
        self.settle();
    }

    #[track_caller]
    pub fn header(&mut self, title: &str) {
        self.harness.get_by_role_and_label(Role::ColumnHeader, title).click();
        self.settle();
    }

    pub fn drag(&mut self, from: egui::Pos2, to: egui::Pos2) {
        self.harness.hover_at(from);
        self.harness.drag_at(from);
        for step in 1..=4 {
            self.harness.hover_at(from.lerp(to, step as f32 / 4.0));
        }
        self.harness.drop_at(to);
        self.settle();
    }

    /// Replaces the text of the field with this name.
    #[track_caller]
    pub fn fill(&mut self, name: &str, text: &str) {
        let is_field = |node: &Node| matches!(node.accesskit_node().role(), Role::TextInput | Role::MultilineTextInput);
        self.harness
            .query_all_by_label(name)
            .rfind(is_field)
            .unwrap_or_else(|| panic!("no field “{name}” among {:#?}", self.labels()))
            .focus();
        self.settle();
        self.press(Modifiers::COMMAND, Key::A);
        self.type_text(text);
    }

    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.settle();
    }

    pub fn type_text(&mut self, text: &str) {
        self.send(Event::Text(text.to_owned()));
    }

    pub fn key(&mut self, key: Key) {
        self.press(Modifiers::NONE, key);
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Runs a command through the palette.
    #[track_caller]
    pub fn command(&mut self, label: &str) {
        self.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::P);
        self.type_text(label);
        self.expect(&format!(": {label}"));
        self.key(Key::Enter);
    }

    pub fn sign_as(&mut self, name: &str) {
        self.command("Your name…");
        self.type_text(name);
        self.key(Key::Enter);
    }

    pub fn tab(&self) -> &Tab {
        self.harness.state().workspace.tab().unwrap()
    }

    /// The text of a value, by the identifiers of its owner and its definition.
    pub fn value(&self, owner: &str, definition: &str) -> String {
        let model = self.tab().model();
        view::text_of(model.at(testing::id(model, owner)), testing::id(model, definition).typed::<DefinitionId>())
            .into_owned()
    }

    /// The first cell of each row in view.
    pub fn rows(&self) -> Vec<String> {
        let cells = self.harness.query_all_by_role(Role::Cell).filter_map(|cell| cell.accesskit_node().label());
        cells.filter_map(|label| Some(label.split_once(", ID")?.0.to_owned())).collect()
    }

    /// What the row at the cursor is called.
    pub fn cursor(&self) -> String {
        self.tab().reading().visible_id(self.tab().model().at(self.tab().place().unwrap().owner))
    }
}
