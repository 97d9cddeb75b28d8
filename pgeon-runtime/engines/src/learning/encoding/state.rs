//! The parts of an encoding, and what its users may ask of them.

use super::agenda::Agenda;
use super::hiding::Hiding;
use super::recurrences::{Recurrences, Recurring};
use super::roles::{BranchRules, Commitments};
use super::splice::Splicer;
use super::variables::Variables;
use super::withheld::Withheld;
use crate::branch::{Instance, Joined, Workspace};
use crate::learning::matcher::Matcher;
use crate::options::Optimisation;
use crate::plan::Part;
use pgeon_core::evidence::{Recorder, Refutation};
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use pgeon_sat::{Core, Heuristics, Solver, Var};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// The tag of a clause that is no instance of a rule. Any other has the number of its rule.
pub(in crate::learning) const NO_RULE: usize = i32::MAX as usize;

/// A SAT solver whose variables are formulas, and whose clauses are derived rules of the calculus.
pub(crate) struct Encoding {
    pub(super) solver: Solver,
    pub(super) variables: Variables,
    pub(super) commitments: Commitments,
    pub(super) hiding: Hiding,
    pub(super) splicer: Splicer,
    pub(super) agenda: Agenda,
    pub(super) recurrences: Recurrences,
    pub(super) withheld: Option<Withheld>,
    /// The matches of the closure rules among all formulas, and of the other rules among those that have been on a branch.
    pub(super) eager: Matcher,
    pub(super) lazy: Matcher,
    /// The premises of each instance of a closure rule.
    pub(super) closures: Vec<SmallVec<[Var; 4]>>,
    /// The one label, where labels are worlds.
    pub(super) here: Option<Term>,
    /// The formulas that count as true without being on a branch.
    pub(super) background: FxHashSet<Term>,
}

/// What any source of instances may ask.
impl Encoding {
    /// The number of variables.
    #[inline]
    pub fn count(&self) -> usize {
        self.variables.formulas().len()
    }

    /// The formula that a variable stands for.
    #[inline]
    pub fn formula(&self, var: Var) -> Term {
        self.variables.formulas()[var as usize]
    }

    /// The formulas that some variables stand for.
    pub fn formulas(&self, vars: &[Var]) -> Vec<Term> {
        vars.iter().map(|&var| self.formula(var)).collect()
    }

    /// Whether a formula has been on a branch, and no rule replaces it or instantiates its quantifier. A rule that
    /// keeps a formula leaves it to the other rules, with all its terms.
    #[inline]
    pub fn is_leaf(&self, var: Var) -> bool {
        self.variables.is_leaf(var)
    }

    /// How far from the problem the instantiations that first led to a formula went.
    #[inline]
    pub fn generation(&self, var: Var) -> u32 {
        self.variables.generation(var)
    }

    /// Gives the variables that are made from now on this generation.
    pub fn set_next_generation(&mut self, generation: u32) {
        self.variables.set_next_generation(generation);
    }

    /// The matches that wait for a source of instances, oldest first: those of rules that take terms from the branch,
    /// and of those whose witnesses the source makes.
    #[inline]
    pub fn deferred(&self) -> &[Joined] {
        self.agenda.deferred()
    }

    /// The same, for a source that is done with each at once.
    pub fn take_deferred(&mut self) -> Vec<Joined> {
        self.agenda.take_deferred()
    }

    /// The premises of each instance of a closure rule, oldest first.
    pub fn closures(&self) -> &[SmallVec<[Var; 4]>] {
        &self.closures
    }

    /// A match of variables as one of their formulas.
    pub fn instance(&self, joined: &Joined) -> Instance {
        let premises: SmallVec<[Term; 4]> = joined.ids.iter().map(|&var| self.formula(var)).collect();
        Instance::new(joined.rule, joined.env.clone(), &premises)
    }

    /// Demands one of some alternatives wherever a match holds. No rule does, so no proof may be used after this.
    pub fn demand_without_proof(&mut self, joined: &Joined, alternatives: &[Var]) {
        let RuleId(tag) = joined.rule;
        self.solver.add(&joined.ids, alternatives, 0, tag);
    }

    /// Keeps a formula off every branch. No rule does, so no proof may be used after this.
    pub fn forbid_without_proof(&mut self, var: Var) {
        let formula = self.formula(var);
        let step = self.solver.recorder().chain(&[formula], &[], &[]);
        self.solver.add(&[var], &[], step, NO_RULE);
    }
}

/// What only the engine itself may.
impl Encoding {
    /// `here` is the one label, where labels are worlds.
    pub(in crate::learning) fn new(ws: &Workspace, part: &Part, here: Option<Term>) -> Self {
        let rules = BranchRules::of(ws, &part.moves);
        let withheld = Withheld::new(ws, part);
        let may_be_invertible = if withheld.is_none() { &rules.replacing[..] } else { &[] };
        let label_rules = match &part.presentation.labels {
            Some(labels) if here.is_some() || withheld.is_none() => labels.witnesses.clone(),
            _ => Vec::new(),
        };
        let heuristics = Heuristics {
            activity: ws.options.uses(Optimisation::Activity),
            phases: ws.options.uses(Optimisation::Phases),
        };
        let lazy = if rules.may_be_postponed(ws) {
            Matcher::postponing(ws, &rules.lazy)
        } else {
            Matcher::new(ws, &rules.lazy)
        };
        Encoding {
            solver: Solver::new(Recorder::new(ws.options.proof), heuristics),
            variables: Variables::default(),
            commitments: Commitments::new(ws, &part.moves, may_be_invertible),
            hiding: Hiding::new(ws, &part.moves, &rules.replacing, here),
            splicer: Splicer::new(ws, &rules.replacing),
            agenda: Agenda::new(label_rules),
            recurrences: Recurrences::default(),
            withheld,
            eager: Matcher::new(ws, &rules.eager),
            lazy,
            closures: Vec::new(),
            here,
            background: FxHashSet::default(),
        }
    }

    /// Hands the solver, with all that is filed by its variables, to an encoding that has other variables for the same
    /// formulas.
    pub(in crate::learning) fn share(&mut self, other: &mut Encoding) {
        std::mem::swap(&mut self.solver, &mut other.solver);
        self.variables.swap_tables(&mut other.variables);
    }

    #[inline]
    pub(in crate::learning) fn solver(&self) -> &Solver {
        &self.solver
    }

    #[inline]
    pub(in crate::learning) fn solver_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }

    #[inline]
    pub(in crate::learning) fn recorder(&mut self) -> &mut Recorder {
        self.solver.recorder()
    }

    /// The derived rules that a core rests on.
    pub(in crate::learning) fn refutation(&mut self, core: &Core) -> Refutation {
        self.solver.recorder().refutation(core.step, self.variables.formulas())
    }

    /// Adds the clause that the formulas of a core close a branch.
    pub(in crate::learning) fn rule_out(&mut self, core: &Core) {
        self.solver.add(&core.vars, &[], core.step, NO_RULE);
    }

    /// The formula's variable, if it has one.
    #[inline]
    pub(in crate::learning) fn known(&self, formula: Term) -> Option<Var> {
        self.variables.of(formula)
    }

    /// Whether an invertible rule replaces a formula, so that it says no more than its clauses.
    #[inline]
    pub(in crate::learning) fn is_replaced(&self, var: Var) -> bool {
        self.variables.is_replaced(var)
    }

    /// What a formula's rule brings back, if it has been on a branch.
    #[inline]
    pub(in crate::learning) fn recurring(&self, var: Var) -> Option<Recurring> {
        self.recurrences.of(var)
    }

    /// Whether an eventuality has been on a branch.
    #[inline]
    pub(in crate::learning) fn has_eventuality(&self) -> bool {
        self.recurrences.has_eventuality()
    }

    /// Whether instances may be withheld, because nothing says that the rules are monotone.
    pub(in crate::learning) fn withholds(&self) -> bool {
        self.withheld.is_some()
    }

    /// Whether a withheld instance applies to a branch.
    pub(in crate::learning) fn withholds_from(&self, branch: &[Var]) -> bool {
        self.withheld.as_ref().is_some_and(|withheld| withheld.apply_to(branch))
    }

    /// Leaves the matches of these rules, which make witnesses, to the source of instances.
    pub(in crate::learning) fn leave_to_source(&mut self, rules: &[RuleId]) {
        self.agenda.leave_to_source(rules);
    }

    /// Leaves one match to it.
    pub(in crate::learning) fn defer(&mut self, joined: Joined) {
        self.agenda.defer(joined);
    }

    /// The matches with this premise of the rules that make labels. Each is given out once.
    pub(in crate::learning) fn take_label_matches(&mut self, premise: Var) -> Vec<Joined> {
        self.agenda.take_label_matches(premise)
    }
}
