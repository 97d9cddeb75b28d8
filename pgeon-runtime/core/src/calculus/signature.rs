//! The language of a calculus, and how standard problems are written in it.

use super::semantics::{Domain, Semantics, WORLDS};
use crate::term::{Kind, Notation, Sort, Sym, Symbol, Term, Terms};
use std::any::Any;
use std::sync::Arc;

/// Something in a TPTP problem that an `input` declaration can give a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// `$true`.
    True,
    /// `$false`.
    False,
    /// An atomic formula.
    Atom,
    /// `~`.
    Not,
    /// `&`.
    And,
    /// `|`.
    Or,
    /// `=>`.
    Implies,
    /// `<=>`.
    Iff,
    /// `[.]`.
    Box,
    /// `<.>`.
    Dia,
    /// `{$box(#i)}`.
    IndexedBox,
    /// `{$dia(#i)}`.
    IndexedDia,
    /// `!`.
    Forall,
    /// `?`.
    Exists,
    /// `=`.
    Equal,
    /// A premise that holds here.
    Axiom,
    /// A premise that holds in every world.
    Global,
    /// What is to be proved.
    Conjecture,
}

impl Input {
    /// Each input with its name in specs and its number of parameters.
    pub const ALL: [(Input, &str, usize); 18] = [
        (Input::True, "true", 0),
        (Input::False, "false", 0),
        (Input::Atom, "atom", 1),
        (Input::Not, "not", 1),
        (Input::And, "and", 2),
        (Input::Or, "or", 2),
        (Input::Implies, "implies", 2),
        (Input::Iff, "iff", 2),
        (Input::Box, "box", 1),
        (Input::Dia, "dia", 1),
        (Input::IndexedBox, "indexed_box", 2),
        (Input::IndexedDia, "indexed_dia", 2),
        (Input::Forall, "forall", 1),
        (Input::Exists, "exists", 1),
        (Input::Equal, "equal", 2),
        (Input::Axiom, "axiom", 1),
        (Input::Global, "global", 1),
        (Input::Conjecture, "conjecture", 1),
    ];

    /// Its name in specs.
    pub fn name(self) -> &'static str {
        Input::ALL[self as usize].1
    }
}

/// The right side of an `input` declaration.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Template {
    /// The parameter with this number.
    Hole(usize),
    /// A symbol of the calculus with its arguments.
    App(Sym, Vec<Template>),
}

impl Template {
    #[doc(hidden)]
    pub fn fill(&self, terms: &mut Terms, values: &[Term]) -> Term {
        match self {
            Template::Hole(number) => values[*number],
            Template::App(sym, args) => {
                let args: smallvec::SmallVec<[Term; 4]> = args.iter().map(|arg| arg.fill(terms, values)).collect();
                terms.app(*sym, &args)
            }
        }
    }
}

/// Types, symbols, notation and input mapping.
#[derive(Clone, Debug)]
pub struct Signature {
    /// The names of the types.
    pub sorts: Vec<String>,
    /// The type of what stands on a branch.
    pub main: Sort,
    /// The functions and binders.
    pub symbols: Vec<Symbol>,
    /// Their spellings.
    pub notation: Notation,
    /// For each mapped input, the types of its parameters and what it becomes.
    pub inputs: Vec<(Input, Vec<Sort>, Vec<Template>)>,
    /// The symbols that are no connectives, each with the roles in which a whole formula may have it on top.
    pub markers: Vec<(Sym, Vec<Input>)>,
    /// The logic that the calculus is for, as TPTP names it.
    pub logic: Option<String>,
    /// If branches are sequents, the symbols for a formula on the left and on the right.
    pub sequents: Option<[Sym; 2]>,
    /// Whether a sequent may have several conclusions.
    pub has_many_conclusions: bool,
    /// The axioms that a problem may give a single modality, each with the symbol that says so of its index.
    pub axioms: Vec<(String, Sym)>,
    /// The predicate that says what exists. Each problem gets the premises that its terms do.
    pub existence: Option<Sym>,
    /// An equality without rules of its own. Each problem that has it gets its axioms.
    pub congruence: Option<Sym>,
    /// A TPTP formula with free variables is read as holding for all their values, and not refused.
    pub closes_formulas: bool,
    /// Operators that are words may be glued to what follows, as in `GFp`, and files may be lists of formulas.
    pub is_glued: bool,
    /// What the calculus is for, in one line.
    pub about: &'static str,
    /// It holds the [dialects](Signature::dialects), and anything that a program wants its own matchers to find.
    pub code: Option<&'static (dyn Any + Send + Sync)>,
    /// What the symbols mean, if the spec says.
    pub semantics: Option<Arc<Semantics>>,
}

impl Signature {
    /// A signature with these types and no symbols.
    pub fn new(sorts: &[&str], main: Sort) -> Self {
        let sorts = sorts.iter().map(|name| name.to_string()).collect();
        Signature {
            sorts,
            main,
            symbols: Vec::new(),
            notation: Notation::default(),
            inputs: Vec::new(),
            markers: Vec::new(),
            logic: None,
            sequents: None,
            has_many_conclusions: false,
            axioms: Vec::new(),
            existence: None,
            congruence: None,
            closes_formulas: false,
            is_glued: false,
            about: "",
            code: None,
            semantics: None,
        }
    }

    /// Declares the next symbol as a function.
    pub fn function(&mut self, name: &str, args: &[Sort], sort: Sort) {
        self.symbols.push(Symbol { name: name.to_string(), kind: Kind::Connective, args: args.to_vec(), sort });
    }

    /// Declares the next symbol as a binder.
    pub fn binder(&mut self, name: &str, variable: Sort, body: Sort) {
        self.symbols.push(Symbol {
            name: name.to_string(),
            kind: Kind::Binder(variable),
            args: vec![body],
            sort: body,
        });
    }

    /// Makes branches sequents, whose sides have these symbols.
    pub fn sequents(&mut self, sides: [Sym; 2], has_many_conclusions: bool) {
        (self.sequents, self.has_many_conclusions) = (Some(sides), has_many_conclusions);
    }

    /// Maps an input, in place of any earlier mapping.
    pub fn input(&mut self, input: Input, parameters: &[Sort], templates: &[Template]) {
        self.inputs.retain(|entry| entry.0 != input);
        self.inputs.push((input, parameters.to_vec(), templates.to_vec()));
    }

    /// The parameter types and the right side of an input's mapping.
    pub fn mapping(&self, input: Input) -> Option<(&[Sort], &[Template])> {
        self.inputs.iter().find(|entry| entry.0 == input).map(|entry| (&entry.1[..], &entry.2[..]))
    }

    /// The symbol that an input is mapped to, if it is just that, with the parameters in their order.
    pub fn symbol_of(&self, input: Input) -> Option<Sym> {
        let (parameters, [Template::App(sym, args)]) = self.mapping(input)? else { return None };
        // A quantifier's first parameter is its variable.
        let first = usize::from(matches!(input, Input::Forall | Input::Exists));
        args.iter().cloned().eq((first..parameters.len()).map(Template::Hole)).then_some(*sym)
    }

    /// The roles of a marker.
    pub fn marker(&self, sym: Sym) -> Option<&[Input]> {
        self.markers.iter().find(|marker| marker.0 == sym).map(|marker| &marker.1[..])
    }

    /// The type of the formulas that users write.
    pub fn formula_sort(&self) -> Sort {
        let role = self.mapping(Input::Conjecture).or(self.mapping(Input::Axiom));
        role.map_or(self.main, |(parameters, _)| parameters[0])
    }

    /// The type of the arguments of a problem's own symbols, where nothing else tells.
    pub fn term_sort(&self) -> Sort {
        let bound = self.symbols.iter().find_map(|symbol| match symbol.kind {
            Kind::Binder(sort) => Some(sort),
            _ => None,
        });
        let mapped = [Input::Equal, Input::Forall, Input::Exists].into_iter().find_map(|input| self.mapping(input));
        mapped.and_then(|(parameters, _)| parameters.first().copied()).or(bound).unwrap_or(Sort::OPAQUE)
    }

    /// Whether a domain of the semantics holds only what its terms name, as the roles of a description logic do.
    #[doc(hidden)]
    pub fn names_all_of(&self, semantics: &Semantics, domain: Domain) -> bool {
        let is_bound = |kind: Kind| matches!(kind, Kind::Binder(sort) if semantics.domain(sort) == Some(domain));
        let is_typed = semantics.sorts.contains(&Some(domain)) || domain + 1 == semantics.domains.len();
        domain != WORLDS && is_typed && !self.symbols.iter().any(|symbol| is_bound(symbol.kind))
    }

    /// A type's name, for messages.
    pub fn sort_name(&self, sort: Sort) -> &str {
        self.sorts.get(sort.0 as usize).map_or("term", String::as_str)
    }
}
