//! What the symbols of a calculus mean: a many-sorted structure with relations, and a truth condition for each symbol.

use crate::term::{Kind, Sort, Sym, Term, Terms};

/// A set of things that conditions quantify over, by its place in [`Semantics::domains`].
pub type Domain = usize;

/// The domain of worlds. A logic that has none is read at a single one.
pub const WORLDS: Domain = 0;

/// A set of truth values, with a bit for each.
pub type Values = u32;

/// Of the two classical values, the second.
pub const TRUE: Values = 0b10;

/// The place by which [`Condition::Has`], in a frame condition, speaks of every subformula of the problem. It is beyond
/// all arguments, and so means the formula itself.
pub const SUBFORMULA: usize = usize::MAX;

/// A thing that a condition speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// A variable. The first is the world at which the symbol is read.
    Variable(usize),
    /// What the symbol's argument at this place denotes.
    Argument(usize),
}

/// A first-order condition, in negation normal form. A flag says whether a literal is to hold or to fail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The relation with this number holds of the elements.
    Related(bool, usize, Vec<Element>),
    /// Two elements are one.
    Same(bool, Element, Element),
    /// At a world, the symbol's argument at this place has one of some values. A binder's body is read with the given
    /// variable for the bound one. In a frame condition, the argument is any atom, unless its place is [`SUBFORMULA`].
    Has(Element, usize, Values, Option<usize>),
    /// All hold.
    And(Vec<Condition>),
    /// One holds.
    Or(Vec<Condition>),
    /// It holds for each value of the variable.
    Forall(usize, Domain, Box<Condition>),
    /// It holds for some value.
    Exists(usize, Domain, Box<Condition>),
}

impl Condition {
    /// The condition that holds where this one fails.
    pub fn negated(&self) -> Condition {
        let all = |parts: &[Condition]| parts.iter().map(Condition::negated).collect();
        match self {
            Condition::Related(holds, relation, args) => Condition::Related(!holds, *relation, args.clone()),
            Condition::Same(holds, left, right) => Condition::Same(!holds, *left, *right),
            Condition::Has(world, place, values, bound) => Condition::Has(*world, *place, !values, *bound),
            Condition::And(parts) => Condition::Or(all(parts)),
            Condition::Or(parts) => Condition::And(all(parts)),
            Condition::Forall(variable, domain, body) => Condition::Exists(*variable, *domain, body.negated().into()),
            Condition::Exists(variable, domain, body) => Condition::Forall(*variable, *domain, body.negated().into()),
        }
    }

    /// The condition and all those inside it.
    pub fn walk(&self) -> Vec<&Condition> {
        let inner = match self {
            Condition::And(parts) | Condition::Or(parts) => parts.iter().flat_map(Condition::walk).collect(),
            Condition::Forall(_, _, body) | Condition::Exists(_, _, body) => body.walk(),
            _ => Vec::new(),
        };
        [vec![self], inner].concat()
    }

    /// The elements that its literals speak of, with repetitions.
    pub fn elements(&self) -> Vec<Element> {
        let own = |part: &Condition| match part {
            Condition::Related(_, _, args) => args.clone(),
            Condition::Same(_, left, right) => vec![*left, *right],
            Condition::Has(world, _, _, bound) => [*world].into_iter().chain(bound.map(Element::Variable)).collect(),
            _ => Vec::new(),
        };
        self.walk().into_iter().flat_map(own).collect()
    }

    /// Whether it speaks of the value of an argument.
    pub fn reads_formulas(&self) -> bool {
        self.walk().iter().any(|part| matches!(part, Condition::Has(..)))
    }

    /// Whether it is a frame condition on every subformula of the problem.
    pub fn reads_subformulas(&self) -> bool {
        self.walk().iter().any(|part| matches!(part, Condition::Has(_, SUBFORMULA, ..)))
    }
}

/// Which solution of a recursive condition is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixpoint {
    /// The smallest.
    Least,
    /// The largest.
    Greatest,
}

/// What one symbol means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// It is true at a world where the condition holds.
    Truth(Condition),
    /// Its value for each row of values of its arguments, of which the last varies fastest.
    Table(Vec<u32>),
    /// It names the first element for which the condition holds of variable 1; if there is none, the first of all.
    Choice(Condition),
    /// It is true at the fewest or the most worlds that fit the condition, which has it as one more argument.
    Recursive(Fixpoint, Condition),
    /// As the index of the relation with this number, it leads from variable 0 to variable 1 where the condition holds.
    Path(usize, Option<Fixpoint>, Condition),
}

impl Meaning {
    /// Its condition, unless it is a table.
    pub fn condition(&self) -> Option<&Condition> {
        match self {
            Meaning::Truth(condition)
            | Meaning::Choice(condition)
            | Meaning::Recursive(_, condition)
            | Meaning::Path(_, _, condition) => Some(condition),
            Meaning::Table(_) => None,
        }
    }

    /// Its table, if it is one.
    pub fn table(&self) -> Option<&[u32]> {
        if let Meaning::Table(table) = self { Some(table) } else { None }
    }
}

/// The semantics of a spec.
#[derive(Clone, Debug, Default)]
pub struct Semantics {
    /// The names of the domains. The last is for terms whose type the calculus does not have.
    pub domains: Vec<String>,
    /// For each type of the calculus, its domain; `None` for a type of formulas.
    pub sorts: Vec<Option<Domain>>,
    /// Each relation's name, and the domains of its places.
    pub relations: Vec<(String, Vec<Domain>)>,
    /// The names of the truth values, if the logic has its own.
    pub values: Vec<String>,
    /// Those at which a formula holds.
    pub designated: Values,
    /// The types of formulas that take these values. All others are true or false.
    pub valued: Vec<Sort>,
    /// The meaning of each symbol that has one.
    pub meanings: Vec<Option<Meaning>>,
    /// The conditions that every model meets, with their names.
    pub frame: Vec<(String, Condition)>,
    /// The number of variables in the condition that has most.
    pub variables: usize,
}

impl Semantics {
    /// The domain of a type's terms, unless they are formulas.
    pub fn domain(&self, sort: Sort) -> Option<Domain> {
        self.sorts.get(sort.0 as usize).copied().unwrap_or(Some(self.domains.len() - 1))
    }

    /// Gives a symbol its meaning.
    pub fn define(&mut self, sym: Sym, meaning: Meaning) {
        self.meanings.resize(self.meanings.len().max(sym.0 as usize + 1), None);
        self.meanings[sym.0 as usize] = Some(meaning);
    }

    /// What a symbol means, unless that is for a model to say.
    pub fn meaning(&self, sym: Sym) -> Option<&Meaning> {
        self.meanings.get(sym.0 as usize)?.as_ref()
    }

    /// If the first argument of a relation is a term that the semantics defines it for: that term, and its meaning.
    #[doc(hidden)]
    pub fn path(
        &self,
        terms: &Terms,
        subject: Term,
        relation: usize,
        index: Element,
    ) -> Option<(Term, Option<Fixpoint>, &Condition)> {
        let Element::Argument(place) = index else { return None };
        let index = terms.args(subject).get(place).copied().unwrap_or(subject);
        match self.meaning(terms.head(index))? {
            Meaning::Path(own, fixpoint, condition) if *own == relation => Some((index, *fixpoint, condition)),
            _ => None,
        }
    }

    /// The number of values that the formulas of a type can take.
    pub fn count(&self, sort: Sort) -> u32 {
        if self.valued.contains(&sort) { self.values.len() as u32 } else { 2 }
    }

    /// The values at which a formula of this type holds.
    pub fn holding(&self, sort: Sort) -> Values {
        if self.valued.contains(&sort) { self.designated } else { TRUE }
    }

    /// All its conditions.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        let own = self.meanings.iter().flatten().filter_map(Meaning::condition);
        own.chain(self.frame.iter().map(|condition| &condition.1))
    }

    /// Whether anything tells two elements of a domain apart by more than their names.
    pub fn quantifies(&self, domain: Domain) -> bool {
        let binds = |part: &&Condition| matches!(part, Condition::Forall(_, own, _) | Condition::Exists(_, own, _) if *own == domain);
        self.conditions().any(|condition| condition.walk().iter().any(binds))
    }

    /// Whether the logic has more than one world.
    pub fn has_worlds(&self) -> bool {
        self.quantifies(WORLDS) || self.sorts.contains(&Some(WORLDS))
    }

    /// Whether a model gives a symbol a table: it is the problem's, or a function that the spec leaves open.
    pub fn is_tabulated(&self, terms: &Terms, sym: Sym) -> bool {
        let symbol = terms.symbol(sym);
        let is_open = match symbol.kind {
            Kind::Problem | Kind::New | Kind::Variable => true,
            Kind::Connective => self.meaning(sym).is_none() && self.domain(symbol.sort).is_some(),
            Kind::Binder(_) | Kind::Bound(_) | Kind::Group => false,
        };
        is_open && symbol.args.iter().all(|&arg| self.domain(arg).is_some())
    }

    /// Whether a frame condition speaks of every subformula of the problem.
    pub fn reads_subformulas(&self) -> bool {
        self.frame.iter().any(|(_, condition)| condition.reads_subformulas())
    }

    /// A symbol in `formulas` that has no meaning in any model. So it is with a binder beside a frame condition on
    /// subformulas: its body has no truth value of its own, and would escape that condition.
    pub fn meaningless(&self, terms: &Terms, formulas: &[Term]) -> Option<Sym> {
        let heads = terms.subterms(formulas, |_| true).into_iter().map(|term| terms.head(term));
        let mut own = heads.filter(|&sym| !matches!(terms.symbol(sym).kind, Kind::Bound(_)));
        own.find(|&sym| {
            let escapes = matches!(terms.symbol(sym).kind, Kind::Binder(_)) && self.reads_subformulas();
            escapes || self.meaning(sym).is_none() && !self.is_tabulated(terms, sym)
        })
    }
}
