//! A certificate that is a model: its lines are read into a structure, and the problem is evaluated in that.

use super::interpret::Interpreter;
use super::read::{Line, Reader};
use super::{Judged, require};
use pgeon_core::evidence::Structure;
use pgeon_core::semantics::{Claim, Flaw, MOST_STEPS, check_with_budget};
use pgeon_runtime::calculus::{Semantics, WORLDS};
use pgeon_runtime::term::{Term, Terms};
use pgeon_runtime::{Budget, Problem};

/// Returns the size of each domain.
pub(super) fn check(
    interpreter: &mut Interpreter,
    reader: &mut Reader,
    root: &[Term],
    problem: &Problem,
) -> Judged<Vec<u32>> {
    let (spec, first_line) = (interpreter.spec, reader.line_number);
    let semantics = spec.signature.semantics.as_ref();
    let semantics =
        semantics.ok_or_else(|| format!("this is a model, and {} has no semantics to check it by", spec.name))?;
    require(root == problem.formulas, "the model is for another problem")?;
    problem.lost.map_or(Ok(()), |lost| Err(format!("no model shows anything here: {lost}")))?;
    if let Some(sym) = semantics.meaningless(&interpreter.terms, root) {
        return Err(format!("the semantics gives `{}` no meaning", interpreter.terms.symbol(sym).name));
    }
    let mut model = Structure::new(semantics, vec![1; semantics.domains.len()]);
    loop {
        let line = reader.next(interpreter)?;
        match line.keyword {
            "domain" => domain(semantics, &mut model, &line)?,
            "relation" => relation(semantics, &mut model, &line)?,
            "value" => value(semantics, &interpreter.terms, reader, &mut model, &line)?,
            "qed" => break,
            other => return Err(format!("`{other}` is no line of a model")),
        }
    }
    reader.end()?;
    reader.line_number = first_line;
    for named in interpreter.named.clone() {
        named.check_model(interpreter, semantics, &model)?;
    }
    let claims = Claim::of_problem(problem);
    let terms = &interpreter.terms;
    let evaluate = |budget: &mut Budget| check_with_budget(semantics, terms, &model, &claims, budget);
    let flaw = match interpreter.budget.within(MOST_STEPS, evaluate) {
        Ok(Some(flaw)) => flaw,
        Ok(None) => return Err(format!("the model takes more than {MOST_STEPS} steps to check")),
        Err(stop) => return interpreter.stop(stop),
    };
    match flaw {
        None => Ok(model.sizes),
        Some(Flaw::Frame(number)) => {
            Err(format!("the model does not meet the frame condition `{}`", semantics.frame[number].0))
        }
        Some(Flaw::Claim(number)) => Err(match &claims[number] {
            Claim::Not(_) => "the conjecture holds in the model".to_string(),
            premise => format!("`{}` does not hold in the model", interpreter.show(premise.terms()[0])),
        }),
    }
}

fn domain(semantics: &Semantics, model: &mut Structure, line: &Line) -> Judged<()> {
    let domain = semantics.domains.iter().position(|name| *name == line.name);
    let domain = domain.ok_or_else(|| format!("the semantics has no sort `{}`", line.name))?;
    require(model.sizes[domain] == 1, "a domain has one size")?;
    model.sizes[domain] = line.number(0)?;
    require((1..=MOST_STEPS).contains(&(model.sizes[domain] as usize)), "the domain is empty, or too large to check")
}

fn fits(model: &Structure, domains: impl ExactSizeIterator<Item = usize>, tuple: &[u32]) -> Judged<()> {
    require(domains.len() == tuple.len(), "the line has the wrong number of elements")?;
    require(domains.zip(tuple).all(|(domain, &it)| it < model.sizes[domain]), "an element is not in its domain")
}

fn relation(semantics: &Semantics, model: &mut Structure, line: &Line) -> Judged<()> {
    let number = semantics.relations.iter().position(|relation| relation.0 == line.name);
    let number = number.ok_or_else(|| format!("the semantics has no relation `{}`", line.name))?;
    for &last in line.list(1)? {
        let tuple = [line.list(0)?, &[last]].concat();
        fits(model, semantics.relations[number].1.iter().copied(), &tuple)?;
        model.relations[number].insert(&tuple);
    }
    Ok(())
}

fn value(semantics: &Semantics, terms: &Terms, reader: &Reader, model: &mut Structure, line: &Line) -> Judged<()> {
    let (sym, args, value) = (reader.declared(line.number(0)?)?, line.list(1)?, line.number(2)?);
    require(semantics.is_tabulated(terms, sym), "the semantics, and not a model, says what this symbol means")?;
    let (symbol, result) = (terms.symbol(sym), semantics.domain(terms.symbol(sym).sort));
    let domains: Vec<usize> =
        symbol.args.iter().flat_map(|&it| semantics.domain(it)).chain(result.is_none().then_some(WORLDS)).collect();
    fits(model, domains.into_iter(), args)?;
    require(
        value < result.map_or(semantics.count(symbol.sort), |domain| model.sizes[domain]),
        "there is no such value",
    )?;
    model.set(sym, args, value);
    Ok(())
}
