//! For each formula the worlds that have it, as one word of bits for each block.

use super::lookback::Lookback;
use super::reductions::Reductions;
use crate::branch::{Index, WorldId};
use pgeon_core::deep;
use pgeon_sat::Var;

/// All worlds of a block.
pub(in crate::learning) const WHOLE_BLOCK: u64 = u64::MAX;

#[inline]
pub(in crate::learning) fn block_of(world: WorldId) -> u32 {
    world / u64::BITS
}

#[inline]
fn bit_of(world: WorldId) -> u64 {
    1 << (world % u64::BITS)
}

/// The newest of some worlds of a block.
#[inline]
pub(in crate::learning) fn newest_of(block: u32, worlds: u64) -> Option<WorldId> {
    worlds.checked_ilog2().map(|place| block * u64::BITS + place)
}

/// Some worlds of one block.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub block: u32,
    pub worlds: u64,
}

/// The worlds that answer for a formula, in the block that one question was about.
#[derive(Clone, Copy, Default)]
struct Answer {
    question: u32,
    worlds: u64,
}

#[derive(Default)]
pub(in crate::learning) struct Covers {
    /// For each variable, the worlds that have it: blocks in ascending order, without the empty ones.
    columns: Vec<Vec<Entry>>,
    /// For each block, the worlds in the index.
    present: Vec<u64>,
    /// For each variable, the last answer. It is valid while its question is the one at hand.
    answers: Vec<Answer>,
    question: u32,
    pub(super) lookback: Lookback,
}

impl Index for Covers {
    type Key = Vec<Var>;

    fn insert(&mut self, id: WorldId, branch: &Vec<Var>) {
        let block = block_of(id);
        if self.present.len() <= block as usize {
            self.present.resize(block as usize + 1, 0);
        }
        debug_assert!(self.present[block as usize] < bit_of(id), "a world is newer than all in the index");
        self.present[block as usize] |= bit_of(id);
        for &var in branch {
            if self.columns.len() <= var as usize {
                self.columns.resize(var as usize + 1, Vec::new());
            }
            let column = &mut self.columns[var as usize];
            debug_assert!(column.last().is_none_or(|last| last.block <= block), "a column is in ascending order");
            match column.last_mut() {
                Some(last) if last.block == block => last.worlds |= bit_of(id),
                _ => column.push(Entry { block, worlds: bit_of(id) }),
            }
        }
    }

    fn remove(&mut self, id: WorldId, branch: &Vec<Var>) {
        let block = block_of(id);
        debug_assert!(self.present[block as usize] & bit_of(id) != 0, "a provisional world is in the index");
        self.present[block as usize] &= !bit_of(id);
        for &var in branch {
            let column = &mut self.columns[var as usize];
            if let Ok(place) = column.binary_search_by_key(&block, |entry| entry.block) {
                column[place].worlds &= !bit_of(id);
                if column[place].worlds == 0 {
                    column.remove(place);
                }
            }
        }
    }

    fn clear(&mut self) {
        *self = Covers::default();
    }
}

impl Covers {
    /// The number of blocks so far.
    pub(super) fn blocks(&self) -> usize {
        self.present.len()
    }

    /// The worlds that have a formula.
    #[inline]
    pub(super) fn column(&self, var: Var) -> &[Entry] {
        self.columns.get(var as usize).map_or(&[], Vec::as_slice)
    }

    /// Those of them in one block.
    #[inline]
    fn having(&self, var: Var, block: u32) -> u64 {
        let column = self.column(var);
        // In a column without gaps, the block is as far from the end as its number says.
        let Some(behind) = column.last().and_then(|last| last.block.checked_sub(block)) else { return 0 };
        let rest = &column[(column.len() - 1).saturating_sub(behind as usize)..];
        if rest[0].block == block {
            return rest[0].worlds;
        }
        rest.binary_search_by_key(&block, |entry| entry.block).map_or(0, |place| rest[place].worlds)
    }

    /// The worlds that answer for a formula, in the block of the question at hand.
    #[inline]
    fn answering(&mut self, rules: &impl Reductions, var: Var, block: u32) -> u64 {
        let having = self.having(var, block);
        if !rules.is_replaced(var) || having == self.present[block as usize] {
            return having;
        }
        if self.answers[var as usize].question != self.question {
            // If the formula's reductions lead back to it, they find this answer and stop.
            self.answers[var as usize] = Answer { question: self.question, worlds: having };
            let mut by_clauses = self.present[block as usize] & !having;
            for conclusions in rules.consequences(var) {
                let or_answering = |worlds: u64, &conclusion: &Var| worlds | self.answering(rules, conclusion, block);
                by_clauses &= deep(|| conclusions.iter().fold(0, or_answering));
                if by_clauses == 0 {
                    break;
                }
            }
            self.answers[var as usize].worlds |= by_clauses;
        }
        self.answers[var as usize].worlds
    }

    /// Starts a question about a block, and gives its worlds.
    fn ask(&mut self, rules: &impl Reductions, block: u32) -> u64 {
        self.answers.resize(rules.count(), Answer::default());
        if self.question == u32::MAX {
            self.answers.fill(Answer::default());
            self.question = 0;
        }
        self.question += 1;
        self.present.get(block as usize).copied().unwrap_or(0)
    }

    /// Those of the `candidates` in a block that answer for all of `vars`.
    pub fn holders(
        &mut self,
        rules: &impl Reductions,
        vars: impl Iterator<Item = Var>,
        block: u32,
        candidates: u64,
    ) -> u64 {
        let mut left = candidates & self.ask(rules, block);
        for var in vars {
            if left == 0 {
                break;
            }
            left &= self.answering(rules, var, block);
        }
        left
    }

    /// Whether one world answers for one formula.
    pub fn answers_for(&mut self, rules: &impl Reductions, world: WorldId, var: Var) -> bool {
        self.holders(rules, [var].into_iter(), block_of(world), bit_of(world)) != 0
    }

    /// The newest of some worlds that answers for all of `order`. A formula that rules some out moves to the front,
    /// since it may well do so again.
    pub(super) fn newest(&mut self, rules: &impl Reductions, order: &mut [Var], candidates: Entry) -> Option<WorldId> {
        let Entry { block, worlds } = candidates;
        let mut left = worlds & self.ask(rules, block);
        let mut front = 0;
        for place in 0..order.len() {
            if left == 0 {
                return None;
            }
            let fewer = left & self.answering(rules, order[place], block);
            if fewer != left {
                left = fewer;
                order.swap(place, front);
                front += 1;
            }
        }
        newest_of(block, left)
    }
}
