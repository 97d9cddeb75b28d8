//! The function `semantics`: what the symbols mean, as data.

use super::names::{Names, docs, number};
use crate::calculus::Spec;
use pgeon_runtime::calculus::{Condition, Element, Fixpoint, Meaning, SUBFORMULA, Semantics, Values};
use pgeon_runtime::term::Sym;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

fn element(element: &Element) -> TokenStream {
    let (kind, place) = match element {
        Element::Variable(variable) => (quote!(Variable), number(*variable)),
        Element::Argument(place) => (quote!(Argument), number(*place)),
    };
    quote!(#kind(#place))
}

fn argument(place: usize) -> TokenStream {
    if place == SUBFORMULA {
        return quote!(pgeon_runtime::calculus::SUBFORMULA);
    }
    let place = number(place);
    quote!(#place)
}

fn fixpoint(fixpoint: Fixpoint) -> TokenStream {
    if fixpoint == Fixpoint::Least { quote!(Least) } else { quote!(Greatest) }
}

fn optional(value: Option<usize>) -> TokenStream {
    value.map(number).map_or(quote!(None), |value| quote!(Some(#value)))
}

fn values(values: Values) -> TokenStream {
    let text = if values.leading_ones() > 8 { format!("!{:#b}", !values) } else { format!("{values:#b}") };
    text.parse().unwrap_or_default()
}

fn condition(it: &Condition) -> TokenStream {
    match it {
        Condition::Related(holds, relation, args) => {
            let (relation, args) = (number(*relation), args.iter().map(element));
            quote!(Related(#holds, #relation, Vec::from([#(#args),*])))
        }
        Condition::Same(holds, left, right) => {
            let (left, right) = (element(left), element(right));
            quote!(Same(#holds, #left, #right))
        }
        Condition::Has(world, place, wanted, bound) => {
            let (world, place, wanted, bound) = (element(world), argument(*place), values(*wanted), optional(*bound));
            quote!(Has(#world, #place, #wanted, #bound))
        }
        Condition::And(parts) | Condition::Or(parts) => {
            let (kind, parts) =
                (if matches!(it, Condition::And(_)) { quote!(And) } else { quote!(Or) }, parts.iter().map(condition));
            quote!(#kind(Vec::from([#(#parts),*])))
        }
        Condition::Forall(variable, domain, body) | Condition::Exists(variable, domain, body) => {
            let kind = if matches!(it, Condition::Forall(..)) { quote!(Forall) } else { quote!(Exists) };
            let (variable, domain, body) = (number(*variable), number(*domain), condition(body));
            quote!(#kind(#variable, #domain, #body.into()))
        }
    }
}

pub(super) fn function(spec: &Spec, names: &Names, semantics: &Semantics) -> TokenStream {
    let Semantics { domains, values: value_names, .. } = semantics;
    let meanings = semantics.meanings.iter().enumerate().filter_map(|(place, meaning)| {
        let meaning = match meaning.as_ref()? {
            Meaning::Truth(it) => Some(condition(it)).map(|it| quote!(Truth(#it))),
            Meaning::Choice(it) => Some(condition(it)).map(|it| quote!(Choice(#it))),
            Meaning::Recursive(own, it) => {
                Some((fixpoint(*own), condition(it))).map(|(own, it)| quote!(Recursive(#own, #it)))
            }
            Meaning::Path(relation, own, it) => {
                let (relation, it) = (number(*relation), condition(it));
                Some(own.map(fixpoint).map_or(quote!(None), |own| quote!(Some(#own))))
                    .map(|own| quote!(Path(#relation, #own, #it)))
            }
            Meaning::Table(table) => {
                Some(table.iter().copied().map(Literal::u32_unsuffixed)).map(|it| quote!(Table(Vec::from([#(#it),*]))))
            }
        };
        let sym = names.symbol(Sym(place as u32));
        Some(quote!(semantics.define(#sym, #meaning);))
    });
    let relations = semantics.relations.iter().map(|(name, places)| {
        let places = places.iter().copied().map(number);
        quote!((#name.to_string(), Vec::from([#(#places),*])))
    });
    let frame = semantics
        .frame
        .iter()
        .map(|(name, it)| (name, condition(it)))
        .map(|(name, it)| quote!((#name.to_string(), #it)));
    let (sorts, valued) =
        (semantics.sorts.iter().copied().map(optional), semantics.valued.iter().map(|&sort| names.sort(sort)));
    let (designated, variables) = (values(semantics.designated), number(semantics.variables));
    let start = quote! {
        Semantics {
            domains: Vec::from([#(#domains.to_string()),*]),
            sorts: Vec::from([#(#sorts),*]),
            relations: Vec::from([#(#relations),*]),
            values: Vec::from([#(#value_names.to_string()),*]),
            designated: #designated,
            valued: Vec::from([#(#valued),*]),
            meanings: Vec::new(),
            frame: Vec::from([#(#frame),*]),
            variables: #variables,
        }
    };
    let meanings: Vec<TokenStream> = meanings.collect();
    let body = if meanings.is_empty() { start } else { quote!(let mut semantics = #start; #(#meanings)* semantics) };
    let kinds = [
        (quote!(Condition), &["And", "Exists", "Forall", "Has", "Or", "Related", "Same"][..]),
        (quote!(Element), &["Argument", "Variable"]),
        (quote!(Meaning), &["Choice", "Path", "Recursive", "Table", "Truth"]),
        (quote!(Fixpoint), &["Greatest", "Least"]),
    ];
    let imports =
        kinds.map(|(kind, names)| super::names::imports(&body, quote!(pgeon_runtime::calculus::#kind), names));
    let source: Vec<&str> = spec.definitions.iter().map(|definition| spec.report.text(definition.span)).collect();
    let docs = docs(&["What the symbols mean.".to_string()], &source.join("\n"));
    quote!(#docs pub fn semantics() -> Semantics { #(#imports)* #body })
}
