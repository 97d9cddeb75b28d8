//! Holds an open answer against the spec's semantics.

use super::question::Question;
use super::reading::{Hints, Place, root_label};
use super::readout::{Blame, Readout};
use super::search::Searched;
use crate::countermodel::Countermodel;
use crate::declared_model;
use crate::program::Program;
use crate::scheduler::{Cutoff, Ending, Turn, Turns};
use crate::settings::models::{
    GLANCE_SIZE, GLANCE_WORK, LONGEST_QUOTE, SEARCH_WORK, SIZES, SMALL_SIZE, UNASKED_DIVISOR, UNASKED_SIZE_DIVISOR,
    UNASKED_WORK,
};
use pgeon_core::calculus::{Calculus, Reading, Semantics};
use pgeon_core::evidence::{OpenBranch, Structure};
use pgeon_core::given::Stated;
use pgeon_core::limits::{Budget, STRIDE, Stop};
use pgeon_core::semantics::{Claim, MOST_STEPS};
use pgeon_core::term::{Printer, Style, Term, Terms};

/// Looks for the model of one search's open answer.
pub struct Examiner<'a> {
    program: &'a Program,
    calculus: &'a Calculus,
    semantics: &'a Semantics,
    problem: &'a dyn Stated,
    /// The user wants to see the model, and not only to have the answer checked.
    is_asked: bool,
    /// A model that was found before the open branches were read.
    small: Option<Structure>,
    /// The work that reading the open branches may take.
    allowance: usize,
    /// The terms of a finite model, with their values.
    values: Vec<(Term, Term)>,
}

/// How a search through the sizes ends.
enum SizeSearch {
    Model(Structure),
    /// The sizes up to `refuted` have no model. A limit may have kept larger ones from being tried.
    NoModel {
        refuted: u32,
        limit: Option<Stop>,
    },
}

impl<'a> Examiner<'a> {
    /// `None` if the spec has no semantics, or the problem has lost something on its way into the calculus.
    pub fn new(program: &'a Program, problem: &'a dyn Stated, is_asked: bool) -> Option<Self> {
        let calculus = program.calculus();
        let semantics = calculus.signature.semantics.as_deref()?;
        if problem.lost().is_some() {
            return None;
        }
        Some(Examiner {
            program,
            calculus,
            semantics,
            problem,
            is_asked,
            small: None,
            allowance: if is_asked { MOST_STEPS } else { UNASKED_WORK },
            values: Vec::new(),
        })
    }

    /// Takes the terms of a finite model, with their values.
    pub fn with_values(self, values: &[(Term, Term)]) -> Self {
        Examiner { values: values.to_vec(), ..self }
    }

    /// Hears that the answer is "open", and says how much work the engine may put into its open branches. Those can
    /// be exponentially many where a small model exists.
    pub fn prepare(&mut self, terms: &Terms, budget: &mut Budget) -> usize {
        if !self.is_asked {
            self.allowance = UNASKED_WORK + budget.spent() as usize / UNASKED_DIVISOR;
        } else if self.semantics.meaningless(terms, self.problem.formulas()).is_none() {
            self.small = self.glance(terms, budget);
        }
        if self.small.is_some() { GLANCE_WORK } else { self.allowance }
    }

    /// The model of the answer, or why there is none.
    ///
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
        let found = match self.small.take() {
            Some(model) => Ok(Countermodel::Checked { model, is_searched: false }),
            None => branches.and_then(|branches| self.read_or_search(terms, branches, budget)),
        };
        match found {
            Ok(Countermodel::Checked { model, is_searched }) if self.is_asked => {
                let model = self.ask(terms, |question| question.minimise(model, budget));
                Countermodel::Checked { model, is_searched }
            }
            Ok(found) => found,
            Err(Stop::Time) => Countermodel::Unchecked("the time limit came first".to_string()),
            Err(Stop::Memory) => Countermodel::Unchecked("the memory limit came first".to_string()),
            // The engine's budget has cut it off at the allowance that `prepare` gave.
            Err(Stop::Cancelled) => self.too_long(),
        }
    }

    /// Does some work on the question whether the problem has a model.
    fn ask<T>(&self, terms: &Terms, work: impl FnOnce(Question) -> T) -> T {
        let claims = Claim::of_problem(&self.problem);
        work(Question { signature: &self.calculus.signature, semantics: self.semantics, terms, claims: &claims })
    }

    fn too_long(&self) -> Countermodel {
        Countermodel::Unchecked(format!("it takes more than {} steps", self.allowance))
    }

    /// A very small model, if one is soon found. A limit that ends the look is met again by the engine.
    fn glance(&self, terms: &Terms, budget: &mut Budget) -> Option<Structure> {
        let search = |budget: &mut Budget| self.ask(terms, |question| question.search(1..=GLANCE_SIZE, budget));
        match budget.within(GLANCE_WORK, search) {
            Ok(Some(Searched::Model(model))) => Some(model),
            _ => None,
        }
    }

    fn read_or_search(
        &self,
        terms: &mut Terms,
        branches: &[OpenBranch],
        budget: &mut Budget,
    ) -> Result<Countermodel, Stop> {
        let mut blame = None;
        if !branches.is_empty() {
            match budget.within(self.allowance, |budget| self.read(terms, branches, budget))? {
                Some(Readout::Model(model)) => return Ok(Countermodel::Checked { model, is_searched: false }),
                Some(Readout::Flawed(found)) => blame = Some(found),
                Some(Readout::TooLong) | None => return Ok(self.too_long()),
            }
        }
        let is_readable = self.ask(terms, |question| question.is_readable(blame));
        // Large sizes are for logics whose models cannot be read off, and need about a world for each branch.
        let worlds_needed = if is_readable { 0 } else { branches.len() };
        let work = if blame.is_some() || self.is_asked { SEARCH_WORK } else { self.allowance / UNASKED_SIZE_DIVISOR };
        let turns = turns_of_sizes(worlds_needed, work);
        let (refuted, limit) = match self.ask(terms, |question| search_sizes(question, turns, budget)) {
            SizeSearch::Model(model) => return Ok(Countermodel::Checked { model, is_searched: true }),
            SizeSearch::NoModel { refuted, limit } => (refuted, limit),
        };
        if let Some(blame) = blame
            && (is_readable || refuted as usize > branches.len())
        {
            return Ok(Countermodel::Failed(self.describe(terms, blame)));
        }
        match limit {
            Some(stop) => Err(stop),
            None => Ok(Countermodel::Unchecked("the open branches give none, and no small one was found".into())),
        }
    }

    fn read(&self, terms: &mut Terms, branches: &[OpenBranch], budget: &mut Budget) -> Result<Readout, Stop> {
        let label = root_label(&self.calculus.signature, self.semantics, terms, self.problem.formulas());
        let edges = self.declared_edges(terms, branches, budget)?;
        let hints = Hints { label, edges: &edges, values: &self.values };
        self.ask(terms, |question| question.read(branches, hints, budget))
    }

    /// The edges that the spec's `model` declarations read off the branches.
    fn declared_edges(
        &self,
        terms: &mut Terms,
        branches: &[OpenBranch],
        budget: &mut Budget,
    ) -> Result<Vec<[Place; 2]>, Stop> {
        if !self.calculus.readings.iter().any(|(reading, ..)| matches!(reading, Reading::Edge(..))) {
            return Ok(Vec::new());
        }
        let model = declared_model::read(self.program, terms, branches, budget)?;
        let place = |world: usize| Place { branch: model.worlds[world].branch, label: model.worlds[world].label };
        let unindexed = model.edges.iter().filter(|(_, _, index)| index.is_none());
        Ok(unindexed.map(|&(from, to, _)| [place(from), place(to)]).collect())
    }

    fn describe(&self, terms: &Terms, blame: Blame) -> String {
        match blame {
            Blame::Formula(formula) => {
                let printer = Printer::new(terms, &self.calculus.signature.notation, Style::Text);
                format!("its open branch does not make `{}` true", printer.abbreviate(LONGEST_QUOTE).show(formula))
            }
            Blame::Frame(number) => {
                let (name, _) = &self.semantics.frame[number];
                format!("its open branches do not make a frame that is `{name}`")
            }
        }
    }
}

/// One turn of this much work for each small size, and for larger ones until there are more worlds than are needed.
fn turns_of_sizes(worlds_needed: usize, work: usize) -> Turns<u32> {
    let mut turns = Turns::default();
    for size in SIZES {
        // The stride in which a turn starts may be nearly over.
        turns.push(Turn { attempt: size, allowance: work + STRIDE });
        if size >= SMALL_SIZE && size as usize > worlds_needed {
            break;
        }
    }
    turns
}

fn search_sizes(question: Question, mut turns: Turns<u32>, budget: &mut Budget) -> SizeSearch {
    let mut refuted = 0;
    let mut has_gap = false;
    while let Some(Turn { attempt: size, allowance }) = turns.pop() {
        let cutoff = Cutoff::start(allowance, budget);
        let result = question.search(size..=size, budget);
        match cutoff.lift(budget, result) {
            Ok(Ending::Finished(Searched::Model(model))) => return SizeSearch::Model(model),
            Ok(Ending::Finished(Searched::NoModel)) if has_gap => {}
            Ok(Ending::Finished(Searched::NoModel)) => refuted = size,
            Ok(Ending::Finished(Searched::TooLong) | Ending::CutOff) => has_gap = true,
            Err(stop) => return SizeSearch::NoModel { refuted, limit: Some(stop) },
        }
    }
    SizeSearch::NoModel { refuted, limit: None }
}
