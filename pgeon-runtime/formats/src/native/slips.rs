//! What is legal in a problem, and probably not what its author meant.

use super::parser::Parser;
use super::{Layout, Warning};
use crate::formulas::expr::{Expr, Head};
use crate::formulas::statements::Statements;
use crate::formulas::visit::argument_sort;
use crate::formulas::words::{first_and_letters, has_terms, letters};
use pgeon_core::calculus::{Input, Keyword, Signature};
use pgeon_core::deep;
use pgeon_core::term::{Kind, PLAIN_RELATIONS};
use rustc_hash::{FxHashMap, FxHashSet};

/// Arrows that some books write between the sides of a sequent.
const SEQUENT_ARROWS: [&str; 6] = ["⇒", "=>", "⟹", "==>", "⟶", "-->"];

/// Words that people write for the truth constants.
const CONSTANTS: [(Input, &[&str]); 2] =
    [(Input::True, &["true", "top", "verum", "tt"]), (Input::False, &["false", "bot", "bottom", "falsum", "ff"])];

/// A use of one of the problem's own symbols.
struct Use<'e> {
    name: &'e str,
    arity: usize,
    /// It is an argument of another such symbol, or of an equation.
    is_term: bool,
    at: usize,
}

struct Walk<'e> {
    signature: &'e Signature,
    parser: &'e Parser<'e>,
    /// For each variable, whether each of its binders has been used, innermost last.
    scope: FxHashMap<&'e str, Vec<bool>>,
    uses: Vec<Use<'e>>,
    /// The first letters of the atoms that look like predicates with their variables.
    predicates: FxHashSet<&'e str>,
    /// The first numeral or sign such as `+`, and its offset.
    arithmetic: Option<(usize, &'e str)>,
    slips: Vec<Warning>,
}

pub(super) fn find(parser: &Parser, statements: &Statements, layout: Layout) -> Vec<Warning> {
    let mut walk = Walk {
        signature: parser.signature,
        parser,
        scope: FxHashMap::default(),
        uses: Vec::new(),
        predicates: FxHashSet::default(),
        arithmetic: None,
        slips: Vec::new(),
    };
    for formula in statements.exprs() {
        let first = walk.uses.len();
        walk.visit(formula, false);
        let strays: Vec<Warning> = walk.uses[first..].iter().filter_map(|used| walk.stray(used)).collect();
        walk.slips.extend(strays);
        walk.scope.clear();
    }
    walk.compare_uses();
    if let Some((at, sign)) = walk.arithmetic {
        let slip = format!("`{sign}` is a plain symbol: the prover knows no arithmetic, only what the premises say");
        walk.slips.push((at, slip));
    }
    if layout == Layout::Formula {
        walk.slips.extend(arrow_for_turnstile(parser, statements));
    }
    walk.slips.sort();
    let mut seen = FxHashSet::default();
    walk.slips.retain(|slip| seen.insert(slip.1.clone()));
    walk.slips
}

/// `A, B ⇒ C` is two premises and no conjecture.
fn arrow_for_turnstile(parser: &Parser, statements: &Statements) -> Option<Warning> {
    if statements.has_turnstile || statements.premises.is_empty() {
        return None;
    }
    let arrow = |expr: &Expr| {
        let written = &parser.cursor.text[expr.0.at..];
        SEQUENT_ARROWS.into_iter().find(|arrow| written.starts_with(arrow)).map(|arrow| (expr.0.at, arrow))
    };
    let (at, arrow) = statements.exprs().find_map(arrow)?;
    Some((
        at,
        format!("`{arrow}` is read as an implication, so there is no conjecture: write `⊢` or `|-` for a sequent"),
    ))
}

impl<'e> Walk<'e> {
    /// Marks a variable as used, if it is one.
    fn touch(&mut self, name: &str) -> bool {
        self.scope.get_mut(name).and_then(|binders| binders.last_mut()).map(|used| *used = true).is_some()
    }

    /// A warning for a constant that looks like a variable of the formula at hand.
    fn stray(&self, used: &Use) -> Option<Warning> {
        let name = used.name;
        let is_like_variable = name.starts_with(['x', 'y', 'z']) && letters(name).len() == 1;
        let slip = if used.arity > 0 {
            return None;
        } else if self.scope.contains_key(name) {
            format!("this `{name}` is outside the scope of its quantifier, so it is a constant: add brackets")
        } else if used.is_term && is_like_variable && self.signature.mapping(Input::Forall).is_some() {
            format!("no quantifier binds `{name}`, so it is a constant: write `∀{name}` to speak of everything")
        } else {
            return None;
        };
        Some((used.at, slip))
    }

    fn visit(&mut self, expr: &'e Expr, is_term: bool) {
        let (node, signature) = (&*expr.0, self.signature);
        match &node.head {
            Head::Name(name) | Head::Quoted(name) if node.args.is_empty() && self.touch(name) => return,
            Head::Term(name) if is_term && has_terms(signature) => _ = self.arithmetic.get_or_insert((node.at, name)),
            Head::Name(name) if PLAIN_RELATIONS.contains(&name.as_str()) => {
                let written = &self.parser.cursor.text[node.at..];
                self.arithmetic.get_or_insert((node.at, &written[..written.chars().next().map_or(0, char::len_utf8)]));
            }
            Head::Name(name) if !self.parser.declarations.contains_key(name) => {
                let is_reported = !is_term && node.args.is_empty() && self.unglue(name, node.at);
                if !is_reported {
                    self.uses.push(Use { name, arity: node.args.len(), is_term, at: node.at });
                }
            }
            Head::Binder(_, variable) => self.scope.entry(variable).or_default().push(false),
            _ => {}
        }
        for (number, arg) in node.args.iter().enumerate() {
            let sort = argument_sort(signature, &node.head, number);
            deep(|| self.visit(arg, sort == signature.term_sort() && sort != signature.formula_sort()));
        }
        if let Head::Binder(_, variable) = &node.head
            && self.scope.get_mut(variable.as_str()).and_then(Vec::pop) == Some(false)
        {
            let slip = format!("`{variable}` never occurs in the scope of this quantifier: are brackets missing?");
            self.slips.push((node.at, slip));
        }
    }

    /// Reports an atom that looks like a predicate with bound variables, and says whether it is one.
    fn unglue(&mut self, name: &'e str, at: usize) -> bool {
        let Some((predicate, args)) = first_and_letters(name).filter(|_| !self.scope.is_empty()) else { return false };
        let is_bound = |arg: &&str| self.scope.get(*arg).is_some_and(|binders| !binders.is_empty());
        let mut bound: Vec<&str> = args.iter().copied().filter(is_bound).collect();
        if bound.is_empty() || bound.len() < args.len() && !predicate.starts_with(char::is_uppercase) {
            return false;
        }
        bound.dedup();
        bound.iter().for_each(|variable| _ = self.touch(variable));
        let (variables, verb) = (bound.join("` and `"), if bound.len() == 1 { "occurs" } else { "occur" });
        let repair = format!("{predicate}({})", args.join(", "));
        self.slips.push((at, format!("`{name}` is one atom, so `{variables}` never {verb} in it: write `{repair}`")));
        self.predicates.insert(predicate);
        true
    }

    /// The calculus's symbol that a name was probably meant to be.
    fn namesake(&self, used: &Use) -> Option<&'e str> {
        let signature = self.signature;
        let constant =
            CONSTANTS.iter().find(|(_, words)| words.iter().any(|word| word.eq_ignore_ascii_case(used.name)));
        // Among atoms in lower case, `T` and `F` stand out.
        let is_initial = |(_, words): &&(Input, &[&str])| used.name == words[0][..1].to_uppercase();
        let stands_out = || {
            let mut others = self.uses.iter().filter(|other| !matches!(other.name, "T" | "F")).peekable();
            others.peek().is_some() && others.all(|other| other.name.starts_with(char::is_lowercase))
        };
        let constant = constant.or_else(|| CONSTANTS.iter().find(is_initial).filter(|_| stands_out()));
        let constant = constant.filter(|_| used.arity == 0).and_then(|constant| signature.symbol_of(constant.0));
        let same = signature.symbols.iter().find(|own| {
            own.kind == Kind::Connective && own.args.len() == used.arity && own.name.eq_ignore_ascii_case(used.name)
        });
        let own = constant.map(|sym| &signature.symbols[sym.0 as usize]).or(same);
        let own = own.filter(|own| own.sort == signature.formula_sort()).map(|own| own.name.as_str());
        let mut words = self.parser.dialect.signs(Keyword::Notation);
        let of_dialect = words.find(|word| used.arity == 0 && word.eq_ignore_ascii_case(used.name));
        own.or(of_dialect).filter(|&own| !used.is_term && own != used.name)
    }

    fn compare_uses(&mut self) {
        self.predicates.extend(self.uses.iter().filter(|used| used.arity > 0 && !used.is_term).map(|used| used.name));
        let mut first: FxHashMap<&str, &Use> = FxHashMap::default();
        let mut seen = FxHashSet::default();
        for used in self.uses.iter().filter(|used| seen.insert((used.name, used.arity, used.is_term))) {
            let (name, earlier) = (used.name, *first.entry(used.name).or_insert(used));
            let split = first_and_letters(name).filter(|(predicate, _)| {
                used.arity == 0
                    && !used.is_term
                    && predicate.starts_with(char::is_uppercase)
                    && self.predicates.contains(predicate)
            });
            let slip = match (self.namesake(used), split) {
                (Some(own), _) => format!("`{name}` is an atom: write `{own}` for the calculus's symbol"),
                (_, Some((predicate, args))) => {
                    format!("`{name}` is one atom: write `{predicate}({})`", args.join(", "))
                }
                _ if earlier.is_term != used.is_term => {
                    format!("`{name}` is used as a formula and as a term, and so names two unrelated things")
                }
                _ if earlier.arity != used.arity => format!(
                    "`{name}` has {} argument(s) here and {} elsewhere, and so names two unrelated things",
                    used.arity, earlier.arity
                ),
                _ => continue,
            };
            self.slips.push((used.at, slip));
        }
    }
}
