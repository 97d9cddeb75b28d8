//! The given clauses that have conclusions, by their premises.

use super::trail::Var;
use smallvec::SmallVec;
use std::cell::RefCell;

/// A clause, as a range of [`Splits::members`].
#[derive(Clone, Copy)]
struct Split {
    start: u32,
    premises: u32,
    conclusions: u32,
}

#[derive(Default)]
pub(super) struct Splits {
    by_premise: Vec<SmallVec<[Split; 1]>>,
    members: Vec<Var>,
    /// All false between two calls of [`Splits::trim`].
    chosen: RefCell<Vec<bool>>,
}

impl Splits {
    pub fn grow(&mut self) {
        self.by_premise.push(SmallVec::new());
        self.chosen.get_mut().push(false);
    }

    pub fn add(&mut self, premises: &[Var], conclusions: &[Var]) {
        let [start, count, more] = [self.members.len(), premises.len(), conclusions.len()].map(|it| it as u32);
        self.members.extend(premises.iter().chain(conclusions));
        let split = Split { start, premises: count, conclusions: more };
        premises.iter().for_each(|&var| self.by_premise[var as usize].push(split));
    }

    /// The premises and the conclusions of each clause that has this premise.
    #[inline]
    pub fn of(&self, var: Var) -> impl Iterator<Item = (&[Var], &[Var])> {
        self.from(var, 0)
    }

    /// The same without the first few.
    #[inline]
    pub fn from(&self, var: Var, skipped: usize) -> impl Iterator<Item = (&[Var], &[Var])> {
        self.by_premise[var as usize].iter().skip(skipped).map(|split| {
            let members = &self.members[split.start as usize..][..(split.premises + split.conclusions) as usize];
            members.split_at(split.premises as usize)
        })
    }

    /// A model that has `needed` and no more than it must, out of one for which `holds` is the test. Clauses that
    /// leave a choice come last, since the others may satisfy them.
    pub fn trim(&self, needed: &[Var], mut holds: impl FnMut(Var) -> bool) -> Vec<Var> {
        let (chosen, mut model) = (&mut *self.chosen.borrow_mut(), needed.to_vec());
        needed.iter().for_each(|&var| chosen[var as usize] = true);
        let (mut next, mut choices) = (0, std::collections::VecDeque::new());
        loop {
            while let Some(&var) = model.get(next) {
                next += 1;
                for (premises, conclusions) in self.of(var) {
                    if conclusions.iter().any(|&it| chosen[it as usize])
                        || premises.iter().any(|&it| !chosen[it as usize])
                    {
                        continue;
                    }
                    let mut candidates = conclusions.iter().copied().filter(|&it| holds(it));
                    match (candidates.next(), candidates.next()) {
                        (Some(first), Some(_)) => choices.push_back((first, conclusions)),
                        (Some(only), None) => {
                            chosen[only as usize] = true;
                            model.push(only);
                        }
                        (None, _) => {}
                    }
                }
            }
            let Some((first, conclusions)) = choices.pop_front() else { break };
            if !conclusions.iter().any(|&it| chosen[it as usize]) {
                chosen[first as usize] = true;
                model.push(first);
            }
        }
        model.iter().for_each(|&var| chosen[var as usize] = false);
        model
    }
}
