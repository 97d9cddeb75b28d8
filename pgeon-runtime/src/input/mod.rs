//! Problems: from bytes or text to the formulas of the first branch.

mod cursor;
mod decode;
mod elaborate;
mod expr;
mod native;
mod tptp;

pub use cursor::{look_alike, unexpected};
pub use decode::{MAX_BYTES, decode, read_text};
pub use expr::{Expr, Typed};
pub use tptp::same_logic;

use crate::calculus::{Input, Signature};
use crate::limits::{Budget, Limits, Stop};
use crate::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;
use std::fmt;
use std::path::Path;

/// The deepest nesting of brackets and operators that a problem may have.
pub const MAX_DEPTH: usize = 500_000;

/// Why a problem was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The text is not in the format.
    Syntax,
    /// It cannot be read, or makes no sense.
    Input,
    /// It is not in this prover's logic.
    Inappropriate,
    /// A limit was met while reading it.
    Limit(Stop),
}

/// A refused problem.
#[derive(Clone, Debug)]
pub struct InputError {
    /// The kind of cause.
    pub fault: Fault,
    /// The cause, with the file, line and an excerpt where there are any.
    pub message: String,
}

impl InputError {
    pub(crate) fn new(fault: Fault, message: impl Into<String>) -> Self {
        InputError { fault, message: message.into() }
    }
}

impl From<Stop> for InputError {
    fn from(stop: Stop) -> Self {
        InputError::new(Fault::Limit(stop), "a limit was reached while reading the problem")
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}

/// The formulas that a proof starts from.
#[derive(Clone)]
pub struct Problem {
    /// Their store.
    pub terms: Terms,
    /// The first branch, before rewriting.
    pub formulas: Vec<Term>,
    /// Whether one of them comes from a conjecture.
    pub has_conjecture: bool,
    /// What the calculus cannot express, if anything. An open search then proves nothing.
    pub lost: Option<&'static str>,
    /// Doubtful things that were accepted.
    pub warnings: Vec<String>,
}

impl Problem {
    /// Reads a file, or standard input for `-`, in the format that its content shows.
    pub fn read(signature: &Signature, path: &Path, limits: &Limits) -> Result<Problem, InputError> {
        let text = read_text(path).map_err(|message| InputError::new(Fault::Input, message))?;
        Problem::parse(signature, &text, path, limits)
    }

    /// Reads the text of a problem file. Messages name `path`, and includes are looked for beside it.
    pub fn parse(signature: &Signature, text: &str, path: &Path, limits: &Limits) -> Result<Problem, InputError> {
        let mut assembly = Assembly::new(signature, limits);
        if tptp::recognises(text) {
            tptp::read(&mut assembly, text, path)?;
        } else {
            native::read_file(&mut assembly, text, path)?;
        }
        Ok(assembly.problem)
    }

    /// Reads `C` or `A, B |- C` in the calculus's notation.
    pub fn sequent(signature: &Signature, text: &str) -> Result<Problem, InputError> {
        let mut assembly = Assembly::new(signature, &Limits::default());
        native::read_sequent(&mut assembly, text)?;
        Ok(assembly.problem)
    }

    /// The problem of proving `conjecture` from `premises`, or of refuting `premises` if there is none.
    pub fn new<S>(
        signature: &Signature,
        premises: &[Typed<S>],
        conjecture: Option<&Typed<S>>,
    ) -> Result<Problem, InputError> {
        let mut assembly = Assembly::new(signature, &Limits::default());
        let premises: Vec<Expr> = premises.iter().map(Typed::expr).collect();
        elaborate::sequent(&mut assembly, &premises, conjecture.map(Typed::expr).as_ref(), true)
            .map_err(|(_, error)| error)?;
        Ok(assembly.problem)
    }
}

/// A problem while it is read.
struct Assembly<'s> {
    signature: &'s Signature,
    problem: Problem,
    budget: Budget,
    symbols: FxHashMap<Box<str>, Vec<Sym>>,
}

impl<'s> Assembly<'s> {
    fn new(signature: &'s Signature, limits: &Limits) -> Self {
        let terms = Terms::new(&signature.symbols);
        let problem = Problem { terms, formulas: Vec::new(), has_conjecture: false, lost: None, warnings: Vec::new() };
        Assembly { signature, problem, budget: Budget::new(limits.clone()), symbols: FxHashMap::default() }
    }

    /// The problem's own symbol with this name and type, applied. No symbol of the calculus is ever meant.
    fn atom(&mut self, name: &str, args: &[Term], sorts: &[Sort], sort: Sort) -> Term {
        let terms = &mut self.problem.terms;
        let fits = |&&sym: &&Sym| terms.symbol(sym).sort == sort && terms.symbol(sym).args == sorts;
        let sym = self.symbols.get(name).and_then(|known| known.iter().find(fits)).copied().unwrap_or_else(|| {
            let sym = terms.declare(Symbol { name: name.to_string(), kind: Kind::Problem, args: sorts.to_vec(), sort });
            self.symbols.entry(name.into()).or_default().push(sym);
            sym
        });
        terms.app(sym, args)
    }

    /// What the spec maps a connective to, if it does.
    fn mapped(&mut self, input: Input, args: &[Term]) -> Option<Term> {
        Some(self.signature.mapping(input)?.1.first()?.fill(&mut self.problem.terms, args))
    }

    /// Puts a formula on the first branch as its role asks, and says whether the spec maps that role.
    fn enter(&mut self, role: Input, formula: Term) -> bool {
        let Some((_, templates)) = self.signature.mapping(role) else { return false };
        let Problem { terms, formulas, has_conjecture, .. } = &mut self.problem;
        formulas.extend(templates.iter().map(|template| template.fill(terms, &[formula])));
        *has_conjecture |= role == Input::Conjecture;
        true
    }
}
