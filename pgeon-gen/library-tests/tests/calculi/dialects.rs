//! Temporal formulas as Spot, BLACK and NuSMV read them, and dialects that a spec declares for itself.

use crate::reading::{assert_alike, listing, read, refusal, signature, warnings};
use pgeon_runtime::Status;
use pgeon_runtime::input::{Listing, Reader};

#[test]
fn each_tool_keeps_its_meaning() {
    let cases = [
        ("ltl", "spot", "a ^ b | c * d + e", "(¬(a ↔ b) ∨ c ∧ d) ∨ e"),
        ("ltl", "spot", "a -> b <-> c", "a → (b ↔ c)"),
        ("ltl", "spot", "a U b R c", "a U (b R c)"),
        ("ltl", "spot", "GREQ -> FACK & F1 & GF0 & FALSE", "G REQ → F ACK ∧ F1 ∧ G F0 ∧ ⊥"),
        ("ltl", "spot", r#"(a)Ub & F"Full" & a=0 & b̅ & c=1"#, "a U b ∧ F 'Full' ∧ ¬a ∧ ¬b ∧ c"),
        ("ltlf", "spot", "X a & X[!] N & X[2]a & X[2!]a", "N a ∧ X 'N' ∧ N N a ∧ X X a"),
        ("ltlf", "spot", "F[1:2]a & F[1..2!]a & G[0:1!]a & F[1:]a", "N(a ∨ N a) ∧ X(a ∨ X a) ∧ (a ∧ X a) ∧ N F a"),
        ("ltl", "spin", "[](FULL) V XXa", "G 'FULL' R X X a"),
        ("ltl", "wring", "(FULL=1) * G(b=0)", "'FULL' ∧ G ¬b"),
        ("ltl", "black", "p & q -> r | s", "(p ∧ (q → r)) ∨ s"),
        ("ltl", "black", "p => q -> r <-> s", "((p → q) → r) ↔ s"),
        ("pltl", "black", "NOT Gp U q S r AND s", "((¬'Gp') U q) S r ∧ s"),
        ("ltl", "nusmv", "p -> q <-> r --comment", "p → (q ↔ r)"),
        ("ltl", "nusmv", "p | q xor r xnor s U t U u", "¬(p ∨ q ↔ r) ↔ (s U t) U u"),
        ("ctl", "nusmv", "ABF 1..2 p & A[p W q]", "AX(p ∨ AX p) ∧ A(q R p ∨ q)"),
        ("ltl", "default", "FULL ^ q", "'FULL' ∧ q"),
    ];
    for (name, dialect, typed, plain) in cases {
        assert_alike(name, Some(dialect), typed, plain);
    }
}

#[test]
fn what_only_one_tool_writes_needs_no_flag() {
    let cases = [
        ("ltlf", "X[!] p & X FACK", "X p ∧ N F ACK"),
        ("ltlf", "wX(False) & X True", "N ⊥ ∧ X ⊤"),
        ("ltlf", "LAST V !leak", "N ⊥ R ¬leak"),
        ("pltlf", "wX Y p", "N Y p"),
        ("ltl", "wX p & X[2] q", "X p ∧ X X q"),
        ("ltl", "G(up xor down)", "G ¬(up ↔ down)"),
        ("ltl", "wX & SPEC & xor", "'wX' ∧ 'SPEC' ∧ 'xor'"),
        ("ltlf", "'X[!]' & X p // X[!]", "'X[!]' ∧ X p"),
        ("ctl", "SPEC AG(call -> AF answer)", "AG(call → AF answer)"),
    ];
    for (name, typed, plain) in cases {
        assert_alike(name, None, typed, plain);
    }
}

#[test]
fn a_text_that_tools_read_differently_keeps_its_reading_and_names_the_flag() {
    let cases = [
        ("G(north ^ south)", "G(north ∧ south)", "--dialect spot"),
        ("G(REQ -> FACK)", "G(REQ → 'FACK')", "--dialect spot"),
        ("--idle\n", "¬¬idle |-", "--dialect nusmv"),
        ("wX p & q -> r", "X p ∧ (q → r)", "--dialect default"),
        ("LTLSPEC GFp", "'GFp'", "--dialect default"),
        ("pUq", "'pUq'", "`p U q`"),
        ("LAST", "'LAST'", "ltlf"),
    ];
    for (typed, plain, advice) in cases {
        let unquoted = |text| listing("ltl", None, text).join(" ").replace('\'', "");
        assert_eq!(unquoted(typed), unquoted(plain));
        assert!(warnings("ltl", None, typed).contains(advice), "{typed}: {}", warnings("ltl", None, typed));
    }
    assert!(warnings("ltlf", None, "F last").contains("`LAST`"));
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let cases = [
        ("ltl", "Y(False)", Status::Inappropriate, "pltl"),
        ("ltlf", "H(safe) -> O(safe)", Status::Inappropriate, "pltlf"),
        ("ltl", "p S q", Status::Inappropriate, "pltl"),
        ("ctl", "AG(p) & F(!p)", Status::Inappropriate, "the library has it in ltl"),
        ("ltl", "AG(p)", Status::Inappropriate, "ctl"),
        ("ltl", "p U[0,3] q", Status::Inappropriate, "bounds"),
        ("ltl", "F[3,1] q", Status::SyntaxError, "ends before it starts"),
        ("ltl", "F[3] q", Status::SyntaxError, "takes a range"),
        ("ltl", "X[99999999999] q", Status::SyntaxError, "at most"),
        ("ltl", "a * b", Status::SyntaxError, "`--dialect spot`"),
        ("ltl", "p U q U r", Status::SyntaxError, "`--dialect black`"),
        ("ltlf", "wX p & X[!] q", Status::SyntaxError, "choose one"),
    ];
    for (name, text, status, words) in cases {
        let error = refusal(name, None, text);
        assert!(Status::from(error.fault) == status && error.message.contains(words), "{text}: {error:?}");
    }
    let unknown = Reader::new(&signature("ltl")).in_dialect("sopt").err().unwrap();
    assert!(unknown.message.contains("spot, spin, wring, black, nusmv"), "{unknown}");
}

#[test]
fn a_spec_declares_dialects_of_its_own() {
    let spec = r#"import "k.pg"
        input dialect polish {
          define strictly(A, B) = □(A → B)
          notation box "L _" 60
          notation strictly "_ -3 _" right 20
          comment "REM"
          reveal "-3"
        }"#;
    let spec = pgeon_gen::parse("own", spec).unwrap();
    let interpreted = pgeon_gen::interpret::calculus(&spec).unwrap().signature;
    for signature in [&spec.signature, &interpreted] {
        let listing = Listing::of(signature, &read(signature, None, "L p -3 q REM a remark").unwrap());
        assert_eq!((listing.dialect, &*listing.conjectures[0].formula), (Some("polish"), "(□((□p) → q))"));
        assert!(read(signature, None, "L p").is_err());
    }
}

#[test]
fn what_a_spec_declares_goes_before_the_dialects_that_it_imports() {
    let spec = r#"import "ltlf.pg"
        function xor : formula formula -> formula
        function LAST : -> formula
        function dialect weak_step : formula -> formula
        notation xor "_ xor _" left 33
        notation weak_step "wX _" 60"#;
    let signature = pgeon_gen::parse("own", spec).unwrap().signature;
    let problem = read(&signature, Some("default"), "wX p xor LAST").unwrap();
    assert_eq!(Listing::of(&signature, &problem).conjectures[0].formula, "((wX p) xor LAST)");
}

#[test]
fn a_faulty_dialect_is_refused_with_its_cause() {
    let cases = [
        (r#"notation nor "_ nor _""#, "no function or abbreviation `nor`"),
        (r#"notation and "& _""#, "needs 2 hole(s)"),
        ("define twice(A) = □□B", "`B` is unbound"),
        ("define twice(A, A) = □□A", "no new metavariable"),
        (r#"repeat and "X[_]""#, "function of 1 argument(s)"),
        (r#"repeat box "X[]""#, "one `_` for the numbers"),
        (r#"doubt "^""#, "wrong number of texts"),
        (r#"comment """#, "empty text"),
        (r#"reveal "^""#, "dialect with a name"),
        (r#"coment "--""#, "`comment`"),
    ];
    for (line, words) in cases {
        let spec = format!("import \"k.pg\"\ninput dialect {{\n  {line}\n}}\nexample closed \"p -> p\"");
        let message = pgeon_gen::parse("own", &spec).expect_err(line).to_string();
        assert!(message.contains(words) && message.matches("error").count() == 1, "{message}");
    }
}
