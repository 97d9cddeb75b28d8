//! Evidence as a LaTeX document. Trees are cut into parts that fit a page.

use super::layout::layout;
use super::{Document, Evidence, Heading};
use crate::{Content, Label, Picture};
use pgeon_core::evidence::{Kripke, OpenBranch};
use pgeon_core::term::latex_text;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amssymb,graphicx,forest}
\newsavebox\figurebox
\newenvironment{fitted}{\begin{lrbox}{\figurebox}}{\end{lrbox}\begin{center}%
  \ifdim\wd\figurebox>\linewidth\resizebox{\linewidth}{!}{\usebox\figurebox}\else\usebox\figurebox\fi\end{center}}
\newcommand\why[1]{\textsf{\scriptsize #1}}
\begin{document}";

pub(super) fn document(heading: &Heading, body: &str) -> String {
    let title = format!("\\section*{{{}: {}}}", latex_text(heading.problem), heading.status);
    format!("{}% {}\n{PREAMBLE}\n{title}\n{body}\\end{{document}}\n", heading.head(), super::SIGNATURE)
}

pub(super) fn body(document: &Document, evidence: &Evidence) -> String {
    match evidence {
        Evidence::Closed(.., Some(derivations)) => super::derivation::latex(document, derivations),
        Evidence::Closed(picture, ..) => proof(document, picture),
        Evidence::Open(answer) => {
            answer.model.map(|model| kripke(document, model)).unwrap_or_default() + &open(document, answer.branches)
        }
    }
}

fn proof(document: &Document, picture: &Picture) -> String {
    let picture = picture.in_parts(8, 40, 6);
    let tree = |&(title, first): &(Label, usize)| {
        let (title, tree) = (document.title(title), segment(document, &picture, first));
        format!(
            "\\subsection*{{{title}}}\n\\begin{{fitted}}\\begin{{forest}}\nfor tree={{anchor=north, parent anchor=south, child anchor=north}}\n{tree}\n\\end{{forest}}\\end{{fitted}}\n"
        )
    };
    picture.sections.iter().map(tree).collect()
}

fn segment(document: &Document, picture: &Picture, id: usize) -> String {
    let own = &picture.segments[id];
    let rows = own.rows.iter().map(|row| {
        let mut short = row.clone();
        short.from.truncate(12);
        let more = if short.from.len() < row.from.len() { ", \\dots" } else { "" };
        let reason = format!("\\why{{{}{more}}}", latex_text(&document.reason(&short)));
        match row.content {
            Content::Formula(number, formula) => {
                format!("{number}. & ${}$ & {reason}\\tabularnewline\n", document.show(formula))
            }
            Content::Closed => format!(" & $\\times$ & {reason}\\tabularnewline\n"),
            Content::Restart => format!("\\hline & \\why{{new branch}} & {reason}\\tabularnewline\n"),
            Content::End => format!(" & $\\vdots$ & {reason}\\tabularnewline\n"),
        }
    });
    let children: String = own.children.iter().map(|&child| segment(document, picture, child)).collect();
    format!(
        "[{{\\begin{{tabular}}{{@{{}}r@{{\\ }}ll@{{}}}}\n{}\\end{{tabular}}}}\n{children}]",
        rows.collect::<String>()
    )
}

fn kripke(document: &Document, model: &Kripke) -> String {
    let mut out = "\\subsection*{Countermodel, at $w_0$}\n".to_string();
    if let Some(layout) = layout(model) {
        out +=
            "\\begin{fitted}\\begin{tikzpicture}[>=stealth, every node/.style={draw, rounded corners, align=center}]\n";
        let step = (18.0 / layout.places.iter().map(|place| place.1 as f64 + 1.0).fold(1.0, f64::max)).min(2.0);
        // In centimetres, generously: LaTeX source is longer than what it prints.
        let longest = model.worlds.iter().map(|world| document.list(&world.facts).len()).max().unwrap_or(0);
        let width = (3.0 + longest as f64 * 0.1).min(8.0);
        for (number, (world, (column, row))) in model.worlds.iter().zip(&layout.places).enumerate() {
            let (x, y, facts) = (column * width, *row as f64 * -step, document.list(&world.facts));
            let root = if number == 0 { "[double]" } else { "" };
            out +=
                &format!("\\node{root} (w{number}) at ({x:.2}, {y:.2}) {{$w_{{{number}}}$\\\\$\\{{{facts}\\}}$}};\n");
        }
        for (&(from, to), names) in &layout.edges {
            let straight = layout.places[to].1 == layout.places[from].1 + 1;
            let shape = if from == to {
                "[loop right]"
            } else if straight {
                ""
            } else {
                "[bend left=35, dashed]"
            };
            let name = format!("node[draw=none, auto] {{${{}}{}$}}", document.list(names));
            out += &format!("\\path[->] (w{from}) edge{shape} {name} (w{to});\n");
        }
        out += "\\end{tikzpicture}\\end{fitted}\n";
    } else {
        for (number, world) in model.worlds.iter().enumerate() {
            out += &format!("\\noindent $w_{{{number}}}$: $\\{{{}\\}}$\\par\n", document.list(&world.facts));
        }
        for &(from, to, name) in &model.edges {
            let name = document.list(name.filter(|_| model.is_checked).as_slice());
            out += &format!("$w_{{{from}}} \\to_{{{name}}} w_{{{to}}}$\n");
        }
    }
    for table in &model.tables {
        let entries: Vec<String> = table.entries.iter().map(|entry| format!("${}$", document.entry(entry))).collect();
        let title = if table.title.is_empty() { String::new() } else { latex_text(&table.title) + ": " };
        out += &format!("\\par\\noindent {title}{}\n", entries.join(",\n"));
    }
    out + "\n" + &latex_text(&document.notes(model).join(" ")) + "\n"
}

fn open(document: &Document, branches: &[OpenBranch]) -> String {
    let mut out = String::new();
    for (number, branch) in branches.iter().enumerate() {
        out += &format!("\\subsection*{{Open branch {number}}}\n");
        branch.formulas.iter().for_each(|&formula| out += &format!("\\noindent ${}$\\par\n", document.show(formula)));
        for edge in &branch.edges {
            let back = if edge.target <= number { "back to " } else { "" };
            let (rule, premises) = (latex_text(&document.label(Label::Rule(edge.rule))), document.list(&edge.premises));
            out +=
                &format!("\\noindent $\\leadsto$ {back}branch {} \\why{{{rule} ${{}}{premises}$}}\\par\n", edge.target);
        }
    }
    out
}
