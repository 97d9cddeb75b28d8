//! Makes a model smaller. Each step is a guess, and is kept only if what remains is still a model.

use super::question::{Check, Question};
use super::search::Searched;
use crate::settings::models::{MINIMISE_SIZE, MINIMISE_WORK, MOST_THINNED, QUOTIENT_WORK};
use pgeon_core::calculus::WORLDS;
use pgeon_core::evidence::{Structure, Tuple};
use pgeon_core::limits::{Budget, Limits, Stop};
use pgeon_core::term::Sym;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;
use std::ops::RangeInclusive;

/// What two worlds must have in common, beside their atoms, to be merged.
#[derive(Clone, Copy)]
enum Bisimulation {
    /// They see the same classes.
    Forward,
    /// They are also seen by the same, as a logic with a past or a converse needs.
    BothWays,
}

impl Question<'_> {
    /// A model whose domains have the first of these sizes for which there is one. The error is [`Stop::Cancelled`]
    /// if looking takes more than this much work, or checking more than [`MOST_STEPS`], in whose steps work is counted.
    ///
    /// [`MOST_STEPS`]: pgeon_core::semantics::MOST_STEPS
    pub fn small_model(&self, sizes: RangeInclusive<u32>, work: usize) -> Result<Option<Structure>, Stop> {
        let mut budget = Budget::new(Limits::default());
        budget.allow(work);
        match self.search(sizes, &mut budget)? {
            Searched::Model(model) => Ok(Some(self.minimise(model, &mut budget))),
            Searched::NoModel => Ok(None),
            Searched::TooLong => Err(Stop::Cancelled),
        }
    }

    /// Makes bisimilar worlds one, searches for a smaller model, and leaves out what a small one does not need. If a
    /// limit comes first, the model is as far as it got.
    pub(super) fn minimise(&self, mut model: Structure, budget: &mut Budget) -> Structure {
        let _ = self.shrink(&mut model, budget);
        model
    }

    fn shrink(&self, model: &mut Structure, budget: &mut Budget) -> Result<(), Stop> {
        budget.afford(model.bytes_when_listed())?;
        let mentioned: FxHashSet<Sym> = self.subterms().into_iter().map(|term| self.terms.head(term)).collect();
        model.retain(|sym| mentioned.contains(&sym));
        for bisimulation in [Bisimulation::Forward, Bisimulation::BothWays] {
            budget.within(QUOTIENT_WORK, |budget| self.merge_worlds(model, bisimulation, budget))?;
        }
        budget.within(MINIMISE_WORK, |budget| self.search_smaller(model, budget))?;
        budget.within(MINIMISE_WORK, |budget| self.thin(model, budget))?;
        Ok(())
    }

    fn replace_if_model(&self, model: &mut Structure, guess: Structure, budget: &mut Budget) -> Result<(), Stop> {
        if let Check::IsModel = self.check(&guess, budget)? {
            *model = guess;
        }
        Ok(())
    }

    fn merge_worlds(&self, model: &mut Structure, bisimulation: Bisimulation, budget: &mut Budget) -> Result<(), Stop> {
        let quotient = self.quotient(model, &self.bisimilar(model, bisimulation, budget)?);
        if quotient.sizes[WORLDS] < model.sizes[WORLDS] {
            self.replace_if_model(model, quotient, budget)?;
        }
        Ok(())
    }

    fn search_smaller(&self, model: &mut Structure, budget: &mut Budget) -> Result<(), Stop> {
        let free_domains = (0..model.sizes.len()).filter(|&domain| !self.is_named(domain));
        let largest = free_domains.map(|domain| model.sizes[domain]).max().unwrap_or(1);
        if let Searched::Model(smaller) = self.search(1..=MINIMISE_SIZE.min(largest - 1), budget)? {
            *model = smaller;
        }
        Ok(())
    }

    /// Whether a symbol's table holds truth values, each at the world in its last place.
    fn is_atom(&self, sym: Sym) -> bool {
        self.semantics.domain(self.terms.symbol(sym).sort).is_none()
    }

    /// For each place of a relation, whether it holds worlds.
    fn world_places(&self, relation: usize) -> Vec<bool> {
        let (_, domains) = &self.semantics.relations[relation];
        domains.iter().map(|&domain| domain == WORLDS).collect()
    }

    /// The class of each world, numbered in the order of first members. Classes are split until they are stable.
    fn bisimilar(&self, model: &Structure, bisimulation: Bisimulation, budget: &mut Budget) -> Result<Vec<u32>, Stop> {
        let mut facts = vec![Vec::new(); model.sizes[WORLDS] as usize];
        for (sym, args, value) in model.entries() {
            if self.is_atom(sym)
                && let Some((&world, args)) = args.split_last()
            {
                facts[world as usize].push((sym, args, value));
            }
        }
        let viewpoints = match bisimulation {
            Bisimulation::Forward => 1,
            Bisimulation::BothWays => usize::MAX,
        };
        let relations: Vec<_> = model.relations.iter().map(|relation| relation.tuples()).collect();
        let mut classes = numbered(facts);
        loop {
            budget.spend(classes.len() + model.weight())?;
            let mut views = vec![Vec::new(); classes.len()];
            for (relation, tuples) in relations.iter().enumerate() {
                let is_world = self.world_places(relation);
                for place in (0..is_world.len()).filter(|&place| is_world[place]).take(viewpoints) {
                    for tuple in tuples {
                        views[tuple[place] as usize].push((relation, place, renamed(tuple, &is_world, &classes)));
                    }
                }
            }
            for view in &mut views {
                view.sort_unstable();
                view.dedup();
            }
            let finer = numbered(classes.iter().zip(views));
            if finer == classes {
                return Ok(classes);
            }
            classes = finer;
        }
    }

    fn quotient(&self, model: &Structure, classes: &[u32]) -> Structure {
        debug_assert_eq!(classes.first(), Some(&0), "the claims are made at the first world");
        let mut quotient = Structure::new(self.semantics, model.sizes.clone());
        quotient.sizes[WORLDS] = classes.iter().max().map_or(1, |last| last + 1);
        for relation in 0..model.relations.len() {
            let is_world = self.world_places(relation);
            for tuple in model.relations[relation].tuples() {
                quotient.relations[relation].insert(&renamed(&tuple, &is_world, classes));
            }
        }
        let holds_worlds = |&sort| self.semantics.domain(sort) == Some(WORLDS);
        for (sym, args, value) in model.entries() {
            let symbol = self.terms.symbol(sym);
            let mut is_world: Vec<bool> = symbol.args.iter().map(holds_worlds).collect();
            if self.is_atom(sym) {
                is_world.push(true);
            }
            let value = if holds_worlds(&symbol.sort) { classes[value as usize] } else { value };
            quotient.set(sym, &renamed(args, &is_world, classes), value);
        }
        quotient
    }

    /// Takes tuples and facts out of a small model, for as long as one can go.
    fn thin(&self, model: &mut Structure, budget: &mut Budget) -> Result<(), Stop> {
        if model.weight() > MOST_THINNED {
            return Ok(());
        }
        loop {
            let weight = model.weight();
            for relation in 0..model.relations.len() {
                for tuple in model.relations[relation].tuples() {
                    self.try_thinner(model, without_tuple(model, relation, &tuple), budget)?;
                }
            }
            for (sym, args, _) in model.clone().entries() {
                if self.is_atom(sym) {
                    let mut thinner = model.clone();
                    thinner.set(sym, args, 0);
                    self.try_thinner(model, thinner, budget)?;
                }
            }
            if model.weight() >= weight {
                return Ok(());
            }
        }
    }

    fn try_thinner(&self, model: &mut Structure, thinner: Structure, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(thinner.weight())?;
        self.replace_if_model(model, thinner, budget)
    }
}

fn without_tuple(model: &Structure, relation: usize, gone: &Tuple) -> Structure {
    let mut thinner = model.clone();
    thinner.relations[relation] = Default::default();
    for tuple in model.relations[relation].tuples().iter().filter(|&tuple| tuple != gone) {
        thinner.relations[relation].insert(tuple);
    }
    thinner
}

/// A tuple with its class in the place of each world.
fn renamed(tuple: &[u32], is_world: &[bool], classes: &[u32]) -> Tuple {
    let places = tuple.iter().zip(is_world);
    places.map(|(&element, &is_world)| if is_world { classes[element as usize] } else { element }).collect()
}

/// A number for each key: equal for equal ones, and in the order in which they first come.
fn numbered<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Vec<u32> {
    let mut numbers = FxHashMap::default();
    let number = |key: K| {
        let next = numbers.len() as u32;
        *numbers.entry(key).or_insert(next)
    };
    keys.into_iter().map(number).collect()
}
