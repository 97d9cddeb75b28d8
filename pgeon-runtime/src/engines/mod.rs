//! The ways to search. An engine is a policy over the parts of `branch`: what to try next, and what to learn.
//!
//! A generated plan names the engines that it allows by the constants here, so a prover links no others. The streams,
//! which are the meaning of a strategy, are always there.

mod clausal;
mod game;
mod instances;
mod learning;
mod phases;
mod relevance;
mod search;
pub(crate) mod streams;
mod unification;

use crate::branch::{Branch, Workspace};
use crate::calculus::{Choice, Effect, Engine, Linked, Part, Strategy};
use crate::evidence::Found;
use crate::limits::Stop;

type Search = fn(&mut Workspace, &Part, Branch) -> Result<Found, Stop>;

/// What a [`Linked`] holds.
struct Runner {
    engine: Engine,
    search: Search,
    /// What it agrees with, if that is not the streams.
    meaning: Option<Search>,
}

/// What a [`Linked`] holds if it works beside a part's engine, and may find an answer sooner.
#[derive(Clone, Copy)]
pub(crate) struct Helper {
    pub name: &'static str,
    pub search: Search,
    /// Its share of the time, where that of the engine is [`SHARE`].
    pub share: u32,
}

pub(crate) const SHARE: u32 = 8;

/// Superposition and resolution on the clauses that the rules amount to.
pub const SATURATION: Linked = Linked(&Helper { name: "saturation", search: clausal::refute, share: 16 });

/// A search for finite models of those clauses.
pub const FINITE_MODELS: Linked =
    Linked(&Helper { name: "the search for finite models", search: clausal::find_model, share: 4 });

/// Learning with instances, where there are jumps too.
pub const LEARNING_IN_SCOPES: Linked = Linked(&Helper {
    name: "learning in scopes",
    search: |ws, part, root| {
        learning::scopes::refute(ws, part, &root, |ws, moves| Some(Box::new(instances::Instantiation::new(ws, moves)?)))
    },
    share: 32,
});

pub(crate) fn helpers(part: &Part) -> impl Iterator<Item = Helper> {
    part.linked.iter().filter_map(|linked| linked.0.downcast_ref().copied())
}

/// What a [`Linked`] holds if the part's engine may leave a problem open that should close.
struct Doubt(&'static str);

/// It stands beside [`LEARNING_WITH_EVENTUALITIES`] where fixpoints alternate. A proof by induction is still a proof,
/// but an open answer needs a model.
pub const ALTERNATION: Linked =
    Linked(&Doubt("the spec's fixpoints alternate, which no engine follows: see `pgeon check`"));

/// Why the part's open answers show nothing by themselves, if the plan says so.
pub(crate) fn doubt(part: &Part) -> Option<&'static str> {
    part.linked.iter().find_map(|linked| linked.0.downcast_ref::<Doubt>()).map(|doubt| doubt.0)
}

/// [`Engine::Search`].
pub const SEARCH: Linked = Linked(&Runner {
    engine: Engine::Search,
    meaning: None,
    search: |ws, part, root| search::search(ws, &part.moves, root),
});

/// [`Engine::Unification`].
pub const UNIFICATION: Linked = Linked(&Runner {
    engine: Engine::Unification,
    meaning: None,
    search: |ws, part, root| unification::search(ws, &part.moves, root),
});

/// [`Engine::Learning`], for rules that neither take terms from the branch nor replace subterms.
pub const LEARNING: Linked = Linked(&Runner {
    engine: Engine::Learning,
    meaning: None,
    search: |ws, part, root| learning::search(ws, part, &root, None),
});

/// [`Engine::Learning`], for any rules.
pub const LEARNING_WITH_INSTANCES: Linked = Linked(&Runner {
    engine: Engine::Learning,
    meaning: None,
    search: |ws, part, root| {
        let mut instances = instances::Instantiation::new(ws, &part.moves);
        learning::search(ws, part, &root, instances.as_mut().map(|it| it as &mut dyn learning::Instances))
    },
});

/// [`Engine::Learning`], for rules with eventualities.
pub const LEARNING_WITH_EVENTUALITIES: Linked = Linked(&Runner {
    engine: Engine::Learning,
    meaning: Some(play),
    search: |ws, part, root| learning::eventualities::search(ws, part, &root),
});

/// The meaning of a calculus with eventualities. The game leaves no proof behind, and it can close too much: a thread may
/// run through a rule that looks inside the eventuality, such as `X F A --> F A`. So "closed" needs an induction too.
fn play(ws: &mut Workspace, part: &Part, root: Branch) -> Result<Found, Stop> {
    if !game::closes(ws, part, &root)? {
        return Ok(Found::Open(Vec::new()));
    }
    ws.keeps_open = false;
    match learning::eventualities::search(ws, part, &root)? {
        closed @ Found::Closed(_) => Ok(closed),
        _ => Ok(Found::Unconfirmed),
    }
}

impl Part {
    /// A part that links every engine.
    pub fn new(strategy: Strategy, moves: Choice, engines: &'static [Engine]) -> Self {
        Part::linking(strategy, moves, engines, &[LEARNING_WITH_INSTANCES, SEARCH, UNIFICATION])
    }
}

/// Decides a part with one engine. If that leaves it to another, `engine` becomes the next that fits the part.
pub(crate) fn run(ws: &mut Workspace, part: &Part, engine: &mut Engine, root: Branch) -> Result<Found, Stop> {
    let mut runners = part.linked.iter().filter_map(|linked| linked.0.downcast_ref::<Runner>());
    let Some(runner) = runners.clone().find(|runner| runner.engine == *engine) else {
        if let Some(meaning) = runners.find_map(|runner| runner.meaning) {
            return meaning(ws, part, root);
        }
        return match streams::search(ws, &part.strategy, root, *engine == Engine::Reference)? {
            Found::Open(_) if ws.calculus.has_eventualities() => Ok(Found::Looping),
            found => Ok(found),
        };
    };
    if part.first_phase.is_some() {
        *engine = Engine::Streams;
        return phases::search(ws, part, root, runner.search);
    }
    match (runner.search)(ws, part, root.clone())? {
        Found::Undecided => {
            *engine = part.engines.get(1).copied().unwrap_or(Engine::Streams);
            ws.trace("the search engine takes over", &[]);
            match run(ws, part, engine, root.clone())? {
                Found::Open(_) if is_hidden(ws, part, root, runner)? => Ok(Found::Hidden),
                found => Ok(found),
            }
        }
        found => Ok(found),
    }
}

/// Whether a problem that the strategy leaves open closes when `||` hides no jump. The claims say that none does.
fn is_hidden(ws: &mut Workspace, part: &Part, root: Branch, runner: &Runner) -> Result<bool, Stop> {
    let moves = part.moves.moves();
    let jumps = moves.iter().filter(|it| ws.calculus.rules[it.rule.0].effect == Effect::Tree).count();
    if !(part.complete && ws.calculus.monotone && jumps > 1) {
        return Ok(false);
    }
    let fair = Part { moves: Choice::Any(moves.into_iter().map(Choice::Move).collect()), ..part.clone() };
    Ok(matches!((runner.search)(ws, &fair, root)?, Found::Closed(_)))
}
