//! Random well-typed specs, from fixed seeds.

use fastrand::Rng;

pub fn all() -> Vec<(String, String)> {
    let tables = (0..6).map(|seed| (format!("table{seed}"), truth_tables(&mut Rng::with_seed(seed))));
    let replacing = (0..8).map(|seed| (format!("replacing{seed}"), replacing(&mut Rng::with_seed(seed))));
    tables
        .chain(replacing)
        .chain((0..8).map(|seed| (format!("context{seed}"), in_contexts(&mut Rng::with_seed(seed)))))
        .chain((0..6).map(|seed| (format!("phased{seed}"), in_phases(&mut Rng::with_seed(seed), seed as usize))))
        .chain((0..24).map(|seed| (format!("random{seed}"), rules(&mut Rng::with_seed(seed)))))
        .collect()
}

/// A signed calculus for a unary and two binary connectives on a few values. The doc comment lists the tables.
fn truth_tables(rng: &mut Rng) -> String {
    let values = rng.usize(2..=4);
    let signs: Vec<String> = (0..values).map(|value| format!("is{value}")).collect();
    let (mut doc, mut rules) = (String::new(), Vec::new());
    for (low, high) in (0..values).flat_map(|high| (0..high).map(move |low| (low, high))) {
        rules.push(format!("is{low}(A) ; is{high}(A) ==X"));
    }
    for (name, arity) in [("u", 1), ("f", 2), ("g", 2)] {
        let table: Vec<usize> = (0..values.pow(arity)).map(|_| rng.usize(..values)).collect();
        doc += &format!("//! {}\n", table.iter().map(usize::to_string).collect::<String>());
        for value in 0..values {
            let case = |row: usize| {
                if arity == 1 {
                    format!("is{row}(A)")
                } else {
                    format!("is{}(A) ; is{}(B)", row / values, row % values)
                }
            };
            let cases: Vec<String> = (0..table.len()).filter(|&row| table[row] == value).map(case).collect();
            let right = if cases.is_empty() { "==X".to_string() } else { format!("==> {}", cases.join(" | ")) };
            rules.push(format!("is{value}({name}({})) {right}", if arity == 1 { "A" } else { "A, B" }));
        }
    }
    let names: Vec<String> = (0..rules.len()).map(|number| format!("r{number}")).collect();
    let rules: String = names.iter().zip(rules).map(|(name, rule)| format!("rule {name} : {rule}\n")).collect();
    let symbols = format!(
        "function {} : formula -> signed\nfunction u : formula -> formula\nfunction f g : formula formula -> formula",
        signs.join(" ")
    );
    format!(
        "{doc}main type signed\ntype formula\n{symbols}\n{rules}main strategy s : ({})*\nclaim complete, monotone\n",
        names.join(" || ")
    )
}

/// A pattern over these metavariables.
fn pattern(rng: &mut Rng, depth: usize, metas: &[&str]) -> String {
    match if depth == 0 { 3 } else { rng.usize(..4) } {
        0 => format!("fn({})", pattern(rng, depth - 1, metas)),
        1 => format!("Self({})", pattern(rng, depth - 1, metas)),
        2 => format!("match({}, {})", pattern(rng, depth - 1, metas), pattern(rng, depth - 1, metas)),
        _ => metas[rng.usize(..metas.len())].to_string(),
    }
}

/// Rules that mean nothing, under a strategy of some shape. None is declared invertible, and those that keep their
/// premises cannot be blocked, so the one claim that some of these specs make is true.
fn rules(rng: &mut Rng) -> String {
    let monotone = rng.bool();
    let mut rules = vec![["A ; fn(A) ==X", "Self(A) ; fn(A) ==X"][rng.usize(..2)].to_string()];
    for _ in 0..4 {
        let (left, metas): (&str, &[&str]) = [
            ("match(A, B')", &["A", "B'"][..]),
            ("fn(match(A, B'))", &["A", "B'"]),
            ("Self(A) ; match(A, B')", &["A", "B'"]),
            ("fn(fn(A))", &["A"]),
            ("Self(A)", &["A"]),
        ][rng.usize(..5)];
        let formula = |rng: &mut Rng| {
            if rng.usize(..4) == 0 && left.starts_with("fn") {
                format!("fn({})", metas[0])
            } else {
                pattern(rng, 0, metas)
            }
        };
        let branch = |rng: &mut Rng| (0..rng.usize(1..3)).map(|_| formula(rng)).collect::<Vec<_>>().join(" ; ");
        let right = (0..rng.usize(1..3)).map(|_| branch(rng)).collect::<Vec<_>>().join(" | ");
        let condition = match rng.usize(..if monotone { 6 } else { 7 }) {
            0 => format!(" where {{ A is not {} }}", pattern(rng, 1, &["_"])),
            1 => " where { on branch Self(A) }".to_string(),
            6 => " where { not on branch fn(A) }".to_string(),
            _ => String::new(),
        };
        rules.push(format!("{left} --> {right}{condition}"));
    }
    let jumps = [
        "fn(Self(A)) ; Self(...X) ; ...Z --> fn(A) ; ...X",
        "fn(Self(A)) ; Self(...X) ; ...Z --> fn(A) ; Self(...X) | A ; ...X",
    ];
    rules.push(jumps[rng.usize(..2)].to_string());
    let names = ["id'", "Rule", "sym", "loop", "rules", "_1"];
    let rules: String = names.iter().zip(rules).map(|(name, rule)| format!("rule {name} : {rule}\n")).collect();
    let local = names[..5]
        .iter()
        .map(|name| name.to_string())
        .reduce(|all, next| format!("{all} {} {next}", ["||", "&|"][rng.usize(..2)]));
    let shapes = [
        "(local || _1)*",
        "(local* ; _1)* ; local*",
        "(local* &; _1?)*",
        "((local &| _1) ; crate)?",
        "(_1 &| local)*",
        "((Rule &| sym &| loop &| rules)* ; (id' || _1))*",
        "(id'? ; Rule? ; local* ; _1*)*",
        "(_1 || local)*",
    ];
    let (shape, claim) =
        (shapes[rng.usize(..if monotone { 7 } else { 8 })], if monotone { "claim monotone" } else { "" });
    let signature = "main type String\nfunction fn Self : String -> String\nfunction match : String String -> String";
    format!(
        "{signature}\n{rules}strategy local : {}\nmain strategy crate : {shape}\n{claim}\n",
        local.unwrap_or_default()
    )
}

/// Rules that replace their premises whether or not they are invertible, beside rules that could use those premises.
fn replacing(rng: &mut Rng) -> String {
    let mut right = |metas: &[&str]| {
        let formula = |rng: &mut Rng| {
            ["_", "_", "fn(_)", "Self(_)"][rng.usize(..4)].replace('_', metas[rng.usize(..metas.len())])
        };
        let branch = |rng: &mut Rng| (0..rng.usize(1..3)).map(|_| formula(rng)).collect::<Vec<_>>().join(" ; ");
        (0..rng.usize(1..3)).map(|_| branch(rng)).collect::<Vec<_>>().join(" | ")
    };
    let [one, two, three] = [(); 3].map(|()| right(&["A", "B"]));
    format!(
        "main type t\nfunction fn Self : t -> t\nfunction match : t t -> t
        rule clash : A ; fn(A) ==X
        rule one : match(A, B) ==> {one}
        rule two : fn(match(A, B)) ==> {two}
        rule three : fn(fn(A)) ==> A
        rule keep : Self(A) ; match(A, B) --> {three}
        rule jump : fn(Self(A)) ; Self(...X) ; ...Z --> fn(A) ; ...X
        main strategy s : ({})*\n",
        ["clash || keep || one || two || three || jump", "(one || two || three || clash) &| keep &| jump"]
            [rng.usize(..2)]
    )
}

/// The same kind of spec, with a context written out in some of its rules.
fn in_contexts(rng: &mut Rng) -> String {
    let plain = rules(rng);
    let rewritten = |line: &str| match line.split_once(" --> ").filter(|_| !line.contains("...") && rng.usize(..4) > 0)
    {
        Some((left, right)) => {
            let (premises, (right, condition)) = (
                left.split_once(" : ").unwrap_or_default().1,
                right.split_at(right.find(" where").unwrap_or(right.len())),
            );
            let branches: Vec<String> = right.split(" | ").map(|it| format!("...G ; {it} ; {premises}")).collect();
            format!("{left} ; ...G {} {}{condition}\n", ["-->", "==>"][rng.usize(..2)], branches.join(" | "))
        }
        None => format!("{line}\n"),
    };
    plain.lines().map(rewritten).collect()
}

/// The same kind of spec, under a strategy that is no single star.
fn in_phases(rng: &mut Rng, number: usize) -> String {
    let shapes = [
        "(Rule &| sym)* &; (id' &| loop &| rules &| _1)*",
        "(Rule &| sym &| loop &| rules)* ; id'*",
        "Rule? ; _1 ; (local || _1)*",
    ];
    let phased = |line: &str| match line.split_once("strategy crate : ") {
        Some(_) => format!("main strategy crate : {}\n", shapes[number % shapes.len()]),
        None => format!("{line}\n"),
    };
    rules(rng).replace("claim monotone", "").lines().map(phased).collect()
}
