//! The quantified modal logics and `ifol`, against small Kripke structures and against `fol` on the standard translation.

use crate::formula::assert_both;
use crate::kripke::Model;
use crate::problems::expect;
use crate::prover::Prover;
use crate::seeded;
use fastrand::Rng;
use pgeon_gen::verify::verify;
use pgeon_runtime::Status::*;
use pgeon_runtime::{Answer, Countermodel};

/// Each system with its frames, in the letters of [`Model::has`].
const SYSTEMS: [(&str, &str); 5] = [("k", ""), ("d", "D"), ("t", "T"), ("s4", "T4"), ("s5", "T45")];
const DOMAINS: [&str; 3] = ["varying", "cumulative", "constant"];

/// A variable is the number of quantifiers around its own.
#[derive(Clone)]
enum Formula {
    P(usize),
    Q,
    Equal(usize, usize),
    Unary(&'static str, Box<Formula>),
    Binary(&'static str, Box<Formula>, Box<Formula>),
}
use Formula::*;

fn random(rng: &mut Rng, size: usize, depth: usize, is_modal: bool) -> Formula {
    let unary: &[&str] = if is_modal { &["all", "ex", "~", "[]", "<>"] } else { &["all", "ex", "~"] };
    match (size, rng.usize(..8)) {
        (0, 0) if depth > 1 && is_modal => Equal(0, depth - 1),
        (0, 0..7) if depth > 0 => P(rng.usize(..depth)),
        (0, _) => Q,
        (_, 0..5) => {
            let sign = unary[rng.usize(..unary.len())];
            Unary(sign, random(rng, size - 1, depth + usize::from(["all", "ex"].contains(&sign)), is_modal).into())
        }
        (_, kind) => {
            let left = rng.usize(..size);
            let [a, b] = [left, size - 1 - left].map(|size| random(rng, size, depth, is_modal).into());
            Binary(["&", "|", "->"][kind - 5], a, b)
        }
    }
}

/// A formula with two neighbouring operators exchanged, or one turned into its dual. Whether the one implies the other
/// depends on the frames and the domains much more often than for two random formulas.
fn varied(rng: &mut Rng, formula: &Formula) -> Formula {
    let is_quantifier = |sign: &str| ["all", "ex"].contains(&sign);
    match formula {
        Unary(outer, inner) => match &**inner {
            Unary(sign, body) if is_quantifier(outer) != is_quantifier(sign) && rng.bool() => {
                Unary(sign, Unary(outer, body.clone()).into())
            }
            _ if rng.usize(..4) == 0 => {
                let duals = [("all", "ex"), ("ex", "all"), ("[]", "<>"), ("<>", "[]"), ("~", "~")];
                Unary(duals.iter().find(|it| it.0 == *outer).unwrap().1, inner.clone())
            }
            _ => Unary(outer, varied(rng, inner).into()),
        },
        Binary(sign, a, b) => Binary(sign, varied(rng, a).into(), varied(rng, b).into()),
        atom => atom.clone(),
    }
}

fn implication(rng: &mut Rng, round: usize, is_modal: bool) -> Formula {
    let premise = Unary(["all", "ex"][round % 2], random(rng, 2 + round / 2 % 4, 1, is_modal).into());
    Binary("->", premise.clone().into(), varied(rng, &premise).into())
}

impl Formula {
    /// Its text, or with a world its standard translation.
    fn text(&self, depth: usize, world: Option<usize>) -> String {
        match (self, world) {
            (P(x), None) => format!("p(x{x})"),
            (P(x), Some(w)) => format!("p(w{w}, x{x})"),
            (Q, None) => "q".to_string(),
            (Q, Some(w)) => format!("q(w{w})"),
            (Equal(x, y), _) => format!("(x{x} = x{y})"),
            (Unary(sign @ ("all" | "ex"), body), _) => {
                let guard = world.map(|w| format!("d(w{w}, x{depth}) {}", if *sign == "all" { "->" } else { "&" }));
                format!("({sign} x{depth}. {} {})", guard.unwrap_or_default(), body.text(depth + 1, world))
            }
            (Unary(sign @ ("[]" | "<>"), body), Some(w)) => {
                let (quantifier, link, v) = if *sign == "[]" { ("all", "->", w + 1) } else { ("ex", "&", w + 1) };
                format!("({quantifier} w{v}. r(w{w}, w{v}) {link} {})", body.text(depth, Some(v)))
            }
            (Unary(sign, body), _) => format!("{sign}{}", body.text(depth, world)),
            (Binary(sign, a, b), _) => format!("({} {sign} {})", a.text(depth, world), b.text(depth, world)),
        }
    }

    /// Gödel's translation into S4.
    fn boxed(&self) -> Formula {
        let always = |formula: Formula| Unary("[]", formula.into());
        match self {
            Unary("ex", body) => Unary("ex", body.boxed().into()),
            Unary(sign, body) => always(Unary(sign, body.boxed().into())),
            Binary("->", a, b) => always(Binary("->", a.boxed().into(), b.boxed().into())),
            Binary(sign, a, b) => Binary(sign, a.boxed().into(), b.boxed().into()),
            atom => always(atom.clone()),
        }
    }
}

/// Two worlds and two individuals. Each world has two bits of `sees`, `exists` and `p`, and one of `q`.
struct Structure {
    sees: usize,
    exists: usize,
    p: usize,
    q: usize,
}

fn members(bits: usize, world: usize) -> impl Iterator<Item = usize> {
    (0..2).filter(move |it| bits >> (2 * world + it) & 1 == 1)
}

impl Structure {
    fn all(frames: &str, domains: &str) -> Vec<Structure> {
        let fits = |it: &Structure| {
            let sees: Vec<Vec<usize>> = (0..2).map(|w| members(it.sees, w).collect()).collect();
            let at = |world: usize| it.exists >> (2 * world) & 3;
            let grows = (0..2).all(|w| sees[w].iter().all(|&v| at(w) & !at(v) == 0));
            let is_allowed = domains == "varying" || domains == "cumulative" && grows || at(0) == at(1);
            at(0) != 0 && at(1) != 0 && is_allowed && Model { sees, facts: Vec::new() }.has(frames)
        };
        let all = (0..1 << 14).map(|n| Structure { sees: n & 15, exists: n >> 4 & 15, p: n >> 8 & 15, q: n >> 12 });
        all.filter(fits).collect()
    }

    fn holds(&self, world: usize, values: &[usize], formula: &Formula) -> bool {
        let with = |value: usize, body: &Formula| self.holds(world, &[values, &[value]].concat(), body);
        match formula {
            P(x) => self.p >> (2 * world + values[*x]) & 1 == 1,
            Q => self.q >> world & 1 == 1,
            Equal(x, y) => values[*x] == values[*y],
            Unary("all", body) => members(self.exists, world).all(|value| with(value, body)),
            Unary("ex", body) => members(self.exists, world).any(|value| with(value, body)),
            Unary("[]", body) => members(self.sees, world).all(|next| self.holds(next, values, body)),
            Unary("<>", body) => members(self.sees, world).any(|next| self.holds(next, values, body)),
            Unary(_, body) => !self.holds(world, values, body),
            Binary("&", a, b) => self.holds(world, values, a) && self.holds(world, values, b),
            Binary("|", a, b) => self.holds(world, values, a) || self.holds(world, values, b),
            Binary(_, a, b) => !self.holds(world, values, a) || self.holds(world, values, b),
        }
    }
}

/// What `fol` has to assume. One sort does for worlds and individuals, since no formula compares the two.
fn conditions(frames: &str, domains: &str) -> String {
    let frame = |letter: char| match letter {
        'D' => "all u. ex v. r(u, v)",
        'T' => "all u. r(u, u)",
        '4' => "all u. all v. all w. r(u, v) & r(v, w) -> r(u, w)",
        _ => "all u. all v. all w. r(u, v) & r(u, w) -> r(v, w)",
    };
    let growth = match domains {
        "varying" => None,
        "cumulative" => Some("all u. all v. all x. d(u, x) & r(u, v) -> d(v, x)"),
        _ => Some("all u. all v. all x. d(u, x) -> d(v, x)"),
    };
    frames.chars().map(frame).chain(growth).chain(["all u. ex x. d(u, x)"]).collect::<Vec<_>>().join(", ")
}

/// Holds a prover against both oracles, and returns its answers. `meaning` is a formula's modal form.
fn answers(name: &str, (frames, domains): (&str, &str), rounds: usize, meaning: fn(&Formula) -> Formula) -> Vec<bool> {
    let (prover, fol, mut rng) = (Prover::new(name), Prover::new("fol"), seeded(40));
    let (structures, mut answers) = (Structure::all(frames, domains), Vec::new());
    let decide = |prover: &Prover, text: &str, limit| match prover.outcome(text, None, limit).answer {
        Answer::Stopped(_) => None,
        answer => Some(answer == Answer::Closed),
    };
    for round in 0..rounds {
        let formula = implication(&mut rng, round, name != "ifol");
        let (text, formula) = (formula.text(0, None), meaning(&formula));
        let translation = format!("{} |- {}", conditions(frames, domains), formula.text(0, Some(0)));
        let is_refuted = !structures.iter().all(|it| it.holds(0, &[], &formula));
        let [own, other] = [(&prover, &text), (&fol, &translation)]
            .map(|(prover, text)| decide(prover, text, if is_refuted { 60_000 } else { 300 }));
        assert!(!is_refuted || [own, other] == [Some(false); 2], "{name} and fol say {own:?} and {other:?} on {text}");
        let Some(closed) = own else { continue };
        assert_ne!(other, Some(!closed), "{name} on {text}");
        answers.push(closed);
    }
    assert!(answers.len() * 10 >= rounds * 8, "{name} decides {} of {rounds}", answers.len());
    answers
}

#[test]
fn quantified_modal_answers_agree_with_small_structures_and_the_standard_translation() {
    for ((system, frames), domains) in SYSTEMS.iter().flat_map(|it| DOMAINS.map(|domains| (it, domains))) {
        assert_both(&answers(&format!("q{system}-{domains}"), (frames, domains), 60, Formula::clone));
    }
}

#[test]
fn intuitionistic_answers_agree_with_goedels_translation() {
    assert_both(&answers("ifol", ("T4", "cumulative"), 200, Formula::boxed));
}

#[test]
fn the_barcan_formula_needs_domains_that_never_grow_and_its_converse_ones_that_never_shrink() {
    let (outside, inside) = ("(all x. []p(x))", "[](all x. p(x))");
    for ((system, _), domains) in SYSTEMS.iter().flat_map(|it| DOMAINS.map(|domains| (it, domains))) {
        let prover = Prover::new(&format!("q{system}-{domains}"));
        let never_grow = domains == "constant" || (*system, domains) == ("s5", "cumulative");
        for (text, is_valid) in
            [(format!("{outside} -> {inside}"), never_grow), (format!("{inside} -> {outside}"), domains != "varying")]
        {
            let outcome = prover.outcome(&text, None, 60_000);
            assert_eq!(outcome.answer == Answer::Closed, is_valid, "{}: {text}", prover.spec.name);
            assert_eq!(
                matches!(outcome.model(), Countermodel::Checked { .. }),
                !is_valid,
                "{}: {text}",
                prover.spec.name
            );
        }
    }
}

/// No two atoms of these unify, yet they clash over one element.
#[test]
fn a_finite_model_has_as_many_elements_as_keep_terms_apart() {
    for (name, text) in [
        ("fol", "all x. ex y. r(x, y), all y. ex x. ~r(x, y) |-"),
        ("fol", "all x. p(x, f(x)), all x. ~p(x, x), all x. ~p(f(x), x) |-"),
        ("qs5-constant", "[](ex x. p(x)) -> (ex x. []p(x))"),
    ] {
        let prover = Prover::new(name);
        let outcome = prover.outcome(text, None, 60_000);
        assert!(matches!(outcome.model(), Countermodel::Checked { .. }), "{name} on {text}");
    }
}

#[test]
fn a_choice_of_domains_or_terms_that_a_prover_does_not_implement_is_refused_by_name() {
    let file = |domains: &str, designation: &str, terms: &str| {
        format!(
            "tff(l, logic, $modal == [$domains == {domains}, $designation == {designation}, $terms == {terms}, \
             $modalities == $modal_system_K]). tff(c, conjecture, (! [X] : p(X)) => p(a))."
        )
    };
    expect(&[
        ("qk-varying", &file("$varying", "$rigid", "$local"), Theorem, ""),
        ("qk-varying", &file("$varying", "$rigid", "$global"), CounterSatisfiable, ""),
        ("qk-constant", &file("$constant", "$rigid", "$global"), Theorem, ""),
        ("qk-varying", &file("$constant", "$rigid", "$local"), Inappropriate, "$constant"),
        ("qk-cumulative", &file("$decreasing", "$rigid", "$local"), Inappropriate, "$decreasing"),
        ("qk-constant", &file("$constant", "$flexible", "$local"), Inappropriate, "$flexible"),
        ("qt-constant", &file("$constant", "$rigid", "$local"), Inappropriate, "$modal_system_K"),
    ]);
}

#[test]
fn calculi_with_jumps_prove_what_those_with_labels_do() {
    for (name, labelled) in [("unlabelled-qs4", "qs4-cumulative"), ("unlabelled-ifol", "ifol")] {
        let (prover, labelled, mut rng, mut answers) =
            (Prover::new(name), Prover::new(labelled), seeded(43), Vec::new());
        for round in 0..150 {
            let text = implication(&mut rng, round, name != "unlabelled-ifol").text(0, None);
            let Some(closed) = labelled.attempt(&text, None).filter(|_| !text.contains('=')) else { continue };
            let answer = prover.outcome(&text, None, if closed { 60_000 } else { 15 }).answer;
            assert_eq!(answer == Answer::Closed, closed, "{name} on {text}");
            answers.push(closed);
        }
        assert_both(&answers);
    }
}

/// Something has `p` in the next world, but nothing that is here has it there.
#[test]
fn a_witness_does_not_serve_again_beyond_a_jump() {
    let (prover, problem) = (Prover::new("unlabelled-qs4"), "all x. []~p(x), <>(ex x. p(x)) |-");
    assert_ne!(prover.outcome(problem, None, 300).answer, Answer::Closed);
    let terms = "pgeon-certificate 4\nbound 0 | 0\nterm 0 | 0 |\natom \"p\" 1 | 0 | 1\nterm 1 | 1 | 0\nconnective \"ex\" 2\nterm 2 | 2 | 1\n\
        connective \"not\" 3\nterm 3 | 3 | 1\nconnective \"box\" 4\nterm 4 | 4 | 3\nconnective \"all\" 5\nterm 5 | 5 | 4\n\
        connective \"dia\" 6\nterm 6 | 6 | 2\nproblem 5 6\nclauses\nnew \"c\" 7 | 1 |\nterm 7 | 7 |\nterm 8 | 1 | 7\nterm 9 | 3 | 8\nterm 10 | 4 | 9";
    let steps = "rule \"witness\" 0 | 2 | 8 | 7\nrule \"instance\" 1 | 5 | 10 | 7\nrule \"T\" 2 | 10 | 9 |\nrule \"clash\" 3 | 8 9 | |\n\
        derive 4 | 2 10 | | 0 2 3 |\njump \"S4\" 5 | 6 10 | | 4\nderive 6 | 5 6 | | 1 5 |\nqed";
    let rejected = verify(&prover.spec, prover.problem(problem), &format!("{terms}\n{steps}")).unwrap_err();
    assert_eq!(rejected.reason, "the witness of step 0 is not new on the jump's branch");
}

#[test]
fn the_constant_of_a_jump_is_new_on_its_branch() {
    let (prover, problem) = (Prover::new("unlabelled-ifol"), "ex x. p(x) |- all x. p(x)");
    let forged = "pgeon-certificate 4\nbound 0 | 0\nterm 0 | 0 |\natom \"p\" 1 | 1 | 2\nterm 1 | 1 | 0\nconnective \"ex\" 2\nterm 2 | 2 | 1\n\
        connective \"all\" 3\nterm 3 | 3 | 1\nconnective \"T\" 4\nconnective \"F\" 5\nterm 4 | 4 | 2\nterm 5 | 5 | 3\nproblem 4 5\nclauses\n\
        new \"c\" 6 | 2 |\nterm 6 | 6 |\nterm 7 | 1 | 6\nterm 8 | 4 | 7\nterm 9 | 5 | 7\nrule \"left_ex\" 0 | 4 | 8 | 6\nrule \"axiom\" 1 | 8 9 | |\n";
    let reason =
        |end: &str| verify(&prover.spec, prover.problem(problem), &format!("{forged}{end}\nqed")).unwrap_err().reason;
    assert_eq!(reason("jump \"right_all\" 2 | 5 8 | | 1 | 6\nderive 3 | 4 5 | | 0 2 |"), "the constant is not new");
    assert!(
        reason("derive 2 | 4 9 | | 0 1 |\njump \"right_all\" 3 | 5 4 | | 2 | 6")
            .contains("not new on the jump's branch")
    );
}
