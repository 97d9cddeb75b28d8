//! A proof, as its engine found it.

use crate::rules::RuleId;
use crate::term::Term;

/// A formula that a rule puts on a branch.
#[derive(Clone, Copy, Debug)]
pub struct Conclusion {
    pub formula: Term,
    /// The formula that a tail took for it.
    pub source: Option<Term>,
}

/// A proof, as its engine found it.
pub enum Proof {
    /// Rule applications, to be replayed on a list of branches.
    Tableau(Derivation),
    /// Derived rules, each following from earlier ones.
    Clauses(Refutation),
}

impl Default for Proof {
    fn default() -> Self {
        Proof::Clauses(Refutation::default())
    }
}

/// One rule application. The new branches take the place of the first that it matched.
#[derive(Clone)]
pub struct Step {
    pub rule: RuleId,
    pub branches: Vec<usize>,
    pub premises: Vec<Term>,
    pub required: Vec<Term>,
    pub values: Vec<Term>,
    /// What each tail took. Those of a closing rule may be left out.
    pub tails: Vec<Vec<Term>>,
    pub unifiers: Vec<Vec<(Term, Term)>>,
    pub results: Vec<Vec<Conclusion>>,
    /// It only removes its premise.
    pub weakens: bool,
}

pub enum Entry {
    Apply(Box<Step>),
    /// The first branch is that of the lemma with this number.
    Reuse(usize),
}

/// A branch with the steps that close it.
pub struct Block {
    pub formulas: Vec<Term>,
    pub entries: Vec<Entry>,
}

pub struct Derivation {
    pub lemmas: Vec<Block>,
    pub main: Vec<Entry>,
}

/// Why a branch with a clause's premises can be split into its conclusions.
#[derive(Clone)]
pub enum Reason {
    Rule {
        rule: RuleId,
        values: Vec<Term>,
    },
    /// The premise is a group, and the conclusion one of its members.
    Part,
    /// The steps `closed` close the branches that the rule starts.
    Jump {
        rule: RuleId,
        closed: Vec<u32>,
        values: Vec<Term>,
    },
    /// The step `closed` closes a branch with these premises under other labels. Each old label is before its new one.
    Rename {
        closed: u32,
        pairs: Vec<Term>,
    },
    /// It is the step `general` with terms for its free variables. Each variable is before its term.
    Instance {
        general: u32,
        pairs: Vec<Term>,
    },
    /// The last premise has a new atom, for the induction on this rule's eventuality. The step is a part of its definition.
    Hypothesis {
        rule: RuleId,
    },
    /// The premise is an eventuality, and the conclusion has the new atom. `cases` has each hypothesis, and after it
    /// a step for each branch of the rule, which closes that branch beside the other premises of the hypothesis.
    Induction {
        rule: RuleId,
        cases: Vec<u32>,
    },
    /// Unit propagation on the steps `hints`, given the formulas of a context.
    Lemma {
        context: Option<usize>,
        hints: Vec<u32>,
    },
}

#[derive(Clone)]
pub struct Derived {
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    pub reason: Reason,
}

/// Its last step closes the first branch.
#[derive(Default)]
pub struct Refutation {
    pub contexts: Vec<Vec<Term>>,
    pub steps: Vec<Derived>,
}
