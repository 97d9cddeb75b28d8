//! Writes a calculus for a semantics: signed rules for truth tables, and labelled ones for truth conditions.

mod conditions;
mod dialects;
mod draft;
mod labelled;
mod language;
mod rule;
mod scope;
mod signs;
mod tables;

use crate::calculus::Spec;
use crate::error::Error;
use draft::Draft;
use language::{Language, quoted};
use pgeon_runtime::Problem;
use pgeon_runtime::calculus::Meaning;

/// The text of a spec with the language and the semantics of this one, and rules of its own.
pub fn derive(spec: &Spec) -> Result<String, Error> {
    let name = &spec.name;
    let Some(semantics) = &spec.signature.semantics else {
        let help = "add a block `semantics { ... }`";
        return Err(Error::new(format!("{name} has no semantics to derive rules from: {help}")));
    };
    let is_recursive = |meaning: &Meaning| matches!(meaning, Meaning::Recursive(..) | Meaning::Path(..));
    if semantics.meanings.iter().flatten().any(is_recursive) {
        let help = "write them as `pgeon library ltl` does";
        return Err(Error::new(format!("no rules can be derived for the fixpoints and paths of {name}: {help}")));
    }
    if let Some((frame, _)) = semantics.frame.iter().find(|(_, condition)| condition.reads_subformulas()) {
        let help = "it speaks of every subformula, and so needs cuts, as in `pgeon library pltl`";
        return Err(Error::new(format!("no rules can be derived for the frame condition `{frame}` of {name}: {help}")));
    }
    let mut draft = Draft::new(Language::new(spec, semantics)?);
    if semantics.values.is_empty() {
        labelled::derive(&mut draft)?;
    } else {
        tables::derive(&mut draft)?;
    }
    let mut text = text(spec, &mut draft);
    if text.len() > crate::LARGEST_SPEC {
        let limit = crate::LARGEST_SPEC >> 20;
        return Err(Error::new(format!("the rules for {name} are larger than the limit of {limit} MB for a spec")));
    }
    let derived = crate::parse("derived", &text)
        .map_err(|error| Error::new(format!("the derived spec does not pass the checker, which is a bug:\n{error}")))?;
    let mut examples = Vec::new();
    // An example may have the signs of the old rules.
    for example in spec.examples.iter().filter(|example| Problem::sequent(&derived.signature, &example.problem).is_ok())
    {
        examples.push(format!(
            "example {} {}",
            if example.closed { "closed" } else { "open" },
            quoted(&example.problem)
        ));
    }
    if !examples.is_empty() {
        text += &format!("\n{}", lines(&examples, ""));
    }
    Ok(text)
}

fn lines(lines: &[String], indent: &str) -> String {
    lines.iter().map(|line| format!("{indent}{line}\n")).collect()
}

/// The derived spec, up to its examples.
fn text(spec: &Spec, draft: &mut Draft) -> String {
    let doc = spec.doc.first().cloned().unwrap_or_else(|| format!("The logic {}.", spec.name));
    let mut paragraphs = vec![format!("//! {doc}\n//!\n//! The rules are derived from the semantics at the end.\n")];
    paragraphs.extend(draft.language.declarations().iter().map(|paragraph| lines(paragraph, "")));
    paragraphs.push(lines(&draft.declarations, ""));
    paragraphs.extend(draft.calculus());
    let [own, added] = [&draft.language.definitions(), &draft.meanings].map(|meanings| lines(meanings, "  "));
    paragraphs.push(format!("semantics {{\n{own}\n{added}}}\n"));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n")
}
