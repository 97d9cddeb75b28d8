//! What Spot's `randltl` prints, against Spot's own verdict on it.
//!
//! It needs Spot's programs on the path: `cargo test -p pgeon-library --test calculi spot -- --ignored --nocapture`.
//! `SPOT_FORMULAS` sets the number of formulas for each syntax, kind of atom and kind of trace.

use crate::prover::Prover;
use crate::reading::read;
use pgeon_runtime::{Answer, Limits, Options};
use std::collections::HashSet;
use std::process::Command;
use std::time::Duration;

/// Each infix syntax: its flag, and the dialect that reads it.
const SYNTAXES: [(&str, &str); 6] = [
    ("", "spot"),
    ("--full-parentheses", "spot"),
    ("--utf8", "spot"),
    ("--spin", "spin"),
    ("--wring", "wring"),
    ("--latex", "spot"),
];

const ATOMS: [&str; 2] = ["a b p1", "REQ N FULL"];

fn output(command: &str) -> Vec<String> {
    let output = Command::new("bash").args(["-c", command]).output().unwrap();
    assert!(output.stderr.is_empty(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_string).collect()
}

#[test]
#[ignore = "needs Spot"]
fn random_formulas_keep_their_meaning_in_each_syntax() {
    let count: usize = std::env::var("SPOT_FORMULAS").map_or(200, |count| count.parse().unwrap());
    for (calculus, to_infinite) in [("ltl", "cat"), ("ltlf", "ltlfilt --from-ltlf")] {
        let prover = Prover::new(calculus);
        let random = |atoms: &str, flag: &str| {
            let shape = "--simplify=0 --tree-size 8..22 --ltl-priorities xor=2,strongX=2";
            format!("randltl -n {count} --seed 5 {shape} {atoms} {flag}")
        };
        let verdicts = |flag: &str| {
            ["cat", "ltlfilt --negate"].map(|filter| -> HashSet<usize> {
                let formulas = random(ATOMS[0], flag);
                let lines =
                    output(&format!("{formulas} | {filter} | {to_infinite} | ltlfilt --equivalent-to=0 --format=%L"));
                lines.iter().map(|line| line.parse::<usize>().unwrap() - 1).collect()
            })
        };
        // Spot writes `W` and `M` out for Spin and Wring by laws that fail on finite traces, so it judges those anew.
        let [usual, for_spin, for_wring] = ["", "--spin", "--wring"].map(verdicts);
        assert!(usual.iter().all(|numbers| numbers.len() > count / 50));
        for atoms in ATOMS {
            for (flag, dialect) in SYNTAXES {
                let [contradictions, theorems] = match dialect {
                    "spin" => &for_spin,
                    "wring" => &for_wring,
                    _ => &usual,
                };
                let formulas = output(&random(atoms, flag));
                assert_eq!(formulas.len(), count);
                for (number, formula) in formulas.iter().enumerate() {
                    let closes = |text: &str| {
                        let problem = read(&prover.spec.signature, Some(dialect), text);
                        let problem = problem.unwrap_or_else(|error| panic!("{calculus} {flag}: {error}"));
                        let options = Options { limits: Limits::time(Duration::from_secs(60)), ..Options::default() };
                        let answer = prover.calculus.prove(problem, &options).unwrap().answer;
                        assert!(!matches!(answer, Answer::Stopped(_)), "{calculus} does not decide {text}");
                        answer == Answer::Closed
                    };
                    let expected = (contradictions.contains(&number), theorems.contains(&number));
                    assert_eq!(
                        (closes(&format!("{formula}\n")), closes(formula)),
                        expected,
                        "{calculus} {flag}: {formula}"
                    );
                }
            }
        }
        println!("{calculus}: {count} formulas agree, {} unsatisfiable and {} valid", usual[0].len(), usual[1].len());
    }
}
