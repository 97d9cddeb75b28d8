//! `pltl` and `pltlf`, and the frame condition on subformulas that gives a lasso one past.

use crate::traces::{ATOMS, Formula, State, Trace};
use fastrand::Rng;
use pgeon_gen::Spec;
use pgeon_gen::tools::soundness::{self, Verdict};
use pgeon_gen::verify::verify;
use pgeon_runtime::calculus::Semantics;
use pgeon_runtime::semantics::{Claim, Structure, check};
use pgeon_runtime::term::Sym;
use pgeon_runtime::{Answer, Calculus, Countermodel, Limits, Options, Outcome, Problem, Status};

/// Each calculus, and whether its traces are finite.
const CALCULI: [(&str, bool); 2] = [("pltl", false), ("pltlf", true)];

struct Prover {
    spec: Spec,
    calculus: Calculus,
}

impl Prover {
    fn of(spec: Spec) -> Prover {
        Prover { calculus: pgeon_gen::interpret::calculus(&spec).unwrap(), spec }
    }

    fn new(name: &str) -> Prover {
        Prover::of(pgeon_gen::load(name).unwrap())
    }

    fn semantics(&self) -> &Semantics {
        self.spec.signature.semantics.as_ref().unwrap()
    }

    fn problem(&self, text: &str) -> Problem {
        Problem::sequent(&self.spec.signature, text).unwrap()
    }

    /// The outcome with evidence, and its certificate, which has been verified.
    fn certified(&self, problem: &Problem) -> (Outcome<'_>, String) {
        let options = Options { proof: true, countermodel: true, ..Options::default() };
        let outcome = self.calculus.prove(problem.clone(), &options).unwrap();
        let mut bytes = Vec::new();
        outcome.write_certificate(&mut bytes).unwrap();
        let certificate = String::from_utf8(bytes).unwrap();
        let verified = verify(&self.spec, problem.clone(), &certificate).unwrap();
        assert_eq!(verified.model.is_none(), outcome.answer == Answer::Closed);
        (outcome, certificate)
    }

    /// What the checker has against the certificate of an open problem, with these lines for its model. `{p}` stands
    /// for the number of that atom.
    fn objection(&self, problem: &Problem, lines: &str) -> Option<String> {
        let (_, certificate) = self.certified(problem);
        let (head, _) = certificate.split_once("model\n").unwrap();
        let atom = head.lines().find_map(|line| line.strip_prefix("atom \"p\" ")).unwrap();
        let lines = lines.replace("{p}", atom.split(' ').next().unwrap()).replace("; ", "\n");
        verify(&self.spec, problem.clone(), &format!("{head}model\n{lines}\nqed\n")).err().map(|fault| fault.reason)
    }

    fn accepts(&self, problem: &Problem, graph: &Graph) -> bool {
        let model = graph.structure(self.semantics(), problem);
        check(self.semantics(), &problem.terms, &model, &Claim::of_problem(problem)).unwrap().is_none()
    }
}

/// The symbol of each atom that a problem has.
fn atoms(problem: &Problem) -> [Option<Sym>; ATOMS.len()] {
    let symbols = problem.terms.symbols();
    ATOMS.map(|atom| symbols.iter().position(|symbol| symbol.name == atom).map(|place| Sym(place as u32)))
}

/// Worlds with at most one next each. Some may be out of reach, and the first may come after others.
#[derive(Debug)]
struct Graph {
    states: Vec<State>,
    next: Vec<Option<usize>>,
}

impl Graph {
    fn random(rng: &mut Rng, is_finite: bool) -> Graph {
        let size = rng.usize(1..=5);
        let states = (0..size).map(|_| [rng.bool(), rng.usize(..4) == 0]).collect();
        // Few edges lead to the first world, since that alone spoils a model.
        let first = usize::from(size > 1 && rng.usize(..5) > 0);
        let next = (0..size).map(|_| rng.usize(first..size + 2 * usize::from(is_finite)));
        Graph { states, next: next.map(|next| (next < size).then_some(next)).collect() }
    }

    fn of_trace(trace: &Trace, rounds: usize) -> Graph {
        let states = trace.states(rounds);
        let back = (!trace.cycle.is_empty()).then(|| states.len() - trace.cycle.len());
        Graph { next: (1..states.len()).map(Some).chain([back]).collect(), states }
    }

    fn of_structure(model: &Structure, problem: &Problem) -> Graph {
        let worlds = 0..model.sizes[0];
        let atoms = atoms(problem);
        let state = |world: u32| atoms.map(|atom| atom.is_some_and(|atom| model.get(atom, &[world]) == 1));
        let next = |world: u32| worlds.clone().position(|other| model.relations[0].contains(&[world, other]));
        Graph { states: worlds.clone().map(state).collect(), next: worlds.clone().map(next).collect() }
    }

    /// The worlds from one on, up to the end or to the first that comes again.
    fn path(&self, start: usize) -> Vec<usize> {
        let mut path = vec![start];
        while let Some(next) = self.next[path[path.len() - 1]].filter(|next| !path.contains(next)) {
            path.push(next);
        }
        path
    }

    fn trace(&self) -> Trace {
        let path = self.path(0);
        let back = self.next[path[path.len() - 1]];
        let prefix = path.iter().position(|&world| Some(world) == back).unwrap_or(path.len());
        let states = |worlds: &[usize]| worlds.iter().map(|&world| self.states[world]).collect();
        Trace { prefix: states(&path[..prefix]), cycle: states(&path[prefix..]) }
    }

    /// Its relations are `Next` and, for finite traces, `Later`.
    fn structure(&self, semantics: &Semantics, problem: &Problem) -> Structure {
        let mut sizes = vec![1; semantics.domains.len()];
        sizes[0] = self.states.len() as u32;
        let mut model = Structure::new(semantics, sizes);
        for (world, state) in self.states.iter().enumerate() {
            for (atom, &holds) in atoms(problem).into_iter().zip(state) {
                if let Some(atom) = atom {
                    model.set(atom, &[world as u32], holds.into());
                }
            }
            let Some(next) = self.next[world] else { continue };
            model.relations[0].insert(&[world as u32, next as u32]);
            if let Some(relation) = model.relations.get_mut(1) {
                for later in self.path(next) {
                    relation.insert(&[world as u32, later as u32]);
                }
            }
        }
        model
    }
}

#[test]
fn on_a_given_trace_the_answer_is_the_truth_and_has_a_certificate() {
    for (name, is_finite) in CALCULI {
        let (prover, mut rng, mut true_ones) = (Prover::new(name), Rng::with_seed(1), 0);
        for round in 0..60 {
            let trace = Trace::random(&mut rng, is_finite);
            let formula = Formula::random(&mut rng, 2 + round % 5, is_finite);
            let text = format!("{} |- {formula}", trace.description());
            let is_true = trace.satisfies(&formula);
            let expected = if is_true { Status::Theorem } else { Status::CounterSatisfiable };
            assert_eq!(prover.certified(&prover.problem(&text)).0.status(), expected, "{name}: {text}");
            true_ones += usize::from(is_true);
        }
        assert!((15..45).contains(&true_ones), "{name}: {true_ones}");
    }
}

/// Without a request for evidence, no small model is looked for first.
#[test]
fn open_branches_give_a_trace_that_satisfies_the_problem() {
    for (name, is_finite) in CALCULI {
        let (prover, mut rng, mut models) = (Prover::new(name), Rng::with_seed(2), 0);
        for round in 0..300 {
            let [now, always] = [0; 2].map(|_| Formula::random(&mut rng, 2 + round % 5, is_finite));
            let formula = Formula::Binary("&", now.into(), Formula::Unary("G", always.into()).into());
            let problem = prover.problem(&format!("{formula} |-"));
            let outcome = prover.calculus.prove(problem.clone(), &Options::default()).unwrap();
            if outcome.answer == Answer::Closed {
                let mut traces = (0..20).map(|_| Trace::random(&mut rng, is_finite));
                assert!(!traces.any(|trace| trace.satisfies(&formula)), "{name}: {formula}");
                continue;
            }
            let Countermodel::Checked { model, is_searched: false } = outcome.model() else {
                panic!("{name}: {formula}: {:?}", outcome.model());
            };
            assert!(Graph::of_structure(model, &problem).trace().satisfies(&formula), "{name}: {formula}");
            models += 1;
        }
        assert!((100..280).contains(&models), "{name}: {models}");
    }
}

#[test]
fn a_structure_passes_only_if_its_trace_satisfies_the_problem_and_every_such_trace_has_one() {
    for (name, is_finite) in CALCULI {
        let (prover, mut rng, mut accepted) = (Prover::new(name), Rng::with_seed(3), 0);
        for round in 0..400 {
            let formula = Formula::random(&mut rng, 1 + round % 6, is_finite);
            let problem = prover.problem(&format!("{formula} |-"));
            let trace = Trace::random(&mut rng, is_finite);
            let unrolled = Graph::of_trace(&trace, formula.depth() + 3);
            assert_eq!(prover.accepts(&problem, &unrolled), trace.satisfies(&formula), "{name}: {formula}, {trace:?}");
            for _ in 0..25 {
                let graph = Graph::random(&mut rng, is_finite);
                if prover.accepts(&problem, &graph) {
                    let trace = graph.trace();
                    let is_model = trace.cycle.is_empty() == is_finite && trace.satisfies(&formula);
                    assert!(is_model, "{name}: {formula}, {graph:?}");
                    accepted += 1;
                }
            }
        }
        assert!(accepted > 100, "{name}: {accepted}");
    }
}

#[test]
fn a_loop_is_unrolled_as_often_as_the_past_is_deep() {
    let prover = Prover::new("pltl");
    // The open branches loop after a moment or two, but the second alternative changes its truth at the tenth.
    let problem = prover.problem(&format!("G p, G(p | {}p) |-", "Y ".repeat(9)));
    let outcome = prover.calculus.prove(problem, &Options::default()).unwrap();
    let Countermodel::Checked { model, is_searched: false } = outcome.model() else { panic!("{:?}", outcome.model()) };
    assert!(model.sizes[0] > 10, "{model:?}");
}

#[test]
fn a_model_with_two_pasts_is_rejected_for_that_alone() {
    // `p` holds at the first moment only, but the loop borrows that moment for its past.
    let text = "p, X G Y p |-";
    let lasso = r#"domain "world" 2; relation "Next" 0 | 1; relation "Next" 1 | 1; value {p} | 0 | 1"#;
    let prover = Prover::new("pltl");
    assert!(prover.objection(&prover.problem(text), lasso).unwrap().contains("`one_past`"));
    let lax = Prover::of(pgeon_gen::parse("lax", r#"import "pltl.pg" semantics { frame one_past : true }"#).unwrap());
    assert_eq!(lax.objection(&lax.problem(text), lasso), None);

    // Here the two moments before w2 agree on the atom, and differ on `Y p`.
    let lasso =
        r#"domain "world" 3; relation "Next" 0 | 1; relation "Next" 1 | 2; relation "Next" 2 | 2; value {p} | 0 | 1"#;
    assert!(prover.objection(&prover.problem("X X G Y Y p |-"), lasso).unwrap().contains("`one_past`"));
}

#[test]
fn a_world_out_of_reach_lends_no_past() {
    let (pltl, pltlf) = (Prover::new("pltl"), Prover::new("pltlf"));
    let endless = r#"domain "world" 4; relation "Next" 0 | 1; relation "Next" 1 | 2; relation "Next" 2 | 2; relation "Next" 3 | 1; value {p} | 3 | 1"#;
    assert!(pltl.objection(&pltl.problem("X Y p |-"), endless).unwrap().contains("`one_past`"));
    let finite = r#"domain "world" 3; relation "Next" 0 | 1; relation "Later" 0 | 1; relation "Next" 2 | 1; relation "Later" 2 | 1; value {p} | 2 | 1"#;
    assert!(pltlf.objection(&pltlf.problem("X Y p |-"), finite).unwrap().contains("`one_past`"));
}

#[test]
fn the_first_moment_has_no_past_however_the_problem_is_given() {
    let endless = r#"domain "world" 1; relation "Next" 0 | 0; value {p} | 0 | 1"#;
    let finite = r#"domain "world" 2; relation "Next" 1 | 0; relation "Later" 1 | 0; value {p} | 1 | 1"#;
    for (name, model) in [("pltl", endless), ("pltlf", finite)] {
        let prover = Prover::new(name);
        for (path, file) in
            [("mine.pgp", "function p : -> formula\nO p"), ("mine.pltl", "O p"), ("mine.pgp", "global(O p)")]
        {
            let problem = Problem::parse(&prover.spec.signature, file, path.as_ref(), &Limits::default()).unwrap();
            let objection = prover.objection(&problem, model).unwrap();
            assert!(objection.contains("`at_start` does not hold"), "{name}: {file}: {objection}");
        }
    }
}

#[test]
fn the_rules_are_sound_and_one_needs_the_condition() {
    let doubted = |text: &str| {
        let spec = pgeon_gen::parse("test", text).unwrap();
        let verdicts = soundness::test(&spec, spec.signature.semantics.as_ref().unwrap());
        let doubted = verdicts.into_iter().filter(|(_, verdict)| *verdict != Verdict::Sound);
        doubted.map(|(rule, _)| rule.name.clone()).collect::<Vec<String>>()
    };
    assert_eq!(doubted(r#"import "pltl.pg" semantics { frame one_past : true }"#), ["yesterday"]);
    assert_eq!(doubted(r#"import "pltl.pg" rule no_yesterday : Y _ ==X semantics {}"#), ["no_yesterday"]);
}

#[test]
fn a_binder_beside_the_condition_leaves_models_unchecked() {
    let text = r#"import "pltl.pg" import "parts/structures.pg" semantics {}"#;
    let prover = Prover::of(pgeon_gen::parse("test", text).unwrap());
    assert!(prover.spec.report.render(false).contains("cannot reach under"));
    let word = |text: &str| prover.calculus.prove(prover.problem(text), &Options::default()).unwrap().model().word();
    assert_eq!(word("∀x. X Y p(x) |-"), Some("unchecked"));
    assert_eq!(word("X Y p(a) |-"), Some("checked"));
}
