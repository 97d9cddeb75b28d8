//! A problem as it was read, for its author to check.

use super::{Given, Origin, Problem};
use pgeon_core::calculus::{Input, Signature};
use pgeon_core::term::{Kind, Printer, Sort, Style, Sym, Symbol, is_name_char, quote};
use std::collections::BTreeSet;
use std::fmt;

/// A premise or a conjecture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    /// Its name, which may be empty.
    pub name: String,
    /// The formula, fully bracketed.
    pub formula: String,
}

/// A problem's formulas, and what each of its names was taken for. As text, it reads back as the same problem.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// The dialect that it was read in, unless that was the default.
    pub dialect: Option<&'static str>,
    /// Its premises. One that holds in every world is written `global(A)`.
    pub premises: Vec<Listed>,
    /// What is to be proved. Several are the conclusions of one sequent.
    pub conjectures: Vec<Listed>,
    /// The premises that its format or the spec has added.
    pub granted: Vec<Listed>,
    /// Each name, with what it is, such as `an atom` or `a predicate of 2 arguments`.
    pub names: Vec<(String, String)>,
    /// What the calculus cannot express, if anything.
    pub lost: Option<&'static str>,
    /// Whether a name before a formula reads back as its name.
    takes_names: bool,
}

/// What a symbol of the problem is.
fn kind(signature: &Signature, symbol: &Symbol) -> String {
    let is_atom = signature.mapping(Input::Atom).is_some_and(|(parameters, _)| parameters[0] == symbol.sort);
    let is_formula = is_atom || [signature.main, signature.formula_sort()].contains(&symbol.sort);
    let is_term = symbol.sort == signature.term_sort() || symbol.sort == Sort::OPAQUE;
    let of_type = if is_term { String::new() } else { format!(" of the type {}", signature.sort_name(symbol.sort)) };
    let arguments = |count: usize| if count == 1 { "1 argument".to_string() } else { format!("{count} arguments") };
    match (is_formula, symbol.args.len()) {
        (true, 0) => "an atom".to_string(),
        (true, count) => format!("a predicate of {}", arguments(count)),
        (false, 0) => format!("a constant{of_type}"),
        (false, count) => format!("a function of {}{of_type}", arguments(count)),
    }
}

impl Listing {
    /// Lists a problem that was read with this signature.
    pub fn of(signature: &Signature, problem: &Problem) -> Listing {
        let mut terms = problem.terms.clone();
        // The conjectures of a file are one conjunction.
        let mut givens: Vec<Given> = Vec::new();
        for given in &problem.givens {
            let is_conjunct = |last: &&mut Given| given.role == Input::Conjecture && last.entries == given.entries;
            match (givens.last_mut().filter(is_conjunct), signature.mapping(Input::And)) {
                (Some(last), Some((_, [and]))) => last.formula = and.fill(&mut terms, &[last.formula, given.formula]),
                _ => givens.push(given.clone()),
            }
        }
        let printer =
            Printer::new(&terms, &signature.notation, Style::Text).bracketed().abbreviate(super::MAX_BYTES as usize);
        let mut listing = Listing {
            dialect: terms.wording.dialect,
            lost: problem.lost,
            takes_names: signature.notation.at(":", true).is_none(),
            ..Listing::default()
        };
        for given in givens {
            let formula = printer.show(given.formula);
            let formula = if given.role == Input::Global { format!("global({formula})") } else { formula };
            let list = match given.role {
                _ if given.origin == Origin::Implicit => &mut listing.granted,
                Input::Conjecture => &mut listing.conjectures,
                _ => &mut listing.premises,
            };
            list.push(Listed { name: given.name, formula });
        }
        let own = (0..).map(Sym).zip(terms.symbols()).filter(|(_, symbol)| symbol.kind == Kind::Problem);
        listing.names = own.map(|(_, symbol)| (symbol.name.clone(), kind(signature, symbol))).collect();
        let variables: BTreeSet<&str> = terms.wording.variables.values().map(|name| &**name).collect();
        listing.names.extend(variables.into_iter().map(|name| (name.to_string(), "a bound variable".to_string())));
        listing
    }

    /// A formula after its name, and before the sign that ends it.
    fn line(&self, listed: &Listed, has_own_name: bool, end: &str) -> String {
        let (name, formula) = (written(&listed.name), &listed.formula);
        match (listed.name.is_empty(), self.takes_names && has_own_name) {
            (true, _) => format!("{formula}{end}"),
            (false, true) => format!("{name}: {formula}{end}"),
            (false, false) => format!("{formula}{end}  // {name}"),
        }
    }
}

/// A name, in quotes unless it is one word.
fn written(name: &str) -> String {
    let mut quoted = String::new();
    quote(name, '\'', &mut quoted);
    if name.chars().all(|c| is_name_char(c) || c.is_alphanumeric()) && !name.starts_with('\'') {
        name.to_string()
    } else {
        quoted
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(dialect) = self.dialect {
            writeln!(f, "// Read in the dialect {dialect}.")?;
        }
        let mut used = rustc_hash::FxHashSet::default();
        for (list, start) in [(&self.premises, ""), (&self.conjectures, "⊢ ")] {
            for (place, listed) in list.iter().enumerate() {
                let line = self.line(listed, used.insert(&listed.name), if place + 1 < list.len() { "," } else { "" });
                writeln!(f, "{}{line}", if place == 0 { start } else { "" })?;
            }
        }
        if self.conjectures.is_empty() {
            writeln!(f, "⊢")?;
        }
        for listed in &self.granted {
            writeln!(f, "// Taken for granted: {}", listed.formula)?;
        }
        let mut by_kind: Vec<(&str, Vec<String>)> = Vec::new();
        for (name, kind) in &self.names {
            match by_kind.iter_mut().find(|(earlier, _)| earlier == kind) {
                Some((_, names)) => names.push(written(name)),
                None => by_kind.push((kind, vec![written(name)])),
            }
        }
        for (kind, names) in by_kind {
            writeln!(f, "// {}: {}{kind}", names.join(", "), if names.len() > 1 { "each " } else { "" })?;
        }
        match self.lost {
            Some(lost) => writeln!(f, "// An open answer will be GaveUp: {lost}."),
            None => Ok(()),
        }
    }
}
