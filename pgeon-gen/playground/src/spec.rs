//! What the page shows of a spec.

use pgeon_gen::diagnostics::{Diagnostic, Report};
use pgeon_gen::syntax::{LIBRARY, summary};
use pgeon_gen::{Error, Spec};
use pgeon_runtime::term::{Form, Kind, Piece, Sort, Symbol};
use serde_json::{Value, json};

pub fn library() -> Value {
    let calculi = LIBRARY.iter().filter(|file| !file.0.contains('/')).map(|(name, text)| {
        let about = summary(text).trim_end_matches('.');
        json!({ "name": name.trim_end_matches(".pg"), "about": about, "spec": text })
    });
    json!({ "calculi": calculi.collect::<Vec<Value>>() })
}

/// Each with its place in the spec's own text, counted as JavaScript does. An error in an import stands at that.
fn diagnostics(report: &Report) -> Vec<Value> {
    let convert = |Diagnostic { is_error, message, span, help }| {
        let [start, end] = [span.start, span.end].map(|offset| report.sources[0].text[..offset].encode_utf16().count());
        let severity = if is_error { "error" } else { "warning" };
        json!({ "from": start, "to": end, "severity": severity, "message": format!("{message}\n{help}") })
    };
    report.seen_from(0).map(convert).collect()
}

/// For each symbol that a problem can have and that has a notation: its name, and its spellings with `_` for the holes.
fn signs(spec: &Spec) -> Vec<Value> {
    let signature = &spec.signature;
    let spelling = |form: &Form| {
        form.pieces.iter().map(|it| if let Piece::Token(token) = it { token } else { "_" }).collect::<String>()
    };
    // The others are signs and labels, or what only rewriting brings.
    let is_for_users = |form: &Form| {
        let (symbol, formula) = (&signature.symbols[form.sym.0 as usize], signature.formula_sort());
        let is_index = |it: &Symbol| it.sort == formula && it.args.len() > 1 && it.args.contains(&symbol.sort);
        let is_inner = |sort: &Sort| {
            signature.symbols.iter().any(|it| it.kind != Kind::Connective && it.sort == *sort && *sort != formula)
        };
        signature.marker(form.sym).is_none()
            && (symbol.sort == formula || signature.symbols.iter().any(is_index))
            && !symbol.args.iter().any(is_inner)
    };
    let sign = |forms: &[Form]| json!({ "name": signature.symbols[forms[0].sym.0 as usize].name, "spellings": forms.iter().map(spelling).collect::<Vec<_>>() });
    signature
        .notation
        .forms
        .chunk_by(|one, other| one.sym == other.sym)
        .filter(|forms| is_for_users(&forms[0]))
        .map(sign)
        .collect()
}

pub fn describe(parsed: Result<Spec, Error>) -> Result<Value, Error> {
    match parsed {
        Ok(mut spec) => {
            spec.report.diagnostics.extend(pgeon_gen::check::lint(&spec));
            let examples: Vec<&str> = spec.examples.iter().map(|example| example.problem.as_str()).collect();
            let imports: Vec<Value> =
                spec.report.sources[1..].iter().map(|it| json!({ "name": it.name, "text": it.text })).collect();
            Ok(
                json!({ "diagnostics": diagnostics(&spec.report), "signs": signs(&spec), "examples": examples, "imports": imports }),
            )
        }
        Err(Error::Spec(report)) => Ok(json!({ "diagnostics": diagnostics(&report) })),
        Err(error) => Err(error),
    }
}
