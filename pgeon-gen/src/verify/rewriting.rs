//! Normal forms under the spec's rewrite rules, and the bounds that tell when those do not terminate.

use super::Judged;
use super::interpret::{Branch, Choices, Interpreter};
use pgeon_runtime::deep;
use pgeon_runtime::term::Term;
use rustc_hash::FxHashMap;

/// A chain of rewrites is one in which each works on the result of the one before. Rules that terminate carry a symbol
/// through a formula, so their chains are about as long as the formula is deep. The checker allows this many links for
/// each term that it knows,
const LINKS_FOR_EACH_TERM: usize = 8;
/// and this many more, for rules that compute. Rules that loop get that far in a fraction of a second.
const SPARE_LINKS: usize = 50_000;
/// The most rewrites for one certificate. Short chains can still be exponentially many.
const MOST_REWRITES: usize = 50_000_000;

#[derive(Default)]
pub(super) struct Rewriting {
    normal_forms: FxHashMap<Term, Term>,
    /// The rules of the chain that is under way, by their places in the spec.
    chain: Vec<usize>,
    longest_chain: usize,
    rewrites: usize,
}

impl Interpreter<'_> {
    /// Arguments first, then the first rewrite rule that applies, until none does.
    pub fn normalize(&mut self, term: Term) -> Judged<Term> {
        if self.spec.rewrites.is_empty() {
            return Ok(term);
        }
        self.rewriting.chain.clear();
        self.rewriting.longest_chain = SPARE_LINKS + LINKS_FOR_EACH_TERM * self.terms.count();
        self.normal_form(term)
    }

    fn normal_form(&mut self, start: Term) -> Judged<Term> {
        let links = self.rewriting.chain.len();
        let mut term = start;
        let normal = loop {
            if let Some(&known) = self.rewriting.normal_forms.get(&term) {
                break known;
            }
            self.spend(1)?;
            let mut args = self.terms.args(term).to_vec();
            for arg in &mut args {
                *arg = deep(|| self.normal_form(*arg))?;
            }
            term = self.terms.app(self.terms.head(term), &args);
            match self.rewrite_at_top(term) {
                Some((rule, result)) if result != term => {
                    self.extend_chain(rule)?;
                    term = result;
                }
                _ => {
                    self.rewriting.normal_forms.insert(term, term);
                    break term;
                }
            }
        };
        self.rewriting.chain.truncate(links);
        self.rewriting.normal_forms.insert(start, normal);
        Ok(normal)
    }

    /// The place of the first rewrite rule that applies to the term itself, and its result.
    fn rewrite_at_top(&mut self, term: Term) -> Option<(usize, Term)> {
        let (spec, head) = (self.spec, self.terms.head(term));
        let mut rules =
            spec.rewrites.iter().enumerate().filter(|(_, rule)| rule.left[0].premises[0].head() == Some(head));
        rules.find_map(|(place, rule)| {
            let mut env = vec![None; rule.metas.len()];
            if !self.matches(&rule.left[0].premises[0], term, &mut env) {
                return None;
            }
            self.conditions(rule, &mut env, &[], &Branch::default(), &Choices::none()).ok()?;
            Some((place, self.build(rule.conclusions()[0], &env)?))
        })
    }

    fn extend_chain(&mut self, rule: usize) -> Judged<()> {
        let rewriting = &mut self.rewriting;
        rewriting.chain.push(rule);
        rewriting.rewrites += 1;
        if rewriting.chain.len() <= rewriting.longest_chain && rewriting.rewrites <= MOST_REWRITES {
            return Ok(());
        }
        // The last rule of the chain may only have tidied up after the one that loops.
        let uses = |candidate: &usize| rewriting.chain.iter().filter(|&link| link == candidate).count();
        let busiest = (0..self.spec.rewrites.len()).max_by_key(uses).unwrap_or(rule);
        Err(format!(
            "the rewrite rules do not seem to terminate: `{}` still applies after {} rewrites",
            self.spec.rewrites[busiest].name, rewriting.rewrites
        ))
    }
}
