//! Evidence as one self-contained page.

mod model;
mod tree;

use super::{Document, Evidence};
use pgeon_core::calculus::{Calculus, Input};

/// A problem with more statements has the others counted.
const MOST_STATEMENTS: usize = 200;

/// `text` for an element or a quoted attribute.
pub fn escape_html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(super) fn head(comment: &str) -> String {
    format!("<!DOCTYPE html>\n<!-- {}\n{}\n-->\n", super::SIGNATURE, escape_html(comment))
}

/// A page with Pgeon's style. The comment and the title are text; the body is HTML.
pub fn html_page(comment: &str, title: &str, body: &str) -> String {
    let (head, title, style) = (head(comment), escape_html(title), include_str!("page.css"));
    format!(
        "{head}<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n<style>\n{style}</style>\n\
         </head>\n<body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n"
    )
}

pub(super) fn body(document: &Document, evidence: &Evidence) -> String {
    let Calculus { name, about, .. } = document.calculus;
    let logic = escape_html(&if about.is_empty() { name.clone() } else { format!("{name}: {about}") });
    let typed = document.problem.text.as_ref().map(|text| format!("<p><code>{}</code></p>\n", escape_html(text)));
    let preface = format!("<p class=\"logic\">{logic}</p>\n{}", typed.unwrap_or_default());
    match evidence {
        Evidence::Closed(.., Some(derivations)) => preface + &super::derivation::html(document, derivations),
        Evidence::Closed(picture, sources, _) => preface + &tree::proof(document, picture, sources),
        Evidence::Open(open) => preface + &statements(document, open) + &model::open(document, open),
    }
}

/// The problem as it was read. Where it is known, each subformula says where it holds.
fn statements(document: &Document, open: &super::Open) -> String {
    let (givens, mut out) = (&document.problem.givens, "<div class=\"problem\">\n".to_string());
    for given in givens.iter().take(MOST_STATEMENTS) {
        let role = match given.role {
            Input::Conjecture => "conjecture",
            Input::Global => "premise, everywhere",
            _ => "premise",
        };
        let (formula, name) = (model::marked(document, open, given.formula), escape_html(&given.name));
        out += &format!("<div class=\"row\"><span>{formula}</span><i>{role} {name}</i></div>\n");
    }
    let more = givens.len().checked_sub(MOST_STATEMENTS).filter(|&more| more > 0);
    out + &more.map(|more| format!("<p>and {more} more statements</p>\n")).unwrap_or_default() + "</div>\n"
}
