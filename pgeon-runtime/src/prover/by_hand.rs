//! A tableau whose steps a person chooses.

use super::outcome::{Answer, Outcome};
use super::whole::Prover;
use crate::stream::Poll;
use pgeon_core::evidence::{Conclusion, Derivation, Proof};
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use pgeon_engines::branch::{Application, Branch, Matches, State, Workspace};
use pgeon_engines::options::Options;
use pgeon_engines::plan::Engine;
use pgeon_formats::Problem;

/// The most steps on offer for one match of a rule's premises, the tries at finding them, and the most for one rule.
const WAYS: usize = 12;
const TRIES: usize = 200;
const MOST_OFFERS: usize = 200;

/// One step, by the numbers of its rule, of the match of that one's premises, and of the way to go on from there.
pub type Pick = [usize; 3];

/// A step that can be taken.
pub struct Offer {
    /// How to take it.
    pub pick: Pick,
    /// Its rule's name.
    pub rule: &'static str,
    /// The first branch that it is about.
    pub branch: usize,
    /// Its premises.
    pub premises: Vec<String>,
    /// What each new branch gets.
    pub results: Vec<Vec<String>>,
}

/// Where some steps have led.
pub enum ByHand<'c> {
    /// To these branches, and these further steps.
    Open(Vec<Vec<String>>, Vec<Offer>),
    /// To a proof.
    Closed(Box<Outcome<'c>>),
}

/// The first few applications of one match, each with the state after it.
fn ways(ws: &mut Workspace, mut matches: Matches, state: &State) -> Result<Vec<(Application, State)>, Stop> {
    let mut ways = Vec::new();
    for _ in 0..TRIES {
        match matches.poll(ws, &state.formulas())? {
            Poll::Item(application) if ways.len() < WAYS => {
                ways.extend(state.after(ws, &application).map(|next| (application, next)))
            }
            Poll::Working => {}
            Poll::Item(_) | Poll::End => break,
        }
    }
    Ok(ways)
}

impl Prover {
    /// Takes some steps, by `rules`. A pick that is not on offer ends them.
    pub fn by_hand(
        &self,
        mut problem: Problem,
        rules: &[RuleId],
        picks: &[Pick],
        options: &Options,
    ) -> Result<ByHand<'static>, Stop> {
        let mut ws = Workspace::new(&self.program, options, std::mem::take(&mut problem.terms));
        let formulas = ws.start_from(&problem.formulas)?;
        let mut state = State::new(Branch::new(formulas, self.calculus().multiset));
        let root = state.branches[0].formulas.clone();
        let moves = self.plan(self.calculus().main)[0].moves.moves();
        let matches = |ws: &mut Workspace, rule: RuleId, state: &State| {
            let is_greedy = moves.iter().any(|own| own.rule == rule && own.greedy && own.weakening.is_none());
            Ok(Matches::new(ws, rule, &state.formulas(), is_greedy, false)?.split())
        };
        for &[rule, number, way] in picks.iter().take_while(|pick| rules.contains(&RuleId(pick[0]))) {
            let Some(matched) = matches(&mut ws, RuleId(rule), &state)?.into_iter().nth(number) else { break };
            let Some((_, next)) = ways(&mut ws, matched, &state)?.into_iter().nth(way) else { break };
            state = next;
        }
        if state.branches.is_empty() {
            let proof = Some(Proof::Tableau(Derivation { lemmas: Vec::new(), main: ws.recorder.sequence(state.last) }));
            let closed = Outcome::new(Answer::Closed, Engine::Reference, self.program.clone(), ws);
            let proof = if options.proof { proof } else { None };
            return Ok(ByHand::Closed(Box::new(Outcome { problem, root, proof, ..closed })));
        }
        let mut offers = Vec::new();
        for &rule in rules {
            let (all, terms) = (matches(&mut ws, rule, &state)?, ws.terms.clone());
            for (number, matched) in all.into_iter().take(MOST_OFFERS).enumerate() {
                // Each is tried on a copy, so that a new symbol has the name that it will get.
                let mut trial = Workspace::new(&self.program, options, terms.clone());
                trial.given.clone_from(&ws.given);
                trial.root.clone_from(&ws.root);
                for (way, (application, _)) in ways(&mut trial, matched, &state)?.into_iter().enumerate() {
                    let formulas = |branch: &[Conclusion]| {
                        branch.iter().map(|conclusion| conclusion.formula).collect::<Vec<Term>>()
                    };
                    offers.push(Offer {
                        pick: [rule.0, number, way],
                        rule: self.program.rule(rule).lasting_name(),
                        branch: application.branches.first().copied().unwrap_or(0),
                        premises: trial.show_all(&application.instance.premises),
                        results: application.results.iter().map(|branch| trial.show_all(&formulas(branch))).collect(),
                    });
                }
            }
        }
        Ok(ByHand::Open(state.formulas().into_iter().map(|formulas| ws.show_all(formulas)).collect(), offers))
    }
}
