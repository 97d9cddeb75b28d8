//! Declarations, and recovery at the next one after an error.

use super::ast::{Declaration, Extern, Item, Name, Notation};
use super::token::{Error, File, Parsed, RESERVED, expected, fatal, skip, word};
use crate::diagnostics::{Diagnostic, suggest};
use nom::Parser;
use nom::branch::alt;
use nom::character::complete::digit1;
use nom::combinator::{cut, opt, verify};
use nom::multi::{many0, many1};
use nom::sequence::{delimited, preceded, terminated};
use pgeon_runtime::calculus::Input;
use pgeon_runtime::term::Associativity;

/// Each declaration's first word, and how it is written.
pub(crate) const FORMS: [(&str, &str); 17] = [
    ("type", "`type NAME`"),
    ("main", "`main type NAME` or `main strategy NAME : STRATEGY`"),
    ("sequents", "`sequents of formula`, and then perhaps `with one conclusion`"),
    ("function", "`function NAME NAME : TYPE TYPE -> TYPE`"),
    ("binder", "`binder NAME : TYPE. TYPE`"),
    ("rule", "`rule NAME : A ; B ==> C | D`, with `==>`, `-->` or `==X`, and then perhaps `where { ... }`"),
    ("tree", "`tree rule NAME : (A ; ...B) | ...T --> (C ; ...B) | ...T`, and then perhaps `where { ... }`"),
    ("strategy", "`strategy NAME : STRATEGY`, with the operators `||`, `&|`, `;`, `&;`, `*`, `!` and `?`"),
    ("import", "`import \"FILE.pg\"`"),
    ("notation", "`notation SYMBOL \"_ ∧ _\" \"_ & _\" left 40`"),
    ("rewrite", "`rewrite NAME : A ==> B`"),
    (
        "claim",
        "`claim complete`, `claim monotone`, `claim multiset`, `claim eventuality(RULE)` or `claim invariant(RULE)`",
    ),
    ("input", "`input and(A, B) = EXPRESSION`, `input logic \"NAME\"` or `input marker NAME : axiom`"),
    ("example", "`example closed \"FORMULA\"` or `example open \"FORMULA\"`"),
    ("model", "`model NAME : A ==> holds(A)` or `model frame reflexive`"),
    (
        "semantics",
        "`semantics { ... }`, with lines such as `relation R(world, world)`, `frame NAME : R(w, w)`, `w ⊩ □A iff for all v: R(w, v) implies v ⊩ A`, `values 0, 1`, `designated 1` and `table ¬A { 1 0 }`",
    ),
    ("extern", "`extern generator NAME : TYPE -> TYPE = \"rust::path\"`, or the same with `condition` or `unifier`"),
];

const CLAIMS: [&str; 5] = ["complete", "monotone", "multiset", "eventuality", "invariant"];
const FRAMES: [&str; 4] = ["reflexive", "symmetric", "transitive", "serial"];
/// The precedence of a notation that states none.
const TIGHTEST: u32 = 100;

impl<'s> File<'s> {
    /// Whether a declaration starts here. The keywords of extensions are names too, so what follows them decides.
    pub fn starts_declaration(&self, input: &str) -> bool {
        let Ok((rest, first)) = word(input) else { return input.is_empty() };
        let next =
            word(skip(rest)).ok().filter(|(after, next)| !RESERVED.contains(next) && !skip(after).starts_with('.'));
        match first {
            "where" => false,
            "import" => skip(rest).starts_with('"'),
            "sequents" => next.is_some_and(|next| next.1 == "of"),
            "semantics" => skip(rest).starts_with('{'),
            _ => RESERVED.contains(&first) || next.is_some() && FORMS.iter().any(|form| form.0 == first),
        }
    }

    /// The declaration at `input`, whose doc comment is in `before`, and what follows it.
    pub fn declaration(&self, before: &str, input: &'s str) -> (&'s str, Result<Declaration, Diagnostic>) {
        let first = word(input).map_or("", |(_, first)| first);
        let form =
            FORMS.iter().find(|form| form.0 == first).map(|form| format!("this declaration is written {}", form.1));
        let parsed = self.item(input, first).and_then(|(rest, item)| match word(rest) {
            _ if self.starts_declaration(rest) => Ok((rest, item)),
            // A word at the start of a line is more likely a misspelt keyword than a part of this declaration.
            Ok(_) if self.text[..self.offset(rest)].ends_with('\n') => Ok((rest, item)),
            _ => expected(rest, "the end of the declaration"),
        });
        match parsed {
            Ok((rest, item)) => {
                let lines = before.lines().filter_map(|line| line.trim().strip_prefix("///"));
                let doc = lines.filter(|line| !line.starts_with('/')).map(|line| line.trim().to_string()).collect();
                (rest, Ok(Declaration { item, span: self.span(input, rest), doc }))
            }
            Err(failure) => {
                let keywords = FORMS.map(|form| form.0);
                let help = form.unwrap_or_else(|| {
                    suggest(first, keywords, format!("a declaration starts with one of: {}", keywords.join(", ")))
                });
                let (resume, diagnostic) = self.recover(input, failure, &help);
                (resume, Err(diagnostic))
            }
        }
    }

    /// Where to go on after the declaration at `input` has failed, and the error.
    pub(super) fn recover(&self, input: &'s str, failure: nom::Err<Error>, help: &str) -> (&'s str, Diagnostic) {
        match failure {
            nom::Err::Error(error) | nom::Err::Failure(error) => {
                (self.next_declaration(&input[input.len() - error.left..], input), self.diagnostic(error, help))
            }
            nom::Err::Incomplete(_) => {
                ("", Diagnostic::error(self.span(input, ""), "the file is cut off", "complete it"))
            }
        }
    }

    /// The first declaration from `from` on that starts a line or follows a comment, other than the one at `failed`.
    fn next_declaration(&self, mut from: &'s str, failed: &str) -> &'s str {
        loop {
            let before = self.text[..self.offset(from)].trim_end_matches([' ', '\t']);
            let line_start = before.ends_with('\n') || before.ends_with("*/");
            if from.is_empty() || from.starts_with("/*") {
                return "";
            }
            if line_start && from.len() < failed.len() && self.starts_declaration(from) {
                return from;
            }
            let length = word(from).map_or(from.chars().next().map_or(1, char::len_utf8), |(_, word)| word.len());
            from = skip(&from[length..]);
        }
    }

    fn item(&self, input: &'s str, first: &str) -> Parsed<'s, Item> {
        let rest = self.after(input, first.len());
        let kind = || self.name("a type");
        let names = || terminated(many1(self.name("a name")), self.sign(":"));
        let strategy = |main: bool| {
            (self.title("the strategy's name"), self.sign(":"), |input| self.strategy(input))
                .map(move |(name, (), body)| Item::Strategy { name, main, body })
        };
        match first {
            "main" => alt((
                preceded(self.keyword("type"), kind()).map(|name| Item::Type { name, main: true }),
                preceded(self.keyword("strategy"), strategy(true)),
            ))
            .parse(rest),
            "type" => kind().map(|name| Item::Type { name, main: false }).parse(rest),
            "function" => (names(), many0(kind()), self.sign("->"), kind())
                .map(|(names, args, (), result)| Item::Function { names, args, result })
                .parse(rest),
            "binder" => (names(), kind(), self.sign("."), kind())
                .map(|(names, variable, (), body)| Item::Binder { names, variable, body })
                .parse(rest),
            "rule" => (|input| self.rule(input, false)).map(Item::Rule).parse(rest),
            "tree" => preceded(self.keyword("rule"), |input| self.rule(input, true)).map(Item::Rule).parse(rest),
            "strategy" => strategy(false).parse(rest),
            "import" => (|input| self.string(input)).map(Item::Import).parse(rest),
            "notation" => self.notation(rest),
            "rewrite" => (|input| self.rule(input, false)).map(Item::Rewrite).parse(rest),
            "claim" => {
                let about =
                    opt(delimited(self.sign("("), self.list(",", self.title("a strategy or a rule")), self.sign(")")))
                        .map(Option::unwrap_or_default);
                many1(terminated((self.one_of(&CLAIMS), about), opt(self.sign(",")))).map(Item::Claims).parse(rest)
            }
            "sequents" => {
                let single = opt((self.keyword("with"), cut((self.keyword("one"), self.keyword("conclusion")))));
                (self.keyword("of"), kind(), single)
                    .map(|it| Item::Sequents { formula: it.1, has_many_conclusions: it.2.is_none() })
                    .parse(rest)
            }
            "input" => self.input(rest),
            "semantics" => (|input| self.semantics(input)).map(Item::Semantics).parse(rest),
            "example" => (self.one_of(&["closed", "open"]), |input| self.string(input))
                .map(|(answer, problem)| Item::Example { closed: answer.text == "closed", problem })
                .parse(rest),
            "model" => alt((
                preceded(self.keyword("frame"), many1(terminated(self.one_of(&FRAMES), opt(self.sign(",")))))
                    .map(Item::Frame),
                (|input| self.rule(input, false)).map(Item::Model),
            ))
            .parse(rest),
            "extern" => {
                let types = opt(preceded(self.sign(":"), (many0(kind()), opt(preceded(self.sign("->"), kind())))));
                let head = (self.one_of(&["generator", "condition", "unifier"]), self.name("a name"));
                (head, types.map(Option::unwrap_or_default), self.sign("="), |input| self.string(input))
                    .map(|((kind, name), (args, result), (), path)| {
                        Item::Extern(Extern { kind, name, args, result, path })
                    })
                    .parse(rest)
            }
            _ => expected(input, "a declaration"),
        }
    }

    fn one_of(&self, words: &'static [&'static str]) -> impl Fn(&'s str) -> Parsed<'s, Name> {
        move |input| {
            let listed = verify(self.name(""), |name: &Name| words.contains(&name.text.as_str())).parse(input);
            listed.or_else(|_| expected(input, format!("`{}`", words.join("` or `"))))
        }
    }

    fn notation(&self, input: &'s str) -> Parsed<'s, Item> {
        let string = |input| self.string(input);
        let (rest, (symbol, spellings, (precedence, associativity))) =
            (self.name("a symbol"), many1(string), |input| self.precedence(input)).parse(input)?;
        let (rest, latex) = opt(preceded(self.keyword("latex"), cut(string))).parse(rest)?;
        let latex = latex.map(|latex| latex.text);
        Ok((rest, Item::Notation(Notation { symbol, spellings, precedence, associativity, latex })))
    }

    /// `left 40`, `right`, `40` or nothing.
    pub(super) fn precedence(&self, input: &'s str) -> Parsed<'s, (u32, Associativity)> {
        let (rest, side) = opt(self.one_of(&["left", "right"])).parse(input)?;
        let (_, digits) = opt(digit1).parse(rest)?;
        let Some(precedence) =
            digits.map_or(Some(TIGHTEST), |digits| digits.parse().ok().filter(|&number| number <= 1000))
        else {
            return fatal(rest, "this precedence is too large", "use a number from 0 to 1000");
        };
        let rest = digits.map_or(rest, |digits| self.after(rest, digits.len()));
        let associativity =
            if side.is_some_and(|side| side.text == "right") { Associativity::Right } else { Associativity::Left };
        Ok((rest, (precedence, associativity)))
    }

    fn input(&self, input: &'s str) -> Parsed<'s, Item> {
        let (rest, name) = self.name("what to map, such as `and` or `conjecture`")(input)?;
        if name.text == "logic" {
            return (|input| self.string(input)).map(Item::Logic).parse(rest);
        }
        if name.text == "glued" || name.text == "closure" {
            return Ok((rest, if name.text == "glued" { Item::Glued } else { Item::Closure }));
        }
        if ["existence", "congruence"].contains(&name.text.as_str()) {
            return self.name("a function").map(|function| Item::Implicit(name.clone(), function)).parse(rest);
        }
        if name.text == "system" {
            return (|input| self.string(input), self.sign("="), self.name("a function"))
                .map(|it| Item::System(it.0, it.2))
                .parse(rest);
        }
        if name.text == "marker" {
            let roles = opt(preceded(self.sign(":"), cut(self.list(",", self.one_of(&["axiom", "conjecture"])))));
            return (self.list(",", self.name("a function")), roles)
                .map(|(names, roles)| Item::Markers { names, roles: roles.unwrap_or_default() })
                .parse(rest);
        }
        let known = Input::ALL.map(|entry| entry.1);
        if !known.contains(&name.text.as_str()) {
            let help = suggest(
                &name.text,
                known,
                format!("the inputs are logic, system, marker, glued, dialect, {}", known.join(", ")),
            );
            return fatal(input, format!("there is no input `{}`", name.text), help);
        }
        let parameter = || self.name("a metavariable");
        let listed = delimited(self.sign("("), opt(self.list(",", parameter())), self.sign(")"))
            .map(|it| (None, it.unwrap_or_default()));
        let bound = (self.name("a variable"), self.sign("."), parameter())
            .map(|(variable, (), body)| (Some(variable), vec![body]));
        let left = opt(alt((listed, bound))).map(Option::unwrap_or_default);
        let (rest, ((variable, parameters), (), right)) =
            (left, self.sign("="), self.list(";", |input| self.expression(input))).parse(rest)?;
        Ok((rest, Item::Input { name, variable, parameters, right }))
    }
}
