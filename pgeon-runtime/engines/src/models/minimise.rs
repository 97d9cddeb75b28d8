//! Makes a model smaller. Each step is a guess, and is kept only if what remains is still a model.

use super::Question;
use pgeon_core::calculus::WORLDS;
use pgeon_core::evidence::{Structure, Tuple};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::Claim;
use pgeon_core::term::Sym;
use rustc_hash::{FxHashMap, FxHashSet};

/// The work that each step may take, and the largest size that is searched for.
const WORK: usize = 1 << 21;
const SEARCHED: u32 = 6;
/// Tuples and facts are taken out one by one where there are no more than this.
const FEW: usize = 200;

impl Question<'_> {
    /// Makes bisimilar worlds one, searches for a smaller model, and leaves out what a small one does not need. If a
    /// limit comes first, the model is as far as it got.
    pub(crate) fn minimise(&self, mut model: Structure, budget: &mut Budget) -> Structure {
        let _ = self.shrink(&mut model, budget);
        model
    }

    fn shrink(&self, model: &mut Structure, budget: &mut Budget) -> Result<(), Stop> {
        budget.afford(model.bytes_when_listed())?;
        let mentioned = self.terms.subterms(&self.claims.iter().flat_map(Claim::terms).collect::<Vec<_>>(), |_| true);
        let mentioned: FxHashSet<Sym> = mentioned.into_iter().map(|term| self.terms.head(term)).collect();
        model.retain(|sym| mentioned.contains(&sym));
        for looks_back in [false, true] {
            let merged = budget.within(4 * WORK, |budget| {
                let quotient = self.quotient(model, &self.bisimilar(model, looks_back, budget)?);
                let is_smaller = quotient.sizes[WORLDS] < model.sizes[WORLDS];
                Ok((is_smaller && self.flaw(&quotient, budget)?.is_none()).then_some(quotient))
            });
            merged?.flatten().into_iter().for_each(|merged| *model = merged);
        }
        let largest = (0..model.sizes.len()).filter(|&it| !self.is_named(it)).map(|it| model.sizes[it]).max();
        let smaller = budget.within(WORK, |budget| self.search(1..=SEARCHED.min(largest.unwrap_or(1) - 1), budget));
        smaller?.flatten().into_iter().for_each(|smaller| *model = smaller);
        budget.within(WORK, |budget| self.thin(model, budget)).map(drop)
    }

    /// The places of a table that hold worlds, and whether its values do.
    fn worlds_of(&self, sym: Sym) -> (Vec<bool>, bool) {
        let (symbol, is_world) = (self.terms.symbol(sym), |&sort| self.semantics.domain(sort) == Some(WORLDS));
        let is_atom = self.semantics.domain(symbol.sort).is_none();
        (symbol.args.iter().map(is_world).chain(is_atom.then_some(true)).collect(), is_world(&symbol.sort))
    }

    /// The class of each world, numbered in the order of first members. Two are in one class if they agree on all
    /// atoms and see the same classes; with `looks_back`, they are also seen by the same.
    fn bisimilar(&self, model: &Structure, looks_back: bool, budget: &mut Budget) -> Result<Vec<u32>, Stop> {
        let mut facts = vec![Vec::new(); model.sizes[WORLDS] as usize];
        for (sym, args, value) in model.entries() {
            if let (None, Some((&world, args))) =
                (self.semantics.domain(self.terms.symbol(sym).sort), args.split_last())
            {
                facts[world as usize].push((sym, args, value));
            }
        }
        let (mut classes, tuples) = (numbered(facts), model.relations.iter().map(|it| it.tuples()).collect::<Vec<_>>());
        loop {
            budget.spend(classes.len() + model.weight())?;
            let mut views = vec![Vec::new(); classes.len()];
            for (relation, (tuples, (_, domains))) in tuples.iter().zip(&self.semantics.relations).enumerate() {
                let is_world: Vec<bool> = domains.iter().map(|&domain| domain == WORLDS).collect();
                for place in (0..domains.len()).filter(|&it| is_world[it]).take(if looks_back { usize::MAX } else { 1 })
                {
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
        let mut quotient = Structure::new(self.semantics, model.sizes.clone());
        quotient.sizes[WORLDS] = classes.iter().max().map_or(1, |last| last + 1);
        for (relation, (_, domains)) in self.semantics.relations.iter().enumerate() {
            let is_world: Vec<bool> = domains.iter().map(|&domain| domain == WORLDS).collect();
            for tuple in model.relations[relation].tuples() {
                quotient.relations[relation].insert(&renamed(&tuple, &is_world, classes));
            }
        }
        for (sym, args, value) in model.entries() {
            let (is_world, gives_world) = self.worlds_of(sym);
            quotient.set(
                sym,
                &renamed(args, &is_world, classes),
                if gives_world { classes[value as usize] } else { value },
            );
        }
        quotient
    }

    /// Takes out tuples and facts for as long as one can go.
    fn thin(&self, model: &mut Structure, budget: &mut Budget) -> Result<(), Stop> {
        let mut weight = FEW + 1;
        while model.weight() < std::mem::replace(&mut weight, model.weight()) {
            for relation in 0..model.relations.len() {
                for gone in model.relations[relation].tuples() {
                    let mut thinner = model.clone();
                    thinner.relations[relation] = Default::default();
                    for tuple in model.relations[relation].tuples().iter().filter(|tuple| **tuple != gone) {
                        thinner.relations[relation].insert(tuple);
                    }
                    self.keep(model, thinner, budget)?;
                }
            }
            for (sym, args, _) in model.clone().entries() {
                let mut thinner = model.clone();
                thinner.set(sym, args, 0);
                if self.semantics.domain(self.terms.symbol(sym).sort).is_none() {
                    self.keep(model, thinner, budget)?;
                }
            }
        }
        Ok(())
    }

    fn keep(&self, model: &mut Structure, thinner: Structure, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(thinner.weight())?;
        if self.flaw(&thinner, budget)?.is_none() {
            *model = thinner;
        }
        Ok(())
    }
}

fn renamed(tuple: &[u32], is_world: &[bool], classes: &[u32]) -> Tuple {
    tuple.iter().zip(is_world).map(|(&it, &is_world)| if is_world { classes[it as usize] } else { it }).collect()
}

/// A number for each key: equal for equal ones, and in the order in which they first come.
fn numbered<K: std::hash::Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Vec<u32> {
    let mut numbers = FxHashMap::default();
    let number = |key: K| {
        let next = numbers.len() as u32;
        *numbers.entry(key).or_insert(next)
    };
    keys.into_iter().map(number).collect()
}
