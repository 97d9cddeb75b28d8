//! The rules that invented specs are made of, in families whose members keep each other's arrows and claims true.
//! `holes.rs` explains the signs in their text.

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Closure,
    /// A rule that the strategy may put before any other.
    Local,
    /// A rule that loses something, or that never runs out of matches.
    Choice,
    Rewrite,
}

pub struct Piece {
    pub construct: &'static str,
    pub kind: Kind,
    /// The symbol that only this rule may take apart.
    pub private: Option<&'static str>,
    pub text: &'static str,
}

pub struct Family {
    pub name: &'static str,
    pub signature: &'static str,
    /// A spec has one piece of each of these lists, and a few of the others.
    pub required: &'static [&'static [Piece]],
    pub optional: &'static [&'static [Piece]],
    pub is_monotone: bool,
    pub has_eventualities: bool,
}

impl Family {
    pub fn pieces(&self) -> impl Iterator<Item = &'static Piece> {
        self.required.iter().chain(self.optional).copied().flatten()
    }

    pub fn has_invertible_rules(&self) -> bool {
        self.pieces().any(|piece| piece.private.is_some() && piece.kind != Kind::Rewrite)
    }
}

const fn closure(construct: &'static str, text: &'static str) -> Piece {
    Piece { construct, kind: Kind::Closure, private: None, text }
}

const fn local(construct: &'static str, text: &'static str) -> Piece {
    Piece { construct, kind: Kind::Local, private: None, text }
}

const fn choice(construct: &'static str, text: &'static str) -> Piece {
    Piece { construct, kind: Kind::Choice, private: None, text }
}

const fn invertible(construct: &'static str, symbol: &'static str, text: &'static str) -> Piece {
    Piece { construct, kind: Kind::Local, private: Some(symbol), text }
}

const fn rewrite(construct: &'static str, symbol: &'static str, text: &'static str) -> Piece {
    Piece { construct, kind: Kind::Rewrite, private: Some(symbol), text }
}

macro_rules! signature {
    ($start:literal, $more:literal) => {
        concat!(
            $start,
            "\nfunction k : -> formula\nfunction u v n m : formula -> formula\n",
            "function f g h d e : formula formula -> formula\n",
            $more,
            "\n"
        )
    };
}

const PROPOSITIONAL: &str = signature!(
    "main type formula",
    "type index\nfunction box dia : index formula -> formula\nfunction z : -> index\nfunction both : index index -> index"
);
const FIRST_ORDER: &str = signature!(
    "main type formula",
    "type term\nfunction eq : term term -> formula\nfunction P : term -> formula\nfunction c : -> term
binder all some the : term. formula"
);
const LABELLED: &str = signature!(
    "main type statement\ntype formula",
    "type label\nfunction at : label formula -> statement\nfunction R S : label label -> statement
function ever : formula -> statement"
);

const CLOSURES: &[Piece] = &[
    closure("==X", "rule NAME : u(A) ; v(A) ==X"),
    closure("on branch", "rule NAME : u(A) ==X where { on branch v(A) }"),
    closure("a tree rule that closes", "tree rule NAME : (u(A) ; v(A) ; ...G) | ...T ==> ...T"),
];

const MORE_CLOSURES: &[Piece] = &[
    closure("==X", "rule NAME : ‹k()¦u(k())¦f(A, A)¦k() ; v(_)¦u(A) ; n(A) ; v(_)› ==X"),
    closure("is atom", "rule NAME : A ; ‹u¦v›(A) ==X where { A is atom }"),
];

const KEEPING: &[Piece] = &[
    local("-->", "rule NAME : ‹f¦g›(A, B) --> #AB"),
    local("-->", "rule NAME : ‹u¦v›(‹f¦g›(A, B)) --> #AB"),
    local("several premises", "rule NAME : ‹u¦v¦n›(A) ; ‹f¦g›(A, B) --> #AB"),
    local("a premise that is _", "rule NAME : _ --> ‹k()¦u(k())¦m(k())›"),
    local("a repeated metavariable", "rule NAME : ‹f¦g›(A, A) --> #A"),
    local("a context", "rule NAME : f(A, B) ; ...G ‹-->¦==>› f(A, B) ; $AB ; ...G‹¦ | f(A, B) ; $AB ; ...G›"),
    local("==> that keeps", "rule NAME : g(A, B) ==> g(A, B) ; $AB"),
    local("Q = E", "rule NAME : f(A, B) --> Q‹¦ | $AB› where { Q = $AB }"),
];

const CONDITIONS: &[Piece] = &[
    local("two premises of one shape", "rule NAME : u(A) ; u(B) --> ‹v(A)¦k()¦A | v(B)›"),
    local("!=", "rule NAME : ‹f(A, B)¦u(A) ; v(B)› --> #AB where { A != B }"),
    local("is", "rule NAME : g(A, B) --> #AB where { A is ‹¦not ›‹u(_)¦f(_, _)¦v(B)¦atom› }"),
    local("on branch", "rule NAME : f(A, B) --> #AB where { on branch ‹u¦v›(‹A¦B›) }"),
];

const ANALYTIC: &[Piece] = &[
    local("@subformula", "rule NAME : n(A) --> ‹u(B) | v(B)¦v(B)› where { B = @subformula(‹¦A›) }"),
    local("PATTERN = @generator", "rule NAME : ‹k()¦n(_)› --> #AB where { f(A, B) = @subformula() }"),
];

const WEAKENING: &[Piece] = &[choice("weakening", "rule NAME : ‹_¦u(_)¦f(_, _)› ==>")];

const DEFINITIONS: &[Piece] = &[
    invertible("==>", "d", "rule NAME : d(A, B) ==> %AB"),
    invertible("==>", "e", "rule NAME : e(A, B) ==> ‹%AB¦d(A, B) | $AB¦d($A, $B)›"),
    invertible("==> with a context", "d", "rule NAME : d(A, B) ; ...G ==> $A ; A ; ...G | B ; ...G"),
];

const REWRITES: &[Piece] = &[
    rewrite("rewrite", "h", "rewrite NAME : h(A, B) ==> ‹d¦e¦f¦g›($AB, $AB)"),
    rewrite("rewrite", "m", "rewrite NAME : m(A) ==> ‹A¦u(A)¦d(A, A)›"),
];

const PARTIAL_REWRITES: &[Piece] = &[
    rewrite("a rewrite of a repeated metavariable", "g", "rewrite NAME : g(A, A) ==> ‹A¦k()¦u(A)›"),
    rewrite("a rewrite with a clause", "f", "rewrite NAME : f(A, B) ==> ‹u(B)¦A› where { A is ‹atom¦u(_)¦not atom› }"),
    rewrite("a nested rewrite", "u", "rewrite NAME : u(u(A)) ==> ‹A¦u(A)¦v(A)›"),
];

const PLAIN_JUMPS: &[Piece] =
    &[choice("a jump", "rule NAME : m(A) ; n(...X) ; ...Z --> $A ; ‹...X¦n(...X)¦...X ; n(...X)¦u(...X)›")];

const JUMPS: &[Piece] = &[
    choice("a jump that branches", "rule NAME : m(A) ; n(...X) ; ...Z --> $A ; ...X | $A ; n(...X)"),
    choice("a jump with two premises", "rule NAME : m(A) ; n(B) ; ...Z --> #AB"),
    choice("a jump without a premise", "rule NAME : n(...X) ; ...Z --> ...X‹¦ ; n(...X)›"),
    choice("a jump with two tails", "rule NAME : m(A) ; n(...X) ; u(...Y) ; ...Z --> $A ; ...X ; u(...Y)"),
    choice("an indexed jump", "rule NAME : dia(I, A) ; box(I, ...X) ; ...Z --> $A ; ...X‹¦ ; box(I, ...X)›"),
    choice("a constrained tail", "rule NAME : m(A) ; n(...X) ; ...Z --> $A ; ...X where { ...Z : ~n(_) }"),
    choice("a jump with a condition", "rule NAME : m(A) ; n(...X) ; ...Z --> $A ; ...X where { A is not u(_) }"),
];

const WIDE_JUMPS: &[Piece] = &[
    choice("each", "rule NAME : m(...Y) ; n(...X) ; ...Z --> each A from ...Y : $A ; ...X‹¦ ; m(...Y)›"),
    choice("@fold", "rule NAME : m(A) ; n(...X) ; ...Z --> Q ; v(A) where { Q = @fold(f, A, ...X) }"),
    local("@names", "rule NAME : n(A) --> dia(I, A) where { I = @names(both, z) }"),
];

/// An extra formula can block these, or another rule can use what they give up.
const UNRULY: &[Piece] = &[
    closure("==X", "rule NAME : A ; u(A) ==X"),
    local("a premise that is a metavariable", "rule NAME : A ; n(A) --> #A"),
    local("not on branch", "rule NAME : ‹f¦g›(A, B) --> #AB where { not on branch ‹u(A)¦v(_)¦B¦k()› }"),
    local("not on branch together", "rule NAME : f(A, B) --> #AB where { not on branch u(C) ; n(C) where { C != A } }"),
    local("every", "rule NAME : g(A, B) --> #AB where { every u(C) has n(C) }"),
    choice("weakening", "rule NAME : ‹_¦u(_)¦_ ; ...G› ==>"),
    choice("a rule that drops a premise", "rule NAME : u(A) ; n(_) ==> #A"),
    choice("a choice with a context", "rule NAME : f(A, B) ; ...G --> $AB ; ...G‹¦ | $AB ; ...G›"),
    choice("a jump that can be blocked", "rule NAME : m(A) ; n(...X)‹¦ ; u(...Y)› --> $A ; ...X"),
    choice("a constrained tail", "rule NAME : m(A) ; ...X ; ...Z --> $A ; ...X where { ...X : ‹~u(_)¦v(_)› }"),
    choice("a split context", "rule NAME : g(A, B) ; ...G ; ...D --> $A ; ...G | $B ; ...D"),
    choice("a whole branch", "tree rule NAME : (‹u(A)¦u(A) ; n(A)›) | ...T --> ...T"),
    choice("two branches", "tree rule NAME : (u(A) ; ...G) | (v(A) ; ...D) | ...T --> (...G ; ...D) | ...T"),
    choice("other branches dropped", "tree rule NAME : (m(A) ; ...G) | ...T --> ($A ; ...G)"),
];

const LINEAR_AXIOMS: &[Piece] = &[
    closure("a whole branch", "tree rule NAME : (u(A) ; v(A)) | ...T ==> ...T"),
    closure("==X", "rule NAME : u(A) ; v(A) ==X"),
];

const LINEAR: &[Piece] = &[
    closure("==X", "rule NAME : ‹k()¦u(A) ; u(A)› ==X"),
    choice("a split context", "rule NAME : g(A, B) ; ...G ; ...D --> $A ; ...G | $B ; ...D"),
    choice("a choice with a context", "rule NAME : f(A, B) ; ...G --> $AB ; ...G"),
    choice("a jump that can be blocked", "rule NAME : m(A) ; n(...X) --> $A ; ‹...X¦n(...X)›"),
    choice("-->", "rule NAME : n(A) --> $A"),
    choice("weakening", "rule NAME : n(_) ==>"),
];

const INSTANCES: &[Piece] = &[
    choice("@term", "rule NAME : all x. A --> ‹B¦B¦u(B)¦B | k()› where { B = A[x <- @term()] }"),
    choice("@term", "rule NAME : all x. A --> B ; P(T) where { T = @term()  B = A[x <- T] }"),
];

const WITNESSES: &[Piece] = &[
    invertible("@constant", "some", "rule NAME : some x. A ==> B where { B = A[x <- @constant()] }"),
    invertible("@skolem", "some", "rule NAME : some x. A ==> ‹B¦v(B)› where { B = A[x <- @skolem()] }"),
];

const REPLACEMENT: &[Piece] = &[choice("[S <-> T]", "rule NAME : eq(S, T) ; A --> B where { B = A[S <-> T] }")];

const ON_TERMS: &[Piece] = &[
    closure("==X", "rule NAME : ‹v(eq(T, T))¦P(T) ; v(P(T))¦u(the x. A) ; n(the x. A)› ==X"),
    local("a symmetric equation", "rule NAME : eq(S, T) --> eq(T, S)"),
    local("a join on terms", "rule NAME : P(S) ; eq(S, T) --> ‹P(T)¦u(P(T))¦v(P(S))›"),
    local("a constant in a conclusion", "rule NAME : n(A) --> ‹P(c())¦u(P(c())) | A›"),
    choice("a term from nothing", "rule NAME : ‹_¦k()¦n(_)› --> ‹P(T)¦u(P(T))¦eq(T, T)› where { T = @term() }"),
    rewrite("a rewrite that compares terms", "v", "rewrite NAME : v(eq(T, T)) ==> k()"),
    local("a binder without a rule", "rule NAME : n(the x. A) --> ‹u¦v›(the x. A)"),
    rewrite("not in", "all", "rewrite NAME : all x. A ==> A where { x not in A }"),
];

/// These can tell how many terms there are, or which.
const COUNTING: &[Piece] = &[
    closure("two premises of one shape", "rule NAME : ‹P(S) ; P(T)¦u(A) ; u(B) ; k()› ==X"),
    closure("a constant in a premise", "rule NAME : ‹P(c())¦u(P(c()))¦v(eq(c(), _))› ==X"),
    local("!=", "rule NAME : eq(S, T) --> ‹k()¦v(P(S))› where { S != T }"),
    choice("@branch", "rule NAME : all x. A --> B where { B = A[x <- @branch()] }"),
    choice("a witness again and again", "rule NAME : some x. A --> B where { B = A[x <- @constant()] }"),
    choice("@skolem of terms", "rule NAME : P(T) --> u(P(S)) where { S = @skolem(T) }"),
    choice("[S <- T]", "rule NAME : eq(S, T) ; u(A) --> u(B) where { B = A[S <- T] }"),
];

const VARIABLES: &[Piece] = &[local("@fresh", "rule NAME : all x. A --> B where { B = A[x <- @fresh()] }")];

const UNIFIERS: &[Piece] =
    &[choice("mgu", "tree rule NAME : (u(A) ; v(B) ; ...G) | ...T --> ...U where { ...U = (...T)[mgu(A, B)] }")];

const WITH_VARIABLES: &[Piece] = &[
    invertible("@skolem", "some", "rule NAME : some x. A ==> B where { B = A[x <- @skolem()] }"),
    closure("==X", "rule NAME : ‹k()¦u(A) ; v(A)¦u(A) ; v(A)› ==X"),
    local("-->", "rule NAME : f(A, B) --> #AB"),
    choice("mgu", "tree rule NAME : (v(eq(S, U)) ; ...G) | ...T --> ...V where { ...V = (...T)[mgu(S, U)] }"),
    choice("Q = P[mgu]", "rule NAME : u(A) ; g(B, C) --> Q where { Q = C[mgu(A, B)] }"),
];

const STEPS: &[Piece] = &[
    choice("a jump without a premise", "rule NAME : n(...X) ; ...Z --> ...X"),
    choice("a jump", "rule NAME : m(A) ; n(...X) ; ...Z --> A ; ...X"),
];

const EVENTUALITIES: &[Piece] = &[
    invertible(
        "eventuality",
        "d",
        "rule NAME : d(A, B) ==> $B | ‹¦$A ; ›‹n¦n¦m›(d(A, B))‹¦¦ | $A ; n(n(d(A, B)))›\nclaim eventuality(NAME)",
    ),
    invertible(
        "an eventuality that can come back at once",
        "d",
        "rule NAME : d(A, B) ==> $B | ‹f(A, d(A, B))¦h(A, d(A, B))¦d(A, B) ; A¦g(n(d(A, B)), d(A, B))›
claim eventuality(NAME)",
    ),
];

/// The outer one comes back inside the inner one, as `⟨(a* ; p?)*⟩q` does.
const OUTER_EVENTUALITIES: &[Piece] = &[invertible(
    "an eventuality inside another",
    "d",
    "rule NAME : d(A, B) ==> $B | e(‹A¦$A¦u(u(k()))›, ‹f($A, d(A, B))¦f($A, d(A, B))¦d(A, B)¦n(d(A, B))›)
claim eventuality(NAME)",
)];

const INNER_EVENTUALITIES: &[Piece] =
    &[invertible("eventuality", "e", "rule NAME : e(A, B) ==> B | ‹¦A ; ›‹n¦m›(e(A, B))\nclaim eventuality(NAME)")];

const IN_TIME: &[Piece] = &[
    invertible(
        "invariant",
        "e",
        "rule NAME : e(A, B) ==> $A ; ‹n(e(A, B))¦n(e(A, B)) | $B ; B›\nclaim invariant(NAME)",
    ),
    invertible(
        "eventuality",
        "e",
        "rule NAME : e(A, B) ==> B | ‹A ; n(e(A, B))¦f(A, e(A, B))›\nclaim eventuality(NAME)",
    ),
    invertible("==>", "g", "rule NAME : g(A, B) ==> A | B"),
    rewrite("a rewrite beside an eventuality", "h", "rewrite NAME : h(A, B) ==> ‹f(A, B)¦g(A, n(B))¦f(A, n(B))¦B›"),
    closure("==X", "rule NAME : ‹k()¦u(k())› ==X"),
    local("a premise that is _", "rule NAME : _ --> u(u(k()))"),
    local("-->", "rule NAME : ‹u(A) --> n(u(A))¦v(A) --> n(v(A))›\nclaim invariant(NAME)"),
];

const CONJUNCTION: &[Piece] = &[invertible("==>", "f", "rule NAME : f(A, B) ==> A ; B")];

const LABELLED_CLOSURES: &[Piece] = &[closure("==X", "rule NAME : at(W, u(A)) ; at(W, v(A)) ==X")];

const NEW_LABELS: &[Piece] = &[invertible(
    "a new label",
    "m",
    "rule NAME : at(W, m(A)) ==> ‹R(W, V)¦R(W, V)¦S(W, V)¦R(V, W)¦R(W, V) ; S(W, V)› ; at(V, $A) where { V = @constant() }",
)];

const FLOWS: &[Piece] = &[
    local("a flow along an edge", "rule NAME : at(W, n(A)) ; ‹R¦R¦S›(W, V) --> at(V, $A)"),
    local("a flow that branches", "rule NAME : at(W, n(A)) ; R(W, V) --> at(V, $A) | at(V, $A)"),
    local("a flow with a premise at its end", "rule NAME : at(W, n(A)) ; R(W, V) ; at(V, u(B)) --> at(V, $AB)"),
];

const ON_LABELS: &[Piece] = &[
    invertible("==>", "d", "rule NAME : at(W, d(A, B)) ==> at(W, $A) ; at(W, A) ‹;¦|› at(W, B)"),
    closure("==X", "rule NAME : ‹at(_, k())¦R(W, W) ; at(W, k())¦S(_, W) ; at(W, k())› ==X"),
    local("-->", "rule NAME : at(W, f(A, B)) --> at(W, $AB)‹¦ | at(W, $AB)›"),
    local("a flow against an edge", "rule NAME : at(V, g(A, B)) ; R(W, V) --> at(W, $AB)"),
    local("reflexivity", "rule NAME : at(W, ‹_¦n(_)›) --> ‹R¦S›(W, W)"),
    local("symmetry", "rule NAME : R(W, V) --> ‹R¦S›(V, W)"),
    local("an inclusion", "rule NAME : ‹R(W, V) --> S(W, V)¦S(W, V) --> R(W, V)¦R(_, V) --> R(V, V)›"),
    local("transitivity", "rule NAME : R(U, V) ; R(V, W) --> R(U, W)"),
    local(
        "a premise for every label",
        "rule NAME : ever(A) ‹; at(W, _) --> at(W, $A)¦--> at(W, $A) where { W = @term() }›",
    ),
    local("a conclusion without a label", "rule NAME : at(_, h(A, B)) --> ever($AB)"),
    choice("seriality", "rule NAME : at(W, ‹n(_)¦k()›) --> R(W, V) where { V = @constant() }"),
];

const LABELS_COUNTED: &[Piece] = &[
    local("two premises of one shape", "rule NAME : R(W, U) ; R(W, V) --> R(U, V)"),
    choice("a witness again and again", "rule NAME : at(W, m(A)) --> R(W, V) ; at(V, $A) where { V = @constant() }"),
    local("a premise for every label", "rule NAME : ever(A) --> at(W, $A) where { W = @term() }"),
];

const SEQUENT_AXIOMS: &[Piece] = &[closure("a sequent", "rule NAME : Γ, u(A) ⊢ u(A), Δ ==X")];

const SEQUENTS: &[Piece] = &[
    invertible("a sequent", "d", "rule NAME : Γ, d(A, B) ⊢ Δ ==> ‹Γ, A, $B, B ⊢ Δ¦Γ ⊢ A, Δ | Γ, B ⊢ Δ›"),
    invertible("a sequent", "e", "rule NAME : Γ ⊢ e(A, B), Δ ==> ‹Γ, A ⊢ B, Δ¦Γ ⊢ A, Δ | Γ ⊢ B, Δ›"),
    local("a sequent", "rule NAME : Γ, f(A, B) ⊢ Δ --> Γ, f(A, B) ⊢ $AB, Δ | Γ, f(A, B), $AB ⊢ Δ"),
    choice("a sequent that jumps", "rule NAME : Σ, n(Γ) ⊢ n(A), Δ --> ‹Γ¦n(Γ)¦Γ, n(Γ)› ⊢ $A"),
    choice("a sequent that chooses", "rule NAME : Γ ⊢ g(A, B), Δ --> Γ ⊢ $AB, Δ"),
];

const ONE_AXIOM: &[Piece] = &[closure("one conclusion", "rule NAME : Γ, A ⊢ A ==X")];

const ONE_CONCLUSION: &[Piece] = &[
    choice("one conclusion", "rule NAME : Γ, f(A, B) ⊢ C --> ‹Γ, A, B ⊢ C¦Γ ⊢ A | Γ, B ⊢ C¦Γ, A ⊢ C | Γ, B ⊢ C›"),
    choice("one conclusion", "rule NAME : Γ ⊢ g(A, B) --> ‹Γ, A ⊢ B¦Γ ⊢ A¦Γ ⊢ A | Γ ⊢ B›"),
    choice("one conclusion", "rule NAME : Γ, Σ ⊢ h(A, B) --> Γ ⊢ A | Σ ⊢ B"),
    choice("one conclusion", "rule NAME : Γ, n(A) ⊢ C --> Γ, n(A), A ⊢ C"),
];

const fn family(
    name: &'static str,
    signature: &'static str,
    is_monotone: bool,
    required: &'static [&'static [Piece]],
    optional: &'static [&'static [Piece]],
) -> Family {
    Family { name, signature, required, optional, is_monotone, has_eventualities: false }
}

pub const FAMILIES: &[Family] = &[
    family(
        "monotone rules",
        PROPOSITIONAL,
        true,
        &[CLOSURES, DEFINITIONS],
        &[MORE_CLOSURES, KEEPING, CONDITIONS, ANALYTIC, DEFINITIONS, REWRITES, PARTIAL_REWRITES, WEAKENING],
    ),
    family(
        "monotone jumps",
        PROPOSITIONAL,
        true,
        &[CLOSURES, JUMPS, DEFINITIONS],
        &[MORE_CLOSURES, KEEPING, CONDITIONS, ANALYTIC, DEFINITIONS, REWRITES, PLAIN_JUMPS, JUMPS, WIDE_JUMPS],
    ),
    family(
        "unruly rules",
        PROPOSITIONAL,
        false,
        &[CLOSURES, UNRULY],
        &[MORE_CLOSURES, KEEPING, CONDITIONS, ANALYTIC, REWRITES, PARTIAL_REWRITES, JUMPS, WIDE_JUMPS, UNRULY],
    ),
    family(
        "jumps that hide each other",
        PROPOSITIONAL,
        false,
        &[CLOSURES, JUMPS],
        &[KEEPING, PLAIN_JUMPS, JUMPS, WIDE_JUMPS],
    ),
    family(
        "multiset",
        signature!("main type formula", "claim multiset"),
        false,
        &[LINEAR_AXIOMS, LINEAR],
        &[LINEAR, DEFINITIONS, REWRITES],
    ),
    family(
        "quantifiers",
        FIRST_ORDER,
        true,
        &[CLOSURES, INSTANCES],
        &[MORE_CLOSURES, KEEPING, DEFINITIONS, WITNESSES, ON_TERMS, REPLACEMENT, REWRITES, WEAKENING],
    ),
    family(
        "equality",
        FIRST_ORDER,
        true,
        &[CLOSURES, REPLACEMENT],
        &[KEEPING, ON_TERMS, ON_TERMS, MORE_CLOSURES, INSTANCES],
    ),
    family(
        "terms that are counted",
        FIRST_ORDER,
        true,
        &[CLOSURES, COUNTING],
        &[KEEPING, CONDITIONS, INSTANCES, ON_TERMS, COUNTING, PARTIAL_REWRITES],
    ),
    family(
        "quantifiers beside jumps",
        FIRST_ORDER,
        true,
        &[CLOSURES, INSTANCES, PLAIN_JUMPS],
        &[MORE_CLOSURES, KEEPING, DEFINITIONS, WITNESSES],
    ),
    family("free variables", FIRST_ORDER, false, &[VARIABLES, UNIFIERS], &[WITH_VARIABLES, DEFINITIONS, REWRITES]),
    Family {
        has_eventualities: true,
        ..family(
            "eventualities",
            PROPOSITIONAL,
            true,
            &[CLOSURES, STEPS, CONJUNCTION, EVENTUALITIES],
            &[IN_TIME, STEPS],
        )
    },
    Family {
        has_eventualities: true,
        ..family(
            "nested eventualities",
            PROPOSITIONAL,
            true,
            &[CLOSURES, STEPS, CONJUNCTION, OUTER_EVENTUALITIES, INNER_EVENTUALITIES],
            &[IN_TIME, STEPS],
        )
    },
    family("labels", LABELLED, true, &[LABELLED_CLOSURES, NEW_LABELS, FLOWS], &[FLOWS, ON_LABELS]),
    family(
        "labels that are counted",
        LABELLED,
        true,
        &[LABELLED_CLOSURES, FLOWS, LABELS_COUNTED],
        &[FLOWS, ON_LABELS, LABELS_COUNTED],
    ),
    family("sequents", signature!("sequents of formula", ""), true, &[SEQUENT_AXIOMS, SEQUENTS], &[SEQUENTS, REWRITES]),
    family(
        "sequents with one conclusion",
        signature!("sequents of formula with one conclusion", ""),
        false,
        &[ONE_AXIOM, ONE_CONCLUSION],
        &[ONE_CONCLUSION],
    ),
];
