//! How the instances of two patterns are related.

use pgeon_core::rules::{Effect, Pattern, Rule, Slot};

/// Why a rule does not treat all labels or all terms alike, as the end of a sentence that starts with its name.
pub type Objection = &'static str;

/// Whether some term may match both patterns, if their metavariables have nothing to do with each other. It errs
/// towards yes.
pub fn may_overlap(one: &Pattern, other: &Pattern) -> bool {
    match (one, other) {
        (Pattern::App(f, ones), Pattern::App(g, others)) => {
            f == g && ones.iter().zip(others).all(|(one, other)| may_overlap(one, other))
        }
        (Pattern::App(..), Pattern::Bound(_)) | (Pattern::Bound(_), Pattern::App(..)) => false,
        _ => true,
    }
}

/// Whether two patterns of one rule may be the same term in one instance. `A` and `¬A` cannot, since no term is a
/// proper part of itself. It errs towards yes.
pub fn may_coincide(one: &Pattern, other: &Pattern) -> bool {
    match (one, other) {
        (Pattern::App(f, ones), Pattern::App(g, others)) => {
            f == g && ones.iter().zip(others).all(|(one, other)| may_coincide(one, other))
        }
        (Pattern::Meta(slot, None), Pattern::App(..)) => !other.slots().contains(slot),
        (Pattern::App(..), Pattern::Meta(slot, None)) => !one.slots().contains(slot),
        _ => true,
    }
}

/// Whether `general` matches all that `special` does. Both are of one rule, and only `free` has no value yet. It occurs
/// at most once in `general`, as the metavariable of a tail does in the tail's pattern.
pub fn generalises(general: &Pattern, special: &Pattern, free: Slot) -> bool {
    match (general, special) {
        (Pattern::Wild, _) => true,
        (Pattern::Meta(slot, None), _) if *slot == free => true,
        (Pattern::App(f, generals), Pattern::App(g, specials)) => {
            f == g && generals.iter().zip(specials).all(|(general, special)| generalises(general, special, free))
        }
        _ => general == special,
    }
}

/// `pattern` with `value` in the place of a metavariable.
pub fn plug(pattern: &Pattern, slot: Slot, value: &Pattern) -> Pattern {
    match pattern {
        Pattern::Meta(own, None) if *own == slot => value.clone(),
        Pattern::App(sym, args) => Pattern::App(*sym, args.iter().map(|arg| plug(arg, slot, value)).collect()),
        _ => pattern.clone(),
    }
}

/// Each two of these things, once.
pub fn pairs<T>(all: &[T]) -> impl Iterator<Item = (&T, &T)> {
    all.iter().enumerate().flat_map(|(place, later)| all[..place].iter().map(move |earlier| (earlier, later)))
}

/// Whether a rule with two premises adds nothing to a branch in any instance in which they are the same formula.
///
/// Transitivity, `R(U, V) ; R(V, W) --> R(U, W)`, is such a rule. Each part of its conclusion stands in the same place
/// in one of the premises. So if the premises are equal, the conclusion is equal to both.
pub fn is_idle_on_equal_premises(rule: &Rule) -> bool {
    match (&rule.premises()[..], &rule.conclusions()[..]) {
        ([one, other], [conclusion]) => rule.effect == Effect::Keep && is_mixture(conclusion, one, other),
        _ => false,
    }
}

fn is_mixture(mixture: &Pattern, one: &Pattern, other: &Pattern) -> bool {
    match (mixture, one, other) {
        (Pattern::App(f, args), Pattern::App(g, ones), Pattern::App(h, others)) => {
            f == g && f == h && (0..args.len()).all(|place| is_mixture(&args[place], &ones[place], &others[place]))
        }
        (Pattern::Meta(_, None), ..) => mixture == one || mixture == other,
        _ => false,
    }
}
