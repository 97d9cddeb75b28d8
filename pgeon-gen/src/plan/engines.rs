//! The conditions under which each fast engine agrees with the streams.

use crate::calculus::{Clause, Generator, Item, Pattern, Rule, Spec, Strategy};
use crate::facts::{carries_one_way, closes_equal_terms, tolerates_anything};
use crate::present::Labels;
use crate::present::terms::{closes_by_unifying, individuals};
use pgeon_runtime::calculus::{Choice, Effect, Engine, Move};
use pgeon_runtime::term::Sort;

pub(super) type Verdict = Result<(), String>;

pub(super) const FAST: [Engine; 3] = [Engine::Learning, Engine::Search, Engine::Unification];

pub(super) fn require(holds: bool, reason: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(reason()) }
}

pub(super) fn rules<'s>(spec: &'s Spec, moves: &Choice) -> Vec<(Move, &'s Rule)> {
    moves.moves().into_iter().map(|it| (it, &spec.rules[it.rule.0])).collect()
}

fn overlap(one: &Rule, other: &Rule) -> bool {
    one.premises().iter().any(|premise| other.premises().iter().any(|it| it.head().is_some() && premise.overlaps(it)))
}

pub(super) fn search(spec: &Spec, moves: &Choice) -> Verdict {
    rules(spec, moves).iter().try_for_each(|(_, rule)| {
        require(rule.is_local(), || {
            format!("`{}` unifies or reaches beyond one branch, so branches cannot be solved apart", rule.name)
        })
    })
}

pub(super) fn unification(spec: &Spec, moves: &Choice) -> Verdict {
    let all = rules(spec, moves);
    require(all.iter().any(|(_, rule)| rule.unifies()), || "no rule unifies".to_string())?;
    require(!spec.multiset, || "branches are multisets".to_string())?;
    let (closures, expansions): (Vec<_>, Vec<_>) = all.iter().partition(|(_, rule)| rule.right.is_empty());
    for (_, rule) in closures {
        let plain = rule.effect == Effect::Close && rule.clauses.is_empty();
        require((plain || closes_by_unifying(rule)) && (1..=2).contains(&rule.premises().len()), || {
            format!(
                "`{}` does more than close a branch on one or two formulas and apply their `mgu` to all others",
                rule.name
            )
        })?;
    }
    for (place, (it, rule)) in expansions.iter().enumerate() {
        let plain = rule.clauses.iter().all(Clause::is_certain) && rule.premises().len() == 1;
        require(it.commit && rule.effect != Effect::Tree && plain, || {
            format!("`{}` is not an invertible rule with one premise and no side condition", rule.name)
        })?;
        let rival = expansions[..place]
            .iter()
            .find(|(other, earlier)| other.rule != it.rule && earlier.premises()[0].overlaps(rule.premises()[0]));
        rival.map_or(Ok(()), |(_, rival)| {
            Err(format!("`{}` and `{}` can match the same formula", rival.name, rule.name))
        })?;
    }
    // A rule that keeps its premise makes the stream infinite, and then a different order contradicts nothing.
    let finite =
        all.iter().find(|(_, rule)| rule.generators().contains(&&Generator::Fresh) && rule.effect != Effect::Keep);
    finite.filter(|_| orders_unification(spec, moves)).map_or(Ok(()), |(_, rule)| {
        Err(format!("`||` fixes when to unify, and `{}` makes a variable only once", rule.name))
    })
}

/// The engines that can run the last phase of a strategy, on each state that its first phase yields.
pub(super) fn after(spec: &Spec, first_phase: &Strategy, moves: &Choice) -> Vec<(Engine, Verdict)> {
    let earlier: Vec<&Rule> = spec.rules_of(first_phase).into_iter().map(|rule| &spec.rules[rule]).collect();
    let makes_variables = |rule: &&&Rule| rule.generators().contains(&&Generator::Fresh);
    let is_endless = earlier.iter().filter(makes_variables).all(|rule| rule.effect == Effect::Keep);
    let with_variables = unification(spec, moves).and_then(|()| {
        require(earlier.iter().all(|rule| rule.right.len() < 2), || "the first phase leaves several branches".into())?;
        require(is_endless || !orders_unification(spec, moves), || "`||` fixes when to unify".into())
    });
    let learning = Err("its clauses cannot continue the steps of the first phase".to_string());
    FAST.into_iter().zip([learning, search(spec, moves), with_variables]).collect()
}

fn orders_unification(spec: &Spec, moves: &Choice) -> bool {
    moves
        .preferences()
        .into_iter()
        .any(|pair| spec.rules[pair.0.rule.0].unifies() || spec.rules[pair.1.rule.0].unifies())
}

pub(super) fn learning(spec: &Spec, moves: &Choice, labels: Option<&Labels>) -> Verdict {
    if unification(spec, moves).is_ok() {
        // The engine runs until a generator is needed, and leaves out the rules that unify.
        let all: Vec<&Rule> = rules(spec, moves).into_iter().map(|it| it.1).collect();
        return all.iter().filter(|rule| rule.unifies()).try_for_each(|rule| {
            require(all.iter().any(|plain| closes_equal_terms(plain, rule)), || {
                format!("no plain rule closes a branch wherever `{}` does with equal terms", rule.name)
            })
        });
    }
    clauses(spec, moves, false)?;
    if spec.monotone {
        return Ok(());
    }
    super::unclaimed::learning(spec, moves, labels)
        .map_err(|why| format!("the spec does not claim `monotone`, and {why}"))
}

/// Whether the rules can be clauses and sub-calls. Only with `in_scopes` may there be both jumps and new terms.
pub(super) fn clauses(spec: &Spec, moves: &Choice, in_scopes: bool) -> Verdict {
    require(!spec.multiset, || "branches are multisets".to_string())?;
    search(spec, moves)?;
    let all = rules(spec, moves);
    let jumps = all.iter().any(|(_, rule)| rule.effect == Effect::Tree);
    for (it, rule) in &all {
        let name = &rule.name;
        require(!rule.asks_absence(), || format!("`{name}` asks that a formula is not on the branch"))?;
        if rule.effect == Effect::Tree {
            jump(it, rule)?;
        }
        for clause in &rule.clauses {
            let Clause::Generate(slot, generator) = clause else { continue };
            if generator.is_analytic() && rule.effect == Effect::Keep {
                continue;
            }
            require(*generator != Generator::Fresh, || format!("`{name}` makes free variables"))?;
            require(!jumps || in_scopes, || format!("`{name}` has a generator, and the calculus has jumps too"))?;
            require(rule.effect != Effect::Tree || *generator == Generator::Constant, || {
                format!("`{name}` has tails, and another generator than `@constant()`")
            })?;
            require(generator.invents() || rule.generators().len() == 1, || {
                format!("`{name}` has several generators")
            })?;
            require(!rule.right.is_empty(), || format!("`{name}` closes a branch and has a generator"))?;
            match generator {
                Generator::Term => {
                    terms_are_opaque(spec, &all, rule.metas[*slot].sort, "`@term()` enumerates")?;
                    terms_may_coincide(spec, &all, rule, rule.metas[*slot].sort)?;
                }
                Generator::Replace(parts, both_ways) => congruence(spec, &all, rule, parts, *both_ways)?,
                _ if generator.invents() && rule.effect == Effect::Keep => {
                    terms_may_coincide(spec, &all, rule, rule.metas[*slot].sort)?
                }
                _ => {}
            }
        }
    }
    for (first, second) in moves.preferences() {
        let (first, second) = (&spec.rules[first.rule.0], &spec.rules[second.rule.0]);
        // The engine itself lets a rule that replaces its only premise hide that formula from later rules.
        let plain = |rule: &Rule| rule.effect != Effect::Tree && rule.premises().len() == 1;
        let is_join = second.effect == Effect::Keep && spec.monotone;
        let removes = !first.premises().iter().any(|premise| first.conclusions().contains(premise));
        let decided = first
            .clauses
            .iter()
            .all(|it| !matches!(it, Clause::OnBranch(..) | Clause::Generate(_, Generator::Term | Generator::Branch)));
        let hides = match first.effect {
            Effect::Tree => second.effect != Effect::Tree,
            // With eventualities, every formula is kept, and so every jump has its turn.
            Effect::Replace if spec.has_eventualities() => {
                !matches!(second.effect, Effect::Close | Effect::Tree) && overlap(first, second)
            }
            Effect::Replace => {
                second.effect != Effect::Close
                    && overlap(first, second)
                    && !(plain(first) && (plain(second) || is_join) && decided && removes)
            }
            Effect::Close | Effect::Keep => false,
        };
        require(!hides, || {
            format!("`||` lets `{}` hide `{}`, and clauses for both would prove too much", first.name, second.name)
        })?;
    }
    Ok(())
}

/// What an engine needs beside its usual conditions if the spec has eventualities.
pub(super) fn with_eventualities(spec: &Spec, engine: Engine, moves: &Result<Choice, String>) -> Verdict {
    require(engine == Engine::Learning, || {
        "it takes every loop for a model, and the spec has eventualities".to_string()
    })?;
    moves.iter().flat_map(|moves| rules(spec, moves)).try_for_each(|(_, rule)| {
        require(!rule.is_wide() && !rule.unifies(), || {
            format!("`{}` unifies or has no fixed width, and the spec has eventualities", rule.name)
        })
    })
}

fn jump(by: &Move, rule: &Rule) -> Verdict {
    let name = &rule.name;
    require(!rule.right.is_empty() && (by.weakening.is_some() || tolerates_anything(rule)), || {
        format!("a formula that fits no tail can block `{name}`")
    })?;
    require(rule.folds.is_empty(), || {
        format!("`{name}` folds a tail, so that every set of its members must be tried")
    })?;
    if rule.spread.is_some() {
        let has_own = rule.right[0].iter().any(|item| matches!(item, Item::Formula(_)));
        require(rule.right.len() == 1 && has_own, || {
            format!("`{name}` has more than its `each`, or no formula for the member")
        })?;
    }
    require(carries_one_way(rule), || format!("`{name}` can share out a formula in several ways"))?;
    require(!rule.clauses.iter().any(|it| matches!(it, Clause::OnBranch(..))), || {
        format!("`{name}` has tails and a condition on the branch")
    })?;
    require(
        !rule.premises().is_empty()
            || rule.is_wide()
            || rule.right.iter().flatten().all(|it| matches!(it, Item::Tail(..))),
        || format!("`{name}` concludes a formula from no premise"),
    )
}

/// The terms of a branch can stand for all others only if no rule tells terms apart by their form.
fn terms_are_opaque(spec: &Spec, all: &[(Move, &Rule)], sort: Sort, purpose: &str) -> Verdict {
    for rule in all.iter().map(|it| it.1).chain(&spec.rewrites) {
        let builds =
            |pattern: &&Pattern| pattern.head().is_some_and(|sym| spec.signature.symbols[sym.0 as usize].sort == sort);
        let tests = rule.clauses.iter().filter(|it| {
            matches!(it, Clause::Same(_, _, false) | Clause::Atom(..) | Clause::Matches(..) | Clause::Extern(..))
        });
        let tested =
            tests.flat_map(Clause::patterns).flat_map(Pattern::slots).any(|slot| rule.metas[slot].sort == sort);
        let patterns = rule.premises().into_iter().chain(rule.clauses.iter().flat_map(Clause::patterns));
        require(!tested && !patterns.flat_map(Pattern::walk).any(|it| builds(&it)), || {
            format!("`{}` looks inside terms of the type that {purpose}", rule.name)
        })?;
    }
    Ok(())
}

/// `maker` can bring any number of terms, for which a few must stand. So no rule may ask that two things differ which
/// can have such terms inside.
fn terms_may_coincide(spec: &Spec, all: &[(Move, &Rule)], maker: &Rule, sort: Sort) -> Verdict {
    let signature = &spec.signature;
    // An atom of a problem can have terms as its arguments.
    let mut holders = vec![sort];
    holders.extend((sort == signature.term_sort()).then(|| signature.formula_sort()));
    while let Some(symbol) = signature
        .symbols
        .iter()
        .find(|symbol| !holders.contains(&symbol.sort) && symbol.args.iter().any(|arg| holders.contains(arg)))
    {
        holders.push(symbol.sort);
    }
    for rule in all.iter().map(|(_, rule)| *rule).chain(&spec.rewrites) {
        let holds_terms =
            |pattern: &Pattern| pattern.slots().iter().any(|&slot| holders.contains(&rule.metas[slot].sort));
        let tells_apart = |clause: &Clause| match clause {
            Clause::Same(one, other, false) | Clause::Matches(one, other, false) => {
                holds_terms(one) && holds_terms(other)
            }
            Clause::Extern(_, args) => args.iter().any(holds_terms),
            _ => false,
        };
        require(!rule.clauses.iter().any(tells_apart), || {
            format!("`{}` can tell terms apart, and `{}` brings any number of them", rule.name, maker.name)
        })?;
    }
    Ok(())
}

/// Congruence closure stands in for a rule `S = T ; A --> A[S <-> T]` if equal terms matter only to closure.
pub(super) fn congruence(
    spec: &Spec,
    all: &[(Move, &Rule)],
    rule: &Rule,
    [whole, left, right]: &[Pattern; 3],
    both_ways: bool,
) -> Verdict {
    let premises = rule.premises();
    let sides = |equation: &&Pattern| {
        equation.head().is_some()
            && [left, right].iter().all(|side| side.head().is_none() && equation.walk().contains(side))
    };
    let concludes = |slot: usize| rule.right == [[Item::Formula(Pattern::Meta(slot, None))]];
    let shaped = both_ways
        && premises.len() == 2
        && whole.head().is_none()
        && premises.contains(&whole)
        && premises.iter().any(sides)
        && matches!(rule.clauses[..], [Clause::Generate(slot, _)] if concludes(slot));
    require(shaped, || {
        format!(
            "`{}` replaces subterms, but is not of the form `S = T ; A --> B where {{ B = A[S <-> T] }}`",
            rule.name
        )
    })?;
    let (sorts, own) = (individuals(spec), left.slots().first().map(|&slot| rule.metas[slot].sort));
    own.map_or(Ok(()), |sort| terms_are_opaque(spec, all, sort, &format!("`{}` replaces", rule.name)))?;
    let is_label = |sort: Sort| {
        Some(sort) != own
            && sorts.contains(&sort)
            && spec.signature.symbols.iter().all(|it| it.sort != sort || it.args.is_empty())
    };
    all.iter().map(|it| it.1).filter(|other| !std::ptr::eq(*other, rule)).try_for_each(|other| {
        let buildable = |premise: &&Pattern| {
            !premise.walk().contains(&&Pattern::Wild) && premise.slots().len() == other.metas.len()
        };
        let fits = match (other.effect, &other.premises()[..]) {
            (Effect::Close, [_]) => other.clauses.is_empty(),
            (Effect::Close, both @ [_, _]) => other.clauses.is_empty() && both.iter().all(buildable),
            (_, premises) => {
                let slots: Vec<usize> = premises.iter().flat_map(|premise| premise.slots()).collect();
                (0..slots.len())
                    .all(|place| !slots[..place].contains(&slots[place]) || is_label(other.metas[slots[place]].sort))
                    && other.clauses.iter().all(|it| matches!(it, Clause::Let(..) | Clause::Generate(..)))
            }
        };
        require(fits, || {
            format!("`{}` compares terms, which congruence closure for `{}` would not see", other.name, rule.name)
        })
    })
}
