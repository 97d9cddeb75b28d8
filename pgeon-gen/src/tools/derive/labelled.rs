//! Labelled rules for first-order conditions.
//!
//! A conjunction extends a branch and a disjunction splits it. "For some" makes a constant, and "for all" takes the
//! relations that bound it as further premises, its guards. A part that does not fit into one rule gets a symbol and
//! rules of its own. A frame condition is a rule without a formula to start from.

use super::conditions::{cases, conjuncts, instantiates_body, renamed_apart};
use super::draft::Draft;
use super::language::Meta;
use super::rule::{Arrow, Clause, Formula, Head, Rule};
use super::scope::Scope;
use super::signs::{Predicate, Signs, declare_function};
use crate::error::Error;
use pgeon_runtime::calculus::{Condition, Element, Input, Meaning, TRUE, WORLDS};
use std::collections::BTreeMap;

/// Two guards of one shape may be one formula, which takes a further rule, and the ways for that grow exponentially.
/// A rule with more such pairs than this gathers its guards in several steps.
const MOST_ALIKE_PAIRS: usize = 3;

struct Deriver<'d, 's> {
    draft: &'d mut Draft<'s>,
    signs: Signs,
    /// The worlds that each rule makes, after the number of that rule.
    new_worlds: Vec<(usize, Vec<Meta>)>,
    /// Some rule finds every world by the formulas at it.
    visits_worlds: bool,
}

/// A premise that bounds the variables of a universal condition, and what it says.
struct Guard {
    formula: Formula,
    condition: Condition,
}

pub(super) fn derive(draft: &mut Draft) -> Result<(), Error> {
    let signs = Signs::declare(draft);
    let mut deriver = Deriver { draft, signs, new_worlds: Vec::new(), visits_worlds: false };
    deriver.connectives()?;
    deriver.global_premises()?;
    let first_of_frame = deriver.draft.rules.len();
    deriver.frame()?;
    if deriver.visits_worlds {
        deriver.signs.mark_empty_worlds(deriver.draft, &deriver.new_worlds, first_of_frame);
    }
    Ok(())
}

impl Deriver<'_, '_> {
    fn connectives(&mut self) -> Result<(), Error> {
        let language = &self.draft.language;
        let (semantics, world) = (language.semantics, language.metavariable("WVU", 0));
        let any = Formula::Meta(language.metavariable("ABCDE", 0));
        let clash = [true, false].map(|holds| self.signs.signed(&world, holds, any.clone()));
        self.draft.add("clash", Rule::closure(clash.into()));
        for (sym, meaning, args) in self.draft.language.connectives() {
            let Meaning::Truth(condition) = meaning else { continue };
            let symbol = self.draft.language.symbol(sym);
            let condition = renamed_apart(condition, semantics.variables);
            for (holds, condition) in [(true, condition.clone()), (false, condition.negated())] {
                let scope = Scope {
                    name: format!("{holds}_{}", symbol.name),
                    variables: BTreeMap::from([(0, (world.clone(), WORLDS))]),
                    args: args.iter().cloned().zip(symbol.args.iter().copied()).collect(),
                    clauses: Vec::new(),
                };
                let premise = self.signs.signed(&world, holds, Formula::applied(Head::Connective(sym), &args));
                self.rules(premise, &condition, scope)?;
            }
        }
        Ok(())
    }

    /// A scope whose one argument is any formula.
    fn formula_scope(&self, name: &str) -> Scope {
        let language = &self.draft.language;
        let args = vec![(language.metavariable("ABCDE", 0), language.spec.signature.formula_sort())];
        Scope { name: name.to_string(), args, ..Scope::default() }
    }

    fn global_premises(&mut self) -> Result<(), Error> {
        let language = &self.draft.language;
        let has_worlds = language.semantics.has_worlds();
        if !has_worlds && language.spec.signature.mapping(Input::Global).is_none() {
            return Ok(());
        }
        let types = [language.formula.clone()];
        let name = declare_function(self.draft, "everywhere", &types);
        let mut scope = self.formula_scope(&name);
        let formula = scope.args[0].0.clone();
        self.draft.declarations.push(format!("input global({formula}) = {name}({formula})"));
        let mut condition = Condition::Has(Element::Variable(1), 0, TRUE, None);
        if has_worlds {
            condition = Condition::Forall(1, WORLDS, condition.into());
        } else {
            scope.bind(&self.draft.language, 1, WORLDS);
        }
        self.rules(Formula::function(&name, &[formula]), &condition, scope)
    }

    fn frame(&mut self) -> Result<(), Error> {
        let semantics = self.draft.language.semantics;
        for (name, condition) in &semantics.frame {
            for part in conjuncts(&renamed_apart(condition, semantics.variables)) {
                self.universal(None, part, self.formula_scope(name))?;
            }
        }
        Ok(())
    }

    /// One formula that says what the condition does.
    fn formula(&mut self, condition: &Condition, scope: &mut Scope) -> Result<Formula, Error> {
        let language = &self.draft.language;
        let (predicate, holds) = match condition {
            Condition::Has(world, place, values, bound) => {
                let argument = Formula::Meta(scope.argument(language, *place, *bound));
                return Ok(self.signs.signed(&scope.element(language, *world).0, values & TRUE != 0, argument));
            }
            Condition::Related(holds, number, _) => (Predicate::Relation(*number), *holds),
            Condition::Same(holds, left, _) => (Predicate::Equality(scope.element(language, *left).1), *holds),
            _ => return self.part(condition, scope),
        };
        let args: Vec<Meta> = condition.elements().into_iter().map(|arg| scope.element(language, arg).0).collect();
        Ok(Formula::function(&self.signs.predicate(self.draft, predicate, holds), &args))
    }

    /// A new symbol for a compound condition, with the rules that make it true.
    fn part(&mut self, condition: &Condition, outer: &mut Scope) -> Result<Formula, Error> {
        if instantiates_body(condition) {
            let name = &outer.name;
            return Err(Error::new(format!(
                "the rule `{name}` cannot be derived: the truth condition of its binder must start with the only \
                 quantifier over the bound variable, as `for some x: A` does"
            )));
        }
        let mut inner = Scope { clauses: Vec::new(), ..outer.clone() };
        let mut condition = condition.clone();
        self.pass_instances(&mut condition, outer, &mut inner);
        let formula = self.symbol_for(&condition, &mut inner);
        self.rules(formula.clone(), &condition, inner)?;
        Ok(formula)
    }

    /// Makes each instance of a binder's body in a condition an argument of its own.
    fn pass_instances(&self, condition: &mut Condition, outer: &mut Scope, inner: &mut Scope) {
        match condition {
            Condition::Has(_, place, _, bound @ Some(_)) => {
                let argument = (outer.argument(&self.draft.language, *place, bound.take()), outer.args[*place].1);
                *place = inner.args.iter().position(|known| *known == argument).unwrap_or_else(|| {
                    inner.args.push(argument);
                    inner.args.len() - 1
                });
            }
            Condition::And(parts) | Condition::Or(parts) => {
                parts.iter_mut().for_each(|part| self.pass_instances(part, outer, inner));
            }
            Condition::Forall(_, _, body) | Condition::Exists(_, _, body) => self.pass_instances(body, outer, inner),
            _ => {}
        }
    }

    /// Declares a function that means the condition, and applies it to all of the scope that the condition speaks of.
    /// The scope keeps only those variables, and takes the function's name.
    fn symbol_for(&mut self, condition: &Condition, scope: &mut Scope) -> Formula {
        let language = &self.draft.language;
        let (elements, parts) = (condition.elements(), condition.walk());
        scope.variables.retain(|&variable, _| elements.contains(&Element::Variable(variable)));
        let (mut args, mut types) = (Vec::new(), Vec::new());
        for (meta, domain) in scope.variables.values() {
            if *domain != WORLDS || language.semantics.has_worlds() {
                args.push(meta.clone());
                types.push(language.domain(*domain).to_string());
            }
        }
        for (place, (meta, sort)) in scope.args.iter().enumerate() {
            let is_read = parts.iter().any(|part| matches!(part, Condition::Has(_, own, ..) if *own == place));
            if is_read || elements.contains(&Element::Argument(place)) {
                args.push(meta.clone());
                types.push(language.sort(*sort).to_string());
            }
        }
        scope.name = declare_function(self.draft, &format!("{}_part", scope.name), &types);
        let formula = Formula::function(&scope.name, &args);
        let statement = scope.clone().statement(&self.draft.language, condition);
        self.draft.meanings.push(format!("{}  iff {statement}", formula.text(&self.draft.language)));
        formula
    }

    /// Adds the rules that make a condition true, wherever the premise stands.
    fn rules(&mut self, premise: Formula, condition: &Condition, mut scope: Scope) -> Result<(), Error> {
        let cases = match condition {
            Condition::Forall(..) => return self.universal(Some(premise), condition, scope),
            Condition::Exists(..) => vec![self.witnesses(condition, &mut scope)],
            _ => cases(condition),
        };
        let branches = self.branches(cases, &mut scope)?;
        let number = self.draft.rules.len();
        self.draft.add(
            &scope.name,
            Rule { premises: vec![premise], arrow: Arrow::Replace, branches, clauses: scope.clauses },
        );
        if let Some(added) = self.draft.rules.get(number) {
            let mut worlds = Vec::new();
            for (meta, domain) in scope.variables.into_values() {
                if domain == WORLDS && added.rule.clauses.contains(&Clause::Constant(meta.clone())) {
                    worlds.push(meta);
                }
            }
            self.new_worlds.push((number, worlds));
        }
        Ok(())
    }

    /// Makes constants for the variables that a condition starts with, and returns what is to hold of them.
    fn witnesses<'c>(&self, mut condition: &'c Condition, scope: &mut Scope) -> Vec<&'c Condition> {
        while let Condition::Exists(variable, domain, body) = condition {
            let name = scope.bind(&self.draft.language, *variable, *domain);
            scope.clauses.push(Clause::Constant(name));
            condition = body;
        }
        let mut wanted = Vec::new();
        for part in conjuncts(condition) {
            // A binder's body cannot be handed on to a further rule, so its variable gets a value in this one.
            if matches!(part, Condition::Exists(..)) && instantiates_body(part) {
                wanted.extend(self.witnesses(part, scope));
            } else {
                wanted.push(part);
            }
        }
        wanted
    }

    fn branches(&mut self, cases: Vec<Vec<&Condition>>, scope: &mut Scope) -> Result<Vec<Vec<Formula>>, Error> {
        cases.into_iter().map(|case| case.into_iter().map(|part| self.formula(part, scope)).collect()).collect()
    }

    /// Adds the rules for a condition on all values of some variables. Without a premise, it is a frame condition.
    fn universal(&mut self, premise: Option<Formula>, condition: &Condition, mut scope: Scope) -> Result<(), Error> {
        let given: Vec<Element> = scope.variables.keys().copied().map(Element::Variable).collect();
        let mut guards = Vec::new();
        let mut alternatives = Vec::new();
        let mut unguarded = Vec::new();
        let mut waiting = vec![condition];
        while let Some(part) = waiting.pop() {
            match part {
                Condition::Forall(variable, domain, body) => {
                    scope.bind(&self.draft.language, *variable, *domain);
                    unguarded.push(*variable);
                    waiting.push(body);
                }
                Condition::Or(parts) => waiting.extend(parts.iter().rev()),
                Condition::Related(false, ..) => guards.push(part.negated()),
                // An atom, like a relation, is true in the model of a branch only where the branch says so.
                Condition::Has(_, _, values, _) if premise.is_none() && values & TRUE == 0 => {
                    guards.push(part.negated());
                }
                _ => alternatives.push(part.clone()),
            }
        }
        let guarded: Vec<Element> = guards.iter().flat_map(Condition::elements).collect();
        unguarded.retain(|&variable| !guarded.contains(&Element::Variable(variable)));
        if premise.is_none() && condition.reads_formulas() {
            self.choose_atom(guards.iter().any(Condition::reads_formulas), &mut scope);
        }

        let conclusion = Condition::Or(alternatives);
        let mut needed = conclusion.elements();
        needed.extend(given);
        let mut premises: Vec<Formula> = premise.into_iter().collect();
        premises.extend(self.guards(guards, &needed, &mut scope.clone())?);
        let unguarded: Vec<_> = unguarded.iter().map(|variable| scope.variables[variable].clone()).collect();
        if let ([], [(world, WORLDS)]) = (&premises[..], &unguarded[..])
            && !self.draft.language.names_worlds()
        {
            premises.push(self.signs.at(world, Formula::Any));
            self.visits_worlds = true;
        } else {
            scope.clauses.extend(unguarded.into_iter().map(|(meta, _)| Clause::AnyTerm(meta)));
        }
        if premises.is_empty() {
            premises.push(Formula::Any);
        }
        let branches = self.branches(cases(&conclusion), &mut scope)?;
        self.add_keeping(&scope.name, premises, branches, scope.clauses);
        Ok(())
    }

    /// Has the rule of a frame condition apply to atoms only. Unless a guard finds one, it applies to each.
    fn choose_atom(&self, is_guarded: bool, scope: &mut Scope) {
        let atom = scope.args[0].0.clone();
        if !is_guarded {
            // Where there are binders, an atom such as `p(c)` need be no part of the problem.
            let choice = if self.draft.language.has_binders() { Clause::AnyTerm } else { Clause::Subformula };
            scope.clauses.push(choice(atom.clone()));
        }
        scope.clauses.push(Clause::IsAtom(atom));
    }

    fn add_keeping(&mut self, name: &str, premises: Vec<Formula>, branches: Vec<Vec<Formula>>, clauses: Vec<Clause>) {
        for form in (Rule { premises, arrow: Arrow::Keep, branches, clauses }).with_coincidences() {
            self.draft.add(name, form);
        }
    }

    /// The premises that say that all the conditions hold. While too many look alike, two give way to a new symbol.
    /// The rest of the rule speaks of the elements that are `needed`.
    fn guards(
        &mut self,
        conditions: Vec<Condition>,
        needed: &[Element],
        scope: &mut Scope,
    ) -> Result<Vec<Formula>, Error> {
        let mut guards = Vec::new();
        for condition in conditions {
            guards.push(Guard { formula: self.formula(&condition, scope)?, condition });
        }
        while alike_pairs(&guards) > MOST_ALIKE_PAIRS {
            let first = guards.remove(0);
            let elements = first.condition.elements();
            let is_linked = |guard: &Guard| guard.condition.elements().iter().any(|own| elements.contains(own));
            let second = guards.remove(guards.iter().position(is_linked).unwrap_or(0));
            let mut still_needed = needed.to_vec();
            still_needed.extend(guards.iter().flat_map(|guard| guard.condition.elements()));
            let joined = self.join([first, second], &still_needed, scope);
            guards.insert(0, joined);
        }
        Ok(guards.into_iter().map(|guard| guard.formula).collect())
    }

    /// One guard that stands for two, with the rule that derives it. It forgets the variables that are not needed.
    fn join(&mut self, pair: [Guard; 2], needed: &[Element], scope: &mut Scope) -> Guard {
        let premises = pair.iter().map(|guard| guard.formula.clone()).collect();
        let mut condition = Condition::And(pair.map(|guard| guard.condition).into());
        for element in condition.elements() {
            if let Element::Variable(variable) = element
                && !needed.contains(&element)
                && let Some((_, domain)) = scope.variables.remove(&variable)
            {
                condition = Condition::Exists(variable, domain, condition.into());
            }
        }
        let mut own = scope.clone();
        let formula = self.symbol_for(&condition, &mut own);
        self.add_keeping(&own.name, premises, vec![vec![formula.clone()]], Vec::new());
        Guard { formula, condition }
    }
}

fn alike_pairs(guards: &[Guard]) -> usize {
    let earlier_alike = |place: usize| {
        guards[..place].iter().filter(|earlier| earlier.formula.has_shape_of(&guards[place].formula)).count()
    };
    (0..guards.len()).map(earlier_alike).sum()
}
