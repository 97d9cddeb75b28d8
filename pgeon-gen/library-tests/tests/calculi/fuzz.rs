//! Mutation fuzzing of the three parsers: any text gives a result or an error, and never a panic. Each runs a fixed
//! number of cases, or as many seconds as `FUZZ_SECONDS` says.

use crate::prover::Prover;
use crate::seeded;
use pgeon_runtime::{Limits, Problem};
use std::time::Instant;

fn pieces(text: &str) -> Vec<&str> {
    text.split_inclusive(|c: char| !c.is_ascii_alphanumeric())
        .flat_map(|it| <[&str; 2]>::from(it.split_at(it.char_indices().last().unwrap().0)))
        .filter(|it| !it.is_empty())
        .collect()
}

/// Runs `accepts` on mutants of the seeds. Those that it accepts become seeds too.
fn fuzz(mut seeds: Vec<String>, cases: usize, accepts: impl Fn(&str) -> bool) {
    let seconds = std::env::var("FUZZ_SECONDS").ok().map(|seconds| seconds.parse::<u64>().unwrap());
    let (mut rng, started, originals, mut counts) = (seeded(12), Instant::now(), seeds.len(), [0, 0]);
    while seconds.map_or(counts[0] + counts[1] < cases, |seconds| started.elapsed().as_secs() < seconds) {
        let own = if rng.bool() { rng.usize(..originals) } else { rng.usize(..seeds.len()) };
        let (mut text, donor) =
            (pieces(&seeds[own]), pieces(&seeds[if rng.bool() { own } else { rng.usize(..originals) }]));
        for _ in 0..rng.usize(1..4) {
            let (place, from) = (rng.usize(..=text.len()), rng.usize(..donor.len()));
            let (end, length) = (
                (place + rng.usize(..3)).min(text.len()),
                if rng.usize(..8) == 0 { rng.usize(..30) } else { rng.usize(..2) },
            );
            let odd = ["'", "\"", "/*", "4294967295", "0", "é", "...", "\u{202E}", "\\", "%", "_", "$", "\r"];
            match rng.usize(..20) {
                0 => text.truncate(place.max(1)),
                1 => text.insert(place, odd[rng.usize(..odd.len())]),
                _ => drop(text.splice(place..end, donor[from..(from + length).min(donor.len())].iter().copied())),
            }
        }
        let text = text.concat();
        let accepted = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| accepts(&text)))
            .unwrap_or_else(|_| panic!("on:\n{text}"));
        counts[usize::from(accepted)] += 1;
        if accepted && !text.is_empty() {
            seeds.push(text);
            if seeds.len() > 2000 {
                seeds.swap_remove(rng.usize(originals..2000));
            }
        }
    }
    println!("{} refused, {} accepted", counts[0], counts[1]);
    assert!(counts[0] > 0 && counts[1] > 0);
}

#[test]
#[ignore = "slow"]
fn specs() {
    let names = ["features", "labelled", "fairness", "mall", "random0", "random1", "s4-theta"];
    let seeds = names.map(|name| Prover::new(name).spec.report.sources[0].text.clone());
    fuzz(
        seeds.into_iter().chain([pgeon_gen::tools::STARTER.to_string()]).collect(),
        600,
        |text| match pgeon_gen::parse("fuzz", text) {
            Ok(spec) => {
                pgeon_gen::check::lint(&spec);
                pgeon_gen::tools::typeset::latex(&spec);
                !pgeon_gen::emit::module(&spec).unwrap().is_empty()
            }
            Err(error) => error.to_string().is_empty(),
        },
    );
}

#[test]
#[ignore = "slow"]
fn problems() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/problems");
    let files = pgeon_runtime::files::problem_files(&folder)
        .unwrap()
        .into_iter()
        .map(|path| std::fs::read_to_string(path).unwrap());
    let more = [
        "cnf(1, axiom-local, ~p(X) | \"a\" != 'b', f([x])). include('x', [a]). tff(d, axiom, $distinct(a, b) <~> [#i] $true).",
        "begin [r1](p1 | ~P2) & <r2>true; p1 <-> p3 end",
        "sos(formulas). [1]p -> <>(q & -r). end_of_list. usable(formulas). box p. end_of_list.",
        "benchmark formulas a.txt\nbegin\n1: (box p1 v dia p2) -> false\nend",
        "c x\np cnf 3 2\n1 -3 0\n2 0\n%\n0\n",
        "tff(t, type, f: ($i * $i) > $i). tff(a, axiom, $let([g: $i > $i, b: $o], [g(X) := f(X, X), b := q], $ite(b, g(a), a) = a)).",
        "(∀x)∃y z(Rxy ⊃ φ₁ v \\neg F(x)) ⊨ global(p)",
        "∀x. f(x) = a, 'p' ⊢ □(p → q)",
    ];
    let signatures = ["fol", "s4", "alc"].map(|name| Prover::new(name).spec.signature);
    fuzz(files.chain(more.map(str::to_string)).collect(), 10_000, |text| {
        let read = |signature| {
            [Problem::parse(signature, text, "fuzz.p".as_ref(), &Limits::default()), Problem::sequent(signature, text)]
        };
        signatures.iter().flat_map(read).filter(Result::is_ok).count() > 0
    });
}

/// The certificate with each formula in turn taken out of its `problem` line.
fn with_a_premise_less(certificate: &str) -> Vec<String> {
    let line = certificate.lines().find(|line| line.starts_with("problem ")).unwrap();
    let words: Vec<&str> = line.split(' ').collect();
    let without = |place: usize| [&words[..place], &words[place + 1..]].concat().join(" ");
    (1..words.len()).map(|place| certificate.replacen(line, &without(place), 1)).collect()
}

/// Beyond not panicking: no mutant of a proof may prove its problem without the first premise, which is no theorem.
/// Only a mutant that gets past the `problem` line puts that to the test.
#[test]
#[ignore = "slow"]
fn certificates() {
    let cases = [
        ("s4", "[](p -> q)", "<>p |- <>q"),
        ("lk", "ex y. all x. r(x, y)", "|- all x. ex y. r(x, y)"),
        ("fol", "a = b", "p(f(a)) |- p(f(b))"),
        ("mall", "a", "b |- b * a"),
    ]
    .map(|(name, first, rest)| {
        let comma = if rest.starts_with("|-") { "" } else { "," };
        (Prover::new(name), format!("({first}){comma} {rest}"), rest)
    });
    let mut seeds = Vec::new();
    for (prover, theorem, _) in &cases {
        let certificate = Prover::certificate(&prover.outcome(theorem, None, 60_000));
        seeds.extend(with_a_premise_less(&certificate));
        seeds.push(certificate);
    }
    let judged = std::cell::Cell::new(0);
    fuzz(seeds, 6000, |text| {
        let verify =
            |prover: &Prover, problem: &str| pgeon_gen::verify::verify(&prover.spec, prover.problem(problem), text);
        let start = text.lines().position(|line| line.starts_with("problem")).unwrap_or(usize::MAX - 1) + 1;
        for (prover, _, weaker) in &cases {
            let rejected = verify(prover, weaker).expect_err("a non-theorem is proved");
            judged.set(judged.get() + usize::from(rejected.line > start));
        }
        cases.iter().any(|(prover, theorem, _)| verify(prover, theorem).is_ok())
    });
    assert!(judged.get() >= 200, "only {} mutants were judged by their steps", judged.get());
}
