//! What jumps take along, worked out once for each formula and each kind of tails.

use super::jump::{Carried, OWN};
use super::labels::Labelling;
use crate::branch::{Instance, Workspace};
use crate::learning::encoding::Encoding;
use crate::learning::halt::Halt;
use pgeon_core::evidence::Conclusion;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Item, RuleId};
use pgeon_core::term::{Kind, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// What decides which formulas a jump takes along.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// The edges to its new label.
    Edges(Vec<Term>),
    /// Its rule, and the values of the metavariables that the tails read.
    Values(RuleId, Vec<Option<Term>>),
    /// The rule and the premises of a wide jump.
    Premises(RuleId, Vec<Term>),
}

/// The tails of all jumps with one key.
struct TailKind {
    /// The first such jump.
    instance: Instance,
    edges: Vec<Term>,
    /// For each formula met so far, its entries in [`Tails::carried`].
    known: FxHashMap<Var, Range<u32>>,
}

#[derive(Default)]
pub(super) struct Tails {
    kinds: Vec<TailKind>,
    numbers: FxHashMap<Key, usize>,
    carried: Vec<Carried>,
}

impl Tails {
    /// The number of the kind that a jump's tails are of.
    pub fn number(&mut self, key: Key, instance: &Instance) -> usize {
        debug_assert_eq!(self.kinds.len(), self.numbers.len());
        *self.numbers.entry(key).or_insert_with_key(|key| {
            let edges = if let Key::Edges(edges) = key { edges.clone() } else { Vec::new() };
            self.kinds.push(TailKind { instance: instance.clone(), edges, known: FxHashMap::default() });
            self.kinds.len() - 1
        })
    }

    /// The number of kinds so far.
    pub fn count(&self) -> usize {
        self.kinds.len()
    }

    pub fn edges(&self, kind: usize) -> &[Term] {
        &self.kinds[kind].edges
    }

    /// What one kind of tails takes along from a branch.
    pub fn load(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        mut labelling: Option<&mut Labelling>,
        kind: usize,
        branch: &[Var],
    ) -> Result<Vec<Carried>, Halt> {
        let mut load = Vec::new();
        for &source in branch {
            let entries = match self.kinds[kind].known.get(&source) {
                Some(entries) => entries.clone(),
                None => self.enter(ws, encoding, labelling.as_deref_mut(), kind, source)?,
            };
            load.extend(&self.carried[entries.start as usize..entries.end as usize]);
        }
        Ok(load)
    }

    /// Works out what one kind of tails makes of a formula, and returns the new entries.
    fn enter(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        labelling: Option<&mut Labelling>,
        kind: usize,
        source: Var,
    ) -> Result<Range<u32>, Halt> {
        let TailKind { instance, edges, known } = &mut self.kinds[kind];
        let start = self.carried.len() as u32;
        let formula = encoding.formula(source);
        match labelling {
            _ if ws.terms.kind(formula) == Kind::Group => {}
            Some(labelling) => {
                let vars = labelling.carry(ws, encoding, formula, edges)?;
                self.carried.extend(vars.into_iter().map(|var| Carried { source, branch: 0, var }));
            }
            None => carry(ws, encoding, instance, source, &mut self.carried)?,
        }
        let entries = start..self.carried.len() as u32;
        if !entries.is_empty() {
            encoding.solver_mut().mark_costly(source);
        }
        known.insert(source, entries.clone());
        Ok(entries)
    }
}

/// For each tail, the formulas that it has taken, each with what it binds for them.
type Members = Vec<Vec<(Term, Term)>>;

/// Adds to `out` what the tails of a jump make of one formula.
fn carry(
    ws: &mut Workspace,
    encoding: &mut Encoding,
    instance: &Instance,
    source: Var,
    out: &mut Vec<Carried>,
) -> Result<(), Halt> {
    let Some(members) = take(ws, instance, encoding.formula(source)) else { return Ok(()) };
    let mut branches = instance.conclusions(ws, &members)?.unwrap_or_default();
    if ws.rule(instance.rule).spread.is_some() {
        for own in branches.into_iter().flatten() {
            out.push(Carried { source, branch: OWN, var: encoding.var(ws, own.formula)? });
        }
        branches = vec![for_other_members(ws, instance, &members)?];
    }
    for (branch, conclusions) in (0..).zip(&branches) {
        for conclusion in conclusions.iter().filter(|conclusion| conclusion.source.is_some()) {
            out.push(Carried { source, branch, var: encoding.var(ws, conclusion.formula)? });
        }
    }
    Ok(())
}

/// A formula as the only member of the first tail that carries it.
fn take(ws: &mut Workspace, instance: &Instance, formula: Term) -> Option<Members> {
    let rule = ws.rule(instance.rule);
    for (number, tail) in rule.tails().enumerate() {
        if rule.carries(number)
            && let Some(member) = tail.take(&mut ws.terms, formula, &instance.env)
        {
            let mut members = vec![Vec::new(); number + 1];
            members[number].push((formula, member));
            return Some(members);
        }
    }
    None
}

/// What a formula gives the branches that a wide jump has for the other members.
fn for_other_members(ws: &mut Workspace, instance: &Instance, members: &Members) -> Result<Vec<Conclusion>, Stop> {
    let mut conclusions = Vec::new();
    for (place, item) in ws.rule(instance.rule).right[0].iter().enumerate() {
        if matches!(item, Item::Tail(..)) && !instance.conclude_item(ws, 0, place, members, &mut conclusions)? {
            break;
        }
    }
    Ok(conclusions)
}
