//! Builds under the user's configuration of cargo, and what a generated crate holds.

use crate::Desk;

#[test]
#[ignore = "compiles the runtime once more"]
fn an_edited_spec_never_runs_its_old_binary() {
    let desk = Desk::new("configured");
    let spec = |base: &str| {
        desk.write("mine.pg", &format!("import \"{base}.pg\" claim complete, monotone main strategy go : prove"))
    };
    spec("kt");
    desk.expect("pgeon run mine.pg -e '[]p -> p'", 0, "status Theorem");
    desk.expect("mkdir .cargo; echo 'profile.release.opt-level = 0' > .cargo/config.toml", 0, "");
    desk.expect("cargo -vV | sed -n 's/^host: \\(.*\\)/build.target = \"\\1\"/p' >> .cargo/config.toml", 0, "");
    spec("k");
    desk.expect("pgeon run mine.pg -e '[]p -> p'", 0, "status CounterSatisfiable");
    desk.expect("pgeon build mine.pg && ./mine -e '[]p -> p'", 0, "status CounterSatisfiable");
    desk.write(".cargo/config.toml", "profile.release.opt-level = 0\nbuild.target = \"no-such-machine\"");
    desk.expect("pgeon build mine.pg", 2, "no-such-machine");
    desk.expect("pgeon run mine.pg -e '[]p -> p'", 0, "status CounterSatisfiable");
}

#[test]
fn a_crate_holds_its_imports_and_a_lock_file_that_cargo_accepts() {
    let desk = Desk::new("crate");
    desk.expect("mkdir -p logics/parts common", 0, "");
    desk.write("common/base.pg", "import \"parts/classical.pg\"");
    desk.write("logics/parts/more.pg", "import \"../../common/base.pg\"");
    // The second has the name of a dependency.
    for name in ["mine", "cc", "zeta"] {
        desk.write(&format!("logics/{name}.pg"), "import \"parts/more.pg\" main strategy prove : boolean*");
        desk.expect(&format!("pgeon gen logics/{name}.pg --out {name} && cp {name}/Cargo.lock before"), 0, "");
        desk.expect(&format!("cd {name} && cargo tree --locked --quiet --depth 1 && cargo tree -q >/dev/null && cmp Cargo.lock ../before"), 0, "pgeon-runtime");
    }
    desk.expect(
        "echo '# mine' >> mine/Cargo.lock; pgeon gen logics/mine.pg --out mine; tail -1 mine/Cargo.lock",
        0,
        "# mine",
    );
    desk.expect("rm -r logics common; pgeon check mine/spec/logics/mine.pg", 0, "");
}

/// The cache builds every prover with the whole runtime, so nothing else compiles the smaller copies.
#[test]
#[ignore = "checks the runtime once for each choice of engines"]
fn a_crate_compiles_with_just_what_it_carries() {
    let desk = Desk::new("lean");
    let setting = "export CARGO_TARGET_DIR=../../lean-target RUSTFLAGS=-Dwarnings";
    for name in ["fairness", "mall", "g4ip", "g3k", "ltl", "k", "lk"] {
        desk.expect(&format!("pgeon gen {name} --out {name} && cd {name} && {setting} && cargo check --locked"), 0, "");
    }
    desk.expect("pgeon gen fairness --bare --out bare", 0, "");
    let tree = desk.expect("cd bare && cargo tree --locked --no-default-features --format '{p} {f}'", 0, "pgeon-core");
    for absent in ["pgeon-render", "pgeon-sat", "readers", "learning", "search", "clap"] {
        assert!(!tree.contains(absent), "{tree}");
    }
    desk.expect(&format!("cd bare && {setting} && cargo check --locked --all-targets"), 0, "");
    desk.expect(&format!("cd bare && {setting} && cargo check --locked --all-targets --no-default-features"), 0, "");
}
