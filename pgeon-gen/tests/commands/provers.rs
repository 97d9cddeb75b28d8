//! The command line of a generated prover.

use crate::Desk;
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

/// An order without a last element has no finite model, so the search for one never ends.
const ENDLESS: &str = "fof(a, axiom, ![X]: ?[Y]: (r(X, Y) & ~r(X, X))).
fof(b, axiom, ![X, Y, Z]: ((r(X, Y) & r(Y, Z)) => r(X, Z))).";

fn desk(name: &str) -> Desk {
    let desk = Desk::new(name);
    // An interpreted prover has the same command line as a compiled one.
    desk.write("fol", "#!/bin/sh\nexec pgeon run --interpret fol.pg \"$@\"");
    desk.expect("chmod +x fol && mkdir problems", 0, "");
    desk.write("endless.p", ENDLESS);
    desk.write("problems/bad.p", "fof(a, axiom, p");
    desk.write("problems/good.p", "fof(a, conjecture, p => p).");
    desk
}

#[test]
fn statuses_have_their_exit_codes() {
    let desk = desk("statuses");
    desk.expect("./fol - < problems/good.p", 0, "% SZS status Theorem for stdin\n");
    desk.expect("./fol --time-limit 0.05 endless.p", 1, "% SZS status Timeout for endless\n");
    desk.expect("./fol --memory-limit 1 endless.p", 1, "% SZS status MemoryOut for endless\n");
    desk.expect("./fol gone.p", 2, "% SZS status InputError for gone\n");
    desk.expect("./fol --strategy none -e p", 2, "there is no strategy `none`");
    desk.expect("echo 'fof(a, conjecture, $less(a, b)).' | ./fol -", 2, "Inappropriate");
    desk.expect("echo \"include('good.p').\" | TPTP=problems ./fol -", 0, "Theorem");
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let text = desk("folder").expect("./fol --json --jobs 2 problems 2>/dev/null | sort", 2, "bad.p:1:16");
    let lines: Vec<serde_json::Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines.iter().map(|line| &line["status"]).collect::<Vec<_>>(), ["SyntaxError", "Theorem"]);
}

#[test]
fn evidence_replaces_only_earlier_evidence() {
    let desk = desk("evidence");
    desk.expect("./fol problems/good.p -c problems/good.p", 2, "no prover wrote it");
    desk.expect("./fol -e 'q -> q' -c proof && ./fol problems/good.p -c proof", 0, "Theorem");
    desk.expect("./fol -e 'p &' -c proof; pgeon verify fol.pg problems/good.p proof", 0, "Verified");
    desk.expect("pgeon verify fol.pg -e 'p -> q' proof", 1, "Rejected: proof:");
    desk.expect("./fol -e 'p -> q' -c proof && pgeon verify fol.pg -e 'p -> q' proof", 0, "Verified: a model");
}

#[test]
fn a_signal_leaves_a_status_line() {
    let desk = desk("signals");
    for (signal, status) in [("XCPU", "Timeout"), ("ALRM", "Timeout"), ("TERM", "GaveUp"), ("INT", "GaveUp")] {
        let mut prover = desk.shell("exec ./fol --trace endless.p").stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, mut text) = (BufReader::new(prover.stdout.take().unwrap()), String::new());
        output.read_line(&mut text).unwrap();
        desk.expect(&format!("kill -{signal} {}", prover.id()), 0, "");
        output.read_to_string(&mut text).unwrap();
        assert!(text.contains(&format!("% SZS status {status} for endless\n")));
        assert_eq!(prover.wait().unwrap().code(), Some(1));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_pipe_and_a_full_disk_give_no_panic() {
    let desk = desk("pipes");
    desk.expect("./fol --enumerate 1000000 endless.p | head -1", 0, "1: (");
    desk.expect("./fol -e p >/dev/full", 2, "cannot write to standard output");
    desk.expect("./fol -e 'p -> p' -c /dev/full", 2, "cannot write /dev/full");
    desk.expect("pgeon library >/dev/full", 2, "cannot write to standard output");
}
