//! The one join of premises: it extends a partial match by one premise at a time, from the candidates that a source
//! offers. [`Joins`] is the source for a branch that grows, and [`join_list`] that for a plain list of formulas.

use super::Workspace;
use crate::program::{Env, Premise, Program};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Term, Terms};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// For each symbol of the calculus, and last for all others, the premises that a formula with that head may match.
pub struct Triggers(Vec<Vec<(RuleId, usize)>>);

impl Triggers {
    pub fn new(program: &Program, rules: &[RuleId]) -> Self {
        let mut by_head = vec![Vec::new(); program.calculus.signature.symbols.len() + 1];
        for &rule in rules {
            for (number, premise) in program.rules[rule.0].premises().iter().enumerate() {
                for (head, list) in by_head.iter_mut().enumerate() {
                    if premise.head.is_none_or(|sym| sym.0 as usize == head) && !list.contains(&(rule, number)) {
                        list.push((rule, number));
                    }
                }
            }
        }
        Triggers(by_head)
    }

    pub fn of(&self, ws: &Workspace, formula: Term) -> &[(RuleId, usize)] {
        &self.0[(ws.terms.head(formula).0 as usize).min(self.0.len() - 1)]
    }
}

/// A rule's premises, matched with different formulas.
#[derive(Clone)]
pub struct Joined {
    pub rule: RuleId,
    /// The caller's number for each premise's formula.
    pub ids: SmallVec<[u32; 4]>,
    pub env: Env,
}

impl Joined {
    /// A match of none of a rule's premises yet.
    pub fn new(rule: RuleId, premises: usize, env: Env) -> Self {
        Joined { rule, ids: smallvec![UNMATCHED; premises], env }
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.ids.len()).filter(|&premise| self.ids[premise] == UNMATCHED)
    }
}

/// Where the formulas of a match come from.
trait Source {
    /// An open premise, and the formulas that may match it, each with its number.
    fn candidates(&self, premises: &[Premise], partial: &Joined) -> (usize, impl Iterator<Item = (u32, Term)>);
}

/// Adds to `out` every way to complete a match. `spend` hears of the work, and says whether to go on.
fn join(
    terms: &mut Terms,
    source: &impl Source,
    premises: &[Premise],
    partial: Joined,
    out: &mut Vec<Joined>,
    spend: &mut impl FnMut() -> bool,
) {
    if partial.open().next().is_none() {
        return out.push(partial);
    }
    if !spend() {
        return;
    }
    let (number, candidates) = source.candidates(premises, &partial);
    for (id, formula) in candidates.filter(|(id, _)| !partial.ids.contains(id)) {
        if let Some(env) = premises[number].extend(terms, formula, &partial.env) {
            let mut ids = partial.ids.clone();
            ids[number] = id;
            join(terms, source, premises, Joined { rule: partial.rule, ids, env }, out, spend);
        }
    }
}

impl Source for &[Term] {
    fn candidates(&self, _: &[Premise], partial: &Joined) -> (usize, impl Iterator<Item = (u32, Term)>) {
        (partial.open().next().unwrap_or(0), (0..).zip(self.iter().copied()))
    }
}

/// The ways to complete a match with formulas of a list, which go by their places. Earlier places come first.
pub fn join_list(
    terms: &mut Terms,
    budget: &mut Budget,
    premises: &[Premise],
    formulas: &[Term],
    start: Joined,
) -> Result<Vec<Joined>, Stop> {
    let (mut found, mut spent) = (Vec::new(), Ok(()));
    join(terms, &formulas, premises, start, &mut found, &mut || {
        spent = spent.and_then(|()| budget.spend(1 + formulas.len() / 8));
        spent.is_ok()
    });
    spent.map(|()| found)
}

/// A premise, and one of its shared metavariables with its value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    rule: u32,
    premise: u16,
    slot: u16,
    value: Term,
}

impl Key {
    fn new(rule: RuleId, premise: usize, bound: Option<(usize, Term)>) -> Key {
        let (slot, value) = bound.map_or((u16::MAX, Term::at(0)), |(slot, value)| (slot as u16, value));
        Key { rule: rule.0 as u32, premise: premise as u16, slot, value }
    }
}

struct Link {
    key: Key,
    id: u32,
    formula: Term,
    older: Option<u32>,
    length: u32,
}

const UNMATCHED: u32 = u32::MAX;

/// The formulas that match premises of rules with several, as one list for each key.
#[derive(Default)]
pub struct Joins {
    newest: FxHashMap<Key, u32>,
    links: Vec<Link>,
    /// While this is set, a formula with very many partners meets only the newest. Each entry is a match of one
    /// premise, and the newest partner that it has not met.
    postponed: Option<Vec<(Joined, u32)>>,
}

/// A list of partners that is too long, and how many of them a formula meets at once.
const CROWD: (u32, usize) = (64, 4);

/// A part of one of the lists of [`Joins`], for the one premise that is open: where it starts, and its length.
struct Stretch<'j>(&'j Joins, u32, usize);

impl Source for Stretch<'_> {
    fn candidates(&self, _: &[Premise], partial: &Joined) -> (usize, impl Iterator<Item = (u32, Term)>) {
        let links = self.0.list(Some(self.1)).take(self.2).map(|link| &self.0.links[link as usize]);
        (partial.open().next().unwrap_or(0), links.map(|link| (link.id, link.formula)))
    }
}

impl Joins {
    /// Joins that put off most matches where there are very many. A proof may well need only the latest.
    pub fn postponing() -> Self {
        Joins { postponed: Some(Vec::new()), ..Joins::default() }
    }

    /// Adds to `out` some of the matches that were put off, and says whether there were any. After the last of them,
    /// no more are put off.
    pub fn catch_up(&mut self, ws: &mut Workspace, out: &mut Vec<Joined>) -> bool {
        let Some((partial, rest)) = self.postponed.as_mut().and_then(Vec::pop) else { return false };
        self.postponed.take_if(|postponed| postponed.is_empty());
        let premises = ws.rule(partial.rule).premises();
        join(&mut ws.terms, &Stretch(self, rest, usize::MAX), premises, partial, out, &mut || true);
        true
    }

    fn list(&self, newest: Option<u32>) -> impl Iterator<Item = u32> {
        std::iter::successors(newest, |&link| self.links[link as usize].older)
    }

    /// The open premise with the fewest candidates, and the newest of those.
    fn shortest(&self, premises: &[Premise], partial: &Joined) -> (usize, Option<u32>) {
        let mut best: Option<(usize, Option<u32>)> = None;
        let length = |link: Option<u32>| link.map_or(0, |link| self.links[link as usize].length);
        for number in partial.open() {
            let slots = premises[number].slots.iter();
            let mut keys = slots.filter_map(|&slot| Some((slot, partial.env.get(slot)?))).peekable();
            let unkeyed = keys.peek().is_none().then_some(None);
            for bound in keys.map(Some).chain(unkeyed) {
                let link = self.newest.get(&Key::new(partial.rule, number, bound)).copied();
                if best.is_none_or(|(_, shortest)| length(link) < length(shortest)) {
                    best = Some((number, link));
                }
            }
        }
        best.unwrap_or_default()
    }

    /// Files a formula, and adds to `out` each match that has it as one premise and earlier formulas as the others.
    pub fn insert(&mut self, ws: &mut Workspace, triggers: &Triggers, formula: Term, id: u32, out: &mut Vec<Joined>) {
        for &(rule, number) in triggers.of(ws, formula) {
            let compiled = ws.rule(rule);
            let premises = compiled.premises();
            ws.statistics.rules[rule.0].tries += 1;
            let mut env = compiled.env();
            if !premises[number].matches(&mut ws.terms, formula, &mut env) {
                continue;
            }
            let mut ids = smallvec![UNMATCHED; premises.len()];
            ids[number] = id;
            if premises.len() > 1 {
                let shared = &premises[number].slots;
                for &slot in shared {
                    self.file(Key::new(rule, number, env.get(slot).map(|value| (slot, value))), id, formula);
                }
                if shared.is_empty() || premises.len() > 2 {
                    self.file(Key::new(rule, number, None), id, formula);
                }
            }
            let partial = Joined { rule, ids, env };
            let crowd = (premises.len() == 2 && self.postponed.is_some()).then(|| self.shortest(premises, &partial).1);
            let Some(newest) = crowd.flatten().filter(|&link| self.links[link as usize].length > CROWD.0) else {
                join(&mut ws.terms, self, premises, partial, out, &mut || true);
                continue;
            };
            join(&mut ws.terms, &Stretch(self, newest, CROWD.1), premises, partial.clone(), out, &mut || true);
            let rest = self.list(Some(newest)).nth(CROWD.1).map(|rest| (partial, rest));
            self.postponed.get_or_insert_default().extend(rest);
        }
    }

    fn file(&mut self, key: Key, id: u32, formula: Term) {
        let older = self.newest.insert(key, self.links.len() as u32);
        let length = older.map_or(0, |link| self.links[link as usize].length) + 1;
        self.links.push(Link { key, id, formula, older, length });
    }

    /// Forgets the formulas numbered `id` and later.
    pub fn rewind(&mut self, id: u32) {
        while let Some(link) = self.links.pop_if(|link| link.id >= id) {
            match link.older {
                Some(older) => self.newest.insert(link.key, older),
                None => self.newest.remove(&link.key),
            };
        }
    }
}

impl Source for Joins {
    fn candidates(&self, premises: &[Premise], partial: &Joined) -> (usize, impl Iterator<Item = (u32, Term)>) {
        let (number, newest) = self.shortest(premises, partial);
        (number, self.list(newest).map(|link| &self.links[link as usize]).map(|link| (link.id, link.formula)))
    }
}
