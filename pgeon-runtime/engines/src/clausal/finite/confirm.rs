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
use crate::learning::{self, Instances};
use crate::plan::{Part, Presentation};
use pgeon_core::evidence::tuples;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Kind, Sort, Sym, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashMap;

struct Elements {
    all: FxHashMap<Sort, Vec<Term>>,
    witnesses: Vec<RuleId>,
    equality: Option<Equality>,
    /// The atoms that the model decides. A branch must agree with them.
    atoms: FxHashMap<Term, bool>,
    /// The numbers of formulas and of closures that have been looked at.
    seen: (usize, usize),
}

/// The saturated branch, if the rules give one. `sizes` has the size of each type of individuals.
pub(super) fn confirm(
    ws: &mut Workspace,
    (part, root): (&Part, &Branch),
    sizes: &[(Sort, u32)],
    (model, shapes): (&Model, &[Shape]),
) -> Result<Option<Found>, Stop> {
    let elements = |&(sort, size): &(Sort, u32)| (sort, (0..size).map(|_| ws.terms.fresh_symbol(sort, &[])).collect());
    let (all, mut values): (FxHashMap<Sort, Vec<Term>>, _) = (sizes.iter().map(elements).collect(), Vec::new());
    for sym in (0..ws.terms.symbols().len() as u32).map(Sym) {
        let symbol = ws.terms.symbol(sym).clone();
        let Some(range) = all.get(&symbol.sort).filter(|_| matches!(symbol.kind, Kind::Problem | Kind::Connective))
        else {
            continue;
        };
        let Some(domains) = symbol.args.iter().map(|sort| all.get(sort)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        for args in tuples(domains.iter().map(|domain| domain.len() as u32).collect()) {
            ws.budget.spend(4)?;
            let value = model.functions.get(&sym).map_or(0, |values| values.at(&args));
            let args: Vec<Term> = args.iter().zip(&domains).map(|(&arg, domain)| domain[arg as usize]).collect();
            values.push((ws.terms.app(sym, &args), range[value as usize]));
        }
    }
    ws.interpret(values);
    let root = root.formulas.iter().map(|&formula| ws.normalize(formula)).collect::<Result<Vec<Term>, Stop>>()?;
    let part = Part { presentation: Presentation { labels: None, ..part.presentation.clone() }, ..part.clone() };
    let witnesses = part.moves.moves().into_iter().map(|it| it.rule).filter(|it| ws.rule(*it).invents()).collect();
    let (equality, atoms) = (Equality::of(ws, &part.moves), atoms(ws, &all, model, shapes)?);
    let mut elements = Elements { all, witnesses, equality, atoms, seen: (0, 0) };
    loop {
        let found = learning::search(ws, &part, &Branch::new(root.clone(), false), Some(&mut elements))?;
        if matches!(found, Found::Open(_) | Found::Unread(_)) {
            return Ok(Some(found));
        }
        // Where clauses were left out, other atoms may do with the same functions.
        elements.seen = (0, 0);
        if std::mem::take(&mut elements.atoms).is_empty() {
            return Ok(None);
        }
    }
}

/// The instances of the flat shapes that have a predicate in the model, each with whether it holds.
fn atoms(
    ws: &mut Workspace,
    all: &FxHashMap<Sort, Vec<Term>>,
    model: &Model,
    shapes: &[Shape],
) -> Result<FxHashMap<Term, bool>, Stop> {
    let mut atoms = FxHashMap::default();
    for (shape, values) in model.predicates.iter().map(|(&number, values)| (&shapes[number], values)) {
        let domains: Option<Vec<_>> = shape.variables.iter().map(|&it| all.get(&ws.terms.sort(it))).collect();
        let Some(domains) = domains.filter(|_| shape.is_flat) else { continue };
        for args in tuples(domains.iter().map(|domain| domain.len() as u32).collect()) {
            ws.budget.spend(4)?;
            let elements = args.iter().zip(&domains).map(|(&arg, domain)| domain[arg as usize]);
            let pairs: Vec<(Term, Term)> = shape.variables.iter().copied().zip(elements).collect();
            atoms.insert(ws.terms.instantiate(shape.formula, &pairs), values.at(&args) == 1);
        }
    }
    Ok(atoms)
}

impl Elements {
    fn instantiate(&self, ws: &mut Workspace, encoding: &mut Encoding, joined: &Joined) -> Result<(), Stop> {
        let (rule, matched, mut alternatives) = (ws.rule(joined.rule), encoding.instance(joined), Vec::new());
        let domains: Vec<&Vec<Term>> = rule.generated().filter_map(|it| self.all.get(&it.individuals()?)).collect();
        for choice in tuples(domains.iter().map(|domain| domain.len() as u32).collect()) {
            let values: Vec<Term> = domains.iter().zip(choice).map(|(domain, it)| domain[it as usize]).collect();
            if !rule.invents() {
                encoding.instantiate(ws, matched.clone(), &values, false)?;
            } else if let Some(instance) = matched.clone().suppose(ws, &values)? {
                for formulas in instance.conclusions(ws, &[])?.into_iter().flatten() {
                    let group = encoding.group(ws, &formulas);
                    alternatives.push(encoding.var(ws, group)?);
                }
            }
        }
        alternatives.sort_unstable();
        alternatives.dedup();
        if !alternatives.is_empty() {
            encoding.solver.add(&joined.ids, &alternatives, 0, joined.rule.0);
        }
        Ok(())
    }
}

impl Instances for Elements {
    fn witnesses(&self) -> &[RuleId] {
        &self.witnesses
    }

    /// There are few enough to make all instances of a match at once.
    fn follow(&mut self, ws: &mut Workspace, encoding: &mut Encoding) -> Result<(), Stop> {
        for joined in std::mem::take(&mut encoding.deferred) {
            self.instantiate(ws, encoding, &joined)?;
        }
        // A true atom gets its variable now, so that its closures show what it excludes.
        for (&atom, _) in self.atoms.iter().take_while(|_| self.seen.0 == 0).filter(|it| *it.1) {
            encoding.var(ws, atom)?;
        }
        let (formulas, closures) =
            std::mem::replace(&mut self.seen, (encoding.formulas.len(), encoding.closures.len()));
        let value = |var: Var| self.atoms.get(&encoding.formulas[var as usize]).copied();
        let is_false = |&var: &Var| {
            let sides = self.equality.as_ref().and_then(|it| it.sides(ws, encoding.formulas[var as usize]));
            value(var) == Some(false) || sides.is_some_and(|[left, right]| left != right)
        };
        let opposite = |closure: &[Var]| match *closure {
            [one, other] if value(one) == Some(true) => Some(other),
            [one, other] if value(other) == Some(true) => Some(one),
            _ => None,
        };
        let opposites = encoding.closures[closures..].iter().filter_map(|closure| opposite(closure));
        for var in Vec::from_iter((formulas as Var..self.seen.0 as Var).filter(is_false).chain(opposites)) {
            // No rule gives this step, and no proof of this search is used.
            let step = encoding.solver.recorder().chain(&[encoding.formulas[var as usize]], &[], &[]);
            encoding.solver.add(&[var], &[], step, ws.calculus.rules.len());
        }
        Ok(())
    }

    fn extend(&mut self, ws: &mut Workspace, encoding: &mut Encoding, _: &[Var]) -> Result<bool, Stop> {
        let is_behind = !encoding.deferred.is_empty() || self.seen.0 < encoding.formulas.len();
        self.follow(ws, encoding).map(|()| is_behind)
    }
}
