//! For each formula, the closures in which something that comes of it can take part.

use super::descent::Descent;
use crate::learning::encoding::Encoding;
use crate::settings::learning::PURITY_SET_WORDS;
use pgeon_sat::Var;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

const BITS: usize = u64::BITS as usize;

/// A set of formulas that closures use, by their numbers modulo the number of its bits. It may hold too many, never too
/// few.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::learning) struct Set {
    words: [u64; PURITY_SET_WORDS],
}

impl Set {
    fn insert(&mut self, number: usize) {
        self.words[number / BITS % PURITY_SET_WORDS] |= 1 << (number % BITS);
    }

    fn union(self, other: Set) -> Set {
        Set { words: std::array::from_fn(|word| self.words[word] | other.words[word]) }
    }

    fn meets(self, other: Set) -> bool {
        (0..PURITY_SET_WORDS).any(|word| self.words[word] & other.words[word] != 0)
    }
}

/// What can come of one formula.
#[derive(Clone, Copy, Default, PartialEq)]
struct Future {
    has: Set,
    /// What that closes a branch with.
    fears: Set,
    /// It matters whatever else there is.
    matters: bool,
}

impl Future {
    fn union(self, other: Future) -> Future {
        Future {
            has: self.has.union(other.has),
            fears: self.fears.union(other.fears),
            matters: self.matters || other.matters,
        }
    }
}

pub(in crate::learning) struct Purity {
    /// For each variable, its future if it can come of the problem.
    futures: Vec<Option<Future>>,
}

impl Purity {
    pub fn new(encoding: &Encoding, descent: &Descent) -> Self {
        let mut purity = Purity { futures: vec![None; encoding.count()] };
        for &var in descent.order() {
            purity.futures[var as usize] = Some(Future { matters: descent.matters(var), ..Future::default() });
        }
        purity.note_closures(encoding, descent);
        purity.pass_back(descent);
        purity
    }

    /// Gives each formula its own part in the closures.
    fn note_closures(&mut self, encoding: &Encoding, descent: &Descent) {
        let mut numbers = FxHashMap::default();
        for closure in encoding.closures() {
            if !closure.iter().all(|&var| descent.has(var)) {
                continue;
            }
            for &var in closure {
                let future = self.futures[var as usize].get_or_insert_default();
                future.matters |= closure.len() == 1;
                for &other in closure {
                    let count = numbers.len();
                    let number = *numbers.entry(other).or_insert(count);
                    if var == other {
                        future.has.insert(number);
                    } else {
                        future.fears.insert(number);
                    }
                }
            }
        }
    }

    /// Adds to each future those of the formulas that come of it, until none grows.
    fn pass_back(&mut self, descent: &Descent) {
        let mut earlier = vec![Vec::new(); self.futures.len()];
        for &var in descent.order() {
            for &later in descent.next(var) {
                earlier[later as usize].push(var);
            }
        }
        let mut queue: VecDeque<Var> = descent.order().iter().rev().copied().collect();
        let mut is_queued = vec![true; self.futures.len()];
        while let Some(var) = queue.pop_front() {
            is_queued[var as usize] = false;
            let future =
                descent.next(var).iter().filter_map(|&later| self.futures[later as usize]).reduce(Future::union);
            if future == self.futures[var as usize] {
                continue;
            }
            self.futures[var as usize] = future;
            for &source in &earlier[var as usize] {
                if !is_queued[source as usize] {
                    is_queued[source as usize] = true;
                    queue.push_back(source);
                }
            }
        }
    }

    fn future(&self, var: Var) -> Option<&Future> {
        self.futures.get(var as usize)?.as_ref()
    }

    /// What can come of some formulas, if that is known of all.
    pub fn reach(&self, vars: &[Var]) -> Option<Set> {
        vars.iter().try_fold(Set::default(), |all, &var| Some(all.union(self.future(var)?.has)))
    }

    /// Whether a formula is pure beside formulas with this reach.
    pub fn is_pure(&self, var: Var, beside: Set) -> bool {
        self.future(var).is_some_and(|future| !future.matters && !future.fears.meets(beside))
    }

    /// Leaves the pure formulas out of those that a world starts from.
    pub fn prune(&self, formulas: &mut Vec<Var>) {
        let Some(reach) = self.reach(formulas) else { return };
        let first = formulas[0];
        formulas.retain(|&var| !self.is_pure(var, reach));
        // A world needs a formula, so the first stays if all are pure.
        if formulas.is_empty() {
            formulas.push(first);
        }
    }
}
