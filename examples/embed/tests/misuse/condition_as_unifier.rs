use pgeon_runtime::calculus::Unifier;
use pgeon_runtime::term::{Term, Terms};

fn same(_: &mut Terms, left: Term, right: Term) -> bool {
    left == right
}

fn main() {
    let _: Unifier = same;
}
