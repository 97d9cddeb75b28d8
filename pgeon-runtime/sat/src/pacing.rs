//! When a search starts again from its assumptions: at the end of a spell, and at a restart.

use crate::settings::{
    BENEFIT_OF_THE_DOUBT, FIRST_SPELL, HANDICAP, MOST_DOUBLINGS, RECENT_CONFLICTS, RESTART_INTERVAL, RESTART_MARGIN,
    USUAL_CONFLICTS,
};

/// What decisions follow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Policy {
    /// The clauses in order, as a tableau prover would.
    #[default]
    Clauses,
    /// The variables of recent conflicts.
    Conflicts,
}

/// Spells of the two policies alternate, since either is exponentially better than the other on some problems. Spells
/// get longer, and those of the policy that has learned better clauses much longer.
#[derive(Default)]
pub(crate) struct Spells {
    policy: Policy,
    finished: u32,
    /// The conflicts of this spell, and the sum of their glues.
    conflicts: u64,
    glue: u64,
    /// The mean glue in the last spell of each policy.
    mean_by_clauses: f64,
    mean_by_conflicts: f64,
}

impl Spells {
    pub fn policy(&self) -> Policy {
        self.policy
    }

    /// Counts a conflict, and says whether it ends the spell.
    pub fn turn(&mut self, glue: u32) -> bool {
        self.conflicts += 1;
        self.glue += u64::from(glue);
        if self.conflicts < self.length() {
            return false;
        }
        let mean = self.glue as f64 / self.conflicts as f64;
        match self.policy {
            Policy::Clauses => {
                self.mean_by_clauses = mean;
                self.policy = Policy::Conflicts;
            }
            Policy::Conflicts => {
                self.mean_by_conflicts = mean;
                self.policy = Policy::Clauses;
            }
        }
        self.finished += 1;
        self.conflicts = 0;
        self.glue = 0;
        true
    }

    /// The conflicts that this spell lasts.
    fn length(&self) -> u64 {
        let full = FIRST_SPELL << self.finished.min(MOST_DOUBLINGS);
        let both_have_run = self.finished >= 2;
        let is_worse = match self.policy {
            Policy::Clauses => BENEFIT_OF_THE_DOUBT * self.mean_by_clauses > self.mean_by_conflicts,
            Policy::Conflicts => self.mean_by_conflicts > BENEFIT_OF_THE_DOUBT * self.mean_by_clauses,
        };
        if both_have_run && is_worse { full / HANDICAP } else { full }
    }
}

/// Restarts when recent clauses are worse than usual, after Audemard and Simon's Glucose.
#[derive(Default)]
pub(crate) struct Restarts {
    recent_glue: f64,
    usual_glue: f64,
    conflicts_since: u32,
}

impl Restarts {
    /// Counts a conflict, and says whether to restart after it.
    pub fn is_due(&mut self, glue: u32) -> bool {
        let glue = f64::from(glue);
        self.recent_glue += (glue - self.recent_glue) / RECENT_CONFLICTS;
        if self.usual_glue == 0.0 {
            self.usual_glue = glue;
        } else {
            self.usual_glue += (glue - self.usual_glue) / USUAL_CONFLICTS;
        }
        self.conflicts_since += 1;
        let is_due = self.conflicts_since >= RESTART_INTERVAL && self.recent_glue > RESTART_MARGIN * self.usual_glue;
        if is_due {
            self.conflicts_since = 0;
        }
        is_due
    }
}
