//! Checks that a problem is well typed. A symbol without a declaration takes individuals, and is a predicate or a
//! function on them by its place.

use super::Shared;
use crate::cursor::Parsed;
use crate::neutral::{BOOLEAN, INDIVIDUAL, Name, Neutral, NodeId, Op, Place, Type};
use crate::{Fault, InputError};
use pgeon_core::calculus::Input;
use pgeon_core::deep;
use pgeon_core::limits::Budget;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

struct Typing<'a> {
    neutral: &'a Neutral,
    budget: &'a mut Budget,
    /// For each undeclared symbol and number of arguments, the sort of its first use.
    undeclared: FxHashMap<(Name, usize), Name>,
    /// The equations between formulas.
    equivalences: Vec<NodeId>,
}

pub(super) fn check(neutral: &mut Neutral, budget: &mut Budget, shared: &Shared) -> Parsed<()> {
    if let Some(&(sort, place)) = shared.mentions.iter().find(|mention| !shared.sorts.contains(&mention.0)) {
        let sort = neutral.text(sort);
        let message = format!("the sort `{sort}` is not declared: is it misspelt, or is `{sort}: $tType` missing?");
        return Err(neutral.error(Fault::Input, place, &message));
    }
    let mut typing = Typing { neutral, budget, undeclared: FxHashMap::default(), equivalences: Vec::new() };
    neutral.statements.iter().try_for_each(|statement| typing.expect(statement.formula, BOOLEAN))?;
    for id in typing.equivalences {
        neutral.nodes[id as usize].op = Op::Mapped(Input::Iff);
    }
    Ok(())
}

impl Typing<'_> {
    fn error(&self, place: Place, message: &str) -> InputError {
        self.neutral.error(Fault::Input, place, message)
    }

    fn expect(&mut self, id: NodeId, wanted: Name) -> Parsed<()> {
        let (found, node) = (self.sort(id, wanted == BOOLEAN)?, self.neutral.node(id));
        match (found, wanted, node.op) {
            _ if found == wanted => Ok(()),
            (_, BOOLEAN, Op::Variable(_) | Op::Object(_)) => {
                Err(self.neutral.error(Fault::Syntax, node.place, "expected a formula, found a term"))
            }
            (_, BOOLEAN, _) => {
                Err(self.error(node.place, "this is declared as a term, but stands where a formula must"))
            }
            (BOOLEAN, ..) => Err(self.neutral.unsupported(node.place, "a formula in the place of a term")),
            _ => {
                let [found, wanted] = [found, wanted].map(|sort| self.neutral.text(sort));
                Err(self.error(node.place, &format!("this has the sort `{found}`, but its place takes `{wanted}`")))
            }
        }
    }

    /// The node's sort. `is_formula` says whether its place takes a formula.
    fn sort(&mut self, id: NodeId, is_formula: bool) -> Parsed<Name> {
        self.budget.tick()?;
        let neutral = self.neutral;
        deep(|| match (neutral.node(id).op, neutral.args(id)) {
            (Op::Variable(variable), _) => Ok(neutral.variables[variable as usize]),
            (Op::Object(name), _) => Ok(neutral.declarations.get(&name).map_or(INDIVIDUAL, |declared| declared.result)),
            (Op::Symbol(name), _) => self.application(id, name, neutral.declarations.get(&name), is_formula),
            (Op::Defined(number), _) => {
                let definition = &neutral.definitions[number as usize];
                self.application(id, definition.name, Some(&definition.declared), is_formula)
            }
            (Op::Mapped(Input::Equal) | Op::Distinct, _) => self.comparison(id).map(|()| BOOLEAN),
            (Op::Conditional, &[condition, then, otherwise]) => {
                self.expect(condition, BOOLEAN)?;
                let sort = self.sort(then, is_formula)?;
                self.expect(otherwise, sort).map(|()| sort)
            }
            (Op::Definition(number), [.., body]) => {
                let sort = neutral.definitions[number as usize].declared.result;
                self.expect(*body, sort).map(|()| sort)
            }
            (Op::Let, [definitions @ .., body]) => {
                definitions.iter().try_for_each(|&definition| self.sort(definition, false).map(drop))?;
                self.sort(*body, is_formula)
            }
            (_, args) => args.iter().try_for_each(|&arg| self.expect(arg, BOOLEAN)).map(|()| BOOLEAN),
        })
    }

    fn comparison(&mut self, id: NodeId) -> Parsed<()> {
        let (node, args) = (self.neutral.node(id), self.neutral.args(id));
        let first = self.sort(args[0], false)?;
        for &arg in &args[1..] {
            if self.sort(arg, first == BOOLEAN)? != first {
                return Err(self.error(node.place, "the terms that are compared here have different sorts"));
            }
        }
        if first == BOOLEAN && node.op == Op::Distinct {
            return Err(self.neutral.unsupported(node.place, "a formula as an argument"));
        }
        if first == BOOLEAN {
            self.equivalences.push(id);
        }
        Ok(())
    }

    fn application(&mut self, id: NodeId, name: Name, declared: Option<&Type>, is_formula: bool) -> Parsed<Name> {
        let (neutral, place, args) = (self.neutral, self.neutral.node(id).place, self.neutral.args(id));
        let wanted: SmallVec<[Name; 4]> =
            declared.map_or_else(|| smallvec::smallvec![INDIVIDUAL; args.len()], |declared| declared.args[..].into());
        let mut given: SmallVec<[Name; 4]> = SmallVec::new();
        for (number, &arg) in args.iter().enumerate() {
            let takes_formula = wanted.get(number) == Some(&BOOLEAN);
            given.push(self.sort(arg, takes_formula)?);
            if given[number] == BOOLEAN && !takes_formula {
                return Err(neutral.unsupported(neutral.node(arg).place, "a formula in the place of a term"));
            }
        }
        if given != wanted {
            let list = |sorts: &[Name]| sorts.iter().map(|&sort| neutral.text(sort)).collect::<Vec<_>>().join(" * ");
            let message =
                format!("`{}` takes ({}), but is given ({})", neutral.text(name), list(&wanted), list(&given));
            return Err(self.error(place, &message));
        }
        if let Some(declared) = declared {
            return Ok(declared.result);
        }
        let sort = if is_formula { BOOLEAN } else { INDIVIDUAL };
        if *self.undeclared.entry((name, args.len())).or_insert(sort) != sort {
            let message = format!(
                "`{}` is used both as a formula and as a term; between formulas, write `<=>` for `=`",
                neutral.text(name)
            );
            return Err(self.error(place, &message));
        }
        Ok(sort)
    }
}
