//! Unification and matching agree with the naive algorithms.

use super::trees::{self, Tree, check, is_instance, related_pairs};
use crate::clausal::subsume::Matcher;
use crate::clausal::unify::{Bank, Unifier};
use proptest::prelude::*;

#[test]
fn the_unifier_is_robinsons_up_to_renaming() {
    let problems = (related_pairs(3), prop::sample::select(&[Bank::First, Bank::Second][..]));
    check(300, prop::collection::vec(problems, 6), |problems| {
        let mut store = trees::store();
        // One unifier solves them all, so that what a failure leaves behind would show.
        let mut unifier = Unifier::default();
        for ((left, right), bank) in problems {
            let expected =
                trees::unify(&left, &if bank == Bank::Second { right.renamed_apart() } else { right.clone() });
            let left = left.to_term(&mut store);
            let right = right.to_term(&mut store);
            unifier.reset();
            assert_eq!(unifier.unify(&store, left, right, bank), expected.is_some());
            if let Some(expected) = expected {
                let instance = unifier.apply(&mut store, left, Bank::First).unwrap();
                assert_eq!(unifier.apply(&mut store, right, bank), Some(instance));
                let instance = Tree::from_term(&store, instance);
                assert!(is_instance(&instance, &expected) && is_instance(&expected, &instance));
            }
        }
    });
}

#[test]
fn a_pattern_matches_just_its_instances() {
    check(300, prop::collection::vec(related_pairs(3), 6), |pairs| {
        let mut store = trees::store();
        let mut matcher = Matcher::default();
        for (pattern, tree) in pairs {
            let expected = is_instance(&tree, &pattern);
            let pattern = pattern.to_term(&mut store);
            let term = tree.to_term(&mut store);
            assert_eq!(matcher.matches(&store, pattern, term), expected);
            if expected {
                assert_eq!(matcher.apply(&mut store, pattern), Some(term));
            }
        }
    });
}
