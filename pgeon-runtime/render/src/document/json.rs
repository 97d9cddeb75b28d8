//! Evidence as one JSON object.

use super::{Document, Evidence, Heading};
use crate::{Content, Label, Picture, Row};
use pgeon_core::evidence::{Kripke, OpenBranch, Table};
use pgeon_core::term::Term;

/// The relation of a larger model is left to the reader to complete from its edges and frame.
const MOST_WORLDS_CLOSED: usize = 1000;

/// `text` as a JSON string, which is also safe inside an HTML page.
pub fn json_string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_string(),
        _ if c.is_control() || c == '<' => format!("\\u{:04x}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// A JSON array of values that are JSON already.
pub fn array<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

fn formulas(document: &Document, terms: &[Term]) -> String {
    array(terms.iter().map(|&term| json_string(&document.show(term))))
}

fn optional(document: &Document, term: Option<Term>) -> String {
    term.map_or("null".to_string(), |term| json_string(&document.show(term)))
}

/// An object that is not closed yet.
pub(super) fn head(heading: &Heading) -> String {
    let [comment, problem, status, szs] =
        [super::SIGNATURE, heading.problem, heading.status, &heading.status_line()].map(json_string);
    format!("{{\"comment\":{comment},\"problem\":{problem},\"status\":{status},\"szs\":{szs}")
}

pub(super) fn body(document: &Document, evidence: &Evidence) -> String {
    match evidence {
        Evidence::Closed(picture, ..) => proof(document, picture),
        Evidence::Open(it) => {
            let model = it.model.map_or("null".to_string(), |model| kripke(document, model));
            format!(",\"branches\":{},\"model\":{model}", open(document, it.branches))
        }
    }
}

pub(super) fn remarks(note: Option<&str>, axioms: &[&str]) -> String {
    let note = note.map(|note| format!(",\"note\":{}", json_string(note)));
    let axioms =
        (!axioms.is_empty()).then(|| format!(",\"axioms\":{}", array(axioms.iter().copied().map(json_string))));
    note.into_iter().chain(axioms).collect()
}

fn proof(document: &Document, picture: &Picture) -> String {
    let row = |row: &Row| {
        let content = match row.content {
            Content::Formula(line, it) => {
                format!("\"formula\",\"line\":{line},\"formula\":{}", optional(document, Some(it)))
            }
            Content::Closed => "\"closed\"".to_string(),
            Content::Restart => "\"restart\"".to_string(),
            Content::End => "\"end\"".to_string(),
        };
        let name = document.name(row).map(|name| format!(",\"name\":{}", json_string(name))).unwrap_or_default();
        format!(
            "{{\"kind\":{content},\"rule\":{},\"premises\":{}{name}}}",
            json_string(&document.label(row.by)),
            array(&row.from)
        )
    };
    let segments = picture.segments.iter().map(|segment| {
        format!("{{\"rows\":{},\"children\":{}}}", array(segment.rows.iter().map(row)), array(&segment.children))
    });
    let sections = picture
        .sections
        .iter()
        .map(|&(title, root)| format!("{{\"title\":\"{}\",\"root\":{root}}}", document.title(title)));
    format!(",\"sections\":{},\"segments\":{}", array(sections), array(segments))
}

fn open(document: &Document, branches: &[OpenBranch]) -> String {
    array(branches.iter().map(|branch| {
        let edges = branch.edges.iter().map(|edge| {
            let (rule, premises) =
                (json_string(&document.label(Label::Rule(edge.rule))), formulas(document, &edge.premises));
            format!("{{\"rule\":{rule},\"premises\":{premises},\"target\":{}}}", edge.target)
        });
        format!("{{\"formulas\":{},\"edges\":{}}}", formulas(document, &branch.formulas), array(edges))
    }))
}

fn kripke(document: &Document, model: &Kripke) -> String {
    let worlds = model.worlds.iter().map(|world| {
        let (label, facts) = (optional(document, world.label), formulas(document, &world.facts));
        format!("{{\"branch\":{},\"label\":{label},\"facts\":{facts}}}", world.branch)
    });
    let edges = model
        .edges
        .iter()
        .map(|&(from, to, via)| format!("{{\"from\":{from},\"to\":{to},\"via\":{}}}", optional(document, via)));
    let frame = array(model.frame.iter().map(|condition| format!("\"{condition:?}\"").to_lowercase()));
    let small = model.worlds.len() <= MOST_WORLDS_CLOSED;
    let relation = if small { array(model.relation().iter().map(array)) } else { "null".to_string() };
    let table = |table: &Table| {
        let entry =
            |&(term, value): &(Term, Option<Term>)| array([optional(document, Some(term)), optional(document, value)]);
        format!("{{\"title\":{},\"entries\":{}}}", json_string(&table.title), array(table.entries.iter().map(entry)))
    };
    let (worlds, edges, tables, checked) =
        (array(worlds), array(edges), array(model.tables.iter().map(table)), model.is_checked);
    format!(
        "{{\"worlds\":{worlds},\"edges\":{edges},\"frame\":{frame},\"relation\":{relation},\"tables\":{tables},\"checked\":{checked}}}"
    )
}
