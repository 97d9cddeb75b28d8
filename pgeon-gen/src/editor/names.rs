//! Every name in a spec, and what it names. It needs only the declarations that parse, so errors do not matter.

use crate::diagnostics::{Report, Span};
use crate::syntax::Loaded;
use crate::syntax::ast::{
    Bracket, Call, Clause, Defined, Expr, ExprKind, Item, Name, Rule, Statement, Strategy, StrategyKind, Value,
};
use crate::syntax::dialect::Dialect;
use crate::syntax::sequent::SIDES;
use rustc_hash::FxHashSet;

/// Names mean the same only within one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Type,
    /// A function, a binder, or the relation that goes with a function of its name.
    Symbol,
    /// A rule or a strategy.
    Step,
    Rewrite,
    Extern,
    /// A variable of the declaration or the definition that starts here.
    Local(usize, usize),
}

pub(super) struct Mention {
    pub space: Space,
    pub name: String,
    pub span: Span,
    /// The declaration that it stands in, and whether that declares it.
    pub declaration: usize,
    pub declares: bool,
    /// The name is written here, and not a sign for it.
    pub is_spelt: bool,
}

struct Walk<'a> {
    report: &'a Report,
    constants: FxHashSet<&'a str>,
    mentions: Vec<Mention>,
    declaration: usize,
    local: Space,
    bound: Vec<String>,
}

pub(super) fn mentions(Loaded { declarations, dialects }: &Loaded, report: &Report) -> Vec<Mention> {
    let constants = declarations.iter().flat_map(|declaration| match &declaration.item {
        Item::Function { names, args, .. } if args.is_empty() => &names[..],
        _ => &[],
    });
    let constants =
        constants.map(|name| name.text.as_str()).filter(|name| !name.starts_with(char::is_uppercase)).collect();
    let mut walk =
        Walk { report, constants, mentions: Vec::new(), declaration: 0, local: Space::Type, bound: Vec::new() };
    for (number, declaration) in declarations.iter().enumerate() {
        walk.declaration = number;
        walk.enter(declaration.span);
        walk.item(&declaration.item);
    }
    // A dialect is no declaration, so its mentions count as those of the first type, which tells nothing about them.
    if let Some(number) = declarations.iter().position(|declaration| matches!(declaration.item, Item::Type { .. })) {
        walk.declaration = number;
        walk.dialects(dialects);
    }
    walk.mentions
}

impl Walk<'_> {
    fn enter(&mut self, span: Span) {
        (self.local, self.bound) = (Space::Local(span.file, span.start), Vec::new());
    }

    /// What the parser has made up has no place of its own, and is left out.
    fn add(&mut self, space: Space, Name { text, span }: &Name, declares: bool) -> Option<&mut Mention> {
        let written = self.report.text(*span);
        let is_spelt = written.trim_start_matches('.') == text;
        let is_sign = space == Space::Symbol
            && !declares
            && !SIDES.contains(&text.as_str())
            && !written.contains(char::is_whitespace);
        (text != "_" && !written.is_empty() && (is_spelt || is_sign)).then_some(())?;
        let span = if is_spelt { Span { start: span.end - text.len(), ..*span } } else { *span };
        self.mentions.push(Mention {
            space,
            name: text.clone(),
            span,
            declaration: self.declaration,
            declares,
            is_spelt,
        });
        self.mentions.last_mut()
    }

    fn all<'n>(&mut self, space: Space, names: impl IntoIterator<Item = &'n Name>, declares: bool) {
        for name in names {
            self.add(space, name, declares);
        }
    }

    fn locals<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) {
        self.all(self.local, names, false);
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        for expr in exprs.into_iter().flat_map(Expr::walk) {
            match &expr.kind {
                ExprKind::Name(text) => {
                    let is_constant = self.constants.contains(text.as_str()) && !self.bound.contains(text);
                    self.add(
                        if is_constant { Space::Symbol } else { self.local },
                        &Name { text: text.clone(), span: expr.span },
                        false,
                    );
                }
                ExprKind::Call(name, _) => {
                    // `T A` is the notation of `T`, and stays when that gets another name.
                    let is_call = self.report.sources[name.span.file].text[name.span.end..].starts_with('(');
                    self.add(Space::Symbol, name, false).into_iter().for_each(|mention| mention.is_spelt &= is_call);
                }
                ExprKind::Bind(name, variable, _) => {
                    self.bound.push(variable.text.clone());
                    self.add(Space::Symbol, name, false);
                    self.locals([variable]);
                }
                ExprKind::Tail(name) => self.locals([name]),
            }
        }
    }

    fn call(&mut self, call: &Call) {
        self.add(Space::Extern, &call.name, false);
        // These two take a function by its name.
        let function = call.args.first().filter(|_| ["fold", "names"].contains(&call.name.text.as_str()));
        let function = function.and_then(|it| Some(Name { text: it.bare()?.to_string(), span: it.span }));
        self.all(Space::Symbol, &function, false);
        self.exprs(&call.args[usize::from(function.is_some())..]);
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Generator(call) => self.call(call),
            Value::Expr(expr) => self.exprs([expr]),
        }
    }

    fn clause(&mut self, clause: &Clause) {
        match clause {
            Clause::Define(name, value, brackets) => {
                self.locals([name]);
                self.value(value);
                for bracket in brackets {
                    match bracket {
                        Bracket::Put(old, new) => {
                            self.exprs([&old.expr()]);
                            self.value(new);
                        }
                        Bracket::Swap(old, new) => self.exprs([&old.expr(), new]),
                        Bracket::Unify(call) => self.call(call),
                    }
                }
            }
            Clause::DefineTail(new, old, calls) => {
                self.locals([new, old]);
                calls.iter().for_each(|call| self.call(call));
            }
            Clause::Constrain(name, _, expr) | Clause::NotIn(name, expr) => {
                self.locals([name]);
                self.exprs([expr]);
            }
            Clause::Differs(one, other) | Clause::Is(one, _, other) => self.exprs([one, other]),
            Clause::IsAtom(expr, _) | Clause::OnBranch(_, expr) => self.exprs([expr]),
            Clause::Condition(call) => self.call(call),
            Clause::Excluded(exprs, clauses) => {
                self.exprs(exprs);
                clauses.iter().for_each(|clause| self.clause(clause));
            }
            Clause::Choose(pattern, call) => {
                self.exprs([pattern]);
                self.call(call);
            }
        }
    }

    fn rule(&mut self, space: Space, rule: &Rule) {
        self.add(space, &rule.name, true);
        for branch in rule.left.iter().chain(&rule.right) {
            self.exprs(branch.each.iter().map(|each| &each.0).chain(&branch.items));
            self.locals(branch.each.iter().map(|each| &each.1));
        }
        rule.clauses.iter().for_each(|clause| self.clause(&clause.0));
    }

    fn strategy(&mut self, Strategy { kind, span, .. }: &Strategy) {
        match kind {
            StrategyKind::Name(text) => {
                // The span of a name in brackets has those too.
                let start = span.start + self.report.text(*span).find(text.as_str()).unwrap_or(0);
                self.add(
                    Space::Step,
                    &Name { text: text.clone(), span: Span { start, end: span.end.min(start + text.len()), ..*span } },
                    false,
                );
            }
            StrategyKind::Binary(_, left, right) => [left, right].into_iter().for_each(|it| self.strategy(it)),
            StrategyKind::Postfix(_, inner) => self.strategy(inner),
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Constant(_) => {}
            Statement::Related(relation, args) => {
                self.add(Space::Symbol, relation, false);
                self.locals(args);
            }
            Statement::Same(one, other) => self.locals([one, other]),
            Statement::Has(world, formula, _) => self.locals(world.iter().chain([formula])),
            Statement::Not(inner) => self.statement(inner),
            Statement::Binary(_, left, right) => [left, right].into_iter().for_each(|it| self.statement(it)),
            Statement::Quantified(_, variables, sort, body) => {
                self.locals(variables);
                self.all(Space::Type, sort, false);
                self.statement(body);
            }
        }
    }

    fn defined(&mut self, defined: &Defined) {
        let (world, subject, variable, statement) = match defined {
            Defined::Sort(name) => return self.all(Space::Type, [name], true),
            Defined::Relation(name, places) => {
                self.add(Space::Symbol, name, true);
                return self.all(Space::Type, places, false);
            }
            Defined::Values(_) | Defined::Designated(_) => return,
            Defined::Frame(_, statement) => return self.statement(statement),
            Defined::Table(subject, _) => return self.exprs([subject]),
            Defined::Truth(world, subject, statement) => (world, subject, None, statement),
            Defined::Recursive(world, subject, _, name, statement)
            | Defined::Choice(world, subject, name, statement) => (world, subject, Some(name), statement),
        };
        self.locals(world.iter().chain(variable));
        self.exprs([subject]);
        self.statement(statement);
    }

    /// The words of an example that may be the calculus's.
    fn example(&mut self, problem: Span) {
        let text = self.report.text(problem);
        for word in text.split(|c: char| !pgeon_runtime::term::is_name_char(c)).filter(|word| !word.is_empty()) {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            if self.constants.contains(word) || text[start + word.len()..].starts_with('(') {
                let span = Span { start: problem.start + start, end: problem.start + start + word.len(), ..problem };
                self.add(Space::Symbol, &Name { text: word.to_string(), span }, false);
            }
        }
    }

    fn dialects(&mut self, dialects: &[Dialect]) {
        let abbreviations = || dialects.iter().flat_map(|dialect| &dialect.abbreviations);
        for abbreviation in abbreviations() {
            self.enter(abbreviation.name.span);
            self.locals(&abbreviation.parameters);
            self.exprs([&abbreviation.body]);
        }
        let operators = dialects.iter().flat_map(|dialect| &dialect.lines).flat_map(|line| &line.operators);
        let is_function = |name: &&Name| abbreviations().all(|abbreviation| abbreviation.name.text != name.text);
        self.all(Space::Symbol, operators.filter(is_function), false);
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Type { name, .. } | Item::Sequents { formula: name, .. } => self.all(Space::Type, [name], true),
            Item::Function { names, args, result } => {
                self.all(Space::Symbol, names, true);
                self.all(Space::Type, args.iter().chain([result]), false);
            }
            Item::Binder { names, variable, body } => {
                self.all(Space::Symbol, names, true);
                self.all(Space::Type, [variable, body], false);
            }
            Item::Rule(rule) => self.rule(Space::Step, rule),
            Item::Rewrite(rule) => self.rule(Space::Rewrite, rule),
            Item::Model(rule) => self.rule(self.local, rule),
            Item::Strategy { name, body, .. } => {
                self.add(Space::Step, name, true);
                self.strategy(body);
            }
            Item::Notation(notation) => self.all(Space::Symbol, [&notation.symbol], false),
            Item::Claims(claims) => self.all(Space::Step, claims.iter().flat_map(|claim| &claim.1), false),
            Item::Implicit(_, name) | Item::System(_, name) => self.all(Space::Symbol, [name], false),
            Item::Markers { names, .. } => self.all(Space::Symbol, names, false),
            Item::Input { variable, parameters, right, .. } => {
                self.locals(variable.iter().chain(parameters));
                self.exprs(right);
            }
            Item::Extern(function) => {
                self.add(Space::Extern, &function.name, true);
                self.all(Space::Type, function.args.iter().chain(&function.result), false);
            }
            Item::Semantics(definitions) => {
                for definition in definitions {
                    self.enter(definition.span);
                    self.defined(&definition.defined);
                }
            }
            Item::Example { problem, .. } => self.example(problem.span),
            Item::Frame(_) | Item::Import(_) | Item::Glued | Item::Closure | Item::Logic(_) => {}
        }
    }
}
