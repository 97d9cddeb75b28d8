//! Every engine and helper against the reference and the semantics, on specs that nobody has written.
//!
//! `SEED=N` gives other specs, and `RANDOM_SPECS_SECONDS=N` runs for that long. A finding names its spec by a number,
//! and `SPEC=NUMBER` with the same seed runs that one alone.

mod invented;
mod judge;
mod problems;
mod tally;
mod variants;

use fastrand::Rng;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};
use tally::Tally;

/// A run makes at least this many comparisons, however slow the machine is. If that takes more specs than the second
/// number, the specs or the engines no longer do what the test needs.
const LEAST_COMPARISONS: usize = 4000;
const MOST_SPECS_FOR_THAT: u64 = 3000;
/// A run ends after this many findings, or as many as `FINDINGS` says.
const MOST_FINDINGS: u64 = 12;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// Makes the spec with this number, and examines it. Two in three are invented, with each construct in turn.
fn examine(library: &variants::Library, seed: u64, number: u64, tally: &mut Tally) -> Result<(), String> {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(number));
    let examine = || match number % 3 {
        0 => variants::examine(library, &mut rng, &format!("{seed}-{number}"), tally),
        _ => {
            let constructs = invented::constructs();
            invented::examine(&mut rng, constructs[(number - number / 3) as usize % constructs.len()], tally)
        }
    };
    catch_unwind(AssertUnwindSafe(examine)).unwrap_or_else(|_| Err("a panic, shown above".to_string()))
}

#[test]
fn every_engine_agrees_with_the_reference_and_the_semantics() {
    let seed = setting("SEED").unwrap_or(0);
    let time = Duration::from_secs(setting("RANDOM_SPECS_SECONDS").unwrap_or(0));
    let (library, mut tally) = (variants::Library::default(), Tally::default());
    if let Some(number) = setting("SPEC") {
        return examine(&library, seed, number, &mut tally).unwrap_or_else(|finding| panic!("{finding}"));
    }
    let (started, mut findings) = (Instant::now(), 0);
    // A short run cannot meet every construct.
    let constructs =
        if time.is_zero() { Vec::new() } else { [invented::constructs(), variants::constructs()].concat() };
    for number in 0.. {
        let is_enough = tally.comparisons() >= LEAST_COMPARISONS && tally.missing(&constructs).is_empty();
        if (is_enough || number >= MOST_SPECS_FOR_THAT) && started.elapsed() >= time
            || findings == setting("FINDINGS").unwrap_or(MOST_FINDINGS)
        {
            break;
        }
        if let Err(finding) = examine(&library, seed, number, &mut tally) {
            println!("=== SEED={seed} SPEC={number}\n{finding}\n");
            findings += 1;
        }
    }
    println!("{tally}");
    assert_eq!(findings, 0, "the findings are above");
    assert!(tally.comparisons() >= LEAST_COMPARISONS, "too few comparisons were made");
    assert_eq!(tally.missing(&constructs), [""; 0], "these were in no comparison");
}
