//! Makes a model whole again after its elements were joined one by one.

use hashbrown::{HashMap, HashSet};

use super::Side;
use super::element::is_reordered;
use crate::model::{Class, Element, Id, Model};
use crate::team::Error;

/// Brings back what one side has deleted and the other still needs, and lists each element below its parent.
/// Returns the rows that stay though one side has deleted them.
pub(super) fn mend(
    model: &mut Model,
    [base, mine, theirs]: [&Model; 3],
    sides: &HashMap<Id, Side>,
) -> Result<Vec<Id>, Error> {
    let mut touched: HashSet<Id> = mine.changed_since(base).chain(theirs.changed_since(base)).collect();
    let mut waiting: Vec<Id> = touched.iter().copied().filter(|&id| model.get(id).is_some()).collect();
    let mut kept = Vec::new();
    while let Some(id) = waiting.pop() {
        let mut needed: Vec<Id> = model[id].targets().chain(model[id].parent).collect();
        let was_deleted = base.get(id).is_some() && (mine.get(id).is_none() || theirs.get(id).is_none());
        if was_deleted && model[id].class == Class::Object {
            kept.push(id);
            needed.extend(base.placements(id));
        }
        for id in needed {
            if model.get(id).is_none()
                && let Some(element) = mine.get(id).or(theirs.get(id)).or(base.get(id))
            {
                model.replace(id, element.clone());
                touched.insert(id);
                waiting.push(id);
            }
        }
    }

    let parents: Vec<Id> = touched.iter().filter_map(|&id| model[id].parent).collect();
    touched.extend(parents);
    touched.retain(|&id| model.get(id).is_some());
    for &parent in &touched {
        let [was, own, other] = [base, mine, theirs].map(|side| side.get(parent).map_or(&[][..], |it| &it.children));
        let has_their_order =
            is_reordered(was, other) && (!is_reordered(was, own) || sides.get(&parent) == Some(&Side::Theirs));
        let lists = if has_their_order { [other, own, was] } else { [own, other, was] };
        let children = interleaved(lists, |id| model.get(id).is_some_and(|child| child.parent == Some(parent)));
        if children != model[parent].children {
            model.replace(parent, Element { children, ..model[parent].clone() });
        }
    }
    if touched.iter().any(|&id| model.ancestry(id).nth(crate::xml::MAX_DEPTH).is_some()) {
        return Err(Error::Unjoinable("each of you has moved a chapter into the other’s".into()));
    }
    kept.sort();
    Ok(kept)
}

/// The order of the first list. What only a later one has follows what it follows there.
fn interleaved(lists: [&[Id]; 3], belongs: impl Fn(Id) -> bool) -> Vec<Id> {
    let mut result = Vec::new();
    let mut placed = HashSet::new();
    for list in lists {
        let mut followers: HashMap<Option<Id>, Vec<Id>> = HashMap::new();
        let mut previous = None;
        for &id in list.iter().filter(|&&id| belongs(id)) {
            if placed.insert(id) {
                followers.entry(previous).or_default().push(id);
            } else {
                previous = Some(id);
            }
        }
        let mut longer = followers.remove(&None).unwrap_or_default();
        for id in result {
            longer.push(id);
            longer.extend(followers.remove(&Some(id)).unwrap_or_default());
        }
        result = longer;
    }
    result
}
