//! The parts of a first-order clause, and the inferences that make one.

use pgeon_core::term::Term;
use smallvec::SmallVec;

/// A clause of a [`Store`](super::store::Store). Older clauses have lower numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ClauseId(u32);

impl ClauseId {
    pub fn at(index: usize) -> Self {
        ClauseId(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A [`Shape`](super::shapes::Shape), which is what a predicate stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ShapeId(usize);

impl ShapeId {
    pub fn at(index: usize) -> Self {
        ShapeId(index)
    }

    pub fn index(self) -> usize {
        self.0
    }
}

/// A [`Source`](super::shapes::Source), which is what a given clause stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SourceId(u32);

impl SourceId {
    pub fn at(index: usize) -> Self {
        SourceId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A stretch of the search in which the equations that rewrite stay the same. The first has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Epoch(u32);

impl Epoch {
    pub const FIRST: Epoch = Epoch(0);

    pub fn next(self) -> Epoch {
        Epoch(self.0 + 1)
    }
}

/// Says that a formula is on the branch, or that it is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Literal {
    pub atom: Term,
    pub is_positive: bool,
}

impl Literal {
    pub fn negated(self) -> Literal {
        Literal { is_positive: !self.is_positive, ..self }
    }
}

/// The literals of a clause that is being made.
pub(super) type Literals = SmallVec<[Literal; 8]>;

/// One thing for the negative literals, and one for the positive ones.
#[derive(Clone, Default)]
pub(super) struct BySign<T> {
    pub negative: T,
    pub positive: T,
}

impl<T> BySign<T> {
    #[inline]
    pub fn of(&mut self, is_positive: bool) -> &mut T {
        if is_positive { &mut self.positive } else { &mut self.negative }
    }
}

/// A side of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

/// A literal of a clause. Of an equation, it may mean one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub clause: ClauseId,
    pub literal: u16,
    pub side: Side,
}

/// Where a clause comes from, with enough to make its inference again.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    Given(SourceId),
    /// The clause is only there to be compared with others, and is then forgotten.
    Query,
    Resolution(Place, Place),
    /// One side of an equation is unified with a subterm of a clause, and replaces it with the other side.
    Superposition {
        from: Place,
        into: ClauseId,
        subterm: Term,
    },
    /// Two literals of one clause are unified, and the second goes. Equations are unified crosswise if the places mean
    /// different sides.
    Factoring(Place, Place),
    /// The sides of a disequation are unified.
    Reflexivity(Place),
    /// The clause is rewritten with the equations of this epoch.
    Rewriting(ClauseId, Epoch),
    /// Subsumption resolution: `clause` loses a literal, since `by` subsumes it with that literal negated.
    Cut {
        clause: ClauseId,
        by: ClauseId,
    },
}

impl Origin {
    /// The clauses that the inference starts from, but for the equations that rewrite.
    pub fn parents(self) -> impl Iterator<Item = ClauseId> {
        let (first, second) = match self {
            Origin::Given(_) | Origin::Query => (None, None),
            Origin::Resolution(one, other) => (Some(one.clause), Some(other.clause)),
            Origin::Superposition { from, into, .. } => (Some(from.clause), Some(into)),
            Origin::Factoring(place, _) | Origin::Reflexivity(place) => (Some(place.clause), None),
            Origin::Rewriting(clause, _) => (Some(clause), None),
            Origin::Cut { clause, by } => (Some(clause), Some(by)),
        };
        first.into_iter().chain(second)
    }
}

/// How far a clause has come. It only ever moves down this list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    /// It waits for its turn.
    Passive,
    /// It waits no longer, and has not become active.
    Taken,
    /// It makes inferences, and simplifies other clauses.
    Active,
    /// It was active, and has become redundant.
    Retired,
}
