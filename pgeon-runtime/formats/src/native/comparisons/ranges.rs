//! What the comparisons of one variable with numbers have to do with each other.
//!
//! The numbers cut the line into points and the ranges between them. Within each, every comparison has one truth
//! value. The premise says that the values are always those of one point or range.

use super::scan::Relation;
use crate::Assembly;
use crate::cursor::Parsed;
use pgeon_core::calculus::Input;
use pgeon_core::term::Term;

/// The premise grows with the square of their number.
const MOST_COMPARISONS: usize = 64;

/// An atom's name, and how it compares the variable with which number.
type Bound<'b> = (&'b str, Relation, f64);

/// Adds the premise, and says whether it tells all. It does not if the variable may be an integer, and a range has
/// none: whether `x > 3 & x < 4` can hold is for the variable's type to say.
pub(super) fn state(assembly: &mut Assembly, variable: &str, comparisons: &[Bound]) -> Parsed<bool> {
    let mut numbers: Vec<f64> = comparisons.iter().map(|&(.., number)| number).collect();
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    let ([lowest, .., highest] | [lowest @ highest]) = numbers[..] else { return Ok(true) };
    if comparisons.len() == 1 || comparisons.len() > MOST_COMPARISONS {
        return Ok(comparisons.len() == 1);
    }
    let may_be_integer = numbers.iter().all(|number| number.fract() == 0.0);
    let (mut sure, mut unsure) = ([&numbers[..], &[lowest - 1.0, highest + 1.0]].concat(), Vec::new());
    for pair in numbers.windows(2) {
        let samples = if may_be_integer && pair[1] - pair[0] == 1.0 { &mut unsure } else { &mut sure };
        samples.push(pair[0].midpoint(pair[1]));
    }
    let values =
        |&sample: &f64| comparisons.iter().map(|&(_, relation, number)| relation.holds(sample, number)).collect();
    let mut rows: Vec<Vec<bool>> = sure.iter().map(values).collect();
    let tells_all = unsure.iter().map(values).all(|row| rows.contains(&row));
    rows.extend(unsure.iter().map(values));
    rows.sort();
    rows.dedup();
    let Some(premise) = one_of(assembly, comparisons, &rows) else { return Ok(false) };
    Ok(assembly.take_for_granted(format!("values_of_{variable}"), premise)? && tells_all)
}

/// The formula that the atoms have the values of one row. `None` if the spec does not map a connective for it.
fn one_of(assembly: &mut Assembly, comparisons: &[Bound], rows: &[Vec<bool>]) -> Option<Term> {
    let sort = assembly.signature.formula_sort();
    let mut any = None;
    for row in rows {
        let mut all = None;
        for (&(name, ..), &holds) in comparisons.iter().zip(row) {
            let atom = assembly.atom(name, &[], &[], sort);
            let literal = if holds { atom } else { assembly.mapped(Input::Not, &[atom])? };
            all = Some(joined(assembly, Input::And, all, literal)?);
        }
        any = Some(joined(assembly, Input::Or, any, all?)?);
    }
    any
}

fn joined(assembly: &mut Assembly, input: Input, left: Option<Term>, right: Term) -> Option<Term> {
    left.map_or(Some(right), |left| assembly.mapped(input, &[left, right]))
}
