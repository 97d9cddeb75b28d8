//! Logics with several relations, converse ones and nominals. "Open" must come with a true countermodel, and "closed"
//! must hold in many random models.

use crate::formula::{ATOMS, Formula, assert_both, random};
use crate::kripke::Model;
use crate::prover::Prover;
use crate::seeded;
use fastrand::Rng;
use pgeon_runtime::{Answer, Limits, Options, Outcome, Problem, Status};
use std::path::Path;

/// The relations `a` and `b` on the same worlds. A logic with one relation has `a`, and nominals are facts.
pub struct Both(pub [Model; 2]);

impl Both {
    pub fn of(outcome: &mut Outcome) -> Both {
        let (model, Model { mut facts, .. }) = (outcome.countermodel().unwrap(), Model::of(outcome));
        for entry in model.tables.iter().flat_map(|table| &table.entries) {
            let shown = outcome.show(entry.0);
            if let Some((nominal, world)) = shown.strip_prefix("names(").and_then(|it| it.split_once(", w")) {
                facts[world.trim_end_matches(')').parse::<usize>().unwrap()].push(format!("#{nominal}"));
            }
        }
        Both([false, true].map(|is_b| {
            let mut sees = vec![Vec::new(); facts.len()];
            let own = model.edges.iter().filter(|edge| (outcome.show(edge.2.unwrap()) == "b") == is_b);
            own.for_each(|edge| sees[edge.0].push(edge.1));
            sees.iter_mut().for_each(|next| next.sort());
            Model { sees, facts: facts.clone() }
        }))
    }

    pub fn random(rng: &mut Rng, frames: [&str; 2]) -> Both {
        let size = rng.usize(1..=3);
        let mut facts: Vec<Vec<String>> =
            (0..size).map(|_| ATOMS.iter().filter(|_| rng.bool()).map(|it| it.to_string()).collect()).collect();
        ["#i", "#j"].iter().for_each(|nominal| facts[rng.usize(..size)].push(nominal.to_string()));
        Both(frames.map(|frame| {
            let mut any = || (0..size).map(|_| (0..size).filter(|_| rng.bool()).collect()).collect();
            std::iter::repeat_with(|| Model { sees: any(), facts: facts.clone() }).find(|it| it.has(frame)).unwrap()
        }))
    }

    fn connected(&self, world: usize) -> Vec<usize> {
        let step = |all: Vec<usize>, _| {
            (0..self.0[0].sees.len())
                .filter(|to| all.iter().any(|&from| self.0.iter().any(|it| it.sees[from].contains(to))))
                .collect()
        };
        self.0[0].sees.iter().fold(vec![world], step)
    }

    fn holds(&self, world: usize, formula: &Formula) -> bool {
        let ([a, b], worlds) = (&self.0, 0..self.0[0].sees.len());
        match formula {
            Formula::Unary("~", inner) => !self.holds(world, inner),
            Formula::Unary(sign, inner) => {
                let mut reached = worlds.filter(|&other| match *sign {
                    "[b]" | "<b>" => b.sees[world].contains(&other),
                    "H " | "P " => a.sees[other].contains(&world),
                    "[U]" | "<U>" => true,
                    "C " => self.connected(world).contains(&other),
                    "@i." => a.facts[other].contains(&"#i".to_string()),
                    _ => a.sees[world].contains(&other),
                });
                match sign.starts_with(['[', 'G', 'H', 'C']) {
                    true => reached.all(|other| self.holds(other, inner)),
                    false => reached.any(|other| self.holds(other, inner)),
                }
            }
            Formula::Binary(sign, left, right) => {
                let [left, right] = [left, right].map(|side| Formula::Constant(self.holds(world, side)).into());
                a.holds(world, &Formula::Binary(sign, left, right))
            }
            _ => a.holds(world, formula),
        }
    }
}

/// Makes some atoms nominals, and some disjunctions exclusions.
fn varied(formula: Formula, name: &str) -> Formula {
    match formula {
        Formula::Atom(atom) if name == "hybrid" && atom != "p" => {
            Formula::Atom(if atom == "q" { "#i" } else { "#j" }.into())
        }
        Formula::Unary(sign, inner) => Formula::Unary(sign, varied(*inner, name).into()),
        Formula::Binary(sign, left, right) => {
            let sign = if name == "biint" && ["<->", "&"].contains(&sign) { "-<" } else { sign };
            Formula::Binary(sign, varied(*left, name).into(), varied(*right, name).into())
        }
        other => other,
    }
}

fn check(name: &str, unary: &[&'static str], frames: [&str; 2], premises: &str, rounds: usize) -> Vec<bool> {
    let (prover, mut rng) = (Prover::new(name), seeded(42));
    let models: Vec<Both> = (0..300).map(|_| Both::random(&mut rng, frames)).collect();
    let mut answer = |round: usize| {
        let atoms = if name == "hybrid" { 3 } else { 2 - round % 2 };
        let [global, premise, goal] =
            [4, 5, 2 + round % 8].map(|size| varied(random(&mut rng, size, atoms, unary), name));
        let global = if round.is_multiple_of(3) { global } else { Formula::Constant(true) };
        let text = format!("{premises} global({global}), {premise} |- {goal}");
        let refutes = |model: &Both| {
            model.holds(0, &premise)
                && !model.holds(0, &goal)
                && model.holds(0, &Formula::Unary("[U]", global.clone().into()))
        };
        let mut outcome = prover.outcome(&text, None, 60_000);
        if outcome.answer == Answer::Closed {
            assert!(!models.iter().any(refutes), "{name} proves {text}");
        } else {
            let model = Both::of(&mut outcome);
            let is_framed = |it: usize| !text.contains(["a]", "b]"][it]) || model.0[it].has(frames[it]);
            assert!(is_framed(0) && is_framed(1) && refutes(&model), "{name} has a wrong countermodel for {text}");
        }
        outcome.answer == Answer::Closed
    };
    (0..rounds).map(&mut answer).collect()
}

const AGENTS: [&str; 5] = ["~", "[a]", "<a>", "[b]", "<b>"];

#[test]
fn agents_have_their_frames() {
    for (name, frame) in [("kn", ""), ("s5n", "T5"), ("kd45n", "D45")] {
        assert_both(&check(name, &AGENTS, [frame; 2], "", 300));
    }
}

#[test]
fn common_knowledge_reaches_all_connected_worlds() {
    assert_both(&check("ck", &["~", "[a]", "<b>", "C ", "C "], ["T5"; 2], "[a]true, [b]true,", 400));
}

#[test]
fn each_agent_may_have_a_system_of_their_own() {
    let words = [('D', "serial"), ('T', "reflexive"), ('B', "symmetric"), ('4', "transitive"), ('5', "euclidean")];
    let chosen = |set: usize| words.iter().enumerate().filter(move |it| set >> it.0 & 1 == 1).map(|it| *it.1);
    let mut answers = Vec::new();
    for sets in (0..32).map(|set| [set, set * 7 % 32]) {
        let frames = sets.map(|set| chosen(set).map(|it| it.0).collect::<String>());
        let said = |set: usize, agent: &str| chosen(set).map(|it| format!("{}({agent}), ", it.1)).collect::<String>();
        let premises = said(sets[0], "a") + &said(sets[1], "b");
        answers.extend(check("multimodal", &AGENTS, [&frames[0], &frames[1]], &premises, 25));
    }
    assert_both(&answers);
}

#[test]
fn tense_looks_both_ways() {
    assert_both(&check("tense", &["~", "G ", "F ", "H ", "P "], [""; 2], "", 400));
}

#[test]
fn a_nominal_names_one_world() {
    assert_both(&check("hybrid", &["~", "[]", "<>", "<>", "[U]", "<U>", "@i."], [""; 2], "", 200));
}

/// The translation into tense logic on preorders, where atoms persist.
fn tensed(formula: &Formula) -> Formula {
    let under = |sign: &'static str, inner: Formula| Formula::Unary(sign, inner.into());
    match formula {
        Formula::Unary(_, inner) => under("G ", under("~", tensed(inner))),
        Formula::Binary("-<", a, b) => {
            under("P ", Formula::Binary("&", tensed(a).into(), under("~", tensed(b)).into()))
        }
        Formula::Binary(sign, a, b) => under("G ", Formula::Binary(sign, tensed(a).into(), tensed(b).into())),
        _ => under("G ", formula.clone()),
    }
}

#[test]
fn exclusion_looks_back() {
    let (prover, mut rng, mut answers) = (Prover::new("biint"), seeded(43), Vec::new());
    let models: Vec<Both> = (0..300).map(|_| Both::random(&mut rng, ["T4"; 2])).collect();
    for round in 0..400 {
        let formula = varied(random(&mut rng, 2 + round % 10, 2, &["~"]), "biint");
        let mut outcome = prover.outcome(&formula.to_string(), None, 60_000);
        match outcome.answer == Answer::Closed {
            true => assert!(models.iter().all(|model| model.holds(0, &tensed(&formula))), "{formula}"),
            false => {
                let model = Both::of(&mut outcome);
                assert!(model.0[0].has("T4") && !model.holds(0, &tensed(&formula)), "{formula}");
            }
        }
        answers.push(outcome.answer == Answer::Closed);
    }
    assert_both(&answers);
}

#[test]
fn the_worked_problems_have_their_answers() {
    for (file, name, status) in [
        ("wise-men.p", "s5n", Some(Status::Theorem)),
        ("muddy-children.p", "s5n", Some(Status::Theorem)),
        ("dummett.p", "lc", Some(Status::Theorem)),
        ("dummett.p", "ipc", Some(Status::CounterSatisfiable)),
        ("mckinsey.p", "grz", Some(Status::Theorem)),
        ("mckinsey.p", "s43", Some(Status::CounterSatisfiable)),
        ("knowledge-and-belief.p", "multimodal", Some(Status::Theorem)),
        ("knowledge-and-belief.p", "s5n", None),
        ("knowledge-and-belief.p", "kn", None),
    ] {
        let (prover, path) =
            (Prover::new(name), Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/problems").join(file));
        let problem = Problem::read(&prover.spec.signature, &path, &Limits::default()).ok();
        assert_eq!(problem.map(|it| prover.run(it, file, Options::default()).status()), status, "{name} on {file}");
    }
}
