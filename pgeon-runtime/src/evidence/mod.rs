//! What a proof, an open branch and a model are, and the one recorder that every engine writes its steps to.

mod certificate;
mod recorder;
mod structure;

pub use certificate::{CERTIFICATE_HEADER, CERTIFICATE_VERSION, NEWEST_CERTIFICATE_VERSION};
pub(crate) use certificate::{write_certificate, write_model};
pub(crate) use recorder::{GLOBAL, Recorder, StepId};
pub(crate) use structure::{HOLE, Set, Tuple, tuples};
pub use structure::{Relation, Structure};

use crate::calculus::RuleId;
use crate::limits::Stop;
use crate::term::Term;
use rustc_hash::FxHashMap;

/// How an engine's search ended.
pub(crate) enum Found {
    Closed(Proof),
    Open(Vec<OpenBranch>),
    /// Open, but a limit came while the branches were read off.
    Unread(Stop),
    /// Nothing is left to try, but the engine cannot vouch that the stream holds no closed state.
    Exhausted,
    /// Only another engine can tell.
    Undecided,
    /// Open, though the rules would close it if `||` let every jump through.
    Hidden,
    /// Open by an engine that knows nothing of eventualities.
    Looping,
    /// The game for eventualities closes it, and no induction does.
    Unconfirmed,
}

/// A formula that a rule puts on a branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conclusion {
    pub formula: Term,
    /// The formula that a tail took for it.
    pub source: Option<Term>,
}

/// A proof, as its engine found it.
pub(crate) enum Proof {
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
pub(crate) struct Step {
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

pub(crate) enum Entry {
    Apply(Box<Step>),
    /// The first branch is that of the lemma with this number.
    Reuse(usize),
}

/// A branch with the steps that close it.
pub(crate) struct Block {
    pub formulas: Vec<Term>,
    pub entries: Vec<Entry>,
}

pub(crate) struct Derivation {
    pub lemmas: Vec<Block>,
    pub main: Vec<Entry>,
}

/// Why a branch with a clause's premises can be split into its conclusions.
#[derive(Clone)]
pub(crate) enum Reason {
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
pub(crate) struct Derived {
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    pub reason: Reason,
}

/// Its last step closes the first branch.
#[derive(Default)]
pub(crate) struct Refutation {
    pub contexts: Vec<Vec<Term>>,
    pub steps: Vec<Derived>,
}

/// A saturated branch that stays open.
#[derive(Clone, Debug, Default)]
pub struct OpenBranch {
    /// Its formulas.
    pub formulas: Vec<Term>,
    /// The open branches that choices and jumps start from it.
    pub edges: Vec<Edge>,
}

/// A rule application that leads from one open branch to another.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The rule.
    pub rule: RuleId,
    /// Its premises.
    pub premises: Vec<Term>,
    /// The other branch's place in the list. A loop leads back to an earlier place.
    pub target: usize,
}

impl OpenBranch {
    /// The branches that edges lead to from `root`, renumbered in the order found.
    pub(crate) fn reachable(root: usize, mut all: FxHashMap<usize, OpenBranch>) -> Vec<OpenBranch> {
        let (mut order, mut numbers) = (vec![root], FxHashMap::from_iter([(root, 0)]));
        let mut branches = Vec::new();
        while let Some(old) = order.get(branches.len()) {
            let mut branch = all.remove(old).unwrap_or_default();
            for edge in &mut branch.edges {
                edge.target = *numbers.entry(edge.target).or_insert_with(|| {
                    order.push(edge.target);
                    order.len() - 1
                });
            }
            branches.push(branch);
        }
        branches
    }
}
