//! Saturated branches, indexed to find one that holds a given set of formulas.
//!
//! A branch enters before its jumps are tried, which makes the same lookup the loop check. It stays provisional, with
//! all that relied on it, until the oldest of those is settled or one of them is refuted.

use super::solver::Var;

pub(super) type ModelId = u32;

#[derive(Default)]
pub(super) struct Models {
    /// For each variable, the branches that hold it: blocks of 64, in ascending order, without the empty ones.
    columns: Vec<Vec<(u32, u64)>>,
    count: ModelId,
    /// In ascending order.
    provisional: Vec<(ModelId, Vec<Var>)>,
}

impl Models {
    pub fn insert(&mut self, branch: Vec<Var>) -> ModelId {
        let id = self.count;
        self.count += 1;
        self.index(id, &branch);
        self.provisional.push((id, branch));
        id
    }

    fn index(&mut self, id: ModelId, branch: &[Var]) {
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

    fn column(&self, var: Var) -> &[(u32, u64)] {
        self.columns.get(var as usize).map_or(&[], Vec::as_slice)
    }

    fn bits(&self, var: Var, block: u32) -> u64 {
        let column = self.column(var);
        // In a column without gaps, the block is as far from the end as its number says.
        let guess = column.last().and_then(|last| (column.len() - 1).checked_sub(last.0.checked_sub(block)? as usize));
        match guess.map(|place| column[place]) {
            Some((found, bits)) if found == block => bits,
            _ => column.binary_search_by_key(&block, |entry| entry.0).map_or(0, |place| column[place].1),
        }
    }

    pub fn holds(&self, id: ModelId, var: Var) -> bool {
        self.bits(var, id / 64) >> (id % 64) & 1 == 1
    }

    /// A branch that holds all of `vars`, newest first.
    pub fn covering(&self, vars: &[Var]) -> Option<ModelId> {
        let rarest = vars.iter().copied().min_by_key(|&var| self.column(var).len())?;
        // A formula that ruled out one block is likely to rule out the next.
        let mut order = Vec::new();
        for &(block, mut bits) in self.column(rarest).iter().rev() {
            if order.is_empty() {
                order = vars.to_vec();
            }
            for place in 0..order.len() {
                let left = bits & self.bits(order[place], block);
                if left != bits {
                    order.swap(place, place / 2);
                }
                bits = left;
                if bits == 0 {
                    break;
                }
            }
            if bits != 0 {
                return Some(block * 64 + bits.ilog2());
            }
        }
        None
    }

    pub fn is_provisional(&self, id: ModelId) -> bool {
        self.provisional.binary_search_by_key(&id, |entry| entry.0).is_ok()
    }

    /// Makes the provisional branches from `id` on final.
    pub fn settle(&mut self, id: ModelId) {
        while self.provisional.pop_if(|entry| entry.0 >= id).is_some() {}
    }

    /// Removes the provisional branches from `id` on.
    pub fn withdraw(&mut self, id: ModelId) {
        while let Some((id, branch)) = self.provisional.pop_if(|entry| entry.0 >= id) {
            for var in branch {
                let column = &mut self.columns[var as usize];
                if let Some(place) = column.iter().rposition(|entry| entry.0 == id / 64) {
                    column[place].1 &= !(1 << (id % 64));
                    if column[place].1 == 0 {
                        column.remove(place);
                    }
                }
            }
            self.count -= ModelId::from(id + 1 == self.count);
        }
    }

    /// Forgets the final branches.
    pub fn shrink(&mut self) {
        self.columns = Vec::new();
        let provisional = std::mem::take(&mut self.provisional);
        provisional.iter().for_each(|(id, branch)| self.index(*id, branch));
        self.provisional = provisional;
    }
}
