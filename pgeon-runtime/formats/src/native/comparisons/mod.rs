//! Comparisons in requirements, such as `speed > 40` and `mode = park`. Each is an atom, and the calculus knows no
//! arithmetic. So a problem gets premises that say how its comparisons depend on each other, or is marked as having
//! lost that.

mod ranges;
mod scan;

use super::names::Names;
use crate::cursor::Parsed;
use crate::formulas::elaborate::Located;
use crate::formulas::expr::{Expr, Head};
use crate::formulas::words::has_terms;
use crate::{Assembly, Fault, InputError};
use pgeon_core::calculus::{Input, Signature};
use pgeon_core::term::Piece;
use rustc_hash::{FxHashMap, FxHashSet};
use scan::{Comparison, Relation, Side};
use std::collections::BTreeMap;

const LOST: &str = "its comparisons may depend on each other, and the calculus took them as unrelated atoms";

pub(super) struct Comparisons {
    /// The calculus takes comparisons, and the text has a sign for one.
    pub may_occur: bool,
    /// Those that have been read, by the names of their atoms.
    found: BTreeMap<String, Comparison>,
}

impl Comparisons {
    pub fn new(signature: &Signature, text: &str) -> Self {
        let is_relation =
            |piece: &Piece| matches!(piece, Piece::Token(token) if matches!(token.trim(), "<" | ">" | "="));
        let has_own = signature.notation.forms.iter().flat_map(|form| &form.pieces).any(is_relation);
        let may_occur = signature.is_glued && !has_terms(signature) && !has_own && scan::has_relation(text);
        Comparisons { may_occur, found: BTreeMap::new() }
    }

    /// The comparison that `text` starts with, and its length. `is_operator` knows the words that name no variable.
    pub fn at(&self, text: &str, names: &Names, is_operator: &dyn Fn(&str) -> bool) -> Option<(Comparison, usize)> {
        if self.may_occur { scan::comparison(text, names, is_operator) } else { None }
    }

    /// The atom for a comparison, or its negation. Comparisons that say the same in other words get one atom.
    pub fn expr(&mut self, signature: &Signature, comparison: Comparison, at: usize) -> Result<Expr, Located> {
        let (comparison, is_denied) = comparison.canonical();
        let truth = match comparison.right.text.to_lowercase().as_str() {
            "true" if comparison.relation == Relation::Equal && comparison.left.is_name() => Some(true),
            "false" if comparison.relation == Relation::Equal && comparison.left.is_name() => Some(false),
            _ => None,
        };
        let name = if truth.is_some() { comparison.left.text.clone() } else { comparison.to_string() };
        let atom = Expr::new(Head::Quoted(name.clone()), Vec::new(), at);
        if truth.is_none() {
            self.found.insert(name, comparison);
        }
        if is_denied == (truth == Some(false)) {
            return Ok(atom);
        }
        match signature.symbol_of(Input::Not) {
            Some(not) => Ok(Expr::new(Head::Symbol(not), vec![atom], at)),
            None => Err((at, InputError::new(Fault::Inappropriate, "this comparison needs `input not`"))),
        }
    }

    /// Whether an atom is one of the comparisons.
    pub fn has(&self, atom: &str) -> bool {
        self.found.contains_key(atom)
    }

    /// Adds the premises for each variable that is only compared with numbers. Any other dependence is lost.
    pub fn relate(&self, assembly: &mut Assembly) -> Parsed<()> {
        let mut by_variable: BTreeMap<&str, Vec<(&str, Relation, f64)>> = BTreeMap::new();
        let mut mentions: FxHashMap<&str, usize> = FxHashMap::default();
        let mut is_lost = false;
        for (atom, comparison) in &self.found {
            if let Some(number) = comparison.right.number().filter(|_| comparison.left.is_name()) {
                by_variable.entry(&comparison.left.text).or_default().push((atom, comparison.relation, number));
                continue;
            }
            let sides = [&comparison.left, &comparison.right];
            is_lost |= sides.iter().all(|side| side.names.is_empty()) || !sides.into_iter().all(Side::is_sum);
            for name in sides.into_iter().flat_map(|side| &side.names) {
                *mentions.entry(name).or_default() += 1;
            }
        }
        for &variable in by_variable.keys() {
            *mentions.entry(variable).or_default() += 1;
        }
        let atoms: FxHashSet<&str> = assembly.symbols.keys().map(|name| &**name).collect();
        is_lost |= mentions.iter().any(|(name, &count)| count > 1 || atoms.contains(name));
        // `x'` may be the next value of `x`, and `a[i]` may be `a[1]`.
        let has_variable_index = |name: &str, is_variable: &dyn Fn(&str) -> bool| {
            name.split('[').skip(1).filter_map(|rest| rest.split(']').next()).any(is_variable)
        };
        let is_no_number = |index: &str| index.parse::<u64>().is_err();
        is_lost |= mentions.keys().any(|name| name.ends_with(['\'', '′']) || has_variable_index(name, &is_no_number));
        is_lost |= atoms.iter().any(|name| has_variable_index(name, &|index| mentions.contains_key(index)));
        for (variable, comparisons) in by_variable {
            is_lost |= !ranges::state(assembly, variable, &comparisons)?;
        }
        if is_lost {
            assembly.problem.lost = Some(LOST);
        }
        Ok(())
    }
}
