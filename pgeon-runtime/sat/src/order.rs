//! The variables of recent conflicts, most active first (VSIDS, after Moskewicz et al.).

use crate::literal::Var;
use crate::settings::{ACTIVITY_DECAY, ACTIVITY_LIMIT, ACTIVITY_RESCALE};

/// The place of a variable that has been in no conflict of the current search. It may have no business in the model, so
/// it stays out of the heap.
const UNINVOLVED: u32 = u32::MAX;
/// The place of a variable that enters the heap when it loses its value.
const TAKEN: u32 = u32::MAX - 1;

/// A variable in the heap, with a copy of its activity that saves a look-up in each comparison.
#[derive(Clone, Copy)]
struct Entry {
    activity: f64,
    var: Var,
}

pub(crate) struct Order {
    activities: Vec<f64>,
    /// What the current conflict adds to an activity.
    increment: f64,
    heap: Vec<Entry>,
    /// For each variable, its place in the heap, or [`UNINVOLVED`] or [`TAKEN`].
    places: Vec<u32>,
    involved: Vec<Var>,
}

impl Default for Order {
    fn default() -> Self {
        Order { activities: Vec::new(), increment: 1.0, heap: Vec::new(), places: Vec::new(), involved: Vec::new() }
    }
}

impl Order {
    /// Makes room for one more variable.
    pub fn grow(&mut self) {
        self.activities.push(0.0);
        self.places.push(UNINVOLVED);
    }

    /// Starts a search. The activities stay.
    pub fn clear(&mut self) {
        self.heap.clear();
        for var in self.involved.drain(..) {
            self.places[var as usize] = UNINVOLVED;
        }
    }

    /// Counts a variable's part in the current conflict.
    #[inline]
    pub fn bump(&mut self, var: Var) {
        self.activities[var as usize] += self.increment;
        match self.places[var as usize] {
            UNINVOLVED => {
                self.places[var as usize] = TAKEN;
                self.involved.push(var);
            }
            TAKEN => {}
            place => self.raise(place as usize, var),
        }
    }

    /// Makes the next conflict count for more than the last.
    pub fn decay(&mut self) {
        self.increment = (self.increment / ACTIVITY_DECAY).max(1.0);
        if self.increment > ACTIVITY_LIMIT {
            for activity in &mut self.activities {
                *activity *= ACTIVITY_RESCALE;
            }
            for entry in &mut self.heap {
                entry.activity *= ACTIVITY_RESCALE;
            }
            self.increment *= ACTIVITY_RESCALE;
        }
    }

    /// Offers a variable for decision again.
    #[inline]
    pub fn restore(&mut self, var: Var) {
        if self.places[var as usize] == TAKEN {
            self.heap.push(Entry { activity: 0.0, var });
            self.raise(self.heap.len() - 1, var);
        }
    }

    /// Takes the most active variable out.
    pub fn pop(&mut self) -> Option<Var> {
        let last = self.heap.pop()?;
        let mut top = last.var;
        if let Some(first) = self.heap.first() {
            top = first.var;
            self.sink(last);
        }
        self.places[top as usize] = TAKEN;
        Some(top)
    }

    /// Puts an entry in the place of the top one, and moves it down past the more active.
    #[inline]
    fn sink(&mut self, entry: Entry) {
        let heap = &mut self.heap[..];
        let places = &mut self.places[..];
        let mut place = 0;
        while let Some(left) = heap.get(2 * place + 1) {
            let goes_right = heap.get(2 * place + 2).is_some_and(|right| right.activity > left.activity);
            let child = 2 * place + 1 + usize::from(goes_right);
            if heap[child].activity <= entry.activity {
                break;
            }
            heap[place] = heap[child];
            places[heap[place].var as usize] = place as u32;
            place = child;
        }
        heap[place] = entry;
        places[entry.var as usize] = place as u32;
    }

    /// Moves the variable at a place up past the less active.
    fn raise(&mut self, mut place: usize, var: Var) {
        let heap = &mut self.heap[..];
        debug_assert_eq!(heap[place].var, var);
        let activity = self.activities[var as usize];
        while place > 0 && activity > heap[(place - 1) / 2].activity {
            heap[place] = heap[(place - 1) / 2];
            self.places[heap[place].var as usize] = place as u32;
            place = (place - 1) / 2;
        }
        heap[place] = Entry { activity, var };
        self.places[var as usize] = place as u32;
    }
}
