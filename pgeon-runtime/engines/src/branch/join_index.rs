//! The index from which the premises of a growing branch are joined.
//!
//! A formula that matches one premise of a rule with several is filed under the value of each metavariable that this
//! premise shares with the others. For the rule `A ; ¬A`, the formula `¬p` is filed under "second premise, `A` is `p`".
//! When `p` arrives, one lookup finds its partner. The lists are linked from the newest formula to the oldest, so that
//! backtracking only has to pop links.

use super::join::{Candidate, Joined, Source, join};
use super::triggers::Triggers;
use super::workspace::Workspace;
use crate::program::{Env, Premise};
use crate::settings::branch::{MOST_PARTNERS, PARTNERS_MET_AT_ONCE};
use pgeon_core::rules::{RuleId, Slot};
use pgeon_core::term::{Term, Terms};
use rustc_hash::FxHashMap;

/// The name of a list: a premise, and one of its shared metavariables with a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    rule: u32,
    premise: u16,
    slot: u16,
    value: Term,
}

impl Key {
    /// The list of all the formulas that match a premise.
    fn all(rule: RuleId, premise: usize) -> Key {
        Key { rule: rule.0 as u32, premise: premise as u16, slot: u16::MAX, value: Term::at(0) }
    }

    /// The part of that list in which a metavariable has this value.
    fn with(self, slot: Slot, value: Term) -> Key {
        debug_assert!(slot < usize::from(u16::MAX), "the last slot stands for no metavariable");
        Key { slot: slot as u16, value, ..self }
    }
}

/// A place in [`Joins::links`]. It also stands for the list that starts there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct LinkId(u32);

/// One formula in one list.
struct Link {
    key: Key,
    candidate: Candidate,
    older: Option<LinkId>,
    /// The length of the list from here on.
    length: u32,
}

/// A match of one of two premises, which has not met all its partners.
struct Postponed {
    partial: Joined,
    /// The partners that it has not met.
    rest: LinkId,
}

/// What happens when a formula has very many partners.
#[derive(Default)]
enum Crowds {
    /// The formula meets them all.
    #[default]
    Meet,
    /// The formula meets only the newest, and waits here for the others.
    Postpone(Vec<Postponed>),
}

/// An open premise, and the list that has all its candidates. No list means no candidates.
#[derive(Clone, Copy)]
struct Lookup {
    premise: usize,
    list: Option<LinkId>,
}

/// The formulas that match premises of rules with several, as one list for each key.
#[derive(Default)]
pub(crate) struct Joins {
    newest: FxHashMap<Key, LinkId>,
    /// The links of all lists, oldest first.
    links: Vec<Link>,
    crowds: Crowds,
}

impl Joins {
    /// An index that puts off most matches where there are very many. A proof may well need only the latest.
    pub fn postponing() -> Self {
        Joins { crowds: Crowds::Postpone(Vec::new()), ..Joins::default() }
    }

    /// Files a formula, and adds to `out` each match that has it as one premise and earlier formulas as the others.
    pub fn insert(&mut self, ws: &mut Workspace, triggers: &Triggers, formula: Term, id: u32, out: &mut Vec<Joined>) {
        for &(rule_id, place) in triggers.of(ws, formula) {
            let rule = ws.rule(rule_id);
            let premises = rule.premises();
            ws.tried(rule_id, 1);
            let mut env = rule.env();
            if !premises[place].matches(&mut ws.terms, formula, &mut env) {
                continue;
            }
            if premises.len() > 1 {
                self.file(rule_id, place, premises, &env, Candidate { id, formula });
            }
            let mut partial = Joined::new(rule_id, premises.len(), env);
            partial.ids[place] = id;
            match self.crowd_of(premises, &partial) {
                Some(crowd) => self.meet_newest(&mut ws.terms, premises, partial, crowd, out),
                None => join(&mut ws.terms, self, premises, partial, out, &mut || true),
            }
        }
    }

    /// Adds to `out` some of the matches that were put off, and says whether there were any. After the last of them,
    /// no more are put off.
    pub fn catch_up(&mut self, ws: &mut Workspace, out: &mut Vec<Joined>) -> bool {
        let Crowds::Postpone(waiting) = &mut self.crowds else { return false };
        let Some(Postponed { partial, rest }) = waiting.pop() else { return false };
        if waiting.is_empty() {
            self.crowds = Crowds::Meet;
        }
        let premises = ws.rule(partial.rule).premises();
        let partners = Stretch { joins: self, start: rest, length: usize::MAX };
        join(&mut ws.terms, &partners, premises, partial, out, &mut || true);
        true
    }

    /// Forgets the formulas numbered `id` and later. The formulas must have come in the order of their numbers.
    pub fn rewind(&mut self, id: u32) {
        debug_assert!(matches!(self.crowds, Crowds::Meet), "a postponed match would keep a link that is gone");
        while let Some(link) = self.links.pop_if(|link| link.candidate.id >= id) {
            let replaced = match link.older {
                Some(older) => self.newest.insert(link.key, older),
                None => self.newest.remove(&link.key),
            };
            debug_assert_eq!(replaced, Some(LinkId(self.links.len() as u32)), "the last link starts its list");
            debug_assert!(self.links.last().is_none_or(|before| before.candidate.id <= link.candidate.id));
        }
    }

    /// Puts a formula that has matched the premise at `place` on each list where a partner may look for it.
    fn file(&mut self, rule: RuleId, place: usize, premises: &[Premise], env: &Env, candidate: Candidate) {
        let all = Key::all(rule, place);
        let shared = &premises[place].slots;
        for &slot in shared {
            let key = env.get(slot).map_or(all, |value| all.with(slot, value));
            self.push(key, candidate);
        }
        // Of two premises, each binds all that they share. With more, a partial match may have none of it yet.
        if shared.is_empty() || premises.len() > 2 {
            self.push(all, candidate);
        }
    }

    fn push(&mut self, key: Key, candidate: Candidate) {
        let older = self.newest.insert(key, LinkId(self.links.len() as u32));
        let length = self.length(older) + 1;
        self.links.push(Link { key, candidate, older, length });
    }

    fn link(&self, LinkId(place): LinkId) -> &Link {
        &self.links[place as usize]
    }

    fn length(&self, list: Option<LinkId>) -> u32 {
        list.map_or(0, |start| self.link(start).length)
    }

    /// The links of a list, newest first.
    fn walk(&self, list: Option<LinkId>) -> impl Iterator<Item = LinkId> {
        std::iter::successors(list, |&link| self.link(link).older)
    }

    /// The open premise with the fewest candidates.
    fn shortest(&self, premises: &[Premise], partial: &Joined) -> Option<Lookup> {
        let mut best: Option<Lookup> = None;
        let mut consider = |premise: usize, key: Key| {
            let list = self.newest.get(&key).copied();
            if best.is_none_or(|best| self.length(list) < self.length(best.list)) {
                best = Some(Lookup { premise, list });
            }
        };
        for premise in partial.open_premises() {
            let all = Key::all(partial.rule, premise);
            let mut has_value = false;
            for &slot in &premises[premise].slots {
                if let Some(value) = partial.env.get(slot) {
                    has_value = true;
                    consider(premise, all.with(slot, value));
                }
            }
            if !has_value {
                consider(premise, all);
            }
        }
        best
    }

    /// The partners of a match of one premise, if most of them are to be put off.
    fn crowd_of(&self, premises: &[Premise], partial: &Joined) -> Option<LinkId> {
        if premises.len() != 2 || matches!(self.crowds, Crowds::Meet) {
            return None;
        }
        let partners = self.shortest(premises, partial)?.list;
        if self.length(partners) > MOST_PARTNERS { partners } else { None }
    }

    /// Completes a match with the newest formulas of a crowd, and puts off the others.
    fn meet_newest(
        &mut self,
        terms: &mut Terms,
        premises: &[Premise],
        partial: Joined,
        crowd: LinkId,
        out: &mut Vec<Joined>,
    ) {
        let newest = Stretch { joins: self, start: crowd, length: PARTNERS_MET_AT_ONCE };
        join(terms, &newest, premises, partial.clone(), out, &mut || true);
        let rest = self.walk(Some(crowd)).nth(PARTNERS_MET_AT_ONCE);
        if let Some(rest) = rest
            && let Crowds::Postpone(waiting) = &mut self.crowds
        {
            waiting.push(Postponed { partial, rest });
        }
    }
}

impl Source for Joins {
    fn candidates(&self, premises: &[Premise], partial: &Joined) -> (usize, impl Iterator<Item = Candidate>) {
        let Lookup { premise, list } = self.shortest(premises, partial).expect("a complete match needs no candidates");
        (premise, self.walk(list).map(|link| self.link(link).candidate))
    }
}

/// A part of one list, as the source for the only premise that is open.
struct Stretch<'j> {
    joins: &'j Joins,
    start: LinkId,
    length: usize,
}

impl Source for Stretch<'_> {
    fn candidates(&self, _: &[Premise], partial: &Joined) -> (usize, impl Iterator<Item = Candidate>) {
        debug_assert_eq!(partial.open_premises().count(), 1, "a list has the candidates of one premise");
        let links = self.joins.walk(Some(self.start)).take(self.length);
        (partial.first_open_premise(), links.map(|link| self.joins.link(link).candidate))
    }
}
