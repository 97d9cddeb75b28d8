//! Random propositional and modal formulas.

use fastrand::Rng;
use std::fmt;

pub const ATOMS: [&str; 3] = ["p", "q", "r"];

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Atom(String),
    Constant(bool),
    /// `~`, `[]` or `<>`.
    Unary(&'static str, Box<Formula>),
    /// `&`, `|`, `->` or `<->`.
    Binary(&'static str, Box<Formula>, Box<Formula>),
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Formula::Atom(name) => f.write_str(name),
            Formula::Constant(value) => write!(f, "{value}"),
            Formula::Unary(sign, inner) => write!(f, "{sign}{inner}"),
            Formula::Binary(sign, left, right) => write!(f, "({left} {sign} {right})"),
        }
    }
}

pub fn random(rng: &mut Rng, size: usize, atoms: usize, unary: &[&'static str]) -> Formula {
    match size {
        0 if rng.usize(..15) == 0 => Formula::Constant(rng.bool()),
        0 => Formula::Atom(ATOMS[rng.usize(..atoms)].to_string()),
        _ if rng.usize(..unary.len() + 3) < unary.len() => {
            Formula::Unary(unary[rng.usize(..unary.len())], random(rng, size - 1, atoms, unary).into())
        }
        _ => {
            let left = rng.usize(..size);
            let sign = ["&", "|", "|", "->", "->", "<->"][rng.usize(..6)];
            Formula::Binary(
                sign,
                random(rng, left, atoms, unary).into(),
                random(rng, size - 1 - left, atoms, unary).into(),
            )
        }
    }
}

/// Checks that a test met enough problems with each answer.
pub fn assert_both(answers: &[bool]) {
    let closed = answers.iter().filter(|&&closed| closed).count();
    assert!(closed >= 5 && answers.len() - closed >= 5, "{closed} of {} are closed", answers.len());
}
