//! Whether rules treat all labels alike.
//!
//! A *renaming* maps labels to labels, and may map two to the same one. A rule is *uniform* if the renaming of each of
//! its instances is an instance again, or adds nothing to the branch. Matching survives any renaming. What does not is
//! a label that the rule names, a test that two things differ, and the demand that two premises be two formulas.

use super::patterns::{Objection, is_idle_on_equal_premises, may_coincide, pairs};
use pgeon_core::calculus::{Calculus, Signature, Template};
use pgeon_core::rules::{Clause, Effect, Generator, Pattern, Rule, Slot};
use pgeon_core::term::{Sort, Sym};
use rustc_hash::FxHashSet;

/// Where labels stand: the arguments that lead from the top of a formula to them, such as the first of `W : A`.
///
/// If a branch has labels only there, then a metavariable that stands elsewhere, as `A` does, has none in its value.
/// A renaming leaves that value alone, so a rule may test it in any way.
pub struct Spine<'c> {
    signature: &'c Signature,
    pub sort: Sort,
    /// Each is a symbol and the place of one of its arguments.
    places: FxHashSet<(Sym, usize)>,
    /// Some rule can put a label elsewhere, as `W : ↓x. A ==> W : A[W]` does. Then any value may have labels.
    leaks: bool,
}

impl<'c> Spine<'c> {
    /// The spine for labels of this type, as the rules and the mapping of the input show it.
    pub fn new(calculus: &'c Calculus, sort: Sort) -> Self {
        let signature = &calculus.signature;
        let mut spine = Spine { signature, sort, places: FxHashSet::default(), leaks: false };
        for rule in &calculus.rules {
            for pattern in rule.premises().into_iter().chain(rule.conclusions()) {
                spine.add_places(pattern);
            }
        }
        for (_, _, templates) in &signature.inputs {
            for template in templates {
                spine.add_places(&as_pattern(template));
            }
        }
        let leaks = |rule: &Rule| rule.conclusions().iter().any(|conclusion| spine.has_stray_label(rule, conclusion));
        spine.leaks = calculus.rules.iter().chain(&calculus.rewrites).any(leaks);
        spine
    }

    /// Whether this argument of a symbol is a label, or leads to one.
    pub fn has(&self, sym: Sym, place: usize) -> bool {
        self.places.contains(&(sym, place))
    }

    pub fn check_uniform(&self, rule: &Rule) -> Result<(), Objection> {
        if rule.effect == Effect::Tree {
            return Err("has tails");
        }
        for clause in &rule.clauses {
            self.check_clause(rule, clause)?;
        }
        for formula in rule.conclusions().into_iter().chain(rule.premises()) {
            self.labels(formula)?;
        }
        let may_merge = pairs(&rule.premises()).any(|(one, other)| self.may_merge(one, other));
        if may_merge && !is_idle_on_equal_premises(rule) {
            return Err("joins two formulas of one shape at different labels");
        }
        Ok(())
    }

    /// Whether a rewrite rule commutes with every renaming: it has no symbol of the spine, or it changes only what
    /// stands under one label.
    pub fn is_blind(&self, rewrite: &Rule) -> bool {
        let left = rewrite.premises()[0];
        let right = rewrite.conclusions()[0];
        if !self.has_symbol_for_labels(left) && !self.has_symbol_for_labels(right) {
            return true;
        }
        match (self.labels(left), self.labels(right)) {
            (Ok(before), Ok(after)) => before.len() == 1 && before == after && rewrite.clauses.is_empty(),
            _ => false,
        }
    }

    fn check_clause(&self, rule: &Rule, clause: &Clause) -> Result<(), Objection> {
        let is_label = |slot: Slot| rule.metas[slot].sort == self.sort;
        let mentions_label =
            |pattern: &Pattern| self.has_symbol_for_labels(pattern) || pattern.slots().into_iter().any(is_label);
        match clause {
            // `@term()` can give the new name as well as the old. A new label can be chosen so that it is still new.
            Clause::Generate(slot, Generator::Term | Generator::Constant | Generator::Skolem(_)) if is_label(*slot) => {
                Ok(())
            }
            Clause::Generate(_, Generator::Branch) => Err("takes a term from the branch"),
            Clause::Generate(..) | Clause::Unify(..) | Clause::Apply(..) | Clause::Extern(..) => {
                Err("computes something other than a label")
            }
            // The formula is renamed with the branch that has it.
            Clause::OnBranch(formula, true) => self.labels(formula).map(drop),
            Clause::OnBranch(_, false) | Clause::Unmatched(_) | Clause::Excluded(..) => {
                Err("asks that a formula is not on the branch")
            }
            Clause::Same(.., false) | Clause::Matches(.., false) if self.leaks => Err("tests or defines a label"),
            Clause::Let(..)
            | Clause::Same(..)
            | Clause::Atom(..)
            | Clause::Matches(..)
            | Clause::Scoped(_)
            | Clause::Bind(..) => {
                if clause.defines().is_some_and(is_label) || clause.patterns().into_iter().any(mentions_label) {
                    return Err("tests or defines a label");
                }
                Ok(())
            }
        }
    }

    /// Whether a renaming may make one formula of two premises. If they have the same labels, it cannot: they differ in
    /// a part that it leaves alone.
    fn may_merge(&self, one: &Pattern, other: &Pattern) -> bool {
        let labels = self.labels(one);
        let have_same_labels = labels == self.labels(other) && labels.is_ok_and(|all| !all.contains(&&Pattern::Wild));
        may_coincide(one, other) && (self.leaks || !have_same_labels)
    }

    /// The labels of a pattern for a formula, from left to right. It must spell the spine out, and name no label.
    fn labels<'p>(&self, pattern: &'p Pattern) -> Result<Vec<&'p Pattern>, Objection> {
        let Pattern::App(sym, args) = pattern else {
            return Err("has a metavariable where a labelled formula may stand");
        };
        let mut labels = Vec::new();
        for (place, arg) in args.iter().enumerate() {
            match arg {
                _ if !self.has(*sym, place) => {}
                _ if !self.takes_label(*sym, place) => labels.extend(self.labels(arg)?),
                Pattern::Meta(_, None) | Pattern::Wild => labels.push(arg),
                _ => return Err("names or builds a label"),
            }
        }
        Ok(labels)
    }

    /// Adds the ways to the labels of a pattern, and says whether it has any.
    fn add_places(&mut self, pattern: &Pattern) -> bool {
        let Pattern::App(sym, args) = pattern else { return false };
        let mut has_labels = false;
        for (place, arg) in args.iter().enumerate() {
            if self.takes_label(*sym, place) || self.add_places(arg) {
                self.places.insert((*sym, place));
                has_labels = true;
            }
        }
        has_labels
    }

    /// Whether a metavariable for a label stands off the spine.
    fn has_stray_label(&self, rule: &Rule, pattern: &Pattern) -> bool {
        let Pattern::App(sym, args) = pattern else { return false };
        args.iter().enumerate().any(|(place, arg)| {
            if self.has(*sym, place) {
                self.has_stray_label(rule, arg)
            } else {
                arg.slots().into_iter().any(|slot| rule.metas[slot].sort == self.sort)
            }
        })
    }

    /// Whether a pattern has a symbol that makes a label, or that leads to one.
    fn has_symbol_for_labels(&self, pattern: &Pattern) -> bool {
        pattern.walk().into_iter().filter_map(Pattern::head).any(|sym| {
            let symbol = &self.signature.symbols[sym.0 as usize];
            symbol.sort == self.sort || (0..symbol.args.len()).any(|place| self.has(sym, place))
        })
    }

    fn takes_label(&self, sym: Sym, place: usize) -> bool {
        self.signature.symbols[sym.0 as usize].args[place] == self.sort
    }
}

fn as_pattern(template: &Template) -> Pattern {
    match template {
        Template::App(sym, args) => Pattern::App(*sym, args.iter().map(as_pattern).collect()),
        Template::Hole(_) => Pattern::Wild,
    }
}
