//! The answer to a problem, with its evidence.

use pgeon_core::evidence::{OpenBranch, Proof};
use pgeon_core::limits::Stop;
use pgeon_core::term::{Term, Terms};
use pgeon_engines::branch::Workspace;
use pgeon_engines::countermodel::Countermodel;
use pgeon_engines::options::Statistics;
use pgeon_engines::plan::Engine;
use pgeon_engines::program::Program;
use pgeon_formats::{Fault, Problem};
use std::marker::PhantomData;
use std::sync::Arc;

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
    /// Why an open answer shows nothing, whatever the spec claims.
    pub(crate) doubt: Option<&'static str>,
    pub(crate) internal_error: Option<String>,
    pub(crate) warning: Option<String>,
    /// The rules as the engine saw them, and whether it left their contexts out.
    pub(crate) program: Arc<Program>,
    pub(crate) is_without_contexts: bool,
    /// The problem, without its terms.
    pub(crate) problem: Problem,
    /// The normal form of each formula of the problem, and the first branch that they make.
    pub(crate) normal: Vec<Term>,
    pub(crate) root: Vec<Term>,
    pub(crate) proof: Option<Proof>,
    pub(crate) branches: Vec<OpenBranch>,
    /// The limit that kept the open branches from being read off.
    pub(crate) unread: Option<Stop>,
    pub(crate) model: Countermodel,
    /// An outcome owns all that it needs. The lifetime is a part of the released interface.
    pub(crate) lifetime: PhantomData<&'c ()>,
}

impl Status {
    /// The status of an open answer, given whether that shows anything.
    pub(crate) fn open(is_conclusive: bool, has_conjecture: bool) -> Status {
        match (is_conclusive, has_conjecture) {
            (false, _) => Status::GaveUp,
            (true, true) => Status::CounterSatisfiable,
            (true, false) => Status::Satisfiable,
        }
    }
}

impl Outcome<'_> {
    /// An answer without any evidence yet.
    pub(crate) fn new(answer: Answer, engine: Engine, program: Arc<Program>, ws: Workspace) -> Self {
        Outcome {
            answer,
            engine,
            statistics: ws.statistics,
            terms: ws.terms,
            complete: false,
            doubt: None,
            internal_error: None,
            warning: None,
            program,
            is_without_contexts: false,
            problem: Problem::default(),
            normal: ws.root,
            root: Vec::new(),
            proof: None,
            branches: Vec::new(),
            unread: None,
            model: Countermodel::None,
            lifetime: PhantomData,
        }
    }

    /// Why an open answer does not show that the problem is no theorem, if it does not.
    pub fn caveat(&self) -> Option<&'static str> {
        if self.answer != Answer::Open {
            None
        } else if self.doubt.is_some() {
            self.doubt
        } else if !self.complete {
            Some("the spec does not claim that this strategy is complete")
        } else {
            self.problem.lost
        }
    }

    /// The [caveat](Outcome::caveat), and where the model of the open branches goes wrong.
    pub fn explanation(&self) -> Option<String> {
        self.caveat().map(|caveat| match &self.model {
            Countermodel::Failed(flaw) => format!("{caveat}: {flaw}"),
            _ => caveat.to_string(),
        })
    }

    /// How two of Pgeon's engines contradicted each other, if they did. That is a fault in Pgeon, and there is then no
    /// answer. The proof that one of them found can still be written as a certificate.
    pub fn internal_error(&self) -> Option<&str> {
        self.internal_error.as_deref()
    }

    /// What the search has shown to be amiss, where the answer stands all the same.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// What became of the model of an open answer, if the spec has a semantics.
    pub fn model(&self) -> &Countermodel {
        &self.model
    }

    /// The answer in the words of SZS.
    pub fn status(&self) -> Status {
        match self.answer {
            Answer::Closed if self.problem.has_conjecture => Status::Theorem,
            Answer::Closed => Status::Unsatisfiable,
            Answer::Open => Status::open(self.caveat().is_none(), self.problem.has_conjecture),
            Answer::Stopped(stop) => Fault::Limit(stop).into(),
        }
    }
}
