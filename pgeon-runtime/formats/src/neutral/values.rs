//! Terms, conditionals and definitions.
//!
//! A term with conditionals in it has several cases, and an atom holds if it does in the case that applies. A
//! definition is put in the place of each use.

use super::translator::{Cases, Translator, Value};
use super::{BOOLEAN, Name, NodeId, Op};
use crate::Fault;
use crate::cursor::Parsed;
use pgeon_core::calculus::Input;
use pgeon_core::deep;
use pgeon_core::term::Term;
use smallvec::{SmallVec, smallvec};

/// The most cases that one atom may have.
const MAX_CASES: usize = 1 << 16;

type Arguments = SmallVec<[Term; 4]>;

impl Translator<'_, '_> {
    /// The formula that `build` makes of the node's arguments.
    pub(super) fn atom(&mut self, id: NodeId, build: impl Fn(&mut Self, &[Term]) -> Parsed<Term>) -> Parsed<Term> {
        let mut cases = Cases::new();
        for (condition, args) in self.arguments(id)? {
            cases.push((condition, build(self, &args)?));
        }
        self.by_cases(cases)
    }

    /// A formula that is a conditional, a `let`, or a name for another.
    pub(super) fn indirect_formula(&mut self, id: NodeId) -> Parsed<Term> {
        let cases = self.indirect(id, true)?;
        self.by_cases(cases)
    }

    fn by_cases(&mut self, cases: Cases<Term>) -> Parsed<Term> {
        let mut all = None;
        for (condition, formula) in cases {
            let case = self.joined(Input::Implies, condition, formula)?;
            all = Some(self.joined(Input::And, all, case)?);
        }
        all.map_or_else(|| self.connective(Input::True, &[]), Ok)
    }

    fn both(&mut self, one: Option<Term>, other: Option<Term>) -> Parsed<Option<Term>> {
        other.map_or(Ok(one), |other| self.joined(Input::And, one, other).map(Some))
    }

    fn arguments(&mut self, id: NodeId) -> Parsed<Cases<Arguments>> {
        let mut all: Cases<Arguments> = smallvec![(None, Arguments::new())];
        for &arg in self.neutral.args(id) {
            let cases = deep(|| self.term(arg))?;
            if let [(None, only)] = cases[..] {
                all.iter_mut().for_each(|(_, args)| args.push(only));
                continue;
            }
            self.check_cases(all.len().saturating_mul(cases.len()))?;
            for (earlier, args) in std::mem::take(&mut all) {
                for &(condition, term) in &cases {
                    all.push((self.both(earlier, condition)?, args.iter().copied().chain([term]).collect()));
                }
            }
        }
        self.place = self.neutral.node(id).place;
        Ok(all)
    }

    fn check_cases(&mut self, count: usize) -> Parsed<()> {
        if count > MAX_CASES {
            return Err(self.error(Fault::Input, &format!("the conditionals here have more than {MAX_CASES} cases")));
        }
        Ok(self.assembly.budget.spend(count)?)
    }

    pub(super) fn term(&mut self, id: NodeId) -> Parsed<Cases<Term>> {
        self.assembly.budget.tick()?;
        let op = self.neutral.node(id).op;
        let (Op::Symbol(name) | Op::Object(name)) = op else { return self.indirect(id, false) };
        let mut cases = Cases::new();
        for (condition, args) in self.arguments(id)? {
            let known = self.assembly.problem.terms.symbols().len();
            let term = self.function(self.neutral.text(name), &args);
            if self.assembly.problem.terms.symbols().len() > known {
                if !self.guarded.is_empty() {
                    self.functions.push((name, args.len()));
                }
                if op == Op::Object(name) {
                    self.objects.push((term, self.result_of(name)));
                }
                self.check_distinct(self.objects.len())?;
            }
            cases.push((condition, term));
        }
        Ok(cases)
    }

    fn cases(&mut self, id: NodeId, is_formula: bool) -> Parsed<Cases<Term>> {
        deep(|| if is_formula { Ok(smallvec![(None, self.formula(id)?)]) } else { self.term(id) })
    }

    fn value(&mut self, id: NodeId, sort: Name) -> Parsed<Value> {
        Ok(Value { cases: self.cases(id, sort == BOOLEAN)?, depth: self.depth })
    }

    /// A value under the quantifiers that stand around the node at hand.
    fn recall(&mut self, value: Value) -> Cases<Term> {
        let (terms, further) = (&mut self.assembly.problem.terms, self.depth - value.depth);
        let mut shift = |term: Term| terms.rebind(term, &[], further).unwrap_or(term);
        value.cases.into_iter().map(|(condition, term)| (condition.map(&mut shift), shift(term))).collect()
    }

    fn indirect(&mut self, id: NodeId, is_formula: bool) -> Parsed<Cases<Term>> {
        let neutral = self.neutral;
        match (neutral.node(id).op, neutral.args(id)) {
            (Op::Variable(variable), _) => Ok(self.recall(self.variables[variable as usize].clone())),
            (Op::Defined(number), []) => Ok(self.recall(self.constants[number as usize].clone())),
            (Op::Defined(number), args) => {
                let definition = &neutral.definitions[number as usize];
                let values = args.iter().zip(&definition.declared.args).map(|(&arg, &sort)| self.value(arg, sort));
                let (values, parts) = (values.collect::<Parsed<Vec<Value>>>()?, neutral.args(definition.node));
                for (&parameter, value) in parts.iter().zip(values) {
                    if let Op::Variable(variable) = neutral.node(parameter).op {
                        self.variables[variable as usize] = value;
                    }
                }
                self.cases(parts[args.len()], is_formula)
            }
            (Op::Let, [definitions @ .., body]) => {
                for &definition in definitions {
                    if let (Op::Definition(number), &[value]) = (neutral.node(definition).op, neutral.args(definition))
                    {
                        let sort = neutral.definitions[number as usize].declared.result;
                        self.constants[number as usize] = self.value(value, sort)?;
                    }
                }
                self.cases(*body, is_formula)
            }
            (Op::Conditional, &[condition, then, otherwise]) => {
                let holds = deep(|| self.formula(condition))?;
                let mut all = Cases::new();
                for (outer, part) in [(holds, then), (self.connective(Input::Not, &[holds])?, otherwise)] {
                    for (inner, term) in self.cases(part, is_formula)? {
                        all.push((self.both(Some(outer), inner)?, term));
                    }
                }
                self.check_cases(all.len()).map(|()| all)
            }
            _ => Err(neutral.error(Fault::Input, neutral.node(id).place, "this has the wrong type for its place")),
        }
    }
}
