//! References that last for ever, for the released types whose fields are `&'static`.
//!
//! What such a reference points to can never be freed. So equal values are kept once, however often they are asked for.

use rustc_hash::{FxHashMap, FxHashSet};
use std::any::{Any, TypeId};
use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::{LazyLock, Mutex, PoisonError};

/// For each type `T`, a set of `&'static T`.
static KEPT: LazyLock<Mutex<FxHashMap<TypeId, Box<dyn Any + Send>>>> = LazyLock::new(Mutex::default);

fn keep<T, Owned>(wanted: Owned) -> &'static T
where
    T: ?Sized + Eq + Hash + Sync + 'static,
    Owned: Borrow<T> + Into<Box<T>>,
{
    let mut all = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let set = all.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(FxHashSet::<&'static T>::default()));
    let set: &mut FxHashSet<&'static T> = set.downcast_mut().expect("each set is filed under the type of its members");
    if let Some(earlier) = set.get(wanted.borrow()) {
        return earlier;
    }
    let kept: &'static T = Box::leak(wanted.into());
    set.insert(kept);
    kept
}

/// A value that lasts.
pub fn value<T: Eq + Hash + Sync + 'static>(value: T) -> &'static T {
    keep(value)
}

/// A text that lasts.
pub fn text(text: &str) -> &'static str {
    keep(text)
}

/// A list that lasts.
pub fn list<T: Clone + Eq + Hash + Sync + 'static>(list: &[T]) -> &'static [T] {
    keep(list)
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_values_are_kept_once() {
        assert!(std::ptr::eq(super::text(&"ab".repeat(2)), super::text("abab")));
        assert!(std::ptr::eq(super::list(&[1u8, 2]), super::list(&[1u8, 2])));
        assert_eq!((super::value(1u8), super::value(1u16), super::value(2u8)), (&1, &1, &2));
    }
}
