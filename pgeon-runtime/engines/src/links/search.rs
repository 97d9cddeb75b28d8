//! The engine that backtracks on one branch at a time.

use crate::plan::{Engine, Linked};
use crate::search;

/// [`Engine::Search`].
pub const SEARCH: Linked =
    Linked::engine("SEARCH", Engine::Search, |ws, part, root| search::search(ws, &part.moves, root));
