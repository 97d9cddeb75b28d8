//! A checked calculus: every name resolved, every expression typed. The later stages and the certificate checker
//! start from here.

use crate::diagnostics::{Report, Span};
use crate::syntax::ast::{self, Operator};
use pgeon_runtime::calculus::{Frame, Reading, Signature};

pub use pgeon_core::rules::{
    Branch, Clause, Extern, Fold, Generator, Item, Meta, Pattern, Rebind, Rest, Slot, Spread, Tail,
};

/// An inference rule, a rewrite rule or a reading of a model, with its syntax tree.
pub type Rule = pgeon_core::rules::Rule<ast::Rule>;

/// A strategy and its place in the source.
#[derive(Clone, Debug)]
pub struct Strategy {
    /// What it is.
    pub kind: StrategyKind,
    /// Where it stands.
    pub span: Span,
}

/// The forms of a strategy.
#[derive(Clone, Debug)]
pub enum StrategyKind {
    /// `id`.
    Id,
    /// `fail`.
    Fail,
    /// The rule with this number.
    Rule(usize),
    /// `!` on these rules.
    Exhaust(Vec<usize>),
    /// The strategy with this number.
    Call(usize),
    /// `;`, `&;`, `||` or `&|`.
    Binary(Operator, Box<Strategy>, Box<Strategy>),
    /// `*`.
    Star(Box<Strategy>),
    /// `?`.
    Optional(Box<Strategy>),
}

impl Strategy {
    /// The strategy and all those inside it, without following names.
    pub fn walk(&self) -> Vec<&Strategy> {
        let (mut all, mut next) = (vec![self], 0);
        while let Some(&strategy) = all.get(next) {
            match &strategy.kind {
                StrategyKind::Binary(_, left, right) => all.extend([&**left, &**right]),
                StrategyKind::Star(inner) | StrategyKind::Optional(inner) => all.push(inner),
                _ => {}
            }
            next += 1;
        }
        all
    }
}

/// A strategy with a name.
#[derive(Clone, Debug)]
pub struct Named {
    /// Its name.
    pub name: String,
    /// Where the name stands.
    pub span: Span,
    /// The declaration as written.
    pub source: String,
    /// Its doc comment.
    pub doc: Vec<String>,
    /// Its definition.
    pub body: Strategy,
    /// The author claims that it closes every theorem.
    pub complete: bool,
}

/// A problem with the answer that the author expects.
#[derive(Clone, Debug)]
pub struct Example {
    /// The problem, as for `-e`.
    pub problem: String,
    /// Whether it should close.
    pub closed: bool,
}

/// A spec that has passed the checker.
#[derive(Clone, Debug)]
pub struct Spec {
    /// The stem of its file's name.
    pub name: String,
    /// Its `//!` comment.
    pub doc: Vec<String>,
    /// Types, symbols, notation and input mapping.
    pub signature: Signature,
    /// Each symbol's place in the source and doc comment.
    pub symbols: Vec<(Span, Vec<String>)>,
    /// The inference rules.
    pub rules: Vec<Rule>,
    /// The rewrite rules.
    pub rewrites: Vec<Rule>,
    /// The `model` declarations.
    pub readings: Vec<(Reading, Rule)>,
    /// The `model frame` conditions.
    pub frame: Vec<Frame>,
    /// The named strategies.
    pub strategies: Vec<Named>,
    /// The main strategy's place among them.
    pub main: usize,
    /// The author claims that extra or kept formulas never harm.
    pub monotone: bool,
    /// Branches are multisets.
    pub multiset: bool,
    /// The Rust functions that it calls.
    pub externs: Vec<Extern>,
    /// Its examples.
    pub examples: Vec<Example>,
    /// The lines of its `semantics` blocks that count. What they say is in the signature.
    pub definitions: Vec<ast::Definition>,
    /// Its source files, and the checker's warnings.
    pub report: Report,
}

impl Spec {
    /// The first paragraph of its doc comment, on one line.
    pub(crate) fn about(&self) -> String {
        let paragraph: Vec<&str> = self.doc.iter().map(String::as_str).take_while(|line| !line.is_empty()).collect();
        let about = if paragraph.is_empty() {
            format!("A prover for the calculus {}.", self.name)
        } else {
            paragraph.join(" ")
        };
        about.replace(char::is_control, " ")
    }

    /// Whether some rule is claimed to be an eventuality's.
    pub fn has_eventualities(&self) -> bool {
        self.rules.iter().any(|rule| rule.recurrence.is_some_and(|it| it.is_eventuality))
    }

    /// The rules that some strategy can apply, in ascending order.
    pub fn used_rules(&self) -> Vec<usize> {
        let parts = self.strategies.iter().flat_map(|named| named.body.walk());
        let used = parts.flat_map(|part| match &part.kind {
            StrategyKind::Rule(rule) => std::slice::from_ref(rule),
            StrategyKind::Exhaust(rules) => rules,
            _ => &[],
        });
        used.copied().collect::<std::collections::BTreeSet<usize>>().into_iter().collect()
    }

    /// The rules of this very calculus, each with the first strategy that reaches it: the main one, or another that the
    /// spec's own file declares. An import brings rules along that are sound in other logics only.
    pub fn own_rules(&self) -> std::collections::BTreeMap<usize, usize> {
        let own = (0..self.strategies.len()).filter(|&strategy| self.strategies[strategy].span.file == 0);
        let reached =
            |strategy: usize| self.rules_of(&self.strategies[strategy].body).into_iter().map(move |it| (it, strategy));
        [self.main].into_iter().chain(own).rev().flat_map(reached).collect()
    }

    /// The rules that a strategy can apply, in ascending order.
    pub fn rules_of(&self, strategy: &Strategy) -> Vec<usize> {
        let (mut stack, mut called, mut rules) = (vec![strategy], vec![false; self.strategies.len()], Vec::new());
        while let Some(strategy) = stack.pop() {
            for part in strategy.walk() {
                match &part.kind {
                    StrategyKind::Rule(rule) => rules.push(*rule),
                    StrategyKind::Exhaust(more) => rules.extend(more),
                    StrategyKind::Call(named) if !std::mem::replace(&mut called[*named], true) => {
                        stack.push(&self.strategies[*named].body)
                    }
                    _ => {}
                }
            }
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}
