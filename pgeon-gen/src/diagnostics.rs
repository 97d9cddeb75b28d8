//! Errors and warnings about a spec, with their places in its source.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

pub use pgeon_core::rules::Span;

/// A source file.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its name in messages.
    pub name: String,
    /// Its path, unless it is built in.
    pub path: Option<std::path::PathBuf>,
    /// Its text.
    pub text: String,
}

/// One error or warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Whether it stops the spec from being used.
    pub is_error: bool,
    /// What is wrong.
    pub message: String,
    /// Where.
    pub span: Span,
    /// What to do about it.
    pub help: String,
}

impl Diagnostic {
    pub(crate) fn error(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Diagnostic { is_error: true, message: message.into(), span, help: help.into() }
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Diagnostic { is_error: false, ..Diagnostic::error(span, message, help) }
    }
}

/// Source files and what there is to say about them.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// The spec and its imports.
    pub sources: Vec<Source>,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The name in each `import`, and the file that it has led to.
    pub imports: Vec<(Span, usize)>,
}

/// After this many, further messages are only counted.
const MOST_SHOWN: usize = 40;

impl Report {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.is_error)
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        &self.sources[span.file].text[span.start..span.end]
    }

    /// The file and the line at which something starts.
    pub fn place(&self, span: Span) -> String {
        let source = &self.sources[span.file];
        format!("{}:{}", source.name, source.text[..span.start].matches('\n').count() + 1)
    }

    /// The `import` of the spec's own file that first leads to another.
    fn import_of(&self, file: usize) -> Span {
        let first =
            |file: usize| self.imports.iter().find(|import| import.1 == file && file > 0).map(|import| import.0);
        std::iter::successors(first(file), |span| first(span.file)).last().unwrap_or_default()
    }

    /// The diagnostics of one file. The spec's own also hears of each error in an import, at the line that leads to it.
    pub fn seen_from(&self, file: usize) -> impl Iterator<Item = Diagnostic> {
        self.diagnostics.iter().filter_map(move |it| {
            if it.span.file == file {
                return Some(it.clone());
            }
            (it.is_error && file == 0).then(|| Diagnostic {
                span: self.import_of(it.span.file),
                message: format!("{}: {}", self.place(it.span), it.message),
                ..it.clone()
            })
        })
    }

    /// The messages with their source excerpts, errors first.
    pub fn render(&self, colour: bool) -> String {
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let mut diagnostics: Vec<&Diagnostic> = self.diagnostics.iter().collect();
        diagnostics.sort_by_key(|it| (!it.is_error, it.span.file, it.span.start));
        let mut out = String::new();
        for diagnostic in diagnostics.iter().take(MOST_SHOWN) {
            let (source, span) = (&self.sources[diagnostic.span.file], diagnostic.span);
            let snippet = Snippet::source(&source.text).path(&source.name);
            let level = if diagnostic.is_error { Level::ERROR } else { Level::WARNING };
            let group = level
                .primary_title(&diagnostic.message)
                .element(snippet.annotation(AnnotationKind::Primary.span(span.start..span.end)))
                .element(Level::HELP.message(&diagnostic.help));
            out += &renderer.render(&[group]);
            out += "\n\n";
        }
        if diagnostics.len() > MOST_SHOWN {
            out += &format!("... and {} more\n", diagnostics.len() - MOST_SHOWN);
        }
        out
    }
}

/// "did you mean ...?" for the nearest of `known`, or else `otherwise`.
pub(crate) fn suggest<'k>(
    name: &str,
    known: impl IntoIterator<Item = &'k str>,
    otherwise: impl Into<String>,
) -> String {
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let near = known.into_iter().filter(|&other| other != name && distance(other) <= (name.len() + 1) / 3);
    near.min_by_key(|other| distance(other))
        .map_or_else(|| otherwise.into(), |other| format!("did you mean `{other}`?"))
}
