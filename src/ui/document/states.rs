//! What the features keep in a tab, each under its own type.

use std::any::Any;
use std::cell::OnceCell;

/// A chain with a link for each type that was asked for so far.
#[derive(Default)]
pub(in crate::ui) struct States(OnceCell<Box<Link>>);

struct Link {
    state: Box<dyn Any>,
    rest: States,
}

impl States {
    /// A state starts as its default.
    pub fn get<T: Any + Default>(&self) -> &T {
        let link = self.link::<T>();
        link.state.downcast_ref().unwrap_or_else(|| link.rest.get())
    }

    pub fn get_mut<T: Any + Default>(&mut self) -> &mut T {
        self.link::<T>();
        let link = self.0.get_mut().expect("the link was just made");
        link.state.downcast_mut().unwrap_or_else(|| link.rest.get_mut())
    }

    fn link<T: Any + Default>(&self) -> &Link {
        self.0.get_or_init(|| Box::new(Link { state: Box::<T>::default(), rest: Self::default() }))
    }
}

#[test]
fn each_type_has_its_own_state() {
    let mut states = States::default();
    *states.get_mut::<u32>() = 7;
    states.get_mut::<String>().push('a');
    assert_eq!(*states.get::<u32>(), 7);
    assert_eq!(states.get::<String>(), "a");
    assert!(!states.get::<bool>());
}
