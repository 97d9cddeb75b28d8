use pgeon_embed::fol::syntax::{Formula, Term, not};

fn main() {
    let term: Formula = Term::atom("a");
    not(term);
}
