//! A rule as the engines use it: its data, and the tables that are worked out from that once.

use super::built_in::built_in_holds;
use super::env::{Builder, Env, Matcher, Unifier, most_general};
use super::premise::{BranchPattern, Formula, Premise};
use super::walk;
use pgeon_core::intern;
use pgeon_core::rules::{self, BuiltIn, Clause, Effect, Item, Pattern};
use pgeon_core::term::{Term, Terms};
use std::ops::Deref;

/// A rule, ready to be applied. It dereferences to the rule as data.
#[derive(Clone)]
pub struct Rule {
    pub(crate) data: rules::Rule,
    /// Its name, for the results that outlive the prover.
    pub(crate) lasting_name: &'static str,
    /// What matches each pattern of `data.left`.
    pub(crate) patterns: Vec<BranchPattern>,
    /// What builds each item of `data.right`.
    pub(crate) formulas: Vec<Vec<Formula>>,
    /// If its tails only say that the rest of the branch stays, what it does to its premises. The loop checks go by that.
    pub(crate) in_context: Option<Effect>,
    /// If the rule is opaque, the functions that it consists of.
    pub(crate) functions: Option<Vec<Function>>,
}

/// A part of a rule that is known only as Rust.
///
/// A program can hand the runtime a rule that has no patterns, but only functions. The data of such an *opaque* rule has
/// the right shape, and a stand-in for each function: a metavariable beyond the rule's own, or the number of an extern.
#[derive(Clone)]
pub(crate) enum Function {
    Builder(Builder),
    Matcher(Matcher),
    Premise(Premise),
    Test(fn(&mut Terms, &Env) -> Option<()>),
    Generator(fn(&mut Terms, &Env) -> Option<Vec<Term>>),
    Unifier(Unifier),
}

impl Deref for Rule {
    type Target = rules::Rule;

    #[inline]
    fn deref(&self) -> &rules::Rule {
        &self.data
    }
}

impl Rule {
    /// A rule whose patterns are all walked. The flag is that of `Calculus::seeks_closures`.
    pub(crate) fn walked(data: &rules::Rule, seeks_closures: bool) -> Self {
        let premise = |pattern: &Pattern| {
            let mut premise = Premise::walked(pattern, data.shared_slots(pattern));
            if seeks_closures && data.is_half_of_closure(pattern) {
                premise.sought = Some(Formula::Pattern(pattern.clone()));
            }
            premise
        };
        let pattern = |branch: &rules::Branch| BranchPattern {
            premises: branch.premises.iter().map(premise).collect(),
            tails: branch.tails.iter().map(|tail| Premise::walked_tail(tail, data.tail_slots(tail))).collect(),
        };
        let formula = |item: &Item| Formula::Pattern(item.pattern().clone());
        Rule {
            data: data.clone(),
            lasting_name: intern::text(&data.name),
            patterns: data.left.iter().map(pattern).collect(),
            formulas: data.right.iter().map(|items| items.iter().map(formula).collect()).collect(),
            in_context: None,
            functions: None,
        }
    }

    /// Whether the patterns of its data say what it does. Those of an opaque rule are only stand-ins.
    pub fn is_readable(&self) -> bool {
        self.functions.is_none()
    }

    /// Its name, as a reference that lasts.
    pub fn lasting_name(&self) -> &'static str {
        self.lasting_name
    }

    /// Room for its metavariables, none of them bound.
    #[inline]
    pub(crate) fn env(&self) -> Env {
        Env::new(self.metas.len())
    }

    /// The premises of a rule that matches one branch.
    #[inline]
    pub fn premises(&self) -> &[Premise] {
        self.patterns.first().map_or(&[], |pattern| &pattern.premises)
    }

    /// The tails of all its patterns, in the order of their numbers.
    pub(crate) fn tails(&self) -> impl Iterator<Item = &Premise> {
        self.patterns.iter().flat_map(|pattern| &pattern.tails)
    }

    /// The values that the premise at this place gives the metavariables, if it matches `formula`.
    #[inline]
    pub(crate) fn match_premise(&self, terms: &mut Terms, place: usize, formula: Term) -> Option<Env> {
        self.premises()[place].extend(terms, formula, &self.env())
    }

    /// Makes it a branch rule with this effect. Its tails only said that the rest of the branch stays.
    pub(crate) fn drop_context(&mut self, effect: Effect) {
        self.data.effect = effect;
        for (branch, pattern) in self.data.left.iter_mut().zip(&mut self.patterns) {
            branch.tails.clear();
            pattern.tails.clear();
        }
        for (items, formulas) in self.data.right.iter_mut().zip(&mut self.formulas) {
            let own = items.drain(..).zip(formulas.drain(..)).filter(|(item, _)| matches!(item, Item::Formula(_)));
            (*items, *formulas) = own.unzip();
        }
    }

    fn function(&self, number: usize) -> Option<&Function> {
        self.functions.as_ref()?.get(number)
    }

    /// The function that a pattern of an opaque rule stands in for.
    fn behind(&self, pattern: &Pattern) -> Option<&Function> {
        match pattern {
            Pattern::Meta(slot, None) => self.function(slot.checked_sub(self.metas.len())?),
            _ => None,
        }
    }

    /// Builds one of the patterns of its `where` block.
    pub(crate) fn build(&self, terms: &mut Terms, pattern: &Pattern, env: &Env) -> Option<Term> {
        match self.behind(pattern) {
            Some(Function::Builder(builder)) => builder(terms, env),
            _ => walk::build(terms, pattern, env),
        }
    }

    /// Builds several of them.
    pub(crate) fn build_all(&self, terms: &mut Terms, patterns: &[Pattern], env: &Env) -> Option<Vec<Term>> {
        patterns.iter().map(|pattern| self.build(terms, pattern, env)).collect()
    }

    /// Matches one of them. The metavariables that had no value get one, even if it then fails.
    pub(crate) fn matches(&self, terms: &mut Terms, pattern: &Pattern, term: Term, env: &mut Env) -> bool {
        match self.behind(pattern) {
            Some(Function::Matcher(matcher)) => matcher(terms, term, env).is_some(),
            _ => walk::matches(terms, pattern, term, env),
        }
    }

    /// One of the patterns that a clause looks for on the branch, as a premise.
    pub(crate) fn as_premise(&self, pattern: &Pattern) -> Premise {
        match self.behind(pattern) {
            Some(Function::Premise(premise)) => premise.clone(),
            _ => Premise::walked(pattern, Vec::new()),
        }
    }

    /// Runs a clause that needs only the values of the metavariables, and says whether it holds.
    pub(crate) fn meets(&self, terms: &mut Terms, clause: &Clause, env: &mut Env) -> bool {
        self.outcome(terms, clause, env).unwrap_or(false)
    }

    /// `None` if one of the clause's terms cannot be built.
    fn outcome(&self, terms: &mut Terms, clause: &Clause, env: &mut Env) -> Option<bool> {
        Some(match clause {
            Clause::Let(slot, pattern) => {
                let value = self.build(terms, pattern, env)?;
                env.set(*slot, value);
                true
            }
            Clause::Bind(slot, pattern) => self.matches(terms, pattern, env.get(*slot)?, env),
            Clause::Same(left, right, wanted) => {
                let is_same = self.build(terms, left, env)? == self.build(terms, right, env)?;
                is_same == *wanted
            }
            Clause::Atom(subject, wanted) => {
                let subject = self.build(terms, subject, env)?;
                terms.is_atom(subject) == *wanted
            }
            Clause::Matches(subject, pattern, wanted) => {
                let subject = self.build(terms, subject, env)?;
                self.matches(terms, pattern, subject, &mut env.clone()) == *wanted
            }
            Clause::Scoped(pattern) => self.build(terms, pattern, env).is_some(),
            Clause::Extern(number, args) => match (BuiltIn::numbered(*number), self.function(*number)) {
                (Some(condition), _) => {
                    let args = self.build_all(terms, args, env)?;
                    built_in_holds(terms, condition, &args)
                }
                (None, Some(Function::Test(test))) => test(terms, env).is_some(),
                _ => unreachable!("a rule that calls a user's function is opaque"),
            },
            Clause::Generate(..)
            | Clause::OnBranch(..)
            | Clause::Unmatched(_)
            | Clause::Excluded(..)
            | Clause::Unify(..)
            | Clause::Apply(..) => unreachable!("`Instance` runs the clauses that need a branch or make a choice"),
        })
    }

    /// The values of the user's generator with this number.
    pub(crate) fn extern_values(&self, terms: &mut Terms, number: usize, env: &Env) -> Vec<Term> {
        match self.function(number) {
            Some(Function::Generator(generator)) => generator(terms, env).unwrap_or_default(),
            _ => unreachable!("a rule that calls a user's function is opaque"),
        }
    }

    /// The user's unifier with this number, or else `mgu`.
    pub(crate) fn unifier(&self, number: Option<usize>) -> Unifier {
        match number.map(|number| self.function(number)) {
            None => most_general,
            Some(Some(Function::Unifier(unifier))) => *unifier,
            Some(_) => unreachable!("a rule that calls a user's function is opaque"),
        }
    }
}
