//! The metavariables that stand for the variables and the arguments of a condition in one rule.

use super::language::{Language, Meta};
use super::rule::Clause;
use pgeon_runtime::calculus::{Condition, Domain, Element, TRUE, WORLDS};
use pgeon_runtime::term::Sort;
use std::collections::BTreeMap;

/// One rule in the making.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The name that the rule will have.
    pub name: String,
    pub variables: BTreeMap<usize, (Meta, Domain)>,
    pub args: Vec<(Meta, Sort)>,
    /// Its `where` block so far.
    pub clauses: Vec<Clause>,
}

impl Scope {
    fn unused(&self, language: &Language, letters: &str) -> Meta {
        let is_used = |name: &Meta| {
            self.variables.values().any(|(own, _)| own == name)
                || self.args.iter().any(|(own, _)| own == name)
                || self.clauses.iter().any(|clause| matches!(clause, Clause::Instance { result, .. } if result == name))
        };
        (0..).map(|number| language.metavariable(letters, number)).find(|name| !is_used(name)).unwrap_or_default()
    }

    /// Gives a variable its metavariable.
    pub fn bind(&mut self, language: &Language, variable: usize, domain: Domain) -> Meta {
        let name = self.unused(language, if domain == WORLDS { "WVU" } else { "XYZ" });
        self.variables.insert(variable, (name.clone(), domain));
        name
    }

    pub fn element(&self, language: &Language, element: Element) -> (Meta, Domain) {
        match element {
            Element::Variable(variable) => self.variables[&variable].clone(),
            Element::Argument(place) => {
                let (name, sort) = &self.args[place];
                (name.clone(), language.semantics.domain(*sort).unwrap_or(WORLDS))
            }
        }
    }

    /// The argument at this place. For a binder, that is its body with the value of a variable put in.
    pub fn argument(&mut self, language: &Language, place: usize, bound: Option<usize>) -> Meta {
        let argument = self.args[place].0.clone();
        let Some(variable) = bound else { return argument };
        let wanted = self.variables[&variable].0.clone();
        for clause in &self.clauses {
            if let Clause::Instance { result, body, value } = clause
                && (body, value) == (&argument, &wanted)
            {
                return result.clone();
            }
        }
        let result = self.unused(language, "ABCDE");
        self.clauses.push(Clause::Instance { result: result.clone(), body: argument, value: wanted });
        result
    }

    /// A condition as it is written in a `semantics` block.
    pub fn statement(&mut self, language: &Language, condition: &Condition) -> String {
        let not = |holds: bool| if holds { "" } else { "not " };
        let name = |element: &Element| self.element(language, *element).0;
        match condition {
            Condition::Related(holds, number, args) => {
                let args: Vec<Meta> = args.iter().map(name).collect();
                format!("{}{}({})", not(*holds), language.semantics.relations[*number].0, args.join(", "))
            }
            Condition::Same(holds, left, right) => format!("{}{} = {}", not(*holds), name(left), name(right)),
            Condition::Has(world, place, values, _) => {
                let at = if language.semantics.has_worlds() { format!("{} ⊩ ", name(world)) } else { String::new() };
                format!("{}{at}{}", not(values & TRUE != 0), self.args[*place].0)
            }
            Condition::And(parts) if parts.is_empty() => "true".to_string(),
            Condition::Or(parts) if parts.is_empty() => "false".to_string(),
            Condition::And(parts) | Condition::Or(parts) => {
                let word = if matches!(condition, Condition::And(_)) { " and " } else { " or " };
                let parts: Vec<String> = parts.iter().map(|part| self.statement(language, part)).collect();
                format!("({})", parts.join(word))
            }
            Condition::Forall(variable, domain, body) | Condition::Exists(variable, domain, body) => {
                let word = if matches!(condition, Condition::Forall(..)) { "all" } else { "some" };
                let name = self.bind(language, *variable, *domain);
                let sort = &language.semantics.domains[*domain];
                format!("(for {word} {name} in {sort}: {})", self.statement(language, body))
            }
        }
    }
}
