//! Patterns as straight-line Rust: code that takes a term apart, and code that puts one together.

use super::names::{Names, mentions, number};
use crate::calculus::{Pattern, Rebind};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The statements of one closure.
pub(super) struct Body<'a> {
    names: &'a Names,
    slots: &'a [Ident],
    statements: Vec<TokenStream>,
    locals: usize,
}

impl<'a> Body<'a> {
    pub fn new(names: &'a Names, slots: &'a [Ident]) -> Self {
        Body { names, slots, statements: Vec::new(), locals: 0 }
    }

    pub fn push(&mut self, statement: TokenStream) {
        self.statements.push(statement);
    }

    fn local(&mut self) -> Ident {
        self.locals += 1;
        format_ident!("t{}", self.locals)
    }

    /// A local variable that holds the value.
    pub fn hold(&mut self, value: TokenStream) -> Ident {
        let local = self.local();
        self.push(quote!(let #local = #value;));
        local
    }

    fn rebound(&mut self, value: TokenStream, rebind: &Rebind) -> TokenStream {
        let mut target = |target: &Option<Pattern>| {
            target.as_ref().map(|it| self.value(it)).map_or(quote!(None), |it| quote!(Some(#it)))
        };
        let targets: Vec<TokenStream> = rebind.targets.iter().map(&mut target).collect();
        let depth = number(rebind.depth as usize);
        quote!(terms.rebind(#value, &[#(#targets),*], #depth))
    }

    /// Code that returns `None` unless `subject` matches.
    pub fn matches(&mut self, pattern: &Pattern, subject: &Ident) {
        match pattern {
            Pattern::Wild => {}
            Pattern::Meta(slot, rebind) => {
                let slot = &self.slots[*slot];
                let value = rebind
                    .as_ref()
                    .map(|it| self.rebound(quote!(#subject), it))
                    .map_or(quote!(#subject), |it| quote!(#it?));
                self.push(quote!(env.bind(#slot, #value)?;));
            }
            Pattern::Bound(index) => {
                let index = number(*index as usize);
                self.push(quote!((#subject == terms.bound(#index)).then_some(())?;));
            }
            Pattern::App(sym, args) => {
                let locals: Vec<Ident> = args
                    .iter()
                    .map(|arg| if *arg == Pattern::Wild { format_ident!("_") } else { self.local() })
                    .collect();
                let sym = self.names.symbol(*sym);
                self.push(quote!(let [#(#locals),*] = terms.split(#subject, #sym)?;));
                args.iter().zip(&locals).for_each(|(arg, local)| self.matches(arg, local));
            }
        }
    }

    /// An expression for the pattern's term, and whether that is an `Option`.
    fn expression(&mut self, pattern: &Pattern) -> (TokenStream, bool) {
        match pattern {
            Pattern::Wild => (quote!(None), true),
            Pattern::Meta(slot, rebind) => {
                let slot = &self.slots[*slot];
                (
                    rebind
                        .as_ref()
                        .map_or(quote!(env.get(#slot)), |rebind| self.rebound(quote!(env.get(#slot)?), rebind)),
                    true,
                )
            }
            Pattern::Bound(index) => {
                let index = number(*index as usize);
                (quote!(terms.bound(#index)), false)
            }
            Pattern::App(sym, args) => {
                let (sym, args): (_, Vec<TokenStream>) =
                    (self.names.symbol(*sym), args.iter().map(|arg| self.value(arg)).collect());
                (quote!(terms.app(#sym, &[#(#args),*])), false)
            }
        }
    }

    /// The pattern's term, as an expression that does not borrow `terms`.
    pub fn value(&mut self, pattern: &Pattern) -> TokenStream {
        let (expression, optional) = self.expression(pattern);
        let value = if optional { quote!(#expression?) } else { expression };
        if matches!(pattern, Pattern::Meta(_, None)) {
            return value;
        }
        let local = self.hold(value);
        quote!(#local)
    }

    /// The pattern's term as an `Option`.
    pub fn result(&mut self, pattern: &Pattern) -> TokenStream {
        let (expression, optional) = self.expression(pattern);
        if optional { expression } else { quote!(Some(#expression)) }
    }

    /// A closure with these statements and this result.
    pub fn closure(self, parameters: &[&str], result: TokenStream) -> TokenStream {
        let statements = self.statements;
        let body = if statements.is_empty() { result } else { quote!({ #(#statements)* #result }) };
        let parameters =
            parameters.iter().map(|name| format_ident!("{}", if mentions(&body, name) { name } else { "_" }));
        quote!(|#(#parameters),*| #body)
    }
}
