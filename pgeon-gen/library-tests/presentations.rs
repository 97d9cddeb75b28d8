//! Modal logics of the library as other authors might write them: with other signs, argument orders, contexts,
//! labels, rule orders and claims. Each is called `STYLE-LOGIC-NUMBER`.

use fastrand::Rng;

/// Each rule's premise and branches, as signs and formulas. `+` is a formula that holds.
const PROPOSITIONAL: [(&str, &[&str]); 10] = [
    ("+not(A)", &["-A"]),
    ("-not(A)", &["+A"]),
    ("+and(A,B)", &["+A +B"]),
    ("-and(A,B)", &["-A", "-B"]),
    ("+or(A,B)", &["+A", "+B"]),
    ("-or(A,B)", &["-A -B"]),
    ("+implies(A,B)", &["-A", "+B"]),
    ("-implies(A,B)", &["+A -B"]),
    ("+iff(A,B)", &["+A +B", "-A -B"]),
    ("-iff(A,B)", &["+A -B", "-A +B"]),
];

pub fn all() -> Vec<(String, String)> {
    let labelled = ["k", "k", "k", "kt", "kd", "k4", "s4", "s4", "s4", "kb", "s5"].map(|logic| ("labelled", logic));
    let sequent = ["k", "k", "k", "kt", "k4", "s4"].map(|logic| ("sequent", logic));
    let spec = |(number, (style, logic)): (usize, (&str, &str))| {
        let mut rng = Rng::with_seed(number as u64);
        let text = if style == "labelled" {
            with_labels(&mut rng, logic, number)
        } else {
            with_contexts(&mut rng, logic, number)
        };
        (format!("{style}-{logic}-{number}"), text)
    };
    labelled.into_iter().chain(sequent).enumerate().map(spec).collect()
}

/// The closures, the propositional rules in some order, and then the groups of modal rules in theirs.
fn assemble(
    rng: &mut Rng,
    head: &str,
    write: &dyn Fn(&str) -> String,
    modal: Vec<Vec<String>>,
    claims: &str,
) -> String {
    let atomic = ["", " where { A is atom }"][rng.usize(..2)];
    let closures = [("+A -A", atomic), ("+false", ""), ("-true", "")].map(|it| format!("{} ==X{}", write(it.0), it.1));
    let rule = |(premise, branches): &(&str, &[&str])| {
        format!("{} ==> {}", write(premise), branches.iter().map(|it| write(it)).collect::<Vec<_>>().join(" | "))
    };
    let mut groups = [vec![closures.to_vec(), PROPOSITIONAL.iter().map(rule).collect()], modal].concat();
    groups.iter_mut().for_each(|group| rng.shuffle(group));
    let rules: String =
        groups.concat().iter().enumerate().map(|(number, rule)| format!("rule r{number} : {rule}\n")).collect();
    let names: Vec<String> = (0..groups.concat().len()).map(|number| format!("r{number}")).collect();
    let imports =
        "import \"parts/connectives.pg\" import \"parts/boxes.pg\"\nrewrite no_dia : dia(A) ==> not(box(not(A)))";
    format!("{head}\n{imports}\n{rules}main strategy prove : ({})*\nclaim {claims}\n", names.join(" || "))
}

fn with_labels(rng: &mut Rng, logic: &str, number: usize) -> String {
    let (symbols, [holds, fails]) = [
        ("main type fact type formula function at no : world formula -> fact", ["at(#, _)", "no(#, _)"]),
        (
            "main type fact type formula type placed function on : formula world -> placed function T F : placed -> fact",
            ["T(on(_, #))", "F(on(_, #))"],
        ),
        (
            "main type fact type formula type signed function T F : formula -> signed function at : world signed -> fact",
            ["at(#, T(_))", "at(#, F(_))"],
        ),
    ][number % 3];
    let at = |label: &str, formulas: &str| {
        let one = |it: &str| if it.starts_with('+') { holds } else { fails }.replace('#', label).replace('_', &it[1..]);
        formulas.split(' ').map(one).collect::<Vec<_>>().join(" ; ")
    };
    let backwards = rng.bool();
    let edge = |from: &str, to: &str| if backwards { format!("e({to}, {from})") } else { format!("e({from}, {to})") };
    let (has, new) = (|letters: &[&str]| letters.contains(&logic), ["@constant()", "@skolem()"][rng.usize(..2)]);
    let mut frame = vec![format!("{} ; {} --> {}", at("W", "+box(A)"), edge("W", "V"), at("V", "+A"))];
    let mut witnesses =
        vec![format!("{} ==> {} ; {} where {{ V = {new} }}", at("W", "-box(A)"), edge("W", "V"), at("V", "-A"))];
    let by_formulas = number % 3 == 1;
    frame.extend(
        has(&["kt", "s4", "s5"]).then(|| {
            format!("{} --> {}", at("W", "+box(A)"), if by_formulas { at("W", "+A") } else { edge("W", "W") })
        }),
    );
    frame.extend(has(&["k4", "s4", "s5"]).then(|| match by_formulas && logic != "s5" {
        true => format!("{} ; {} --> {}", edge("W", "V"), at("W", "+box(A)"), at("V", "+box(A)")),
        false => format!("{} ; {} --> {}", edge("V", "W"), edge("U", "V"), edge("U", "W")),
    }));
    frame.extend(has(&["kb", "s5"]).then(|| format!("{} --> {}", edge("W", "V"), edge("V", "W"))));
    witnesses
        .extend(has(&["kd"]).then(|| format!("{} --> {} where {{ V = {new} }}", at("W", "+box(_)"), edge("W", "V"))));
    let closure = if has(&["kt", "s4", "s5"]) { "reflexive" } else { "" }.to_string()
        + if has(&["k4", "s4"]) { " transitive" } else { "" }
        + if has(&["kd"]) { " serial" } else { "" };
    let frame_conditions = if closure.is_empty() { closure } else { format!("model frame {closure}") };
    let head = format!(
        "type world {symbols} function e : world world -> fact function root : -> world
        input axiom(A) = {} input conjecture(A) = {} {frame_conditions}
        model facts : {} ==> holds(A, W) where {{ A is atom }} model edges : {} ==> edge(W, V)",
        at("root", "+A"),
        at("root", "-A"),
        at("W", "+A"),
        edge("W", "V")
    );
    let claims = if number % 4 == 2 && !has(&["kb", "s5"]) { "complete" } else { "complete, monotone" };
    assemble(rng, &head, &|formulas| at("W", formulas), vec![frame, witnesses], claims)
}

fn with_contexts(rng: &mut Rng, logic: &str, number: usize) -> String {
    let context = ["...Rest", "L(...G) ; R(...D)"][number % 2];
    let write = |formulas: &str| {
        let one = |it: &str| format!("{}({})", if it.starts_with('+') { "L" } else { "R" }, &it[1..]);
        format!("{} ; {context}", formulas.split(' ').map(one).collect::<Vec<_>>().join(" ; "))
    };
    let reflexive = ["kt", "s4"].contains(&logic).then(|| format!("{} ==> {}", write("+box(A)"), write("+A +box(A)")));
    let carried = match logic {
        "k4" => "L(...X) ; L(box(...X))",
        "s4" => "L(box(...X))",
        _ => "L(...X)",
    };
    let jump = format!("R(box(A)) ; L(box(...X)) ; {context} --> {carried} ; R(A)");
    let frame = match logic {
        "kt" => "model frame reflexive",
        "k4" => "model frame transitive",
        "s4" => "model frame reflexive transitive",
        _ => "",
    };
    let head = format!(
        "main type side type formula function L R : formula -> side input axiom(A) = L(A) input conjecture(A) = R(A)
        model facts : L(A) ==> holds(A) where {{ A is atom }} {frame}"
    );
    let claims = if number.is_multiple_of(3) { "complete" } else { "complete, monotone" };
    assemble(rng, &head, &write, vec![reflexive.into_iter().collect(), vec![jump]], claims)
}
