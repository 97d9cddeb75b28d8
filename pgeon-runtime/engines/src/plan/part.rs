//! A part of a strategy, with the code of the engines that may run it.

use super::moves::Choice;
use super::presentation::Presentation;
use crate::branch::{Branch, Workspace};
use crate::engine::Engine;
use crate::found::Found;
use pgeon_core::calculus::Strategy;
use pgeon_core::limits::Stop;
use pgeon_core::term::Sym;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A strategy that runs on its own, beside the other parts of a portfolio.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// Its meaning.
    pub strategy: Arc<Strategy>,
    /// The same as one star over moves; empty if no law gives it that form.
    pub moves: Choice,
    /// What comes before that star, if the star is only its last phase.
    pub first_phase: Option<Arc<Strategy>>,
    /// The engines whose conditions it meets, best first.
    pub engines: Vec<Engine>,
    /// Their code, and that of the helpers.
    pub linked: Vec<Linked>,
    /// How they see the rules.
    pub presentation: Presentation,
    /// What it comes to on a problem that has none of these symbols.
    pub simpler: Option<(Vec<Sym>, Box<Part>)>,
    /// The author claims that this part alone closes every theorem.
    pub complete: bool,
}

impl Part {
    /// A part that only the streams can run.
    pub fn new(strategy: Arc<Strategy>) -> Self {
        Part {
            strategy,
            moves: Choice::Any(Vec::new()),
            first_phase: None,
            engines: Vec::new(),
            linked: Vec::new(),
            presentation: Presentation::default(),
            simpler: None,
            complete: false,
        }
    }

    /// The code of its engines.
    pub fn runners(&self) -> impl Iterator<Item = Runner> {
        self.linked.iter().filter_map(|linked| match linked.code {
            Code::Runner(runner) => Some(runner),
            _ => None,
        })
    }

    /// The searches that work beside its engine.
    pub fn helpers(&self) -> impl Iterator<Item = Helper> {
        self.linked.iter().filter_map(|linked| match linked.code {
            Code::Helper(helper) => Some(helper),
            _ => None,
        })
    }

    /// Why its open answers show nothing by themselves, if the plan says so.
    pub fn doubt(&self) -> Option<&'static str> {
        self.linked.iter().find_map(|linked| match linked.code {
            Code::Doubt(reason) => Some(reason),
            _ => None,
        })
    }
}

/// The arguments that lead from the top of a formula to its labels, if some part of these plans has labels.
pub fn spine(plans: &[Vec<Part>]) -> Option<Vec<(Sym, usize)>> {
    let labels = plans.iter().flatten().find_map(|part| part.presentation.labels.as_ref())?;
    Some(labels.spine.clone())
}

/// Decides a branch by a part's moves.
pub type Search = fn(&mut Workspace, &Part, Branch) -> Result<Found, Stop>;

/// The code of an engine.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Runner {
    /// Which engine it is.
    pub engine: Engine,
    /// Its search.
    pub search: Search,
    /// What it agrees with, if that is not the streams.
    pub meaning: Option<Search>,
}

/// A search that works beside a part's engine, and may find an answer sooner.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Helper {
    /// What messages call it.
    pub name: &'static str,
    /// Its search.
    pub search: Search,
    /// Its share of the time, beside that of the engine.
    pub share: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Code {
    Runner(Runner),
    Helper(Helper),
    /// The part's engine may leave a problem open that should close, for this reason.
    Doubt(&'static str),
}

/// The code of an engine or a helper. A plan names what it needs, so a prover links nothing else.
#[derive(Clone, Copy)]
pub struct Linked {
    pub(crate) name: &'static str,
    pub(crate) code: Code,
}

impl Linked {
    pub(crate) const fn engine(name: &'static str, engine: Engine, search: Search) -> Linked {
        Linked { name, code: Code::Runner(Runner { engine, search, meaning: None }) }
    }

    pub(crate) const fn helper(name: &'static str, helper: Helper) -> Linked {
        Linked { name, code: Code::Helper(helper) }
    }

    /// The name of the constant that it is.
    pub fn name(self) -> &'static str {
        self.name
    }
}

impl fmt::Debug for Linked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl PartialEq for Linked {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Linked {}

impl Hash for Linked {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
