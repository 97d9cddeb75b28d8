//! Ordered rewriting with unit equations.
//!
//! Each step at the root of a term is kept as a link, so that it is made once however many clauses have the term. An
//! epoch lasts while the equations stay the same. The links of an epoch are all that it takes to make its steps again.

use super::index::{Fit, Index};
use super::order::Order;
use super::store::{ClauseId, LARGEST, Place, State, Store, is_variable};
use super::subsume::Matcher;
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;

/// The most steps for one term.
const FUEL: u32 = 2000;

/// An equation in one direction.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub place: Place,
    /// All its instances go downward.
    pub is_oriented: bool,
}

#[derive(Clone, Copy)]
struct Link {
    to: Term,
    by: Place,
    epoch: u32,
    /// An earlier link of the same term, counted from 1.
    older: u32,
}

#[derive(Default)]
pub(super) struct Rewriter {
    pub epoch: u32,
    rules: Index<Rule>,
    links: Vec<Link>,
    /// For each term, its newest link counted from 1, and the last epoch in which it was normal.
    known: Vec<(u32, u32)>,
    /// The first epoch without each retired equation.
    ends: FxHashMap<ClauseId, u32>,
    matcher: Matcher,
    found: Vec<Rule>,
    fuel: u32,
}

impl Rewriter {
    pub fn add(&mut self, store: &Store, left: Term, rule: Rule) {
        self.epoch += 1;
        self.rules.insert(store, left, rule);
    }

    pub fn retire(&mut self, equation: ClauseId) {
        self.epoch += 1;
        self.ends.insert(equation, self.epoch);
    }

    /// What a rule makes of a term at its root.
    pub fn step(&mut self, store: &mut Store, order: &mut Order, rule: Rule, term: Term) -> Option<Term> {
        let [left, right] = store.directed(rule.place)?;
        let next = self.matcher.matches(store, left, term).then(|| self.matcher.apply(store, right))??;
        (store.terms.size(next) <= LARGEST && (rule.is_oriented || order.is_greater(store, term, next))).then_some(next)
    }

    /// An atom with its arguments in normal form, unless that takes too long.
    pub fn normalise(&mut self, store: &mut Store, order: &mut Order, atom: Term) -> Option<Term> {
        self.fuel = FUEL;
        if self.epoch == 0 { Some(atom) } else { store.map(atom, |store, arg| self.normal(store, order, arg)) }
    }

    fn normal(&mut self, store: &mut Store, order: &mut Order, mut term: Term) -> Option<Term> {
        while !is_variable(term) {
            if self.known.len() <= term.index() {
                self.known.resize(store.terms.count() + 1024, (0, 0));
            }
            let (older, epoch) = self.known[term.index()];
            if epoch == self.epoch {
                break;
            }
            let link = older.checked_sub(1).map(|link| self.links[link as usize]);
            if let Some(link) = link.filter(|link| store.state(link.by.clause) == State::Active) {
                (term, self.fuel) = (link.to, self.fuel.checked_sub(1)?);
                continue;
            }
            let inner = store.map(term, |store, arg| self.normal(store, order, arg))?;
            if std::mem::replace(&mut term, inner) != inner {
                continue;
            }
            let mut found = std::mem::take(&mut self.found);
            self.rules.find(store, term, Fit::General, |it| store.state(it.place.clause) == State::Active, &mut found);
            match found.drain(..).find_map(|rule| Some((self.step(store, order, rule, term)?, rule.place))) {
                Some((to, by)) => {
                    self.links.push(Link { to, by, epoch: self.epoch, older });
                    self.known[term.index()].0 = self.links.len() as u32;
                }
                None => self.known[term.index()].1 = self.epoch,
            }
            self.found = found;
        }
        Some(term)
    }

    /// The step at the root of a term in some epoch.
    fn link(&self, term: Term, epoch: u32) -> Option<Link> {
        let link = |number: u32| number.checked_sub(1).map(|link| self.links[link as usize]);
        let mut links = std::iter::successors(link(self.known.get(term.index())?.0), |it| link(it.older));
        links
            .find(|link| link.epoch <= epoch)
            .filter(|link| self.ends.get(&link.by.clause).is_none_or(|&end| end > epoch))
    }

    /// The steps that an epoch made on a term: each with its equation, the subterm, and the whole term afterwards.
    pub fn steps(&self, store: &mut Store, mut term: Term, epoch: u32) -> Vec<(Place, Term, Term)> {
        let mut steps = Vec::new();
        loop {
            let before = steps.len();
            if let Some(link) = self.link(term, epoch) {
                steps.push((link.by, term, link.to));
            } else {
                let mut args = store.terms.args(term).to_vec();
                for place in 0..args.len() {
                    for (by, subterm, arg) in self.steps(store, args[place], epoch) {
                        args[place] = arg;
                        steps.push((by, subterm, store.app(store.terms.head(term), &args)));
                    }
                }
            }
            let Some(last) = steps[before..].last() else { return steps };
            term = last.2;
        }
    }
}
