//! The modules `signature` and `syntax`: the language of the calculus, as data and as typed constructors.

use super::names::{Case, Names, docs, identifiers, imports, number};
use crate::calculus::Spec;
use pgeon_runtime::calculus::{Dialects, Template};
use pgeon_runtime::term::{Form, Kind, Piece};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub(super) fn template(names: &Names, template: &Template) -> TokenStream {
    match template {
        Template::Hole(place) => {
            let place = number(*place);
            quote!(Template::Hole(#place))
        }
        Template::App(sym, args) => {
            let (sym, args) = (names.symbol(*sym), args.iter().map(|arg| self::template(names, arg)));
            quote!(Template::App(#sym, Vec::from([#(#args),*])))
        }
    }
}

pub(super) fn module(spec: &Spec, names: &Names) -> TokenStream {
    let signature = &spec.signature;
    let mut statements = Vec::new();
    for symbol in &signature.symbols {
        let (name, sort, args) =
            (&symbol.name, names.sort(symbol.sort), symbol.args.iter().map(|&arg| names.sort(arg)));
        statements.push(match symbol.kind {
            Kind::Binder(variable) => {
                let variable = names.sort(variable);
                quote!(signature.binder(#name, #variable, #sort);)
            }
            _ => quote!(signature.function(#name, &[#(#args),*], #sort);),
        });
    }
    for forms in signature.notation.forms.chunk_by(Form::is_like) {
        let text = |piece: &Piece| if let Piece::Token(token) = piece { token.clone() } else { "_".to_string() };
        let spellings = forms.iter().map(|form| form.pieces.iter().map(text).collect::<String>());
        let (sym, precedence, side) = (
            names.symbol(forms[0].sym),
            number(forms[0].precedence as usize),
            format_ident!("{}", format!("{:?}", forms[0].associativity)),
        );
        let latex = forms[0].latex.as_ref().map_or(quote!(None), |latex| quote!(Some(#latex)));
        statements
            .push(quote!(signature.notation.add(#sym, &[#(#spellings),*], #precedence, Associativity::#side, #latex);));
    }
    for (input, parameters, templates) in &signature.inputs {
        let (input, parameters) =
            (format_ident!("{}", format!("{input:?}")), parameters.iter().map(|&sort| names.sort(sort)));
        let templates = templates.iter().map(|it| template(names, it));
        statements.push(quote!(signature.input(Input::#input, &[#(#parameters),*], &[#(#templates),*]);));
    }
    for (sym, roles) in &signature.markers {
        let (sym, roles) = (names.symbol(*sym), roles.iter().map(|role| format_ident!("{}", format!("{role:?}"))));
        statements.push(quote!(signature.markers.push((#sym, Vec::from([#(Input::#roles),*])));));
    }
    statements.extend(signature.logic.as_ref().map(|logic| quote!(signature.logic = Some(#logic.to_string());)));
    statements.extend(signature.is_glued.then(|| quote!(signature.is_glued = true;)));
    statements.extend(signature.closes_formulas.then(|| quote!(signature.closes_formulas = true;)));
    let [existence, congruence] = [signature.existence, signature.congruence].map(|it| it.map(|sym| names.symbol(sym)));
    statements.extend(existence.map(|sym| quote!(signature.existence = Some(#sym);)));
    statements.extend(congruence.map(|sym| quote!(signature.congruence = Some(#sym);)));
    for (axiom, sym) in &signature.axioms {
        let sym = names.symbol(*sym);
        statements.push(quote!(signature.axioms.push((#axiom.to_string(), #sym));));
    }
    if let Some(sides) = signature.sequents {
        let (sides, has_many) = (sides.map(|side| names.symbol(side)), signature.has_many_conclusions);
        statements.push(quote!(signature.sequents([#(#sides),*], #has_many);));
    }
    let (about, semantics) =
        (super::about(spec), signature.semantics.as_ref().map(|it| super::semantics::function(spec, names, it)));
    statements.extend((!spec.doc.is_empty()).then(|| quote!(signature.about = #about;)));
    statements.extend(semantics.is_some().then(|| quote!(signature.semantics = Some(semantics().into());)));
    let has_dialects = *signature.dialects() != Dialects::default();
    let dialects = has_dialects.then(|| super::dialects::function(signature.dialects(), names));
    if has_dialects {
        statements.push(quote!(signature.set_dialects(dialects());));
    }
    let (sorts, main) = (&signature.sorts, names.sort(signature.main));
    let new = quote!(Signature::new(&[#(#sorts),*], #main));
    let body = if statements.is_empty() { new } else { quote!(let mut signature = #new; #(#statements)* signature) };
    let code = quote! {
        /// The types, symbols, notation and input mapping.
        pub fn signature() -> Signature { #body }
        #dialects
        #semantics
    };
    let (calculus, term) = (
        imports(
            &code,
            quote!(pgeon_runtime::calculus),
            &["Dialects", "Input", "Keyword", "Operator", "Semantics", "Signature", "Template"],
        ),
        imports(&code, quote!(pgeon_runtime::term), &["Associativity"]),
    );
    let (sorts, symbols, numbers, more) = (&names.sorts, &names.symbols, (0..).map(number), (0..).map(number));
    let docs = spec.symbols.iter().map(|symbol| docs(&symbol.1, ""));
    let symbols = quote!(#(#docs pub const #symbols: Sym = Sym(#more);)*);
    let sym = imports(&symbols, quote!(pgeon_runtime::term), &["Sym"]);
    quote! {
        #calculus #term
        /// The types.
        pub mod sort { use pgeon_runtime::term::Sort; #(pub const #sorts: Sort = Sort(#numbers);)* }
        /// The functions and binders.
        pub mod sym { #sym #symbols }
        #code
    }
}

pub(super) fn syntax(spec: &Spec, names: &Names) -> TokenStream {
    let signature = &spec.signature;
    let kinds = identifiers(signature.sorts.iter().map(String::as_str), Case::Camel, &["Vec"]);
    let functions =
        identifiers(signature.symbols.iter().map(|symbol| symbol.name.as_str()), Case::Snake, &["problem", "atom"]);
    let constructors = signature.symbols.iter().enumerate().map(|(place, symbol)| {
        let (function, sym, result) = (&functions[place], &names.symbols[place], &kinds[symbol.sort.0 as usize]);
        let (args, types): (Vec<_>, Vec<_>) = symbol.args.iter().enumerate().map(|(it, sort)| (format_ident!("arg{it}"), &kinds[sort.0 as usize])).unzip();
        let own = [format!("The symbol `{}`.", symbol.name)];
        let docs = docs(if spec.symbols[place].1.is_empty() { &own } else { &spec.symbols[place].1 }, "");
        let many = (args.len() > 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
        match symbol.kind {
            Kind::Binder(_) => quote!(#docs pub fn #function(variable: &str, body: #result) -> #result { #result::binder(sym::#sym, variable, body.expr()) }),
            _ => quote!(#docs #many pub fn #function(#(#args: #types),*) -> #result { #result::function(sym::#sym, Vec::from([#(#args.expr()),*])) }),
        }
    });
    let constructors = quote!(#(#constructors)*);
    let import = (!signature.symbols.is_empty()).then(|| {
        quote!(
            use super::signature::sym;
        )
    });
    let (formula, docs) = (
        &kinds[signature.formula_sort().0 as usize],
        signature.sorts.iter().map(|sort| format!(" An expression of the type `{sort}`.")),
    );
    quote! {
        #import
        /// Markers that keep the types apart.
        pub mod kind { #(#[derive(Debug)] pub enum #kinds {})* }
        #(#[doc = #docs] pub type #kinds = pgeon_runtime::Typed<kind::#kinds>;)*
        /// An atom of the problem.
        pub fn atom(name: &str) -> #formula { #formula::atom(name) }
        /// The problem of proving `conjecture` from `premises`, or of refuting them if there is none.
        pub fn problem(premises: &[#formula], conjecture: std::option::Option<&#formula>) -> std::result::Result<pgeon_runtime::Problem, pgeon_runtime::InputError> {
            pgeon_runtime::Problem::new(&super::signature::signature(), premises, conjecture)
        }
        #constructors
    }
}
