//! One answer from those of several searches, which must not contradict each other.

use super::job::Finished;
use super::outcome::{Answer, Outcome};
use pgeon_core::limits::Stop;
use pgeon_engines::countermodel::Countermodel;

/// The lower, the more an outcome says.
fn rank(outcome: &Outcome) -> u8 {
    match outcome.answer {
        Answer::Closed => 0,
        // The first to end may have cut short another's look at its model.
        Answer::Open if outcome.complete && matches!(outcome.model, Countermodel::Checked { .. }) => 1,
        Answer::Open if outcome.complete => 2,
        Answer::Stopped(_) => 3,
        Answer::Open => 4,
    }
}

/// The outcome of a whole strategy, from at least one search. `is_complete` is the author's claim about the strategy.
pub(super) fn settle(mut searches: Vec<Finished>, is_complete: bool) -> Outcome<'static> {
    searches.retain(|search| search.job.helper.is_none() || !matches!(search.outcome.answer, Answer::Stopped(_)));
    searches.sort_by_key(|search| rank(&search.outcome));
    let all_open =
        searches.iter().all(|search| search.outcome.answer == Answer::Open && search.outcome.doubt.is_none());
    let mut best = searches.swap_remove(0);
    best.outcome.complete |= all_open && is_complete;
    if best.outcome.answer != Answer::Closed {
        return best.outcome;
    }
    searches.retain(|search| search.says_open);
    if let Some(open) = searches.iter().find(|open| open.job.place == best.job.place) {
        let (proves, denies) = (best.searcher(), open.searcher());
        best.outcome.answer = Answer::Stopped(Stop::Cancelled);
        best.outcome.internal_error = Some(format!("{proves} has a proof, and {denies} says that there is none"));
    } else if let Some(open) = searches.iter().find(|open| open.job.part.complete) {
        // The parts are different strategies, so both answers can be right. The whole closes if one part does.
        best.outcome.warning = Some(format!(
            "part {} of the portfolio has a proof, and part {} is claimed to be complete but has none: \
             either that claim is false, or Pgeon has a fault",
            best.job.place + 1,
            open.job.place + 1
        ));
    }
    best.outcome
}
