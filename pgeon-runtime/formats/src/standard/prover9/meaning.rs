//! From the terms of a file to formulas. A symbol is a connective only where a formula must stand: in `P(-x)` and in
//! `-x = y`, the `-` is a function.

use super::parser::{File, Tree, TreeId};
use crate::Fault;
use crate::cursor::Parsed;
use crate::neutral::{INDIVIDUAL, Neutral, NodeId, Op, Place, Role, Statement, VariableId};
use pgeon_core::calculus::Input;
use pgeon_core::deep;
use pgeon_core::limits::Budget;
use rustc_hash::FxHashMap;

/// Connectives elsewhere, which to Prover9 are symbols like any other.
const FOREIGN_CONNECTIVES: [&str; 10] = ["~", "!", "v", "^", "&&", "||", "=>", "<=>", "true", "false"];

/// Prover9 lets a symbol have only one use.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Use {
    is_predicate: bool,
    arity: usize,
}

impl Use {
    fn describe(self) -> String {
        format!("a {} with {} argument(s)", if self.is_predicate { "predicate" } else { "function" }, self.arity)
    }
}

struct Reader<'a, 't> {
    file: &'a File<'t>,
    neutral: &'a mut Neutral,
    budget: &'a mut Budget,
    uses: FxHashMap<&'t str, Use>,
    first_numeral: Option<&'t str>,
    /// For each name in the formula at hand, the variables in scope, innermost last. A name stays when its scope ends.
    scopes: FxHashMap<&'t str, Vec<VariableId>>,
    /// The variables of that formula that no quantifier binds.
    free: Vec<(VariableId, Place)>,
}

pub(super) fn add_statements(file: &File, neutral: &mut Neutral, budget: &mut Budget) -> Parsed<()> {
    let mut reader = Reader {
        file,
        neutral,
        budget,
        uses: FxHashMap::default(),
        first_numeral: None,
        scopes: FxHashMap::default(),
        free: Vec::new(),
    };
    for &premise in &file.premises {
        let formula = reader.closed_formula(premise)?;
        reader.add_statement(reader.label(premise), Role::Axiom, formula);
    }
    for terms in &file.distinct {
        reader.add_distinct(terms)?;
    }
    reader.add_goals()
}

impl<'a, 't> Reader<'a, 't> {
    fn tree(&self, id: TreeId) -> &'a Tree<'t> {
        &self.file.trees[id.0]
    }

    fn add_statement(&mut self, label: Option<&str>, role: Role, formula: NodeId) {
        let name = match label {
            Some(label) => label.to_string(),
            None => format!("formula_{}", self.neutral.statements.len() + 1),
        };
        self.neutral.statements.push(Statement { name, role, formula });
    }

    fn add_distinct(&mut self, terms: &[TreeId]) -> Parsed<()> {
        let args = self.terms(terms)?;
        let distinct = self.neutral.add(Op::Distinct, &args, self.tree(terms[0]).place);
        let formula = self.universal_closure(distinct);
        self.add_statement(None, Role::Axiom, formula);
        Ok(())
    }

    /// Prover9 denies each goal and looks for any contradiction, so it proves their disjunction.
    fn add_goals(&mut self) -> Parsed<()> {
        let Some((&first, others)) = self.file.goals.split_first() else { return Ok(()) };
        let mut formula = self.closed_formula(first)?;
        for &goal in others {
            let place = self.tree(goal).place;
            let message = "as in Prover9, several goals are their disjunction: to prove them all, join them with `&`";
            self.neutral.warn_once("goals", place, message);
            let alternative = self.closed_formula(goal)?;
            formula = self.neutral.connective(Input::Or, &[formula, alternative], place);
        }
        let label = if others.is_empty() { self.label(first) } else { Some("goals") };
        self.add_statement(label, Role::Conjecture, formula);
        Ok(())
    }

    /// The name in the first `# label(NAME)` after a formula.
    fn label(&self, formula: TreeId) -> Option<&'t str> {
        let mut rest = self.tree(formula);
        while let ("#", &[_, attributes]) = (rest.symbol, &rest.args[..]) {
            rest = self.tree(attributes);
            let attribute = match (rest.symbol, &rest.args[..]) {
                ("#", &[first, _]) => self.tree(first),
                _ => rest,
            };
            if let ("label", &[name]) = (attribute.symbol, &attribute.args[..]) {
                return Some(self.tree(name).symbol.trim_matches('"')).filter(|name| !name.is_empty());
            }
        }
        None
    }

    fn closed_formula(&mut self, id: TreeId) -> Parsed<NodeId> {
        let body = self.formula(id)?;
        Ok(self.universal_closure(body))
    }

    fn universal_closure(&mut self, mut formula: NodeId) -> NodeId {
        self.scopes = FxHashMap::default();
        while let Some((variable, place)) = self.free.pop() {
            formula = self.neutral.add(Op::Quantifier(Input::Forall, variable), &[formula], place);
        }
        formula
    }

    fn bind(&mut self, name: &'t str) -> VariableId {
        let written = self.neutral.name(name);
        let variable = self.neutral.variable(written, INDIVIDUAL);
        self.scopes.entry(name).or_default().push(variable);
        variable
    }

    fn formula(&mut self, id: TreeId) -> Parsed<NodeId> {
        self.budget.tick()?;
        deep(|| self.formula_inside(self.tree(id)))
    }

    fn formula_inside(&mut self, tree: &Tree<'t>) -> Parsed<NodeId> {
        if let Some(quantifier) = tree.quantifier {
            let variable = self.bind(tree.symbol);
            let body = self.formula(tree.args[0])?;
            self.scopes.entry(tree.symbol).or_default().pop();
            return Ok(self.neutral.add(Op::Quantifier(quantifier, variable), &[body], tree.place));
        }
        let connective = match (tree.symbol, tree.args.len()) {
            ("#", 2) => return self.formula(tree.args[0]),
            ("=" | "!=", 2) => return self.equation(tree),
            ("$T", 0) => Input::True,
            ("$F", 0) => Input::False,
            ("-", 1) => Input::Not,
            ("&", 2) => Input::And,
            ("|", 2) => Input::Or,
            ("->" | "<-", 2) => Input::Implies,
            ("<->", 2) => Input::Iff,
            _ => return self.atom(tree),
        };
        let mut parts = tree.args.iter().map(|&arg| self.formula(arg)).collect::<Parsed<Vec<_>>>()?;
        if tree.symbol == "<-" {
            parts.reverse();
        }
        Ok(self.neutral.connective(connective, &parts, tree.place))
    }

    fn equation(&mut self, tree: &Tree<'t>) -> Parsed<NodeId> {
        let sides = self.terms(&tree.args)?;
        let equation = self.neutral.connective(Input::Equal, &sides, tree.place);
        Ok(if tree.symbol == "=" { equation } else { self.neutral.connective(Input::Not, &[equation], tree.place) })
    }

    fn atom(&mut self, tree: &Tree<'t>) -> Parsed<NodeId> {
        let symbol = tree.symbol;
        if tree.args.is_empty() && (self.in_scope(symbol).is_some() || self.is_variable_name(symbol)) {
            let message = format!("`{symbol}` is a variable and cannot be a formula; {}", self.variable_rule());
            return Err(self.neutral.error(Fault::Input, tree.place, &message));
        }
        if symbol == "$quantified" {
            return Err(self.neutral.unsupported(tree.place, "a quantifier that is written as `$quantified`"));
        }
        if FOREIGN_CONNECTIVES.contains(&symbol) {
            let message =
                format!("`{symbol}` is an ordinary predicate: Prover9's connectives are `- & | -> <- <-> $T $F`");
            self.neutral.warn_once("connective", tree.place, &message);
        }
        let args = self.terms(&tree.args)?;
        self.application(symbol, true, &args, tree.place)
    }

    fn terms(&mut self, ids: &[TreeId]) -> Parsed<Vec<NodeId>> {
        ids.iter().map(|&id| deep(|| self.term(self.tree(id)))).collect()
    }

    fn term(&mut self, tree: &Tree<'t>) -> Parsed<NodeId> {
        self.budget.tick()?;
        if tree.quantifier.is_some() {
            return Err(self.neutral.unsupported(tree.place, "a quantifier inside a term"));
        }
        if tree.args.is_empty() {
            if let Some(variable) = self.variable(tree) {
                return Ok(self.neutral.add(Op::Variable(variable), &[], tree.place));
            }
            self.warn_of_numerals(tree);
        }
        let args = self.terms(&tree.args)?;
        if tree.symbol == "!=" && args.len() == 2 {
            let equation = self.application("=", false, &args, tree.place)?;
            return self.application("-", false, &[equation], tree.place);
        }
        self.application(tree.symbol, false, &args, tree.place)
    }

    fn application(&mut self, symbol: &'t str, is_predicate: bool, args: &[NodeId], place: Place) -> Parsed<NodeId> {
        let here = Use { is_predicate, arity: args.len() };
        let first = *self.uses.entry(symbol).or_insert(here);
        if first != here {
            let message = format!("`{symbol}` is {} here, and elsewhere {}", here.describe(), first.describe());
            return Err(self.neutral.error(Fault::Input, place, &message));
        }
        let name = match symbol {
            "$cons" | "$nil" => self.neutral.name(symbol),
            _ => self.neutral.plain_name(symbol),
        };
        Ok(self.neutral.add(Op::Symbol(name), args, place))
    }

    fn in_scope(&self, name: &str) -> Option<VariableId> {
        self.scopes.get(name)?.last().copied()
    }

    fn is_variable_name(&self, name: &str) -> bool {
        let initials = if self.file.has_prolog_variables { 'A'..='Z' } else { 'u'..='z' };
        name.starts_with(|initial| initials.contains(&initial))
    }

    fn variable_rule(&self) -> &'static str {
        if self.file.has_prolog_variables {
            "a name that starts with a capital is a variable"
        } else {
            "a name that starts with one of `u` to `z` is a variable"
        }
    }

    /// The variable that a name without arguments is, unless it is a constant.
    fn variable(&mut self, tree: &Tree<'t>) -> Option<VariableId> {
        let name = tree.symbol;
        if let Some(variable) = self.in_scope(name) {
            return Some(variable);
        }
        if self.scopes.contains_key(name) {
            let message =
                format!("this `{name}` is outside its quantifier, which binds tighter than `&`, `|` and `->`");
            self.neutral.warn_once("scope", tree.place, &message);
        }
        if !self.is_variable_name(name) {
            return None;
        }
        let is_word = name.bytes().filter(u8::is_ascii_alphabetic).count() > 2;
        if is_word && !self.file.has_prolog_variables {
            let message = format!("`{name}` stands for everything: {}", self.variable_rule());
            self.neutral.warn_once("variable", tree.place, &message);
        }
        let variable = self.bind(name);
        self.free.push((variable, tree.place));
        Some(variable)
    }

    fn warn_of_numerals(&mut self, constant: &Tree<'t>) {
        let name = constant.symbol;
        if !name.bytes().all(|byte| byte.is_ascii_digit()) {
            return;
        }
        let first = *self.first_numeral.get_or_insert(name);
        if first != name {
            let message = format!("as in Prover9, `{first}` and `{name}` may be equal; Mace4 takes them to differ");
            self.neutral.warn_once("numerals", constant.place, &message);
        }
    }
}
