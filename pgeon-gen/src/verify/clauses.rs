//! Checks a list of derived rules, "a branch with these premises splits into these conclusions", of which the last
//! closes the problem's branch. Chaining such rules keeps every formula. That rests on the claim `monotone`, unless no
//! rule uses a formula that another replaces, and no leftover formula can block a jump.

use super::generators::Origins;
use super::induction::Inductions;
use super::interpret::{Choices, Interpreter};
use super::read::{Line, Reader};
use super::renaming::Renaming;
use super::schemata::{self, Schemata};
use super::scopes::Scopes;
use super::{Judged, require};
use crate::calculus::{Generator, Rule};
use crate::facts::is_weakening;
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::term::{Kind, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

struct Derived {
    premises: Vec<Term>,
    conclusions: Vec<Term>,
    /// The context whose formulas are premises too.
    context: Option<usize>,
}

#[derive(Default)]
struct Proof {
    contexts: Vec<FxHashSet<Term>>,
    steps: Vec<Derived>,
    /// The instances that have introduced witnesses.
    witnesses: FxHashSet<(String, Vec<Term>, Vec<Term>)>,
    scopes: Scopes,
    /// For each formula that a step needs on the branch, that step's rule and values if it replaces the formula.
    used: FxHashMap<Term, Option<(String, Vec<Term>)>>,
    renaming: Renaming,
    /// It is there if the steps hold for all values of their variables.
    schemata: Option<Schemata>,
}

/// Returns the number of steps.
pub(super) fn check(interpreter: &mut Interpreter, reader: &mut Reader, root: &[Term]) -> Judged<usize> {
    require(!interpreter.spec.multiset, "a proof by clauses needs sets as branches")?;
    interpreter.origins = Origins::starting_from(&interpreter.terms, root);
    require(!interpreter.is_schematic || reader.version >= schemata::VERSION, "free variables need a later version")?;
    let schemata = interpreter.is_schematic.then(|| Schemata::new(interpreter)).transpose()?;
    let (mut proof, mut inductions) = (Proof { schemata, ..Proof::default() }, Inductions::default());
    loop {
        let line = reader.next(interpreter)?;
        if line.keyword == "qed" {
            let (last, root) = (proof.steps.last().ok_or("the proof has no step")?, interpreter.branch(root));
            let closes = last.conclusions.is_empty()
                && last.context.is_none()
                && last.premises.iter().all(|it| root.contains_key(it));
            inductions.finish(interpreter)?;
            let is_evident = proof.schemata.as_ref().map_or(Ok(true), |schemata| schemata.finish(interpreter))?;
            needs_claim_unless(interpreter, is_evident)?;
            return require(closes, "the last step does not close the problem's branch").map(|()| proof.steps.len());
        }
        let (number, premises) = (line.number(0)? as usize, reader.formulas(interpreter, line.list(1)?)?);
        if line.keyword == "context" {
            require(number == proof.contexts.len(), "contexts must be numbered in order")?;
            proof.contexts.push(premises.into_iter().collect());
            continue;
        }
        require(number == proof.steps.len(), &format!("step {} is missing", proof.steps.len()))?;
        let mut step = Derived { premises, conclusions: reader.formulas(interpreter, line.list(2)?)?, context: None };
        interpreter.origins.mention(&interpreter.terms, &step.premises);
        match (line.keyword, &step.premises[..], &step.conclusions[..]) {
            ("part", [group], [member]) if interpreter.terms.kind(*group) == Kind::Group => {
                require(interpreter.terms.args(*group).contains(member), "the formula is not in the group")?;
            }
            ("rule", ..) => proof.instance(interpreter, &line, &step, reader.terms(line.list(3)?)?)?,
            ("derive", ..) => {
                step.context = line.list(4)?.first().map(|&context| context as usize);
                proof.derive(interpreter, &step, line.list(3)?)?;
            }
            ("instance", ..) => {
                proof.substitution(interpreter, line.number(3)?, &reader.terms(line.list(4)?)?, &step)?
            }
            _ if interpreter.is_schematic => return Err("this is no step of a proof with free variables".to_string()),
            ("jump", ..) => proof.jump(interpreter, &line, &step, reader.terms(line.list(4).unwrap_or_default())?)?,
            ("rename", _, []) => {
                let (premises, pairs) = (proof.closed(line.number(3)?)?.to_vec(), reader.terms(line.list(4)?)?);
                proof.renaming.check(interpreter, &premises, &pairs, &step.premises)?;
                let is_exclusive = proof.is_exclusive(&step.premises, None);
                needs_claim_unless(interpreter, is_exclusive)?;
            }
            ("hypothesis", premises, []) => inductions.hypothesis(&interpreter.terms, number as u32, premises)?,
            ("induction", &[eventuality], &[sooner]) => {
                let rule = proof.applied(interpreter, &line, &step, &[])?.0;
                inductions
                    .induction(interpreter, (&rule, [eventuality, sooner]), line.list(3)?, |it| proof.closed(it))?;
            }
            _ => return Err("this is no step of a proof by clauses".to_string()),
        }
        proof.scopes.note(&line)?;
        interpreter.origins.mention(&interpreter.terms, &step.conclusions);
        proof.steps.push(step);
    }
}

fn needs_claim_unless(interpreter: &mut Interpreter, is_evident: bool) -> Judged<()> {
    if !is_evident {
        require(interpreter.spec.monotone, "this step needs the claim `monotone`")?;
        interpreter.trust.relies_on.insert("the claim `monotone`".to_string());
    }
    Ok(())
}

impl Proof {
    /// Notes a use of some formulas, and says whether none of them is also replaced by another step.
    fn is_exclusive(&mut self, formulas: &[Term], replacer: Option<(String, Vec<Term>)>) -> bool {
        formulas.iter().all(|&it| *self.used.entry(it).or_insert_with(|| replacer.clone()) == replacer)
    }

    /// The rule of a step, and those of the step's premises that are the rule's.
    fn applied<'d>(
        &mut self,
        interpreter: &mut Interpreter,
        line: &Line,
        step: &'d Derived,
        values: &[Term],
    ) -> Judged<(Rc<Rule>, &'d [Term])> {
        let rule = interpreter.trust.rule(&line.name, line.keyword == "jump")?;
        self.renaming.note(&rule, values);
        let fits = rule.is_local() && !rule.asks_absence() && !rule.generators().contains(&&Generator::Fresh);
        require(
            interpreter.is_schematic || fits && (rule.effect == Effect::Tree) == (line.keyword == "jump"),
            "the rule cannot be used in such a step",
        )?;
        let premises = step.premises.get(..rule.premises().len()).ok_or("the step has too few premises")?;
        require(interpreter.branch(premises).len() == premises.len(), "two premises are the same formula")?;
        require(
            step.premises.iter().all(|&it| interpreter.terms.kind(it) != Kind::Group),
            "a rule cannot apply to a group",
        )?;

        // A rule that keeps its only formula can have its turn before the one that replaces it.
        let is_alone = step.premises.len() == 1;
        let replacer = (rule.effect == Effect::Replace).then(|| (rule.name.clone(), values.to_vec()));
        let is_plain = replacer.is_none() || is_alone;
        let is_exclusive = is_alone && rule.effect == Effect::Keep || self.is_exclusive(&step.premises, replacer);
        let is_free = !interpreter.trust.can_block(&rule) || interpreter.trust.rules().any(is_weakening);
        needs_claim_unless(interpreter, is_exclusive && is_plain && is_free)?;
        Ok((rule, premises))
    }

    fn earlier(&self, number: u32) -> Judged<&Derived> {
        self.steps.get(number as usize).ok_or_else(|| format!("step {number} does not come before this one"))
    }

    /// The premises of an earlier step that closes a branch.
    fn closed(&self, number: u32) -> Judged<&[Term]> {
        let step = self.earlier(number)?;
        require(step.conclusions.is_empty() && step.context.is_none(), "that step closes no branch")
            .map(|()| &step.premises[..])
    }

    fn substitution(&self, interpreter: &mut Interpreter, general: u32, pairs: &[Term], step: &Derived) -> Judged<()> {
        let (schemata, general) =
            (self.schemata.as_ref().ok_or("this is no proof with free variables")?, self.earlier(general)?);
        require(general.context.is_none(), "that step has a context")?;
        let sides = [general, step].map(|it| [&it.premises[..], &it.conclusions]);
        schemata.instance(&mut interpreter.terms, sides[0], pairs, sides[1])
    }

    /// Each conclusion is a formula, or a group of formulas, of the rule's branch in its place.
    fn instance(
        &mut self,
        interpreter: &mut Interpreter,
        line: &Line,
        step: &Derived,
        values: Vec<Term>,
    ) -> Judged<()> {
        let (rule, premises) = self.applied(interpreter, line, step, &values)?;
        if let Some(schemata) = &mut self.schemata {
            schemata.admit(interpreter.spec, &rule)?;
        }
        let invents = rule.generators().iter().any(|generator| generator.invents());
        let repeated = invents && !self.witnesses.insert((rule.name.clone(), premises.to_vec(), values.clone()));
        let witnesses = rule.generators().into_iter().zip(&values).filter(|it| it.0.invents());
        witnesses.for_each(|it| self.scopes.introduce(interpreter.terms.head(*it.1)));
        let (mut env, branch) = (interpreter.premises(&rule, premises)?, interpreter.branch(&step.premises));
        let choices = Choices { values, bindings: vec![Vec::new(); usize::from(rule.unifies())], repeated };
        interpreter.conditions(&rule, &mut env, premises, &branch, &choices)?;
        let (branches, terms) = (interpreter.conclusions(&rule, &mut env, &[], &[])?, &interpreter.terms);
        if let Some(schemata) = &mut self.schemata {
            schemata.rule(interpreter, &rule, [&step.premises, &choices.values, &branches.concat()])?;
        }
        let within = |(formulas, it): (&Vec<Term>, &Term)| {
            formulas.contains(it)
                || terms.kind(*it) == Kind::Group && terms.args(*it).iter().all(|member| formulas.contains(member))
        };
        let fit = branches.len() == step.conclusions.len() && branches.iter().zip(&step.conclusions).all(within);
        require(fit, &format!("the conclusions are not those of the rule `{}`", rule.name))
    }

    /// On the branch of just the step's premises, the rule starts branches that earlier steps close.
    fn jump(&mut self, interpreter: &mut Interpreter, line: &Line, step: &Derived, values: Vec<Term>) -> Judged<()> {
        let (rule, premises) = self.applied(interpreter, line, step, &values)?;
        let rule = &*rule;
        require(rule.generators().iter().all(|it| **it == Generator::Constant), "a jump can only make constants")?;
        self.scopes.check_constants(&interpreter.terms, &values, &step.premises)?;
        let (mut env, branch) = (interpreter.premises(rule, premises)?, interpreter.branch(&step.premises));
        let choices = Choices { values, bindings: Vec::new(), repeated: true };
        interpreter.conditions(rule, &mut env, premises, &branch, &choices)?;
        let mut tails = vec![Vec::new(); rule.tails().len()];
        // A branch is a set, so `each` and `@fold` meet a formula once, however often the step lists it.
        let mut listed = FxHashSet::default();
        for &formula in step.premises[premises.len()..].iter().filter(|&&formula| listed.insert(formula)) {
            let mut carried = rule.carried().into_iter();
            let taken = carried.find_map(|(number, tail)| Some((number, interpreter.take(tail, formula, &env)?)));
            let (number, member) =
                taken.filter(|_| !premises.contains(&formula)).ok_or("a formula fits no tail that is carried over")?;
            tails[number].push(member);
        }
        let (branches, closed) = (interpreter.conclusions(rule, &mut env, &tails, &[])?, line.list(3)?);
        require(
            step.conclusions.is_empty() && closed.len() == branches.len(),
            "each branch of the jump needs a step that closes it",
        )?;
        branches.iter().zip(closed).try_for_each(|(formulas, &number)| {
            let (lemma, formulas) = (self.earlier(number)?, interpreter.branch(formulas));
            let closes = lemma.conclusions.is_empty()
                && lemma.context.is_none()
                && lemma.premises.iter().all(|it| formulas.contains_key(it));
            require(closes, &format!("step {number} does not close the branch that `{}` starts", rule.name))?;
            self.scopes.check_witnesses(&interpreter.terms, number, &lemma.premises)
        })
    }

    /// With the premises on the branch and the conclusions off it, unit propagation on the hints meets a conflict.
    fn derive(&self, interpreter: &mut Interpreter, step: &Derived, hints: &[u32]) -> Judged<()> {
        let given =
            step.context.map(|context| self.contexts.get(context).ok_or("there is no such context")).transpose()?;
        let mut values: FxHashMap<Term, bool> = step.premises.iter().map(|&it| (it, true)).collect();
        let mut hints = hints.iter().map(|&hint| self.earlier(hint)).collect::<Judged<Vec<&Derived>>>()?;
        let foreign: FxHashSet<usize> =
            hints.iter().filter_map(|hint| hint.context).filter(|&it| Some(it) != step.context).collect();
        require(
            foreign.iter().flat_map(|&it| &self.contexts[it]).all(|it| values.contains_key(it)),
            "a hint's context is not among the premises",
        )?;
        let on = |values: &FxHashMap<Term, bool>, formula: &Term| {
            given.is_some_and(|it| it.contains(formula)).then_some(true).or(values.get(formula).copied())
        };
        if step.conclusions.iter().any(|conclusion| on(&values, conclusion) == Some(true)) {
            return Ok(());
        }
        values.extend(step.conclusions.iter().map(|&it| (it, false)));
        loop {
            let mut waiting = Vec::new();
            for &hint in &hints {
                interpreter.spend(1 + hint.premises.len() + hint.conclusions.len())?;
                // What would make the hint true: a premise off the branch, or a conclusion on it.
                let ways =
                    hint.premises.iter().map(|&it| (it, false)).chain(hint.conclusions.iter().map(|&it| (it, true)));
                let mut open = ways.filter(|(formula, wanted)| on(&values, formula) != Some(!wanted));
                let Some(first) = open.next() else { return Ok(()) };
                if open.all(|other| other == first) { values.extend([first]) } else { waiting.push(hint) }
            }
            require(waiting.len() < hints.len(), "the step does not follow from its hints")?;
            hints = waiting;
        }
    }
}
