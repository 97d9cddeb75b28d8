//! The standard formats other than TPTP, each by its tool's grammar, and what other tools add to TPTP.

mod foreign;
mod ksp;
mod prover9;

use crate::formula::{Formula, random};
use crate::problems::{expect, verdict};
use crate::prover::Prover;
use crate::seeded;
use pgeon_runtime::Status::*;
use pgeon_runtime::input::ProblemFile;
use pgeon_runtime::{Limits, Options, Problem};
use std::path::Path;

fn read(calculus: &str, text: &str) -> Problem {
    let signature = &Prover::new(calculus).spec.signature;
    Problem::parse(signature, text, Path::new("test"), &Limits::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// Checks that each text gets one warning, which has these words; or none, if there are no words.
#[track_caller]
fn expect_warnings(calculus: &str, cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let warnings = read(calculus, text).warnings;
        let is_right = warnings.len() == usize::from(!words.is_empty()) && warnings.concat().contains(words);
        assert!(is_right, "{text}: {warnings:?}");
    }
}

/// The formula with these signs for `[]`, `<>` and `|`, and with numbered atoms.
fn spelled(formula: &Formula, [necessary, possible, or]: [&str; 3]) -> String {
    let text = formula.to_string().replace("[]", necessary).replace("<>", possible).replace('|', or);
    let word = |piece: &str| match ["p", "q", "r"].iter().position(|atom| piece.trim_end_matches([' ', ')']) == *atom) {
        Some(number) => format!("p{}{}", number + 1, &piece[1..]),
        None => piece.to_string(),
    };
    text.split_inclusive([' ', '(', '~']).map(word).collect()
}

#[test]
fn a_formula_has_the_same_answer_in_every_format() {
    let (prover, mut rng, mut answers) = (Prover::new("kt"), seeded(15), Vec::new());
    for _ in 0..60 {
        let [one, other] = [6, 5].map(|size| Formula::Unary("~", random(&mut rng, size, 2, &["~", "[]", "<>"]).into()));
        let closed = prover.closes(&format!("{one}, {other} |-"));
        let both = |signs: [&str; 3]| [&one, &other].map(|formula| spelled(formula, signs));
        let ([a, b], [c, d], [e, f]) =
            (both(["[r1] ", "<r1> ", "|"]), both(["[] ", "<> ", "|"]), both(["box ", "dia ", "v"]));
        let files = [
            (format!("begin\n{a};\n{b}\nend\n"), [Satisfiable, Unsatisfiable]),
            (format!("sos(formulas).\n{c}.\n{d}.\nend_of_list.\n"), [Satisfiable, Unsatisfiable]),
            (format!("benchmark formulas mine.txt\nbegin\n1: ~({e} & {f})\nend\n"), [CounterSatisfiable, Theorem]),
        ];
        for (text, statuses) in files {
            assert_eq!(
                verdict("kt", &text, Path::new("any")),
                (statuses[usize::from(closed)], String::new()),
                "{text}"
            );
        }
        answers.push(closed);
    }
    crate::formula::assert_both(&answers);
}

#[test]
fn relations_are_never_merged() {
    let (intohylo, ksp) = ("begin [r1]p1 & <r2>~p1 end", "sos(formulas). [1]p & <2>~p. end_of_list.");
    expect(&[
        ("alc", intohylo, Satisfiable, ""),
        ("alc", ksp, Satisfiable, ""),
        ("alc", "begin [r2]p1 & <R2>~P1 end", Unsatisfiable, ""),
        ("k", intohylo, Inappropriate, "relation"),
        ("k", ksp, Inappropriate, "relation"),
        ("k", "begin [r2]p1 & <r2>~p1 end", Unsatisfiable, ""),
    ]);
}

#[test]
fn what_a_reader_does_not_understand_is_named() {
    expect(&[
        ("k", "begin n1 & p1 end", Inappropriate, "nominal"),
        ("k", "begin A p1 end", Inappropriate, ""),
        ("k", "begin p1 & ", SyntaxError, ""),
        ("k", "set(five). sos(formulas). p. end_of_list.", Inappropriate, "five"),
        ("prop", "begin <r1>p1 end", Inappropriate, ""),
        ("prop", "p cnf 2 2\n1 -2 0\n", InputError, "2"),
        ("prop", "p cnf 1 1\n1 y 0\n", SyntaxError, "2:3"),
    ]);
}

#[test]
fn dimacs_is_read_as_satlib_saves_it() {
    expect(&[
        ("prop", "c made up\nc\np cnf 2  3 \n 1 -2 0\n2\n0\nc between\n1 2 0\n%\n0\n\n", Satisfiable, ""),
        ("prop", "p cnf 2 3\n1 -2 0 2 0 -1 0", Unsatisfiable, ""),
        ("k", "p cnf 1 2\n1 0\n0\n", Unsatisfiable, ""),
        ("prop", "p cnf 0 0\n", Satisfiable, ""),
    ]);
}

#[test]
fn a_benchmark_file_holds_several_problems() {
    let (folder, prover) = (tempfile::tempdir().unwrap(), Prover::new("k"));
    let (path, limits) = (folder.path().join("two.txt"), Limits::default());
    std::fs::write(&path, "benchmark formulas two.txt\nbegin\n1: box p1 -> p1\n2: box (p1 & p2) -> box p2\nend\n")
        .unwrap();
    let status = |problem| prover.calculus.prove(problem, &Options::default()).unwrap().status();
    let (file, signature) = (ProblemFile::open(&path).unwrap(), &prover.spec.signature);
    let statuses =
        file.labels().into_iter().map(|label| status(file.problem(signature, Some(label), &limits).unwrap()));
    assert_eq!(statuses.collect::<Vec<_>>(), [CounterSatisfiable, Theorem]);
    assert!(file.problem(signature, None, &limits).is_err());
    assert_eq!(status(Problem::read(signature, &folder.path().join("two.txt:2"), &limits).unwrap()), Theorem);
}

#[test]
fn intohylo_needs_no_spaces_and_has_comments_in_braces() {
    expect(&[
        ("k", "begin diap2 & box~p2 end", Unsatisfiable, ""),
        ("k", "begin(p1vP2);~p1;~p2end", Unsatisfiable, ""),
        ("k", "begin diadiatrue & boxboxfalse end", Unsatisfiable, ""),
        ("k", "begin boxer & dia~er & value end", Satisfiable, ""),
        ("k", "{ two\nlines, 100% } begin p1 {; ~p1} end {done}", Satisfiable, ""),
        ("k", "% a { alone\nbegin p1; ~p1 end", Unsatisfiable, ""),
        ("k", "begin p1 { cut off", SyntaxError, "1:10: this comment never ends"),
        ("k", "begin Ap1 end", Inappropriate, "universal"),
        ("k", "begin dian1 end", Inappropriate, "nominal"),
        ("kn", "begin [r1]p1 & <>~p1 end", InputError, "name it here too"),
    ]);
    expect_warnings("k", &[("begin boxq end", "`boxq` is one atom"), ("begin boxp1 end", "")]);
    read("k", &format!("begin {}p1 end", "box".repeat(100_000)));
}

#[test]
fn tptp_may_have_the_comments_of_e() {
    expect(&[
        ("fol", "# it's E's\n#glued\n% TPTP's\nfof(a, axiom, p). #box : q\nfof(b, conjecture, p). #", Theorem, ""),
        ("fol", "fof(a, conjecture, p # or else\n ## | ~p\n # note: | ~p\n).", CounterSatisfiable, ""),
        ("s4", "# modal\nqmf(a, conjecture, (#box : p) => # dia : p # so it is\n).", Theorem, ""),
        ("s4", "qmf(a, conjecture, #bx : p =>\n p).", Inappropriate, "`bx`"),
        ("kn", "tff(a, conjecture, {$box(#a)} @ (p) => [# a] p).", Theorem, ""),
    ]);
    for text in ["#i -> <>#j", "# a comment\nG p"] {
        let message = verdict("k", text, Path::new("test")).1;
        assert!(!message.contains("fof"), "{message}");
    }
}

#[test]
fn different_quoted_names_are_different_symbols() {
    let names =
        [r"b", r"'$b'", r"'\'$b\''", r"'\'\'$b\'\''", r"'\'b\''", r#""b""#, r#"'"b"'"#, r#"'\'"b"\''"#, r"'\\b'"];
    for (place, one) in names.iter().enumerate() {
        for other in &names[..place] {
            expect(&[("fol", &format!("fof(c, conjecture, p({one}) => p({other}))."), CounterSatisfiable, "")]);
        }
        let text = format!("fof(c, conjecture, p({one}) => ? [X] : p(X)).");
        let prover = Prover::new("fol");
        let derivation = prover.run(read("fol", &text), &text, Options::default()).tstp("test", &Limits::default());
        let mentions = derivation.matches(&format!("p({one})")).count();
        assert!(mentions > 1, "{derivation}");
        assert!(names.iter().all(|other| other == one || !derivation.contains(&format!("p({other})"))), "{derivation}");
    }
    expect(&[
        ("fol", "fof(c, conjecture, 'b' => b).", Theorem, ""),
        ("fol", r"fof(c, conjecture, 'a\b' => ab).", SyntaxError, "backslash"),
        ("fol", r#"fof(c, conjecture, "a\b" = "ab")."#, SyntaxError, "backslash"),
    ]);
}

#[test]
fn a_folder_gives_the_inputs_of_prover9_by_their_content() {
    let folder = tempfile::tempdir().unwrap();
    let prover9 = format!("{}formulas(goals). p. end_of_list.", "% a long header\n".repeat(500));
    for (name, text) in [("a.in", &*prover9), ("b.p9", &prover9), ("c.ltlf", "F p"), ("Makefile.in", "all: a b")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let expected = ["a.in", "b.p9", "c.ltlf"].map(|name| folder.path().join(name));
    assert_eq!(pgeon_runtime::files::problem_files(folder.path()).unwrap(), expected);
}
