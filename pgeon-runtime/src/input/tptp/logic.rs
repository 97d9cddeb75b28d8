//! The names of logics. TPTP has several for most modal logics, and lists of axioms besides.

/// The logic that the text of a logic statement asks for, as a list of TPTP's words.
pub(super) fn named_by(statement: &str) -> String {
    let code = statement.lines().map(|line| line.split('%').next().unwrap_or_default());
    let words: Vec<&str> =
        code.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '$')).collect();
    let modal: Vec<&str> = words.iter().copied().filter(|word| word.starts_with("$modal_")).collect();
    let family = words.iter().copied().find(|word| !word.is_empty()).unwrap_or_default();
    match () {
        () if modal.is_empty() || !family.ends_with("modal") => family.to_string(),
        // Modalities with logics of their own are one logic only if they all agree.
        () if statement.contains('#') && modal.iter().any(|&word| word != modal[0]) => {
            format!("mixed {}", modal.join(" "))
        }
        () => modal.join(" "),
    }
}

/// Which of the axioms D, T, B, 4 and 5 are theorems, as bits; `None` for a logic outside the modal cube.
fn axioms(logic: &str) -> Option<u8> {
    const D: u8 = 1;
    const T: u8 = 2;
    const B: u8 = 4;
    const FOUR: u8 = 8;
    const FIVE: u8 = 16;
    let mut set = 0;
    for word in logic.split_whitespace() {
        let letters = word.strip_prefix("$modal_axiom_").or_else(|| match word.strip_prefix("$modal_system_")? {
            "B" => Some("TB"),
            "S4" => Some("T4"),
            "S5" | "S5U" => Some("T5"),
            letters => Some(letters),
        })?;
        for letter in letters.chars() {
            set |= [('K', 0), ('D', D), ('T', T), ('M', T), ('B', B), ('4', FOUR), ('5', FIVE)]
                .iter()
                .find(|it| it.0 == letter)?
                .1;
        }
    }
    let laws = [(T, D), (T | FIVE, B), (B | FIVE, FOUR), (B | FOUR, FIVE), (D | B | FOUR, T)];
    for (given, derived) in laws.iter().chain(&laws) {
        set |= if set & given == *given { *derived } else { 0 };
    }
    Some(set).filter(|_| !logic.trim().is_empty())
}

/// Whether two names, or lists of axioms, stand for one logic.
pub fn same_logic(one: &str, other: &str) -> bool {
    one == other || axioms(one).is_some() && axioms(one) == axioms(other)
}
