//! What was read of a problem: the listing, which the tests of notation compare, and which reads back as itself.

use crate::formula::random;
use crate::seeded;
use pgeon_runtime::calculus::Signature;
use pgeon_runtime::input::{Listing, Reader};
use pgeon_runtime::{InputError, Problem};
use std::path::Path;

pub fn signature(name: &str) -> Signature {
    crate::prover::Prover::new(name).calculus.signature().clone()
}

/// A text with a line end is read as a file.
pub fn read(signature: &Signature, dialect: Option<&str>, text: &str) -> Result<Problem, InputError> {
    let reader = Reader::new(signature);
    let reader = dialect.map_or(reader.clone(), |name| reader.in_dialect(name).unwrap());
    if text.contains('\n') { reader.parse(text, Path::new("file")) } else { reader.sequent(text) }
}

fn formulas(listing: &Listing) -> Vec<String> {
    let premises = listing.premises.iter().map(|premise| premise.formula.clone());
    premises.chain(listing.conjectures.iter().map(|conjecture| format!("⊢ {}", conjecture.formula))).collect()
}

/// The formulas of a problem, fully bracketed. Their listing must read back as the same, as a file and as one sequent.
pub fn listing(name: &str, dialect: Option<&str>, text: &str) -> Vec<String> {
    let signature = signature(name);
    let problem = read(&signature, dialect, text).unwrap_or_else(|error| panic!("{name}: {text}: {error}"));
    let first = Listing::of(&signature, &problem);
    let printed = first.to_string();
    for again in [read(&signature, None, &printed), Problem::sequent(&signature, &printed)] {
        let again = Listing::of(&signature, &again.unwrap_or_else(|error| panic!("{name}: {printed}: {error}")));
        assert_eq!(formulas(&again), formulas(&first), "{name}: {text}");
    }
    formulas(&first)
}

pub fn warnings(name: &str, dialect: Option<&str>, text: &str) -> String {
    read(&signature(name), dialect, text).unwrap_or_else(|error| panic!("{name}: {text}: {error}")).warnings.join("\n")
}

pub fn refusal(name: &str, dialect: Option<&str>, text: &str) -> InputError {
    read(&signature(name), dialect, text).err().unwrap_or_else(|| panic!("{name} reads {text}"))
}

/// `typed` is read as `plain` is by default, and gets no warning. Quotes around names make no difference.
pub fn assert_alike(name: &str, dialect: Option<&str>, typed: &str, plain: &str) {
    let unquoted = |dialect, text| listing(name, dialect, text).join("\n").replace('\'', "");
    assert_eq!(unquoted(dialect, typed), unquoted(None, plain), "{name}: {typed}");
    assert_eq!(warnings(name, dialect, typed), "", "{name}: {typed}");
}

#[test]
fn a_listing_says_what_each_name_is() {
    let signature = signature("fol");
    let problem = Problem::sequent(&signature, "first: ∀u Fu, rain |- F(g(c))").unwrap();
    let expected = "first: (∀u. F(u)),\nrain\n⊢ F(g(c))\n// F: a predicate of 1 argument\n// rain: an atom\n\
        // c: a constant\n// g: a function of 1 argument\n// u: a bound variable\n";
    assert_eq!(Listing::of(&signature, &problem).to_string(), expected);
}

#[test]
fn names_that_look_like_something_else_read_back_as_names() {
    let names = [
        "Fx",
        "Rxy",
        "Ex",
        "GFp",
        "FULL",
        "Gate.open",
        "LAST",
        "wX",
        "Thing",
        "K_a",
        "SPEC",
        "xor",
        "v",
        "not",
        "0",
        "7",
        "X",
        "+",
        "a b",
        "x > 1",
        "global",
        "top",
        "bot",
        r"\top",
        "$",
        "#",
    ];
    let mut rng = seeded(1);
    for calculus in ["prop", "fol", "ltlf", "ctl", "alc", "s5n", "qs4-varying"] {
        for _ in 0..12 {
            let mut text = random(&mut rng, 6, 2, &["~"]).to_string();
            for atom in ["p", "q"] {
                text = text.replace(atom, &format!("\u{1}{}\u{1}", rng.usize(..names.len())));
            }
            let quoted = |(place, part): (usize, &str)| match place % 2 {
                0 => part.to_string(),
                _ => format!("'{}'", names[part.parse::<usize>().unwrap()].replace('\\', r"\\")),
            };
            let text: String = text.split('\u{1}').enumerate().map(quoted).collect();
            let with_variables = if calculus == "fol" { format!("∀x. ∃y. x = y ∨ {text}") } else { text };
            assert_eq!(listing(calculus, None, &with_variables).len(), 1);
        }
    }
}

#[test]
fn a_file_of_any_format_is_listed() {
    let tptp = "fof(one, axiom, ! [X, Y] : ('Rxy' | r(X, Y))).\nfof(two, conjecture, p).\nfof(three, conjecture, q).\n";
    assert_eq!(listing("fol", None, tptp), ["(∀X. (∀Y. ('Rxy' ∨ r(X, Y))))", "⊢ (p ∧ q)"]);
    assert_eq!(listing("k", None, "begin\n[r1]p1 | p2 end"), ["((□p1) ∨ p2)"]);
}

#[test]
fn each_operator_that_a_refusal_places_in_the_library_is_there() {
    let elsewhere = &signature("prop").dialects().elsewhere;
    assert!(elsewhere.len() > 5);
    for (words, calculi) in elsewhere {
        let name = calculi.split([' ', ',']).next().unwrap();
        for word in words.split(' ').filter(|&word| word != "L") {
            let uses = ["# (p & q)", "p # q", "#(p U q)", "#_a p", "# -> false"].map(|text| text.replace('#', word));
            let is_operator = |text: &String| {
                let listed = read(&signature(name), None, text).map(|problem| Listing::of(&signature(name), &problem));
                listed.is_ok_and(|listing| listing.names.iter().all(|(name, _)| name != word))
            };
            assert!(uses.iter().any(is_operator), "{name} has no {word}");
        }
    }
}
