//! Lets the values that one reader makes share their traits and their choices.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::model::{Id, Kind, Literals, Ref, Traits};

#[derive(Default)]
pub(super) struct Shared {
    traits: HashMap<(Id, Kind, bool), Arc<Traits>>,
    literals: HashMap<Option<Id>, Literals>,
}

impl Shared {
    pub fn traits(&mut self, traits: Traits) -> Arc<Traits> {
        match traits.definition.id().filter(|_| traits.original.is_none()) {
            Some(id) => {
                Arc::clone(self.traits.entry((id, traits.kind, traits.simplified)).or_insert_with(|| traits.into()))
            }
            None => traits.into(),
        }
    }

    pub fn literals(&mut self, literals: &[Ref]) -> Literals {
        let own = || literals.iter().cloned().collect();
        match literals {
            [] | [Ref::To(_)] => self.literals.entry(literals.first().and_then(Ref::id)).or_insert_with(own).clone(),
            _ => own(),
        }
    }
}
