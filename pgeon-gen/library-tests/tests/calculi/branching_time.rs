//! CTL, PDL and common knowledge. "Open" must come with a true countermodel, and "closed" must hold in small structures.

use crate::formula::{Formula, assert_both, random};
use crate::kripke::Model;
use crate::linear_time::temporal;
use crate::many_relations::Both;
use crate::prover::Prover;
use crate::seeded;
use fastrand::Rng;
use pgeon_runtime::{Answer, Engine};

/// Where a formula of CTL holds. On a lasso, `X` and `U` need no quantifier.
pub fn holds(model: &Model, formula: &Formula) -> Vec<bool> {
    let worlds = || 0..model.sees.len();
    let next = |sign: &str, set: &[bool], world: usize| match sign.starts_with('A') {
        true => model.sees[world].iter().all(|&it| set[it]),
        false => model.sees[world].iter().any(|&it| set[it]),
    };
    // The paths of any length up to the number of worlds.
    let until = |sign: &str, is_until: bool, left: Vec<bool>, right: Vec<bool>| {
        worlds().fold(right.clone(), |set, _| {
            let at = |it: usize| {
                if is_until {
                    right[it] || left[it] && next(sign, &set, it)
                } else {
                    right[it] && (left[it] || next(sign, &set, it))
                }
            };
            worlds().map(at).collect()
        })
    };
    match formula {
        Formula::Unary(sign @ ("A" | "E"), path) => match &**path {
            Formula::Binary(kind, left, right) => until(sign, *kind == "U", holds(model, left), holds(model, right)),
            _ => unreachable!(),
        },
        Formula::Unary(sign, inner) => match (sign.trim().chars().last().unwrap(), holds(model, inner)) {
            ('~', inner) => inner.into_iter().map(|it| !it).collect(),
            ('X', inner) => worlds().map(|world| next(sign, &inner, world)).collect(),
            (kind, inner) => until(sign, kind == 'F', vec![kind == 'F'; inner.len()], inner),
        },
        Formula::Binary("U", left, right) => until("E", true, holds(model, left), holds(model, right)),
        Formula::Binary(sign, left, right) => {
            let join = |(a, b)| {
                model.holds(0, &Formula::Binary(sign, Formula::Constant(a).into(), Formula::Constant(b).into()))
            };
            holds(model, left).into_iter().zip(holds(model, right)).map(join).collect()
        }
        _ => worlds().map(|world| model.holds(world, formula)).collect(),
    }
}

fn quantified(rng: &mut Rng, formula: Formula) -> Formula {
    match formula {
        Formula::Unary(sign, inner) => Formula::Unary(sign, quantified(rng, *inner).into()),
        Formula::Binary(sign, left, right) => {
            let inner = Formula::Binary(sign, quantified(rng, *left).into(), quantified(rng, *right).into());
            if ["U", "R"].contains(&sign) { Formula::Unary(["A", "E"][rng.usize(..2)], inner.into()) } else { inner }
        }
        other => other,
    }
}

#[test]
fn ctl_agrees_with_small_structures() {
    let (prover, models, mut rng, mut answers) = (Prover::new("ctl"), Model::small("D"), seeded(52), Vec::new());
    for round in 0..500 {
        let [always, goal] = [2 + round % 4, 2 + round % 7].map(|size| {
            let formula = temporal(&mut rng, size, &["~", "AX ", "EX ", "AF ", "EF ", "AG ", "EG "], &["U", "R"]);
            quantified(&mut rng, formula)
        });
        let formula = Formula::Binary("->", Formula::Unary("AG ", always.into()).into(), goal.into());
        let mut outcome = prover.outcome(&formula.to_string(), None, 60_000);
        if outcome.answer == Answer::Closed {
            assert!(models.iter().step_by(53).all(|model| holds(model, &formula)[0]), "{formula}");
        } else {
            let model = Model::of(&mut outcome);
            assert!(model.has("D") && !holds(&model, &formula)[0], "{formula}");
        }
        answers.push(outcome.answer == Answer::Closed);
    }
    assert_both(&answers);
}

/// Where a formula holds in a model, and which pairs of worlds a program joins.
type Set = Box<dyn Fn(&Both) -> Vec<bool>>;
type Pairs = Box<dyn Fn(&Both) -> Vec<Vec<bool>>>;

fn table(size: usize, entry: impl Fn(usize, usize) -> bool) -> Vec<Vec<bool>> {
    (0..size).map(|from| (0..size).map(|to| entry(from, to)).collect()).collect()
}

fn program(rng: &mut Rng, size: usize) -> (String, Pairs) {
    if size == 0 {
        let which = rng.usize(..3) / 2;
        return (
            ["a", "b"][which].into(),
            Box::new(move |it| table(it.0[0].sees.len(), |from, to| it.0[which].sees[from].contains(&to))),
        );
    }
    let share = rng.usize(..size);
    let ((one, p), (other, q), (test, set)) =
        (program(rng, share), program(rng, size - 1 - share), dynamic(rng, share));
    let joined =
        |p: &[Vec<bool>], q: &[Vec<bool>]| table(p.len(), |from, to| (0..p.len()).any(|it| p[from][it] && q[it][to]));
    let either = |p: &[Vec<bool>], q: &[Vec<bool>]| table(p.len(), |from, to| p[from][to] || q[from][to]);
    match rng.usize(..5) {
        0 => (format!("({one} ; {other})"), Box::new(move |it| joined(&p(it), &q(it)))),
        1 => (format!("({one} + {other})"), Box::new(move |it| either(&p(it), &q(it)))),
        2 => (
            format!("({test}?)"),
            Box::new(move |it| Some(set(it)).map(|set| table(set.len(), |from, to| from == to && set[to])).unwrap()),
        ),
        _ => {
            let star = move |q: Vec<Vec<bool>>| {
                q.iter().fold(table(q.len(), |from, to| from == to), |all, _| either(&all, &joined(&all, &q)))
            };
            (format!("{other}*"), Box::new(move |it| star(q(it))))
        }
    }
}

fn dynamic(rng: &mut Rng, size: usize) -> (String, Set) {
    if size == 0 {
        let leaf = Some(rng.usize(..2)).map(|size| random(rng, size, 2, &["~"])).unwrap();
        return (
            leaf.to_string(),
            Box::new(move |it| (0..it.0[0].sees.len()).map(|world| it.0[0].holds(world, &leaf)).collect()),
        );
    }
    let (share, kind) = (rng.usize(..size), rng.usize(..4));
    let ((steps, p), (one, a), (other, b)) =
        (program(rng, size - share), dynamic(rng, share), dynamic(rng, size - 1 - share));
    let text = [
        format!("[{steps}]{one}"),
        format!("<{steps}>{one}"),
        format!("({one} & {other})"),
        format!("({one} -> {other})"),
    ];
    let value = move |model: &Both| {
        let (p, a, b) = (p(model), a(model), b(model));
        let reached = |from: usize, wanted: bool| (0..a.len()).any(|to| p[from][to] && a[to] == wanted);
        (0..a.len()).map(|it| [!reached(it, false), reached(it, true), a[it] && b[it], !a[it] || b[it]][kind]).collect()
    };
    (text[kind].clone(), Box::new(value))
}

#[test]
fn pdl_agrees_with_the_algebra_of_relations() {
    let (prover, mut rng, mut answers) = (Prover::new("pdl"), seeded(53), Vec::new());
    let models: Vec<Both> = (0..60).map(|_| Both::random(&mut rng, [""; 2])).collect();
    for round in 0..1000 {
        let ((premise, a), (goal, b)) = (dynamic(&mut rng, 1 + round % 6), dynamic(&mut rng, 1 + round % 7));
        let (text, refutes) = (format!("{premise} |- {goal}"), |model: &Both| a(model)[0] && !b(model)[0]);
        let mut outcome = prover.outcome(&text, None, 60_000);
        let is_closed = outcome.answer == Answer::Closed;
        assert!(
            if is_closed {
                !models.iter().any(refutes)
            } else {
                outcome.answer == Answer::Open && refutes(&Both::of(&mut outcome))
            },
            "{text}"
        );
        if round % 10 == 0 {
            assert_ne!(prover.attempt(&text, Some(Engine::Reference)), Some(!is_closed), "{text}");
        }
        answers.push(is_closed);
    }
    assert_both(&answers);
}

#[test]
fn iteration_may_be_nested_and_unguarded() {
    let prover = Prover::new("pdl");
    for (text, is_closed) in [
        ("<(p?)*>q |- q", true),
        ("[(a*)*]p |- [a][a]p", true),
        ("<(a*)*>p, [a*]~p |-", true),
        ("<(p? + a)*>q, [a*]p |- q", false),
        ("[a*]<((p?)* ; a* ; (q?)*)*>r, [a*]~r |-", true),
        ("[a*]<(a ; b*)*>q, [(a + b)*]~q |-", true),
        ("[a*]<a**>q, [a*]<a**>~q |-", false),
        ("[(p?)*]q, <a>false |-", true),
        ("<(<(a ; p?)*>q? ; b)*>r |- <b*>r", true),
        ("[a*]<(r? ; a ; a ; r?)*>q, [a*](q -> [a][a]~r) |- q", false),
    ] {
        assert_eq!(prover.closes(text), is_closed, "{text}");
        assert_ne!(prover.attempt(text, Some(Engine::Reference)), Some(!is_closed), "{text}");
    }
}

#[test]
fn an_eventuality_is_not_starved_by_those_that_it_brings() {
    assert!(Prover::new("ctl").closes("AG AF p, A(AX AF p U q), AG ~q |-"));
    assert!(Prover::new("ltl").closes("G F p, X((X F p) U q), G ~q |-"));
}
