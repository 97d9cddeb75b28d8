//! Derivations of sequents, with the root at the bottom: as text, HTML and LaTeX.

use super::{Document, Format, escape_html};
use crate::Label;
use crate::sequents::{Derivations, Node};
use pgeon_core::deep;
use pgeon_core::term::{Term, latex_text};
use std::collections::VecDeque;

/// A derivation is cut into parts of about this many letters across and steps up.
const LARGEST: (usize, usize) = (100, 22);
const GAP: usize = 4;

/// A derivation whose formulas are written out.
struct Figure {
    sequent: String,
    by: Label,
    above: Vec<Figure>,
    /// It is a part of its own.
    is_cut: bool,
    size: (usize, usize),
}

impl Document<'_> {
    pub(super) fn sequent(&self, formulas: &[Term]) -> String {
        let side = |side: usize| {
            let sign = self.calculus.signature.sequents.map(|sides| sides[side]);
            let own = formulas
                .iter()
                .filter(|&&formula| Some(self.terms.head(formula)) == sign)
                .map(|&formula| self.terms.args(formula)[0]);
            self.list(&own.collect::<Vec<Term>>())
        };
        let turnstile = if self.heading.format == Format::Latex { "\\vdash" } else { "⊢" };
        format!("{} {turnstile} {}", side(0), side(1)).trim().to_string()
    }

    fn figure(&self, node: &Node) -> Figure {
        let mut above: Vec<Figure> = node.above.iter().map(|node| deep(|| self.figure(node))).collect();
        let sequent = self.sequent(&node.formulas);
        // LaTeX's commands are longer than what they print.
        let width = |text: &str| text.chars().count() / if self.heading.format == Format::Latex { 2 } else { 1 };
        let size = |figure: &Figure| if figure.is_cut { (width(&figure.sequent), 1) } else { figure.size };
        let across = |all: &[Figure]| all.iter().map(|figure| size(figure).0 + GAP).sum::<usize>();
        while across(&above) > LARGEST.0 || above.iter().any(|figure| size(figure).1 >= LARGEST.1) {
            let gain = |figure: &&mut Figure| (figure.size.1 >= LARGEST.1, figure.size.0 - width(&figure.sequent));
            let Some(widest) = above.iter_mut().filter(|figure| !figure.is_cut && figure.size.1 > 2).max_by_key(gain)
            else {
                break;
            };
            widest.is_cut = true;
        }
        let size = (
            across(&above).max(width(&sequent) + GAP),
            1 + above.iter().map(|figure| size(figure).1).max().unwrap_or(0),
        );
        Figure { sequent, by: node.by, above, is_cut: false, size }
    }

    /// Each part with its title. Where one is cut out, a leaf names it.
    fn parts(&self, derivations: &Derivations) -> Vec<(Label, Figure)> {
        fn cut(figure: &mut Figure, waiting: &mut VecDeque<(Label, Figure)>, count: &mut usize) {
            for above in &mut figure.above {
                if !std::mem::take(&mut above.is_cut) {
                    cut(above, waiting, count);
                    continue;
                }
                *count += 1;
                let leaf =
                    Figure { sequent: above.sequent.clone(), by: Label::Part(*count), above: Vec::new(), ..*above };
                waiting.push_back((leaf.by, std::mem::replace(above, leaf)));
            }
        }
        let mut waiting: VecDeque<_> = derivations.iter().map(|(title, node)| (*title, self.figure(node))).collect();
        let (mut parts, mut count) = (Vec::new(), 0);
        while let Some((title, mut figure)) = waiting.pop_front() {
            cut(&mut figure, &mut waiting, &mut count);
            parts.push((title, figure));
        }
        parts
    }
}

/// Lines of text from the bottom up, and where the last sequent starts and ends in them.
struct Block {
    lines: Vec<String>,
    root: (usize, usize),
}

fn block(document: &Document, figure: &Figure) -> Block {
    let (mut lines, mut span) = (Vec::<String>::new(), None::<(usize, usize)>);
    let length = |line: &String| line.chars().count();
    for above in figure.above.iter().map(|above| block(document, above)) {
        let start = lines.iter().take(above.lines.len()).map(length).max().map_or(0, |end| end + GAP);
        lines.resize(lines.len().max(above.lines.len()), String::new());
        for (line, more) in lines.iter_mut().zip(&above.lines) {
            *line = format!("{line:start$}{more}");
        }
        span = Some((span.map_or(start + above.root.0, |span| span.0), start + above.root.1));
    }
    let own = length(&figure.sequent);
    let (from, to) = span.unwrap_or((0, own));
    let (shift, start) = (own.saturating_sub(from + to) / 2, (from + to).saturating_sub(own) / 2);
    let bar = (start.min(from + shift), (start + own).max(to + shift));
    let pad = |by: usize, text: &str| format!("{:by$}{text}", "");
    let rule = pad(bar.0, &format!("{} {}", "─".repeat(bar.1 - bar.0), document.label(figure.by)));
    let lines = [pad(start, &figure.sequent), rule].into_iter().chain(lines.iter().map(|line| pad(shift, line)));
    Block { lines: lines.collect(), root: (start, start + own) }
}

pub(super) fn text(document: &Document, derivations: &Derivations) -> Vec<String> {
    let mut lines = Vec::new();
    for (title, figure) in document.parts(derivations) {
        if title != Label::Given {
            lines.extend([String::new(), format!("{}:", document.title(title))]);
        }
        lines.extend(block(document, &figure).lines.into_iter().rev());
    }
    lines
}

pub(super) fn html(document: &Document, derivations: &Derivations) -> String {
    fn step(document: &Document, figure: &Figure) -> String {
        let (above, name): (String, _) = (
            figure.above.iter().map(|premise| step(document, premise)).collect(),
            escape_html(&document.label(figure.by)),
        );
        let name = match figure.by {
            Label::Rule(rule) => {
                format!("<i title=\"{}\">{name}</i>", escape_html(&document.calculus.rules[rule.0].source))
            }
            Label::Lemma(number) => format!("<i><a href=\"#lemma-{number}\">{name}</a></i>"),
            Label::Part(number) => format!("<i><a href=\"#part-{number}\">{name}</a></i>"),
            _ => format!("<i>{name}</i>"),
        };
        let sequent = escape_html(&figure.sequent);
        format!(
            "<div class=\"step-of\"><div class=\"above\">{above}</div><div class=\"bar\">{name}</div><div class=\"sequent\">{sequent}</div></div>\n"
        )
    }
    let part = |(title, figure): &(Label, Figure)| {
        let (title, steps) = (document.title(*title), step(document, figure));
        format!(
            "<h2 id=\"{}\">{title}</h2>\n<div class=\"derivation\">{steps}</div>\n",
            title.to_lowercase().replace(' ', "-")
        )
    };
    document.parts(derivations).iter().map(part).collect()
}

pub(super) fn latex(document: &Document, derivations: &Derivations) -> String {
    fn step(document: &Document, figure: &Figure) -> String {
        let above: Vec<String> = figure.above.iter().map(|above| step(document, above)).collect();
        format!(
            "\\step{{{}}}{{{}}}{{{}}}",
            latex_text(&document.label(figure.by)),
            above.join("\\quad\n"),
            figure.sequent
        )
    }
    let part = |(title, figure): &(Label, Figure)| {
        format!(
            "\\subsection*{{{}}}\n\\begin{{fitted}}${}$\\end{{fitted}}\n",
            document.title(*title),
            step(document, figure)
        )
    };
    let command = r"\newcommand\step[3]{\begin{array}[b]{@{}c@{}}#2\\\hline\rule{0pt}{2.4ex}#3\end{array}\,\raisebox{1.9ex}{\why{#1}}}";
    format!("{command}\n{}", document.parts(derivations).iter().map(part).collect::<String>())
}
