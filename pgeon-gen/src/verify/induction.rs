//! Checks inductions on eventualities.
//!
//! A new atom is defined by hypotheses, each of which says that it closes a branch with certain formulas. So it holds
//! just where none of those sets does. If the rule of an eventuality, with that atom in the place of what comes back,
//! closes each of those sets too, then the atom is closed under the rule. The eventuality is the least such, and implies it.

use super::interpret::Interpreter;
use super::{Judged, require};
use crate::calculus::Rule;
use pgeon_runtime::deep;
use pgeon_runtime::term::{Kind, Sym, Term, Terms};
use rustc_hash::FxHashMap;

#[derive(Default)]
struct Definition {
    /// The numbers of the steps that are its hypotheses.
    steps: Vec<u32>,
    /// The new symbols in the sets of those.
    needs: Vec<Sym>,
    is_used: bool,
}

#[derive(Default)]
pub(super) struct Inductions(FxHashMap<Sym, Definition>);

/// The new atom under a formula's signs.
fn atom(terms: &Terms, formula: Term) -> Judged<Term> {
    let mut inside =
        std::iter::successors(Some(formula), |&it| <&[Term; 1]>::try_from(terms.args(it)).ok().map(|only| only[0]));
    inside.find(|&it| terms.kind(it) == Kind::New).ok_or_else(|| "an induction needs a new atom".to_string())
}

/// Puts the atom of an induction in the place of its eventuality.
struct Replacement {
    /// No smaller term has the eventuality inside.
    least_size: u32,
    /// The terms that have been replaced, so that a part that is shared is visited once.
    done: FxHashMap<Term, Term>,
}

impl Replacement {
    fn new(terms: &Terms, eventuality: Term, atom: Term) -> Self {
        Replacement { least_size: terms.size(eventuality), done: FxHashMap::from_iter([(eventuality, atom)]) }
    }

    fn apply(&mut self, terms: &mut Terms, term: Term) -> Term {
        if terms.size(term) < self.least_size {
            return term;
        }
        if let Some(&known) = self.done.get(&term) {
            return known;
        }
        let args = terms.args(term).to_vec();
        let args: Vec<Term> = args.into_iter().map(|arg| deep(|| self.apply(terms, arg))).collect();
        let replaced = terms.app(terms.head(term), &args);
        self.done.insert(term, replaced);
        replaced
    }
}

impl Inductions {
    /// The last premise has the atom.
    pub fn hypothesis(&mut self, terms: &Terms, number: u32, premises: &[Term]) -> Judged<()> {
        let (last, others) = premises.split_last().ok_or("a hypothesis needs a premise")?;
        let definition = self.0.entry(terms.head(atom(terms, *last)?)).or_default();
        require(!definition.is_used, "a hypothesis comes after its induction")?;
        definition.steps.push(number);
        let parts = terms.subterms(others, |_| true).into_iter();
        definition.needs.extend(parts.filter(|&it| terms.kind(it) == Kind::New).map(|it| terms.head(it)));
        Ok(())
    }

    /// `steps` has each hypothesis, and after it a step for each branch of the rule. `closed` gives the premises of a
    /// step that closes a branch.
    pub fn induction<'p>(
        &mut self,
        interpreter: &mut Interpreter,
        (rule, [eventuality, sooner]): (&Rule, [Term; 2]),
        steps: &[u32],
        closed: impl Fn(u32) -> Judged<&'p [Term]>,
    ) -> Judged<()> {
        let recurrence =
            rule.recurrence.filter(|it| it.is_eventuality).ok_or("the rule is not claimed to be an eventuality's")?;
        let (mut env, atom) = (interpreter.premises(rule, &[eventuality])?, atom(&interpreter.terms, sooner)?);
        let unsigned = (0..recurrence.signs).fold(eventuality, |signed, _| interpreter.terms.args(signed)[0]);
        let mut replacement = Replacement::new(&interpreter.terms, unsigned, atom);
        require(
            replacement.apply(&mut interpreter.terms, eventuality) == sooner,
            "the atom has other signs than the eventuality",
        )?;
        let mut branches = interpreter.before_rewriting(rule, &mut env, &[], &[])?;
        for formula in branches.iter_mut().flatten() {
            let changed = replacement.apply(&mut interpreter.terms, *formula);
            *formula = interpreter.normalize(changed)?;
        }
        let definition = self.0.get_mut(&interpreter.terms.head(atom)).ok_or("the atom has no hypothesis")?;
        let cases = steps.chunks_exact(1 + branches.len());
        let mut listed: Vec<u32> = cases.clone().map(|case| case[0]).collect();
        listed.sort_unstable();
        require(listed == definition.steps, "the induction does not have one case for each hypothesis")?;
        definition.is_used = true;
        for case in cases {
            let set = closed(case[0])?.strip_suffix(&[sooner]).ok_or("a hypothesis is about another formula")?;
            for (branch, &step) in branches.iter().zip(&case[1..]) {
                let formulas = interpreter.branch(&[set, branch].concat());
                interpreter.spend(formulas.len())?;
                let closes = closed(step)?.iter().all(|premise| formulas.contains_key(premise));
                require(closes, &format!("step {step} does not close its case of the induction"))?;
            }
        }
        interpreter.trust.relies_on.insert(format!("the claim `eventuality({})`", rule.name));
        Ok(())
    }

    /// Each atom must have had its induction, and none may be defined through itself.
    pub fn finish(mut self, interpreter: &mut Interpreter) -> Judged<()> {
        require(self.0.values().all(|definition| definition.is_used), "a hypothesis has no induction")?;
        while !self.0.is_empty() {
            interpreter.spend(self.0.values().map(|definition| 1 + definition.needs.len()).sum())?;
            let is_founded = |definition: &Definition| definition.needs.iter().all(|sym| !self.0.contains_key(sym));
            let founded: Vec<Sym> = self.0.iter().filter(|it| is_founded(it.1)).map(|it| *it.0).collect();
            require(!founded.is_empty(), "the hypotheses of an atom mention that atom")?;
            founded.iter().for_each(|sym| drop(self.0.remove(sym)));
        }
        Ok(())
    }
}
