//! InToHyLo: `begin`, formulas with `;` between them, and `end`. It asks whether they hold together at some world.

use super::infix::{Dialect, Parser};
use super::lexer::{Alphabet, Kind, Lexer, Piece, in_word, run};
use crate::Fault;
use crate::cursor::{Cursor, Parsed};
use crate::neutral::{Neutral, Op, Role};
use pgeon_core::calculus::Input::{And, Box, Dia, False, Iff, Implies, Not, Or, True};
use pgeon_core::limits::Budget;
use std::borrow::Cow;

const ALPHABET: Alphabet = Alphabet { comments: &["%"], signs: &["<-->", "<->", "-->", "->"], own_piece };

const DIALECT: Dialect = Dialect {
    spellings: &[
        ("~", Not),
        ("&", And),
        ("|", Or),
        ("->", Implies),
        ("<->", Iff),
        ("true", True),
        ("false", False),
        ("-", Not),
        ("!", Not),
        ("^", And),
        ("v", Or),
        ("-->", Implies),
        ("<-->", Iff),
        ("box", Box),
        ("dia", Dia),
    ],
    name,
    ..Dialect::USUAL
};

/// The words of HyLoLib's lexer, apart from the numbered names.
const KEYWORDS: [&str; 12] = ["begin", "end", "true", "false", "box", "dia", "down", "v", "A", "E", "D", "B"];

/// Braces hold a comment. Tokens need no space between them, so `boxp1vp2` is four. We also take names that the grammar
/// lacks, such as `boxer`, so a word is cut only if all its parts are the grammar's.
fn own_piece(cursor: &Cursor) -> Option<Piece> {
    let rest = cursor.rest();
    if rest.starts_with('{') {
        return Some(Piece::comment(rest, "}"));
    }
    let length = grammar_word(rest)?;
    let is_being_cut = cursor.text.as_bytes()[..cursor.at].last().is_some_and(in_word);
    if !is_being_cut {
        let mut end = length;
        while rest.as_bytes().get(end).is_some_and(in_word) {
            end += grammar_word(&rest[end..])?;
        }
    }
    Some(Piece::Token(Kind::Word, length))
}

/// The length of the keyword, proposition or nominal that a text starts with.
fn grammar_word(text: &str) -> Option<usize> {
    match text.as_bytes() {
        bytes @ [b'p' | b'P' | b'n' | b'N', b'0'..=b'9', ..] => Some(run(bytes, 1, u8::is_ascii_digit)),
        [first, ..] if first.is_ascii_alphabetic() => {
            KEYWORDS.into_iter().find(|keyword| text.starts_with(keyword)).map(str::len)
        }
        _ => None,
    }
}

/// A letter before a number tells what the name is, in either case.
fn name(word: &str) -> Result<Cow<'_, str>, &'static str> {
    let numbered = word.len() > 1 && word.bytes().skip(1).all(|byte| byte.is_ascii_digit());
    match word.as_bytes() {
        b"A" | b"E" | b"D" | b"B" => Err("the universal or difference modality"),
        b"down" => Err("the binder"),
        [b'n' | b'N', ..] if numbered => Err("the nominal"),
        [b'P' | b'R', ..] if numbered => Ok(word.to_ascii_lowercase().into()),
        _ if ["true", "false"].iter().any(|constant| word.trim_start_matches('$').eq_ignore_ascii_case(constant)) => {
            Err("the spelling")
        }
        _ => Ok(word.into()),
    }
}

/// A file in a calculus's own syntax may start with an atom `begin`, but then a `;` or a connective follows it.
pub(super) fn recognises(text: &str) -> bool {
    let mut lexer = Lexer::new(text, "", 0, &ALPHABET);
    lexer.eat("begin")
        && (text.contains("end") || lexer.token != "(")
        && !matches!(lexer.token, ";" | "&" | "|" | "->" | "<->" | "=" | ":")
        && lexer.token.is_ascii()
}

pub(super) fn read(neutral: &mut Neutral, budget: &mut Budget, text: &str, name: &str) -> Parsed<()> {
    let mut parser = Parser::new(Lexer::new(text, name, 0, &ALPHABET), neutral, budget, &DIALECT);
    parser.lexer.expect("begin")?;
    while !parser.lexer.eat("end") {
        parser.statement(Role::Local)?;
        if !parser.lexer.eat(";") && parser.lexer.token != "end" {
            return Err(parser.lexer.expected("a connective, `;` or `end`"));
        }
    }
    parser.lexer.finish("nothing after `end`")?;
    warn_of_glued_modality(neutral);
    check_relations(neutral)
}

fn warn_of_glued_modality(neutral: &mut Neutral) {
    let starts_as_modality = |name: &str| name.starts_with("box") || name.starts_with("dia");
    let glued = neutral.nodes.iter().find_map(|node| match node.op {
        Op::Symbol(name) if starts_as_modality(neutral.text(name)) => Some((node.place, neutral.text(name))),
        _ => None,
    });
    if let Some((place, name)) = glued {
        let message = format!("`{name}` is one atom: if `{}` is a modality, put a space after it", &name[..3]);
        neutral.warn(place, &message);
    }
}

/// A modality without an index is the first relation to some provers and one more to others, so a file must not have
/// both kinds.
fn check_relations(neutral: &Neutral) -> Parsed<()> {
    let has_index = neutral.nodes.iter().any(|node| matches!(node.op, Op::Modal(_, Some(_))));
    match neutral.nodes.iter().find(|node| matches!(node.op, Op::Modal(_, None))) {
        Some(plain) if has_index => {
            let message = "other modalities in this file name their relation: name it here too";
            Err(neutral.error(Fault::Input, plain.place, message))
        }
        _ => Ok(()),
    }
}
