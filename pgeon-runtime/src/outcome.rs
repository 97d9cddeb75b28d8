//! The answer to a problem, with its evidence.

use crate::calculus::{Calculus, Engine};
use crate::input::{Fault, Problem};
use crate::limits::Stop;
use crate::options::Statistics;
use crate::proof::render::{Evidence, Format, render};
use crate::proof::{Kripke, OpenBranch, Picture, Proof, replay, unfold, write_certificate};
use crate::prover::Found;
use crate::term::{Printer, Style, Term, Terms};
use crate::workspace::Workspace;
use std::io::{self, Write};

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The strategy's stream holds a closed state.
    Closed,
    /// It ends without one.
    Open,
    /// A limit came first.
    Stopped(Stop),
}

/// A status of the SZS ontology.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Closed, with a conjecture.
    Theorem,
    /// Closed, without one.
    Unsatisfiable,
    /// Open in a complete calculus, with a conjecture.
    CounterSatisfiable,
    /// Open in a complete calculus, without one.
    Satisfiable,
    /// Open, which proves nothing here; or cancelled.
    GaveUp,
    /// Out of time.
    Timeout,
    /// Out of memory.
    MemoryOut,
    /// The problem is not in its format.
    SyntaxError,
    /// It cannot be read, or makes no sense.
    InputError,
    /// It is not in the prover's logic.
    Inappropriate,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        std::fmt::Debug::fmt(self, f)
    }
}

impl From<Fault> for Status {
    fn from(fault: Fault) -> Status {
        match fault {
            Fault::Syntax => Status::SyntaxError,
            Fault::Input => Status::InputError,
            Fault::Inappropriate => Status::Inappropriate,
            Fault::Limit(Stop::Time) => Status::Timeout,
            Fault::Limit(Stop::Memory) => Status::MemoryOut,
            Fault::Limit(Stop::Cancelled) => Status::GaveUp,
        }
    }
}

/// The result of one search.
pub struct Outcome<'c> {
    /// How it ended.
    pub answer: Answer,
    /// The engine that ended it.
    pub engine: Engine,
    /// The work that this engine did.
    pub statistics: Statistics,
    /// The store of the terms in the evidence.
    pub terms: Terms,
    pub(crate) complete: bool,
    pub(crate) exhausted: bool,
    calculus: &'c Calculus,
    has_conjecture: bool,
    lost: Option<&'static str>,
    root: Vec<Term>,
    proof: Option<Proof>,
    branches: Vec<OpenBranch>,
}

impl<'c> Outcome<'c> {
    pub(crate) fn new(
        calculus: &'c Calculus,
        ws: Workspace,
        engine: Engine,
        problem: &Problem,
        root: Vec<Term>,
        found: Result<Found, Stop>,
        complete: bool,
    ) -> Self {
        let exhausted = matches!(found, Ok(Found::Exhausted));
        let (answer, proof, branches) = match found {
            Ok(Found::Closed(proof)) => (Answer::Closed, ws.options.proof.then_some(proof), Vec::new()),
            Ok(Found::Open(branches)) if ws.options.countermodel => (Answer::Open, None, branches),
            Ok(Found::Open(_) | Found::Exhausted) => (Answer::Open, None, Vec::new()),
            Err(stop) => (Answer::Stopped(stop), None, Vec::new()),
        };
        let Workspace { terms, statistics, .. } = ws;
        let (complete, has_conjecture, lost) = (complete && !exhausted, problem.has_conjecture, problem.lost);
        Outcome {
            answer,
            engine,
            statistics,
            terms,
            complete,
            exhausted,
            calculus,
            has_conjecture,
            lost,
            root,
            proof,
            branches,
        }
    }

    /// Why an open answer does not show that the problem is no theorem, if it does not.
    pub fn caveat(&self) -> Option<&'static str> {
        match () {
            () if self.answer != Answer::Open => None,
            () if self.exhausted => Some("the search ended with free variables on an open branch"),
            () if !self.complete => Some("the spec does not claim that this strategy is complete"),
            () => self.lost,
        }
    }

    /// The answer in the words of SZS.
    pub fn status(&self) -> Status {
        match self.answer {
            Answer::Closed if self.has_conjecture => Status::Theorem,
            Answer::Closed => Status::Unsatisfiable,
            Answer::Open if self.caveat().is_some() => Status::GaveUp,
            Answer::Open if self.has_conjecture => Status::CounterSatisfiable,
            Answer::Open => Status::Satisfiable,
            Answer::Stopped(stop) => Fault::Limit(stop).into(),
        }
    }

    /// The closed tableau, if the answer is "closed" and a proof was asked for.
    pub fn tableau(&mut self) -> Option<Picture> {
        Some(match self.proof.as_ref()? {
            Proof::Tableau(derivation) => replay::picture(self.calculus, &mut self.terms, &self.root, derivation),
            Proof::Clauses(refutation) => unfold::picture(self.calculus, &self.terms, &self.root, refutation),
        })
    }

    /// The saturated branch and those started from it, if the answer is "open" and a countermodel was asked for.
    pub fn open_branches(&self) -> &[OpenBranch] {
        &self.branches
    }

    /// The model that the spec reads off the open branches. The stream engines keep too little to give one.
    pub fn countermodel(&mut self) -> Option<Kripke> {
        let whole = matches!(self.engine, Engine::Search | Engine::Learning) && self.caveat().is_none();
        Kripke::read(self.calculus, &mut self.terms, &self.branches).filter(|_| whole && !self.branches.is_empty())
    }

    /// A term of the evidence, in the calculus's notation.
    pub fn show(&self, term: Term) -> String {
        Printer::new(&self.terms, &self.calculus.signature.notation, Style::Text).show(term)
    }

    /// The status and the evidence as a document about the problem with this name.
    pub fn render(&mut self, format: Format, problem: &str) -> String {
        let (picture, model) = (self.tableau(), self.countermodel());
        let evidence = match &picture {
            Some(picture) => Evidence::Closed(picture),
            None if self.branches.is_empty() => Evidence::Nothing,
            None => Evidence::Open(&self.branches, model.as_ref()),
        };
        render(self.calculus, &self.terms, &evidence, format, problem, &self.status().to_string())
    }

    /// Writes the proof for `pgeon verify`. It is an error if none was recorded.
    pub fn write_certificate(&self, out: &mut dyn Write) -> io::Result<()> {
        let proof = self.proof.as_ref().ok_or_else(|| io::Error::other("no proof was recorded"))?;
        write_certificate(self.calculus, &self.terms, &self.root, proof, out)
    }
}
