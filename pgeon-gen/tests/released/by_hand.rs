//! A calculus that a program fills in with functions of its own.

use pgeon_runtime::calculus::*;
use pgeon_runtime::term::{Sort, Sym, Term, Terms};
use pgeon_runtime::{Answer, Format, Options, Problem};

const FORMULA: Sort = Sort(0);
const NOT: Sym = Sym(0);
const OR: Sym = Sym(1);

/// The symbol that `split` takes apart. It finds that through the store of terms.
static SPLIT: Sym = OR;

fn disjunction(terms: &mut Terms, formula: Term, env: &mut Env) -> Option<()> {
    let &sym = terms.code?.downcast_ref::<Sym>()?;
    let [left, right] = terms.split(formula, sym)?;
    env.bind(0, left)?;
    env.bind(1, right)
}

fn calculus() -> Calculus {
    let mut signature = Signature::new(&["formula"], FORMULA);
    signature.function("not", &[FORMULA], FORMULA);
    signature.function("or", &[FORMULA, FORMULA], FORMULA);
    signature.code = Some(&SPLIT);
    let negation: Matcher = |terms, formula, env| env.bind(0, terms.split::<1>(formula, NOT)?[0]);
    let clash = Rule::new("clash", Effect::Close, 1, "A ; not(A) ==X")
        .premise(Premise::new(None, &[0], |_, formula, env| env.bind(0, formula)))
        .premise(Premise { head: Some(NOT), slots: &[0], matches: negation, build: None })
        .clause(Clause::Test(|terms, env| terms.is_atom(env.get(0)?).then_some(())));
    let split = Rule {
        name: "split",
        source: "or(A, B) ==> A | C where { C = B }",
        effect: Effect::Replace,
        slots: 3,
        left: vec![Pattern { premises: vec![Premise::new(Some(OR), &[], disjunction)], tails: vec![] }],
        clauses: vec![Clause::Let(2, |_, env| env.get(1))],
        right: vec![vec![Item::Formula(|_, env| env.get(0))], vec![Item::Formula(|_, env| env.get(2))]],
        rest: Rest::Kept(&[]),
        in_context: None,
        spread: None,
        folds: vec![],
        recurrence: None,
    };
    let double_negation =
        Rewrite { head: NOT, apply: |terms, term| Some(terms.split::<1>(terms.split::<1>(term, NOT)?[0], NOT)?[0]) };
    let strategy = Strategy::Rule(RuleId(0)).or_else(Strategy::Rule(RuleId(1))).star();
    let moves = Choice::First(vec![Choice::commit(RuleId(0)), Choice::commit(RuleId(1))]);
    let part = Part::new(strategy.clone(), moves, &[Engine::Learning, Engine::Search]);
    Calculus {
        name: "mine",
        signature,
        rules: vec![clash, split],
        rewrites: vec![double_negation],
        strategies: vec![Named { name: "prove", strategy: strategy.into(), plan: vec![part], complete: false }],
        main: 0,
        multiset: false,
        monotone: false,
        readings: vec![],
        frame: vec![],
    }
}

#[test]
fn every_engine_runs_a_programs_own_functions() {
    let calculus = calculus();
    for engine in [Engine::Reference, Engine::Streams, Engine::Search, Engine::Learning] {
        let prove = |text: &str| {
            let problem = Problem::sequent(&calculus.signature, text).unwrap();
            calculus.prove(problem, &Options { engine: Some(engine), proof: true, ..Options::default() }).unwrap()
        };
        let mut closed = prove("or(p, not(not(q))), not(p), not(q) |-");
        assert_eq!(closed.answer, Answer::Closed, "{engine:?}");
        assert!(closed.render(Format::Text, "it").contains("[split 1]"), "{engine:?}");
        let names: Vec<&'static str> = closed.statistics.rules.iter().map(|count| count.name).collect();
        assert_eq!(names, ["clash", "split"]);
        assert_eq!(prove("or(p, q), not(p) |-").answer, Answer::Open, "{engine:?}");
    }
}
