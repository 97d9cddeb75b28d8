//! What is known of the deadlines that one eventuality cannot meet.

use pgeon_sat::Var;
use std::rc::Rc;

/// Beside these formulas, in ascending order, this deadline cannot be met, and so no earlier one can.
#[derive(Clone)]
pub(super) struct Lemma {
    pub formulas: Rc<[Var]>,
    pub deadline: usize,
    /// The number of lemmas so far, when it last could not be pushed.
    tried: usize,
}

/// Whether to try to push a lemma to the next deadline.
pub(super) enum Prospect {
    /// A stronger lemma has taken its place.
    Superseded,
    /// Nothing has been learned about its deadline since it last could not be pushed.
    Stuck,
    Promising,
}

pub(super) struct Lemmas {
    lemmas: Vec<Lemma>,
    /// The number of lemmas so far, with those that have been superseded.
    count: usize,
    /// For each deadline, that number when the last lemma came that holds for it.
    news: Vec<usize>,
}

impl Lemmas {
    /// The one lemma that the deadline 0 is never met.
    pub fn new() -> Self {
        let mut lemmas = Lemmas { lemmas: Vec::new(), count: 0, news: Vec::new() };
        lemmas.add([].into(), 0);
        lemmas
    }

    /// Adds a lemma, in the place of those that it implies.
    pub fn add(&mut self, formulas: Rc<[Var]>, deadline: usize) {
        debug_assert!(formulas.is_sorted());
        let is_implied = |other: &Lemma| {
            other.deadline <= deadline && formulas.iter().all(|var| other.formulas.binary_search(var).is_ok())
        };
        self.lemmas.retain(|other| !is_implied(other));
        self.lemmas.push(Lemma { formulas, deadline, tried: 0 });
        self.count += 1;
        if self.news.len() <= deadline {
            self.news.resize(deadline + 1, 0);
        }
        self.news[..=deadline].fill(self.count);
    }

    /// Those that hold for a deadline, oldest first.
    pub fn holding_for(&self, deadline: usize) -> impl DoubleEndedIterator<Item = &Lemma> {
        self.lemmas.iter().filter(move |lemma| lemma.deadline >= deadline)
    }

    /// For each deadline up to `last`, the formulas of its own lemmas. The list for `last` itself is empty.
    pub fn by_deadline(&self, last: usize) -> Vec<Vec<Rc<[Var]>>> {
        let mut by_deadline = vec![Vec::new(); last + 1];
        for lemma in self.lemmas.iter().filter(|lemma| lemma.deadline < last) {
            by_deadline[lemma.deadline].push(lemma.formulas.clone());
        }
        by_deadline
    }

    /// Notes an attempt to push the lemma with these formulas on from a deadline, and says whether it is worth making.
    pub fn begin_push(&mut self, formulas: &Rc<[Var]>, deadline: usize) -> Prospect {
        let Some(lemma) = self.lemmas.iter_mut().find(|lemma| Rc::ptr_eq(&lemma.formulas, formulas)) else {
            return Prospect::Superseded;
        };
        let tried = std::mem::replace(&mut lemma.tried, self.count);
        if tried >= self.news[deadline] { Prospect::Stuck } else { Prospect::Promising }
    }
}
