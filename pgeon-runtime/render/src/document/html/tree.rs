//! A closed tableau as a tree. The style sheet sets branches side by side where there is room, and else one under
//! the other, so that the page never grows wider than its window.

use super::escape_html;
use crate::document::Document;
use crate::{Content, Label, Picture, Row, Sources};

/// Browsers flatten elements that are nested a few hundred deep.
const MOST_SPLITS: usize = 40;

const CONTROLS: &str = r#"<nav>
<button id="first" title="To the start (Home)">Start</button>
<button id="back" title="One step back (←)">Back</button>
<button id="forward" title="One step on (→)">Next</button>
<button id="last" title="The whole proof (End)">End</button>
<output id="progress"></output>
<button id="fold">Fold all</button> <button id="unfold">Unfold all</button>
</nav>
"#;

struct Tree<'a> {
    document: &'a Document<'a>,
    picture: Picture,
    /// The number of branches that each segment ends in.
    leaves: Vec<usize>,
    /// For each of the first lines, the statement that was rewritten to it.
    rewritten: Vec<Option<usize>>,
    out: String,
}

pub(super) fn proof(document: &Document, picture: &Picture, sources: &Sources) -> String {
    let (picture, mut out) = (picture.in_parts(MOST_SPLITS, usize::MAX, usize::MAX), CONTROLS.to_string());
    let (mut problem, mut rewritten) = (String::new(), Vec::new());
    for (place, formula) in picture.givens().into_iter().enumerate() {
        let original = sources.original(formula).filter(|&original| original != formula);
        rewritten.push(original.map(|_| place));
        problem.extend(original.map(|original| {
            let (text, name) = (escape_html(&document.show(original)), &document.names[place]);
            let reason = escape_html(&if name.is_empty() { "given".to_string() } else { format!("given: {name}") });
            format!("<div class=\"row\" id=\"line-g{place}\" data-from=\"\"><span>{text}</span><i>{reason}</i></div>\n")
        }));
    }
    let mut tree = Tree { document, leaves: vec![0; picture.segments.len()], picture, rewritten, out: String::new() };
    for (title, first) in tree.picture.sections.clone() {
        tree.count(first);
        tree.segment(first);
        let (title, problem, rows) =
            (document.title(title), std::mem::take(&mut problem), std::mem::take(&mut tree.out));
        let id = title.to_lowercase().replace(' ', "-");
        out += &format!("<h2 id=\"{id}\">{title}</h2>\n<div class=\"tableau\">\n{problem}{rows}</div>\n");
    }
    out += "<aside id=\"panel\">Point at a step to see its rule and its premises.</aside>\n";
    for (number, rule) in document.calculus.rules.iter().enumerate() {
        out += &format!("<pre hidden id=\"rule-{number}\">{}</pre>\n", escape_html(&rule.source));
    }
    out + "<script>\n" + include_str!("tree.js") + "</script>\n"
}

impl Tree<'_> {
    fn count(&mut self, id: usize) -> usize {
        let children = self.picture.segments[id].children.clone();
        self.leaves[id] = children.into_iter().map(|child| self.count(child)).sum::<usize>().max(1);
        self.leaves[id]
    }

    fn row(&self, row: &Row) -> String {
        let mut from: Vec<String> = row.from.iter().map(usize::to_string).collect();
        let mut reason = escape_html(&self.document.reason(row));
        if let Content::Formula(line, _) = row.content
            && let Some(Some(place)) = self.rewritten.get(line - 1)
        {
            (from, reason) = (vec![format!("g{place}")], "rewriting".to_string());
        }
        let (rule, reason) = match row.by {
            Label::Rule(rule) | Label::Merged(rule) => (format!(" data-rule=\"{}\"", rule.0), reason),
            Label::Lemma(number) => (String::new(), format!("<a href=\"#lemma-{number}\">{reason}</a>")),
            Label::Part(number) => (String::new(), format!("<a href=\"#part-{number}\">{reason}</a>")),
            Label::Given | Label::Conclusion => (String::new(), reason),
        };
        let (attributes, content) = match row.content {
            Content::Formula(number, formula) => (
                format!("class=\"row\" id=\"line-{number}\""),
                format!("<b>{number}.</b> {}", escape_html(&self.document.show(formula))),
            ),
            Content::Closed => ("class=\"row closed\"".to_string(), "×".to_string()),
            Content::Restart => ("class=\"row restart\"".to_string(), "new branch".to_string()),
            Content::End => ("class=\"row\"".to_string(), "⋮".to_string()),
        };
        format!(
            "<div {attributes}{rule} data-from=\"{}\"><span>{content}</span><i>{reason}</i></div>\n",
            from.join(" ")
        )
    }

    fn segment(&mut self, id: usize) {
        let own = &self.picture.segments[id];
        let (rows, children): (String, _) = (own.rows.iter().map(|row| self.row(row)).collect(), own.children.clone());
        self.out += &rows;
        if children.is_empty() {
            return;
        }
        self.out += &format!("<div class=\"split\"><div class=\"fork of-{}\">\n", children.len());
        for (place, &child) in children.iter().enumerate() {
            let (share, title) = (self.leaves[child].min(8), format!("branch {} of {}", place + 1, children.len()));
            self.out +=
                &format!("<details open style=\"flex-grow:{share}\"><summary aria-label=\"{title}\"></summary>\n");
            self.segment(child);
            self.out += "</details>\n";
        }
        self.out += "</div></div>\n";
    }
}
