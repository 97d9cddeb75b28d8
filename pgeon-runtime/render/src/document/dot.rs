//! Evidence as a Graphviz graph.

use super::{Document, Evidence, Heading};
use crate::{Content, Label, Picture};
use pgeon_core::evidence::{Kripke, OpenBranch};

const CAPTION_WIDTH: usize = 160;
/// Graphviz cannot lay out a node or a rank of any size. A tree has at most so many splits on a branch, rows on a
/// branch, and branches, and a label at most so many lines.
const MOST: (usize, usize, usize) = (30, 400, 24);
const MOST_LINES: usize = 2000;

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}

/// A label of short left-aligned lines, in pieces that stay below Graphviz's limit on the length of a string.
fn lines(lines: impl IntoIterator<Item = String>) -> String {
    let short = |line: String| {
        line.chars().collect::<Vec<char>>().chunks(CAPTION_WIDTH).map(String::from_iter).collect::<Vec<_>>()
    };
    let mut lines: Vec<String> = lines.into_iter().flat_map(short).collect();
    if lines.len() > MOST_LINES {
        let more = format!("and {} more lines", lines.len() - MOST_LINES);
        lines.splice(MOST_LINES.., [more]);
    }
    let pieces: Vec<String> = lines.iter().map(|line| format!("\"{}\\l\"", escape(line))).collect();
    if pieces.is_empty() { "\"\"".to_string() } else { pieces.join(" + ") }
}

pub(super) fn head(heading: &Heading) -> String {
    format!("/* {}\n{}\n*/\n", super::SIGNATURE, heading.status_line().replace("*/", "* /"))
}

pub(super) fn document(heading: &Heading, body: &str) -> String {
    let style = "node [shape=box, fontname=\"sans-serif\"];\n  edge [fontname=\"sans-serif\", fontsize=10];";
    format!("{}digraph evidence {{\n  {style}\n  {body}\n}}\n", head(heading))
}

pub(super) fn body(document: &Document, evidence: &Evidence) -> String {
    let statements = match evidence {
        Evidence::Closed(picture, ..) => proof(document, &picture.in_parts(MOST.0, MOST.1, MOST.2)),
        Evidence::Open(answer) => {
            [answer.model.map(|model| kripke(document, model)).unwrap_or_default(), open(document, answer.branches)]
                .concat()
        }
    };
    statements.join("\n  ")
}

/// Lines under the graph.
pub(super) fn caption(caption: Vec<String>) -> String {
    if caption.is_empty() { String::new() } else { format!("\n  label={};", lines(caption)) }
}

fn proof(document: &Document, picture: &Picture) -> Vec<String> {
    let mut out = Vec::new();
    for &(title, first) in picture.sections.iter().filter(|section| section.0 != Label::Given) {
        out.push(format!(
            "t{first} [shape=plain, label=\"{}\"]; t{first} -> s{first} [style=dotted];",
            document.title(title)
        ));
    }
    if !out.is_empty() {
        // Graphviz takes many times longer over many trees at once than over one after the other.
        out.insert(0, "pack=true; packmode=\"array_it\";".to_string());
    }
    for (id, segment) in picture.segments.iter().enumerate() {
        let rows = segment.rows.iter().map(|row| match row.content {
            Content::Formula(number, formula) => {
                format!("{number}. {}   [{}]", document.show(formula), document.reason(row))
            }
            Content::Closed => format!("×   [{}]", document.reason(row)),
            Content::Restart => format!("— new branch —   [{}]", document.reason(row)),
            Content::End => format!("[{}]", document.reason(row)),
        });
        out.push(format!("s{id} [label={}];", lines(rows)));
        out.extend(segment.children.iter().map(|child| format!("s{id} -> s{child} [arrowhead=none];")));
    }
    out
}

fn kripke(document: &Document, model: &Kripke) -> Vec<String> {
    let title =
        ["Countermodel, at w0.".to_string()].into_iter().chain(document.tables(model)).chain(document.notes(model));
    let mut out = vec![format!("subgraph cluster_model {{ label={};", lines(title))];
    for (number, world) in model.worlds.iter().enumerate() {
        let (label, root) = (
            lines([format!("w{number}"), document.list(&world.facts)]),
            if number == 0 { ", peripheries=2" } else { "" },
        );
        out.push(format!("w{number} [style=rounded{root}, label={label}];"));
    }
    for &(from, to, via) in &model.edges {
        out.push(format!("w{from} -> w{to} [label=\"{}\"];", escape(&document.list(via.as_slice()))));
    }
    out.push("}".to_string());
    out
}

fn open(document: &Document, branches: &[OpenBranch]) -> Vec<String> {
    let mut out = Vec::new();
    for (number, branch) in branches.iter().enumerate() {
        let formulas = branch.formulas.iter().map(|&formula| document.show(formula));
        out.push(format!(
            "b{number} [label={}];",
            lines([format!("Open branch {number}")].into_iter().chain(formulas))
        ));
        for edge in &branch.edges {
            let style = if edge.target <= number { ", style=dashed, constraint=false" } else { "" };
            out.push(format!(
                "b{number} -> b{} [label=\"{}\"{style}];",
                edge.target,
                escape(&document.label(Label::Rule(edge.rule)))
            ));
        }
    }
    out
}
