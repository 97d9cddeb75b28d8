//! Whether a model is one: its frame conditions, and the truth of a problem in it. This is the checker's half of an
//! open answer. It knows no rule, and no engine uses it.

mod evaluate;

pub use evaluate::{Evaluator, Scope, Subject, atoms, subjects};

pub use crate::evidence::{Relation, Structure};

use crate::calculus::{Input, Semantics};
use crate::given::{Given, Stated};
use crate::limits::{Budget, Limits, Stop};
use crate::term::{Term, Terms};

/// The most steps that checking one model may take. A step reads one subformula at one world.
pub const MOST_STEPS: usize = 100_000_000;

/// Something that a model is to make true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    /// These formulas hold at the first world.
    Here(Vec<Term>),
    /// They hold together at some world.
    Somewhere(Vec<Term>),
    /// The formula holds at every world.
    Everywhere(Term),
    /// Two formulas, or two terms, have the same value at the first world.
    Agree(Term, Term),
    /// A term denotes the element with this number.
    Denotes(Term, u32),
    /// The claim is false.
    Not(Box<Claim>),
}

impl Claim {
    /// What the user's own statements ask of a countermodel: the premises hold, and the conjecture does not. Those of a
    /// file are one conjunction, and those of a sequent each fail.
    pub fn of_givens(givens: &[Given]) -> Vec<Claim> {
        let (conjectures, premises): (Vec<&Given>, Vec<&Given>) =
            givens.iter().partition(|given| given.role == Input::Conjecture);
        let premise = |given: &Given| match given.role {
            Input::Global => Claim::Everywhere(given.formula),
            _ => Claim::Here(vec![given.formula]),
        };
        let doubted = |all: &[&Given]| Claim::Not(Claim::Here(all.iter().map(|given| given.formula).collect()).into());
        let together = conjectures.chunk_by(|one, other| one.entries == other.entries);
        premises.into_iter().map(premise).chain(together.map(doubted)).collect()
    }

    /// The same, and that the first branch holds before it is rewritten. That ties a problem's labels to its world.
    pub fn of_problem(problem: &impl Stated) -> Vec<Claim> {
        let branch = problem.formulas().iter().map(|&formula| Claim::Here(vec![formula]));
        Claim::of_givens(problem.givens()).into_iter().chain(branch).collect()
    }

    /// The formulas and terms in it.
    pub fn terms(&self) -> Vec<Term> {
        match self {
            Claim::Here(formulas) | Claim::Somewhere(formulas) => formulas.clone(),
            Claim::Everywhere(term) | Claim::Denotes(term, _) => vec![*term],
            Claim::Agree(left, right) => vec![*left, *right],
            Claim::Not(claim) => claim.terms(),
        }
    }
}

/// Why a structure is not the model that it should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It does not meet the frame condition with this number.
    Frame(usize),
    /// The claim with this number is false in it.
    Claim(usize),
}

/// The first flaw of a structure. It is an error if that takes more than [`MOST_STEPS`].
pub fn check(semantics: &Semantics, terms: &Terms, model: &Structure, claims: &[Claim]) -> Result<Option<Flaw>, Stop> {
    check_with_budget(semantics, terms, model, claims, &mut usual_budget())
}

/// The same for a caller that keeps limits of its own.
#[doc(hidden)]
pub fn check_with_budget(
    semantics: &Semantics,
    terms: &Terms,
    model: &Structure,
    claims: &[Claim],
    budget: &mut Budget,
) -> Result<Option<Flaw>, Stop> {
    Evaluator::new(semantics, terms, model, budget).flaw(claims)
}

/// The truth value of a closed formula at a world, or the element that a closed term denotes there. It is an error if
/// that takes more than [`MOST_STEPS`].
pub fn value(semantics: &Semantics, terms: &Terms, model: &Structure, term: Term, world: u32) -> Result<u32, Stop> {
    Evaluator::new(semantics, terms, model, &mut usual_budget()).value(term, world)
}

fn usual_budget() -> Budget {
    let mut budget = Budget::new(Limits::default());
    budget.allow(MOST_STEPS);
    budget
}
