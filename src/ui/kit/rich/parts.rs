//! Lays out a text that is being edited in parts, so that a key costs as much in a long text as in a short one.

use std::sync::Arc;

use egui::{Context, Rangef, vec2};

use super::{Content, Layout, Typesetter};
use crate::richtext::{Buffer, Weight};
use crate::ui::kit::theme::BODY;

/// How a text is set in its editor.
#[derive(Clone, Copy)]
pub(in crate::ui) struct EditorRoom {
    pub document: u32,
    pub weight: Weight,
    pub width: f32,
    /// From the text's top.
    pub seen: Rangef,
}

impl Typesetter {
    /// As large as the whole text, but it holds only the parts that are seen or near the caret.
    pub fn edited(&mut self, ctx: &Context, buffer: &Buffer, room: EditorRoom) -> Arc<Layout> {
        let mut parts = Vec::new();
        for part in buffer.parts() {
            let first_line = part.first_line;
            let content = Content::built(part.key(), room.document, move || part.shown());
            parts.push((first_line, self.layout(ctx, &content.styled(BODY, room.weight, None), room.width)));
        }
        if let [(_, only)] = &parts[..] {
            return Arc::clone(only);
        }
        let at_caret = parts.partition_point(|(first_line, _)| *first_line <= buffer.caret.line).saturating_sub(1);
        let mut whole = Layout::default();
        let mut owed = 0.0f32;
        for (index, (first_line, part)) in parts.iter().enumerate() {
            let top = if index == 0 { 0.0 } else { whole.size.y + owed.max(part.margins[0]) };
            owed = part.margins[1];
            whole.size = vec2(whole.size.x.max(part.size.x), top + part.size.y);
            if index.abs_diff(at_caret) <= 1 || room.seen.intersects(Rangef::new(top, whole.size.y)) {
                let mut part = Layout::clone(part);
                for passage in &mut part.passages {
                    passage.source = passage.source.map(|line| first_line + line);
                }
                whole.append(part, vec2(0.0, top));
            }
        }
        Arc::new(whole)
    }
}

#[test]
fn a_text_in_parts_stands_as_it_does_whole() {
    use crate::base::Selecting;
    use crate::richtext::Position;
    let block = "<p>one <b>two</b></p><h2>Title</h2><ol><li>a</li><li>b</li></ol>loose<br/>lines\
        <div style='border:1px solid;margin:9px'><p>boxed</p><p>too</p></div><table><tr><td>c</td></tr></table>";
    let mut buffer = Buffer::load(&format!("<div>{}</div>", block.repeat(80))).unwrap();
    assert!(buffer.parts().len() > 1);
    let ctx = Context::default();
    crate::ui::kit::theme::install(&ctx);
    let mut typesetter = Typesetter::default();
    let output = ctx.run_ui(Default::default(), |ui| {
        let all = buffer.clone();
        let whole = typesetter.layout(ui.ctx(), &Content::built(0, 0, move || all.shown()), 300.0);
        let room = EditorRoom { document: 0, weight: Weight::Regular, width: 300.0, seen: Rangef::new(0.0, 10.0) };
        for line in 0..=buffer.end().line {
            buffer.select(Position { line, offset: 1 }, Selecting::Anew);
            let in_parts = typesetter.edited(ui.ctx(), &buffer, room);
            let [ours, wanted] = [&in_parts, &whole].map(|layout| layout.caret(buffer.caret).unwrap());
            assert!(ours.min.distance(wanted.min) < 0.5, "line {line}: {ours} and {wanted}");
            assert!((in_parts.size - whole.size).length() < 0.5);
        }
    });
    output.drop_without_applying_deltas();
}
