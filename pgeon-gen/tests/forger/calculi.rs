//! The calculi to forge for. Each has a semantics for which its rules are sound.

use pgeon_gen::Spec;
use pgeon_runtime::Problem;
use pgeon_runtime::calculus::{Input, Template};

const LIBRARY: [&str; 22] = [
    "prop",
    "l3",
    "fde",
    "lk",
    "fol",
    "g3c",
    "g3k",
    "g4ip",
    "ipc",
    "k",
    "s4",
    "s43",
    "gl",
    "kb",
    "hybrid",
    "ltl",
    "ctl",
    "pdl",
    "ck",
    "qk-varying",
    "qs4-constant",
    "ifol",
];

/// Labels that are worlds, as `rename` needs them.
pub const LABELLED: &str = r#"
    main type statement type formula type world
    import "parts/nnf.pg" import "parts/kripke.pg"
    function at : world formula -> statement
    function R : world world -> statement
    function root : -> world
    input axiom(A) = at(root, A)
    input conjecture(A) = at(root, ¬A)
    rewrite not_box : ¬□A ==> ◇¬A
    rewrite not_dia : ¬◇A ==> □¬A
    rule clash : at(W, A) ; at(W, ¬A) ==X
    rule absurd : at(_, ⊥) ==X
    rule both : at(W, A ∧ B) ==> at(W, A) ; at(W, B)
    rule either : at(W, A ∨ B) ==> at(W, A) | at(W, B)
    rule necessary : at(W, □A) ; R(W, V) --> at(V, A)
    rule possible : at(W, ◇A) ==> R(W, V) ; at(V, A) where { V = @constant() }
    main strategy prove : (clash || absurd || both || necessary || either || possible)*
    claim monotone
    semantics { at(W, A) iff W ⊩ A }
"#;

/// Takes the place of the start of that strategy.
const TRANSITIVITY: &str = "
    rule chain : R(U, V) ; R(V, W) --> R(U, W)
    semantics { frame transitive : R(u, v) and R(v, w) implies R(u, w) }
    main strategy prove : (chain || ";

/// Witnesses beside jumps, and a jump that makes a constant.
const QUANTIFIED_JUMPS: &str = r#"
    import "parts/modal.pg" import "parts/kripke.pg" import "parts/structures.pg"
    rewrite not_all : ¬∀x. A ==> ∃x. ¬A
    rewrite not_ex : ¬∃x. A ==> ∀x. ¬A
    rule instance : ∀x. A --> B where { B = A[x <- @term()] }
    rule witness : ∃x. A ==> B where { B = A[x <- @constant()] }
    rule somewhere : ◇(∃x. A) ; □...X ; ...Z --> B ; ...X where { B = A[x <- @constant()] }
    main strategy prove : (local || witness || (K &| somewhere &| instance))*
    claim monotone
    semantics { }
"#;

/// Free variables, and a rule that makes a witness from two premises.
const WITNESS_OF_TWO: &str = r#"
    import "lk.pg"
    function marked : term -> formula
    rule some : marked(S) ; ∃x. A --> B ∧ marked(S) where { B = A[x <- @skolem()] }
    main strategy mine : (close &| alpha &| beta &| delta &| gamma &| some)*
    claim monotone
    semantics { relation marked(term) }
"#;

/// An eventuality under a sign.
const SIGNED_TIME: &str = r#"
    main type signed type formula
    function yes no : formula -> signed
    function next eventually not : formula -> formula
    input axiom(A) = yes(A)
    input conjecture(A) = no(A)
    rule clash : yes(A) ; no(A) ==X
    rule denied : yes(not(A)) ==> no(A)
    rule affirmed : no(not(A)) ==> yes(A)
    rule sometime : yes(eventually(A)) ==> yes(A) | yes(next(eventually(A)))
    rule never : no(eventually(A)) ==> no(A) ; no(next(eventually(A)))
    rule step : yes(next(...X)) ; no(next(...Y)) ; ...Z --> yes(...X) ; no(...Y)
    main strategy prove : (clash || denied || affirmed || sometime || never || step)*
    claim eventuality(sometime), invariant(never)
    semantics {
        relation Next(world, world)
        frame linear : Next(w, u) and Next(w, v) implies u = v
        frame endless : for some v: Next(w, v)
        yes(A) iff A
        no(A) iff not A
        not(A) iff not A
        w ⊩ next(A) iff for some v: Next(w, v) and v ⊩ A
        w ⊩ eventually(A) iff least Z: w ⊩ A or for some v: Next(w, v) and v ⊩ Z
    }
"#;

/// Whether each rule without tails keeps to the world of its premises. One of `g4ip` moves on to a later world, which is
/// sound only because a sequent has one conclusion. Its clauses say nothing of a model, though its whole proofs do.
pub fn has_local_rules(spec: &Spec) -> bool {
    spec.name != "g4ip"
}

/// Whether the rules are sound for a first branch. Those of such a calculus need one with at most one conclusion.
pub fn is_in_reach(spec: &Spec, problem: &Problem) -> bool {
    let sign = match spec.signature.mapping(Input::Conjecture) {
        Some((_, [Template::App(sign, _)])) if !has_local_rules(spec) => *sign,
        _ => return true,
    };
    problem.formulas.iter().filter(|&&formula| problem.terms.head(formula) == sign).count() <= 1
}

pub fn parse(name: &str, text: &str) -> Spec {
    pgeon_gen::parse(name, text).unwrap_or_else(|error| panic!("{error}"))
}

pub fn all() -> Vec<Spec> {
    let transitive = LABELLED.replace("main strategy prove : (", TRANSITIVITY);
    let own = [
        ("labelled", LABELLED),
        ("labelled-transitive", &transitive),
        ("quantified-jumps", QUANTIFIED_JUMPS),
        ("witness-of-two", WITNESS_OF_TWO),
        ("signed-time", SIGNED_TIME),
    ];
    let library = LIBRARY.iter().map(|name| pgeon_gen::load(name).unwrap());
    library.chain(own.iter().map(|(name, text)| parse(name, text))).collect()
}
