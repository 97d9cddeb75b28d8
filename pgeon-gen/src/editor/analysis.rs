//! The open files, and what the checker makes of each.

use super::names::{self, Mention};
use super::places::{self, Lines};
use crate::calculus::Spec;
use crate::diagnostics::{Diagnostic, Report, Source, Span};
use crate::project::Builder;
use crate::syntax::ast::{Declaration, Item};
use crate::syntax::{self, LIBRARY, Unsaved, place};
use lsp_types::{DiagnosticSeverity, Location, Position, Uri};
use pgeon_runtime::input::read_text;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::LazyLock;

#[derive(Default)]
pub(super) struct Workspace {
    texts: Unsaved,
    uris: BTreeMap<PathBuf, Uri>,
    /// For each open file, the last spec without errors that it was a part of.
    pub last_good: BTreeMap<PathBuf, Rc<Spec>>,
    /// The folders of all files on disk that diagnostics have depended on.
    pub folders: BTreeSet<PathBuf>,
}

/// A spec with its imports, as seen from one of those files.
pub(super) struct Analysis {
    pub file: usize,
    pub declarations: Vec<Declaration>,
    pub mentions: Vec<Mention>,
    pub report: Report,
    pub spec: Option<Rc<Spec>>,
}

/// Where the library's files are put for an editor to show. Each version of them has a folder of its own.
fn library() -> Option<PathBuf> {
    static VERSION: LazyLock<String> = LazyLock::new(|| {
        crate::project::digest(LIBRARY.iter().flat_map(|file| [file.0.as_bytes(), file.1.as_bytes()]))
    });
    Some(place(&std::path::absolute(Builder::of_user().ok()?.cache).ok()?).join("library").join(&*VERSION))
}

fn write_library(folder: &Path) -> std::io::Result<()> {
    for (path, text) in LIBRARY.iter().map(|(name, text)| (folder.join(name), text)).filter(|file| !file.0.exists()) {
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        std::fs::write(&path, text)?;
        let mut permissions = path.metadata()?.permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(&path, permissions)?;
    }
    Ok(())
}

impl Workspace {
    pub fn set(&mut self, uri: Uri, text: String) {
        let path = place(&places::path(&uri));
        self.texts.insert(path.clone(), text);
        self.uris.insert(path, uri);
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = place(&places::path(uri));
        self.texts.remove(&path);
        self.uris.remove(&path);
        self.last_good.remove(&path);
    }

    fn text(&self, path: &Path) -> Option<String> {
        self.texts.get(path).cloned().or_else(|| read_text(path).ok()).filter(|text| text.len() <= crate::LARGEST_SPEC)
    }

    /// The spec in `root`, if `seen_from` is one of its files.
    fn load(&self, root: &Path, seen_from: &Path) -> Option<Analysis> {
        let text = self.text(root)?;
        let (loaded, report) = syntax::load(
            Source { name: root.display().to_string(), path: Some(root.to_path_buf()), text },
            &self.texts,
        );
        let file = report.sources.iter().position(|it| it.path.as_deref().is_some_and(|it| place(it) == seen_from))?;
        let (mentions, name) = (names::mentions(&loaded, &report), root.file_stem()?.to_string_lossy());
        let (report, spec) = match crate::check::check(&name, &loaded, report) {
            Ok(mut spec) => {
                spec.report.diagnostics.extend(crate::check::lint(&spec));
                (spec.report.clone(), Some(Rc::new(spec)))
            }
            Err(report) => (report, None),
        };
        Some(Analysis { file, declarations: loaded.declarations, mentions, report, spec })
    }

    /// The other specs that import a file, among the open ones and those in its folder and the one above.
    pub fn importers(&self, path: &Path) -> impl Iterator<Item = Analysis> {
        let beside =
            path.ancestors().skip(1).take(2).flat_map(std::fs::read_dir).flatten().flatten().map(|it| it.path());
        let mut beside: Vec<PathBuf> =
            beside.filter(|it| it.extension().is_some_and(|ending| ending == "pg")).map(|it| place(&it)).collect();
        beside.retain(|it| !self.texts.contains_key(it));
        beside.sort();
        let others = self.texts.keys().cloned().chain(beside).filter(move |it| it != path);
        others.filter_map(move |root| self.load(&root, path))
    }

    /// A file with no main strategy is a part, which may make sense only in a spec that imports it.
    pub fn analyse(&self, uri: &Uri) -> Option<Analysis> {
        let path = place(&places::path(uri));
        let own = self.load(&path, &path)?;
        if own.is_whole() { Some(own) } else { self.importers(&path).find(Analysis::is_whole).or(Some(own)) }
    }

    /// The diagnostics of each open file.
    pub fn diagnose(&mut self) -> Vec<(Uri, Vec<lsp_types::Diagnostic>)> {
        let mut all = Vec::new();
        for (path, uri) in self.uris.clone() {
            let Some(analysis) = self.analyse(&uri) else { continue };
            let files = analysis.report.sources.iter().filter_map(|source| source.path.as_deref());
            self.folders.extend(files.filter_map(|file| Some(place(file).parent()?.to_path_buf())));
            self.last_good.extend(analysis.spec.clone().map(|spec| (path, spec)));
            all.push((uri, if analysis.is_library(analysis.file) { Vec::new() } else { analysis.diagnostics() }));
        }
        all
    }

    /// The place of a span for the editor. For one in the library, that is written out first.
    pub fn locate(&self, report: &Report, span: Span) -> Result<Location, String> {
        let source = &report.sources[span.file];
        let path = match &source.path {
            Some(path) => place(path),
            None => {
                let folder = library().ok_or("there is no folder to show the library in: set PGEON_CACHE")?;
                write_library(&folder)
                    .map_err(|error| format!("cannot write the library to {}: {error}", folder.display()))?;
                folder.join(source.name.trim_start_matches("<library>/"))
            }
        };
        let uri = self.uris.get(&path).cloned().or_else(|| places::uri(&path)).ok_or("the file's path is no text")?;
        Ok(Location::new(uri, Lines::new(&source.text).range(span.start, span.end)))
    }
}

impl Analysis {
    fn is_whole(&self) -> bool {
        self.declarations.iter().any(|it| matches!(it.item, Item::Strategy { main: true, .. }))
    }

    pub fn text(&self) -> &str {
        &self.report.sources[self.file].text
    }

    pub fn offset(&self, position: Position) -> usize {
        Lines::new(self.text()).offset(position)
    }

    pub fn is_library(&self, file: usize) -> bool {
        self.report.sources[file]
            .path
            .as_deref()
            .is_none_or(|path| library().is_some_and(|it| place(path).starts_with(it)))
    }

    fn diagnostics(&self) -> Vec<lsp_types::Diagnostic> {
        let lines = Lines::new(self.text());
        let convert = |Diagnostic { is_error, message, span, help }| lsp_types::Diagnostic {
            range: lines.range(span.start, span.end),
            severity: Some(if is_error { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
            source: Some("pgeon".to_string()),
            message: format!("{message}\nhelp: {help}"),
            ..Default::default()
        };
        self.report.seen_from(self.file).map(convert).collect()
    }
}
