//! The conditions under which a helper can work beside a part's engine.

use super::engines::{clauses, congruence, rules};
use crate::calculus::{Clause, Generator, Pattern, Rule, Spec};
use crate::present::Hindrance;
use crate::present::spine::Fault;
use crate::present::terms::{individuals, is_schematic, lifts, replace_plainly};
use pgeon_runtime::calculus::{Choice, Effect};
use pgeon_runtime::term::Kind;

/// What works beside the engine of a calculus with quantifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Helper {
    /// It looks for a finite model.
    FiniteModels,
    /// It looks for a proof.
    Saturation,
    /// It looks for a proof by learning, where there are jumps too.
    Scopes,
}

/// The one helper of a calculus that only its generators keep from learning.
fn beside_jumps(spec: &Spec, moves: &Choice) -> Option<(Vec<Helper>, Option<Hindrance>)> {
    let all = rules(spec, moves);
    let jump = all.iter().map(|it| it.1).find(|rule| rule.effect == Effect::Tree)?;
    let is_plain = !spec.has_eventualities() && all.iter().all(|it| !it.1.is_wide() && !it.1.unifies());
    (is_plain && clauses(spec, moves, false).is_err() && clauses(spec, moves, true).is_ok()).then(|| {
        match spec.monotone {
            true => (vec![Helper::Scopes], None),
            false => (
                Vec::new(),
                Some(Hindrance::new(
                    jump,
                    "stands beside rules that make terms",
                    "if it is true, add `claim monotone`",
                )),
            ),
        }
    })
}

/// The helpers that can run, and what keeps others from it. `learns` says that the learning engine can.
pub(super) fn judge(spec: &Spec, moves: &Choice, learns: bool) -> (Vec<Helper>, Option<Hindrance>) {
    if let Some(judged) = beside_jumps(spec, moves) {
        return judged;
    }
    let (sorts, moves) = (individuals(spec), rules(spec, moves));
    let all: Vec<&Rule> = moves.iter().map(|it| it.1).collect();
    let binds = |it: &Pattern| {
        it.head().is_some_and(|sym| matches!(spec.signature.symbols[sym.0 as usize].kind, Kind::Binder(_)))
    };
    let has_quantifiers = all.iter().flat_map(|rule| rule.premises()).flat_map(Pattern::walk).any(binds);
    if !has_quantifiers || sorts.is_empty() || spec.multiset || spec.has_eventualities() {
        return (Vec::new(), None);
    }
    let first = |test: &dyn Fn(&Rule) -> Result<(), Fault>| {
        all.iter().find_map(|rule| test(rule).err().map(|fault| Hindrance::new(rule, fault.0, fault.1)))
    };
    let refuse = |is_wrong: bool, fault: Fault| if is_wrong { Err(fault) } else { Ok(()) };
    let is_choice =
        |rule: &Rule| moves.iter().any(|it| std::ptr::eq(it.1, rule) && !it.0.commit && rule.effect == Effect::Replace);
    let is_odd = |rule: &Rule| {
        rule.generators().iter().any(
            |it| matches!(it, Generator::Replace(parts, both) if congruence(spec, &moves, rule, parts, *both).is_err()),
        )
    };
    let common = first(&|rule| {
        is_schematic(spec, &sorts, rule)?;
        refuse(is_choice(rule), ("gives up its premise, and is a choice", "write `-->`, which keeps it"))?;
        refuse(
            is_odd(rule),
            ("replaces subterms in a way of its own", "write `S = T ; A --> B where { B = A[S <-> T] }`"),
        )
    });
    let rewrites = || {
        spec.rewrites
            .iter()
            .find_map(|it| is_schematic(spec, &sorts, it).err().map(|fault| Hindrance::new(it, fault.0, fault.1)))
    };
    if let Some(hindrance) = common.or_else(rewrites) {
        return (Vec::new(), Some(hindrance));
    }
    let has_variables = all.iter().any(|rule| rule.unifies() || rule.generators().contains(&&Generator::Fresh));
    let is_covered =
        |rule: &Rule| rule.effect == Effect::Close && rule.premises().len() > 1 && all.iter().any(|it| it.unifies());
    let saturation = first(&|rule| {
        refuse(
            rule.generators().contains(&&Generator::Branch),
            ("takes only the terms of the branch", "write `@term()`, for saturation to choose them"),
        )?;
        refuse(
            has_variables && !lifts(rule) && !is_covered(rule),
            ("compares terms without unifying, or uses a quantifier up", "write `@term()` for `@fresh()`, and `-->`"),
        )?;
        refuse(
            !spec.monotone && rule.effect == Effect::Replace && !replace_plainly(&all),
            ("may take a formula away from other rules", "if it is true, add `claim monotone`"),
        )?;
        // The checker asks for the claim in a proof with such a rule, even if no rule gives up a premise.
        refuse(
            !spec.monotone && rule.generators().iter().any(|it| matches!(it, Generator::Replace(..))),
            ("replaces subterms", "if it is true, add `claim monotone`"),
        )
    });
    let asks = |rule: &&Rule| {
        rule.generators().iter().any(|it| it.invents())
            && rule.clauses.iter().any(|it| matches!(it, Clause::OnBranch(..)))
    };
    let has_models = learns && spec.monotone && !has_variables && !all.iter().any(asks);
    let helpers = [(Helper::FiniteModels, has_models), (Helper::Saturation, saturation.is_none())];
    (helpers.into_iter().filter(|it| it.1).map(|it| it.0).collect(), saturation)
}
