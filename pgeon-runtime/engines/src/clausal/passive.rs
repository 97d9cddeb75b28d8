//! The clauses that wait to be given, in several queues that take turns.

use super::clause::{ClauseId, Literal, State};
use super::store::Store;
use super::translate::Guards;
use crate::settings::saturation::{Picks, UNGUARDED_FACTOR};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An order in which clauses wait. See [`Picks`].
#[derive(Clone, Copy)]
enum Priority {
    Oldest,
    Smallest,
    Cheapest,
    Goals,
}

struct Queue {
    priority: Priority,
    /// The least key is first, and of those the oldest clause. A clause stays here when another queue gives it.
    heap: BinaryHeap<Reverse<(u32, ClauseId)>>,
}

/// The clauses that have not had their turn.
pub(super) struct Passive {
    queues: Vec<Queue>,
    /// The queue for each pick of a round.
    round: Vec<usize>,
    picks_made: usize,
}

impl Passive {
    pub fn new(Picks { oldest, smallest, cheapest, goals }: Picks) -> Self {
        debug_assert!(oldest > 0, "a clause could wait for ever");
        let mut passive = Passive { queues: Vec::new(), round: Vec::new(), picks_made: 0 };
        passive.add_queue(Priority::Oldest, oldest);
        passive.add_queue(Priority::Smallest, smallest);
        passive.add_queue(Priority::Cheapest, cheapest);
        passive.add_queue(Priority::Goals, goals);
        passive
    }

    fn add_queue(&mut self, priority: Priority, picks: usize) {
        if picks > 0 {
            self.round.extend(std::iter::repeat_n(self.queues.len(), picks));
            self.queues.push(Queue { priority, heap: BinaryHeap::new() });
        }
    }

    /// Lets a clause wait. A guard among its premises is no part of what it says, and counts for little.
    pub fn push(&mut self, store: &Store, guards: &Guards, clause: ClauseId) {
        debug_assert_eq!(store.state(clause), State::Passive);
        let mut size = 0;
        let mut cost = 0;
        for &Literal { atom, is_positive } in store.literals(clause) {
            let is_guard = !is_positive && !guards.is_empty() && guards.contains_key(&store.terms.head(atom));
            let factor = if is_guard { 1 } else { UNGUARDED_FACTOR };
            size += factor * store.terms.size(atom);
            cost += factor * store.summary(atom).cost;
        }
        for queue in &mut self.queues {
            let key = match queue.priority {
                Priority::Oldest => 0,
                Priority::Smallest => size,
                Priority::Cheapest => cost,
                Priority::Goals if store.is_goal(clause) => cost,
                Priority::Goals => continue,
            };
            queue.heap.push(Reverse((key, clause)));
        }
    }

    /// Takes the next clause. A queue that is empty loses its turn.
    pub fn pop(&mut self, store: &mut Store) -> Option<ClauseId> {
        for _ in 0..self.round.len() {
            let queue = &mut self.queues[self.round[self.picks_made % self.round.len()]];
            self.picks_made += 1;
            while let Some(Reverse((_, clause))) = queue.heap.pop() {
                if store.state(clause) == State::Passive {
                    store.set_state(clause, State::Taken);
                    return Some(clause);
                }
            }
        }
        None
    }
}
