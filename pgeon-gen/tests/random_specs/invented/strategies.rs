//! A main strategy for some rules.

use super::families::{Family, Kind};
use fastrand::Rng;

/// Strategies over the local rules and the choices, which laws turn into one star or into phases.
const SHAPES: [(&str, &str); 12] = [
    ("||", "(local || choice)*"),
    ("&|", "(local &| choice)*"),
    (";", "(local* ; choice)* ; local*"),
    ("&;", "(local* &; choice?)*"),
    ("nested stars", "(local* &; choice*)*"),
    ("recursion", "((local || choice) ; prove)?"),
    ("id", "id &| (local &| choice) &; prove"),
    ("fail", "(fail || local || choice)*"),
    ("closure last", "(expand &| choice)* &; close*"),
    ("phases", "expand? ; (local &| choice)*"),
    ("portfolio", "(local || choice)* &| (close &| choice)*"),
    ("!", "(close || expand! || choice)*"),
];

/// With eventualities, a strategy only names the rules.
const PLAIN_SHAPES: usize = 2;

pub fn constructs() -> Vec<&'static str> {
    SHAPES.iter().map(|shape| shape.0).chain(["any strategy", "any order"]).collect()
}

fn choice(rng: &mut Rng, mut names: Vec<&str>, operators: &[&str]) -> String {
    rng.shuffle(&mut names);
    let mut text = names.pop().unwrap_or("fail").to_string();
    let mut operator = *rng.choice(operators).unwrap();
    for name in names {
        if rng.u8(..4) == 0 {
            operator = rng.choice(operators).unwrap();
        }
        text = format!("{text} {operator} {name}");
    }
    text
}

/// Any term of the strategy language.
fn any(rng: &mut Rng, names: &[&str], depth: usize) -> String {
    if depth == 0 {
        return format!("{}{}", rng.choice(names).unwrap(), rng.choice(["", "", "", "*", "?"]).unwrap());
    }
    let operator = rng.choice(["||", "&|", "&|", ";", "&;"]).unwrap();
    let [left, right] = [depth - 1, rng.usize(..depth)].map(|depth| any(rng, names, depth));
    format!("({left} {operator} {right}){}", rng.choice(["", "*", "*", "?"]).unwrap())
}

/// The declarations, and the name of the main strategy's shape.
pub fn write(rng: &mut Rng, rules: &[(String, Kind)], family: &Family) -> (String, &'static str) {
    let named = |kinds: &[Kind]| -> Vec<&str> {
        rules.iter().filter(|rule| kinds.contains(&rule.1)).map(|rule| rule.0.as_str()).collect()
    };
    let both = ["||", "&|"];
    // A choice before `||` lets an extra formula hide the rules after it.
    let among_choices = if family.is_monotone || family.has_invertible_rules() { &both[1..] } else { &both[..] };
    let mut text = format!("strategy close : {}\n", choice(rng, named(&[Kind::Closure]), &both));
    let expansions = named(&[Kind::Local]);
    text += &format!("strategy expand : {}\n", choice(rng, expansions.clone(), &both));
    text += &format!("strategy local : {}\n", choice(rng, vec!["close", "expand"], &both));
    text += &format!("strategy choice : {}\n", choice(rng, named(&[Kind::Choice]), among_choices));
    let mut shapes = if family.has_eventualities { SHAPES[..PLAIN_SHAPES].to_vec() } else { SHAPES.to_vec() };
    shapes.retain(|shape| shape.0 != "!" || !expansions.is_empty());
    let is_free = !family.is_monotone && !family.has_invertible_rules();
    let (name, main) = if is_free && rng.u8(..3) == 0 {
        let mut names = named(&[Kind::Closure, Kind::Local, Kind::Choice]);
        names.extend(["close", "expand", "local", "local", "choice"]);
        let depth = rng.usize(1..4);
        ("any strategy", any(rng, &names, depth))
    } else if is_free && rng.u8(..3) == 0 {
        let all = choice(rng, named(&[Kind::Closure, Kind::Local, Kind::Choice]), &["||", "||", "&|"]);
        ("any order", format!("({all})*"))
    } else {
        let (name, main) = if rng.bool() { shapes[0] } else { rng.choice(shapes).unwrap() };
        (name, main.to_string())
    };
    (format!("{text}main strategy prove : {main}"), name)
}
