//! Normal forms under the rewrite rules, and the bounds that tell when those do not terminate.

use super::assignment::Assignment;
use super::store::Store;
use crate::verdict::{Judged, if_buildable, reject};
use pgeon_core::rules::Rule;
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;

/// A chain of rewrites is one in which each works on the result of the one before. Rules that terminate carry a symbol
/// through a formula, so their chains are about as long as the formula is deep. The kernel allows this many links for
/// each term that it knows.
const LINKS_FOR_EACH_TERM: usize = 8;
/// It allows this many more, for rules that compute. Rules that loop get that far in a fraction of a second.
const SPARE_LINKS: usize = 50_000;
/// The most rewrites for one certificate. Short chains can still be exponentially many.
const MOST_REWRITES: usize = 50_000_000;

/// Finds normal forms, and remembers them.
#[derive(Default)]
pub struct Rewriter {
    normal_forms: FxHashMap<Term, Term>,
    /// The rules of the chain that is under way, by their places among the rewrite rules.
    chain: Vec<usize>,
    longest_chain: usize,
    rewrites: usize,
}

impl Rewriter {
    /// Rewrites the arguments first, and then by the first rule that applies, until none does.
    pub fn normalize(&mut self, store: &mut Store, term: Term) -> Judged<Term> {
        if store.calculus.rewrites.is_empty() {
            return Ok(term);
        }
        self.chain.clear();
        self.longest_chain = SPARE_LINKS + LINKS_FOR_EACH_TERM * store.terms.count();
        self.normal_form(store, term)
    }

    fn normal_form(&mut self, store: &mut Store, start: Term) -> Judged<Term> {
        let links = self.chain.len();
        let mut term = start;
        let normal = loop {
            if let Some(&known) = self.normal_forms.get(&term) {
                break known;
            }
            term = store.map_args(term, |store, arg| self.normal_form(store, arg))?;
            let Some(result) = self.rewrite_once(store, term)? else {
                self.normal_forms.insert(term, term);
                break term;
            };
            term = result;
        };
        self.chain.truncate(links);
        self.normal_forms.insert(start, normal);
        Ok(normal)
    }

    /// The result of the first rule that applies to the term itself, unless that changes nothing.
    fn rewrite_once(&mut self, store: &mut Store, term: Term) -> Judged<Option<Term>> {
        let rules = &store.calculus.rewrites;
        let head = store.terms.head(term);
        for (place, rule) in rules.iter().enumerate() {
            if rule.left[0].premises[0].head() == Some(head)
                && let Some(result) = if_buildable(rewrite(store, rule, term))?.flatten()
            {
                if result == term {
                    break;
                }
                self.extend_chain(rules, place)?;
                return Ok(Some(result));
            }
        }
        Ok(None)
    }

    fn extend_chain(&mut self, rules: &[Rule], rule: usize) -> Judged<()> {
        self.chain.push(rule);
        self.rewrites += 1;
        if self.chain.len() <= self.longest_chain && self.rewrites <= MOST_REWRITES {
            return Ok(());
        }
        // The last rule of the chain may only have tidied up after the one that loops.
        let uses = |candidate: &usize| self.chain.iter().filter(|&link| link == candidate).count();
        let busiest = (0..rules.len()).max_by_key(uses).unwrap_or(rule);
        reject(format!(
            "the rewrite rules do not seem to terminate: `{}` still applies after {} rewrites",
            rules[busiest].name, self.rewrites
        ))
    }
}

fn rewrite(store: &mut Store, rule: &Rule, term: Term) -> Judged<Option<Term>> {
    let mut assignment = Assignment::new(rule);
    if !assignment.matches(store, &rule.left[0].premises[0], term)? {
        return Ok(None);
    }
    for clause in &rule.clauses {
        if !assignment.satisfies(store, clause)? {
            return Ok(None);
        }
    }
    assignment.build(store, rule.right[0][0].pattern()).map(Some)
}
