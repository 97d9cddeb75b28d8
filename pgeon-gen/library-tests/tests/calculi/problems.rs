//! Problem files: what they mean, and how bad ones are refused.

use crate::prover::Prover;
use crate::seeded;
use pgeon_runtime::input::decode;
use pgeon_runtime::{Format, Limits, Options, Problem, Status};
use std::path::Path;

pub fn verdict(name: &str, text: &str, path: &Path) -> (Status, String) {
    let prover = Prover::new(name);
    match Problem::parse(&prover.spec.signature, text, path, &Limits::default()) {
        Ok(problem) => (
            prover
                .run(
                    problem,
                    text,
                    Options { limits: Limits::time(std::time::Duration::from_secs(60)), ..Options::default() },
                )
                .status(),
            String::new(),
        ),
        Err(error) => (error.fault.into(), error.message),
    }
}

pub const S4: &str = "tff(s, logic, $modal == [$modalities == $modal_system_S4]).";
const SORTS: &str = "tff(a, type, s: $tType). tff(b, type, t: $tType). tff(c, type, (c: t)). tff(d, type, d: t). tff(e, axiom, ![X: s, Y: s]: X = Y).";

#[test]
fn problems_get_their_statuses() {
    use Status::*;
    let cases: &[(&str, &str, Status)] = &[
        (
            "prop",
            "fof(1, conjecture, ((p <~> q) <=> ~(p <=> q)) & ((p ~| q) <=> ~(p | q)) & ((p ~& q) <=> (~p <= q))).",
            Theorem,
        ),
        (
            "prop",
            "fof('a b', axiom, 'p', file('x.p', y), [a(\")\"), 'z)']). fof(-2, conjecture, p). % no newline",
            Theorem,
        ),
        ("prop", "fof(a, axiom, p). fof(b, conjecture, p). fof(c, conjecture, q).", CounterSatisfiable),
        ("prop", "fof(a, lemma, and(p) & not & '$true'). fof(b, conjecture, or | ~not | true).", CounterSatisfiable),
        ("prop", "cnf(a, negated_conjecture, ~ $true | $false).", Unsatisfiable),
        ("prop", "fof(a, conjecture, ![X]: p(X)).", Inappropriate),
        ("prop", "fof(a, conjecture, a = a).", GaveUp),
        ("prop", "fof(a, conjecture, p & q | r).", SyntaxError),
        ("prop", "fof(a, conjecture, (p", SyntaxError),
        ("prop", "% only a comment", InputError),
        ("prop", "", InputError),
        ("prop", "function p : -> Prop\nand(p, q) ; not(p)", Unsatisfiable),
        ("prop", "and(p)", InputError),
        ("lk", "cnf(a, axiom, p(X) | q(X)). cnf(b, axiom, ~p(a)). cnf(c, axiom, ~q(Y)).", Unsatisfiable),
        ("lk", "fof(a, axiom, p(X)).", InputError),
        ("lk", &format!("{S4} tff(a, conjecture, p | ~p)."), Inappropriate),
        ("fol", "fof(a, conjecture, \"x\" != \"y\").", Theorem),
        ("fol", "tff(a, axiom, $distinct(a, b, c)). tff(b, conjecture, c != a).", Theorem),
        ("fol", &format!("{SORTS} tff(f, conjecture, c = d)."), CounterSatisfiable),
        ("fol", &format!("{SORTS} tff(f, conjecture, ?[X: s]: ![Y: s]: X = Y)."), Theorem),
        ("fol", &format!("{SORTS} tff(f, conjecture, ?[X: s]: X = c)."), InputError),
        ("fol", "tff(a, conjecture, $less(1, 2)).", Inappropriate),
        ("fol", "tff(a, type, f: !>[T: $tType]: T > T).", Inappropriate),
        ("fol", "thf(a, conjecture, p).", Inappropriate),
        ("s4", &format!("{S4} tff(a, axiom, p). tff(b, conjecture, [.] p)."), Theorem),
        ("s4", &format!("{S4} tff(a, hypothesis, p). tff(b, conjecture, [.] p)."), CounterSatisfiable),
        ("s4", &format!("{S4} tff(a, axiom-local, p). tff(b, conjecture, {{$box}} @ (p))."), CounterSatisfiable),
        ("s4", &format!("{S4} tff(a, hypothesis-global, p). tff(b, conjecture, ~ {{$possible}} @ (~p))."), Theorem),
        ("s4", "qmf(a, axiom, p). qmf(b, conjecture, #box : p).", CounterSatisfiable),
        (
            "s4",
            "tff(s, logic, $modal == [$modalities == [$modal_axiom_K, $modal_axiom_M, $modal_axiom_4]]). tff(a, conjecture, p => <.> p).",
            Theorem,
        ),
        ("kt", &format!("{S4} tff(a, conjecture, p)."), Inappropriate),
        ("alc", "tff(a, conjecture, {$box(#r)} @ (p) => {$box(#s)} @ (p)).", CounterSatisfiable),
    ];
    for (name, text, expected) in cases {
        let (status, message) = verdict(name, text, Path::new("test.p"));
        assert_eq!(status, *expected, "{name}: {text}: {message}");
    }
}

#[test]
fn includes_are_selective_and_their_faults_are_named() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.ax"), "fof(one, axiom, p). fof(two, axiom, q).").unwrap();
    std::fs::write(folder.path().join("loop.ax"), "include('loop.ax').").unwrap();
    let with = |include: &str| {
        verdict("prop", &format!("include({include}). fof(c, conjecture, q)."), &folder.path().join("test.p"))
    };
    assert_eq!(
        [with("'a.ax'").0, with("'a.ax', [two]").0, with("'a.ax', [one]").0],
        [Status::Theorem, Status::Theorem, Status::CounterSatisfiable]
    );
    assert!(with("'a.ax', [three]").1.contains("no formula named `three`"));
    assert!(
        with("'loop.ax'").1.contains("cycle")
            && with("'gone.ax'").1.contains("cannot find the included file `gone.ax`")
    );
}

#[test]
fn encodings_and_line_ends_read_the_same_and_look_alikes_are_named() {
    let text = "% é\np q\n";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| "\u{FEFF}% é\r\np q\r\n".encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [
        b"% \xE9\rp\xA0q\r".to_vec(),
        "\u{FEFF}% é\np\u{A0}q\n".into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(decode(bytes).unwrap(), text);
    }
    let message = verdict("prop", "fof(a, axiom, ∼p).", Path::new("test.p")).1;
    assert!(message.starts_with("test.p:1:15") && message.contains("looks like `~`"), "{message}");
}

#[test]
#[ignore = "slow"]
fn deep_formulas_work_up_to_the_limit() {
    let nested = |prefix: &str, depth: usize| format!("{}p{}", prefix.repeat(depth), ")".repeat(depth));
    for (name, prefix, expected) in [
        ("prop", "(q & ", Status::CounterSatisfiable),
        ("lk", "~~(", Status::Theorem),
        ("lk", "(q | ", Status::Theorem),
        ("k", "<.> (", Status::CounterSatisfiable),
    ] {
        let prover = Prover::new(name);
        let text = format!("fof(a, conjecture, p => {}).", nested(prefix, 100_000));
        let problem = Problem::parse(&prover.spec.signature, &text, Path::new("deep.p"), &Limits::default()).unwrap();
        assert_eq!(prover.calculus.prove(problem, &Options::default()).unwrap().status(), expected);
    }
    assert!(Prover::new("k").closes(&format!("{} |- {}", nested("[](", 100_000), nested("~<>~(", 100_000))));
    let (status, message) = verdict("prop", &format!("fof(a, axiom, {}).", nested("(", 600_000)), Path::new("deep.p"));
    assert!(status == Status::InputError && message.contains("nested more than"));
}

#[test]
fn printed_formulas_read_back_and_names_stay_text() {
    let (prover, mut rng) = (Prover::new("s4-theta"), seeded(11));
    let show = |problem: Problem| {
        let printer = pgeon_runtime::term::Printer::new(
            &problem.terms,
            &prover.spec.signature.notation,
            pgeon_runtime::term::Style::Text,
        );
        printer.show(problem.formulas[0])
    };
    for _ in 0..300 {
        let formula = crate::formula::random(&mut rng, 10, 3, &["~", "[]", "<>"]);
        let both = prover.problem(&format!("{formula}, {} |-", show(prover.problem(&format!("{formula} |-")))));
        assert_eq!(both.formulas[0], both.formulas[1], "{formula}");
    }
    for problem in [r"'<script>' & 'a_%\\b' -> '<script>' & 'a_%\\b'", r"'<script>' -> ~'a_%\\b'"] {
        let mut outcome = prover.outcome(problem, None, 60_000);
        let page = outcome.render(Format::Html, "<script>");
        assert!(page.contains("'&lt;script&gt;'") && !page.contains("'<script>") && !page.contains("<h1><script>"));
        assert!(!outcome.render(Format::Latex, "x").contains("a_%"));
        assert!(outcome.render(Format::Dot, "x").contains(r"'a_%\\\\b'"));
        let json: serde_json::Value = serde_json::from_str(&outcome.render(Format::Json, "\"")).unwrap();
        assert!(json.to_string().contains("'<script>'") && json["problem"] == "\"");
    }
}

#[test]
fn a_document_about_a_deep_formula_does_not_grow_with_the_square_of_its_depth() {
    let (prover, depth) = (Prover::new("prop"), 5000);
    let text = format!("{}, ~p0 |-", (0..depth).map(|it| format!("p{it}")).collect::<Vec<_>>().join(" & "));
    let json = prover.outcome(&text, None, 60_000).render(Format::Json, "deep");
    assert!(json.len() < 64 << 20 && json.contains('…') && json.contains("\"p0 ∧ p1\""));
}

/// Checks each problem's status, and that the message for a refused one has some words.
#[track_caller]
pub fn expect(cases: &[(&str, &str, Status, &str)]) {
    let faults = cases.iter().filter_map(|(name, text, expected, words)| {
        let (status, message) = verdict(name, text, Path::new("test.p"));
        (status != *expected || !message.contains(words)).then(|| format!("{name}: {text}\n  {status}: {message}"))
    });
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
