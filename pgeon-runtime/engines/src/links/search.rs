//! The engines that backtrack.

use crate::plan::{Engine, Linked};
use crate::{search, unification};

/// [`Engine::Search`].
pub const SEARCH: Linked =
    Linked::engine("SEARCH", Engine::Search, |ws, part, root| search::search(ws, &part.moves, root));

/// [`Engine::Unification`].
pub const UNIFICATION: Linked =
    Linked::engine("UNIFICATION", Engine::Unification, |ws, part, root| unification::search(ws, &part.moves, root));
