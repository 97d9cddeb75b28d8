//! A strategy whose last phase is one star. What comes before runs on streams, and an engine tries to close each state
//! that it yields. No attempt may keep the others waiting: each has an allowance of work, which grows at its next turn.

use super::streams::Walk;
use crate::stream::Poll;
use pgeon_core::evidence::{Derivation, Entry, Proof};
use pgeon_core::limits::Stop;
use pgeon_engines::Found;
use pgeon_engines::branch::{Branch, State, Workspace};
use pgeon_engines::plan::{Part, Search};
use pgeon_engines::scheduler::{Cutoff, Ending, FIRST_ALLOWANCE, Turn, Turns};

/// Looks for a state of the first phase whose branches `last_phase` all closes.
pub(super) fn search(ws: &mut Workspace, part: &Part, root: Branch, last_phase: Search) -> Result<Found, Stop> {
    let first_phase = part.first_phase.as_ref().unwrap_or(&part.strategy);
    let mut walk = Walk::new(ws, first_phase, root, false).beside(first_phase, false).beside(&part.strategy, true);
    let mut agenda = Agenda::default();
    let mut open = Found::Open(Vec::new());
    while !agenda.is_done() {
        let turn = match agenda.due() {
            Some(turn) => turn,
            None => match agenda.admit(walk.poll()?) {
                Some(turn) => turn,
                None => continue,
            },
        };
        let ws = &mut *walk.workspace();
        let ending = if agenda.is_done() {
            // The last attempt keeps no other waiting.
            Ending::Finished(attempt(ws, part, &turn.attempt, last_phase)?)
        } else {
            let cutoff = Cutoff::start(turn.allowance, &mut ws.budget);
            let result = attempt(ws, part, &turn.attempt, last_phase);
            cutoff.lift(&mut ws.budget, result)?
        };
        match ending {
            Ending::CutOff => agenda.waiting.push(turn.longer()),
            Ending::Finished(Found::Open(_)) if matches!(open, Found::Exhausted) => {}
            Ending::Finished(found @ (Found::Open(_) | Found::Exhausted)) => open = found,
            Ending::Finished(found) => return Ok(found),
        }
    }
    Ok(open)
}

/// Shares the work evenly between new states and those that have been cut off.
#[derive(Default)]
struct Agenda {
    waiting: Turns<State>,
    /// The work that the waiting states are owed. Each poll of the stream adds the allowance of a new state.
    credit: usize,
    stream_has_ended: bool,
}

impl Agenda {
    fn is_done(&self) -> bool {
        self.stream_has_ended && self.waiting.is_empty()
    }

    /// The turn of the state that has waited longest, if the credit pays for it.
    fn due(&mut self) -> Option<Turn<State>> {
        let allowance = self.waiting.peek()?.allowance;
        if allowance > self.credit && !self.stream_has_ended {
            return None;
        }
        self.credit = self.credit.saturating_sub(allowance);
        self.waiting.pop()
    }

    /// The first turn of the state that the stream has yielded, if it has.
    fn admit(&mut self, next: Poll<State>) -> Option<Turn<State>> {
        debug_assert!(!self.stream_has_ended, "a stream is polled after its end");
        self.credit += FIRST_ALLOWANCE;
        self.stream_has_ended = matches!(next, Poll::End);
        let Poll::Item(state) = next else { return None };
        Some(Turn::first(state))
    }
}

/// Closes the branches of a state from the first to the last, and joins their proofs to the steps that led to it.
fn attempt(ws: &mut Workspace, part: &Part, state: &State, search: Search) -> Result<Found, Stop> {
    let mut lemmas = Vec::new();
    let mut closures = Vec::new();
    for branch in &state.branches {
        let mut derivation = match search(ws, part, Branch::clone(branch))? {
            Found::Closed(Proof::Tableau(derivation)) => derivation,
            Found::Closed(_) => continue,
            other => return Ok(other),
        };
        renumber_lemmas(&mut derivation, lemmas.len());
        lemmas.append(&mut derivation.lemmas);
        closures.append(&mut derivation.main);
    }
    let mut main = ws.recorder.sequence(state.last);
    main.append(&mut closures);
    Ok(Found::Closed(Proof::Tableau(Derivation { lemmas, main })))
}

/// Makes a derivation count its lemmas from `first`.
fn renumber_lemmas(derivation: &mut Derivation, first: usize) {
    let in_lemmas = derivation.lemmas.iter_mut().flat_map(|lemma| &mut lemma.entries);
    for entry in in_lemmas.chain(&mut derivation.main) {
        if let Entry::Reuse(lemma) = entry {
            *lemma += first;
        }
    }
}
