//! A compiled rule as the engines use it, where there is nothing to go by but its functions.

use super::rule::{Clause, Generator, Item, Premise, Rest, Rule};
use crate::program::{self, BranchPattern, Builder, Formula, Function, Matcher, Matching};
use pgeon_core::rules::{self, Meta, Pattern, Slot};
use pgeon_core::term::Sort;

/// The rule with a stand-in for each of its patterns.
pub(super) fn rule(compiled: &Rule) -> program::Rule {
    let unknown = Meta { name: String::new(), sort: Sort::OPAQUE };
    let mut stand_ins = StandIns { metas: vec![unknown; compiled.slots], functions: Vec::new() };
    let mut data = rules::Rule::new(compiled.name, compiled.source, compiled.effect);
    data.left.clear();
    for pattern in &compiled.left {
        let premises = pattern.premises.iter().map(|premise| stand_ins.premise(premise)).collect();
        let tails = pattern.tails.iter().map(|tail| stand_ins.tail(tail)).collect();
        data.left.push(rules::Branch { premises, tails });
    }
    data.clauses = stand_ins.clauses(&compiled.clauses);
    for items in &compiled.right {
        data.right.push(items.iter().map(|item| stand_ins.item(item)).collect());
    }
    for fold in &compiled.folds {
        let last = stand_ins.builder(fold.last);
        data.folds.push(rules::Fold { slot: fold.slot, tail: fold.tail, sym: fold.sym, last });
    }
    if let Some(spread) = &compiled.spread {
        let member = stand_ins.matcher(spread.matches);
        data.spread = Some(rules::Spread { branch: spread.branch, tail: spread.tail, member });
    }
    data.rest = compiled.rest.into();
    data.recurrence = compiled.recurrence;
    data.metas = stand_ins.metas;
    program::Rule { functions: Some(stand_ins.functions), ..with_data(compiled, data) }
}

/// The rule that runs the compiled premises and conclusions, and goes by `data` for all else.
pub(super) fn with_data(compiled: &Rule, data: rules::Rule) -> program::Rule {
    let pattern = |pattern: &super::rule::Pattern| BranchPattern {
        premises: pattern.premises.iter().map(prepared).collect(),
        tails: pattern.tails.iter().map(prepared).collect(),
    };
    let formula = |&(Item::Formula(builder) | Item::Tail(_, _, builder)): &Item| Formula::Compiled(builder);
    program::Rule {
        data,
        lasting_name: compiled.name,
        patterns: compiled.left.iter().map(pattern).collect(),
        formulas: compiled.right.iter().map(|items| items.iter().map(formula).collect()).collect(),
        in_context: compiled.in_context,
        functions: None,
    }
}

fn prepared(premise: &Premise) -> program::Premise {
    program::Premise {
        head: premise.head,
        slots: premise.slots.to_vec(),
        matching: Matching::Compiled(premise.matches),
        sought: premise.build.map(Formula::Compiled),
    }
}

impl From<Rest> for rules::Rest {
    fn from(rest: Rest) -> Self {
        match rest {
            Rest::Kept(unifiers) => rules::Rest::Kept(unifiers.to_vec()),
            Rest::Dropped => rules::Rest::Dropped,
            Rest::Forbidden => rules::Rest::Forbidden,
        }
    }
}

/// Collects the functions of one rule.
struct StandIns {
    /// The rule's metavariables. Only those that a generator gives a value have a known type.
    metas: Vec<Meta>,
    functions: Vec<Function>,
}

impl StandIns {
    fn number(&mut self, function: Function) -> usize {
        self.functions.push(function);
        self.functions.len() - 1
    }

    fn pattern(&mut self, function: Function) -> Pattern {
        Pattern::Meta(self.metas.len() + self.number(function), None)
    }

    fn builder(&mut self, builder: Builder) -> Pattern {
        self.pattern(Function::Builder(builder))
    }

    fn matcher(&mut self, matcher: Matcher) -> Pattern {
        self.pattern(Function::Matcher(matcher))
    }

    fn premise(&mut self, premise: &Premise) -> Pattern {
        self.pattern(Function::Premise(prepared(premise)))
    }

    fn tail(&mut self, tail: &Premise) -> rules::Tail {
        let slot = tail.slots.first().copied().unwrap_or_default();
        rules::Tail { slot, pattern: self.premise(tail), constraints: Vec::new() }
    }

    fn item(&mut self, item: &Item) -> rules::Item {
        match *item {
            Item::Formula(builder) => rules::Item::Formula(self.builder(builder)),
            Item::Tail(tail, unifiers, builder) => rules::Item::Tail(tail, unifiers.to_vec(), self.builder(builder)),
        }
    }

    fn clauses(&mut self, clauses: &[Clause]) -> Vec<rules::Clause> {
        clauses.iter().map(|clause| self.clause(clause)).collect()
    }

    fn clause(&mut self, clause: &Clause) -> rules::Clause {
        match *clause {
            Clause::Let(slot, builder) => rules::Clause::Let(slot, self.builder(builder)),
            Clause::Test(test) => rules::Clause::Extern(self.number(Function::Test(test)), Vec::new()),
            Clause::Generate(slot, generator) => rules::Clause::Generate(slot, self.generator(slot, generator)),
            Clause::Present(builder) => rules::Clause::OnBranch(self.builder(builder), true),
            Clause::Absent(builder) => rules::Clause::OnBranch(self.builder(builder), false),
            Clause::Unmatched(matcher) => rules::Clause::Unmatched(self.matcher(matcher)),
            Clause::Excluded(premises, clauses) => {
                let patterns = premises.iter().map(|premise| self.premise(premise)).collect();
                rules::Clause::Excluded(patterns, self.clauses(clauses))
            }
            Clause::Bind(slot, matcher) => rules::Clause::Bind(slot, self.matcher(matcher)),
            Clause::Unify([left, right], unifier) => {
                let number = self.number(Function::Unifier(unifier));
                rules::Clause::Unify(self.builder(left), self.builder(right), Some(number))
            }
            Clause::Apply(slot, builder, unifier) => rules::Clause::Apply(slot, self.builder(builder), unifier),
        }
    }

    fn generator(&mut self, slot: Slot, generator: Generator) -> rules::Generator {
        let (sort, data) = match generator {
            Generator::Fresh(sort) => (sort, rules::Generator::Fresh),
            Generator::Skolem(sort, body) => (sort, rules::Generator::Skolem(body)),
            Generator::Applied(sort, args) => {
                (sort, rules::Generator::Applied(args.iter().map(|&arg| self.builder(arg)).collect()))
            }
            Generator::Constant(sort) => (sort, rules::Generator::Constant),
            Generator::Term(sort) => (sort, rules::Generator::Term),
            Generator::Branch(sort) => (sort, rules::Generator::Branch),
            Generator::Subformula(sort, whole) => {
                (sort, rules::Generator::Subformula(whole.map(|whole| self.builder(whole))))
            }
            Generator::Names(sort, join, none) => (sort, rules::Generator::Names(join, self.builder(none))),
            Generator::Replace(parts, both_ways) => {
                (Sort::OPAQUE, rules::Generator::Replace(parts.map(|part| self.builder(part)).into(), both_ways))
            }
            Generator::Extern(function) => {
                (Sort::OPAQUE, rules::Generator::Extern(self.number(Function::Generator(function)), Vec::new()))
            }
        };
        self.metas[slot].sort = sort;
        data
    }
}
