//! What every engine works with: the calculus, the terms, the budget and the counters.

use crate::options::{Options, Statistics};
use crate::program::{Program, Rewrites, Rule};
use pgeon_core::calculus::Calculus;
use pgeon_core::evidence::Recorder;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Herbrand, Kind, Printer, Sort, Style, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;
use std::io::Write;

pub struct Workspace<'c> {
    /// The rules, ready to be applied.
    pub program: &'c Program,
    /// The same as data, with all else that the spec says.
    pub calculus: &'c Calculus,
    pub options: &'c Options,
    pub terms: Terms,
    pub budget: Budget,
    pub recorder: Recorder,
    pub statistics: Statistics,
    /// Whether the open branches are wanted, if the answer is "open".
    pub keeps_open: bool,
    /// An engine calls this when it knows that the answer is "open", and hears how much work it may put into them.
    pub found_open: &'c dyn Fn(&Terms, &mut Budget) -> usize,
    /// The formulas of the problem as they were given, and after rewriting.
    pub given: Vec<Term>,
    pub root: Vec<Term>,
    /// Those that say what is to be proved.
    pub goals: Vec<Term>,
    /// In a finite model, each function's terms over the elements, with their values.
    pub values: Vec<(Term, Term)>,
    normal_forms: Vec<Option<Term>>,
    /// The symbol for a group of each size.
    groups: Vec<Sym>,
    /// The enumeration of `@term()` for each set of new symbols that a branch has had.
    universes: FxHashMap<Vec<Sym>, Herbrand>,
    inhabitants: FxHashMap<Sort, Term>,
    names: FxHashMap<Sort, Vec<Term>>,
}

impl<'c> Workspace<'c> {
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
            normal_forms: Vec::new(),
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
        normalize(&self.program.rewrites, &mut self.terms, &mut self.normal_forms, &mut self.budget, term)
    }

    /// From now on, rewrites each of these terms to its value too.
    pub fn interpret(&mut self, values: Vec<(Term, Term)>) {
        self.normal_forms = vec![None; self.terms.count()];
        values.iter().for_each(|&(term, value)| self.normal_forms[term.index()] = Some(value));
        self.values = values;
    }

    /// The formulas that enter a branch together, as one term.
    pub fn group(&mut self, members: &[Term]) -> Term {
        while self.groups.len() <= members.len() {
            let args = vec![self.calculus.signature.main; self.groups.len()];
            let symbol = Symbol { name: String::new(), kind: Kind::Group, args, sort: Sort::OPAQUE };
            self.groups.push(self.terms.declare(symbol));
        }
        self.terms.app(self.groups[members.len()], members)
    }

    /// A constant for a type that has no other term: no type is empty.
    pub fn inhabitant(&mut self, sort: Sort) -> Term {
        *self.inhabitants.entry(sort).or_insert_with(|| self.terms.fresh_symbol(sort, &[]))
    }

    /// The problem's names of a type, joined by a symbol, if it has any.
    pub fn joined_names(&mut self, sort: Sort, join: Sym) -> Option<Term> {
        let names = self.names.entry(sort).or_insert_with(|| self.terms.names_in(sort, &self.given));
        names.iter().copied().rev().reduce(|rest, name| self.terms.app(join, &[name, rest]))
    }

    /// The `n`-th ground term over the symbols of the calculus, of the problem and of `branch`.
    pub fn ground_term(&mut self, sort: Sort, n: usize, branch: &[Term]) -> Option<Term> {
        let heads = self.terms.subterms(branch, |_| true).into_iter().map(|term| self.terms.head(term));
        let mut new: Vec<Sym> = heads.filter(|&sym| self.terms.symbol(sym).kind == Kind::New).collect();
        loop {
            new.sort();
            new.dedup();
            let terms = &mut self.terms;
            let universe = self.universes.entry(new.clone()).or_insert_with(|| {
                let given = |sym: &Sym| matches!(terms.symbol(*sym).kind, Kind::Connective | Kind::Problem);
                Herbrand::new((0..terms.symbols().len() as u32).map(Sym).filter(given).chain(new.clone()).collect())
            });
            if universe.is_inhabited(terms, sort) {
                return universe.nth(terms, sort, n);
            }
            let inhabitant = self.inhabitant(sort);
            new.push(self.terms.head(inhabitant));
        }
    }

    /// Counts an application, and reports it if a trace was asked for.
    #[inline]
    pub fn applied(&mut self, rule: RuleId, premises: &[Term]) {
        self.statistics.rules[rule.0].applications += 1;
        if self.options.trace {
            self.trace(&format!("apply {}", self.calculus.rules[rule.0].name), premises);
        }
    }

    /// Counts an application that led to no proof.
    pub fn backtracked(&mut self, rule: RuleId) {
        self.statistics.rules[rule.0].backtracks += 1;
        if self.options.trace {
            self.trace(&format!("undo {}", self.calculus.rules[rule.0].name), &[]);
        }
    }

    pub fn trace(&self, event: &str, formulas: &[Term]) {
        if self.options.trace {
            let printer = Printer::new(&self.terms, &self.calculus.signature.notation, Style::Text).abbreviate(200);
            let shown: Vec<String> = formulas.iter().map(|&formula| printer.show(formula)).collect();
            let colon = if shown.is_empty() { "" } else { ": " };
            // A trace that cannot be written is no reason to stop the search.
            let _ = writeln!(std::io::stderr(), "% {event}{colon}{}", shown.join(" ; "));
        }
    }
}

fn normalize(
    rewrites: &Rewrites,
    terms: &mut Terms,
    known: &mut Vec<Option<Term>>,
    budget: &mut Budget,
    start: Term,
) -> Result<Term, Stop> {
    let mut term = start;
    let normal = loop {
        if let Some(&Some(normal)) = known.get(term.index()) {
            break normal;
        }
        budget.tick()?;
        let inner = terms.map_args(term, |terms, arg| normalize(rewrites, terms, known, budget, arg))?;
        if let Some(&Some(normal)) = known.get(inner.index()) {
            break normal;
        }
        match rewrites.at_top(terms, inner) {
            Some(next) if next != inner => {
                terms.hand_on_variable_name(inner, next);
                term = next;
            }
            _ => break inner,
        }
    };
    known.resize(terms.count(), None);
    known[start.index()] = Some(normal);
    known[normal.index()] = Some(normal);
    Ok(normal)
}
