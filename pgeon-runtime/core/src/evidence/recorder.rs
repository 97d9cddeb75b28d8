//! Steps as they are made, each with the earlier ones that it rests on. A proof is what its last step reaches.

use super::{Block, Derivation, Derived, Entry, Reason, Refutation, Step};
use crate::rules::RuleId;
use crate::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// A recorded step, by its offset in [`Recorder::words`].
pub type StepId = u32;

/// The context of a lemma that takes no formulas for granted.
pub const GLOBAL: u32 = 0;

// The kinds of step. The last two are parts of a tableau, and the others derived rules.
const LEARNED: u32 = 0;
const CHAIN: u32 = 1;
const RULE: u32 = 2;
const PART: u32 = 3;
const JUMP: u32 = 4;
const RENAME: u32 = 5;
const HYPOTHESIS: u32 = 6;
const INDUCTION: u32 = 7;
const INSTANCE: u32 = 8;
const APPLY: u32 = 9;
const START: u32 = 10;

/// Each step is a kind, a number and some lists that start with their lengths, first that of the earlier steps.
#[derive(Default)]
pub struct Recorder {
    /// Without this, nothing is kept and every step is 0.
    pub enabled: bool,
    words: Vec<u32>,
    applications: Vec<Step>,
    /// For each context of a proof, the variables of the formulas that it takes for granted.
    contexts: FxHashMap<u32, Vec<u32>>,
}

impl Recorder {
    pub fn new(enabled: bool) -> Self {
        Recorder { enabled, ..Recorder::default() }
    }

    fn list(&mut self, items: impl ExactSizeIterator<Item = u32>) {
        self.words.push(items.len() as u32);
        self.words.extend(items);
    }

    fn step(&mut self, kind: u32, number: usize, earlier: &[StepId], lists: &[&[Term]]) -> StepId {
        if !self.enabled {
            return 0;
        }
        let step = self.words.len() as StepId;
        self.words.extend([kind, number as u32]);
        self.list(earlier.iter().copied());
        lists.iter().for_each(|list| self.list(list.iter().map(|term| term.index() as u32)));
        step
    }

    /// A clause that follows from `hints` by unit propagation. A literal is twice a variable, plus one for a premise.
    pub fn learned(&mut self, context: u32, literals: impl ExactSizeIterator<Item = u32>, hints: &[StepId]) -> StepId {
        let step = self.step(LEARNED, context as usize, hints, &[]);
        if self.enabled {
            self.list(literals);
        }
        step
    }

    /// The same for a clause of formulas, which need not have variables.
    pub fn chain(&mut self, premises: &[Term], conclusions: &[Term], hints: &[StepId]) -> StepId {
        self.step(CHAIN, 0, hints, &[premises, &[], &[], conclusions])
    }

    /// An instance of a branch rule: its premises, what its conditions found on the branch, its generators' values,
    /// and one conclusion from each of its branches.
    pub fn rule(&mut self, rule: RuleId, lists: [&[Term]; 4]) -> StepId {
        self.step(RULE, rule.0, &[], &lists)
    }

    /// A group puts its member on the branch.
    pub fn part(&mut self, group: Term, member: Term) -> StepId {
        self.step(PART, 0, &[], &[&[group], &[], &[], &[member]])
    }

    /// A jump whose branches the steps `closed` close.
    pub fn jump(&mut self, rule: RuleId, [premises, carried, values]: [&[Term]; 3], closed: &[StepId]) -> StepId {
        self.step(JUMP, rule.0, closed, &[premises, carried, values, &[]])
    }

    /// The step `closed` with other labels: `pairs` has each old one before its new one.
    pub fn rename(&mut self, closed: StepId, premises: &[Term], pairs: &[Term]) -> StepId {
        self.step(RENAME, 0, &[closed], &[premises, &[], pairs, &[]])
    }

    /// See [`Reason::Instance`].
    pub fn instance(&mut self, general: StepId, [premises, conclusions]: [&[Term]; 2], pairs: &[Term]) -> StepId {
        self.step(INSTANCE, 0, &[general], &[premises, &[], pairs, conclusions])
    }

    /// See [`Reason::Hypothesis`].
    pub fn hypothesis(&mut self, rule: RuleId, premises: &[Term]) -> StepId {
        self.step(HYPOTHESIS, rule.0, &[], &[premises, &[], &[], &[]])
    }

    /// See [`Reason::Induction`].
    pub fn induction(&mut self, rule: RuleId, [eventuality, sooner]: [Term; 2], cases: &[StepId]) -> StepId {
        self.step(INDUCTION, rule.0, cases, &[&[eventuality], &[], &[], &[sooner]])
    }

    pub fn close_context(&mut self, context: u32, core: &[u32]) {
        if self.enabled {
            self.contexts.insert(context, core.to_vec());
        }
    }

    /// A rule application. For [`Recorder::tree`] the earlier steps close its branches, and for
    /// [`Recorder::sequence`] the one earlier step came before it.
    pub fn apply(&mut self, application: impl FnOnce() -> Step, earlier: &[StepId]) -> StepId {
        let number = self.applications.len();
        self.applications.extend(self.enabled.then(application));
        self.step(APPLY, number, earlier, &[])
    }

    /// A branch whose proof may serve again.
    pub fn start(&mut self, formulas: &[Term], proof: StepId) -> StepId {
        self.step(START, 0, &[proof], &[formulas])
    }

    fn lists(&self, step: StepId) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.words[step as usize + 2..];
        std::iter::from_fn(move || {
            let list;
            (list, rest) = rest[1..].split_at(rest[0] as usize);
            Some(list)
        })
    }

    fn earlier(&self, step: StepId) -> &[StepId] {
        self.lists(step).next().unwrap_or_default()
    }

    /// The steps that `last` rests on, oldest first, and those of them that several others rest on.
    fn needed(&self, last: StepId) -> (Vec<StepId>, FxHashSet<StepId>) {
        let (mut needed, mut shared, mut seen) = (vec![last], FxHashSet::default(), vec![false; last as usize]);
        for place in 0.. {
            let Some(&step) = needed.get(place) else { break };
            for &earlier in self.earlier(step) {
                if !std::mem::replace(&mut seen[earlier as usize], true) {
                    needed.push(earlier);
                } else if self.words[earlier as usize] == START {
                    shared.insert(earlier);
                }
            }
        }
        needed.sort_unstable();
        (needed, shared)
    }

    fn application(&self, step: StepId) -> Option<Entry> {
        let [kind, number] = [0, 1].map(|word| self.words[step as usize + word]);
        (kind == APPLY).then(|| Entry::Apply(Box::new(self.applications[number as usize].clone())))
    }

    /// The applications up to `last`, in the order in which they were made.
    pub fn sequence(&self, last: Option<StepId>) -> Vec<Entry> {
        let steps = last.filter(|_| self.enabled).map(|last| self.needed(last).0).unwrap_or_default();
        steps.into_iter().filter_map(|step| self.application(step)).collect()
    }

    /// The tableau below `root`. A branch whose proof is used twice becomes a lemma.
    pub fn tree(&self, root: StepId) -> Derivation {
        let entries = |root: StepId, lemmas: &FxHashMap<StepId, usize>| {
            let (mut entries, mut stack) = (Vec::new(), vec![root]);
            while let Some(step) = stack.pop() {
                entries.extend(lemmas.get(&step).map(|&lemma| Entry::Reuse(lemma)).or_else(|| {
                    stack.extend(self.earlier(step).iter().rev());
                    self.application(step)
                }));
            }
            entries
        };
        let ((needed, shared), mut lemmas, mut numbers) = (self.needed(root), Vec::new(), FxHashMap::default());
        for step in needed.into_iter().filter(|step| shared.contains(step)) {
            let formulas = self.lists(step).nth(1).unwrap_or_default().iter().map(|&id| Term::at(id)).collect();
            lemmas.push(Block { formulas, entries: entries(step, &numbers) });
            numbers.insert(step, lemmas.len() - 1);
        }
        Derivation { lemmas, main: entries(root, &numbers) }
    }

    /// The derived rules that `last` depends on. `formulas` gives each variable's formula.
    pub fn refutation(&self, last: StepId, formulas: &[Term]) -> Refutation {
        let (mut refutation, mut numbers) = (Refutation::default(), vec![0; last as usize + 1]);
        let mut contexts: FxHashMap<u32, usize> = FxHashMap::default();
        for step in self.needed(last).0 {
            numbers[step as usize] = refutation.steps.len() as u32;
            let (kind, number) = (self.words[step as usize], self.words[step as usize + 1]);
            let mut lists = self.lists(step);
            let mut next = || lists.next().unwrap_or_default();
            let earlier: Vec<u32> = next().iter().map(|&earlier| numbers[earlier as usize]).collect();
            if kind == LEARNED {
                let literals = next().iter();
                let side = |sign: u32| {
                    literals.clone().filter(|&it| it & 1 == sign).map(|it| formulas[(it >> 1) as usize]).collect()
                };
                let context = (number != GLOBAL).then(|| {
                    *contexts.entry(number).or_insert_with(|| {
                        let core = self.contexts.get(&number).into_iter().flatten();
                        refutation.contexts.push(core.map(|&var| formulas[var as usize]).collect());
                        refutation.contexts.len() - 1
                    })
                });
                let reason = Reason::Lemma { context, hints: earlier };
                refutation.steps.push(Derived { premises: side(1), conclusions: side(0), reason });
                continue;
            }
            let [mut premises, further, values, conclusions]: [Vec<Term>; 4] =
                std::array::from_fn(|_| next().iter().map(|&id| Term::at(id)).collect());
            let rule = RuleId(number as usize);
            let reason = match kind {
                CHAIN => Reason::Lemma { context: None, hints: earlier },
                RULE => Reason::Rule { rule, values },
                JUMP => Reason::Jump { rule, closed: earlier, values },
                RENAME => Reason::Rename { closed: earlier[0], pairs: values },
                INSTANCE => Reason::Instance { general: earlier[0], pairs: values },
                HYPOTHESIS => Reason::Hypothesis { rule },
                INDUCTION => Reason::Induction { rule, cases: earlier },
                _ => Reason::Part,
            };
            premises.extend(further);
            refutation.steps.push(Derived { premises, conclusions, reason });
        }
        refutation
    }
}
