//! The checker against proofs that have been tampered with.

use crate::prover::Prover;
use pgeon_gen::verify::verify;
use pgeon_runtime::Engine;

const CASES: [(&str, Option<Engine>, &str); 6] = [
    ("s4", None, "[](p -> q), [](p | r), <>~r |- [][](p -> q) & <>q"),
    ("prop", None, "a | b, ~a | c, ~b | c, ~c | d | e, ~d | ~c, ~e | ~c |-"),
    ("s4-theta", Some(Engine::Search), "[](p -> q), r |- []p -> [][]q"),
    ("lk", None, "all x. p(x) -> p(f(x)), p(a), all x. ex y. r(x, y) |- ex y. r(f(a), y) & p(f(a))"),
    ("fol", Some(Engine::Search), "p, ~p |-"),
    ("mall", None, "a * (b + c) |- (a * b) + (a * c)"),
];

fn accepts(prover: &Prover, problem: &str, lines: &[String]) -> bool {
    verify(&prover.spec, prover.problem(problem), &lines.join("\n")).is_ok()
}

fn lines(prover: &Prover, engine: Option<Engine>, problem: &str) -> Vec<String> {
    Prover::certificate(&prover.outcome(problem, engine, 60_000)).lines().map(str::to_string).collect()
}

#[test]
fn a_dropped_step_and_a_changed_rule_are_rejected() {
    for (name, engine, problem) in CASES {
        let prover = Prover::new(name);
        let good = lines(&prover, engine, problem);
        for (place, line) in good.iter().enumerate() {
            assert!(
                !accepts(&prover, problem, &[&good[..place], &good[place + 1..]].concat()),
                "{name} without `{line}`"
            );
            let Some(rule) =
                line.split('"').nth(1).filter(|_| ["apply", "rule", "jump"].iter().any(|it| line.starts_with(it)))
            else {
                continue;
            };
            // These pairs of rules share instances.
            let alike = |other: &str| {
                [["clash", "unify"], ["K4", "S4"]].iter().any(|pair| pair.contains(&rule) && pair.contains(&other))
            };
            for other in prover.spec.rules.iter().filter(|other| other.name != rule && !alike(&other.name)) {
                let mut bad = good.clone();
                bad[place] = line.replacen(&format!("\"{rule}\""), &format!("\"{}\"", other.name), 1);
                assert!(!accepts(&prover, problem, &bad), "{name} with `{}`", bad[place]);
            }
        }
    }
}

#[test]
fn a_changed_premise_value_or_binding_and_a_stronger_lemma_are_rejected() {
    let mut mutants = 0;
    for (name, engine, problem) in CASES {
        let prover = Prover::new(name);
        let good = lines(&prover, engine, problem);
        let terms = good.iter().filter(|line| line.starts_with("term")).count();
        for (place, line) in good
            .iter()
            .enumerate()
            .filter(|(_, line)| ["apply", "rule", "derive"].iter().any(|it| line.starts_with(it)))
        {
            let words: Vec<&str> = line.split(' ').collect();
            let bars: Vec<usize> = (0..words.len()).filter(|&it| words[it] == "|").collect();
            let end = if line.starts_with("derive") { bars[2] } else { words.len() };
            for word in (bars[0]..end).filter(|&it| words[it] != "|") {
                let changed = ((words[word].parse::<usize>().unwrap() + 1) % terms).to_string();
                let mut bad = good.clone();
                bad[place] =
                    [&words[..word], &[if line.starts_with("derive") { "" } else { &changed }], &words[word + 1..]]
                        .concat()
                        .join(" ");
                assert!(!accepts(&prover, problem, &bad), "{name} with `{}` for `{line}`", bad[place]);
                mutants += 1;
            }
        }
    }
    assert!(mutants > 100);
}

#[test]
fn a_proof_is_of_one_problem_in_one_calculus() {
    let (s4, problem) = (Prover::new("s4"), "[]p => [][]p");
    let proof = lines(&s4, None, problem);
    assert!(accepts(&s4, problem, &proof));
    assert!(!accepts(&s4, "[]p => []<>p", &proof) && !accepts(&s4, "[]q => [][]q", &proof));
    assert!(!accepts(&Prover::new("kt"), problem, &proof));
}

/// The step from "everyone has someone" to "someone is had by everyone", with a Skolem symbol that forgets its argument.
#[test]
fn a_skolem_symbol_must_be_new_and_take_the_free_variables() {
    let (lk, problem) = (Prover::new("lk"), "all x. ex y. r(x, y) & q(y) |- ex y. r(a, y)");
    let good = lines(&lk, None, problem);
    let symbol = good.iter().find(|line| line.starts_with("new")).unwrap();
    let number = symbol.split(' ').nth(2).unwrap();
    let forgetful = |line: &String| match line.rsplit_once(" |") {
        Some((start, _)) if line == symbol || line.starts_with("term") && start.ends_with(&format!("| {number}")) => {
            format!("{start} |")
        }
        _ => line.clone(),
    };
    let reason = |lines: Vec<String>| verify(&lk.spec, lk.problem(problem), &lines.join("\n")).unwrap_err().reason;
    assert!(reason(good.iter().map(forgetful).collect()).contains("does not take the free variables"));
    let (fol, problem) = (Prover::new("fol"), "ex x. p(x), ex x. ~p(x) |-");
    let forged = "pgeon-certificate 1\nbound 0 | 0\nterm 0 | 0 |\natom \"p\" 1 | 0 | 1\nterm 1 | 1 | 0\nconnective \"ex\" 2\nterm 2 | 2 | 1\n\
        connective \"not\" 3\nterm 3 | 3 | 1\nterm 4 | 2 | 3\nproblem 2 4\nclauses\nnew \"c\" 4 | 1 |\nterm 5 | 4 |\nterm 6 | 1 | 5\nterm 7 | 3 | 6\n\
        rule \"witness\" 0 | 2 | 6 | 5\nrule \"witness\" 1 | 4 | 7 | 5\nrule \"clash\" 2 | 6 7 | |\nderive 3 | 2 4 | | 0 1 2 |\nqed";
    let rejected = verify(&fol.spec, fol.problem(problem), forged).unwrap_err();
    assert_eq!((rejected.line, rejected.reason.as_str()), (18, "the Skolem symbol is not new"));
}

#[test]
fn a_proof_that_uses_a_replaced_formula_again_needs_the_claim() {
    let (prop, problem) = (Prover::new("prop"), "p & q, ~p |-");
    let check =
        |text: &str, proof: &str| verify(&pgeon_gen::parse("test", text).unwrap(), prop.problem(problem), proof);
    let (source, proof) = (&prop.spec.report.sources[0].text, lines(&prop, None, problem).join("\n"));
    assert!(check(&source.replace(", monotone", ""), &proof).unwrap().relies_on.is_empty());

    let greedy = format!("{source} rule again : A & _ ; ~A ==X strategy greedy : again");
    let (start, _) = proof.split_once("\nclauses").unwrap();
    let root = start.rsplit_once("problem ").unwrap().1;
    let both = proof.lines().find(|line| line.starts_with("rule \"both\" 0")).unwrap();
    let twice = format!("{start}\nclauses\n{both}\nrule \"again\" 1 | {root} | |\nqed");
    assert!(check(&greedy, &twice).unwrap().relies_on.contains("the claim `monotone`"));
    assert!(check(&greedy.replace(", monotone", ""), &twice).unwrap_err().reason.contains("needs the claim"));
}

#[test]
fn an_imported_rule_that_no_strategy_uses_proves_nothing() {
    let axioms = [("kt", "[]a -> a"), ("kd", "[]a -> <>a"), ("k4", "[]a -> [][]a"), ("s5", "<>a -> []<>a")];
    for (strong, axiom) in axioms {
        for engine in [Engine::Learning, Engine::Search] {
            let proof = lines(&Prover::new(strong), Some(engine), axiom);
            for weak in ["k", "kb", "k5", "gl"].map(Prover::new).iter().filter(|weak| !weak.closes(axiom)) {
                assert!(!accepts(weak, axiom, &proof), "{strong}'s proof of {axiom} in {}", weak.spec.name);
            }
        }
    }
    let (problem, k) = ("[]a -> a", Prover::new("k"));
    let proof = lines(&Prover::new("kt"), None, problem).join("\n");
    let check = |text: &str| verify(&pgeon_gen::parse("mine", text).unwrap(), k.problem(problem), &proof);
    let weakened = "import \"kt.pg\" main strategy mine : (local || K)* claim monotone";
    assert!(check(weakened).unwrap_err().reason.contains("no strategy of mine uses the rule `T`"));
    let trusted = check(&format!("{weakened} strategy other : T")).unwrap().relies_on;
    assert!(trusted.iter().any(|it| it.contains("the rule `T`, which `other` uses")), "{trusted:?}");
}

/// The one thing that the problem names has `p`. A second comes from nowhere.
#[test]
fn a_made_up_term_cannot_be_counted() {
    let spec = "main type formula type term binder all : term. formula function p : term -> formula
        rule any : all x. A --> B where { B = A[x <- @term()] }
        rule two : p(S) ; p(T) ==X
        main strategy go : (two || any)*";
    let spec = pgeon_gen::parse("count", spec).unwrap();
    let forged = "pgeon-certificate 1\nconnective \"p\" 0\natom \"a\" 1 | 1 |\nterm 0 | 1 |\nterm 1 | 0 | 0\nbound 2 | 0\n\
        term 2 | 2 |\nterm 3 | 0 | 2\nconnective \"all\" 3\nterm 4 | 3 | 3\nproblem 1 4\ntableau\nnew \"c\" 4 | 1 |\n\
        term 5 | 4 |\nterm 6 | 0 | 5\napply \"any\" 0 | 4 | 5\napply \"two\" 0 | 1 6 |\nqed";
    let problem = pgeon_runtime::Problem::sequent(&spec.signature, "p(a), all x. p(x) |-").unwrap();
    assert!(verify(&spec, problem, forged).unwrap_err().reason.contains("neither the problem nor a rule"));
}

#[test]
fn only_a_lemma_about_any_label_can_be_renamed() {
    let (prover, problem) = (Prover::new("labelled-k-0"), "[](p -> q), <>p |- <>q");
    let good = lines(&prover, None, problem);
    let place = good.iter().position(|line| line.starts_with("rename")).unwrap();
    assert!(good[0] == "pgeon-certificate 2" && accepts(&prover, problem, &good));
    let with = |line: String| [&good[..place], &[line], &good[place + 1..]].concat();
    let lists: Vec<&str> = good[place].split('|').collect();
    let swapped: Vec<&str> = lists[4].split_whitespace().rev().collect();
    assert!(!accepts(&prover, problem, &with(format!("{}| {}", lists[..4].join("|"), swapped.join(" ")))));
    assert!(!accepts(&prover, problem, &with([lists[0], " ", lists[2], lists[3], lists[4]].join("|"))));

    let (number, closing) = (lists[0][7..].trim().parse::<usize>().unwrap(), lists[1]);
    let again = format!("rename {} |{closing}| | {number} | {1} {1}", number + 1, swapped[0]);
    let text = [&good[..=place], &[again]].concat().join("\n");
    assert!(verify(&prover.spec, prover.problem(problem), &text).unwrap_err().reason.contains("about a witness"));

    let source = prover.spec.report.sources[0]
        .text
        .replace("main strategy", "rewrite named : at(root, true) ==> at(root, false) main strategy");
    let partial = pgeon_gen::parse("partial", &source).unwrap();
    assert!(
        verify(&partial, prover.problem(problem), &good.join("\n")).unwrap_err().reason.contains("looks at labels")
    );
}
