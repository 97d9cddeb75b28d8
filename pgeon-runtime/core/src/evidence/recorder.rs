//! Steps as they are made, each with the earlier ones that it rests on. A proof is what its last step reaches.
//!
//! A search records millions of steps, and its proof needs few of them. So they are packed into one list of words, and
//! only those that the proof needs are ever unpacked.

use super::proof::{Block, Derivation, Derived, Entry, Reason, Refutation, Step};
use crate::rules::RuleId;
use crate::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// A recorded step, by the offset of its first word.
pub type StepId = u32;

/// The context of a lemma that takes no formulas for granted.
pub const GLOBAL: u32 = 0;

/// The first word of a step. Each kind is written by the method of [`Recorder`] with the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    // A clause of the solver. Its number is its context, and its one list has its literals.
    Learned,
    // The other derived rules. The number is that of the rule, if there is one. The four lists have the premises, the
    // further premises, the values and the conclusions.
    Chain,
    Rule,
    Part,
    Jump,
    Rename,
    Hypothesis,
    Induction,
    Instance,
    // A step of a tableau. Its number is its place among the applications.
    Apply,
    // A branch of a tableau. Its one list has its formulas.
    Start,
}

impl Kind {
    /// In the order of their declaration.
    const ALL: [Kind; 11] = [
        Kind::Learned,
        Kind::Chain,
        Kind::Rule,
        Kind::Part,
        Kind::Jump,
        Kind::Rename,
        Kind::Hypothesis,
        Kind::Induction,
        Kind::Instance,
        Kind::Apply,
        Kind::Start,
    ];
}

/// A step, read from its words.
struct Record<'r> {
    kind: Kind,
    number: u32,
    /// The steps that it rests on.
    earlier: &'r [StepId],
    lists: Lists<'r>,
}

/// A cursor over lists of words, each of which starts with its length.
struct Lists<'r> {
    rest: &'r [u32],
}

impl<'r> Lists<'r> {
    fn next_words(&mut self) -> &'r [u32] {
        let length = self.rest[0] as usize;
        let (list, rest) = self.rest[1..].split_at(length);
        self.rest = rest;
        list
    }

    fn next_terms(&mut self) -> Vec<Term> {
        self.next_words().iter().map(|&index| Term::at(index)).collect()
    }
}

/// The steps that a proof rests on.
struct Needed {
    /// Oldest first.
    steps: Vec<StepId>,
    /// The branches among them that several others rest on.
    shared: FxHashSet<StepId>,
}

/// The steps of one search, whether or not they lead anywhere.
#[derive(Default)]
pub struct Recorder {
    /// Without this, nothing is kept and every step is 0.
    pub enabled: bool,
    /// Each step is a kind, a number, the list of the earlier steps, and the lists of its kind.
    words: Vec<u32>,
    applications: Vec<Step>,
    /// For each context of a proof, the variables of the formulas that it takes for granted.
    contexts: FxHashMap<u32, Vec<u32>>,
}

/// Writing.
impl Recorder {
    /// A recorder without steps. Unless it is enabled, it stays so.
    pub fn new(enabled: bool) -> Self {
        Recorder { enabled, ..Recorder::default() }
    }

    fn list(&mut self, items: impl ExactSizeIterator<Item = u32>) {
        self.words.push(items.len() as u32);
        self.words.extend(items);
    }

    fn step(&mut self, kind: Kind, number: usize, earlier: &[StepId], lists: &[&[Term]]) -> StepId {
        if !self.enabled {
            return 0;
        }
        debug_assert_eq!(Kind::ALL[kind as usize], kind);
        let step = self.words.len() as StepId;
        self.words.extend([kind as u32, number as u32]);
        self.list(earlier.iter().copied());
        for list in lists {
            self.list(list.iter().map(|term| term.index() as u32));
        }
        step
    }

    /// A clause that follows from `hints` by unit propagation. A literal is twice a variable, plus one for a premise.
    pub fn learned(&mut self, context: u32, literals: impl ExactSizeIterator<Item = u32>, hints: &[StepId]) -> StepId {
        let step = self.step(Kind::Learned, context as usize, hints, &[]);
        if self.enabled {
            self.list(literals);
        }
        step
    }

    /// The same for a clause of formulas, which need not have variables.
    pub fn chain(&mut self, premises: &[Term], conclusions: &[Term], hints: &[StepId]) -> StepId {
        self.step(Kind::Chain, 0, hints, &[premises, &[], &[], conclusions])
    }

    /// An instance of a branch rule: its premises, what its conditions found on the branch, its generators' values,
    /// and one conclusion from each of its branches.
    pub fn rule(&mut self, rule: RuleId, lists: [&[Term]; 4]) -> StepId {
        self.step(Kind::Rule, rule.0, &[], &lists)
    }

    /// A group puts its member on the branch.
    pub fn part(&mut self, group: Term, member: Term) -> StepId {
        self.step(Kind::Part, 0, &[], &[&[group], &[], &[], &[member]])
    }

    /// A jump whose branches the steps `closed` close.
    pub fn jump(&mut self, rule: RuleId, [premises, carried, values]: [&[Term]; 3], closed: &[StepId]) -> StepId {
        self.step(Kind::Jump, rule.0, closed, &[premises, carried, values, &[]])
    }

    /// The step `closed` with other labels: `pairs` has each old one before its new one.
    pub fn rename(&mut self, closed: StepId, premises: &[Term], pairs: &[Term]) -> StepId {
        debug_assert!(pairs.len().is_multiple_of(2), "each old label has a new one");
        self.step(Kind::Rename, 0, &[closed], &[premises, &[], pairs, &[]])
    }

    /// See [`Reason::Instance`].
    pub fn instance(&mut self, general: StepId, [premises, conclusions]: [&[Term]; 2], pairs: &[Term]) -> StepId {
        debug_assert!(pairs.len().is_multiple_of(2), "each variable has a term");
        self.step(Kind::Instance, 0, &[general], &[premises, &[], pairs, conclusions])
    }

    /// See [`Reason::Hypothesis`].
    pub fn hypothesis(&mut self, rule: RuleId, premises: &[Term]) -> StepId {
        self.step(Kind::Hypothesis, rule.0, &[], &[premises, &[], &[], &[]])
    }

    /// See [`Reason::Induction`].
    pub fn induction(&mut self, rule: RuleId, [eventuality, sooner]: [Term; 2], cases: &[StepId]) -> StepId {
        self.step(Kind::Induction, rule.0, cases, &[&[eventuality], &[], &[], &[sooner]])
    }

    /// Says which formulas the lemmas of a context take for granted, by their variables.
    pub fn close_context(&mut self, context: u32, core: &[u32]) {
        if self.enabled {
            self.contexts.insert(context, core.to_vec());
        }
    }

    /// A rule application. For [`Recorder::tree`] the earlier steps close its branches, and for
    /// [`Recorder::sequence`] the one earlier step came before it.
    pub fn apply(&mut self, application: impl FnOnce() -> Step, earlier: &[StepId]) -> StepId {
        let number = self.applications.len();
        if self.enabled {
            self.applications.push(application());
        }
        self.step(Kind::Apply, number, earlier, &[])
    }

    /// A branch whose proof may serve again.
    pub fn start(&mut self, formulas: &[Term], proof: StepId) -> StepId {
        self.step(Kind::Start, 0, &[proof], &[formulas])
    }
}

/// Reading.
impl Recorder {
    fn record(&self, step: StepId) -> Record<'_> {
        let [kind, number, rest @ ..] = &self.words[step as usize..] else { unreachable!("no step starts here") };
        let mut lists = Lists { rest };
        let earlier = lists.next_words();
        Record { kind: Kind::ALL[*kind as usize], number: *number, earlier, lists }
    }

    /// `last`, and all that it rests on.
    fn needed(&self, last: StepId) -> Needed {
        let mut steps = vec![last];
        let mut shared = FxHashSet::default();
        let mut is_seen = vec![false; last as usize];
        let mut next = 0;
        while let Some(&step) = steps.get(next) {
            for &earlier in self.record(step).earlier {
                debug_assert!(earlier < step, "a step rests only on earlier ones");
                if !is_seen[earlier as usize] {
                    is_seen[earlier as usize] = true;
                    steps.push(earlier);
                } else if self.words[earlier as usize] == Kind::Start as u32 {
                    shared.insert(earlier);
                }
            }
            next += 1;
        }
        steps.sort_unstable();
        Needed { steps, shared }
    }

    fn application(&self, record: &Record) -> Option<Entry> {
        if record.kind != Kind::Apply {
            return None;
        }
        Some(Entry::Apply(Box::new(self.applications[record.number as usize].clone())))
    }

    /// The applications up to `last`, in the order in which they were made.
    pub fn sequence(&self, last: Option<StepId>) -> Vec<Entry> {
        match last {
            Some(last) if self.enabled => {
                self.needed(last).steps.into_iter().filter_map(|step| self.application(&self.record(step))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The tableau below `root`. A branch whose proof is used twice becomes a lemma.
    pub fn tree(&self, root: StepId) -> Derivation {
        let Needed { steps, shared } = self.needed(root);
        let mut lemmas = Vec::new();
        let mut numbers = FxHashMap::default();
        for step in steps.into_iter().filter(|step| shared.contains(step)) {
            let formulas = self.record(step).lists.next_terms();
            let entries = self.entries_below(step, &numbers);
            numbers.insert(step, lemmas.len());
            lemmas.push(Block { formulas, entries });
        }
        Derivation { lemmas, main: self.entries_below(root, &numbers) }
    }

    /// The steps below `root`, depth first and from left to right. `lemmas` has the numbers of those that are reused.
    fn entries_below(&self, root: StepId, lemmas: &FxHashMap<StepId, usize>) -> Vec<Entry> {
        let mut entries = Vec::new();
        let mut stack = vec![root];
        while let Some(step) = stack.pop() {
            if let Some(&lemma) = lemmas.get(&step) {
                entries.push(Entry::Reuse(lemma));
                continue;
            }
            let record = self.record(step);
            if let Some(entry) = self.application(&record) {
                entries.push(entry);
            }
            stack.extend(record.earlier.iter().rev());
        }
        entries
    }

    /// The derived rules that `last` depends on. `formulas` gives each variable's formula.
    pub fn refutation(&self, last: StepId, formulas: &[Term]) -> Refutation {
        let mut refutation = Refutation::default();
        // The place in the refutation of each step and of each context that it has so far.
        let mut step_places = vec![0; last as usize + 1];
        let mut context_places = FxHashMap::default();
        for step in self.needed(last).steps {
            step_places[step as usize] = refutation.steps.len() as u32;
            let mut record = self.record(step);
            let earlier = record.earlier.iter().map(|&earlier| step_places[earlier as usize]).collect();
            if record.kind != Kind::Learned {
                refutation.steps.push(derived_rule(record, earlier));
                continue;
            }
            let mut context = None;
            if record.number != GLOBAL {
                let place = context_places.entry(record.number).or_insert_with(|| {
                    refutation.contexts.push(self.context(record.number, formulas));
                    refutation.contexts.len() - 1
                });
                context = Some(*place);
            }
            let reason = Reason::Lemma { context, hints: earlier };
            refutation.steps.push(learned_clause(record.lists.next_words(), formulas, reason));
        }
        refutation
    }

    /// The formulas that a context takes for granted.
    fn context(&self, context: u32, formulas: &[Term]) -> Vec<Term> {
        let core = self.contexts.get(&context).into_iter().flatten();
        core.map(|&variable| formulas[variable as usize]).collect()
    }
}

/// A clause of the solver as a derived rule.
fn learned_clause(literals: &[u32], formulas: &[Term], reason: Reason) -> Derived {
    let mut clause = Derived { premises: Vec::new(), conclusions: Vec::new(), reason };
    for &literal in literals {
        let formula = formulas[literal as usize / 2];
        if literal % 2 == 1 {
            clause.premises.push(formula);
        } else {
            clause.conclusions.push(formula);
        }
    }
    clause
}

/// Any other derived rule. `earlier` has the places in the refutation of the steps that it rests on.
fn derived_rule(mut record: Record, earlier: Vec<u32>) -> Derived {
    let mut premises = record.lists.next_terms();
    premises.extend(record.lists.next_terms());
    let values = record.lists.next_terms();
    let conclusions = record.lists.next_terms();
    let rule = RuleId(record.number as usize);
    let reason = match record.kind {
        Kind::Chain => Reason::Lemma { context: None, hints: earlier },
        Kind::Rule => Reason::Rule { rule, values },
        Kind::Part => Reason::Part,
        Kind::Jump => Reason::Jump { rule, closed: earlier, values },
        Kind::Rename => Reason::Rename { closed: earlier[0], pairs: values },
        Kind::Hypothesis => Reason::Hypothesis { rule },
        Kind::Induction => Reason::Induction { rule, cases: earlier },
        Kind::Instance => Reason::Instance { general: earlier[0], pairs: values },
        Kind::Learned | Kind::Apply | Kind::Start => unreachable!("this kind of step has no four lists"),
    };
    Derived { premises, conclusions, reason }
}
