//! Draws small structures at random, and offers them to the checker as models of the problem.

use crate::counts::Counts;
use crate::draft::Draft;
use crate::frames::Frames;
use crate::language::Language;
use pgeon_gen::calculus::{Clause, Generator};
use pgeon_runtime::calculus::{Domain, WORLDS};
use pgeon_runtime::semantics::{Structure, check};
use pgeon_runtime::term::{Kind, Sym};

/// The structures that one round offers.
const STRUCTURES: usize = 6;

#[derive(Default)]
pub struct Found {
    /// The structures in which every accepted clause must hold.
    pub structures: Vec<Structure>,
    /// A model of the problem that the checker accepts.
    pub certificate: Option<String>,
}

/// Every tuple whose elements are below these bounds.
pub fn tuples(bounds: &[u32]) -> Vec<Vec<u32>> {
    let Some((&last, earlier)) = bounds.split_last() else { return vec![Vec::new()] };
    let extended = |start: Vec<u32>| (0..last).map(move |element| [&start[..], &[element]].concat());
    tuples(earlier).into_iter().flat_map(extended).collect()
}

/// The rows of a symbol's table, and the number of values that each can have.
pub fn table(language: &Language, model: &Structure, sym: Sym) -> (Vec<Vec<u32>>, u32) {
    let semantics = language.semantics;
    let symbol = language.terms.symbol(sym);
    let mut bounds: Vec<u32> =
        symbol.args.iter().filter_map(|&sort| semantics.domain(sort)).map(|domain| model.sizes[domain]).collect();
    let count = match semantics.domain(symbol.sort) {
        Some(domain) => model.sizes[domain],
        None => {
            bounds.push(model.sizes[WORLDS]);
            semantics.count(symbol.sort)
        }
    };
    (tuples(&bounds), count)
}

fn tabulated(language: &Language) -> Vec<Sym> {
    let all = (0..language.terms.symbols().len() as u32).map(Sym);
    all.filter(|&sym| language.semantics.is_tabulated(&language.terms, sym)).collect()
}

pub fn relation_tuples(model: &Structure, domains: &[Domain]) -> Vec<Vec<u32>> {
    tuples(&domains.iter().map(|&domain| model.sizes[domain]).collect::<Vec<u32>>())
}

pub fn meets_frame_conditions(language: &Language, model: &Structure) -> bool {
    check(language.semantics, &language.terms, model, &[]) == Ok(None)
}

/// Gives each symbol a random table.
fn furnish(language: &mut Language, mut model: Structure) -> Structure {
    let restricts_atoms = language.semantics.frame.iter().any(|(_, condition)| condition.reads_formulas());
    for sym in tabulated(language) {
        let (rows, count) = table(language, &model, sym);
        let before = restricts_atoms.then(|| model.clone());
        for row in rows {
            model.set(sym, &row, language.rng.u32(..count));
        }
        // One in some atoms may break a frame condition, for the checker to notice.
        if let Some(before) = before
            && !language.one_in(30)
            && !meets_frame_conditions(language, &model)
        {
            model = before;
        }
    }
    model
}

/// Whether the problem's constants name each element of the domains that a rule runs through by `@names`. Such a rule
/// is sound only in these structures.
fn is_named(language: &mut Language, model: &Structure) -> bool {
    for rule in language.rules.clone() {
        for clause in &rule.clauses {
            let Clause::Generate(slot, Generator::Names(..)) = clause else { continue };
            let sort = rule.metas[*slot].sort;
            let size = language.semantics.domain(sort).map_or(0, |domain| model.sizes[domain]);
            let names = language.terms.names(sort);
            let values: Vec<u32> = names.iter().map(|&name| model.get(language.terms.head(name), &[])).collect();
            if !(0..size).all(|element| values.contains(&element)) {
                return false;
            }
        }
    }
    true
}

/// Writes the structure, and returns the keyword of each line.
fn write(language: &Language, model: &Structure, draft: &mut Draft) -> Vec<&'static str> {
    let semantics = language.semantics;
    let mut keywords = Vec::new();
    draft.start(&language.terms, &draft.problem.formulas);
    draft.line("model", None, &[]);
    for (name, &size) in semantics.domains.iter().zip(&model.sizes).filter(|(_, size)| **size > 1) {
        draft.line("domain", Some(name), &[vec![size]]);
        keywords.push("domain");
    }
    for ((name, domains), relation) in semantics.relations.iter().zip(&model.relations) {
        for mut tuple in relation_tuples(model, domains).into_iter().filter(|tuple| relation.contains(tuple)) {
            let last = tuple.split_off(tuple.len() - 1);
            draft.line("relation", Some(name), &[tuple, last]);
            keywords.push("relation");
        }
    }
    let is_given = |sym: &Sym| matches!(language.terms.symbol(*sym).kind, Kind::Problem | Kind::Connective);
    for sym in tabulated(language).into_iter().filter(is_given) {
        for row in table(language, model, sym).0 {
            let value = model.get(sym, &row);
            if value != 0 {
                let number = draft.symbol(&language.terms, sym);
                draft.line("value", None, &[vec![number], row, vec![value]]);
                keywords.push("value");
            }
        }
    }
    keywords
}

pub fn forge(language: &mut Language, frames: &mut Frames, blank: &Draft, counts: &mut Counts) -> Found {
    let mut found = Found::default();
    frames.extend(language);
    for _ in 0..STRUCTURES {
        let frame = frames.pick(language);
        let model = furnish(language, frame);
        let mut draft = blank.clone();
        let keywords = write(language, &model, &mut draft);
        let is_accepted = draft.verdict().is_ok();
        for keyword in keywords {
            counts.note(keyword, is_accepted);
        }
        if is_accepted {
            counts.models += 1;
            found.certificate = Some(draft.finished());
        }
        if meets_frame_conditions(language, &model) && (is_accepted || is_named(language, &model)) {
            found.structures.push(model);
        }
    }
    found
}
