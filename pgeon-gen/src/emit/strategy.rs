//! The module `strategy`: each strategy in combinators, with its plan.

use super::names::{Case, Names, docs, identifiers, imports, number};
use crate::calculus::{Spec, Strategy, StrategyKind};
use crate::plan::plan;
use crate::syntax::ast::Operator;
use pgeon_runtime::calculus::{Choice, Move};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn combinators(names: &Names, calls: &[Ident], strategy: &Strategy) -> TokenStream {
    let inner = |inner: &Strategy| pgeon_runtime::deep(|| combinators(names, calls, inner));
    let (receiver, method) = match &strategy.kind {
        StrategyKind::Id => return quote!(Strategy::Id),
        StrategyKind::Fail => return quote!(Strategy::Fail),
        StrategyKind::Rule(rule) => {
            let rule = &names.rules[*rule];
            return quote!(Strategy::Rule(id::#rule));
        }
        StrategyKind::Exhaust(rules) => {
            let rules = rules.iter().map(|&rule| &names.rules[rule]);
            return quote!(Strategy::Exhaust(Vec::from([#(id::#rules),*])));
        }
        StrategyKind::Call(named) => {
            let named = &calls[*named];
            return quote!(Strategy::Call(#named));
        }
        StrategyKind::Star(body) => (body, quote!(star())),
        StrategyKind::Optional(body) => (body, quote!(optional())),
        StrategyKind::Binary(operator, left, right) => {
            let right = inner(right);
            let method = match operator {
                Operator::Then => quote!(then),
                Operator::FairThen => quote!(fair_then),
                Operator::OrElse => quote!(or_else),
                Operator::FairOr => quote!(fair_or),
            };
            (left, quote!(#method(#right)))
        }
    };
    let receiver = inner(receiver);
    quote!(#receiver.#method)
}

fn moves(names: &Names, choice: &Choice) -> TokenStream {
    let all = |parts: &[Choice]| parts.iter().map(|part| moves(names, part)).collect::<Vec<_>>();
    let (kind, parts) = match choice {
        Choice::First(parts) => (quote!(First), all(parts)),
        Choice::Any(parts) => (quote!(Any), all(parts)),
        Choice::Move(Move { rule, commit, greedy, weakening }) => {
            let rule = &names.rules[rule.0];
            let weakening = weakening.map(|it| &names.rules[it.0]).map_or(quote!(None), |it| quote!(Some(id::#it)));
            return match (commit, greedy) {
                (true, false) => quote!(Choice::commit(id::#rule)),
                (false, false) => quote!(Choice::attempt(id::#rule)),
                (false, true) => quote!(Choice::jump(id::#rule, #weakening)),
                (true, true) => {
                    quote!(Choice::Move(Move { rule: id::#rule, commit: true, greedy: true, weakening: None }))
                }
            };
        }
    };
    quote!(Choice::#kind(Vec::from([#(#parts),*])))
}

pub(super) fn module(spec: &Spec, names: &Names) -> TokenStream {
    let named = || spec.strategies.iter().map(|named| named.name.as_str());
    let (functions, calls) =
        (identifiers(named(), Case::Snake, &["strategies"]), identifiers(named(), Case::Constant, &[]));
    let complete = |complete: bool| complete.then(|| quote!(.complete()));
    let definitions = spec.strategies.iter().zip(&functions).map(|(named, function)| {
        let parts = plan(spec, named);
        let plans = parts.iter().map(|part| {
            let strategy =
                if parts.len() == 1 { quote!(strategy.clone()) } else { combinators(names, &calls, part.strategy) };
            let engines: Vec<Ident> = part
                .engines
                .iter()
                .filter(|it| it.1.is_ok())
                .map(|it| format_ident!("{}", format!("{:?}", it.0)))
                .collect();
            let moves =
                moves(names, part.moves.as_ref().filter(|_| !engines.is_empty()).unwrap_or(&Choice::Any(Vec::new())));
            let complete = complete(part.complete);
            quote!(Part::new(#strategy, #moves, &[#(Engine::#engines),*]) #complete)
        });
        let (name, docs, strategy, complete) = (
            &named.name,
            docs(&named.doc, &named.source),
            combinators(names, &calls, &named.body),
            complete(named.complete),
        );
        quote! {
            #docs
            pub fn #function() -> Named {
                let strategy = #strategy;
                let plan = Vec::from([#(#plans),*]);
                Named::new(#name, strategy, plan) #complete
            }
        }
    });
    let (numbers, places) =
        ((0..).map(number), named().map(|name| format!(" The place of `{name}` among the strategies.")));
    let code = quote! {
        #(#[doc = #places] pub const #calls: usize = #numbers;)*
        /// The named strategies.
        pub fn strategies() -> Vec<Named> { Vec::from([#(#functions()),*]) }
        #(#definitions)*
    };
    let runtime =
        imports(&code, quote!(pgeon_runtime::calculus), &["Choice", "Engine", "Move", "Named", "Part", "Strategy"]);
    let ids = code.to_string().contains("id ::").then(|| {
        quote!(
            use super::rules::id;
        )
    });
    quote!(#ids #runtime #code)
}
