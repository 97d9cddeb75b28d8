//! Where the symbols of a proof have come from so far.

use crate::terms::Store;
use pgeon_core::term::{Kind, Sort, Sym, Term};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Origins {
    /// All that stands in a step. A symbol is new only if it is not in here.
    mentioned: Vocabulary,
    /// What the first branch has, and what generators and unifiers have given. A clause can mention any other term, but
    /// that does not put the term on a branch.
    admitted: Vocabulary,
    /// The types of the constants among those.
    inhabited: FxHashSet<Sort>,
}

impl Origins {
    pub fn starting_from(store: &Store, branch: &[Term]) -> Self {
        let mut origins = Origins::default();
        origins.admit(store, branch);
        origins
    }

    pub fn mention(&mut self, store: &Store, terms: &[Term]) {
        self.mentioned.add(store, terms);
    }

    pub fn admit(&mut self, store: &Store, terms: &[Term]) {
        self.mention(store, terms);
        for part in self.admitted.add(store, terms) {
            if store.is_constant(part) {
                self.inhabited.insert(store.terms.sort(part));
            }
        }
    }

    pub fn is_mentioned(&self, sym: Sym) -> bool {
        self.mentioned.symbols.contains(&sym)
    }

    /// The symbols of a term that neither the problem nor a rule has brought. Where a type has no constant yet, the
    /// first is no stranger: no domain is empty, so one constant may be made up for it.
    pub fn strangers_in(&mut self, store: &Store, term: Term) -> Vec<Sym> {
        let terms = &store.terms;
        let mut strangers = Vec::new();
        for part in terms.subterms(&[term], |part| !self.admitted.terms.contains(&part)) {
            if terms.kind(part) != Kind::New || self.admitted.symbols.contains(&terms.head(part)) {
                continue;
            }
            let is_first_constant = terms.args(part).is_empty() && self.inhabited.insert(terms.sort(part));
            if !is_first_constant {
                strangers.push(terms.head(part));
            }
        }
        strangers
    }
}

/// Some terms with all their parts, and the symbols in them.
#[derive(Default)]
struct Vocabulary {
    terms: FxHashSet<Term>,
    symbols: FxHashSet<Sym>,
}

impl Vocabulary {
    /// Adds some terms, and returns those of their parts that it lacked.
    fn add(&mut self, store: &Store, terms: &[Term]) -> Vec<Term> {
        let parts = store.terms.subterms(terms, |part| !self.terms.contains(&part));
        for &part in &parts {
            self.terms.insert(part);
            self.symbols.insert(store.terms.head(part));
        }
        parts
    }
}
