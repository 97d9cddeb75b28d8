//! Evidence as plain text, between `SZS output` lines.

use super::{Document, Evidence};
use crate::{Content, Label, Picture};
use pgeon_core::evidence::{Kripke, OpenBranch};

const MOST_SPLITS: usize = 24;
const WIDEST_COLUMN: usize = 64;

pub(super) fn body(document: &Document, evidence: &Evidence) -> String {
    let (kind, lines) = match evidence {
        Evidence::Closed(picture, _, derivations) => {
            let tableau = || proof(document, &picture.in_parts(MOST_SPLITS, usize::MAX, usize::MAX));
            let mut lines =
                derivations.map_or_else(tableau, |derivations| super::derivation::text(document, derivations));
            lines.extend(super::axioms_line(&document.axioms));
            ("Proof", lines)
        }
        Evidence::Open(open) => {
            let model = open.model.map(|model| kripke(document, model)).unwrap_or_default();
            (if model.is_empty() { "Saturation" } else { "Model" }, [model, branches(document, open.branches)].concat())
        }
    };
    let interpretation = if let Evidence::Open(open) = evidence { open.interpretation.as_deref() } else { None };
    let block = |kind: &str, lines: &str| szs_block(kind, document.heading.problem, lines);
    block(kind, &(lines.join("\n") + "\n"))
        + &interpretation.map(|lines| block("FiniteModel", lines)).unwrap_or_default()
}

/// Some lines between `SZS output start` and `SZS output end`.
pub fn szs_block(kind: &str, problem: &str, lines: &str) -> String {
    let marker = |end: &str| super::status_line(kind, problem).replacen("status", &format!("output {end}"), 1);
    format!("{}\n{lines}{}\n", marker("start"), marker("end"))
}

fn proof(document: &Document, picture: &Picture) -> Vec<String> {
    let mut lines = Vec::new();
    for &(title, first) in &picture.sections {
        if title != Label::Given {
            lines.extend([String::new(), format!("{}:", document.title(title))]);
        }
        let mut rows = Vec::new();
        segment(document, picture, first, "", "", &mut rows);
        let widths = rows.iter().map(|row| row.0.chars().count());
        let width = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
        lines.extend(rows.into_iter().map(|(left, reason)| format!("{left:width$}   [{reason}]")));
    }
    lines
}

fn segment(
    document: &Document,
    picture: &Picture,
    id: usize,
    first: &str,
    later: &str,
    rows: &mut Vec<(String, String)>,
) {
    let own = &picture.segments[id];
    for (place, row) in own.rows.iter().enumerate() {
        let content = match row.content {
            Content::Formula(number, formula) => format!("{number}. {}", document.show(formula)),
            Content::Closed => "closed".to_string(),
            Content::Restart => "-- new branch --".to_string(),
            Content::End => "...".to_string(),
        };
        rows.push((format!("{}{content}", if place == 0 { first } else { later }), document.reason(row)));
    }
    for (place, &child) in own.children.iter().enumerate() {
        let (fork, stem) = if place + 1 == own.children.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        segment(document, picture, child, &format!("{later}{fork}"), &format!("{later}{stem}"), rows);
    }
}

fn kripke(document: &Document, model: &Kripke) -> Vec<String> {
    let name = |worlds: &[usize]| worlds.iter().map(|world| format!("w{world}")).collect::<Vec<String>>().join(" ");
    let lasso = document.lasso(model).map(|(worlds, back)| {
        format!("As a lasso: {} ({})^ω", name(&worlds[..back]), name(&worlds[back..])).replace("  ", " ")
    });
    let lines = [document.worlds(model), Vec::from_iter(lasso), document.tables(model), document.notes(model)].concat();
    ["Countermodel, at w0:".to_string()].into_iter().chain(lines.iter().map(|line| format!("  {line}"))).collect()
}

fn branches(document: &Document, branches: &[OpenBranch]) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, branch) in branches.iter().enumerate() {
        lines.push(format!("Open branch {number}:"));
        match document.calculus.signature.sequents {
            Some(_) => lines.push(format!("  {}", document.sequent(&branch.formulas))),
            None => lines.extend(branch.formulas.iter().map(|&formula| format!("  {}", document.show(formula)))),
        }
        for edge in &branch.edges {
            let back = if edge.target <= number { "back to " } else { "" };
            let reason = format!("{} {}", document.label(Label::Rule(edge.rule)), document.list(&edge.premises));
            lines.push(format!("  -> {back}branch {}   [{}]", edge.target, reason.trim_end()));
        }
    }
    lines
}
