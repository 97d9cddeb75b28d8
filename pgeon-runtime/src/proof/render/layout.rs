//! Places for the worlds of a small model, in rows by their distance from the first.

use crate::proof::Kripke;
use std::collections::BTreeSet;

/// A larger model is listed and not drawn.
const MOST_WORLDS: usize = 60;

pub(super) struct Layout {
    /// Each world's column, centred on 0, and its row.
    pub places: Vec<(f64, usize)>,
    /// Without repetitions.
    pub edges: BTreeSet<(usize, usize)>,
}

pub(super) fn layout(model: &Kripke) -> Option<Layout> {
    if model.worlds.len() > MOST_WORLDS {
        return None;
    }
    let edges: BTreeSet<(usize, usize)> = model.edges.iter().map(|edge| (edge.0, edge.1)).collect();
    let mut places = vec![None; model.worlds.len()];
    let (mut row, mut depth) = (Vec::new(), 0);
    while let Some(unplaced) = places.iter().position(Option::is_none) {
        row.extend(row.is_empty().then_some(unplaced));
        for (column, &world) in row.iter().enumerate() {
            places[world] = Some((column as f64 - (row.len() - 1) as f64 / 2.0, depth));
        }
        let next = edges.iter().filter(|(from, to)| row.contains(from) && places[*to].is_none()).map(|edge| edge.1);
        (row, depth) = (next.collect::<BTreeSet<_>>().into_iter().collect(), depth + 1);
    }
    Some(Layout { places: places.into_iter().flatten().collect(), edges })
}
