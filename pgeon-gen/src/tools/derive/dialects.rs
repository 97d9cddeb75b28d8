//! The dialects that a derived spec takes over: the lines whose operators it has.

use super::language::{Language, quoted};
use crate::syntax::dialect::SHAPES;
use pgeon_runtime::calculus::{Convention, Keyword, Template};
use pgeon_runtime::term::Associativity;

fn is_kept(language: &Language, template: &Template) -> bool {
    let Template::App(sym, args) = template else { return true };
    language.symbols.contains(sym) && args.iter().all(|arg| is_kept(language, arg))
}

fn text(line: &Convention) -> Option<String> {
    let mut words = vec![SHAPES.iter().find(|shape| shape.keyword == line.keyword)?.word.to_string()];
    words.extend(line.operators.iter().cloned());
    words.extend(line.signs.iter().map(|sign| quoted(sign)));
    if line.keyword == Keyword::Notation {
        let side = if line.associativity == Associativity::Right { "right " } else { "" };
        words.push(format!("{side}{}", line.precedence));
    }
    Some(words.join(" "))
}

pub(super) fn blocks(language: &Language) -> Vec<String> {
    let signature = &language.spec.signature;
    let dialects = signature.dialects();
    let has = |name: &String| {
        dialects.operator(signature, name).is_some_and(|operator| is_kept(language, &operator.template))
    };
    let mut blocks = Vec::new();
    for name in [""].into_iter().chain(dialects.names()) {
        let mut lines = Vec::new();
        for operator in dialects.abbreviations.iter().filter(|operator| name.is_empty() && has(&operator.name)) {
            let names: Vec<String> = (0..operator.parameters.len()).map(|place| format!("A{}", place + 1)).collect();
            let parameters = if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) };
            lines.push(format!(
                "define {}{parameters} = {}",
                operator.name,
                language.write(&operator.template, &names)
            ));
        }
        let own = dialects.conventions.iter().filter(|line| line.dialect == name && line.operators.iter().all(has));
        lines.extend(own.filter_map(text));
        if !lines.is_empty() {
            let head = format!("input dialect {name}");
            blocks.push(format!("{} {{\n  {}\n}}", head.trim_end(), lines.join("\n  ")));
        }
    }
    blocks
}
