//! What every engine works with: the calculus, the terms, the budget and the counters.

use super::normal_form::NormalForms;
use crate::options::{Options, Statistics};
use crate::program::{Program, Rule};
use crate::settings::branch::TRACED_BYTES;
use pgeon_core::calculus::Calculus;
use pgeon_core::evidence::Recorder;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Herbrand, Kind, Printer, Sort, Style, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;
use std::io::Write;

/// All that one search of one problem reads and changes, whichever engine runs it.
pub struct Workspace<'c> {
    /// The rules, ready to be applied.
    pub program: &'c Program,
    /// The same as data, with all else that the spec says.
    pub calculus: &'c Calculus,
    /// What the user has asked for.
    pub options: &'c Options,
    /// The problem's terms, and all that the search builds.
    pub terms: Terms,
    /// Counts the work, and stops the search at a limit.
    pub budget: Budget,
    /// The steps from which a proof is put together.
    pub recorder: Recorder,
    /// The counters that the user can ask for.
    pub statistics: Statistics,
    /// Whether the open branches are wanted, if the answer is "open".
    pub keeps_open: bool,
    /// An engine calls this when it knows that the answer is "open". The result is the work that the engine may put
    /// into reading off the open branches.
    pub found_open: &'c dyn Fn(&Terms, &mut Budget) -> usize,
    /// The formulas of the problem as they were given.
    pub given: Vec<Term>,
    /// The same after rewriting.
    pub root: Vec<Term>,
    /// The formulas that say what is to be proved.
    pub goals: Vec<Term>,
    /// In a finite model, each function's terms over the elements, with their values.
    pub values: Vec<(Term, Term)>,
    normal_forms: NormalForms,
    /// The symbol for a group of each size.
    groups: Vec<Sym>,
    /// The enumeration of `@term()` for each set of new symbols that a branch has had.
    universes: FxHashMap<Vec<Sym>, Herbrand>,
    /// The constant that was made up for each type without terms.
    inhabitants: FxHashMap<Sort, Term>,
    /// What `@names` joins, for each type.
    names: FxHashMap<Sort, Vec<Term>>,
}

impl<'c> Workspace<'c> {
    /// A workspace for a problem with these terms. [`Workspace::start_from`] says which of them are its formulas.
    pub fn new(program: &'c Program, options: &'c Options, mut terms: Terms) -> Self {
        let calculus = program.calculus();
        terms.code = calculus.signature.attachment();
        Workspace {
            program,
            calculus,
            options,
            terms,
            budget: Budget::new(options.limits.clone()),
            recorder: Recorder::new(options.proof),
            statistics: Statistics::new(program),
            keeps_open: options.countermodel,
            found_open: &|_, _| usize::MAX,
            given: Vec::new(),
            root: Vec::new(),
            goals: Vec::new(),
            values: Vec::new(),
            normal_forms: NormalForms::default(),
            groups: Vec::new(),
            universes: FxHashMap::default(),
            inhabitants: FxHashMap::default(),
            names: FxHashMap::default(),
        }
    }

    /// The rule with this id.
    #[inline]
    pub fn rule(&self, id: RuleId) -> &'c Rule {
        self.program.rule(id)
    }

    /// Takes these formulas for the problem's, and returns their normal forms.
    pub fn start_from(&mut self, formulas: &[Term]) -> Result<Vec<Term>, Stop> {
        self.given = formulas.to_vec();
        self.root = formulas.iter().map(|&formula| self.normalize(formula)).collect::<Result<_, Stop>>()?;
        Ok(self.root.clone())
    }

    /// Some formulas in the calculus's notation.
    pub fn show_all(&self, formulas: &[Term]) -> Vec<String> {
        let printer = Printer::new(&self.terms, &self.calculus.signature.notation, Style::Text);
        formulas.iter().map(|&formula| printer.show(formula)).collect()
    }

    /// The term's normal form: arguments first, then the first rewrite rule that matches, until none does.
    #[inline]
    pub fn normalize(&mut self, term: Term) -> Result<Term, Stop> {
        if self.program.rewrites.is_empty() && self.values.is_empty() {
            return Ok(term);
        }
        self.normal_forms.normalize(&self.program.rewrites, &mut self.terms, &mut self.budget, term)
    }

    /// From now on, rewrites each of these terms to its value too.
    pub(crate) fn interpret(&mut self, values: Vec<(Term, Term)>) {
        self.normal_forms = NormalForms::with_values(&self.terms, &values);
        self.values = values;
    }

    /// The formulas that enter a branch together, as one term.
    pub(crate) fn group(&mut self, members: &[Term]) -> Term {
        while self.groups.len() <= members.len() {
            let args = vec![self.calculus.signature.main; self.groups.len()];
            let symbol = Symbol { name: String::new(), kind: Kind::Group, args, sort: Sort::OPAQUE };
            self.groups.push(self.terms.declare(symbol));
        }
        self.terms.app(self.groups[members.len()], members)
    }

    /// A constant for a type that has no other term: no type is empty.
    pub(crate) fn inhabitant(&mut self, sort: Sort) -> Term {
        *self.inhabitants.entry(sort).or_insert_with(|| self.terms.fresh_symbol(sort, &[]))
    }

    /// The problem's names of a type, joined by a symbol, if it has any.
    pub(crate) fn joined_names(&mut self, sort: Sort, join: Sym) -> Option<Term> {
        let names = self.names.entry(sort).or_insert_with(|| self.terms.names_in(sort, &self.given));
        names.iter().copied().rev().reduce(|rest, name| self.terms.app(join, &[name, rest]))
    }

    /// The `n`-th ground term over the symbols of the calculus, of the problem and of `branch`.
    pub(crate) fn ground_term(&mut self, sort: Sort, n: usize, branch: &[Term]) -> Option<Term> {
        let mut new_symbols = Vec::new();
        for term in self.terms.subterms(branch, |_| true) {
            if self.terms.kind(term) == Kind::New {
                new_symbols.push(self.terms.head(term));
            }
        }
        loop {
            new_symbols.sort();
            new_symbols.dedup();
            let terms = &mut self.terms;
            let universe = self.universes.entry(new_symbols.clone()).or_insert_with(|| universe(terms, &new_symbols));
            if universe.is_inhabited(terms, sort) {
                return universe.nth(terms, sort, n);
            }
            let inhabitant = self.inhabitant(sort);
            new_symbols.push(self.terms.head(inhabitant));
        }
    }

    /// Counts the formulas that were tried against a premise of a rule.
    #[inline]
    pub(crate) fn tried(&mut self, rule: RuleId, formulas: usize) {
        self.statistics.rules[rule.0].tries += formulas as u64;
    }

    /// Counts an application, and reports it if a trace was asked for.
    #[inline]
    pub(crate) fn applied(&mut self, rule: RuleId, premises: &[Term]) {
        self.statistics.rules[rule.0].applications += 1;
        if self.options.trace {
            self.trace(&format!("apply {}", self.calculus.rules[rule.0].name), premises);
        }
    }

    /// Counts an application that led to no proof.
    pub(crate) fn backtracked(&mut self, rule: RuleId) {
        self.statistics.rules[rule.0].backtracks += 1;
        if self.options.trace {
            self.trace(&format!("undo {}", self.calculus.rules[rule.0].name), &[]);
        }
    }

    /// Writes one line to the standard error, if a trace was asked for.
    pub fn trace(&self, event: &str, formulas: &[Term]) {
        if !self.options.trace {
            return;
        }
        let notation = &self.calculus.signature.notation;
        let printer = Printer::new(&self.terms, notation, Style::Text).abbreviate(TRACED_BYTES);
        let shown: Vec<String> = formulas.iter().map(|&formula| printer.show(formula)).collect();
        let colon = if shown.is_empty() { "" } else { ": " };
        // A trace that cannot be written is no reason to stop the search.
        let _ = writeln!(std::io::stderr(), "% {event}{colon}{}", shown.join(" ; "));
    }
}

/// The ground terms over the symbols of the calculus and of the problem, and these new ones.
fn universe(terms: &Terms, new_symbols: &[Sym]) -> Herbrand {
    let mut symbols = Vec::new();
    for (number, symbol) in (0..).zip(terms.symbols()) {
        if matches!(symbol.kind, Kind::Connective | Kind::Problem) {
            symbols.push(Sym(number));
        }
    }
    symbols.extend(new_symbols);
    Herbrand::new(symbols)
}
