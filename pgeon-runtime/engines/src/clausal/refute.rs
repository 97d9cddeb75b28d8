//! The helper "saturation": several tactics take turns to refute the clauses, and the first refutation is replayed.

use super::clause::ClauseId;
use super::relevance::Relevance;
use super::replay::replay;
use super::saturate::{Progress, Saturation};
use super::translate::{Purpose, Translation};
use crate::branch::{Branch, Workspace};
use crate::found::Found;
use crate::plan::Part;
use crate::scheduler::{Meter, Turn, Turns};
use crate::schematic::Variables;
use crate::settings::saturation::{MOST_TERMS, TACTICS, TURN, Tactic};
use pgeon_core::evidence::Proof;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::Term;

/// Looks for a proof.
pub(crate) fn refute(ws: &mut Workspace, part: &Part, root: Branch) -> Result<Found, Stop> {
    let mut variables = Variables::default();
    let relevance = Relevance::new(ws, &root.formulas)?;
    let mut turns = Turns::default();
    for tactic in TACTICS {
        // A filter that leaves nothing out would only repeat another tactic.
        if tactic.reach.is_none_or(|reach| relevance.has_formula_beyond(reach)) {
            turns.push(Turn { attempt: Attempt::New(tactic), allowance: TURN });
        }
    }
    while let Some(Turn { attempt, allowance }) = turns.pop() {
        let mut search = match attempt {
            Attempt::Begun(search) => search,
            Attempt::New(tactic) => {
                let formulas = relevance.within(tactic.reach, &root.formulas);
                Box::new(Search::new(ws, part, &formulas, &mut variables, &tactic)?)
            }
        };
        let meter = Meter::start(allowance, &ws.budget);
        match search.run(meter, &mut ws.budget)? {
            Progress::Refuted(empty_clause) => return search.proof(ws, &mut variables, empty_clause),
            Progress::Working if search.has_room(&mut ws.budget) => {
                turns.push(Turn { attempt: Attempt::Begun(search), allowance });
            }
            Progress::Working | Progress::Ended => {}
        }
    }
    Ok(Found::Undecided)
}

/// A tactic that waits for its turn. It makes its clauses only when it first has one.
enum Attempt {
    New(Tactic),
    Begun(Box<Search>),
}

/// One tactic's clauses, and its search among them.
struct Search {
    translation: Translation,
    saturation: Saturation,
}

impl Search {
    fn new(
        ws: &mut Workspace,
        part: &Part,
        formulas: &[Term],
        variables: &mut Variables,
        tactic: &Tactic,
    ) -> Result<Self, Stop> {
        let mut translation = Translation::new(ws, &part.moves, formulas, variables, Purpose::Refutation)?;
        let goals = translation.goal_symbols(ws);
        let guards = translation.guards();
        let saturation = Saturation::new(&mut translation.store, &translation.clauses, &goals, guards, tactic);
        Ok(Search { translation, saturation })
    }

    /// Gives clauses their turns until the tactic's own turn is over.
    fn run(&mut self, meter: Meter, budget: &mut Budget) -> Result<Progress, Stop> {
        while !meter.is_over(budget) {
            match self.saturation.step(&mut self.translation.store, budget)? {
                Progress::Working => {}
                end => return Ok(end),
            }
        }
        Ok(Progress::Working)
    }

    fn has_room(&self, budget: &mut Budget) -> bool {
        self.translation.store.terms.count() < MOST_TERMS && !budget.take_pressure()
    }

    /// The answer, with a proof by the calculus's own rules if one is asked for.
    fn proof(&mut self, ws: &mut Workspace, variables: &mut Variables, empty_clause: ClauseId) -> Result<Found, Stop> {
        debug_assert!(self.translation.store.literals(empty_clause).is_empty());
        if !ws.options.proof {
            return Ok(Found::Closed(Proof::default()));
        }
        if let Some(refutation) = replay(ws, &mut self.translation, variables, self.saturation.rewriter(), empty_clause)
        {
            return Ok(Found::Closed(Proof::Clauses(refutation)));
        }
        // A limit ends a replay too, and is then found again here.
        ws.budget.tick()?;
        debug_assert!(false, "a refutation cannot be replayed");
        Ok(Found::Undecided)
    }
}
