//! A problem in the XML around it. That is the only place to show for one outside the rows.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Label, Ui};

use super::Checked;
use crate::check::Problem;
use crate::ui::document::command::Command;
use crate::ui::document::dialogs;
use crate::ui::document::shell::Shell;
use crate::ui::kit::widgets;

const BYTES: usize = 500;

/// The text before the problem, the tag or the text that it is about, and the text after.
type Excerpt = [String; 3];

pub(super) fn open(shell: &mut Shell, checked: Arc<Checked>, problem: Problem) {
    let document = problem.document;
    let offset = problem.offset;
    let title = format!("{}, line {}", checked.draft.package.document_name(document), problem.line);
    let editor = problem.element.and_then(|id| {
        let class = checked.draft.model[id].class;
        shell.features.iter().find_map(|feature| feature.editor_of(class))
    });
    let read = move |_: &_| {
        let text = checked.draft.saved_text(document)?;
        let before: String = text.within(offset.saturating_sub(BYTES)..offset).collect();
        let rest: String = text.within(offset..offset + 2 * BYTES).collect();
        Ok::<_, crate::format::Error>(excerpt(&[&*before, &rest].concat(), before.len()))
    };
    shell.work("Finding the place", read, move |workspace, excerpt| match excerpt {
        Ok(excerpt) => dialogs::form(&mut workspace.shell, title, 860.0, move |ui, workspace| {
            show(ui, &mut workspace.shell, &problem, &excerpt, editor)
        }),
        Err(error) => workspace.shell.error("The place cannot be shown", error.to_string()),
    });
}

/// A few lines each way, and no more of them than fits where the file is one long line.
fn excerpt(text: &str, offset: usize) -> Excerpt {
    const LINES: usize = 4;
    let part = |range: Range<usize>| &text[text.floor_char_boundary(range.start)..text.floor_char_boundary(range.end)];
    let before = part(offset.saturating_sub(BYTES)..offset);
    let rest = part(offset..offset + 2 * BYTES);
    let start = before.rmatch_indices('\n').nth(LINES).map_or(0, |(at, _)| at + 1);
    let own = if rest.starts_with('<') { rest.find('>').map(|at| at + 1) } else { rest.find(['<', '\n']) };
    let (own, after) = rest.split_at(own.unwrap_or(rest.len()));
    let end = after.match_indices('\n').nth(LINES).map_or(after.len(), |(at, _)| at);
    let visible =
        |text: &str| text.replace("\r\n", "\n").replace(|c: char| c.is_control() && !c.is_whitespace(), "\u{fffd}");
    [&before[start..], own, &after[..end]].map(visible)
}

fn show(
    ui: &mut Ui,
    shell: &mut Shell,
    problem: &Problem,
    excerpt: &Excerpt,
    editor: Option<&'static Command>,
) -> bool {
    ui.add(Label::new(&problem.message).wrap());
    ui.weak(format!("Rule {}, at <{}>. ReqIF 1.2, clause {}.", problem.rule.name(), problem.tag, problem.clause));
    let mut job = LayoutJob::default();
    let plain = TextFormat::simple(FontId::monospace(12.0), shell.theme.faint);
    let marked = TextFormat { color: shell.theme.text, background: shell.theme.hit, ..plain.clone() };
    for (text, format) in excerpt.iter().zip([plain.clone(), marked, plain]) {
        job.append(text, 0.0, format);
    }
    widgets::card(ui, |ui| {
        let area = egui::ScrollArea::vertical().max_height(widgets::room(ui, 260.0));
        area.show(ui, |ui| ui.add(Label::new(job).wrap().selectable(true)));
    });
    widgets::buttons(ui, |ui| {
        let closed = ui.button("Close").clicked();
        let chosen = editor.filter(|editor| ui.button(editor.label).clicked());
        if let Some(editor) = chosen {
            shell.run(editor);
        }
        !closed && chosen.is_none()
    })
}

#[test]
fn an_excerpt_is_short_however_the_file_is_laid_out() {
    assert_eq!(
        excerpt("1\n2\n3\n4\n5\r\n <a b='c'>\u{1}\n7\n8\n9\n10\n11", 12),
        ["2\n3\n4\n5\n ", "<a b='c'>", "\u{fffd}\n7\n8\n9\n10"]
    );
    let line = format!("{0}<a/>{0}", "€".repeat(9000));
    assert_eq!(excerpt(&line, 27000).map(|part| part.chars().count()), [167, 4, 332]);
}
