//! Linear logic against a naive search of the sequent calculus.

use crate::formula::assert_both;
use crate::prover::Prover;
use crate::seeded;
use fastrand::Rng;

#[derive(Clone, PartialEq)]
enum Linear {
    Leaf(&'static str),
    Binary(char, Box<Linear>, Box<Linear>),
}

impl Linear {
    fn random(rng: &mut Rng, size: usize) -> Linear {
        if size == 0 {
            return Linear::Leaf(["a", "~a", "a", "~a", "b", "~b", "one", "bottom", "top", "zero"][rng.usize(..10)]);
        }
        let share = rng.usize(..size);
        Linear::Binary(
            ['*', '|', '&', '+'][rng.usize(..4)],
            Linear::random(rng, share).into(),
            Linear::random(rng, size - 1 - share).into(),
        )
    }

    fn text(&self) -> String {
        match self {
            Linear::Leaf(name) => name.to_string(),
            Linear::Binary(sign, left, right) => format!("({} {sign} {})", left.text(), right.text()),
        }
    }
}

fn provable(sequent: &[&Linear]) -> bool {
    (0..sequent.len()).any(|place| {
        let rest = [&sequent[..place], &sequent[place + 1..]].concat();
        let with = |rest: &[&Linear], more: &[&Linear]| provable(&[rest, more].concat());
        match sequent[place] {
            Linear::Leaf("top") => true,
            Linear::Leaf("one") => rest.is_empty(),
            Linear::Leaf("bottom") => provable(&rest),
            Linear::Leaf(name) => matches!(rest[..], [Linear::Leaf(other)] if other.strip_prefix('~') == Some(name)),
            Linear::Binary('|', a, b) => with(&rest, &[a, b]),
            Linear::Binary('&', a, b) => with(&rest, &[a]) && with(&rest, &[b]),
            Linear::Binary('+', a, b) => with(&rest, &[a]) || with(&rest, &[b]),
            Linear::Binary(_, a, b) => (0..1 << rest.len()).any(|bits: usize| {
                let side = |bit: usize| {
                    (0..rest.len()).filter(|it| bits >> it & 1 == bit).map(|it| rest[it]).collect::<Vec<_>>()
                };
                with(&side(0), &[a]) && with(&side(1), &[b])
            }),
        }
    })
}

#[test]
fn mall_agrees_with_a_naive_search() {
    let (prover, mut rng, mut answers) = (Prover::new("mall"), seeded(9), Vec::new());
    for round in 0..800 {
        let (one, other) = (Linear::random(&mut rng, round % 5), Linear::random(&mut rng, round % 3));
        let (text, expected) = (format!("{} | {}", one.text(), other.text()), provable(&[&one, &other]));
        assert_eq!(prover.closes(&text), expected, "{text}");
        answers.push(expected);
    }
    assert_both(&answers);
}

#[test]
fn mall_knows_the_textbook_sequents() {
    let prover = Prover::new("mall");
    for text in
        ["a * (b | c) |- (a * b) | c", "a -o b & c |- (a -o b) & (a -o c)", "a * b -o c |- a -o b -o c", "0 |- a"]
    {
        assert!(prover.closes(text), "{text}");
    }
    for text in ["a * b |- a & b", "a & (b + c) |- (a & b) + (a & c)", "a * b |- a | b", "a + ~a"] {
        assert!(!prover.closes(text), "{text}");
    }
}
