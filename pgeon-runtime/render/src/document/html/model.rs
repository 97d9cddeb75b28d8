//! A countermodel as a picture, and the open branches.

use super::escape_html;
use crate::Label;
use crate::document::layout::{Layout, layout};
use crate::document::{Document, Open};
use pgeon_core::evidence::{Kripke, OpenBranch};
use pgeon_core::term::Term;

/// Browsers flatten elements that are nested a few hundred deep.
const DEEPEST_MARK: usize = 100;
/// A world in the picture shows no more of its facts than this many letters, in lines of the second number.
const FACTS: (usize, usize) = (120, 24);
const LINE: f64 = 17.0;

/// The most cells of a timeline.
const MOST_CELLS: usize = 100_000;

pub(super) fn open(document: &Document, open: &Open) -> String {
    let mut out = open.model.map(|model| kripke(document, model)).unwrap_or_default();
    out += &branches(document, open.branches, open.model.is_some_and(|model| model.is_checked));
    if !open.extensions.is_empty() {
        out += "<aside id=\"panel\">Point at a part of the problem to see where it holds.</aside>\n";
        out += concat!("<script>\n", include_str!("model.js"), "</script>\n");
    }
    out
}

/// A formula in which each subformula is an element that lists the worlds where it holds.
pub(super) fn marked(document: &Document, open: &Open, formula: Term) -> String {
    let (text, marks) = document.printer.marked(formula);
    let (mut out, mut done, mut ends) = (String::new(), 0, Vec::<usize>::new());
    let mut advance = |out: &mut String, ends: &mut Vec<usize>, to: usize| {
        while let Some(end) = ends.pop_if(|end| *end <= to) {
            *out += &(escape_html(&text[std::mem::replace(&mut done, end)..end]) + "</span>");
        }
        *out += &escape_html(&text[std::mem::replace(&mut done, to)..to]);
    };
    for (range, term) in marks {
        advance(&mut out, &mut ends, range.start);
        let semantics = document.calculus.signature.semantics.as_ref().filter(|_| ends.len() < DEEPEST_MARK);
        let Some((semantics, values)) = semantics.zip(open.extensions.get(&term)) else { continue };
        let sort = document.terms.sort(term);
        let holds = (0..values.len()).filter(|&world| semantics.holding(sort) >> values[world] & 1 == 1);
        let holds: Vec<String> = holds.map(|world| world.to_string()).collect();
        let value = semantics.valued.contains(&sort).then(|| escape_html(&semantics.values[values[0] as usize]));
        let value = value.map(|value| format!(" data-value=\"{value}\"")).unwrap_or_default();
        out += &format!("<span tabindex=\"0\" data-holds=\"{}\"{value}>", holds.join(" "));
        ends.push(range.end);
    }
    advance(&mut out, &mut ends, text.len());
    out
}

fn kripke(document: &Document, model: &Kripke) -> String {
    let row = |line: String| format!("<div class=\"row\">{}</div>\n", escape_html(&line));
    let drawing = layout(model).map(|layout| drawing(document, model, &layout));
    let timeline = document.lasso(model).map(|lasso| timeline(document, model, lasso)).unwrap_or_default();
    let is_cut = model.worlds.iter().any(|world| document.list(&world.facts).chars().count() > FACTS.0);
    let lines = if drawing.is_none() || is_cut { document.worlds(model) } else { Vec::new() };
    let rows: String = lines.into_iter().chain(document.tables(model)).map(row).collect();
    let notes = escape_html(&document.notes(model).join(" "));
    format!("<h2>Countermodel, at w0</h2>\n{timeline}{}{rows}<p>{notes}</p>\n", drawing.unwrap_or_default())
}

/// A row for each atom, and a column for each moment. Those of the loop are shaded.
fn timeline(document: &Document, model: &Kripke, (worlds, back): (Vec<usize>, usize)) -> String {
    let mut atoms: Vec<Term> = model.worlds.iter().flat_map(|world| world.facts.iter().copied()).collect();
    atoms.sort_unstable();
    atoms.dedup();
    if atoms.len() * worlds.len() > MOST_CELLS {
        return String::new();
    }
    let row = |title: &str, tag: &str, cell: &dyn Fn(usize) -> String| {
        let class = |place: usize| if place < back { "" } else { " class=\"loop\"" };
        let cells: String = worlds
            .iter()
            .enumerate()
            .map(|(place, &world)| format!("<{tag}{}>{}</{tag}>", class(place), cell(world)))
            .collect();
        format!("<tr><th scope=\"row\">{}</th>{cells}</tr>\n", escape_html(title))
    };
    let marks = |atom: Term| {
        row(&document.show(atom), "td", &|world| {
            if model.worlds[world].facts.contains(&atom) { "●" } else { "·" }.into()
        })
    };
    let (head, rows) = (row("", "th", &|world| format!("w{world}")), atoms.into_iter().map(marks).collect::<String>());
    format!(
        "<div class=\"timeline\"><table>\n<caption>The shaded moments repeat for ever.</caption>\n{head}{rows}</table></div>\n"
    )
}

/// A world's facts, in short lines.
fn caption(document: &Document, facts: &[Term]) -> Vec<String> {
    let text = document.list(facts);
    let text: String = text.chars().take(FACTS.0).chain((text.chars().count() > FACTS.0).then_some('…')).collect();
    let mut lines = vec![String::new()];
    for word in format!("{{{text}}}").split_inclusive(", ") {
        match lines.last_mut().filter(|line| line.is_empty() || line.chars().count() + word.chars().count() <= FACTS.1)
        {
            Some(line) => *line += word,
            None => lines.push(word.to_string()),
        }
    }
    lines
}

fn drawing(document: &Document, model: &Kripke, layout: &Layout) -> String {
    let captions: Vec<Vec<String>> = model.worlds.iter().map(|world| caption(document, &world.facts)).collect();
    let half = captions.iter().flatten().map(|line| line.chars().count() as f64 * 4.0 + 12.0).fold(48.0, f64::max);
    let rise = captions.iter().map(|lines| lines.len() as f64 * LINE / 2.0 + 14.0).fold(0.0, f64::max);
    let (across, down) = (2.0 * half + 70.0, 2.0 * rise + 60.0);
    let centre = |world: usize| (layout.places[world].0 * across, layout.places[world].1 as f64 * down);
    let (right, bottom) =
        (0..captions.len()).map(centre).fold((0.0, 0.0), |(right, bottom), (x, y)| (x.max(right), y.max(bottom)));
    let (left, top) = (-right - half - 75.0, -rise - 40.0);
    let (width, height) = (-2.0 * left, bottom - 2.0 * top);
    let mut out = format!(
        "<svg role=\"img\" aria-label=\"The countermodel\" width=\"{width}\" viewBox=\"{left} {top} {width} {height}\">\n\
         <marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\">\
         <path d=\"M0 0L8 4L0 8z\"/></marker>\n"
    );
    for (&(from, to), names) in &layout.edges {
        let ((x, y), (u, v)) = (centre(from), centre(to));
        let side = if u > x { rise } else { -rise };
        let (path, middle) = match () {
            () if from == to => (format!("M{} {}c40 -25 40 41 0 16", x + half, y - 8.0), (x + half + 42.0, y)),
            () if v == y + down => (format!("M{x} {}L{u} {}", y + rise, v - rise), ((x + u) / 2.0, (y + v) / 2.0)),
            () if v == y => {
                let bend = y + side + 44.0 * side.signum();
                (
                    format!("M{x} {}Q{} {bend} {u} {}", y + side, (x + u) / 2.0, v + side),
                    ((x + u) / 2.0, (y + side + bend) / 2.0),
                )
            }
            () => {
                let (x, u) = (x - half, u - half);
                (format!("M{x} {y}C{} {y} {} {v} {u} {v}", x - 70.0, u - 70.0), ((x + u) / 2.0 - 52.0, (y + v) / 2.0))
            }
        };
        let name = escape_html(&document.list(names));
        out += &format!(
            "<path class=\"edge\" d=\"{path}\"/><text class=\"name\" x=\"{}\" y=\"{}\">{name}</text>\n",
            middle.0,
            middle.1 + 4.0
        );
    }
    for (world, lines) in captions.iter().enumerate() {
        let ((x, y), class) = (centre(world), if world == 0 { "world root" } else { "world" });
        out += &format!(
            "<g class=\"{class}\" id=\"w{world}\" transform=\"translate({x} {y})\">\
             <rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" rx=\"12\"/>",
            -half,
            -rise,
            2.0 * half,
            2.0 * rise
        );
        let title = if world == 0 { "w0, the root".to_string() } else { format!("w{world}") };
        for (place, line) in [title].iter().chain(lines).enumerate() {
            out += &format!("<text y=\"{}\">{}</text>", 18.0 - rise + place as f64 * LINE, escape_html(line));
        }
        out += "</g>\n";
    }
    out + "</svg>\n"
}

fn branches(document: &Document, branches: &[OpenBranch], are_folded: bool) -> String {
    let mut out = if branches.is_empty() { "" } else { "<h2>Open branches</h2>\n" }.to_string();
    for (number, branch) in branches.iter().enumerate() {
        let open = if are_folded { "" } else { "open " };
        out += &format!("<details {open}id=\"branch-{number}\"><summary>Open branch {number}</summary>\n");
        for &formula in &branch.formulas {
            out += &format!("<div class=\"row\">{}</div>\n", escape_html(&document.show(formula)));
        }
        for edge in &branch.edges {
            let (target, back) = (edge.target, if edge.target <= number { "back to " } else { "" });
            let reason =
                escape_html(&format!("{} {}", document.label(Label::Rule(edge.rule)), document.list(&edge.premises)));
            out += &format!(
                "<div class=\"row\"><a href=\"#branch-{target}\">→ {back}branch {target}</a><i>{reason}</i></div>\n"
            );
        }
        out += "</details>\n";
    }
    out
}
