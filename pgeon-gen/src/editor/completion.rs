//! What may come next, told by the first word of the declaration at hand. That seldom parses while it is typed.

use super::analysis::{Analysis, Workspace};
use super::names::Space;
use super::places::Lines;
use crate::syntax::ast::Item;
use crate::syntax::{FORMS, LIBRARY, skip, summary};
use lsp_types::{CompletionItem, CompletionItemKind as Kind, TextDocumentPositionParams as Cursor, TextEdit};
use pgeon_core::rules::BuiltIn;
use pgeon_runtime::term::is_name_char;
use std::collections::BTreeMap;

const GENERATORS: [(&str, &str); 8] = [
    ("constant", "a new constant"),
    ("term", "every ground term"),
    ("branch", "every term on the branch"),
    ("fresh", "a new free variable"),
    ("skolem", "a new symbol, applied to the free variables"),
    ("subformula", "every part of the problem"),
    ("names", "the problem's constants, joined by a function"),
    ("fold", "the members of a tail, joined by a function"),
];

fn item(label: &str, kind: Kind, detail: &str) -> CompletionItem {
    CompletionItem {
        label: label.to_string(),
        kind: Some(kind),
        detail: Some(detail.to_string()),
        ..Default::default()
    }
}

fn declared(analysis: &Analysis, space: Space, kind: Kind) -> Vec<CompletionItem> {
    let all = analysis.mentions.iter().filter(|it| it.space == space && it.declares);
    let all: BTreeMap<&str, usize> = all.map(|it| (it.name.as_str(), it.declaration)).collect();
    let source =
        |number: usize| analysis.report.text(analysis.declarations[number].span).lines().next().unwrap_or_default();
    all.into_iter().map(|(name, declaration)| item(name, kind, source(declaration))).collect()
}

/// Each sign that is hard to type, under the name of its symbol.
fn signs(analysis: &Analysis) -> impl Iterator<Item = CompletionItem> {
    analysis.declarations.iter().filter_map(|declaration| {
        let Item::Notation(notation) = &declaration.item else { return None };
        let spelling = &notation.spellings.first()?.text;
        let sign =
            spelling.split('_').map(str::trim).find(|token| !token.is_empty()).filter(|sign| !sign.is_ascii())?;
        let own = item(&format!("{} {sign}", notation.symbol.text), Kind::OPERATOR, spelling);
        Some(CompletionItem {
            filter_text: Some(notation.symbol.text.clone()),
            insert_text: Some(sign.to_string()),
            ..own
        })
    })
}

pub(super) fn complete(workspace: &Workspace, cursor: &Cursor) -> Option<Vec<CompletionItem>> {
    let analysis = workspace.analyse(&cursor.text_document.uri)?;
    let before = &analysis.text()[..analysis.offset(cursor.position)];
    let line = before.rsplit('\n').next()?;
    if let Some(typed) = line.trim_start().strip_prefix("import").and_then(|rest| rest.trim_start().strip_prefix('"')) {
        let range = Lines::new(analysis.text()).range(before.len() - typed.len(), before.len());
        let file = |(name, text): &(&str, &str)| CompletionItem {
            text_edit: Some(TextEdit::new(range, name.to_string()).into()),
            ..item(name, Kind::FILE, summary(text))
        };
        return Some(LIBRARY.iter().filter(|_| !typed.contains('"')).map(file).collect());
    }
    let start = line.trim_end_matches(is_name_char);
    let starts_declaration = |line: &&str| FORMS.iter().any(|form| line.split_whitespace().next() == Some(form.0));
    let first = before
        .lines()
        .rev()
        .map(skip)
        .find(starts_declaration)
        .into_iter()
        .flat_map(str::split_whitespace)
        .find(|&it| it != "main");
    let mut items = match first.filter(|_| !start.is_empty()) {
        _ if line.contains("//") || line.matches('"').count() % 2 == 1 => return Some(Vec::new()),
        _ if start.ends_with('@') => {
            let own = GENERATORS.iter().map(|(name, meaning)| item(name, Kind::FUNCTION, meaning));
            let conditions = BuiltIn::ALL.iter().map(|usage| item(usage.name, Kind::FUNCTION, usage.summary));
            return Some(own.chain(conditions).chain(declared(&analysis, Space::Extern, Kind::FUNCTION)).collect());
        }
        None => Vec::new(),
        Some("strategy" | "claim") => declared(&analysis, Space::Step, Kind::METHOD),
        Some("function" | "binder" | "extern" | "sequents") => declared(&analysis, Space::Type, Kind::CLASS),
        Some(_) => declared(&analysis, Space::Symbol, Kind::FUNCTION).into_iter().chain(signs(&analysis)).collect(),
    };
    let keywords = FORMS.iter().filter(|_| matches!(start.trim(), "" | "main" | "tree"));
    items.extend(keywords.map(|form| item(form.0, Kind::KEYWORD, &form.1.replace('`', ""))));
    Some(items)
}
