//! The functions that `hooks.pg` calls. A number is an atom whose name is its digits.

use pgeon_runtime::calculus::most_general;
use pgeon_runtime::term::{Substitution, Sym, Symbol, Term, Terms};

fn value(terms: &Terms, number: Term) -> Option<u32> {
    terms.symbol(terms.head(number)).name.parse().ok()
}

/// A condition: it says whether it holds of its arguments.
pub fn is_prime(terms: &mut Terms, number: Term) -> bool {
    value(terms, number).is_some_and(|n| n > 1 && (2..=n.isqrt()).all(|divisor| n % divisor != 0))
}

/// A generator: it gives all its values.
pub fn factors(terms: &mut Terms, number: Term) -> Vec<Term> {
    let n = value(terms, number).unwrap_or(0);
    let numeral = |divisor: u32| {
        let symbol = Symbol { name: divisor.to_string(), ..terms.symbol(terms.head(number)).clone() };
        let known = terms.symbols().iter().position(|other| *other == symbol);
        let sym = known.map_or_else(|| terms.declare(symbol), |place| Sym(place as u32));
        terms.app(sym, &[])
    };
    (2..=n).filter(|&divisor| n.is_multiple_of(divisor)).map(numeral).collect()
}

/// A unifier: it gives all the substitutions that make two terms equal, here as unordered pairs.
pub fn unordered(terms: &mut Terms, left: Term, right: Term) -> Vec<Substitution> {
    let pair = crate::hooks::signature::sym::PAIR;
    let swapped = terms.split(right, pair).map(|[first, second]| terms.app(pair, &[second, first]));
    [right].into_iter().chain(swapped).flat_map(|right| most_general(terms, left, right)).collect()
}
