//! Proofs and countermodels in the formats that people and programs read.

mod derivation;
mod dot;
mod html;
mod json;
mod latex;
mod layout;
mod text;

pub use html::{escape_html, html_page};
pub use json::{array as json_array, json_string};
pub use layout::MOST_WORLDS;
pub use text::szs_block;

use super::description::describe;
use super::sequents::Derivations;
use super::{Content, Label, Picture, Row, Sources};
use pgeon_core::calculus::{Calculus, Signature};
use pgeon_core::evidence::{Kripke, OpenBranch, Structure, Table};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Printer, Style, Term, Terms};
use pgeon_formats::Problem;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

/// Every rendered document has these words near its start.
pub const SIGNATURE: &str = "Written by Pgeon";

/// A way to show evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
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
pub enum Evidence<'a> {
    /// With its derivations, if it is to be shown as sequents.
    Closed(&'a Picture, &'a Sources<'a>, Option<&'a Derivations>),
    /// The open branches, or a model.
    Open(&'a Open<'a>),
}

/// What stands behind an open answer.
pub struct Open<'a> {
    /// The saturated branch, and those that were started from it.
    pub branches: &'a [OpenBranch],
    /// The countermodel, if there is one.
    pub model: Option<&'a Kripke>,
    /// The model in TPTP's format.
    pub interpretation: Option<String>,
    /// The values of the problem's subformulas at each world.
    pub extensions: FxHashMap<Term, Vec<u32>>,
    /// What is missing or wrong.
    pub note: Option<String>,
}

/// All that is known of a document before its evidence is drawn.
pub struct Heading<'a> {
    /// The format to write.
    pub format: Format,
    /// The problem's name.
    pub problem: &'a str,
    /// Its SZS status.
    pub status: &'a str,
}

pub(crate) struct Document<'a> {
    calculus: &'a Calculus,
    terms: &'a Terms,
    problem: &'a Problem,
    printer: Printer<'a>,
    heading: &'a Heading<'a>,
    /// The names of the statements behind the first lines of a proof, and those of the axioms among them.
    names: Vec<String>,
    axioms: Vec<&'a str>,
    /// Once a limit is reached, formulas are left out, and the document is dropped.
    budget: RefCell<Result<Budget, Stop>>,
}

/// The longest formula, in bytes, in the formats that people read.
const LONGEST_SHOWN: usize = 2000;
/// The formulas of one document share this many bytes, since a deep one would appear in every row; but each gets a few.
const ALL_SHOWN: usize = 32 << 20;
const SHORTEST_SHOWN: usize = 80;

/// The document that shows this evidence, unless a limit comes first.
pub fn render(
    calculus: &Calculus,
    (terms, problem): (&Terms, &Problem),
    evidence: &Evidence,
    heading: &Heading,
    budget: Budget,
) -> Result<String, Stop> {
    let format = heading.format;
    let style = if format == Format::Latex { Style::Latex } else { Style::Text };
    let formulas = match evidence {
        Evidence::Closed(picture, ..) => picture.rows(),
        Evidence::Open(open) => open.branches.iter().map(|branch| branch.formulas.len()).sum(),
    };
    let share = (ALL_SHOWN / formulas.max(1)).max(SHORTEST_SHOWN);
    let longest = match format {
        Format::Json => share,
        Format::Latex | Format::Dot => share.min(LONGEST_SHOWN / 4),
        Format::Text | Format::Html => share.min(LONGEST_SHOWN),
    };
    let printer = Printer::new(terms, &calculus.signature.notation, style).abbreviate(longest);
    budget.afford(formulas * SHORTEST_SHOWN)?;
    let (mut names, mut axioms) = (Vec::new(), Vec::new());
    if let Evidence::Closed(picture, sources, _) = evidence {
        let name = |formula: Term| {
            let names = sources.of(formula).iter().map(|given| given.name.as_str()).filter(|name| !name.is_empty());
            names.collect::<Vec<_>>().join(", ").replace(char::is_control, " ")
        };
        (names, axioms) = (picture.givens().into_iter().map(name).collect(), sources.axioms(&picture.givens()));
    }
    let document =
        Document { calculus, terms, problem, printer, heading, names, axioms, budget: RefCell::new(Ok(budget)) };
    let body = match (format, evidence) {
        (Format::Text, _) => text::body(&document, evidence),
        (Format::Latex, _) => latex::body(&document, evidence),
        (Format::Dot, _) => dot::body(&document, evidence),
        (Format::Html, _) => html::body(&document, evidence),
        (Format::Json, _) => json::body(&document, evidence),
    };
    let Document { budget, axioms, .. } = document;
    budget.into_inner()?;
    let note = if let Evidence::Open(open) = evidence { open.note.as_deref() } else { None };
    Ok(heading.around(body + &heading.remarks(note, if format == Format::Text { &[] } else { &axioms })))
}

/// A model of some formulas as indented lines of text.
pub fn model_text(signature: &Signature, terms: &mut Terms, formulas: &[Term], model: &Structure) -> String {
    let Some(semantics) = &signature.semantics else { return String::new() };
    let calculus = Calculus::new("", signature.clone());
    let mut budget = Budget::new(Default::default());
    let model = describe((&calculus, semantics), (terms, formulas), model, &mut budget).unwrap_or_default();
    let (problem, heading) = (&Problem::default(), &Heading { format: Format::Text, problem: "", status: "" });
    let (printer, budget) = (Printer::new(terms, &calculus.signature.notation, Style::Text), RefCell::new(Ok(budget)));
    let document = Document {
        calculus: &calculus,
        terms,
        problem,
        printer,
        heading,
        names: Vec::new(),
        axioms: Vec::new(),
        budget,
    };
    let mut lines = [document.worlds(&model), document.tables(&model), document.notes(&model)].concat();
    // The last note is about a problem.
    lines.pop();
    lines.iter().map(|line| format!("  {line}\n")).collect()
}

fn axioms_line(axioms: &[&str]) -> Option<String> {
    (!axioms.is_empty()).then(|| format!("Axioms used: {}.", axioms.join(", ").replace(char::is_control, " ")))
}

impl Heading<'_> {
    fn status_line(&self) -> String {
        status_line(self.status, self.problem)
    }

    /// The start of the document, up to its status.
    pub fn head(&self) -> String {
        match self.format {
            Format::Text | Format::Latex => self.status_line() + "\n",
            Format::Dot => dot::head(self),
            Format::Html => html::head(&self.status_line()),
            Format::Json => json::head(self),
        }
    }

    fn around(&self, mut body: String) -> String {
        match self.format {
            Format::Text => {
                body.insert_str(0, &self.head());
                body
            }
            Format::Latex => latex::document(self, &body),
            Format::Dot => dot::document(self, &body),
            Format::Html => html_page(&self.status_line(), &format!("{}: {}", self.problem, self.status), &body),
            Format::Json => format!("{}{body}}}\n", self.head()),
        }
    }

    fn remarks(&self, note: Option<&str>, axioms: &[&str]) -> String {
        let lines = note.map(str::to_string).into_iter().chain(axioms_line(axioms));
        match self.format {
            Format::Text => lines.map(|line| format!("% {line}\n")).collect(),
            Format::Latex => {
                lines.map(|line| format!("\\noindent {}\\par\n", pgeon_core::term::latex_text(&line))).collect()
            }
            Format::Dot => dot::caption(lines.collect()),
            Format::Html => lines.map(|line| format!("<p>{}</p>\n", escape_html(&line))).collect(),
            Format::Json => json::remarks(note, axioms),
        }
    }

    /// The document without evidence.
    pub fn empty(&self) -> String {
        self.around(String::new())
    }

    /// The document with a note in the place of its evidence.
    pub fn note(&self, note: &str, axioms: &[&str]) -> String {
        self.around(self.remarks(Some(note), axioms))
    }
}

/// The line that reports a status. A name cannot break it.
pub fn status_line(status: &str, problem: &str) -> String {
    format!("% SZS status {status} for {}", problem.replace(char::is_control, " "))
}

impl Document<'_> {
    fn show(&self, term: Term) -> String {
        let mut state = self.budget.borrow_mut();
        let Ok(budget) = state.as_mut() else { return String::new() };
        let text = self.printer.show(term);
        if let Err(stop) = budget.spend(1 + text.len() / 16) {
            *state = Err(stop);
        }
        text
    }

    /// The name of the statement that a row shows, if it has one.
    fn name(&self, row: &Row) -> Option<&str> {
        let Content::Formula(line, _) = row.content else { return None };
        self.names.get(line - 1).map(String::as_str).filter(|name| !name.is_empty())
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
        if let Some(name) = self.name(row) {
            return format!("given: {name}");
        }
        let premises: Vec<String> = row.from.iter().map(usize::to_string).collect();
        format!("{} {}", self.label(row.by), premises.join(", ")).trim_end().to_string()
    }

    /// If the logic has eventualities and each world one successor: the worlds in order, and the place to loop back to.
    fn lasso(&self, model: &Kripke) -> Option<(Vec<usize>, usize)> {
        let next: FxHashMap<usize, usize> = model.edges.iter().map(|edge| (edge.0, edge.1)).collect();
        let is_linear =
            model.only_relation.is_some() && model.edges.len() == model.worlds.len() && next.len() == model.edges.len();
        let worlds = std::iter::successors(Some(0), |world| next.get(world).copied()).take(model.worlds.len());
        let worlds: Vec<usize> = (is_linear && self.calculus.has_eventualities()).then(|| worlds.collect())?;
        let back = worlds.iter().position(|world| worlds.last().and_then(|last| next.get(last)) == Some(world))?;
        Some((worlds, back))
    }

    /// A line for each world, with its facts and the worlds that it sees.
    fn worlds(&self, model: &Kripke) -> Vec<String> {
        let mut successors = vec![BTreeMap::<Option<Term>, BTreeSet<usize>>::new(); model.worlds.len()];
        for &(from, to, name) in &model.edges {
            let name = name.filter(|_| model.is_checked && model.only_relation.is_none());
            successors[from].entry(name).or_default().insert(to);
        }
        let arrow = |(name, seen): (&Option<Term>, &BTreeSet<usize>)| {
            let name = name.map(|name| format!("-{}", self.show(name))).unwrap_or_default();
            format!(" {name}-> {}", seen.iter().map(|to| format!("w{to}")).collect::<Vec<_>>().join(", "))
        };
        let line = |number: usize| {
            let arrows: Vec<String> = successors[number].iter().map(arrow).collect();
            format!("w{number} {{{}}}{}", self.list(&model.worlds[number].facts), arrows.join(";"))
        };
        (0..model.worlds.len()).map(line).collect()
    }

    fn entry(&self, &(term, value): &(Term, Option<Term>)) -> String {
        self.show(term) + &value.map(|value| format!(" = {}", self.show(value))).unwrap_or_default()
    }

    /// A line for each table.
    fn tables(&self, model: &Kripke) -> Vec<String> {
        let line = |table: &Table| {
            let entries = table.entries.iter().map(|entry| self.entry(entry)).collect::<Vec<_>>().join(", ");
            if table.title.is_empty() { entries } else { format!("{}: {{{entries}}}", table.title) }
        };
        model.tables.iter().map(line).collect()
    }

    /// How to read a model, and whether it can be trusted.
    fn notes(&self, model: &Kripke) -> Vec<String> {
        let conditions: Vec<String> =
            model.frame.iter().map(|condition| format!("{condition:?}").to_lowercase()).collect();
        let name = model.only_relation.map(|name| &self.terms.symbol(self.terms.head(name)).name);
        let subject = if model.is_checked && name.is_none() { "Each" } else { "The" };
        let closure = format!("{subject} relation is the {} closure of these edges.", conditions.join(", "));
        let name = name.filter(|_| !model.edges.is_empty()).map(|name| format!("The edges are those of {name}."));
        let trust = match model.is_checked {
            true if self.problem.has_conjecture => "Checked: at w0 the premises hold, and the conjecture does not.",
            true => "Checked: at w0 all premises hold.",
            false => "Not checked: the spec has no semantics.",
        };
        name.into_iter().chain((!conditions.is_empty()).then_some(closure)).chain([trust.to_string()]).collect()
    }
}
