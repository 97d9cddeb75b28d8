//! Proofs and countermodels in the formats that people and programs read.

mod dot;
mod html;
mod json;
mod latex;
mod layout;
mod text;

pub use html::{escape_html, html_page};
pub use json::json_string;

use super::{Kripke, Label, OpenBranch, Picture, Row};
use crate::calculus::Calculus;
use crate::term::{Printer, Style, Term, Terms};

/// Every rendered document has these words near its start.
pub const SIGNATURE: &str = "Written by Pgeon";

/// A way to show evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// Plain text.
    Text,
    /// A LaTeX document that uses the `forest` package.
    Latex,
    /// A Graphviz graph.
    Dot,
    /// One self-contained page.
    Html,
    /// One JSON object.
    Json,
}

/// What there is to show.
pub(crate) enum Evidence<'a> {
    Closed(&'a Picture),
    Open(&'a [OpenBranch], Option<&'a Kripke>),
    Nothing,
}

pub(crate) struct Document<'a> {
    calculus: &'a Calculus,
    printer: Printer<'a>,
    problem: &'a str,
    status: &'a str,
}

/// The longest formula, in bytes, in the formats that people read.
const LONGEST_SHOWN: usize = 2000;
/// The formulas of one document share this many bytes, since a deep one would appear in every row; but each gets a few.
const ALL_SHOWN: usize = 32 << 20;
const SHORTEST_SHOWN: usize = 80;

pub(crate) fn render(
    calculus: &Calculus,
    terms: &Terms,
    evidence: &Evidence,
    format: Format,
    problem: &str,
    status: &str,
) -> String {
    let style = if format == Format::Latex { Style::Latex } else { Style::Text };
    let formulas = match evidence {
        Evidence::Closed(picture) => picture.rows(),
        Evidence::Open(branches, _) => branches.iter().map(|branch| branch.formulas.len()).sum(),
        Evidence::Nothing => 0,
    };
    let share = (ALL_SHOWN / formulas.max(1)).max(SHORTEST_SHOWN);
    let longest = match format {
        Format::Json => share,
        Format::Latex | Format::Dot => share.min(LONGEST_SHOWN / 4),
        Format::Text | Format::Html => share.min(LONGEST_SHOWN),
    };
    let printer = Printer::new(terms, &calculus.signature.notation, style).abbreviate(longest);
    let document = Document { calculus, printer, problem, status };
    match format {
        Format::Text => text::render(&document, evidence),
        Format::Latex => latex::render(&document, evidence),
        Format::Dot => dot::render(&document, evidence),
        Format::Html => html::render(&document, evidence),
        Format::Json => json::render(&document, evidence),
    }
}

/// The line that reports a status. A name cannot break it.
pub fn status_line(status: &str, problem: &str) -> String {
    format!("% SZS status {status} for {}", problem.replace(char::is_control, " "))
}

impl Document<'_> {
    fn status_line(&self) -> String {
        status_line(self.status, self.problem)
    }

    fn show(&self, term: Term) -> String {
        self.printer.show(term)
    }

    fn list(&self, terms: &[Term]) -> String {
        terms.iter().map(|&term| self.show(term)).collect::<Vec<_>>().join(", ")
    }

    fn label(&self, label: Label) -> String {
        match label {
            Label::Given => "given".to_string(),
            Label::Rule(rule) => self.calculus.rules[rule.0].name.to_string(),
            Label::Lemma(number) => format!("lemma {number}"),
            Label::Conclusion => "conclusion".to_string(),
            Label::Merged(rule) => format!("joins another branch by {}", self.calculus.rules[rule.0].name),
            Label::Part(number) => format!("see part {number}"),
        }
    }

    fn title(&self, label: Label) -> String {
        match label {
            Label::Lemma(number) => format!("Lemma {number}"),
            Label::Part(number) => format!("Part {number}"),
            _ => "Proof".to_string(),
        }
    }

    /// A row's rule and premises.
    fn reason(&self, row: &Row) -> String {
        let premises: Vec<String> = row.from.iter().map(usize::to_string).collect();
        format!("{} {}", self.label(row.by), premises.join(", ")).trim_end().to_string()
    }

    /// What the frame conditions add to the edges that are drawn.
    fn frame_note(&self, model: &Kripke) -> Option<String> {
        let conditions: Vec<String> =
            model.frame.iter().map(|condition| format!("{condition:?}").to_lowercase()).collect();
        (!conditions.is_empty())
            .then(|| format!("The relation is the {} closure of these edges.", conditions.join(", ")))
    }
}
