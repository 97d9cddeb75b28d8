//! Two helpers that work beside the engine of a calculus with quantifiers, on the first-order clauses that its rules
//! amount to. One saturates them, and replays a refutation by those rules. The other looks for a finite model of them,
//! which the rules then confirm. Neither can give the other's answer.

mod eliminate;
mod finite;
mod flows;
mod index;
mod order;
mod relevance;
mod replay;
mod rewrite;
mod saturate;
mod shapes;
mod simplify;
mod store;
mod subsume;
mod tactic;
mod translate;
mod unify;

pub(super) use finite::find_model;

use crate::branch::{Branch, Workspace};
use crate::found::Found;
use crate::plan::Part;
use pgeon_core::evidence::Proof;
use pgeon_core::limits::Stop;
use pgeon_core::term::Term;
use saturate::{Progress, Saturation};
use shapes::Variables;
use std::collections::VecDeque;
use tactic::Tactic;
use translate::Translation;

/// The work that one tactic does before the next has its turn.
const TURN: u64 = 1 << 17;
/// A tactic that has made more terms than this is given up. They take about a gigabyte.
const MOST_TERMS: usize = 1 << 23;

/// Looks for a proof, with several tactics in turn.
pub(super) fn refute(ws: &mut Workspace, part: &Part, root: Branch) -> Result<Found, Stop> {
    let (mut variables, distances) = (Variables::default(), relevance::distances(ws, &root.formulas)?);
    let is_useful = |tactic: &Tactic| tactic.reach.is_none_or(|reach| distances.iter().any(|&it| it > reach));
    let mut queue: VecDeque<(Tactic, Option<(Translation, Saturation)>)> =
        tactic::TACTICS.into_iter().filter(is_useful).map(|it| (it, None)).collect();
    while let Some((tactic, begun)) = queue.pop_front() {
        let (mut translation, mut saturation) = match begun {
            Some(begun) => begun,
            None => {
                let is_near = |number: &usize| tactic.reach.zip(distances.get(*number)).is_none_or(|it| *it.1 <= it.0);
                let near: Vec<Term> = (0..root.formulas.len()).filter(is_near).map(|it| root.formulas[it]).collect();
                let mut translation = Translation::new(ws, &part.moves, &near, &mut variables, false)?;
                let (goals, guards) = (translation.goal_symbols(ws), translation.guards());
                let saturation =
                    Saturation::new(&mut translation.store, &translation.clauses, (&goals, guards), tactic);
                (translation, saturation)
            }
        };
        let (end, mut progress) = (ws.budget.spent() + TURN, Progress::Working);
        while matches!(progress, Progress::Working) && ws.budget.spent() < end {
            progress = saturation.step(&mut translation.store, &mut ws.budget)?;
        }
        match progress {
            Progress::Refuted(_) if !ws.options.proof => return Ok(Found::Closed(Proof::default())),
            Progress::Refuted(last) => {
                let refutation =
                    replay::replay(ws, (&mut translation, &mut variables), &saturation.simplifier.rewriter, last);
                // A limit ends a replay too.
                if refutation.is_none() {
                    ws.budget.tick()?;
                }
                debug_assert!(refutation.is_some(), "a refutation cannot be replayed");
                return Ok(refutation.map_or(Found::Undecided, |it| Found::Closed(Proof::Clauses(it))));
            }
            Progress::Working if translation.store.terms.count() < MOST_TERMS && !ws.budget.take_pressure() => {
                queue.push_back((tactic, Some((translation, saturation))));
            }
            Progress::Working | Progress::Ended => {}
        }
    }
    Ok(Found::Undecided)
}
