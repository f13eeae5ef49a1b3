//! A thread as a card: in the margin, in the details of a row, and in the list.
//!
//! Its texts are laid out like those of a cell, so its height is known before it is drawn.

use std::sync::Arc;

use egui::{FontId, Rect, Role, Sense, StrokeKind, Ui, Vec2, WidgetInfo, vec2};

use super::state::Located;
use super::{ACCEPT, ANSWER, RESOLVE, deciding, draft, state, state_mut};
use crate::exchange::comments::{Comment, Decision, Line, Thread, Whereabouts};
use crate::model::ObjectId;
use crate::richtext::{Block, Inline, Paragraph, RichText, Style, Weight};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::rich::{Content, Highlighting, Layout};
use crate::ui::kit::theme::LABEL;
use crate::view;

const PADDING: Vec2 = vec2(8.0, 5.0);
const REPLY_INDENT: f32 = 10.0;
const ACTIONS_HEIGHT: f32 = 21.0;
/// How many of the latest replies a folded thread shows.
const LATEST: usize = 2;

/// Where a card stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Site {
    /// Beside its words, so it need not quote them.
    Margin,
    Details,
    /// It names its row.
    List,
}

pub(super) struct Card {
    comment: ObjectId,
    site: Site,
    parts: Vec<(f32, Part)>,
    pub size: Vec2,
}

enum Part {
    /// With its indent, and the comment that it shows.
    Text(f32, Arc<Layout>, ObjectId),
    Actions(f32, Vec<Action>),
}

#[derive(Debug, Clone, Copy, PartialEq, Hash)]
enum Action {
    Accept,
    Reject,
    Resolve,
    Reopen,
    Reply,
    Edit(ObjectId),
    Delete(ObjectId),
    /// With the number of replies that it brings.
    Unfold(usize),
}

impl Action {
    fn label(self) -> String {
        let label = match self {
            Self::Accept => "Accept",
            Self::Reject => "Reject",
            Self::Resolve => "Resolve",
            Self::Reopen => "Reopen",
            Self::Reply => "Reply",
            Self::Edit(_) => "Edit",
            Self::Delete(_) => "Delete",
            Self::Unfold(1) => "1 earlier reply",
            Self::Unfold(count) => return format!("{count} earlier replies"),
        };
        label.to_owned()
    }

    fn run(self, tab: &mut Tab, shell: &mut Shell, first: ObjectId) {
        match self {
            Self::Accept => _ = deciding::accept(tab, shell, first),
            Self::Reject | Self::Resolve => _ = deciding::resolve(tab, shell, first),
            Self::Reopen => deciding::reopen(tab, shell, first),
            Self::Reply => draft::reply(tab, shell, first),
            Self::Edit(comment) => draft::edit(tab, shell, comment),
            Self::Delete(comment) => deciding::delete(tab, shell, comment),
            Self::Unfold(_) => state_mut(tab).unfolded = Some(first),
        }
    }
}

impl Card {
    pub fn new(tab: &mut Tab, shell: &Shell, located: &Located, site: Site, width: f32) -> Self {
        let first = located.comment;
        let mut card = Self { comment: first, site, parts: Vec::new(), size: vec2(width, PADDING.y) };
        let Some(thread) = tab.derived.comments.thread_of(first) else { return card };
        let is_unfolded = state(tab).unfolded == Some(first);
        let is_brief = thread.resolved && site == Site::Margin && !is_unfolded;
        let is_own = |comment: &Comment| tab.editor.author.as_ref() == Some(&comment.author);
        let own_actions = |comment: &Comment| [Action::Edit(comment.object), Action::Delete(comment.object)];

        let key = (tab.editor.revision(), first, site, is_brief);
        let mut plan = vec![(0.0, Some((first, content(key, head(tab, thread, located, site, is_brief)))), Vec::new())];
        if !is_brief {
            let hidden = if is_unfolded { 0 } else { thread.replies.len().saturating_sub(LATEST) };
            plan.extend((hidden > 0).then(|| (REPLY_INDENT, None, vec![Action::Unfold(hidden)])));
            for reply in &thread.replies[hidden..] {
                let said =
                    Said { author: reply.signature(), aside: date(reply), lines: reply.lines(&Whereabouts::Row) };
                let actions = if is_own(reply) { own_actions(reply).to_vec() } else { Vec::new() };
                plan.push((REPLY_INDENT, Some((reply.object, content((key.0, reply.object), said))), actions));
            }
            let fits = matches!(located.whereabouts, Whereabouts::At(_)) && located.overtaken_by.is_none();
            let mut actions = match thread.comment.suggestion.as_ref().map(|it| it.decision) {
                // One's own suggestion is edited or deleted. Only a document's owner has reason to accept it.
                Some(Decision::Proposed) if is_own(&thread.comment) && !may_accept(tab, thread, located) => {
                    vec![Action::Reply]
                }
                Some(Decision::Proposed) if fits => vec![Action::Accept, Action::Reject, Action::Reply],
                Some(Decision::Proposed) => vec![Action::Reject, Action::Reply],
                Some(Decision::Accepted) => vec![Action::Reply],
                _ => vec![Action::Reply, if thread.resolved { Action::Reopen } else { Action::Resolve }],
            };
            if is_own(&thread.comment) {
                actions.extend(own_actions(&thread.comment));
            }
            plan.push((0.0, None, actions));
        }

        for (indent, text, actions) in plan {
            if let Some((comment, content)) = text {
                let layout = tab.typesetter.layout(&shell.ctx, &content, width - indent - 2.0 * PADDING.x);
                card.size.y += if indent > 0.0 { 4.0 } else { 0.0 };
                card.push(layout.size.y, Part::Text(indent, layout, comment));
            }
            if !actions.is_empty() {
                card.push(ACTIONS_HEIGHT, Part::Actions(indent, actions));
            }
        }
        card.size.y = (card.size.y + PADDING.y).ceil();
        card
    }

    fn push(&mut self, height: f32, part: Part) {
        self.parts.push((self.size.y, part));
        self.size.y += height;
    }

    pub fn show(&self, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, is_current: bool) {
        let theme = shell.theme;
        let first = self.comment;
        let (rect, response) = ui.allocate_exact_size(self.size, Sense::CLICK);
        let stroke = if is_current { (1.5, theme.accent) } else { (1.0, theme.border) };
        ui.painter().rect(rect, 6, theme.page, stroke, StrokeKind::Inside);
        response.widget_info(|| WidgetInfo::selected(Role::Comment, true, is_current, self.spoken(tab)));
        if response.clicked() {
            shell.with_tab(move |tab, shell| deciding::choose(tab, shell, first));
        }
        response.context_menu(|ui| {
            if ui.button("Copy the thread").clicked() {
                ui.copy_text(self.spoken(tab));
            }
        });
        for (top, part) in &self.parts {
            let corner = rect.min + vec2(PADDING.x, *top);
            match part {
                Part::Text(indent, layout, _) => {
                    let room = Rect::from_min_size(corner + vec2(*indent, 0.0), layout.size);
                    if ui.is_rect_visible(room) {
                        if *indent > 0.0 {
                            ui.painter().vline(corner.x + 2.0, room.y_range(), (2.0, theme.line));
                        }
                        layout.paint(ui, room.min, &mut tab.typesetter.pictures, &Highlighting::default());
                    }
                }
                Part::Actions(indent, actions) => {
                    let room = Rect::from_min_size(corner + vec2(*indent, 0.0), vec2(self.size.x, ACTIONS_HEIGHT));
                    if ui.is_rect_visible(room) {
                        self.actions(ui, shell, response.id, room, actions);
                    }
                }
            }
        }
    }

    fn actions(&self, ui: &Ui, shell: &mut Shell, id: egui::Id, room: Rect, actions: &[Action]) {
        let first = self.comment;
        let mut left = room.left();
        for &action in actions {
            let label = ui.painter().layout_no_wrap(action.label(), FontId::proportional(12.0), shell.theme.accent);
            let rect = Rect::from_x_y_ranges(left - 3.0..=left + label.size().x + 3.0, room.y_range());
            left = rect.right() + 6.0;
            let sense = if self.site == Site::Margin { Sense::CLICK } else { Sense::click() };
            let mut response =
                ui.interact(rect, id.with(action), sense).on_hover_cursor(egui::CursorIcon::PointingHand);
            let name = match action {
                Action::Edit(own) | Action::Delete(own) => {
                    format!("{} this {}", action.label(), if own == first { "comment" } else { "reply" })
                }
                _ => action.label(),
            };
            response.widget_info(|| WidgetInfo::labeled(Role::Link, true, &name));
            if response.hovered() || response.has_focus() {
                ui.painter().rect_filled(rect.shrink2(vec2(0.0, 1.0)), 4, shell.theme.hover);
                response = match action {
                    Action::Accept => response.on_hover_text(ACCEPT.hint(ui.ctx())),
                    Action::Reject | Action::Resolve => response.on_hover_text(RESOLVE.hint(ui.ctx())),
                    Action::Reply => response.on_hover_text(ANSWER.hint(ui.ctx())),
                    _ => response,
                };
            }
            ui.painter().galley(rect.center() - label.size() / 2.0, label, shell.theme.accent);
            if response.clicked() {
                shell.with_tab(move |tab, shell| action.run(tab, shell, first));
            }
        }
    }

    /// What is shown, with strikes and underlines in words.
    fn spoken(&self, tab: &Tab) -> String {
        let Some(thread) = tab.derived.comments.thread_of(self.comment) else { return String::new() };
        let said = head(tab, thread, &super::state::locate(tab, thread), Site::Details, false);
        let mut lines = vec![format!("{}, {}", said.author, said.aside)];
        lines.extend(said.lines.iter().map(Line::plain));
        for (_, part) in &self.parts {
            if let Part::Text(_, layout, comment) = part
                && *comment != self.comment
            {
                lines.push(layout.text());
            }
        }
        lines.join("\n")
    }
}

/// One comment in words.
struct Said {
    author: String,
    aside: String,
    lines: Vec<Line>,
}

fn date(comment: &Comment) -> String {
    view::readable_date(&comment.time).into_owned()
}

fn head(tab: &Tab, thread: &Thread, located: &Located, site: Site, is_brief: bool) -> Said {
    let comment = &thread.comment;
    let mut lines = comment.lines(&located.whereabouts);
    if is_brief {
        let gist = lines.iter().rfind(|line| matches!(line, Line::Text(_) | Line::Suggested(..))).map(Line::plain);
        let aside = match gist.filter(|gist| !gist.trim().is_empty()) {
            Some(gist) => format!("{} · {}", closed(thread), view::shorten(&gist, 36)),
            None => closed(thread),
        };
        return Said { author: comment.signature(), aside, lines: Vec::new() };
    }
    let mut asides = vec![date(comment)];
    if comment.kind_label() != "Comment" {
        asides.push(comment.kind_label().to_owned());
    }
    if thread.resolved {
        asides.push(closed(thread));
    }
    if let Some(spot) = located.whereabouts.spot() {
        if !tab.reading().is_main(tab.model().at(spot.definition)) {
            asides.push(format!("in {}", tab.title(spot.definition)));
        } else if site == Site::Margin && !thread.resolved {
            lines.retain(|line| !matches!(line, Line::Quote(_)));
        }
    }
    match thread.subject {
        Some(row) if site == Site::List => asides.insert(0, format!("on {}", tab.title(row))),
        None => asides.insert(0, "on a row that was removed".to_owned()),
        _ => {}
    }
    if let Some(other) = &located.overtaken_by {
        lines.push(Line::Warning(format!("⚠ This overlaps a suggestion by {other} that was accepted.")));
    }
    Said { author: comment.signature(), aside: asides.join(" · "), lines }
}

fn content(key: impl std::hash::Hash, said: Said) -> Content {
    let build = move || {
        let faint = Style { scale: 0.88, colour: Some([0x66, 0x6e, 0x7a]), ..Style::default() };
        let inlines = vec![
            Inline::Text(said.author.clone(), Style { bold: true, ..Style::default() }),
            Inline::Text(format!("  {}", said.aside), faint),
        ];
        let mut blocks = vec![Block::Paragraph(Paragraph { inlines, ..Paragraph::default() })];
        blocks.extend(said.lines.iter().map(Line::block));
        RichText { blocks, flaws: Vec::new() }
    };
    Content::built(("comment", key), 0, build).styled(LABEL, Weight::Regular, None)
}

fn may_accept(tab: &Tab, thread: &Thread, located: &Located) -> bool {
    let place = thread.subject.zip(located.whereabouts.spot());
    place.is_some_and(|(row, spot)| tab.may_edit(row, spot.definition).is_ok())
}

/// How a thread has ended.
fn closed(thread: &Thread) -> String {
    let is_rejected = thread.comment.suggestion.as_ref().is_some_and(|it| it.decision == Decision::Rejected);
    format!("{} {}", if is_rejected { "✕" } else { "✓" }, thread.state())
}
