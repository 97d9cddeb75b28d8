//! The plan in words, for `pgeon explain`.

use super::{Helper, Part, Presentation, plan};
use crate::calculus::{Named, Spec};
use crate::present::Hindrance;
use pgeon_runtime::calculus::{Choice, Effect, Engine, Move};

fn name(engine: Engine) -> &'static str {
    match engine {
        Engine::Learning => "learning",
        Engine::Search => "search",
        Engine::Unification => "search with unification",
        Engine::Streams | Engine::Reference => "streams",
    }
}

fn spelled(spec: &Spec, choice: &Choice) -> String {
    let (parts, sign) = match choice {
        Choice::Move(only) => return spec.rules[only.rule.0].name.clone(),
        Choice::First(parts) => (parts, " || "),
        Choice::Any(parts) => (parts, " &| "),
    };
    match &parts[..] {
        [] => "fail".to_string(),
        [only] => spelled(spec, only),
        _ => format!("({})", parts.iter().map(|part| spelled(spec, part)).collect::<Vec<_>>().join(sign)),
    }
}

/// Which engine runs a strategy, which laws allow that, and why the other engines do not apply.
pub fn explain(spec: &Spec, named: &Named) -> String {
    let parts = plan(spec, named);
    let mut lines = vec![named.source.clone()];
    if parts.len() > 1 {
        lines.push(format!(
            "\nThis is a portfolio of {} parts. They share the cores, and the first answer stops the rest.",
            parts.len()
        ));
    }
    for part in &parts {
        lines.push(if parts.len() > 1 {
            format!("\nPart `{}`", spec.report.text(part.strategy.span))
        } else {
            String::new()
        });
        describe(spec, part, &mut lines);
        for Hindrance { span, reason, advice } in &part.hindrances {
            let source = &spec.report.sources[span.file];
            let start = source.text[..span.start].rfind('\n').map_or(0, |end| end + 1);
            let (number, line) = (source.text[..start].lines().count() + 1, source.text[start..].lines().next());
            lines.push(format!(
                "\nIn the way: {reason}.\n  {}:{number}: {}",
                source.name,
                line.unwrap_or_default().trim()
            ));
            lines.push(format!("  What to write: {advice}."));
        }
    }
    let complete = named.complete || parts.iter().any(|part| part.complete);
    let verdict =
        if complete { "a non-theorem, by the claim `complete`" } else { "GaveUp: the spec does not claim `complete`" };
    lines.push(format!("\n\"Open\" is reported as {verdict}.\n"));
    lines.join("\n")
}

/// What an engine makes of a rule: as the title of a list, and of one.
const ROLES: [(&str, &str); 4] = [
    ("Committed to", "it is never undone"),
    ("Tried in turn", "its matches are tried in turn"),
    ("Clauses", "each instance is a clause"),
    ("Sub-calls", "each instance is a sub-call"),
];

/// With free variables, learning only goes first.
fn chosen(part: &Part) -> Engine {
    match part.fitting()[..] {
        [Engine::Learning, Engine::Unification] => Engine::Unification,
        ref all => all.first().copied().unwrap_or(Engine::Streams),
    }
}

fn role(spec: &Spec, part: &Part, it: Move) -> usize {
    let Presentation { contexts, labels, .. } = &part.presentation;
    let has_tails =
        spec.rules[it.rule.0].effect == Effect::Tree && contexts.iter().all(|context| context.0 != it.rule.0);
    let starts_world = has_tails || labels.as_ref().is_some_and(|labels| labels.witnesses.contains(&it.rule.0));
    if chosen(part) == Engine::Learning { 2 + usize::from(starts_world) } else { usize::from(!it.commit) }
}

/// Which engine runs the rule with this number in the main strategy, and how.
pub fn explain_rule(spec: &Spec, rule: usize) -> String {
    let parts = plan(spec, &spec.strategies[spec.main]);
    let Some(part) = parts.iter().find(|part| spec.rules_of(part.strategy).contains(&rule)) else {
        return "The main strategy does not use it.".to_string();
    };
    let own = part.moves.iter().flat_map(Choice::moves).find(|it| it.rule.0 == rule && chosen(part) != Engine::Streams);
    own.map_or("Engine: streams.".to_string(), |it| {
        format!("Engine: {}; {}.", name(chosen(part)), ROLES[role(spec, part, it)].1)
    })
}

fn describe(spec: &Spec, part: &Part, lines: &mut Vec<String>) {
    let (ground_first, chosen) = (part.fitting() == [Engine::Learning, Engine::Unification], chosen(part));
    lines.push(format!("Engine: {}", name(chosen)));
    let Some(moves) = &part.moves else {
        let reason = part.engines.iter().find_map(|(_, verdict)| verdict.clone().err()).unwrap_or_default();
        return lines.push(format!("No law gives a faster form: {reason}.\nA star visits each state only once."));
    };
    let first_phase = part.first_phase.map(|first| format!("{} ; ", spec.report.text(first.span)));
    lines.push(format!("Form: {}{}*", first_phase.unwrap_or_default(), spelled(spec, moves)));
    lines.extend(part.laws.iter().map(|law| format!("Law: {law}")));
    if chosen == Engine::Learning && !spec.monotone && !part.presentation.monotone {
        lines.push("Without the claim `monotone`, a formula that `==>` replaces serves no other rule.".to_string());
        lines.push("Where that matters, or the rules do not stop, the search engine takes over.".to_string());
    }
    for (number, (title, _)) in ROLES.iter().enumerate() {
        let rules = moves.moves().into_iter().filter(|&it| role(spec, part, it) == number);
        let names: Vec<&str> = rules.map(|it| spec.rules[it.rule.0].name.as_str()).collect();
        lines.extend((!names.is_empty()).then(|| format!("{title}: {}", names.join(", "))));
    }
    if part.alternates(spec) {
        lines.push("Where fixpoints alternate, \"open\" needs a checked model: see `pgeon check`.".to_string());
    } else if let Some((_, simpler)) = &part.simpler {
        lines.push("On a problem without terms: learning, with the other rules".to_string());
        lines.extend(simpler.laws.iter().map(|law| format!("  Law: {law}")));
    }
    lines.extend(part.helpers.iter().map(|helper| match helper {
        Helper::FiniteModels => "Beside it: a search for finite models".to_string(),
        Helper::Saturation => "Beside it: saturation of the clauses that the rules amount to".to_string(),
        Helper::Scopes => "Beside it: learning with guided instances, for proofs".to_string(),
    }));
    for (engine, verdict) in part.engines.iter().filter(|(engine, _)| *engine != chosen) {
        lines.push(match verdict {
            Ok(()) if ground_first => "Learning goes first, for as long as no generator is needed.".to_string(),
            Ok(()) => format!("Also possible: {}", name(*engine)),
            Err(reason) => format!("Not {}: {reason}", name(*engine)),
        });
    }
}
