//! With `REQDESK_FRAMES=FILE`, a line of JSON for each frame. The benchmark reads it; so can anyone with a slow file.

use std::fs::File;
use std::io::Write;
use std::time::{Duration, SystemTime};

use crate::ui::document::tab::Tab;

pub(in crate::ui) struct FrameLog(Option<File>);

impl FrameLog {
    pub fn from_environment() -> Self {
        Self(std::env::var_os("REQDESK_FRAMES").and_then(|path| File::create(path).ok()))
    }

    /// `took` is the time from taking the input to having all shapes, which leaves out painting them.
    pub fn record(&mut self, took: Duration, tab: Option<&Tab>) {
        let Some(file) = &mut self.0 else { return };
        let line = serde_json::json!({
            "time": SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(),
            "took": took.as_secs_f64(),
            "rows": tab.map(|tab| tab.view.shown.len()),
            "drawn": tab.map(|tab| tab.view.scroll.page),
            "top": tab.map(|tab| (tab.view.scroll.top, tab.view.scroll.offset)),
            "query": tab.map(|tab| tab.search.query.text.len()),
            "hits": tab.map(|tab| tab.search.hit_count()),
        });
        // A log that cannot be written is no reason to disturb the user.
        let _ = file.write_all(format!("{line}\n").as_bytes());
    }
}
