//! Small specs on which an engine can go wrong, each with the right answer. `tests/random_specs` looks for more.

use pgeon_runtime::calculus::Part;
use pgeon_runtime::{Answer, Calculus, Engine, Limits, Optimisation, Options, Problem, Status, engines};
use std::time::Duration;

fn calculus(text: &str) -> Calculus {
    pgeon_gen::interpret::calculus(&pgeon_gen::parse("test", text).unwrap()).unwrap()
}

/// The status by one engine. The limit only keeps a faulty engine from hanging, and no test expects to meet it.
fn status(text: &str, problem: &str, engine: Option<Engine>) -> Status {
    status_without(text, problem, engine, &[])
}

fn status_without(text: &str, problem: &str, engine: Option<Engine>, without: &[Optimisation]) -> Status {
    let (spec, calculus) = (pgeon_gen::parse("test", text).unwrap(), calculus(text));
    let problem = Problem::sequent(&calculus.signature, problem).unwrap();
    let (proof, without) = (engine != Some(Engine::Reference), without.to_vec());
    let options =
        Options { engine, proof, without, limits: Limits::time(Duration::from_secs(60)), ..Options::default() };
    let outcome = calculus.prove(problem.clone(), &options).unwrap();
    if outcome.answer == Answer::Closed && proof {
        let mut certificate = Vec::new();
        outcome.write_certificate(&mut certificate).unwrap();
        pgeon_gen::verify::verify(&spec, problem, &String::from_utf8(certificate).unwrap()).unwrap();
    }
    outcome.status()
}

#[track_caller]
fn learning_says(text: &str, problem: &str, expected: Status) {
    assert_eq!(status(text, problem, Some(Engine::Learning)), expected, "{problem}");
}

/// First-order logic with these further rules, which are named `mine`.
fn first_order(rules: &str) -> String {
    format!(
        r#"import "parts/classical.pg" import "parts/miniscoping.pg"
        function equal : term term -> formula  notation equal "_ = _" 70
        function mark : term -> formula  function note : -> formula  binder most : term. formula
        rule instance : ∀x. A --> B where {{ B = A[x <- @term()] }}
        rule witness : ∃x. A ==> B where {{ B = A[x <- @constant()] }}
        {rules}
        main strategy prove : (boolean || witness || (mine &| instance))*
        claim complete, monotone"#
    )
}

const REPLACE: &str = "rule replace : S = T ; A --> B where { B = A[S <-> T] }";

#[test]
fn a_rule_that_keeps_a_formula_leaves_its_terms_to_the_quantifiers() {
    for rule in ["rule mine : _ --> note", "rule mine : _ --> mark(T) where { T = @term() }", "rule mine : _ ==>"] {
        learning_says(&first_order(rule), "∀x. p(x) |- p(b)", Status::Theorem);
        learning_says(&first_order(rule), "p(a) |- p(b)", Status::CounterSatisfiable);
    }
}

#[test]
fn a_rule_that_keeps_a_formula_leaves_it_to_equality() {
    for rule in ["S = T --> T = S", "_ --> note"] {
        let text = first_order(&format!("{REPLACE} rule keep : {rule} strategy mine : keep &| replace"));
        learning_says(&text, "a = b, p(a) |- p(b)", Status::Theorem);
        learning_says(&text, "a = b, p(a) |- p(c)", Status::CounterSatisfiable);
    }
}

#[test]
fn equals_are_replaced_for_a_rewrite_rule_and_under_a_binder() {
    let text = first_order(&format!("{REPLACE} rewrite same : T = T ==> ⊤ strategy mine : replace"));
    learning_says(&text, "a = b |- f(a) = f(b)", Status::Theorem);
    learning_says(&text, "a = b, (most x. r(x, a)) |- (most x. r(x, b))", Status::Theorem);
    learning_says(&text, "∀y. (most x. r(x, y)) |- (most x. r(x, b))", Status::Theorem);
    learning_says(&text, "a = b, (most x. r(x, a)) |- (most x. r(x, c))", Status::CounterSatisfiable);
}

#[test]
fn a_rule_that_looks_inside_terms_sees_their_equals() {
    let rules = format!("{REPLACE} function zero : -> term rule odd : mark(zero) ==X strategy mine : odd || replace");
    assert_eq!(status(&first_order(&rules), "mark(a), a = zero |-", None), Status::Unsatisfiable);
}

#[test]
fn a_rule_that_counts_gets_enough_terms() {
    let twice = "function next : term -> term rule twice : mark(S) ; mark(T) ==X";
    learning_says(&first_order(&format!("{twice} strategy mine : twice")), "∀x. mark(x) |-", Status::Unsatisfiable);
    learning_says(&first_order(&format!("{twice} strategy mine : twice")), "mark(a) |-", Status::Satisfiable);
    let again =
        format!("{twice} rule again : note --> mark(T) where {{ T = @constant() }} strategy mine : twice || again");
    learning_says(&first_order(&again), "note |-", Status::Unsatisfiable);
    let differ = "function next : term -> term function both_of : formula formula -> formula
        rule mine : both_of(A, B) ==X where { A != B }";
    assert_eq!(status(&first_order(differ), "∀x. ∀y. both_of(p(x), p(y)) |-", None), Status::Unsatisfiable);
}

#[test]
fn a_rule_that_drops_its_premise_hides_no_other_beside_it() {
    let text = r#"import "parts/classical.pg" function odd : formula -> formula
        rule vague : odd(_) ==> ⊤  rule exact : odd(_) ==> ⊥
        main strategy prove : (boolean || (vague &| exact))* claim complete, monotone"#;
    learning_says(text, "odd(p) |-", Status::Unsatisfiable);
}

#[test]
fn a_ground_proof_by_a_rule_that_unifies_has_a_certificate() {
    let text = "main type formula type term function no : formula -> formula binder all : term. formula
        rule any : all x. A --> B where { B = A[x <- @fresh()] }
        tree rule unify : (A ; no(B) ; ...G) | ...T --> ...U where { ...U = (...T)[mgu(A, B)] }
        main strategy prove : (unify &| any)*";
    let (spec, calculus) = (pgeon_gen::parse("test", text).unwrap(), calculus(text));
    let problem = Problem::sequent(&calculus.signature, "p, no(p) |-").unwrap();
    let options = Options { proof: true, ..Options::default() };
    let mut certificate = Vec::new();
    calculus
        .prove_by_helper("saturation", problem.clone(), &options)
        .unwrap()
        .write_certificate(&mut certificate)
        .unwrap();
    pgeon_gen::verify::verify(&spec, problem, &String::from_utf8(certificate).unwrap()).unwrap();
}

#[test]
fn an_eventuality_is_not_fulfilled_by_a_loop_within_one_world() {
    let rewritten = r#"import "pdl.pg" claim complete
        rewrite in_turn : ⟨P ; Q⟩A ==> ⟨P⟩⟨Q⟩A  rewrite tested : ⟨B?⟩A ==> B ∧ A"#;
    learning_says(rewritten, "r, <(c* ; (~r)?)*>(s & ~s) |-", Status::Unsatisfiable);
    learning_says(rewritten, "r, <(c* ; (~r)?)*>(s & ~r) |-", Status::Satisfiable);
    let immediate = r#"import "ltl.pg" function busy : formula formula -> formula
        rule wait : busy(A, B) ==> B | A ; busy(A, B)
        main strategy s : (local || wait || step)* claim complete, eventuality(wait)"#;
    for engine in [Engine::Learning, Engine::Reference] {
        assert_eq!(status(immediate, "busy(p, q), ~q |-", Some(engine)), Status::Unsatisfiable);
    }
}

#[test]
fn common_knowledge_is_among_all_agents_of_the_problem() {
    let text = r#"import "ck.pg" claim complete semantics { }"#;
    learning_says(text, "p, C(p -> [a]p), [boss(a)]q |- C p", Status::CounterSatisfiable);
    learning_says(text, "p, C(p -> [a]p & [boss(a)]p) |- C p", Status::Theorem);
}

#[test]
fn a_derived_calculus_is_not_called_complete_where_only_finite_frames_make_a_theorem() {
    let derived = |name: &str| pgeon_gen::tools::derive::derive(&pgeon_gen::load(name).unwrap()).unwrap();
    for name in ["gl", "grz"] {
        assert!(!derived(name).contains("claim complete"), "{name}");
    }
    assert!(derived("s4").contains("claim complete"));
    assert_eq!(status(&derived("gl"), "[]p -> p", None), Status::CounterSatisfiable);
}

#[test]
fn under_an_exclamation_mark_a_rule_still_needs_what_it_asks_to_be_absent() {
    let text = "main type formula function offer taken : formula -> formula
        rule take : offer(A) --> taken(A) where { not on branch taken(_) }
        rule two : taken(A) ; taken(B) ==X
        main strategy prove : take! ; two claim complete";
    assert_eq!(status(text, "offer(p), offer(q) |-", None), Status::Satisfiable);
}

#[test]
fn a_pattern_takes_a_generator_where_the_sign_for_equality_is_notation() {
    let text = first_order("rule mine : note --> ¬A where { A ∧ _ = @subformula() }");
    learning_says(&text, "note, p ∧ q |-", Status::Unsatisfiable);
}

#[test]
fn the_game_proves_nothing_by_a_rule_that_looks_inside_an_eventuality() {
    let text = r#"import "ltl.pg" rule earlier : X F A --> F A
        main strategy s : (local || earlier || step)* claim complete"#;
    learning_says(text, "F p |- p", Status::CounterSatisfiable);
    assert_eq!(status(text, "F p |- p", Some(Engine::Reference)), Status::GaveUp);
    let checked = format!("{text} semantics {{ }}");
    assert_eq!(status(&checked, "F p |- p", Some(Engine::Reference)), Status::CounterSatisfiable);
}

#[test]
fn a_rewrite_rule_that_undoes_an_invariant_gets_a_warning() {
    let warnings = |rule: &str| {
        pgeon_gen::parse("test", &format!(r#"import "ltl.pg" rewrite mine : {rule}"#)).unwrap().report.render(false)
    };
    assert!(warnings("X G F A ==> G F A").contains("by which `always` puts its invariant off"));
    assert_eq!(warnings("X ⊤ ==> ⊤"), "");
    assert_eq!(warnings("X F G A ==> F G A"), "");
}

#[test]
fn the_matches_of_a_rule_are_tried_in_turn_if_a_choice_can_come_between_them() {
    let text = "main type formula function bad good door : formula -> formula
        rule found : good(good(A)) ==X
        rule trap : bad(A) ; ...Z --> A
        rule open : door(A) --> A
        main strategy prove : (found || trap || open)* claim complete";
    assert_eq!(status(text, "door(bad(p)), door(good(good(p))) |-", Some(Engine::Search)), Status::Unsatisfiable);
}

#[test]
fn an_induction_within_the_deadline_of_another_eventuality_has_a_certificate() {
    let text = r#"import "ltlf.pg" rule earlier : X F A --> F A
        rule either : A ∨ B ==> C | B where { C = A }
        main strategy s : (earlier || local || next || step)* claim complete"#;
    learning_says(text, "G F p -> F G p", Status::Theorem);
}

#[test]
fn an_induction_leaves_out_what_it_assumed_for_the_deadline_of_another_eventuality() {
    let text = r#"import "ltl.pg" rule earlier : A ; X (A U B) --> A U B
        main strategy s : (earlier || dual || local || step)* claim complete"#;
    for problem in ["G ~q, F (~q & G false) U (~p & p) |-", "G p, F F (~q & false) U X G (false U false) |-"] {
        let status = status_without(text, problem, Some(Engine::Learning), &[Optimisation::Cores]);
        assert_eq!(status, Status::Unsatisfiable, "{problem}");
    }
}

/// `grow` must wait for `finish`, which its conclusion blocks.
#[test]
fn a_rule_that_repeats_its_premises_is_not_invertible_by_its_arrow() {
    let rules = ["g(A) ==> g(A) ; u(A)", "g(A) ; ...G ==> g(A) ; u(A) ; ...G"];
    let conditions = ["every u(C) has n(C)", "not on branch u(A)", "not on branch u(_)"];
    let strategies =
        ["(clash &| grow &| finish)*", "grow? ; (clash &| grow &| finish)*", "clash? ; (clash &| grow &| finish)*"];
    for claim in ["", ", multiset"] {
        for rule in rules {
            for condition in conditions {
                for strategy in strategies {
                    let text = format!(
                        "main type formula function g f u v n : formula -> formula
                        rule clash : u(A) ; v(A) ==X
                        rule grow : {rule}
                        rule finish : f(A) --> v(A) where {{ {condition} }}
                        main strategy prove : {strategy} claim complete{claim}"
                    );
                    let expected = match strategy.starts_with("grow?") {
                        true => Status::Satisfiable,
                        false => Status::Unsatisfiable,
                    };
                    // On multisets, `grow` may go on for ever.
                    if claim.is_empty() || expected == Status::Unsatisfiable {
                        assert_eq!(status(&text, "g(p), f(p) |-", None), expected, "{text}");
                    }
                }
            }
        }
    }
}

/// If the tails of `¬L` were no contexts, it would let `again` bring its premise back, and `∃L` never had its turn.
#[test]
fn tails_are_contexts_beside_a_conclusion_that_a_clause_defines() {
    let text = r#"import "g3c.pg"
        rule again : antecedent(A ∧ B) --> Q ; antecedent(B) where { P = antecedent(A)  Q = P }
        main strategy prove : (again || boolean || ∀R || ∃L || (∀L &| ∃R))* claim complete, monotone"#;
    for engine in [Engine::Learning, Engine::Search, Engine::Streams] {
        assert_eq!(status(text, "(∃x. q(x) ∧ ⊥), ¬r ∧ p |-", Some(engine)), Status::Unsatisfiable);
    }
}

#[test]
fn saturation_replaces_subterms_only_under_the_claim_that_its_certificate_needs() {
    let text = format!(
        "main type formula type term function yes no : formula -> formula binder all : term. formula
        function equal : term term -> formula  notation equal \"_ = _\" 70
        rule clash : yes(A) ; no(A) ==X
        rule any : all x. A --> B where {{ B = A[x <- @term()] }}
        {REPLACE}
        main strategy prove : (clash || (replace &| any))*"
    );
    let problem = "a = b, yes(p(a)), no(p(b)) |-";
    for (claim, helps) in [("", false), ("claim monotone", true)] {
        let text = format!("{text} {claim}");
        let calculus = calculus(&text);
        let helpers = calculus.helpers(&Problem::sequent(&calculus.signature, problem).unwrap(), &Options::default());
        assert_eq!(helpers.unwrap().contains(&"saturation"), helps, "{claim}");
        assert_eq!(status(&text, problem, None), Status::Unsatisfiable);
    }
}

/// One state would have 2⁴⁰ branches.
#[test]
fn an_exclamation_mark_that_doubles_the_branches_can_be_cancelled() {
    let calculus = calculus(
        "main type formula function fork left right : formula -> formula
        rule split : fork(A) --> left(A) | right(A) main strategy prove : split!",
    );
    let forks: Vec<String> = (0..40).map(|number| format!("fork(p{number})")).collect();
    let problem = Problem::sequent(&calculus.signature, &format!("{} |-", forks.join(", "))).unwrap();
    let limits = Limits { cancel: Some(std::sync::Arc::new(true.into())), ..Limits::default() };
    let outcome = calculus.prove(problem, &Options { limits, ..Options::default() }).unwrap();
    assert_eq!(outcome.answer, Answer::Stopped(pgeon_runtime::Stop::Cancelled));
}

#[test]
fn a_cut_starts_no_thread() {
    let text = r#"import "ltl.pg" rule cut : X _ --> F A | G ¬A where { F A = @subformula() }
        main strategy s : (local || cut || step)* claim complete"#;
    for engine in [Engine::Learning, Engine::Reference] {
        assert_eq!(status(text, "F p, ~p |-", Some(engine)), Status::Satisfiable);
    }
}

#[test]
fn fixpoints_that_alternate_get_a_warning_and_no_wrong_answer() {
    let text = r#"import "ltl.pg" function often : formula -> formula
        rule again : often(A) ==> F (A ∧ X often(A))
        main strategy s : (local || again || step)* claim complete"#;
    let warnings = |text: &str| pgeon_gen::parse("test", text).unwrap().report.render(false);
    assert!(warnings(text).contains("`eventually` alternates") && warnings(text).contains("a problem with `often`"));
    assert_eq!(status(text, "often(p), G ~p |-", None), Status::Unsatisfiable);
    assert_eq!(status(text, "F p |-", None), Status::Satisfiable);
    for engine in [None, Some(Engine::Reference)] {
        assert_eq!(status(text, "often(p) |-", engine), Status::GaveUp);
    }
    let inside = text.replace("F (A ∧ X often(A))", "A | G X often(A) claim eventuality(again)");
    assert!(warnings(&inside).contains("`again` alternates"));
    let nested = text.replace("F (A ∧ X often(A))", "A | F X often(A) claim eventuality(again)");
    assert!(!warnings(&nested).contains("alternates"));
}

#[test]
fn a_formula_that_enters_as_it_is_gets_what_the_input_mapping_adds() {
    for (name, file, expected) in [
        ("pltl", "function q : -> formula\nY q", Status::Unsatisfiable),
        ("ltlf", "function q : -> formula\nG X q", Status::Unsatisfiable),
        ("ltlf", "function q : -> formula\nX q", Status::Satisfiable),
    ] {
        let calculus = pgeon_gen::interpret::calculus(&pgeon_gen::load(name).unwrap()).unwrap();
        let problem = Problem::parse(&calculus.signature, file, "mine.pgp".as_ref(), &Limits::default()).unwrap();
        assert_eq!(calculus.prove(problem, &Options::default()).unwrap().status(), expected, "{name}: {file}");
    }
}

/// The learning engine is given code that makes no instances, so that it is wrong.
#[test]
fn engines_that_contradict_each_other_are_an_internal_error() {
    let mut calculus = pgeon_gen::interpret::calculus(&pgeon_gen::load("g3c").unwrap()).unwrap();
    let part = &mut calculus.strategies[calculus.main].plan[0];
    *part = Part { linked: &[engines::LEARNING, engines::SEARCH], ..part.clone() };
    let problem = Problem::sequent(&calculus.signature, "∀x. p(x) |- p(a)").unwrap();
    let mut outcome = calculus.prove(problem, &Options { proof: true, ..Options::default() }).unwrap();
    let error = "the search engine has a proof, and the learning engine says that there is none";
    assert_eq!((outcome.status(), outcome.internal_error(), outcome.caveat()), (Status::GaveUp, Some(error), None));
    let document = outcome.render(pgeon_runtime::Format::Text, "mine");
    assert_eq!(document, format!("% SZS status GaveUp for mine\n% Internal error: {error}.\n"));
}

#[test]
fn the_premises_that_a_spec_adds_are_made_within_the_limits() {
    let signature = pgeon_gen::load("ifol").unwrap().signature;
    let text = format!("a = b, p({}) |-", ["a"; 100].join(", "));
    let cancelled = Limits { cancel: Some(std::sync::Arc::new(true.into())), ..Limits::default() };
    let error = Problem::sequent_within(&signature, &text, &cancelled).err().unwrap();
    assert_eq!(Status::from(error.fault), Status::GaveUp);
    assert!(Problem::sequent_within(&signature, "a = b, p(a) |-", &cancelled).is_ok());
}

/// Two premises must be two formulas, also where a unifier could make them one. Saturation would merge them.
#[test]
fn a_unifying_rule_with_two_premises_of_one_shape_needs_two_formulas() {
    let spec = pgeon_gen::parse(
        "two",
        "main type formula type term
        binder all : term. formula
        function r : term term -> formula
        tree rule two : (r(S, _) ; r(T, _) ; ...G) | ...B --> ...U where { ...U = (...B)[mgu(S, T)] }
        rule any : all x. A --> B where { B = A[x <- @fresh()] }
        main strategy prove : (two &| any)*
        claim monotone, complete",
    );
    let prover = pgeon_gen::interpret::prover(&spec.unwrap()).unwrap();
    for (text, status) in [("r(a, a) |-", Status::Satisfiable), ("r(a, a), r(a, b) |-", Status::Unsatisfiable)] {
        let problem = Problem::sequent(prover.signature(), text).unwrap();
        assert_eq!(prover.helpers(&problem, &Options::default()).unwrap(), [""; 0]);
        assert_eq!(prover.prove(problem, &Options::default()).unwrap().status(), status);
    }
}
