//! The modal connectives: `[.]`, `[#i]`, `{$box}` and `{$box(#i)}` in TPTP, `#box :` and `#box(i) :` in QMLTP.

use super::{Parser, Shared};
use crate::Fault;
use crate::cursor::Parsed;
use crate::neutral::{Name, Neutral, Op};
use crate::standard::lexer::Kind;
use pgeon_core::calculus::Input;

/// A reading of the modalities. Two families speak of different relations.
#[derive(PartialEq, Eq)]
pub(super) struct Family {
    pub logic: &'static str,
    necessity: &'static str,
    possibility: &'static str,
}

/// The first takes the reading that the logic gives it, and without one is the second.
pub(super) const FAMILIES: [Family; 5] = [
    Family { logic: "$modal", necessity: "box", possibility: "dia" },
    Family { logic: "$alethic_modal", necessity: "necessary", possibility: "possible" },
    Family { logic: "$deontic_modal", necessity: "obligatory", possibility: "permissible" },
    Family { logic: "$epistemic_modal", necessity: "knows", possibility: "canKnow" },
    Family { logic: "$doxastic_modal", necessity: "believes", possibility: "canBelieve" },
];

impl Family {
    pub(super) fn has(&self, word: &str) -> bool {
        word == self.necessity || word == self.possibility
    }
}

impl Parser<'_, '_> {
    /// The modality that starts here, if one does, up to its operand.
    pub(super) fn modality(&mut self) -> Parsed<Option<Op>> {
        let place = self.lexer.place();
        let (family, input, relation) = match self.lexer.token {
            "[" | "<" if matches!(self.lexer.ahead().token, "." | "#") => {
                let (input, end) = if self.lexer.advance() == "[" { (Input::Box, "]") } else { (Input::Dia, ">") };
                let relation = if self.lexer.eat(".") { None } else { Some(self.index()?) };
                self.lexer.expect(end)?;
                (&FAMILIES[0], input, relation)
            }
            "{" => self.named_modality("}")?,
            "#" if self.lexer.ahead().token == "[" => return Err(self.lexer.unsupported("a choice term")),
            "#" => self.named_modality(":")?,
            "(" if self.lexer.ahead().token == "." => return Err(self.lexer.unsupported("the connective `(.)`")),
            _ => return Ok(None),
        };
        self.lexer.eat("@");
        if !self.shared.families.iter().any(|known| known.0 == family) {
            self.shared.families.push((family, place));
        }
        Ok(Some(Op::Modal(input, relation)))
    }

    fn named_modality(&mut self, end: &str) -> Parsed<(&'static Family, Input, Option<Name>)> {
        self.lexer.advance();
        let word = self.lexer.token.strip_prefix('$').unwrap_or(self.lexer.token);
        let Some(family) = FAMILIES.iter().find(|family| family.has(word)) else {
            return Err(self.lexer.unsupported(&format!("the non-classical connective `{}`", self.lexer.token)));
        };
        self.lexer.advance();
        let mut relation = None;
        if self.lexer.eat("(") {
            relation = Some(self.index()?);
            if matches!(self.lexer.token, "," | ":=" | "==") {
                return Err(self.lexer.unsupported("a parameter of a modality, other than its index,"));
            }
            self.lexer.expect(")")?;
        }
        self.lexer.expect(end)?;
        Ok((family, if word == family.necessity { Input::Box } else { Input::Dia }, relation))
    }

    fn index(&mut self) -> Parsed<Name> {
        self.lexer.eat("#");
        if self.at_variable() || self.lexer.ahead().token == "(" {
            return Err(self.lexer.unsupported("a variable or a compound term as the index of a modality"));
        }
        match self.lexer.kind {
            Kind::Number => Ok(self.neutral.name(self.lexer.advance())),
            _ => self.word("the index of a modality"),
        }
    }
}

impl Shared {
    /// Refuses modalities of different families, which one calculus would take for the same.
    pub(super) fn check_modalities(&self, neutral: &Neutral) -> Parsed<()> {
        let stated = self.family.filter(|&family| *family != FAMILIES[0]);
        let reading =
            |family: &'static Family| if *family == FAMILIES[0] { stated.unwrap_or(&FAMILIES[1]) } else { family };
        let Some(first) = stated.or(self.families.first().map(|known| known.0)) else { return Ok(()) };
        self.families.iter().find(|known| reading(known.0) != reading(first)).map_or(Ok(()), |(other, place)| {
            let message = format!(
                "`${}` and `${}` are different modalities, and a problem can have those of one family only",
                first.necessity, other.necessity
            );
            Err(neutral.error(Fault::Inappropriate, *place, &message))
        })
    }
}
