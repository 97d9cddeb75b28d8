//! A calculus as Rust functions, and its way to a [`Prover`].

use crate::prover::{ByHand, Outcome, Pick, Prover, UsageError};
use pgeon_core::calculus::{self as data, Frame, Reading, Signature};
use pgeon_core::intern;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_engines::compiled::{Code, Data, Named, Part, Rewrite, Rule, describe};
use pgeon_engines::options::Options;
use pgeon_engines::plan;
use pgeon_formats::Problem;

/// A calculus as Rust functions, which generated code or a program fills in.
///
/// It proves by way of a [`Prover`], which it makes anew for each call.
#[derive(Clone)]
pub struct Calculus {
    /// The prover's name.
    pub name: &'static str,
    /// Types, symbols, notation and the mapping of standard input.
    pub signature: Signature,
    /// The rules; a [`RuleId`] is a place in this list.
    pub rules: Vec<Rule>,
    /// The rewrite rules, tried in this order.
    pub rewrites: Vec<Rewrite>,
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
}

impl Calculus {
    /// A prover for the calculus as it is now. It is an error if a program has changed the shape of an interpreted rule.
    pub fn prover(&self) -> Result<Prover, UsageError> {
        self.prover_with(Data::default())
    }

    /// The same for generated code, which also has the rules as data.
    #[doc(hidden)]
    pub fn prover_with(&self, rules: Data) -> Result<Prover, UsageError> {
        let mut calculus = data::Calculus::new(self.name, self.signature.clone());
        calculus.main = self.main;
        calculus.multiset = self.multiset;
        calculus.monotone = self.monotone;
        calculus.frame.clone_from(&self.frame);
        let mut plans = Vec::new();
        for named in &self.strategies {
            let mut strategy = data::Named::new(named.name, named.strategy.clone());
            strategy.complete = named.complete;
            calculus.strategies.push(strategy);
            plans.push(named.plan.iter().map(plan::Part::from).collect());
        }
        calculus.findings.spine = plan::spine(&plans);
        let code = Code { rules: &self.rules, rewrites: &self.rewrites, readings: &self.readings };
        Ok(Prover::new(code.link(calculus, rules).map_err(UsageError)?, plans))
    }

    /// An interpreted prover in this form. What it refers to is never freed, but equal provers share it.
    #[doc(hidden)]
    pub fn describing(prover: &Prover) -> Calculus {
        let calculus = prover.calculus();
        let description = describe(calculus);
        let named = |(place, named): (usize, &data::Named)| Named {
            name: intern::text(&named.name),
            strategy: named.strategy.clone(),
            plan: prover.plan(place).iter().map(Part::from).collect(),
            complete: named.complete,
        };
        Calculus {
            name: intern::text(&calculus.name),
            signature: description.signature,
            rules: description.rules,
            rewrites: description.rewrites,
            strategies: calculus.strategies.iter().enumerate().map(named).collect(),
            main: calculus.main,
            multiset: calculus.multiset,
            monotone: calculus.monotone,
            readings: description.readings,
            frame: calculus.frame.clone(),
        }
    }

    /// See [`Prover::validate`].
    pub fn validate(&self, options: &Options) -> Result<(), UsageError> {
        self.prover()?.validate(options)
    }

    /// See [`Prover::prove`].
    pub fn prove(&self, problem: Problem, options: &Options) -> Result<Outcome<'_>, UsageError> {
        self.prover()?.prove(problem, options)
    }

    /// See [`Prover::helpers`].
    pub fn helpers(&self, problem: &Problem, options: &Options) -> Result<Vec<&'static str>, UsageError> {
        self.prover()?.helpers(problem, options)
    }

    /// See [`Prover::prove_by_helper`].
    pub fn prove_by_helper(&self, name: &str, problem: Problem, options: &Options) -> Result<Outcome<'_>, UsageError> {
        self.prover()?.prove_by_helper(name, problem, options)
    }

    /// See [`Prover::enumerate`].
    pub fn enumerate(
        &self,
        problem: Problem,
        options: &Options,
        visit: impl FnMut(Vec<Vec<String>>) -> bool,
    ) -> Result<Result<bool, Stop>, UsageError> {
        self.prover()?.enumerate(problem, options, visit)
    }

    /// See [`Prover::by_hand`]. Where there is no [prover](Calculus::prover), it is [`Stop::Cancelled`].
    pub fn by_hand(
        &self,
        problem: Problem,
        rules: &[RuleId],
        picks: &[Pick],
        options: &Options,
    ) -> Result<ByHand<'_>, Stop> {
        self.prover().or(Err(Stop::Cancelled))?.by_hand(problem, rules, picks, options)
    }
}
