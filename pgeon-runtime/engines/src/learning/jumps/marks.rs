//! A set of variables that is filled and emptied often, with no hashing.

use pgeon_sat::Var;

/// It is empty between two uses.
#[derive(Default)]
pub(super) struct Marks {
    is_marked: Vec<bool>,
}

impl Marks {
    /// Marks a variable, and says whether it was unmarked.
    #[inline]
    pub fn insert(&mut self, var: Var) -> bool {
        if self.is_marked.len() <= var as usize {
            self.is_marked.resize(var as usize + 1, false);
        }
        !std::mem::replace(&mut self.is_marked[var as usize], true)
    }

    #[inline]
    pub fn contains(&self, var: Var) -> bool {
        self.is_marked.get(var as usize) == Some(&true)
    }

    /// Unmarks some variables, which have been marked.
    pub fn remove_all(&mut self, vars: &[Var]) {
        for &var in vars {
            self.is_marked[var as usize] = false;
        }
    }

    /// Each variable once, where it first occurs.
    pub fn distinct(&mut self, vars: impl Iterator<Item = Var>) -> Vec<Var> {
        let distinct: Vec<Var> = vars.filter(|&var| self.insert(var)).collect();
        self.remove_all(&distinct);
        distinct
    }
}
