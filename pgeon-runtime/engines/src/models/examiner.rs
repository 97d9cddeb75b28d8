//! Holds an open answer against the spec's semantics.

use crate::countermodel::Countermodel;
use crate::declared_model;
use crate::models::{Blame, Hints, Place, Question, root_label};
use crate::program::Program;
use pgeon_core::calculus::{Calculus, Reading, Semantics};
use pgeon_core::evidence::{OpenBranch, Structure};
use pgeon_core::given::Stated;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::{Claim, MOST_STEPS};
use pgeon_core::term::{Printer, Style, Term, Terms};

/// The work that a look for a small model may take before the open branches are read, and after they have failed.
const GLANCE: usize = 1 << 20;
const SEARCH: usize = 1 << 24;
/// The sizes of domains that the first tries, and those of the second, which mostly ends with the small ones.
const GLANCED: u32 = 3;
const SIZES: [u32; 12] = [1, 2, 3, 4, 5, 6, 8, 11, 16, 23, 32, 45];
const SMALL: u32 = 6;
/// If no evidence is asked for, reading and checking may each take this much work, and an eighth of the search's.
const ALLOWANCE: usize = 1 << 15;

/// Looks for the model of one search's open answer.
pub struct Examiner<'a> {
    program: &'a Program,
    calculus: &'a Calculus,
    semantics: &'a Semantics,
    problem: &'a dyn Stated,
    is_asked: bool,
    small: Option<Structure>,
    allowance: usize,
    /// The terms of a finite model, with their values.
    values: Vec<(Term, Term)>,
}

impl<'a> Examiner<'a> {
    /// `None` if the spec has no semantics, or the problem has lost something on its way into the calculus.
    pub fn new(program: &'a Program, problem: &'a dyn Stated, is_asked: bool) -> Option<Self> {
        let calculus = program.calculus();
        let semantics = calculus.signature.semantics.as_deref().filter(|_| problem.lost().is_none())?;
        Some(Examiner {
            program,
            calculus,
            semantics,
            problem,
            is_asked,
            small: None,
            allowance: ALLOWANCE,
            values: Vec::new(),
        })
    }

    /// Takes the terms of a finite model, with their values.
    pub fn with_values(self, values: &[(Term, Term)]) -> Self {
        Examiner { values: values.to_vec(), ..self }
    }

    fn ask<T>(&self, terms: &Terms, work: impl FnOnce(Question) -> T) -> T {
        let (signature, claims) = (&self.calculus.signature, Claim::of_problem(&self.problem));
        work(Question { signature, semantics: self.semantics, terms, claims: &claims })
    }

    /// Hears that the answer is "open", and says how much work the engine may put into its open branches. Those can
    /// be exponentially many where a small model exists.
    pub fn prepare(&mut self, terms: &Terms, budget: &mut Budget) -> usize {
        self.allowance = if self.is_asked { MOST_STEPS } else { ALLOWANCE + budget.spent() as usize / 8 };
        if self.is_asked && self.semantics.meaningless(terms, self.problem.formulas()).is_none() {
            let small = budget.within(GLANCE, |budget| self.ask(terms, |it| it.search(1..=GLANCED, budget)));
            self.small = small.ok().flatten().flatten();
        }
        if self.small.is_some() { GLANCE } else { self.allowance }
    }

    /// `branches` are all that the engine left open, or else the limit that it met, or none if it keeps too little.
    pub fn examine(
        mut self,
        terms: &mut Terms,
        branches: Result<&[OpenBranch], Stop>,
        budget: &mut Budget,
    ) -> Countermodel {
        if let Some(sym) = self.semantics.meaningless(terms, self.problem.formulas()) {
            return Countermodel::Unchecked(format!("the semantics gives `{}` no meaning", terms.symbol(sym).name));
        }
        self.allowance = if self.is_asked { MOST_STEPS } else { self.allowance };
        let found = match (self.small.take(), branches) {
            (Some(model), _) => Ok(Countermodel::Checked { model, is_searched: false }),
            (None, Err(stop)) => Err(stop),
            (None, Ok(branches)) => self.settle(terms, branches, budget),
        };
        match found {
            Ok(Countermodel::Checked { model, is_searched }) if self.is_asked => {
                Countermodel::Checked { model: self.ask(terms, |it| it.minimise(model, budget)), is_searched }
            }
            Ok(found) => found,
            Err(Stop::Time) => Countermodel::Unchecked("the time limit came first".to_string()),
            Err(Stop::Memory) => Countermodel::Unchecked("the memory limit came first".to_string()),
            Err(Stop::Cancelled) => Countermodel::Unchecked(format!("it takes more than {} steps", self.allowance)),
        }
    }

    fn settle(&self, terms: &mut Terms, branches: &[OpenBranch], budget: &mut Budget) -> Result<Countermodel, Stop> {
        let read = |budget: &mut Budget| {
            let (label, edges) = (
                root_label(&self.calculus.signature, self.semantics, terms, self.problem.formulas()),
                self.edges(terms, branches, budget)?,
            );
            self.ask(terms, |it| it.read(branches, Hints { label, edges: &edges, values: &self.values }, budget))
        };
        let blame = match (!branches.is_empty()).then(|| budget.within(self.allowance, read)).transpose()? {
            Some(Some(Ok(model))) => return Ok(Countermodel::Checked { model, is_searched: false }),
            Some(Some(Err(blame))) => Some(blame),
            Some(None) => return Err(Stop::Cancelled),
            None => None,
        };
        let work = if blame.is_some() || self.is_asked { SEARCH } else { self.allowance };
        let (mut refuted, mut found) = (0, Ok(None));
        for (size, smaller) in SIZES.into_iter().zip([0].into_iter().chain(SIZES)) {
            found = budget.within(work / 4, |budget| self.ask(terms, |it| it.search(size..=size, budget)));
            match found {
                Ok(Some(None)) if refuted == smaller => refuted = size,
                Ok(Some(Some(_))) | Err(_) => break,
                _ => {}
            }
            // Large sizes are for logics whose models cannot be read off, and need about a world for each branch.
            if size >= SMALL && (size as usize > branches.len() || self.ask(terms, |it| it.is_readable(blame))) {
                break;
            }
        }
        let is_sure = self.ask(terms, |it| it.is_readable(blame)) || refuted as usize > branches.len();
        let blame = blame.filter(|_| is_sure);
        let printer = Printer::new(terms, &self.calculus.signature.notation, Style::Text).abbreviate(200);
        Ok(match (found, blame) {
            (Ok(Some(Some(model))), _) => Countermodel::Checked { model, is_searched: true },
            (_, Some(Blame::Formula(formula))) => {
                Countermodel::Failed(format!("its open branch does not make `{}` true", printer.show(formula)))
            }
            (_, Some(Blame::Frame(number))) => Countermodel::Failed(format!(
                "its open branches do not make a frame that is `{}`",
                self.semantics.frame[number].0
            )),
            (Err(stop), None) => return Err(stop),
            (Ok(_), None) => Countermodel::Unchecked("the open branches give none, and no small one was found".into()),
        })
    }

    /// The edges that the spec's `model` declarations read off the branches.
    fn edges(
        &self,
        terms: &mut Terms,
        branches: &[OpenBranch],
        budget: &mut Budget,
    ) -> Result<Vec<(Place, Place)>, Stop> {
        if !self.calculus.readings.iter().any(|reading| matches!(reading.0, Reading::Edge(..))) {
            return Ok(Vec::new());
        }
        let model = declared_model::read(self.program, terms, branches, budget)?;
        let place = |world: usize| (model.worlds[world].branch, model.worlds[world].label);
        Ok(model.edges.iter().filter(|edge| edge.2.is_none()).map(|edge| (place(edge.0), place(edge.1))).collect())
    }
}
