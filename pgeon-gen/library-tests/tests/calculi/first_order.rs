//! First-order answers against all small structures.

use crate::formula::assert_both;
use crate::prover::Prover;
use crate::seeded;
use fastrand::Rng;
use std::rc::Rc;

/// The tables of `p`, `r` and `f` on `0..size`; the constant `a` is 0.
struct Structure {
    size: usize,
    p: usize,
    r: usize,
    f: usize,
}

type Meaning<T> = Rc<dyn Fn(&Structure, &[usize]) -> T>;

fn term(rng: &mut Rng, depth: usize, functions: bool) -> (String, Meaning<usize>) {
    if functions && rng.usize(..4) == 0 {
        let (text, value) = term(rng, depth, true);
        return (format!("f({text})"), Rc::new(move |it, env| it.f / it.size.pow(value(it, env) as u32) % it.size));
    }
    match rng.usize(..3 * depth + 1).checked_sub(1).map(|number| number / 3) {
        Some(variable) => (format!("x{variable}"), Rc::new(move |_, env| env[variable])),
        None => ("a".to_string(), Rc::new(|_, _| 0)),
    }
}

/// `rich` formulas have a function and equality; the others have a binary predicate.
fn formula(rng: &mut Rng, size: usize, depth: usize, rich: bool) -> (String, Meaning<bool>) {
    if size == 0 {
        let ((one, s), (other, t)) = (term(rng, depth, rich), term(rng, depth, rich));
        return match (rng.bool(), rich) {
            (true, _) => (format!("p({one})"), Rc::new(move |it, env| it.p >> s(it, env) & 1 == 1)),
            (_, true) => (format!("{one} = {other}"), Rc::new(move |it, env| s(it, env) == t(it, env))),
            _ => (
                format!("r({one}, {other})"),
                Rc::new(move |it, env| it.r >> (s(it, env) * it.size + t(it, env)) & 1 == 1),
            ),
        };
    }
    let (kind, share) = (rng.usize(..7), rng.usize(..size));
    let (text, a) = formula(rng, if kind < 3 { size - 1 } else { share }, depth + usize::from(kind < 2), rich);
    if kind < 2 {
        let all = move |it: &Structure, env: &[usize]| {
            (0..it.size).all(|value| a(it, &[env, &[value]].concat()) == (kind == 0)) == (kind == 0)
        };
        return (format!("({} x{depth}. {text})", ["all", "ex"][kind]), Rc::new(all));
    }
    if kind == 2 {
        return (format!("~({text})"), Rc::new(move |it, env| !a(it, env)));
    }
    let (other, b) = formula(rng, size - 1 - share, depth, rich);
    let (sign, table) = [("&", 0b1000), ("|", 0b1110), ("->", 0b1011), ("<->", 0b1001)][kind - 3];
    (
        format!("({text} {sign} {other})"),
        Rc::new(move |it, env| table >> (2 * u8::from(a(it, env)) + u8::from(b(it, env))) & 1 == 1),
    )
}

#[test]
fn no_closed_formula_has_a_small_countermodel_and_no_engine_refutes_what_another_proves() {
    let (fol, lk, mut rng, mut answers) = (Prover::new("fol"), Prover::new("lk"), seeded(10), Vec::new());
    for round in 0..500 {
        let rich = round % 2 == 0;
        let ((premise, given), (goal, wanted)) =
            (formula(&mut rng, 1 + round % 5, 0, rich), formula(&mut rng, 1 + round % 7, 0, rich));
        let text = format!("{premise} |- {goal}");
        let found: Vec<bool> = [Some(&fol), (!rich && round % 5 == 0).then_some(&lk)]
            .iter()
            .flatten()
            .filter_map(|it| it.attempt(&text, None))
            .collect();
        let tables = |size: usize| 0..if rich { size.pow(size as u32) } else { 1 << (size * size) };
        let mut structures = (1..=if found.contains(&false) { 4 } else { 3 }).flat_map(|size| {
            (0..1 << size).flat_map(move |p| tables(size).map(move |it| Structure { size, p, r: it, f: it }))
        });
        // Formulas this small that have a countermodel at all have one this small.
        let valid = !structures.any(|it| given(&it, &[]) && !wanted(&it, &[]));
        assert!(found.iter().all(|&closed| closed == valid), "{text}: {found:?}");
        answers.extend(found);
    }
    assert_both(&answers);
}
