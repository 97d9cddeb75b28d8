//! One line for each spec: a calculus of the library, and a file of this crate.

fn main() {
    pgeon_gen::compile("fol");
    pgeon_gen::compile("hooks.pg");
}
