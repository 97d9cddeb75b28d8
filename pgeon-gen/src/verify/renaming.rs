//! A branch that closes still does under other labels, if the rules that close it treat all labels alike.

use super::interpret::Interpreter;
use super::{Judged, require};
use crate::calculus::Rule;
use crate::present::spine::Spine;
use pgeon_runtime::deep;
use pgeon_runtime::term::{Sort, Sym, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Renaming {
    /// The rules that the proof has used so far, and how many of them are known to be schematic.
    rules: Vec<Rc<Rule>>,
    judged: usize,
    /// The symbols that rules have made. What a step says of one of them holds of that one alone.
    witnesses: FxHashSet<Term>,
    /// It is there from the first renaming on.
    labels: Option<Labels>,
}

struct Labels {
    sort: Sort,
    /// The arguments that lead to a label, each as a symbol and a place.
    places: Vec<(Sym, usize)>,
    /// The terms that are known to have no label inside.
    plain: FxHashSet<Term>,
}

impl Renaming {
    pub fn note(&mut self, rule: &Rc<Rule>, values: &[Term]) {
        if !self.rules.iter().any(|known| Rc::ptr_eq(known, rule)) {
            self.rules.push(rule.clone());
        }
        for (generator, &value) in rule.generators().into_iter().zip(values) {
            if generator.invents() {
                self.witnesses.insert(value);
            }
        }
    }

    /// Checks that `premises` has each formula of `closed` with its labels renamed by `pairs`.
    pub fn check(
        &mut self,
        interpreter: &mut Interpreter,
        closed: &[Term],
        pairs: &[Term],
        premises: &[Term],
    ) -> Judged<()> {
        let first = *pairs.first().ok_or("the step renames nothing")?;
        let labels = match &mut self.labels {
            Some(labels) => labels,
            none => none.insert(Labels::new(interpreter, interpreter.terms.sort(first))?),
        };
        let (spec, terms) = (interpreter.spec, &mut interpreter.terms);
        let is_label = |&term: &Term| {
            terms.sort(term) == labels.sort
                && terms.is_closed(term)
                && !terms.has_variable(term)
                && terms.args(term).is_empty()
        };
        require(
            pairs.len().is_multiple_of(2) && pairs.iter().all(is_label),
            "only constants of one type can be renamed",
        )?;
        if self.judged < self.rules.len() {
            let spine = Spine::new(spec, labels.sort);
            for rule in &self.rules[self.judged..] {
                spine.is_schematic(rule).map_err(|(fault, _)| format!("the rule `{}` {fault}", rule.name))?;
            }
            self.judged = self.rules.len();
        }
        let names: FxHashMap<Term, Term> = pairs.chunks(2).map(|pair| (pair[0], pair[1])).collect();
        let premises: FxHashSet<Term> = premises.iter().copied().collect();
        let mut pass = Pass { labels, witnesses: &self.witnesses, names, done: FxHashMap::default() };
        for &formula in closed {
            let renamed = pass.renamed(terms, formula)?;
            require(
                premises.contains(&renamed),
                "the premises are not those of the earlier step under the new labels",
            )?;
        }
        Ok(())
    }
}

impl Labels {
    /// The calculus says which types are labels: those that a rule makes new terms of, and that stand inside formulas.
    /// The test that a rule treats all labels alike looks only at arguments, and so would miss a whole formula.
    ///
    /// A calculus with eventualities makes no terms. So no lemma is renamed that rests on the hypothesis of an
    /// induction, which holds of its own formulas alone.
    fn new(interpreter: &Interpreter, sort: Sort) -> Judged<Self> {
        let spec = interpreter.spec;
        require(
            sort != spec.signature.main && interpreter.trust.invents(sort),
            "only labels can be renamed, and no rule makes labels of this type",
        )?;
        let spine = Spine::new(spec, sort);
        require(spec.rewrites.iter().all(|rewrite| spine.is_blind(rewrite)), "a rewrite rule looks at labels")?;
        Ok(Labels { sort, places: spine.places, plain: FxHashSet::default() })
    }
}

/// The renaming of one step.
struct Pass<'a> {
    labels: &'a mut Labels,
    witnesses: &'a FxHashSet<Term>,
    /// The new label for each old one.
    names: FxHashMap<Term, Term>,
    /// The terms that have been renamed, so that a part that is shared is visited once.
    done: FxHashMap<Term, Term>,
}

impl Pass<'_> {
    fn renamed(&mut self, terms: &mut Terms, term: Term) -> Judged<Term> {
        let sort = self.labels.sort;
        if terms.sort(term) == sort {
            require(
                terms.args(term).is_empty() && !self.witnesses.contains(&term),
                "the earlier step is about a witness",
            )?;
            return Ok(self.names.get(&term).copied().unwrap_or(term));
        }
        if let Some(&known) = self.done.get(&term) {
            return Ok(known);
        }
        let (head, mut args) = (terms.head(term), terms.args(term).to_vec());
        for (place, arg) in args.iter_mut().enumerate() {
            if self.labels.places.contains(&(head, place)) {
                *arg = deep(|| self.renamed(terms, *arg))?;
                continue;
            }
            let inside = terms.subterms(&[*arg], |part| !self.labels.plain.contains(&part));
            require(inside.iter().all(|&part| terms.sort(part) != sort), "a label stands where no rule expects one")?;
            self.labels.plain.extend(inside);
        }
        let renamed = terms.app(head, &args);
        self.done.insert(term, renamed);
        Ok(renamed)
    }
}
