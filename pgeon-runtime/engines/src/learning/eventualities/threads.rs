//! Threads: a formula of a saturated branch, the conclusion that each of its clauses has there, and so on.

use super::super::encoding::{Encoding, Recurring};
use pgeon_core::calculus::Calculus;
use pgeon_core::deep;
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::FxHashSet;

// What is known of a term.
const SEEN: u8 = 1;
const EVENTUALITY: u8 = 2;
const DEADLINE: u8 = 4;

/// Where the threads from an eventuality lead on one branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    /// None of them has it inside.
    Fulfilled,
    /// One may have.
    PutOff,
    /// One may lead back to it, so that it has no other reason than itself.
    Circular,
}

pub(super) struct Threads {
    /// The symbols on top of what the rules of eventualities bring back.
    heads: Vec<Sym>,
    deadlines: FxHashSet<Sym>,
    /// For each term, what it has inside.
    contents: Vec<u8>,
    /// For each variable, the number of the last saturated branch that had it.
    branches: Vec<u32>,
    count: u32,
}

impl Threads {
    pub fn new(calculus: &Calculus) -> Self {
        let recurrences = calculus.rules.iter().filter_map(|rule| rule.recurrence);
        let heads = recurrences.filter(|it| it.is_eventuality).map(|it| it.head).collect();
        Threads { heads, deadlines: FxHashSet::default(), contents: Vec::new(), branches: Vec::new(), count: 0 }
    }

    /// A new atom that stands for `part` with a deadline.
    pub fn deadline(&mut self, terms: &mut Terms, part: Term) -> Term {
        let sort: Sort = terms.sort(part);
        let sym = terms.declare(Symbol { name: "sooner".to_string(), kind: Kind::New, args: vec![sort], sort });
        self.deadlines.insert(sym);
        terms.app(sym, &[part])
    }

    fn content(&mut self, terms: &Terms, term: Term) -> u8 {
        if let Some(&known) = self.contents.get(term.index()).filter(|&&known| known != 0) {
            return known;
        }
        let head = terms.head(term);
        let own = [(self.heads.contains(&head), EVENTUALITY), (self.deadlines.contains(&head), DEADLINE)];
        let own = own.iter().filter(|it| it.0).fold(SEEN, |all, it| all | it.1);
        let all = terms.args(term).iter().fold(own, |all, &arg| all | deep(|| self.content(terms, arg)));
        self.contents.resize(terms.count(), 0);
        self.contents[term.index()] = all;
        all
    }

    pub fn has_deadline(&mut self, terms: &Terms, term: Term) -> bool {
        self.content(terms, term) & DEADLINE != 0
    }

    /// The atoms with a deadline in some formulas.
    pub fn deadlines_in(&mut self, terms: &Terms, mut formulas: Vec<Term>) -> FxHashSet<Term> {
        formulas.retain(|&formula| self.has_deadline(terms, formula));
        let parts = terms.subterms(&formulas, |_| true);
        parts.into_iter().filter(|&part| self.deadlines.contains(&terms.head(part))).collect()
    }

    pub fn without_deadlines(&mut self, terms: &mut Terms, term: Term) -> Term {
        if !self.has_deadline(terms, term) {
            return term;
        }
        let Ok(plain) =
            terms.map_args(term, |terms, arg| Ok::<_, std::convert::Infallible>(self.without_deadlines(terms, arg)));
        if self.deadlines.contains(&terms.head(plain)) { terms.args(plain)[0] } else { plain }
    }

    /// Whether a thread through this formula may still put an eventuality off.
    pub fn goes_on(&mut self, terms: &Terms, encoding: &Encoding, var: Var) -> bool {
        self.content(terms, encoding.formulas[var as usize]) & EVENTUALITY != 0
            && encoding.recurring.get(&var).is_none_or(|it| it.is_eventuality)
    }

    /// The next formulas of the threads through one: for each clause the conclusion that puts off least, unless that
    /// is the thread's end.
    fn next(&mut self, terms: &Terms, encoding: &Encoding, var: Var, out: &mut Vec<Var>) {
        for (premises, conclusions) in encoding.solver.clauses_of(var) {
            let count = self.count;
            let is_here = |this: &Self, var: Var| this.branches.get(var as usize) == Some(&count);
            if !premises.iter().all(|&it| is_here(self, it)) {
                continue;
            }
            let mut weight = |it: Var| {
                is_here(self, it)
                    .then(|| (self.goes_on(terms, encoding, it), terms.size(encoding.formulas[it as usize]), it))
            };
            out.extend(conclusions.iter().filter_map(|&it| weight(it)).min().filter(|it| it.0).map(|it| it.2));
        }
    }

    /// The formulas of a branch on the threads from `owed`, in ascending order. A thread ends at what is `unfolded`.
    pub fn follow(
        &mut self,
        terms: &Terms,
        encoding: &Encoding,
        branch: &[Var],
        owed: &[Var],
        unfolded: &[Var],
    ) -> Vec<Var> {
        self.count += 1;
        self.branches.resize(encoding.formulas.len(), 0);
        branch.iter().for_each(|&var| self.branches[var as usize] = self.count);
        let (mut waiting, mut seen) = (owed.to_vec(), FxHashSet::default());
        waiting.retain(|&var| self.goes_on(terms, encoding, var));
        while let Some(var) = waiting.pop() {
            if !unfolded.contains(&var) && seen.insert(var) {
                self.next(terms, encoding, var, &mut waiting);
            }
        }
        let mut all: Vec<Var> = seen.into_iter().collect();
        all.sort_unstable();
        all
    }

    /// What becomes of an eventuality on the branch that was followed last.
    pub fn fate(&mut self, terms: &Terms, encoding: &Encoding, var: Var, unfolded: &[Var]) -> Fate {
        let Recurring { part, is_immediate, .. } = encoding.recurring[&var];
        if is_immediate {
            return Fate::Circular;
        }
        let (mut waiting, mut found) = (Vec::new(), Vec::new());
        self.next(terms, encoding, var, &mut waiting);
        while let Some(next) = waiting.pop() {
            let may_hold_part = terms.size(encoding.formulas[next as usize]) >= terms.size(part);
            // What has been unfolded has its conclusions on the branch without a clause, and they may lead back here.
            if next == var || may_hold_part && unfolded.contains(&next) {
                return Fate::Circular;
            }
            if may_hold_part && !found.contains(&next) {
                found.push(next);
                self.next(terms, encoding, next, &mut waiting);
            }
        }
        if found.is_empty() { Fate::Fulfilled } else { Fate::PutOff }
    }
}
