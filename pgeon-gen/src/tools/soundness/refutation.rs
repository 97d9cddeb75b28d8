//! Looks for a model that speaks against an instance of a rule.

use super::instances::{Inference, Instance};
use super::subject::{Subject, WORK};
use pgeon_runtime::Stop;
use pgeon_runtime::models::Question;
use pgeon_runtime::proof::render::model_text;
use pgeon_runtime::semantics::Claim;
use pgeon_runtime::term::{Printer, Style, Symbol, Term, Terms};

/// A model of this size that speaks against an instance, written out. It is an error if looking takes too long.
pub(super) fn refute(
    subject: &Subject,
    terms: &mut Terms,
    instance: &Instance,
    size: u32,
) -> Result<Option<String>, Stop> {
    let (signature, semantics) = (&subject.spec.signature, subject.semantics);
    let (claims, shown) = match instance {
        Instance::Rewrite(left, right) => (vec![Claim::Not(Claim::Agree(*left, *right).into())], instance.formulas()),
        Instance::Inference(inference) => failure(terms, inference, size),
    };
    let question = Question { signature, semantics, terms, claims: &claims };
    let Some(model) = question.small_model(size..=size, WORK)? else { return Ok(None) };
    let fault = match instance {
        Instance::Rewrite(..) => "the two sides differ at w0".to_string(),
        Instance::Inference(inference) => fault(inference, &Printer::new(terms, &signature.notation, Style::Text)),
    };
    Ok(Some(format!("In this model {fault}:\n{}", model_text(signature, terms, &shown, &model))))
}

/// The claims that the inference fails for each value of its witnesses, and the formulas that a model is shown for.
fn failure(terms: &mut Terms, inference: &Inference, size: u32) -> (Vec<Claim>, Vec<Term>) {
    let mut claims = Vec::new();
    // Each case replaces every witness by the name of one element.
    let mut cases: Vec<Vec<(Term, Term)>> = vec![Vec::new()];
    for &witness in &inference.witnesses {
        let names: Vec<Term> = (0..size).map(|_| terms.fresh_symbol(terms.sort(witness), &[])).collect();
        claims.extend(names.iter().zip(0..).map(|(&name, element)| Claim::Denotes(name, element)));
        let extended = |case: &Vec<(Term, Term)>| {
            names.iter().map(|&name| [&case[..], &[(witness, name)]].concat()).collect::<Vec<_>>()
        };
        cases = cases.iter().flat_map(extended).collect();
    }
    let mut shown = Vec::new();
    for (number, mut case) in cases.into_iter().enumerate() {
        // A variable that the witnesses ignore may take another value against each case.
        for &variable in &inference.ignored_variables {
            let symbol = terms.symbol(terms.head(variable)).clone();
            let copy = terms.declare(Symbol { name: format!("{}{}", symbol.name, "'".repeat(number + 1)), ..symbol });
            case.push((variable, terms.app(copy, &[])));
        }
        let mut in_case = |formulas: &[Term]| -> Vec<Term> {
            formulas.iter().map(|&formula| replaced(terms, formula, &case)).collect()
        };
        let assumed = in_case(&inference.assumed);
        claims.extend(inference.branches.iter().map(|branch| Claim::Not(Claim::Somewhere(in_case(branch)).into())));
        if !claims.contains(&Claim::Here(assumed.clone())) {
            shown.extend(&assumed);
            claims.push(Claim::Here(assumed));
        }
    }
    if inference.witnesses.is_empty() {
        shown.extend(inference.branches.concat());
    }
    (claims, shown)
}

/// What a model of the [`failure`] shows, in words.
fn fault(inference: &Inference, printer: &Printer) -> String {
    let list = |terms: &[Term], separator: &str| {
        terms.iter().map(|&term| printer.show(term)).collect::<Vec<String>>().join(separator)
    };
    let mut fault = if inference.matched == [inference.assumed.clone()] {
        "its premises hold at w0".to_string()
    } else {
        format!("`{}` holds at w0", list(&inference.assumed, " ; "))
    };
    if !inference.branches.is_empty() {
        fault += ", and no branch of its conclusion anywhere";
    }
    if inference.ignored_variables.is_empty() {
        return fault;
    }
    let [witnesses, variables] = [&inference.witnesses, &inference.ignored_variables].map(|terms| list(terms, ", "));
    format!(
        "the new {witnesses} would have to depend on the free {variables}, as `@skolem()` does. For each choice there is a value of {variables}, shown with primes, for which {fault}"
    )
}

fn replaced(terms: &mut Terms, term: Term, pairs: &[(Term, Term)]) -> Term {
    if let Some(&(_, new)) = pairs.iter().find(|(old, _)| *old == term) {
        return new;
    }
    let args: Vec<Term> = terms.args(term).to_vec().into_iter().map(|arg| replaced(terms, arg, pairs)).collect();
    terms.app(terms.head(term), &args)
}
