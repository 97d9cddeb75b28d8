//! Branch rules, tree rules and their `where` blocks.

use super::ast::{Arrow, Bracket, Branch, Call, Clause, ExprKind, Rule, Value};
use super::token::{File, Parsed, expected};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, not, opt, peek};
use nom::multi::{many_till, many0, many1};
use nom::sequence::{delimited, preceded, terminated};

impl<'s> File<'s> {
    /// One or more of `item`, with `separator` between them.
    pub fn list<T>(
        &self,
        separator: &'static str,
        item: impl Fn(&'s str) -> Parsed<'s, T>,
    ) -> impl Fn(&'s str) -> Parsed<'s, Vec<T>> {
        move |input| {
            let (rest, (first, more)) = (&item, many0(preceded(self.sign(separator), cut(&item)))).parse(input)?;
            Ok((rest, [first].into_iter().chain(more).collect()))
        }
    }

    /// What follows the keyword of a rule.
    pub fn rule(&self, input: &'s str, tree: bool) -> Parsed<'s, Rule> {
        let (input, name) = terminated(self.name("the rule's name"), self.sign(":")).parse(input)?;
        let branch = |input| if tree { self.tree_branch(input) } else { self.branch(input) };
        let (input, left) =
            if tree { self.list("|", branch)(input)? } else { branch.map(|only| vec![only]).parse(input)? };
        let (input, arrow) = alt((
            self.sign("==>").map(|()| Arrow::Replace),
            self.sign("-->").map(|()| Arrow::Keep),
            self.sign("==X").map(|()| Arrow::Close),
        ))
        .parse(input)?;
        let empty = self.starts_declaration(input) || arrow == Arrow::Close && !tree;
        let (input, right) = if empty { (input, None) } else { opt(self.list("|", branch)).parse(input)? };
        let clause = |start| self.clause(start).map(|(rest, clause)| (rest, (clause, self.span(start, rest))));
        let block = preceded(self.sign("{"), many_till(clause, self.sign("}")));
        let (input, clauses) = opt(preceded(self.keyword("where"), cut(block))).parse(input)?;
        let clauses = clauses.map(|block| block.0).unwrap_or_default();
        Ok((input, Rule { name, tree, left, arrow, right: right.unwrap_or_default(), clauses }))
    }

    fn branch(&self, input: &'s str) -> Parsed<'s, Branch> {
        self.list(";", |input| self.expression(input)).map(|items| Branch { items, bare: false }).parse(input)
    }

    fn tree_branch(&self, input: &'s str) -> Parsed<'s, Branch> {
        if let Ok((inside, ())) = self.sign("(")(input) {
            let items = terminated(opt(self.list(";", |input| self.enclosed(input))), self.sign(")"));
            return cut(items).map(|items| Branch { items: items.unwrap_or_default(), bare: false }).parse(inside);
        }
        match self.expression(input) {
            Ok((rest, tail)) if !tail.tails().is_empty() => {
                Ok((rest, Branch { bare: matches!(tail.kind, ExprKind::Tail(_)), items: vec![tail] }))
            }
            Err(nom::Err::Failure(error)) => Err(nom::Err::Failure(error)),
            _ => expected(input, "a branch in brackets, or a tail such as `...T`"),
        }
    }

    fn call(&self, input: &'s str) -> Parsed<'s, Call> {
        (self.name("a name"), |input| self.arguments(input)).map(|(name, args)| Call { name, args }).parse(input)
    }

    fn value(&self, input: &'s str) -> Parsed<'s, Value> {
        let generator = preceded(self.sign("@"), cut(|input| self.call(input))).map(Value::Generator);
        alt((generator, (|input| self.expression(input)).map(Value::Expr))).parse(input)
    }

    fn bracket(&self, input: &'s str) -> Parsed<'s, Bracket> {
        let swap = (self.name("a name"), self.sign("<->"), cut(|input| self.enclosed(input)));
        let put = (self.name("a name"), self.sign("<-"), cut(|input| self.value(input)));
        let inside = alt((
            swap.map(|(name, (), other)| Bracket::Swap(name, other)),
            put.map(|(name, (), value)| Bracket::Put(name, value)),
            (|input| self.call(input)).map(Bracket::Unify),
        ));
        preceded(self.sign("["), cut(terminated(inside, self.sign("]")))).parse(input)
    }

    fn clause(&self, input: &'s str) -> Parsed<'s, Clause> {
        let expression = |input| self.expression(input);
        let tail = || preceded(self.sign("..."), cut(self.name("the tail's name")));
        if let (rest, Some(name)) = opt(tail()).parse(input)? {
            let source = alt((delimited(self.sign("("), tail(), self.sign(")")), tail()));
            let unifiers = many1(preceded(self.sign("["), cut(terminated(|input| self.call(input), self.sign("]")))));
            let define =
                preceded(self.sign("="), (source, unifiers)).map(|it| Clause::DefineTail(name.clone(), it.0, it.1));
            let constrain = (self.sign(":"), opt(self.sign("~")), expression)
                .map(|it| Clause::Constrain(name.clone(), it.1.is_none(), it.2));
            return alt((define, constrain)).parse(rest);
        }
        let on_branch = (opt(self.keyword("not")), self.keyword("on"), self.keyword("branch"), cut(expression));
        let condition = preceded(self.sign("@"), cut(|input| self.call(input))).map(Clause::Condition);
        if let (rest, Some(clause)) =
            opt(alt((on_branch.map(|it| Clause::OnBranch(it.0.is_none(), it.3)), condition))).parse(input)?
        {
            return Ok((rest, clause));
        }
        let (rest, name) = self.name("a condition or `}`")(input)?;
        let not_called = || peek(not(self.sign("(")));
        let is = || (self.keyword("is"), opt(terminated(self.keyword("not"), not_called()))).map(|it| it.1.is_none());
        alt((
            (self.sign("="), cut(|input| self.value(input)), many0(|input| self.bracket(input)))
                .map(|((), value, brackets)| Clause::Define(name.clone(), value, brackets)),
            (self.sign("!="), cut(expression)).map(|((), other)| Clause::Differs(name.expr(), other)),
            (is(), self.keyword("atom"), not_called()).map(|it| Clause::IsAtom(name.expr(), it.0)),
            (is(), cut(expression)).map(|(wanted, pattern)| Clause::Is(name.expr(), wanted, pattern)),
            (self.keyword("not"), cut((self.keyword("in"), expression))).map(|it| Clause::NotIn(name.clone(), it.1.1)),
        ))
        .parse(rest)
    }
}
