//! A generated calculus, used as a library.

use pgeon_embed::fol::{self, syntax::*};
use pgeon_runtime::{Answer, Limits, Options, Stop};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[test]
fn another_thread_can_cancel_a_search_that_never_ends() {
    let less = |a: &str, b: &str| Formula::apply("less", &[Term::atom(a), Term::atom(b)]);
    let transitive = all("x", all("y", all("z", implies(and(less("x", "y"), less("y", "z")), less("x", "z")))));
    let infinite = [transitive, all("x", not(less("x", "x"))), all("x", ex("y", less("x", "y")))];
    let (cancel, calculus) = (Arc::new(AtomicBool::new(false)), fol::calculus());
    let options =
        Options { limits: Limits { cancel: Some(cancel.clone()), ..Limits::default() }, ..Options::default() };
    std::thread::spawn(move || cancel.store(true, Ordering::Relaxed));
    assert_eq!(
        calculus.prove(problem(&infinite, None).unwrap(), &options).unwrap().answer,
        Answer::Stopped(Stop::Cancelled)
    );
}

#[test]
#[ignore = "checks the runtime and the generator once more"]
fn misuse_does_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/misuse/*.rs");
}
