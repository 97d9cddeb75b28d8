//! What a derived spec takes over from the logic, and names that clash with none of it.

use crate::calculus::Spec;
use crate::error::Error;
use crate::syntax::ast::{Defined, Definition, Expr};
use crate::tools::inputs::{has_symbol, is_role};
use pgeon_runtime::calculus::{Domain, Input, Meaning, Semantics, Signature, Template, WORLDS};
use pgeon_runtime::term::{
    Associativity, Form, Kind, Piece, Printer, Sort, Style, Sym, Symbol, Term, Terms, is_name_char,
};

/// The name of a metavariable.
pub(super) type Meta = String;

/// The precedence of signs. Labels have one less.
pub(super) const SIGN: u32 = 2;
const RESERVED: [&str; 10] = ["main", "type", "function", "binder", "rule", "tree", "strategy", "where", "id", "fail"];

pub(super) struct Language<'s> {
    pub spec: &'s Spec,
    pub semantics: &'s Semantics,
    /// The symbols of the logic itself, without the signs, labels and markers of any rules that the spec has.
    pub symbols: Vec<Sym>,
    /// The name of the new main type, of the type of formulas, and of each domain's type.
    pub main: String,
    pub formula: String,
    types: Vec<Option<String>>,
    names: Vec<String>,
    rule_names: Vec<String>,
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn spelling(form: &Form) -> String {
    form.pieces.iter().map(|piece| if let Piece::Token(token) = piece { token.as_str() } else { "_" }).collect()
}

fn fresh(taken: &mut Vec<String>, name: &str) -> String {
    let mut name = name.to_string();
    while taken.contains(&name) || RESERVED.contains(&name.as_str()) {
        name.push('\'');
    }
    taken.push(name.clone());
    name
}

/// Whether an `input` declaration that a derived spec takes over has this symbol.
fn is_input(signature: &Signature, sym: Sym) -> bool {
    let mut connectives = signature.inputs.iter().filter(|(input, ..)| !is_role(*input));
    connectives.any(|(_, _, templates)| templates.iter().any(|template| has_symbol(template, sym)))
        || signature.axioms.iter().any(|(_, own)| *own == sym)
        || [signature.existence, signature.congruence].contains(&Some(sym))
}

/// Whether a symbol belongs to the logic, and not to the rules that the spec has for it.
fn is_of_logic(signature: &Signature, semantics: &Semantics, sym: Sym) -> bool {
    let symbol = &signature.symbols[sym.0 as usize];
    let is_spelled = signature.notation.of(sym).is_some();
    if semantics.domain(symbol.sort).is_some() {
        return (is_spelled || is_input(signature, sym)) && !matches!(semantics.meaning(sym), Some(Meaning::Choice(_)));
    }
    let takes_label = symbol.args.iter().any(|&sort| semantics.domain(sort) == Some(WORLDS));
    let is_for_users = signature.marker(sym).is_none() || is_spelled && !takes_label || is_input(signature, sym);
    symbol.sort == signature.formula_sort() && is_for_users
}

/// A term that is defined by `names` has no rules. If a problem could have it, it would be taken for any function.
fn refuse_choices(signature: &Signature, semantics: &Semantics, kept: &[Sym]) -> Result<(), Error> {
    for (symbol, meaning) in signature.symbols.iter().zip(&semantics.meanings) {
        let takes_it = |sym: &Sym| {
            let user = &signature.symbols[sym.0 as usize];
            user.args.contains(&symbol.sort) || user.kind == Kind::Binder(symbol.sort)
        };
        if matches!(meaning, Some(Meaning::Choice(_))) && kept.iter().any(takes_it) {
            let name = &symbol.name;
            return Err(Error::new(format!("no rules can be derived for `{name}`, which is defined by `names`")));
        }
    }
    Ok(())
}

impl<'s> Language<'s> {
    pub fn new(spec: &'s Spec, semantics: &'s Semantics) -> Result<Self, Error> {
        let (signature, formula) = (&spec.signature, spec.signature.formula_sort());
        let all = (0..signature.symbols.len() as u32).map(Sym);
        let symbols: Vec<Sym> = all.filter(|&sym| is_of_logic(signature, semantics, sym)).collect();
        refuse_choices(signature, semantics, &symbols)?;
        for (&sym, symbol) in symbols.iter().map(|sym| (sym, &signature.symbols[sym.0 as usize])) {
            if symbol.sort == formula && semantics.meaning(sym).is_none() {
                return Err(Error::new(format!(
                    "the semantics gives `{}` no meaning, so it can have no rules",
                    symbol.name
                )));
            }
            if symbol.args.iter().any(|&arg| arg != formula && semantics.domain(arg).is_none()) {
                return Err(Error::new(format!(
                    "`{}` takes a second type of formulas, and rules are derived for one",
                    symbol.name
                )));
            }
        }
        let tokens =
            signature.notation.forms.iter().filter(|form| symbols.contains(&form.sym)).flat_map(|form| &form.pieces);
        let mut names: Vec<String> = symbols.iter().map(|sym| signature.symbols[sym.0 as usize].name.clone()).collect();
        names.extend(
            tokens.filter_map(|it| if let Piece::Token(token) = it { Some(token.trim().to_string()) } else { None }),
        );
        let name = |domain: Domain| {
            let own = semantics.sorts.iter().position(|&it| it == Some(domain)).map(|sort| &signature.sorts[sort]);
            let is_needed =
                if domain == WORLDS { semantics.has_worlds() } else { domain + 1 < semantics.domains.len() };
            is_needed.then(|| own.unwrap_or(&semantics.domains[domain]).clone())
        };
        let (types, formula) =
            ((0..semantics.domains.len()).map(name).collect(), signature.sort_name(formula).to_string());
        let mut language =
            Language { spec, semantics, symbols, main: String::new(), formula, types, names, rule_names: Vec::new() };
        language.main = language.type_name(if semantics.has_worlds() { "statement" } else { "signed" });
        Ok(language)
    }

    pub fn type_name(&self, name: &str) -> String {
        fresh(&mut self.types.iter().flatten().chain([&self.formula, &self.main]).cloned().collect(), name)
    }

    pub fn symbol_name(&mut self, name: &str) -> String {
        fresh(&mut self.names, name)
    }

    pub fn rule_name(&mut self, name: &str) -> String {
        fresh(&mut self.rule_names, name)
    }

    /// Whether a new notation can start with this token.
    pub fn is_free(&self, token: &str) -> bool {
        self.names
            .iter()
            .all(|name| !name.starts_with(token) || name.len() > token.len() && token.starts_with(char::is_alphabetic))
    }

    /// The metavariable with this number among some letters.
    pub fn metavariable(&self, letters: &str, number: usize) -> String {
        let plain = letters.chars().map(String::from);
        let numbered = (1..).flat_map(|suffix| letters.chars().map(move |letter| format!("{letter}{suffix}")));
        plain.chain(numbered).filter(|name| !self.names.contains(name)).nth(number).unwrap_or_default()
    }

    pub fn domain(&self, domain: Domain) -> &str {
        self.types[domain].as_deref().unwrap_or_default()
    }

    pub fn sort(&self, sort: Sort) -> &str {
        self.semantics.domain(sort).map_or(&self.formula, |domain| self.domain(domain))
    }

    pub fn symbol(&self, sym: Sym) -> &'s Symbol {
        &self.spec.signature.symbols[sym.0 as usize]
    }

    /// Whether a problem can have a term for a world.
    pub fn names_worlds(&self) -> bool {
        let is_world = |&sort: &Sort| self.semantics.domain(sort) == Some(WORLDS);
        self.symbols.iter().any(|&sym| self.symbol(sym).args.iter().any(is_world))
    }

    pub fn has_binders(&self) -> bool {
        self.symbols.iter().any(|&sym| matches!(self.symbol(sym).kind, Kind::Binder(_)))
    }

    /// The connectives, each with its meaning and a metavariable for each of its arguments.
    pub fn connectives(&self) -> Vec<(Sym, &'s Meaning, Vec<Meta>)> {
        let connective = |&sym: &Sym| {
            let args = (0..self.symbol(sym).args.len()).map(|place| self.metavariable("ABCDE", place)).collect();
            Some((sym, self.semantics.meaning(sym)?, args))
        };
        self.symbols.iter().filter_map(connective).collect()
    }

    /// A connective with these metavariables, as it is written after a sign.
    pub fn connective_text(&self, sym: Sym, args: &[Meta]) -> String {
        let text = self.write(&Template::App(sym, (0..args.len()).map(Template::Hole).collect()), args);
        let is_loose = self.spec.signature.notation.of(sym).is_some_and(|form| form.precedence <= SIGN + 1);
        if is_loose { format!("({text})") } else { text }
    }

    pub fn write(&self, template: &Template, holes: &[String]) -> String {
        fn term(terms: &mut Terms, template: &Template, holes: &[String]) -> Term {
            let (sym, args) = match template {
                Template::App(sym, args) => (*sym, args.iter().map(|arg| term(terms, arg, holes)).collect()),
                Template::Hole(number) => {
                    let name = holes[*number].clone();
                    (
                        terms.declare(Symbol { name, kind: Kind::Variable, args: Vec::new(), sort: Sort::OPAQUE }),
                        Vec::new(),
                    )
                }
            };
            terms.app(sym, &args)
        }
        let mut terms = Terms::new(&self.spec.signature.symbols);
        let term = term(&mut terms, template, holes);
        let text =
            Printer::new(&terms, &self.spec.signature.notation, Style::Text).naming(vec!["x".to_string()]).show(term);
        if text.contains('|') { format!("({text})") } else { text }
    }

    /// The types and symbols, the notation, and the input mapping.
    pub fn declarations(&self) -> [Vec<String>; 3] {
        let signature = &self.spec.signature;
        let mut symbols = vec![format!("main type {}", self.main)];
        symbols
            .extend([&self.formula].into_iter().chain(self.types.iter().flatten()).map(|name| format!("type {name}")));
        let types = |sym: &Sym| {
            let (symbol, result) = (self.symbol(*sym), self.sort(self.symbol(*sym).sort));
            match symbol.kind {
                Kind::Binder(bound) => ("binder", format!("{}. {result}", self.sort(bound))),
                _ => (
                    "function",
                    symbol.args.iter().map(|&arg| format!("{} ", self.sort(arg))).collect::<String>() + "-> " + result,
                ),
            }
        };
        for alike in self.symbols.chunk_by(|one, other| types(one) == types(other)) {
            let (names, (keyword, types)) =
                (alike.iter().map(|&it| self.symbol(it).name.as_str()).collect::<Vec<_>>(), types(&alike[0]));
            symbols.push(format!("{keyword} {} : {types}", names.join(" ")));
        }
        let declare = |forms: &[Form]| {
            let (form, spellings) =
                (&forms[0], forms.iter().map(|it| quoted(&spelling(it))).collect::<Vec<_>>().join(" "));
            let side = if form.associativity == Associativity::Right { " right" } else { "" };
            let latex = form.latex.as_ref().map(|latex| format!(" latex {}", quoted(latex))).unwrap_or_default();
            format!("notation {} {spellings}{side} {}{latex}", self.symbol(form.sym).name, form.precedence)
        };
        let forms =
            signature.notation.forms.chunk_by(Form::is_like).filter(|forms| self.symbols.contains(&forms[0].sym));
        [symbols, forms.map(declare).collect(), self.inputs()]
    }

    /// All `input` declarations but those of the roles, which depend on the rules. Markers need none, since a derived
    /// calculus has rules for each symbol wherever it stands.
    fn inputs(&self) -> Vec<String> {
        let signature = &self.spec.signature;
        let mut inputs: Vec<String> =
            signature.logic.iter().map(|logic| format!("input logic {}", quoted(logic))).collect();
        for (input, parameters, templates) in &signature.inputs {
            let names: Vec<String> = (0..parameters.len()).map(|place| self.metavariable("ABCDE", place)).collect();
            let left = match input {
                _ if is_role(*input) => continue,
                Input::Forall | Input::Exists => format!(" x. {}", names[1]),
                _ if names.is_empty() => String::new(),
                _ => format!("({})", names.join(", ")),
            };
            inputs.push(format!("input {}{left} = {}", input.name(), self.write(&templates[0], &names)));
        }
        for (axiom, sym) in &signature.axioms {
            inputs.push(format!("input system {} = {}", quoted(axiom), self.symbol(*sym).name));
        }
        for (word, sym) in [("existence", signature.existence), ("congruence", signature.congruence)] {
            inputs.extend(sym.map(|sym| format!("input {word} {}", self.symbol(sym).name)));
        }
        for (word, is_declared) in [("closure", signature.closes_formulas), ("glued", signature.is_glued)] {
            if is_declared {
                inputs.push(format!("input {word}"));
            }
        }
        inputs.extend(super::dialects::blocks(self));
        inputs
    }

    /// The lines of the semantics that are about the logic itself.
    pub fn definitions(&self) -> Vec<String> {
        let is_kept = |it: &&Definition| match it.defined {
            Defined::Table(..) | Defined::Truth(..) | Defined::Choice(..) | Defined::Recursive(..) => {
                self.symbols.iter().any(|&sym| self.symbol(sym).name == it.key().text)
            }
            _ => true,
        };
        self.spec.definitions.iter().filter(is_kept).map(|definition| self.definition_text(definition)).collect()
    }

    /// A line as it was written. A metavariable gets another name if later notation has taken its own, as `B _` does.
    fn definition_text(&self, definition: &Definition) -> String {
        let text = self.spec.report.text(definition.span);
        let (Defined::Table(subject, _) | Defined::Truth(_, subject, _)) = &definition.defined else {
            return text.to_string();
        };
        let metavariables: Vec<&str> = subject.walk().into_iter().skip(1).filter_map(Expr::bare).collect();
        let mut written = String::new();
        for piece in text.split_inclusive(|c: char| !is_name_char(c)) {
            let word = piece.trim_end_matches(|c: char| !is_name_char(c));
            if metavariables.contains(&word) && self.names.iter().any(|name| name == word) {
                written += &fresh(&mut self.names.clone(), word);
            } else {
                written += word;
            }
            written += &piece[word.len()..];
        }
        written
    }
}
