//! The function that gives a generated signature its dialects.

use super::names::{Names, number};
use super::signature::template;
use pgeon_runtime::calculus::{Dialects, Keyword};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub(super) fn function(dialects: &Dialects, names: &Names) -> TokenStream {
    let mut statements = Vec::new();
    for operator in &dialects.abbreviations {
        let (name, sort, body) = (&operator.name, names.sort(operator.sort), template(names, &operator.template));
        let parameters = operator.parameters.iter().map(|&sort| names.sort(sort));
        statements.push(quote!(dialects.define(Operator::new(#name, &[#(#parameters),*], #sort, #body));));
    }
    for line in &dialects.conventions {
        let (dialect, operators, signs) = (&line.dialect, &line.operators, &line.signs);
        let keyword = format_ident!("{}", format!("{:?}", line.keyword));
        let (precedence, side) =
            (number(line.precedence as usize), format_ident!("{}", format!("{:?}", line.associativity)));
        let binding = (line.keyword == Keyword::Notation).then(|| quote!(.binds(#precedence, Associativity::#side)));
        statements
            .push(quote!(dialects.add(#dialect, Keyword::#keyword, &[#(#operators),*], &[#(#signs),*]) #binding;));
    }
    for (words, calculi) in &dialects.elsewhere {
        statements.push(quote!(dialects.refer(#words, #calculi);));
    }
    quote! {
        /// The other ways to write formulas, and the operators that other calculi have.
        fn dialects() -> Dialects {
            let mut dialects = Dialects::default();
            #(#statements)*
            dialects
        }
    }
}
