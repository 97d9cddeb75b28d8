//! The input of the prover KSP, after its lexer and grammar: lists such as `sos(formulas). A. B. end_of_list.` It asks
//! whether all their formulas hold together at some world.

use super::infix::{Arrows, Dialect, Parser};
use super::lexer::{Alphabet, Kind, Lexer, Piece, in_word, run};
use crate::cursor::{Cursor, Parsed};
use crate::neutral::{Name, Neutral, Op, Role};
use pgeon_core::calculus::Input::{And, Box, Dia, False, Iff, Implies, Not, Or, True};
use pgeon_core::limits::Budget;

const ALPHABET: Alphabet =
    Alphabet { comments: &["%", "//"], signs: &["<->", "<=>", "->", "=>", "<-", "<="], own_piece };

#[rustfmt::skip]
const DIALECT: Dialect = Dialect {
    spellings: &[
        ("~", Not), ("-", Not), ("!", Not), ("not", Not), ("neg", Not),
        ("&", And), ("^", And), ("and", And),
        ("|", Or), ("+", Or), ("or", Or), ("v", Or),
        ("->", Implies), ("=>", Implies), ("imp", Implies), ("imply", Implies), ("implies", Implies),
        ("<->", Iff), ("<=>", Iff), ("iff", Iff),
        ("true", True), ("false", False),
        ("box", Box), ("L", Box), ("nec", Box), ("necessary", Box),
        ("dia", Dia), ("diamond", Dia), ("M", Dia), ("pos", Dia), ("possible", Dia),
    ],
    ignores_case: true,
    opening: &["(", "{"],
    closing: &[")", "}"],
    arrows: Arrows::ToTheLeft { backward: &["<-", "<=", "onlyif"] },
    name: |word| match word.to_ascii_lowercase() {
        name if name == "start" => Err("the constant of KSP's normal form"),
        name => Ok(name.into()),
    },
    modal_word,
};

/// KSP names a relation after the word for its box, so `L p` says nothing about `box p`. These are the words other than
/// `box`, each with its dual and our name for its relation. No agent's name has a capital.
const OTHER_MODALITIES: [([&str; 2], &str); 3] =
    [(["L", "M"], "L"), (["nec", "pos"], "Nec"), (["necessary", "possible"], "Necessary")];

/// The options that only steer KSP's search or its output, apart from those that start with `print_`.
const SEARCH_OPTIONS: &str = "unit lhs_unit ple mle mlple satmle early_ple early_mlple propbox propdia \
    diamond_restricted_resolution forward backward sos_subsumption full_check_repeated newest oldest shortest smallest \
    greatest ordered negative positive negative_ordered ordered_selection bnfsimp nnfsimp simp_while_reading \
    normal_renaming limited_reuse_renaming extensive_reuse_renaming conjunct_renaming snf+ snf++ snf- snf-- \
    improved_extended_snf prenex antiprenex cnf small_cnf ires interleave_ires mres gen2 local satsolver \
    process_by_level verbosity maxproof parallel order order_level populate_usable";

/// `$` is space, a number has only digits, and a name may end in `+`, `++`, `-` or `--`.
fn own_piece(cursor: &Cursor) -> Option<Piece> {
    let rest = cursor.rest();
    match cursor.peek() {
        b'$' => Some(Piece::Layout(1)),
        b'0'..=b'9' => Some(Piece::Token(Kind::Number, run(rest.as_bytes(), 0, u8::is_ascii_digit))),
        b'a'..=b'z' | b'A'..=b'Z' => {
            let (word, after) = rest.split_at(run(rest.as_bytes(), 0, in_word));
            Some(Piece::Token(Kind::Word, word.len() + ending(word, after)))
        }
        _ => None,
    }
}

/// The length of the signs that end a name. KSP would refuse `p->q` and `box-p` for them, but those can mean only one
/// thing, so an arrow stays whole and a connective gets no ending.
fn ending(word: &str, after: &str) -> usize {
    let Some(signs) = ["++", "--", "+", "-"].into_iter().find(|signs| after.starts_with(signs)) else { return 0 };
    let is_arrow = signs.ends_with('-') && after[signs.len()..].starts_with('>');
    if is_arrow || is_connective(word) { 0 } else { signs.len() }
}

fn is_connective(token: &str) -> bool {
    DIALECT.sign(token).is_some() || DIALECT.is_backward_arrow(token)
}

fn is_at(lexer: &Lexer, keyword: &str) -> bool {
    DIALECT.spells(keyword, lexer.token)
}

fn starts_formula(lexer: &Lexer) -> bool {
    match DIALECT.sign(lexer.token) {
        Some(sign) => matches!(sign, Not | Box | Dia | True | False),
        None if lexer.kind == Kind::Word => !is_connective(lexer.token) && !is_at(lexer, "end_of_list"),
        None => matches!(lexer.token, "(" | "{" | "[" | "<"),
    }
}

/// In `box a p`, the name is an agent's because a formula follows it.
fn modal_word(parser: &mut Parser) -> Parsed<Option<Name>> {
    let is_spelled = |words: &[&str; 2]| words.iter().any(|word| is_at(&parser.lexer, word));
    let other = OTHER_MODALITIES.iter().find(|(words, _)| is_spelled(words));
    parser.lexer.advance();
    let has_agent = match parser.lexer.kind {
        Kind::Number => true,
        Kind::Word => !is_connective(parser.lexer.token) && starts_formula(&parser.lexer.ahead()),
        _ => false,
    };
    let agent = if has_agent { Some(parser.name()?) } else { None };
    let Some((_, family)) = other else { return Ok(agent) };
    let relation = match agent {
        Some(agent) => format!("{family}_{}", parser.neutral.text(agent)),
        None => family.to_string(),
    };
    Ok(Some(parser.neutral.name(&relation)))
}

pub(super) fn recognises(text: &str) -> bool {
    let mut lexer = Lexer::new(text, "", 0, &ALPHABET);
    if !["sos", "usable", "set", "clear"].into_iter().any(|keyword| is_at(&lexer, keyword)) {
        return false;
    }
    lexer.advance();
    if !lexer.eat("(") {
        return false;
    }
    while matches!(lexer.kind, Kind::Word | Kind::Number) || lexer.token == "," {
        lexer.advance();
    }
    lexer.eat(")") && lexer.token == "."
}

pub(super) fn read(neutral: &mut Neutral, budget: &mut Budget, text: &str, name: &str) -> Parsed<()> {
    let mut parser = Parser::new(Lexer::new(text, name, 0, &ALPHABET), neutral, budget, &DIALECT);
    loop {
        parser.budget.tick()?;
        if is_at(&parser.lexer, "sos") || is_at(&parser.lexer, "usable") {
            list(&mut parser)?;
        } else if is_at(&parser.lexer, "set") || is_at(&parser.lexer, "clear") {
            option(&mut parser)?;
        } else if !parser.lexer.eat(".") {
            break;
        }
    }
    parser.lexer.finish("`sos(formulas).` or `usable(formulas).`")?;
    warn_of_ending(neutral);
    separate_relations(neutral);
    Ok(())
}

fn list(parser: &mut Parser) -> Parsed<()> {
    parser.lexer.advance();
    parser.lexer.expect("(")?;
    if is_at(&parser.lexer, "clauses") {
        return Err(parser.lexer.unsupported("a list of clauses in KSP's normal form"));
    }
    if !is_at(&parser.lexer, "formulas") {
        return Err(parser.lexer.expected("`formulas`"));
    }
    parser.lexer.advance();
    parser.lexer.expect(")")?;
    parser.lexer.expect(".")?;
    // The grammar's empty list has a full stop of its own.
    parser.lexer.eat(".");
    while !is_at(&parser.lexer, "end_of_list") {
        parser.statement(Role::Local)?;
        if !parser.lexer.eat(".") {
            return Err(parser.lexer.expected("a connective or `.`"));
        }
    }
    parser.lexer.advance();
    parser.lexer.expect(".")
}

fn option(parser: &mut Parser) -> Parsed<()> {
    parser.lexer.advance();
    parser.lexer.expect("(")?;
    let option = parser.lexer.token.to_ascii_lowercase();
    if !option.starts_with("print_") && !SEARCH_OPTIONS.split_whitespace().any(|known| known == option) {
        return Err(parser.lexer.unsupported(&format!("the option `{option}`, which may choose another logic,")));
    }
    parser.lexer.skip_arguments(parser.budget)?;
    parser.lexer.expect(")")?;
    parser.lexer.expect(".")
}

/// `box p+q` is about the agent `p+`, and no disjunction.
fn warn_of_ending(neutral: &mut Neutral) {
    let with_ending = neutral.nodes.iter().find_map(|node| match node.op {
        Op::Modal(_, Some(agent)) if neutral.text(agent).ends_with(['+', '-']) => Some((node.place, agent)),
        _ => None,
    });
    if let Some((place, agent)) = with_ending {
        let agent = neutral.text(agent);
        let message = format!("`{agent}` is the name of an agent: put a space before a sign that is a connective");
        neutral.warn(place, &message);
    }
}

/// Warns of two spellings that look like one modality and are two. A box without an agent is one more relation beside
/// those of the agents, so among others it gets a name.
fn separate_relations(neutral: &mut Neutral) {
    let family = |relation: Option<Name>| match relation.map(|name| neutral.text(name)) {
        None => "box",
        Some(name) if name.starts_with(char::is_uppercase) => name.split('_').next().unwrap_or(name),
        Some(_) => "box with an agent",
    };
    let mut families = neutral.nodes.iter().filter_map(|node| match node.op {
        Op::Modal(_, relation) => Some((family(relation), node.place)),
        _ => None,
    });
    let Some((first, _)) = families.next() else { return };
    let Some((_, place)) = families.find(|&(other, _)| other != first) else { return };
    let message = "to KSP, `box`, `L`, `nec` and `necessary` are different relations, and none of them is an agent's";
    neutral.warn(place, message);
    let unnamed = neutral.name("Box");
    for node in &mut neutral.nodes {
        if let Op::Modal(input, None) = node.op {
            node.op = Op::Modal(input, Some(unnamed));
        }
    }
}
