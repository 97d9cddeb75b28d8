//! Recognises associative and commutative functions, and the equations that hold by those two laws alone.
//!
//! Such equations are redundant, and superposition would make ever more of them.

use super::store::{Store, are_distinct_variables};
use crate::settings::saturation::PERMUTATION_SIZE;
use pgeon_core::term::{Sym, Term};
use rustc_hash::FxHashMap;

#[derive(Default)]
struct Known {
    commutes: bool,
    associates: bool,
}

/// The laws among the active equations, by their functions.
#[derive(Default)]
pub(super) struct Laws {
    known: FxHashMap<Sym, Known>,
}

impl Laws {
    /// Takes note of an equation if it is `x·y = y·x` or `(x·y)·z = x·(y·z)`.
    pub fn note(&mut self, store: &Store, [left, right]: [Term; 2]) {
        let product = store.terms.head(left);
        let factors = |term: Term| store.terms.split::<2>(term, product);
        let Some(([a, b], [c, d])) = factors(left).zip(factors(right)) else { return };
        if [a, b] == [d, c] && are_distinct_variables(&[a, b]) {
            self.known.entry(product).or_default().commutes = true;
        }
        if let Some(([x, y], [u, z])) = factors(a).zip(factors(d))
            && [x, y, b] == [c, u, z]
            && are_distinct_variables(&[x, y, z])
        {
            self.known.entry(product).or_default().associates = true;
        }
    }

    /// Whether an equation follows from the laws, and is too large to be needed. Its sides are compared by their
    /// digests, and a collision only loses a clause.
    pub fn imply(&self, store: &Store, equation: Term) -> bool {
        let Some([left, right]) = store.sides(equation) else { return false };
        !self.known.is_empty()
            && store.terms.size(left) == store.terms.size(right)
            && store.terms.size(equation) > PERMUTATION_SIZE
            && self.digest(store, left, None) == self.digest(store, right, None)
    }

    /// A number that terms share if the laws make them equal. `within` is the product that the term is a factor of.
    fn digest(&self, store: &Store, term: Term, within: Option<Sym>) -> u64 {
        let sym = store.terms.head(term);
        let Sym(number) = sym;
        let args = store.terms.args(term).iter();
        if !self.known.get(&sym).is_some_and(|known| known.commutes && known.associates) {
            return args.fold(mix(1, number.into()), |digest, &arg| mix(digest, self.digest(store, arg, None)));
        }
        // A sum forgets the order of the factors, and their brackets too if only the outermost product is mixed.
        let sum = args.fold(0_u64, |sum, &arg| sum.wrapping_add(self.digest(store, arg, Some(sym))));
        if within == Some(sym) { sum } else { mix(sum, number.into()) }
    }
}

/// One round of a multiplicative hash, by the golden ratio.
fn mix(digest: u64, part: u64) -> u64 {
    (digest.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(31)
}
