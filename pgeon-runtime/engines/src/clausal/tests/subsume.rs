//! Subsumption agrees with trying every way to pair the literals.

use super::trees::{self, Bindings, Tree, check, matches, substitutions, trees};
use crate::clausal::clause::{ClauseId, Literal, Origin};
use crate::clausal::store::{EQUALS, Store};
use crate::clausal::subsume::{Matcher, Subsumption};
use proptest::prelude::*;
use std::cell::Cell;

/// A literal, with one tree for an atom and two for an equation.
#[derive(Clone, Debug)]
struct Plain {
    is_positive: bool,
    parts: Vec<Tree>,
}

fn literals() -> impl Strategy<Value = Plain> {
    let atoms = (2..4_usize, trees(1)).prop_map(|(predicate, arg)| vec![Tree::App(predicate, vec![arg])]);
    let parts = prop_oneof![atoms, prop::collection::vec(trees(1), 2)];
    (any::<bool>(), parts).prop_map(|(is_positive, parts)| Plain { is_positive, parts })
}

/// A clause, and another with instances of its literals, some of them negated or left out, among further ones.
fn clause_pairs() -> impl Strategy<Value = (Vec<Plain>, Vec<Plain>)> {
    let general = prop::collection::vec((literals(), prop::bool::weighted(0.2), prop::bool::weighted(0.9)), 1..4);
    let further = prop::collection::vec(literals(), 0..3);
    (general, substitutions(), further).prop_flat_map(|(general, bindings, mut special)| {
        for (literal, is_negated, is_kept) in &general {
            if *is_kept {
                let parts = literal.parts.iter().map(|part| part.substitute(&bindings)).collect();
                special.push(Plain { is_positive: literal.is_positive != *is_negated, parts });
            }
        }
        let general: Vec<Plain> = general.into_iter().map(|(literal, ..)| literal).collect();
        (Just(general), Just(special).prop_shuffle())
    })
}

fn add(store: &mut Store, clause: &[Plain]) -> Option<ClauseId> {
    let mut literals = Vec::new();
    for Plain { is_positive, parts } in clause {
        let parts: Vec<_> = parts.iter().map(|part| part.to_term(store)).collect();
        let atom = if let [atom] = parts[..] { atom } else { store.app(EQUALS, &parts) };
        literals.push(Literal { atom, is_positive: *is_positive });
    }
    store.add(&literals, Origin::Query)
}

/// A clause as the store has it, without repeated literals.
fn read(store: &Store, clause: ClauseId) -> Vec<Plain> {
    let plain = |&Literal { atom, is_positive }: &Literal| {
        let parts = store.sides(atom).map_or(vec![atom], Vec::from);
        Plain { is_positive, parts: parts.into_iter().map(|part| Tree::from_term(store, part)).collect() }
    };
    store.literals(clause).iter().map(plain).collect()
}

/// What each way to give the general literals different partners, each either way round, shows.
fn brute_force(general: &[Plain], special: &[Plain]) -> Vec<Subsumption> {
    let choices = 2 * special.len();
    let mut found = Vec::new();
    for mut code in 0..choices.pow(general.len() as u32) {
        let mut bindings = Bindings::new();
        let mut partners = Vec::new();
        let mut negated = Vec::new();
        let mut fits = true;
        for literal in general {
            let place = code % choices / 2;
            let mut parts = special[place].parts.clone();
            if code % 2 == 1 {
                parts.reverse();
            }
            code /= choices;
            fits &= !partners.contains(&place)
                && literal.parts.len() == parts.len()
                && literal.parts.iter().zip(&parts).all(|(pattern, part)| matches(pattern, part, &mut bindings));
            partners.push(place);
            if literal.is_positive != special[place].is_positive {
                negated.push(place);
            }
        }
        match negated[..] {
            [] if fits => found.push(Subsumption::Whole),
            [place] if fits => found.push(Subsumption::Cut(place)),
            _ => {}
        }
    }
    found
}

#[test]
fn subsumption_is_found_just_where_brute_force_finds_it() {
    let wholes = Cell::new(0);
    let cuts = Cell::new(0);
    let failures = Cell::new(0);
    check(1000, clause_pairs(), |(general, special)| {
        let mut store = trees::store();
        let Some((general, special)) = add(&mut store, &general).zip(add(&mut store, &special)) else { return };
        let expected = brute_force(&read(&store, general), &read(&store, special));
        let found = Matcher::default().subsumes(&store, general, special);
        assert!(found.map_or(expected.is_empty(), |found| expected.contains(&found)), "{found:?} for {expected:?}");
        let counter = match found {
            Some(Subsumption::Whole) => &wholes,
            Some(Subsumption::Cut(_)) => &cuts,
            None => &failures,
        };
        counter.set(counter.get() + 1);
    });
    assert!([wholes, cuts, failures].iter().all(|count| count.get() > 100), "the inputs miss a case");
}
