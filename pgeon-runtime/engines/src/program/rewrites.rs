//! The rewrite rules, filed by the symbols on top of their left sides.

use super::rule::Rule;
use pgeon_core::term::{Sym, Term, Terms};

#[derive(Clone)]
pub(crate) enum Rewrite {
    Compiled(fn(&mut Terms, Term) -> Option<Term>),
    Walked(Box<Rule>),
}

impl Rewrite {
    fn apply(&self, terms: &mut Terms, term: Term) -> Option<Term> {
        let rule = match self {
            Rewrite::Compiled(apply) => return apply(terms, term),
            Rewrite::Walked(rule) => rule,
        };
        let mut env = rule.env();
        let applies = rule.premises()[0].matches(terms, term, &mut env)
            && rule.clauses.iter().all(|clause| rule.meets(terms, clause, &mut env));
        if applies { rule.formulas[0][0].build(terms, &env) } else { None }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Rewrites {
    by_head: Vec<Vec<Rewrite>>,
}

impl Rewrites {
    /// Adds a rule, which is tried after the earlier ones.
    pub fn add(&mut self, head: Sym, rewrite: Rewrite) {
        let place = head.0 as usize;
        if self.by_head.len() <= place {
            self.by_head.resize(place + 1, Vec::new());
        }
        self.by_head[place].push(rewrite);
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.by_head.is_empty()
    }

    /// The result of the first rule that applies to the term itself.
    #[inline]
    pub fn at_top(&self, terms: &mut Terms, term: Term) -> Option<Term> {
        let candidates = self.by_head.get(terms.head(term).0 as usize)?;
        candidates.iter().find_map(|rewrite| rewrite.apply(terms, term))
    }
}
