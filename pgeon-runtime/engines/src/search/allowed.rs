//! What the strategy allows next on a board: one committed application, or some moves to attempt.

use super::attempts::Attempts;
use super::board::{Board, Entries};
use super::bounds::{Bounds, Coverage};
use crate::branch::{Application, Instance, Surroundings, Used, Workspace};
use crate::plan::{Choice, Move};
use pgeon_core::evidence::Conclusion;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::Term;

/// What the strategy allows on a branch.
pub(super) enum Allowed {
    /// An application that loses no proof.
    Commit(Box<Commit>),
    /// Moves to try in turn, if any; and whether a bound hides others.
    Attempts { moves: Vec<Move>, coverage: Coverage },
}

impl Allowed {
    fn nothing(coverage: Coverage) -> Allowed {
        Allowed::Attempts { moves: Vec::new(), coverage }
    }
}

/// A committed application, with what the board needs to make it.
pub(super) struct Commit {
    pub application: Application,
    /// Where its premises are.
    pub entries: Entries,
    /// The note for the loop check, if the rule keeps its premises.
    pub used: Option<Used>,
}

/// What one queued match gives on one level.
enum Yield {
    Commit(Box<Commit>),
    /// Nothing on this level, but perhaps something on a later one.
    Later,
    /// Nothing on this level or a later one, with the branch as it is.
    Nothing,
}

/// Whether a move changes the board in place. Only such a move has its matches queued there.
pub(super) fn is_made_in_place(ws: &Workspace, by: Move) -> bool {
    by.commit && ws.rule(by.rule).effect != Effect::Tree
}

/// The first committed application that `choice` allows, or else all the moves that it allows.
pub(super) fn allowed(
    ws: &mut Workspace,
    bounds: &Bounds,
    board: &mut Board,
    choice: &Choice,
) -> Result<Allowed, Stop> {
    let parts = match *choice {
        Choice::Move(by) if is_made_in_place(ws, by) => return first_commit(ws, bounds, board, by.rule),
        Choice::Move(by) => return attempt_if_it_applies(ws, bounds, board, by),
        Choice::First(ref parts) | Choice::Any(ref parts) => parts,
    };
    let mut moves = Vec::new();
    let mut coverage = Coverage::Complete;
    for part in parts {
        match allowed(ws, bounds, board, part)? {
            Allowed::Commit(commit) => return Ok(Allowed::Commit(commit)),
            Allowed::Attempts { moves: own_moves, coverage: own_coverage } => {
                moves.extend(own_moves);
                coverage.include(own_coverage);
            }
        }
        // `a || b` never tries `b` where `a` matches, and `a` may match beyond a bound.
        let may_match = !moves.is_empty() || coverage == Coverage::Cut;
        if may_match && matches!(choice, Choice::First(_)) {
            break;
        }
    }
    Ok(Allowed::Attempts { moves, coverage })
}

fn attempt_if_it_applies(ws: &mut Workspace, bounds: &Bounds, board: &Board, by: Move) -> Result<Allowed, Stop> {
    let branch = board.branch();
    let mut attempts = Attempts::new(ws, bounds, by, &branch)?;
    Ok(match attempts.next(ws)? {
        // What the bounds hide of this move comes to light when it is attempted.
        Some(_) => Allowed::Attempts { moves: vec![by], coverage: Coverage::Complete },
        None => Allowed::nothing(attempts.coverage()),
    })
}

/// The application of a committed rule on the lowest level that has one, by the oldest match there.
fn first_commit(ws: &mut Workspace, bounds: &Bounds, board: &mut Board, rule: RuleId) -> Result<Allowed, Stop> {
    for level in 0..=bounds.round {
        let mut has_more_levels = false;
        for place in board.candidates(rule) {
            ws.budget.tick()?;
            match examine(ws, board, rule, place, level)? {
                Yield::Commit(commit) if bounds.admit_commit(rule) => return Ok(Allowed::Commit(commit)),
                Yield::Commit(_) => return Ok(Allowed::nothing(Coverage::Cut)),
                Yield::Later => has_more_levels = true,
                Yield::Nothing => {}
            }
        }
        if !has_more_levels {
            return Ok(Allowed::nothing(Coverage::Complete));
        }
    }
    Ok(Allowed::nothing(Coverage::Cut))
}

/// Looks for an application of the match at one place of a rule's queue. A match that can never apply leaves the queue.
fn examine(ws: &mut Workspace, board: &mut Board, id: RuleId, place: usize, level: usize) -> Result<Yield, Stop> {
    let Some((matched, entries)) = board.candidate(id, place) else {
        board.skip(id, place);
        return Ok(Yield::Nothing);
    };
    let rule = ws.rule(id);
    // A rule that keeps its premises and makes new symbols could apply for ever. It has one turn on each level.
    let repeats = rule.effect == Effect::Keep && rule.invents();
    let turn = if repeats { Some(turn_on_level(&matched, level)) } else { None };
    if turn.as_ref().is_some_and(|turn| board.has_used(turn)) {
        return Ok(Yield::Later);
    }

    let mut instances = Vec::new();
    let term_level = if rule.enumerates() { level } else { 0 };
    let has_more_terms = matched.solve(ws, board, term_level, &mut instances)?;
    let mut may_apply_later = repeats || rule.reads_branch();
    for instance in instances {
        let used = match rule.effect {
            Effect::Keep if repeats => turn.clone(),
            Effect::Keep => Some(instance.as_used()),
            _ => None,
        };
        if used.as_ref().is_some_and(|used| board.has_used(used)) {
            continue;
        }
        match application(ws, board, instance)? {
            Some(application) => return Ok(Yield::Commit(Box::new(Commit { application, entries, used }))),
            // Another rule may yet replace a conclusion that the branch has now.
            None => may_apply_later = true,
        }
    }
    if !may_apply_later {
        board.skip(id, place);
    }
    Ok(if repeats || has_more_terms { Yield::Later } else { Yield::Nothing })
}

/// The loop check's note that a match has had its turn on a level. The level's number stands in the place of a term.
fn turn_on_level(matched: &Instance, level: usize) -> Used {
    let level = Term::at(level as u32);
    Used { rule: matched.rule, terms: matched.premises.iter().copied().chain([level]).collect() }
}

/// The application of a branch rule's instance, unless it would give back the same branch.
fn application(ws: &mut Workspace, board: &Board, instance: Instance) -> Result<Option<Application>, Stop> {
    let Some(results) = instance.conclusions(ws, &[])? else { return Ok(None) };
    let removed: &[Term] = if ws.rule(instance.rule).effect == Effect::Replace { &instance.premises } else { &[] };
    if results.iter().any(|conclusions| changes_nothing(ws, board, removed, conclusions)) {
        return Ok(None);
    }
    Ok(Some(Application::without_tails(instance, results)))
}

/// Whether the board stays the same when it loses some formulas and gains some conclusions.
fn changes_nothing(ws: &Workspace, board: &Board, removed: &[Term], conclusions: &[Conclusion]) -> bool {
    let mut added: Vec<Term> = conclusions.iter().map(|conclusion| conclusion.formula).collect();
    if ws.calculus.multiset {
        let mut removed = removed.to_vec();
        added.sort_unstable();
        removed.sort_unstable();
        added == removed
    } else {
        removed.iter().all(|premise| added.contains(premise)) && added.iter().all(|&formula| board.contains(formula))
    }
}
