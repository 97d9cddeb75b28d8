//! Predicates with their arguments in one word, as in `Fx`, `Rxy`, `xRy` and `Pf(x)`.
//!
//! `Wet` has the same shape. A word is taken apart only where that could change the answer: where one of its letters
//! is a bound variable or a term, or where its capital is a predicate elsewhere.

use super::Warning;
use super::parser::Parser;
use crate::formulas::expr::{Expr, Head};
use crate::formulas::statements::Statements;
use crate::formulas::visit::{argument_sort, visit_all};
use crate::formulas::words::{has_terms, letters, predicate_and_letters};
use rustc_hash::{FxHashMap, FxHashSet};

/// A capital, and a number of arguments.
type Predicate = (String, usize);

/// A word that has the shape.
struct Candidate {
    name: String,
    predicate: Predicate,
    /// Its other letters, each with whether it is a bound variable there.
    args: Vec<(String, bool)>,
    at: usize,
}

/// What the rest of the problem tells.
#[derive(Default)]
struct Evidence {
    candidates: Vec<Candidate>,
    /// Those that have arguments in brackets too, so that their last letter would be a function.
    applied: Vec<Candidate>,
    /// The predicates that have their arguments in brackets.
    predicates: FxHashSet<Predicate>,
    constants: FxHashSet<String>,
    /// The names that some binder binds.
    variables: FxHashSet<String>,
    has_equation: bool,
    /// Some predicate or term is named by a word, so `Wet` is likely to be one too.
    has_words: bool,
}

impl Evidence {
    fn gather(parser: &mut Parser, statements: &mut Statements) -> Self {
        let (signature, mut evidence) = (parser.signature, Evidence::default());
        visit_all(signature, statements, |node, place| {
            if let Head::Binder(_, variable) = &node.head {
                evidence.variables.insert(variable.clone());
            }
            let Some(name) = node.head.name() else {
                let takes_terms =
                    !node.args.is_empty() && argument_sort(signature, &node.head, 0) == signature.term_sort();
                evidence.has_equation |= takes_terms;
                return;
            };
            if node.args.is_empty() && place.is_bound(name) {
                return;
            }
            let is_bare = matches!(node.head, Head::Name(_)) && !parser.declarations.contains_key(name);
            if let Some((capital, all)) = predicate_and_letters(name).filter(|_| is_bare && place.is_formula()) {
                let args = all.iter().map(|letter| parser.names.usual(letter));
                let args: Vec<(String, bool)> = args.map(|letter| (letter.clone(), place.is_bound(&letter))).collect();
                let predicate = (parser.names.usual(capital), args.len());
                let list = if node.args.is_empty() { &mut evidence.candidates } else { &mut evidence.applied };
                return list.push(Candidate { name: name.to_string(), predicate, args, at: node.at });
            }
            evidence.has_words |= letters(name).len() > 1;
            if place.is_formula() {
                evidence.predicates.insert((name.to_string(), node.args.len()));
            } else if node.args.is_empty() {
                evidence.constants.insert(name.to_string());
            }
        });
        let bare: FxHashSet<&Predicate> = evidence.candidates.iter().map(|candidate| &candidate.predicate).collect();
        let count = evidence.applied.len();
        evidence.applied.retain(|applied| {
            let is_term = |(letter, is_bound): &(String, bool)| *is_bound || evidence.constants.contains(letter);
            bare.contains(&applied.predicate) && applied.args.iter().rev().skip(1).all(is_term)
        });
        evidence.has_words |= evidence.applied.len() < count;
        evidence
    }

    /// The predicates whose words are taken apart.
    fn meant(&self) -> FxHashSet<&Predicate> {
        let mut words: FxHashMap<&Predicate, FxHashSet<&str>> = FxHashMap::default();
        for candidate in &self.candidates {
            words.entry(&candidate.predicate).or_default().insert(&candidate.name);
        }
        let is_meant = |candidate: &&Candidate| {
            // In `∀x Fx → Gx`, the last `x` is a term too, and gets its warning as one.
            let is_term =
                |(letter, _): &(String, bool)| self.variables.contains(letter) || self.constants.contains(letter);
            let has_variable = candidate.args.iter().any(|(_, is_bound)| *is_bound);
            let has_sibling = words[&candidate.predicate].len() > 1;
            self.predicates.contains(&candidate.predicate)
                || candidate.args.iter().all(is_term)
                || has_variable && !self.has_words
                || has_sibling && (self.has_equation && !self.has_words || candidate.args.iter().any(is_term))
        };
        self.candidates.iter().filter(is_meant).map(|candidate| &candidate.predicate).collect()
    }

    /// A warning for the first word that is taken apart although it has a letter that occurs nowhere else.
    fn doubt(&self, meant: &FxHashSet<&Predicate>) -> Option<Warning> {
        let mut words: FxHashMap<&str, FxHashSet<&str>> = FxHashMap::default();
        for candidate in &self.candidates {
            for (letter, _) in &candidate.args {
                words.entry(letter).or_default().insert(&candidate.name);
            }
        }
        let is_stray = |(letter, is_bound): &(String, bool)| {
            !is_bound && !self.constants.contains(letter) && words[letter.as_str()].len() == 1
        };
        // After `Rxy`, it is plain what `Rab` is.
        let sure = self.candidates.iter().filter(|candidate| candidate.args.iter().all(|(_, is_bound)| *is_bound));
        let sure: FxHashSet<&Predicate> = sure.map(|candidate| &candidate.predicate).collect();
        let is_doubtful = |candidate: &&Candidate| {
            let is_plain =
                candidate.args.len() == 1 || candidate.args.len() == 2 && sure.contains(&candidate.predicate);
            meant.contains(&candidate.predicate) && !is_plain && candidate.args.iter().any(is_stray)
        };
        if let Some(Candidate { name, predicate, args, at }) =
            self.applied.iter().find(|applied| meant.contains(&applied.predicate))
        {
            let args: Vec<&str> = args.iter().map(|(letter, _)| letter.as_str()).collect();
            let reading = format!("{}({}(…))", predicate.0, args.join(", "));
            return Some((*at, format!("`{name}(…)` is read as `{reading}`: write `'{name}'` for one predicate")));
        }
        let Candidate { name, predicate, args, at } = self.candidates.iter().find(is_doubtful)?;
        let args: Vec<&str> = args.iter().map(|(letter, _)| letter.as_str()).collect();
        Some((
            *at,
            format!("`{name}` is read as `{}({})`: write `'{name}'` for one atom", predicate.0, args.join(", ")),
        ))
    }
}

pub(super) fn take_apart(parser: &mut Parser, statements: &mut Statements) -> Option<Warning> {
    let signature = parser.signature;
    if !has_terms(signature) || signature.term_sort() == signature.formula_sort() {
        return None;
    }
    let evidence = Evidence::gather(parser, statements);
    let meant = evidence.meant();
    let taken_apart =
        evidence.candidates.iter().chain(&evidence.applied).filter(|candidate| meant.contains(&candidate.predicate));
    let by_offset: FxHashMap<usize, &Candidate> = taken_apart.map(|candidate| (candidate.at, candidate)).collect();
    if by_offset.is_empty() {
        return None;
    }
    visit_all(signature, statements, |node, _| {
        if let Some(candidate) = by_offset.get(&node.at).filter(|candidate| node.head.name() == Some(&candidate.name)) {
            let mut inner = std::mem::take(&mut node.args);
            for (letter, _) in candidate.args.iter().rev() {
                node.args.insert(0, Expr::new(Head::Name(letter.clone()), std::mem::take(&mut inner), node.at));
            }
            node.head = Head::Name(candidate.predicate.0.clone());
        }
    });
    evidence.doubt(&meant)
}
