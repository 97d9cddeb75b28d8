//! The variables of recent conflicts, most active first (VSIDS, after Moskewicz et al.).

use super::trail::Var;

const DECAY: f64 = 0.97;

// The place of a variable that is not in the heap. Only those from conflicts of the current search may enter it: others
// may have no business in its model.
const UNINVOLVED: u32 = u32::MAX;
const TAKEN: u32 = u32::MAX - 1;

#[derive(Default)]
pub(super) struct Order {
    activity: Vec<f64>,
    increment: f64,
    /// Each variable with a copy of its activity.
    heap: Vec<(f64, Var)>,
    places: Vec<u32>,
    involved: Vec<Var>,
}

impl Order {
    pub fn grow(&mut self) {
        self.activity.push(0.0);
        self.places.push(UNINVOLVED);
    }

    pub fn clear(&mut self) {
        self.heap.clear();
        self.involved.drain(..).for_each(|var| self.places[var as usize] = UNINVOLVED);
    }

    #[inline]
    pub fn bump(&mut self, var: Var) {
        self.activity[var as usize] += self.increment;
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
        self.increment = (self.increment / DECAY).max(1.0);
        if self.increment > 1e100 {
            let copies = self.heap.iter_mut().map(|entry| &mut entry.0);
            self.activity.iter_mut().chain(copies).for_each(|activity| *activity *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    /// Offers a variable for decision again.
    #[inline]
    pub fn restore(&mut self, var: Var) {
        if self.places[var as usize] == TAKEN {
            self.heap.push((0.0, var));
            self.raise(self.heap.len() - 1, var);
        }
    }

    pub fn pop(&mut self) -> Option<Var> {
        let last = self.heap.pop()?;
        let (heap, places) = (&mut self.heap[..], &mut self.places[..]);
        let (top, mut place) = (heap.first().map_or(last.1, |entry| entry.1), 0);
        while let Some(&left) = heap.get(2 * place + 1) {
            let child = 2 * place + 1 + usize::from(heap.get(2 * place + 2).is_some_and(|right| right.0 > left.0));
            if heap[child].0 <= last.0 {
                break;
            }
            (heap[place], places[heap[child].1 as usize]) = (heap[child], place as u32);
            place = child;
        }
        if let Some(entry) = heap.get_mut(place) {
            (*entry, places[last.1 as usize]) = (last, place as u32);
        }
        places[top as usize] = TAKEN;
        Some(top)
    }

    fn raise(&mut self, mut place: usize, var: Var) {
        let (heap, activity) = (&mut self.heap[..], self.activity[var as usize]);
        while place > 0 && activity > heap[(place - 1) / 2].0 {
            heap[place] = heap[(place - 1) / 2];
            self.places[heap[place].1 as usize] = place as u32;
            place = (place - 1) / 2;
        }
        (heap[place], self.places[var as usize]) = ((activity, var), place as u32);
    }
}
