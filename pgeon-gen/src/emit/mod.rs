//! The last stage: Rust from a checked calculus and its plan. The same spec always gives the same bytes.

mod data;
mod dialects;
mod frame;
mod lock;
mod names;
mod pattern;
mod rules;
mod runtime;
mod semantics;
mod signature;
pub mod sources;
mod strategy;

pub use frame::{Crate, bare, standalone, standalone_with};
pub use runtime::LICENCES;
pub(crate) use runtime::with_every_engine;

use crate::calculus::Spec;
use crate::error::Error;
use crate::lower::Lowered;
use names::{Names, number};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use runtime::Readers;

/// Each module's name, summary and items.
fn modules(spec: &Spec, lowered: &Lowered) -> [(&'static str, &'static str, TokenStream); 5] {
    let names = Names::new(spec);
    [
        ("data", " The rules as data, which the engines can read.", data::module(&lowered.calculus, &names)),
        ("rules", " The rules, compiled.", rules::module(&lowered.calculus, &names)),
        ("signature", " The language of the calculus.", signature::module(spec, &names)),
        (
            "strategy",
            " The strategies, each with the plan that the generator made for it.",
            strategy::module(spec, lowered, &names),
        ),
        ("syntax", " Typed constructors for formulas.", signature::syntax(spec, &names)),
    ]
}

/// The first sentence or paragraph of the spec's doc comment, on one line.
pub fn about(spec: &Spec) -> String {
    spec.about()
}

/// What stands beside the modules.
fn root(spec: &Spec, readers: Readers) -> TokenStream {
    let (Spec { name, multiset, monotone, .. }, about, main) = (spec, about(spec), number(spec.main));
    let frame = spec.frame.iter().map(|condition| format_ident!("{}", format!("{condition:?}")));
    let examples = spec.examples.iter().enumerate().map(|(place, example)| {
        let (function, problem) = (format_ident!("example_{}", place + 1), &example.problem);
        let answer = if example.closed { quote!(Closed) } else { quote!(Open) };
        quote!(#[test] fn #function() { assert_eq!(answer(#problem), Answer::#answer); })
    });
    // The examples are text, which takes a reader.
    let condition = match readers {
        Readers::Always => quote!(test),
        Readers::WithCommandLine => quote!(all(test, feature = "cli")),
    };
    let tests = (!spec.examples.is_empty()).then(|| {
        quote! {
            #[cfg(#condition)]
            mod examples {
                use pgeon_runtime::{Answer, Limits, Options, Problem};
                fn answer(problem: &str) -> Answer {
                    let prover = super::prover();
                    let problem = Problem::sequent(prover.signature(), problem).unwrap();
                    let options = Options { limits: Limits::time(std::time::Duration::from_secs(60)), ..Options::default() };
                    prover.prove(problem, &options).unwrap().answer
                }
                #(#examples)*
            }
        }
    });
    quote! {
        pub use pgeon_runtime as runtime;
        /// What the prover is for, in one line.
        pub const ABOUT: &str = #about;
        /// The prover. Make it once, and prove with it any number of times.
        pub fn prover() -> runtime::Prover {
            let rules = runtime::calculus::Data::new(data::rules(), data::rewrites());
            calculus().prover_with(rules).expect("compiled rules always link")
        }
        /// The compiled rules and the strategies, for a program that wants to change them before it proves.
        pub fn calculus() -> runtime::Calculus {
            runtime::Calculus {
                name: #name,
                signature: signature::signature(),
                rules: rules::rules(),
                rewrites: rules::rewrites(),
                strategies: strategy::strategies(),
                main: #main,
                multiset: #multiset,
                monotone: #monotone,
                readings: rules::readings(),
                frame: Vec::from([#(runtime::calculus::Frame::#frame),*]),
            }
        }
        #tests
    }
}

/// The code as a person would lay it out, with an empty line before each documented item.
fn print(code: TokenStream) -> Result<String, Error> {
    let file = syn::parse2(code)
        .map_err(|error| Error::new(format!("Pgeon wrote Rust that does not parse, which is a bug: {error}")))?;
    let (mut out, mut previous) = (String::new(), "//");
    let text = prettyplease::unparse(&file);
    for line in text.lines() {
        let starts = line.starts_with("///")
            || line.starts_with("#[")
            || previous.starts_with("//!") && !line.starts_with("//!");
        out.extend(
            (starts && !out.is_empty() && !previous.starts_with("///") && !previous.starts_with("#[")).then_some('\n'),
        );
        out.extend([line, "\n"]);
        previous = line;
    }
    Ok(out)
}

/// The whole calculus as the items of one module, for `include!`.
pub fn module(spec: &Spec) -> Result<String, Error> {
    crate::on_large_stack(|| {
        let modules = modules(spec, &Lowered::new(spec)).into_iter().map(|(name, doc, items)| {
            let name = format_ident!("{name}");
            quote!(#[doc = #doc] pub mod #name { #items })
        });
        let root = root(spec, Readers::Always);
        print(quote!(#(#modules)* #root))
    })
}
