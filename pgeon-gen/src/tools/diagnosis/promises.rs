//! Looks for a branch that refutes a `==>` or the claim `monotone`, among those that the rules make from a problem.

use crate::calculus::Spec;
use crate::syntax::ast::Arrow;
use crate::tools::applier::Applier;
use crate::tools::limits;
use pgeon_core::rules::{Clause, Generator, Rule};
use pgeon_kernel::parts::Assignment;
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::term::{Printer, Style, Term};
use pgeon_runtime::{Answer, Engine, Limits, Options, Problem, Prover};
use std::collections::{HashMap, VecDeque};
use std::time::Duration;

/// The most branches to ask the streams about, and the time for each.
const MOST_BRANCHES: usize = 2000;
const EACH: Duration = Duration::from_secs(1);

/// The formulas of a branch, in ascending order.
type Branch = Vec<Term>;

pub(super) enum Audit {
    /// A promise is false, by this evidence.
    Broken(String),
    /// Every step from every branch that closes was tried.
    Kept,
    Unfinished,
}

struct Auditor<'a> {
    spec: &'a Spec,
    prover: &'a Prover,
    limits: &'a Limits,
    applier: Applier<'a>,
    /// What the streams have said of each branch.
    answers: HashMap<Branch, Answer>,
    /// A step or a branch was left out.
    has_gaps: bool,
}

/// One application of a rule.
struct Step {
    premises: Vec<Term>,
    results: Vec<Branch>,
}

/// Goes through the branches that close, starting from a problem that does.
pub(super) fn audit(spec: &Spec, prover: &Prover, problem: &Problem, limits: &Limits) -> Audit {
    let calculus = crate::lower::calculus(spec);
    let applier = Applier::new(&calculus, problem.terms.clone());
    let mut auditor = Auditor { spec, prover, limits, applier, answers: HashMap::new(), has_gaps: false };
    let normal: Option<Branch> = problem.formulas.iter().map(|&formula| auditor.applier.normalize(formula)).collect();
    let Some(root) = normal.map(|formulas| auditor.branch(formulas)) else { return Audit::Unfinished };

    let named = &spec.strategies[spec.main];
    let moves: Vec<_> = prover.plan(spec.main).iter().flat_map(|part| part.moves.moves()).collect();
    let rules: Vec<_> = spec.rules_of(&named.body).into_iter().zip(crate::interpret::main_rules(spec)).collect();
    let mut seen = vec![root.clone()];
    let mut waiting = VecDeque::from([root]);
    while let Some(branch) = waiting.pop_front() {
        for &(number, id) in &rules {
            let rule = &calculus.rules[id.0];
            let arrow = spec.rules[number].written.arrow;
            // A rule that visibly drops a formula stays a choice, whatever its arrow.
            let is_choice = moves.iter().any(|own| own.rule == id && !own.commit);
            let is_promised = arrow == Arrow::Replace && rule.effect != Effect::Keep && !is_choice;
            for step in auditor.steps(rule, &branch) {
                for result in step.results {
                    let answer = auditor.answer(&result);
                    if answer == Answer::Open && is_promised {
                        return Audit::Broken(auditor.not_invertible(rule, &branch, &result));
                    }
                    if let Some(evidence) = auditor.not_monotone(&result, &step.premises) {
                        return Audit::Broken(evidence);
                    }
                    if answer == Answer::Closed && !seen.contains(&result) {
                        seen.push(result.clone());
                        waiting.push_back(result);
                    }
                }
            }
        }
        if auditor.answers.len() > MOST_BRANCHES || limits::is_over(limits) {
            return Audit::Unfinished;
        }
    }
    if auditor.has_gaps { Audit::Unfinished } else { Audit::Kept }
}

impl Auditor<'_> {
    fn branch(&self, mut formulas: Vec<Term>) -> Branch {
        formulas.sort_unstable();
        if !self.spec.multiset {
            formulas.dedup();
        }
        formulas
    }

    fn show(&self, branch: &[Term]) -> String {
        let printer = Printer::new(self.applier.terms(), &self.spec.signature.notation, Style::Text);
        branch.iter().map(|&formula| printer.show(formula)).collect::<Vec<String>>().join(" ; ")
    }

    fn answer(&mut self, branch: &Branch) -> Answer {
        if let Some(&known) = self.answers.get(branch) {
            return known;
        }
        let problem = Problem { terms: self.applier.terms().clone(), formulas: branch.clone(), ..Problem::default() };
        let limits = limits::for_step(self.limits, EACH);
        let options = Options { limits, engine: Some(Engine::Streams), ..Options::default() };
        let stopped = Answer::Stopped(pgeon_runtime::Stop::Cancelled);
        let answer = self.prover.prove(problem, &options).map_or(stopped, |outcome| outcome.answer);
        self.has_gaps |= matches!(answer, Answer::Stopped(_));
        self.answers.insert(branch.clone(), answer);
        answer
    }

    fn not_invertible(&self, rule: &Rule, before: &Branch, after: &Branch) -> String {
        let (name, place) = (&rule.name, self.spec.report.place(rule.span));
        format!(
            "Here a rule written with `==>` is not invertible: `{name}` ({place}).\n  This branch closes: {}\n  \
             The rule makes this one of it, which stays open: {}",
            self.show(before),
            self.show(after)
        )
    }

    /// Evidence against the claim `monotone`, from a branch that a step has made. The engine may keep the premises of
    /// that step, and may add formulas that a proof does without.
    fn not_monotone(&mut self, result: &Branch, premises: &[Term]) -> Option<String> {
        if !self.spec.monotone {
            return None;
        }
        let mut pairs = vec![(result.clone(), self.branch([result, premises].concat()))];
        for place in 0..result.len() {
            pairs.push(([&result[..place], &result[place + 1..]].concat(), result.clone()));
        }
        let (smaller, larger) = pairs
            .into_iter()
            .find(|(smaller, larger)| self.answer(larger) == Answer::Open && self.answer(smaller) == Answer::Closed)?;
        Some(format!(
            "Here the claim `monotone` is false.\n  This branch closes: {}\n  This one has more, and stays open: {}",
            self.show(&smaller),
            self.show(&larger)
        ))
    }

    /// The applications of a rule to a branch. Each formula goes to the first tail that takes it.
    fn steps(&mut self, rule: &Rule, branch: &Branch) -> Vec<Step> {
        if rule.right.is_empty() {
            return Vec::new();
        }
        if !rule.is_local() {
            self.has_gaps = true;
            return Vec::new();
        }
        // The premises so far, the formulas that are left, and the values of the metavariables.
        let mut matches: Vec<(Vec<Term>, Branch, Assignment)> =
            vec![(Vec::new(), branch.clone(), Assignment::new(rule))];
        for pattern in rule.premises() {
            for (premises, rest, env) in std::mem::take(&mut matches) {
                for place in 0..rest.len() {
                    let (mut rest, mut env) = (rest.clone(), env.clone());
                    let formula = rest.remove(place);
                    if self.applier.matches(pattern, formula, &mut env) {
                        matches.push(([&premises[..], &[formula]].concat(), rest, env));
                    }
                }
            }
        }
        matches.into_iter().filter_map(|(premises, rest, env)| self.step(rule, premises, rest, env)).collect()
    }

    fn step(&mut self, rule: &Rule, premises: Vec<Term>, rest: Branch, mut env: Assignment) -> Option<Step> {
        let whole = [&premises[..], &rest].concat();
        for clause in &rule.clauses {
            match clause {
                Clause::Generate(slot, Generator::Constant | Generator::Skolem(_)) => {
                    env[*slot] = Some(self.applier.terms_mut().fresh_symbol(rule.metas[*slot].sort, &[]));
                }
                Clause::Generate(..) => {
                    self.has_gaps = true;
                    return None;
                }
                _ if self.applier.holds(clause, &mut env, &whole) => {}
                _ => return None,
            }
        }
        let tails = rule.tails();
        // Tails that take the same formulas, and both reach the right side, can share those out in other ways.
        let carried = rule.carried();
        let overlaps =
            |place: usize| carried[..place].iter().any(|(_, own)| own.pattern.overlaps(&carried[place].1.pattern));
        self.has_gaps |= (0..carried.len()).any(overlaps);
        let mut members = vec![Vec::new(); tails.len()];
        let kept = match rule.effect {
            Effect::Keep => whole,
            Effect::Replace | Effect::Close => rest,
            Effect::Tree => {
                for formula in rest {
                    let mut numbers: Vec<usize> = (0..tails.len()).collect();
                    numbers.sort_by_key(|&number| !rule.carries(number));
                    let (number, member) = numbers
                        .into_iter()
                        .find_map(|number| Some((number, self.applier.member(tails[number], formula, &env)?)))?;
                    members[number].push(member);
                }
                Vec::new()
            }
        };
        let mut conclusions = self.applier.conclusions(rule, &env, &members, &[])?;
        for formula in conclusions.iter_mut().flatten() {
            *formula = self.applier.normalize(*formula)?;
        }
        let results = conclusions.into_iter().map(|new| self.branch([&kept[..], &new].concat())).collect();
        Some(Step { premises, results })
    }
}
