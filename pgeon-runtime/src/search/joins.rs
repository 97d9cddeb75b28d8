//! Sorts each new formula to the premises that it matches, once, and finds the matches that it completes.

use crate::calculus::{Calculus, Env, Premise, RuleId};
use crate::term::Term;
use crate::workspace::Workspace;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// For each symbol of the calculus, and last for all others, the premises that a formula with that head may match.
pub(crate) struct Triggers(Vec<Vec<(RuleId, usize)>>);

impl Triggers {
    pub fn new(calculus: &Calculus, rules: &[RuleId]) -> Self {
        let mut by_head = vec![Vec::new(); calculus.signature.symbols.len() + 1];
        for &rule in rules {
            for (number, premise) in calculus.rules[rule.0].premises().iter().enumerate() {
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

/// All premises of a rule, matched.
#[derive(Clone)]
pub(crate) struct Joined {
    pub rule: RuleId,
    /// The caller's number for each premise's formula.
    pub ids: SmallVec<[u32; 4]>,
    pub env: Env,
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
        let (slot, value) = bound.map_or((u16::MAX, Term(0)), |(slot, value)| (slot as u16, value));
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
pub(crate) struct Joins {
    newest: FxHashMap<Key, u32>,
    links: Vec<Link>,
}

impl Joins {
    /// Files a formula, and adds to `out` each match that has it as one premise and earlier formulas as the others.
    pub fn insert(&mut self, ws: &mut Workspace, triggers: &Triggers, formula: Term, id: u32, out: &mut Vec<Joined>) {
        for &(rule, number) in triggers.of(ws, formula) {
            let compiled = &ws.calculus.rules[rule.0];
            let premises = compiled.premises();
            ws.statistics.rules[rule.0].tries += 1;
            let mut env = Env::new(compiled.slots);
            if (premises[number].matches)(&mut ws.terms, formula, &mut env).is_none() {
                continue;
            }
            let mut ids = smallvec![UNMATCHED; premises.len()];
            ids[number] = id;
            if premises.len() > 1 {
                let shared = premises[number].slots;
                for &slot in shared {
                    self.file(Key::new(rule, number, env.get(slot).map(|value| (slot, value))), id, formula);
                }
                if shared.is_empty() || premises.len() > 2 {
                    self.file(Key::new(rule, number, None), id, formula);
                }
            }
            self.complete(ws, premises, Joined { rule, ids, env }, out);
        }
    }

    fn file(&mut self, key: Key, id: u32, formula: Term) {
        let older = self.newest.insert(key, self.links.len() as u32);
        let length = older.map_or(0, |link| self.links[link as usize].length) + 1;
        self.links.push(Link { key, id, formula, older, length });
    }

    /// Extends a partial match by the open premise with the fewest candidates.
    fn complete(&self, ws: &mut Workspace, premises: &[Premise], partial: Joined, out: &mut Vec<Joined>) {
        let mut best: Option<(usize, &Link)> = None;
        for (number, premise) in premises.iter().enumerate().filter(|(number, _)| partial.ids[*number] == UNMATCHED) {
            let mut keys = premise.slots.iter().filter_map(|&slot| Some((slot, partial.env.get(slot)?))).peekable();
            let unkeyed = keys.peek().is_none().then_some(None);
            for bound in keys.map(Some).chain(unkeyed) {
                let Some(&link) = self.newest.get(&Key::new(partial.rule, number, bound)) else { return };
                let link = &self.links[link as usize];
                if best.is_none_or(|(_, shortest)| link.length < shortest.length) {
                    best = Some((number, link));
                }
            }
        }
        let Some((number, newest)) = best else { return out.push(partial) };
        for link in std::iter::successors(Some(newest), |link| link.older.map(|older| &self.links[older as usize])) {
            if !partial.ids.contains(&link.id)
                && let Some(env) = premises[number].extend(&mut ws.terms, link.formula, &partial.env)
            {
                let mut ids = partial.ids.clone();
                ids[number] = link.id;
                self.complete(ws, premises, Joined { rule: partial.rule, ids, env }, out);
            }
        }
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
