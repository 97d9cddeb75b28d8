//! The text of generated crates.

use crate::parse;
use pgeon_gen::emit::standalone;

#[test]
fn a_small_calculus_reads_like_this() {
    let spec = parse(
        "/// A formula and its negation.
rule clash : A ; neg(A) ==X
rule split : disj(A, B) ==> A | B
rule gamma : all x. A --> B where { B = A[x <- @fresh()] }
tree rule unify : (A ; neg(B) ; ...G) | ...T --> ...U where { ...U = (...T)[mgu(A, B)] }
main strategy prove : (unify* &; (clash || split || gamma!)*)*
example closed \"p, neg(p)\"",
    );
    let files = standalone(&spec.unwrap()).unwrap().files;
    for module in ["data", "lib", "rules", "signature", "strategy", "syntax"] {
        insta::assert_snapshot!(module, files[&format!("src/{module}.rs")]);
    }
}

#[test]
fn the_same_spec_gives_the_same_bytes_wherever_it_lies() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/fol.pg");
    let [one, other] = [path, "fol"].map(|path| standalone(&pgeon_gen::load(path).unwrap()).unwrap().files);
    assert!(one == other);
}

#[test]
fn the_copied_runtime_has_the_dependencies_of_the_real_one() {
    let dependencies = |manifest: &str| {
        let lines = manifest.lines().skip_while(|line| *line != "[dependencies]").skip(1);
        let names = lines.take_while(|line| !line.is_empty()).filter_map(|line| line.split(['.', ' ']).next());
        names.map(str::to_string).collect::<Vec<_>>()
    };
    let files = standalone(&pgeon_gen::load("fol").unwrap()).unwrap().files;
    for folder in ["", "core/", "engines/", "formats/", "render/", "sat/"] {
        let path = format!("{}/../pgeon-runtime/{folder}Cargo.toml", env!("CARGO_MANIFEST_DIR"));
        let real = dependencies(&std::fs::read_to_string(path).unwrap());
        assert!(real.len() > 1);
        assert_eq!(dependencies(&files[&format!("runtime/{folder}Cargo.toml")]), real);
    }
}

#[test]
fn a_crate_carries_only_the_engines_that_its_plan_needs() {
    let carried = |name: &str| {
        let files = standalone(&pgeon_gen::load(name).unwrap()).unwrap().files;
        let engines =
            ["search", "unification", "learning", "clausal", "models"].map(|name| format!("engines/src/{name}/"));
        let folders = engines.iter().map(String::as_str).chain(["sat/"]);
        folders
            .map(|folder| files.keys().any(|path| path.starts_with(&format!("runtime/{folder}"))))
            .collect::<Vec<_>>()
    };
    assert_eq!(carried("fairness"), [false; 6]);
    assert_eq!(carried("mall"), [true, false, false, false, false, false]);
    assert_eq!(carried("k"), [true, false, true, false, true, true]);
    assert_eq!(carried("fol"), [true; 6]);
}

#[test]
fn a_doc_comment_stays_text_in_the_manifest() {
    let spec = parse("//! \"quoted\" \\ {{ library }}\nmain strategy s : id").unwrap();
    assert!(standalone(&spec).unwrap().files["Cargo.toml"].contains(r#"description = "\"quoted\" \\ {{ library }}""#));
}

#[test]
fn a_crate_has_only_the_rules_and_engines_that_its_strategies_use() {
    let files = |name: &str| standalone(&pgeon_gen::load(name).unwrap()).unwrap().files;
    let (k, mall, fol) = (files("k"), files("mall"), files("fol"));
    assert!(k["src/rules.rs"].contains("\"K\"") && !k["src/rules.rs"].contains("\"K4\""));
    let engines = ["LEARNING,", "LEARNING_WITH_INSTANCES", "SEARCH", "UNIFICATION"];
    let linked = [k, mall, fol].map(|files| engines.map(|engine| files["src/strategy.rs"].contains(engine)));
    assert_eq!(linked, [[true, false, true, false], [false, false, true, false], [true; 4]]);
}
