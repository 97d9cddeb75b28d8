//! Forges a proof by clauses. Steps are made up freely, and now and then damaged before they are offered.

use crate::counts::Counts;
use crate::draft::Draft;
use crate::instances::{Instance, Source};
use crate::language::{FEW_RULES, Language};
use crate::refuter::{Fuel, is_jump};
use pgeon_gen::calculus::Rule;
use pgeon_runtime::term::{Kind, Sort, Symbol, Term};

/// The free moves of one round.
const MOVES: usize = 18;
/// One in this many steps is damaged.
const DAMAGED_STEPS: u32 = 8;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Clauses,
    Schemata,
}

#[derive(Clone, Default)]
pub struct Step {
    pub keyword: &'static str,
    pub rule: Option<String>,
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    /// The earlier steps that it names.
    pub earlier: Vec<u32>,
    /// The values of its generators, or its pairs.
    pub values: Vec<Term>,
    /// Those of the values that stand where the rule makes something new.
    pub witnesses: Vec<Term>,
    pub context: Option<u32>,
}

/// Steps that the checker has accepted, with all that it leaves to the end of a proof.
#[derive(Default)]
pub struct Forged {
    pub steps: Vec<Step>,
    pub contexts: Vec<Vec<Term>>,
    pub is_schematic: bool,
    pub text: String,
    /// The certificate, if the steps close the problem's branch.
    pub proof: Option<String>,
}

pub struct Clauses<'a, 's> {
    pub language: &'a mut Language<'s>,
    counts: &'a mut Counts,
    draft: Draft<'a>,
    /// The draft as it was before each step.
    history: Vec<Draft<'a>>,
    form: Form,
    root: Vec<Term>,
    pub steps: Vec<Step>,
    contexts: Vec<Vec<Term>>,
}

pub fn forge<'a>(language: &'a mut Language, draft: Draft<'a>, counts: &'a mut Counts) -> Forged {
    let form = if language.has_binders() && language.one_in(2) { Form::Schemata } else { Form::Clauses };
    Clauses::new(language, draft, form, counts).map(Clauses::forge).unwrap_or_default()
}

impl<'a, 's> Clauses<'a, 's> {
    /// `None` if the checker allows no proof of this form in the calculus.
    fn new(language: &'a mut Language<'s>, mut draft: Draft<'a>, form: Form, counts: &'a mut Counts) -> Option<Self> {
        let root = language.normal_forms(&draft.problem.formulas);
        let keyword = if form == Form::Schemata { "schemata" } else { "clauses" };
        draft.start(&language.terms, &root);
        draft.line(keyword, None, &[]);
        let is_accepted = draft.is_accepted_so_far();
        counts.note(keyword, is_accepted);
        is_accepted.then_some(Clauses {
            language,
            counts,
            draft,
            history: Vec::new(),
            form,
            root,
            steps: Vec::new(),
            contexts: Vec::new(),
        })
    }

    fn forge(mut self) -> Forged {
        let root = self.root.clone();
        let mut closing = None;
        if self.language.rules.len() > FEW_RULES {
            closing = self.refute(&root);
        }
        for _ in 0..MOVES {
            self.free_move();
        }
        closing = closing.or_else(|| self.lemma_within(&root));
        if let Some(closing) = closing {
            self.offer(Step { keyword: "derive", premises: root, earlier: vec![closing], ..Step::default() });
        }
        self.finish()
    }

    /// Takes steps back until the checker has no objection but that the last one does not close the problem.
    fn finish(&mut self) -> Forged {
        let mut proof = None;
        while let Some(before) = self.history.pop() {
            match self.draft.verdict() {
                Ok(_) => {
                    self.counts.proofs += 1;
                    proof = Some(self.draft.finished());
                    break;
                }
                Err(rejected) if rejected.reason.contains("the last step does not close") => break,
                Err(_) => {
                    self.draft = before;
                    self.steps.pop();
                }
            }
        }
        Forged {
            steps: std::mem::take(&mut self.steps),
            contexts: std::mem::take(&mut self.contexts),
            is_schematic: self.form == Form::Schemata,
            text: self.draft.text.clone(),
            proof,
        }
    }

    fn free_move(&mut self) -> Option<u32> {
        match self.language.rng.u32(..22) {
            0..=2 => self.any_rule(|_| true),
            3..=5 => self.any_rule(|rule| !rule.generators().is_empty()),
            6..=7 => self.resolvent(),
            8..=10 => self.closed_conclusion(),
            11 => self.any_part(),
            12 => self.with_context(),
            13..=16 => self.substituted(),
            17..=18 => self.jump_to_lemma(),
            19..=20 => self.any_induction(),
            _ => {
                let formulas = self.language.near_contradiction();
                let formulas = self.language.normal_forms(&formulas);
                self.refute(&formulas)
            }
        }
    }

    /// Offers a step to the checker. Returns its number if it is accepted as it was meant.
    pub fn offer(&mut self, step: Step) -> Option<u32> {
        if self.language.one_in(DAMAGED_STEPS) {
            let damaged = self.damaged(step.clone());
            self.submit(damaged);
        }
        self.submit(step)
    }

    fn submit(&mut self, step: Step) -> Option<u32> {
        let number = self.steps.len() as u32;
        let mut draft = self.draft.clone();
        let [premises, conclusions, values] =
            [&step.premises, &step.conclusions, &step.values].map(|terms| draft.terms(&self.language.terms, terms));
        let mut lists = vec![vec![number], premises, conclusions];
        match step.keyword {
            "rule" => lists.push(values),
            "derive" => lists.extend([step.earlier.clone(), Vec::from_iter(step.context)]),
            "induction" => lists.push(step.earlier.clone()),
            "jump" | "rename" | "instance" => lists.extend([step.earlier.clone(), values]),
            _ => {}
        }
        draft.line(step.keyword, step.rule.as_deref(), &lists);
        let is_accepted = draft.is_accepted_so_far();
        self.counts.note(step.keyword, is_accepted);
        if !is_accepted {
            return None;
        }
        self.history.push(std::mem::replace(&mut self.draft, draft));
        self.steps.push(step);
        Some(number)
    }

    /// The step with one member of one of its lists dropped, repeated or changed.
    fn damaged(&mut self, mut step: Step) -> Step {
        let other_formula = self.known_formula();
        let other_step = self.language.rng.u32(..=self.steps.len() as u32);
        let rng = &mut self.language.rng;
        match rng.u32(..6) {
            0 | 1 => damage(&mut step.premises, other_formula, rng),
            2 | 3 => damage(&mut step.conclusions, other_formula, rng),
            4 => damage(&mut step.earlier, other_step, rng),
            _ => step.context = rng.choice(0..self.contexts.len() as u32).filter(|_| step.keyword == "derive"),
        }
        step
    }

    /// The formulas that the proof has so far.
    fn known(&self) -> Vec<Term> {
        let in_steps = self.steps.iter().flat_map(|step| step.premises.iter().chain(&step.conclusions));
        let mut known: Vec<Term> = in_steps.chain(&self.root).copied().collect();
        known.sort_unstable();
        known.dedup();
        known
    }

    pub fn known_formula(&mut self) -> Term {
        let known = self.known();
        self.language.pick(&known).expect("a problem has a formula")
    }

    fn any_step(&mut self) -> Option<(u32, Step)> {
        let number = self.language.rng.choice(0..self.steps.len())?;
        Some((number as u32, self.steps[number].clone()))
    }

    /// A step that closes a branch with these formulas.
    pub fn lemma_within(&self, formulas: &[Term]) -> Option<u32> {
        let closes = |step: &Step| {
            step.conclusions.is_empty()
                && step.context.is_none()
                && step.premises.iter().all(|premise| formulas.contains(premise))
        };
        self.steps.iter().position(closes).map(|number| number as u32)
    }

    pub fn applicable(&mut self, formulas: &[Term]) -> Vec<Instance<'s>> {
        let is_schematic = self.form == Form::Schemata;
        self.language.applicable(Source { formulas, may_invent: false, root: &self.root, is_schematic })
    }

    /// An instance of a rule on known formulas, or on some that are made up for it.
    fn any_rule(&mut self, is_wanted: fn(&Rule) -> bool) -> Option<u32> {
        let rule = self.pick_rule(is_wanted)?;
        let mut formulas = self.known();
        formulas.retain(|_| self.language.one_in(3));
        let instance = self.invented_instance(rule, &formulas)?;
        if is_jump(rule) { self.jump(&instance, &mut Fuel::full()) } else { self.rule(&instance) }
    }

    fn pick_rule(&mut self, is_wanted: fn(&Rule) -> bool) -> Option<&'s Rule> {
        let mut rules = self.language.rules.clone();
        rules.retain(|rule| is_wanted(rule));
        self.language.pick(&rules)
    }

    /// An instance with these formulas as premises where they fit.
    fn invented_instance(&mut self, rule: &'s Rule, formulas: &[Term]) -> Option<Instance<'s>> {
        let is_schematic = self.form == Form::Schemata;
        self.language.instance(rule, Source { formulas, may_invent: true, root: &self.root, is_schematic })
    }

    /// Mostly the latest step that closes a branch, and else any that does.
    pub fn any_lemma(&mut self) -> Option<u32> {
        let mut lemmas: Vec<u32> = (0..self.steps.len() as u32).collect();
        lemmas.retain(|&number| self.steps[number as usize].conclusions.is_empty());
        if self.language.one_in(2) { lemmas.pop() } else { self.language.pick(&lemmas) }
    }

    /// The latest step with one conclusion, and beside its premises what it takes to close that conclusion. Such a
    /// lemma speaks of the witnesses that it rests on.
    fn closed_conclusion(&mut self) -> Option<u32> {
        let number = self.steps.iter().rposition(|step| step.keyword == "rule" && step.conclusions.len() == 1)?;
        let step = self.steps[number].clone();
        let mut earlier = vec![number as u32];
        let mut conclusion = step.conclusions[0];
        if self.language.terms.kind(conclusion) == Kind::Group {
            let members = self.language.terms.args(conclusion).to_vec();
            let member = self.language.pick(&members)?;
            earlier.push(self.part(conclusion, member)?);
            conclusion = member;
        }
        let rule = self.pick_rule(|rule| rule.right.is_empty() && rule.premises().len() > 1)?;
        let closure = self.invented_instance(rule, &[conclusion])?;
        earlier.push(self.rule(&closure)?);
        let mut premises = step.premises;
        premises.extend(closure.premises.iter().filter(|&&premise| premise != conclusion));
        self.offer(Step { keyword: "derive", premises, earlier, ..Step::default() })
    }

    /// A jump that is made to fit a lemma.
    fn jump_to_lemma(&mut self) -> Option<u32> {
        let rule = self.pick_rule(is_jump)?;
        let lemma = self.any_lemma()?;
        let branch = self.language.branch_before(rule, &self.steps[lemma as usize].premises)?;
        let instance = self.invented_instance(rule, &branch)?;
        self.jump(&instance, &mut Fuel::full())
    }

    /// The step `rule`, with a group for each branch that has not just one formula.
    pub fn rule(&mut self, instance: &Instance) -> Option<u32> {
        let mut conclusions = Vec::new();
        for branch in &instance.branches {
            let mut formulas = self.language.normal_forms(branch);
            formulas.retain(|formula| !instance.tails.iter().flatten().any(|context| context == formula));
            conclusions.push(if let [only] = formulas[..] { only } else { self.group(&formulas) });
        }
        let generated = instance.rule.generators().into_iter().zip(&instance.generated);
        self.offer(Step {
            keyword: "rule",
            rule: Some(instance.rule.name.clone()),
            premises: [&instance.premises[..], &instance.required].concat(),
            conclusions,
            values: instance.generated.clone(),
            witnesses: generated.filter(|(generator, _)| generator.invents()).map(|(_, &value)| value).collect(),
            ..Step::default()
        })
    }

    fn group(&mut self, members: &[Term]) -> Term {
        let args = vec![self.language.spec.signature.main; members.len()];
        let terms = &mut self.language.terms;
        let sym = terms.declare(Symbol { name: "group".to_string(), kind: Kind::Group, args, sort: Sort::OPAQUE });
        terms.app(sym, members)
    }

    pub fn part(&mut self, group: Term, member: Term) -> Option<u32> {
        self.offer(Step { keyword: "part", premises: vec![group], conclusions: vec![member], ..Step::default() })
    }

    fn any_part(&mut self) -> Option<u32> {
        let members = [self.known_formula(), self.language.formula()];
        let group = self.group(&members);
        let member = self.language.pick(&members)?;
        self.part(group, member)
    }

    /// Two steps joined at a conclusion of the first, or at nothing.
    fn resolvent(&mut self) -> Option<u32> {
        let (first_number, first) = self.any_step()?;
        let pivot = self.language.pick(&first.conclusions);
        let uses_pivot = |step: &Step| pivot.is_some_and(|pivot| step.premises.contains(&pivot));
        let (second_number, mut second) = match self.steps.iter().rposition(uses_pivot) {
            Some(number) => (number as u32, self.steps[number].clone()),
            None => self.any_step()?,
        };
        second.premises.retain(|&premise| Some(premise) != pivot);
        second.conclusions.extend(first.conclusions.iter().filter(|&&conclusion| Some(conclusion) != pivot));
        let mut premises = [first.premises, second.premises].concat();
        if let Some(context) = first.context.filter(|_| self.language.rng.bool()) {
            premises.extend(&self.contexts[context as usize]);
        }
        self.offer(Step {
            keyword: "derive",
            premises,
            conclusions: second.conclusions,
            earlier: vec![first_number, second_number],
            context: second.context,
            ..Step::default()
        })
    }

    /// An earlier step, with some of its premises moved into a new context.
    fn with_context(&mut self) -> Option<u32> {
        let (number, mut step) = self.any_step()?;
        let moved = step.premises.split_off(self.language.rng.usize(..=step.premises.len()) / 2);
        let context = self.contexts.len() as u32;
        let mut draft = self.draft.clone();
        let formulas = draft.terms(&self.language.terms, &moved);
        draft.line("context", None, &[vec![context], formulas]);
        let is_accepted = draft.is_accepted_so_far();
        self.counts.note("context", is_accepted);
        if !is_accepted {
            return None;
        }
        self.draft = draft;
        self.contexts.push(moved);
        self.offer(Step {
            keyword: "derive",
            premises: step.premises,
            conclusions: step.conclusions,
            earlier: vec![number],
            context: Some(context),
            ..Step::default()
        })
    }

    /// An earlier step with another term for one of its constants or variables, whatever its type and kind.
    fn substituted(&mut self) -> Option<u32> {
        let is_instance = (self.form == Form::Schemata) != self.language.one_in(10);
        let mut candidates: Vec<usize> = (0..self.steps.len()).collect();
        candidates.retain(|&number| is_instance || self.steps[number].conclusions.is_empty());
        let number = self.language.pick(&candidates)?;
        let step = self.steps[number].clone();
        let formulas = [&step.premises[..], &step.conclusions].concat();
        let terms = &self.language.terms;
        let mut leaves = self.language.parts(&formulas);
        leaves.retain(|&part| terms.args(part).is_empty() && terms.is_closed(part) && terms.kind(part) != Kind::Group);
        let mut likely = leaves.clone();
        likely.retain(|&leaf| {
            self.language.semantics.domain(terms.sort(leaf)).is_some() && terms.has_variable(leaf) == is_instance
        });
        let is_likely = !likely.is_empty() && !self.language.one_in(4);
        let old = self.language.pick(if is_likely { &likely } else { &leaves })?;

        let sort = if self.language.one_in(10) { self.language.any_sort() } else { self.language.terms.sort(old) };
        let known = self.known();
        let new = match self.language.part(&known, sort) {
            Some(part) if self.language.one_in(3) => part,
            _ => self.language.term(sort, &[], usize::from(is_instance)),
        };
        let mut changed = |formulas: &[Term]| -> Vec<Term> {
            formulas.iter().map(|&formula| self.language.replace(formula, old, new)).collect()
        };
        let (premises, conclusions) = (changed(&step.premises), changed(&step.conclusions));
        self.offer(Step {
            keyword: if is_instance { "instance" } else { "rename" },
            premises,
            conclusions,
            earlier: vec![number as u32],
            values: vec![old, new],
            ..Step::default()
        })
    }

    /// An induction on a made-up eventuality, beside a known formula or the denial of the eventuality.
    fn any_induction(&mut self) -> Option<u32> {
        let rule = self.pick_rule(|rule| rule.recurrence.is_some())?;
        let instance = self.invented_instance(rule, &[])?;
        let mut invariant = vec![self.known_formula()];
        if let Some(lemma) = self.any_lemma().filter(|_| self.language.rng.bool()) {
            invariant.extend(&self.steps[lemma as usize].premises);
        }
        self.induction(&instance, &invariant, &mut Fuel::full())
    }

    /// Takes back all steps but the first `count`.
    pub fn take_back(&mut self, count: usize) {
        if count < self.steps.len() {
            self.draft = self.history[count].clone();
            self.history.truncate(count);
            self.steps.truncate(count);
        }
    }
}

fn damage<T: Copy>(list: &mut Vec<T>, other: T, rng: &mut fastrand::Rng) {
    let Some(place) = rng.choice(0..list.len()) else { return list.push(other) };
    match rng.u32(..4) {
        0 => list.push(list[place]),
        1 => list[place] = other,
        _ => drop(list.remove(place)),
    }
}
