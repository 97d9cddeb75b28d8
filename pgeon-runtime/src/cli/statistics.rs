//! What `--stats` prints.

use crate::Outcome;
use pgeon_render::document::json_string;

fn totals(outcome: &Outcome) -> [(&'static str, u64); 5] {
    let counts = &outcome.statistics;
    [
        ("branches", counts.branches),
        ("cache_hits", counts.cache_hits),
        ("conflicts", counts.conflicts),
        ("cache_drops", counts.cache_drops),
        ("terms", outcome.terms.count() as u64),
    ]
}

pub(super) fn table(outcome: &Outcome) -> String {
    let width = outcome.statistics.rules.iter().map(|rule| rule.name.len()).max().unwrap_or(0).max(4);
    let mut table = format!("% {:width$} {:>12} {:>12} {:>12}\n", "rule", "tries", "applications", "backtracks");
    for rule in &outcome.statistics.rules {
        table +=
            &format!("% {:width$} {:>12} {:>12} {:>12}\n", rule.name, rule.tries, rule.applications, rule.backtracks);
    }
    let totals: String =
        totals(outcome).iter().map(|(name, count)| format!(", {} {count}", name.replace('_', " "))).collect();
    table + &format!("% engine {:?}{totals}\n", outcome.engine).to_lowercase()
}

pub(super) fn json(outcome: &Outcome) -> String {
    let rules = outcome.statistics.rules.iter().map(|rule| {
        let (name, tries, applications, backtracks) =
            (json_string(rule.name), rule.tries, rule.applications, rule.backtracks);
        format!("{name}:{{\"tries\":{tries},\"applications\":{applications},\"backtracks\":{backtracks}}}")
    });
    let totals: String = totals(outcome).iter().map(|(name, count)| format!("\"{name}\":{count},")).collect();
    format!("{{{totals}\"rules\":{{{}}}}}", rules.collect::<Vec<_>>().join(","))
}
