//! Infix operators side by side, where tools or books disagree on which binds more tightly.

use super::{Doubt, Parser};
use crate::Fault;
use crate::cursor::Parsed;
use crate::native::dialect::{Choice, choose};
use crate::native::spelling::{Meaning, Spelling};
use crate::native::usual::XOR;
use pgeon_core::calculus::Input;
use pgeon_core::term::Associativity;

/// Whether `a first b second c` is `(a first b) second c`, given how each operator binds.
fn groups_left(first: (u32, Associativity), second: (u32, Associativity)) -> bool {
    second.0 < first.0 || second.0 == first.0 && first.1 == Associativity::Left
}

fn binding(spelling: &Spelling) -> (u32, Associativity) {
    (spelling.form.precedence, spelling.form.associativity)
}

impl Parser<'_> {
    /// Checks an operator at this offset against those on top of its two operands, unless they are in brackets.
    pub(super) fn check_grouping(
        &mut self,
        at: usize,
        left: Option<&Spelling>,
        middle: &Spelling,
        right: Option<&Spelling>,
    ) -> Parsed<()> {
        let pairs = [left.map(|left| (left, middle)), right.map(|right| (middle, right))];
        for (first, second) in pairs.into_iter().flatten() {
            let (one, other) = (first.sign(), second.sign());
            match (self.dialect.name, self.dialect.choice) {
                (None, _) if self.is_unclear(first, second) => {
                    let message = format!("provers group `{one}` and `{other}` differently: add brackets");
                    return Err(self.cursor.error(Fault::Syntax, at, &message));
                }
                (Some(name), Choice::Revealed(sign))
                    if groups_left(binding(first), binding(second))
                        != groups_left(first.default_binding, second.default_binding) =>
                {
                    let grouped = match groups_left(binding(first), binding(second)) {
                        true => format!("(A {one} B) {other} C"),
                        false => format!("A {one} (B {other} C)"),
                    };
                    self.warn(Doubt::Grouping, at, || {
                        format!(
                            "`{sign}` shows the dialect {name}, which groups as `{grouped}`: add brackets, or {}",
                            choose(name)
                        )
                    });
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn is_unclear(&self, first: &Spelling, second: &Spelling) -> bool {
        let is = |spelling: &Spelling, input: Input| {
            spelling.meaning.symbol().is_some_and(|sym| self.signature.symbol_of(input) == Some(sym))
        };
        let is_xor =
            |spelling: &Spelling| matches!(&spelling.meaning, Meaning::Abbreviation(operator) if operator.name == XOR);
        if is_xor(first) && is(second, Input::Or) || is(first, Input::Or) && is_xor(second) {
            return true;
        }
        if !self.signature.is_glued {
            return false;
        }
        let is_capital = |spelling: &Spelling| {
            let own = spelling.meaning.symbol().and_then(|sym| self.signature.notation.of(sym));
            own.is_some_and(super::glued::is_capitals)
        };
        is_capital(first) && is_capital(second)
            || is(first, Input::Implies) && is(second, Input::Iff)
            || is(first, Input::Iff) && is(second, Input::Implies)
    }
}
