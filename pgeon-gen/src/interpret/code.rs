//! Patterns that are walked, where a generated crate has Rust for each.
//!
//! The runtime takes a rule's matchers and builders as plain functions. So there is a stock of those, each of which runs
//! the pattern with its own number. They find the patterns through the store of terms.

use crate::calculus::{Clause, Pattern, Rebind, Rule, Slot};
use pgeon_runtime::calculus::{Builder, Env, Matcher};
use pgeon_runtime::term::{Term, Terms};
use smallvec::SmallVec;

type Test = fn(&mut Terms, &Env) -> Option<()>;

/// The stock of each kind has this many rows of this many functions.
const ROW: usize = 32;

macro_rules! stock {
    ($function:ident) => { stock!($function [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31]) };
    ($function:ident $all:tt) => { stock!($function $all $all) };
    ($function:ident [$($row:literal)*] $all:tt) => { [$(stock!($function @ $row $all)),*] };
    ($function:ident @ $row:literal [$($column:literal)*]) => { [$($function::<{ $row * ROW + $column }>),*] };
}

static MATCHERS: [[Matcher; ROW]; ROW] = stock!(matcher);
static BUILDERS: [[Builder; ROW]; ROW] = stock!(builder);
static TESTS: [[Test; ROW]; ROW] = stock!(test);

/// A pattern, and what the value of one of its metavariables must match, or must not.
type Matching = (Pattern, Slot, Vec<(bool, Pattern)>);

#[derive(Default)]
pub(super) struct Code {
    matchers: Vec<Matching>,
    builders: Vec<Pattern>,
    tests: Vec<Clause>,
    /// The rewrite rules, by the symbols on top of their left sides.
    rewrites: Vec<Vec<Rule>>,
}

/// The function for something, which gets a number unless it has one. There is none if the stock has run out.
fn take<T: PartialEq, F: Copy>(known: &mut Vec<T>, new: T, stock: &[[F; ROW]; ROW]) -> Option<F> {
    let number = known.iter().position(|it| *it == new).unwrap_or(known.len());
    known.extend((number == known.len()).then_some(new));
    stock.as_flattened().get(number).copied()
}

impl Code {
    pub const MOST: usize = ROW * ROW;

    pub fn matcher(&mut self, matching: Matching) -> Option<Matcher> {
        take(&mut self.matchers, matching, &MATCHERS)
    }

    pub fn builder(&mut self, pattern: &Pattern) -> Option<Builder> {
        take(&mut self.builders, pattern.clone(), &BUILDERS)
    }

    pub fn test(&mut self, clause: &Clause) -> Option<Test> {
        take(&mut self.tests, clause.clone(), &TESTS)
    }

    /// Says whether it is the first for its symbol. [`rewrite`] tries all of those.
    pub fn add_rewrite(&mut self, head: usize, rule: &Rule) -> bool {
        self.rewrites.resize_with(self.rewrites.len().max(head + 1), Vec::new);
        self.rewrites[head].push(rule.clone());
        self.rewrites[head].len() == 1
    }
}

fn code(terms: &Terms) -> Option<&'static Code> {
    let code = terms.code?;
    code.downcast_ref().or_else(|| pgeon_runtime::calculus::patterns_in(code)?.downcast_ref())
}

fn matcher<const NUMBER: usize>(terms: &mut Terms, term: Term, env: &mut Env) -> Option<()> {
    run_matcher(terms, term, env, NUMBER)
}

fn builder<const NUMBER: usize>(terms: &mut Terms, env: &Env) -> Option<Term> {
    run_builder(terms, env, NUMBER)
}

fn test<const NUMBER: usize>(terms: &mut Terms, env: &Env) -> Option<()> {
    run_test(terms, env, NUMBER)
}

#[inline(never)]
fn run_matcher(terms: &mut Terms, term: Term, env: &mut Env, number: usize) -> Option<()> {
    let (pattern, slot, constraints) = &code(terms)?.matchers[number];
    matches(terms, pattern, term, env)?;
    constraints.iter().try_for_each(|(wanted, pattern)| fits(terms, pattern, env.get(*slot)?, env, *wanted))
}

#[inline(never)]
fn run_builder(terms: &mut Terms, env: &Env, number: usize) -> Option<Term> {
    build(terms, &code(terms)?.builders[number], env)
}

#[inline(never)]
fn run_test(terms: &mut Terms, env: &Env, number: usize) -> Option<()> {
    holds(terms, &code(terms)?.tests[number], env)
}

pub(super) fn rewrite(terms: &mut Terms, term: Term) -> Option<Term> {
    code(terms)?.rewrites[terms.head(term).0 as usize].iter().find_map(|rule| {
        let mut env = Env::new(rule.metas.len());
        matches(terms, &rule.left[0].premises[0], term, &mut env)?;
        rule.clauses.iter().try_for_each(|clause| match clause {
            Clause::Let(slot, pattern) => env.bind(*slot, build(terms, pattern, &env)?),
            _ => holds(terms, clause, &env),
        })?;
        build(terms, rule.conclusions()[0], &env)
    })
}

fn moved(terms: &mut Terms, term: Term, rebind: &Option<Rebind>, env: &Env) -> Option<Term> {
    let Some(Rebind { targets, depth }) = rebind else { return Some(term) };
    let targets = targets.iter().map(|target| target.as_ref().map_or(Some(None), |it| build(terms, it, env).map(Some)));
    let targets: SmallVec<[Option<Term>; 2]> = targets.collect::<Option<_>>()?;
    terms.rebind(term, &targets, *depth)
}

fn matches(terms: &mut Terms, pattern: &Pattern, term: Term, env: &mut Env) -> Option<()> {
    match pattern {
        Pattern::Wild => Some(()),
        Pattern::Meta(slot, rebind) => env.bind(*slot, moved(terms, term, rebind, env)?),
        Pattern::Bound(index) => (term == terms.bound(*index)).then_some(()),
        Pattern::App(sym, _) if terms.head(term) != *sym => None,
        Pattern::App(_, args) => {
            (0..args.len()).try_for_each(|place| matches(terms, &args[place], terms.args(term)[place], env))
        }
    }
}

fn fits(terms: &mut Terms, pattern: &Pattern, term: Term, env: &Env, wanted: bool) -> Option<()> {
    (matches(terms, pattern, term, &mut env.clone()).is_some() == wanted).then_some(())
}

fn build(terms: &mut Terms, pattern: &Pattern, env: &Env) -> Option<Term> {
    match pattern {
        Pattern::Wild => None,
        Pattern::Meta(slot, rebind) => moved(terms, env.get(*slot)?, rebind, env),
        Pattern::Bound(index) => Some(terms.bound(*index)),
        Pattern::App(sym, args) => {
            let args: SmallVec<[Term; 4]> = args.iter().map(|arg| build(terms, arg, env)).collect::<Option<_>>()?;
            Some(terms.app(*sym, &args))
        }
    }
}

fn holds(terms: &mut Terms, clause: &Clause, env: &Env) -> Option<()> {
    let subject = build(terms, clause.patterns()[0], env)?;
    match clause {
        Clause::Same(_, other, wanted) => ((subject == build(terms, other, env)?) == *wanted).then_some(()),
        Clause::Atom(_, wanted) => (terms.is_atom(subject) == *wanted).then_some(()),
        Clause::Matches(_, pattern, wanted) => fits(terms, pattern, subject, env, *wanted),
        _ => Some(()),
    }
}
