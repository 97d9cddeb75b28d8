//! A step with free variables holds for all their values, if the rules treat all terms alike.
//!
//! A witness is then a new symbol applied to the variables beside it, and stands for the constant that the rule makes in
//! each instance.

use super::interpret::Interpreter;
use super::{Judged, require};
use crate::calculus::{Generator, Rule, Spec};
use crate::present::terms::{individuals, is_schematic, lifts, replace_plainly};
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::deep;
use pgeon_runtime::term::{Kind, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The first version of the format with such steps.
pub(super) const VERSION: u32 = 4;

pub(super) struct Schemata {
    sorts: Vec<Sort>,
    /// The rules that the proof has used, and the formulas that it has given to those that keep them.
    rules: Vec<Rc<Rule>>,
    kept: Vec<Term>,
}

fn substituted(terms: &mut Terms, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
    if let Some(known) = done.get(&term).copied().or((!terms.has_variable(term)).then_some(term)) {
        return known;
    }
    let args: Vec<Term> =
        terms.args(term).to_vec().into_iter().map(|it| deep(|| substituted(terms, it, done))).collect();
    *done.entry(term).or_insert(terms.app(terms.head(term), &args))
}

impl Schemata {
    pub fn new(interpreter: &Interpreter) -> Judged<Self> {
        let (spec, sorts) = (interpreter.spec, individuals(interpreter.spec));
        let are_blind = spec.rewrites.iter().all(|rewrite| is_schematic(spec, &sorts, rewrite).is_ok());
        require(are_blind, "a rewrite rule tells terms apart").map(|()| Schemata {
            sorts,
            rules: Vec::new(),
            kept: Vec::new(),
        })
    }

    /// Checks that a rule treats all terms alike. No step may be taken for its instance before that.
    pub fn admit(&mut self, spec: &Spec, rule: &Rc<Rule>) -> Judged<()> {
        if !self.rules.iter().any(|known| Rc::ptr_eq(known, rule)) {
            is_schematic(spec, &self.sorts, rule).map_err(|fault| format!("the rule `{}` {}", rule.name, fault.0))?;
            self.rules.push(rule.clone());
        }
        Ok(())
    }

    /// Checks what a rule instance needs beside being one. `formulas` are those of all its branches.
    pub fn rule(
        &mut self,
        interpreter: &Interpreter,
        rule: &Rule,
        [premises, values, formulas]: [&[Term]; 3],
    ) -> Judged<()> {
        let (terms, generators) = (&interpreter.terms, rule.generators());
        self.kept.extend(premises.iter().filter(|_| rule.effect != Effect::Replace));
        let (variables, mut pairs) = (terms.variables(formulas), generators.into_iter().zip(values));
        let fits = |(generator, &value): (&Generator, &Term)| {
            !matches!(generator, Generator::Constant | Generator::Skolem(_))
                || FxHashSet::from_iter(terms.args(value)) == FxHashSet::from_iter(&variables)
        };
        require(pairs.all(fits), "the witness does not take the free variables of the conclusions")
    }

    /// Checks that a step's premises and conclusions are those of `general`, with the values of `pairs`.
    pub fn instance(&self, terms: &mut Terms, general: [&[Term]; 2], pairs: &[Term], own: [&[Term]; 2]) -> Judged<()> {
        let fits = |pair: &[Term]| {
            matches!(*pair, [variable, value] if terms.kind(variable) == Kind::Variable && terms.is_closed(value) && terms.sort(value) == terms.sort(variable))
                && self.sorts.contains(&terms.sort(pair[0]))
        };
        require(pairs.chunks(2).all(fits), "only a free variable for terms can be given a value, and one of its type")?;
        let mut done = pairs.chunks(2).map(|pair| (pair[0], pair[1])).collect();
        let mut sides = general.into_iter().zip(own);
        let is_instance = sides.all(|(general, own)| {
            let own: FxHashSet<Term> = own.iter().copied().collect();
            general.iter().all(|&formula| own.contains(&substituted(terms, formula, &mut done)))
        });
        require(is_instance, "this is not the earlier step with those values")
    }

    /// Checks the rules together, and says whether the proof does without the claim `monotone`.
    pub fn finish(&self, interpreter: &mut Interpreter) -> Judged<bool> {
        let rules: Vec<&Rule> = self.rules.iter().map(Rc::as_ref).collect();
        let has_variables = rules.iter().any(|rule| rule.generators().contains(&&Generator::Fresh));
        require(
            !has_variables || rules.iter().all(|rule| lifts(rule)),
            "a rule would not see the values that `@fresh()` is given",
        )?;
        let mut replacing = rules.iter().filter(|rule| rule.effect == Effect::Replace);
        Ok(replace_plainly(&rules)
            && replacing.all(|rule| self.kept.iter().all(|&it| interpreter.premises(rule, &[it]).is_err())))
    }
}
