//! The values that a step gives for the generators of its rule: whether each is one that its generator can have.

use super::interpret::{Branch, Env, Interpreter};
use super::{Judged, require};
use crate::calculus::{Generator, Pattern, Rule};
use pgeon_runtime::term::{Kind, Sort, Sym, Term, Terms};
use rustc_hash::FxHashSet;

/// Some terms with all their parts, and the symbols in them.
#[derive(Default)]
struct Vocabulary {
    terms: FxHashSet<Term>,
    symbols: FxHashSet<Sym>,
}

impl Vocabulary {
    /// Adds some terms, and returns those of their parts that it lacked.
    fn add(&mut self, store: &Terms, terms: &[Term]) -> Vec<Term> {
        let parts = store.subterms(terms, |part| !self.terms.contains(&part));
        self.terms.extend(&parts);
        self.symbols.extend(parts.iter().map(|&part| store.head(part)));
        parts
    }
}

/// Where the symbols of a proof have come from so far.
#[derive(Default)]
pub(super) struct Origins {
    /// All that stands in a step. A symbol is new only if it is not in here.
    mentioned: Vocabulary,
    /// What the first branch has, and what generators and unifiers have given. A clause can mention any other term, but
    /// that does not put the term on a branch.
    admitted: Vocabulary,
    /// The types of the constants among those.
    inhabited: FxHashSet<Sort>,
}

impl Origins {
    pub fn starting_from(store: &Terms, branch: &[Term]) -> Self {
        let mut origins = Origins::default();
        origins.admit(store, branch);
        origins
    }

    pub fn mention(&mut self, store: &Terms, terms: &[Term]) {
        self.mentioned.add(store, terms);
    }

    pub fn admit(&mut self, store: &Terms, terms: &[Term]) {
        self.mention(store, terms);
        for part in self.admitted.add(store, terms) {
            if store.args(part).is_empty() && store.is_closed(part) && !store.has_variable(part) {
                self.inhabited.insert(store.sort(part));
            }
        }
    }
}

impl Interpreter<'_> {
    /// Checks a closed value of the right type. With `repeated`, what is to be new may have been mentioned.
    pub(super) fn generated(
        &mut self,
        generator: &Generator,
        value: Term,
        env: &Env,
        premises: &[Term],
        branch: &Branch,
        repeated: bool,
    ) -> Judged<()> {
        let terms = &self.terms;
        let is_unmentioned = repeated || !self.origins.mentioned.symbols.contains(&terms.head(value));
        let is_new_symbol = is_unmentioned && terms.kind(value) == Kind::New;
        let is_variable = terms.kind(value) == Kind::Variable;
        if generator.invents() {
            self.trust.introduced(terms.head(value));
        }
        match generator {
            Generator::Fresh | Generator::Term if self.is_schematic => require(is_variable, "the value is no variable"),
            Generator::Constant | Generator::Skolem(_) if self.is_schematic => {
                require(is_new_symbol, "the witness is not new")
            }
            Generator::Fresh => require(is_variable && is_unmentioned, "the variable is not new"),
            Generator::Constant => require(is_new_symbol && terms.args(value).is_empty(), "the constant is not new"),
            Generator::Skolem(body) => {
                require(is_new_symbol, "the Skolem symbol is not new")?;
                check_skolem_arguments(terms, value, body.and_then(|slot| env[slot]), premises)
            }
            Generator::Applied(args) => {
                require(is_new_symbol, "the Skolem symbol is not new")?;
                let args = args.iter().map(|arg| self.built(arg, env)).collect::<Judged<Vec<Term>>>()?;
                require(args == self.terms.args(value), "the Skolem symbol does not take the rule's arguments")
            }
            Generator::Names(join, none) => {
                let sort = terms.sort(value);
                for named in self.named.iter().filter(|named| named.sort == sort) {
                    named.check_proof(self)?;
                }
                let (none, mut names) = (self.built(none, env)?, self.terms.names_in(sort, &self.given));
                let last = names.pop().unwrap_or(none);
                let all = names.into_iter().rfold(last, |rest, name| self.terms.app(*join, &[name, rest]));
                require(value == all, "these are not the problem's names")
            }
            Generator::Subformula(None) => require(self.parts.contains(&value), "this is no part of the problem"),
            Generator::Subformula(Some(whole)) => {
                let whole = self.built(whole, env)?;
                require(occurs(&self.terms, value, &[whole]), "this is no part of the formula")
            }
            Generator::Term => self.ground_term(value),
            Generator::Branch => {
                let formulas: Vec<Term> = branch.keys().copied().collect();
                require(occurs(terms, value, &formulas), "the term is not on the branch")
            }
            Generator::Replace(parts, both_ways) => self.replacement(parts, *both_ways, value, env),
            Generator::Extern(number, _) => {
                self.trust.function(*number);
                Ok(())
            }
        }
    }

    /// Checks a value of `@term()`. Where a type has no term yet, one constant may be made up for it.
    fn ground_term(&mut self, value: Term) -> Judged<()> {
        let (terms, origins) = (&self.terms, &mut self.origins);
        require(!terms.has_variable(value), "the term is not ground")?;
        for part in terms.subterms(&[value], |part| !origins.admitted.terms.contains(&part)) {
            if terms.kind(part) != Kind::New || origins.admitted.symbols.contains(&terms.head(part)) {
                continue;
            }
            let is_first_constant = terms.args(part).is_empty() && origins.inhabited.insert(terms.sort(part));
            if !is_first_constant {
                self.trust.stranger(terms.head(part))?;
            }
        }
        Ok(())
    }

    /// Checks a value of `A[S <- T]`, by following the one path on which it differs from `A`.
    fn replacement(&mut self, parts: &[Pattern; 3], both_ways: bool, value: Term, env: &Env) -> Judged<()> {
        const FAULT: &str = "this is no replacement of one subterm";
        let whole = self.built(&parts[0], env)?;
        let sides = (self.built(&parts[1], env)?, self.built(&parts[2], env)?);
        let terms = &self.terms;
        if sides.0 == sides.1 {
            return require(value == whole && occurs(terms, sides.0, &[whole]), FAULT);
        }
        let (mut old, mut new) = (whole, value);
        while (old, new) != sides && !(both_ways && (new, old) == sides) {
            require(terms.head(old) == terms.head(new), FAULT)?;
            let mut differences = terms.args(old).iter().zip(terms.args(new)).filter(|(old, new)| old != new);
            let (Some((&old_arg, &new_arg)), None) = (differences.next(), differences.next()) else {
                return Err(FAULT.to_string());
            };
            (old, new) = (old_arg, new_arg);
        }
        Ok(())
    }
}

fn occurs(terms: &Terms, part: Term, wholes: &[Term]) -> bool {
    terms.subterms(wholes, |whole| terms.size(whole) >= terms.size(part)).contains(&part)
}

/// A Skolem symbol takes the free variables of the quantifier's body, and then the others of the premises. The first
/// release took only those of the premise with that body, which [`check_skolem_dependencies`] then has to allow.
fn check_skolem_arguments(terms: &Terms, witness: Term, body: Option<Term>, premises: &[Term]) -> Judged<()> {
    let takes_variables_of =
        |premises: &[Term]| terms.variables(&[body.as_slice(), premises].concat()) == terms.args(witness);
    let has_body = |premise: Term| body.is_some_and(|body| occurs(terms, body, &[premise]));
    require(
        takes_variables_of(premises)
            || premises.iter().any(|&premise| has_body(premise) && takes_variables_of(&[premise])),
        "the Skolem symbol does not take the free variables of its premises",
    )
}

/// Checks that no Skolem symbol of a step leaves out a variable of the premises that it depends on. A unifier could
/// otherwise give that variable the witness itself as its value.
///
/// A witness depends on the formulas that it is in. If it is in several branches, it also depends on all that decides
/// between them.
pub(super) fn check_skolem_dependencies(
    terms: &Terms,
    rule: &Rule,
    premises: &[Term],
    values: &[Term],
    branches: &[Vec<Term>],
) -> Judged<()> {
    for (generator, &witness) in rule.generators().into_iter().zip(values) {
        if !matches!(generator, Generator::Skolem(_)) {
            continue;
        }
        let taken: FxHashSet<Term> = terms.args(witness).iter().copied().collect();
        let left_out: FxHashSet<Term> =
            terms.variables(premises).into_iter().filter(|variable| !taken.contains(variable)).collect();
        if left_out.is_empty() {
            continue;
        }
        let own: Vec<&Vec<Term>> = branches.iter().filter(|branch| occurs(terms, witness, branch)).collect();
        let mut formulas: Vec<Term> = own.iter().copied().flatten().copied().collect();
        if own.len() == 1 {
            formulas.retain(|&formula| occurs(terms, witness, &[formula]));
        }
        require(
            terms.variables(&formulas).iter().all(|variable| !left_out.contains(variable)),
            "the Skolem symbol does not take the free variables of its premises",
        )?;
    }
    Ok(())
}
