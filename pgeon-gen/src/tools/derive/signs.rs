//! The symbols that a labelled calculus adds to its logic: signs, labels, and relations.

use super::draft::Draft;
use super::language::{Meta, SIGN};
use super::rule::{Arrow, Clause, Formula, Head, Rule};
use pgeon_runtime::calculus::{Domain, WORLDS};
use pgeon_runtime::term::is_name_char;
use std::collections::BTreeMap;

/// What a literal of a condition speaks of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Predicate {
    Relation(usize),
    Equality(Domain),
}

pub(super) struct Signs {
    holds: String,
    fails: String,
    /// What stands between a label and a signed formula, if the logic has worlds.
    label: Option<String>,
    /// The type of a formula with its sign.
    signed_type: String,
    /// The function that says that a predicate holds, or that it fails.
    predicates: BTreeMap<(Predicate, bool), String>,
}

/// Declares a function that makes something to stand on a branch, and returns its name.
pub(super) fn declare_function(draft: &mut Draft, name: &str, types: &[String]) -> String {
    let name = draft.language.symbol_name(name);
    let types: String = types.iter().map(|name| format!("{name} ")).collect();
    draft.declarations.push(format!("function {name} : {types}-> {}", draft.language.main));
    name
}

impl Signs {
    /// Declares the signs, the labels, and how premises and conjectures get them.
    pub fn declare(draft: &mut Draft) -> Signs {
        let (language, lines) = (&mut draft.language, &mut draft.declarations);
        let has_worlds = language.semantics.has_worlds();
        let signed_type = if has_worlds { language.type_name("signed") } else { language.main.clone() };
        // A sign would be read in the place of a metavariable that the logic's own definitions have.
        let definitions = language.definitions().join(" ");
        let is_unused = |name: &&str| definitions.split(|c| !is_name_char(c)).all(|word| word != *name);
        let names = if ["T", "F"].iter().all(is_unused) { ["T", "F"] } else { ["Holds", "Fails"] };
        let [holds, fails] = names.map(|name| language.symbol_name(name));
        let formula = language.metavariable("ABCDE", 0);
        if has_worlds {
            lines.push(format!("type {signed_type}"));
        }
        lines.push("/// The formula is true; it is false.".to_string());
        lines.push(format!("function {holds} {fails} : {} -> {signed_type}", language.formula));
        for (sign, not) in [(&holds, ""), (&fails, "not ")] {
            lines.push(format!("notation {sign} \"{sign} _\" {SIGN}"));
            draft.meanings.push(format!("{sign} {formula}  iff {not}{formula}"));
        }
        let mut label = None;
        let mut at_root = String::new();
        if has_worlds {
            let [at, root] = ["at", "w0"].map(|name| language.symbol_name(name));
            let (world, worlds) = (language.metavariable("WVU", 0), language.domain(WORLDS));
            let sign = [":", "@", "⊩"].into_iter().find(|sign| language.is_free(sign)).unwrap_or("::");
            lines.push(format!("function {at} : {worlds} {signed_type} -> {}", language.main));
            lines.push(format!("function {root} : -> {worlds}"));
            lines.push(format!("notation {at} \"_ {sign} _\" {}", SIGN - 1));
            draft.meanings.push(format!("{world} {sign} {formula}  iff {world} ⊩ {formula}"));
            at_root = format!("{root} {sign} ");
            label = Some(sign.to_string());
        }
        lines.push(format!("input axiom({formula}) = {at_root}{holds} {formula}"));
        lines.push(format!("input conjecture({formula}) = {at_root}{fails} {formula}"));
        Signs { holds, fails, label, signed_type, predicates: BTreeMap::new() }
    }

    /// Something at a world, if there are worlds.
    pub fn at(&self, world: &str, signed: Formula) -> Formula {
        match &self.label {
            Some(sign) => Formula::Compound(Head::Infix(sign.clone()), vec![Formula::Meta(world.to_string()), signed]),
            None => signed,
        }
    }

    pub fn signed(&self, world: &str, holds: bool, formula: Formula) -> Formula {
        let sign = if holds { &self.holds } else { &self.fails };
        self.at(world, Formula::Compound(Head::Prefix(sign.clone()), vec![formula]))
    }

    /// The function that says that a predicate holds, or fails. Its first use declares it, with its rules.
    pub fn predicate(&mut self, draft: &mut Draft, predicate: Predicate, holds: bool) -> String {
        if let Some(known) = self.predicates.get(&(predicate, holds)) {
            return known.clone();
        }
        let language = &draft.language;
        let not = if holds { "" } else { "not " };
        let domains = match predicate {
            Predicate::Relation(number) => language.semantics.relations[number].1.clone(),
            Predicate::Equality(domain) => vec![domain; 2],
        };
        let types: Vec<String> = domains.iter().map(|&domain| language.domain(domain).to_string()).collect();
        let args: Vec<Meta> = (0..domains.len()).map(|place| language.metavariable("XYZ", place)).collect();
        let (wanted_name, statement) = match predicate {
            Predicate::Relation(number) => {
                let relation = &language.semantics.relations[number].0;
                let name = if holds { relation.clone() } else { format!("not_{relation}") };
                (name, format!("{relation}({})", args.join(", ")))
            }
            Predicate::Equality(_) => {
                (format!("{}_{}", if holds { "same" } else { "other" }, types[0]), args.join(" = "))
            }
        };
        let name = declare_function(draft, &wanted_name, &types);
        self.predicates.insert((predicate, holds), name.clone());
        let formula = Formula::function(&name, &args);
        // A function that has the name of a relation means that relation.
        let is_evident = holds && matches!(predicate, Predicate::Relation(_)) && name == wanted_name;
        if !is_evident {
            draft.meanings.push(format!("{}  iff {not}{statement}", formula.text(&draft.language)));
        }
        let rule = match (predicate, holds) {
            (Predicate::Relation(_), true) => return name,
            (Predicate::Relation(_), false) => {
                Rule::closure(vec![Formula::function(&self.predicate(draft, predicate, true), &args), formula])
            }
            (Predicate::Equality(_), true) => {
                let [whole, result] = [0, 1].map(|place| draft.language.metavariable("ABCDE", place));
                Rule {
                    premises: vec![formula, Formula::Meta(whole.clone())],
                    arrow: Arrow::Keep,
                    branches: vec![vec![Formula::Meta(result.clone())]],
                    clauses: vec![Clause::Replacement { result, whole, equals: [args[0].clone(), args[1].clone()] }],
                }
            }
            (Predicate::Equality(_), false) => {
                Rule::closure(vec![Formula::function(&name, &[args[0].clone(), args[0].clone()])])
            }
        };
        draft.add(&name, rule);
        name
    }

    /// Puts a formula that says nothing at each world that a rule makes and gives no other. A rule for every world,
    /// such as `W : _ --> R(W, W)`, would pass that world by.
    ///
    /// The rules from `first_of_frame` on would then make worlds for ever. They stay as they are for a first attempt,
    /// and get a second form with the mark.
    pub fn mark_empty_worlds(&self, draft: &mut Draft, new_worlds: &[(usize, Vec<Meta>)], first_of_frame: usize) {
        let is_at = |formula: &Formula, world: &Meta| matches!(formula, Formula::Compound(Head::Infix(_), args) if args[0] == Formula::Meta(world.clone()));
        let mut declared = None;
        for (number, worlds) in new_worlds {
            let mut marked = draft.rules[*number].rule.clone();
            for branch in &mut marked.branches {
                for world in worlds {
                    if !branch.iter().any(|formula| is_at(formula, world)) {
                        let mark: &String = declared.get_or_insert_with(|| draft.language.symbol_name("present"));
                        branch.push(self.at(world, Formula::function(mark, &[])));
                    }
                }
            }
            if *number < first_of_frame {
                draft.rules[*number].rule = marked;
            } else if marked != draft.rules[*number].rule {
                draft.add_thorough_form(*number, marked);
            }
        }
        if let Some(mark) = declared {
            draft.declarations.push("/// It says nothing, and lets the rules for every world find a new one.".into());
            draft.declarations.push(format!("function {mark} : -> {}", self.signed_type));
            draft.meanings.push(format!("{mark}  iff true"));
        }
    }
}
