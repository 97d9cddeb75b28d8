//! Holds a finite model against the calculus's own rules.
//!
//! Each term is rewritten to its value. A rule that takes any term gets every element, and one that asks for a witness
//! may have any. If a branch then saturates, and equates no two elements, every derivation with real terms maps into
//! it. So the problem is open, whatever the clauses have left out. The model's atoms only steer the search for that
//! branch.

use super::ground::Model;
use crate::branch::{Branch, Joined, Workspace};
use crate::clausal::shapes::Shape;
use crate::found::Found;
use crate::instances::Equality;
use crate::learning::encoding::Encoding;
use crate::learning::{self, Halt, Instances};
use crate::plan::{Part, Presentation};
use crate::settings::learning::WORK_PER_MODEL_ENTRY;
use pgeon_core::evidence::{Tuple, tuples};
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Kind, Sort, Sym, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashMap;

/// The elements of each type of individuals, as new constants.
type Domains = FxHashMap<Sort, Vec<Term>>;

/// The source of instances that gives each rule every element.
struct Elements {
    domains: Domains,
    witnesses: Vec<RuleId>,
    equality: Option<Equality>,
    /// The atoms that the model decides. A branch must agree with them.
    atoms: FxHashMap<Term, bool>,
    seen: Seen,
}

/// How much of an encoding has been held against the model.
#[derive(Default)]
struct Seen {
    formulas: usize,
    closures: usize,
}

/// The saturated branch, if the rules give one. `sizes` has the size of each type of individuals.
pub(super) fn confirm(
    ws: &mut Workspace,
    (part, root): (&Part, &Branch),
    sizes: &[(Sort, u32)],
    (model, shapes): (&Model, &[Shape]),
) -> Result<Option<Found>, Stop> {
    let mut domains = Domains::default();
    for &(sort, size) in sizes {
        domains.insert(sort, (0..size).map(|_| ws.terms.fresh_symbol(sort, &[])).collect());
    }
    let Some(values) = function_values(ws, &domains, model)? else { return Ok(None) };
    ws.interpret(values);
    let root = root.formulas.iter().map(|&formula| ws.normalize(formula)).collect::<Result<Vec<Term>, Stop>>()?;
    // Labels are elements like any others here, and no worlds.
    let part = Part { presentation: Presentation { labels: None, ..part.presentation.clone() }, ..part.clone() };
    let mut elements = Elements {
        witnesses: part.moves.moves().into_iter().map(|by| by.rule).filter(|&rule| ws.rule(rule).invents()).collect(),
        equality: Equality::of(ws, &part.moves),
        atoms: atoms(ws, &domains, model, shapes)?,
        domains,
        seen: Seen::default(),
    };
    loop {
        let found = learning::search(ws, &part, &Branch::new(root.clone(), false), Some(&mut elements))?;
        if matches!(found, Found::Open(_) | Found::Unread(_)) {
            return Ok(Some(found));
        }
        if elements.atoms.is_empty() {
            return Ok(None);
        }
        // Where clauses were left out, other atoms may do with the same functions.
        elements.atoms.clear();
        elements.seen = Seen::default();
    }
}

fn sizes_of(domains: &[&Vec<Term>]) -> Tuple {
    domains.iter().map(|domain| domain.len() as u32).collect()
}

/// The elements at these places.
fn chosen(domains: &[&Vec<Term>], places: &[u32]) -> Vec<Term> {
    domains.iter().zip(places).map(|(domain, &place)| domain[place as usize]).collect()
}

/// Each function's terms over the elements, with their values. `None` if one has an argument that is no individual.
fn function_values(ws: &mut Workspace, all: &Domains, model: &Model) -> Result<Option<Vec<(Term, Term)>>, Stop> {
    let mut values = Vec::new();
    for sym in (0..ws.terms.symbols().len() as u32).map(Sym) {
        let symbol = ws.terms.symbol(sym);
        if !matches!(symbol.kind, Kind::Problem | Kind::Connective) {
            continue;
        }
        let Some(range) = all.get(&symbol.sort) else { continue };
        let Some(domains) = symbol.args.iter().map(|sort| all.get(sort)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        for places in tuples(sizes_of(&domains)) {
            ws.budget.spend(WORK_PER_MODEL_ENTRY)?;
            // A function that no clause mentions may have any value.
            let value = model.functions.get(&sym).map_or(0, |table| table.at(&places));
            values.push((ws.terms.app(sym, &chosen(&domains, &places)), range[value as usize]));
        }
    }
    Ok(Some(values))
}

/// The instances of the flat shapes that have a predicate in the model, each with whether it holds.
fn atoms(ws: &mut Workspace, all: &Domains, model: &Model, shapes: &[Shape]) -> Result<FxHashMap<Term, bool>, Stop> {
    let mut atoms = FxHashMap::default();
    for (&number, table) in model.predicates.iter() {
        let shape = &shapes[number];
        if !shape.is_flat {
            continue;
        }
        let domain_of = |&variable: &Term| all.get(&ws.terms.sort(variable));
        let Some(domains) = shape.variables.iter().map(domain_of).collect::<Option<Vec<_>>>() else { continue };
        for places in tuples(sizes_of(&domains)) {
            ws.budget.spend(WORK_PER_MODEL_ENTRY)?;
            let pairs: Vec<(Term, Term)> = shape.variables.iter().copied().zip(chosen(&domains, &places)).collect();
            atoms.insert(ws.terms.instantiate(shape.formula, &pairs), table.at(&places) == 1);
        }
    }
    Ok(atoms)
}

impl Elements {
    /// Gives a match every choice of elements; or, if its rule makes a witness, at least one.
    fn instantiate(&self, ws: &mut Workspace, encoding: &mut Encoding, joined: &Joined) -> Result<(), Halt> {
        let rule = ws.rule(joined.rule);
        let matched = encoding.instance(joined);
        let domains: Vec<&Vec<Term>> =
            rule.generated().filter_map(|generated| self.domains.get(&generated.individuals()?)).collect();
        let mut alternatives = Vec::new();
        for places in tuples(sizes_of(&domains)) {
            let values = chosen(&domains, &places);
            if !rule.invents() {
                encoding.instantiate(ws, matched.clone(), &values)?;
            } else if let Some(instance) = matched.clone().suppose(ws, &values)? {
                for conclusions in instance.conclusions(ws, &[])?.unwrap_or_default() {
                    alternatives.push(encoding.group_var(ws, &conclusions)?);
                }
            }
        }
        alternatives.sort_unstable();
        alternatives.dedup();
        if !alternatives.is_empty() {
            encoding.demand_without_proof(joined, &alternatives);
        }
        Ok(())
    }

    /// The formulas that the model keeps off the branch, as far as the encoding shows that since the last look.
    fn newly_excluded(&mut self, ws: &mut Workspace, encoding: &Encoding) -> Vec<Var> {
        let truth = |var: Var| self.atoms.get(&encoding.formula(var)).copied();
        let mut excluded = Vec::new();
        for var in self.seen.formulas as Var..encoding.count() as Var {
            let sides = self.equality.as_ref().and_then(|equality| equality.sides(ws, encoding.formula(var)));
            let equates_two_elements = sides.is_some_and(|[left, right]| left != right);
            if equates_two_elements || truth(var) == Some(false) {
                excluded.push(var);
            }
        }
        for closure in &encoding.closures()[self.seen.closures..] {
            match closure[..] {
                [one, other] if truth(one) == Some(true) => excluded.push(other),
                [one, other] if truth(other) == Some(true) => excluded.push(one),
                _ => {}
            }
        }
        self.seen = Seen { formulas: encoding.count(), closures: encoding.closures().len() };
        excluded
    }
}

impl Instances for Elements {
    fn witnesses(&self) -> &[RuleId] {
        &self.witnesses
    }

    /// There are few enough to make all instances of a match at once.
    fn follow(&mut self, ws: &mut Workspace, encoding: &mut Encoding) -> Result<(), Halt> {
        for joined in encoding.take_deferred() {
            self.instantiate(ws, encoding, &joined)?;
        }
        // A true atom gets its variable at the first look, so that its closures show what it excludes.
        if self.seen.formulas == 0 {
            for (&atom, &holds) in &self.atoms {
                if holds {
                    encoding.var(ws, atom)?;
                }
            }
        }
        for var in self.newly_excluded(ws, encoding) {
            encoding.forbid_without_proof(var);
        }
        Ok(())
    }

    fn extend(&mut self, ws: &mut Workspace, encoding: &mut Encoding, _: &[Var]) -> Result<bool, Halt> {
        let is_behind = !encoding.deferred().is_empty() || self.seen.formulas < encoding.count();
        self.follow(ws, encoding)?;
        Ok(is_behind)
    }
}
