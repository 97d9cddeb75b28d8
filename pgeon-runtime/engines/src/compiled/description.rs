//! An interpreted calculus in the types of a compiled one, for `pgeon_gen::interpret::calculus`.
//!
//! It has no Rust for its patterns. So each compiled rule only describes one: it has the name and the shape, and in the
//! place of each function one that must not be called. The rule itself is attached to the signature, where linking finds it.

use super::plan::{Labels, Part, Presentation};
use super::rule::{Clause, Fold, Generator, Item, Pattern, Premise, Rest, Rewrite, Rule, Spread};
use crate::plan;
use crate::program::{self, Builder, Env, Matcher, Rewrites, most_general};
use pgeon_core::calculus::{Calculus, Reading, Signature};
use pgeon_core::intern;
use pgeon_core::rules::{self, RuleId};
use pgeon_core::term::{Sort, Sym, Term, Terms};

const COMPLAINT: &str = "an interpreted rule has no Rust to call: read its patterns in `pgeon_gen::interpret::prover`";

const MATCHER: Matcher = |_, _, _| panic!("{COMPLAINT}");
const BUILDER: Builder = |_, _| panic!("{COMPLAINT}");
const TEST: fn(&mut Terms, &Env) -> Option<()> = |_, _| panic!("{COMPLAINT}");
/// A static has one address, by which [`is_withheld`] knows it.
static REWRITE: fn(&mut Terms, Term) -> Option<Term> = |_, _| panic!("{COMPLAINT}");

/// The rules behind the descriptions.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Originals {
    rules: Vec<rules::Rule>,
    readings: Vec<rules::Rule>,
    rewrites: Vec<rules::Rule>,
    seeks_closures: bool,
}

/// What an interpreted calculus has for the fields of a compiled one.
pub struct Description {
    /// The signature, with the rules attached.
    pub signature: Signature,
    /// The inference rules.
    pub rules: Vec<Rule>,
    /// One for all the rewrite rules of each symbol.
    pub rewrites: Vec<Rewrite>,
    /// The readings of a model.
    pub readings: Vec<(Reading, Rule)>,
}

/// Describes a calculus. Its rules are never freed, but equal calculi share them.
pub fn describe(calculus: &Calculus) -> Description {
    let originals = intern::value(Originals {
        rules: calculus.rules.clone(),
        readings: calculus.readings.iter().map(|(_, rule)| rule.clone()).collect(),
        rewrites: calculus.rewrites.clone(),
        seeks_closures: calculus.seeks_closures(),
    });
    let mut signature = Signature { about: intern::text(&calculus.about), ..calculus.signature.clone() };
    signature.attach(originals);
    let mut rules = Vec::new();
    for (place, original) in originals.rules.iter().enumerate() {
        rules.push(Rule { in_context: calculus.findings.in_context(RuleId(place)), ..rule(original) });
    }
    let mut rewrites: Vec<Rewrite> = Vec::new();
    for head in originals.rewrites.iter().filter_map(|rewrite| rewrite.premises()[0].head()) {
        if rewrites.iter().all(|earlier| earlier.head != head) {
            rewrites.push(Rewrite { head, apply: REWRITE });
        }
    }
    let kinds = calculus.readings.iter().map(|(kind, _)| *kind);
    Description { signature, rules, rewrites, readings: kinds.zip(originals.readings.iter().map(rule)).collect() }
}

/// Whether it only stands for the rewrite rules of its symbol.
pub(super) fn is_withheld(rewrite: &Rewrite) -> bool {
    std::ptr::fn_addr_eq(rewrite.apply, REWRITE)
}

impl Originals {
    /// The rule behind `compiled`, if that is one of the descriptions. A program may have renamed it, or changed its
    /// effect, but it is an error if it has added or removed a part.
    pub fn find(&'static self, compiled: &Rule) -> Option<Result<program::Rule, String>> {
        let is_described = |original: &&rules::Rule| {
            std::ptr::eq(original.name.as_str(), compiled.name)
                || std::ptr::eq(original.source.as_str(), compiled.source)
        };
        let original = self.rules.iter().chain(&self.readings).find(is_described)?;
        if shape(&rule(original)) != shape(compiled) {
            return Some(Err(format!(
                "the interpreted rule `{}` has been changed: change its spec instead",
                original.name
            )));
        }
        let mut data = original.clone();
        data.name = compiled.name.to_string();
        data.source = compiled.source.to_string();
        data.effect = compiled.effect;
        data.recurrence = compiled.recurrence;
        data.rest = compiled.rest.into();
        Some(Ok(program::Rule { in_context: compiled.in_context, ..program::Rule::walked(&data, self.seeks_closures) }))
    }

    pub fn add_rewrites(&self, head: Sym, rewrites: &mut Rewrites) {
        for original in self.rewrites.iter().filter(|rewrite| rewrite.premises()[0].head() == Some(head)) {
            rewrites.add(head, program::Rewrite::Walked(program::Rule::walked(original, false).into()));
        }
    }
}

/// How many parts of each kind a rule has.
fn shape(rule: &Rule) -> Vec<usize> {
    let mut counts = vec![rule.slots, rule.left.len(), rule.clauses.len(), rule.right.len(), rule.folds.len()];
    counts.push(usize::from(rule.spread.is_some()));
    counts.extend(rule.left.iter().flat_map(|pattern| [pattern.premises.len(), pattern.tails.len()]));
    counts.extend(rule.right.iter().map(Vec::len));
    counts
}

fn rule(data: &'static rules::Rule) -> Rule {
    let premise = |head: Option<Sym>, slots: Vec<usize>| Premise::new(head, intern::list(&slots), MATCHER);
    let pattern = |branch: &rules::Branch| Pattern {
        premises: branch.premises.iter().map(|own| premise(own.head(), data.shared_slots(own))).collect(),
        tails: branch.tails.iter().map(|tail| premise(tail.pattern.head(), data.tail_slots(tail))).collect(),
    };
    let item = |item: &'static rules::Item| match item {
        rules::Item::Formula(_) => Item::Formula(BUILDER),
        rules::Item::Tail(tail, unifiers, _) => Item::Tail(*tail, unifiers, BUILDER),
    };
    let fold = |fold: &rules::Fold| Fold { slot: fold.slot, tail: fold.tail, sym: fold.sym, last: BUILDER };
    Rule {
        left: data.left.iter().map(pattern).collect(),
        clauses: data.clauses.iter().map(|own| clause(data, own)).collect(),
        right: data.right.iter().map(|items| items.iter().map(item).collect()).collect(),
        rest: match &data.rest {
            rules::Rest::Kept(unifiers) => Rest::Kept(unifiers),
            rules::Rest::Dropped => Rest::Dropped,
            rules::Rest::Forbidden => Rest::Forbidden,
        },
        spread: data.spread.as_ref().map(|spread| Spread {
            branch: spread.branch,
            tail: spread.tail,
            matches: MATCHER,
        }),
        folds: data.folds.iter().map(fold).collect(),
        recurrence: data.recurrence,
        ..Rule::new(&data.name, data.effect, data.metas.len(), &data.source)
    }
}

fn clause(rule: &rules::Rule, clause: &rules::Clause) -> Clause {
    match clause {
        rules::Clause::Let(slot, _) => Clause::Let(*slot, BUILDER),
        rules::Clause::Apply(slot, _, unifier) => Clause::Apply(*slot, BUILDER, *unifier),
        rules::Clause::Generate(slot, own) => Clause::Generate(*slot, generator(rule.metas[*slot].sort, own)),
        rules::Clause::OnBranch(_, true) => Clause::Present(BUILDER),
        rules::Clause::OnBranch(_, false) => Clause::Absent(BUILDER),
        rules::Clause::Unmatched(_) => Clause::Unmatched(MATCHER),
        rules::Clause::Bind(slot, _) => Clause::Bind(*slot, MATCHER),
        rules::Clause::Excluded(..) => Clause::Excluded(&[], &[]),
        rules::Clause::Unify(..) => Clause::Unify([BUILDER; 2], most_general),
        rules::Clause::Same(..)
        | rules::Clause::Atom(..)
        | rules::Clause::Matches(..)
        | rules::Clause::Scoped(_)
        | rules::Clause::Extern(..) => Clause::Test(TEST),
    }
}

fn generator(sort: Sort, generator: &rules::Generator) -> Generator {
    match generator {
        rules::Generator::Fresh => Generator::Fresh(sort),
        rules::Generator::Constant => Generator::Constant(sort),
        rules::Generator::Term => Generator::Term(sort),
        rules::Generator::Branch => Generator::Branch(sort),
        rules::Generator::Skolem(body) => Generator::Skolem(sort, *body),
        rules::Generator::Applied(_) => Generator::Applied(sort, &[]),
        rules::Generator::Names(join, _) => Generator::Names(sort, *join, BUILDER),
        rules::Generator::Subformula(whole) => Generator::Subformula(sort, whole.as_ref().map(|_| BUILDER)),
        rules::Generator::Replace(_, both_ways) => Generator::Replace([BUILDER; 3], *both_ways),
        rules::Generator::Extern(..) => Generator::Extern(|_, _| panic!("{COMPLAINT}")),
    }
}

impl From<&plan::Part> for Part {
    fn from(part: &plan::Part) -> Self {
        let presentation = &part.presentation;
        let labels = presentation.labels.as_ref().map(|labels| Labels {
            sort: labels.sort,
            spine: intern::list(&labels.spine),
            witnesses: intern::list(&labels.witnesses),
            are_worlds: labels.are_worlds,
            flows: intern::list(&labels.flows),
            inclusions: intern::list(&labels.inclusions),
            chains: intern::list(&labels.chains),
        });
        Part {
            strategy: part.strategy.clone(),
            moves: part.moves.clone(),
            first_phase: part.first_phase.clone(),
            engines: intern::list(&part.engines),
            linked: intern::list(&part.linked),
            presentation: Presentation {
                heads: intern::list(&presentation.heads),
                contexts: intern::list(&presentation.contexts),
                labels,
                monotone: presentation.monotone,
            },
            simpler: part
                .simpler
                .as_ref()
                .map(|(symbols, simpler)| (intern::list(symbols), Box::new((&**simpler).into()))),
            complete: part.complete,
        }
    }
}
