//! The library's calculi, changed in ways that keep their logic. The unchanged calculus is the oracle: its proofs are
//! verified, and its models are checked against the semantics.

mod changes;
mod schema;

use crate::judge::{Judge, Opinion, Searcher};
use crate::tally::Tally;
use changes::{CHANGES, Edits};
use fastrand::Rng;
use pgeon_gen::Spec;
use pgeon_gen::syntax::LIBRARY;
use pgeon_gen::tools::random::{Language, Sequent};
use pgeon_runtime::calculus::Input;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

const PROBLEMS: usize = 16;
const DERIVED: &str = "derived from the semantics";
/// The tries at finding a change that applies.
const TRIES: usize = 12;

pub fn constructs() -> Vec<&'static str> {
    CHANGES.iter().map(|change| change.0).chain([DERIVED]).collect()
}

/// The calculi that are built in, each loaded when it is first needed.
pub struct Library(Vec<(&'static str, OnceCell<Judge>)>);

impl Default for Library {
    fn default() -> Self {
        Library(LIBRARY.iter().filter(|entry| !entry.0.contains('/')).map(|entry| (entry.0, OnceCell::new())).collect())
    }
}

impl Library {
    /// A complete calculus that takes conjectures. Those with eventualities are few, and are drawn more often.
    fn choose(&self, rng: &mut Rng) -> &Judge {
        let wants_eventualities = rng.u8(..5) == 0;
        loop {
            let (name, judge) = rng.choice(&self.0).unwrap();
            let judge = judge.get_or_init(|| Judge::new(pgeon_gen::load(name).unwrap(), Vec::new()));
            let spec = &judge.spec;
            let is_prover = spec.strategies[spec.main].complete && spec.signature.mapping(Input::Conjecture).is_some();
            if is_prover && (spec.has_eventualities() || !wants_eventualities) {
                return judge;
            }
        }
    }
}

/// Writes the files of a spec into a folder, with some edits, and returns the path of the spec itself.
fn write(spec: &Spec, folder: &Path, mut edits: Edits) -> PathBuf {
    edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    std::fs::create_dir_all(folder.join("parts")).unwrap();
    let mut paths = Vec::new();
    for (file, source) in spec.report.sources.iter().enumerate() {
        let mut text = source.text.clone();
        for (span, new) in edits.iter().filter(|edit| edit.0.file == file) {
            text.replace_range(span.start..span.end, new);
        }
        let path = source.path.clone().unwrap_or_else(|| folder.join(source.name.trim_start_matches("<library>/")));
        std::fs::write(&path, text).unwrap();
        paths.push(path);
    }
    paths.swap_remove(0)
}

/// A variant of a calculus, the names of its changes, and their text.
fn vary(rng: &mut Rng, original: &Spec, folder: &Path) -> Result<(Spec, Vec<&'static str>, String), String> {
    let (mut spec, mut constructs, mut log) = (original.clone(), Vec::new(), String::new());
    let logic = Spec { examples: Vec::new(), ..original.clone() };
    if rng.u8(..4) == 0
        && let Ok(text) = pgeon_gen::tools::derive::derive(&logic)
    {
        let path = folder.join("derived.pg");
        std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, text)).unwrap();
        spec = pgeon_gen::load(path).map_err(|error| error.to_string())?;
        constructs.push(DERIVED);
    }
    let wanted = rng.usize(1..4);
    for number in 0..TRIES {
        if constructs.len() >= wanted {
            break;
        }
        let (name, change) = rng.choice(CHANGES).unwrap();
        if let Some(edits) = change(rng, &spec, &format!("added{number}")) {
            edits.iter().for_each(|edit| log += &format!("  {name}: {}\n", edit.1.trim()));
            spec = pgeon_gen::load(write(&spec, folder, edits)).map_err(|error| format!("{log}{error}"))?;
            constructs.push(name);
        }
    }
    let warnings = spec.report.render(false);
    if warnings.contains("alternates") || warnings.contains("invariant off") {
        return Err(format!("{log}A false alarm: {warnings}"));
    }
    Ok((spec, constructs, log))
}

/// Varies a calculus of the library and examines it. The files of a finding are kept in a folder with this name.
pub fn examine(library: &Library, rng: &mut Rng, name: &str, tally: &mut Tally) -> Result<(), String> {
    let original = library.choose(rng);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random-specs").join(name);
    let _ = std::fs::remove_dir_all(&folder);
    let heading = format!("A variant of {}, in {}\n", original.spec.name, folder.display());
    let (spec, constructs, log) = vary(rng, &original.spec, &folder).map_err(|error| format!("{heading}{error}"))?;
    tally.specs += 1;
    let mut judge = Judge::new(spec, constructs);
    compare(rng, original, &mut judge, tally).map_err(|finding| format!("{heading}{log}{finding}"))?;
    let _ = std::fs::remove_dir_all(&folder);
    Ok(())
}

/// Few random problems close, so the unchanged calculus first walks to one near the border.
fn near_the_border(
    rng: &mut Rng,
    original: &Judge,
    language: &Language,
    tally: &mut Tally,
) -> Result<(Sequent, Option<Opinion>), String> {
    let mut ask = |rng: &mut Rng, problem: &Sequent| {
        let text = problem.to_string();
        let opinion = original.ask(rng, &original.read(&text)?, Searcher::Default, tally);
        opinion.map_err(|fault| format!("The unchanged calculus on {text}\n{fault}"))
    };
    let size = rng.usize(2..9);
    let mut problem = language.problem(rng, size);
    let mut opinion = ask(rng, &problem)?;
    for _ in 0..rng.usize(..8) {
        if opinion.as_ref().is_some_and(|opinion| opinion.closes) && rng.u8(..4) > 0 {
            break;
        }
        problem = language.vary(rng, &problem);
        opinion = ask(rng, &problem)?;
    }
    Ok((problem, opinion))
}

fn compare(rng: &mut Rng, original: &Judge, variant: &mut Judge, tally: &mut Tally) -> Result<(), String> {
    let language = Language::shared(&[&original.spec, &variant.spec]);
    let as_oracle = |opinion: Opinion| Opinion { name: "the library".to_string(), is_oracle: true, ..opinion };
    for _ in 0..PROBLEMS {
        let (problem, known) = near_the_border(rng, original, &language, tally)?;
        variant.decide(rng, &language.translate(&problem, 1).to_string(), known.map(as_oracle), tally)?;
    }
    // An author's examples close for deeper reasons than random problems do.
    for example in rng.choose_multiple(&original.spec.examples, 2) {
        let known = Opinion { name: String::new(), closes: example.closed, is_oracle: true };
        if variant.read(&example.problem).is_ok() {
            variant.decide(rng, &example.problem, Some(as_oracle(known)), tally)?;
        }
    }
    Ok(())
}
