//! The helper "the search for finite models": choices of sizes take turns, and the rules confirm the first model.

use super::confirm::confirm;
use super::flatten::Flattened;
use super::ground::{Grounding, Verdict};
use super::sizes::{Sizes, Sizing};
use super::triggers::Triggers;
use crate::branch::{Branch, Workspace};
use crate::clausal::generalise::individuals;
use crate::clausal::translate::{Purpose, Translation};
use crate::found::Found;
use crate::plan::Part;
use crate::scheduler::{Meter, Turn, Turns};
use crate::schematic::Variables;
use crate::settings::finite_models::{HANDICAP, MOST_ENTRIES, MOST_LITERALS, TURN};
use pgeon_core::limits::Stop;
use rustc_hash::FxHashSet;

/// Looks for an open branch over finitely many elements.
pub(crate) fn find_model(ws: &mut Workspace, part: &Part, root: Branch) -> Result<Found, Stop> {
    let mut variables = Variables::default();
    let translation = Translation::new(ws, &part.moves, &root.formulas, &mut variables, Purpose::FiniteModel)?;
    let problem = Flattened::new(&translation.store, &translation.clauses);
    let triggers = Triggers::new(&problem);
    let mut sizing = Sizing::new(&problem, individuals(ws, &part.moves));
    let mut agenda = Agenda::default();
    agenda.propose(&sizing, sizing.smallest());
    while let Some(Turn { attempt: Attempt { sizes, work, grounding }, allowance }) = agenda.turns.pop() {
        if ws.budget.take_pressure() {
            break;
        }
        let start = ws.budget.spent();
        let mut grounding = match grounding {
            Some(grounding) => grounding,
            None => Box::new(Grounding::new(&problem, &triggers, sizing.of_classes(&sizes), &mut ws.budget)?),
        };
        match grounding.search(Meter::start(allowance, &ws.budget), &mut ws.budget)? {
            Verdict::Undecided if agenda.has_room_for(&grounding) => {
                let work = work.saturating_add(ws.budget.spent() - start);
                agenda.push(Attempt { sizes: sizes.clone(), work, grounding: Some(grounding) });
            }
            Verdict::Undecided | Verdict::NoModel => {}
            Verdict::Model(model) => {
                let sizes = sizing.with_sorts(&sizes);
                if let Some(found) = confirm(ws, (part, &root), &sizes, (&model, &translation.shapes))? {
                    return Ok(found);
                }
                // The clauses have left something out, so they do not tell how many elements are enough.
                sizing.lift_bounds();
            }
        }
        for larger in sizing.larger(&sizes) {
            agenda.propose(&sizing, larger);
        }
    }
    Ok(Found::Undecided)
}

/// The search at one choice of sizes.
struct Attempt<'a> {
    sizes: Sizes,
    /// Its handicap, and the work that it has had.
    work: u64,
    /// It is made at the first turn.
    grounding: Option<Box<Grounding<'a>>>,
}

/// The turn goes to the sizes that have had the least work, where large ones start with a handicap.
#[derive(Default)]
struct Agenda<'a> {
    turns: Turns<Attempt<'a>, (u64, Sizes)>,
    proposed: FxHashSet<Sizes>,
}

impl<'a> Agenda<'a> {
    /// Lets some sizes wait for a turn, unless they have been proposed before or their tables are too large.
    fn propose(&mut self, sizing: &Sizing, sizes: Sizes) {
        if !self.proposed.insert(sizes.clone()) {
            return;
        }
        let bulk = sizing.bulk(&sizes);
        if bulk.entries <= MOST_ENTRIES {
            let work = HANDICAP.saturating_mul(bulk.entries.saturating_add(bulk.literals) as u64);
            self.push(Attempt { sizes, work, grounding: None });
        }
    }

    fn push(&mut self, attempt: Attempt<'a>) {
        self.turns.push_ranked((attempt.work, attempt.sizes.clone()), Turn { attempt, allowance: TURN });
    }

    fn has_room_for(&self, grounding: &Grounding) -> bool {
        let waiting = self.turns.attempts().filter_map(|attempt| attempt.grounding.as_deref());
        waiting.map(Grounding::literals).sum::<usize>() + grounding.literals() < MOST_LITERALS
    }
}
