//! The given clauses that have conclusions, by their premises.

use crate::literal::Var;
use smallvec::SmallVec;
use std::cell::RefCell;
use std::collections::VecDeque;

/// A clause, as a range of [`Splits::members`].
#[derive(Clone, Copy)]
struct Split {
    start: u32,
    premises: u32,
    conclusions: u32,
}

#[derive(Default)]
pub(crate) struct Splits {
    by_premise: Vec<SmallVec<[Split; 1]>>,
    members: Vec<Var>,
    /// All false between two calls of [`Splits::trim`].
    chosen: RefCell<Vec<bool>>,
}

impl Splits {
    /// Makes room for one more variable.
    pub fn grow(&mut self) {
        self.by_premise.push(SmallVec::new());
        self.chosen.get_mut().push(false);
    }

    pub fn add(&mut self, premises: &[Var], conclusions: &[Var]) {
        let split = Split {
            start: self.members.len() as u32,
            premises: premises.len() as u32,
            conclusions: conclusions.len() as u32,
        };
        self.members.extend(premises.iter().chain(conclusions));
        for &premise in premises {
            self.by_premise[premise as usize].push(split);
        }
    }

    /// The premises and the conclusions of each clause that has this premise.
    #[inline]
    pub fn of(&self, var: Var) -> impl Iterator<Item = (&[Var], &[Var])> {
        self.after(var, 0)
    }

    /// The same without the first few.
    #[inline]
    pub fn after(&self, var: Var, skipped: usize) -> impl Iterator<Item = (&[Var], &[Var])> {
        self.by_premise[var as usize].iter().skip(skipped).map(|split| {
            let members = &self.members[split.start as usize..][..(split.premises + split.conclusions) as usize];
            members.split_at(split.premises as usize)
        })
    }

    /// A model that has `needed` and no more than it must, out of one for which `holds` is the test. Clauses that
    /// leave a choice come last, since the others may satisfy them.
    pub fn trim(&self, needed: &[Var], mut holds: impl FnMut(Var) -> bool) -> Vec<Var> {
        let chosen = &mut *self.chosen.borrow_mut();
        let mut model = needed.to_vec();
        for &var in needed {
            debug_assert!((var as usize) < chosen.len(), "the variable is one of this solver's");
            chosen[var as usize] = true;
        }
        let mut next = 0;
        let mut choices = VecDeque::new();
        loop {
            while let Some(&var) = model.get(next) {
                next += 1;
                for (premises, conclusions) in self.of(var) {
                    let is_chosen = |&member: &Var| chosen[member as usize];
                    if conclusions.iter().any(is_chosen) || !premises.iter().all(is_chosen) {
                        continue;
                    }
                    let mut candidates = conclusions.iter().copied().filter(|&conclusion| holds(conclusion));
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
            if !conclusions.iter().any(|&conclusion| chosen[conclusion as usize]) {
                chosen[first as usize] = true;
                model.push(first);
            }
        }
        for &var in &model {
            chosen[var as usize] = false;
        }
        model
    }
}
