//! How a problem was worded, beyond what its terms say.

use super::{Kind, Sym, Symbol, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The signs that a problem may write between two terms, for a function or a relation of its own. A sum binds less
/// tightly than the other functions.
pub const PLAIN_FUNCTIONS: [&str; 4] = ["+", "*", "×", "∘"];
/// The same for the relations.
pub const PLAIN_RELATIONS: [&str; 4] = ["<", "≤", "∈", "⊆"];

/// How far below the top of a formula a rewrite rule is taken to move a binder.
const REWRITTEN_LEVELS: usize = 2;

/// How a problem was worded, for printing its terms the same way.
#[derive(Clone, Default)]
pub struct Wording {
    /// The name of each binder's variable. Binders that differ only by that name are one term, which has the first.
    pub variables: FxHashMap<Term, Arc<str>>,
    /// No formula of the search will be shown, so the binders that it makes need no names.
    pub is_frozen: bool,
    /// The symbols whose names look plain, but would be read as something else without quotes.
    pub quoted: FxHashSet<Sym>,
    /// The atoms that are comparisons. In double quotes, they read back as such.
    pub comparisons: FxHashSet<Sym>,
    /// The dialect that the problem was read in, unless that was the default.
    pub dialect: Option<&'static str>,
}

pub(super) fn is_plain_infix(symbol: &Symbol) -> bool {
    let name = symbol.name.as_str();
    let is_relation = || symbol.sort != symbol.args[0];
    symbol.kind == Kind::Problem
        && symbol.args.len() == 2
        && symbol.args[0] != super::Sort::OPAQUE
        && if is_relation() { PLAIN_RELATIONS.contains(&name) } else { PLAIN_FUNCTIONS.contains(&name) }
}

pub(super) fn is_numeral(symbol: &Symbol) -> bool {
    let is_digits = !symbol.name.is_empty() && symbol.name.bytes().all(|byte| byte.is_ascii_digit());
    symbol.kind == Kind::Problem && symbol.args.is_empty() && is_digits
}

impl Terms {
    /// Gives a binder's variable a name, unless it has one.
    #[doc(hidden)]
    pub fn name_variable(&mut self, binder: Term, name: Arc<str>) {
        if !self.wording.variables.contains_key(&binder) {
            Arc::make_mut(&mut self.wording).variables.insert(binder, name);
        }
    }

    #[inline]
    fn names_variables(&self) -> bool {
        !self.wording.is_frozen && !self.wording.variables.is_empty()
    }

    /// `new` is the binder `old` with another body, and keeps the name of its variable.
    #[inline]
    pub(super) fn keep_variable_name(&mut self, old: Term, new: Term) {
        if self.names_variables()
            && matches!(self.kind(old), Kind::Binder(_))
            && let Some(name) = self.wording.variables.get(&old)
        {
            self.name_variable(new, name.clone());
        }
    }

    /// A rewrite rule has made `new` of `old`, as it makes `∃u. ¬A` of `¬∀u. A`. Its binders get the old one's name.
    #[inline]
    #[doc(hidden)]
    pub fn hand_on_variable_name(&mut self, old: Term, new: Term) {
        if !self.names_variables() {
            return;
        }
        let name = self.top_binders(old).iter().find_map(|binder| self.wording.variables.get(binder).cloned());
        if let Some(name) = name {
            for binder in self.top_binders(new) {
                self.name_variable(binder, name.clone());
            }
        }
    }

    fn top_binders(&self, term: Term) -> Vec<Term> {
        let (mut level, mut binders) = (vec![term], Vec::new());
        for _ in 0..=REWRITTEN_LEVELS {
            binders.extend(level.iter().filter(|&&part| matches!(self.kind(part), Kind::Binder(_))));
            level = level.iter().flat_map(|&part| self.args(part)).copied().collect();
        }
        binders
    }
}
