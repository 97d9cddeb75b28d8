//! Which formulas have an eventuality inside, and which a deadline.

use pgeon_core::calculus::Calculus;
use pgeon_core::deep;
use pgeon_core::term::{Kind, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashSet;
use std::convert::Infallible;

/// What a term has inside.
#[derive(Clone, Copy)]
struct Content {
    has_eventuality: bool,
    has_deadline: bool,
}

pub(super) struct Contents {
    /// The symbols on top of what the rules of eventualities bring back.
    eventualities: Vec<Sym>,
    deadlines: FxHashSet<Sym>,
    /// For each term that has been asked about.
    known: Vec<Option<Content>>,
}

impl Contents {
    pub fn new(calculus: &Calculus) -> Self {
        let recurrences = calculus.rules.iter().filter_map(|rule| rule.recurrence);
        let of_eventualities = recurrences.filter(|recurrence| recurrence.is_eventuality);
        Contents {
            eventualities: of_eventualities.map(|recurrence| recurrence.head).collect(),
            deadlines: FxHashSet::default(),
            known: Vec::new(),
        }
    }

    /// A new atom that stands for `part` with a deadline.
    pub fn new_deadline(&mut self, terms: &mut Terms, part: Term) -> Term {
        let sort = terms.sort(part);
        let sym = terms.declare(Symbol { name: "sooner".to_string(), kind: Kind::New, args: vec![sort], sort });
        self.deadlines.insert(sym);
        terms.app(sym, &[part])
    }

    fn of(&mut self, terms: &Terms, term: Term) -> Content {
        if let Some(&Some(known)) = self.known.get(term.index()) {
            return known;
        }
        let head = terms.head(term);
        let mut content = Content {
            has_eventuality: self.eventualities.contains(&head),
            has_deadline: self.deadlines.contains(&head),
        };
        for &arg in terms.args(term) {
            let inner = deep(|| self.of(terms, arg));
            content.has_eventuality |= inner.has_eventuality;
            content.has_deadline |= inner.has_deadline;
        }
        self.known.resize(terms.count(), None);
        self.known[term.index()] = Some(content);
        content
    }

    pub fn has_eventuality(&mut self, terms: &Terms, term: Term) -> bool {
        self.of(terms, term).has_eventuality
    }

    pub fn has_deadline(&mut self, terms: &Terms, term: Term) -> bool {
        self.of(terms, term).has_deadline
    }

    /// The atoms with a deadline in some formulas.
    pub fn deadlines_in(&mut self, terms: &Terms, mut formulas: Vec<Term>) -> FxHashSet<Term> {
        formulas.retain(|&formula| self.has_deadline(terms, formula));
        let parts = terms.subterms(&formulas, |_| true);
        parts.into_iter().filter(|&part| self.deadlines.contains(&terms.head(part))).collect()
    }

    /// The term with each atom that has a deadline replaced by the eventuality that it stands for.
    pub fn without_deadlines(&mut self, terms: &mut Terms, term: Term) -> Term {
        if !self.has_deadline(terms, term) {
            return term;
        }
        let Ok(plain) = terms.map_args::<Infallible>(term, |terms, arg| Ok(self.without_deadlines(terms, arg)));
        if self.deadlines.contains(&terms.head(plain)) { terms.args(plain)[0] } else { plain }
    }
}
