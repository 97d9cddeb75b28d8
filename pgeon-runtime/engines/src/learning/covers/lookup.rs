//! The one lookup that is both the cache and the loop check.

use super::index::{Covers, Entry, WHOLE_BLOCK, block_of};
use super::reductions::Reductions;
use crate::branch::{WorldId, Worlds};
use pgeon_sat::Var;

/// A world that answers for all of `vars`, newest first.
///
/// It sees every provisional world, as the loop check must. Of the others it sees those within reach. A miss costs time
/// and no answer, and leaves a new world within reach.
pub(in crate::learning) fn covering(
    worlds: &mut Worlds<Covers>,
    rules: &impl Reductions,
    vars: &[Var],
) -> Option<WorldId> {
    let provisional = worlds.provisional().len();
    let covers = &mut worlds.index;
    let mut order = necessary(rules, vars);
    // Only the blocks in which some world has the rarest of those need a look.
    let rarest = order.iter().copied().min_by_key(|&var| covers.column(var).len());
    order.extend(vars.iter().filter(|&&var| rules.is_replaced(var)));
    let blocks = rarest.map_or(covers.blocks(), |var| covers.column(var).len());
    let mut reach = covers.lookback.next_reach();
    if blocks <= reach + provisional {
        reach = blocks;
    }
    for (distance, place) in (0..blocks).rev().take(reach).enumerate() {
        let candidates = match rarest {
            Some(var) => covers.column(var)[place],
            None => Entry { block: place as u32, worlds: WHOLE_BLOCK },
        };
        if let Some(world) = covers.newest(rules, &mut order, candidates) {
            covers.lookback.note_hit(distance);
            return Some(world);
        }
    }
    if reach == blocks { None } else { loop_check(worlds, rules, &mut order) }
}

/// Such a world in the blocks that have provisional ones, however old those are.
fn loop_check(worlds: &mut Worlds<Covers>, rules: &impl Reductions, order: &mut [Var]) -> Option<WorldId> {
    let mut blocks: Vec<u32> = worlds.provisional().map(block_of).collect();
    blocks.dedup();
    blocks.into_iter().rev().find_map(|block| worlds.index.newest(rules, order, Entry { block, worlds: WHOLE_BLOCK }))
}

/// Formulas that a world must have to answer for all of `vars`, as far as that is plain at first sight.
fn necessary(rules: &impl Reductions, vars: &[Var]) -> Vec<Var> {
    // The caller adds the formulas that are replaced.
    let mut necessary = Vec::with_capacity(2 * vars.len());
    for &var in vars {
        if !rules.is_replaced(var) {
            necessary.push(var);
            continue;
        }
        for conclusions in rules.consequences(var) {
            if let [only] = *conclusions
                && !rules.is_replaced(only)
            {
                necessary.push(only);
            }
        }
    }
    necessary
}
