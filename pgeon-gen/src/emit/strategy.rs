//! The module `strategy`: each strategy in combinators, with its plan.

use super::names::{Case, Names, docs, identifiers, imports, module_imports, number, variant};
use crate::calculus::Spec;
use crate::lower::Lowered;
use pgeon_core::calculus::Strategy;
use pgeon_core::rules::RuleId;
use pgeon_core::term::Sym;
use pgeon_engines::plan::{Choice, Labels, Move, Part, Presentation};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

struct Writer<'a> {
    names: &'a Names,
    /// The constant for each strategy's place.
    calls: &'a [Ident],
}

pub(super) fn module(spec: &Spec, lowered: &Lowered, names: &Names) -> TokenStream {
    let strategies = &lowered.calculus.strategies;
    let own_names = || strategies.iter().map(|named| named.name.as_str());
    let functions = identifiers(own_names(), Case::Snake, &["strategies"]);
    let calls = identifiers(own_names(), Case::Constant, &[]);
    let writer = Writer { names, calls: &calls };
    let definitions = strategies.iter().enumerate().map(|(place, named)| {
        let parts = &lowered.plans[place];
        let plans = parts.iter().map(|part| {
            let strategy = if parts.len() == 1 { quote!(strategy.clone()) } else { writer.strategy(&part.strategy) };
            writer.part(part, &strategy)
        });
        let docs = docs(&spec.strategies[place].doc, &spec.strategies[place].source);
        let function = &functions[place];
        let name = &named.name;
        let strategy = writer.strategy(&named.strategy);
        let complete = named.complete.then(|| quote!(.complete()));
        quote! {
            #docs
            pub fn #function() -> Named {
                let strategy = #strategy;
                let plan = Vec::from([#(#plans),*]);
                Named::new(#name, strategy, plan) #complete
            }
        }
    });
    let numbers = (0..).map(number);
    let places = own_names().map(|name| format!(" The place of `{name}` among the strategies."));
    let code = quote! {
        #(#[doc = #places] pub const #calls: usize = #numbers;)*
        /// The named strategies.
        pub fn strategies() -> Vec<Named> { Vec::from([#(#functions()),*]) }
        #(#definitions)*
    };
    let types = ["Choice", "Effect", "Engine", "Labels", "Move", "Named", "Part", "Presentation", "Strategy"];
    let ids = module_imports(&code, quote!(super::rules), &["id"]);
    let signature = module_imports(&code, quote!(super::signature), &["sort", "sym"]);
    let runtime = imports(&code, quote!(pgeon_runtime::calculus), &types);
    let engines = module_imports(&code, quote!(pgeon_runtime), &["engines"]);
    quote!(#ids #signature #runtime #engines #code)
}

impl Writer<'_> {
    fn strategy(&self, strategy: &Strategy) -> TokenStream {
        let inner = |inner: &Strategy| pgeon_core::deep(|| self.strategy(inner));
        let binary = |left: &Strategy, method: TokenStream, right: &Strategy| {
            let (left, right) = (inner(left), inner(right));
            quote!(#left.#method(#right))
        };
        match strategy {
            Strategy::Id => quote!(Strategy::Id),
            Strategy::Fail => quote!(Strategy::Fail),
            Strategy::Rule(rule) => {
                let rule = self.names.rule(*rule);
                quote!(Strategy::Rule(#rule))
            }
            Strategy::Exhaust(rules) => {
                let rules = rules.iter().map(|&rule| self.names.rule(rule));
                quote!(Strategy::Exhaust(Vec::from([#(#rules),*])))
            }
            Strategy::Call(named) => {
                let named = &self.calls[*named];
                quote!(Strategy::Call(#named))
            }
            Strategy::Star(body) => {
                let body = inner(body);
                quote!(#body.star())
            }
            Strategy::OrElse(body, otherwise) if matches!(**otherwise, Strategy::Id) => {
                let body = inner(body);
                quote!(#body.optional())
            }
            Strategy::Then(left, right) => binary(left, quote!(then), right),
            Strategy::FairThen(left, right) => binary(left, quote!(fair_then), right),
            Strategy::OrElse(left, right) => binary(left, quote!(or_else), right),
            Strategy::FairOr(left, right) => binary(left, quote!(fair_or), right),
        }
    }

    fn part(&self, part: &Part, strategy: &TokenStream) -> TokenStream {
        let moves = self.moves(&part.moves);
        let engines = part.engines.iter().map(variant);
        let linked = part.linked.iter().map(|linked| format_ident!("{}", linked.name()));
        let mut code = quote!(Part::linking(#strategy, #moves, &[#(Engine::#engines),*], &[#(engines::#linked),*]));
        if let Some(first_phase) = &part.first_phase {
            let first_phase = self.strategy(first_phase);
            code.extend(quote!(.after(#first_phase)));
        }
        code.extend(self.presentation(&part.presentation));
        if let Some((symbols, simpler)) = &part.simpler {
            let symbols = self.symbols(symbols);
            let simpler = self.part(simpler, strategy);
            code.extend(quote!(.without(#symbols, #simpler)));
        }
        if part.complete {
            code.extend(quote!(.complete()));
        }
        code
    }

    fn moves(&self, choice: &Choice) -> TokenStream {
        let (kind, operands) = match choice {
            Choice::Move(own) => return self.one_move(own),
            Choice::First(operands) => (quote!(First), operands),
            Choice::Any(operands) => (quote!(Any), operands),
        };
        let operands = operands.iter().map(|operand| self.moves(operand));
        quote!(Choice::#kind(Vec::from([#(#operands),*])))
    }

    fn one_move(&self, own: &Move) -> TokenStream {
        let rule = self.names.rule(own.rule);
        let weakening =
            own.weakening.map(|rule| self.names.rule(rule)).map_or(quote!(None), |rule| quote!(Some(#rule)));
        match (own.commit, own.greedy) {
            (true, false) => quote!(Choice::commit(#rule)),
            (false, false) => quote!(Choice::attempt(#rule)),
            (false, true) => quote!(Choice::jump(#rule, #weakening)),
            (true, true) => {
                quote!(Choice::Move(Move { rule: #rule, commit: true, greedy: true, weakening: #weakening }))
            }
        }
    }

    /// The call that sets the presentation, unless that is the default.
    fn presentation(&self, presentation: &Presentation) -> Option<TokenStream> {
        const ALL_FIELDS: usize = 4;
        let mut fields = Vec::new();
        if !presentation.heads.is_empty() {
            let heads = self.symbols(&presentation.heads);
            fields.push(quote!(heads: #heads));
        }
        if !presentation.contexts.is_empty() {
            let rules = presentation.contexts.iter().map(|&(rule, _)| self.names.rule(rule));
            let effects = presentation.contexts.iter().map(|(_, effect)| variant(effect));
            fields.push(quote!(contexts: &[#((#rules, Effect::#effects)),*]));
        }
        if let Some(labels) = &presentation.labels {
            let labels = self.labels(labels);
            fields.push(quote!(labels: Some(#labels)));
        }
        if presentation.monotone {
            fields.push(quote!(monotone: true));
        }
        if fields.is_empty() {
            return None;
        }
        let rest = (fields.len() < ALL_FIELDS).then(|| quote!(..Presentation::default()));
        Some(quote!(.presented(Presentation { #(#fields,)* #rest })))
    }

    fn labels(&self, labels: &Labels) -> TokenStream {
        let sort = self.names.sort(labels.sort);
        let symbols = labels.spine.iter().map(|&(sym, _)| self.names.symbol(sym));
        let places = labels.spine.iter().map(|&(_, place)| number(place));
        let flows = labels.flows.iter().map(|&(rule, _)| self.names.rule(rule));
        let premises = labels.flows.iter().map(|&(_, premise)| number(premise));
        let witnesses = self.rules(&labels.witnesses);
        let inclusions = self.rules(&labels.inclusions);
        let chains = self.rules(&labels.chains);
        let are_worlds = labels.are_worlds;
        quote!(Labels {
            sort: #sort,
            spine: &[#((#symbols, #places)),*],
            witnesses: #witnesses,
            are_worlds: #are_worlds,
            flows: &[#((#flows, #premises)),*],
            inclusions: #inclusions,
            chains: #chains
        })
    }

    fn rules(&self, rules: &[RuleId]) -> TokenStream {
        let rules = rules.iter().map(|&rule| self.names.rule(rule));
        quote!(&[#(#rules),*])
    }

    fn symbols(&self, symbols: &[Sym]) -> TokenStream {
        let symbols = symbols.iter().map(|&sym| self.names.symbol(sym));
        quote!(&[#(#symbols),*])
    }
}
