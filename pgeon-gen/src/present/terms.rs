//! Terms: if the rules treat all of them alike, then a rule instance with free variables holds for all their values,
//! and the rules amount to first-order clauses.

use super::spine::{Fault, Spine, may_coincide};
use crate::calculus::{Clause, Generator, Item, Pattern, Rest, Rule, Spec};
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::term::{Kind, Sort};

/// The types that a binder binds, or that a rule takes or makes terms of; but none that can hold a formula.
pub(crate) fn individuals(spec: &Spec) -> Vec<Sort> {
    let (symbols, mut sorts) = (&spec.signature.symbols, Vec::new());
    sorts.extend(symbols.iter().filter_map(|it| if let Kind::Binder(sort) = it.kind { Some(sort) } else { None }));
    for rule in spec.used_rules().into_iter().map(|number| &spec.rules[number]) {
        let gives_terms = |it: &Generator| it.invents() || matches!(it, Generator::Term | Generator::Branch);
        let generated = rule.clauses.iter().filter(|it| matches!(it, Clause::Generate(_, it) if gives_terms(it)));
        sorts.extend(generated.filter_map(Clause::defines).map(|slot| rule.metas[slot].sort));
    }
    let is_plain = |sort: &Sort| {
        ![spec.signature.main, spec.signature.formula_sort()].contains(sort)
            && symbols
                .iter()
                .filter(|it| it.sort == *sort)
                .all(|it| it.kind == Kind::Connective && it.args.iter().all(|arg| sorts.contains(arg)))
    };
    if sorts.iter().all(is_plain) { sorts } else { Vec::new() }
}

/// Whether a rule closes a branch by unifying, and does nothing else.
pub(crate) fn closes_by_unifying(rule: &Rule) -> bool {
    rule.right.is_empty()
        && rule.left.len() == 1
        && matches!(rule.clauses[..], [Clause::Unify(_, _, None)])
        && rule.rest == Rest::Kept(vec![0])
        && matches!(rule.tails()[..], [tail] if tail.takes_all())
}

/// Whether a rule has the form `S = T ; A --> B where { B = A[S <- T] }`. Its two premises can become one formula, but it
/// does not count on their being two: an equation may as well be applied to itself.
fn replaces_in_any_formula(rule: &Rule) -> bool {
    let [Clause::Generate(result, Generator::Replace(parts, _))] = &rule.clauses[..] else { return false };
    let (premises, subject) = (rule.premises(), &parts[0]);
    premises.len() == 2
        && subject.head().is_none()
        && premises.contains(&subject)
        && rule.right == [[Item::Formula(Pattern::Meta(*result, None))]]
}

/// The premises of a rule in those instances in which its unifier is empty. With `mgu(P, Q)`, the premises `P ; ¬Q` are
/// then `Q ; ¬Q`, which cannot be one formula.
fn as_unified(rule: &Rule) -> Vec<Pattern> {
    fn with_value(pattern: &Pattern, meta: &Pattern, value: &Pattern) -> Pattern {
        match pattern {
            _ if pattern == meta => value.clone(),
            Pattern::App(sym, args) => {
                Pattern::App(*sym, args.iter().map(|arg| with_value(arg, meta, value)).collect())
            }
            _ => pattern.clone(),
        }
    }
    let mut premises: Vec<Pattern> = rule.premises().into_iter().cloned().collect();
    let mut equations = Vec::new();
    for clause in &rule.clauses {
        if let Clause::Unify(left, right, _) = clause {
            equations.push((left, right));
        }
    }
    while let Some(equation) = equations.pop() {
        match equation {
            (meta @ Pattern::Meta(_, None), value) | (value, meta @ Pattern::Meta(_, None)) => {
                premises = premises.iter().map(|premise| with_value(premise, meta, value)).collect();
            }
            (Pattern::App(_, lefts), Pattern::App(_, rights)) => equations.extend(lefts.iter().zip(rights).rev()),
            _ => {}
        }
    }
    premises
}

/// Whether each instance of a rule or a rewrite rule stays one, or becomes needless, when terms take the place of its
/// free variables.
pub(crate) fn is_schematic(spec: &Spec, sorts: &[Sort], rule: &Rule) -> Result<(), Fault> {
    const TESTS: Fault = ("tells terms apart", "use a metavariable for each term, and test only formulas");
    let builds =
        |it: &&Pattern| it.head().is_some_and(|sym| sorts.contains(&spec.signature.symbols[sym.0 as usize].sort));
    let looks_inside = |pattern: &Pattern| pattern.walk().iter().any(builds);
    let is_term = |pattern: &Pattern| {
        builds(&pattern) || matches!(pattern, Pattern::Meta(slot, _) if sorts.contains(&rule.metas[*slot].sort))
    };
    if rule.effect == Effect::Tree && !closes_by_unifying(rule) {
        return Err(("has tails", "give each formula a label, and let the rule make a new one"));
    }
    for clause in &rule.clauses {
        match clause {
            Clause::Atom(subject, _) if is_term(subject) => return Err(TESTS),
            Clause::Matches(_, pattern, wanted) if looks_inside(pattern) || !wanted && !pattern.slots().is_empty() => {
                return Err(TESTS);
            }
            Clause::Same(.., false) | Clause::Extern(..) | Clause::Bind(..) => return Err(TESTS),
            Clause::Generate(
                slot,
                Generator::Term | Generator::Branch | Generator::Fresh | Generator::Constant | Generator::Skolem(_),
            ) if sorts.contains(&rule.metas[*slot].sort) => {}
            Clause::Generate(_, Generator::Replace(parts, _)) if parts.iter().any(looks_inside) => return Err(TESTS),
            Clause::Generate(_, Generator::Replace(..)) => {}
            Clause::Generate(..) => {
                return Err(("generates something other than a term", "keep to `@term()` and `@constant()`"));
            }
            _ if clause.asks_absence() => {
                return Err(("asks that a formula is not on the branch", "leave the condition out"));
            }
            _ => {}
        }
    }
    let premises = rule.premises();
    let unified = as_unified(rule);
    let counts = (0..unified.len()).any(|one| unified[..one].iter().any(|other| may_coincide(&unified[one], other)));
    let is_transitivity = || sorts.iter().any(|&sort| Spine::new(spec, sort).is_transitivity(rule));
    if counts && !replaces_in_any_formula(rule) && !is_transitivity() {
        return Err((
            "joins two formulas of one shape, which must differ",
            "say it of formulas, as in `W : □A ; R(W, V) --> V : □A`",
        ));
    }
    if premises.into_iter().any(looks_inside) { Err(TESTS) } else { Ok(()) }
}

/// Whether the form of a formula alone tells which of some rules replaces it, and none replaces subterms. A proof that
/// gives such a formula to no other rule then needs no claim.
pub(crate) fn replace_plainly(rules: &[&Rule]) -> bool {
    let replacing: Vec<&Rule> = rules.iter().copied().filter(|rule| rule.effect == Effect::Replace).collect();
    let is_plain = |(place, rule): (usize, &&Rule)| {
        matches!(rule.premises()[..], [only] if only.is_linear() && replacing[..place].iter().all(|it| !it.premises()[0].overlaps(only)))
            && rule.clauses.iter().all(Clause::is_certain)
    };
    let mut generators = rules.iter().flat_map(|rule| rule.generators());
    replacing.iter().enumerate().all(is_plain) && !generators.any(|it| matches!(it, Generator::Replace(..)))
}

/// Whether a proof with terms for free variables is one with the variables too: those can be had again and again, and only
/// unification compares terms.
pub(crate) fn lifts(rule: &Rule) -> bool {
    let is_repeatable = rule.effect == Effect::Keep || !rule.generators().contains(&&Generator::Fresh);
    closes_by_unifying(rule)
        || is_repeatable
            && matches!(rule.premises()[..], [only] if only.is_linear())
            && rule.clauses.iter().all(Clause::is_certain)
}
