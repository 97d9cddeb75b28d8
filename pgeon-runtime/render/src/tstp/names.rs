//! The names of symbols in TPTP's syntax, and their type declarations.

use pgeon_core::calculus::{Input, Signature};
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Terms};
use pgeon_formats::Transcript;
use rustc_hash::{FxHashMap, FxHashSet};

const INDIVIDUAL: &str = "$i";
const BOOLEAN: &str = "$o";

/// A text with only printable ASCII, which is all that TPTP allows.
pub(super) fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for character in text.chars() {
        if matches!(character, ' '..='~') {
            printable.push(character);
        } else {
            printable += &format!("U+{:04X}", character as u32);
        }
    }
    printable
}

pub(super) fn quoted(text: &str, quote: char) -> String {
    let escaped = text.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"));
    format!("{quote}{}{quote}", printable(&escaped))
}

/// A name as TPTP's `atomic_word`.
pub(super) fn word(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { name.to_string() } else { quoted(name, '\'') }
}

/// A problem's symbol as its file has it. The reader leaves the quotes on a distinct object, and on a word that would
/// else look like one or like a word of TPTP's own.
fn spelling(name: &str, arity: usize) -> String {
    let inside = |quote: char| name.strip_prefix(quote)?.strip_suffix(quote);
    match (inside('"'), inside('\'')) {
        (Some(object), _) if arity == 0 => quoted(object, '"'),
        (_, Some(inner)) if inner.trim_start_matches('\'').starts_with(['$', '"']) => word(inner),
        _ => word(name),
    }
}

fn sort_spelling(name: &str) -> String {
    if name == INDIVIDUAL || name == BOOLEAN { name.to_string() } else { spelling(name, 1) }
}

fn declaration(name: &str, args: &[String], result: &str) -> String {
    match args {
        [] => format!("{name}: {result}"),
        [only] => format!("{name}: {only} > {result}"),
        _ => format!("{name}: ({}) > {result}", args.join(" * ")),
    }
}

pub(super) struct Names<'a> {
    signature: &'a Signature,
    terms: &'a Terms,
    names: FxHashMap<Sym, String>,
    taken: FxHashSet<String>,
    /// The problem's own, and those for other symbols that TPTP's defaults give the wrong type.
    declarations: Vec<String>,
    /// TPTP's type for the calculus's terms.
    term_type: String,
    /// The problem's symbols that get another name, because they are used without their sorts.
    unsorted: FxHashSet<String>,
}

impl<'a> Names<'a> {
    pub fn new(signature: &'a Signature, terms: &'a Terms) -> Self {
        let own = terms.symbols().iter().filter(|symbol| symbol.kind == Kind::Problem);
        Names {
            signature,
            terms,
            names: FxHashMap::default(),
            taken: own.map(|symbol| symbol.name.clone()).collect(),
            declarations: Vec::new(),
            term_type: INDIVIDUAL.to_string(),
            unsorted: FxHashSet::default(),
        }
    }

    /// Repeats a problem's declarations. If it has only one sort, that is the type of all terms from now on.
    pub fn declare_as(&mut self, transcript: &Transcript) {
        for sort in &transcript.sorts {
            self.declarations.push(declaration(&sort_spelling(sort), &[], "$tType"));
            self.taken.insert(sort.clone());
        }
        for symbol in &transcript.symbols {
            let args: Vec<String> = symbol.args.iter().map(|sort| sort_spelling(sort)).collect();
            let name = spelling(&symbol.name, args.len());
            self.declarations.push(declaration(&name, &args, &sort_spelling(&symbol.result)));
            self.taken.insert(symbol.name.clone());
        }
        if let Some(sort) = &transcript.only_sort {
            self.term_type = sort_spelling(sort);
        }
    }

    /// From now on, each of a problem's symbols that has a sort of its own is written as a twin over individuals.
    pub fn drop_sorts_of(&mut self, transcript: &Transcript) {
        for symbol in &transcript.symbols {
            if symbol.args.iter().chain([&symbol.result]).any(|sort| sort != INDIVIDUAL && sort != BOOLEAN) {
                self.unsorted.insert(symbol.name.clone());
            }
        }
    }

    pub fn declarations(&self) -> &[String] {
        &self.declarations
    }

    /// A name like this one that no other symbol has.
    pub fn unused(&mut self, name: &str) -> String {
        let mut name = name.to_string();
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        word(&name)
    }

    pub fn of(&mut self, sym: Sym) -> &str {
        if !self.names.contains_key(&sym) {
            let name = self.add(self.terms.symbol(sym));
            self.names.insert(sym, name);
        }
        &self.names[&sym]
    }

    /// Names a symbol, and declares it if it needs that.
    pub fn add(&mut self, symbol: &Symbol) -> String {
        let is_own = symbol.kind == Kind::Problem;
        let name = if is_own && !self.unsorted.contains(&symbol.name) {
            spelling(&symbol.name, symbol.args.len())
        } else {
            self.unused(&symbol.name)
        };
        let args: Vec<String> = symbol.args.iter().map(|&sort| self.type_of(sort).to_string()).collect();
        let result = self.type_of(symbol.sort);
        let has_default_type = args.iter().all(|arg| arg == INDIVIDUAL) && [INDIVIDUAL, BOOLEAN].contains(&result);
        // Where terms have a sort, the problem has declared its own symbols.
        let is_declared = is_own && self.term_type != INDIVIDUAL;
        if !has_default_type && !is_declared {
            self.declarations.push(declaration(&name, &args, result));
        }
        name
    }

    pub fn is_formula(&self, sort: Sort) -> bool {
        let of_atoms = self.signature.mapping(Input::Atom).map(|(parameters, _)| parameters[0]);
        sort == self.signature.main || sort == self.signature.formula_sort() || Some(sort) == of_atoms
    }

    fn type_of(&self, sort: Sort) -> &str {
        if self.is_formula(sort) {
            BOOLEAN
        } else if self.term_type != INDIVIDUAL && sort == self.signature.term_sort() {
            &self.term_type
        } else {
            INDIVIDUAL
        }
    }

    /// A variable as a quantifier lists it.
    pub fn typed(&self, variable: &str, sort: Sort) -> String {
        match self.type_of(sort) {
            INDIVIDUAL => variable.to_string(),
            other => format!("{variable}: {other}"),
        }
    }
}
