//! The calculi and the engines, held against independent truth.

mod branching_time;
mod certificates;
mod derivations;
mod dialects;
mod engines;
mod equality;
mod first_order;
mod formats;
mod formula;
mod fuzz;
mod growth;
mod interpreted;
mod knowledge_bases;
mod kripke;
mod linear;
mod linear_time;
mod many_relations;
mod many_valued;
mod modal;
mod neighbourhoods;
mod presentations;
mod problems;
mod prover;
mod quantified;
mod reading;
mod released;
mod requirements;
mod semantics;
mod sequents;
mod spot;
mod strategies;
mod textbook;
mod tptp;

/// A test's random numbers. `SEED=N` gives every test other ones.
fn seeded(own: u64) -> fastrand::Rng {
    let shift = std::env::var("SEED").map_or(0, |seed| seed.parse::<u64>().unwrap());
    fastrand::Rng::with_seed(own + 1000 * shift)
}
