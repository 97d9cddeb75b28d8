//! A finite first-order model as a TPTP `interpretation`, with distinct objects for its elements.

use super::logic::is_classical;
use super::names::Names;
use pgeon_core::calculus::{Semantics, Signature};
use pgeon_core::evidence::{Structure, Tuple, tuples};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Kind, Sym, Terms};

/// The annotated formula, if the model is one that TPTP's classical format can hold.
pub fn interpretation(
    (signature, semantics): (&Signature, &Semantics),
    terms: &Terms,
    model: &Structure,
    budget: &mut Budget,
) -> Result<Option<String>, Stop> {
    let Some(domain) = semantics.domain(signature.term_sort()).filter(|_| is_classical(semantics)) else {
        return Ok(None);
    };
    let is_own = |&sym: &Sym| terms.symbol(sym).kind == Kind::Problem && semantics.is_tabulated(terms, sym);
    let (size, symbols) = (model.sizes[domain], (0..terms.symbols().len() as u32).map(Sym).filter(is_own));
    let (objects, symbols): (Vec<Sym>, Vec<Sym>) = symbols.partition(|&sym| terms.symbol(sym).name.starts_with('"'));
    let mut symbol_names = Names::new(signature, terms);
    // A distinct object of the problem is an element itself.
    let name = |element: u32| match objects.iter().find(|&&object| model.get(object, &[]) == element) {
        Some(&object) => symbol_names.of(object).to_string(),
        None => {
            let names = (0..).map(|primes| format!("\"d{}{}\"", element + 1, "_".repeat(primes)));
            names
                .into_iter()
                .find(|name| objects.iter().all(|&object| terms.symbol(object).name != *name))
                .unwrap_or_default()
        }
    };
    let elements: Vec<String> = (0..size).map(name).collect();
    let cases: Vec<String> = elements.iter().map(|element| format!("X = {element}")).collect();
    let mut out = format!("fof(model,interpretation,\n  ( ! [X] : ( {} )", cases.join(" | "));
    for sym in symbols {
        let (symbol, name) = (terms.symbol(sym), symbol_names.of(sym).to_string());
        for mut args in tuples(Tuple::from_elem(size, symbol.args.len())) {
            budget.tick().and_then(|()| budget.afford(4 * out.len()))?;
            let names: Vec<&str> = args.iter().map(|&element| elements[element as usize].as_str()).collect();
            let term = if names.is_empty() { name.clone() } else { format!("{name}({})", names.join(",")) };
            out += &if semantics.domain(symbol.sort).is_some() {
                format!("\n  & {term} = {}", elements[model.get(sym, &args) as usize])
            } else {
                args.push(0);
                format!("\n  & {}{term}", if model.get(sym, &args) == 0 { "~ " } else { "" })
            };
        }
    }
    Ok(Some(out + " ) ).\n"))
}
