//! Rust identifiers for the user's names, whatever those are.

use crate::calculus::Spec;
use pgeon_runtime::term::sign_name;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use rustc_hash::FxHashSet;

const KEYWORDS: &str = "as async await break const continue crate dyn else enum extern false fn for gen if impl in let loop \
    match mod move mut pub ref return self Self static struct super trait true type unsafe use where while abstract become \
    box do final macro override priv try typeof unsized virtual yield";

#[derive(Clone, Copy)]
pub(super) enum Case {
    Snake,
    Constant,
    Camel,
}

/// A name in Rust's style. It may still be a keyword.
pub(super) fn styled(name: &str, case: Case) -> String {
    // A sign goes by the name that LaTeX has for it.
    let spelled = |c: char| match sign_name(c) {
        _ if c.is_ascii() => c.to_string(),
        None => format!("_u{:x}_", c as u32),
        Some(command) => format!("_{command}_"),
    };
    let name: String = name.replace('\'', "_prime").chars().map(spelled).collect();
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut words: Vec<String> = words.map(str::to_lowercase).collect();
    if words.first().is_none_or(|first| first.starts_with(|c: char| c.is_ascii_digit())) {
        words.insert(0, "x".to_string());
    }
    match case {
        Case::Snake => words.join("_"),
        Case::Constant => words.join("_").to_uppercase(),
        Case::Camel => words.iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect(),
    }
}

pub(super) fn is_keyword(name: &str) -> bool {
    KEYWORDS.split_whitespace().any(|keyword| keyword == name)
}

/// A different identifier for each name, none of them a keyword or among `reserved`.
pub(super) fn identifiers<'n>(names: impl IntoIterator<Item = &'n str>, case: Case, reserved: &[&str]) -> Vec<Ident> {
    let mut taken: FxHashSet<String> = reserved.iter().map(|name| name.to_string()).collect();
    let identifier = |name: &str| {
        let plain = styled(name, case);
        let joint = if matches!(case, Case::Camel) { "" } else { "_" };
        let mut candidate = if is_keyword(&plain) && !joint.is_empty() { format!("{plain}_") } else { plain.clone() };
        let mut number = 1;
        while is_keyword(&candidate) || !taken.insert(candidate.clone()) {
            number += 1;
            candidate = format!("{plain}{joint}{number}");
        }
        Ident::new(&candidate, Span::call_site())
    };
    names.into_iter().map(identifier).collect()
}

/// The constants that several modules refer to.
pub(super) struct Names {
    pub sorts: Vec<Ident>,
    pub symbols: Vec<Ident>,
    /// One for each rule that has an id.
    pub rules: Vec<Ident>,
}

impl Names {
    pub fn new(spec: &Spec) -> Self {
        let rules = identifiers(spec.rules.iter().map(|rule| rule.name.as_str()), Case::Constant, &[]);
        Names {
            sorts: identifiers(spec.signature.sorts.iter().map(String::as_str), Case::Constant, &[]),
            symbols: identifiers(spec.signature.symbols.iter().map(|symbol| symbol.name.as_str()), Case::Constant, &[]),
            rules: spec.used_rules().into_iter().map(|place| rules[place].clone()).collect(),
        }
    }

    pub fn rule(&self, rule: pgeon_core::rules::RuleId) -> TokenStream {
        let name = &self.rules[rule.0];
        quote!(id::#name)
    }

    pub fn sort(&self, sort: pgeon_runtime::term::Sort) -> TokenStream {
        let name = &self.sorts[sort.0 as usize];
        quote!(sort::#name)
    }

    pub fn symbol(&self, sym: pgeon_runtime::term::Sym) -> TokenStream {
        let name = &self.symbols[sym.0 as usize];
        quote!(sym::#name)
    }
}

/// The constants for a rule's metavariables.
pub(super) fn slots(rule: &pgeon_core::rules::Rule) -> Vec<Ident> {
    let names = rule.metas.iter().map(|meta| if meta.name.is_empty() { "value" } else { &meta.name });
    identifiers(names, Case::Constant, &[])
}

/// The declarations of those of them that the code mentions.
pub(super) fn slot_constants(slots: &[Ident], code: &TokenStream) -> TokenStream {
    let mut constants = TokenStream::new();
    for (place, slot) in slots.iter().enumerate() {
        if mentions(code, &slot.to_string()) {
            let place = number(place);
            constants.extend(quote!(const #slot: Slot = #place;));
        }
    }
    constants
}

/// The name of a variant that has no fields.
pub(super) fn variant(value: impl std::fmt::Debug) -> Ident {
    Ident::new(&format!("{value:?}"), Span::call_site())
}

pub(super) fn number(value: usize) -> proc_macro2::Literal {
    proc_macro2::Literal::usize_unsuffixed(value)
}

/// One line without the characters that rustc refuses in comments.
fn printable(line: &str) -> String {
    let hidden = |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    line.replace(hidden, " ").trim_end().to_string()
}

/// A line of the user's as Markdown that shows just that line.
pub(super) fn markdown(line: &str) -> String {
    let line = printable(line.trim());
    let ticks = line.matches('`').count();
    let (spans, mut in_code, mut out) = (ticks.is_multiple_of(2) && !line.contains("``"), false, String::new());
    let number = line.bytes().take_while(u8::is_ascii_digit).count();
    for (place, c) in line.char_indices() {
        in_code ^= spans && c == '`';
        let starts_block = place == 0 && "-+#>=~|".contains(c) || place == number && number > 0 && ".)".contains(c);
        out.extend((!in_code && (starts_block || "\\[]<*_".contains(c) || c == '`' && !spans)).then_some('\\'));
        out.push(c);
    }
    out
}

/// The lines of a doc comment: the author's words, and then the source as written.
pub(super) fn doc_lines(doc: &[String], source: &str) -> Vec<String> {
    let mut lines: Vec<String> = doc.iter().map(|line| markdown(line)).skip_while(String::is_empty).collect();
    if !source.is_empty() {
        let fence = "`".repeat(3 + source.matches('`').count());
        lines.extend((!lines.is_empty()).then(String::new));
        lines.extend([format!("{fence}text")].into_iter().chain(source.lines().map(printable)).chain([fence]));
    }
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!(" {line}") }).collect()
}

pub(super) fn docs(doc: &[String], source: &str) -> TokenStream {
    let lines = doc_lines(doc, source);
    quote!(#(#[doc = #lines])*)
}

/// Whether the code mentions an identifier.
pub(super) fn mentions(tokens: &TokenStream, name: &str) -> bool {
    tokens.clone().into_iter().any(|tree| match tree {
        proc_macro2::TokenTree::Ident(ident) => ident == name,
        proc_macro2::TokenTree::Group(group) => mentions(&group.stream(), name),
        _ => false,
    })
}

/// `use path::{...}` for those of `modules` that the code uses. A rule that is called `sym` mentions that word without
/// using the module.
pub(super) fn module_imports(code: &TokenStream, path: TokenStream, modules: &[&str]) -> TokenStream {
    let text = code.to_string();
    let used: Vec<&str> = modules.iter().copied().filter(|module| text.contains(&format!("{module} ::"))).collect();
    imports(code, path, &used)
}

/// `use path::{...}` for those of `names` that the code mentions.
pub(super) fn imports(code: &TokenStream, path: TokenStream, names: &[&str]) -> TokenStream {
    let used: Vec<Ident> =
        names.iter().filter(|name| mentions(code, name)).map(|name| Ident::new(name, Span::call_site())).collect();
    if used.is_empty() { quote!() } else { quote!(use #path::{#(#used),*};) }
}
