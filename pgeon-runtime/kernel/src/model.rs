//! A certificate that is a model: its lines are read into a structure, and the problem is evaluated in that.
//!
//! No rule and no claim plays a part. A line may say anything, as long as the result is a structure for the semantics.

use crate::certificate::{Declarations, Line, Reader};
use crate::rules::{Named, Rulebook};
use crate::terms::Store;
use crate::verdict::{Judged, reject, require};
use pgeon_core::calculus::{Domain, Semantics, WORLDS};
use pgeon_core::evidence::Structure;
use pgeon_core::given::Stated;
use pgeon_core::limits::Budget;
use pgeon_core::semantics::{self, Claim, Flaw, MOST_STEPS};
use pgeon_core::term::{Term, Terms};
use rustc_hash::FxHashSet;

struct Model<'c> {
    semantics: &'c Semantics,
    structure: Structure,
}

/// Checks the lines after `model`, and returns the size of each domain.
pub fn check(store: &mut Store, reader: &mut Reader, root: &[Term], problem: &dyn Stated) -> Judged<Vec<u32>> {
    let calculus = store.calculus;
    let Some(semantics) = &calculus.signature.semantics else {
        return reject(format!("this is a model, and {} has no semantics to check it by", calculus.name));
    };
    require(root == problem.formulas(), "the model is for another problem")?;
    if let Some(lost) = problem.lost() {
        return reject(format!("no model shows anything here: {lost}"));
    }
    if let Some(sym) = semantics.meaningless(&store.terms, root) {
        return reject(format!("the semantics gives `{}` no meaning", store.terms.symbol(sym).name));
    }
    let rulebook = Rulebook::new(calculus, &store.terms, root);
    let named_types = Named::all(store, &rulebook, root)?;

    let first_line = reader.line_number;
    let mut model = Model { semantics, structure: Structure::new(semantics, vec![1; semantics.domains.len()]) };
    loop {
        let line = reader.next(store)?;
        match line.keyword {
            "domain" => model.domain(&line)?,
            "relation" => model.relation(&line)?,
            "value" => model.value(&store.terms, &reader.declared, &line)?,
            "qed" => break,
            other => return reject(format!("`{other}` is no line of a model")),
        }
    }
    reader.end()?;

    // What is wrong from here on is wrong with the model as a whole.
    reader.line_number = first_line;
    for named in &named_types {
        model.check_all_are_named(store, named)?;
    }
    model.qed(store, problem)?;
    Ok(model.structure.sizes)
}

impl Model<'_> {
    /// `domain "sort" SIZE`. No domain is empty. One can only grow from its single element, so what earlier lines have
    /// said stays within it.
    fn domain(&mut self, line: &Line) -> Judged<()> {
        let Some(domain) = self.semantics.domains.iter().position(|name| *name == line.name) else {
            return reject(format!("the semantics has no sort `{}`", line.name));
        };
        require(self.structure.sizes[domain] == 1, "a domain has one size")?;
        let size = line.number(0)?;
        require((1..=MOST_STEPS).contains(&(size as usize)), "the domain is empty, or too large to check")?;
        self.structure.sizes[domain] = size;
        Ok(())
    }

    /// `relation "name" ELEMENTS | ELEMENTS`. Any set of tuples from the right domains is a relation. Whether it is a
    /// frame of the logic is checked at the end.
    fn relation(&mut self, line: &Line) -> Judged<()> {
        let Some(number) = self.semantics.relations.iter().position(|(name, _)| *name == line.name) else {
            return reject(format!("the semantics has no relation `{}`", line.name));
        };
        let (_, domains) = &self.semantics.relations[number];
        for &last in line.list(1)? {
            let tuple = [line.list(0)?, &[last]].concat();
            self.check_tuple(domains, &tuple)?;
            self.structure.relations[number].insert(&tuple);
        }
        Ok(())
    }

    /// `value SYMBOL | ELEMENTS | VALUE`. A structure is free to interpret the symbols that the semantics leaves open,
    /// and no others. Each is a total function, since a value that no line gives is 0.
    fn value(&mut self, terms: &Terms, declared: &Declarations, line: &Line) -> Judged<()> {
        let semantics = self.semantics;
        let sym = declared.symbol(line.number(0)?)?;
        let args = line.list(1)?;
        let value = line.number(2)?;
        require(semantics.is_tabulated(terms, sym), "the semantics, and not a model, says what this symbol means")?;

        let symbol = terms.symbol(sym);
        let mut domains: Vec<Domain> = symbol.args.iter().filter_map(|&sort| semantics.domain(sort)).collect();
        let possible_values = match semantics.domain(symbol.sort) {
            Some(domain) => self.structure.sizes[domain],
            // An atom has a truth value at each world.
            None => {
                domains.push(WORLDS);
                semantics.count(symbol.sort)
            }
        };
        self.check_tuple(&domains, args)?;
        require(value < possible_values, "there is no such value")?;
        self.structure.set(sym, args, value);
        Ok(())
    }

    /// `qed`. The structure meets the frame conditions, and at its first world the premises hold and the conjecture
    /// does not. That is the definition of a countermodel.
    fn qed(&self, store: &mut Store, problem: &dyn Stated) -> Judged<()> {
        let claims = Claim::of_problem(&problem);
        let evaluate = |budget: &mut Budget| {
            semantics::check_with_budget(self.semantics, &store.terms, &self.structure, &claims, budget)
        };
        let Some(flaw) = store.budget.within(MOST_STEPS, evaluate)? else {
            return reject(format!("the model takes more than {MOST_STEPS} steps to check"));
        };
        match flaw {
            None => Ok(()),
            Some(Flaw::Frame(number)) => {
                let (name, _) = &self.semantics.frame[number];
                reject(format!("the model does not meet the frame condition `{name}`"))
            }
            Some(Flaw::Claim(number)) => match &claims[number] {
                Claim::Not(_) => reject("the conjecture holds in the model"),
                premise => reject(format!("`{}` does not hold in the model", store.show(premise.terms()[0]))),
            },
        }
    }

    fn check_tuple(&self, domains: &[Domain], tuple: &[u32]) -> Judged<()> {
        require(domains.len() == tuple.len(), "the line has the wrong number of elements")?;
        for (&domain, &element) in domains.iter().zip(tuple) {
            require(element < self.structure.sizes[domain], "an element is not in its domain")?;
        }
        Ok(())
    }

    /// Checks that a term of the problem denotes each element of a type. One element needs no name, as no domain is
    /// empty.
    fn check_all_are_named(&self, store: &mut Store, named: &Named) -> Judged<()> {
        let mut denoted = FxHashSet::default();
        for &term in named.names.iter().chain(&named.others) {
            store.spend(1)?;
            if store.terms.is_closed(term)
                && let Ok(element) = semantics::value(self.semantics, &store.terms, &self.structure, term, 0)
            {
                denoted.insert(element);
            }
        }
        let size = self.structure.sizes[named.domain];
        match (0..size).find(|element| !denoted.contains(element)) {
            Some(element) if size > 1 => {
                let sort = &self.semantics.domains[named.domain];
                reject(format!("the model has the {sort} {element}, which the problem does not name"))
            }
            _ => Ok(()),
        }
    }
}
