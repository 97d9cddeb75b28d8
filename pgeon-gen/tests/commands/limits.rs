//! The answer comes first, and a limit of the system gives a status.

use crate::Desk;
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

fn pigeons(holes: usize) -> String {
    let atom = |pigeon: usize, hole: usize| pigeon * holes + hole + 1;
    let nests = (0..=holes).map(|it| (0..holes).map(|hole| format!("{} ", atom(it, hole))).collect::<String>());
    let pairs =
        (0..holes).flat_map(|hole| (0..=holes).flat_map(move |one| (0..one).map(move |other| (hole, one, other))));
    let pairs = pairs.map(|(hole, one, other)| format!("-{} -{} ", atom(one, hole), atom(other, hole)));
    let clauses: Vec<String> = nests.chain(pairs).collect();
    format!("p cnf {} {}\n{}0\n", atom(holes, holes - 1), clauses.len(), clauses.join("0\n"))
}

fn desk(name: &str) -> Desk {
    let desk = Desk::new(name);
    desk.expect("pgeon build prop", 0, "prop");
    desk.write("eight.cnf", &pigeons(8));
    desk.write("many.cnf", &pigeons(40));
    desk
}

#[test]
#[ignore = "builds an optimised prover"]
fn a_proof_that_is_too_large_leaves_the_status_and_a_note() {
    let desk = desk("too-large");
    desk.expect(
        "./prop -m 60 --proof text eight.cnf",
        0,
        "% SZS status Unsatisfiable for eight\n% The proof cannot be shown",
    );
    desk.expect(
        "for _ in 1 2; do ./prop -m 60 -p text -o out eight.cnf; done; grep -c 'too large' out",
        0,
        "eight\n1\n",
    );
    let json: serde_json::Value = serde_json::from_str(&desk.expect("./prop -m 60 -p json eight.cnf", 0, "")).unwrap();
    assert_eq!(json["status"], "Unsatisfiable");
}

#[test]
#[ignore = "builds an optimised prover"]
fn the_status_is_out_before_the_proof_is_drawn_and_a_signal_does_not_take_it_back() {
    let desk = desk("status-first");
    let mut prover = desk.shell("exec ./prop --proof latex eight.cnf").stdout(Stdio::piped()).spawn().unwrap();
    let (mut output, mut text) = (BufReader::new(prover.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    assert_eq!(text, "% SZS status Unsatisfiable for eight\n");
    desk.expect(&format!("kill -ALRM {}", prover.id()), 0, "");
    output.read_to_string(&mut text).unwrap();
    assert!(text.matches("SZS status").count() == 1 && text.ends_with("\\end{document}\n"), "{text:.3000}");
    prover.wait().unwrap();
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "builds an optimised prover"]
fn exhausted_memory_gives_a_status() {
    let desk = desk("ulimit");
    desk.expect("{ echo 'fof(a, axiom,'; yes '~(' | head -400000; } > deep.p; truncate -s 200M huge.p", 0, "");
    for file in ["deep.p", "huge.p", "--engine streams many.cnf"] {
        desk.expect(&format!("ulimit -v 50000; ./prop -t 60 {file}"), 1, "% SZS status MemoryOut for ");
    }
    desk.expect("ulimit -v 50000; ./prop --json huge.p", 1, "{\"problem\":\"huge\",\"status\":\"MemoryOut\"");
    desk.expect("ulimit -v 50000; ./prop -e 'p | ~p'", 0, "Theorem");
}

/// The pipe is never closed, so only the last guard of the limits can end the run.
#[test]
fn a_read_that_blocks_ends_at_the_time_limit() {
    let desk = Desk::new("blocked");
    let script = "mkfifo pipe; exec 3<>pipe; pgeon run --interpret prop -t 0.1 - <pipe";
    desk.expect(script, 1, "% SZS status Timeout for stdin");
}

#[test]
fn the_starexec_script_passes_its_limits_on() {
    let desk = Desk::new("starexec");
    desk.write("PROVER", "#!/bin/sh\necho \"$@\"");
    let script = crate::checkout().join("templates/starexec_run_default");
    desk.expect(&format!("cp '{}' run; chmod +x run PROVER", script.display()), 0, "");
    let run = |limits: &str, flags: &str| {
        desk.expect(&format!("{limits} ./run 'a b.p'"), 0, &format!("{flags} --proof text -- a b.p"))
    };
    run("", "--time-limit 0 --memory-limit 4096");
    run(
        "STAREXEC_WALLCLOCK_LIMIT=60 STAREXEC_CPU_LIMIT=240 STAREXEC_MAX_MEM=512.0",
        "--time-limit 60 --memory-limit 512 --threads=4",
    );
    run("STAREXEC_WALLCLOCK_LIMIT=600 STAREXEC_CPU_LIMIT=30", "--time-limit 30 --memory-limit 4096 --threads=1");
}
