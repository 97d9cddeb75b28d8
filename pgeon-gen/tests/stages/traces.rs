//! Formulas of linear time with a past, and their truth on a finite trace or a lasso, by the book.

use fastrand::Rng;
use std::fmt;

pub const ATOMS: [&str; 2] = ["p", "q"];

pub enum Formula {
    Atom(usize),
    Unary(&'static str, Box<Formula>),
    Binary(&'static str, Box<Formula>, Box<Formula>),
}

impl Formula {
    /// One with this many operators. The weak `N` is only for finite traces.
    pub fn random(rng: &mut Rng, size: usize, is_finite: bool) -> Formula {
        if size == 0 {
            return Formula::Atom(rng.usize(..ATOMS.len()));
        }
        if rng.usize(..3) > 0 {
            let next = if is_finite { "N" } else { "X" };
            let sign = rng.choice(["~", "X", next, "F", "G", "Y", "Y", "Z", "O", "H"]).unwrap();
            return Formula::Unary(sign, Formula::random(rng, size - 1, is_finite).into());
        }
        let sign = rng.choice(["&", "|", "<->", "U", "R", "S", "T"]).unwrap();
        let left = rng.usize(..size);
        let [left, right] = [left, size - 1 - left].map(|size| Formula::random(rng, size, is_finite));
        Formula::Binary(sign, left.into(), right.into())
    }

    pub fn depth(&self) -> usize {
        match self {
            Formula::Atom(_) => 0,
            Formula::Unary(_, inner) => 1 + inner.depth(),
            Formula::Binary(_, left, right) => 1 + left.depth().max(right.depth()),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Formula::Atom(atom) => f.write_str(ATOMS[*atom]),
            Formula::Unary(sign, inner) => write!(f, "{sign} {inner}"),
            Formula::Binary(sign, left, right) => write!(f, "({left} {sign} {right})"),
        }
    }
}

/// The atoms that hold at one moment.
pub type State = [bool; ATOMS.len()];

/// A prefix, and then a cycle for ever. A finite trace has an empty cycle.
#[derive(Debug)]
pub struct Trace {
    pub prefix: Vec<State>,
    pub cycle: Vec<State>,
}

impl Trace {
    pub fn random(rng: &mut Rng, is_finite: bool) -> Trace {
        let lengths = if is_finite { [rng.usize(1..=4), 0] } else { [rng.usize(..=2), rng.usize(1..=3)] };
        let [prefix, cycle] = lengths.map(|length| (0..length).map(|_| [rng.bool(), rng.bool()]).collect());
        Trace { prefix, cycle }
    }

    /// Its first moments, with the cycle this many times.
    pub fn states(&self, rounds: usize) -> Vec<State> {
        [self.prefix.clone(), self.cycle.repeat(rounds)].concat()
    }

    /// Premises that hold on this trace and on no other.
    pub fn description(&self) -> String {
        let mut premises = Vec::new();
        let states = self.states(1);
        for (moment, state) in states.iter().enumerate() {
            for (atom, holds) in ATOMS.iter().zip(state) {
                premises.push(format!("{}{}{atom}", "X ".repeat(moment), if *holds { "" } else { "~" }));
            }
        }
        if self.cycle.is_empty() {
            premises.push(format!("~{}true", "X ".repeat(states.len())));
        } else {
            let [start, period] = [&self.prefix, &self.cycle].map(|states| "X ".repeat(states.len()));
            premises.extend(ATOMS.map(|atom| format!("{start}G({atom} <-> {period}{atom})")));
        }
        premises.join(", ")
    }

    pub fn satisfies(&self, formula: &Formula) -> bool {
        // After a round for each level of a formula, its truth repeats with the cycle.
        self.truth(formula, &self.states(formula.depth() + 2))[0]
    }

    /// Whether the formula holds at each of these moments. The future of the last round is that round again.
    fn truth(&self, formula: &Formula, states: &[State]) -> Vec<bool> {
        let count = states.len();
        let future = |now: usize| (now..count).chain(count - self.cycle.len()..count);
        let past = |now: usize| (0..=now).rev();
        match formula {
            Formula::Atom(atom) => states.iter().map(|state| state[*atom]).collect(),
            Formula::Unary(sign, inner) => {
                let inner = self.truth(inner, states);
                let holds = |now: usize| match *sign {
                    "~" => !inner[now],
                    "X" => future(now).nth(1).is_some_and(|next| inner[next]),
                    "N" => future(now).nth(1).is_none_or(|next| inner[next]),
                    "F" => future(now).any(|later| inner[later]),
                    "G" => future(now).all(|later| inner[later]),
                    "Y" => now > 0 && inner[now - 1],
                    "Z" => now == 0 || inner[now - 1],
                    "O" => past(now).any(|earlier| inner[earlier]),
                    "H" => past(now).all(|earlier| inner[earlier]),
                    other => panic!("{other}"),
                };
                (0..count).map(holds).collect()
            }
            Formula::Binary(sign, left, right) => {
                let (left, right) = (self.truth(left, states), self.truth(right, states));
                // The nearest moment that settles the matter decides.
                let settles_until = |&moment: &usize| right[moment] || !left[moment];
                let settles_release = |&moment: &usize| !right[moment] || left[moment];
                let holds = |now: usize| match *sign {
                    "&" => left[now] && right[now],
                    "|" => left[now] || right[now],
                    "<->" => left[now] == right[now],
                    "U" => future(now).find(settles_until).is_some_and(|moment| right[moment]),
                    "S" => past(now).find(settles_until).is_some_and(|moment| right[moment]),
                    "R" => future(now).find(settles_release).is_none_or(|moment| right[moment]),
                    "T" => past(now).find(settles_release).is_none_or(|moment| right[moment]),
                    other => panic!("{other}"),
                };
                (0..count).map(holds).collect()
            }
        }
    }
}
