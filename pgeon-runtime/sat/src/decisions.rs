//! The choice of the next decision: a variable of recent conflicts, or a conclusion of a clause whose premises hold.

use crate::literal::{Lit, Var};
use crate::pacing::Policy;
use crate::splits::Splits;
use crate::trail::Trail;

/// The opposite of a variable that has none.
const NO_OPPOSITE: Var = Var::MAX;

/// The lowest bit of a cost. It is set unless the variable is cheap, and the penalty is in the bits above it.
const LEADS_ON: u8 = 1;

/// A place on the trail, and one among the splits of the variable there. No split before it needs a decision.
#[derive(Clone, Copy)]
struct Cursor {
    place: usize,
    split: usize,
}

pub(crate) struct Decisions {
    /// Whether a variable gets the value that it had last.
    saves_phases: bool,
    /// For each variable, one that cannot be true beside it.
    opposites: Vec<Var>,
    /// For each variable, how much decisions avoid it.
    costs: Vec<u8>,
    cursor: Cursor,
    /// Where the cursor was at each decision on the trail.
    earlier: Vec<Cursor>,
}

impl Decisions {
    pub fn new(saves_phases: bool) -> Self {
        Decisions {
            saves_phases,
            opposites: Vec::new(),
            costs: Vec::new(),
            cursor: Cursor { place: 0, split: 0 },
            earlier: Vec::new(),
        }
    }

    /// Makes room for one more variable.
    pub fn grow(&mut self) {
        self.opposites.push(NO_OPPOSITE);
        self.costs.push(LEADS_ON);
    }

    pub fn oppose(&mut self, one: Var, other: Var) {
        if self.opposites[one as usize] == NO_OPPOSITE && self.opposites[other as usize] == NO_OPPOSITE {
            self.opposites[one as usize] = other;
            self.opposites[other as usize] = one;
        }
    }

    #[inline]
    pub fn mark_cheap(&mut self, var: Var) {
        self.costs[var as usize] &= !LEADS_ON;
    }

    #[inline]
    pub fn mark_costly(&mut self, var: Var) {
        self.costs[var as usize] |= LEADS_ON;
    }

    #[inline]
    pub fn penalise(&mut self, var: Var, penalty: u8) {
        let cost = &mut self.costs[var as usize];
        *cost = (*cost).max(penalty << 1 | LEADS_ON);
    }

    /// Starts again, with the first assumption about to go on the trail.
    pub fn begin(&mut self, trail: &Trail) {
        self.cursor = Cursor { place: trail.lits().len(), split: 0 };
        self.earlier.clear();
    }

    /// Follows the trail back to the level that it has jumped to.
    pub fn backtrack(&mut self, trail: &Trail) {
        let decisions = trail.level() as usize - 1;
        self.cursor = self.earlier[decisions];
        self.earlier.truncate(decisions);
    }

    /// The literal that opens the next level. There is none if the assignment is a model.
    pub fn next(&mut self, trail: &mut Trail, splits: &Splits, policy: Policy) -> Option<Lit> {
        debug_assert_eq!(self.earlier.len() + 1, trail.level() as usize, "each level above 1 has its cursor");
        debug_assert_eq!(self.costs.len(), trail.variable_count());
        let decision = match policy {
            Policy::Conflicts => self.most_active(trail).or_else(|| self.first_split(trail, splits))?,
            Policy::Clauses => self.first_split(trail, splits)?,
        };
        self.earlier.push(self.cursor);
        Some(decision)
    }

    /// A value for the most active variable that has none.
    fn most_active(&self, trail: &mut Trail) -> Option<Lit> {
        let mut var = trail.order.pop()?;
        while !trail.is_open(var) {
            var = trail.order.pop()?;
        }
        if self.saves_phases && trail.was_true(var) {
            return Some(Lit::on(var));
        }
        // A true opposite makes the variable false too, and propagates more.
        let opposite = self.opposites[var as usize];
        if opposite != NO_OPPOSITE && trail.is_known(opposite) && trail.is_open(opposite) {
            return Some(Lit::on(opposite));
        }
        Some(Lit::off(var))
    }

    /// The cheapest conclusion of the oldest clause whose premises hold and whose conclusions do not.
    fn first_split(&mut self, trail: &Trail, splits: &Splits) -> Option<Lit> {
        let holds = |&var: &Var| trail.holds(var);
        while let Some(&lit) = trail.lits().get(self.cursor.place) {
            if lit.is_on() {
                for (premises, conclusions) in splits.after(lit.var(), self.cursor.split) {
                    if conclusions.iter().any(holds) || !premises.iter().all(holds) {
                        self.cursor.split += 1;
                    } else if let Some(var) = self.cheapest(trail, conclusions) {
                        return Some(Lit::on(var));
                    }
                }
            }
            self.cursor = Cursor { place: self.cursor.place + 1, split: 0 };
        }
        None
    }

    #[inline]
    fn cheapest(&self, trail: &Trail, conclusions: &[Var]) -> Option<Var> {
        let open = conclusions.iter().copied().filter(|&var| trail.is_open(var));
        open.min_by_key(|&var| {
            let is_saved = self.saves_phases && trail.was_true(var);
            (self.costs[var as usize], !is_saved)
        })
    }
}
