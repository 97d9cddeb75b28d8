//! A whole rule.

use super::clause::{Clause, Generator};
use super::pattern::{Pattern, Slot};
use super::sides::{Branch, Fold, Item, Rest, Spread, Tail};
use crate::term::{Sort, Sym};

/// A rule's place in its calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub usize);

/// What a rule does with the formulas that it matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// `==X`: the branch is closed.
    Close,
    /// `==>`: the conclusions replace the premises.
    Replace,
    /// `-->`: the conclusions join the premises.
    Keep,
    /// A tree rule, or a rule with tails: the right side replaces the matched branches.
    Tree,
}

/// What is claimed of a rule that brings its premise back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Recurrence {
    /// It may not do so for ever.
    pub is_eventuality: bool,
    /// The number of symbols on the premise above the part that comes back.
    pub signs: usize,
    /// The symbol on top of that part.
    pub head: Sym,
}

/// A metavariable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Meta {
    /// Its name; one that the checker made up is empty.
    pub name: String,
    /// Its type.
    pub sort: Sort,
}

/// A stretch of one source file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The file's place among the spec's sources. The spec itself is the first.
    pub file: usize,
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last.
    pub end: usize,
}

/// An inference rule, a rewrite rule or a reading of a model.
///
/// The generator keeps the rule's syntax tree in it, as `Written`. A prover has no use for that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule<Written = ()> {
    /// Its name.
    pub name: String,
    /// Where the name stands.
    pub span: Span,
    /// The declaration as written.
    pub source: String,
    /// The same, parsed.
    pub written: Written,
    /// Its doc comment.
    pub doc: Vec<String>,
    /// What it does.
    pub effect: Effect,
    /// Its metavariables.
    pub metas: Vec<Meta>,
    /// A pattern for each branch that it matches.
    pub left: Vec<Branch>,
    /// Its `where` block.
    pub clauses: Vec<Clause>,
    /// The branches that it makes.
    pub right: Vec<Vec<Item>>,
    /// The other branches.
    pub rest: Rest,
    /// The branch that it makes for each member of a tail.
    pub spread: Option<Spread>,
    /// The tails that it joins into one term each.
    pub folds: Vec<Fold>,
    /// What is claimed, if it brings its premise back.
    pub recurrence: Option<Recurrence>,
}

impl Rule {
    /// A rule for one branch, with no premise and no conclusion yet.
    pub fn new(name: &str, source: &str, effect: Effect) -> Self {
        Rule {
            name: name.to_string(),
            span: Span::default(),
            source: source.to_string(),
            written: (),
            doc: Vec::new(),
            effect,
            metas: Vec::new(),
            left: vec![Branch::default()],
            clauses: Vec::new(),
            right: Vec::new(),
            rest: Rest::Kept(Vec::new()),
            spread: None,
            folds: Vec::new(),
            recurrence: None,
        }
    }
}

impl<Written> Rule<Written> {
    /// The rule without its syntax tree.
    pub fn without_syntax(&self) -> Rule {
        Rule {
            name: self.name.clone(),
            span: self.span,
            source: self.source.clone(),
            written: (),
            doc: self.doc.clone(),
            effect: self.effect,
            metas: self.metas.clone(),
            left: self.left.clone(),
            clauses: self.clauses.clone(),
            right: self.right.clone(),
            rest: self.rest.clone(),
            spread: self.spread.clone(),
            folds: self.folds.clone(),
            recurrence: self.recurrence,
        }
    }

    /// The premises of all its patterns.
    pub fn premises(&self) -> Vec<&Pattern> {
        self.left.iter().flat_map(|branch| &branch.premises).collect()
    }

    /// The tails of all its patterns, in the order of their numbers.
    pub fn tails(&self) -> Vec<&Tail> {
        self.left.iter().flat_map(|branch| &branch.tails).collect()
    }

    /// Whether the tail with this number reaches the right side.
    pub fn carries(&self, tail: usize) -> bool {
        let is_its_item = |item: &Item| matches!(item, Item::Tail(number, ..) if *number == tail);
        self.widens(tail) || self.right.iter().flatten().any(is_its_item)
    }

    /// Whether the tail with this number is spread or folded, so that more members may make a proof harder.
    pub fn widens(&self, tail: usize) -> bool {
        self.spread.as_ref().is_some_and(|spread| spread.tail == tail)
            || self.folds.iter().any(|fold| fold.tail == tail)
    }

    /// Whether the number or the size of its conclusions depends on a tail.
    pub fn is_wide(&self) -> bool {
        self.spread.is_some() || !self.folds.is_empty()
    }

    /// The tails that reach the right side, each with its number.
    pub fn carried(&self) -> Vec<(usize, &Tail)> {
        self.tails().into_iter().enumerate().filter(|(number, _)| self.carries(*number)).collect()
    }

    /// Its generators.
    pub fn generators(&self) -> Vec<&Generator> {
        self.generated().map(|generated| generated.generator).collect()
    }

    /// The metavariables that its generators give values to.
    pub fn generated(&self) -> impl Iterator<Item = Generated<'_>> {
        self.clauses.iter().filter_map(|clause| match clause {
            Clause::Generate(slot, generator) => {
                Some(Generated { slot: *slot, sort: self.metas[*slot].sort, generator })
            }
            _ => None,
        })
    }

    /// Whether each application makes a symbol or a variable of its own.
    pub fn invents(&self) -> bool {
        self.generated().any(|generated| generated.generator.invents())
    }

    /// Whether each application makes a symbol of its own.
    pub fn makes_witnesses(&self) -> bool {
        self.generated().any(|generated| generated.generator.makes_witnesses())
    }

    /// Whether a match can have infinitely many instances.
    pub fn enumerates(&self) -> bool {
        self.generated().any(|generated| *generated.generator == Generator::Term)
    }

    /// The patterns of its right side.
    pub fn conclusions(&self) -> Vec<&Pattern> {
        self.right.iter().flatten().map(Item::pattern).collect()
    }

    /// Whether it computes a substitution.
    pub fn unifies(&self) -> bool {
        self.clauses.iter().any(|clause| matches!(clause, Clause::Unify(..)))
    }

    /// Whether it concerns one branch and leaves the others alone.
    pub fn is_local(&self) -> bool {
        self.left.len() == 1 && self.rest == Rest::Kept(Vec::new()) && !self.unifies()
    }

    /// Whether it asks that something is not on the branch.
    pub fn asks_absence(&self) -> bool {
        self.clauses.iter().any(Clause::asks_absence)
    }

    /// Whether it calls a Rust function of the user's.
    pub fn calls_rust(&self) -> bool {
        self.clauses.iter().any(Clause::calls_rust)
    }

    /// The metavariables that one of its premises shares with the others. An engine indexes formulas by their values.
    pub fn shared_slots(&self, premise: &Pattern) -> Vec<Slot> {
        let is_shared = |slot: &Slot| self.premises().iter().filter(|other| other.slots().contains(slot)).count() > 1;
        without_repeats(premise.slots().into_iter().filter(is_shared))
    }

    /// A tail's own metavariable, and then those of the rule that it reads.
    pub fn tail_slots(&self, tail: &Tail) -> Vec<Slot> {
        let mut bound: Vec<Slot> = self.premises().into_iter().flat_map(Pattern::slots).collect();
        for clause in &self.clauses {
            bound.extend(clause.defines());
            if let Clause::Bind(_, pattern) = clause {
                bound.extend(pattern.slots());
            }
        }
        let mut patterns = vec![&tail.pattern];
        patterns.extend(tail.constraints.iter().map(|(_, constraint)| constraint));
        patterns.extend(self.conclusions().into_iter().filter(|pattern| pattern.slots().contains(&tail.slot)));
        let read = patterns.into_iter().flat_map(Pattern::slots).filter(|slot| bound.contains(slot));
        without_repeats(std::iter::once(tail.slot).chain(read))
    }

    /// Whether the rule closes a branch on two premises, and this one can be built from the metavariables' values.
    pub fn is_half_of_closure(&self, premise: &Pattern) -> bool {
        let can_be_built = |part: &&Pattern| !matches!(part, Pattern::Wild | Pattern::Meta(_, Some(_)));
        self.effect == Effect::Close && self.premises().len() == 2 && premise.walk().iter().all(can_be_built)
    }

    /// Whether more than the premises decides if and how the rule applies.
    pub fn reads_branch(&self) -> bool {
        self.clauses.iter().any(Clause::reads_branch)
    }
}

fn without_repeats(slots: impl Iterator<Item = Slot>) -> Vec<Slot> {
    let mut seen = rustc_hash::FxHashSet::default();
    slots.filter(|&slot| seen.insert(slot)).collect()
}

/// A metavariable that a generator gives its values.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Generated<'r> {
    /// The metavariable.
    pub slot: Slot,
    /// Its type.
    pub sort: Sort,
    /// The generator.
    pub generator: &'r Generator,
}

impl Generated<'_> {
    /// The type of the values, if they are any term or a new one, as those of a quantifier's rule are.
    pub fn individuals(&self) -> Option<Sort> {
        match self.generator {
            Generator::Fresh | Generator::Skolem(_) | Generator::Constant | Generator::Term | Generator::Branch => {
                Some(self.sort)
            }
            _ => None,
        }
    }
}
