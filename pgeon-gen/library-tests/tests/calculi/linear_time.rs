//! Linear time, against the elimination of Hintikka sets, and its lassos by the book.

use crate::branching_time::holds;
use crate::formula::{Formula, assert_both, random};
use crate::kripke::Model;
use crate::prover::Prover;
use crate::seeded;
use fastrand::Rng;
use pgeon_gen::verify::verify;
use pgeon_runtime::{Answer, Engine, Format, Limits, Problem};

/// A random formula in which the signs of `binary` take the place of some others.
pub fn temporal(rng: &mut Rng, size: usize, unary: &[&'static str], binary: &[&'static str]) -> Formula {
    fn vary(rng: &mut Rng, formula: Formula, binary: &[&'static str]) -> Formula {
        match formula {
            Formula::Unary(sign, inner) => Formula::Unary(sign, vary(rng, *inner, binary).into()),
            Formula::Binary(sign, left, right) => {
                let sign = if rng.usize(..3) == 0 { binary[rng.usize(..binary.len())] } else { sign };
                Formula::Binary(sign, vary(rng, *left, binary).into(), vary(rng, *right, binary).into())
            }
            other => other,
        }
    }
    let formula = random(rng, size, 2, unary);
    vary(rng, formula, binary)
}

/// The formula with no other temporal operators than `X`, `Y`, `U` and `S`.
fn basic(formula: &Formula) -> Formula {
    let not = |inner: Formula| Formula::Unary("~", inner.into());
    let join = |sign: &'static str, left: Formula, right: Formula| Formula::Binary(sign, left.into(), right.into());
    match formula {
        Formula::Unary(sign, inner) => match (*sign, basic(inner)) {
            ("F ", inner) => join("U", Formula::Constant(true), inner),
            ("O ", inner) => join("S", Formula::Constant(true), inner),
            ("G ", inner) => not(join("U", Formula::Constant(true), not(inner))),
            ("H ", inner) => not(join("S", Formula::Constant(true), not(inner))),
            ("N ", inner) => not(Formula::Unary("X ", not(inner).into())),
            ("Z ", inner) => not(Formula::Unary("Y ", not(inner).into())),
            (sign, inner) => Formula::Unary(sign, inner.into()),
        },
        Formula::Binary(sign, left, right) => match (*sign, basic(left), basic(right)) {
            ("R", left, right) => not(join("U", not(left), not(right))),
            ("T", left, right) => not(join("S", not(left), not(right))),
            ("W", left, right) => not(join("U", not(right.clone()), not(join("|", left, right)))),
            (sign, left, right) => join(sign, left, right),
        },
        other => other.clone(),
    }
}

/// A Hintikka set is given by which of these it has: atoms, and formulas under `X` and `Y`.
struct Elements(Vec<Formula>);

impl Elements {
    fn value(&mut self, set: usize, formula: &Formula) -> bool {
        match formula {
            Formula::Constant(value) => *value,
            Formula::Unary("~", inner) => !self.value(set, inner),
            Formula::Binary(sign, left, right) => match (*sign, self.value(set, left), self.value(set, right)) {
                ("U", a, b) => self.value(set, &Formula::Unary("X ", formula.clone().into())) & a | b,
                ("S", a, b) => self.value(set, &Formula::Unary("Y ", formula.clone().into())) & a | b,
                ("&", a, b) => a && b,
                ("|", a, b) => a || b,
                ("->", a, b) => !a || b,
                (_, a, b) => a == b,
            },
            _ => {
                self.0.extend((!self.0.contains(formula)).then(|| formula.clone()));
                set >> self.0.iter().position(|it| it == formula).unwrap() & 1 == 1
            }
        }
    }

    /// The elements with this sign that a set has, and those that it would make true in its neighbour.
    fn masks(&mut self, set: usize, wanted: &str) -> (usize, usize) {
        let (mut own, mut given, mut place) = (0, 0, 0);
        while let Some(element) = self.0.get(place).cloned() {
            if let Formula::Unary(sign, inner) = element {
                let holds = self.value(set, &inner);
                own |= if sign == wanted { set & 1 << place } else { 0 };
                given |= usize::from(holds && sign == wanted) << place;
            }
            place += 1;
        }
        (own, given)
    }
}

fn is_satisfiable(formula: &Formula, is_finite: bool) -> bool {
    let mut elements = Elements(Vec::new());
    elements.value(0, formula);
    elements.masks(0, "X ");
    let sets = 0..1usize << elements.0.len();
    let masks: Vec<_> = sets.clone().map(|set| (elements.masks(set, "X "), elements.masks(set, "Y "))).collect();
    let follows = |from: usize, to: usize| masks[from].0.0 == masks[to].0.1 && masks[from].1.1 == masks[to].1.0;
    let next: Vec<Vec<usize>> =
        sets.clone().map(|from| sets.clone().filter(|&to| follows(from, to)).collect()).collect();
    // The sets with a path of at least one step through `alive` to a goal.
    let reaching = |alive: &[bool], goal: &[bool]| {
        let mut reached = vec![false; alive.len()];
        while let Some(new) =
            sets.clone().find(|&it| !reached[it] && next[it].iter().any(|&to| alive[to] && (goal[to] || reached[to])))
        {
            reached[new] = true;
        }
        reached
    };
    let mut alive = vec![true; masks.len()];
    let mut goals = vec![alive.clone()];
    for element in elements.0.clone() {
        let Formula::Unary(_, inner) = element else { continue };
        let Formula::Binary("U", _, right) = &*inner else { continue };
        goals.push(sets.clone().map(|set| !elements.value(set, &inner) || elements.value(set, right)).collect());
    }
    if is_finite {
        let last: Vec<bool> = masks.iter().map(|it| it.0.0 == 0).collect();
        alive = reaching(&alive, &last).into_iter().zip(last).map(|it| it.0 || it.1).collect();
    } else {
        while let Some(kept) =
            goals.iter().map(|goal| reaching(&alive, goal)).find(|kept| sets.clone().any(|it| alive[it] && !kept[it]))
        {
            sets.clone().for_each(|set| alive[set] &= kept[set]);
        }
    }
    sets.into_iter().any(|set| alive[set] && masks[set].1.0 == 0 && elements.value(set, formula))
}

#[test]
fn linear_time_agrees_with_the_elimination_of_hintikka_sets() {
    for (name, unary, binary) in [
        ("ltl", &["~", "X ", "F ", "G ", "G "][..], &["U", "R", "W"][..]),
        ("signed-ltl", &["~", "X "], &["U"]),
        ("ltlf", &["~", "X ", "N ", "F ", "G "], &["U", "R", "W"]),
        ("pltl", &["~", "X ", "F ", "G ", "Y ", "Z ", "O ", "H "], &["U", "S", "T"]),
        ("pltlf", &["~", "X ", "N ", "F ", "G ", "Y ", "Z ", "O ", "H "], &["U", "S", "T"]),
    ] {
        let (prover, mut rng, mut answers) = (Prover::new(name), seeded(51), Vec::new());
        for round in 0..300 {
            let [one, other] = [0; 2].map(|_| temporal(&mut rng, 2 + round % 3, unary, binary));
            let both = Formula::Binary("&", one.into(), other.into());
            let mut outcome = prover.outcome(&format!("{both} |-"), None, 60_000);
            let is_closed = !is_satisfiable(&basic(&both), name.ends_with("ltlf"));
            assert_eq!(outcome.answer, if is_closed { Answer::Closed } else { Answer::Open }, "{name}: {both}");
            assert!(is_closed || name != "ltl" || holds(&Model::of(&mut outcome), &basic(&both))[0], "{both}");
            assert_ne!(
                prover.attempt(&format!("{both} |-"), Some(Engine::Reference)),
                Some(!is_closed),
                "{name}: {both}"
            );
            answers.push(is_closed);
        }
        assert_both(&answers);
    }
}

#[test]
fn an_induction_is_rejected_if_tampered_with() {
    let (prover, text) = (Prover::new("ltl"), "a, G(a -> X b), G(b -> X a), G(a | b -> ~q), F q |-");
    let certificate = Prover::certificate(&prover.outcome(text, None, 60_000));
    let reason = |spec, certificate: &str| verify(spec, prover.problem(text), certificate).unwrap_err().reason;
    let relies_on = verify(&prover.spec, prover.problem(text), &certificate).unwrap().relies_on;
    assert!(
        certificate.starts_with("pgeon-certificate 3") && relies_on.contains("the claim `eventuality(eventually)`")
    );
    let line = |keyword: &str| certificate.lines().rfind(|line| line.starts_with(keyword)).unwrap();
    let (head, cases) = line("induction").rsplit_once("| ").unwrap();
    let cases: Vec<&str> = cases.split(' ').collect();
    let with = |cases: &[&str]| certificate.replace(line("induction"), &format!("{head}| {}", cases.join(" ")));
    assert!(cases.len() > 3 && reason(&prover.spec, &with(&cases[..3])).contains("one case for each"));
    assert!(
        reason(&prover.spec, &with(&[&[cases[0], cases[0]], &cases[2..]].concat())).contains("does not close its case")
    );
    let (number, premises) = line("hypothesis").strip_suffix(" |").unwrap().split_once(" | ").unwrap();
    let atom = premises.rsplit(' ').next().unwrap();
    assert!(
        !reason(&prover.spec, &certificate.replace(line("hypothesis"), &format!("{number} | {atom} |"))).is_empty()
    );
    let mut unclaimed = prover.spec.clone();
    unclaimed.rules.iter_mut().for_each(|rule| rule.recurrence = None);
    assert!(reason(&unclaimed, &certificate).contains("not claimed"));
}

#[test]
fn a_model_is_shown_as_a_lasso() {
    let prover = Prover::new("ltl");
    let mut outcome = prover.outcome("p, X G ~p, G F q, G F ~q |-", None, 60_000);
    let text = outcome.render(Format::Text, "x");
    assert!(["(w1 w2)", "(w2 w1)"].iter().any(|it| text.contains(&format!("As a lasso: w0 {it}^ω"))), "{text}");
    assert_eq!(outcome.render(Format::Html, "x").matches("<td class=\"loop\">").count(), 4);
}

#[test]
fn the_usual_spellings_are_read_and_unclear_ones_are_named() {
    let (ltl, ctl) = (Prover::new("ltl"), Prover::new("ctl"));
    for text in [
        "[](p && q) <-> !<>!(q & p)",
        "(p V q) <-> (p R q)",
        "TRUE U p <-> F p",
        "GFp <-> G F p",
        "X 'Xp' -> F 'Xp'",
        "~(FULL & ~FULL)",
    ] {
        assert!(ltl.closes(text), "{text}");
    }
    assert!(ctl.closes("A [p U q] -> AFq") && !ctl.closes("E(p U q) -> E(p R q)"));
    let file = |text: &str| Problem::parse(&ltl.spec.signature, text, "a.ltl".as_ref(), &Limits::default());
    let problem = file("G p\r\n(Xq |\n r)\n").unwrap();
    assert!(
        problem.formulas.len() == 2
            && matches!(&problem.warnings[..], [only] if only.contains("a.ltl:2:2: `Xq` is read as `X q`"))
    );
    for (text, message) in
        [("p U q U r", "add brackets"), ("p -> q <-> r", "add brackets"), ("p nor q", "end of the line")]
    {
        assert!(file(text).err().unwrap().message.contains(message), "{text}");
    }
}
