//! The engines that learn.

use crate::branch::{Branch, Workspace};
use crate::found::Found;
use crate::game;
use crate::instances::Instantiation;
use crate::learning::{self, Instances};
use crate::plan::{Choice, Code, Engine, Helper, Linked, Part, Runner};
use crate::settings::learning::SCOPES_SHARE;
use pgeon_core::limits::Stop;

/// [`Engine::Learning`], for rules that neither take terms from the branch nor replace subterms.
pub const LEARNING: Linked =
    Linked::engine("LEARNING", Engine::Learning, |ws, part, root| learning::search(ws, part, &root, None));

/// [`Engine::Learning`], for any rules.
pub const LEARNING_WITH_INSTANCES: Linked =
    Linked::engine("LEARNING_WITH_INSTANCES", Engine::Learning, learn_with_instances);

fn learn_with_instances(ws: &mut Workspace, part: &Part, root: Branch) -> Result<Found, Stop> {
    match Instantiation::new(ws, &part.moves) {
        Some(mut instances) => learning::search(ws, part, &root, Some(&mut instances)),
        None => learning::search(ws, part, &root, None),
    }
}

/// [`Engine::Learning`], for rules with eventualities.
pub const LEARNING_WITH_EVENTUALITIES: Linked = Linked {
    name: "LEARNING_WITH_EVENTUALITIES",
    code: Code::Runner(Runner {
        engine: Engine::Learning,
        search: |ws, part, root| learning::eventualities::search(ws, part, &root),
        meaning: Some(play),
    }),
};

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

/// Learning with instances, where there are jumps too.
pub const LEARNING_IN_SCOPES: Linked = Linked::helper(
    "LEARNING_IN_SCOPES",
    Helper { name: "learning in scopes", search: learn_in_scopes, share: SCOPES_SHARE },
);

fn learn_in_scopes(ws: &mut Workspace, part: &Part, root: Branch) -> Result<Found, Stop> {
    fn instances(ws: &Workspace, moves: &Choice) -> Option<Box<dyn Instances>> {
        Some(Box::new(Instantiation::new(ws, moves)?))
    }
    learning::scopes::refute(ws, part, &root, instances)
}
