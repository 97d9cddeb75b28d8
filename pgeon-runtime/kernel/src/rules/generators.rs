//! The values that a step gives for the generators of its rule: whether each is one that its generator can have.

use super::instance::{Choices, Novelty};
use super::named::Named;
use super::origins::Origins;
use super::rulebook::Rulebook;
use super::skolem::check_skolem_arguments;
use super::trust::Trust;
use crate::analysis::individuals::counts_terms;
use crate::terms::{Assignment, Branch, Store};
use crate::verdict::{Judged, reject, require};
use pgeon_core::rules::{Extern, Generator, Pattern, Rule};
use pgeon_core::term::{Kind, Sym, Term};
use rustc_hash::FxHashSet;

/// What the free variables of a proof stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Variables {
    /// Each is one term throughout the proof, which a unifier may choose.
    Rigid,
    /// Each step holds for all their values.
    Universal,
}

/// A generator, and the place in a rule's instance at which it runs.
pub struct Site<'a> {
    pub assignment: &'a Assignment,
    pub generator: &'a Generator,
    pub branch: &'a Branch,
    pub choices: &'a Choices<'a>,
}

/// All that the values of generators depend on, beside their sites.
pub struct Generators<'c> {
    rulebook: &'c Rulebook<'c>,
    /// The formulas of the problem, before rewriting.
    problem: &'c [Term],
    /// The subterms of the problem, after rewriting.
    parts: FxHashSet<Term>,
    named: Vec<Named>,
    /// The symbols that `@term()` has given, and that no step has introduced yet.
    pub strangers: FxHashSet<Sym>,
    pub variables: Variables,
    pub origins: Origins,
}

impl<'c> Generators<'c> {
    pub fn new(store: &mut Store, rulebook: &'c Rulebook<'c>, problem: &'c [Term], root: &[Term]) -> Judged<Self> {
        Ok(Generators {
            rulebook,
            problem,
            parts: store.parts(root).into_iter().collect(),
            named: Named::all(store, rulebook, problem)?,
            strangers: FxHashSet::default(),
            variables: Variables::Rigid,
            origins: Origins::default(),
        })
    }

    /// Checks a value that is closed and has the right type.
    pub fn check(&mut self, store: &mut Store, trust: &mut Trust, value: Term, site: &Site) -> Judged<()> {
        let is_schematic = self.variables == Variables::Universal;
        match site.generator {
            Generator::Fresh | Generator::Term if is_schematic => any_term(store, value),
            Generator::Constant | Generator::Skolem(_) if is_schematic => self.witness_function(store, value, site),
            Generator::Fresh => self.fresh(store, value, site),
            Generator::Constant => self.constant(store, value, site),
            Generator::Skolem(body) => self.skolem(store, body.and_then(|slot| site.assignment[slot]), value, site),
            Generator::Applied(args) => self.skolem_applied(store, args, value, site),
            Generator::Term => self.term(store, value),
            Generator::Branch => branch_term(store, value, site),
            Generator::Names(join, default) => self.names(store, *join, default, value, site),
            Generator::Subformula(None) => self.part_of_problem(value),
            Generator::Subformula(Some(whole)) => part_of_formula(store, whole, value, site),
            Generator::Replace(parts, both_ways) => replacement(store, parts, *both_ways, value, site),
            Generator::Extern(number, _) => rust_function(trust, &store.calculus.externs[*number]),
        }?;
        if site.generator.invents() {
            self.strangers.remove(&store.terms.head(value));
        }
        self.origins.admit(store, &[value]);
        Ok(())
    }

    /// Whether the symbol on top of a value is of this kind, and new.
    fn is_new(&self, store: &Store, value: Term, kind: Kind, site: &Site) -> bool {
        let is_mentioned = self.origins.is_mentioned(store.terms.head(value));
        store.terms.kind(value) == kind && (!is_mentioned || site.choices.novelty == Novelty::Established)
    }

    /// `@fresh()`: a free variable that occurs nowhere yet. So it is tied to no other term, and stands for any.
    fn fresh(&self, store: &Store, value: Term, site: &Site) -> Judged<()> {
        require(self.is_new(store, value, Kind::Variable, site), "the variable is not new")
    }

    /// `@constant()`: the eigenvariable condition. Nothing has been said of the constant, so a model of the branch can
    /// be extended to let it name the thing that the rule says there is.
    fn constant(&self, store: &Store, value: Term, site: &Site) -> Judged<()> {
        let is_constant = store.terms.args(value).is_empty();
        require(is_constant && self.is_new(store, value, Kind::New, site), "the constant is not new")
    }

    /// `@skolem()`: a new function of the free variables of the premises. A model can be extended to let it choose a
    /// witness for each of their values.
    fn skolem(&self, store: &Store, body: Option<Term>, value: Term, site: &Site) -> Judged<()> {
        require(self.is_new(store, value, Kind::New, site), "the Skolem symbol is not new")?;
        check_skolem_arguments(store, value, body, site.choices.premises)
    }

    /// `@skolem(A, B)`: a new function of just these terms. That the witness depends on no others is what the rule
    /// says.
    fn skolem_applied(&self, store: &mut Store, args: &[Pattern], value: Term, site: &Site) -> Judged<()> {
        require(self.is_new(store, value, Kind::New, site), "the Skolem symbol is not new")?;
        let args = site.assignment.build_all(store, args)?;
        require(args == store.terms.args(value), "the Skolem symbol does not take the rule's arguments")
    }

    /// `@constant()` or `@skolem()` in a schema: a new function, whose value in each ground instance stands for the
    /// symbol that the rule makes there. Its arguments are checked once the rule's conclusions are known.
    fn witness_function(&self, store: &Store, value: Term, site: &Site) -> Judged<()> {
        require(self.is_new(store, value, Kind::New, site), "the witness is not new")
    }

    /// `@term()`: a ground term of the symbols that the problem and the rules have brought.
    ///
    /// If no rule counts terms, any other symbol does no harm: a term of the branch in its place gives a proof too.
    /// Otherwise the symbol must come from a later jump, or from a step that the proof left out. The verdict mentions
    /// it unless a step introduces it.
    fn term(&mut self, store: &Store, value: Term) -> Judged<()> {
        require(!store.terms.has_variable(value), "the term is not ground")?;
        let strangers = self.origins.strangers_in(store, value);
        if !strangers.is_empty() && self.rulebook.rules().any(counts_terms) {
            let can_be_brought = self.rulebook.rules().any(Rule::invents);
            require(can_be_brought, "the term has a symbol that neither the problem nor a rule can have brought")?;
            self.strangers.extend(strangers);
        }
        Ok(())
    }

    /// `@names(f, A)`: the problem's names of a type joined by `f`, or `A` if it has none. The kernel works this one
    /// value out for itself. A rule takes it for all that there is, so the problem may speak of nothing else.
    fn names(&self, store: &mut Store, join: Sym, default: &Pattern, value: Term, site: &Site) -> Judged<()> {
        let sort = store.terms.sort(value);
        for named in &self.named {
            if named.sort == sort
                && let Some(&other) = named.others.first()
            {
                return reject(format!("`@names` leaves out `{}`, which the problem has too", store.show(other)));
            }
        }
        let default = site.assignment.build(store, default)?;
        let mut names = store.terms.names_in(sort, self.problem);
        let mut joined = names.pop().unwrap_or(default);
        for name in names.into_iter().rev() {
            joined = store.terms.app(join, &[name, joined]);
        }
        require(value == joined, "these are not the problem's names")
    }

    /// `@subformula()`: the rule holds for each part of the first branch, so a step may choose any.
    fn part_of_problem(&self, value: Term) -> Judged<()> {
        require(self.parts.contains(&value), "this is no part of the problem")
    }
}

/// `@term()` or `@fresh()` in a schema: a variable. The rule allows every term, so the step holds for all its values.
fn any_term(store: &Store, value: Term) -> Judged<()> {
    require(store.terms.kind(value) == Kind::Variable, "the value is no variable")
}

/// `@branch()`: the rule holds for each term that stands on the branch, so a step may choose any.
fn branch_term(store: &Store, value: Term, site: &Site) -> Judged<()> {
    require(store.occurs(value, &site.branch.formulas()), "the term is not on the branch")
}

/// `@subformula(A)`: the rule holds for each part of `A`, so a step may choose any.
fn part_of_formula(store: &mut Store, whole: &Pattern, value: Term, site: &Site) -> Judged<()> {
    let whole = site.assignment.build(store, whole)?;
    require(store.occurs(value, &[whole]), "this is no part of the formula")
}

/// `A[S <- T]`, or `A[S <-> T]`: `A` with `T` for one occurrence of `S`, or also the other way round. Such a term
/// differs from `A` along a single path, and that path ends in `S` and `T`.
fn replacement(store: &mut Store, parts: &[Pattern; 3], both_ways: bool, value: Term, site: &Site) -> Judged<()> {
    const FAULT: &str = "this is no replacement of one subterm";
    let whole = site.assignment.build(store, &parts[0])?;
    let from = site.assignment.build(store, &parts[1])?;
    let to = site.assignment.build(store, &parts[2])?;
    if from == to {
        return require(value == whole && store.occurs(from, &[whole]), FAULT);
    }
    let mut old = whole;
    let mut new = value;
    loop {
        if (old, new) == (from, to) || (both_ways && (old, new) == (to, from)) {
            return Ok(());
        }
        require(store.terms.head(old) == store.terms.head(new), FAULT)?;
        let differences: Vec<(Term, Term)> = store.differences(old, new).collect();
        let [only] = differences[..] else { return reject(FAULT) };
        (old, new) = only;
    }
}

/// A generator in Rust. The kernel cannot run it, so it takes the step's word, and the verdict says so.
fn rust_function(trust: &mut Trust, generator: &Extern) -> Judged<()> {
    trust.function(generator);
    Ok(())
}
