//! Most of a large file says the same things over and over: this value belongs to that attribute, this row is of that
//! type. An element whose content has the very bytes of one that was read before means the same, and is not read again.

use crate::xml::{Cursor, Tag};

const SLOTS: usize = 64;
/// Enough for the choices of most attributes. Each further one costs a comparison where nothing repeats.
const PER_SLOT: usize = 8;

/// What some elements meant. The caller names a slot, such that elements which are likely to be alike share one.
pub(super) struct Repeats<'a, T> {
    slots: Vec<Vec<Known<'a, T>>>,
}

struct Known<'a, T> {
    name: &'a str,
    /// From the end of its start tag to the end of its end tag.
    rest: &'a str,
    /// Any deeper, the same bytes might break the limit on depth.
    depth: usize,
    meaning: T,
}

impl<'a, T> Repeats<'a, T> {
    pub fn new() -> Self {
        Self { slots: std::iter::repeat_with(Vec::new).take(SLOTS).collect() }
    }

    /// Passes over the element that `tag` has just opened, if it is known.
    pub fn pass(&self, slot: usize, tag: Tag<'a>, cursor: &mut Cursor<'a>) -> Option<&T> {
        if tag.is_empty() {
            return None;
        }
        let rest = cursor.rest();
        let is_this =
            |known: &&Known<T>| rest.starts_with(known.rest) && known.name == tag.name && cursor.depth() <= known.depth;
        let known = self.slots[slot % SLOTS].iter().find(is_this)?;
        cursor.leave(cursor.offset() + known.rest.len());
        Some(&known.meaning)
    }

    /// For the element that `tag` opened, and that `cursor` has just left.
    pub fn remember(&mut self, slot: usize, tag: Tag<'a>, cursor: &Cursor<'a>, meaning: T) {
        if tag.is_empty() {
            return;
        }
        let slot = &mut self.slots[slot % SLOTS];
        slot.truncate(PER_SLOT - 1);
        slot.insert(0, Known { name: tag.name, rest: cursor.since(tag.end()), depth: cursor.depth() + 1, meaning });
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Kind;
    use crate::testing::{draft, id, specification};

    const BODY: &str = "<DEFINITION><ATTRIBUTE-DEFINITION-STRING-REF>id</ATTRIBUTE-DEFINITION-STRING-REF></DEFINITION>";

    /// Each row has the one value. A long text before them keeps them all in one stretch.
    fn document(values: &[String]) -> String {
        let mut objects = String::new();
        for (number, value) in values.iter().enumerate() {
            objects += &format!("<SPEC-OBJECT IDENTIFIER=\"o{number}\"><VALUES>{value}</VALUES></SPEC-OBJECT>");
        }
        let frame = specification("spec", "Agreed", &[[&"long ".repeat(20_000), "", ""]]);
        frame.replacen("<SPEC-OBJECT ", &format!("{objects}<SPEC-OBJECT "), 1)
    }

    fn value(name: &str, attributes: &str, more: &str) -> String {
        format!("<{name} {attributes}>{BODY}{more}</{name}>")
    }

    #[test]
    fn what_differs_between_values_that_look_alike_is_read() {
        let string = "ATTRIBUTE-VALUE-STRING";
        let values = [
            value(string, "THE-VALUE=\"a\"", ""),
            value(string, "THE-VALUE=\"b\" IS-SIMPLIFIED=\"true\"", ""),
            value(string, "THE-VALUE=\"c\"", ""),
            value("ATTRIBUTE-VALUE-DATE", "THE-VALUE=\"d\"", ""),
            value(string, "", "<THE-VALUE>e</THE-VALUE>"),
            value(string, "", "<THE-VALUE>e</THE-VALUE>"),
        ];
        let model = draft(document(&values)).model;
        let mut read = Vec::new();
        for number in 0..values.len() {
            let value = &model[id(&model, &format!("o{number}"))].values[0];
            assert_eq!(value.definition.id(), Some(id(&model, "id")));
            read.push((value.text(), value.simplified, value.kind == Kind::Date));
        }
        let plain = |text| (text, false, false);
        assert_eq!(read, [plain("a"), ("b", true, false), plain("c"), ("d", false, true), plain("e"), plain("e")]);
    }

    #[test]
    fn a_known_end_does_not_close_another_element() {
        let good = value("ATTRIBUTE-VALUE-STRING", "THE-VALUE=\"a\"", "");
        for bad in [good.replacen("<ATTRIBUTE", "<x:ATTRIBUTE", 1), good.replacen("\">", "\"/>", 1)] {
            let bytes = document(&[good.clone(), bad]).into_bytes();
            let refusal = crate::format::Package::from_bytes("a", bytes, &Default::default()).unwrap_err();
            assert!(refusal.to_string().contains("is closed by"), "{refusal}");
        }
    }
}
