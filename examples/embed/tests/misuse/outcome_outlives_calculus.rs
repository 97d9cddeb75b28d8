use pgeon_embed::fol::{self, syntax};

fn main() {
    let calculus = fol::calculus();
    let outcome = calculus.prove(syntax::problem(&[], None).unwrap(), &Default::default()).unwrap();
    drop(calculus);
    outcome.status();
}
