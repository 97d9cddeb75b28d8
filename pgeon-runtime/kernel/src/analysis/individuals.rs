//! Whether rules treat all terms alike.
//!
//! A rule is *uniform* if each of its instances stays one, or adds nothing to the branch, when terms take the place of
//! its free variables. Matching and equality survive any substitution. What does not is a test that two things differ,
//! or that a term has some form, and the demand that two premises be two formulas.

use super::patterns::{Objection, is_idle_on_equal_premises, may_coincide, may_overlap, pairs, plug};
use pgeon_core::calculus::{Calculus, Signature};
use pgeon_core::rules::{Clause, Effect, Generator, Item, Pattern, Rest, Rule};
use pgeon_core::term::{Kind, Sort};

const TELLS_TERMS_APART: Objection = "tells terms apart";

/// The types whose free variables may stand for all terms.
pub struct Individuals<'c> {
    signature: &'c Signature,
    sorts: Vec<Sort>,
}

impl<'c> Individuals<'c> {
    /// They are the types that a binder binds, or that a rule takes or makes terms of. There are none if one of those
    /// can hold a formula: a substitution could then change the form of a formula, which rules do test.
    pub fn new(calculus: &'c Calculus) -> Self {
        let signature = &calculus.signature;
        let mut sorts = Vec::new();
        for symbol in &signature.symbols {
            if let Kind::Binder(sort) = symbol.kind {
                sorts.push(sort);
            }
        }
        for generated in calculus.rules.iter().flat_map(Rule::generated) {
            if generated.generator.invents() || matches!(generated.generator, Generator::Term | Generator::Branch) {
                sorts.push(generated.sort);
            }
        }
        let are_formulas = sorts.contains(&signature.main) || sorts.contains(&signature.formula_sort());
        let mut functions = signature.symbols.iter().filter(|symbol| sorts.contains(&symbol.sort));
        let hold_only_terms = functions
            .all(|function| function.kind == Kind::Connective && function.args.iter().all(|arg| sorts.contains(arg)));
        if are_formulas || !hold_only_terms {
            sorts.clear();
        }
        Individuals { signature, sorts }
    }

    pub fn contains(&self, sort: Sort) -> bool {
        self.sorts.contains(&sort)
    }

    /// Checks a rule or a rewrite rule.
    pub fn check_uniform(&self, rule: &Rule) -> Result<(), Objection> {
        if rule.effect == Effect::Tree && !closes_by_unifying(rule) {
            return Err("has tails");
        }
        let mut premises: Vec<Pattern> = rule.premises().into_iter().cloned().collect();
        for clause in &rule.clauses {
            self.check_clause(rule, clause)?;
            if let Clause::Unify(left, right, _) = clause {
                identify(&mut premises, left, right);
            }
        }
        let may_merge = pairs(&premises).any(|(one, other)| may_coincide(one, other));
        if may_merge && !is_idle_on_equal_premises(rule) && !replaces_in_any_formula(rule) {
            return Err("joins two formulas of one shape, which must differ");
        }
        if rule.premises().into_iter().any(|premise| self.has_function(premise)) {
            return Err(TELLS_TERMS_APART);
        }
        Ok(())
    }

    fn check_clause(&self, rule: &Rule, clause: &Clause) -> Result<(), Objection> {
        let tells_terms_apart = match clause {
            Clause::Let(..) | Clause::Scoped(_) | Clause::Unify(..) | Clause::Apply(..) => false,
            Clause::Same(.., true) | Clause::OnBranch(_, true) => false,
            Clause::Same(.., false) | Clause::Extern(..) | Clause::Bind(..) => true,
            Clause::Atom(subject, _) => self.is_term(rule, subject),
            Clause::Matches(_, pattern, true) => self.has_function(pattern),
            // A metavariable in the pattern could ask that two terms differ.
            Clause::Matches(_, pattern, false) => self.has_function(pattern) || !pattern.slots().is_empty(),
            Clause::Generate(_, Generator::Replace(parts, _)) => parts.iter().any(|part| self.has_function(part)),
            Clause::Generate(
                slot,
                Generator::Term | Generator::Branch | Generator::Fresh | Generator::Constant | Generator::Skolem(_),
            ) if self.contains(rule.metas[*slot].sort) => false,
            Clause::Generate(..) => return Err("generates something other than a term"),
            Clause::OnBranch(_, false) | Clause::Unmatched(_) | Clause::Excluded(..) => {
                return Err("asks that a formula is not on the branch");
            }
        };
        if tells_terms_apart { Err(TELLS_TERMS_APART) } else { Ok(()) }
    }

    fn is_term(&self, rule: &Rule, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Meta(slot, _) => self.contains(rule.metas[*slot].sort),
            Pattern::App(sym, _) => self.contains(self.signature.symbols[sym.0 as usize].sort),
            Pattern::Wild | Pattern::Bound(_) => false,
        }
    }

    /// Whether a pattern has a symbol that makes an individual.
    fn has_function(&self, pattern: &Pattern) -> bool {
        let mut symbols = pattern.walk().into_iter().filter_map(Pattern::head);
        symbols.any(|sym| self.contains(self.signature.symbols[sym.0 as usize].sort))
    }
}

/// Whether a rule closes a branch by unifying, and does nothing else. Where the two terms are equal already, the
/// unifier is empty, and the rule closes the branch like any other.
fn closes_by_unifying(rule: &Rule) -> bool {
    let closes_one_branch = rule.left.len() == 1 && rule.right.is_empty() && rule.rest == Rest::Kept(vec![0]);
    let allows_any_formula = matches!(rule.tails()[..], [tail] if tail.takes_all());
    closes_one_branch && allows_any_formula && matches!(rule.clauses[..], [Clause::Unify(_, _, None)])
}

/// Makes premises what they are in the instances where two patterns are equal, and their unifier is empty. `P ; ¬Q`
/// with `mgu(P, Q)` becomes `Q ; ¬Q`.
fn identify(premises: &mut [Pattern], left: &Pattern, right: &Pattern) {
    match (left, right) {
        (Pattern::Meta(slot, None), value) | (value, Pattern::Meta(slot, None)) => {
            for premise in premises {
                *premise = plug(premise, *slot, value);
            }
        }
        (Pattern::App(_, lefts), Pattern::App(_, rights)) => {
            for (left, right) in lefts.iter().zip(rights) {
                identify(premises, left, right);
            }
        }
        _ => {}
    }
}

/// Whether a rule has the form `S = T ; A --> B where { B = A[S <- T] }`. Its two premises can become one formula. But
/// it says that equals may replace equals in any formula at all, and so in the equation itself.
fn replaces_in_any_formula(rule: &Rule) -> bool {
    let [Clause::Generate(result, Generator::Replace(parts, _))] = &rule.clauses[..] else { return false };
    let [subject, _, _] = &**parts;
    let premises = rule.premises();
    let takes_any_formula = premises.len() == 2 && subject.head().is_none() && premises.contains(&subject);
    takes_any_formula && rule.right == [[Item::Formula(Pattern::Meta(*result, None))]]
}

/// Whether a rule has one premise, and applies to a formula or not by the form of that formula alone.
fn goes_by_form(rule: &Rule) -> bool {
    matches!(rule.premises()[..], [only] if only.is_linear()) && rule.clauses.iter().all(Clause::is_certain)
}

/// Whether the lifting lemma holds for these rules: a closed tableau with terms in the place of the values of
/// `@fresh()` is one with the variables too. It is if new variables can be had again and again, and only unification
/// compares terms.
pub fn can_be_lifted(rules: &[&Rule]) -> bool {
    let makes_variables = |rule: &Rule| rule.generators().contains(&&Generator::Fresh);
    let lifts = |rule: &Rule| {
        let is_repeatable = rule.effect == Effect::Keep || !makes_variables(rule);
        closes_by_unifying(rule) || (goes_by_form(rule) && is_repeatable)
    };
    !rules.iter().any(|rule| makes_variables(rule)) || rules.iter().all(|rule| lifts(rule))
}

/// Whether the form of a formula alone tells which of these rules replaces it, and no rule replaces subterms. No
/// substitution then makes two rules compete for one formula.
pub fn replace_by_form(rules: &[&Rule]) -> bool {
    let replacing: Vec<&Rule> = rules.iter().copied().filter(|rule| rule.effect == Effect::Replace).collect();
    let mut generators = rules.iter().flat_map(|rule| rule.generators());
    replacing.iter().all(|rule| goes_by_form(rule))
        && !pairs(&replacing).any(|(one, other)| may_overlap(one.premises()[0], other.premises()[0]))
        && !generators.any(|generator| matches!(generator, Generator::Replace(..)))
}

/// Whether it can matter to a rule that two terms differ: it has a condition that may say so, or it needs two formulas
/// of one shape. A premise that takes any formula, as in `A ; ¬A`, is not read as counting.
pub fn counts_terms(rule: &Rule) -> bool {
    let premises = rule.premises();
    let have_shapes = premises.iter().all(|premise| premise.head().is_some());
    let needs_two_alike = have_shapes && pairs(&premises).any(|(one, other)| may_overlap(one, other));
    let may_compare = |clause: &Clause| matches!(clause, Clause::Same(.., false) | Clause::Extern(..));
    needs_two_alike || rule.asks_absence() || rule.clauses.iter().any(may_compare)
}
