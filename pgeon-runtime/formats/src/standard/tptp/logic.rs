//! The `logic` statement: `NAME == [PROPERTY == VALUE, ...]`.

use super::Parser;
use super::modality::FAMILIES;
use crate::Fault;
use crate::cursor::Parsed;
use crate::neutral::{Logic, Name, Op};
use crate::standard::lexer::Kind;

/// The properties about domains and terms, under their names and their former ones. The value with the fewest models
/// comes first.
const CHOICES: [(&[&str], &[&str]); 3] = [
    (&["$domains", "$quantification"], &["$constant", "$varying", "$cumulative", "$decreasing"]),
    (&["$designation", "$constants"], &["$rigid", "$flexible"]),
    (&["$terms"], &["$global", "$local"]),
];

impl<'t> Parser<'_, 't> {
    pub(super) fn logic(&mut self) -> Parsed<()> {
        let (place, mut logic) = (self.lexer.place(), Logic::default());
        let earlier = self.shared.family;
        self.bracketed(|this| this.specification(&mut logic))?;
        if self.neutral.logic.as_ref().is_some_and(|first| first.0 != logic || earlier != self.shared.family) {
            return Err(self.neutral.error(Fault::Input, place, "the problem has already stated another logic"));
        }
        self.neutral.logic = Some((logic, place));
        Ok(())
    }

    /// What `read` reads, in any number of brackets.
    fn bracketed(&mut self, read: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let depth = std::iter::repeat_with(|| self.lexer.eat("(")).take_while(|&found| found).count();
        read(self)?;
        (0..depth).try_for_each(|_| self.lexer.expect(")"))
    }

    /// One item, or any number of them in square brackets.
    fn each(&mut self, mut read: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        if !self.lexer.eat("[") {
            return self.bracketed(read);
        }
        while !self.lexer.eat("]") {
            self.bracketed(&mut read)?;
            if self.lexer.token != "]" && !self.lexer.eat(",") {
                return Err(self.lexer.expected("`,` or `]`"));
            }
        }
        Ok(())
    }

    fn assigns(&mut self) -> bool {
        self.lexer.eat("==") || self.lexer.eat(":=")
    }

    fn specification(&mut self, logic: &mut Logic) -> Parsed<()> {
        if self.lexer.kind != Kind::Word {
            return Err(self.lexer.expected("the name of a logic, such as `$modal`"));
        }
        let (place, name) = (self.lexer.place(), self.lexer.advance());
        self.shared.family = FAMILIES.iter().find(|family| family.logic == name);
        logic.system = self.shared.family.is_none().then(|| name.to_string());
        let mut given = Vec::new();
        if self.assigns() {
            self.each(|this| this.property(name, logic, &mut given))?;
        }
        if logic.system.is_none() && logic.relations.is_empty() {
            return Err(self.neutral.error(Fault::Input, place, "a modal logic needs `$modalities == SYSTEM`"));
        }
        Ok(())
    }

    fn property(&mut self, of: &str, logic: &mut Logic, given: &mut Vec<&'t str>) -> Parsed<()> {
        let name = self.lexer.token;
        let choice = CHOICES.iter().find(|choice| choice.0.contains(&name));
        if self.lexer.kind != Kind::Word {
            return Err(self.lexer.expected("a property, such as `$modalities`"));
        }
        if self.shared.family.is_none() || choice.is_none() && !matches!(name, "$modalities" | "$consequence") {
            return Err(self.lexer.unsupported(&format!("the property `{name}` of the logic `{of}`")));
        }
        let key = choice.map_or(name, |choice| choice.0[0]);
        if given.contains(&key) {
            return Err(self.lexer.error(Fault::Input, "the logic gives this property twice"));
        }
        given.push(key);
        self.lexer.advance();
        if !self.assigns() {
            return Err(self.lexer.expected("`==`"));
        }
        match (name, choice) {
            (_, Some(&(_, values))) => self.value(name, values).map(|value| logic.choices.push((value, values))),
            ("$modalities", _) => self.modalities(logic),
            _ => self.value(name, &["$global", "$local"]).map(|value| logic.local_axioms = value == "$local"),
        }
    }

    /// The one value of a property.
    fn value(&mut self, property: &str, values: &[&'static str]) -> Parsed<&'static str> {
        let mut found = None;
        self.each(|this| {
            let value = values.iter().find(|&&value| value == this.lexer.token);
            if found.is_some() || matches!(this.lexer.ahead().token, "==" | ":=") {
                return Err(this.lexer.unsupported(&format!("a value of `{property}` for a part of the problem")));
            }
            let unknown = || this.lexer.unsupported(&format!("the value `{}` of `{property}`", this.lexer.token));
            found = Some(*value.ok_or_else(unknown)?);
            this.lexer.advance();
            Ok(())
        })?;
        found.ok_or_else(|| self.lexer.error(Fault::Input, &format!("`{property}` has no value")))
    }

    /// Systems and axioms for all modalities, and `MODALITY == SYSTEMS` for single ones.
    fn modalities(&mut self, logic: &mut Logic) -> Parsed<()> {
        let mut common = Vec::new();
        self.each(|this| {
            if this.lexer.kind == Kind::Word {
                return this.system(&mut common);
            }
            let (place, mut own) = (this.lexer.place(), Vec::new());
            let relation = this.assigned_relation()?;
            this.each(|this| this.system(&mut own))?;
            if own.is_empty() || logic.relations.iter().any(|earlier| earlier.0 == relation) {
                return Err(this.neutral.error(Fault::Input, place, "this modality needs exactly one system"));
            }
            logic.relations.push((relation, own.join(" ")));
            Ok(())
        })?;
        logic.system = (!common.is_empty()).then(|| common.join(" "));
        Ok(())
    }

    fn assigned_relation(&mut self) -> Parsed<Option<Name>> {
        let start = self.lexer.clone();
        match self.modality()? {
            Some(Op::Modal(_, relation)) if self.assigns() => Ok(relation),
            _ => Err(start.unsupported(SCHEME)),
        }
    }

    fn system(&mut self, words: &mut Vec<&'t str>) -> Parsed<()> {
        if !self.lexer.token.starts_with('$') || !matches!(self.lexer.ahead().token, "," | "]" | ")" | "") {
            return Err(self.lexer.unsupported(SCHEME));
        }
        words.push(self.lexer.advance());
        Ok(())
    }
}

const SCHEME: &str = "an axiom scheme among the `$modalities`, such as one for the interaction of two,";
