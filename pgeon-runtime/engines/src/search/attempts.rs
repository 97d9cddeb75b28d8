//! The applications of a move that is not made on the board: a choice, or a rule that replaces the whole branch.

use super::bounds::{Bounds, Coverage};
use crate::branch::{Application, Branch, Matches, Scope, Workspace};
use crate::plan::Move;
use pgeon_core::Poll;
use pgeon_core::limits::Stop;

/// An application, with the branches that it starts.
pub(super) struct Attempt {
    pub application: Application,
    pub results: Vec<Branch>,
}

/// A cursor over the applications of one move to one branch.
pub(super) struct Attempts<'b> {
    branch: &'b Branch,
    matches: Matches,
}

impl<'b> Attempts<'b> {
    /// Matches the premises of a move. `@term()` goes only as far as the round allows.
    pub fn new(ws: &mut Workspace, bounds: &Bounds, by: Move, branch: &'b Branch) -> Result<Self, Stop> {
        let mut matches = Matches::new(ws, by.rule, &[&branch.formulas], by.greedy, by.weakening.is_some())?;
        matches.last_level = bounds.round;
        Ok(Attempts { branch, matches })
    }

    /// The next application that the loop check allows.
    pub fn next(&mut self, ws: &mut Workspace) -> Result<Option<Attempt>, Stop> {
        loop {
            match self.matches.poll(ws, &[&self.branch.formulas])? {
                Poll::Item(application) => {
                    if let Some(results) = self.branch.after(ws, &application, Scope::OneBranch) {
                        return Ok(Some(Attempt { application, results }));
                    }
                }
                Poll::Working => {}
                Poll::End => return Ok(None),
            }
        }
    }

    /// Whether the round has hidden applications so far.
    pub fn coverage(&self) -> Coverage {
        if self.matches.is_cut { Coverage::Cut } else { Coverage::Complete }
    }
}
