//! The names of logics. TPTP has several for most modal logics, and lists of axioms besides.

use std::collections::BTreeSet;

/// The axioms of the systems whose names do not spell them out.
const SYSTEMS: [(&str, &[&str]); 7] = [
    ("B", &["T", "B"]),
    ("S4", &["T", "4"]),
    ("S5", &["T", "5"]),
    ("S5U", &["T", "5"]),
    ("GL", &["GL"]),
    ("K4W", &["GL"]),
    ("Grz", &["Grz"]),
];

/// Axioms, and one that follows from them.
const LAWS: [(&[&str], &str); 8] = [
    (&["GL"], "4"),
    (&["Grz"], "T"),
    (&["Grz"], "4"),
    (&["T"], "D"),
    (&["T", "5"], "B"),
    (&["B", "5"], "4"),
    (&["B", "4"], "5"),
    (&["D", "B", "4"], "T"),
];

/// The words that tell a logic's domains and terms, and have no part in its name.
const QUALIFIERS: [&str; 8] =
    ["$constant", "$varying", "$cumulative", "$decreasing", "$rigid", "$flexible", "$global", "$local"];

/// The axioms that are theorems of a logic. A word that is not known counts as one more axiom.
fn axioms(logic: &str) -> BTreeSet<&str> {
    let mut axioms = BTreeSet::new();
    for word in logic.split_whitespace().filter(|word| !QUALIFIERS.contains(word)) {
        let system = word.strip_prefix("$modal_system_");
        let letters = system.filter(|name| !name.is_empty() && name.chars().all(|letter| "KDTMB45".contains(letter)));
        match (word.strip_prefix("$modal_axiom_"), SYSTEMS.iter().find(|(name, _)| Some(*name) == system), letters) {
            (Some(axiom), ..) => axioms.extend(["K", axiom]),
            (_, Some((_, own)), _) => axioms.extend(own.iter().chain(&["K"])),
            (.., Some(letters)) => axioms.extend((0..letters.len()).map(|place| &letters[place..=place]).chain(["K"])),
            _ => axioms.extend([word]),
        }
    }
    if axioms.remove("M") {
        axioms.insert("T");
    }
    for (given, derived) in LAWS.iter().chain(&LAWS) {
        if given.iter().all(|axiom| axioms.contains(axiom)) {
            axioms.insert(derived);
        }
    }
    axioms
}

/// Whether two names, or lists of axioms, stand for one logic.
pub fn same_logic(one: &str, other: &str) -> bool {
    axioms(one) == axioms(other)
}
