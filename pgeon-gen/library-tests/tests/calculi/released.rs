//! What the first release wrote, and what was written for it, works in this one.

use pgeon_gen::Spec;
use pgeon_runtime::{Limits, Problem};
use std::path::{Path, PathBuf};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("released")
}

fn load(name: &str) -> Spec {
    pgeon_gen::load(if name.ends_with(".pg") { folder().join(name) } else { name.into() }).unwrap()
}

#[test]
fn its_certificates_verify_under_the_same_names() {
    let all = std::fs::read_to_string(folder().join("certificates-1.txt")).unwrap();
    let mut count = 0;
    for case in all.split("\n# ").skip(1) {
        let (title, certificate) = case.split_once('\n').unwrap();
        let [name, kind, text] = title.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!("{title}") };
        let spec = load(name);
        let problem = match kind {
            "file" => Problem::parse(&spec.signature, text, Path::new("old.p"), &Limits::default()),
            _ => Problem::sequent(&spec.signature, text),
        };
        let verdict = pgeon_gen::verify::verify(&spec, problem.unwrap(), certificate);
        assert!(verdict.is_ok(), "{title}: {verdict:?}");
        count += 1;
    }
    assert!(count > 40);
}

#[test]
fn its_specs_compile_and_give_the_same_answers() {
    for name in ["everything", "on-the-library"] {
        let prover = crate::prover::Prover::new(name);
        assert!(prover.spec.examples.len() > 2);
        for example in &prover.spec.examples {
            assert_eq!(prover.closes(&example.problem), example.closed, "{name}: {}", example.problem);
        }
    }
}
