//! Where labels stand in a formula, and whether rules treat all labels alike.

use crate::calculus::{Clause, Generator, Pattern, Rule, Slot, Spec};
use pgeon_runtime::calculus::{Effect, Template};
use pgeon_runtime::term::{Sort, Sym};

/// A label of a rule: a metavariable, or `None` for a `_`, which is like no other.
pub(crate) type Label = Option<Slot>;

/// What is wrong with a rule, and what to write in its place.
pub(crate) type Fault = (&'static str, &'static str);

/// The arguments that lead from the top of a formula to its labels.
pub(crate) struct Spine<'s> {
    spec: &'s Spec,
    pub sort: Sort,
    /// Each is a symbol and the place of one of its arguments.
    pub places: Vec<(Sym, usize)>,
}

fn as_pattern(template: &Template) -> Pattern {
    match template {
        Template::App(sym, args) => Pattern::App(*sym, args.iter().map(as_pattern).collect()),
        Template::Hole(_) => Pattern::Wild,
    }
}

/// Whether two premises of one rule can be the same formula.
pub(super) fn may_coincide(one: &Pattern, other: &Pattern) -> bool {
    match (one, other) {
        (Pattern::App(a, ones), Pattern::App(b, others)) => {
            a == b && ones.iter().zip(others).all(|(a, b)| may_coincide(a, b))
        }
        (Pattern::Meta(slot, None), whole @ Pattern::App(..))
        | (whole @ Pattern::App(..), Pattern::Meta(slot, None)) => !whole.slots().contains(slot),
        _ => true,
    }
}

impl<'s> Spine<'s> {
    pub fn new(spec: &'s Spec, sort: Sort) -> Self {
        let mut spine = Spine { spec, sort, places: Vec::new() };
        let rules = spec.used_rules().into_iter().map(|rule| &spec.rules[rule]);
        let patterns = rules.flat_map(|rule| [rule.premises(), rule.conclusions()].concat()).cloned();
        let templates = spec.signature.inputs.iter().flat_map(|input| &input.2).map(as_pattern);
        for pattern in patterns.chain(templates) {
            spine.note(&pattern);
        }
        spine.places.sort_unstable();
        spine.places.dedup();
        spine
    }

    /// Adds the ways to a pattern's labels, and says whether it has any.
    fn note(&mut self, pattern: &Pattern) -> bool {
        let Pattern::App(sym, args) = pattern else { return false };
        let mut any = false;
        for (place, (arg, &sort)) in args.iter().zip(&self.spec.signature.symbols[sym.0 as usize].args).enumerate() {
            if sort == self.sort || self.note(arg) {
                self.places.push((*sym, place));
                any = true;
            }
        }
        any
    }

    /// The labels of a pattern for a formula, from left to right.
    pub fn labels(&self, pattern: &Pattern) -> Result<Vec<Label>, Fault> {
        let Pattern::App(sym, args) = pattern else {
            return Err((
                "has a metavariable where a labelled formula may stand",
                "write the label out, as in `W : A`",
            ));
        };
        let (sorts, mut labels) = (&self.spec.signature.symbols[sym.0 as usize].args, Vec::new());
        for (place, arg) in args.iter().enumerate().filter(|(place, _)| self.places.contains(&(*sym, *place))) {
            match arg {
                _ if sorts[place] != self.sort => labels.extend(self.labels(arg)?),
                Pattern::Meta(slot, None) => labels.push(Some(*slot)),
                Pattern::Wild => labels.push(None),
                _ => {
                    return Err((
                        "names or builds a label",
                        "use a metavariable for each label, and `@constant()` for a new one",
                    ));
                }
            }
        }
        Ok(labels)
    }

    /// The pattern with `_` for each label.
    fn unlabelled(&self, pattern: &Pattern, rule: &Rule) -> Pattern {
        match pattern {
            Pattern::App(sym, args) => Pattern::App(*sym, args.iter().map(|arg| self.unlabelled(arg, rule)).collect()),
            Pattern::Meta(slot, _) if rule.metas[*slot].sort == self.sort => Pattern::Wild,
            _ => pattern.clone(),
        }
    }

    /// Whether the rule is `R(U, V) ; R(V, W) --> R(U, W)`.
    pub fn is_transitivity(&self, rule: &Rule) -> bool {
        let ([one, other], [conclusion]) = (&rule.premises()[..], &rule.conclusions()[..]) else { return false };
        let ends = [one, other, conclusion].map(|edge| self.labels(edge).unwrap_or_default());
        let ([a, b], [c, d], [e, f]) = (&ends[0][..], &ends[1][..], &ends[2][..]) else { return false };
        let composes = b == c && (a, d) == (e, f) || d == a && (c, b) == (e, f);
        let is_general = a != b && c != d && e != f && [a, b, c, d].iter().all(|label| label.is_some());
        let is_one_relation =
            [one, other].iter().all(|it| self.unlabelled(it, rule) == self.unlabelled(conclusion, rule));
        composes && is_general && is_one_relation && rule.effect == Effect::Keep && rule.clauses.is_empty()
    }

    /// Whether each instance of a rule stays one, or becomes needless, when its labels are renamed or made equal.
    pub fn is_schematic(&self, rule: &Rule) -> Result<(), Fault> {
        if rule.effect == Effect::Tree {
            return Err(("has tails", "let a label be a world or a branch be one, not both"));
        }
        let is_label = |slot: &Slot| rule.metas[*slot].sort == self.sort;
        let has_labels = |pattern: &Pattern| {
            pattern.walk().iter().any(|part| match part {
                Pattern::App(sym, _) => {
                    self.places.iter().any(|it| it.0 == *sym)
                        || self.spec.signature.symbols[sym.0 as usize].sort == self.sort
                }
                _ => part.slots().iter().any(is_label),
            })
        };
        for clause in &rule.clauses {
            match clause {
                Clause::Generate(slot, Generator::Constant | Generator::Skolem(_) | Generator::Term)
                    if is_label(slot) => {}
                Clause::Generate(_, Generator::Branch) => {
                    return Err(("takes a term from the branch", "bind the label by a premise such as `W : _`"));
                }
                Clause::Generate(..) | Clause::Unify(..) | Clause::Extern(..) | Clause::Apply(..) => {
                    return Err(("computes something other than a label", "keep to `@constant()` for new labels"));
                }
                Clause::OnBranch(pattern, true) => drop(self.labels(pattern)?),
                Clause::OnBranch(..) | Clause::Unmatched(_) | Clause::Excluded(..) => {
                    return Err((
                        "asks that a formula is not on the branch",
                        "leave the condition out: the engine checks for loops itself",
                    ));
                }
                _ if clause.patterns().into_iter().any(has_labels)
                    || clause.defines().as_ref().is_some_and(is_label) =>
                {
                    return Err(("tests or defines a label", "use a metavariable for each label"));
                }
                _ => {}
            }
        }
        rule.conclusions().into_iter().try_for_each(|pattern| self.labels(pattern).map(drop))?;
        let premises = rule.premises();
        let labels = premises.iter().map(|premise| self.labels(premise)).collect::<Result<Vec<_>, Fault>>()?;
        let differ = |a: usize, b: usize| labels[a] != labels[b] || labels[a].contains(&None);
        let counts = |a: usize| (0..a).any(|b| differ(a, b) && may_coincide(premises[a], premises[b]));
        if (0..premises.len()).any(counts) && !self.is_transitivity(rule) {
            return Err((
                "joins two formulas of one shape at different labels",
                "say it of formulas, as in `W : □A ; R(W, V) --> V : □A`",
            ));
        }
        Ok(())
    }

    /// Whether rewriting commutes with renaming.
    pub fn is_blind(&self, rewrite: &Rule) -> bool {
        let all = || rewrite.premises().into_iter().chain(rewrite.conclusions()).flat_map(Pattern::walk);
        let sort_of = |sym: Sym| self.spec.signature.symbols[sym.0 as usize].sort;
        let touches = |sym: Sym| sort_of(sym) == self.sort || self.places.iter().any(|place| place.0 == sym);
        let is_local = || {
            let [left, right] = [rewrite.premises()[0], rewrite.conclusions()[0]].map(|side| self.labels(side).ok());
            // A second copy of the label would stand inside the formula, where a rule could compare it.
            let slots = rewrite.conclusions()[0].slots();
            let copies = slots.iter().filter(|&&slot| rewrite.metas[slot].sort == self.sort).count();
            copies <= 1 && rewrite.clauses.is_empty() && left == right && left.is_some_and(|labels| labels.len() == 1)
        };
        !all().filter_map(Pattern::head).any(touches) || is_local()
    }
}
