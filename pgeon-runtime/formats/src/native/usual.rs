//! The usual other spellings of the signs that a calculus has, and the usual signs that it lacks.

use super::spelling::{Meaning, Plain, Rank, Spelling};
use crate::formulas::words::{first_token, has_terms};
use pgeon_core::calculus::{Input, Operator, Signature, Template};
use pgeon_core::term::{Associativity, Form, Kind, PLAIN_FUNCTIONS, PLAIN_RELATIONS, Piece};
use std::sync::Arc;

/// The spellings of each input. The first tells the symbol in a calculus that does not map the input.
const USUAL: [(Input, &str); 12] = [
    (Input::True, "⊤ ⟙ $true"),
    (Input::False, "⊥ ⟂ ⟘ $false _|_"),
    (Input::Not, "¬ ~ ∼ ˜ ￢ - − ! not"),
    (Input::And, r"∧ & && /\ ^ ⋀ · ⋅ • ∙ ＆ and"),
    (Input::Or, r"∨ | || \/ ⋁ ∣ v or"),
    (Input::Implies, "→ -> => ⊃ ⇒ ⟶ ⟹ --> ==> implies"),
    (Input::Iff, "↔ <-> <=> ≡ ⇔ ⟷ ⟺ <--> <==> iff"),
    (Input::Box, "□ [] [.] ◻ ☐ ⬜ ▢ box"),
    (Input::Dia, "◇ <> <.> ◊ ♢ ⋄ ⬦ ⟡ dia"),
    (Input::Forall, "∀ forall all"),
    (Input::Exists, "∃ exists ex"),
    (Input::Equal, "= ≈"),
];

/// The name of exclusive or in messages.
pub(super) const XOR: &str = "xor";

/// Signs that deny an input: what they are called, that input, the input whose precedence they have, and the signs.
const DENIALS: [(&str, Input, Input, &str); 2] =
    [(XOR, Input::Iff, Input::Or, "⊕ ⊻ ↮ ≢ <~> xor XOR"), ("unequal", Input::Equal, Input::Equal, "≠ !=")];

/// Relations that are others with their arguments swapped.
const FLIPPED: [(&str, &str); 3] = [(">", "<"), ("≥", "≤"), ("⊇", "⊆")];

/// What stands between the premises and the conjecture. The first two do so in every calculus.
const TURNSTILES: [&str; 9] = ["|-", "⊢", "|=", "⊨", "⊧", "⊦", "∴", "/∴", "/ ∴"];

fn is_infix(input: Input) -> bool {
    matches!(input, Input::And | Input::Or | Input::Implies | Input::Iff | Input::Equal)
}

fn pieces(input: Input, sign: &str) -> Vec<Piece> {
    let token = |text: &str| Piece::Token(text.to_string());
    match input {
        Input::True | Input::False => vec![token(sign)],
        Input::Forall | Input::Exists => vec![token(sign), Piece::Hole, token("."), Piece::Hole],
        _ if is_infix(input) => vec![Piece::Hole, token(sign), Piece::Hole],
        _ => vec![token(sign), Piece::Hole],
    }
}

/// What an input's signs mean in the calculus, and how they bind. An infix sign needs the precedence of one that the
/// calculus has.
fn counterpart(signature: &Signature, input: Input) -> Option<(Meaning, (u32, Associativity))> {
    let usual = USUAL.iter().find(|entry| entry.0 == input)?.1.split(' ').next()?;
    let shape = pieces(input, usual);
    let is_hole = |piece: &Piece| *piece == Piece::Hole;
    let mut alike =
        signature.notation.forms.iter().filter(|form| form.pieces.iter().map(is_hole).eq(shape.iter().map(is_hole)));
    let sym = signature.symbol_of(input).or_else(|| {
        let spelled = alike.clone().find(|form| first_token(form) == usual)?;
        let binds = signature.symbols[spelled.sym.0 as usize].kind != Kind::Connective;
        (binds == matches!(input, Input::Forall | Input::Exists)).then_some(spelled.sym)
    })?;
    let binding = match (alike.find(|form| form.sym == sym), input) {
        (Some(own), _) => (own.precedence, own.associativity),
        (None, _) if is_infix(input) => return None,
        (None, Input::Forall | Input::Exists) => (0, Associativity::Left),
        (None, _) => (tightest(signature), Associativity::Left),
    };
    Some((Meaning::Symbol(sym), binding))
}

/// The negation of an input, in a calculus that maps both.
fn denial(signature: &Signature, name: &str, input: Input) -> Option<Meaning> {
    let (not, denied) = (signature.symbol_of(Input::Not)?, signature.symbol_of(input)?);
    let template = Template::App(not, vec![Template::App(denied, vec![Template::Hole(0), Template::Hole(1)])]);
    let (parameters, sort) = (&signature.symbols[denied.0 as usize].args, signature.symbols[not.0 as usize].sort);
    Some(Meaning::Abbreviation(Arc::new(Operator::new(name, parameters, sort, template))))
}

pub(super) fn spellings(signature: &Signature) -> Vec<Spelling> {
    let mut all = Vec::new();
    let mut add = |input: Input, signs: &str, found: Option<(Meaning, (u32, Associativity))>, lacking: Meaning| {
        let (meaning, binding) = found.unwrap_or((lacking, (0, Associativity::Left)));
        all.extend(
            signs.split(' ').map(|sign| Spelling::new(pieces(input, sign), binding, meaning.clone(), Rank::Usual)),
        );
    };
    for (input, signs) in USUAL {
        add(input, signs, counterpart(signature, input), Meaning::Lacking(Some(input)));
    }
    for (name, input, binds_like, signs) in DENIALS {
        let binding = counterpart(signature, binds_like).map(|(_, binding)| binding);
        add(input, signs, denial(signature, name, input).zip(binding), Meaning::Lacking(None));
    }
    if has_terms(signature) && signature.term_sort() != signature.formula_sort() {
        all.extend(plain_spellings(signature));
    }
    all
}

/// `+`, `<` and the like, for symbols of the problem. They bind more tightly than all that the calculus has.
fn plain_spellings(signature: &Signature) -> Vec<Spelling> {
    let forms = &signature.notation.forms;
    let precedences = forms.iter().filter(|form| form.pieces.contains(&Piece::Hole)).map(|form| form.precedence);
    let base = precedences.max().unwrap_or(0) + 1;
    let relations = PLAIN_RELATIONS.into_iter().map(|name| (name, name)).chain(FLIPPED);
    let relations = relations
        .map(|(sign, name)| (sign, Plain { name, is_function: false, is_flipped: sign != name, denial: None }, base));
    let outside = signature
        .symbol_of(Input::Not)
        .map(|not| ("∉", Plain { name: "∈", is_function: false, is_flipped: false, denial: Some(not) }, base));
    let functions = PLAIN_FUNCTIONS.into_iter().map(|name| {
        (
            name,
            Plain { name, is_function: true, is_flipped: false, denial: None },
            if name == "+" { base + 1 } else { base + 2 },
        )
    });
    // A sign that ends a hole, as `>` does in `<_>_`, cannot stand inside that hole too.
    let ends_hole = |sign: &str| {
        let mut later = forms.iter().flat_map(|form| form.pieces.iter().skip(2));
        later.any(|piece| matches!(piece, Piece::Token(token) if token.trim().starts_with(sign)))
    };
    let spelling = |(sign, plain, precedence): (&str, Plain, u32)| {
        Spelling::new(pieces(Input::Equal, sign), (precedence, Associativity::Left), Meaning::Plain(plain), Rank::Usual)
    };
    relations.chain(outside).chain(functions).filter(|(sign, ..)| !ends_hole(sign)).map(spelling).collect()
}

/// The least precedence that keeps all infix signs between formulas out.
pub(super) fn tightest(signature: &Signature) -> u32 {
    let formulas = [signature.main, signature.formula_sort()];
    let joins = |form: &&Form| signature.symbols[form.sym.0 as usize].args.iter().any(|arg| formulas.contains(arg));
    let infix = signature.notation.forms.iter().filter(|form| form.is_infix());
    infix.filter(joins).map(|form| form.precedence + 1).max().unwrap_or(0)
}

/// Says that the calculus lacks a sign.
pub(super) fn lacking(signature: &Signature, spelling: &Spelling) -> String {
    let sign = spelling.sign();
    let Meaning::Lacking(Some(input)) = spelling.meaning else { return format!("this calculus has no `{sign}`") };
    let has_binders = signature.symbols.iter().any(|symbol| symbol.kind != Kind::Connective);
    match (input, signature.symbol_of(input)) {
        (Input::Equal, _) => format!("this calculus has no `{sign}`"),
        (_, Some(sym)) => {
            format!("this calculus has no `{sign}`: write `{}(A, B)`", signature.symbols[sym.0 as usize].name)
        }
        (Input::Forall | Input::Exists, _) if !has_binders => {
            format!("this calculus has no `{sign}`: it has no quantifiers")
        }
        _ => format!("this calculus has no `{sign}`"),
    }
}

/// The length of the turnstile that `text` starts with, unless the calculus has that sign for a symbol of its own.
pub(super) fn turnstile(signature: &Signature, text: &str) -> Option<usize> {
    let place = TURNSTILES.iter().position(|sign| text.starts_with(sign))?;
    let taken =
        |infix| signature.notation.at(text, infix).is_some_and(|own| first_token(own).len() >= TURNSTILES[place].len());
    (place < 2 || !taken(true) && !taken(false)).then_some(TURNSTILES[place].len())
}
