//! The derivation of each clause, kept only when a proof is wanted.

use super::solver::{GLOBAL, Lit, Var};
use crate::calculus::RuleId;
use crate::proof::{Derived, Reason, Refutation};
use crate::tableau::Instance;
use crate::term::Term;
use rustc_hash::FxHashMap;

/// A logged step, by its offset in [`Log::words`].
pub(super) type StepId = u32;

const LEMMA: u32 = 0;
const RULE: u32 = 1;
const PART: u32 = 2;
const JUMP: u32 = 3;

/// Each step is a kind, a rule or context, and lists that start with their lengths.
#[derive(Default)]
pub(super) struct Log {
    pub enabled: bool,
    words: Vec<u32>,
    /// For each sub-call that closed, the starting formulas that it used.
    contexts: FxHashMap<u32, Vec<Var>>,
}

fn ids(terms: &[Term]) -> impl ExactSizeIterator<Item = u32> {
    terms.iter().map(|term| term.0)
}

impl Log {
    fn begin(&mut self, kind: u32, tag: u32) -> StepId {
        self.words.extend([kind, tag]);
        self.words.len() as StepId - 2
    }

    fn list(&mut self, items: impl ExactSizeIterator<Item = u32>) {
        self.words.push(items.len() as u32);
        self.words.extend(items);
    }

    /// A clause that follows from `hints` by unit propagation.
    pub fn lemma(&mut self, context: u32, lits: &[Lit], hints: &[StepId]) -> StepId {
        if !self.enabled {
            return 0;
        }
        let step = self.begin(LEMMA, context);
        self.list(hints.iter().copied());
        self.list(lits.iter().map(|lit| lit.0));
        step
    }

    /// A step whose lists are: earlier steps, premises, further formulas, values and conclusions.
    fn application(&mut self, kind: u32, rule: RuleId, earlier: &[StepId], lists: [&[Term]; 4]) -> StepId {
        if !self.enabled {
            return 0;
        }
        let step = self.begin(kind, rule.0 as u32);
        self.list(earlier.iter().copied());
        lists.into_iter().for_each(|list| self.list(ids(list)));
        step
    }

    /// An instance of a branch rule, with one conclusion from each of its branches.
    pub fn rule(&mut self, instance: &Instance, conclusions: &[Term]) -> StepId {
        self.application(
            RULE,
            instance.rule,
            &[],
            [&instance.premises, &instance.required, &instance.values, conclusions],
        )
    }

    /// A group puts its member on the branch.
    pub fn part(&mut self, group: Term, member: Term) -> StepId {
        self.application(PART, RuleId(0), &[], [&[group], &[], &[], &[member]])
    }

    /// A jump whose branches the steps `closed` close.
    pub fn jump(&mut self, rule: RuleId, premises: &[Term], carried: &[Term], closed: &[StepId]) -> StepId {
        self.application(JUMP, rule, closed, [premises, carried, &[], &[]])
    }

    pub fn close_context(&mut self, context: u32, core: &[Var]) {
        if self.enabled {
            self.contexts.insert(context, core.to_vec());
        }
    }

    fn lists(&self, step: StepId) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.words[step as usize + 2..];
        std::iter::from_fn(move || {
            let list;
            (list, rest) = rest[1..].split_at(rest[0] as usize);
            Some(list)
        })
    }

    /// The steps that `last` depends on. `formulas` gives each variable's formula.
    pub fn refutation(&self, last: StepId, formulas: &[Term]) -> Refutation {
        const UNUSED: u32 = u32::MAX;
        let mut numbers = vec![UNUSED; last as usize + 1];
        let (mut stack, mut needed) = (vec![last], vec![last]);
        while let Some(step) = stack.pop() {
            for &earlier in self.lists(step).next().unwrap_or_default() {
                if std::mem::replace(&mut numbers[earlier as usize], 0) == UNUSED {
                    stack.push(earlier);
                    needed.push(earlier);
                }
            }
        }
        needed.sort_unstable();
        let mut refutation = Refutation::default();
        let mut contexts: FxHashMap<u32, usize> = FxHashMap::default();
        for step in needed {
            numbers[step as usize] = refutation.steps.len() as u32;
            let (kind, tag) = (self.words[step as usize], self.words[step as usize + 1]);
            let mut lists = self.lists(step);
            let mut next = || lists.next().unwrap_or_default();
            let earlier: Vec<u32> = next().iter().map(|&earlier| numbers[earlier as usize]).collect();
            if kind == LEMMA {
                let lits = next().iter().map(|&lit| Lit(lit));
                let side = |on: bool| {
                    lits.clone().filter(|lit| lit.is_on() == on).map(|it| formulas[it.var() as usize]).collect()
                };
                let context = (tag != GLOBAL).then(|| {
                    *contexts.entry(tag).or_insert_with(|| {
                        let core = self.contexts.get(&tag).into_iter().flatten();
                        refutation.contexts.push(core.map(|&var| formulas[var as usize]).collect());
                        refutation.contexts.len() - 1
                    })
                });
                let reason = Reason::Lemma { context, hints: earlier };
                refutation.steps.push(Derived { premises: side(false), conclusions: side(true), reason });
                continue;
            }
            let [mut premises, further, values, conclusions]: [Vec<Term>; 4] =
                std::array::from_fn(|_| next().iter().map(|&id| Term(id)).collect());
            let rule = RuleId(tag as usize);
            let reason = match kind {
                RULE => Reason::Rule { rule, values },
                JUMP => Reason::Jump { rule, closed: earlier },
                _ => Reason::Part,
            };
            premises.extend(further);
            refutation.steps.push(Derived { premises, conclusions, reason });
        }
        refutation
    }
}
