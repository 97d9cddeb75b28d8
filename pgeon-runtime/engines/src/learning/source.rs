//! What the engine asks of whoever chooses terms for it.

use super::encoding::Encoding;
use super::halt::Halt;
use crate::branch::Workspace;
use pgeon_core::rules::RuleId;
use pgeon_sat::Var;

/// A source of the rule instances that are too many to make them all.
pub(crate) trait Instances {
    /// Adds clauses that a saturated branch may violate, and says whether there were any. The solver is at rest.
    fn extend(&mut self, ws: &mut Workspace, encoding: &mut Encoding, branch: &[Var]) -> Result<bool, Halt>;

    /// May add clauses for the matches that wait, just after a formula has been on a branch for the first time.
    fn follow(&mut self, _: &mut Workspace, _: &mut Encoding) -> Result<(), Halt> {
        Ok(())
    }

    /// The rules whose witnesses it makes too.
    fn witnesses(&self) -> &[RuleId];
}
