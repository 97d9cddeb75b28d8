//! Jumps with a branch for each member of a tail.
//!
//! The tail may take any set of the formulas that fit it, and the rule closes if all their branches do. A branch that
//! stays open with some of the other members does so with fewer too. So its member can be in no set that closes, and
//! leaving such members out until none is left finds the largest set that does.

use super::jumps::{Carried, Jump, OWN};
use super::successors::Followed;
use super::{Learning, Verdict};
use crate::branch::WorldId;
use pgeon_core::limits::Stop;
use pgeon_sat::{Core, Var};

impl Learning<'_, '_> {
    /// `open` gets the branches that stay open, each with the formulas that it starts from.
    pub(super) fn follow_wide(
        &mut self,
        jump: &Jump,
        carried: &[Carried],
        open: &mut Vec<(Vec<Var>, WorldId)>,
    ) -> Result<Followed, Stop> {
        let carried: Vec<Carried> = carried.iter().copied().filter(|it| !jump.premises.contains(&it.source)).collect();
        let mut members = self.jumps.distinct(carried.iter().filter(|it| it.branch == OWN).map(|it| it.source));
        let (mut gone, mut cores, known) = (Vec::new(), Vec::new(), self.ws.statistics.branches);
        while let Some(&member) = members.get(cores.len()) {
            let formulas = self.jumps.distinct(available(&carried, member, &gone).map(|it| it.var));
            match self.visit(formulas.clone())? {
                Verdict::Closed(core) => cores.push(core),
                Verdict::Unknown => return Ok(Followed::Unknown),
                Verdict::Open(world) => {
                    gone.push(members.remove(cores.len()));
                    open.push((formulas, world));
                    cores.clear();
                }
            }
        }
        if members.is_empty() {
            return Ok(Followed::Open(self.ws.statistics.branches == known));
        }
        Ok(needed(&carried, &members, &gone, cores))
    }
}

/// What a member's branch starts from, its own formulas first.
fn available<'c>(carried: &'c [Carried], member: Var, gone: &'c [Var]) -> impl Iterator<Item = &'c Carried> {
    let own = carried.iter().filter(move |it| it.branch == OWN && it.source == member);
    own.chain(carried.iter().filter(move |it| it.branch != OWN && it.source != member && !gone.contains(&it.source)))
}

/// The instance for the first member and for those that the cores lead to from it.
fn needed(carried: &[Carried], members: &[Var], gone: &[Var], cores: Vec<Core>) -> Followed {
    let (mut cores, mut chosen): (Vec<Option<Core>>, _) = (cores.into_iter().map(Some).collect(), vec![0]);
    let (mut closed, mut used, mut others) = (Vec::new(), Vec::new(), Vec::new());
    while let Some((member, core)) = chosen.get(closed.len()).and_then(|&it| Some((members[it], cores[it].take()?))) {
        used.extend(available(carried, member, gone).next());
        for source in core.vars.iter().filter_map(|&var| available(carried, member, gone).find(|it| it.var == var)) {
            match members.iter().position(|&other| other == source.source) {
                Some(other) => chosen.extend((!chosen.contains(&other)).then_some(other)),
                None => others.push(*source),
            }
        }
        closed.push(core);
    }
    Followed::Closed(closed, [used, others].concat())
}
