//! Formats that we know and do not read. They are looked for in a text that has been refused, to give a better reason than
//! its first syntax error. Only those whose lines start with labels are looked for beforehand, since such a line could
//! pass for a premise with a name.

use super::tptp;
use crate::cursor::Cursor;
use crate::{Fault, InputError};

/// What starts a comment line in any of the formats.
const COMMENTS: &[&str] = &["%", "#", ";", "//", "--"];

/// How the formats start, after comments. Case and layout do not count.
const OPENINGS: [(&str, &[&str]); 15] = [
    ("SMT-LIB", &["(set-logic", "(set-info", "(set-option", "(declare-", "(define-fun", "(define-sort"]),
    ("KRSS", &["(define-concept", "(define-primitive-", "(defconcept", "(defprim", "(in-tbox", "(in-knowledge-base"]),
    ("PDDL", &["(define(domain", "(define(problem"]),
    ("Common Logic", &["(cl-text", "(cl:text", "(cl-module", "(cl-comment", "(cl:comment"]),
    ("TLSF", &["info{"]),
    ("SPASS's DFG", &["begin_problem("]),
    ("OWL's functional syntax", &["prefix(:", "prefix(owl:", "prefix(rdf", "prefix(xsd:", "ontology(<"]),
    ("OWL's Manchester syntax", &["prefix::", "prefix:owl:", "prefix:rdf", "prefix:xsd:", "ontology:<"]),
    ("Turtle", &["@prefix", "@base"]),
    ("OBO", &["format-version:"]),
    ("HOA", &["hoa:v1"]),
    ("TRP++'s clauses", &["and(["]),
    ("Promela", &["never{"]),
    ("OPB", &["*#variable="]),
    ("JSON", &["{\"", "[{\""]),
];

/// More characters than any opening has.
const OPENING_LENGTH: usize = 40;

/// The refusal that names the text's format, if we know it; and else the reader's own.
pub(super) fn explain(text: &str, name: &str, refusal: InputError) -> InputError {
    if matches!(refusal.fault, Fault::Limit(_)) || tptp::starts_with_statement(text) {
        return refusal;
    }
    let cursor = Cursor::new(text, name, COMMENTS);
    let Some(format) = by_opening(cursor.rest()).or_else(|| by_lines(cursor.rest())) else { return refusal };
    let message = format!(
        "this looks like {format}, a format that is not supported. \
        A prover reads its calculus's notation, TPTP, QMLTP, Prover9, InToHyLo, KSP, LWB and DIMACS CNF"
    );
    cursor.error(Fault::Inappropriate, cursor.at, &message)
}

fn by_opening(text: &str) -> Option<&'static str> {
    let opening: String = text.chars().filter(|character| !character.is_whitespace()).take(OPENING_LENGTH).collect();
    let opening = opening.to_lowercase();
    let opens = |starts: &[&str]| starts.iter().any(|start| opening.starts_with(start));
    if opens(&["<?xml", "<!doctype", "<rdf:rdf", "<ontologyxmlns"]) {
        return Some(kind_of_xml(text));
    }
    OPENINGS.iter().find(|(_, starts)| opens(starts)).map(|&(format, _)| format)
}

fn kind_of_xml(text: &str) -> &'static str {
    if text.contains("<rdf:RDF") {
        "OWL in RDF/XML"
    } else if text.contains("<Ontology") {
        "OWL/XML"
    } else {
        "XML or HTML"
    }
}

/// The formats that no fixed opening gives away.
fn by_lines(text: &str) -> Option<&'static str> {
    let is_comment = |line: &str| COMMENTS.iter().any(|start| line.starts_with(start));
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    let has_line = |starts: &[&str]| lines().any(|line| starts.iter().any(|start| line.starts_with(start)));
    let first_line: Vec<&str> = lines().next()?.split_whitespace().take(3).collect();
    match first_line[..] {
        ["MODULE", module, ..] if module.starts_with(char::is_alphabetic) => Some("an SMV model"),
        ["aag" | "aig", count, _] if is_number(count) => Some("AIGER"),
        [number, "sort", "bitvec" | "array"] if is_number(number) => Some("BTOR2"),
        ["PREFIX", prefix, _] if prefix.ends_with(':') => Some("Turtle or SPARQL"),
        _ if has_line(&["(check-sat"]) => Some("SMT-LIB"),
        _ if has_line(&["Prefix(", "Ontology("]) && has_line(&["Declaration(", "SubClassOf("]) => {
            Some("OWL's functional syntax")
        }
        _ if has_frames(text) => Some("OWL's Manchester syntax"),
        _ if has_line(&["proctype ", "active proctype ", "active [", "init {"]) => Some("Promela"),
        _ if has_line(&["formula_list(", "list(usable)", "list(sos)"]) => Some("Otter's input"),
        _ if is_weighted_cnf(lines()) => Some("WCNF"),
        _ if lines().any(is_program_clause) => Some("LOP or Prolog"),
        _ => None,
    }
}

/// Whether a text is in one of the formats whose lines would pass for formulas with names. These are looked for
/// before a text is read.
pub(super) fn has_labelled_lines(text: &str) -> bool {
    has_frames(text) || text.trim_start().starts_with("HOA:") && text.contains("--BODY--")
}

/// Whether a text has the frames of OWL's Manchester syntax.
fn has_frames(text: &str) -> bool {
    let has_line = |start: &str| text.contains(start) && text.lines().any(|line| line.trim_start().starts_with(start));
    has_line("Class:") && ["Prefix:", "Ontology:", "SubClassOf:", "EquivalentTo:"].into_iter().any(has_line)
}

fn is_number(word: &str) -> bool {
    word.parse::<i64>().is_ok()
}

/// The MaxSAT format without a header, in which `h` marks a hard clause.
fn is_weighted_cnf<'t>(lines: impl Iterator<Item = &'t str>) -> bool {
    let mut has_hard_clause = false;
    for line in lines.filter(|line| !line.starts_with('c')) {
        has_hard_clause |= line.starts_with("h ");
        if !line.trim_start_matches("h ").split_whitespace().all(is_number) {
            return false;
        }
    }
    has_hard_clause
}

fn is_program_clause(line: &str) -> bool {
    line.ends_with('.') && (line.starts_with("?-") || line.contains(":-") || line.replace("<->", "").contains("<-"))
}
