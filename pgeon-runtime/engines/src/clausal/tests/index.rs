//! An index finds all that a linear scan does.

use super::trees::{self, Tree, check, is_instance, related_pairs};
use crate::clausal::index::{Fit, Index};
use crate::settings::saturation::INDEX_DEPTH;
use proptest::prelude::*;

fn fits(entry: &Tree, query: &Tree, fit: Fit) -> bool {
    match fit {
        Fit::General => is_instance(query, entry),
        Fit::Special => is_instance(entry, query),
        Fit::Unifiable => trees::unify(query, &entry.renamed_apart()).is_some(),
    }
}

/// A tree below a chain of unary functions, so that the index may end within it or above it.
fn buried(tree: Tree, depth: usize) -> Tree {
    (0..depth).fold(tree, |inner, _| Tree::App(2, vec![inner]))
}

#[test]
fn an_index_misses_no_entry_that_fits_and_gives_none_twice() {
    let depths = prop_oneof![Just(0), INDEX_DEPTH - 6..=INDEX_DEPTH];
    check(60, prop::collection::vec((related_pairs(4), depths), 12), |pairs| {
        let (entries, queries): (Vec<Tree>, Vec<Tree>) =
            pairs.into_iter().map(|((entry, query), depth)| (buried(entry, depth), buried(query, depth))).unzip();
        let mut store = trees::store();
        let mut index = Index::default();
        for (number, entry) in entries.iter().enumerate() {
            let term = entry.to_term(&mut store);
            index.insert(&store, term, number);
        }
        for query in &queries {
            let term = query.to_term(&mut store);
            for fit in [Fit::General, Fit::Special, Fit::Unifiable] {
                let mut found = Vec::new();
                index.find(&store, term, fit, |_| true, &mut found);
                for (number, entry) in entries.iter().enumerate() {
                    let times = found.iter().filter(|&&other| other == number).count();
                    assert!(
                        times == 1 || times == 0 && !fits(entry, query, fit),
                        "{fit:?} finds {entry:?} {times} times"
                    );
                }
            }
        }
    });
}

#[test]
fn an_index_leaves_out_other_symbols_and_dead_entries() {
    let mut store = trees::store();
    let [a, b] = [0, 1].map(|constant| Tree::App(constant, Vec::new()).to_term(&mut store));
    let mut index = Index::default();
    index.insert(&store, a, "alive");
    index.insert(&store, a, "dead");
    index.insert(&store, b, "other");
    let mut found = Vec::new();
    index.find(&store, a, Fit::Unifiable, |&entry| entry != "dead", &mut found);
    index.find(&store, a, Fit::Unifiable, |_| true, &mut found);
    assert_eq!(found, ["alive", "alive"]);
}
