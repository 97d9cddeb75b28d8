//! Formulas as people type them: other spellings, slips, signs that a calculus lacks, and markers.

use crate::prover::Prover;
use crate::reading::{assert_alike, listing, refusal, warnings};
use pgeon_runtime::input::Listing;
use pgeon_runtime::{Problem, Status};

#[test]
fn the_usual_spellings_read_the_same() {
    let cases = [
        ("fol", "∀x(H(x) ⊃ M(x)), H(s) ⊨ ∃y M(y)", "all x. H(x) -> M(x), H(s) |- ex y. M(y)"),
        ("fol", "(∀x)(∃y) r(x, y) |= ∃x∃y r(x,y)", "all x. ex y. r(x, y) |- ex x. ex y. r(x, y)"),
        ("fol", "∀x f(x) ∧ g ∴ g", "(all x. f(x)) & g |- g"),
        ("lk", r"\forall x y. r(x, y) \vdash \lnot \bot", "all x. all y. r(x, y) |- ~false"),
        ("s4", "◻(φ ≡ ψ₁) ⊃ ⋄(∼φ v ψ₁)", "[]('φ' <-> 'ψ₁') -> <>(~'φ' | 'ψ₁')"),
        ("prop", "!a && b || c --> d", "~a & b | c -> d"),
    ];
    for (name, typed, plain) in cases {
        assert_alike(name, None, typed, plain);
    }
}

#[test]
fn logic_is_read_as_books_print_it() {
    let cases = [
        ("fol", "∀u∃w Luw → ∃w∀u Luw", "(∀u. ∃w. L(u, w)) → ∃w. ∀u. L(u, w)"),
        ("fol", "Hc, c=d |- Hd", "H(c), c = d |- H(d)"),
        ("fol", "∀x∀y x=y, Fa |- Fb", "∀x. ∀y. x = y, F(a) |- F(b)"),
        ("fol", "Rab, a=c |- Rcb", "R(a, b), a = c |- R(c, b)"),
        ("fol", "∀x F(x) |- Fa", "∀x. F(x) |- F(a)"),
        ("fol", "Rain, Wet |- ∃x P(x)", "'Rain', 'Wet' |- ∃x. P(x)"),
        ("fol", "∀u∃wg(u)=w", "∀u. ∃w. g(u) = w"),
        ("fol", "∀xx=x", "∀x. x = x"),
        ("fol", "∀xy(Rxy ⊃ Ryx), ∀x,y Sxy |-", "∀x. ∀y. R(x, y) → R(y, x), ∀x. ∀y. S(x, y) |-"),
        ("fol", "∀cat(Purrs(cat))", "∀cat. Purrs(cat)"),
        ("fol", "(x)(Fx ⊃ Gx), (Ey)~Gy ∴ (x)(Ey)Rxy", "∀x. F(x) → G(x), ∃y. ¬G(y) |- ∀x. ∃y. R(x, y)"),
        ("fol", "AxEy Rxy, Ay(P(y) & Q(y)) |- ExFx", "∀x. ∃y. R(x, y), ∀y. P(y) ∧ Q(y) |- ∃x. F(x)"),
        ("fol", "∀x(Ex(x) → ExWife(a, x))", "∀x. 'Ex'(x) → 'ExWife'(a, x)"),
        ("fol", "∀xy(xRy → ¬yRx) /∴ ¬aRa", "∀x. ∀y. R(x, y) → ¬R(y, x) |- ¬R(a, a)"),
        ("fol", "∃x Fx\n(x)(Fx ⊃ Gx)\n∴ ∃x Gx", "∃x. F(x), ∀x. F(x) → G(x) |- ∃x. G(x)"),
        ("ipc", "~p <-> (p -> _|_)", "¬p ↔ (p → ⊥)"),
        ("fol", "∀x₁ Fx1", "∀x₁. F(x₁)"),
        ("ifol", "∀x Fx |- F(a)", "∀x. 'F'(x) |- 'F'(a)"),
        ("g3c", "(x)Fx |- Fa, Fb", "∀x. F(x) |- F(a), F(b)"),
        ("prop", "p ⊕ q → r, p ⊻ q ∧ r |- p xor q", "¬(p ↔ q) → r, ¬(p ↔ q ∧ r) |- ¬(p ↔ q)"),
        ("prop", "p → 0 |- 1, q", "p → ⊥ |- ⊤ ∨ q"),
        ("s5n", "K_b(rain & cold) -> K₁ □_a p & ◇_1q", "[b](rain & cold) -> [1][a]p & <1>q"),
        ("kd45n", "B_a p", "[a]p"),
        ("mall", "|- p^, q^⊥ * bot, p", "|- ¬p ⅋ (¬q ⊗ ⊥) ⅋ p"),
    ];
    for (name, typed, plain) in cases {
        assert_alike(name, None, typed, plain);
    }
}

#[test]
fn latex_is_read_as_it_is_pasted() {
    let cases = [
        ("s4", r"$\Box\varphi \to \left(\varphi \lor \psi\right)$", "□φ → φ ∨ ψ"),
        ("s4", r"\[ \square p_{1},\; \lozenge\neg p_1 \vdash \perp. \]", "□p_1, ◇¬p_1 |- ⊥"),
        (
            "fol",
            r"\(\forall x\,\exists y\; \big(\mathit{loves}(x, y) \wedge x \not= y\big)\)",
            "∀x. ∃y. loves(x, y) ∧ x ≠ y",
        ),
        ("ltl", r"\mathsf{G}(\mathit{req}\rightarrow\bigcirc p\mathbin{\mathsf{U}}q)", "G(req → X p U q)"),
        ("ctl", r"\mathbf{A}\mathbf{G}\,\mathbf{E}\mathbf{F}p", "AG EF p"),
        ("s5n", r"K_{a}\varphi \to \langle b\rangle\varphi", "[a]φ → ⟨b⟩φ"),
        ("ltl", r"$F_{[1,1]} p$.", "X p"),
        ("prop", r"\begin{align} p &\to q \& r \end{align}", "p → q ∧ r"),
        ("fol", r"\forall x (Px \to Pf(x) \land x \notin a)", "∀x. P(x) → P(f(x)) ∧ ¬(x ∈ a)"),
        ("alc", r"A \sqcap \exists r.B \sqsubseteq \top", "A ⊓ ∃r.B ⊑ ⊤"),
        ("mall", r"A^{\bot} \otimes B \multimap A \parr B \mathbin{\&} C", "¬A ⊗ B ⊸ A ⅋ B & C"),
        ("prop", r"p /\top \/ $true", "p ∧ 'top' ∨ ⊤"),
    ];
    for (name, typed, plain) in cases {
        assert_eq!(listing(name, None, typed), listing(name, None, plain), "{typed}");
    }
    let message = refusal("k", None, r"$\Box p \land \foo q$").message;
    assert!(message.starts_with("formula:1:15:") && message.contains(r"$\Box p \land \foo q$"), "{message}");
}

#[test]
fn a_sign_is_read_in_the_latex_that_its_spec_gives_it() {
    let spec = r##"import "k.pg"
        function would : formula formula -> formula
        type agent
        function sees : agent formula -> formula
        notation would "_ >> _" right 25 latex "#1 \mathrel{\Box\!\!\rightarrow} #2"
        notation sees "see _: _" 60 latex "\mathsf{S}_{#1} #2""##;
    let signature = pgeon_gen::parse("own", spec).unwrap().signature;
    let read =
        |text| Problem::sequent(&signature, text).map(|problem| Listing::of(&signature, &problem).to_string()).unwrap();
    assert_eq!(read(r"p \mathrel{\Box\!\!\rightarrow} \mathsf{S}_{a} q"), read("p >> see a: q"));
}

#[test]
fn numerals_and_sums_are_plain_symbols() {
    let fol = Prover::new("fol");
    assert!(fol.closes("Even(0), ∀n(Even(n) → Even(n + 2)) |- Even(0 + 2 + 2)"));
    assert!(fol.closes("a + b * c < 1 |- 1 > a + (b * c)") && !fol.closes("1 + 1 = 2"));
    assert!(warnings("fol", None, "1 + 1 = 2").contains("no arithmetic"));
}

#[test]
fn a_name_that_only_the_rules_use_is_free() {
    let cases = [
        ("qs4-cumulative", "∀x R(x, x) → R(a, a)", true),
        ("qs4-cumulative", "R(a, b), ∀x∀y(R(x, y) → R(y, x)) |- R(b, a)", true),
        ("qs4-cumulative", "same(a, b), P(a) |- P(b)", false),
        ("qs4-cumulative", "w0 : □p, R(w0, v), v : ¬p |-", true),
        ("ifol", "F(a) |- G(a)", false),
        ("g4ip", "F & T -> T | G", true),
        ("ipc", "F(a), F(a) -> G(a) |- G(a)", true),
        ("ipc", "T(p), F(p) |-", true),
        ("pltl", "ticking, G(ticking -> failed) |- failed", true),
        ("pltl", "at_start", false),
        ("ltl", "press, G(press -> F release) |- F release", true),
    ];
    for (name, text, closes) in cases {
        assert_eq!(Prover::new(name).closes(text), closes, "{name}: {text}");
    }
}

#[test]
fn a_proof_keeps_the_names_of_variables() {
    let fol = Prover::new("fol");
    let text = "∀u∃w Luw, ∀s∀t(Lst → Lts) |- ∀m∃n Lnm";
    let proof = fol.outcome(text, None, 60_000).render(pgeon_runtime::Format::Text, "names");
    for formula in ["∀u. ∃w. L(u, w)", "∀s. ∀t. ¬L(s, t) ∨ L(t, s)", "∃m. ∀n. ¬L(n, m)"] {
        assert!(proof.contains(formula), "{proof}");
    }
}

#[test]
fn a_likely_slip_gets_a_warning_with_its_repair() {
    let cases = [
        ("fol", "∀x∀y (lxy → lyx)", "write `l(x, y)`"),
        ("fol", "∀e(Wet → P(e))", "write `'Wet'`"),
        ("fol", "cat(x) -> purrs(x), cat(tom) |- purrs(tom)", "no quantifier binds `x`"),
        ("fol", "Knows(a, p & q)", "no rule looks inside"),
        ("g3c", "A, B ⇒ A ∧ B", "write `⊢`"),
        ("fol", "∀x Fx → Gx", "outside the scope of its quantifier"),
        ("prop", "PvQ, ~P |- Q", "`P v Q`"),
        ("prop", "p ∧ T ≡ p", "write `true`"),
        ("alc", "A ⊑ Bottom", "write `false`"),
        ("s4", "Lp ⊃ LLp", "`□`"),
        ("s4", "K(p) -> K(q)", "s5n"),
        ("s5n", "K_ap -> p", "after its subscript"),
        ("k", r"$\Box p~\to~p$", "is a space"),
        ("fol", "∀x. p(y)", "`x`"),
        ("prop", "True | p", "write `true`"),
    ];
    for (name, text, words) in cases {
        let warnings = Prover::new(name).problem(text).warnings;
        assert!(warnings.iter().any(|warning| warning.contains(words)), "{text}: {warnings:?}");
    }
    assert!(Prover::new("prop").problem("'True' | p").warnings.is_empty());
}

#[test]
fn what_a_calculus_cannot_take_is_named() {
    let cases = [
        ("ipc", "□p", Status::Inappropriate, "this calculus has no `□`"),
        ("k", "∀x. p(x)", Status::Inappropriate, "no quantifiers"),
        ("s4", "K(p) -> p", Status::Inappropriate, "the library has it in s5n"),
        ("s4", "Says(p & q)", Status::Inappropriate, "has a formula for an argument"),
        ("prop", "G p", Status::Inappropriate, "the library has it in ltl"),
        ("prop", "p ⊕ q ∨ r", Status::SyntaxError, "add brackets"),
        ("s4", r"\overline{p} \lor p", Status::SyntaxError, r"`\overline` is no sign"),
        ("ltl", "temp > 1,000 |- temp < 0", Status::SyntaxError, "no comma"),
        ("alc", "r ⊑ s, r(a, b) |- s(a, b)", Status::Inappropriate, "no statements about roles"),
        ("alc", "Disjoint(A, B), A(a), B(a) |-", Status::Inappropriate, "an individual elsewhere"),
        ("alc", "A ⊑ ∃r.{b}", Status::Inappropriate, "no nominals"),
        ("alc", "first: A ≡ B, A(a) |- B(a)", Status::InputError, "have no names"),
        ("prop", "p -> 2", Status::SyntaxError, "makes a term"),
        ("ipc", "p |- q, r", Status::SyntaxError, "one conclusion"),
        ("mall", "!coin |- coin * coin", Status::Inappropriate, "this calculus has no `!`"),
        ("ltl", "F | G", Status::SyntaxError, "write `'F'`"),
        ("k", "global(p) & q |- []p", Status::InputError, "only as a whole premise"),
        ("s4", "global(p)", Status::InputError, "only as a whole premise"),
        ("kb", "~scan(p) |-", Status::InputError, "only as a whole premise"),
        ("s4-theta", "p |- []global(p)", Status::InputError, "only as a whole premise"),
        ("alc", "(a [= b) | c |- c", Status::InputError, "whole premise or conjecture"),
    ];
    for (name, text, status, words) in cases {
        let error = Problem::sequent(&Prover::new(name).spec.signature, text).err().expect(text);
        assert!(Status::from(error.fault) == status && error.message.contains(words), "{text}: {error:?}");
    }
    assert!(refusal("prop", None, "p -> q\np\n-----\nq\n").message.contains("a row of dashes"));
    assert!(Prover::new("s4-theta").closes("global(p -> q), <>p |- <>q"));
}
