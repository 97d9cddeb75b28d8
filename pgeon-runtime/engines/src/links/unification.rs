//! The engine that backtracks with free variables.

use crate::plan::{Engine, Linked};
use crate::unification;

/// [`Engine::Unification`].
pub const UNIFICATION: Linked =
    Linked::engine("UNIFICATION", Engine::Unification, |ws, part, root| unification::search(ws, &part.moves, root));
