//! Saturated branches, indexed to find one that answers for a given set of formulas.
//!
//! A branch answers for the formulas that it has, and for one that an invertible rule would turn into formulas that
//! it answers for. Worlds come in blocks of 64, and each question is put to a whole block at once.

use super::encoding::Encoding;
use crate::branch::{Index, WorldId, Worlds};
use pgeon_core::deep;
use pgeon_sat::Var;

/// The fewest blocks that a lookup sees.
const NEAR: usize = 2;

#[derive(Default)]
pub(super) struct Covers {
    /// For each variable, the worlds that have it: blocks in ascending order, without the empty ones.
    columns: Vec<Vec<(u32, u64)>>,
    /// For each block, the worlds in the index.
    present: Vec<u64>,
    /// For each variable, the worlds that answer for it, if the number is that of the question at hand.
    answers: Vec<(u32, u64)>,
    question: u32,
    lookups: usize,
    /// How many blocks back recent lookups have had to go.
    reach: f32,
}

impl Index for Covers {
    type Key = Vec<Var>;

    fn insert(&mut self, id: WorldId, branch: &Vec<Var>) {
        self.present.resize(self.present.len().max(id as usize / 64 + 1), 0);
        self.present[id as usize / 64] |= 1 << (id % 64);
        for &var in branch {
            if self.columns.len() <= var as usize {
                self.columns.resize(var as usize + 1, Vec::new());
            }
            let column = &mut self.columns[var as usize];
            match column.last_mut() {
                Some((block, bits)) if *block == id / 64 => *bits |= 1 << (id % 64),
                _ => column.push((id / 64, 1 << (id % 64))),
            }
        }
    }

    fn remove(&mut self, id: WorldId, branch: &Vec<Var>) {
        self.present[id as usize / 64] &= !(1 << (id % 64));
        for &var in branch {
            let column = &mut self.columns[var as usize];
            if let Ok(place) = column.binary_search_by_key(&(id / 64), |entry| entry.0) {
                column[place].1 &= !(1 << (id % 64));
                if column[place].1 == 0 {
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
    fn column(&self, var: Var) -> &[(u32, u64)] {
        self.columns.get(var as usize).map_or(&[], Vec::as_slice)
    }

    #[inline]
    fn having(&self, var: Var, block: u32) -> u64 {
        let column = self.column(var);
        // In a column without gaps, the block is as far from the end as its number says.
        let Some(behind) = column.last().and_then(|last| last.0.checked_sub(block)) else { return 0 };
        let rest = &column[(column.len() - 1).saturating_sub(behind as usize)..];
        match rest[0] {
            (found, bits) if found == block => bits,
            _ => rest.binary_search_by_key(&block, |entry| entry.0).map_or(0, |place| rest[place].1),
        }
    }

    #[inline]
    fn answering(&mut self, encoding: &Encoding, var: Var, block: u32) -> u64 {
        let having = self.having(var, block);
        if !encoding.replaced[var as usize] || having == self.present[block as usize] {
            return having;
        }
        if self.answers[var as usize].0 != self.question {
            self.answers[var as usize] = (self.question, having);
            let mut all = self.present[block as usize] & !having;
            for conclusions in encoding.solver.consequences(var) {
                all &= deep(|| conclusions.iter().fold(0, |any, &it| any | self.answering(encoding, it, block)));
                if all == 0 {
                    break;
                }
            }
            self.answers[var as usize].1 |= all;
        }
        self.answers[var as usize].1
    }

    /// Starts a question about a block, and gives its worlds.
    fn ask(&mut self, encoding: &Encoding, block: u32) -> u64 {
        self.answers.resize(encoding.formulas.len(), (0, 0));
        self.question = self.question.checked_add(1).unwrap_or_else(|| {
            self.answers.fill((0, 0));
            1
        });
        self.present.get(block as usize).copied().unwrap_or(0)
    }

    /// Those of the `candidates` in a block that answer for all of `vars`.
    pub fn holders(
        &mut self,
        encoding: &Encoding,
        vars: impl Iterator<Item = Var>,
        block: u32,
        candidates: u64,
    ) -> u64 {
        let mut left = candidates & self.ask(encoding, block);
        for var in vars {
            if left == 0 {
                break;
            }
            left &= self.answering(encoding, var, block);
        }
        left
    }

    /// The newest such world. A formula that rules some out moves to the front of `order`, since it may well do so again.
    fn newest(&mut self, encoding: &Encoding, order: &mut [Var], block: u32, candidates: u64) -> Option<WorldId> {
        let (mut left, mut front) = (candidates & self.ask(encoding, block), 0);
        for place in 0..order.len() {
            if left == 0 {
                return None;
            }
            let fewer = left & self.answering(encoding, order[place], block);
            if std::mem::replace(&mut left, fewer) != fewer {
                order.swap(place, front);
                front += 1;
            }
        }
        left.checked_ilog2().map(|place| block * 64 + place)
    }
}

/// Formulas that a world must have to answer for all of `vars`, as far as that is plain at first sight.
fn necessary(encoding: &Encoding, vars: &[Var]) -> Vec<Var> {
    let (is_plain, mut plain) = (|var: &Var| !encoding.replaced[*var as usize], Vec::with_capacity(2 * vars.len()));
    for var in vars {
        if is_plain(var) {
            plain.push(*var);
        } else {
            plain
                .extend(encoding.solver.consequences(*var).filter(|it| it.len() == 1).map(|it| it[0]).filter(is_plain));
        }
    }
    plain
}

/// A world that answers for all of `vars`, newest first.
///
/// It sees every provisional world, as the loop check must. Of the others it sees those within reach, and one lookup
/// in every 4ⁿ goes 2ⁿ times as far back. A miss costs time and no answer, and leaves a new world within reach.
pub(super) fn covering(worlds: &mut Worlds<Covers>, encoding: &Encoding, vars: &[Var]) -> Option<WorldId> {
    let loop_check = worlds.provisional().len();
    let covers = &mut worlds.index;
    let mut order = necessary(encoding, vars);
    let rarest = order.iter().copied().min_by_key(|&var| covers.column(var).len());
    order.extend(vars.iter().filter(|&&var| encoding.replaced[var as usize]));
    let blocks = rarest.map_or(covers.present.len(), |var| covers.column(var).len());
    covers.lookups += 1;
    covers.reach *= 0.99;
    let reach = (NEAR + 2 * covers.reach as usize) << (covers.lookups.trailing_zeros() / 2).min(20);
    let reach = if blocks <= reach + loop_check { blocks } else { reach };
    for (distance, place) in (0..blocks).rev().take(reach).enumerate() {
        let (block, candidates) = rarest.map_or((place as u32, u64::MAX), |var| covers.column(var)[place]);
        if let Some(world) = covers.newest(encoding, &mut order, block, candidates) {
            covers.reach = covers.reach.max(distance as f32);
            return Some(world);
        }
    }
    let mut unseen: Vec<u32> = worlds.provisional().take_while(|_| reach < blocks).map(|world| world / 64).collect();
    unseen.dedup();
    unseen.into_iter().rev().find_map(|block| worlds.index.newest(encoding, &mut order, block, u64::MAX))
}
