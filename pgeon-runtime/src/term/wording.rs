//! How a problem was worded, beyond what its terms say.

use super::{Kind, Sym, Symbol, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The signs that a problem may write between two terms, for a function or a relation of its own. A sum binds less
/// tightly than the other functions.
pub(crate) const PLAIN_FUNCTIONS: [&str; 4] = ["+", "*", "×", "∘"];
pub(crate) const PLAIN_RELATIONS: [&str; 4] = ["<", "≤", "∈", "⊆"];

/// The most subterms that are searched for a binder's variable.
const MOST_SEARCHED: usize = 256;

#[derive(Clone, Default)]
pub(crate) struct Wording {
    /// The name of each binder's variable. Binders that differ only by that name are one term, which has the first.
    pub variables: BTreeMap<Term, Box<str>>,
    /// The symbols whose names look plain, but would be read as something else without quotes.
    pub quoted: FxHashSet<Sym>,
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

/// An argument's place: its symbol, and its number.
type Place = (Sym, usize);

/// The place where a binder's variable occurs first.
fn first_use(terms: &Terms, binder: Term) -> Option<Place> {
    let mut waiting = vec![(terms.args(binder)[0], 0)];
    for _ in 0..MOST_SEARCHED {
        let (term, outer) = waiting.pop()?;
        let index = outer + u32::from(matches!(terms.kind(term), Kind::Binder(_)));
        let args = terms.args(term);
        if let Some(number) = args.iter().position(|&arg| terms.kind(arg) == Kind::Bound(index)) {
            return Some((terms.head(term), number));
        }
        waiting.extend(args.iter().rev().filter(|&&arg| terms.loose(arg) > index).map(|&arg| (arg, index)));
    }
    None
}

/// Rules and rewriting make binders that the problem does not have. Such a binder is named as the problem names a
/// variable in the same place: if `∀u. P(u)` is given, `∃u. ¬P(u)` is printed.
pub(super) struct Habits {
    by_place: FxHashMap<Place, Vec<Box<str>>>,
}

impl Habits {
    pub fn new(terms: &Terms) -> Self {
        let mut by_place: FxHashMap<Place, Vec<Box<str>>> = FxHashMap::default();
        let mut seen = FxHashSet::default();
        for (&binder, name) in &terms.wording.variables {
            if let Some(place) = first_use(terms, binder)
                && seen.insert((place, name))
            {
                by_place.entry(place).or_default().push(name.clone());
            }
        }
        Habits { by_place }
    }

    /// The names for a binder's variable, the best first.
    pub fn names<'n>(&'n self, terms: &'n Terms, binder: Term) -> impl Iterator<Item = &'n str> {
        let given = terms.wording.variables.get(&binder);
        let usual = first_use(terms, binder).and_then(|place| self.by_place.get(&place));
        given.into_iter().chain(usual.into_iter().flatten()).map(|name| &**name)
    }
}
