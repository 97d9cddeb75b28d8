//! Names that look like operators, such as `Y` in `Y(p & q)`. Taking one for an atom would answer another question.

use super::Warning;
use super::parser::Parser;
use crate::formulas::elaborate::Located;
use crate::formulas::expr::{Head, Node};
use crate::formulas::statements::Statements;
use crate::formulas::visit::{is_formula_sort, result_sort, visit_all};
use crate::formulas::words::{first_token, has_terms, letters};
use crate::{Fault, InputError};
use pgeon_core::calculus::Input;
use rustc_hash::FxHashSet;

/// The letters that stand for propositions by custom.
const PROPOSITION_LETTERS: [char; 7] = ['p', 'q', 'r', 's', 'φ', 'ψ', 'χ'];

struct Judge<'j, 't> {
    parser: &'j Parser<'t>,
    /// The names that stand for formulas on their own.
    atoms: FxHashSet<String>,
}

enum Verdict {
    Atom,
    Doubtful(String),
    Operator(String),
}

/// Refuses a name that can only be meant as an operator, and warns of one that may be.
pub(super) fn check(parser: &Parser, statements: &mut Statements) -> Result<Vec<Warning>, Located> {
    let signature = parser.signature;
    let mut judge = Judge { parser, atoms: FxHashSet::default() };
    visit_all(signature, statements, |node, place| {
        if let Some(name) = node.head.name().filter(|name| !judge.atoms.contains(*name))
            && node.args.is_empty()
            && place.is_formula()
        {
            judge.atoms.insert(name.to_string());
        }
    });
    let (mut refusal, mut warnings, mut doubted) = (None, Vec::new(), FxHashSet::default());
    visit_all(signature, statements, |node, place| {
        let Head::Name(name) = &node.head else { return };
        let is_formula = place.is_formula() || !has_terms(signature) && place.sort == signature.term_sort();
        if !is_formula || refusal.is_some() || parser.declarations.contains_key(name) {
            return;
        }
        match if node.args.is_empty() { judge.word(name) } else { judge.application(name, node) } {
            Verdict::Operator(message) => refusal = Some((node.at, InputError::new(Fault::Inappropriate, message))),
            Verdict::Doubtful(message) if doubted.insert(name.clone()) => warnings.push((node.at, message)),
            Verdict::Doubtful(_) | Verdict::Atom => {}
        }
    });
    refusal.map_or(Ok(warnings), Err)
}

impl Judge<'_, '_> {
    fn is_numeral(&self, node: &Node) -> bool {
        node.args.is_empty() && self.parser.cursor.text[node.at..].starts_with(|c: char| c.is_ascii_digit())
    }

    /// `1` is a formula in some calculi, and yet `request(1)` is an atom.
    fn is_evidently_formula(&self, node: &Node) -> bool {
        let signature = self.parser.signature;
        result_sort(signature, &node.head).is_some_and(|sort| is_formula_sort(signature, sort))
            && !self.is_numeral(node)
    }

    fn application(&self, name: &str, node: &Node) -> Verdict {
        let signature = self.parser.signature;
        let args = || node.args.iter().map(|arg| &*arg.0);
        if has_terms(signature) {
            let is_first_order = !is_formula_sort(signature, signature.term_sort());
            return match is_first_order && args().any(|arg| self.is_evidently_formula(arg)) {
                true => {
                    Verdict::Doubtful(format!("`{name}` has a formula for an argument, but no rule looks inside it"))
                }
                false => Verdict::Atom,
            };
        }
        let is_atom = |arg: &Node| arg.args.is_empty() && arg.head.name().is_some_and(|name| self.atoms.contains(name));
        let takes_formula = args().any(|arg| self.is_evidently_formula(arg) || is_atom(arg));
        let quote = format!("Write `'{name}'` if it is the name of an atom.");
        match self.parser.foreign_operator(name) {
            Some(lack) if takes_formula || signature.is_glued && !args().all(|arg| self.is_numeral(arg)) => {
                Verdict::Operator(format!("{lack}. {quote}"))
            }
            None if takes_formula => Verdict::Operator(format!(
                "`{name}` has a formula for an argument, but this calculus has no such operator. {quote}"
            )),
            Some(lack) if args().all(|arg| arg.head.name().is_none_or(|name| self.is_proposition(name))) => {
                Verdict::Doubtful(format!("`{name}(…)` is one atom: {lack}"))
            }
            _ => Verdict::Atom,
        }
    }

    fn is_proposition(&self, name: &str) -> bool {
        self.atoms.contains(name) || name.starts_with(PROPOSITION_LETTERS) && letters(name).len() == 1
    }

    /// A word without arguments, such as `Lp`, `pUq` or `LAST`.
    fn word(&self, name: &str) -> Verdict {
        let signature = self.parser.signature;
        let is_disjunct = |part: &str| {
            let is_capital = part.starts_with(char::is_uppercase);
            letters(part).len() == 1 && (is_capital || self.is_proposition(part))
                || has_terms(signature) && is_capital && letters(part).len() <= 3
        };
        if name.contains('v') && name.split('v').all(is_disjunct) {
            return Verdict::Doubtful(format!(
                "`{name}` is one atom: write `{}` for a disjunction",
                name.replace('v', " v ")
            ));
        }
        let Some(start) = name.find(|c: char| c.is_ascii_uppercase()).filter(|_| !has_terms(signature)) else {
            return Verdict::Atom;
        };
        let (before, rest) = name.split_at(start);
        let after = rest.trim_start_matches(|c: char| c.is_ascii_uppercase());
        let capitals = &rest[..rest.len() - after.len()];
        if !before.is_empty() {
            let is_infix = signature.notation.at(capitals, true).is_some();
            let is_operand = |part: &str| self.is_proposition(part) || letters(part).len() == 1;
            return match is_infix && is_operand(before) && is_operand(after) {
                true => Verdict::Doubtful(format!(
                    "`{name}` is one atom: write `{before} {capitals} {after}` for the operator"
                )),
                false => Verdict::Atom,
            };
        }
        let lack = |word: &str| self.parser.foreign_operator(word);
        if after.is_empty() {
            let constant = lack(name).filter(|_| name.len() > 2);
            return constant.map_or(Verdict::Atom, |lack| Verdict::Doubtful(format!("`{name}` is an atom: {lack}")));
        }
        let Some(lack) = lack(capitals).or_else(|| lack(&capitals[..1])).filter(|_| self.is_proposition(after)) else {
            return Verdict::Atom;
        };
        let sign = |input: Input| Some(first_token(signature.notation.of(signature.symbol_of(input)?)?));
        Verdict::Doubtful(match (sign(Input::Box), sign(Input::Dia)) {
            (Some(necessarily), Some(possibly)) => {
                format!(
                    "`{name}` is one atom: this calculus writes `{necessarily}` and `{possibly}` for its modalities"
                )
            }
            _ => format!("`{name}` is one atom: {lack}"),
        })
    }
}
