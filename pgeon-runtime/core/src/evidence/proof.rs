//! A proof, as its engine found it.

use crate::rules::RuleId;
use crate::term::Term;

/// A formula that a rule puts on a branch.
#[derive(Clone, Copy, Debug)]
pub struct Conclusion {
    /// The formula, in normal form.
    pub formula: Term,
    /// If a tail carried it over, the formula that the tail took for it.
    pub source: Option<Term>,
}

/// A proof, as its engine found it.
pub enum Proof {
    /// Rule applications, to be replayed on a list of branches.
    Tableau(Derivation),
    /// Derived rules, each following from earlier ones.
    Clauses(Refutation),
}

/// What an engine gives when no proof was asked for. It has no steps.
impl Default for Proof {
    fn default() -> Self {
        Proof::Clauses(Refutation::default())
    }
}

/// One rule application. The new branches take the place of the first that it matched.
#[derive(Clone)]
pub struct Step {
    /// The rule.
    pub rule: RuleId,
    /// For each of the rule's patterns, the place of its branch among the open ones.
    pub branches: Vec<usize>,
    /// The formulas that the premises matched.
    pub premises: Vec<Term>,
    /// The further formulas that it needs on the branch, such as those that its side conditions found.
    pub required: Vec<Term>,
    /// What its generators gave.
    pub values: Vec<Term>,
    /// What each tail took. Those of a closing rule may be left out.
    pub tails: Vec<Vec<Term>>,
    /// The substitutions that it computed, each as variables with their values.
    pub unifiers: Vec<Vec<(Term, Term)>>,
    /// For each new branch, the formulas that the rule puts on it.
    pub results: Vec<Vec<Conclusion>>,
    /// Whether it only removes its premise.
    pub weakens: bool,
}

/// One line of a tableau proof.
pub enum Entry {
    /// A rule is applied.
    Apply(Box<Step>),
    /// The first branch is that of the lemma with this number, and so is closed.
    Reuse(usize),
}

/// A branch with the steps that close it.
pub struct Block {
    /// The formulas of the branch.
    pub formulas: Vec<Term>,
    /// The steps, in the order in which they are replayed.
    pub entries: Vec<Entry>,
}

/// A closed tableau.
pub struct Derivation {
    /// The branches that occur more than once. Each may reuse those before it.
    pub lemmas: Vec<Block>,
    /// The steps that close the problem's branch.
    pub main: Vec<Entry>,
}

/// Why a branch with a clause's premises can be split into its conclusions. Steps are named by their places in
/// [`Refutation::steps`].
#[derive(Clone)]
pub enum Reason {
    /// It is an instance of a branch rule, with one conclusion from each of the rule's branches.
    Rule {
        /// The rule.
        rule: RuleId,
        /// What its generators gave.
        values: Vec<Term>,
    },
    /// The premise is a group, and the conclusion one of its members.
    Part,
    /// A rule leads from the premises to new branches, all of which close.
    Jump {
        /// The rule.
        rule: RuleId,
        /// The step that closes each of its branches.
        closed: Vec<u32>,
        /// What its generators gave.
        values: Vec<Term>,
    },
    /// An earlier step closes a branch with these premises under other labels.
    Rename {
        /// That step.
        closed: u32,
        /// Each old label, followed by its new one.
        pairs: Vec<Term>,
    },
    /// It is an earlier step with terms for its free variables.
    Instance {
        /// That step.
        general: u32,
        /// Each variable, followed by its term.
        pairs: Vec<Term>,
    },
    /// The last premise has a new atom, for an induction. The step is a part of that atom's definition.
    Hypothesis {
        /// The rule of the eventuality that the induction is on.
        rule: RuleId,
    },
    /// The premise is an eventuality, and the conclusion has the new atom in its place.
    Induction {
        /// The eventuality's rule.
        rule: RuleId,
        /// Each hypothesis, and after it a step for each branch of the rule. That step closes its branch beside the
        /// other premises of the hypothesis.
        cases: Vec<u32>,
    },
    /// It follows by unit propagation.
    Lemma {
        /// The place in [`Refutation::contexts`] of the formulas that it has as further premises, if any.
        context: Option<usize>,
        /// The steps that propagate.
        hints: Vec<u32>,
    },
}

/// A derived rule, or a clause: a branch with all the premises splits into one branch for each conclusion.
#[derive(Clone)]
pub struct Derived {
    /// The formulas that the branch must have.
    pub premises: Vec<Term>,
    /// The alternatives. Without any, the branch closes.
    pub conclusions: Vec<Term>,
    /// Why the rule is sound.
    pub reason: Reason,
}

/// A proof by derived rules.
#[derive(Default)]
pub struct Refutation {
    /// The sets of formulas that several lemmas have as further premises.
    pub contexts: Vec<Vec<Term>>,
    /// Each follows from earlier ones, and the last closes the problem's branch.
    pub steps: Vec<Derived>,
}
