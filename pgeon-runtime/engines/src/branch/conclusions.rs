//! Builds the right side of a rule instance.
//!
//! The functions here take what the rule's tails have taken. Each tail has a list of pairs: a formula of the branch,
//! and the *member* that the tail binds for it. The tail `□Γ` takes the formula `□p` with the member `p`.

use super::instance::Instance;
use super::workspace::Workspace;
use pgeon_core::evidence::Conclusion;
use pgeon_core::limits::Stop;
use pgeon_core::rules::Item;
use pgeon_core::term::Term;
use std::borrow::Cow;

/// What the tail with this number took. A caller may leave out tails that took nothing.
fn taken_by(tails: &[Vec<(Term, Term)>], tail: usize) -> &[(Term, Term)] {
    tails.get(tail).map_or(&[], Vec::as_slice)
}

impl Instance {
    /// Every branch of the right side, given each tail's formulas with their members. There is no result if a formula
    /// cannot be built, or if the rule makes a branch for each member of a tail that took nothing.
    pub fn conclusions(
        &self,
        ws: &mut Workspace,
        tails: &[Vec<(Term, Term)>],
    ) -> Result<Option<Vec<Vec<Conclusion>>>, Stop> {
        let rule = ws.rule(self.rule);
        let Some(instance) = self.with_folds(ws, tails) else { return Ok(None) };
        let mut branches = Vec::new();
        let mut is_whole = true;
        for number in 0..rule.right.len() {
            let Some(spread) = rule.spread.as_ref().filter(|spread| spread.branch == number) else {
                let mut formulas = Vec::new();
                is_whole &= instance.conclude(ws, number, tails, &mut formulas)?;
                branches.push(formulas);
                continue;
            };
            let members = taken_by(tails, spread.tail).len();
            if members == 0 {
                return Ok(None);
            }
            // Each member has a branch of its own, on which the tail stands for the other members.
            for place in 0..members {
                let mut chosen = Instance::clone(&instance);
                let mut others = tails.to_vec();
                let (_, member) = others[spread.tail].remove(place);
                rule.matches(&mut ws.terms, &spread.member, member, &mut chosen.env);
                let mut formulas = Vec::new();
                is_whole &= chosen.conclude(ws, number, &others, &mut formulas)?;
                branches.push(formulas);
            }
        }
        Ok(is_whole.then_some(branches))
    }

    /// The instance with a value for each fold, which joins the members of a tail into one term.
    fn with_folds(&self, ws: &mut Workspace, tails: &[Vec<(Term, Term)>]) -> Option<Cow<'_, Instance>> {
        let rule = ws.rule(self.rule);
        let mut instance = Cow::Borrowed(self);
        for fold in &rule.folds {
            let mut folded = rule.build(&mut ws.terms, &fold.last, &instance.env)?;
            for &(_, member) in taken_by(tails, fold.tail).iter().rev() {
                folded = ws.terms.app(fold.sym, &[member, folded]);
            }
            instance.to_mut().env.set(fold.slot, folded);
        }
        Some(instance)
    }

    /// Adds to `out` the formulas of the right side's branch with this number. Answers `false` if one cannot be built.
    pub(crate) fn conclude(
        &self,
        ws: &mut Workspace,
        branch: usize,
        tails: &[Vec<(Term, Term)>],
        out: &mut Vec<Conclusion>,
    ) -> Result<bool, Stop> {
        for place in 0..ws.rule(self.rule).right[branch].len() {
            if !self.conclude_item(ws, branch, place, tails, out)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The same for the item at one place of that branch.
    #[inline]
    pub(crate) fn conclude_item(
        &self,
        ws: &mut Workspace,
        branch: usize,
        place: usize,
        tails: &[Vec<(Term, Term)>],
        out: &mut Vec<Conclusion>,
    ) -> Result<bool, Stop> {
        let rule = ws.rule(self.rule);
        let template = &rule.formulas[branch][place];
        let Item::Tail(number, unifiers, _) = &rule.right[branch][place] else {
            let Some(formula) = template.build(&mut ws.terms, &self.env) else { return Ok(false) };
            out.push(Conclusion { formula: ws.normalize(formula)?, source: None });
            return Ok(true);
        };
        let taken = taken_by(tails, *number);
        if taken.is_empty() {
            return Ok(true);
        }
        let mut env = self.env.clone();
        let slot = rule.tails().nth(*number).map_or(0, |tail| tail.slots[0]);
        for &(source, member) in taken {
            env.set(slot, self.substitute(ws, unifiers, member));
            let Some(formula) = template.build(&mut ws.terms, &env) else { return Ok(false) };
            out.push(Conclusion { formula: ws.normalize(formula)?, source: Some(source) });
        }
        Ok(true)
    }
}
