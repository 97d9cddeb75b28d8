//! Places for the worlds of a small model, in rows by their distance from the first.

use pgeon_core::evidence::Kripke;
use pgeon_core::term::Term;
use std::collections::{BTreeMap, BTreeSet};

/// A larger model is listed and not drawn.
pub const MOST_WORLDS: usize = 60;

pub(super) struct Layout {
    /// Each world's column, centred on 0, and its row.
    pub places: Vec<(f64, usize)>,
    /// Each pair of worlds that edges join, with the names of their relations.
    pub edges: BTreeMap<(usize, usize), Vec<Term>>,
}

pub(super) fn layout(model: &Kripke) -> Option<Layout> {
    if model.worlds.len() > MOST_WORLDS {
        return None;
    }
    let mut edges = BTreeMap::<(usize, usize), Vec<Term>>::new();
    for &(from, to, name) in &model.edges {
        edges.entry((from, to)).or_default().extend(name.filter(|_| model.is_checked));
    }
    let mut places = vec![None; model.worlds.len()];
    let (mut row, mut depth) = (Vec::new(), 0);
    while let Some(unplaced) = places.iter().position(Option::is_none) {
        if row.is_empty() {
            row.push(unplaced);
        }
        for (column, &world) in row.iter().enumerate() {
            places[world] = Some((column as f64 - (row.len() - 1) as f64 / 2.0, depth));
        }
        let next = edges.keys().filter(|(from, to)| row.contains(from) && places[*to].is_none()).map(|edge| edge.1);
        (row, depth) = (next.collect::<BTreeSet<_>>().into_iter().collect(), depth + 1);
    }
    Some(Layout { places: places.into_iter().flatten().collect(), edges })
}
