//! Ordered rewriting with unit equations.
//!
//! Each step at the root of a term is kept as a link, so that it is made once however many clauses have the term. An
//! epoch lasts while the equations stay the same. The links of an epoch are all that it takes to make its steps again.

use super::clause::{ClauseId, Epoch, Place};
use super::index::{Fit, Index};
use super::order::Order;
use super::store::{Store, is_variable};
use super::subsume::Matcher;
use crate::settings::saturation::{LARGEST_ATOM, REWRITING_FUEL, REWRITING_HEADROOM};
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;
use std::num::NonZeroU32;

/// An equation in one direction.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// The side that is replaced.
    pub place: Place,
    /// All its instances go downward in the order.
    pub is_oriented: bool,
}

/// One step in the rewriting of a term.
pub(super) struct Step {
    /// The side of the equation that matches.
    pub by: Place,
    /// The subterm that it matches.
    pub redex: Term,
    /// The whole term afterwards.
    pub result: Term,
}

/// A link, counted from 1.
#[derive(Clone, Copy)]
struct LinkId(NonZeroU32);

#[derive(Clone, Copy)]
struct Link {
    to: Term,
    by: Place,
    made_in: Epoch,
    /// An earlier link of the same term, whose equation has retired.
    older: Option<LinkId>,
}

/// What is known of one term.
#[derive(Clone, Copy, Default)]
struct Memo {
    newest_link: Option<LinkId>,
    /// The last epoch in which it was found to be in normal form.
    normal_in: Epoch,
}

/// The active unit equations, and all that they have ever rewritten.
#[derive(Default)]
pub(super) struct Rewriter {
    epoch: Epoch,
    rules: Index<Rule>,
    links: Vec<Link>,
    memos: Vec<Memo>,
    /// The first epoch without each retired equation.
    retired_in: FxHashMap<ClauseId, Epoch>,
    matcher: Matcher,
    candidates: Vec<Rule>,
    fuel: u32,
}

impl Rewriter {
    pub fn epoch(&self) -> Epoch {
        self.epoch
    }

    /// Starts an epoch with one more rule, whose left side is given.
    pub fn add(&mut self, store: &Store, left: Term, rule: Rule) {
        debug_assert!(matches!(store.literals(rule.place.clause), [only] if only.is_positive));
        debug_assert!(!is_variable(left), "a variable would rewrite every term");
        self.epoch = self.epoch.next();
        self.rules.insert(store, left, rule);
    }

    /// Starts an epoch without this equation.
    pub fn retire(&mut self, equation: ClauseId) {
        self.epoch = self.epoch.next();
        let earlier = self.retired_in.insert(equation, self.epoch);
        debug_assert!(earlier.is_none(), "an equation retires twice");
    }

    /// What a rule makes of a term at its root, if that is smaller in the order.
    pub fn apply(&mut self, store: &mut Store, order: &mut Order, rule: Rule, term: Term) -> Option<Term> {
        let sides = store.directed(rule.place)?;
        let next = self.matcher.rewrite(store, sides, term)?;
        if store.terms.size(next) > LARGEST_ATOM {
            return None;
        }
        (rule.is_oriented || order.is_greater(store, term, next)).then_some(next)
    }

    /// An atom with its arguments in normal form, unless that takes too long.
    pub fn normalise(&mut self, store: &mut Store, order: &mut Order, atom: Term) -> Option<Term> {
        if self.epoch == Epoch::FIRST {
            return Some(atom);
        }
        self.fuel = REWRITING_FUEL;
        store.map(atom, |store, arg| self.normal_form(store, order, arg))
    }

    /// Follows the links that are there, and otherwise rewrites innermost first.
    fn normal_form(&mut self, store: &mut Store, order: &mut Order, mut term: Term) -> Option<Term> {
        while !is_variable(term) {
            if self.memos.len() <= term.index() {
                self.memos.resize(store.terms.count() + REWRITING_HEADROOM, Memo::default());
            }
            let memo = self.memos[term.index()];
            if memo.normal_in == self.epoch {
                break;
            }
            if let Some(link) = self.link(memo.newest_link)
                && store.is_active(link.by.clause)
            {
                self.fuel = self.fuel.checked_sub(1)?;
                term = link.to;
                continue;
            }
            let with_normal_args = store.map(term, |store, arg| self.normal_form(store, order, arg))?;
            if with_normal_args == term {
                self.try_at_root(store, order, term, memo.newest_link);
            }
            term = with_normal_args;
        }
        Some(term)
    }

    /// Gives a term with normal arguments a new link, or else notes that it is normal.
    fn try_at_root(&mut self, store: &mut Store, order: &mut Order, term: Term, older: Option<LinkId>) {
        let mut candidates = std::mem::take(&mut self.candidates);
        self.rules.find(store, term, Fit::General, |rule| store.is_active(rule.place.clause), &mut candidates);
        match candidates.drain(..).find_map(|rule| Some((self.apply(store, order, rule, term)?, rule.place))) {
            Some((to, by)) => {
                debug_assert_ne!(to, term, "a link leads downward");
                self.links.push(Link { to, by, made_in: self.epoch, older });
                self.memos[term.index()].newest_link = NonZeroU32::new(self.links.len() as u32).map(LinkId);
            }
            None => self.memos[term.index()].normal_in = self.epoch,
        }
        self.candidates = candidates;
    }

    #[inline]
    fn link(&self, id: Option<LinkId>) -> Option<Link> {
        id.map(|LinkId(number)| self.links[number.get() as usize - 1])
    }

    /// The step at the root of a term in some epoch.
    fn link_in(&self, term: Term, epoch: Epoch) -> Option<Link> {
        let mut link = self.link(self.memos.get(term.index())?.newest_link)?;
        while link.made_in > epoch {
            link = self.link(link.older)?;
        }
        let had_retired = self.retired_in.get(&link.by.clause).is_some_and(|&retired_in| retired_in <= epoch);
        if had_retired { None } else { Some(link) }
    }

    /// The steps that an epoch made on a term.
    pub fn steps(&self, store: &mut Store, mut term: Term, epoch: Epoch) -> Vec<Step> {
        let mut steps = Vec::new();
        loop {
            let known = steps.len();
            if let Some(link) = self.link_in(term, epoch) {
                steps.push(Step { by: link.by, redex: term, result: link.to });
            } else {
                let mut args = store.terms.args(term).to_vec();
                for place in 0..args.len() {
                    for step in self.steps(store, args[place], epoch) {
                        args[place] = step.result;
                        steps.push(Step { result: store.app(store.terms.head(term), &args), ..step });
                    }
                }
            }
            let Some(last) = steps[known..].last() else { return steps };
            term = last.result;
        }
    }
}
