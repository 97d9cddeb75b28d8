//! What a [`Signature`] has beside its fields.
//!
//! Programs may build a signature with a struct literal, so it can get no further field. Its field `code` can hold
//! anything, and holds these extensions.

use super::{Dialects, Signature};
use rustc_hash::FxHashSet;
use std::any::Any;
use std::sync::{LazyLock, Mutex, PoisonError};

type Code = &'static (dyn Any + Send + Sync);

struct Extensions {
    dialects: &'static Dialects,
    /// What `code` would be without them.
    code: Option<Code>,
}

/// A reference that lasts for ever is never freed. So equal dialects are kept once, however often a spec is checked.
fn kept(dialects: Dialects) -> &'static Dialects {
    static KEPT: LazyLock<Mutex<FxHashSet<&'static Dialects>>> = LazyLock::new(Mutex::default);
    let mut all = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(earlier) = all.get(&dialects) {
        return earlier;
    }
    let dialects: &'static Dialects = Box::leak(Box::new(dialects));
    all.insert(dialects);
    dialects
}

/// The patterns of an interpreted calculus, out of what [`Signature::code`] holds.
#[doc(hidden)]
pub fn patterns_in(code: Code) -> Option<Code> {
    match code.downcast_ref::<Extensions>() {
        Some(extensions) => extensions.code,
        None if code.is::<Dialects>() => None,
        None => Some(code),
    }
}

impl Signature {
    /// The other ways to write its formulas.
    pub fn dialects(&self) -> &'static Dialects {
        static NONE: LazyLock<Dialects> = LazyLock::new(Dialects::default);
        let Some(code) = self.code else { return &NONE };
        match code.downcast_ref::<Extensions>() {
            Some(extensions) => extensions.dialects,
            None => code.downcast_ref().unwrap_or(&NONE),
        }
    }

    /// Gives it these dialects, in place of any that it has.
    pub fn set_dialects(&mut self, dialects: Dialects) {
        self.extend(kept(dialects), self.code.and_then(patterns_in));
    }

    /// Gives it the patterns of an interpreted calculus, and keeps its dialects.
    #[doc(hidden)]
    pub fn set_patterns(&mut self, code: Code) {
        self.extend(self.dialects(), Some(code));
    }

    fn extend(&mut self, dialects: &'static Dialects, code: Option<Code>) {
        self.code = match code {
            None => Some(dialects),
            Some(_) => Some(Box::leak(Box::new(Extensions { dialects, code }))),
        };
    }
}
