//! The tableau so far: its formulas, its steps and its substitution. All are stacks, so that backtracking is cheap.

use super::pool::Pool;
use crate::branch::{Instance, Workspace};
use pgeon_core::evidence::{Conclusion, Derivation, Proof};
use pgeon_core::term::{Substitution, Term, Terms};

/// A formula of the tableau, by its place in [`Tableau::lines`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LineId(usize);

/// A rule application, by its place in [`Tableau::steps`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct AppliedId(usize);

struct Line {
    /// The formula, under the bindings that there were when it was added.
    formula: Term,
    /// The expansion that made it. A formula of the problem has none.
    origin: Option<AppliedId>,
    /// Whether a closure depends on it.
    is_used: bool,
}

/// A rule application on the way to the current branch, or to a closed one.
struct Applied {
    instance: Instance,
    action: Action,
}

/// What an application does.
enum Action {
    /// It makes these branches of a line.
    Expansion { premise: LineId, results: Vec<Vec<Conclusion>> },
    /// It closes a branch, by giving these variables their values.
    Closure { bindings: Vec<(Term, Term)> },
}

/// A state of the tableau, by the height of each of its stacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mark {
    lines: usize,
    steps: usize,
    bindings: usize,
    uses: usize,
    symbols: usize,
}

impl Mark {
    /// The first line that is added after this state.
    pub fn next_line(self) -> LineId {
        LineId(self.lines)
    }
}

/// The closed branches and the current one.
#[derive(Default)]
pub(super) struct Tableau {
    lines: Vec<Line>,
    steps: Vec<Applied>,
    /// The lines that are marked as used, in the order of their marking.
    uses: Vec<LineId>,
    substitution: Substitution,
    pub pool: Pool,
}

impl Tableau {
    /// The present state, to rewind to.
    pub fn mark(&self) -> Mark {
        Mark {
            lines: self.lines.len(),
            steps: self.steps.len(),
            bindings: self.substitution.bindings().len(),
            uses: self.uses.len(),
            symbols: self.pool.in_use,
        }
    }

    /// Undoes all that has happened since a mark.
    pub fn rewind(&mut self, mark: Mark) {
        debug_assert!(
            mark.lines <= self.lines.len() && mark.steps <= self.steps.len() && mark.symbols <= self.pool.in_use,
            "the tableau was rewound beyond this mark before"
        );
        for LineId(line) in self.uses.drain(mark.uses..) {
            self.lines[line].is_used = false;
        }
        self.lines.truncate(mark.lines);
        self.steps.truncate(mark.steps);
        self.substitution.rewind(mark.bindings);
        self.pool.in_use = mark.symbols;
        debug_assert_eq!(self.mark(), mark);
    }

    /// The formula of a line as it was added, without the bindings that have come since.
    pub fn written(&self, LineId(line): LineId) -> Term {
        self.lines[line].formula
    }

    /// The formula of a line under the substitution.
    pub fn formula(&self, terms: &mut Terms, line: LineId) -> Term {
        self.substituted(terms, self.written(line))
    }

    /// A term under the substitution.
    pub fn substituted(&self, terms: &mut Terms, term: Term) -> Term {
        self.substitution.apply(terms, term)
    }

    /// Whether some closure has bound a variable.
    pub fn has_bindings(&self) -> bool {
        !self.substitution.bindings().is_empty()
    }

    /// Whether a line has this formula under the substitution. Unification tells that without building a term.
    pub fn is_copy(&mut self, terms: &Terms, formula: Term, line: LineId) -> bool {
        let before = self.substitution.bindings().len();
        let unifies = self.substitution.unify(terms, formula, self.written(line));
        let binds_nothing = self.substitution.bindings().len() == before;
        self.substitution.rewind(before);
        unifies && binds_nothing
    }

    /// The further bindings that would make two terms equal, if any do.
    pub fn unifier(&mut self, terms: &Terms, left: Term, right: Term) -> Option<Vec<(Term, Term)>> {
        let before = self.substitution.bindings().len();
        if !self.substitution.unify(terms, left, right) {
            return None;
        }
        let bindings = self.substitution.bindings()[before..].to_vec();
        self.substitution.rewind(before);
        Some(bindings)
    }

    /// Adds a formula of the problem, or one that the expansion `origin` has made.
    pub fn add_line(&mut self, formula: Term, origin: Option<AppliedId>) -> LineId {
        self.lines.push(Line { formula, origin, is_used: false });
        LineId(self.lines.len() - 1)
    }

    /// Adds the application of a rule to a line. The caller adds the lines of each branch when it comes to that branch.
    pub fn add_expansion(&mut self, instance: Instance, premise: LineId, results: Vec<Vec<Conclusion>>) -> AppliedId {
        self.steps.push(Applied { instance, action: Action::Expansion { premise, results } });
        AppliedId(self.steps.len() - 1)
    }

    /// Adds the application of a closing rule to some lines, and makes its bindings.
    pub fn add_closure(&mut self, instance: Instance, premises: &[LineId], bindings: Vec<(Term, Term)>) {
        for &(variable, value) in &bindings {
            self.substitution.bind(variable, value);
        }
        self.steps.push(Applied { instance, action: Action::Closure { bindings } });
        for &line in premises {
            self.mark_used(line);
        }
    }

    /// The branches that a step makes.
    pub fn results(&self, AppliedId(step): AppliedId) -> &[Vec<Conclusion>] {
        match &self.steps[step].action {
            Action::Expansion { results, .. } => results,
            Action::Closure { .. } => &[],
        }
    }

    /// Marks a line as used, and the lines that it was derived from.
    fn mark_used(&mut self, LineId(mut line): LineId) {
        while !self.lines[line].is_used {
            self.lines[line].is_used = true;
            self.uses.push(LineId(line));
            let Some(AppliedId(origin)) = self.lines[line].origin else { return };
            let Action::Expansion { premise: LineId(premise), .. } = self.steps[origin].action else {
                unreachable!("a closure makes no line")
            };
            debug_assert!(premise < line, "a premise is older than its conclusions");
            line = premise;
        }
    }

    /// Whether a line was added after a mark.
    pub fn has_grown_since(&self, mark: Mark) -> bool {
        self.lines.len() > mark.lines
    }

    /// Whether a closure depends on one of the lines that `step` added just after a mark.
    pub fn uses_conclusion_of(&self, step: AppliedId, mark: Mark) -> bool {
        let mut conclusions = self.lines[mark.lines..].iter().take_while(|line| line.origin == Some(step));
        conclusions.any(|line| line.is_used)
    }

    /// Whether each variable that was bound after a mark was also made after it.
    pub fn binds_only_new_variables_since(&self, mark: Mark) -> bool {
        let bindings = &self.substitution.bindings()[mark.bindings..];
        bindings.iter().all(|&(variable, _)| self.pool.is_younger(variable, mark.symbols))
    }

    /// The closures of a closed tableau, and the expansions that they depend on.
    pub fn proof(&self, ws: &mut Workspace) -> Proof {
        let mut is_needed = vec![false; self.steps.len()];
        for &LineId(line) in &self.uses {
            if let Some(AppliedId(step)) = self.lines[line].origin {
                is_needed[step] = true;
            }
        }
        let mut earlier = Substitution::default();
        let mut last = None;
        for (Applied { instance, action }, is_needed) in self.steps.iter().zip(is_needed) {
            let (mut step, bindings) = match action {
                Action::Expansion { .. } if !is_needed => continue,
                Action::Expansion { results, .. } => (instance.step(results.clone()), &[][..]),
                Action::Closure { bindings } => (instance.step(Vec::new()), &bindings[..]),
            };
            if ws.rule(step.rule).unifies() {
                // A step states its bindings under those of the steps before it.
                let stated = bindings.iter().map(|&(variable, value)| (variable, earlier.apply(&mut ws.terms, value)));
                step.unifiers = vec![stated.collect()];
            }
            for &(variable, value) in bindings {
                earlier.bind(variable, value);
            }
            last = Some(ws.recorder.apply(|| step, last.as_slice()));
        }
        Proof::Tableau(Derivation { lemmas: Vec::new(), main: ws.recorder.sequence(last) })
    }
}
