//! Signed rules for truth tables. A sign is a set of values. The rows of a table that give one of them are covered by
//! few products of sets, and each product is a branch.

use super::draft::Draft;
use super::language::{SIGN, quoted};
use super::rule::{Arrow, Formula, Head, Rule};
use crate::error::Error;
use pgeon_runtime::calculus::{Input, Values};

/// With more products than this to choose from, the sets are single values.
const MOST_PRODUCTS: usize = 4000;

/// A set of values, which says of a formula that it has one of them.
#[derive(Clone)]
struct Sign {
    values: Values,
    name: String,
    head: Head,
}

struct Signs<'d, 's> {
    draft: &'d mut Draft<'s>,
    all: Values,
    signs: Vec<Sign>,
    /// The number of closure rules so far.
    clashes: usize,
}

pub(super) fn derive(draft: &mut Draft) -> Result<(), Error> {
    let semantics = draft.language.semantics;
    if let Some((name, _)) = semantics.frame.iter().find(|(_, condition)| condition.reads_formulas()) {
        return Err(Error::new(format!(
            "the frame condition `{name}` restricts the values of atoms, which rules for tables cannot follow"
        )));
    }
    let all = Values::MAX >> (Values::BITS as usize - semantics.values.len());
    let mut signs = Signs { draft, all, signs: Vec::new(), clashes: 0 };
    let meta = signs.draft.language.metavariable("ABCDE", 0);
    let any = Formula::Meta(meta.clone());
    let [assumed, doubted] = [semantics.designated, !semantics.designated & all]
        .map(|values| signs.signed(values, any.clone()).text(&signs.draft.language));
    // The rules for one sign may bring further signs.
    let mut done = 0;
    while let Some(sign) = signs.signs.get(done).cloned() {
        signs.rules(&sign);
        done += 1;
    }
    signs.clashes(&mut Vec::new(), &any);
    draft.declarations.push(format!("\ninput axiom({meta}) = {assumed}"));
    draft.declarations.push(format!("input conjecture({meta}) = {doubted}"));
    if draft.language.spec.signature.mapping(Input::Global).is_some() {
        draft.declarations.push(format!("input global({meta}) = {assumed}"));
    }
    Ok(())
}

impl Signs<'_, '_> {
    /// Adds the rule for each connective under a sign.
    fn rules(&mut self, sign: &Sign) {
        for (sym, meaning, args) in self.draft.language.connectives() {
            let mut branches = Vec::new();
            for product in self.cover(meaning.table().unwrap_or_default(), args.len(), sign.values) {
                let mut branch = Vec::new();
                for (values, arg) in product.into_iter().zip(&args) {
                    if values != self.all {
                        branch.push(self.signed(values, Formula::Meta(arg.clone())));
                    }
                }
                branches.push(branch);
            }
            let premises = vec![self.signed(sign.values, Formula::applied(Head::Connective(sym), &args))];
            let name = format!("{}_{}", self.draft.language.symbol(sym).name, sign.name);
            self.draft.add(&name, Rule { premises, arrow: Arrow::Replace, branches, clauses: Vec::new() });
        }
    }

    /// The formula that says that another has one of these values.
    fn signed(&mut self, values: Values, formula: Formula) -> Formula {
        let known = self.signs.iter().find(|sign| sign.values == values).cloned();
        let sign = known.unwrap_or_else(|| self.declare(values));
        Formula::Compound(sign.head, vec![formula])
    }

    fn declare(&mut self, values: Values) -> Sign {
        let language = &mut self.draft.language;
        let meta = language.metavariable("ABCDE", 0);
        let (mut words, mut members, mut cases) = (Vec::new(), Vec::new(), Vec::new());
        for (place, value) in language.semantics.values.iter().enumerate() {
            if values >> place & 1 == 1 {
                let is_word = value.chars().all(|c| c.is_ascii_alphanumeric());
                words.push(if is_word { value.clone() } else { format!("v{place}") });
                // In a spelling, `_` is an argument.
                members.push(value.replace('_', "-"));
                cases.push(format!("{meta} is {value}"));
            }
        }
        let name = language.symbol_name(&format!("is_{}", words.join("_")));
        let spelling = format!("∈ {{{}}}", members.join(", "));
        let condition = if cases.is_empty() { "false".to_string() } else { cases.join(" or ") };
        self.draft.declarations.push(format!("function {name} : {} -> {}", language.formula, language.main));
        self.draft.declarations.push(format!("notation {name} {} {SIGN}", quoted(&format!("_ {spelling}"))));
        self.draft.meanings.push(format!("{meta} {spelling}  iff {condition}"));
        let sign = Sign { values, name, head: Head::Postfix(spelling) };
        self.signs.push(sign.clone());
        sign
    }

    /// Products of sets that together hold just the rows whose value is in `wanted`.
    fn cover(&self, table: &[u32], arity: usize, wanted: Values) -> Vec<Vec<Values>> {
        let count = self.all.count_ones() as usize;
        let row = |number: usize| (0..arity as u32).rev().map(move |place| 1 << (number / count.pow(place) % count));
        let rows: Vec<(Vec<Values>, bool)> =
            table.iter().enumerate().map(|(number, value)| (row(number).collect(), wanted >> value & 1 == 1)).collect();
        let has = |product: &[Values], row: &[Values]| product.iter().zip(row).all(|(set, value)| set & value != 0);
        let is_small = count <= 4 && (self.all as usize).saturating_pow(arity as u32) <= MOST_PRODUCTS;
        let (mut left, mut chosen): (Vec<&Vec<Values>>, _) =
            (rows.iter().filter(|it| it.1).map(|it| &it.0).collect(), Vec::new());
        while let Some(&first) = left.first() {
            let mut products = vec![Vec::new()];
            for &value in first {
                let sets: Vec<Values> = if is_small {
                    (1..=self.all).filter(|set| set & value != 0).collect()
                } else {
                    vec![value, self.all]
                };
                products = products
                    .iter()
                    .flat_map(|product| sets.iter().map(move |&set| [&product[..], &[set]].concat()))
                    .collect();
            }
            products.retain(|product| rows.iter().all(|row| row.1 || !has(product, &row.0)));
            let worth = |product: &Vec<Values>| {
                let size: u32 = product.iter().map(|set| set.count_ones()).sum();
                (left.iter().filter(|row| has(product, row)).count(), size)
            };
            let best = products.into_iter().max_by_key(worth).unwrap_or(first.clone());
            left.retain(|row| !has(&best, row));
            chosen.push(best);
        }
        chosen
    }

    /// A closure rule for each least choice of signs that share no value, among those that start with these.
    fn clashes(&mut self, chosen: &mut Vec<usize>, any: &Formula) {
        let shared_without = |skipped: Option<usize>| {
            let others = chosen.iter().filter(|&&sign| Some(sign) != skipped);
            others.fold(self.all, |shared, &sign| shared & self.signs[sign].values)
        };
        let shared = shared_without(None);
        if chosen.iter().any(|&sign| shared_without(Some(sign)) == shared) {
            return;
        }
        if shared == 0 {
            let signed = |&sign: &usize| Formula::Compound(self.signs[sign].head.clone(), vec![any.clone()]);
            let premises = chosen.iter().map(signed).collect();
            self.clashes += 1;
            return self.draft.add(&format!("clash{}", self.clashes), Rule::closure(premises));
        }
        for sign in chosen.last().map_or(0, |last| last + 1)..self.signs.len() {
            chosen.push(sign);
            self.clashes(chosen, any);
            chosen.pop();
        }
    }
}
