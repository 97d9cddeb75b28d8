//! Induction, for an eventuality that no deadline is enough for.
//!
//! As in Bradley's IC3, lemmas are pushed to later deadlines until those of some deadline imply themselves for the next.
//! They are then an invariant, and are proved once more for an atom of which nothing else is known. That is the
//! induction in a certificate, which has no deadlines.

use super::deadlines::Unfolded;
use super::goals::{Goal, GoalId};
use super::lemmas::Prospect;
use super::probes::{Hypotheses, Hypothesis, Purpose};
use super::state::{Debt, Rounds};
use crate::learning::halt::Halt;
use crate::learning::state::Learning;
use pgeon_core::evidence::StepId;
use pgeon_core::term::Term;
use pgeon_sat::{Core, Var};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A lemma of an induction, with its proof.
struct Case {
    hypothesis: Hypothesis,
    /// The other atoms with a deadline that it speaks of.
    deadlines: FxHashSet<Term>,
    /// The steps that close the branches of the eventuality's rule.
    closed: Vec<StepId>,
}

impl Rounds<'_, '_> {
    /// Pushes the lemmas of the earlier deadlines. If one is left with none, the others close `rest` by induction.
    pub(super) fn converge(&mut self, goal: GoalId, last: usize, rest: &[Var]) -> Result<Option<Core>, Halt> {
        let mut by_deadline = self.goals[goal].lemmas.by_deadline(last);
        for deadline in 1..last {
            let mut is_any_left = false;
            for formulas in std::mem::take(&mut by_deadline[deadline]) {
                match self.goals[goal].lemmas.begin_push(&formulas, deadline) {
                    Prospect::Superseded => {}
                    Prospect::Stuck => is_any_left = true,
                    Prospect::Promising => match self.push(goal, &formulas, deadline)? {
                        Some(pushed) => by_deadline[deadline + 1].push(pushed),
                        None => is_any_left = true,
                    },
                }
            }
            if !is_any_left && let Some(core) = self.induction(goal, deadline + 1, rest)? {
                return Ok(Some(core));
            }
        }
        Ok(None)
    }

    /// If the lemmas of a deadline imply one of them for the next, adds that, and returns the formulas that it needs.
    fn push(&mut self, goal: GoalId, formulas: &[Var], deadline: usize) -> Result<Option<Rc<[Var]>>, Halt> {
        let atom = self.within(goal, deadline)?;
        self.probes.begin(atom, self.goals[goal].var, Purpose::Push);
        let unfolded = self.unfold(atom, formulas, &Debt::default())?;
        self.probes.end(atom);
        let Unfolded::Closed { needed, .. } = unfolded else { return Ok(None) };
        self.goals[goal].lemmas.add(needed.clone(), deadline + 1);
        Ok(Some(needed))
    }

    /// Proves the lemma that blocks `rest`, and each that it needs, from those lemmas for a new atom.
    fn induction(&mut self, goal: GoalId, deadline: usize, rest: &[Var]) -> Result<Option<Core>, Halt> {
        let Learning { ws, encoding, .. } = &mut self.learning;
        let atom = self.goals.new_atom(ws, encoding, &mut self.threads.contents, goal, deadline)?;
        let eventuality = self.goals[goal].var;
        let candidates = self.goals[goal].lemmas.holding_for(deadline).cloned().collect();
        self.probes.begin(atom, eventuality, Purpose::Induction(Hypotheses { candidates, assumed: Vec::new() }));
        // The lemma that blocks `rest` becomes the first hypothesis.
        self.blocked(atom, rest);
        let cases = self.prove_cases(atom, eventuality)?;
        self.probes.end(atom);
        Ok(cases.and_then(|cases| self.conclude(goal, atom, cases)))
    }

    /// A case for each hypothesis about an atom, also for those that the cases assume, unless one stays open.
    fn prove_cases(&mut self, atom: Var, eventuality: Var) -> Result<Option<Vec<Case>>, Halt> {
        let mut cases = Vec::new();
        while let Some(hypothesis) = self.hypothesis(atom, cases.len()) {
            let Unfolded::Closed { cores, .. } = self.unfold(atom, &hypothesis.formulas, &Debt::default())? else {
                return Ok(None);
            };
            let mut formulas = self.learning.encoding.formulas(&hypothesis.formulas);
            formulas.push(self.formula(eventuality));
            let deadlines = self.threads.contents.deadlines_in(&self.learning.ws.terms, formulas);
            cases.push(Case { hypothesis, deadlines, closed: cores.iter().map(|core| core.step).collect() });
        }
        Ok(Some(cases))
    }

    fn hypothesis(&mut self, atom: Var, place: usize) -> Option<Hypothesis> {
        self.probes.hypotheses(atom)?.assumed.get(place).cloned()
    }

    /// Records the induction, and learns its cases for the eventuality itself. The core is that of the first.
    fn conclude(&mut self, goal: GoalId, atom: Var, mut cases: Vec<Case>) -> Option<Core> {
        // A case with a deadline of another eventuality may rest on lemmas about that, which have no steps. So it must
        // reach a certificate through no clause that lacks the deadline. The first case does not need one that has more
        // deadlines than itself: that was assumed while those were tried, and an induction has taken their place.
        let deadlines = cases.first()?.deadlines.clone();
        cases.retain(|case| case.deadlines.is_subset(&deadlines));
        let mut steps = Vec::new();
        for case in &cases {
            steps.push(case.hypothesis.step);
            steps.extend(&case.closed);
        }
        let Goal { var: eventuality, rule, .. } = self.goals[goal];
        let Learning { encoding, jumps, .. } = &mut self.learning;
        let formulas = [encoding.formula(eventuality), encoding.formula(atom)];
        let induction = encoding.recorder().induction(rule, formulas, &steps);
        let mut first = None;
        for Case { hypothesis, .. } in cases.iter().filter(|case| case.deadlines == deadlines) {
            let vars = jumps.distinct([eventuality].into_iter().chain(hypothesis.formulas.iter().copied()));
            let premises = encoding.formulas(&vars);
            let step = encoding.recorder().chain(&premises, &[], &[induction, hypothesis.step]);
            let core = Core { vars, step };
            encoding.rule_out(&core);
            first.get_or_insert(core);
        }
        first
    }
}
