//! TPTP by its grammar: roles, types, `logic` statements, `$ite` and `$let`, and layout.

use crate::formula::{Formula, random};
use crate::problems::{expect, verdict};
use crate::seeded;
use pgeon_runtime::Status::*;
use std::path::Path;

fn modal(properties: &str, rest: &str) -> String {
    format!("tff(l, logic, $modal == [{properties}]). {rest}")
}

#[test]
fn roles_and_logics_are_data() {
    let k = |rest: &str| modal("$modalities == $modal_system_K", rest);
    let boxed = "tff(c, conjecture, [.] r).";
    expect(&[
        ("k", &k(&format!("tff(a, axiom - /* global */ local, r). {boxed}")), CounterSatisfiable, ""),
        ("k", &k(&format!("tff(a, hypothesis - % local\n global, r). {boxed}")), Theorem, ""),
        ("prop", "fof(a, nonsense, r).", SyntaxError, "nonsense"),
        (
            "s4",
            &modal("$modalities == /* $modal_system_S4 */ $modal_system_D", boxed),
            Inappropriate,
            "$modal_system_D",
        ),
        ("kd", &modal("$modalities == /* $modal_system_S4 */ $modal_system_D", boxed), CounterSatisfiable, ""),
        (
            "k",
            &modal("$consequence == $local, $modalities == $modal_system_K", &format!("tff(a, axiom, r). {boxed}")),
            CounterSatisfiable,
            "",
        ),
        ("k", &modal("$colour == $red, $modalities == $modal_system_K", boxed), Inappropriate, "$colour"),
        ("gl", &modal("$modalities == $modal_system_K4W", "tff(c, conjecture, [.] r => [.] [.] r)."), Theorem, ""),
        (
            "k",
            &k("tff(c, conjecture, {$believes} @ (r) => {$necessary} @ (r))."),
            Inappropriate,
            "different modalities",
        ),
        ("k", &k("tff(c, conjecture, {$box(#a)} @ (r) => {$box(#b)} @ (r))."), Inappropriate, ""),
        (
            "alc",
            &modal(
                "$modalities == [$modal_system_K, {$box(#a)} == $modal_system_M]",
                "tff(c, conjecture, {$box(#a)} @ (r) => r).",
            ),
            Inappropriate,
            "",
        ),
        (
            "alc",
            &modal(
                "$modalities == [$modal_system_K, {$box(#a)} @ (A) => A]",
                "tff(c, conjecture, {$box(#a)} @ (r) => r).",
            ),
            Inappropriate,
            "axiom scheme",
        ),
    ]);
}

#[test]
fn types_are_checked() {
    let sorts = "tff(s, type, s: $tType). tff(t, type, t: $tType). tff(e, type, e: s). tff(q, type, q: t > $o).";
    expect(&[
        ("fol", &format!("{sorts} tff(c, conjecture, ![X: u]: X = X)."), InputError, "`u` is not declared"),
        ("fol", &format!("{sorts} tff(c, conjecture, q(e))."), InputError, ""),
        ("fol", &format!("{sorts} tff(c, conjecture, ![X: t]: q(X, X))."), InputError, ""),
        ("fol", "fof(a, axiom, r(r(c)) | s = c). fof(b, axiom, s).", InputError, "both as a formula and as a term"),
        (
            "fol",
            &format!("{sorts} tcf(a, axiom, ![X: t]: q(X) | r). tff(c, conjecture, r | ![X: t]: q(X))."),
            Theorem,
            "",
        ),
        (
            "fol",
            &format!(
                "{sorts} tcf(a, axiom, ![X: s]: r | X = e). tff(b, axiom, ~r). tff(c, conjecture, ![X: t, Y: t]: X = Y)."
            ),
            CounterSatisfiable,
            "",
        ),
        (
            "fol",
            &format!("{sorts} tff(o, type, \"x\": s). tff(p, type, \"y\": s). tff(c, conjecture, ?[X: s]: X != e)."),
            Theorem,
            "",
        ),
    ]);
}

#[test]
fn conditionals_and_definitions_mean_what_tptp_says() {
    let conjecture = |formula: &str| format!("tff(c, conjecture, {formula}).");
    expect(&[
        ("prop", &conjecture("$ite(p, q, r) <=> ((p & q) | (~p & r))"), Theorem, ""),
        ("prop", &conjecture("$ite(p, q, r) => q"), CounterSatisfiable, ""),
        ("fol", &conjecture("![X]: (g(X) => f($ite(g(X), X, a)) = f(X))"), Theorem, ""),
        ("fol", &conjecture("$ite(p, a, b) = a"), CounterSatisfiable, ""),
        ("fol", &conjecture("$let(d: $i > $i, d(X) := f(f(X)), d(d(a)) = f(f(f(f(a)))))"), Theorem, ""),
        ("fol", &conjecture("$let([a: $i, b: $i], [a := b, b := a], r(a, b)) <=> r(b, a)"), Theorem, ""),
        ("fol", &conjecture("![X]: $let(x: $i, x := X, ![X]: r(x, X)) <=> ![X, Y]: r(X, Y)"), Theorem, ""),
        ("fol", &conjecture("$let(a: $i, a := f(a), g(a)) => g(a)"), CounterSatisfiable, ""),
    ]);
}

#[test]
fn a_selection_reaches_through_nested_includes() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("inner.ax"), "fof(one, axiom, p). fof('two', axiom, q).").unwrap();
    std::fs::write(folder.path().join("outer.ax"), "include('inner.ax'). fof(3, axiom, r).").unwrap();
    let status = |selection: &str, goal: &str| {
        let text = format!("include('outer.ax', {selection}). fof(c, conjecture, {goal}).");
        verdict("prop", &text, &folder.path().join("test.p")).0
    };
    assert_eq!([status("[two, 3]", "q & r"), status("*", "p & q & r")], [Theorem; 2]);
    assert_eq!([status("[two, 3]", "p"), status("[one]", "q | r")], [CounterSatisfiable; 2]);
}

/// The formula's tokens, with a space between them.
fn tokens(formula: &Formula) -> String {
    match formula {
        Formula::Atom(name) => name.clone(),
        Formula::Constant(value) => format!("${value}"),
        Formula::Unary("[]", inner) => format!("( {{ $box }} @ ( {} ) )", tokens(inner)),
        Formula::Unary(sign, inner) => format!("{} {}", sign.replace("<>", "<.>"), tokens(inner)),
        Formula::Binary(sign, left, right) => {
            format!("( {} {} {} )", tokens(left), sign.replace('-', "="), tokens(right))
        }
    }
}

#[test]
fn layout_and_comments_never_change_an_answer() {
    let gaps = [" ", "\n\t", "/**/", "/* -global ) . $modal_system_S5 */", "% conjecture ' \"\n", " /* % */ ", "%/*\n"];
    let (mut rng, mut answers) = (seeded(14), Vec::new());
    for _ in 0..60 {
        let [first, second, goal] = [4, 4, 3].map(|size| random(&mut rng, size, 2, &["~", "[]", "<>"]));
        let text = format!(
            "tff ( l , logic , $modal == [ $modalities == [ $modal_axiom_K , $modal_axiom_M ] , $domains == $constant ] ) . \
             tff ( t , type , p : $o ) . tff ( 1 , axiom - local , {} , file ( 'a' , b ) , [ x ( 2 ) ] ) . \
             tff ( 2 , hypothesis - global , {} ) . tff ( g , conjecture , {} ) .",
            tokens(&first),
            tokens(&second),
            tokens(&goal)
        );
        let closed = crate::prover::Prover::new("kt").closes(&format!("{first}, global({second}) |- {goal}"));
        let noisy: String = text.split(' ').flat_map(|token| [gaps[rng.usize(..gaps.len())], token]).collect();
        for text in [text.replace(' ', ""), noisy] {
            let expected = if closed { Theorem } else { CounterSatisfiable };
            assert_eq!(verdict("kt", &text, Path::new("test.p")), (expected, String::new()), "{text}");
        }
        answers.push(closed);
    }
    crate::formula::assert_both(&answers);
}
