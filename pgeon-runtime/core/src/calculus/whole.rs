//! A whole calculus as data.

use super::readings::{Frame, Reading};
use super::signature::Signature;
use super::strategy::Named;
use crate::rules::{Effect, Extern, Generator, Rule, RuleId};
use crate::term::Sym;

/// A calculus with its strategies. A spec is lowered to this once, for the engines, the emitter and the kernel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calculus {
    /// The prover's name.
    pub name: String,
    /// What the calculus is for, in one line. It may be empty.
    pub about: String,
    /// Types, symbols, notation and the mapping of standard input.
    pub signature: Signature,
    /// The rules that some strategy uses. A [`RuleId`] is a place in this list.
    pub rules: Vec<Rule>,
    /// The names of the spec's other rules, for messages.
    pub unused_rules: Vec<String>,
    /// The rewrite rules, tried in this order.
    pub rewrites: Vec<Rule>,
    /// The named strategies.
    pub strategies: Vec<Named>,
    /// The main strategy's place among them.
    pub main: usize,
    /// Branches are multisets.
    pub multiset: bool,
    /// The author claims that extra or kept formulas never harm.
    pub monotone: bool,
    /// How to read a Kripke model off open branches.
    pub readings: Vec<(Reading, Rule)>,
    /// The properties that the model's relation is closed under.
    pub frame: Vec<Frame>,
    /// The Rust functions that the rules call.
    pub externs: Vec<Extern>,
    /// What the planner has found out about the rules. The kernel works out for itself what it needs.
    pub findings: Findings,
}

/// The facts about rules that both a search and the drawing of its proof go by.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The rules whose tails only say that the rest of the branch stays, each with what it does to its premises.
    pub contexts: Vec<(RuleId, Effect)>,
    /// If the rules have labels, the arguments that lead from the top of a formula to them, as symbols and places.
    pub spine: Option<Vec<(Sym, usize)>>,
}

impl Findings {
    /// What a rule does to its premises, if its tails only say that the rest of the branch stays.
    pub fn in_context(&self, rule: RuleId) -> Option<Effect> {
        self.contexts.iter().find(|(own, _)| *own == rule).map(|(_, effect)| *effect)
    }
}

impl Calculus {
    /// A calculus in this language, with no rule and no strategy yet.
    pub fn new(name: &str, signature: Signature) -> Self {
        Calculus {
            name: name.to_string(),
            about: signature.about.to_string(),
            signature,
            rules: Vec::new(),
            unused_rules: Vec::new(),
            rewrites: Vec::new(),
            strategies: Vec::new(),
            main: 0,
            multiset: false,
            monotone: false,
            readings: Vec::new(),
            frame: Vec::new(),
            externs: Vec::new(),
            findings: Findings::default(),
        }
    }

    /// Whether an engine chooses terms for its rules. It then looks for the other half of each closure.
    pub fn seeks_closures(&self) -> bool {
        let mut generators = self.rules.iter().flat_map(Rule::generators);
        generators.any(|generator| matches!(generator, Generator::Term | Generator::Replace(..)))
    }

    /// Whether some rule is claimed to be an eventuality's.
    pub fn has_eventualities(&self) -> bool {
        self.rules.iter().any(|rule| rule.recurrence.is_some_and(|recurrence| recurrence.is_eventuality))
    }
}
