//! What a conversion changed or could not carry over, with one line for each kind.

/// How many of each kind are named.
const EXAMPLES: usize = 12;

#[derive(Default)]
pub(crate) struct Report {
    notes: Vec<Note>,
}

struct Note {
    sentence: &'static str,
    count: usize,
    examples: Vec<String>,
    has_more: bool,
}

impl Report {
    pub fn note(&mut self, sentence: &'static str, example: &str) {
        let at = self.notes.iter().position(|note| note.sentence == sentence).unwrap_or_else(|| {
            self.notes.push(Note { sentence, count: 0, examples: Vec::new(), has_more: false });
            self.notes.len() - 1
        });
        let note = &mut self.notes[at];
        let example: String = example.trim().chars().take(80).map(|c| if c.is_control() { ' ' } else { c }).collect();
        note.count += 1;
        match note.examples.contains(&example) {
            true => {}
            false if note.examples.len() < EXAMPLES => note.examples.push(example),
            false => note.has_more = true,
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.notes.iter().map(|Note { sentence, count, examples, has_more }| {
            format!("{sentence} ({count}): {}{}", examples.join(", "), if *has_more { ", …" } else { "." })
        })
    }
}
