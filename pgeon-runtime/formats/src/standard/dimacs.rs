//! DIMACS CNF: comment lines, `p cnf VARIABLES CLAUSES`, and clauses that end in 0. It asks whether they hold together.
//! SATLIB ends its files with a line `%` and a line `0`, which is no empty clause.

use crate::Fault;
use crate::cursor::{Parsed, unexpected};
use crate::neutral::{Neutral, NodeId, Place, Role, Statement};
use pgeon_core::calculus::Input;
use pgeon_core::limits::Budget;
use rustc_hash::FxHashMap;

/// The words outside comment lines, each with its place.
fn words(text: &str) -> impl Iterator<Item = (&str, Place)> {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('c'));
    let place = |word: &str| Place { file: 0, at: (word.as_ptr().addr() - text.as_ptr().addr()) as u32 };
    lines.flat_map(str::split_whitespace).map(move |word| (word, place(word)))
}

pub(super) fn recognises(text: &str) -> bool {
    let mut words = words(text).map(|word| word.0);
    let is_kind = |word: &str| ["cnf", "sat", "icnf", "wcnf", "gcnf"].iter().any(|kind| word.starts_with(kind));
    words.next() == Some("p") && words.next().is_some_and(is_kind)
}

pub(super) fn read(neutral: &mut Neutral, budget: &mut Budget, text: &str) -> Parsed<()> {
    let mut words = words(text).skip(1);
    let end = ("", Place { file: 0, at: text.len() as u32 });
    let [(kind, header), variables, clauses] = [(); 3].map(|()| words.next().unwrap_or(end));
    if kind != "cnf" {
        return Err(neutral.unsupported(header, &format!("the DIMACS format `{kind}`")));
    }
    let expected = |neutral: &Neutral, what: &str, place: Place| {
        let message = format!("expected {what}, found {}", unexpected(&text[place.at as usize..]));
        neutral.error(Fault::Syntax, place, &message)
    };
    let count = |(word, place): (&str, Place), what: &str| word.parse().map_err(|_| expected(neutral, what, place));
    let (variables, clauses): (u64, u64) =
        (count(variables, "the number of variables")?, count(clauses, "the number of clauses")?);
    let mut literals: FxHashMap<i64, NodeId> = FxHashMap::default();
    let mut clause: Option<NodeId> = None;
    for (word, place) in words.by_ref().take_while(|word| word.0 != "%") {
        budget.tick()?;
        let number: i64 = word.parse().map_err(|_| match word {
            "a" | "e" => neutral.unsupported(place, "a quantifier (QDIMACS)"),
            _ if word.starts_with('x') => neutral.unsupported(place, "an XOR clause"),
            _ => expected(neutral, "a literal, or the 0 that ends a clause", place),
        })?;
        if number.unsigned_abs() > variables {
            return Err(neutral.error(Fault::Input, place, &format!("the header allows only {variables} variables")));
        }
        if number == 0 {
            let formula = clause.take().unwrap_or_else(|| neutral.connective(Input::False, &[], place));
            add(neutral, formula);
            continue;
        }
        let literal = *literals.entry(number).or_insert_with(|| {
            let atom = neutral.atom(&format!("p{}", number.unsigned_abs()), place);
            if number < 0 { neutral.connective(Input::Not, &[atom], place) } else { atom }
        });
        clause = Some(clause.map_or(literal, |left| neutral.connective(Input::Or, &[left, literal], place)));
    }
    if let Some((_, place)) = words.find(|word| word.0 != "0") {
        return Err(expected(neutral, "nothing after `%` but a 0", place));
    }
    if let Some(last) = clause {
        neutral.warn(neutral.node(last).place, "the last clause does not end in 0; is the file cut off?");
        add(neutral, last);
    }
    let found = neutral.statements.len() as u64;
    if found != clauses {
        let hint = if found < clauses { "; is it cut off?" } else { "" };
        let message = format!("the header announces {clauses} clauses, but the file has {found}{hint}");
        return Err(neutral.error(Fault::Input, header, &message));
    }
    if found == 0 {
        let truth = neutral.connective(Input::True, &[], header);
        add(neutral, truth);
    }
    Ok(())
}

fn add(neutral: &mut Neutral, formula: NodeId) {
    let name = format!("clause_{}", neutral.statements.len() + 1);
    neutral.statements.push(Statement { name, role: Role::Local, formula });
}
