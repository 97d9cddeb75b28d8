//! All clauses, given and learned, one after another in one array of words.

use crate::literal::Lit;
use crate::settings::{DELETED_ONE_IN, GOOD_GLUE, GOOD_GLUE_GRACE, PERMANENT_GLUE};
use crate::support::Support;
use pgeon_core::evidence::{GLOBAL, StepId};

/// A clause, by its offset in the array.
pub(crate) type ClauseRef = u32;

// The words of a clause before its literals.
const LENGTH: usize = 0;
/// The call whose assumptions a learned clause takes for granted, or [`GLOBAL`].
const CONTEXT: usize = 1;
const STEP: usize = 2;
/// For a given clause its tag; for a learned one, [`LEARNED`] plus its place in [`Clauses::learned`].
const ORIGIN: usize = 3;
const HEADER: usize = 4;

/// The context of a clause that is about to be deleted.
const DELETED: u32 = u32::MAX;
const LEARNED: u32 = 1 << 31;

/// Where a clause comes from.
enum Origin {
    Given { tag: usize },
    Learned { place: usize },
}

/// Which learned clauses a reduction deletes, beside those of finished calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Reduction {
    /// Those that have not served for longest.
    #[default]
    Stale,
    /// All, because memory is short.
    All,
}

/// How good a learned clause is, and what it rests on.
#[derive(Clone, Copy)]
pub(crate) struct Merit {
    /// The number of decision levels among its literals.
    pub glue: u32,
    /// The conflict in which it last took part.
    pub used: u64,
    pub support: Support,
}

struct Learned {
    clause: ClauseRef,
    merit: Merit,
}

#[derive(Default)]
pub(crate) struct Clauses {
    words: Vec<u32>,
    learned: Vec<Learned>,
}

impl Clauses {
    pub fn add_given(&mut self, lits: &[Lit], step: StepId, tag: usize) -> ClauseRef {
        debug_assert!(tag < LEARNED as usize, "a tag leaves the top bit free");
        self.store(lits, GLOBAL, step, tag as u32)
    }

    pub fn add_learned(&mut self, lits: &[Lit], context: u32, step: StepId, merit: Merit) -> ClauseRef {
        let clause = self.store(lits, context, step, LEARNED | self.learned.len() as u32);
        self.learned.push(Learned { clause, merit });
        clause
    }

    fn store(&mut self, lits: &[Lit], context: u32, step: StepId, origin: u32) -> ClauseRef {
        let clause = self.words.len() as ClauseRef;
        self.words.extend([lits.len() as u32, context, step, origin]);
        self.words.extend(lits.iter().map(|lit| lit.code()));
        clause
    }

    #[inline]
    pub fn len(&self, clause: ClauseRef) -> usize {
        self.words[clause as usize + LENGTH] as usize
    }

    #[inline]
    pub fn lit(&self, clause: ClauseRef, place: usize) -> Lit {
        Lit::from_code(self.words[clause as usize + HEADER + place])
    }

    /// The codes of its literals, for propagation to reorder.
    #[inline]
    pub fn codes_mut(&mut self, clause: ClauseRef) -> &mut [u32] {
        let length = self.len(clause);
        &mut self.words[clause as usize + HEADER..][..length]
    }

    /// The step that proves it.
    #[inline]
    pub fn step(&self, clause: ClauseRef) -> StepId {
        self.words[clause as usize + STEP]
    }

    /// The call in which it holds, or [`GLOBAL`].
    #[inline]
    pub fn context(&self, clause: ClauseRef) -> u32 {
        self.words[clause as usize + CONTEXT]
    }

    #[inline]
    pub fn is_local(&self, clause: ClauseRef) -> bool {
        self.context(clause) != GLOBAL
    }

    #[inline]
    fn origin(&self, clause: ClauseRef) -> Origin {
        let origin = self.words[clause as usize + ORIGIN];
        if origin & LEARNED == 0 {
            Origin::Given { tag: origin as usize }
        } else {
            Origin::Learned { place: (origin & !LEARNED) as usize }
        }
    }

    /// The tag of a given clause.
    pub fn tag(&self, clause: ClauseRef) -> Option<usize> {
        match self.origin(clause) {
            Origin::Given { tag } => Some(tag),
            Origin::Learned { .. } => None,
        }
    }

    /// The merit of a learned clause.
    #[inline]
    pub fn merit(&mut self, clause: ClauseRef) -> Option<&mut Merit> {
        match self.origin(clause) {
            Origin::Given { .. } => None,
            Origin::Learned { place } => {
                debug_assert_eq!(self.learned[place].clause, clause);
                Some(&mut self.learned[place].merit)
            }
        }
    }

    pub fn learned_count(&self) -> usize {
        self.learned.len()
    }

    /// Deletes learned clauses, and moves the others together. `kept` hears of each at its new place.
    pub fn reduce(
        &mut self,
        reduction: Reduction,
        is_running: impl Fn(u32) -> bool,
        mut kept: impl FnMut(&Clauses, ClauseRef),
    ) {
        self.mark_deleted(reduction);
        let old = std::mem::take(self);
        let mut start = 0;
        while start < old.words.len() {
            let words = &old.words[start..start + HEADER + old.words[start + LENGTH] as usize];
            start += words.len();
            let context = words[CONTEXT];
            if context == DELETED || context != GLOBAL && !is_running(context) {
                continue;
            }
            let clause = self.words.len() as ClauseRef;
            self.words.extend_from_slice(words);
            if let Origin::Learned { place } = self.origin(clause) {
                self.words[clause as usize + ORIGIN] = LEARNED | self.learned.len() as u32;
                self.learned.push(Learned { clause, merit: old.learned[place].merit });
            }
            kept(self, clause);
        }
    }

    fn mark_deleted(&mut self, reduction: Reduction) {
        let mut doomed: Vec<&Learned> = self.learned.iter().collect();
        if reduction == Reduction::Stale {
            doomed.retain(|learned| learned.merit.glue > PERMANENT_GLUE);
            doomed.sort_unstable_by_key(|learned| {
                let Merit { glue, used, .. } = learned.merit;
                if glue <= GOOD_GLUE { used + GOOD_GLUE_GRACE } else { used }
            });
            doomed.truncate(doomed.len() / DELETED_ONE_IN);
        }
        for learned in doomed {
            self.words[learned.clause as usize + CONTEXT] = DELETED;
        }
    }
}
