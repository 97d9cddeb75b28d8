//! The check of a whole certificate: its first lines, and the choice among its four forms.

use crate::certificate::Reader;
use crate::rules::{Checker, Rulebook, Variables};
use crate::terms::{Branch, Store};
use crate::verdict::{Fault, Judged, Rejected, Unverified, Verified, require};
use crate::{clauses, model, tableau};
use pgeon_core::calculus::Calculus;
use pgeon_core::given::{Origin, Stated};
use pgeon_core::limits::Limits;
use pgeon_core::term::{Term, Terms};
use std::collections::BTreeSet;

/// Checks that `certificate` is a proof of `problem` by the rules of `calculus`, or a model by its semantics.
/// [`Verified::model`] tells which. `terms` is the store that has the problem's formulas.
pub fn verify(
    calculus: &Calculus,
    terms: Terms,
    problem: &impl Stated,
    certificate: &str,
    limits: &Limits,
) -> Result<Verified, Unverified> {
    let mut reader = Reader::new(certificate, &terms);
    let store = Store::new(calculus, terms, limits);
    let verdict = check(store, &mut reader, problem);
    let line = reader.line_number;
    let rejected = |reason: String| Unverified::Rejected(Rejected { line, reason });
    verdict.map_err(|fault| match fault {
        Fault::Wrong(reason) => rejected(reason),
        Fault::Unbuildable => rejected("a bound variable would leave its binder".to_string()),
        Fault::Limit(stop) => Unverified::Stopped { stop, line },
    })
}

fn check(mut store: Store, reader: &mut Reader, stated: &dyn Stated) -> Judged<Verified> {
    reader.header()?;
    let line = reader.next(&mut store)?;
    require(line.keyword == "problem", "expected the `problem` line")?;
    let root = reader.declared.formulas(&store, line.list(0)?)?;
    if reader.skip("model") {
        let sizes = model::check(&mut store, reader, &root, stated)?;
        return Ok(Verified { steps: 0, relies_on: BTreeSet::new(), model: Some(sizes) });
    }

    let rulebook = Rulebook::new(store.calculus, &store.terms, &root);
    let mut checker = Checker::new(store, &rulebook, stated.formulas(), &root)?;
    problem(&mut checker, stated, &root)?;
    let line = reader.next(&mut checker.store)?;
    let steps = match line.keyword {
        "clauses" => clauses::check(&mut checker, reader, &root, Variables::Rigid)?,
        "schemata" => clauses::check(&mut checker, reader, &root, Variables::Universal)?,
        _ => tableau::check(&mut checker, reader, &root, line)?,
    };
    reader.end()?;
    Ok(Verified { steps, relies_on: checker.into_trust(), model: None })
}

/// `problem TERMS`: the first branch of a proof.
///
/// It must be the problem's formulas in normal form, since that is the branch which the calculus is asked to close. It
/// may lack premises that the problem's format takes for granted: what is contradictory without them is so with them.
fn problem(checker: &mut Checker, stated: &dyn Stated, root: &[Term]) -> Judged<()> {
    let mut is_implicit = vec![false; stated.formulas().len()];
    for given in stated.givens() {
        if given.origin == Origin::Implicit {
            is_implicit[given.entries.clone()].fill(true);
        }
    }
    let claimed = Branch::new(checker.store.calculus, root);
    let mut expected = Branch::new(checker.store.calculus, &[]);
    for (place, &formula) in stated.formulas().iter().enumerate() {
        let formula = checker.normalize(formula)?;
        if !is_implicit[place] || claimed.contains(formula) {
            expected.add(formula);
        }
    }
    require(claimed == expected, "the proof does not start from this problem")
}
