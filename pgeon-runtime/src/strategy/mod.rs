//! Runs a part of a strategy: on a fast engine if its plan has one, and else on the streams, which are its meaning.

mod phases;
pub(crate) mod streams;

use pgeon_core::limits::Stop;
use pgeon_core::rules::Effect;
use pgeon_engines::Found;
use pgeon_engines::branch::{Branch, Workspace};
use pgeon_engines::plan::{Choice, Engine, Part, Runner};

/// Decides a part with one engine. If that leaves it to another, `engine` becomes the next that fits the part.
pub(crate) fn run(ws: &mut Workspace, part: &Part, engine: &mut Engine, root: Branch) -> Result<Found, Stop> {
    let Some(runner) = part.runners().find(|runner| runner.engine == *engine) else {
        return run_as_meant(ws, part, *engine, root);
    };
    if part.first_phase.is_some() {
        *engine = Engine::Streams;
        return phases::search(ws, part, root, runner.search);
    }
    let found = (runner.search)(ws, part, root.clone())?;
    if !matches!(found, Found::Undecided) {
        return Ok(found);
    }
    *engine = part.engines.get(1).copied().unwrap_or(Engine::Streams);
    ws.trace("the search engine takes over", &[]);
    match run(ws, part, engine, root.clone())? {
        Found::Open(_) if is_hidden(ws, part, root, runner)? => Ok(Found::Hidden),
        found => Ok(found),
    }
}

/// Decides a part by its meaning. That is its stream, unless one of its engines has a meaning of its own.
fn run_as_meant(ws: &mut Workspace, part: &Part, engine: Engine, root: Branch) -> Result<Found, Stop> {
    if let Some(meaning) = part.runners().find_map(|runner| runner.meaning) {
        return meaning(ws, part, root);
    }
    match streams::search(ws, &part.strategy, root, engine == Engine::Reference)? {
        Found::Open(_) if ws.calculus.has_eventualities() => Ok(Found::Looping),
        found => Ok(found),
    }
}

/// Whether a problem that the strategy leaves open closes when `||` hides no jump. The claims say that none does.
fn is_hidden(ws: &mut Workspace, part: &Part, root: Branch, runner: Runner) -> Result<bool, Stop> {
    let moves = part.moves.moves();
    let jumps = moves.iter().filter(|own| ws.rule(own.rule).effect == Effect::Tree).count();
    if !(part.complete && ws.calculus.monotone && jumps > 1) {
        return Ok(false);
    }
    let mut fair = part.clone();
    fair.moves = Choice::Any(moves.into_iter().map(Choice::Move).collect());
    Ok(matches!((runner.search)(ws, &fair, root)?, Found::Closed(_)))
}
