//! Calculi against their truth tables.

use crate::formula::{ATOMS, Formula, assert_both, random};
use crate::prover::Prover;
use crate::seeded;
use fastrand::Rng;
use pgeon_runtime::Engine;

/// A matrix: its values are `0..=top`, and the operations take `top` first.
struct Matrix {
    top: u8,
    not: fn(u8) -> u8,
    and: fn(u8, u8) -> u8,
    implies: fn(u8, u8) -> u8,
    designated: fn(u8) -> bool,
}

impl Matrix {
    fn value(&self, formula: &Formula, atoms: &[u8]) -> u8 {
        let Matrix { not, and, implies, .. } = self;
        match formula {
            Formula::Atom(name) => atoms[ATOMS.iter().position(|atom| atom == name).unwrap()],
            Formula::Constant(value) => self.top * u8::from(*value),
            Formula::Unary(_, inner) => not(self.value(inner, atoms)),
            Formula::Binary(sign, left, right) => match (*sign, self.value(left, atoms), self.value(right, atoms)) {
                ("&", a, b) => and(a, b),
                // Join and meet add up to their arguments, in a chain and on bits alike.
                ("|", a, b) => a + b - and(a, b),
                ("->", a, b) => implies(a, b),
                (_, a, b) => and(implies(a, b), implies(b, a)),
            },
        }
    }

    fn check(&self, name: &str, engines: &[Engine]) {
        let (prover, mut rng, mut answers, count) = (Prover::new(name), seeded(5), Vec::new(), self.top + 1);
        for round in 0..400 {
            let (premise, goal) = (random(&mut rng, round % 6, 3, &["~"]), random(&mut rng, round % 9, 3, &["~"]));
            let mut rows = (0..count.pow(3)).map(|row| [row % count, row / count % count, row / count / count]);
            let valid = rows.all(|row| {
                !(self.designated)(self.value(&premise, &row)) || (self.designated)(self.value(&goal, &row))
            });
            let text = format!("{premise} |- {goal}");
            assert_eq!(prover.closes(&text), valid, "{name}: {text}");
            for &engine in engines.iter().filter(|_| round % 4 == 0) {
                assert_ne!(prover.attempt(&text, Some(engine)), Some(!valid), "{name} {engine:?}: {text}");
            }
            answers.push(valid);
        }
        assert_both(&answers);
    }
}

#[test]
fn classical_calculi_follow_two_values() {
    let matrix =
        Matrix { top: 1, not: |a| 1 - a, and: u8::min, implies: |a, b| (1 - a).max(b), designated: |a| a == 1 };
    matrix.check("prop", &[Engine::Search, Engine::Reference]);
    matrix.check("lk", &[Engine::Search, Engine::Reference]);
    matrix.check("fol", &[]);
    matrix.check("g3c", &[Engine::Search, Engine::Reference]);
}

#[test]
fn l3_follows_three_values() {
    let matrix =
        Matrix { top: 2, not: |a| 2 - a, and: u8::min, implies: |a, b| (2 - a + b).min(2), designated: |a| a == 2 };
    matrix.check("l3", &[Engine::Search]);
}

#[test]
fn the_relatives_of_l3_follow_their_tables() {
    let k3 = Matrix { top: 2, not: |a| 2 - a, and: u8::min, implies: |a, b| (2 - a).max(b), designated: |a| a == 2 };
    k3.check("k3", &[Engine::Search]);
    let lp = Matrix { designated: |a| a > 0, ..k3 };
    lp.check("lp", &[Engine::Search]);
    Matrix { implies: |a, b| if a <= b { (2 - a).max(b) } else { (2 - a).min(b) }, ..lp }.check("rm3", &[]);
}

/// On three atoms, five values are as good as infinitely many.
#[test]
fn lc_follows_godels_tables() {
    let (not, implies) = (|a| if a == 0 { 4 } else { 0 }, |a, b| if a <= b { 4 } else { b });
    Matrix { top: 4, not, and: u8::min, implies, designated: |a| a == 4 }
        .check("lc", &[Engine::Search, Engine::Reference]);
}

#[test]
fn fde_follows_four_values() {
    // Bit 0 is "told true", and bit 1 "not told false".
    fn not(a: u8) -> u8 {
        !(a >> 1 | a << 1) & 3
    }
    Matrix { top: 3, not, and: |a, b| a & b, implies: |a, b| not(a) | b, designated: |a| a & 1 == 1 }
        .check("fde", &[Engine::Search]);
}

/// A random formula over `u`, `f` and `g`, and its value in each row.
fn tabled(rng: &mut Rng, size: usize, tables: &[Vec<usize>]) -> (String, Vec<usize>) {
    let count = tables[0].len();
    if size == 0 {
        let atom = rng.usize(..2);
        return (
            ATOMS[atom].to_string(),
            (0..count * count).map(|row| if atom == 0 { row % count } else { row / count }).collect(),
        );
    }
    let (which, share) = (rng.usize(..3), rng.usize(..size));
    let (left, right) = (tabled(rng, share, tables), tabled(rng, size - 1 - share, tables));
    match which {
        0 => (format!("u({})", left.0), left.1.iter().map(|&a| tables[0][a]).collect()),
        _ => (
            format!("{}({}, {})", ["f", "g"][which - 1], left.0, right.0),
            left.1.iter().zip(&right.1).map(|(a, b)| tables[which][a * count + b]).collect(),
        ),
    }
}

#[test]
fn random_truth_tables_are_followed_by_every_engine() {
    let mut answers = Vec::new();
    for entry in pgeon_library::ALL.iter().filter(|entry| entry.name.starts_with("table")) {
        let (prover, mut rng) = (Prover::new(entry.name), seeded(6));
        let tables: Vec<Vec<usize>> =
            prover.spec.doc.iter().map(|line| line.bytes().map(|digit| usize::from(digit - b'0')).collect()).collect();
        for round in 0..100 {
            let [(one, a), (other, b)] =
                [round % 7, round % 4].map(|size| (tabled(&mut rng, size, &tables), rng.usize(..tables[0].len())));
            let (text, closed) = (
                format!("is{a}({}), is{b}({})", one.0, other.0),
                !one.1.iter().zip(&other.1).any(|pair| pair == (&a, &b)),
            );
            assert_eq!(prover.closes(&text), closed, "{}: {text}", entry.name);
            assert_ne!(
                prover.attempt(&text, Some(if round % 7 < 2 { Engine::Streams } else { Engine::Search })),
                Some(!closed),
                "{text}"
            );
            answers.push(closed);
        }
    }
    assert_both(&answers);
}
