//! Problems: from bytes or text to the formulas of the first branch.

mod cursor;
mod decode;
pub mod files;
mod implicit;
mod listing;
mod native;
mod neutral;
mod reader;
mod standard;

pub use cursor::{look_alike, unexpected};
pub use decode::{MAX_BYTES, decode, read_text};
pub use listing::{Listed, Listing};
pub use native::{Expr, Typed};
pub use pgeon_core::given::{Given, Origin};
pub use reader::Reader;
pub use standard::same_logic;
pub use standard::{Quotation, Transcript};

use pgeon_core::calculus::{Input, Signature};
use pgeon_core::limits::{Budget, Limits, Stop};
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;
use standard::{Contents, Standard};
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
    /// A refusal for this cause.
    #[doc(hidden)]
    pub fn new(fault: Fault, message: impl Into<String>) -> Self {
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
#[derive(Clone, Default)]
pub struct Problem {
    /// Their store.
    pub terms: Terms,
    /// The first branch, before rewriting.
    pub formulas: Vec<Term>,
    /// What they come from.
    pub givens: Vec<Given>,
    /// The places of the formulas that are no conjectures, and yet belong to this problem and not to its theory.
    pub hypotheses: Vec<usize>,
    /// Whether one of them comes from a conjecture.
    pub has_conjecture: bool,
    /// What the calculus cannot express, if anything. An open search then proves nothing.
    pub lost: Option<&'static str>,
    /// Doubtful things that were accepted.
    pub warnings: Vec<String>,
    /// The problem as it was typed, if it is one sequent.
    pub text: Option<String>,
}

impl pgeon_core::given::Stated for Problem {
    fn formulas(&self) -> &[Term] {
        &self.formulas
    }

    fn givens(&self) -> &[Given] {
        &self.givens
    }

    fn lost(&self) -> Option<&'static str> {
        self.lost
    }
}

/// The text of a problem file, which in the Logics Workbench's format holds several numbered problems.
pub struct ProblemFile<'p> {
    contents: Contents,
    path: &'p Path,
    /// The number that the path chose.
    label: Option<&'p str>,
}

impl<'p> ProblemFile<'p> {
    /// Reads a file, or standard input for `-`. `FILE:N` is the problem with the number N in FILE.
    pub fn open(path: &'p Path) -> Result<Self, InputError> {
        let label = Self::label(path);
        let file = path.to_str().zip(label).map(|(path, label)| &path[..path.len() - label.len() - 1]);
        let path = file.map_or(path, Path::new);
        let text = read_text(path).map_err(|message| InputError::new(Fault::Input, message))?;
        Ok(ProblemFile { contents: Contents::of(&text, path), path, label })
    }

    /// The N of a path `FILE:N`.
    #[doc(hidden)]
    pub fn label(path: &Path) -> Option<&str> {
        let (file, label) = path.to_str()?.rsplit_once(':')?;
        (label.parse::<u64>().is_ok() && !path.exists() && Path::new(file).is_file()).then_some(label)
    }

    /// The numbers of its problems, if there are several to choose from.
    pub fn labels(&self) -> Vec<&str> {
        let labels = self.contents.labels();
        if labels.len() > 1 && self.label.is_none() { labels } else { Vec::new() }
    }

    /// Its one problem, or the one with this number.
    pub fn problem(&self, signature: &Signature, label: Option<&str>, limits: &Limits) -> Result<Problem, InputError> {
        Reader::new(signature).within(limits).problem_of(self, label)
    }
}

/// Whether a text starts like a benchmark of the Logics Workbench.
pub(crate) fn is_benchmark(text: &str) -> bool {
    Standard::of(text) == Some(Standard::Lwb)
}

impl Problem {
    /// Reads a [`ProblemFile`] in the format that its content shows.
    pub fn read(signature: &Signature, path: &Path, limits: &Limits) -> Result<Problem, InputError> {
        Reader::new(signature).within(limits).read(path)
    }

    /// Reads the text of a problem file. Messages name `path`, and includes are looked for beside it.
    pub fn parse(signature: &Signature, text: &str, path: &Path, limits: &Limits) -> Result<Problem, InputError> {
        Reader::new(signature).within(limits).parse(text, path)
    }

    /// Reads `C` or `A, B |- C` in the calculus's notation.
    pub fn sequent(signature: &Signature, text: &str) -> Result<Problem, InputError> {
        Problem::sequent_within(signature, text, &Limits::default())
    }

    /// The same within limits. The premises that a spec adds can be far larger than the text.
    pub fn sequent_within(signature: &Signature, text: &str, limits: &Limits) -> Result<Problem, InputError> {
        Reader::new(signature).within(limits).sequent(text)
    }

    /// The problem of proving `conjecture` from `premises`, or of refuting `premises` if there is none.
    pub fn new<S>(
        signature: &Signature,
        premises: &[Typed<S>],
        conjecture: Option<&Typed<S>>,
    ) -> Result<Problem, InputError> {
        let mut assembly = Assembly::new(signature, &Limits::default());
        let statements = native::Statements::new(premises.iter().map(Typed::expr), conjecture.map(Typed::expr));
        native::sequent(&mut assembly, &statements, None).map_err(|(_, error)| error)?;
        native::quote_where_needed(&mut assembly);
        assembly.finish()
    }
}

/// A problem while it is read.
struct Assembly<'s> {
    signature: &'s Signature,
    problem: Problem,
    limits: Limits,
    budget: Budget,
    symbols: FxHashMap<Box<str>, Vec<Sym>>,
    /// A term need not denote something that exists where it is read.
    has_global_terms: bool,
    /// The formulas that went on the first branch as they were written, and not by the input mapping.
    unmapped: Vec<Term>,
}

impl<'s> Assembly<'s> {
    fn new(signature: &'s Signature, limits: &Limits) -> Self {
        let problem = Problem { terms: Terms::new(&signature.symbols), ..Problem::default() };
        Assembly {
            signature,
            problem,
            limits: limits.clone(),
            budget: Budget::new(limits.clone()),
            symbols: FxHashMap::default(),
            has_global_terms: false,
            unmapped: Vec::new(),
        }
    }

    /// An empty one for the same calculus, within the same limits.
    fn anew(&self) -> Self {
        Assembly::new(self.signature, &self.limits)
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
    fn enter(&mut self, role: Input, formula: Term, givens: impl IntoIterator<Item = Given>) -> bool {
        let Some((_, templates)) = self.signature.mapping(role) else { return false };
        let formulas = templates.iter().map(|template| template.fill(&mut self.problem.terms, &[formula]));
        let formulas: smallvec::SmallVec<[Term; 2]> = formulas.collect();
        self.put(formulas, givens);
        self.problem.has_conjecture |= role == Input::Conjecture;
        true
    }

    fn put(&mut self, formulas: impl IntoIterator<Item = Term>, givens: impl IntoIterator<Item = Given>) {
        let start = self.problem.formulas.len();
        self.problem.formulas.extend(formulas);
        let entries = start..self.problem.formulas.len();
        self.problem.givens.extend(givens.into_iter().map(|given| Given { entries: entries.clone(), ..given }));
    }
}
