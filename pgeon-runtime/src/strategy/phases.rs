//! A strategy whose last phase is one star. What comes before runs on streams, and an engine tries to close each state
//! that it yields. No attempt may keep the others waiting: each has a quota of work, which doubles at its next turn.

use super::streams::Walk;
use crate::stream::Poll;
use pgeon_core::evidence::{Derivation, Entry, Proof};
use pgeon_core::limits::Stop;
use pgeon_engines::Found;
use pgeon_engines::branch::{Branch, State, Workspace};
use pgeon_engines::plan::{Part, Search};
use std::collections::VecDeque;

const FIRST_QUOTA: usize = 8;

pub(super) fn search(ws: &mut Workspace, part: &Part, root: Branch, last_phase: Search) -> Result<Found, Stop> {
    let first_phase = part.first_phase.as_ref().unwrap_or(&part.strategy);
    let mut walk = Walk::new(ws, first_phase, root, false).beside(first_phase, false).beside(&part.strategy, true);
    let (mut waiting, mut credit) = (VecDeque::<(State, usize)>::new(), 0);
    let (mut ended, mut open) = (false, Found::Open(Vec::new()));
    while !(ended && waiting.is_empty()) {
        let is_due = waiting.front().is_some_and(|&(_, quota)| ended || quota <= credit);
        let (state, quota) = if let Some((state, quota)) = is_due.then(|| waiting.pop_front()).flatten() {
            credit = credit.saturating_sub(quota);
            (state, quota)
        } else {
            credit += FIRST_QUOTA;
            let next = walk.poll()?;
            ended = matches!(next, Poll::End);
            let Poll::Item(state) = next else { continue };
            (state, FIRST_QUOTA)
        };
        let ws = &mut *walk.workspace();
        ws.budget.quota = (!ended || !waiting.is_empty()).then_some(quota);
        let found = attempt(ws, part, &state, last_phase);
        match (found, ws.budget.quota.take()) {
            (Err(_), Some(0)) => waiting.push_back((state, 2 * quota)),
            (Ok(Found::Open(_)), _) if matches!(open, Found::Exhausted) => {}
            (Ok(found @ (Found::Open(_) | Found::Exhausted)), _) => open = found,
            (found, _) => return found,
        }
    }
    Ok(open)
}

/// Closes the branches of a state from the first to the last, and joins their proofs to the steps that led to it.
fn attempt(ws: &mut Workspace, part: &Part, state: &State, search: Search) -> Result<Found, Stop> {
    let (mut lemmas, mut closures) = (Vec::new(), Vec::new());
    for branch in &state.branches {
        let Derivation { lemmas: mut more, main: mut entries } = match search(ws, part, Branch::clone(branch))? {
            Found::Closed(Proof::Tableau(derivation)) => derivation,
            Found::Closed(_) => continue,
            other => return Ok(other),
        };
        for entry in more.iter_mut().flat_map(|lemma| &mut lemma.entries).chain(&mut entries) {
            if let Entry::Reuse(lemma) = entry {
                *lemma += lemmas.len();
            }
        }
        lemmas.append(&mut more);
        closures.append(&mut entries);
    }
    let mut main = ws.recorder.sequence(state.last);
    main.append(&mut closures);
    Ok(Found::Closed(Proof::Tableau(Derivation { lemmas, main })))
}
