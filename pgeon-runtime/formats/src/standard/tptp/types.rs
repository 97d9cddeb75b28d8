//! Sorts, and the declarations that give symbols their types.

use super::Parser;
use crate::Fault;
use crate::cursor::Parsed;
use crate::neutral::{BOOLEAN, INDIVIDUAL, Name, Op, Place, Type};
use crate::standard::lexer::Kind;

pub(super) struct Declaration {
    pub name: Name,
    /// `None` if the name is a sort.
    pub declared: Option<Type>,
    pub place: Place,
}

impl Parser<'_, '_> {
    pub(super) fn sort(&mut self) -> Parsed<Name> {
        match self.product()?[..] {
            [only] => Ok(only),
            _ => Err(self.lexer.expected("`>` and the type of the result")),
        }
    }

    /// Sorts with `*` between them, and brackets around any part.
    fn product(&mut self) -> Parsed<Vec<Name>> {
        let mut sorts = Vec::new();
        while sorts.is_empty() || self.lexer.eat("*") {
            if !self.lexer.eat("(") {
                sorts.push(self.plain_sort()?);
                continue;
            }
            sorts.extend(self.nested(Self::product)?);
            if self.lexer.token == ">" {
                return Err(self.lexer.unsupported("a higher-order type"));
            }
            self.lexer.expect(")")?;
        }
        Ok(sorts)
    }

    fn plain_sort(&mut self) -> Parsed<Name> {
        let place = self.lexer.place();
        let sort = match self.lexer.token {
            _ if self.at_variable() || self.lexer.token == "!>" => return Err(self.lexer.unsupported("polymorphism")),
            "[" => return Err(self.lexer.unsupported("a tuple type")),
            "$int" | "$rat" | "$real" => return Err(self.lexer.unsupported("arithmetic")),
            "$o" | "$oType" => BOOLEAN,
            "$i" | "$iType" => INDIVIDUAL,
            "$tType" => self.neutral.name("$tType"),
            word if word.starts_with('$') => return Err(self.lexer.unsupported(&format!("the type `{word}`"))),
            _ if self.lexer.kind == Kind::Text => return Err(self.lexer.expected("a type")),
            _ if self.lexer.ahead().token == "(" => return Err(self.lexer.unsupported("polymorphism")),
            _ => {
                let sort = self.word("a type")?;
                self.shared.mentions.push((sort, place));
                return Ok(sort);
            }
        };
        self.lexer.advance();
        Ok(sort)
    }

    /// Whether the brackets that open here stand around a whole type with an arrow.
    fn at_bracketed_mapping(&self) -> bool {
        let (mut ahead, mut depth, mut arrow) = (self.lexer.clone(), 0, false);
        while ahead.kind != Kind::End && (depth > 0 || ahead.token == "(") {
            match ahead.advance() {
                "(" => depth += 1,
                ")" => depth -= 1,
                token => arrow |= token == ">",
            }
        }
        arrow && !matches!(ahead.token, ">" | "*")
    }

    /// `RESULT`, or `ARGUMENTS > RESULT`. A curried type stands for the same with a product.
    fn whole_type(&mut self) -> Parsed<Type> {
        if self.at_bracketed_mapping() {
            self.lexer.advance();
            let inner = self.nested(Self::whole_type)?;
            return self.lexer.expect(")").map(|()| inner);
        }
        let sorts = self.product()?;
        match (self.lexer.eat(">"), &sorts[..]) {
            (false, &[result]) => Ok(Type { args: Vec::new(), result }),
            (false, _) => Err(self.lexer.expected("`>` and the type of the result")),
            (true, _) => self.nested(Self::whole_type).map(|rest| Type { args: [sorts, rest.args].concat(), ..rest }),
        }
    }

    /// `NAME : TYPE`, perhaps in brackets.
    pub(super) fn declaration(&mut self) -> Parsed<Declaration> {
        if self.lexer.eat("(") {
            let inner = self.nested(Self::declaration)?;
            return self.lexer.expect(")").map(|()| inner);
        }
        if self.lexer.token.starts_with('$') {
            return Err(self.lexer.unsupported(&format!("a declaration of `{}`", self.lexer.token)));
        }
        let (place, name) = (self.lexer.place(), self.word("the name to declare")?);
        if self.lexer.token == "<<" {
            return Err(self.lexer.unsupported("a subtype"));
        }
        self.lexer.expect(":")?;
        let (declared, kind) = (self.whole_type()?, self.neutral.name("$tType"));
        if declared.args.contains(&kind) || declared.result == kind && !declared.args.is_empty() {
            return Err(self.neutral.unsupported(place, "polymorphism"));
        }
        Ok(Declaration { name, declared: (declared.result != kind).then_some(declared), place })
    }

    /// Makes a declaration count for the whole problem.
    pub(super) fn declare(&mut self, Declaration { name, declared, place }: Declaration) -> Parsed<()> {
        let Some(declared) = declared else {
            self.shared.sorts.insert(name);
            return Ok(());
        };
        let text = self.neutral.text(name);
        let fail = |message: String| Err(self.neutral.error(Fault::Input, place, &message));
        if declared.args.contains(&BOOLEAN) {
            return Err(self.neutral.unsupported(place, "a formula as an argument"));
        }
        if self.neutral.declarations.get(&name).is_some_and(|earlier| *earlier != declared) {
            return fail(format!("`{text}` is declared twice, with different types"));
        }
        if text.starts_with('"') {
            if declared.result == BOOLEAN || !declared.args.is_empty() {
                return fail(format!("{text} is a distinct object, so its type must be a sort of terms"));
            }
            let object = self.neutral.add(Op::Object(name), &[], place);
            self.neutral.objects.push(object);
        }
        self.neutral.declarations.insert(name, declared);
        Ok(())
    }
}
