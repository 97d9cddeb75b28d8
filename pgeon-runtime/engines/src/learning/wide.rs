//! Jumps with a branch for each member of a tail.
//!
//! The tail may take any set of the formulas that fit it, and the rule closes if all their branches do. A branch that
//! stays open with some of the other members does so with fewer too. So its member can be in no set that closes, and
//! leaving such members out until none is left finds the largest set that does.

use super::halt::Halt;
use super::jumps::{Carried, Jump, OWN};
use super::state::{Learning, Verdict};
use super::successors::Followed;
use crate::branch::WorldId;
use pgeon_sat::{Core, Var};

/// The branch of a member that stays open.
pub(super) struct OpenMember {
    /// The formulas that it starts from.
    pub formulas: Vec<Var>,
    pub world: WorldId,
}

/// The formulas that the tail of a wide jump takes.
struct Members {
    load: Vec<Carried>,
    /// Those that may still be in a set that closes, and those that cannot.
    left: Vec<Var>,
    gone: Vec<Var>,
}

impl Learning<'_, '_> {
    /// `open` gets the branches that stay open.
    pub(super) fn follow_wide(
        &mut self,
        jump: &Jump,
        load: &[Carried],
        open: &mut Vec<OpenMember>,
    ) -> Result<Followed, Halt> {
        let load: Vec<Carried> =
            load.iter().copied().filter(|carried| !jump.premises.contains(&carried.source)).collect();
        let left =
            self.jumps.distinct(load.iter().filter(|carried| carried.branch == OWN).map(|carried| carried.source));
        let mut members = Members { load, left, gone: Vec::new() };
        let mut cores = Vec::new();
        while let Some(&member) = members.left.get(cores.len()) {
            let formulas = self.jumps.distinct(members.available(member).map(|carried| carried.var));
            match self.visit(formulas.clone())? {
                Verdict::Closed(core) => cores.push(core),
                Verdict::Unknown => return Ok(Followed::Unknown),
                Verdict::Open(world) => {
                    members.gone.push(members.left.remove(cores.len()));
                    open.push(OpenMember { formulas, world });
                    // The earlier branches may have closed by the member that is gone.
                    cores.clear();
                }
            }
        }
        Ok(if members.left.is_empty() { Followed::Open } else { members.needed(&cores) })
    }
}

impl Members {
    /// What a member's branch starts from, its own formulas first.
    fn available(&self, member: Var) -> impl Iterator<Item = &Carried> {
        let is_own = move |carried: &&Carried| carried.branch == OWN && carried.source == member;
        let is_shared = move |carried: &&Carried| {
            carried.branch != OWN && carried.source != member && !self.gone.contains(&carried.source)
        };
        self.load.iter().filter(is_own).chain(self.load.iter().filter(is_shared))
    }

    /// The instance for the first member and for those that the cores lead to from it. Each member left has a core.
    fn needed(&self, all_cores: &[Core]) -> Followed {
        debug_assert_eq!(all_cores.len(), self.left.len());
        let mut chosen = vec![0];
        let mut cores = Vec::new();
        let mut used = Vec::new();
        // What the cores use of the formulas that other tails took.
        let mut others = Vec::new();
        while let Some(&place) = chosen.get(cores.len()) {
            let member = self.left[place];
            used.extend(self.available(member).next());
            for &var in &all_cores[place].vars {
                let Some(carried) = self.available(member).find(|carried| carried.var == var) else { continue };
                match self.left.iter().position(|&other| other == carried.source) {
                    Some(other) if chosen.contains(&other) => {}
                    Some(other) => chosen.push(other),
                    None => others.push(*carried),
                }
            }
            cores.push(all_cores[place].clone());
        }
        used.append(&mut others);
        Followed::Closed { cores, used }
    }
}
