//! The copy of the runtime in a generated crate. It has only the engines that the crate's plan needs.

use super::lock;
use crate::error::Error;
use crate::lower::Lowered;
use pgeon_engines::links;
use pgeon_engines::plan::{Linked, Part};
use std::collections::BTreeMap;

/// The text of each file of a crate, by its path.
type Files = BTreeMap<String, String>;

/// The path and the text of each source file of the runtime.
pub(super) type Source<'s> = &'s [(&'s str, &'s str)];

/// The name and text of Pgeon's licences, which cover the runtime.
pub const LICENCES: [(&str, &str); 2] =
    [("LICENSE-APACHE", bundled!("LICENSE-APACHE")), ("LICENSE-MIT", bundled!("LICENSE-MIT"))];

const MANIFESTS: [(&str, &str); 6] = [
    ("Cargo.toml", bundled!("templates/runtime/runtime.toml.tera")),
    ("core/Cargo.toml", bundled!("templates/runtime/core.toml.tera")),
    ("engines/Cargo.toml", bundled!("templates/runtime/engines.toml.tera")),
    ("formats/Cargo.toml", bundled!("templates/runtime/formats.toml.tera")),
    ("render/Cargo.toml", bundled!("templates/runtime/render.toml.tera")),
    ("sat/Cargo.toml", bundled!("templates/runtime/sat.toml.tera")),
];

/// A feature of the crate `pgeon-engines`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Feature {
    Clausal,
    Learning,
    Models,
    Search,
    Unification,
}

impl Feature {
    const ALL: [Feature; 5] =
        [Feature::Clausal, Feature::Learning, Feature::Models, Feature::Search, Feature::Unification];

    fn name(self) -> &'static str {
        match self {
            Feature::Clausal => "clausal",
            Feature::Learning => "learning",
            Feature::Models => "models",
            Feature::Search => "search",
            Feature::Unification => "unification",
        }
    }

    /// The modules that it switches on.
    fn modules(self) -> &'static [&'static str] {
        match self {
            Feature::Clausal => &["clausal"],
            Feature::Learning => &["game", "instances", "learning"],
            Feature::Models => &["models"],
            Feature::Search => &["search"],
            Feature::Unification => &["unification"],
        }
    }

    /// Whether a file of the runtime is in one of those.
    fn owns(self, path: &str) -> bool {
        let module = path.strip_prefix("engines/src/").and_then(|inside| inside.split(['/', '.']).next());
        module.is_some_and(|module| self.modules().contains(&module))
    }

    /// The code that a plan can link only with this feature.
    fn links(self) -> &'static [Linked] {
        match self {
            Feature::Clausal => &[links::FINITE_MODELS, links::SATURATION],
            Feature::Learning => &[
                links::FINITE_MODELS,
                links::LEARNING,
                links::LEARNING_IN_SCOPES,
                links::LEARNING_WITH_EVENTUALITIES,
                links::LEARNING_WITH_INSTANCES,
                links::SATURATION,
            ],
            Feature::Models => &[],
            Feature::Search => &[links::SEARCH],
            Feature::Unification => &[links::UNIFICATION],
        }
    }

    fn is_linked_by(self, part: &Part) -> bool {
        part.linked.iter().any(|linked| self.links().contains(linked))
            || part.simpler.as_ref().is_some_and(|(_, simpler)| self.is_linked_by(simpler))
    }
}

/// What a crate needs of the runtime.
pub(super) struct Needs {
    features: Vec<Feature>,
    readers: Readers,
}

/// When a crate compiles the readers and the renderers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readers {
    Always,
    WithCommandLine,
}

impl Needs {
    pub fn of(lowered: &Lowered, readers: Readers) -> Self {
        let is_needed = |feature: &Feature| match feature {
            Feature::Models => lowered.calculus.signature.semantics.is_some(),
            _ => lowered.plans.iter().flatten().any(|part| feature.is_linked_by(part)),
        };
        Needs { features: Feature::ALL.into_iter().filter(is_needed).collect(), readers }
    }

    fn has_sat(&self) -> bool {
        self.features.contains(&Feature::Learning) || self.features.contains(&Feature::Models)
    }

    fn carries(&self, path: &str) -> bool {
        if path.starts_with("sat/") {
            return self.has_sat();
        }
        Feature::ALL.iter().all(|feature| self.features.contains(feature) || !feature.owns(path))
    }

    /// The folder `runtime`, and the lock file of a crate that has it and is called `library`.
    pub fn files(&self, library: &str, source: Source) -> Result<Files, Error> {
        let features: Vec<String> = self.features.iter().map(|feature| format!("{:?}", feature.name())).collect();
        let mut context = tera::Context::new();
        context.insert("engines", &features.join(", "));
        context.insert("has_sat", &self.has_sat());
        context.insert("is_bare", &(self.readers == Readers::WithCommandLine));
        let mut files = Files::from([("Cargo.lock".to_string(), lock::with_package(library, self.has_sat()))]);
        for (path, template) in MANIFESTS.iter().filter(|(path, _)| self.carries(path)) {
            files.insert(format!("runtime/{path}"), fill(path, template, &context)?);
        }
        for (path, text) in source.iter().chain(&LICENCES).filter(|(path, _)| self.carries(path)) {
            files.insert(format!("runtime/{path}"), text.to_string());
        }
        Ok(files)
    }
}

/// The file at `path`, from its template.
pub(super) fn fill(path: &str, template: &str, context: &tera::Context) -> Result<String, Error> {
    tera::Tera::one_off(template, context, false)
        .map_err(|error| Error::new(format!("the template of {path} is broken: {error}")))
}

/// The same crate with every engine, so that one compiled runtime serves all provers. The linker then leaves out what a
/// plan does not name. If a program has edited the runtime's copy, the crate stays as it is.
pub(crate) fn with_every_engine(files: &Files) -> Result<Files, Error> {
    let library = files.get("Cargo.toml").map_or("", |manifest| lock::field(manifest, "name"));
    let is_there = |feature: &Feature| {
        files.keys().any(|path| path.strip_prefix("runtime/").is_some_and(|path| feature.owns(path)))
    };
    let features = Feature::ALL.into_iter().filter(is_there).collect();
    let own = Needs { features, readers: Readers::Always }.files(library, pgeon_runtime::SOURCE)?;
    let mut all = files.clone();
    if own.iter().all(|(path, text)| files.get(path) == Some(text)) {
        all.extend(
            Needs { features: Feature::ALL.to_vec(), readers: Readers::Always }
                .files(library, pgeon_runtime::SOURCE)?,
        );
    }
    Ok(all)
}
