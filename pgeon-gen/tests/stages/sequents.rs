//! Sequents, wide rules and tests for absence: what they are refused for, and what they compile to.

fn refusal(text: &str) -> String {
    pgeon_gen::parse("test", &format!("{text} main strategy prove : r*"))
        .err()
        .map(|it| it.to_string())
        .unwrap_or_default()
}

#[test]
fn a_slip_is_named_in_the_authors_file() {
    let (many, one) =
        ("import \"parts/g3.pg\"", "sequents of formula with one conclusion import \"parts/connectives.pg\"");
    let modal = "import \"parts/modal.pg\"";
    for (base, rule, message) in [
        (modal, "rule r : Γ, A ⊢ A ==X", "the spec has none"),
        (one, "rule r : Γ ⊢ A ∨ B ==> Γ ⊢ A, B", "one conclusion"),
        (many, "rule r : Γ, A ⊢ Δ --> Σ ⊢ A", "Σ"),
        (many, "rule r : Γ, A, B ==X", "`⊢`"),
        (many, "rule r : Γ, nand(A) ⊢ Δ ==X", "nand"),
        (modal, "rule r : ◇...Y --> each A from ...X : A", "X"),
        (modal, "rule r : ◇...Y --> each A from ...Y : A | A", "`A`"),
        (modal, "rule r : □...X --> C where { C = @fold(not, ⊤, ...X) }", "not"),
        (modal, "rule r : □A --> B where { not on branch ◇B ; □B }", "`B`"),
        (modal, "rule r : □A --> A where { not on branch ◇B ; C where { D = @fresh() } }", "test for absence"),
        (modal, "rule r : □A --> B where { B = @subformula(A, A) }", "argument"),
        (modal, "rule r : □A --> A input system \"$modal_axiom_T\" = global", "says nothing about a modality"),
    ] {
        let found = refusal(&format!("{base} {rule}"));
        assert!(
            found.contains(message) && found.contains("test.pg:1:") && !found.contains("antecedent"),
            "{rule}: {found}"
        );
    }
}

#[test]
fn the_new_words_are_still_names() {
    let spec = "main type sequents function each from every has subformula fold : -> sequents
        rule r : each ; from --> every | has ; subformula ; fold rule sequents : each ==X";
    assert_eq!(refusal(spec), "");
}

#[test]
fn a_rule_that_relies_on_an_order_gets_a_warning() {
    let warnings = |rule: &str| {
        let text = format!(
            "sequents of formula function dot : formula formula -> formula rule mine : {rule} main strategy s : mine*"
        );
        pgeon_gen::parse("test", &text).unwrap().report.render(false)
    };
    assert!(warnings("Γ, dot(A, B), Π ⊢ Δ ==> Γ, A, B, Π ⊢ Δ").contains("`mine` seems to rely on the order"));
    assert!(warnings("Γ ⊢ Δ, A, B, Π --> Γ ⊢ Δ, B, A, Π").contains("`Δ` and `Π` can each take any formula"));
    assert_eq!(warnings("Γ, Π ⊢ dot(A, B), Δ --> Γ ⊢ A, Δ | Π ⊢ B, Δ"), "");
}

#[test]
fn only_a_rule_that_loses_nothing_is_advised_to_be_invertible() {
    let explained = |right: &str| {
        let text = format!(
            "sequents of formula function or : formula formula -> formula
            rule mine : Γ ⊢ or(A, B), Δ --> {right} main strategy s : mine*"
        );
        let spec = pgeon_gen::parse("test", &text).unwrap();
        pgeon_gen::plan::explain(&spec, &spec.strategies[spec.main])
    };
    assert!(explained("Γ ⊢ A, B, Δ").contains("write `==>`"));
    assert!(!explained("Γ ⊢ A, Δ").contains("write `==>`"));
}
